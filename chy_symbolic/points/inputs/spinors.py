"""Spinors among a text's rows. Only their labels or the layout say that rows are spinors: taken
for spinors, many a wrong table would conserve momentum."""

import re
from collections.abc import Sequence

from ...errors import ChyError
from ...kinematics.cartesian import in_fours
from ..layouts.tables import Candidate, Entry, GivenTable
from ..text.numbers import Number
from ..text.rows import Row, subscripts

_ANGLE = "la|lambdas?|angles?|anglespinors?|rspd"
_SQUARE = "lat|lt|lb|lambdat|lambdas?(tilde|bar)|squares?|squarespinors?|lspd"
_LAYOUT = ("rows", "spinors")


def has_spinors(rows: Sequence[Row]) -> bool:
    """Tell whether the labels of the rows say that they are spinors."""
    stems = {subscripts(word)[0] for row in rows if len(row.numbers) > 1 for word in row.words}
    return "sp" in stems or all(any(re.fullmatch(x, y) for y in stems) for x in (_ANGLE, _SQUARE))


def spinors_in(rows: Sequence[Row]) -> Candidate:
    """Return the table of spinors: two angle and two square components for each leg, in that order
    unless labels sort them."""
    found: dict[str, list[tuple[tuple[int, ...], list[Number]]]] = {_ANGLE: [], _SQUARE: [], "": []}
    kind = ""
    indices: tuple[int, ...] = ()
    for row in rows:
        labels = [subscripts(word) for word in row.words]
        for stem, own in labels:
            if known := next((x for x in (_ANGLE, _SQUARE, "sp") if re.fullmatch(x, stem)), None):
                kind, indices = ("" if known == "sp" else known), own
                break
        else:
            if labels and len(row.numbers) < 2:
                continue  # A sentence.
        found[kind].append((indices, row.numbers))
    angles, squares, both = (
        [x for _, numbers in sorted(parts, key=lambda x: x[0]) for x in numbers]
        for parts in found.values()
    )
    if both and (angles or squares):
        raise ChyError("some numbers belong to neither an angle nor a square spinor")
    return spinor_table(both or interleaved(angles, squares))


def interleaved(angles: Sequence[Number], squares: Sequence[Number]) -> list[Number]:
    """Return the two angle and then the two square components of each leg in turn."""
    if len(angles) != len(squares):
        raise ChyError(f"it has {len(angles)} angle components and {len(squares)} square ones")
    return [x for k in range(0, len(angles), 2) for x in (*angles[k : k + 2], *squares[k : k + 2])]


def spinor_table(numbers: Sequence[Number]) -> Candidate:
    """Return the table whose rows are these numbers in fours."""
    if len(numbers) % 4 or not numbers:
        raise ChyError(f"spinors need four numbers for each leg, and it has {len(numbers)}")
    table = GivenTable([Entry(k, x) for k, x in enumerate(in_fours(numbers), 1)], _LAYOUT)
    return Candidate(_LAYOUT, table)
