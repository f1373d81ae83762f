"""Amplitudes at given momenta, from the recursion and from the sum over certified solutions."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING
from warnings import warn

from flint import acb, arb, ctx

from .. import limits
from ..algebra.decimals import scientific
from ..algebra.fields import BALLS, Rows
from ..algebra.gaussian import ball
from ..algebra.precision import DOUBLE_BITS, at_callers_precision, bits_for, working_precision
from ..amplitudes.formulas import closed_amplitude
from ..amplitudes.helicities import helicity_choices
from ..amplitudes.recursion import Recursion
from ..amplitudes.values import Amplitudes
from ..bcj.at_point import coefficients, right_inverse
from ..bcj.inverses import DEFAULT_INVERSE, Inverse, InverseLike, read_inverse
from ..bcj.singular import is_finite, rank_drop
from ..errors import CheckError, ChyError, PoleError, as_integer, warn_unused
from ..kinematics.invariants import Invariants
from ..points.point import PointLike, as_point, reading_with_legs, refuse_lone_prime
from ..points.shell.measured import MeasuredMomenta
from ..progress import Progress
from ..results.closed_form import ClosedForm
from ..scattering.equations import determinant_in_balls
from ..words.alphabet import Alphabet, WordLike
from ..words.massive_lines import MassiveLines
from ..words.relations import reduce_to_dyck
from ..words.word import Letters, Word
from .factors import barred_factors, cyclic_sum
from .modular import modular_values
from .point_masses import massive_lines_at

if TYPE_CHECKING:
    from ..points.reading import Reading

# Extra digits of the point, and how many times its digits the arithmetic has. Near a repeated
# solution the sum cancels as many digits as the point has.
_PRECISIONS = ((40, 1), (40, 3), (160, 3))
# The default of `Process.amplitude`.
USUAL_DIGITS = 16
# With no CHY sum to compare with, a value is compared with that at so many more digits.
MORE_DIGITS = 20
# Two values must agree so far beyond the digits shown, so that those round alike.
_SPARE_DIGITS = 2

Pairs = list[tuple[acb, acb]]
"""For each value, what the two routes give."""


def amplitude_for(
    alphabet: Alphabet,
    ordering: WordLike,
    choices: str,
    at: PointLike | None,
    inverse: InverseLike,
    digits: int,
    progress: Progress,
    massive: MassiveLines,
    prime: int | None,
) -> Amplitudes | ClosedForm:
    """Return the values of A(ordering) at a point or, with no point, its closed form in
    brackets."""
    if at is not None:
        word = alphabet.word(ordering, limits.AMPLITUDE)
        helicities = helicity_choices(alphabet.points, choices)
        chosen = read_inverse(alphabet, inverse)
        digits = limits.read_digits(digits, limits.MOST_AMPLITUDE_DIGITS)
        point = as_point(at, alphabet.points, alphabet.pairs, prime)
        reading = reading_with_legs(point, alphabet, prime, "an amplitude")
        massive_lines_at(alphabet, massive, point)
        if not (prime := reading.modulus(prime)):
            return _at_momenta(reading, word, helicities, chosen, digits, progress)
        if digits != USUAL_DIGITS:
            warn_unused("the number of digits", "a value modulo a prime is exact")
        return _modulo_prime(reading, prime, word, helicities, chosen, progress)
    refuse_lone_prime(prime)
    if as_integer("the number of digits", digits) != USUAL_DIGITS:
        raise ChyError("digits are for a value; give the point as well (--at POINT)")
    if read_inverse(alphabet, inverse) != DEFAULT_INVERSE:
        warn_unused("the inverse", "an amplitude in closed form needs none")
    return closed_amplitude(alphabet, ordering, choices, massive)


def _at_momenta(
    reading: Reading,
    word: Word,
    helicities: Sequence[tuple[int, ...]],
    inverse: Inverse,
    digits: int,
    progress: Progress,
) -> Amplitudes:
    point = reading.momenta
    assert point
    drop = _rank_drop(point.alphabet, point.invariants(digits + _PRECISIONS[0][0]), inverse)

    def direct(accuracy: int) -> list[acb]:
        recursion = Recursion(point.kinematics(accuracy))
        return [acb(0, 1) * recursion.amplitude(word, choice) for choice in helicities]

    def evaluate(accuracy: int) -> Pairs:
        if drop:  # With no sum to compare with, a more accurate point shows which digits hold.
            return list(zip(direct(accuracy), direct(accuracy + MORE_DIGITS), strict=True))
        return _evaluate(point, word, helicities, inverse, accuracy, at_callers_precision(progress))

    pairs = agreeing(evaluate, point, digits, dimension=4 - point.points)
    with working_precision(DOUBLE_BITS):  # It only finds the leading digit.
        texts = [(scientific(a, digits), scientific(b, digits)) for a, b in pairs]
    values = dict(zip(helicities, texts, strict=True))
    return Amplitudes(point, word, values, _settings(inverse), drop, reading.doubts)


def _modulo_prime(
    reading: Reading,
    prime: int,
    word: Word,
    helicities: Sequence[tuple[int, ...]],
    inverse: Inverse,
    progress: Progress,
) -> Amplitudes:
    legs, s = reading.exact_kinematics(prime), reading.invariants(prime)
    assert legs
    drop = _rank_drop(legs.alphabet, s, inverse)
    found = modular_values(legs, s, word, helicities, None if drop else inverse, progress)
    texts = [[str(x.real), str(x.imag)] for x in found]
    values = {choice: (x, x) for choice, x in zip(helicities, texts, strict=True)}
    source = reading.legs("an amplitude")
    return Amplitudes(source, word, values, _settings(inverse), drop, reading.doubts, prime)


def _rank_drop(alphabet: Alphabet, s: Invariants, inverse: Inverse) -> str | None:
    """Return, with a warning, the statement that F has too low a rank for a CHY sum. Refuse a point
    that is singular in any other way."""
    s.require_nonzero()
    if is_finite(alphabet, s, inverse):
        return None
    if drop := rank_drop(alphabet, s):
        warn(f"{drop}. Only the recursion has a value", RuntimeWarning, stacklevel=5)
    else:
        right_inverse(alphabet, s, inverse)  # Names the pole, and a finite inverse.
    return drop


def _settings(inverse: Inverse) -> Mapping[str, object]:
    return inverse.record if inverse.vanish else {}


def agreeing(
    evaluate: Callable[[int], Pairs], point: MeasuredMomenta, digits: int, dimension: int
) -> Pairs:
    """Return the pairs of values, at a precision that is raised until the two of each pair
    agree. `dimension` is their power of a momentum."""
    failure: Exception = CheckError(f"two routes to the amplitude differ within {digits} digits")
    for guard, multiple in _PRECISIONS:
        with working_precision(bits_for(multiple * (digits + guard))):
            try:
                pairs = evaluate(digits + guard)
            except PoleError as error:
                failure = error
                continue
            # An amplitude is zero if it is this far below its natural size.
            natural = arb(point.scale) ** dimension
            floor = natural * arb(10) ** -(digits + guard // 2)
            values = [(_zero_if_below(a, floor), _zero_if_below(b, floor)) for a, b in pairs]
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
    minors = [determinant_in_balls(s, z) for z in solutions]
    measures = [
        [cyclic_sum(z, reduced) / minor for z, minor in zip(solutions, minors, strict=True)]
        for reduced in (reduce_to_dyck(alphabet, word) for word in words)
    ]
    sums = BALLS.multiply(measures, [barred_factors(alphabet, z) for z in solutions])
    return BALLS.multiply(sums, coefficients(alphabet, s, inverse))


def _zero_if_below(value: acb, floor: arb) -> acb:
    return acb(0) if abs(value) < floor else value
