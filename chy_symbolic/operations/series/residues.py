"""Series and residues in a variable, or in a polynomial that is linear in one.

The polynomial takes that variable's place, and all others are held fixed. Of several invariants
the last one is taken, so that the first ones stay as they are.
"""

from dataclasses import dataclass, replace
from numbers import Integral

from ...errors import ChyError, excerpt, warn_unused
from ...expressions.expression import ZERO, Expression, names_in, number, symbol
from ...expressions.printing import Dialect
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable
from ...formulas.derived import carried_along, derived
from ...formulas.formulas import Formulas
from ...formulas.symbols import expression_in_variables, variable_named
from ...kinematics.notation import expand_polynomial
from ...output.captions import without_latex
from ..evaluation import in_invariants
from ..rational.reducer import reducer_for
from ..simplification import channels_with
from .expansion import PARAMETER, Coefficients, Expansion, on_path, total


@dataclass(frozen=True)
class _Small:
    """What goes to zero, and the variable that it replaces."""

    formulas: Formulas
    expression: Expression
    variable: Variable
    solved: Expression
    """That variable in terms of the `PARAMETER` and the others."""

    def terms(self, order: int) -> tuple[Formulas, list[Coefficients]]:
        avoided = channels_with(self.formulas.points, [self.variable])
        return Expansion(self.formulas, {self.variable: self.solved}, order, avoided).terms()

    @property
    def text(self) -> str:
        return Dialect(self.formulas.spelling())(self.expression)

    @property
    def held_fixed(self) -> str:
        formulas, spelt = self.formulas, self.formulas.spelling()
        others = [
            x for x in formulas.inputs if x != self.variable and x not in dict(formulas.substituted)
        ]
        names = [spelt(x) for x in others if x.role is not Role.AMPLITUDE]
        names += ["each A(w)"] * (len(names) < len(others))
        fixed = ", ".join(names) or "nothing"
        return f"It varies {spelt(self.variable)}, and holds {fixed} fixed."


def series(formulas: Formulas, given: object, order: int, varying: object) -> Formulas:
    require_order(order)
    small = _small(formulas, given, varying)
    shell, found = small.terms(order)
    meaning = f"M is the series in {small.text}, below the power {order}, of {source(formulas)}."
    return derived(
        shell,
        shell.definitions,
        [total(x, small.expression) for x in found],
        [meaning, small.held_fixed],
    )


def residue(formulas: Formulas, given: object, varying: object) -> Formulas:
    small = _small(formulas, given, varying)
    shell, found = small.terms(0)
    meaning = f"M is the residue, the coefficient of 1/({small.text}), of {source(formulas)}."
    shell = replace(shell, substituted=tuple(_on_the_pole(small).items()))
    return derived(
        shell, shell.definitions, [x.get(-1, ZERO) for x in found], [meaning, small.held_fixed]
    )


def require_order(order: object) -> None:
    if not isinstance(order, Integral) or isinstance(order, bool):
        raise ChyError(f"the order must be an integer, not {excerpt(order)}")


def require_expandable(formulas: Formulas, work: str) -> None:
    if formulas.prime:
        raise ChyError("this result is modulo a prime; take poles and series before you evaluate")
    if formulas.rounded:
        raise ChyError(f"{work} needs exact cancellations, and this result has rounded numbers")
    formulas.require_no_brackets(work)


def source(formulas: Formulas) -> str:
    """What a series is of, in plain words."""
    names = formulas.spelling()
    taken = "".join(f", differentiated by {names(x)}" for x in formulas.derivatives)
    return without_latex(formulas.in_a_sentence(taken))


def _small(formulas: Formulas, given: object, varying: object) -> _Small:
    require_expandable(formulas, "a series or residue")
    expression = expression_in_variables(formulas, given)
    # Products of momenta are held fixed only while a mass varies.
    if {x.role for x in expression.names()} != {Role.MASS}:
        expression, formulas = expression.replace(formulas.products), in_invariants(formulas)
    moved = on_path(formulas, dict(formulas.substituted), expression.names())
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
            + ", after the earlier substitution" * bool(moved)
        )
    variable = max(reversed(slopes), key=lambda x: x.is_invariant)
    if varying is not None and (variable := variable_named(formulas, varying)) not in slopes:
        raise ChyError(
            f"{variable} cannot be the one that varies; choose from {', '.join(map(str, slopes))}"
        )
    rest = reducer.generator(variable) - polynomial / slopes[variable]
    solved = symbol(PARAMETER) / number(slopes[variable]) + expand_polynomial(
        rest, reducer.variables
    )
    return _Small(formulas, expression, variable, solved)


def _on_the_pole(small: _Small) -> dict[Variable, Expression]:
    """The record of substitutions, once the small expression is zero."""
    formulas, value = small.formulas, small.solved.replace({PARAMETER: ZERO})
    names = list(names_in(x for _, x in formulas.substituted))
    memory = carried_along(formulas.substituted, on_path(formulas, {small.variable: value}, names))
    if small.variable.role in (Role.INVARIANT, Role.MASS):
        memory[small.variable] = value
    return memory
