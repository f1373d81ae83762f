"""Evaluating, substituting into and differentiating formulas, one definition at a time."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from random import Random

from flint import fmpq, fmpq_mat

from ..algebra.fields import Element, Field, PrimeField
from ..errors import ChyError, PoleError, check_choice
from ..expressions.definitions import Definitions, is_trivial, needed
from ..expressions.expression import EXPRESSIONS, Expression, VanishingDivisor, number, symbol
from ..expressions.printing import plain
from ..expressions.variables import Role, Variable
from ..kinematics.invariants import (
    Invariants,
    coordinates,
    independent_invariants,
    is_invariant_of,
    random_invariants,
)
from ..kinematics.notation import in_independent_invariants, in_momenta
from .formulas import Formulas


def constant(value: Element) -> Expression:
    """A rational or a residue as an expression."""
    return number(value if isinstance(value, fmpq) else int(value))


def evaluate_at(formulas: Formulas, s: Invariants) -> Formulas:
    """The value at a point. Symbols such as z and A stay."""
    values = {name: s.value(name) for name in formulas.invariants}
    # Only s_ij enters, so how it splits into p_i.p_j and masses does not matter.
    for name in formulas.free_names:
        if name.role is Role.PRODUCT:
            values[name] = s.value(name) / s.field(2)
        elif name.role is Role.MASS:
            values[name] = s.field.zero
    try:
        evaluated = evaluate(formulas, s.field, values)
    except PoleError as error:
        raise formulas.subject.pole_error(formulas.alphabet, s, str(error)) from None
    return replace(evaluated, prime=s.field.prime)


def evaluate(formulas: Formulas, field: Field, given: Mapping[Variable, Element]) -> Formulas:
    """Put numbers in. What depends on other names as well stays a formula."""
    values = dict(given)

    def visit(name: Variable, expression: Expression) -> Expression:
        try:
            if _is_known(expression, values):
                values[name] = expression.evaluate(values.__getitem__, field)
                return constant(values[name])
            return _partly_evaluated(expression, field, values)
        except VanishingDivisor as error:
            culprit = _vanishing_factor(formulas, error.divisor, values, field)
            # In a chain, a later step may cancel the pole of an earlier one.
            claim = "a step divides by zero" if formulas.nested else "the point lies on a pole"
            raise PoleError(f"{claim}: {culprit} vanishes") from None

    return _rebuilt(formulas, visit)


def _is_known(base: Variable | Expression, values: Mapping[Variable, Element]) -> bool:
    return base in values if isinstance(base, str) else all(x in values for x in base.names())


def _partly_evaluated(
    expression: Expression, field: Field, values: Mapping[Variable, Element]
) -> Expression:
    """The known factors are multiplied in the field, where a divisor may be 0 modulo the prime."""
    terms = []
    for coefficient, powers in expression.terms:
        factors, known = [number(coefficient)], []
        for base, exponent in powers:
            if _is_known(base, values):
                known.append((base, exponent))
            elif isinstance(base, str):
                factors.append(symbol(base) ** exponent)
            else:
                inner = _partly_evaluated(base, field, values)
                if exponent < 0 and not inner.terms:
                    raise VanishingDivisor(base)
                factors.append(inner**exponent)
        value = Expression(((fmpq(1), tuple(known)),)).evaluate(values.__getitem__, field)
        terms.append(EXPRESSIONS.product([constant(value), *factors]))
    return EXPRESSIONS.sum(terms)


def _vanishing_factor(
    formulas: Formulas, divisor: Expression, values: Mapping[Variable, Element], field: Field
) -> str:
    """Follow a vanishing name into its definition, as long as that is a product."""
    definitions: dict[str, Expression] = dict(formulas.definitions)
    while (inner := definitions.get(plain(divisor))) and len(inner.terms) == 1:
        factors = [symbol(x) if isinstance(x, str) else x for x, k in inner.terms[0][1] if k > 0]
        zeros = [x for x in factors if field.is_zero(x.evaluate(values.__getitem__, field))]
        if not zeros:
            break
        divisor = zeros[0]
    return plain(divisor)


def _rebuilt(formulas: Formulas, visit: Callable[[Variable, Expression], Expression]) -> Formulas:
    definitions = [(name, visit(name, x)) for name, x in formulas.definitions]
    results = tuple((name, visit(name, x)) for name, x in formulas.results)
    kept = tuple(needed(definitions, (x for _, x in results)))
    nested = formulas.nested and bool(kept)
    return replace(formulas, definitions=kept, results=results, nested=nested, general_sum=False)


def rename(formulas: Formulas, replacements: Mapping[Variable, Expression]) -> Formulas:
    """Replace free names, all at once, and inline the definitions that become trivial."""
    current = dict(replacements)

    def visit(name: Variable, expression: Expression) -> Expression:
        try:
            changed = expression.replace(current)
        except VanishingDivisor as error:
            raise PoleError(
                f"the substitution lies on a pole: {plain(error.divisor)} vanishes"
            ) from None
        if is_trivial(changed):
            current[name] = changed
        return changed

    return _rebuilt(formulas, visit)


def substitute(formulas: Formulas, given: Mapping[Variable, Expression]) -> Formulas:
    defined = {name for name, _ in formulas.definitions + formulas.results}
    if clash := defined.intersection(name for value in given.values() for name in value.names()):
        raise ChyError(f"the name {min(clash)} is taken by a definition; use another symbol")
    for name in (
        *given,
        *(x for value in given.values() for x in value.names() if x.is_invariant),
    ):
        _require_variable(formulas, name)
    solved = _solve_for_independent(formulas.points, {x: given[x] for x in given if x.is_invariant})
    replacements = dict(given)
    variables = independent_invariants(formulas.points)
    for name in formulas.invariants:
        weights = coordinates(formulas.points, name.letters)
        if name not in given and any(
            w and x in solved for w, x in zip(weights, variables, strict=True)
        ):
            parts = (solved.get(x) or symbol(x) for x in variables)
            replacements[name] = _linear_combination(weights, list(parts))
    changed = rename(formulas, replacements)
    # A divisor may vanish identically without cancelling to the letter; a random point shows it.
    field, generator = PrimeField(), Random(0)
    s = random_invariants(changed.points, field, generator)
    values = {
        x: s.value(x) if x.is_invariant else field.random(generator) for x in changed.free_names
    }
    evaluate(changed, field, values)
    return changed


def _solve_for_independent(
    points: int, given: Mapping[Variable, Expression]
) -> dict[Variable, Expression]:
    """Each invariant that is set fixes the first independent one in it that is still free."""
    if not given:
        return {}
    variables = independent_invariants(points)
    rows = [
        [*coordinates(points, name.letters), *(fmpq(-(name == other)) for other in given)]
        for name in given
    ]
    parts = [*map(symbol, variables), *given.values()]
    solved = {}
    for row in fmpq_mat(rows).rref()[0].tolist():
        pivot = row.index(fmpq(1))
        value = _linear_combination([-x * (k != pivot) for k, x in enumerate(row)], parts)
        if pivot < len(variables):
            solved[variables[pivot]] = value
        elif (value - parts[pivot]).terms:
            name = list(given)[pivot - len(variables)]
            raise ChyError(f"the value of {name} contradicts the others, by momentum conservation")
    return solved


def _linear_combination(weights: list[fmpq], parts: list[Expression]) -> Expression:
    return EXPRESSIONS.sum(
        Expression(tuple((weight * c, powers) for c, powers in part.terms))
        for weight, part in zip(weights, parts, strict=True)
    )


def differentiate(formulas: Formulas, variable: Variable) -> Formulas:
    _require_variable(formulas, variable)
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
        formulas, definitions=kept, results=results, derivatives=taken, general_sum=False
    )


def rewrite(formulas: Formulas, variables: str) -> Formulas:
    check_choice("variables", variables, ("independent", "momenta"))
    replacements = {
        name: in_momenta(formulas.alphabet, name)
        if variables == "momenta"
        else in_independent_invariants(formulas.points, name)
        for name in formulas.invariants
    }
    # The values are the same, so a general formula still holds.
    return replace(rename(formulas, replacements), general_sum=formulas.general_sum)


def _require_variable(formulas: Formulas, name: Variable) -> None:
    is_valid = (
        name.is_invariant and len(name.letters) > 1 and is_invariant_of(formulas.points, name)
    )
    if not is_valid and name not in formulas.free_names:
        raise ChyError(
            f"{name} is not a variable here; the variables are {', '.join(formulas.inputs)}"
        )
