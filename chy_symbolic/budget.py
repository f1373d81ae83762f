"""The budget for exact polynomial arithmetic.

A short formula can hide any amount of work, and FLINT cannot be stopped once it has begun. So each
product, power, composition and factorisation is estimated first, from the number of terms, the
degrees and the length of the coefficients. No clock is read, so a refusal is the same on every
machine. The bounds stand for about ten seconds, and well under 1 GB.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from math import comb, prod
from typing import TypeVar

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_mat

from . import limits
from .errors import SizeLimitError

_Value = TypeVar("_Value")

MOST_DEGREE = 1_000_000
"""In one variable. A polynomial on a line is dense, and its gcd takes seconds from here."""
MOST_BITS = 50_000_000
"""Of one number. Its gcd or its decimal digits take seconds from here."""
MOST_WORDS_IN_A_POLYNOMIAL = 12_500_000
"""Machine words of coefficients, which are 100 MB."""
MOST_WORK = 1_000_000_000
"""Products of two terms with short coefficients, in all the steps of one operation."""
LOW_POWER = 8
"""Up to this exponent a power is not estimated as a whole, since each of its products is."""

_WORD_BITS = 64
# So many bits in the coefficients cost as much again as a product of terms with short ones.
_BITS_IN_A_PRODUCT = 512
# A product of so few pairs of terms takes no longer than its estimate would.
_FEW_PAIRS = 200
# Before like terms meet, each word of a product may take some 30 bytes.
_MOST_WORDS_AT_ONCE = 10_000_000
# A polynomial may pass the limit of terms by this factor on the way, since sums cancel.
_SLACK = 2
# The dimension that a polynomial's exponents span shows in this many of its terms.
_TERMS_FOR_DIMENSION = 50

# Measured with FLINT 3: each of these bounds is met by a factorisation of three to eight seconds.
_ALWAYS_LIFTED_DEGREE = 32
_MOST_UNIVARIATE_COST = 2 * 10**13
_MOST_LIFTING_COST = 12 * 10**9
_MOST_MONIC_LIFTING_COST = 2 * 10**12
# In several variables, a factorisation is about terms * words * degree^2 products, over this.
_FACTORING_DISCOUNT = 64
# FLINT factors modulo a power of a prime, which has about so many bits even for short coefficients.
_LEAST_BITS_OF_A_MODULUS = 200


def require_degree(degree: int) -> None:
    """Refuse a polynomial of that degree in one variable, if it is too high."""
    if degree > MOST_DEGREE:
        raise SizeLimitError(
            f"this needs a polynomial of a degree above {MOST_DEGREE:,}; put a symbol in place of "
            "the high power, or evaluate modulo a prime"
        )


def require_power_of_number(number: fmpq, exponent: int) -> None:
    """Refuse that power of a rational number, if it would be too long."""
    if (number.height_bits() - 1) * abs(exponent) > MOST_BITS:
        raise SizeLimitError(
            f"this needs a number of more than {MOST_BITS:,} bits; put a symbol in place of the "
            "high power, or evaluate modulo a prime"
        )


class Budget:
    """What one operation may still spend. Past that, a `SizeLimitError` gives the `refusal`."""

    def __init__(
        self,
        refusal: str,
        most_work: int = MOST_WORK,
        most_terms: int = limits.MOST_TERMS,
        most_terms_in_all: int = limits.MOST_TERMS_IN_ALL,
    ) -> None:
        self._refusal, self._most_terms = refusal, most_terms
        self._work_left, self._terms_left = most_work, most_terms_in_all

    def require(self, is_affordable: bool) -> None:
        """Refuse the operation unless the condition holds."""
        if not is_affordable:
            raise SizeLimitError(self._refusal)

    def spend(self, work: int) -> None:
        """Count so many products of terms."""
        self._work_left -= work
        self.require(self._work_left >= 0)

    def keep(self, terms: int) -> None:
        """Count a polynomial of so many terms that is to be kept or written out."""
        self._terms_left -= terms
        self.require(terms <= self._most_terms and self._terms_left >= 0)

    def require_room(self, terms: int, bits: int = 0) -> None:
        """Refuse a step that gives so many terms, with coefficients of so many bits."""
        self.require(terms <= _SLACK * self._most_terms)
        self.require(terms * words_in(bits) <= MOST_WORDS_IN_A_POLYNOMIAL)

    def product(self, left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
        """Return the product of two polynomials."""
        pairs = len(left) * len(right)
        if pairs <= _FEW_PAIRS:
            self.spend(_FEW_PAIRS)
            return left * right
        left_bits, right_bits = coefficient_bits(left), coefficient_bits(right)
        bits = left_bits + right_bits
        self.spend(pairs * (1 + bits // _BITS_IN_A_PRODUCT))
        if pairs * words_in(bits) <= _MOST_WORDS_AT_ONCE:
            total = left * right
            self.require_room(len(total), bits)
            return total
        # Only the product shows how many like terms meet, so it is taken in slices that fit.
        short, long = sorted((left, right), key=len)
        ring, terms = short.context(), list(short.terms())
        step = max(_MOST_WORDS_AT_ONCE // (len(long) * words_in(bits)), 1)
        total = ring.constant(0)
        for start in range(0, len(terms), step):
            total += long * ring.from_dict(dict(terms[start : start + step]))
            self.require_room(len(total), bits)
        return total

    def require_power(self, base: fmpq_mpoly, exponent: int) -> None:
        """Refuse a power that is sure to be too long, before any of it is multiplied out."""
        if exponent < 2 or base.is_zero():
            return
        require_degree(exponent * int(max(base.degrees())))
        places = range(0, len(base), len(base) // _TERMS_FOR_DIMENSION + 1)
        sample = [base.monomial(k) for k in places]
        # The exponents hold a simplex, and its multiple has this many points.
        terms = comb(exponent + _dimension(sample), exponent)
        bits = exponent * _bits_of_each_power(base)
        self.require(bits <= MOST_BITS and terms <= self._most_terms)
        self.require_room(terms, bits)

    def require_steps_of_power(self, exponents: Sequence[Sequence[int]], exponent: int) -> None:
        """Refuse a power of a sum, whose monomials have those exponents, if taking one factor after
        another is sure to need more products of terms than are left."""
        dimension = _dimension(exponents[:_TERMS_FOR_DIMENSION])
        terms_so_far = comb(exponent + dimension, dimension + 1) - 1
        self.require(len(exponents) * terms_so_far <= self._work_left)

    def power(self, base: fmpq_mpoly, exponent: int) -> fmpq_mpoly:
        """Return a power of a polynomial, for an exponent that is not negative."""
        self.require_power(base, exponent)
        if len(base) < 2 or exponent < 2:
            return base**exponent
        total = base.context().constant(1)
        for _ in range(exponent):
            total = self.product(total, base)
        return total

    def composition(self, polynomial: fmpq_mpoly, images: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
        """Return the polynomial with an image in place of each of its variables."""
        degrees, gens = polynomial.degrees(), polynomial.context().gens()
        moved = [k for k, degree in enumerate(degrees) if degree > 0 and images[k] != gens[k]]
        if not moved:
            return polynomial
        # How many terms there are before like ones meet, and how long their coefficients grow.
        sums = [(k, len(images[k]) - 1) for k in moved if len(images[k]) > 1]
        terms = sum(prod(comb(x[k] + more, more) for k, more in sums) for x in polynomial.monoms())
        bits = sum(int(degrees[k]) * _bits_of_each_power(images[k]) for k in moved)
        if terms * words_in(bits) > _MOST_WORDS_AT_ONCE:
            return self._by_horner(polynomial, images, moved[0])
        self.spend(terms)
        return polynomial.compose(*images)

    def _by_horner(
        self, polynomial: fmpq_mpoly, images: Sequence[fmpq_mpoly], place: int
    ) -> fmpq_mpoly:
        """Compose the coefficient of each power of one variable apart, and check each product."""
        ring = polynomial.context()
        parts: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        for powers, coefficient in polynomial.terms():
            parts[int(powers[place])][(*powers[:place], 0, *powers[place + 1 :])] = coefficient
        exponents, total = sorted(parts, reverse=True), ring.constant(0)
        self.require_power(images[place], exponents[0])
        for exponent, following in zip(exponents, [*exponents[1:], 0], strict=True):
            total += self.composition(ring.from_dict(parts[exponent]), images)
            total = self.product(total, self.power(images[place], exponent - following))
        return total

    def division(self, polynomial: fmpq_mpoly, linear: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """Return the quotient and remainder for a linear divisor whose first coefficient is 1."""
        place = linear.monomial(0).index(1)
        degree = int(polynomial.degrees()[place])
        if degree <= LOW_POWER or len(linear) < 2:
            quotient, remainder = divmod(polynomial, linear)
            self.spend(len(quotient) * len(linear))
            return quotient, remainder
        ring = linear.context()
        variable, quotient = ring.gen(place), ring.constant(0)
        self.require_power(linear, degree - 1)
        # Long division, with one power of the variable in each checked step.
        for power in range(degree, 0, -1):
            step = polynomial // variable**power * variable ** (power - 1)
            quotient, polynomial = quotient + step, polynomial - self.product(step, linear)
            self.spend(len(quotient) + len(polynomial))
            self.require_room(len(quotient), coefficient_bits(step))
        return quotient, polynomial


def by_squaring(base: _Value, exponent: int, times: Callable[[_Value, _Value], _Value]) -> _Value:
    """Return a positive power in few products, each of which `times` may refuse."""
    total = base
    for digit in f"{exponent:b}"[1:]:
        total = times(total, total)
        if digit == "1":
            total = times(total, base)
    return total


def words_in(bits: int) -> int:
    """Return how many machine words hold a number of so many bits."""
    return bits // _WORD_BITS + 1


def coefficient_bits(polynomial: fmpq_mpoly) -> int:
    """Return the length of a polynomial's coefficients, judged by the first, middle and last."""
    if not (count := len(polynomial)):
        return 0
    return max(polynomial.coefficient(k).height_bits() for k in (0, count // 2, count - 1))


def _bits_of_each_power(base: fmpq_mpoly) -> int:
    """Return by how many bits the coefficients of a power may grow with each factor."""
    return coefficient_bits(base) - 1 + (len(base) - 1).bit_length()


def _dimension(exponents: Iterable[Sequence[int | fmpz]]) -> int:
    """Return the dimension of the polytope that the exponents of some monomials span."""
    return int(fmpz_mat([[1, *powers] for powers in exponents]).rank()) - 1


def work_of_factoring(polynomial: fmpq_mpoly) -> int:
    """Return what a factorisation counts for, so that hundreds of quick ones are refused too."""
    if sum(map(bool, polynomial.degrees())) < 2 or len(polynomial) < 2:
        return 0
    words = len(polynomial) * words_in(coefficient_bits(polynomial))
    return words * int(polynomial.total_degree()) ** 2 // _FACTORING_DISCOUNT


def is_quick_to_factor(polynomial: fmpq_mpoly) -> bool:
    """Return whether FLINT will factor the polynomial within seconds.

    FLINT puts in numbers for all variables but one, and factors what is left. Only if that splits
    does it lift the factors back, which is the costly part.
    """
    if len(polynomial) < 2:
        return True
    bits, highest = coefficient_bits(polynomial), int(max(polynomial.degrees()))
    if highest <= _ALWAYS_LIFTED_DEGREE and _is_quick_in_one_variable(highest, bits):
        return True
    polynomial /= polynomial.term_content()
    degrees = {k: int(degree) for k, degree in enumerate(polynomial.degrees()) if degree}
    main = min(degrees, key=degrees.__getitem__)
    lowest, highest = degrees[main], max(degrees.values())
    if highest > MOST_DEGREE or not _is_quick_in_one_variable(lowest, bits):
        return False
    # FLINT changes variables, so a polynomial in one monomial, such as x y, is as quick.
    if len(polynomial) <= lowest + 1 and _dimension(polynomial.monoms()) == 1:
        return True
    lifting = max(len(polynomial), highest) * max(bits, _WORD_BITS) * lowest * highest
    is_monic = lowest == polynomial.total_degree()
    most = _MOST_MONIC_LIFTING_COST if is_monic else _MOST_LIFTING_COST
    # What does not depend on the main variable is factored apart.
    content = polynomial.subs({main: 0}).gcd(polynomial.subs({main: 1})).gcd(polynomial)
    if not content.is_constant():
        return is_quick_to_factor(content) and is_quick_to_factor(polynomial / content)
    if lowest == 1 or lifting <= most:
        return True
    image = polynomial.subs({k: 2 + j for j, k in enumerate(degrees) if k != main})
    if not _is_quick_in_one_variable(lowest, coefficient_bits(image)):
        return False
    return [(x.total_degree(), k) for x, k in image.factor()[1]] == [(lowest, 1)]


def _is_quick_in_one_variable(degree: int, bits: int) -> bool:
    bits = max(bits, _LEAST_BITS_OF_A_MODULUS)
    return degree**2 * bits * (degree + bits // 10) <= _MOST_UNIVARIATE_COST
