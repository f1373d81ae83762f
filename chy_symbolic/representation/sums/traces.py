"""A sum as a trace modulo the eliminant. It takes a rational integrand with any poles."""

from collections.abc import Mapping
from functools import cache, reduce

from ...algebra.gaussian import GAUSSIAN_RATIONALS, UNIT, Gaussian
from ...algebra.rational_functions import RationalFunctions
from ...algebra.sparse import NotPolynomial, Sparse
from ...errors import ChyError, PoleError
from ...expressions.expression import EXPRESSIONS, Expression, symbol
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable
from ...formulas.formulas import Formulas
from ...operations.evaluation import constant
from ...scattering.eliminated import scalar
from ...scattering.equations import Punctures
from ...scattering.support import Support
from .constants import Separation
from .integrands import Integrand
from .numbers import Expanding, require_finite


def traced(support: Support, integrand: Integrand, values: Mapping[Variable, Gaussian]) -> Formulas:
    """`values` are those of the products of polarisations."""
    parts, ring = Separation(integrand.rest), Expanding(support.algebra)
    if not isinstance(support.point.field, RationalFunctions):
        require_finite(parts, support.point, values)
    z = support.punctures if integrand.is_of_words else support.finite_punctures
    try:
        product = _on_solutions(parts.integrand, support, z, ring, values)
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
    formulas: Formulas,
    support: Support,
    z: Punctures,
    ring: Expanding,
    values: Mapping[Variable, Gaussian],
) -> Sparse:
    chain, algebra = dict(formulas.definitions), support.algebra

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

    def value(expression: Expression) -> Sparse:
        return ring.sum(
            reduce(Sparse.__mul__, (power(*x) for x in powers), ring(coefficient))
            for coefficient, powers in expression.terms
        )

    return value(formulas.results[0][1])
