"""Derivatives, by the chain rule along the definitions."""

from ..errors import ChyError
from ..expressions.definitions import Definitions
from ..expressions.expression import number
from ..expressions.variables import Role, Variable
from ..formulas.formulas import Change, Formulas
from ..kinematics.invariants import independent_invariants
from .replacing import modulo
from .rewriting import (
    changes_a_mass,
    dependent_products,
    in_invariants,
    in_momenta,
    independent_momentum_products,
    warn_of_fixed_invariants,
    warn_of_moving_products,
)
from .substitution import require_effect


def differentiate(formulas: Formulas, variable: Variable) -> Formulas:
    """Return the derivative, with momentum conserved and the other independent variables fixed.

    Those are the invariants or, for a result in momenta, the products and the masses.
    """
    is_mass = changes_a_mass(formulas.domain, variable)
    if is_mass or variable.role in (Role.BRACKET, Role.INVARIANT, Role.PRODUCT):
        formulas.require_independent(f"the derivative by {variable}")
    require_effect(formulas, [variable])
    if variable.is_invariant:
        _require_among(variable, independent_invariants(formulas.points), "invariants")
        formulas = in_invariants(formulas)
        dependent = dict(formulas.dependent_invariants)
    elif formulas.products and (is_mass or variable.role is Role.PRODUCT):
        formulas = in_momenta(formulas) if formulas.invariants else formulas
        if is_mass:
            warn_of_moving_products(formulas, variable)
        else:
            _require_among(variable, independent_momentum_products(formulas.points), "products")
        dependent = dependent_products(formulas)
    else:
        warn_of_fixed_invariants(formulas, variable)
        dependent = {}
    slopes = {variable: number(1)}
    slopes |= {name: value.derivative(slopes) for name, value in dependent.items()}
    taken, chain = (*formulas.derivatives, variable), Definitions()
    for name, x in formulas.definitions:
        slopes[name] = chain.define(name.derivative(len(taken)), x.derivative(slopes))
    results = [(name.derivative(len(taken)), x.derivative(slopes)) for name, x in formulas.results]
    definitions = [*formulas.definitions, *chain.chain.items()]
    return modulo(formulas.changed(Change.DERIVATIVE, results, definitions, derivatives=taken))


def _require_among(variable: Variable, independent: list[Variable], kind: str) -> None:
    if variable not in independent:
        raise ChyError(
            f"{variable} is not one of the independent {kind}, so nothing says what is "
            f"held fixed; differentiate by one of {', '.join(independent)}"
        )
