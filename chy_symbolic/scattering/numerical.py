"""All (n-3)! solutions, each in a certified enclosure.

How a guess was found does not matter: (n-3)! disjoint enclosures are all the solutions.
"""

from bisect import bisect, insort
from collections.abc import Iterator
from functools import cmp_to_key
from math import factorial

import numpy as np
from flint import acb, arb

from ..algebra.fields import BALLS
from ..algebra.gaussian import ball, magnitude
from ..algebra.precision import DOUBLE_BITS, at_callers_precision, bits_for, working_precision
from ..errors import CheckError, SizeLimitError
from ..kinematics.invariants import Invariants, channels, mask_of
from ..progress import Progress, silent
from .elimination import require_simple_solutions
from .equations import Punctures, finite_gauge, gauge_fixed, moving_pairs
from .homotopy import ATTEMPTS, Paths
from .in_arrays import Array
from .newton import System, Unknowns, separation

LARGEST_HIERARCHY = 100
"""The orders of magnitude that the invariants may span. The paths' parameter is a double."""
LEAST_DISTANCE_FROM_SHIFT = 0.001
"""The change of gauge divides by z + shift, which loses about ten bits at this distance."""

# The later attempts use no doubles.
_ATTEMPTS_IN_DOUBLES = 2
_PRECISION_DOUBLINGS = 4
# Beyond the digits asked for, so that the change of gauge and the printing lose none of them.
_EXTRA_BITS = 24
# Guard bits absorb cancellations, which grow with the hierarchy among the invariants.
_LEAST_GUARD_BITS = 64
_GUARD_BITS_PER_BIT_OF_HIERARCHY = 3
# Printing may round by half of the last place, and that place by a factor of ten.
_PRINTING_MARGIN = 20
# Two boxes that overlap are nearer than this, relative to 1 + |Re z|. None is wider than 2^-43.
_NEARBY = 1e-9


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
        self._systems: dict[int, System] = {}

    def run(self) -> None:
        for guess in self._guesses():
            self._offer(guess)
            if len(self.found) == self.wanted:
                return
        raise CheckError(
            f"only {len(self.found)} of the {self.wanted} solutions could be certified; "
            "the point is too close to a pole or to one with a repeated solution"
        )

    def _guesses(self) -> Iterator[Unknowns]:
        """Yield the ends of paths, which are followed with more care for as long as more are
        wanted."""
        for attempt in range(ATTEMPTS):
            with working_precision(DOUBLE_BITS):
                paths = Paths(self.s.points, self._target().astype(complex), attempt)
            if attempt < _ATTEMPTS_IN_DOUBLES:
                ends = paths.x[:, paths.follow(self.progress)]
                # Of two conjugates the second comes late, and is then seldom needed.
                ends = ends[:, np.argsort(-ends[-1].imag)]
                yield from (list(map(acb, x)) for x in ends.T.tolist())
                if not attempt:
                    require_simple_solutions(self.s)
            else:
                # Two solutions can be as close as the invariants have digits, as at planar momenta.
                self.guard += 2 * max(magnitude(x).height_bits() for x in self.s.independent)
            with working_precision(self.guard):
                paths.change_to_balls(self._target())
                arrived = paths.follow(self.progress)
            yield from paths.x[:, arrived].T.tolist()

    def _target(self) -> Array:
        """Return the invariants as a column of balls. Scaling them changes no solution."""
        values = [self.s[pair] for pair in moving_pairs(self.s.points)]
        scale = self.s.field(max(map(magnitude, values)))
        return np.array([[ball(x / scale)] for x in values])

    def _offer(self, guess: Unknowns) -> None:
        """Refine and certify a guess, with more guard bits until that works or they run out."""
        for doubling in range(_PRECISION_DOUBLINGS):
            guard = self.guard << doubling
            # A quarter of the guard narrows the box, and another puts its centre well inside.
            bits = self.bits + guard // 4
            with working_precision(bits + guard):
                if guard not in self._systems:
                    self._systems[guard] = System(self.s.over(BALLS, ball))
                system = self._systems[guard]
                refined = system.refine(guess, bits + guard // 4)
                if refined and (box := system.enclose(refined, bits)):
                    self._keep(box)
                    if not self.s.is_complex:
                        self._keep([x.conjugate(exact=True) for x in box])
                    return
                guess = refined or guess

    def _keep(self, box: Unknowns) -> None:
        """Add the box to those found, which stay sorted, unless it overlaps one of them."""
        place = _place(box)
        margin = _NEARBY * (1 + abs(place))
        start, end = (bisect(self.found, place + x, key=_place) for x in (-margin, margin))
        if not any(all(map(acb.overlaps, box, other)) for other in self.found[start:end]):
            insort(self.found, box, lo=start, hi=end, key=_place)
            self.progress("solving: certified", len(self.found), self.wanted)


def _place(box: Unknowns) -> float:
    return float(box[-1].real)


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
            k for k in shifts if all(abs(x + k) > LEAST_DISTANCE_FROM_SHIFT for x in unknowns)
        )
        solutions = [finite_gauge(gauge_fixed(BALLS, box), shift) for box in search.found]
        last_place = arb(10) ** -digits / _PRINTING_MARGIN
        for z in solutions:
            allowed = separation(z) * last_place
            if not all(x.rad() < allowed for x in z.positions):
                raise CheckError("an enclosure is wider than the digits asked for")
        # A rough order first leaves few of the slow comparisons.
        solutions.sort(key=lambda z: float(z.positions[-2].real))
        solutions.sort(key=cmp_to_key(_order))
    return solutions, precision


def _order(a: Punctures, b: Punctures) -> int:
    """Compare by the first part that differs, which does not depend on the digits asked for."""
    for x, y in zip(a.positions[-2::-1], b.positions[-2::-1], strict=True):
        difference = x - y
        for part in (difference.real, difference.imag):
            if not part.contains(0):
                return 1 if part > 0 else -1
    return 0
