"""Rational functions whose arithmetic is refused once it passes a budget."""

from collections.abc import Iterable, Sequence

from flint import fmpq_mpoly

from ...algebra.rational_functions import RationalFunction, RationalFunctions
from ...budget import LOW_POWER, Budget, is_quick_to_factor, work_of_factoring


class BudgetedFunctions(RationalFunctions):
    """The field of rational functions, with each product and factorisation checked first."""

    def __init__(self, names: Sequence[str], spelt: Sequence[str], budget: Budget) -> None:
        self.budget = budget
        super().__init__(names, spelt)

    def times(self, left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
        """Return the product of two polynomials."""
        return self.budget.product(left, right)

    def sum(self, terms: Iterable[RationalFunction]) -> RationalFunction:
        """Return the sum. It multiplies out the powers that its terms do not share."""
        terms = [term for term in terms if term.coefficient]
        if len(terms) > 1:
            for factor in {f for x in terms for f, k in x.factors.items() if abs(k) > LOW_POWER}:
                exponents = [x.factors.get(factor, 0) for x in terms]
                self.budget.require_power(factor.polynomial, max(exponents) - min(exponents))
        return super().sum(terms)

    def from_polynomial(self, polynomial: fmpq_mpoly) -> RationalFunction:
        """Return the polynomial as a product of irreducible factors."""
        self.budget.keep(len(polynomial))
        self.budget.spend(work_of_factoring(polynomial))
        self.budget.require(is_quick_to_factor(polynomial))
        return super().from_polynomial(polynomial)


def with_unit_squared_out(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """Return a polynomial whose last variable is i, with -1 in place of its square."""
    if polynomial.degrees()[-1] > 1:
        return polynomial % (polynomial.context().gens()[-1] ** 2 + 1)
    return polynomial
