"""The same function in other variables: invariants, or products of momenta and masses."""

from warnings import warn

from flint import fmpq

from ..expressions.expression import Expression, add, names_in, opened, scaled
from ..expressions.variables import Role, Variable, invariant, momentum_product
from ..formulas.domain import Domain
from ..formulas.formulas import Change, Formulas
from ..kinematics.invariants import independent_pairs
from ..kinematics.notation import in_independent_invariants
from .replacing import renamed


def in_invariants(formulas: Formulas) -> Formulas:
    """Return the formulas with no product of momenta left."""
    products = formulas.products
    return renamed(formulas, products, change=Change.WRITING) if products else formulas


def in_momenta(formulas: Formulas) -> Formulas:
    """Return the formulas with no invariant left."""
    written = {x: formulas.domain.in_products(x) for x in formulas.invariants}
    return renamed(formulas, written, change=Change.WRITING)


def with_products(domain: Domain, expression: Expression) -> Expression:
    """Return the expression with its invariants written in momenta, term by term."""
    written = {x: domain.in_products(x) for x in expression.names() if x.is_invariant}
    terms = (Expression((term,)).replace(written) for term in expression.terms)
    return add(map(opened, terms))


def product_from(domain: Domain, product: Variable, invariant_value: Expression) -> Expression:
    """Return p_i.p_j in momenta, given what s_ij is in other invariants."""
    half = scaled(fmpq(1, 2), with_products(domain, invariant_value))
    return half - domain.mass_in(product) ** 2


def dependent_products(formulas: Formulas) -> dict[Variable, Expression]:
    """Return the formulas' other products in terms of the independent ones and the masses.

    The independent products are those of the pairs that give the independent invariants.
    """
    n, pairs = formulas.points, independent_pairs(formulas.points)
    return {
        x: product_from(formulas.domain, x, in_independent_invariants(n, invariant(x.letters)))
        for x in formulas.products
        if x.letters not in pairs
    }


def independent_momentum_products(points: int) -> list[Variable]:
    """Return the products that, with the masses, fix all others."""
    return [momentum_product(*pair) for pair in independent_pairs(points)]


def changes_a_mass(domain: Domain, variable: Variable) -> bool:
    """Tell whether the variable is a mass, or stands in one."""
    return variable.role is Role.MASS or variable in names_in(domain.masses.values())


def warn_of_moving_products(formulas: Formulas, variable: Variable, consequence: str = "") -> None:
    """Say so if momentum conservation makes one of the formulas' products change with a mass.

    The usual `consequence` is that only the independent ones are held fixed.
    """
    held = ", ".join(independent_momentum_products(formulas.points))
    consequence = consequence or f"the products that are held fixed are {held}"
    for product, value in dependent_products(formulas).items():
        if variable in value.names():
            message = f"{product} changes with {variable}, by momentum conservation; {consequence}"
            warn(message, stacklevel=4)
            return


def warn_of_fixed_invariants(formulas: Formulas, variable: Variable) -> None:
    """Say so if a mass varies in formulas that hold invariants, and so at fixed invariants."""
    if variable.role is Role.MASS and formulas.invariants:
        warn(
            f"{variable} varies with the invariants held fixed, which hold the masses; "
            'take rewrite("momenta") first to hold the products of momenta fixed',
            stacklevel=4,
        )
