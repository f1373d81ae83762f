"""What a user's symbols mean in a result, and which symbols they get back.

A symbol is one of our variables if it is spelt as an invariant, or as a variable that the result
has. If it differs from the plain one (s12, or s_1_2 with assumptions), it is kept as that
variable's alias. Every other symbol is the user's own.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeAlias

from ..errors import ChyError, excerpt
from ..expressions.bridges import Symbolic, from_library, origin_of, refusing_depth, sympy_symbol
from ..expressions.expression import Expression, names_in
from ..expressions.spelling import distinct_names
from ..expressions.variables import (
    Origin,
    Role,
    UserSymbol,
    Variable,
    line_mass,
    momentum_product,
    puncture,
    user_symbol,
)
from ..words.alphabet import Alphabet
from .domain import Domain
from .formulas import Formulas

if TYPE_CHECKING:
    import sympy

Substitution: TypeAlias = (
    "Mapping[Any, object] | Iterable[tuple[object, object]] | str | sympy.Symbol"
)

# SymPy numbers its own dummies from a million up.
_OUR_DUMMY = 0


class SymbolReader:
    """A reader tells which variable each of a user's symbols is, and collects the aliases."""

    def __init__(
        self,
        domain: Domain,
        ours: Iterable[Variable],
        given_out: Mapping[Variable, Origin] | None = None,
    ) -> None:
        """`ours` are known by name, beside the domain's. `given_out` are those of `origins`."""
        self.aliases: dict[Variable, Origin] = {}
        self._domain = domain
        self._ours = {str(x): x for x in ours if not isinstance(x, UserSymbol)}
        self._given_out = {origin: x for x, origin in (given_out or {}).items()}

    def __call__(self, origin: Origin) -> Variable:
        """Return the variable of ours that the symbol stands for, or else the user's own."""
        variable = self.find(origin)
        if variable is None:
            return user_symbol(origin)
        is_alias = origin not in self._given_out and origin != Origin(variable)
        if is_alias and variable.role is Role.DEFINITION:
            return user_symbol(origin)
        if is_alias and (other := self.aliases.setdefault(variable, origin)) != origin:
            raise ChyError(f"two symbols, {other} and {origin}, stand for {variable}; use one")
        return variable

    def find(self, origin: Origin) -> Variable | None:
        """Return the variable that the symbol stands for, or None if it is a new one."""
        if origin in self._given_out:
            return self._given_out[origin]
        if origin.dummy is not None:
            return self._ours.get(origin.name) if origin.dummy == _OUR_DUMMY else None
        found = re.fullmatch(r"z_?([0-9]{1,3})", origin.name)
        name = puncture(int(found[1])) if found else origin.name
        return self._ours.get(name) or self._domain.variable_spelt(name)


def as_pairs(values: Substitution, new: object) -> list[tuple[object, object]]:
    """Return the arguments of `subs` as (old, new), from any of SymPy's three ways."""
    if new is not None:
        return [(values, new)]
    if isinstance(values, Mapping):
        return list(values.items())
    if isinstance(values, Iterable) and not isinstance(values, str):
        items = list(values)
        if all(isinstance(x, tuple | list) and len(x) == 2 for x in items):
            return [(old, value) for old, value in items]
    raise ChyError('subs takes a mapping, as in subs({"s_1_2": 3}), pairs, or old and new')


def read_substitution(
    formulas: Formulas, pairs: Sequence[tuple[object, object]]
) -> tuple[dict[Variable, Expression], dict[Variable, Origin]]:
    """Return the value that `subs` is given for each variable, and the aliases after it."""
    keys = [variable_named(formulas, key) for key, _ in pairs]
    values, aliases = read_expressions(formulas, [value for _, value in pairs])
    given: dict[Variable, Expression] = {}
    for name, value in zip(keys, values, strict=True):
        if given.setdefault(name, value) != value:
            raise ChyError(f"{name} is given twice, with different values")
    return given, aliases


def read_expressions(
    formulas: Formulas, values: Iterable[object], also: Iterable[Variable] = ()
) -> tuple[list[Expression], dict[Variable, Origin]]:
    """Return numbers or SymPy expressions in the formulas' variables, and the aliases after that.

    The names in `also` are known too.
    """
    reader = _reader(formulas, also)
    expressions = [x if isinstance(x, Expression) else from_library(x, reader) for x in values]
    # The formulas' own symbols and masses already mean what they should.
    foreign = names_in(expressions) - {*formulas.own_symbols, *_variables(formulas)}
    if meanings := formulas.domain.meanings(foreign):
        expressions = [x.replace(meanings) for x in expressions]
    return expressions, dict(formulas.aliases) | reader.aliases


def read_operand(
    formulas: Formulas, values: Sequence[object]
) -> tuple[list[Expression], dict[Variable, Origin]]:
    """Do as `read_expressions`, for values that may be these formulas as SymPy was given them.

    So they may hold the definitions by name, or be written in momenta where the formulas are not.
    """
    spelt = spelt_in(values)
    also = [name for name, _ in formulas.definitions if name in spelt]
    if not spelt.isdisjoint(products := all_products(formulas.points)):
        also += [*products, *_free_masses(formulas)]
    return read_expressions(formulas, values, also)


def all_products(points: int) -> list[Variable]:
    """Return every product of two momenta, independent or not."""
    return [momentum_product(i, j) for i, j in combinations(range(1, points + 1), 2)]


def all_masses(alphabet: Alphabet) -> list[Variable]:
    """Return the mass of every fermion line."""
    return [line_mass(line) for line in range(1, alphabet.pairs + 1)]


def spelt_in(values: Iterable[object]) -> set[str]:
    """Return the names of the symbols in those values that are SymPy's or SymEngine's."""
    with refusing_depth():
        symbols = [x for value in values for x in getattr(value, "free_symbols", ())]
    return {getattr(x, "name", "") for x in symbols}


def _free_masses(formulas: Formulas) -> list[Variable]:
    """List those that have no value yet. The name of any other is free for a user's symbol."""
    return [x for x in all_masses(formulas.alphabet) if x not in formulas.domain.masses]


def _variables(formulas: Formulas) -> list[Variable]:
    """List the free names and, in momenta, the products and masses that they are tied to."""
    masses = formulas.domain.masses
    in_masses = [x for x in names_in(masses.values()) if x.role is Role.MASS]
    if not formulas.products:
        return [*formulas.free_names, *(in_masses if formulas.domain.needs_momenta else ())]
    return [
        *formulas.free_names,
        *all_products(formulas.points),
        *_free_masses(formulas),
        *in_masses,
    ]


def _reader(formulas: Formulas, also: Iterable[Variable] = ()) -> SymbolReader:
    return SymbolReader(formulas.domain, [*_variables(formulas), *also], origins(formulas))


def variable_named(formulas: Formulas, key: object) -> Variable:
    """Return the variable that a key of `subs`, or the argument of `diff`, stands for."""
    by_label = {label: x for x, label in formulas.labels.items()}
    if isinstance(key, str) and key in by_label:
        return by_label[key]
    origin = Origin(key) if isinstance(key, str) else origin_of(key)
    found = _reader(formulas).find(origin)
    namesakes = [x for x in formulas.own_symbols if x.origin.name == origin.name]
    if found is None and len(namesakes) == 1 and origin.dummy is None:
        found = namesakes[0]
    # A user's symbol stays a variable after it has dropped out, as from a derivative.
    known = {*_variables(formulas), *formulas.own_symbols}
    if found is None or not (found.is_invariant or found in known):
        raise unknown_variable(formulas, key)
    return found


def unknown_variable(formulas: Formulas, key: object) -> ChyError:
    """Return the error for a name that the formulas do not depend on."""
    names = ", ".join(formulas.labels.values())
    return ChyError(f"{excerpt(key)} is not a variable here; the variables are {names}")


def origins(formulas: Formulas) -> dict[Variable, Origin]:
    """Return the SymPy symbol of each variable that is no plain `Symbol` of its own name."""
    own: dict[Variable, Origin] = {x: x.origin for x in formulas.own_symbols}
    # `rewrite` and `diff` bring new names, which the user may have taken. Ours then give way.
    taken = {origin.name for origin in own.values() if origin.is_plain}
    ours = (x for x in formulas.our_names if x in taken) if taken else ()
    return own | {x: Origin(str(x), dummy=_OUR_DUMMY) for x in ours} | dict(formulas.aliases)


def library_symbols(formulas: Formulas, library: ModuleType) -> dict[Variable, Symbolic]:
    """Return the symbols of SymPy or SymEngine for the variables that need their own."""
    if library.__name__ == "sympy":
        return {x: sympy_symbol(origin) for x, origin in origins(formulas).items()}
    # SymEngine has no assumptions, so only their names can keep two symbols apart.
    names = distinct_names(formulas.own_symbols, formulas.our_names, str)
    symbols = {x: library.Symbol(name) for x, name in names.items()}
    symbols |= {x: library.Symbol(origin.name) for x, origin in formulas.aliases}
    dummies = (x for x in formulas.own_symbols if x.origin.dummy is not None)
    return symbols | {x: library.sympify(sympy_symbol(x.origin)) for x in dummies}
