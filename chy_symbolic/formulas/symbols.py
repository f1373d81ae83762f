"""What a user's symbols mean in a result, and which symbols they get back.

A symbol is one of our variables if it is spelt as an invariant, or as a variable that the result
has. If it differs from the plain one (s12, or s_1_2 with assumptions), it is kept as that
variable's alias. Every other symbol is the user's own.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeAlias

from ..errors import ChyError, excerpt
from ..expressions.bridges import from_library, origin_of, sympy_symbol
from ..expressions.expression import Expression, names_in, symbol
from ..expressions.parsing import parse_expression
from ..expressions.spelling import distinct_names
from ..expressions.variables import Origin, UserSymbol, Variable, invariant, puncture, user_symbol
from ..kinematics.brackets import all_brackets, looks_like_bracket
from ..kinematics.invariants import is_invariant_of
from .formulas import Formulas

if TYPE_CHECKING:
    import sympy

Substitution: TypeAlias = (
    "Mapping[Any, object] | Iterable[tuple[object, object]] | str | sympy.Symbol"
)


class SymbolReader:
    def __init__(
        self, points: int, free: Iterable[Variable], given_out: Mapping[Variable, Origin]
    ) -> None:
        self.aliases: dict[Variable, Origin] = {}
        self._points = points
        self._ours = {str(x): x for x in free if not isinstance(x, UserSymbol)}
        self._given_out = {origin: x for x, origin in given_out.items()}

    def __call__(self, origin: Origin) -> Variable:
        """The meaning of a symbol in an expression."""
        variable = self.find(origin)
        if variable is None:
            return user_symbol(origin)
        is_alias = origin not in self._given_out and origin != Origin(variable)
        if is_alias and (other := self.aliases.setdefault(variable, origin)) != origin:
            raise ChyError(f"two symbols, {other} and {origin}, stand for {variable}; use one")
        return variable

    def find(self, origin: Origin) -> Variable | None:
        if origin in self._given_out or origin.dummy is not None:
            return self._given_out.get(origin)
        if found := re.fullmatch(r"s_?([1-9]{2,})|s((?:_[0-9]{1,3}){2,})", origin.name):
            name = invariant(sorted(map(int, found[1] or found[2].split("_")[1:])))
            return name if is_invariant_of(self._points, name) else None
        found = re.fullmatch(r"z_?([0-9]{1,3})", origin.name)
        return self._ours.get(puncture(int(found[1])) if found else origin.name)


class BracketReader(SymbolReader):
    """For a function of spinors, which has every bracket as a variable."""

    def __init__(
        self, formulas: Formulas, free: Iterable[Variable], given_out: Mapping[Variable, Origin]
    ) -> None:
        masses = names_in(formulas.line_masses or ())
        brackets = all_brackets(formulas.points, formulas.leg_masses)
        super().__init__(formulas.points, [*free, *masses, *brackets], given_out)

    def find(self, origin: Origin) -> Variable | None:
        found = super().find(origin)
        if found is None and origin.dummy is None and looks_like_bracket(origin.name):
            raise ChyError(f"{origin} is no bracket of this process; a_i_j and b_i_j have i < j")
        return found


def as_pairs(values: Substitution, new: object) -> list[tuple[object, object]]:
    """The arguments of `subs`, in any of SymPy's three ways."""
    if new is not None:
        return [(values, new)]
    if isinstance(values, Mapping):
        return list(values.items())
    if isinstance(values, Iterable) and not isinstance(values, str):
        items = list(values)
        if all(isinstance(x, tuple | list) and len(x) == 2 for x in items):
            return [(old, value) for old, value in items]
    raise ChyError('subs takes a mapping, as in subs({"s_1_2": 3}), pairs, or old and new')


def from_user(
    formulas: Formulas, values: Sequence[tuple[object, object]]
) -> tuple[dict[Variable, Expression], dict[Variable, Origin]]:
    """The argument of `subs`, and the aliases that the result then has."""
    reader = _reader(formulas)
    given: dict[Variable, Expression] = {}
    for key, x in values:
        name, value = variable_named(formulas, key), from_library(x, reader)
        if given.setdefault(name, value) != value:
            raise ChyError(f"{name} is given twice, with different values")
    return given, dict(formulas.aliases) | reader.aliases


def expressions_from_user(
    formulas: Formulas, values: Iterable[object]
) -> tuple[list[Expression], dict[Variable, Origin]]:
    """Numbers or SymPy expressions, and the aliases that the result then has."""
    reader = _reader(formulas)
    return [from_library(x, reader) for x in values], dict(formulas.aliases) | reader.aliases


def _reader(formulas: Formulas) -> SymbolReader:
    if formulas.line_masses is None:
        return SymbolReader(formulas.points, formulas.free_names, origins(formulas))
    return BracketReader(formulas, formulas.free_names, origins(formulas))


def variable_named(formulas: Formulas, key: object) -> Variable:
    """The variable that a key of `subs`, or the argument of `diff`, stands for."""
    by_label = {label: x for x, label in formulas.labels.items()}
    if isinstance(key, str) and key in by_label:
        return by_label[key]
    origin = Origin(key) if isinstance(key, str) else origin_of(key)
    found = _reader(formulas).find(origin)
    namesakes = [x for x in formulas.own_symbols if x.origin.name == origin.name]
    if found is None and len(namesakes) == 1 and origin.dummy is None:
        found = namesakes[0]
    # A user's symbol stays a variable after it has dropped out, as from a derivative.
    known = {*formulas.free_names, *formulas.own_symbols}
    if found is None or not (found.is_invariant or found in known):
        raise ChyError(
            f"{excerpt(key)} is not a variable here; the variables are {', '.join(by_label)}"
        )
    return found


def expression_in_variables(formulas: Formulas, given: object) -> Expression:
    """A name, a sum in text, or a SymPy expression, with no symbol that the result lacks."""
    if not isinstance(given, str):
        return from_library(given, lambda origin: variable_named(formulas, sympy_symbol(origin)))
    if given in formulas.labels.values():
        return symbol(variable_named(formulas, given))
    return parse_expression(given, partial(variable_named, formulas))


def origins(formulas: Formulas) -> dict[Variable, Origin]:
    """The variables that are no plain `Symbol` of their own name in SymPy."""
    own: dict[Variable, Origin] = {x: x.origin for x in formulas.own_symbols}
    # `rewrite` and `diff` bring new names, which the user may have taken. Ours then give way.
    taken = {origin.name for origin in own.values() if origin.is_plain}
    ours = (x for x in formulas.our_names if x in taken) if taken else ()
    return own | {x: Origin(str(x), dummy=0) for x in ours} | dict(formulas.aliases)


def library_symbols(formulas: Formulas, library: ModuleType) -> dict[Variable, Any]:
    if library.__name__ == "sympy":
        return {x: sympy_symbol(origin) for x, origin in origins(formulas).items()}
    # SymEngine has no assumptions, so only their names can keep two symbols apart.
    names = distinct_names(formulas.own_symbols, formulas.our_names, str)
    symbols = {x: library.Symbol(name) for x, name in names.items()}
    symbols |= {x: library.Symbol(origin.name) for x, origin in formulas.aliases}
    dummies = (x for x in formulas.own_symbols if x.origin.dummy is not None)
    return symbols | {x: library.sympify(sympy_symbol(x.origin)) for x in dummies}
