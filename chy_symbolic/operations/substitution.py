"""Substituting into formulas, with momentum conserved.

A closed form is a function of the independent invariants, so setting any invariant eliminates one
of those. The formulas remember which, and what became of each mass: a later step may involve a
variable that no longer shows.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from flint import fmpq, fmpq_mat

from ..errors import ChyError, warn_unused
from ..expressions.expression import EXPRESSIONS, ZERO, Expression, names_in, number, scaled, symbol
from ..expressions.variables import Role, UserSymbol, Variable
from ..formulas.derived import carried_along, remembering
from ..formulas.formulas import Formulas
from ..formulas.symbols import from_user
from ..kinematics.invariants import coordinates, independent_invariants
from ..kinematics.notation import in_independent_invariants, involved_invariants
from .series.removable import substituted_or_limit

Values = Mapping[Variable, Expression]


def substitute(formulas: Formulas, values: Sequence[tuple[object, object]]) -> Formulas:
    given, aliases = from_user(formulas, values)
    _require_unused_names(formulas, names_in(given.values()))
    _require_free_spinors(formulas, given)
    require_effect(formulas, given)
    earlier, points = dict(formulas.substituted), formulas.points
    solved = _solve_for_independent(points, list(_equations(points, given, earlier)))
    replacements = dict(given)
    parts = [solved.get(x) or symbol(x) for x in independent_invariants(points)]
    for name in {*formulas.free_names, *names_in(earlier.values())} - set(given):
        if name.is_invariant and involved_invariants(points, [name]) & set(solved):
            replacements[name] = _linear_combination(coordinates(points, name.letters), parts)
    changed = substituted_or_limit(formulas, replacements)
    memory = solved | {x: value for x, value in given.items() if x.role is Role.MASS}
    memory |= carried_along(formulas.substituted, replacements)
    return remembering(replace(changed, aliases=tuple(aliases.items())), list(memory.items()))


def require_effect(formulas: Formulas, variables: Iterable[Variable]) -> None:
    """An invariant is a valid variable of any result, so say if this one cannot depend on it."""
    invariants = [x for x in variables if x.is_invariant]
    gone = [x for x in invariants if x in dict(formulas.substituted)]
    is_whole_point = set(invariants) >= set(independent_invariants(formulas.points))
    if invariants and not formulas.invariants:
        if any(x.role is Role.PRODUCT for x in formulas.free_names):
            raise ChyError(
                f"this result is written in momenta, and holds no {invariants[0]}; "
                'take rewrite("independent") first'
            )
        warn_unused(invariants[0], "this result holds no invariant")
    elif gone and not is_whole_point:
        warn_unused(gone[0], "an earlier substitution has replaced it")


def _require_free_spinors(formulas: Formulas, given: Values) -> None:
    """Of the kinematic variables beside brackets, only a mass can be set by itself."""
    tied = (Role.BRACKET, Role.INVARIANT, Role.PRODUCT)
    for name, value in given.items():
        if name.role in tied:
            formulas.require_no_brackets(f"setting {name}")
        if name in names_in(formulas.line_masses or ()) and any(
            x.role in tied for x in value.names()
        ):
            raise ChyError(f"{name} is a mass, and cannot depend on the momenta")


def _require_unused_names(formulas: Formulas, names: Iterable[Variable]) -> None:
    new = {str(x) for x in names if isinstance(x, UserSymbol) and x.origin.is_plain}
    new -= set(map(str, formulas.own_symbols))
    if clash := new.intersection(name for name, _ in formulas.definitions + formulas.results):
        raise ChyError(f"the name {min(clash)} is taken by a definition; use another symbol")


Equation = tuple[Variable, list[fmpq], Expression]
"""The invariant that is set, as weights of the independent ones, and the value of that sum."""


def _equations(points: int, given: Values, earlier: Values) -> Iterator[Equation]:
    variables = independent_invariants(points)
    gone = {x: value for x, value in earlier.items() if x not in given}
    others = {x: value for x, value in given.items() if not x.is_invariant}
    for name in filter(lambda x: x.is_invariant, given):
        form = in_independent_invariants(points, name).replace(gone)
        invariants = [x for x in form.names() if x.is_invariant]
        form = form.replace({x: in_independent_invariants(points, x) for x in invariants})
        weights = [form.derivative({x: number(1)}) for x in variables]
        if names_in(weights):
            raise ChyError(
                f"after the earlier substitution, {name} is no plain sum of the remaining "
                "invariants; give both in one call"
            )
        rest = form.replace(dict.fromkeys(variables, ZERO) | others)
        yield name, [x.as_term()[0] for x in weights], given[name] - rest


def _solve_for_independent(points: int, equations: list[Equation]) -> dict[Variable, Expression]:
    """Each invariant that is set fixes the first independent one in it that is still free."""
    if not equations:
        return {}
    variables, count = independent_invariants(points), len(equations)
    rows = [[*x[1], *(fmpq(-(i == j)) for j in range(count))] for i, x in enumerate(equations)]
    parts = [*map(symbol, variables), *(value for _, _, value in equations)]
    solved = {}
    for row in fmpq_mat(rows).rref()[0].tolist():
        pivot = row.index(fmpq(1))
        value = _linear_combination([-x * (k != pivot) for k, x in enumerate(row)], parts)
        if pivot < len(variables):
            solved[variables[pivot]] = value
        elif (value - parts[pivot]).terms:
            name = equations[pivot - len(variables)][0]
            raise ChyError(f"the value of {name} contradicts the others, by momentum conservation")
    return solved


def _linear_combination(weights: list[fmpq], parts: list[Expression]) -> Expression:
    return EXPRESSIONS.sum(map(scaled, weights, parts))
