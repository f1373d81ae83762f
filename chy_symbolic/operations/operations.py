"""Evaluating at a point, differentiating, and changing between invariants and momenta."""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from ..errors import ChyError, PoleError, check_choice, warn_unused
from ..expressions.definitions import Definitions, needed
from ..expressions.expression import Expression, number
from ..expressions.printing import plain
from ..expressions.variables import Role, Variable, line_mass
from ..formulas.formulas import Formulas
from ..kinematics.invariants import Invariants, coordinates, independent_invariants
from ..kinematics.notation import in_independent_invariants, in_momenta
from ..points.point import PointLike, reading_of
from .evaluation import RemovableSingularity, constant, evaluate, in_invariants, renamed
from .series.removable import limit_at, substituted_or_limit
from .substitution import require_effect


def evaluate_at_point(formulas: Formulas, at: PointLike, prime: int | None) -> Formulas:
    if formulas.prime:
        raise ChyError(f"this result is already evaluated, modulo {formulas.prime}")
    if formulas.line_masses is not None:
        from .spinors.evaluation import evaluate_at_momenta

        return evaluate_at_momenta(formulas, at, prime)
    try:
        reading = reading_of(at, formulas.points, formulas.alphabet.pairs, prime)
    except ChyError:  # A function of the invariants takes a point with other pairs too.
        reading = reading_of(at, formulas.points, prime=prime)
    if any(x.role in (Role.PRODUCT, Role.MASS) for x in formulas.free_names):
        # Invariants alone do not give the masses, which then stay symbols unless they cancel.
        masses = [x.value for x in reading.masses or ()]
        if reading.masses is not None:  # The lines that it lacks are gluons there.
            masses = (masses + [fmpq(0)] * formulas.alphabet.pairs)[: formulas.alphabet.pairs]
        formulas = _with_masses(in_invariants(formulas), masses)
    return evaluate_at(formulas, reading.invariants(prime))


def evaluate_at(formulas: Formulas, s: Invariants) -> Formulas:
    """The value at a point. Symbols such as z and A stay."""
    subject, alphabet = formulas.subject, formulas.alphabet
    given = {x: s.value(x) for x in formulas.invariants}
    try:
        evaluated = evaluate(formulas, s.field, given)
    except PoleError as error:
        if formulas.general_sum and (direct := subject.by_another_route(alphabet, s)):
            return direct
        if isinstance(error, RemovableSingularity) and not s.field.prime:
            values = {x: constant(value) for x, value in given.items()}
            return replace(limit_at(formulas, values), substituted=())
        # After a substitution, the point is not the one at which the subject would look.
        raise (
            error if formulas.substituted else subject.pole_error(alphabet, s, str(error))
        ) from None
    return replace(evaluated, substituted=())


def _with_masses(formulas: Formulas, masses: Sequence[fmpq]) -> Formulas:
    given = {line_mass(line): number(mass) for line, mass in enumerate(masses, 1)}
    for name, value in formulas.substituted:
        if (
            name in given
            and not (put := value.replace(given)).names()
            and put**2 != given[name] ** 2
        ):
            raise ChyError(
                f"the point has {name} = {plain(given[name])}, and {plain(put)} was substituted"
            )
    return substituted_or_limit(formulas, given) if given else formulas


def differentiate(formulas: Formulas, variable: Variable) -> Formulas:
    if variable.role in (Role.BRACKET, Role.INVARIANT, Role.PRODUCT, Role.MASS):
        formulas.require_no_brackets(f"the derivative by {variable}")
    require_effect(formulas, [variable])
    derivatives = {variable: number(1)}
    if variable.is_invariant:
        independent = independent_invariants(formulas.points)
        if variable not in independent:
            raise ChyError(
                f"{variable} is not one of the independent invariants, so nothing says what is "
                f"held fixed; differentiate by one of {', '.join(independent)}"
            )
        for name in formulas.invariants:
            weights = coordinates(formulas.points, name.letters)
            derivatives[name] = number(weights[independent.index(variable)])
    taken, chain = (*formulas.derivatives, variable), Definitions()
    for name, x in formulas.definitions:
        derivatives[name] = chain.define(name.derivative(len(taken)), x.derivative(derivatives))
    results = tuple(
        (name.derivative(len(taken)), x.derivative(derivatives)) for name, x in formulas.results
    )
    kept = tuple(needed([*formulas.definitions, *chain.chain.items()], (x for _, x in results)))
    return replace(
        formulas,
        definitions=kept,
        results=results,
        derivatives=taken,
        general_sum=False,
        may_cancel=True,
    )


def rewrite(formulas: Formulas, variables: str) -> Formulas:
    check_choice("variables", variables, ("independent", "momenta"))
    if not any(x.role in (Role.INVARIANT, Role.PRODUCT) for x in formulas.free_names):
        warn_unused(f"rewriting in '{variables}'", "this result holds no invariant")
    start = formulas if variables == "momenta" else in_invariants(formulas)

    def written(name: Variable) -> Expression:
        if variables == "momenta":
            return in_momenta(formulas.alphabet, name).replace(formulas.mass_values)
        return in_independent_invariants(formulas.points, name)

    # The values are the same, so a general formula still holds.
    changed = renamed(start, {name: written(name) for name in start.invariants})
    return replace(changed, general_sum=formulas.general_sum)
