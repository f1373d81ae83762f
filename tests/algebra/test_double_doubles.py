"""Double-doubles, against exact arithmetic."""

from fractions import Fraction
from operator import add, mul, sub, truediv

import numpy as np
import pytest
from flint import fmpq

from chy_symbolic.algebra.double_doubles import DoubleDoubles
from chy_symbolic.algebra.gaussian import Gaussian, magnitude


def drawn(seed, unit):
    parts = np.random.default_rng(seed).normal(size=(4, 20))
    return DoubleDoubles(parts[0] + unit * parts[1], 1e-17 * (parts[2] + unit * parts[3]))


def exact(array):
    def rational(a, b):
        return fmpq(*(Fraction(a) + Fraction(b)).as_integer_ratio())

    pairs = zip(array.high.tolist(), array.low.tolist(), strict=True)
    return [Gaussian(rational(a.real, b.real), rational(a.imag, b.imag)) for a, b in pairs]


@pytest.mark.parametrize("units", [(0, 0), (0, 1j), (1j, 0), (1j, 1j)])
@pytest.mark.parametrize("operation", [add, sub, mul, truediv])
def test_arithmetic_keeps_thirty_digits(operation, units):
    a, b = drawn(1, units[0]), drawn(2, units[1])
    for found, x, y in zip(exact(operation(a, b)), exact(a), exact(b), strict=True):
        assert magnitude(found - operation(x, y)) < (1 + magnitude(found)) / 10**30


def test_a_plain_array_is_no_operand():
    with pytest.raises(TypeError):
        np.ones(20) * drawn(1, 0)
