"""Momentum twistors, of Hodges (arXiv:0905.1473). Their spinors always conserve momentum."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...algebra.dense import transposed
from ...algebra.gaussian import GAUSSIAN_RATIONALS
from ...errors import ChyError
from ...kinematics.momenta import angle_bracket
from ..layouts.tables import Candidate
from ..options import Options
from ..reaction import point_alphabet
from ..text.numbers import Number
from ..text.rows import Row, subscripts
from .arrays import items_of, number_of, spinor_components
from .spinors import spinor_table

_NOTE = "converted from momentum twistors (lambda, mu), in the cyclic order of the rows"


def has_twistors(rows: Sequence[Row]) -> bool:
    """Tell whether the text calls its rows twistors: as one list, as Z1, Z2, ..., or in a header
    of two lambdas and two mus."""
    stems = [[subscripts(word)[0] for word in row.words] for row in rows]
    if ["lambda", "lambda", "mu", "mu"] in stems:
        return True
    labels = [(row, words[0]) for row, words in zip(rows, stems, strict=True) if row.is_assignment]
    for row, stem in labels:
        if re.fullmatch("(momentum)?twistors?", stem) or (row.is_nested and stem in ("z", "zs")):
            return True
    count = sum(len(row.numbers) > 1 for row in rows)
    return count > 1 and sum(stem == "z" and len(x.numbers) > 1 for x, stem in labels) == count


def twistors_in(rows: Sequence[Row]) -> list[list[Number]]:
    """Return the numbers of each row that has several, in the order of labels such as Z1."""
    data = [row for row in rows if len(row.numbers) > 1]
    return _in_order([("".join(row.words[:1]), row.numbers) for row in data])


def listed_twistors(value: object) -> list[list[Number]]:
    """Return the numbers of each twistor of a list, or of a mapping from labels such as Z1."""
    if isinstance(value, Mapping):
        return _in_order([(str(label), _components(row)) for label, row in value.items()])
    return list(map(_components, items_of(value, "'twistors'")))


def _in_order(labelled: list[tuple[str, list[Number]]]) -> list[list[Number]]:
    """Return the rows sorted by the indices of their labels, if each has one."""
    indices = [subscripts(label)[1] for label, _ in labelled]
    if not all(indices):
        return [row for _, row in labelled]
    if len(set(indices)) < len(indices):
        raise ChyError("two twistors have the same label; give one point")
    return [labelled[indices.index(x)][1] for x in sorted(indices)]


def _components(row: object) -> list[Number]:
    """Return the numbers of one twistor, which may be the pair (lambda, mu)."""
    items = items_of(row, "a twistor")
    if len(items) == 2:
        return spinor_components([row], "the twistors", 4)
    return [number_of(x, "a twistor") for x in items]


def twistor_table(rows: list[list[Number]], options: Options) -> tuple[Candidate, Options]:
    """Return the spinors of twistors (lambda, mu), and the options with which to read those."""
    if stray := options.layout & {"energy-first", "energy-last", "spinors"}:
        raise ChyError(f"the layout {min(stray)} does not fit momentum twistors")
    if "columns" in options.layout and len({len(row) for row in rows}) == 1:
        rows = transposed(rows)
    for k, row in enumerate(rows, 1):
        if len(row) != 4:
            advice = "; if each is a column, give --layout columns" if len(rows) == 4 else ""
            raise ChyError(f"twistor {k} needs four components, and has {len(row)}{advice}")
    n, numbers = point_alphabet(len(rows), 0).points, list[Number]()
    angles, mus = ([(x[k].value, x[k + 1].value) for x in rows] for k in (0, 2))
    brackets = [angle_bracket(angles[i], angles[(i + 1) % n]) for i in range(n)]
    if not all(brackets):
        i = list(map(bool, brackets)).index(False)
        raise ChyError(
            f"the twistors {i + 1} and {(i + 1) % n + 1} have parallel angle spinors, which are "
            "their first two components"
        )
    for i in range(n):
        before, after = i - 1, (i + 1) % n
        weights = brackets[i], angle_bracket(angles[after], angles[before]), brackets[before]
        neighbours = transposed([mus[before], mus[i], mus[after]])
        square = [
            GAUSSIAN_RATIONALS.dot(weights, x) / (weights[0] * weights[2]) for x in neighbours
        ]
        numbers += map(Number, [*angles[i], *square])
    layout = options.layout - {"twistors", "columns"}
    return spinor_table(numbers, (_NOTE,)), replace(options, layout=layout)
