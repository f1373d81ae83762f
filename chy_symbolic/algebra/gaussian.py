"""The Gaussian rationals Q(i)."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random

from flint import acb, arb, fmpq, fmpz, nmod

from .fields import Field, PrimeField

# It is 1 modulo 4, so that i is a residue.
SPLIT_FIELD = PrimeField(2**62 - 87)
SPLIT_UNIT = SPLIT_FIELD(int(fmpz(-1).sqrtmod(SPLIT_FIELD.prime)))


@dataclass(frozen=True, slots=True)
class Gaussian:
    real: fmpq
    imag: fmpq

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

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

    def __reduce__(self) -> str:
        return "GAUSSIAN_RATIONALS"  # It is recognised by identity.

    def random(self, generator: Random) -> Gaussian:
        return Gaussian(fmpq(generator.randint(1, 9)), fmpq(generator.randint(-9, 9)))


GAUSSIAN_RATIONALS = GaussianRationals()
UNIT = Gaussian(fmpq(0), fmpq(1))


def as_gaussian(value: fmpq | Gaussian) -> Gaussian:
    return value if isinstance(value, Gaussian) else GAUSSIAN_RATIONALS(value)


def magnitude(value: fmpq | Gaussian) -> fmpq:
    """The larger part, which is rational and within sqrt(2) of the modulus."""
    return max(abs(value.real), abs(value.imag)) if isinstance(value, Gaussian) else abs(value)


def ball(value: fmpq | Gaussian) -> acb:
    return acb(arb(value.real), arb(value.imag)) if isinstance(value, Gaussian) else acb(value)


def modulo_prime(value: fmpq | Gaussian) -> nmod:
    """The image in `SPLIT_FIELD`."""
    if isinstance(value, Gaussian):
        return SPLIT_FIELD(value.real) + SPLIT_UNIT * SPLIT_FIELD(value.imag)
    return SPLIT_FIELD(value)
