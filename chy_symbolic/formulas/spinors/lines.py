"""A random curve of on-shell spinors that are polynomials in one variable, modulo a prime.

Each step below can be undone, for every value of the variable. So the curve crosses each pole at
general points of it, and two different poles never at the same place.
"""

from collections.abc import Collection, Mapping

from flint import nmod_poly

from ...algebra.univariate import Ratio
from ...errors import ChyError
from ...expressions.definitions import values_of
from ...expressions.expression import Expression, names_in
from ...expressions.printing import plain
from ...expressions.variables import Variable
from ...kinematics.brackets import conserving_slopes, spinors_of
from ...kinematics.momenta import (
    Kinematics,
    NullVector,
    Vector,
    angle_bracket,
    outer,
    random_kinematics,
    scaled,
    total,
    twice_dot,
)
from ...words.alphabet import Alphabet
from ..random_points import CHANCE, PROBING_FIELD, Line
from .components import components, from_components

Spinors = dict[int, NullVector]

_T = PROBING_FIELD.polynomial([0, 1])
_ONE = PROBING_FIELD.polynomial([1])
# With fewer legs, all brackets of one kind keep their ratios along any straight line.
_FEWEST_ON_A_LINE = 6


class SpinorLine(Line):
    """On this curve the spinors, the masses and all other names vary."""

    def __init__(
        self, alphabet: Alphabet, masses: Mapping[int, Expression], names: Collection[Variable]
    ) -> None:
        """`masses` has that of each massive leg."""
        names = {*names, *names_in(masses.values())}
        super().__init__(alphabet.points, names, names)
        start = random_kinematics(alphabet, PROBING_FIELD, CHANCE)
        spinors = _curve(start, {k: self._polynomial(x) for k, x in masses.items()})
        for label, vector in spinors.items():
            parts = (Ratio(x, _ONE) for x in vector.components)
            self.values.update(zip(components(label), parts, strict=True))
        chain = from_components(alphabet, masses, names)
        self.values = values_of(chain, self.values, self.field)

    def _polynomial(self, mass: Expression) -> nmod_poly:
        value = self.value(mass)
        if value.below.degree() > 0:
            raise ChyError(
                f"the mass {plain(mass)} has a pole of its own; take this step before you "
                "substitute it"
            )
        return value.above // value.below


def _curve(start: Kinematics, masses: Mapping[int, nmod_poly]) -> Spinors:
    """Return the spinors of each leg and reference vector, given a massless point."""
    legs = list(start.legs)
    labels = [sign * k for k in legs for sign in (1, -1)]
    spinors = {k: spinors_of(start, k).converted(lambda x: x * _ONE) for k in labels}
    # The reference vector of a massless leg is only a gauge.
    spinors |= {
        -k: spinors[-k].converted(lambda _: _random_line()) for k in legs if k not in masses
    }
    if not masses and len(legs) >= _FEWEST_ON_A_LINE:
        return spinors | _straight_line(start)
    shares = {
        k: mass**2 / twice_dot(start.legs[k].flat.vector, start.legs[k].reference.vector)
        for k, mass in masses.items()
    }
    if masses:
        excess = total(scaled(share, spinors[-k].vector) for k, share in shares.items())
        spinors |= _making_room(start, spinors, excess)
    for k in (*range(1, len(legs), 2), *range(2, len(legs), 2)):
        spinors |= _turned(spinors, (k, k + 1), shares)
    # Turning leaves the scales of the reference vectors, and for four massless legs [12]/<34>.
    for k in masses:
        spinors[-k] = _rescaled(spinors[-k], _random_line(), _random_line())
    if not masses and len(legs) == 4:
        scale = _random_line()
        spinors |= {k: _rescaled(spinors[k], _ONE, scale) for k in legs}
    return spinors


def _straight_line(start: Kinematics) -> Spinors:
    """Move massless legs so that each bracket is linear."""
    flats = [leg.flat for leg in start.legs.values()]
    slopes, spinors = conserving_slopes(flats, PROBING_FIELD, CHANCE), {}
    for k, flat, slope in zip(start.legs, flats, slopes, strict=True):
        a, b, c, d = (x + _T * y for x, y in zip(flat.components, slope.components, strict=True))
        spinors[k] = NullVector((a, b), (c, d))
    return spinors


def _making_room(start: Kinematics, spinors: Spinors, excess: Vector) -> Spinors:
    """Take the excess out of the first four legs, by moving each |k] along |r_k]."""
    legs = [start.legs[k] for k in range(1, 5)]
    directions = [list(outer(x.flat.angle, x.reference.square)) for x in legs]
    inverse, moved = PROBING_FIELD.matrix(directions).transpose().inv().tolist(), {}
    for k, (leg, row) in enumerate(zip(legs, inverse, strict=True), 1):
        amount = PROBING_FIELD.dot(row, excess)
        (c, d), (u, v) = spinors[k].square, leg.reference.square
        moved[k] = NullVector(spinors[k].angle, (c - amount * u, d - amount * v))
    return moved


def _turned(spinors: Spinors, pair: tuple[int, int], shares: Mapping[int, nmod_poly]) -> Spinors:
    """Apply to two legs a random Lorentz transformation that keeps their total momentum P.

    With a matrix N whose square is 0, it is 1 + t P N adj(P) on angle spinors, and 1 - t det(P) N
    on square ones.
    """
    weights = dict.fromkeys(pair, _ONE) | {-k: shares[k] for k in pair if k in shares}
    p = total(scaled(weight, spinors[k].vector) for k, weight in weights.items())
    u, v, speed = (PROBING_FIELD.random(CHANCE) for _ in range(3))
    axis, determinant = (p[0] * u + p[1] * v, p[2] * u + p[3] * v), p[0] * p[3] - p[1] * p[2]
    moved = {}
    for label in weights:
        a, b, c, d = spinors[label].components
        along = _T * speed * angle_bracket(axis, (a, b))
        across = _T * speed * determinant * (c * u + d * v)
        angle = a + along * axis[0], b + along * axis[1]
        moved[label] = NullVector(angle, (c + across * v, d - across * u))
    return moved


def _rescaled(vector: NullVector, angle_scale: nmod_poly, square_scale: nmod_poly) -> NullVector:
    a, b, c, d = vector.components
    return NullVector((a * angle_scale, b * angle_scale), (c * square_scale, d * square_scale))


def _random_line() -> nmod_poly:
    return PROBING_FIELD.random(CHANCE) + _T * PROBING_FIELD.random(CHANCE)
