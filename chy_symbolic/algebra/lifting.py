"""From residues modulo many primes to integers and fractions."""

from collections.abc import Iterator

from flint import fmpq, fmpz, fmpz_poly, nmod_poly

from .fields import LARGE_PRIME

# A residue that is this many bits short of the modulus is taken for the number itself.
_MARGIN = 24


def large_primes() -> Iterator[int]:
    return (p for p in range(LARGE_PRIME, 2**60, -2) if fmpz(p).is_prime())


class IntegerLift:
    """Chinese remaindering of a polynomial, one prime at a time. The caller verifies a guess."""

    def __init__(self) -> None:
        self.modulus = fmpz(1)
        self._known = fmpz_poly()

    def add(self, image: nmod_poly) -> None:
        prime = image.modulus()
        step = (image - nmod_poly(self._known, prime)) * pow(int(self.modulus), -1, prime)
        # Digits of either sign keep a negative coefficient short.
        half = prime // 2
        digits = [k - prime if k > half else k for k in map(int, step.coeffs())]
        self._known += self.modulus * fmpz_poly(digits)
        self.modulus *= prime

    def guess(self) -> list[fmpz] | None:
        is_short = self._known.height_bits() + _MARGIN < self.modulus.bit_length()
        return self._known.coeffs() if is_short else None

    def guess_fractions(self) -> list[fmpq] | None:
        bound, values = (self.modulus >> _MARGIN + 16).isqrt(), []
        for residue in self._known.coeffs():
            remainder, numerator = self.modulus, residue % self.modulus
            previous, denominator = fmpz(0), fmpz(1)
            while numerator > bound:
                quotient, rest = divmod(remainder, numerator)
                remainder, numerator = numerator, rest
                previous, denominator = denominator, previous - quotient * denominator
            if abs(denominator) > bound:
                return None
            values.append(fmpq(numerator, denominator))
        return values
