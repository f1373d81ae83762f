"""The Gaussian rationals Q(i)."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random

from flint import fmpq

from .fields import Field


@dataclass(frozen=True, slots=True)
class Gaussian:
    real: fmpq
    imag: fmpq

    def __neg__(self) -> Gaussian:
        return Gaussian(-self.real, -self.imag)

    def __add__(self, other: Gaussian) -> Gaussian:
        return Gaussian(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: Gaussian) -> Gaussian:
        return Gaussian(self.real - other.real, self.imag - other.imag)

    def __mul__(self, other: Gaussian) -> Gaussian:
        return Gaussian(
            self.real * other.real - self.imag * other.imag,
            self.real * other.imag + self.imag * other.real,
        )

    def __truediv__(self, other: Gaussian) -> Gaussian:
        norm = other.real**2 + other.imag**2
        return self * Gaussian(other.real / norm, -other.imag / norm)

    def __pow__(self, power: int) -> Gaussian:
        base = self if power > 0 else GAUSSIAN_RATIONALS.one / self
        return GAUSSIAN_RATIONALS.product([base] * abs(power))


class GaussianRationals(Field):
    def __call__(self, value: int | fmpq) -> Gaussian:
        return Gaussian(fmpq(value), fmpq(0))

    def random(self, generator: Random) -> Gaussian:
        return Gaussian(fmpq(generator.randint(1, 9)), fmpq(generator.randint(-9, 9)))


GAUSSIAN_RATIONALS = GaussianRationals()
