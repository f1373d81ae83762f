"""The polynomials in which a sum is worked out, and the budget for that work."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, reduce
from itertools import combinations, repeat

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ...algebra.fields import Element, Field
from ...algebra.gaussian import Gaussian
from ...algebra.rational_functions import coefficients_in
from ...budget import Budget, by_squaring
from ...expressions.expression import Expression
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable, invariant
from ...kinematics.invariants import Invariants, independent_pairs, letters_of, mask_of
from ...kinematics.notation import expand_polynomial
from ...limits import MOST_PRODUCTS_IN_A_SUM, MOST_TERMS_IN_ALL
from .trees import root

TOO_LONG = (
    "this sum would have too many terms; give a point (--at POINT) and helicities, and if "
    "that is not enough, a prime (--prime P)"
)

# Most of these terms are cut off afterwards. Twice as many take about 800 MB.
_MOST_TERMS_OF_A_SERIES = 4_000_000
# With symbols, what is counted before the work leaves out the growth that high poles bring.
_MOST_WORK_WITH_SYMBOLS = 4 * MOST_PRODUCTS_IN_A_SUM
# With numbers only, the count of coefficients beforehand is the limit that matters.
_MOST_WORK_WITH_NUMBERS = 100 * MOST_PRODUCTS_IN_A_SUM


class Ring(Field):
    """The polynomials in which a sum over trees is worked out.

    The variables are the invariants, i and the other `outer` names, and then those that the work
    needs: for each channel of a tree a coordinate x and 1/s, and the punctures.

    All s_ij without the leg n are variables, one more than are independent, so that a channel is a
    short sum. At a point they are numbers, like the names that have `values`.
    """

    def __init__(
        self,
        points: int,
        names: Iterable[Variable],
        s: Invariants | None,
        values: Mapping[Variable, Gaussian],
        most_terms: int | None,
    ) -> None:
        self.points = points
        # The first is the one that momentum conservation removes.
        self.pairs = [(1, points - 1), *independent_pairs(points)]
        self.invariants = list(map(invariant, self.pairs))
        others = (x for x in names if x.role not in (Role.INVARIANT, Role.PUNCTURE, Role.UNIT))
        self.outer = [IMAGINARY_UNIT, *(x for x in others if x not in values)]
        self.has_symbols = s is None or len(self.outer) > 1
        kept, edges = len(self.pairs) + len(self.outer), points - 3
        self.context = fmpq_mpoly_ctx.get(("v", kept + 2 * edges + points), "lex")
        super().__init__()
        gens = self.context.gens()
        self.x, self.inverses = gens[kept : kept + edges], gens[kept + edges : -points]
        self.z = gens[-points:]
        self._values = dict(zip([*self.invariants, *self.outer], gens, strict=False))
        self._unit = self._values[IMAGINARY_UNIT]
        self._values |= {name: self._number(x) for name, x in values.items()}
        if s is not None:
            self._values |= {invariant(pair): self._number(s[pair]) for pair in self.pairs}
        self.channel = cache(self._channel)
        self.budget = Budget(
            TOO_LONG,
            _MOST_WORK_WITH_SYMBOLS if self.has_symbols else _MOST_WORK_WITH_NUMBERS,
            most_terms or _MOST_TERMS_OF_A_SERIES,
            most_terms or MOST_TERMS_IN_ALL,
        )

    def __call__(self, value: int | fmpq) -> fmpq_mpoly:
        return self.context.constant(value)

    def value(self, name: Variable) -> fmpq_mpoly:
        """Return a name as a polynomial. An invariant takes the shorter of its two forms."""
        if name.role is Role.PUNCTURE:
            return self.z[name.letters[0] - 1]
        if not name.is_invariant:
            return self._values[name]
        mask, whole = mask_of(name.letters), root(self.points)
        side = self.channel(mask if mask <= whole else whole & ~mask)
        return min(side, side - self.channel(whole), key=len)

    def written(self, polynomial: fmpq_mpoly) -> Expression:
        """Return a polynomial in the invariants and the outer names as an expression."""
        names = [*self.invariants, *self.outer]
        small = fmpq_mpoly_ctx.get(("v", len(names)), "lex")
        return expand_polynomial(polynomial.project_to_context(small), names)

    def times(self, left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
        """Return the product, with i^2 = -1."""
        product = self.budget.product(left, right)
        return product % (self._unit**2 + 1) if product.degrees()[len(self.pairs)] > 1 else product

    def power(self, base: fmpq_mpoly, exponent: int) -> fmpq_mpoly:
        """Return a positive power, with i^2 = -1."""
        if exponent == 1:
            return base
        without_unit = base.subs({len(self.pairs): 1})
        self.budget.require_power(without_unit, exponent)
        if len(without_unit) > 1:
            return reduce(self.times, repeat(base, exponent))
        return by_squaring(base, exponent, self.times)

    def evaluated(self, expression: Expression) -> fmpq_mpoly:
        """Return an expression that has no divisor as a polynomial."""
        terms = []
        for coefficient, powers in expression.terms:
            factors = (
                self.power(self.value(x) if isinstance(x, str) else self.evaluated(x), k)
                for x, k in powers
            )
            terms.append(reduce(self.times, factors, self(coefficient)))
        return self.sum(terms)

    def _channel(self, mask: int) -> fmpq_mpoly:
        """Return s_I, for a set without the leg n."""
        return self.sum(self._values[invariant(x)] for x in combinations(letters_of(mask), 2))

    def _number(self, value: Element) -> fmpq_mpoly:
        return value.real + value.imag * self._unit if isinstance(value, Gaussian) else self(value)


def by_powers(
    polynomial: fmpq_mpoly, variables: Sequence[fmpq_mpoly]
) -> dict[tuple[int, ...], fmpq_mpoly]:
    """Return the coefficient of each monomial in those variables."""
    parts: dict[tuple[int, ...], fmpq_mpoly] = {(): polynomial}
    for variable in variables:
        parts = {
            (*powers, k): coefficient
            for powers, part in parts.items()
            for k, coefficient in enumerate(coefficients_in(part, variable))
            if not coefficient.is_zero()
        }
    return parts
