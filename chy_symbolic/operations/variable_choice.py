"""The three sets of variables that a user can ask for, and the search for the shortest ones."""

from collections.abc import Iterator
from functools import cache

from flint import fmpq, fmpq_mpoly_ctx

from ..algebra.rational_functions import content_of
from ..errors import ChyError, PoleError, check_choice, warn_unused
from ..expressions.expression import (
    ZERO,
    Expression,
    Term,
    VanishingDivisor,
    add,
    number,
    scaled,
    symbol,
    with_bases,
)
from ..expressions.printing import plain
from ..expressions.variables import Variable, line_mass
from ..formulas.formulas import Change, Formulas
from ..kinematics.invariants import coordinates, independent_invariants
from ..kinematics.notation import Notation, expand_polynomial, in_independent_invariants
from ..words.massive_lines import MassiveLines, lines_in, read_massive
from .probing import require_divisors
from .replacing import renamed
from .rewriting import in_invariants, in_momenta
from .simplification import notation_for
from .substitution import substitute

VARIABLES = ("shortest", "independent", "momenta")


def rewrite(formulas: Formulas, variables: str, massive: MassiveLines | None = None) -> Formulas:
    """Return the formulas in the `shortest` or `independent` invariants, or in `momenta`, where
    only the lines that are `massive` keep their mass."""
    check_choice("variables", variables, VARIABLES)
    if massive is not None:
        if variables != "momenta":
            raise ChyError(f"masses show only in momenta, and not in the {variables} invariants")
        formulas = _with_massive_lines(formulas, massive)
    if not formulas.invariants and not formulas.products:
        warn_unused(f"rewriting in '{variables}'", "this result holds no invariant")
    if variables == "momenta":
        return in_momenta(formulas)
    start = in_invariants(formulas)
    if variables == "shortest":
        return _in_shortest(start)
    written = {x: in_independent_invariants(formulas.points, x) for x in start.invariants}
    return renamed(start, written, change=Change.WRITING)


def _with_massive_lines(formulas: Formulas, massive: MassiveLines) -> Formulas:
    """Set the mass of every other line to 0, or refuse lines that contradict the formulas."""
    alphabet, domain = formulas.alphabet, formulas.domain
    lines = lines_in(alphabet, read_massive(alphabet, massive))
    zeros: dict[Variable, Expression] = {}
    for line in range(1, alphabet.pairs + 1):
        name = line_mass(line)
        if name not in domain.masses and line not in lines:
            zeros[name] = ZERO
        elif name in domain.masses and bool(domain.masses[name].terms) != (line in lines):
            mass = plain(domain.masses[name])
            raise ChyError(f"this result was made with the mass {mass} for the line {line}")
    if shown := [(str(x), 0) for x in zeros if x in formulas.free_names]:
        formulas = substitute(formulas, shown)
    # Products alone change too, since the masses enter momentum conservation.
    with_zeros = formulas.changed(Change.LABELS, domain=formulas.domain.after(zeros))
    try:
        return require_divisors(with_zeros) if formulas.products else with_zeros
    except VanishingDivisor:
        raise PoleError("this result divides by zero if only those lines are massive") from None


def _in_shortest(formulas: Formulas) -> Formulas:
    """Shorten each sum of invariants, from the innermost brackets out. Nothing is factored."""
    writing = notation_for(formulas)

    @cache
    def shortened(expression: Expression) -> Expression:
        return _with_short_sum(writing, add(with_bases(x, base_of) for x in expression.terms))

    @cache
    def base_of(base: Variable | Expression) -> Expression:
        return _with_short_sum(writing, symbol(base)) if isinstance(base, str) else shortened(base)

    results = [(name, shortened(x)) for name, x in formulas.results]
    definitions = [(name, shortened(x)) for name, x in formulas.definitions]
    return formulas.changed(Change.WRITING, results, definitions)


def _with_short_sum(writing: Notation, expression: Expression) -> Expression:
    """Write the terms that are multiples of one invariant anew, if that makes the sum shorter."""
    terms = add(Expression((x,)) for x in _flat_terms(expression)).terms
    linear = Expression(tuple(x for x in terms if _is_multiple_of_an_invariant(x)))
    if not linear.terms:
        return expression
    content, short = _shortest_sum(writing, linear)
    if others := tuple(x for x in terms if not _is_multiple_of_an_invariant(x)):
        found = add([Expression(tuple(_flat_terms(scaled(content, short)))), Expression(others)])
    else:
        found = number(content) * short
    return min(expression, found, key=_cost)


def _flat_terms(expression: Expression, weight: fmpq | int = 1) -> Iterator[Term]:
    """Yield the terms, with each number times one bracket multiplied out, at any depth."""
    for coefficient, powers in expression.terms:
        if len(powers) == 1 and powers[0][1] == 1 and not isinstance(powers[0][0], str):
            yield from _flat_terms(powers[0][0], weight * coefficient)
        else:
            yield weight * coefficient, powers


def _is_multiple_of_an_invariant(term: Term) -> bool:
    _, powers = term
    if len(powers) != 1:
        return False
    ((base, exponent),) = powers
    return exponent == 1 and isinstance(base, str) and base.is_invariant


def _shortest_sum(writing: Notation, linear: Expression) -> tuple[fmpq, Expression]:
    """Return a linear form as a number, and the sum of the fewest invariants that it multiplies."""
    n, names = writing.points, independent_invariants(writing.points)
    ring = fmpq_mpoly_ctx.get(tuple(map(str, names)))
    form = ring.constant(0)
    for (coefficient, _), name in zip(linear.terms, linear.names(), strict=True):
        for weight, variable in zip(coordinates(n, name.letters), ring.gens(), strict=True):
            form += coefficient * weight * variable
    if not form:
        return fmpq(0), linear
    content = content_of(form.coeffs())
    form /= content
    candidates = [scaled(1 / content, linear), expand_polynomial(form, names)]
    return content, writing.shortest_sum(form, names) or min(candidates, key=_cost)


def _cost(expression: Expression) -> tuple[int, int]:
    """Count the names, and then their labels."""
    names = expression.names()
    return len(names), sum(len(x.letters) for x in names)
