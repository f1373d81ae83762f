"""Amplitudes at given momenta, from the recursion and from the sum over certified solutions."""

from collections.abc import Callable, Sequence
from warnings import warn

from flint import acb, arb, ctx

from .. import limits
from ..algebra.fields import BALLS, Rows
from ..algebra.gaussian import ball
from ..algebra.precision import at_callers_precision, bits_for, working_precision
from ..amplitudes.formulas import closed_amplitude
from ..amplitudes.helicities import helicity_choices
from ..amplitudes.massive_lines import MassiveLines
from ..amplitudes.recursion import Recursion
from ..amplitudes.values import Amplitudes
from ..bcj.at_point import coefficients, right_inverse
from ..bcj.inverses import DEFAULT_INVERSE, Inverse, InverseLike, read_inverse
from ..bcj.singular import is_finite, rank_drop
from ..errors import CheckError, ChyError, PoleError, as_integer, warn_unused
from ..kinematics.invariants import Invariants
from ..points.point import PointLike, reading_of
from ..points.shell.measured import MeasuredMomenta
from ..progress import Progress
from ..results.closed_form import ClosedForm
from ..scattering.equations import reduced_determinant
from ..words.alphabet import Alphabet, WordLike
from ..words.relations import reduce_to_dyck
from ..words.word import Letters
from .factors import barred_factors, cyclic_sum

# Extra digits of the point, and how many times its digits the arithmetic has. Near a repeated
# solution the sum cancels as many digits as the point has.
_PRECISIONS = ((40, 1), (40, 3), (160, 3))
# The default of `Process.amplitude`.
_USUAL_DIGITS = 16
# Of a second point, where there is no CHY sum to compare with.
_MORE_DIGITS = 20
# Two values must agree so far beyond the digits shown, so that those round alike.
_SPARE_DIGITS = 2

Pairs = list[tuple[acb, acb]]


def amplitude_for(
    alphabet: Alphabet,
    ordering: WordLike,
    choices: str,
    at: PointLike | None,
    inverse: InverseLike,
    digits: int,
    progress: Progress,
    massive: MassiveLines,
) -> Amplitudes | ClosedForm:
    """Return the values of A(ordering) at a point or, with no point, its closed form in
    brackets."""
    if at is not None:
        if massive is not False:
            raise ChyError("a point has its own masses; leave `massive` out, or the point")
        return _at_momenta(alphabet, ordering, choices, at, inverse, digits, progress)
    if as_integer("the number of digits", digits) != _USUAL_DIGITS:
        raise ChyError("digits are for a value; give the point as well (--at POINT)")
    if read_inverse(alphabet, inverse) != DEFAULT_INVERSE:
        warn_unused("the inverse", "an amplitude in closed form needs none")
    return closed_amplitude(alphabet, ordering, choices, massive)


def _at_momenta(
    alphabet: Alphabet,
    ordering: WordLike,
    choices: str,
    at: PointLike,
    given: InverseLike,
    digits: int,
    progress: Progress,
) -> Amplitudes:
    word = alphabet.word(ordering, limits.AMPLITUDE)
    helicities, inverse = helicity_choices(alphabet.points, choices), read_inverse(alphabet, given)
    digits = limits.read_digits(digits, limits.MOST_AMPLITUDE_DIGITS)
    reading = reading_of(at, alphabet.points, alphabet.pairs)
    reading.require_numbers("an amplitude")
    if (point := reading.momenta) is None:
        raise ChyError("an amplitude needs momenta, and this point has only invariants")
    if point.alphabet != alphabet:
        raise ChyError(
            f"the point does not state its quark pairs; read it with pairs={alphabet.pairs}"
        )
    exact = point.invariants(digits + _PRECISIONS[0][0])
    exact.require_nonzero()
    drop = None
    if not is_finite(alphabet, exact, inverse) and not (drop := rank_drop(alphabet, exact)):
        right_inverse(alphabet, exact, inverse)  # Names the pole, and a finite inverse.

    def direct(accuracy: int) -> list[acb]:
        recursion = Recursion(point.kinematics(accuracy))
        return [acb(0, 1) * recursion.amplitude(word, choice) for choice in helicities]

    def evaluate(accuracy: int) -> Pairs:
        if drop:  # With no sum to compare with, a more accurate point shows which digits hold.
            return list(zip(direct(accuracy), direct(accuracy + _MORE_DIGITS), strict=True))
        return _evaluate(point, word, helicities, inverse, accuracy, at_callers_precision(progress))

    values = dict(zip(helicities, _agreeing(evaluate, point, digits), strict=True))
    if drop:
        warn(f"{drop}. Only the recursion has a value", RuntimeWarning, stacklevel=4)
    settings = inverse.record if inverse.vanish else {}
    return Amplitudes(point, word, values, digits, settings, drop, reading.doubts)


def _agreeing(evaluate: Callable[[int], Pairs], point: MeasuredMomenta, digits: int) -> Pairs:
    """Return the pairs of values, at a precision that is raised until the two of each pair
    agree."""
    failure: Exception = CheckError(f"two routes to the amplitude differ within {digits} digits")
    for guard, multiple in _PRECISIONS:
        with working_precision(bits_for(multiple * (digits + guard))):
            try:
                pairs = evaluate(digits + guard)
            except PoleError as error:
                failure = error
                continue
            # An amplitude is zero if it is this far below the natural size, scale^(4 - n).
            natural = arb(point.scale) ** (4 - point.alphabet.points)
            floor = natural * arb(10) ** -(digits + guard // 2)
            values = [(_chop(a, floor), _chop(b, floor)) for a, b in pairs]
            if all(abs(a - b) <= arb(10) ** -(digits + _SPARE_DIGITS) * abs(a) for a, b in values):
                return values
    raise failure


def _evaluate(
    point: MeasuredMomenta,
    word: Letters,
    helicities: Sequence[Sequence[int]],
    inverse: Inverse,
    digits: int,
    progress: Progress,
) -> Pairs:
    """Return the direct value and the CHY sum for each choice of helicities."""
    alphabet = point.alphabet
    (weights,) = basis_weights(alphabet, point.invariants(digits), [word], inverse, progress)
    recursion, pairs = Recursion(point.kinematics(digits)), []
    for done, choice in enumerate(helicities):
        progress("amplitudes: helicities", done, len(helicities))
        chy = BALLS.dot(weights, [recursion.amplitude(w, choice) for w in alphabet.basis])
        pairs.append((acb(0, 1) * recursion.amplitude(word, choice), acb(0, 1) * chy))
    return pairs


def basis_weights(
    alphabet: Alphabet,
    exact: Invariants,
    words: Sequence[Letters],
    inverse: Inverse,
    progress: Progress,
) -> Rows:
    """Return, for each word, the coefficient of each amplitude of B in the sum of J C-hat E-hat, in
    balls.

    E-hat is linear in the amplitudes, so this one sum over the solutions serves every helicity.
    """
    from ..scattering.numerical import solve

    s, (solutions, _) = exact.over(BALLS, ball), solve(exact, ctx.dps, progress)
    minors = [reduced_determinant(s, z, lambda rows: BALLS.matrix(rows).det()) for z in solutions]
    measures = [
        [cyclic_sum(z, reduced) / minor for z, minor in zip(solutions, minors, strict=True)]
        for reduced in (reduce_to_dyck(alphabet, word) for word in words)
    ]
    sums = BALLS.multiply(measures, [barred_factors(alphabet, z) for z in solutions])
    return BALLS.multiply(sums, coefficients(alphabet, s, inverse))


def _chop(value: acb, floor: arb) -> acb:
    return acb(0) if abs(value) < floor else value
