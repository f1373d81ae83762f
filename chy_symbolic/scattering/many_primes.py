"""The parametrisation over the rationals, from its images modulo primes.

Its denominator is known in advance, so only integers are lifted, with half the primes that
fractions would take.
"""

from collections.abc import Iterator
from itertools import combinations
from math import factorial, lcm, prod

from flint import fmpq_poly, fmpz, nmod_poly

from ..algebra.fields import RATIONALS, PrimeField
from ..algebra.lifting import IntegerLift, large_primes
from ..errors import PoleError
from ..kinematics.invariants import Invariants, Subset, channels, mask_of
from ..progress import Progress
from .parametrisation import Form, Parametrisation, over_field, plain_form
from .recurrence import Recurrence
from .substitution import halves


def regular_primes(s: Invariants) -> Iterator[int]:
    """Yield the large primes modulo which every s_I has a value that is not 0."""
    values = [s.of(mask_of(x)) for x in channels(s.points)]
    product = prod(x.p * x.q for x in values)
    return (prime for prime in large_primes() if product % prime)


class Images:
    """The parametrisations of one rational point modulo primes, and their lift to the rationals."""

    def __init__(self, s: Invariants) -> None:
        scale = lcm(*(int(x.q) for x in s.independent))  # The solutions do not depend on it.
        self._s = s.over(RATIONALS, lambda x: x * scale)
        self._recurrence = Recurrence(self._s)

    def modulo(self, prime: int, form: Form | None = None) -> Parametrisation:
        """Return the parametrisation modulo the prime, by the given form or else one that works."""
        is_plain = form in (None, plain_form(self._s.points))
        if is_plain and (found := self._recurrence.parametrisation(prime)):
            return found
        return over_field(self._s.over(PrimeField(prime)), form)

    def lifted(self, first: Parametrisation, progress: Progress) -> Iterator[Parametrisation]:
        """Yield candidates for the caller to prove. `first` is an image, which fixes the form."""
        s, form, size = self._s, first.form, first.eliminant.degree()
        pairs: list[Subset] = [x for x in halves(s.points, form) if len(x) == 2]
        monomials = [*((k,) for k in range(3, s.points - 1)), *pairs, ()]
        lift, denominators = IntegerLift(), [self._denominator(form, x) for x in monomials]
        # No coefficient is longer than a product of this many invariants, with room to spare.
        longest = sum(x.height_bits() for x in s.independent) + 64 * s.points
        for used, prime in zip(range(1, size * longest), regular_primes(s), strict=False):
            progress("eliminating: primes", used, 0)
            try:
                is_first = prime == first.eliminant.modulus()
                image = first if is_first else self.modulo(prime, form)
            except PoleError:
                continue
            # One polynomial holds them all, in the order of `monomials`, with P for the empty one.
            packed = nmod_poly([], prime)
            images = [*image.numerators[:-1], *_products(image, pairs), image.eliminant]
            for k, (x, denominator) in enumerate(zip(images, denominators, strict=True)):
                packed += (x * (denominator % prime)).left_shift(k * size)
            lift.add(packed)
            if lift.modulus > abs(denominators[-1]) and (values := lift.guess()):
                starts = range(0, len(values) - size - 1, size)
                parts = [*(values[k : k + size] for k in starts), values[-size - 1 :]]
                *lifted, eliminant = map(fmpq_poly, parts, denominators)
                numerators, products = lifted[: s.points - 4], lifted[s.points - 4 :]
                # The form ends in 1, so the last numerator follows from t P'.
                last = eliminant.derivative().left_shift(1) - size * eliminant
                last -= sum((k * x for k, x in zip(form, numerators, strict=False)), fmpq_poly())
                by_pair = dict(zip(pairs, products, strict=True))
                yield Parametrisation(form, eliminant, [*numerators, last], by_pair)

    def _denominator(self, form: Form, monomial: Subset) -> fmpz:
        """Return the denominator of the coefficients in the numerator of a product of z, or of
        those in P if the product is empty.

        As s_{1S} vanishes, the z of S go to infinity like its inverse, in (|S|-1)! (n-3-|S|)!
        solutions. P has a pole of that order if t holds one of them. In each term of a numerator,
        the product takes the place of one of P's roots.
        """
        n, total = self._s.points, fmpz(1)
        for count in range(1, n - 2):
            solutions = factorial(count - 1) * factorial(n - 3 - count)
            for letters in combinations(range(3, n), count):
                order = len(set(monomial).intersection(letters))
                if any(form[k - 3] for k in letters):
                    order = solutions + max(order - 1, 0)
                total *= self._s.of(mask_of((1, *letters))).p ** order
        return total


def _products(image: Parametrisation, pairs: list[Subset]) -> list[nmod_poly]:
    """Return the numerator of z_j z_k over P', for each pair."""
    eliminant, above = image.eliminant, dict(enumerate(image.numerators, 3))
    _, inverse, _ = eliminant.derivative().xgcd(eliminant)
    return [above[j] * above[k] % eliminant * inverse % eliminant for j, k in pairs]
