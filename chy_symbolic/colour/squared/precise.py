"""The square of one event in balls, or exactly. The recursion is that of the doubles."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from operator import mul
from typing import TYPE_CHECKING

import numpy
from flint import acb, arb, arb_mat, fmpq, fmpq_mat, fmpz_poly

from ... import limits
from ...algebra.fields import Element
from ...algebra.gaussian import GAUSSIAN_RATIONALS, UNIT
from ...algebra.precision import bits_for, working_precision
from ...amplitudes.legs_in_arrays import Array, Legs
from ...errors import ChyError, PoleError
from ...kinematics.cartesian import Cartesian
from ...points.shell.measured import MeasuredMomenta, brief
from ...words.word import Letters
from .partons import Partons

if TYPE_CHECKING:
    import sympy

# Each is tried in turn, until the result is accurate.
DIGITS = (40, 120, 400)
# The projected point is trusted to so many digits fewer than its conditions hold.
_MARGIN = 10
# A result must have a few more correct bits than a double holds.
_ACCURATE_BITS = 56


def certified_sum(partons: Partons, point: MeasuredMomenta, colours: int) -> arb:
    """Return the summed square at g = 1 as a ball, by the recursion, with as many digits as it
    needs."""
    for digits in DIGITS:
        with in_balls(partons, point, digits) as (legs, propagators):
            poles = [k for k, (x,) in enumerate(propagators) if x.contains(0)]
            if not poles:
                amplitudes = partons.diagrams.plan.amplitudes(legs, propagators)
                if (total := colour_sum(partons, legs, amplitudes, colours)) is not None:
                    return total
    if poles:
        raise _pole(point, partons.diagrams.plan.channels[poles[0]])
    raise PoleError(f"it is too near a pole for {DIGITS[-1]} digits")


@contextmanager
def in_balls(partons: Partons, point: MeasuredMomenta, digits: int) -> Iterator[tuple[Legs, Array]]:
    """Give the legs and the propagators in balls, with the precision for `digits` in force."""
    with working_precision(bits_for(digits + _MARGIN)):
        blur = arb(1, arb(10) ** (_MARGIN - digits))
        legs = _legs(partons, point, point.projected(digits), lambda x: acb(x * blur), acb(0, 1))
        yield legs, _propagators(partons, legs)


def colour_sum(partons: Partons, legs: Legs, amplitudes: Array, colours: int) -> arb | None:
    """Return the sum over colours and helicities, or None if the balls have grown too wide."""
    parts = _interference(partons, legs, amplitudes, arb_mat)
    total = sum(map(mul, parts, partons.diagrams.matrix.values(colours)), arb(0))
    return total if total.rel_accuracy_bits() >= _ACCURATE_BITS else None


def exact_sums(
    partons: Partons, point: MeasuredMomenta, colours: int | None
) -> "tuple[sympy.Expr, sympy.Expr]":
    """Return the summed and the averaged square at g = 1, in the symbol N if there is no number of
    colours."""
    limits.EXACT_SQUARED_AMPLITUDE.require(point.points)
    if not point.is_exact:
        raise ChyError(
            "an exact value needs momenta that are exactly on shell and conserve momentum, and "
            f"these are off by a relative {brief(point.shift())}; give fractions, or leave --exact "
            "out"
        )
    legs = _legs(partons, point, point.momenta, GAUSSIAN_RATIONALS, UNIT)
    propagators = _propagators(partons, legs)
    for channel, (value,) in zip(partons.diagrams.plan.channels, propagators, strict=True):
        if not value:
            raise _pole(point, channel)
    amplitudes = partons.diagrams.plan.amplitudes(legs, propagators)
    parts, powers = _interference(partons, legs, amplitudes, fmpq_mat), dict[int, fmpq]()
    for part, entry in zip(parts, partons.diagrams.matrix.distinct, strict=True):
        for power, coefficient in entry.items():
            powers[power] = powers.get(power, fmpq(0)) + coefficient * part
    sympy = import_module("sympy")
    n = sympy.Symbol("N") if colours is None else sympy.Integer(colours)
    summed = sum(sympy.Rational(int(c.p), int(c.q)) * n**k for k, c in powers.items())
    coefficients = partons.divisor(fmpz_poly([0, 1])).coeffs()
    divisor = sum(int(c) * n**k for k, c in enumerate(coefficients))
    return _factored(summed), _factored(summed / divisor)


def _factored(value: "sympy.Expr") -> "sympy.Expr":
    """Return the value in factors, with N^2 - 1 kept whole."""
    sympy = import_module("sympy")
    n, factored = sympy.Symbol("N"), sympy.factor(value)
    power = factored.as_powers_dict()[n - 1]
    return factored / ((n - 1) ** power * (n + 1) ** power) * (n**2 - 1) ** power


def _legs(
    partons: Partons,
    point: MeasuredMomenta,
    momenta: Sequence[Cartesian],
    convert: Callable[[fmpq], Element],
    unit: Element,
) -> Legs:
    cartesian = numpy.array([[[convert(p[axis])] for p in momenta] for axis in range(4)], object)
    masses = numpy.array([[convert(x)] for x in point.leg_masses], object)
    is_forward = numpy.array([[p[0] * p[3] >= 0] for p in momenta])
    return Legs(partons.diagrams.flavours, cartesian, masses, is_forward, numpy.array([unit]))


def _propagators(partons: Partons, legs: Legs) -> Array:
    return partons.diagrams.propagators(legs.propagator_terms())


def _pole(point: MeasuredMomenta, channel: Letters) -> PoleError:
    rest = tuple(k for k in point.alphabet.letters if k not in channel)
    names = " and ".join(point.names[k - 1] for k in min(channel, rest, key=len))
    return PoleError(f"it lies on a pole: the propagator of {names} is on shell")


def _interference(
    partons: Partons, legs: Legs, amplitudes: Array, matrix: type[arb_mat | fmpq_mat]
) -> list[Element]:
    """Return, for each distinct entry of the colour matrix, the sum of the A(w)* A(v) that go with
    it."""
    diagrams = partons.diagrams
    weights = [2 * partons.sign * x.real for (x,) in legs.weights()] * 2
    parts = numpy.array([[x.real for x in a] + [x.imag for x in a] for a in amplitudes[:, :, 0]])
    parts[numpy.array(diagrams.signs) < 0] *= -1
    products = matrix((parts * numpy.array(weights)).tolist()) * matrix(parts.T.tolist())
    sums = numpy.zeros(len(diagrams.matrix.distinct), object)
    numpy.add.at(sums, diagrams.matrix.places.ravel(), numpy.array(products.entries(), object))
    return list(sums)
