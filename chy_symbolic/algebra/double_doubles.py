"""Numbers of about 32 digits, each the unevaluated sum of two doubles (Dekker, 1971).

`add` and `multiply` use only +, - and *, so they serve arrays and the compiled kernel alike. The
error of a sum is a few times 2^-106 of its terms, and that of a product as much of itself.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy

from .fields import Element

Pair: TypeAlias = tuple[Element, Element]
"""The double that is nearest to a number, and what is left."""

# A product with this parts a double into two halves, whose products are exact.
_SPLITTER = 2.0**27 + 1


def add(a: Pair, b: Pair) -> Pair:
    """Return a + b."""
    high = a[0] + b[0]
    taken = high - a[0]
    lost = (a[0] - (high - taken)) + (b[0] - taken)
    return _normalised(high, lost + (a[1] + b[1]))


def product_error(a: Element, b: Element, product: Element) -> Element:
    """Return exactly what the rounded product of a and b lacks."""
    (a_high, a_low), (b_high, b_low) = _halves(a), _halves(b)
    return (a_high * b_high - product) + a_high * b_low + a_low * b_high + a_low * b_low


def multiply(
    a: Pair, b: Pair, error: Callable[[Element, Element, Element], Element] = product_error
) -> Pair:
    """Return a times a real b. `error` may be a quicker way to `product_error`."""
    high = a[0] * b[0]
    return _normalised(high, error(a[0], b[0], high) + (a[0] * b[1] + a[1] * b[0]))


def _halves(a: Element) -> Pair:
    scaled = a * _SPLITTER
    high = scaled - (scaled - a)
    return high, a - high


def _normalised(large: Element, small: Element) -> Pair:
    high = large + small
    return high, small - (high - large)


class DoubleDoubles:
    """An array of real or complex double-doubles, with the part of NumPy's interface that the
    amplitudes use.

    >>> third = DoubleDoubles.of(numpy.array([3.0])) ** -1
    >>> third.high.tolist(), third.low.tolist()
    ([0.3333333333333333], [1.850371707708594e-17])
    """

    # A plain array has too few digits to be an operand, so NumPy is to refuse it.
    __array_ufunc__ = None

    def __init__(self, high: numpy.ndarray, low: numpy.ndarray) -> None:
        self.high, self.low = high, low

    @classmethod
    def of(cls, exact: numpy.ndarray) -> DoubleDoubles:
        """Return the doubles of an array, taken to be exact."""
        return cls(exact, numpy.zeros_like(exact))

    def each(self, function: Callable[[numpy.ndarray], numpy.ndarray]) -> DoubleDoubles:
        """Apply a function that is linear and exact, such as one that moves entries."""
        return DoubleDoubles(function(self.high), function(self.low))

    def __add__(self, other: DoubleDoubles) -> DoubleDoubles:
        return DoubleDoubles(*add((self.high, self.low), (other.high, other.low)))

    def __neg__(self) -> DoubleDoubles:
        return self.each(numpy.negative)

    def __sub__(self, other: DoubleDoubles) -> DoubleDoubles:
        return self + -other

    def __mul__(self, other: DoubleDoubles) -> DoubleDoubles:
        if not numpy.iscomplexobj(other.high):
            return DoubleDoubles(*multiply((self.high, self.low), (other.high, other.low)))
        return self * other.real + self.each(lambda x: 1j * x) * other.each(numpy.imag)

    def __truediv__(self, other: DoubleDoubles) -> DoubleDoubles:
        first = DoubleDoubles.of(self.high / other.high)
        return first + DoubleDoubles.of((self - first * other).high / other.high)

    def __pow__(self, power: int) -> DoubleDoubles:
        assert power == -1
        return DoubleDoubles.of(numpy.ones(1)) / self

    @property
    def real(self) -> DoubleDoubles:
        """Return the real parts."""
        return self.each(numpy.real)

    @property
    def shape(self) -> tuple[int, ...]:
        """Return the length of each axis."""
        return self.high.shape

    def __getitem__(self, index: Element) -> DoubleDoubles:
        return self.each(lambda x: x[index])

    def __setitem__(self, index: Element, values: DoubleDoubles) -> None:
        self.high[index], self.low[index] = values.high, values.low

    def __iter__(self) -> Iterator[DoubleDoubles]:
        return map(DoubleDoubles, self.high, self.low)

    def reshape(self, *shape: int) -> DoubleDoubles:
        """Return the same entries in another shape."""
        return self.each(lambda x: x.reshape(shape))

    def take(self, places: numpy.ndarray, axis: int) -> DoubleDoubles:
        """Return the entries at those places along an axis."""
        return self.each(lambda x: x.take(places, axis))

    def sum(self, axis: int) -> DoubleDoubles:
        """Return the sum along an axis."""
        first, *others = self.each(lambda x: numpy.moveaxis(x, axis, 0))
        return sum(others, start=first)

    def __array_function__(
        self, function: object, types: object, arguments: Element, options: dict[str, Element]
    ) -> DoubleDoubles:
        """Serve `numpy.where` and `numpy.concatenate`."""
        if function is numpy.where:
            mask, a, b = arguments
            return DoubleDoubles(numpy.where(mask, a.high, b.high), numpy.where(mask, a.low, b.low))
        if function is numpy.concatenate:
            highs, lows = [x.high for x in arguments[0]], [x.low for x in arguments[0]]
            return DoubleDoubles(*(numpy.concatenate(x, **options) for x in (highs, lows)))
        return NotImplemented
