"""The solutions again with more digits, for work on them that loses some.

Momenta that had to be moved on shell have irrational invariants. Here those are balls, so that the
solutions belong to the same point as the spinors do.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING

from flint import acb, arb, ctx

from ..algebra.fields import BALLS
from ..algebra.gaussian import ball
from ..algebra.precision import bits_for, working_precision
from ..errors import PoleError
from ..kinematics.invariants import Invariants
from ..kinematics.momenta import Kinematics
from .equations import Punctures, finite_gauge, gauge_fixed
from .newton import System, Unknowns

if TYPE_CHECKING:
    from ..points.reading import Reading

# The momenta are put on shell so far beyond the last digit of the balls, whose radii cover that.
_DIGITS_BEYOND = 20


@dataclass(frozen=True)
class Refined:
    """A point and all its solutions, in balls of so many digits."""

    reading: Reading
    digits: int
    s: Invariants
    solutions: list[Punctures]

    def kinematics(self) -> Kinematics:
        """Return the spinors of a point that has momenta, at the enclosing working precision."""
        assert self.reading.momenta is not None
        return self.reading.momenta.kinematics(self.digits + _DIGITS_BEYOND)


def is_moved(reading: Reading) -> bool:
    """Tell whether the point has momenta that are not exactly on shell as they were given."""
    return reading.momenta is not None and bool(reading.momenta.shift())


def refined(reading: Reading, solutions: list[Punctures], digits: int) -> Refined:
    """Return the solutions with about `digits` digits, in the same order and gauge. Raise
    `PoleError` if so many digits cannot keep them apart."""
    exact, bits = reading.invariants(digits=digits + _DIGITS_BEYOND), bits_for(digits)
    with working_precision(bits):
        s = exact.over(BALLS, ball)
        if is_moved(reading):
            s = s.over(BALLS, _widened)
        shift = int(solutions[0].positions[0].real.unique_fmpz()) - 1
        system = System(s)
        boxes = [_box(system, z) for z in solutions]
        if any(all(map(acb.overlaps, a, b)) for a, b in combinations(boxes, 2)):
            raise _not_apart()
        found = [finite_gauge(gauge_fixed(BALLS, box), shift) for box in boxes]
    return Refined(reading, digits, s, found)


def _widened(x: acb) -> acb:
    """Add the last place to the radius. A real number stays real."""
    error = arb(0, x.abs_upper() * arb(2) ** -ctx.prec)
    return x + (acb(error) if x.imag == 0 else acb(error, error))


def _box(system: System, z: Punctures) -> Unknowns:
    """Return the certified solution next to `z`, in the gauge z_1 = infinity."""
    far = z.positions[0]
    guess = [((far - 1) * x / (far - x)).mid() for x in z.positions[2:-1]]
    # Krawczyk's test squares the width of its box, which gives the full precision.
    centre = system.refine(guess, ctx.prec * 3 // 4)
    if centre is None or (box := system.enclose(centre, ctx.prec // 2)) is None:
        raise _not_apart()
    return box


def _not_apart() -> PoleError:
    return PoleError(
        "two solutions coincide once the momenta are exactly on shell, as at planar momenta; "
        "for those of the rounded invariants, solve at `solutions.point`"
    )
