"""Shifts of the spinors that keep them on shell, and along which a pole is linear.

They are those of Britto, Cachazo, Feng and Witten, in which one leg may be massive. If all legs are
massive, three are shifted along one spinor, as Risager did (hep-th/0508206).
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import permutations, product
from typing import NamedTuple

from ...errors import ChyError
from ...expressions.expression import ZERO, Expression, names_in, number, symbol
from ...expressions.printing import plain
from ...expressions.variables import Variable
from ...formulas.constraints import Solved
from ...formulas.domain import Domain
from ...kinematics.brackets import ANGLE, KIND_NAMES, OF_SPINORS, SQUARE, other_kind
from ...kinematics.motions import Motion, combined, unmoved

_AMOUNT = Variable("the amount of a shift")


@dataclass(frozen=True)
class Shift:
    """A shift moves the spinors of one kind of a leg along a spinor of another leg."""

    kind: str
    leg: int
    along: int
    recoiling: tuple[int, int] | None = None
    """The two legs that make up for it. Without them, the leg `along` does."""

    def motion(self, domain: Domain, amount: Expression) -> Motion:
        """Return the spinors when they are shifted by that much."""
        motion = Motion(domain.points, domain.leg_masses)
        partner = motion.partner(self.kind, self.leg, self.along)
        motion.push(self.kind, self.leg, self.along, amount)
        if self.recoiling:
            motion.absorb(self.kind, self.recoiling, [self.leg])
        else:
            spinor = combined((number(1), unmoved(self.along)), (-amount, partner))
            motion.move(other_kind(self.kind), self.along, spinor)
        return motion

    def slope(self, domain: Domain, pole: Expression) -> Expression:
        """Return how fast a linear pole changes, in plain brackets and invariants."""
        return self.moved(domain, pole).derivative({_AMOUNT: number(1)}).replace({_AMOUNT: ZERO})

    def moved(self, domain: Domain, pole: Expression) -> Expression:
        """Return the pole after a shift of any amount, in plain brackets and invariants."""
        motion = self.motion(domain, symbol(_AMOUNT))
        return pole.replace(_written_out(motion, pole.names()))

    def __str__(self) -> str:
        kind, other = KIND_NAMES[self.kind], KIND_NAMES[other_kind(self.kind)]
        if not self.recoiling:
            return f"the {kind} spinor of {self.leg} and the {other} spinor of {self.along}"
        legs = "{}, {} and {}".format(self.leg, *self.recoiling)
        return f"the {kind} spinors of {legs} along that of {self.along}"


class LinearPole(NamedTuple):
    """A pole in brackets and invariants, with a shift along which it is linear."""

    expression: Expression
    shift: Shift

    def onto(self, domain: Domain, names: Collection[Variable]) -> dict[Variable, Expression]:
        """Return the value of each of the names that changes as a point is shifted onto it."""
        amount = -self.expression / self.shift.slope(domain, self.expression)
        return _written_out(self.shift.motion(domain, amount), names)


def shift_for(domain: Domain, pole: Expression) -> Shift:
    """Return the first shift along which the pole is linear, or refuse a pole that has none."""
    if shift := _first_shift(domain, pole):
        return shift
    raise ChyError(
        f"{plain(pole)} is linear along no shift of two or three legs; give a bracket, an "
        "invariant or a short sandwich"
    )


def has_shift(domain: Domain, pole: Expression) -> bool:
    """Tell whether the pole is linear along some shift."""
    return _first_shift(domain, pole) is not None


def pole_among(domain: Domain, solved: Solved) -> tuple[LinearPole | None, Solved]:
    """Return the pole of spinors that one of the equations stands for, and the other equations.

    There is none unless just one equation is for a bracket or an invariant, and a shift solves it.
    """
    names = [x for x in solved if x.role in OF_SPINORS]
    if domain.needs_momenta and len(names) == 1:
        pole = symbol(names[0]) - solved[names[0]]
        if shift := _first_shift(domain, pole):
            others = {x: value for x, value in solved.items() if x not in names}
            return LinearPole(pole, shift), others
    return None, solved


def _written_out(motion: Motion, names: Collection[Variable]) -> dict[Variable, Expression]:
    images = motion.images(names)
    sandwiches = dict(motion.sandwiches.definitions)
    return {name: x.replace(sandwiches) for name, x in images.items()}


def _first_shift(domain: Domain, pole: Expression) -> Shift | None:
    return next((x for x in _shifts(domain) if _is_linear(domain, x.moved(domain, pole))), None)


def _shifts(domain: Domain) -> Iterator[Shift]:
    """Yield those of massless legs first, and among them those of neighbouring labels."""
    n, massive = domain.points, domain.leg_masses

    def rank(pair: tuple[int, ...]) -> tuple[bool, int]:
        leg, along = pair
        return leg in massive, min((leg - along) % n, (along - leg) % n)

    for leg, along in sorted(permutations(range(1, n + 1), 2), key=rank):
        if along not in massive:
            yield Shift(SQUARE, leg, along)
            if leg in massive:
                yield Shift(ANGLE, leg, along)
    if massive:
        for (leg, b, c, along), kind in product(permutations(range(1, n + 1), 4), KIND_NAMES):
            if leg < b < c:
                yield Shift(kind, leg, along, (b, c))


def _is_linear(domain: Domain, moved: Expression) -> bool:
    if _AMOUNT not in moved.names():
        return False
    (location,) = domain.random_locations(names_in([moved]))
    field, start = location.field, location.values[_AMOUNT]
    points = ({**location.values, _AMOUNT: start + field(k)} for k in range(3))
    a, b, c = (moved.evaluate(values.__getitem__, field) for values in points)
    return bool(a != b and b - a == c - b)
