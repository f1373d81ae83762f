"""The answer of `ClosedForm.compare`."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from ..expressions.bridges import to_library
from ..expressions.expression import number
from ..expressions.printing import plain
from ..files import Record
from ..operations.comparison import Verdict
from ..operations.replacing import constant
from ..output.tables import Table, Verbatim
from ..points.point import Point, any_reading
from ..points.saving import point_record
from .result import TabularResult

if TYPE_CHECKING:
    import sympy

Rows = list[tuple[str, str]]

_SPINORS = "Each leg has the two components of its angle spinor, and the two of its square one."


class Comparison(TabularResult):
    """The answer of `A.compare(B)`: the two formulas are equal, equal up to a constant, or
    different. It is true only if they are equal. If they differ, printing it shows a point with
    both values.

    >>> from chy_symbolic import Process
    >>> answer = Process(4).formula("s_12 + s_13").compare("2 s_14")
    >>> answer.equal, answer.ratio, answer.proved
    (False, -1/2, True)
    """

    def __init__(self, verdict: Verdict, notes: tuple[str, ...] = ()) -> None:
        self._verdict = verdict
        ratio = None if verdict.ratio is None else plain(verdict.ratio)
        rows = [("verdict", self._in_words()), ("proved", self._how_sure())]
        record: Record = {"equal": self.equal, "ratio": ratio, "proved": self.proved}
        record |= {"points": verdict.difference.points, "pairs": verdict.difference.alphabet.pairs}
        record |= dict.fromkeys(("prime", "entry", "values", "point", "symbols"))
        if verdict.witness:
            shown, keys = self._difference()
            rows, record = rows + shown, record | keys
            notes += (_SPINORS,) if "spinors" in (record["point"] or {}) else ()
        if verdict.unshared:
            rows.insert(2, ("on one side only", ", ".join(map(str, verdict.unshared))))
        cells = [(Verbatim(key), Verbatim(value)) for key, value in rows]
        title = f"A compared with B, $n = {verdict.difference.points}$"
        super().__init__(Table("comparison", title, (), cells, record, notes))

    @property
    def equal(self) -> bool:
        """Tell whether A and B are the same function.

        >>> from chy_symbolic import Process
        >>> Process(4).formula("s_12 + s_13").compare("-s_14").equal
        True
        """
        return self._verdict.ratio == number(1)

    @property
    def ratio(self) -> sympy.Expr | None:
        """Return the exact constant A/B, which is 1 if they are equal, or None if there is none.

        >>> from chy_symbolic import Process
        >>> Process(4).formula("s_12").compare("3 s_34").ratio
        1/3
        """
        ratio = self._verdict.ratio
        return None if ratio is None else to_library(import_module("sympy"), ratio, {})

    @property
    def proved(self) -> bool:
        """Tell whether the answer is a proof, rather than a random check. If the two differ, it
        always is.

        >>> from chy_symbolic import Process
        >>> Process(4).formula("s_12").compare("s_34").proved
        True
        """
        return self._verdict.proved

    @property
    def point(self) -> Point | None:
        """Return exact invariants or spinors at which the two differ, if they depend on any.

        >>> from chy_symbolic import Process
        >>> four = Process(4)
        >>> point = four.formula("s_12").compare("s_23").point
        >>> point.invariants["s_1_2"] == point.invariants["s_2_3"]
        False
        """
        return self._verdict.witness.point if self._verdict.witness else None

    def __bool__(self) -> bool:
        return self.equal

    def _in_words(self) -> str:
        if (ratio := self._verdict.ratio) is None:
            return "different"
        return "equal" if self.equal else f"equal up to a constant: A/B = {plain(ratio)}"

    def _how_sure(self) -> str:
        if self._verdict.ratio is None:
            return "yes: their values differ"
        if self.proved:
            return "yes: the difference reduces to zero"
        return "no: a random check, at a point modulo a prime"

    def _difference(self) -> tuple[Rows, Record]:
        """Return the rows and the JSON keys that show where the two differ."""
        witness, formulas = self._verdict.witness, self._verdict.difference
        assert witness
        place, entry = witness.first_difference or 0, None
        if formulas.rows:
            row, column = divmod(place, len(formulas.columns))
            entry = [str(formulas.rows[row]), str(formulas.columns[column])]
        elif len(formulas.results) > 1:
            entry = [str(place + 1)]
        values = [plain(constant(x)) for x in witness.entries[place]]
        symbols = {str(x): plain(constant(value)) for x, value in witness.symbols.items()}
        point = point_record(any_reading(witness.point)) if witness.point else None
        rows = [("entry", " ".join(entry))] if entry else []
        rows += [("modulo", str(witness.prime))] if witness.prime else []
        rows += [("A", values[0]), ("B", values[1])]
        rows += [(f"at {name}", x) for name, x in [*_coordinates(point or {}), *symbols.items()]]
        keys = {"prime": witness.prime, "entry": entry, "values": values}
        return rows, keys | {"point": point, "symbols": symbols}


def _coordinates(point: Record) -> Rows:
    rows = list(point.get("invariants", {}).items())
    rows += [(f"leg {k}", "  ".join(x)) for k, x in enumerate(point.get("spinors", ()), 1)]
    masses = point.get("masses", ())
    quarks = [k for k, mass in enumerate(masses, 1) if mass != "0"]
    legs = [*quarks, *(point["points"] + 1 - k for k in reversed(quarks))]
    references = zip(legs, point.get("references", ()), strict=False)
    return rows + [(f"r_{k}", "  ".join(x)) for k, x in references]
