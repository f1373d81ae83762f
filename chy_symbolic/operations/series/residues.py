"""Series and residues in a variable, or in a polynomial that is linear in one.

The polynomial takes that variable's place, and all others are held fixed. Of several invariants
the last one is taken, so that the first ones stay as they are.
"""

from dataclasses import dataclass

from ...errors import ChyError, as_integer, excerpt, warn_unused
from ...expressions.expression import ZERO, Expression, number, symbol
from ...expressions.printing import Dialect
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable, invariant
from ...formulas.constraints import consequences
from ...formulas.formulas import Change, Formulas
from ...formulas.symbols import variable_named
from ...kinematics.notation import expand_polynomial
from ...output.captions import without_latex
from ..rational.reducer import reducer_for
from ..replacing import renamed
from ..rewriting import (
    changes_a_mass,
    dependent_products,
    in_invariants,
    in_momenta,
    warn_of_fixed_invariants,
    warn_of_moving_products,
)
from ..simplification import channels_with
from .expansion import PARAMETER, Expansion, Series, sum_of_powers

_NOT_UNIQUE = (
    "the series is right to its order, but each coefficient depends on which products the result "
    "is written in"
)


@dataclass(frozen=True)
class _Small:
    """This is what goes to zero, with the variable that it replaces."""

    formulas: Formulas
    expression: Expression
    variable: Variable
    solved: Expression
    """That variable in terms of the `PARAMETER` and the others."""

    def series(self, order: int) -> Series:
        avoided = channels_with(self.formulas.points, [self.variable])
        return Expansion(self.formulas, {self.variable: self.solved}, order, avoided).series()

    @property
    def text(self) -> str:
        return Dialect(self.formulas.spelling())(self.expression)

    @property
    def held_fixed(self) -> str:
        formulas, spelt = self.formulas, self.formulas.spelling()
        replaced = {self.variable, *dict(formulas.domain.substituted)}
        others = [x for x in formulas.inputs if x not in replaced]
        names = [spelt(x) for x in others if x.role is not Role.AMPLITUDE]
        if len(names) < len(others):
            names.append("each A(w)")
        fixed = ", ".join(names) or "nothing"
        return f"It varies {spelt(self.variable)}, and holds {fixed} fixed."


def series(formulas: Formulas, given: object, order: int, varying: object) -> Formulas:
    """Return the Laurent series in the given polynomial, with the powers below `order`."""
    order = read_order(order)
    small = _small(formulas, given, varying, keeps_products=True)
    found = small.series(order)
    values = [sum_of_powers(x, small.expression) for x in found.coefficients]
    meaning = f"M is the series in {small.text}, below the power {order}, of {source(formulas)}."
    return found.as_result(formulas, values, [meaning, small.held_fixed], formulas.domain)


def residue(formulas: Formulas, given: object, varying: object) -> Formulas:
    """Return the coefficient of the inverse of the given polynomial, as a function on that pole."""
    small = _small(formulas, given, varying, keeps_products=False)
    found = small.series(0)
    values = [x.get(-1, ZERO) for x in found.coefficients]
    meaning = f"M is the residue, the coefficient of 1/({small.text}), of {source(formulas)}."
    domain = formulas.domain.on_pole(small.variable, small.solved.replace({PARAMETER: ZERO}))
    return found.as_result(formulas, values, [meaning, small.held_fixed], domain)


def read_order(order: object) -> int:
    """Return a user's order of a series as a Python integer."""
    return as_integer("the order", order)


def require_expandable(formulas: Formulas, work: str) -> None:
    """Refuse formulas that have no poles or series: modulo a prime, rounded, or in brackets."""
    if formulas.prime:
        raise ChyError("this result is modulo a prime; take poles and series before you evaluate")
    if formulas.domain.rounded:
        raise ChyError(f"{work} needs exact cancellations, and this result has rounded numbers")
    formulas.require_independent(work)


def source(formulas: Formulas) -> str:
    """Say, in plain words, what a series is of."""
    names = formulas.spelling()
    taken = "".join(f", differentiated by {names(x)}" for x in formulas.derivatives)
    return without_latex(formulas.in_a_sentence(taken))


def _small(formulas: Formulas, given: object, varying: object, keeps_products: bool) -> _Small:
    from ...reader.beside import expression_in_variables

    require_expandable(formulas, "a series or residue")
    expression = expression_in_variables(formulas, given)
    chosen = None if varying is None else variable_named(formulas, varying)
    if chosen is not None and chosen.role is Role.PRODUCT:
        chosen = invariant(chosen.letters)
    formulas, expression = _in_fixed_variables(formulas, expression, keeps_products)
    substituted = {x: y for x, y in formulas.domain.substituted if x not in y.names()}
    moved = consequences(formulas.points, substituted, expression.names())
    expression = expression.replace(moved)
    if not formulas.invariants and any(x.is_invariant for x in expression.names()):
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
    warn_of_fixed_invariants(formulas, variable)
    rest = reducer.generator(variable) - polynomial / slopes[variable]
    solved = symbol(PARAMETER) / number(slopes[variable]) + expand_polynomial(
        rest, reducer.variables
    )
    return _Small(formulas, expression, variable, solved)


def _in_fixed_variables(
    formulas: Formulas, small: Expression, keeps_products: bool
) -> tuple[Formulas, Expression]:
    """Write both in invariants or, where only masses vary, in products of momenta.

    A series in a mass `keeps_products` as they are written. It is then right to its order at any
    point, whichever they are. One coefficient by itself needs the independent ones.
    """
    domain, names = formulas.domain, small.names()
    if not (formulas.products and names and all(changes_a_mass(domain, x) for x in names)):
        products = {x: domain.in_invariants(x) for x in names if x.role is Role.PRODUCT}
        return in_invariants(formulas), small.replace(products)
    formulas = in_momenta(formulas) if formulas.invariants else formulas
    if keeps_products:
        warn_of_moving_products(formulas, names[0], _NOT_UNIQUE)
        return formulas, small
    warn_of_moving_products(formulas, names[0])
    return renamed(formulas, dependent_products(formulas), change=Change.WRITING), small
