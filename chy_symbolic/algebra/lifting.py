"""From values modulo many primes to integers and fractions."""

from collections.abc import Iterator

from flint import fmpq, fmpz, fmpz_poly, nmod_poly

from .fields import LARGE_PRIME

# A value that is this many bits short of the modulus is taken for the number itself.
_INTEGER_MARGIN = 24
# A fraction goes into a message unproved, so its two parts together must be shorter still.
_FRACTION_MARGIN = 40


def large_primes() -> Iterator[int]:
    """Yield the primes of 61 bits, from the largest down."""
    return (p for p in range(LARGE_PRIME, 2**60, -2) if fmpz(p).is_prime())


class IntegerLift:
    """Chinese remaindering of a polynomial, one prime at a time. The caller verifies a guess."""

    def __init__(self) -> None:
        self.modulus = fmpz(1)
        self._known = fmpz_poly()

    def add(self, image: nmod_poly) -> None:
        """Take in the polynomial's image modulo one more prime."""
        prime = image.modulus()
        step = (image - nmod_poly(self._known, prime)) * pow(int(self.modulus), -1, prime)
        # Digits of either sign keep a negative coefficient short.
        half = prime // 2
        digits = [k - prime if k > half else k for k in map(int, step.coeffs())]
        self._known += self.modulus * fmpz_poly(digits)
        self.modulus *= prime

    def guess(self) -> list[fmpz] | None:
        """Return the integer coefficients, or None while the primes are too few to show them."""
        is_short = self._known.height_bits() + _INTEGER_MARGIN < self.modulus.bit_length()
        return self._known.coeffs() if is_short else None

    def guess_fractions(self) -> list[fmpq] | None:
        """Return the rational coefficients, or None while the primes are too few to show them."""
        values = []
        for value in self._known.coeffs():
            if (fraction := small_fraction(value, self.modulus, _FRACTION_MARGIN)) is None:
                return None
            values.append(fraction)
        return values


def small_fraction(value: int | fmpz, modulus: int | fmpz, margin: int = 1) -> fmpq | None:
    """Return the fraction that has the value modulo that number, if its two parts together are
    `margin` bits shorter than the modulus."""
    bound = (fmpz(modulus) >> margin).isqrt()
    remainder, numerator = fmpz(modulus), fmpz(value) % modulus
    previous, denominator = fmpz(0), fmpz(1)
    while numerator > bound:
        quotient, rest = divmod(remainder, numerator)
        remainder, numerator = numerator, rest
        previous, denominator = denominator, previous - quotient * denominator
    return fmpq(numerator, denominator) if abs(denominator) <= bound else None
