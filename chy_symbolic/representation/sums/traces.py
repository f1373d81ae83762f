"""A sum as a trace modulo the eliminant. It takes a rational integrand with any poles."""

import threading
from collections.abc import Mapping
from functools import cache, reduce

from flint import fmpq

from ...algebra.gaussian import GAUSSIAN_RATIONALS, UNIT, Gaussian
from ...algebra.rational_functions import RationalFunctions
from ...algebra.sparse import NotPolynomial, Sparse
from ...budget import Budget
from ...errors import ChyError, PoleError, SizeLimitError
from ...expressions.expression import EXPRESSIONS, Expression, Powers, symbol
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable
from ...formulas.formulas import Formulas
from ...kinematics.invariants import Invariants, independent_invariants
from ...operations.rational.budgeted import BudgetedFunctions
from ...operations.replacing import constant
from ...scattering.eliminated import scalar
from ...scattering.equations import Punctures
from ...scattering.support import Support
from .constants import Separation
from .expanding import Expanding
from .expansion import as_difference
from .integrands import Integrand
from .numbers import require_finite_coefficients
from .ring import TOO_LONG

# A symbolic trace takes about twenty seconds to factor polynomials with so many terms in all.
_MOST_TERMS_FACTORED = 1_000_000


class _SymbolicSupports(threading.local):
    """Each thread has its own, since a sum puts its budget into the support's field."""

    def __init__(self) -> None:
        self.of = cache(self._new)

    def _new(self, points: int) -> tuple[Support, BudgetedFunctions]:
        field = BudgetedFunctions(independent_invariants(points), (), Budget(TOO_LONG))
        return Support(Invariants(points, field, field.generators)), field


_SYMBOLIC_SUPPORTS = _SymbolicSupports()


def traced_in_closed_form(integrand: Integrand) -> Formulas:
    """Return the sum as one fraction of the invariants, for n <= 5."""
    support, field = _SYMBOLIC_SUPPORTS.of(integrand.rest.points)
    field.budget = Budget(TOO_LONG, most_terms_in_all=_MOST_TERMS_FACTORED)
    try:
        return traced(support, integrand, {})
    except SizeLimitError:
        if not Separation(integrand.rest).has_high_powers:
            raise
    field.budget = Budget(TOO_LONG, most_terms_in_all=_MOST_TERMS_FACTORED)
    return traced(support, integrand, {}, high_powers=True)


def traced(
    support: Support,
    integrand: Integrand,
    values: Mapping[Variable, Gaussian],
    high_powers: bool = False,
) -> Formulas:
    """Return the sum as a trace on the support.

    `values` are those of the products of polarisations. With `high_powers`, and always at a point,
    a constant of high degree is kept out of the trace.
    """
    is_at_point = not isinstance(support.point.field, RationalFunctions)
    parts, ring = Separation(integrand.rest, high_powers or is_at_point), Expanding(support.algebra)
    if is_at_point:
        require_finite_coefficients(parts, support.point, values)
    z = support.punctures if integrand.is_of_words else support.finite_punctures
    try:
        product = _on_solutions(parts, support, z, ring, values)
    except ZeroDivisionError:
        raise PoleError(
            "the integrand has a pole on a solution of the scattering equations"
        ) from None
    except NotPolynomial:
        raise ChyError(
            "a divisor of the integrand mixes punctures with i or a symbol; give it a real value"
        ) from None
    for word in integrand.words:
        product *= ring.collect(word._on_support(support, z).items())  # noqa: SLF001 - not public
    total = EXPRESSIONS.sum(
        EXPRESSIONS.product(
            [scalar(z.points, support.sum(z, x)), *(symbol(name) ** k for name, k in monomial)]
        )
        for monomial, x in product.terms.items()
    )
    return parts.restored(total)


def _on_solutions(
    parts: Separation,
    support: Support,
    z: Punctures,
    ring: Expanding,
    values: Mapping[Variable, Gaussian],
) -> Sparse:
    """Return the integrand, less its scale, as a function on the solutions."""
    ((_, total),), chain = parts.integrand.results, dict(parts.integrand.definitions)
    try:
        return _evaluated(total, chain, support, z, ring, values)
    except NotPolynomial:
        # A constant that stands under a name cannot be added to a puncture in a divisor.
        chain |= dict(parts.coefficients().definitions) | parts.constants
        return _evaluated(total, chain, support, z, ring, values)


def _evaluated(
    total: Expression,
    chain: Mapping[Variable, Expression],
    support: Support,
    z: Punctures,
    ring: Expanding,
    values: Mapping[Variable, Gaussian],
) -> Sparse:
    algebra = support.algebra

    def named(name: Variable) -> Sparse:
        if name in chain:
            return value(chain[name])
        if name.is_invariant:
            return ring.constant(support.s.value(name))
        if name.role is Role.PUNCTURE:
            return ring.constant(z.positions[name.letters[0] - 1])
        if name in values:
            return value(constant(values[name]))
        if name == IMAGINARY_UNIT and algebra.base is GAUSSIAN_RATIONALS:
            return ring.constant(algebra.constant(UNIT))
        return ring.variable(name)

    @cache  # An inverse is costly, and each difference comes many times.
    def power(base: Variable | Expression, exponent: int) -> Sparse:
        if exponent == 1:
            return named(base) if isinstance(base, str) else value(base)
        if exponent == -1:
            return power(base, 1) ** -1
        return power(base, 1 if exponent > 0 else -1) ** abs(exponent)

    def product(coefficient: fmpq, powers: Powers) -> Sparse:
        # The differences of Parke-Taylor factors cancel each other's degrees.
        sums = (x for x in powers if not isinstance(x[0], str) and not as_difference(x[0]))
        ring.require_product(power(*x) for x in sums)
        return reduce(Sparse.__mul__, (power(*x) for x in powers), ring(coefficient))

    def value(expression: Expression) -> Sparse:
        return ring.sum(product(*term) for term in expression.terms)

    return value(total)
