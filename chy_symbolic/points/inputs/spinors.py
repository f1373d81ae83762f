"""Spinors in a text or in lists. Only their labels, their nesting or the layout say that rows are
spinors: taken for spinors, many a wrong table would conserve momentum."""

import re
from collections.abc import Sequence
from contextlib import suppress

from ...algebra.gaussian import GAUSSIAN_RATIONALS
from ...errors import ChyError
from ...kinematics.cartesian import Cartesian, in_fours, minkowski
from ..layouts.tables import Candidate, Entry, GivenTable
from ..options import Options
from ..text.numbers import Number
from ..text.rows import Row, nested_lists, subscripts
from ..text.spelling import with_complex_pairs
from .arrays import as_list, spinor_components

ANGLE = "la|lambdas?|angles?|anglespinors?|rspd"
SQUARE = "lat|lt|lb|lambdat|lambdas?(tilde|bar)|squares?|squarespinors?|lspd"
_LAYOUT = ("rows", "spinors")
# The likelihood of a table whose rows are timelike, and in which two components are conserved.
_LIKE_MOMENTA = 1.5


def has_spinors(rows: Sequence[Row]) -> bool:
    """Tell whether the labels of the rows say that they are spinors."""
    stems = {subscripts(word)[0] for row in rows if len(row.numbers) > 1 for word in row.words}
    return "sp" in stems or all(any(re.fullmatch(x, y) for y in stems) for x in (ANGLE, SQUARE))


def spinors_in(rows: Sequence[Row]) -> Candidate:
    """Return the table of spinors: two angle and two square components for each leg, in that order
    unless labels sort them."""
    found: dict[str, list[tuple[tuple[int, ...], list[Number]]]] = {ANGLE: [], SQUARE: [], "": []}
    kind = ""
    indices: tuple[int, ...] = ()
    for row in rows:
        labels = [subscripts(word) for word in row.words]
        for stem, own in labels:
            if known := next((x for x in (ANGLE, SQUARE, "sp") if re.fullmatch(x, stem)), None):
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


def nested_spinors(value: object) -> list[Number] | None:
    """Return the components of nested lists: a pair of spinors for each leg, or the pair of all
    angle and all square spinors. Return None for any other shape."""
    parts = [as_list(x) or [] for x in as_list(value) or []]
    sizes = {len(as_list(spinor) or ()) for part in parts for spinor in part}
    # A spinor is a list of two numbers, or a matrix with one row or one column.
    if not sizes or not sizes <= {1, 2} or not all(parts):
        return None
    if len(parts) == 2 and min(map(len, parts)) > 2:
        names = "the angle spinors", "the square spinors"
        return interleaved(*(spinor_components(*x, 2) for x in zip(parts, names, strict=True)))
    if all(len(part) == 2 for part in parts):
        return spinor_components(parts, "the spinors", 4)
    return None


def spinors_in_brackets(text: str) -> list[Number] | None:
    """Return the components of the nested lists of spinors in a text, or None if it has none."""
    for version in dict.fromkeys([with_complex_pairs(text), text]):
        lists = nested_lists(version)
        if found := nested_spinors(lists[0] if len(lists) == 1 else lists):
            return found
    return None


def advice_on_layout(tables: Sequence[Candidate], options: Options) -> str:
    """Return what to add to the refusal of momenta, if their rows would pass as spinors or are
    nothing like momenta."""
    from ..choice import chosen_reading

    table = tables[0].table if tables else None
    if not isinstance(table, GivenTable) or table.layout != ("rows", "energy-first"):
        return ""
    with suppress(ChyError):
        chosen_reading([spinor_table([x for row in table.entries for x in row.numbers])], options)
        return ". As spinors the rows do conserve momentum; for those give --layout spinors"
    if options.prime:
        return ""
    rows = [tuple(x.value for x in row.numbers) for row in table.entries]
    if _has_complex_masses(rows):
        return ". A mass that is read must be real; `save` keeps those of a random complex point"
    if max(x.likelihood for x in tables) >= _LIKE_MOMENTA:
        return ""
    return ". The rows are nothing like momenta; for momentum twistors give --layout twistors"


def _has_complex_masses(momenta: Sequence[Cartesian]) -> bool:
    """Tell whether they add up to zero, and the two ends of some line have one complex mass."""
    squares = [minkowski(p, p) for p in momenta]
    sums = map(GAUSSIAN_RATIONALS.sum, zip(*momenta, strict=True))
    return squares == squares[::-1] and any(x.imag for x in squares) and not any(sums)


def interleaved(angles: Sequence[Number], squares: Sequence[Number]) -> list[Number]:
    """Return the two angle and then the two square components of each leg in turn."""
    if len(angles) != len(squares):
        raise ChyError(f"it has {len(angles)} angle components and {len(squares)} square ones")
    return [x for k in range(0, len(angles), 2) for x in (*angles[k : k + 2], *squares[k : k + 2])]


def spinor_table(numbers: Sequence[Number], notes: tuple[str, ...] = ()) -> Candidate:
    """Return the table whose rows are these numbers in fours."""
    if len(numbers) % 4 or not numbers:
        raise ChyError(f"spinors need four numbers for each leg, and it has {len(numbers)}")
    table = GivenTable([Entry(k, x) for k, x in enumerate(in_fours(numbers), 1)], _LAYOUT, notes)
    return Candidate(_LAYOUT, table)
