"""Substituting into formulas, with momentum conserved.

A closed form is a function of the independent invariants, so setting any invariant, or any product
of momenta, eliminates one of those. The domain remembers which, and what became of each mass: a
later step may involve a variable that no longer shows.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from numbers import Number

from flint import fmpq, fmpq_mat

from ..algebra.gaussian import GAUSSIAN_RATIONALS
from ..errors import ChyError, PoleError, warn_unused
from ..expressions.bridges import is_symbolic, refuse_closed_form
from ..expressions.depth import DEEPEST, bracket_levels
from ..expressions.expression import (
    EXPRESSIONS,
    ZERO,
    Expression,
    VanishingDivisor,
    names_in,
    number,
    scaled,
    symbol,
)
from ..expressions.variables import IMAGINARY_UNIT, Role, UserSymbol, Variable, invariant
from ..formulas.constraints import Solved, consequences
from ..formulas.domain import Domain, Location, mass_at
from ..formulas.formulas import Change, Formulas
from ..formulas.symbols import read_substitution
from ..kinematics.invariants import coordinates, independent_invariants
from ..kinematics.notation import in_independent_invariants, involved_invariants, notation
from .brackets.shifts import pole_among
from .probing import require_divisors, require_divisors_at
from .rational.reducer import reducer_for
from .removable.driver import random_images, with_expressions, with_values
from .replacing import Replacements, modulo, renamed
from .rewriting import changes_a_mass, in_invariants, in_momenta, product_from
from .series.spinor_residues import SpinorPole, factors_of

_OF_MOMENTA = (Role.BRACKET, Role.INVARIANT, Role.PRODUCT)


def substitute(formulas: Formulas, pairs: Sequence[tuple[object, object]]) -> Formulas:
    """Return the formulas with a user's values put in, all at once."""
    given, aliases = read_substitution(
        formulas, [(_as_name(formulas, old), _as_value(formulas, x)) for old, x in pairs]
    )
    _require_unused_names(formulas, names_in(given.values()))
    _require_free_to_set(formulas, given)
    _require_finite_values(formulas, given)
    tied = _still_tied(formulas.domain, given)
    require_effect(formulas, [x for x in given if x not in tied])
    changed = _in_momenta(formulas, given) if formulas.products else _in_invariants(formulas, given)
    if IMAGINARY_UNIT in (names_in(given.values()) if changed.free_names else changed.used_names):
        changed = _with_complex_numbers_worked_out(changed)
    domain = _with_short_record(changed).using(names_in(given.values()))
    return changed.changed(Change.LABELS, domain=domain, aliases=aliases)


def _as_name(formulas: Formulas, given: object) -> object:
    """Spell out a variable that is given as a paper has it, or by its labels as "1,2" or (1, 2)."""
    text = ",".join(map(str, given)) if isinstance(given, tuple) else given
    if not isinstance(text, str):
        return given
    if re.fullmatch(r"[0-9]+(, ?[0-9]+)+", text):
        return "s_" + re.sub(", ?", "_", text)
    from ..reader.beside import name_in_text

    return name_in_text(formulas, text)


def _as_value(formulas: Formulas, given: object) -> object:
    """Read numbers of any kind as a point does, and any other text as a formula."""
    if is_symbolic(given) or isinstance(given, Number | fmpq):
        return given
    refuse_closed_form(given)
    from ..points.text.numbers import read_number
    from ..reader.beside import scope_beside, written_out

    try:
        return read_number(given).value
    except ChyError:
        if not isinstance(given, str):
            raise
    value = written_out(given, scope_beside(formulas))
    if not formulas.domain.needs_momenta and any(x.role is Role.BRACKET for x in value.names()):
        raise ChyError("a value holds spinor brackets, and this result is no function of spinors")
    if not formulas.products:
        value = value.replace(formulas.domain.products_among(value.names()))
    return value


def _with_complex_numbers_worked_out(formulas: Formulas) -> Formulas:
    """Expressions take i for a name, and would leave (1 + i)/(2 - i) as it stands."""
    return modulo(with_values(formulas, Location(GAUSSIAN_RATIONALS, {}), formulas.domain))


def restricted(formulas: Formulas, solved: Solved) -> Formulas:
    """Return the formulas where those equations hold, with the solved variables eliminated."""
    if any(x.role in _OF_MOMENTA or changes_a_mass(formulas.domain, x) for x in solved):
        formulas.require_independent(f"setting {next(iter(solved))}")
    formulas = in_invariants(formulas)
    replacements = consequences(formulas.points, solved, formulas.free_names)
    return with_expressions(formulas, replacements, formulas.domain.after(solved))


def on_each_branch(formulas: Formulas, solved: Solved) -> list[Formulas]:
    """Do as `restricted`, or for spinors in each way that solves the equations: s_12 vanishes where
    <12> does, and where [12] does."""
    pole, others = pole_among(formulas.domain, solved)
    names = [*formulas.free_names, *(pole.expression.names() if pole else ())]
    if pole is None or not formulas.domain.has_brackets(names):
        return [restricted(formulas, solved)]
    formulas = restricted(formulas, others) if others else in_invariants(formulas)
    return [SpinorPole(formulas, x).limit() for x in factors_of(formulas, pole.expression)]


def _in_invariants(formulas: Formulas, given: Replacements) -> Formulas:
    replacements = _with_consequences(formulas.domain, given, formulas.free_names)
    return with_expressions(formulas, replacements, formulas.domain.after(replacements))


def _in_momenta(formulas: Formulas, given: Replacements) -> Formulas:
    """Solve the equations in invariants, and write the products that they move back in momenta."""
    for mass in formulas.domain.masses.values():
        mass_at(mass, given)  # No products conserve momentum with an infinite mass.
    equivalent = _without_products(formulas.domain, given)
    behind = {x: invariant(x.letters) for x in formulas.products}
    names = [*formulas.free_names, *behind.values()]
    replacements = _with_consequences(formulas.domain, equivalent, names)
    domain = formulas.domain.after(replacements)
    moved = {
        x: product_from(domain, x, replacements[s]) for x, s in behind.items() if s in replacements
    }
    replacements |= moved | dict(given)
    try:
        require_divisors_at(formulas, random_images(formulas, replacements, domain))
        return renamed(formulas, replacements, domain)
    except VanishingDivisor:  # Only independent variables show whether that is a pole.
        return in_momenta(_in_invariants(in_invariants(formulas), equivalent))


def _without_products(domain: Domain, given: Replacements) -> dict[Variable, Expression]:
    """Write the same substitution in invariants, with the masses that it leaves."""
    domain = domain.after({x: y for x, y in given.items() if x.role not in _OF_MOMENTA})
    products = domain.products_among(names_in(given.values()))
    found: dict[Variable, Expression] = {}
    for name, value in given.items():
        value = value.replace(products)
        if name.role is Role.PRODUCT:
            value = scaled(fmpq(2), value + domain.mass_in(name) ** 2)
            name = invariant(name.letters)
        if found.setdefault(name, value) != value:
            raise ChyError(f"{name} is given twice, once as a product of momenta")
    return found


def _with_consequences(
    domain: Domain, given: Replacements, names: Iterable[Variable]
) -> dict[Variable, Expression]:
    """Add the independent invariants that the values fix, and the names that depend on those."""
    earlier, points = dict(domain.substituted), domain.points
    tied = _still_tied(domain, given)
    gone = {x: value for x, value in earlier.items() if x in tied or x not in given}
    solved = _solve_for_independent(points, list(_equations(points, given, gone)))
    replacements = solved | dict(given)
    parts = [solved.get(x) or symbol(x) for x in independent_invariants(points)]
    for name in {*names, *names_in(earlier.values())} - set(given):
        if name.is_invariant and involved_invariants(points, [name]) & set(solved):
            replacements[name] = _linear_combination(coordinates(points, name.letters), parts)
    return replacements


def _still_tied(domain: Domain, given: Replacements) -> set[Variable]:
    """Find the given names that were eliminated in favour of other invariants, and so now set one
    of those. A whole point sets the others itself."""
    behind = {x: invariant(x.letters) for x in given if x.role in (Role.INVARIANT, Role.PRODUCT)}
    if set(behind.values()) >= set(independent_invariants(domain.points)):
        return set()
    values = domain.fixed_invariants
    return {
        x for x, s in behind.items() if any(y.is_invariant for y in values.get(s, ZERO).names())
    }


def _with_short_record(formulas: Formulas) -> Domain:
    """Reduce each value on record that a long run of substitutions has made too deep."""
    domain = formulas.domain
    values = [x for _, x in (*domain.substituted, *domain.pole)]
    if len(bracket_levels(values)) < DEEPEST:
        return domain
    reducer, writing = reducer_for(formulas, values), notation(formulas.points)
    short = dict(zip(values, map(writing.express, reducer.reduce(values)), strict=True))
    return replace(
        domain,
        substituted=tuple((name, short[x]) for name, x in domain.substituted),
        pole=tuple((name, short[x]) for name, x in domain.pole),
    )


def require_effect(formulas: Formulas, variables: Iterable[Variable]) -> None:
    """Warn of, or refuse, an invariant or product on which the formulas cannot depend."""
    kinematic = [x for x in variables if x.role in (Role.INVARIANT, Role.PRODUCT)]
    invariants = [x for x in kinematic if x.is_invariant]
    behind = {invariant(x.letters): x for x in kinematic}
    gone = [x for name, x in behind.items() if name in formulas.domain.fixed_invariants]
    is_whole_point = set(behind) >= set(independent_invariants(formulas.points))
    if invariants and not formulas.invariants:
        if formulas.products:
            raise ChyError(
                f"this result is written in momenta, and holds no {invariants[0]}; "
                'take rewrite("independent") first'
            )
        warn_unused(invariants[0], "this result holds no invariant")
    elif gone and not is_whole_point:
        warn_unused(gone[0], "an earlier substitution has replaced it")


def _require_free_to_set(formulas: Formulas, given: Replacements) -> None:
    """Of the kinematic variables beside brackets, only a mass can be set by itself."""
    are_masses_in_use = formulas.domain.needs_momenta or bool(formulas.products)
    for name, value in given.items():
        if name.role in _OF_MOMENTA:
            formulas.require_independent(f"setting {name}")
        is_mass = are_masses_in_use and changes_a_mass(formulas.domain, name)
        if is_mass and any(x.role in _OF_MOMENTA for x in value.names()):
            raise ChyError(f"{name} is a mass, and cannot depend on the momenta")


def _require_finite_values(formulas: Formulas, given: Replacements) -> None:
    """A value that the formulas no longer use is still kept by their domain."""
    try:
        require_divisors(formulas.changed(Change.SETTLED, given.items(), (), words=((), ())))
    except VanishingDivisor:
        raise PoleError("a value of the substitution divides by zero") from None


def _require_unused_names(formulas: Formulas, names: Iterable[Variable]) -> None:
    new = {str(x) for x in names if isinstance(x, UserSymbol) and x.origin.is_plain}
    new -= set(map(str, formulas.own_symbols))
    if clash := new.intersection(name for name, _ in formulas.definitions + formulas.results):
        raise ChyError(f"the name {min(clash)} is taken by a definition; use another symbol")


Equation = tuple[Variable, list[fmpq], Expression]
"""The invariant that is set, as weights of the independent ones, and the value of that sum."""


def _equations(points: int, given: Replacements, gone: Replacements) -> Iterator[Equation]:
    variables = independent_invariants(points)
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
    # Each row is the weights of the invariants, and then -1 for its own value.
    rows = [[*x[1], *(-1 if i == j else 0 for j in range(count))] for i, x in enumerate(equations)]
    parts = [*map(symbol, variables), *(value for _, _, value in equations)]
    solved = {}
    for row in fmpq_mat(rows).rref()[0].tolist():
        pivot = row.index(fmpq(1))
        others = [fmpq(0) if k == pivot else -x for k, x in enumerate(row)]
        value = _linear_combination(others, parts)
        if pivot < len(variables):
            solved[variables[pivot]] = value
        elif (value - parts[pivot]).terms:
            name = equations[pivot - len(variables)][0]
            raise ChyError(f"the value of {name} contradicts the others, by momentum conservation")
    return solved


def _linear_combination(weights: list[fmpq], parts: list[Expression]) -> Expression:
    return EXPRESSIONS.sum(map(scaled, weights, parts))
