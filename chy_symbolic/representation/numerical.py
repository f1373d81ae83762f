"""Amplitudes at a real point, from the recursion and from the sum over certified solutions."""

from collections.abc import Sequence
from math import ceil, log2

from flint import acb, arb, ctx

from ..algebra.fields import BALLS
from ..amplitudes.recursion import Recursion
from ..bcj.at_point import coefficients
from ..errors import CheckError, PoleError
from ..kinematics.measured import MeasuredMomenta
from ..progress import Progress, silent
from ..scattering.equations import reduced_determinant
from ..scattering.numerical import solve
from ..words.relations import reduce_to_dyck
from ..words.word import Letters
from .factors import barred_factors, cyclic_sum

# Extra digits of the point, and how many times its digits the arithmetic has. Near a repeated
# solution the sum cancels as many digits as the point has.
_PRECISIONS = ((40, 1), (40, 3), (160, 3))


def amplitudes(
    point: MeasuredMomenta,
    word: Letters,
    helicities: Sequence[Sequence[int]],
    inverse: str,
    digits: int,
    progress: Progress = silent,
) -> list[tuple[acb, acb]]:
    """The direct value and the CHY sum for each choice of helicities. Precision rises until they
    agree."""
    point.invariants(digits + _PRECISIONS[0][0]).require_nonzero()
    failure: Exception = CheckError(f"the CHY sum and the recursion differ within {digits} digits")
    for guard, multiple in _PRECISIONS:
        with ctx.workprec(ceil(multiple * (digits + guard) * log2(10))):
            try:
                pairs = _evaluate(point, word, helicities, inverse, digits + guard, progress)
            except PoleError as error:
                failure = error
                continue
            # An amplitude is zero if it is this far below the natural size, scale^(4 - n).
            floor = arb(point.scale) ** (4 - len(word)) * arb(10) ** -(digits + guard // 2)
            values = [(_chop(direct, floor), _chop(chy, floor)) for direct, chy in pairs]
            accuracy = arb(10) ** -(digits + 2)
            if all(abs(direct - chy) <= accuracy * abs(direct) for direct, chy in values):
                return values
    raise failure


def _evaluate(
    point: MeasuredMomenta,
    word: Letters,
    helicities: Sequence[Sequence[int]],
    inverse: str,
    digits: int,
    progress: Progress,
) -> list[tuple[acb, acb]]:
    alphabet = point.alphabet
    exact = point.invariants(digits)
    s, reduced = exact.over(BALLS), reduce_to_dyck(alphabet, word)
    solutions, _ = solve(exact, ctx.dps, progress)
    # E-hat is linear in the amplitudes, so one sum over the solutions serves every helicity.
    measures = [
        cyclic_sum(z, reduced) / reduced_determinant(s, z, lambda rows: BALLS.matrix(rows).det())
        for z in solutions
    ]
    sums = BALLS.multiply([measures], [barred_factors(alphabet, z) for z in solutions])
    (weights,) = BALLS.multiply(sums, coefficients(alphabet, s, inverse))
    recursion, pairs = Recursion(point.kinematics(digits)), []
    for done, choice in enumerate(helicities):
        progress("amplitudes: helicities", done, len(helicities))
        chy = BALLS.dot(weights, [recursion.amplitude(w, choice) for w in alphabet.basis])
        pairs.append((acb(0, 1) * recursion.amplitude(word, choice), acb(0, 1) * chy))
    return pairs


def _chop(value: acb, floor: arb) -> acb:
    return acb(0) if abs(value) < floor else value
