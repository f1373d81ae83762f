"""From balls to decimals, every digit of which is right, and from exact results to balls."""

from flint import acb, arb, fmpq

from ..algebra.decimals import decimal_exponent, exact_number, rounded
from ..algebra.gaussian import GAUSSIAN_RATIONALS, UNIT, Gaussian, ball
from ..algebra.precision import DOUBLE_BITS, working_precision
from ..expressions.definitions import values_of
from ..expressions.expression import ZERO, Expression
from ..expressions.variables import IMAGINARY_UNIT
from ..formulas.domain import ROUNDED_DIGITS
from ..formulas.formulas import Formulas
from .replacing import constant

# A ball about 0 counts as 0 if its radius is under 10 to minus this power.
_ZERO_BELOW = 100
# The radius must lie this many places under the last digit.
_GUARD_DIGITS = 2


class TooFewDigits(ArithmeticError):
    """The ball is too wide to be rounded, so the work needs a higher precision."""


def as_decimal(value: acb) -> Expression:
    """Return the ball rounded to `ROUNDED_DIGITS` digits, or raise `TooFewDigits`."""
    if value.contains(0):
        if not value.rad() < arb(10) ** -_ZERO_BELOW:
            raise TooFewDigits
        return ZERO
    exponent = decimal_exponent(abs(value)) + 1 - ROUNDED_DIGITS
    if not value.rad() < arb(fmpq(10) ** (exponent - _GUARD_DIGITS)):
        raise TooFewDigits
    parts = (exact_number(rounded(x, exponent)) for x in (value.real, value.imag))
    return constant(Gaussian(*parts))


def as_balls(numbers: Formulas) -> list[acb]:
    """Return results that hold no free name as balls, with the precision of doubles."""
    values = values_of(numbers.statements, {IMAGINARY_UNIT: UNIT}, GAUSSIAN_RATIONALS)
    with working_precision(DOUBLE_BITS):
        return [ball(values[name]) for name, _ in numbers.results]
