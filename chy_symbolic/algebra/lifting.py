"""From residues modulo many primes to rationals."""

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpz

from .fields import LARGE_PRIME


def large_primes() -> Iterator[int]:
    return (p for p in range(LARGE_PRIME, 2**60, -2) if fmpz(p).is_prime())


class RationalLift:
    """Chinese remaindering of a list of numbers, one prime at a time."""

    def __init__(self) -> None:
        self.modulus = fmpz(1)
        self._residues: list[fmpz] = []

    def add(self, residues: Sequence[int], prime: int) -> None:
        known = self._residues or [fmpz(0)] * len(residues)
        step = pow(int(self.modulus % prime), -1, prime)
        self._residues = [
            x + self.modulus * ((r - x % prime) * step % prime)
            for x, r in zip(known, residues, strict=True)
        ]
        self.modulus *= prime

    def guess(self) -> list[fmpq] | None:
        """Rationals with these residues and a wide margin to spare. The caller must verify them."""
        bound = (self.modulus >> 40).isqrt()
        # Coefficients share most of their denominator, which then has to be found only once.
        shared, values = fmpz(1), []
        for residue in self._residues:
            remainder, numerator = self.modulus, residue * shared % self.modulus
            previous, denominator = fmpz(0), fmpz(1)
            while numerator > bound:
                quotient, rest = divmod(remainder, numerator)
                remainder, numerator = numerator, rest
                previous, denominator = denominator, previous - quotient * denominator
            values.append(fmpq(numerator, denominator * shared))
            shared *= abs(denominator)
            if shared > bound:
                return None
        return values
