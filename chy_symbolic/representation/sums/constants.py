"""The parts of an integrand that hold no puncture. Unless they are polynomials, they go through a
sum under a name, and are put back at the end."""

from functools import cache

from flint import fmpq

from ...expressions.definitions import Definition
from ...expressions.expression import Expression, Powers, add, multiply, number, symbol
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable, defined, puncture
from ...formulas.formulas import Change, Formulas

# Up to this degree a polynomial is cheap to multiply out. No factor of a theory has a higher one.
_HIGHEST_EXPANDED_DEGREE = 12


def moving_names(formulas: Formulas) -> set[Variable]:
    """Return the punctures, and the definitions that depend on them."""
    moving = set(map(puncture, range(1, formulas.points + 1)))
    for name, expression in formulas.definitions:
        if not moving.isdisjoint(expression.names()):
            moving.add(name)
    return moving


class Separation:
    """An integrand with its constants set apart.

    `integrand` times `scale` is the given function, once `constants` are put in for their names.
    """

    def __init__(self, formulas: Formulas, high_powers: bool = False) -> None:
        """With `high_powers`, set a polynomial of high degree apart too. `has_high_powers` says
        whether there is one."""
        self._sets_high_powers_apart, self.has_high_powers = high_powers, False
        self._moving, self._names = moving_names(formulas), dict[Expression, Variable]()
        self._given = formulas
        self._rewritten = cache(self._rewrite)
        ((name, total),) = formulas.results
        coefficient, powers = total.as_term()
        kept, self.scale = self._parted(powers)
        chain = [(x, self._rewritten(y)) for x, y in formulas.definitions if x in self._moving]
        results = ((name, number(coefficient) * kept),)
        self.integrand = formulas.changed(Change.SETTLED, results, chain)
        self.constants = {name: value for value, name in self._names.items()}

    def coefficients(self) -> Formulas:
        """Return the scale and the constants, as the results of one set of formulas."""
        values = [self.scale, *self.constants.values()]
        return self._with_results([(defined("M", k), x) for k, x in enumerate(values, 1)])

    def restored(self, total: Expression) -> Formulas:
        """Return the sum of the given function, from the sum of `integrand`."""
        total = total.replace(self.constants) if self.constants else total
        if all(isinstance(base, str) for base, _ in self.scale.as_term()[1]):
            total = add(self.scale * Expression((term,)) for term in total.terms)
        else:
            total = self.scale * total
        return self._with_results([(self._given.results[0][0], total)])

    def _with_results(self, results: list[Definition]) -> Formulas:
        # A sum of channels is reduced. What went through under a name may cancel.
        change = Change.VALUES if self.constants or self._given.nested else Change.SETTLED
        return self._given.changed(change, results)

    def _rewrite(self, expression: Expression) -> Expression:
        terms = []
        for coefficient, powers in expression.terms:
            kept, constant = self._parted(powers)
            if constant != number(1):
                fresh = Variable(f"constant {len(self._names)}", Role.SYMBOL)
                constant = symbol(self._names.setdefault(constant, fresh))
            terms.append(multiply([number(coefficient), constant, kept]))
        return add(terms)

    def _parted(self, powers: Powers) -> tuple[Expression, Expression]:
        """Return the product of the factors that stay in the sum, and the product of those that are
        set apart."""
        kept, named, polynomials = [], [], []
        for base, power in powers:
            factor = Expression(((fmpq(1), ((base, power),)),))
            names = factor.names()
            if base == IMAGINARY_UNIT:
                sign = number(-1 if power % 4 > 1 else 1)
                kept.append(sign * symbol(IMAGINARY_UNIT) if power % 2 else sign)
            elif not self._moving.isdisjoint(names):
                kept.append(factor if isinstance(base, str) else self._rewritten(base) ** power)
            elif factor.divisors() or any(x.role is Role.DEFINITION for x in names):
                named.append(factor)
            else:
                kept.append(factor)
                polynomials.append(factor)
        if sum(map(_degree, polynomials)) > _HIGHEST_EXPANDED_DEGREE:
            self.has_high_powers = True
            if self._sets_high_powers_apart:
                kept, named = [x for x in kept if x not in polynomials], named + polynomials
        return multiply(kept), multiply(named)


def _degree(polynomial: Expression) -> int:
    """Return the total degree, as it shows without multiplying out."""
    degrees = (
        sum(k * (1 if isinstance(x, str) else _degree(x)) for x, k in powers)
        for _, powers in polynomial.terms
    )
    return max(degrees, default=0)
