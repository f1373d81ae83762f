"""Division modulo a polynomial over the rationals, from its images modulo primes.

The quotients that we need are far shorter than the inverse of their divisor, which Euclid's
algorithm would find first. So one number made of them is lifted to find their denominator and
size, and then their coefficients are lifted with only the primes which that size takes.
"""

from collections.abc import Sequence
from math import prod
from random import Random

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from .lifting import large_primes

_BITS_OF_A_PRIME = 61
_SPARE_BITS = 64
_WEIGHT_BITS = 32


def likely_quotients(
    numerators: Sequence[fmpq_poly], divisor: fmpq_poly, modulus: fmpq_poly
) -> list[fmpq_poly]:
    """Return each numerator over the divisor, modulo a polynomial that is coprime to it.

    All have a lower degree than that polynomial. The caller must check the outcome, which is wrong
    if the denominator has lost a large factor by chance.
    """
    division = _Division(divisor.numer(), modulus.numer())
    above = [x.numer() for x in numerators]
    denominator, bits = division.denominator_and_bits(above)
    return [
        fmpq_poly(division.quotient(x, denominator, bits), denominator)
        * fmpq(divisor.denom(), given.denom())
        for x, given in zip(above, numerators, strict=True)
    ]


class _Division:
    """Division by one polynomial modulo another, both with integer coefficients."""

    def __init__(self, divisor: fmpz_poly, modulus: fmpz_poly) -> None:
        self._divisor, self._modulus = divisor, modulus
        self._primes = large_primes()
        self._inverses: list[tuple[nmod_poly, nmod_poly]] = []

    def denominator_and_bits(self, numerators: list[fmpz_poly]) -> tuple[fmpz, int]:
        """Return a likely common denominator of the quotients, and their length times it.

        Both come from a random sum of their coefficients. By Cramer's rule, that times the
        resultant is an integer, within Hadamard's bound on the determinant of Sylvester's matrix.
        """
        generator, size = Random(0), self._modulus.degree()
        mixed = sum((generator.getrandbits(_WEIGHT_BITS) * x for x in numerators), fmpz_poly())
        weights = fmpz_poly([generator.getrandbits(_WEIGHT_BITS) for _ in range(size)])
        rows = self._divisor.height_bits() + self._modulus.height_bits() + size.bit_length() + 1
        images = []
        for inverse, modulus in self._first(size * rows + mixed.height_bits() + _WEIGHT_BITS):
            prime = modulus.modulus()
            quotient = nmod_poly(mixed, prime) * inverse % modulus
            weighted = (quotient * nmod_poly(weights, prime))[size - 1]
            resultant = modulus.resultant(nmod_poly(self._divisor, prime))
            images.append(nmod_poly([1, weighted], prime) * resultant)
        lifted = _lifted(images)
        total = fmpq(lifted[1], lifted[0])
        # The sum has lost a factor k of the denominator once in about k times, so allow for those.
        small_factors = fmpz.fac_ui(fmpz(64)) * fmpz.primorial_ui(fmpz(2**16)) ** 2
        spare = (lifted[0] // total.q).gcd(small_factors)
        return total.q * spare, total.height_bits() + spare.bit_length()

    def quotient(self, numerator: fmpz_poly, scale: fmpz, bits: int) -> fmpz_poly:
        """Return the quotient times `scale`, if that has integers of at most so many bits."""
        images = []
        for inverse, modulus in self._first(bits):
            prime = modulus.modulus()
            images.append(nmod_poly(numerator, prime) * inverse % modulus * (scale % prime))
        return _lifted(images)

    def _first(self, bits: int) -> list[tuple[nmod_poly, nmod_poly]]:
        """Return the divisor's inverse and the modulus, for enough primes to lift so many bits."""
        count = (bits + _SPARE_BITS) // _BITS_OF_A_PRIME + 1
        leading = self._divisor.leading_coefficient() * self._modulus.leading_coefficient()
        while len(self._inverses) < count:
            prime = next(self._primes)
            modulus = nmod_poly(self._modulus, prime)
            common, inverse, _ = nmod_poly(self._divisor, prime).xgcd(modulus)
            if leading % prime and common.is_one():
                self._inverses.append((inverse, modulus))
        return self._inverses[:count]


def _lifted(images: list[nmod_poly]) -> fmpz_poly:
    """Return the polynomial with the shortest integers that has these images."""
    modulus = _product_of_primes(images)
    half = modulus // 2
    return fmpz_poly([(x + half) % modulus - half for x in _combined(images, fmpz(1)).coeffs()])


def _combined(images: list[nmod_poly], divisor: fmpz) -> fmpz_poly:
    """Return a polynomial with these images over `divisor`. Halving keeps long products few."""
    if len(images) == 1:
        return fmpz_poly(list(map(int, (images[0] / divisor).coeffs())))
    left, right = images[: len(images) // 2], images[len(images) // 2 :]
    m, n = _product_of_primes(left), _product_of_primes(right)
    return _combined(left, divisor * n % m) * n + _combined(right, divisor * m % n) * m


def _product_of_primes(images: list[nmod_poly]) -> fmpz:
    return prod((fmpz(x.modulus()) for x in images), start=fmpz(1))
