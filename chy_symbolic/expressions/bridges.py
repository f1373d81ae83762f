"""Expressions to and from SymPy and SymEngine, which share the names used here."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from numbers import Complex, Rational
from types import ModuleType
from typing import Any

from flint import fmpq

from ..algebra.decimals import exact_number
from ..algebra.gaussian import Gaussian
from ..errors import ChyError, SizeLimitError, excerpt
from .definitions import Definition
from .expression import Expression, Powers, add, multiply, number, symbol
from .variables import IMAGINARY_UNIT, Origin, Variable

Symbolic = Any
"""An expression or matrix of SymPy or SymEngine. The two share no class, and neither has types."""


def to_library(
    library: ModuleType, expression: Expression, known: Mapping[Variable, Symbolic]
) -> Symbolic:
    """Return the expression in `sympy` or `symengine`, with the `known` names written out."""

    def convert(base: Variable | Expression) -> Symbolic:
        if not isinstance(base, str):
            return to_library(library, base, known)
        if base in known:
            return known[base]
        return library.I if base == IMAGINARY_UNIT else library.Symbol(str(base))

    def term(coefficient: fmpq, powers: Powers) -> Symbolic:
        factors = [convert(base) ** k if k != 1 else convert(base) for base, k in powers]
        return library.Mul(library.Rational(int(coefficient.p), int(coefficient.q)), *factors)

    return library.Add(*(term(*parts) for parts in expression.terms))


def inlined(
    library: ModuleType, definitions: Sequence[Definition], symbols: Mapping[Variable, Symbolic]
) -> dict[Variable, Symbolic]:
    """Return the symbols, and each definition written out in them, in the library."""
    known = dict(symbols)
    for name, expression in definitions:
        known[name] = to_library(library, expression, known)
    return known


def from_library(value: Symbolic, variable: Callable[[Origin], Variable]) -> Expression:
    """Read an exact number, or a rational SymPy or SymEngine expression.

    `variable` says what each symbol is.
    """
    with refusing_depth():
        return _read(value, variable)


def is_symbolic(value: object) -> bool:
    """Tell whether it is an expression or matrix of SymPy or SymEngine, without looking into it."""
    return hasattr(type(value), "free_symbols")


def refuse_closed_form(value: object) -> None:
    """Refuse one of our results where a number or SymPy is wanted. It may be of another process,
    or modulo a prime, and would lose that."""
    if hasattr(type(value), "to_sympy"):
        raise ChyError(
            "a closed form is not taken here; give its to_sympy(), or the formula as text"
        )


@contextmanager
def refusing_depth() -> Iterator[None]:
    """Turn the error that an expression of too many levels raises into one that says so."""
    try:
        yield
    except RecursionError:
        raise SizeLimitError(
            "this expression has too many levels of brackets; build it step by step from a closed "
            "form, whose operators have no such limit"
        ) from None


def _read(value: Symbolic, variable: Callable[[Origin], Variable]) -> Expression:
    if not is_symbolic(value):
        refuse_closed_form(value)
        real, imaginary = _parts(value)
        return add([number(real), number(imaginary) * symbol(IMAGINARY_UNIT)])
    if hasattr(value, "_sympy_"):
        value = value._sympy_()
    if getattr(value, "is_Rational", False):
        return number(fmpq(int(value.p), int(value.q)))
    if getattr(value, "is_Symbol", False):
        return symbol(variable(origin_of(value)))
    if getattr(value, "is_Add", False):
        return add(_read(x, variable) for x in value.args)
    if getattr(value, "is_Mul", False):
        return multiply(_read(x, variable) for x in value.args)
    if getattr(value, "is_Pow", False) and value.exp.is_Integer:
        return _read(value.base, variable) ** int(value.exp)
    if value is import_module("sympy").I:
        return symbol(IMAGINARY_UNIT)
    raise ChyError(
        f"{excerpt(value)} is not a rational function with exact coefficients; "
        "use sympy.Rational for a decimal"
    )


def _parts(value: object) -> tuple[fmpq, fmpq]:
    """Return the real and imaginary parts of a number. A float is the decimal that it prints as."""
    if isinstance(value, Gaussian):
        return value.real, value.imag
    if isinstance(value, Complex) and not isinstance(value, Rational):
        return exact_number(str(value.real)), exact_number(str(value.imag))
    return exact_number(value), fmpq(0)


def origin_of(given: Symbolic) -> Origin:
    """Return the name, assumptions and index of a SymPy or SymEngine symbol, or refuse it."""
    sympy = import_module("sympy")
    if hasattr(given, "_sympy_"):
        given = given._sympy_()
    if type(given) not in (sympy.Symbol, sympy.Dummy) or not given.is_commutative:
        raise ChyError(f"{excerpt(given)} is not a name, or a commuting Symbol or Dummy")
    facts = sorted(x for x in given.assumptions0.items() if x[0] != "commutative")
    return Origin(given.name, tuple(facts), getattr(given, "dummy_index", None))


def sympy_symbol(origin: Origin) -> Symbolic:
    """Return the SymPy symbol that has that origin."""
    sympy, facts = import_module("sympy"), dict(origin.assumptions)
    if origin.dummy is None:
        return sympy.Symbol(origin.name, **facts)
    return sympy.Dummy(origin.name, dummy_index=origin.dummy, **facts)
