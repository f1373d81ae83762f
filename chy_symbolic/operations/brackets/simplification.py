"""Formulas in brackets written shorter, from the innermost sum outwards.

A sum that is a constant times known factors becomes that product. Any other is learnt as a factor,
so that it can cancel further out. Each constant is computed exactly, at a rational point.
"""

from collections import Counter
from functools import cached_property
from itertools import combinations

from ...algebra.gaussian import GAUSSIAN_RATIONALS, Gaussian
from ...expressions.definitions import Definition, is_trivial, needed, values_of
from ...expressions.expression import (
    ZERO,
    Expression,
    Term,
    add,
    as_expression,
    symbol,
    with_bases,
)
from ...expressions.variables import Variable
from ...formulas.formulas import STEP, Change, Formulas
from ...formulas.spinors.exact import exact_values
from ...kinematics.sandwiches import sandwiches_among
from ...kinematics.tidying import factored, in_order, with_invariants
from ..replacing import constant
from .factors import KnownFactors

# Each later sum is divided by every factor, and each pair of terms is tried.
_MOST_FACTORS = 600
_MOST_TERMS_IN_PAIRS = 10
# In names. A longer step that is used several times keeps its name.
_LONGEST_REPEATED = 12
_LONGEST_INLINE = 400
_MOST_STEPS_WRITTEN_OUT = 40


def simplify_brackets(formulas: Formulas) -> Formulas:
    """Return the formulas with each sum that is a product of known factors written as one."""
    return _Simplifier(formulas).simplified()


class _Simplifier:
    """It rewrites the statements of one set of formulas, in order."""

    def __init__(self, formulas: Formulas) -> None:
        self._formulas, self._known = formulas, KnownFactors(formulas)
        self._massless = set(formulas.alphabet.letters).difference(formulas.domain.leg_masses)
        # The sandwiches go first, since any step may come to use them.
        self._steps = sandwiches_among(formulas.definitions)
        self._inlined: dict[Variable, Expression] = {}
        # A sandwich that is a product counts as long, so that its factors take its place.
        self._sizes = {x: _LONGEST_INLINE for x in self._steps if self._known.is_product(symbol(x))}
        self._brackets: dict[Expression, Expression] = {}

    def simplified(self) -> Formulas:
        formulas = self._formulas
        statements = formulas.definitions + formulas.results
        uses = Counter(name for _, x in statements for name in x.names())
        for name, x in formulas.definitions:
            if name not in self._steps:
                self._define(name, x, uses[name])
        results = [(name, self._result(x)) for name, x in formulas.results]
        chain = needed(self._chain, (x for _, x in results))
        steps = sum(name.head == STEP for name, _ in chain)
        is_long = steps > _MOST_STEPS_WRITTEN_OUT
        return formulas.changed(Change.STEPS if is_long else Change.VALUES, results, chain)

    @property
    def _chain(self) -> list[Definition]:
        return list((dict(self._known.definitions) | self._steps).items())

    def _define(self, name: Variable, x: Expression, uses: int) -> None:
        """Keep a definition in its short form, or put it in its place if it is a mere step."""
        short = self._shortened(x, name if name.head != STEP or uses > 1 else None)
        longest = _LONGEST_INLINE if uses == 1 else _LONGEST_REPEATED
        if is_trivial(short) or (name.head == STEP and len(short.names()) <= longest):
            self._inlined[name] = short
        else:
            self._steps[name], self._sizes[name] = in_order(short), self._size(short)

    def _result(self, x: Expression) -> Expression:
        short = self._shortened(x)
        product = self._as_product(short, is_thorough=True) if short.terms else None
        return in_order(short if product is None else product)

    def _shortened(self, x: Expression, name: Variable | None = None) -> Expression:
        """Return a short form of the expression, which may be known by a name from now on."""
        value = self._known.value(x)
        if value.above.is_zero():
            return ZERO
        terms = list(map(self._term, x.terms))
        if len(terms) == 1:
            return terms[0]
        total = add(terms)
        if (product := self._as_product(total)) is not None:
            return product
        merged = add(self._merged([Expression((term,)) for term in total.terms]))
        total = with_invariants(factored(merged), self._massless)
        if len(self._known.factors) < _MOST_FACTORS:
            is_named = name and (name.head != STEP or len(total.names()) > _LONGEST_REPEATED)
            self._known.learn(symbol(name) if name and is_named else total, value)
        return total

    def _term(self, given: Term) -> Expression:
        term = with_bases(given, self._base)
        product = self._as_product(term) if len(term.terms) == 1 else None
        return term if product is None else product

    def _base(self, base: Variable | Expression) -> Expression:
        if isinstance(base, str):
            return self._inlined.get(base, as_expression(base))
        if base not in self._brackets:
            self._brackets[base] = self._shortened(base)
        return self._brackets[base]

    def _merged(self, terms: list[Expression]) -> list[Expression]:
        """Replace any two terms whose sum is a product, until there are none."""
        if 2 < len(terms) <= _MOST_TERMS_IN_PAIRS:
            for i, j in combinations(range(len(terms)), 2):
                if (product := self._as_product(terms[i] + terms[j])) is not None:
                    rest = [x for k, x in enumerate(terms) if k not in (i, j)]
                    return self._merged([*rest[:i], product, *rest[i:]])
        return terms

    def _as_product(self, x: Expression, is_thorough: bool = False) -> Expression | None:
        """Return the expression as a product of known factors, if it is one and that is shorter."""
        known = self._known
        value = known.value(x)
        if value.above.is_zero():
            return ZERO
        if (powers := known.powers(value, is_thorough)) is None:
            return None
        product = known.product(powers)
        if self._size(product) >= self._size(x) and product.names():
            return None
        product = constant(self._exactly(x / product)) * product
        # The ratio was constant along the curve. This shows that it is the same at the exact point.
        return product if known.value(x - product).above.is_zero() else None

    def _size(self, x: Expression) -> int:
        """Count the names and the terms, with each definition but a sandwich written out."""
        bases = [base for _, powers in x.terms for base, _ in powers]
        sizes = (self._sizes.get(y, 1) if isinstance(y, str) else self._size(y) for y in bases)
        return sum(sizes) + 2 * (len(x.terms) - 1)

    def _exactly(self, x: Expression) -> Gaussian:
        values = self._exact_values
        if not values.keys() >= set(x.names()):
            missing = [step for step in needed(self._chain, [x]) if step[0] not in values]
            values.update(values_of(missing, values, GAUSSIAN_RATIONALS))
        return x.evaluate(values.__getitem__, GAUSSIAN_RATIONALS)

    @cached_property
    def _exact_values(self) -> dict[Variable, Gaussian]:
        return exact_values(self._formulas.domain, self._known.free_names)
