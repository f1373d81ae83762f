"""The decimals that doubles stand for, as double-doubles.

The exact reader takes a number as it is written, and a double as the shortest decimal that prints
as it. Near a limit, the difference from the double itself changes an amplitude.
"""

import re
from collections.abc import Sequence
from decimal import Context, Decimal

import numpy
from flint import fmpq

from ...algebra.double_doubles import DoubleDoubles
from .projection import Doubles

# The user's own context of decimals may have any precision.
_CONTEXT = Context(prec=20)
# A decimal with fewer digits is the shortest of its double.
_LONG = re.compile("[0-9.]{16}")
# Between these powers of ten, no short decimal lies halfway between two doubles.
_LOWEST, _HIGHEST = -30, 14
# Fifteen digits include all fewer. Seventeen always do, or one more if a logarithm was rounded up.
_DIGITS = (18, 17, 16, 15)
_NEARLY_HALF = 0.499999


def from_rationals(values: Sequence[fmpq]) -> DoubleDoubles:
    """Return the nearest double-doubles."""
    high = list(map(float, values))
    low = [float(x - fmpq(*y.as_integer_ratio())) for x, y in zip(values, high, strict=True)]
    return DoubleDoubles(numpy.array(high), numpy.array(low))


_POWERS_OF_TEN = from_rationals([fmpq(10) ** k for k in range(_DIGITS[0] - _LOWEST)])


def shortest_decimals(numbers: Doubles) -> DoubleDoubles:
    """Return the shortest decimal of each finite double, as Python prints it.

    >>> shortest_decimals(numpy.array([0.1, 0.5])).low.tolist()
    [-5.551115123125783e-18, 0.0]
    """
    exponents = numpy.floor(numpy.log10(abs(numpy.where(numbers, numbers, 1)))).astype(int)
    is_unusual = (exponents < _LOWEST) | (exponents >= _HIGHEST)
    exponents[is_unusual] = 0
    usual = DoubleDoubles.of(numpy.where(is_unusual, 0, numbers))
    low, is_tied = numpy.zeros(numbers.shape), numpy.zeros(numbers.shape, bool)
    for digits in _DIGITS:
        power = _POWERS_OF_TEN[digits - 1 - exponents]
        scaled = usual * power
        missing = (scaled.high.round() - scaled.high) - scaled.low
        missing -= missing.round()
        is_same = usual.high + missing / power.high == usual.high
        low = numpy.where(is_same, missing / power.high, low)
        is_tied = numpy.where(is_same, abs(missing) > _NEARLY_HALF, is_tied)
    # A power of two is nearer to the double below it than to that above.
    is_lopsided = abs(numpy.frexp(numbers)[0]) == 0.5
    doubtful = is_unusual | is_tied | is_lopsided
    low[doubtful] = [_remainder(repr(x), x) for x in numbers[doubtful].tolist()]
    return DoubleDoubles(numbers, low)


def written_decimals(numbers: Doubles, texts: Sequence[Sequence[str]]) -> DoubleDoubles:
    """Return the decimals for rows of doubles, given the texts of each row if it had any."""
    decimals = shortest_decimals(numbers)
    for k, row in enumerate(texts):
        if _LONG.search(" ".join(row)):
            decimals.low[k] = list(map(_remainder, row, numbers[k].tolist()))
    return decimals


def _remainder(text: str, double: float) -> float:
    """Return what a double lacks of the decimal that it was read from."""
    if not double:  # Its text may have an exponent that no Decimal holds.
        return 0.0
    decimal = Decimal(text.lower().replace("d", "e"))
    return float(_CONTEXT.subtract(decimal, Decimal.from_float(double)))
