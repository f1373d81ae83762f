"""How far each number of a table may be from the true one, as its digits show.

A table is printed to some number of digits or of decimal places, less its trailing zeros. Either
way, a number is good to the coarser of the two. A table shows more digits than it knows if it was
held in single precision, or was multiplied by a factor after it was rounded.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from math import gcd

from flint import fmpq

from ...algebra.gaussian import magnitude
from ..text.numbers import SINGLE_DIGITS, Number, nearest_single
from .projection import rounded_to

# Up to three digits look like exact numbers, and are trusted to seven; fractions to twenty.
_SHORT, _TRUSTED, _FRACTIONS = 3, 7, 20
# What a calculation in doubles leaves, relative to the largest number.
_ROUND_OFF = fmpq(1, 10**14)
# The widest gap between neighbours in single precision, relative to their size.
_SINGLE_GAP = fmpq(1, 2**23)
# Multiples of numbers with fewer digits than these may well be exact.
_FEWEST_ROUNDED = 5
# The powers of 2 and 5 that are tried as a factor, each with what makes it a power of ten.
_POWERS_AND_COMPLEMENTS = [(a**k, b**k) for k in range(11) for a, b in ((2, 5), (5, 2))]
_TEN = fmpq(10)


@dataclass(frozen=True)
class Rounding:
    """The rule that gives each number of one table its error."""

    digits: int
    """The significant digits to which a number is good, once it is divided by `factor`."""
    least: fmpq
    """No error is smaller."""
    is_exact: bool
    """Whether the table shows no sign of rounding."""
    widening: int
    """How many times larger the errors are if it is rounded after all."""
    factor: int = 1
    """What the table was multiplied by, up to a power of ten."""
    is_single: bool = False
    """Whether it was held in single precision."""

    def error(self, number: Number) -> fmpq:
        """Return how far the number may be from the true one."""
        if not number.digits:
            return self.least
        if self.factor == 1 and not self.is_single:  # The usual case needs none of what follows.
            return max(self.least, _TEN ** (number.leading - self.digits))
        size, leading = magnitude(number.value), number.leading
        while self.factor > 1 and size < self.factor * _TEN ** (leading - 1):
            leading -= 1
        decade = max(self.factor * _TEN**leading, _TEN**number.leading)
        error = max(self.least, decade / _TEN**self.digits)
        return max(error, _SINGLE_GAP * size) if self.is_single else error


def printed_rounding(numbers: Sequence[Number], is_rough: bool) -> Rounding:
    """Return the rule that the printed digits give. `is_rough` says that even a few are rounded."""
    shown = [x for x in numbers if x.digits]
    digits = max((x.digits for x in shown), default=0)
    place = min((x.leading - x.digits for x in shown), default=-_FRACTIONS)
    round_off = _ROUND_OFF * max(magnitude(x.value) for x in numbers)
    is_fractional = any(x.value and not x.digits for x in numbers)
    if is_fractional or (digits <= _SHORT and not is_rough):
        more = max((_FRACTIONS if is_fractional else _TRUSTED) - digits, 0)
        least = max(_TEN ** (place - more), round_off)
        widening = 1 if is_fractional else 10**more
        return Rounding(digits + more, least, is_exact=True, widening=widening)
    return Rounding(digits, max(_TEN**place, round_off), is_exact=False, widening=1)


def earlier_rounding(numbers: Sequence[Number], printed: Rounding) -> Rounding | None:
    """Return the coarser rule for numbers that may be of single precision, or rescaled, or None if
    they cannot be. A few numbers may look so by chance."""
    if printed.is_exact:
        return None
    shown = [x for x in numbers if x.digits]
    is_single = printed.digits > SINGLE_DIGITS and all(map(_may_be_single, shown))
    factor, digits = _before_rescaling(shown, printed.digits)
    if factor == 1:
        return replace(printed, is_single=True) if is_single else None
    place = min(_last_place(_decimal(x) / factor) for x in shown)
    least = max(printed.least, factor * _TEN**place)
    return replace(printed, digits=digits, least=least, factor=factor, is_single=is_single)


def _decimal(number: Number) -> fmpq:
    """Return the size of a real number, without the round-off that a product of doubles has."""
    return rounded_to(abs(number.value.real), number.unit)


def _last_place(value: fmpq) -> int:
    """Return the power of ten of the last digit of a decimal that is not zero."""
    places = value.q.bit_length()
    digits = str(value * 10**places)
    return len(digits) - len(digits.rstrip("0")) - places


def _may_be_single(number: Number) -> bool:
    """Tell whether some number of single precision prints with these digits."""
    parts = number.value.real, number.value.imag
    return all(2 * abs(nearest_single(x) - x) <= number.unit for x in parts)


def _before_rescaling(numbers: Sequence[Number], digits: int) -> tuple[int, int]:
    """Return the factor whose removal leaves the numbers the fewest digits, and those digits.

    Up to a power of ten, it is their common divisor that is prime to ten, times a power of 2 or 5.
    """
    if digits <= _FEWEST_ROUNDED or any(x.value.imag for x in numbers):
        return 1, digits
    mantissas = {int(_decimal(x) / x.unit) for x in numbers}
    common = gcd(*mantissas)
    while (shared := gcd(common, 10)) > 1:
        common //= shared
    # A common divisor is a sign of rescaling even where it saves no digit.
    best = common, digits
    for power, complement in _POWERS_AND_COMPLEMENTS:
        lengths = (len(str(x // common * complement).rstrip("0")) for x in mantissas)
        shorter = list(takewhile(best[1].__gt__, lengths))
        if len(shorter) == len(mantissas) and max(shorter) >= _FEWEST_ROUNDED:
            best = common * power, max(shorter)
    return best
