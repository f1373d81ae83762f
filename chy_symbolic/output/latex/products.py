"""Formulas in momenta, regrouped so that 2 p_i.p_j + 2 m^2 stays whole as in the paper.

`rewrite("momenta")` takes the factors of 2 out of some sums and not of others. Here they go back:
first into products that stand for 2 p_i.p_j, and then, for print, in front of those.
"""

from functools import cache

from flint import fmpq

from ...algebra.rational_functions import content_of
from ...expressions.expression import (
    Expression,
    Powers,
    Term,
    add,
    number,
    opened,
    scaled,
    symbol,
    with_bases,
)
from ...expressions.variables import Role, Variable
from ...formulas.domain import Domain

_ONE, _TWO = fmpq(1), fmpq(2)


class DoubledProducts:
    """Regroups the expressions of one domain. It remembers each bracket, since many recur."""

    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self._doubled_base, self._whole_base = cache(self._doubled), cache(self._whole)

    def doubled(self, expression: Expression) -> Expression:
        """Return the same function in names pp_i_j that stand for 2 p_i.p_j."""
        terms = [with_bases(term, self._doubled_base) for term in expression.terms]
        if len(terms) > 1:
            terms = [opened(x) if _holds_a_product(x) else x for x in terms]
        return add(terms)

    def whole(self, doubled: Expression) -> Expression:
        """Return what `doubled` gave in plain products again, for print only.

        Each 2 p_i.p_j that is a factor is a bracket of its own, and the mass follows its product.
        """
        left = {powers: c for c, powers in doubled.terms}
        masses = {x: self._take_mass(x, left) for x in left if _is_one_product(x)}
        terms: list[Term] = []
        for powers, c in left.items():
            if mass := masses.get(powers):
                both = Expression(((_TWO, powers), (mass[0], self._whole_powers(mass[1]))))
                terms += both.terms if c == 1 else [(c, ((both, 1),))]
            elif powers in masses:
                terms.append((2 * c, powers))
            elif c:
                terms.append((c, self._whole_powers(powers)))
        return Expression(tuple(terms))

    def _doubled(self, base: Variable | Expression) -> Expression:
        if isinstance(base, str):
            return symbol(base) / number(2) if base.role is Role.PRODUCT else symbol(base)
        if not _holds_a_product(base):
            return base
        total = self.doubled(base)
        weights = [abs(c) for c, x in total.terms if _holds_a_product(Expression(((c, x),)))]
        content = content_of(weights) or _ONE
        return number(content) * scaled(1 / content, total)

    def _take_mass(self, product: Powers, left: dict[Powers, fmpq]) -> Term | None:
        """Return the 2 m^2 of a product if the sum holds it as often, and take it off the rest."""
        ((name, _),) = product
        assert isinstance(name, str)
        weight, powers = (number(2) * self._domain.mass_in(name) ** 2).as_term()
        share = weight * left[product]
        if not share or left.get(powers, 0) / share < 1:
            return None
        left[powers] -= share
        return weight, powers

    def _whole_powers(self, powers: Powers) -> Powers:
        return tuple((self._whole_base(base), k) for base, k in powers)

    def _whole(self, base: Variable | Expression) -> Variable | Expression:
        if not isinstance(base, str):
            return self.whole(base)
        return Expression(((_TWO, ((base, 1),)),)) if base.role is Role.PRODUCT else base


def _holds_a_product(expression: Expression) -> bool:
    return any(x.role is Role.PRODUCT for x in expression.names())


def _is_one_product(powers: Powers) -> bool:
    if len(powers) != 1:
        return False
    ((base, exponent),) = powers
    return exponent == 1 and isinstance(base, str) and base.role is Role.PRODUCT
