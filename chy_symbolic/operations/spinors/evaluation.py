"""Formulas in brackets at a point.

Exact spinors give an exact value. The spinors of momenta hold square roots, so there the work is in
balls, and the result is rounded and marked so.
"""

from contextlib import suppress
from dataclasses import replace

from flint import acb, arb, fmpq

from ...algebra.decimals import decimal_exponent, exact_number, rounded
from ...algebra.fields import BALLS, PrimeField
from ...algebra.gaussian import GAUSSIAN_RATIONALS, UNIT, Gaussian
from ...algebra.precision import bits_for, working_precision
from ...errors import ChyError, PoleError, excerpt
from ...expressions.definitions import needed
from ...expressions.expression import ZERO, Expression, VanishingDivisor, names_in, number
from ...expressions.printing import plain
from ...expressions.variables import IMAGINARY_UNIT, Role, line_mass
from ...formulas.formulas import ROUNDED_DIGITS, Formulas
from ...kinematics.brackets import value_at
from ...kinematics.momenta import Kinematics, Leg, NullVector, total
from ...points.point import PointLike, reading_of
from ...points.shell.complex_points import Spinors
from ...points.shell.measured import MeasuredMomenta, brief
from ..evaluation import constant, in_invariants, with_numbers
from .removable import Values, limits

KINEMATIC = (Role.BRACKET, Role.INVARIANT, Role.MASS)
# The radii of balls grow along a chain, though its round-off does not.
_WORKING_DIGITS = (200, 1600)
_ZERO_BELOW = 100


class _TooFewDigits(ArithmeticError):
    pass


def evaluate_at_momenta(formulas: Formulas, at: PointLike, prime: int | None) -> Formulas:
    point, prime = momenta_for(formulas, at, prime)
    if (exact := _exact_kinematics(formulas, point, prime)) is not None:
        return _at(formulas, exact, {} if prime else {IMAGINARY_UNIT: UNIT})
    if prime:
        raise ChyError(
            "a bracket has a residue only at real spinors that conserve momentum exactly; "
            "give those, or leave the prime out"
        )
    return rounded_at(formulas, point, {})


def momenta_for(
    formulas: Formulas, at: PointLike, prime: int | None = None
) -> tuple[MeasuredMomenta, int | None]:
    """The momenta, with the masses that the formulas are for, and the prime."""
    reading = reading_of(at, formulas.points, formulas.alphabet.pairs, prime)
    if (point := reading.momenta) is None:
        raise ChyError(
            "spinor brackets need momenta or spinors, and this point has only invariants"
        )
    prime = reading.modulus(prime)
    masses = [point.mass(line) for line in range(1, formulas.alphabet.pairs + 1)]
    given = {line_mass(line): number(mass) for line, mass in enumerate(masses, 1)}
    for line, (wanted, mass) in enumerate(zip(formulas.line_masses or (), masses, strict=True), 1):
        if wanted.replace(given) != number(mass):
            raise ChyError(
                f"line {line} has the mass {brief(mass, 10)} at this point, and {plain(wanted)} in "
                "the formula" + "; derive it with massive lines (--massive)" * (not wanted.terms)
            )
    return point, prime


def rounded_at(formulas: Formulas, point: MeasuredMomenta, others: Values) -> Formulas:
    """`others` holds balls for further symbols."""
    for digits in _WORKING_DIGITS:
        with working_precision(bits_for(digits)), suppress(_TooFewDigits):
            kinematics = point.kinematics(digits + ROUNDED_DIGITS)
            evaluated = _at(formulas, kinematics, {**others, IMAGINARY_UNIT: acb(0, 1)})
            is_zero = not any(x.terms for _, x in formulas.results)
            return replace(evaluated, rounded=formulas.rounded or not is_zero)
    raise ChyError("this chain loses too many digits there; use the inverse 'recursive'")


def _exact_kinematics(
    formulas: Formulas, point: MeasuredMomenta, prime: int | None
) -> Kinematics | None:
    if not isinstance(point, Spinors) or any(k < 0 for x in formulas.free_names for k in x.letters):
        return None
    if any(total(NullVector((a, b), (c, d)).vector for a, b, c, d in point.spinors)):
        return None
    if prime and any(x.imag for leg in point.spinors for x in leg):
        return None
    field, legs = PrimeField(prime) if prime else GAUSSIAN_RATIONALS, {}
    for label, given in enumerate(point.spinors, 1):
        a, b, c, d = (field(x.real) if prime else x for x in given)
        spinors = NullVector((a, b), (c, d))
        legs[label] = Leg(field.zero, spinors, spinors)  # No formula here needs a reference.
    return Kinematics(point.alphabet, field, legs)


def _at(formulas: Formulas, point: Kinematics, others: Values) -> Formulas:
    formulas, write = in_invariants(formulas), _decimal if point.field is BALLS else constant
    names = {*formulas.free_names, *names_in(formulas.line_masses or ())}
    given = {x: value_at(point, x) for x in names if x.role in KINEMATIC}
    given |= others
    try:
        evaluated = with_numbers(formulas, point.field, given, write)
    except VanishingDivisor:
        finite = limits(formulas, point, given)
        results = tuple((x, write(finite[x]) if x in finite else y) for x, y in formulas.results)
        rest = needed(
            [x for x in formulas.definitions if x[0] not in finite], dict(results).values()
        )
        formulas = replace(formulas, definitions=tuple(rest), results=results)
        try:
            evaluated = with_numbers(formulas, point.field, finite | given, write)
        except VanishingDivisor as error:
            divisor = excerpt(plain(error.divisor), 80)
            raise PoleError(
                f"the formula has no value there: its divisor {divisor} vanishes"
            ) from None
    return replace(evaluated, line_masses=None, substituted=(), may_cancel=False)


def _decimal(value: acb) -> Expression:
    if value.contains(0):
        if not value.rad() < arb(10) ** -_ZERO_BELOW:
            raise _TooFewDigits
        return ZERO
    exponent = decimal_exponent(abs(value)) + 1 - ROUNDED_DIGITS
    if not value.rad() < arb(fmpq(10) ** (exponent - 2)):
        raise _TooFewDigits
    parts = (exact_number(rounded(x, exponent)) for x in (value.real, value.imag))
    return constant(Gaussian(*parts))
