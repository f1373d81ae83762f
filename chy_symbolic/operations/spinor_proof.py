"""A proof that a formula in spinor brackets is zero, by multiplying it out in free variables.

Brackets do not change under SL(2) on either kind of spinor. So two massless legs may have the angle
spinors (1, 0) and (0, x), and two other legs likewise their square ones. Momentum conservation then
gives the square spinors of the first two, and all other components are free.
"""

from flint import fmpq, fmpq_mpoly

from ..algebra.rational_functions import Irreducible, RationalFunction
from ..budget import Budget
from ..errors import SizeLimitError
from ..expressions.definitions import Definition, values_of
from ..expressions.expression import ZERO, Expression, add, names_in, number, symbol
from ..expressions.variables import IMAGINARY_UNIT, Role
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas
from ..formulas.spinors.components import components, from_components
from ..kinematics.sandwiches import null_parts
from .rational.budgeted import BudgetedFunctions, with_unit_squared_out
from .rewriting import in_invariants

# About a second of work, which covers six massless legs.
_MOST_WORK = 100_000_000
_MOST_TERMS = 300_000
_MOST_TERMS_FACTORED = 60


class _PartlyFactored(BudgetedFunctions):
    """Rational functions whose last variable is i. Short polynomials are factored, which keeps the
    common denominators small. Long ones are not: only a zero is looked for."""

    def from_polynomial(self, polynomial: fmpq_mpoly) -> RationalFunction:
        """Return the polynomial, with i**2 replaced by -1."""
        polynomial = with_unit_squared_out(polynomial)
        if len(polynomial) <= _MOST_TERMS_FACTORED:
            return super().from_polynomial(polynomial)
        self.budget.keep(len(polynomial))
        return RationalFunction(self, fmpq(1), {Irreducible(polynomial, "", self.names): 1})


def is_proved_zero(formulas: Formulas) -> bool:
    """Tell whether all results multiply out to zero. An answer of no may mean too much work."""
    formulas, domain = in_invariants(formulas), formulas.domain
    massless = [k for k in domain.alphabet.letters if k not in domain.leg_masses]
    if len(massless) < 2 or domain.prime:
        return False
    brackets = from_components(domain.alphabet, domain.leg_masses, formulas.free_names)
    chain = [*_chart(domain, *massless[:2]), *brackets, *formulas.definitions]
    results = [x for _, x in formulas.results]
    free = names_in([*(x for _, x in chain), *results]) - {x for x, _ in chain} - {IMAGINARY_UNIT}
    names = [*sorted(free), IMAGINARY_UNIT]
    budget = Budget("", _MOST_WORK, _MOST_TERMS)
    field = _PartlyFactored(names, [f"u{k}" for k in range(len(names))], budget)
    try:
        values = values_of(chain, dict(zip(names, field.generators, strict=True)), field)
        return all(field.is_zero(x.evaluate(values.__getitem__, field)) for x in results)
    except (SizeLimitError, ZeroDivisionError):
        return False


def _chart(domain: Domain, first: int, second: int) -> list[Definition]:
    """Define the components that are not free. The two legs are massless."""
    alphabet, masses = domain.alphabet, domain.leg_masses
    others = [k for k in alphabet.letters if k not in (first, second)]
    a, b, c, d = map(components, (first, second, *others[:2]))
    one = number(1)
    chain = [(a[0], one), (a[1], ZERO), (b[0], ZERO), (c[2], one), (c[3], ZERO), (d[2], ZERO)]
    parts = [part for k in others for part in null_parts(k, masses)]
    in_weights = [x for x in names_in(w for _, w in parts) if x.role is Role.BRACKET]
    chain += from_components(alphabet, masses, in_weights)

    def others_momentum(angle: int, square: int) -> Expression:
        """Return one entry of the matrix of the other legs' total momentum."""
        return add(
            weight * symbol(components(k)[angle]) * symbol(components(k)[square])
            for k, weight in parts
        )

    chain += [(a[k], -others_momentum(0, k)) for k in (2, 3)]
    return chain + [(b[k], -others_momentum(1, k) / symbol(b[1])) for k in (2, 3)]
