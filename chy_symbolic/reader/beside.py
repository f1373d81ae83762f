"""Text that stands beside a result, and takes its process, masses and symbols."""

import re
from collections.abc import Iterable
from functools import partial

from ..errors import ChyError, excerpt
from ..expressions.bridges import from_library, sympy_symbol
from ..expressions.definitions import Definition, needed, values_of
from ..expressions.depth import lengths_written_out
from ..expressions.expression import EXPRESSIONS, ZERO, Expression, names_in, symbol
from ..expressions.printing import plain
from ..expressions.variables import IMAGINARY_UNIT, Origin, Role, Variable, user_symbol
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas
from ..formulas.spinors.domain import SpinorDomain
from ..formulas.symbols import all_masses, unknown_variable, variable_named
from ..kinematics.brackets import looks_like_bracket
from ..kinematics.sandwiches import sandwich_named
from ..limits import MOST_NAMES_WRITTEN_OUT
from .scope import Scope
from .statements import read_entries


def scope_beside(formulas: Formulas) -> Scope:
    """Return the scope of a text that is combined or compared with the formulas."""
    domain = formulas.domain
    own, spelt = formulas.own_symbols, formulas.spelling()
    known = {label: x for x, label in formulas.labels.items() if x in own and label != "I"}
    known |= {spelt(x): x for x in own}
    known |= {str(x): x for x in formulas.free_names if x.role is Role.DEFINITION}
    # Brackets of a reference vector outlive a mass that was set to 0, and are refused unless known.
    known |= {str(x): x for x in formulas.free_names if min(x.letters, default=0) < 0}
    scope = Scope(domain.alphabet, _line_masses(formulas), known=known, beside=formulas)
    scope.masses_are_settled = domain.needs_momenta
    return scope


def _line_masses(formulas: Formulas) -> tuple[Expression, ...]:
    """Without spinors, a line counts as massive if the formulas hold its mass."""
    domain = formulas.domain
    if isinstance(domain, SpinorDomain):
        return domain.line_masses
    held = {*formulas.free_names, *names_in(formulas.products.values())}
    masses = all_masses(domain.alphabet)
    return tuple(domain.masses.get(x, symbol(x) if x in held else ZERO) for x in masses)


def with_spinors(domain: Domain, scope: Scope, names: Iterable[Variable]) -> Domain:
    """Return the domain, or one of spinors if it has none and a bracket is among the names."""
    if domain.needs_momenta or not any(x.role is Role.BRACKET for x in names):
        return domain
    return SpinorDomain(
        domain.alphabet, domain.prime, domain.rounded, domain.t, line_masses=scope.line_masses
    )


def written_out(text: str, scope: Scope) -> Expression:
    """Read a text that is one formula, and put in all of its definitions and sandwiches."""
    value, *others = read_entries(text, scope).values
    if others:
        raise ChyError(f"one formula is needed here, and the text has {len(others) + 1}")
    chain = needed(list(scope.chain.chain.items()), [value])
    if not chain:
        return value
    if is_too_long(chain, [value]):
        raise ChyError("the text is too long here, once its definitions are put in")
    free = {x: symbol(x) for _, y in [*chain, ("", value)] for x in y.names()}
    return value.replace(values_of(chain, free, EXPRESSIONS))


def is_too_long(chain: Iterable[Definition], values: Iterable[Expression]) -> bool:
    """Tell whether a value would have too many names once the definitions are put in."""
    return max(lengths_written_out(chain, values, MOST_NAMES_WRITTEN_OUT)) > MOST_NAMES_WRITTEN_OUT


def expression_in_variables(formulas: Formulas, given: object) -> tuple[Expression, Domain]:
    """Read text or SymPy, such as a pole, with no symbol that the result lacks.

    It may hold any bracket, and a sandwich comes back in plain brackets. The domain that is
    returned is that of the formulas, with spinors if those are needed.
    """
    scope = scope_beside(formulas)
    # Beside brackets, a typed s_12 - m^2 is surely a paper's propagator, and no hatted invariant.
    scope.plain_is_hatted = not formulas.has_brackets
    scope.refusal = partial(unknown_variable, formulas)
    if not isinstance(given, str):
        value = _from_sympy(formulas, given, scope)
    elif given in formulas.labels.values():
        value = symbol(variable_named(formulas, given))
    else:
        value = written_out(given, scope)
        for name in set(value.names()) - {IMAGINARY_UNIT, *formulas.own_symbols}:
            if name.role not in (Role.BRACKET, Role.PRODUCT):
                variable_named(formulas, str(name))  # This refuses a name that the result lacks.
    return value, with_spinors(formulas.domain, scope, value.names())


def _from_sympy(formulas: Formulas, given: object, scope: Scope) -> Expression:
    brackets: dict[Variable, Expression] = {}

    def variable(origin: Origin) -> Variable:
        name, own = origin.name, user_symbol(origin)
        if own in formulas.own_symbols or not (looks_like_bracket(name) or sandwich_named(name)):
            return variable_named(formulas, sympy_symbol(origin))
        brackets[own] = written_out(name, scope)
        return own

    return from_library(given, variable).replace(brackets)


def name_in_text(formulas: Formulas, given: str) -> str:
    """Return the package's name for a variable that is typed in any other way, such as s_{12}."""
    if re.fullmatch(r"\w{2,}", given) or given in formulas.labels.values():
        return given
    value, _ = expression_in_variables(formulas, given)
    names = value.names()
    if len(names) != 1 or value != symbol(names[0]):
        raise ChyError(f"{excerpt(given)} is {plain(value)}, and not one variable")
    return formulas.labels.get(names[0], str(names[0]))
