"""The Gaussian rationals Q(i), and the numbers a + b i modulo a prime."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from operator import mul
from random import Random

from flint import acb, arb, fmpq, fmpz, nmod

from ..budget import by_squaring, require_power_of_number
from ..errors import PoleError
from .fields import Element, Field, PrimeField

# Exact work over Q(i) runs in Python, so its random points have the shortest numbers.
_LARGEST_RANDOM_PART = 9


class SplitField(PrimeField):
    """The integers modulo a prime that is 1 modulo 4. There -1 has a root, which stands for i."""

    def __init__(self, prime: int) -> None:
        super().__init__(prime)
        self.unit = self(int(fmpz(-1).sqrtmod(prime)))

    def image(self, value: fmpq | Gaussian) -> nmod:
        """Return the value modulo the prime, or raise `ChyError` if that divides a denominator."""
        if isinstance(value, Gaussian):
            return self(value.real) + self.unit * self(value.imag)
        return self(value)


SPLIT_FIELD = SplitField(2**62 - 87)


def split_fields() -> Iterator[SplitField]:
    """Yield `SPLIT_FIELD` and then the next ones down, for numbers that a prime may divide."""
    return (SplitField(p) for p in range(SPLIT_FIELD.prime, 0, -4) if fmpz(p).is_prime())


@dataclass(frozen=True, slots=True)
class Gaussian:
    """The exact complex number real + i imag."""

    real: Element
    """An fmpq, or an nmod in `ModularGaussians`."""
    imag: Element

    def __str__(self) -> str:
        sign = "" if str(self.imag).startswith("-") else "+"
        return f"{self.real}{sign}{self.imag}j" if self.imag else str(self.real)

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
        one = Gaussian(self.real**0, self.real * 0)
        if not power:
            return one
        base = self if power > 0 else one / self
        if abs(power) > 1 and isinstance(self.real, fmpq):
            # The parts of 1 + i do not grow under their own powers, but its modulus does.
            for number in (base.real, base.imag, base.real**2 + base.imag**2):
                require_power_of_number(number, power)
        return by_squaring(base, abs(power), mul)


class GaussianRationals(Field):
    """The field Q(i). The one instance is `GAUSSIAN_RATIONALS`."""

    def __call__(self, value: int | fmpq) -> Gaussian:
        return Gaussian(fmpq(value), fmpq(0))

    def __reduce__(self) -> str:
        return "GAUSSIAN_RATIONALS"  # It is recognised by identity.

    def random(self, generator: Random) -> Gaussian:
        """Draw a small Gaussian integer with a positive real part."""
        most = _LARGEST_RANDOM_PART
        return Gaussian(fmpq(generator.randint(1, most)), fmpq(generator.randint(-most, most)))


GAUSSIAN_RATIONALS = GaussianRationals()
UNIT = Gaussian(fmpq(0), fmpq(1))


class ModularGaussians(Field):
    """The numbers a + b i, with a and b modulo a prime and i formal.

    If the prime is 1 modulo 4 this is only a ring. A value then holds for both roots of -1, and
    `is_zero` refuses one that vanishes for just one of them.
    """

    prime: int

    def __init__(self, prime: int) -> None:
        self._parts = PrimeField(prime)
        self.prime = self._parts.prime
        self.unit = Gaussian(self._parts.zero, self._parts.one)
        super().__init__()

    def __call__(self, value: int | fmpq) -> Gaussian:
        return Gaussian(self._parts(value), self._parts.zero)

    def image(self, value: fmpq | nmod | Gaussian) -> Gaussian:
        """Return a rational or Gaussian number, or a value modulo the prime, as an element."""
        parts = (value.real, value.imag) if isinstance(value, Gaussian) else (value, 0)
        return Gaussian(*(x if isinstance(x, nmod) else self._parts(x) for x in parts))

    def is_zero(self, value: Gaussian) -> bool:
        """Return whether the value is zero, or refuse it if that depends on the root of -1."""
        if value and not value.real**2 + value.imag**2:
            raise PoleError(
                f"modulo {self.prime}, a divisor vanishes for one root of -1 and not for the "
                "other; give spinors in place of the momenta"
            )
        return not value

    def random(self, generator: Random) -> Gaussian:
        """Draw an element with no imaginary part, which is not zero for either root."""
        return self.image(self._parts.random(generator))


def as_gaussian(value: fmpq | Gaussian) -> Gaussian:
    """Return a rational or Gaussian number as a Gaussian one."""
    return value if isinstance(value, Gaussian) else GAUSSIAN_RATIONALS(value)


def magnitude(value: fmpq | Gaussian) -> fmpq:
    """Return the size of the larger part, which is rational and within sqrt(2) of the modulus."""
    if not isinstance(value, Gaussian):
        return abs(value)
    return max(abs(value.real), abs(value.imag)) if value.imag else abs(value.real)


def ball(value: fmpq | Gaussian) -> acb:
    """Return a ball that holds the number, at the enclosing working precision."""
    return acb(arb(value.real), arb(value.imag)) if isinstance(value, Gaussian) else acb(value)


def modulo_prime(value: fmpq | Gaussian) -> nmod:
    """Return the value modulo the prime of `SPLIT_FIELD`."""
    return SPLIT_FIELD.image(value)
