"""A chain of definitions as a few large NumPy operations.

Every name, bracket, power and reciprocal gets a row of one array, so a shared part is done once.
Sums that need only earlier rows form a layer: its products are taken together, and then its sums.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
from flint import acb, fmpq
from numpy.typing import NDArray

from .definitions import Definition
from .expression import Expression
from .variables import IMAGINARY_UNIT, Variable

# The rows that hold 1 and i. Those of the variables follow.
_ONE, _UNIT, _FIRST_VARIABLE = 0, 1, 2
# So many doubles fit the processor's cache.
_NUMBERS_AT_ONCE = 2**17
# With fewer points in a block, calling NumPy costs more than the cache saves.
_FEWEST_POINTS = 8
# This is more than two doubles hold, and so more than any long double.
_MANTISSA_BITS = 120
# Up to this many factors, padding costs less than further calls of NumPy.
_SMALL_LAYER = 1500

Terms = list[tuple[fmpq, list[int]]]
"""Each is a coefficient and the rows of its factors."""
Sums = list[tuple[int, Terms]]
"""Each with the row for its value."""


@dataclass
class _Group:
    """A group holds sums of one depth and shape, padded with zero terms and unit factors."""

    rows: NDArray[np.intp]
    factors: NDArray[np.intp]
    """Indexed by factor, term and sum."""
    coefficients: NDArray[np.intp]
    """Places in the table of constants, indexed by term and sum."""
    inverted: bool


class Layers:
    """Layers evaluate definitions and results, at many points at once."""

    def __init__(
        self,
        variables: Sequence[Variable],
        definitions: Sequence[Definition],
        results: Sequence[Expression],
    ) -> None:
        builder = _Builder(variables)
        for name, expression in definitions:
            builder.rows[name, 1] = builder.row(expression)
        self.results = np.array(list(map(builder.row, results)))
        self.divisors = np.array([row for (_, k), row in builder.rows.items() if k == -1], int)
        self._size, self._constants = len(builder.depths), {fmpq(0): 0}
        self._groups = [
            self._group(alike, inverted)
            for (_, inverted), sums in sorted(builder.layers.items())
            for alike in _by_shape(sums)
        ]
        self.is_complex = _UNIT in self.results or any(_UNIT in x.factors for x in self._groups)
        largest = max([self._size, *(x.factors.size for x in self._groups)])
        self.points_at_once = max(_FEWEST_POINTS, _NUMBERS_AT_ONCE // largest)
        self._weights: dict[object, list[NDArray[np.inexact]]] = {}

    def _group(self, sums: Sums, inverted: bool) -> _Group:
        length, width = _shape(sums)
        padded = [terms + [(fmpq(0), [])] * (length - len(terms)) for _, terms in sums]
        factors = [[rows + [_ONE] * (width - len(rows)) for _, rows in x] for x in padded]
        places = self._constants
        coefficients = [[places.setdefault(c, len(places)) for c, _ in x] for x in padded]
        return _Group(
            np.array([row for row, _ in sums]),
            np.array(factors).T.copy(),
            np.array(coefficients).T.copy(),
            inverted,
        )

    def in_floats(
        self, points: NDArray[np.number], dtype: np.dtype[np.inexact], noisy_runs: int, noise: float
    ) -> NDArray[np.inexact]:
        """Return every row, by run and point.

        After the first run each term is off by `noise` places.
        """
        if (key := (dtype, noisy_runs, noise)) not in self._weights:
            self._weights[key] = self._float_weights(dtype, noisy_runs, noise)
        values = np.empty((self._size, 1 + noisy_runs, len(points)), dtype)
        values[_ONE], values[_UNIT] = 1, 1j if dtype.kind == "c" else 0
        values[_FIRST_VARIABLE : _FIRST_VARIABLE + points.shape[1]] = points.T[:, None]
        return self._run(values, self._weights[key])

    def in_balls(self, point: list[acb]) -> list[acb]:
        """Return the results at one point, or raise `ZeroDivisionError` if a divisor may be 0."""
        values = np.empty(self._size, object)
        values[: _FIRST_VARIABLE + len(point)] = [acb(1), acb(0, 1), *point]
        constants = np.array(list(map(acb, self._constants)), object)
        self._run(values, [constants[x.coefficients] for x in self._groups])
        if not all(x.is_finite() for x in values[self.divisors]):
            raise ZeroDivisionError
        return list(values[self.results])

    def _run(self, values: NDArray[Any], weights: list[NDArray[Any]]) -> NDArray[Any]:
        for group, weight in zip(self._groups, weights, strict=True):
            terms = np.multiply.reduce(values.take(group.factors, axis=0))
            terms *= weight
            total = terms[0] if len(terms) == 1 else np.add.reduce(terms)
            values[group.rows] = 1 / total if group.inverted else total
        return values

    def _float_weights(
        self, dtype: np.dtype[Any], noisy_runs: int, noise: float
    ) -> list[NDArray[np.inexact]]:
        real, generator = np.finfo(dtype), np.random.default_rng(0)
        constants = np.array([_nearest(x, real.dtype) for x in self._constants])
        weights = []
        for group in self._groups:
            errors = generator.standard_normal((*group.coefficients.shape, 1 + noisy_runs, 1))
            errors[:, :, 0] = 0
            factor = 1 + errors.astype(real.dtype) * real.eps * noise
            weights.append(constants[group.coefficients][:, :, None, None] * factor)
        return weights


def _shape(sums: Sums) -> tuple[int, int]:
    """Give the most terms, and the most factors."""
    return max(len(x) for _, x in sums), max(len(rows) for _, x in sums for _, rows in x)


def _by_shape(sums: Sums) -> list[Sums]:
    """Group the sums by powers of two, so that padding at most doubles each size."""
    if prod(_shape(sums)) * len(sums) <= _SMALL_LAYER:
        return [sums]
    groups = defaultdict(list)
    for x in sums:
        groups[tuple((size - 1).bit_length() for size in _shape([x]))].append(x)
    return list(groups.values())


def _nearest(value: fmpq, dtype: np.dtype[np.floating]) -> np.floating:
    """Round a rational, or give NaN if it is out of range, so that no point passes the check."""
    shift = value.p.bit_length() - value.q.bit_length() - _MANTISSA_BITS
    mantissa = int((value / fmpq(2) ** shift).floor())
    high = float(mantissa)
    found = np.ldexp(dtype.type(high) + dtype.type(float(mantissa - int(high))), shift)
    return found if abs(found) >= np.finfo(dtype).tiny or not value else dtype.type("nan")


class _Builder:
    def __init__(self, variables: Sequence[Variable]) -> None:
        names = [IMAGINARY_UNIT, *variables]
        self.rows: dict[tuple[Variable | Expression, int], int] = {
            (name, 1): row for row, name in enumerate(names, _UNIT)
        }
        self.depths = [0] * (1 + len(names))
        self.layers: dict[tuple[int, bool], Sums] = defaultdict(list)

    def row(self, base: Variable | Expression, power: int = 1) -> int:
        if (base, power) not in self.rows:
            terms: Terms
            if power == 1:
                assert not isinstance(base, str)
                terms = [(c, [self.row(*x) for x in powers] or [_ONE]) for c, powers in base.terms]
            elif power == -1:
                terms = [(fmpq(1), [self.row(base)])]
            else:
                half = int(power / 2)
                terms = [(fmpq(1), [self.row(base, half), self.row(base, power - half)])]
            self.rows[base, power] = self._add(terms or [(fmpq(0), [_ONE])], power == -1)
        return self.rows[base, power]

    def _add(self, terms: Terms, inverted: bool) -> int:
        depth = 1 + max(self.depths[row] for _, rows in terms for row in rows)
        self.layers[depth, inverted].append((len(self.depths), terms))
        self.depths.append(depth)
        return len(self.depths) - 1
