"""Expressions as they are printed: sums of products of names and brackets.

Nothing is expanded or reordered, so a formula keeps the shape that it was given, and the same
input gives the same text. SymPy and SymEngine do both, and SymPy is too slow to build the half
million products of an eight-point result.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import chain, starmap
from operator import itemgetter

from flint import fmpq, fmpz

from ..algebra.fields import Element, Field
from ..budget import require_power_of_number
from .variables import Variable

Powers = tuple[tuple["Variable | Expression", int], ...]
Term = tuple[fmpq, Powers]

# FLINT compares with its own numbers several times faster than with Python's.
_NOUGHT, _ONE = fmpq(0), fmpq(1)
_POWERS = itemgetter(1)


class Expression:
    """An expression is a sum of terms, each a rational times powers of names and brackets."""

    __slots__ = ("_distinct_names", "_hash", "terms")

    def __init__(self, terms: tuple[Term, ...]) -> None:
        self.terms = terms
        self._hash: int | None = None
        self._distinct_names: tuple[Variable, ...] | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expression) and self.terms == other.terms

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(tuple(map(_POWERS, self.terms)))
        return self._hash

    def __reduce__(self) -> tuple[type[Expression], tuple[object]]:
        return Expression, (self.terms,)  # Another process hashes strings differently.

    def __repr__(self) -> str:
        return f"Expression({self.terms})"

    def __neg__(self) -> Expression:
        return scaled(-_ONE, self)

    def __add__(self, other: Expression) -> Expression:
        return add((self, other))

    def __sub__(self, other: Expression) -> Expression:
        return add((self, -other))

    def __mul__(self, other: Expression) -> Expression:
        return Expression(_terms_of_product(self, other))

    def __truediv__(self, other: Expression) -> Expression:
        return multiply((self, other**-1))

    def __pow__(self, power: int) -> Expression:
        coefficient, powers = self.as_term()
        if abs(power) > 1:
            require_power_of_number(coefficient, power)
        return _product(coefficient**power, {base: power * exponent for base, exponent in powers})

    def as_term(self) -> Term:
        """Return it as one term, in which a sum is a bracket."""
        if len(self.terms) == 1:
            return self.terms[0]
        return (_ONE, ((self, 1),)) if self.terms else (_NOUGHT, ())

    def names(self) -> list[Variable]:
        """List each occurrence of a name."""
        found = []
        for _, powers in self.terms:
            for base, _ in powers:
                if isinstance(base, str):
                    found.append(base)
                else:
                    found += base.names()
        return found

    def distinct_names(self) -> tuple[Variable, ...]:
        """Return each name once. They are kept, since pruning and writing ask several times."""
        if self._distinct_names is None:
            found: dict[Variable, None] = {}
            for _, powers in self.terms:
                for base, _ in powers:
                    if isinstance(base, str):
                        found[base] = None
                    else:
                        found |= dict.fromkeys(base.distinct_names())
            self._distinct_names = tuple(found)
        return self._distinct_names

    def divisors(self) -> list[Variable | Expression]:
        """List each occurrence of a name or bracket with a negative power, at any depth."""
        powers = [power for _, powers in self.terms for power in powers]
        inner = [x for base, _ in powers if not isinstance(base, str) for x in base.divisors()]
        return inner + [base for base, exponent in powers if exponent < 0]

    def evaluate(self, value_of: Callable[[Variable], Element], field: Field) -> Element:
        """Return the value in any field. Raises `VanishingDivisor` on a pole."""
        terms = []
        for coefficient, powers in self.terms:
            factors = [] if coefficient is _ONE or coefficient == _ONE else [field(coefficient)]
            for base, exponent in powers:
                value = value_of(base) if isinstance(base, str) else base.evaluate(value_of, field)
                if exponent < 0 and field.is_zero(value):
                    raise VanishingDivisor(as_expression(base))
                factors.append(value if exponent == 1 else value**exponent)
            terms.append(field.product(factors))
        return field.sum(terms)

    def replace(self, replacements: Mapping[Variable, Expression]) -> Expression:
        """Return it with those names replaced, all at once."""
        return self.evaluate(lambda name: replacements.get(name) or symbol(name), EXPRESSIONS)

    def derivative(self, derivatives: Mapping[Variable, Expression]) -> Expression:
        """Apply the chain rule, given the derivative of each name that varies."""
        terms = []
        for coefficient, powers in self.terms:
            for base, exponent in powers:
                if isinstance(base, str):
                    inner = derivatives.get(base, ZERO)
                else:
                    inner = base.derivative(derivatives)
                if inner.terms:
                    lowered = dict(powers) | {base: exponent - 1}
                    terms.append(_product(coefficient * exponent, lowered) * inner)
        return add(terms)


class VanishingDivisor(ZeroDivisionError):
    """An evaluation has met a `divisor` that is zero."""

    def __init__(self, divisor: Expression) -> None:
        super().__init__()
        self.divisor = divisor


ZERO = Expression(())


def number(value: int | fmpz | fmpq) -> Expression:
    """Return a rational as an expression."""
    return _term(fmpq(value), ())


def symbol(name: Variable) -> Expression:
    """Return a name as an expression."""
    return Expression(((_ONE, ((name, 1),)),))


def as_expression(base: Variable | Expression) -> Expression:
    """Return the base of a power, which is a name or a bracket, as an expression."""
    return symbol(base) if isinstance(base, str) else base


def names_in(expressions: Iterable[Expression]) -> set[Variable]:
    """Return the set of names in the expressions."""
    return set(chain.from_iterable(map(Expression.distinct_names, expressions)))


def add(expressions: Iterable[Expression]) -> Expression:
    """Return the sum, with like terms collected where they first appear."""
    return _collected([term for expression in expressions for term in expression.terms])


def _collected(terms: list[Term]) -> Expression:
    # Most sums have no like terms.
    if len(terms) < 2 or len(set(map(_POWERS, terms))) == len(terms):
        return Expression(tuple(terms))
    totals: dict[Powers, fmpq] = {}
    for coefficient, powers in terms:
        totals[powers] = totals[powers] + coefficient if powers in totals else coefficient
    # A bracket whose coefficient has become 1 opens, and may have like terms with the others.
    return add(_term(coefficient, powers) for powers, coefficient in totals.items())


def scaled(weight: fmpq, total: Expression) -> Expression:
    """Multiply a sum by a number term by term, with no bracket."""
    terms = [(weight * coefficient, powers) for coefficient, powers in total.terms]
    if weight and not any(starmap(_is_bare_bracket, terms)):
        return Expression(tuple(terms))
    return add(starmap(_term, terms))


def opened(term: Expression) -> Expression:
    """Multiply out a number times one bracket. Any other term stays as it is."""
    coefficient, powers = term.as_term()
    if len(powers) == 1 and powers[0][1] == 1 and not isinstance(powers[0][0], str):
        return scaled(coefficient, powers[0][0])
    return term


def with_sign(total: Expression) -> Expression:
    """Return the sum as a sign times a bracket whose terms are mostly positive, those first."""
    if len(total.terms) < 2:
        return total
    plus = tuple(term for term in total.terms if term[0] > _NOUGHT)
    minus = tuple(term for term in total.terms if term[0] < _NOUGHT)
    if len(plus) >= len(minus):
        return Expression(plus + minus)
    return number(-1) * -Expression(minus + plus)


def multiply(expressions: Iterable[Expression]) -> Expression:
    """Return the product, with the powers of equal names and brackets collected."""
    total = _ONE
    exponents: dict[Variable | Expression, int] = {}
    for expression in expressions:
        coefficient, powers = expression.as_term()
        if coefficient is not _ONE:
            total *= coefficient
        for base, exponent in powers:
            exponents[base] = exponents.get(base, 0) + exponent
    return _product(total, exponents)


def with_bases(term: Term, change: Callable[[Variable | Expression], Expression]) -> Expression:
    """Return the term with each of its names and brackets replaced by what `change` makes of it."""
    coefficient, powers = term
    return multiply([number(coefficient), *(change(base) ** k for base, k in powers)])


def _terms_of_product(left: Expression, right: Expression) -> tuple[Term, ...]:
    """Return the terms of a product of two, which long results take by the hundred thousand."""
    (a, first), (b, second) = left.as_term(), right.as_term()
    powers = first + second
    if not first or not second:
        return _term(a * b, powers).terms
    # With no divisor to move and no base in common, the powers are shared as they are.
    if first[-1][1] > 0 and len(dict(powers)) == len(powers):
        return ((b if a is _ONE else a if b is _ONE else a * b, powers),)
    return multiply((left, right)).terms


def _product(coefficient: fmpq, exponents: Mapping[Variable | Expression, int]) -> Expression:
    if min(exponents.values(), default=0) > 0:
        return _term(coefficient, tuple(exponents.items()))
    # Divisors go last, as in print, so that text parses back to an equal expression.
    above = [power for power in exponents.items() if power[1] > 0]
    below = [power for power in exponents.items() if power[1] < 0]
    return _term(coefficient, (*above, *below))


def _term(coefficient: fmpq, powers: Powers) -> Expression:
    if _is_bare_bracket(coefficient, powers):
        return powers[0][0]  # type: ignore[return-value]
    return Expression(((coefficient, powers),)) if coefficient else ZERO


def _is_bare_bracket(coefficient: fmpq, powers: Powers) -> bool:
    return (
        len(powers) == 1
        and not isinstance(powers[0][0], str)
        and powers[0][1] == 1
        and coefficient == _ONE
    )


class Expressions(Field):
    """This is formal arithmetic, which sees a zero only where terms cancel to the letter."""

    def __call__(self, value: int | fmpq) -> Expression:
        return number(value)

    def is_zero(self, value: Expression) -> bool:
        """Tell whether no term is left."""
        return not value.terms

    def sum(self, terms: Iterable[Expression]) -> Expression:
        """Add the expressions in one pass."""
        return add(terms)

    def product(self, factors: Iterable[Expression]) -> Expression:
        """Multiply the expressions in one pass."""
        return multiply(factors)

    def dot(self, left: Iterable[Expression], right: Iterable[Expression]) -> Expression:
        """Return the sum of the products, passing over those with a zero."""
        terms: list[Term] = []
        for a, b in zip(left, right, strict=True):
            if a.terms and b.terms:
                terms += _terms_of_product(a, b)
        return _collected(terms)


EXPRESSIONS = Expressions()
