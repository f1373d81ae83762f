"""Series and residues: reading the pole, and choosing what varies.

A polynomial that is linear in one variable takes that variable's place, and all others are held
fixed. Of several invariants the last one is taken, so that the first ones stay as they are. Beside
spinor brackets no invariant is free to vary, and the spinors are shifted.
"""

from ..errors import ChyError, excerpt, warn_unused
from ..expressions.expression import Expression, number, symbol
from ..expressions.variables import IMAGINARY_UNIT, Role, invariant
from ..formulas.constraints import consequences
from ..formulas.formulas import Change, Formulas
from ..formulas.symbols import variable_named
from ..kinematics.brackets import OF_SPINORS
from ..kinematics.notation import expand_polynomial
from .operands import moved_onto
from .rational.reducer import reducer_for
from .replacing import renamed
from .rewriting import (
    changes_a_mass,
    dependent_products,
    in_invariants,
    in_momenta,
    warn_of_fixed_invariants,
    warn_of_moving_products,
)
from .series.expansion import PARAMETER
from .series.shared import described, read_order, require_expandable, require_off_pole
from .series.spinor_residues import SpinorPole
from .series.traded import MassBesideBrackets, TradedPole

_NOT_UNIQUE = (
    "the series is right to its order, but each coefficient depends on which products the result "
    "is written in"
)


def series(formulas: Formulas, given: object, order: int, varying: object) -> Formulas:
    """Return the Laurent series in the given polynomial, with the powers below `order`."""
    order = read_order(order)
    pole = _pole(formulas, given, varying, keeps_products=True)
    meaning = f"M is the series in {pole.text}, below the power {order}, of {described(formulas)}."
    return pole.series(order, meaning)


def residue(formulas: Formulas, given: object, varying: object) -> Formulas:
    """Return the coefficient of the inverse of the given polynomial, as a function on that pole."""
    pole = _pole(formulas, given, varying, keeps_products=False)
    meaning = f"M is the residue, the coefficient of 1/({pole.text}), of {described(formulas)}."
    return pole.residue(meaning)


def _pole(
    formulas: Formulas, given: object, varying: object, keeps_products: bool
) -> TradedPole | SpinorPole:
    """Read the pole, and choose what varies."""
    from ..reader.beside import expression_in_variables, name_in_text

    require_expandable(formulas, "a series or residue")
    expression, domain = expression_in_variables(formulas, given)
    if domain is not formulas.domain:  # The pole is a bracket, and the formulas hold none.
        formulas = moved_onto(domain, in_invariants(formulas))
    if isinstance(varying, str):
        varying = name_in_text(formulas, varying)
    chosen = None if varying is None else variable_named(formulas, varying)
    if chosen is not None and chosen.role is Role.PRODUCT:
        chosen = invariant(chosen.letters)
    formulas, expression = _in_fixed_variables(formulas, expression, keeps_products)
    substituted = {x: y for x, y in formulas.domain.substituted if x not in y.names()}
    moved = consequences(formulas.points, substituted, expression.names())
    expression = expression.replace(moved)
    has_spinors = formulas.has_brackets or formulas.domain.has_brackets(expression.names())
    moves_spinors = any(x.role in OF_SPINORS for x in expression.names())
    if moves_spinors and not formulas.has_brackets and not formulas.invariants:
        warn_unused(str(given), "this result holds no invariant")
    reducer = reducer_for(formulas, [expression])
    try:
        polynomial = reducer.polynomial(expression)
    except ZeroDivisionError:
        polynomial = reducer.field.ring.constant(0)
    slopes = {
        name: slope.coeffs()[0]
        for k, name in enumerate(reducer.variables)
        if (slope := polynomial.derivative(k)).total_degree() == 0 and name != IMAGINARY_UNIT
    }
    if moves_spinors and (has_spinors or formulas.domain.pole_of_spinors):
        # Only a symbol can be traded for the pole, and the masses are tied to the spinors.
        tied = [x for x in slopes if x.role in OF_SPINORS or changes_a_mass(formulas.domain, x)]
        slopes = {x: slope for x, slope in slopes.items() if x not in tied}
        if chosen is None or not slopes:
            require_off_pole(formulas, "a series or residue in this pole")
            if chosen is not None:
                raise ChyError(f"{chosen} cannot vary by itself beside brackets; leave out varying")
            return SpinorPole(formulas, expression)
    if not slopes:
        raise ChyError(
            f"{excerpt(given)} is not a number times one variable, plus a polynomial in the others"
            + (", after the earlier substitution" if moved else "")
        )
    variable = chosen or max(reversed(slopes), key=lambda x: x.is_invariant)
    if variable not in slopes:
        raise ChyError(
            f"{variable} cannot be the one that varies; choose from {', '.join(map(str, slopes))}"
        )
    rest = reducer.generator(variable) - polynomial / slopes[variable]
    solved = symbol(PARAMETER) / number(slopes[variable]) + expand_polynomial(
        rest, reducer.variables
    )
    if formulas.has_brackets and changes_a_mass(formulas.domain, variable):
        return MassBesideBrackets(formulas, expression, variable, solved)
    warn_of_fixed_invariants(formulas, variable)
    return TradedPole(formulas, expression, variable, solved)


def _in_fixed_variables(
    formulas: Formulas, small: Expression, keeps_products: bool
) -> tuple[Formulas, Expression]:
    """Write both in invariants or, where only masses vary, in products of momenta.

    A series in a mass `keeps_products` as they are written. It is then right to its order at any
    point, whichever they are. One coefficient by itself needs the independent ones.
    """
    domain, names = formulas.domain, small.names()
    are_masses = bool(names) and all(changes_a_mass(domain, x) for x in names)
    if formulas.has_brackets or not (formulas.products and are_masses):
        return in_invariants(formulas), small.replace(domain.products_among(names))
    formulas = in_momenta(formulas) if formulas.invariants else formulas
    if keeps_products:
        warn_of_moving_products(formulas, names[0], _NOT_UNIQUE)
        return formulas, small
    warn_of_moving_products(formulas, names[0])
    return renamed(formulas, dependent_products(formulas), change=Change.WRITING), small
