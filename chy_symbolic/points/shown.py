"""The numbers of a point as users get them."""

from __future__ import annotations

from fractions import Fraction
from importlib import import_module
from typing import TYPE_CHECKING, TypeAlias

from flint import fmpq, nmod

from ..algebra.fields import Element
from ..algebra.gaussian import Gaussian
from ..algebra.precision import bits_for, working_precision
from .modular import ModularLegs
from .reading import Reading
from .saving import ROUND_OFF
from .shell.measured import as_complex, as_double

if TYPE_CHECKING:
    import sympy

Exact: TypeAlias = "Fraction | int | sympy.Expr"
Components: TypeAlias = "list[tuple[Exact | float | complex, ...]]"
"""A few numbers for each leg, in label order."""

# Momenta are put on shell to a few more digits than a double holds.
_DIGITS = 20


def exact_number(value: Element) -> Exact:
    """Return an exact element as a fraction, as an int if it is modulo a prime, or as a SymPy
    number if it holds i."""
    if isinstance(value, Gaussian):
        return sympy_number(value) if value.imag else exact_number(value.real)
    return int(value) if isinstance(value, nmod) else fraction(value)


def fraction(value: fmpq | nmod) -> Fraction:
    """Return a rational number, or a value modulo a prime, as a fraction."""
    return Fraction(int(value.p), int(value.q)) if isinstance(value, fmpq) else Fraction(int(value))


def sympy_number(value: Element) -> sympy.Expr:
    """Return an exact element as a SymPy number. Modulo a prime, its I is formal."""
    sympy = import_module("sympy")
    if isinstance(value, Gaussian):
        return sympy_number(value.real) + sympy.I * sympy_number(value.imag)
    return sympy.Rational(fraction(value))


def shown_momenta(reading: Reading) -> Components:
    """Return the outgoing momenta: exactly if they are on shell, and else moved there and rounded
    to doubles."""
    legs = reading.legs("a list of momenta")
    if isinstance(legs, ModularLegs) or legs.is_exact:
        return [tuple(map(exact_number, p)) for p in legs.momenta]
    # A move within round-off would only turn 500 into 499.99999999999994.
    moved = legs.momenta if legs.shift() <= ROUND_OFF else legs.projected(_DIGITS)
    return [tuple(map(_rounded, p)) for p in moved]


def shown_spinors(reading: Reading) -> tuple[Components, Components]:
    """Return the angle and the square spinors at which brackets are evaluated."""
    legs = reading.legs("a list of spinors")
    if exact := reading.exact_kinematics():
        rows = [tuple(map(exact_number, x.flat.components)) for x in exact.legs.values()]
    else:
        assert not isinstance(legs, ModularLegs)
        with working_precision(bits_for(_DIGITS)):
            moved = legs.kinematics(_DIGITS).legs.values()
            rows = [tuple(map(complex, x.flat.components)) for x in moved]
    return [x[:2] for x in rows], [x[2:] for x in rows]


def _rounded(value: fmpq | Gaussian) -> float | complex:
    return as_complex(value) if isinstance(value, Gaussian) else as_double(value)
