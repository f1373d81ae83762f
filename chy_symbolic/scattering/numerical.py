"""All (n-3)! solutions, each in a certified enclosure.

How a guess was found does not matter: (n-3)! disjoint enclosures are all the solutions.
"""

from functools import cmp_to_key
from math import factorial
from random import Random

from flint import acb, arb

from ..algebra.fields import BALLS
from ..algebra.gaussian import ball, magnitude
from ..algebra.precision import at_callers_precision, bits_for, working_precision
from ..errors import CheckError, SizeLimitError
from ..kinematics.invariants import Invariants, channels, mask_of
from ..progress import Progress, silent
from .elimination import require_simple_solutions
from .equations import Punctures, finite_gauge, gauge_fixed
from .homotopy import Paths
from .newton import Unknowns, enclose, refine, separation

LARGEST_HIERARCHY = 100
"""The orders of magnitude that the invariants may span. The paths' parameter is a double."""

# Each attempt takes another angle and halves the steps. The later half uses no doubles.
_ATTEMPTS = 4
_FIRST_LARGEST_STEP = 0.5
# The phase of the starting invariants, well away from the real axis, where solutions collide.
_ANGLES = (0.7, 2.4)
_PRECISION_DOUBLINGS = 4
# Beyond the digits asked for, so that the change of gauge and the printing lose none of them.
_EXTRA_BITS = 24
# Guard bits absorb cancellations, which grow with the hierarchy among the invariants.
_LEAST_GUARD_BITS = 64
_GUARD_BITS_PER_BIT_OF_HIERARCHY = 3
# The change of gauge divides by z + shift, which loses about ten bits at this distance.
_LEAST_DISTANCE_FROM_SHIFT = 0.001
# Printing may round by half of the last place, and that place by a factor of ten.
_PRINTING_MARGIN = 20


class _Search:
    """The certified solutions at one point, collected over attempts of rising care."""

    def __init__(self, s: Invariants, digits: int, progress: Progress) -> None:
        self.s, self.progress = s, at_callers_precision(progress)
        self.wanted = factorial(s.points - 3)
        self.bits = bits_for(digits) + _EXTRA_BITS
        sizes = [magnitude(s.of(mask_of(letters))) for letters in channels(s.points)]
        ratio = max(sizes) / min(sizes)
        if ratio > 10**LARGEST_HIERARCHY:
            raise SizeLimitError(
                f"the invariants span more than {LARGEST_HIERARCHY} orders of magnitude, which is "
                "the limit of the numerical solver; eliminate exactly instead"
            )
        hierarchy = int(ratio.floor().bit_length())
        self.guard = _LEAST_GUARD_BITS + _GUARD_BITS_PER_BIT_OF_HIERARCHY * hierarchy
        self.found: list[Unknowns] = []
        self._balls: dict[int, Invariants] = {}

    def run(self) -> None:
        for attempt in range(_ATTEMPTS):
            angle = Random(attempt).uniform(*_ANGLES)
            paths = Paths(self.s, angle, largest_step=_FIRST_LARGEST_STEP / 2**attempt)
            in_doubles_first = attempt < _ATTEMPTS // 2
            if not in_doubles_first:
                # Two solutions can be as close as the invariants have digits, as at planar momenta.
                self.guard += 2 * max(magnitude(x).height_bits() for x in self.s.independent)
            for in_balls in (False, True) if in_doubles_first else (True,):
                with working_precision(self.guard):
                    guesses = paths.follow(in_balls, self.progress)
                for guess in guesses:
                    self._offer(guess)
                if len(self.found) == self.wanted:
                    return
                if not attempt and not in_balls:
                    require_simple_solutions(self.s)
        raise CheckError(
            f"only {len(self.found)} of the {self.wanted} solutions could be certified; "
            "the point is too close to a pole or to one with a repeated solution"
        )

    def _offer(self, guess: Unknowns) -> None:
        """Refine and certify a guess, with more guard bits until that works or they run out."""
        for doubling in range(_PRECISION_DOUBLINGS):
            guard = self.guard << doubling
            # A quarter of the guard narrows the box, and another puts its centre well inside.
            bits = self.bits + guard // 4
            with working_precision(bits + guard):
                if guard not in self._balls:
                    self._balls[guard] = self.s.over(BALLS, ball)
                s = self._balls[guard]
                refined = refine(s, guess, bits + guard // 4)
                if refined and (box := enclose(s, refined, bits)):
                    self._keep(box)
                    return
                guess = refined or guess

    def _keep(self, box: Unknowns) -> None:
        rivals = (other for other in self.found if box[0].overlaps(other[0]))
        if not any(all(map(acb.overlaps, box, other)) for other in rivals):
            self.found.append(box)
            self.progress("solving: certified", len(self.found), self.wanted)


def solve(s: Invariants, digits: int, progress: Progress = silent) -> tuple[list[Punctures], int]:
    """Return every solution at a point over Q or Q(i), and a precision that is fit for them.

    Each z_ij has `digits` correct digits. The gauge is z_1 = a small integer, z_2 = 1, z_n = 0.
    """
    s.require_nonzero()
    search = _Search(s, digits, progress)
    search.run()
    precision = search.bits + (search.guard << _PRECISION_DOUBLINGS)
    with working_precision(precision):
        unknowns = [x for box in search.found for x in box]
        shifts = range(1, 2 + len(unknowns))
        shift = next(
            k for k in shifts if all(abs(x + k) > _LEAST_DISTANCE_FROM_SHIFT for x in unknowns)
        )
        solutions = [finite_gauge(gauge_fixed(BALLS, box), shift) for box in search.found]
        for z in solutions:
            allowed = separation(z) * arb(10) ** -digits / _PRINTING_MARGIN
            if not all(x.rad() < allowed for x in z.positions):
                raise CheckError("an enclosure is wider than the digits asked for")
        solutions.sort(key=cmp_to_key(_order))
    return solutions, precision


def _order(a: Punctures, b: Punctures) -> int:
    """Compare by the first part that differs, which does not depend on the digits asked for."""
    for x, y in zip(a.positions[::-1], b.positions[::-1], strict=True):
        for difference in ((x - y).real, (x - y).imag):
            if not difference.contains(0):
                return 1 if difference > 0 else -1
    return 0
