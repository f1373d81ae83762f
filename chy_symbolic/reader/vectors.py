"""Sums of four-vectors, as they stand in a sandwich or a scalar product."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..expressions.expression import ZERO, Expression, number

MOMENTUM, FLAT, REFERENCE = "p", "flat", "r"
POLARISATIONS = ("e", "eP", "eM")


@dataclass(frozen=True)
class Vector:
    """A vector has a weight for each of its parts. A part is a kind of vector, and a leg."""

    weights: dict[tuple[str, int], Expression]

    @classmethod
    def of(cls, kind: str, legs: Iterable[int]) -> Vector:
        """Return the sum of that kind of vector over the legs."""
        return cls({(kind, k): number(1) for k in legs})

    def __add__(self, other: Vector) -> Vector:
        parts = self.weights | other.weights
        sums = {x: self.weights.get(x, ZERO) + other.weights.get(x, ZERO) for x in parts}
        return Vector({x: weight for x, weight in sums.items() if weight.terms})

    def times(self, factor: Expression) -> Vector:
        """Return it multiplied by a scalar."""
        return Vector({x: factor * weight for x, weight in self.weights.items()})

    @property
    def legs(self) -> tuple[int, ...]:
        """Return the legs whose momenta add up to it, or none if it is no such plain sum."""
        legs = tuple(sorted(k for _, k in self.weights))
        return legs if self == Vector.of(MOMENTUM, legs) else ()
