"""A point with momenta as a result, for the command that draws one."""

import re

from ..kinematics.cartesian import AXES
from ..output.latex.options import LatexOptions
from ..output.tables import Table
from ..points.point import Point, any_reading
from ..points.saving import point_record, point_text
from .result import TabularResult

_NOTES = {
    "momenta": "All momenta are outgoing.",
    "spinors": "The rows a and b are the angle and the square spinor of the leg.",
    "references": "For a massive leg they are those of its flat vector, and r is its spin axis.",
}


class PointTable(TabularResult):
    """Its text and JSON are the files of `Point.save`. In LaTeX it is a table of the legs."""

    def __init__(self, point: Point) -> None:
        self._reading = any_reading(point)
        record, source = point_record(self._reading), self._reading.legs("a table of momenta")
        alphabet, references = source.alphabet, iter(record.get("references", ()))
        rows = []
        for k in alphabet.letters:
            rows += [(k, axis, x) for axis, x in zip(AXES, record["momenta"][k - 1], strict=True)]
            if "spinors" in record:
                rows += _spinor_rows(k, "", record["spinors"][k - 1])
                if (line := alphabet.line(k)) and source.masses[line - 1]:
                    rows += _spinor_rows(k, " of r", next(references))
        cells = [(k, name, _with_i(x)) for k, name, x in rows]
        notes = [note for key, note in _NOTES.items() if key in record]
        if masses := record.get("masses"):
            notes.append(f"The lines have the masses {', '.join(map(_with_i, masses))}.")
        if prime := record.get("prime"):
            notes.append(f"The values are modulo {prime}, and $i$ is formal.")
        title = f"A point with $n = {alphabet.points}$, $n_q = {alphabet.pairs}$"
        super().__init__(Table("point", title, ("leg", "component", "value"), cells, record, notes))

    def _exported(self, format: str, options: LatexOptions) -> str:
        if format in ("text", "json"):
            options.check(format, symbolic=False)
            return point_text(self._reading, format)
        return super()._exported(format, options)


def _with_i(number: str) -> str:
    return re.sub("([0-9]+/[0-9]+)j", r"(\1)j", number).replace("j", "i")


def _spinor_rows(leg: int, suffix: str, components: list[str]) -> list[tuple[int, str, str]]:
    names = ("a0", "a1", "b0", "b1")
    return [(leg, name + suffix, x) for name, x in zip(names, components, strict=True)]
