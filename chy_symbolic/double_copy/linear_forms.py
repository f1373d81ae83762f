"""Polynomials in a few linear forms, written short.

In the independent invariants an entry of the seven-point kernel has up to 850 terms. In the linear
forms that it was made of, and with common factors taken out of its parts, it is ten times shorter.
"""

from collections import Counter

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from ..algebra.fields import Element, Field, Index
from ..algebra.rational_functions import (
    Irreducible,
    RationalFunction,
    RationalFunctions,
    content_of,
)
from ..expressions.expression import (
    ZERO,
    Expression,
    multiply,
    number,
    opened,
    scaled,
    with_sign,
)
from ..kinematics.invariants import symbolic_invariants
from ..kinematics.notation import notation

# The kernel of n = 7 is made of so many.
_MOST_FORMS = 26


class LinearForms(Field):
    """The ring of polynomials whose variables are the linear forms that `named` has been given."""

    def __init__(self, points: int) -> None:
        functions = symbolic_invariants(points).field
        assert isinstance(functions, RationalFunctions)
        self._functions, self._notation = functions, notation(points)
        self._ring = fmpq_mpoly_ctx.get(("x", _MOST_FORMS), "lex")
        self._forms: list[Irreducible] = []
        self._written: dict[str, Expression] = {}
        super().__init__()

    def __call__(self, value: int | fmpq) -> fmpq_mpoly:
        return self._ring.constant(value)

    def named(self, value: Element, head: str, *indices: Index) -> fmpq_mpoly:
        """Return a product of linear forms as a monomial, and a polynomial as it is."""
        if not isinstance(value, RationalFunction):
            return value
        self._forms += [form for form in value.factors if form not in self._forms]
        powers = (self._ring.gen(self._forms.index(x)) ** k for x, k in value.factors.items())
        return self.product([self(value.coefficient), *powers])

    def factored(self, polynomial: fmpq_mpoly) -> Expression:
        """Return the polynomial as the product of its irreducible factors in the invariants."""
        if polynomial.is_zero():
            return ZERO
        common = polynomial.term_content()
        # Relations among the forms can hide a factor, but without them a sum is longer.
        content, factors = self._without_relations(polynomial / common).factor()
        if sum(k for _, k in factors) == 1:
            return self._nested(polynomial)
        parts = (self._nested(factor) ** k for factor, k in factors)
        return multiply([self._nested(common * content), *parts])

    def _without_relations(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Return the same function of the invariants, in forms that are linearly independent."""
        used, images = _by_use(polynomial), list(self._ring.gens())
        forms = [self._forms[k].polynomial for k in used]
        coordinates = [[x[y.monoms()[0]] for x in forms] for y in self._functions.ring.gens()]
        reduced, rank = fmpq_mat(coordinates).rref()
        rows = reduced.tolist()[:rank]
        kept = [self._ring.gen(used[row.index(fmpq(1))]) for row in rows]
        for column, k in enumerate(used):
            images[k] = self.dot(kept, (self(row[column]) for row in rows))
        return polynomial.compose(*images)

    def _value(self, polynomial: fmpq_mpoly) -> RationalFunction:
        ring = self._functions.ring
        images = [form.polynomial for form in self._forms]
        images += [ring.constant(0)] * (_MOST_FORMS - len(images))
        return self._functions.from_polynomial(polynomial.compose(*images, ctx=ring))

    def _nested(self, polynomial: fmpq_mpoly) -> Expression:
        text = str(polynomial)  # FLINT's polynomials have no hash.
        if text not in self._written:
            self._written[text] = _with_content_in_front(self._shortest(polynomial))
        return self._written[text]

    def _shortest(self, polynomial: fmpq_mpoly) -> Expression:
        """Take out what all terms share, or else the form that most terms have, together with any
        other that multiplies the same sum."""
        common = polynomial.term_content()
        if len(polynomial) > 1 and not common.is_constant():
            return self._nested(common) * self._nested(polynomial / common)
        if len(polynomial) <= 1:
            return self._notation.express(self._value(polynomial))
        first, *others = map(self._ring.gen, _by_use(polynomial))
        quotient, rest = divmod(polynomial, first)
        if quotient.is_constant():
            as_it_stands = opened(self._nested(first * quotient)) + opened(self._nested(rest))
            in_invariants = self._notation.express(self._value(polynomial))
            return min(in_invariants, as_it_stands, key=lambda x: len(x.names()))
        for form in (*others, *(-x for x in others)):
            if len(rest - form * quotient) == len(rest) - len(quotient):
                first, rest = first + form, rest - form * quotient
        return self._nested(first) * self._nested(quotient) + opened(self._nested(rest))


def _by_use(polynomial: fmpq_mpoly) -> list[int]:
    """Return the numbers of its variables, with those first that most of its terms have."""
    uses = Counter(k for powers in polynomial.monoms() for k, x in enumerate(powers) if x)
    return [k for k, _ in uses.most_common()]


def _with_content_in_front(total: Expression) -> Expression:
    """Return a sum as a number times a bracket with whole and mostly positive coefficients."""
    if len(total.terms) < 2:
        return total
    content = content_of(coefficient for coefficient, _ in total.terms)
    return number(content) * with_sign(scaled(1 / content, total))
