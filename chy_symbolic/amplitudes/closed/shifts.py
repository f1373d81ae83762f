"""Which massless amplitudes vanish, and how a shift factorises the others. No momentum enters.

The shift [i, j> changes |i] by z |j], and |j> by -z |i>. If the amplitude then falls off with z, it
is the sum over its poles (Britto, Cachazo, Feng and Witten, hep-th/0501052).
"""

from collections.abc import Iterator
from functools import cache
from itertools import permutations
from typing import NamedTuple


class State(NamedTuple):
    """An outgoing particle, without its momentum."""

    flavour: int
    """The line of a quark, minus that of an antiquark, and 0 for a gluon."""
    helicity: int

    @property
    def opposite(self) -> "State":
        """Return the same particle as the other end of its line sees it."""
        return State(-self.flavour, -self.helicity)


States = tuple[State, ...]
Places = tuple[int, ...]
Shift = tuple[int, int]


class Pole(NamedTuple):
    """A factorisation of an amplitude. Each side is given by its places, in cyclic order."""

    left: Places
    right: Places
    exchanged: State
    """As it leaves the left side, which holds i."""

    def sides(self, states: States) -> tuple[States, States]:
        """Return the states of the two amplitudes, each with the exchanged particle last."""
        left, right = (tuple(states[k] for k in x) for x in (self.left, self.right))
        return (*left, self.exchanged), (*right, self.exchanged.opposite)


def count(states: States, helicity: int) -> int:
    """Return how many of the states have that helicity."""
    return sum(x.helicity == helicity for x in states)


def is_allowed(states: States) -> bool:
    """Return whether the amplitude can be non-zero: lines keep their helicity and do not cross, and
    there are at least two of each helicity."""
    open_lines: list[State] = []
    for state in (x for x in states if x.flavour):
        if open_lines and open_lines[-1] == state.opposite:
            open_lines.pop()
        else:
            open_lines.append(state)
    return not open_lines and min(count(states, 1), count(states, -1)) >= 2


def is_one_term(states: States) -> bool:
    """Return whether exactly two helicities are negative, or two positive."""
    return 2 in (count(states, -1), count(states, 1))


def falls_off(states: States, i: int, j: int) -> bool:
    """Return whether the amplitude vanishes at large z under the shift [i, j>.

    A positive i with a negative j grows. Three more cases tend to a constant, but only between
    neighbours: the ends of one line, a positive gluon and a quark, a quark and a negative gluon.
    """
    first, second = states[i], states[j]
    if first.helicity > second.helicity:
        return False
    if (i - j) % len(states) not in (1, len(states) - 1):
        return True
    if first.flavour and second.flavour:
        return first.flavour != -second.flavour
    return first == State(0, -1) or second == State(0, 1)


def poles_of_shift(states: States, shift: Shift) -> list[Pole]:
    """Return the poles in z that have a residue under the shift."""
    return [x for x in _channels(states, *shift) if _has_residue(*x.sides(states))]


def _channels(states: States, i: int, j: int) -> Iterator[Pole]:
    n = len(states)
    for start in range(j + 1, j + (i - j) % n + 1):
        for end in range(j + (i - j) % n + 1, j + n + 1):
            left = tuple(k % n for k in range(start, end))
            right = tuple(k % n for k in range(end, start + n))
            flavours = {states[k].flavour for k in left}
            unpaired = [x for x in flavours if -x not in flavours]
            if len(unpaired) < 2 and min(len(left), len(right)) > 1:
                yield from (Pole(left, right, State(-sum(unpaired), h)) for h in (1, -1))


def _has_residue(left: States, right: States) -> bool:
    """Return whether neither side vanishes. With three legs, all square brackets vanish on the
    left, and all angle ones on the right."""
    return all(
        is_allowed(side) if len(side) > 3 else _is_vertex(side, twice)
        for side, twice in ((left, -1), (right, 1))
    )


def _is_vertex(states: States, twice: int) -> bool:
    return count(states, twice) == 2 and sum(x.helicity for x in states if x.flavour) == 0


@cache
def best_shift(states: States) -> Shift:
    """Return the valid shift with the fewest terms. Of several, take the closest pair, which has
    the shortest factors."""
    n = len(states)

    def cost(shift: Shift) -> tuple[int, int]:
        gap = (shift[0] - shift[1]) % n
        return _size(states, shift), min(gap, n - gap)

    return min((x for x in permutations(range(n), 2) if falls_off(states, *x)), key=cost)


@cache
def term_count(states: States) -> int:
    """Return how many terms the recursion gives with the best shifts."""
    return 1 if is_one_term(states) else _size(states, best_shift(states))


def _size(states: States, shift: Shift) -> int:
    sides = (x.sides(states) for x in poles_of_shift(states, shift))
    return sum(term_count(left) * term_count(right) for left, right in sides)
