"""Which rows are incoming, and what signs their momenta have."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from ...algebra.gaussian import GAUSSIAN_RATIONALS, magnitude
from ...errors import ChyError
from .tables import GivenTable

Sides = tuple[bool, ...]
"""Whether each row is incoming."""
# A choice of incoming rows is worth a full test if it balances to one part in so many.
_ROUGH_BALANCE = 100


class Direction(NamedTuple):
    """One way to take the signs of a table."""

    signs: str
    """physical, outgoing or incoming."""
    sides: Sides
    penalty: int = 0
    """How unusual it is. Of two that fit, the one with less is meant."""

    def reverses(self, row: int) -> bool:
        """Tell whether the row's momentum must change sign to be outgoing."""
        return self.signs == "incoming" or (self.signs == "physical" and self.sides[row])


def stated_sides(table: GivenTable) -> Sides | None:
    """Return whether each row is incoming, or None unless all of them say."""
    sides = [x.incoming for x in table.entries]
    return None if None in sides else tuple(map(bool, sides))


def directions(table: GivenTable, known: Sides | None, beams: int | None) -> Iterator[Direction]:
    """Yield each way to take the signs, the most usual first. `known` are the sides and `beams` the
    number of incoming particles, where those are known."""
    count = len(table.entries)
    leading = tuple(k < (beams or 2) for k in range(count))
    if not table.has_signs:
        sides = known or (leading if beams else (False,) * count)
        yield Direction("outgoing", sides)
        if "spinors" not in table.layout:
            yield Direction("physical", known or leading, 1)
            yield Direction("incoming", sides, 2)
        return
    negative = tuple(x.numbers[0].value.real < 0 for x in table.entries)
    choices = [
        Direction("outgoing", negative),
        Direction("incoming", tuple(not x for x in negative)),
    ]
    if known:
        yield _fitting(table, known, negative)
        return
    if not any(negative):
        choices = [Direction("physical", x) for x in _conserving(table, beams) or [leading]]
    for x in sorted(choices, key=lambda x: x.sides != leading):
        incoming = [entry for entry, side in zip(table.entries, x.sides, strict=True) if side]
        is_on_axis = not any(y.value for entry in incoming for y in entry.numbers[1:3])
        is_usual = x.sides == leading or is_on_axis
        has_too_many = len(incoming) > (beams or 2)
        yield x._replace(penalty=sum([not is_usual, has_too_many]))


def _fitting(table: GivenTable, known: Sides, negative: Sides) -> Direction:
    """Return the convention in which the energies have these signs."""
    misfits = []
    for signs in ("physical", "outgoing", "incoming"):
        direction = Direction(signs, known)
        rows = [k for k, side in enumerate(known) if negative[k] != (side != direction.reverses(k))]
        if not rows:
            return direction
        misfits.append(rows)
    row = table.entries[min(misfits, key=len)[0]].row
    raise ChyError(f"the energy in row {row} has a sign that does not fit the process")


def _conserving(table: GivenTable, beams: int | None) -> list[Sides]:
    """Return the choices of incoming rows that roughly balance a table of physical momenta."""
    columns = [[x.numbers[axis].value for x in table.entries] for axis in range(4)]
    totals, places = list(map(GAUSSIAN_RATIONALS.sum, columns)), range(len(table.entries))

    def balances(rows: tuple[int, ...]) -> bool:
        halves = (GAUSSIAN_RATIONALS.sum(column[k] for k in rows) for column in columns)
        excesses = (magnitude(x + x - y) for x, y in zip(halves, totals, strict=True))
        return all(_ROUGH_BALANCE * x < totals[0].real for x in excesses)

    choices = (
        rows for size in ([beams] if beams else [2, 1]) for rows in combinations(places, size)
    )
    return [tuple(k in rows for k in places) for rows in filter(balances, choices)]
