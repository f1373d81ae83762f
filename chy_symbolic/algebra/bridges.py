"""Expressions to and from SymPy and SymEngine, which share the names used here."""

import re
from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import Any

from flint import fmpq

from ..errors import ChyError, excerpt
from .definitions import Definition
from .expression import Expression, add, multiply, number, symbol
from .parsing import NAME, exact_number

IMAGINARY_UNIT = "I"


def to_library(library: ModuleType, expression: Expression, known: Mapping[str, Any]) -> Any:
    """The expression in `sympy` or `symengine`, with the `known` names written out."""

    def convert(base: str | Expression) -> Any:
        if not isinstance(base, str):
            return to_library(library, base, known)
        if base in known:
            return known[base]
        return library.I if base == IMAGINARY_UNIT else library.Symbol(base)

    def term(coefficient: fmpq, powers: Any) -> Any:
        factors = [convert(base) ** k if k != 1 else convert(base) for base, k in powers]
        return library.Mul(library.Rational(int(coefficient.p), int(coefficient.q)), *factors)

    return library.Add(*(term(*parts) for parts in expression.terms))


def inlined(library: ModuleType, definitions: Sequence[Definition]) -> dict[str, Any]:
    known: dict[str, Any] = {}
    for name, expression in definitions:
        known[name] = to_library(library, expression, known)
    return known


def from_library(value: Any) -> Expression:
    """An exact number, or a rational SymPy or SymEngine expression."""
    if not hasattr(value, "free_symbols"):
        return number(exact_number(value))
    if hasattr(value, "_sympy_"):
        value = value._sympy_()
    if getattr(value, "is_Rational", False):
        return number(fmpq(int(value.p), int(value.q)))
    if getattr(value, "is_Symbol", False):
        return symbol(standard_name(value))
    if getattr(value, "is_Add", False):
        return add(map(from_library, value.args))
    if getattr(value, "is_Mul", False):
        return multiply(map(from_library, value.args))
    if getattr(value, "is_Pow", False) and value.exp.is_Integer:
        return from_library(value.base) ** int(value.exp)
    if str(value) == IMAGINARY_UNIT:
        return symbol(IMAGINARY_UNIT)
    raise ChyError(
        f"{excerpt(value)} is not a rational function with exact coefficients; "
        "use sympy.Rational for a decimal"
    )


def standard_name(given: Any) -> str:
    """The name of a symbol, reading z3 as z_3 and s12 as s_1_2."""
    name = str(given)
    if short := re.fullmatch(r"z([0-9]+)|s_?([1-9]{2,})", name):
        return f"z_{short[1]}" if short[1] else "_".join(["s", *sorted(short[2])])
    if re.fullmatch(r"s(_[0-9]+)+", name):
        return "_".join(["s", *sorted(name.split("_")[1:], key=int)])
    if not re.fullmatch(NAME, name):
        raise ChyError(f"{excerpt(name)} cannot be a name; use letters and digits, as in x or x_1")
    return name
