"""Expressions to and from SymPy and SymEngine, which share the names used here."""

import re
from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import Any

from flint import fmpq

from ..algebra.decimals import exact_number
from ..errors import ChyError, excerpt
from .definitions import Definition
from .expression import Expression, add, multiply, number, symbol
from .parsing import NAME
from .variables import IMAGINARY_UNIT, Variable, invariant, puncture


def to_library(library: ModuleType, expression: Expression, known: Mapping[str, Any]) -> Any:
    """The expression in `sympy` or `symengine`, with the `known` names written out."""

    def convert(base: Variable | Expression) -> Any:
        if not isinstance(base, str):
            return to_library(library, base, known)
        if base in known:
            return known[base]
        return library.I if base == IMAGINARY_UNIT else library.Symbol(str(base))

    def term(coefficient: fmpq, powers: Any) -> Any:
        factors = [convert(base) ** k if k != 1 else convert(base) for base, k in powers]
        return library.Mul(library.Rational(int(coefficient.p), int(coefficient.q)), *factors)

    return library.Add(*(term(*parts) for parts in expression.terms))


def inlined(library: ModuleType, definitions: Sequence[Definition]) -> dict[str, Any]:
    known: dict[str, Any] = {}
    for name, expression in definitions:
        known[name] = to_library(library, expression, known)
    return known


def from_library(value: Any, known: Sequence[Variable] = ()) -> Expression:
    """An exact number, or a rational SymPy or SymEngine expression in `user_variable`s."""
    if not hasattr(value, "free_symbols"):
        return number(exact_number(value))
    if hasattr(value, "_sympy_"):
        value = value._sympy_()
    if getattr(value, "is_Rational", False):
        return number(fmpq(int(value.p), int(value.q)))
    if getattr(value, "is_Symbol", False):
        return symbol(user_variable(value, known))
    if getattr(value, "is_Add", False):
        return add(from_library(x, known) for x in value.args)
    if getattr(value, "is_Mul", False):
        return multiply(from_library(x, known) for x in value.args)
    if getattr(value, "is_Pow", False) and value.exp.is_Integer:
        return from_library(value.base, known) ** int(value.exp)
    if str(value) == IMAGINARY_UNIT:
        return symbol(IMAGINARY_UNIT)
    raise ChyError(
        f"{excerpt(value)} is not a rational function with exact coefficients; "
        "use sympy.Rational for a decimal"
    )


def user_variable(given: object, known: Sequence[Variable] = ()) -> Variable:
    """What a user means by a name or a SymPy symbol: an invariant or puncture as the manual spells
    them (s_1_2 or s12, z_3 or z3), a `known` variable, or else a symbol of their own."""
    name = str(given)
    if found := re.fullmatch(r"z_?([0-9]+)", name):
        return puncture(int(found[1]))
    if found := re.fullmatch(r"s_?([1-9]{2,})|s((?:_[0-9]+)+)", name):
        return invariant(sorted(map(int, found[1] or found[2].split("_")[1:])))
    if not re.fullmatch(NAME, name):
        raise ChyError(f"{excerpt(name)} cannot be a name; use letters and digits, as in x or x_1")
    return next((x for x in (*known, IMAGINARY_UNIT) if x == name), Variable(name))
