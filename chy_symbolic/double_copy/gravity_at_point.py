"""A gravity amplitude at given momenta: by the kernel, and checked by the CHY sum."""

from __future__ import annotations

import cmath
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from typing import TYPE_CHECKING
from warnings import warn

from flint import acb, ctx

from .. import limits
from ..algebra.decimals import complex_text, scientific
from ..algebra.fields import BALLS, Element
from ..algebra.gaussian import ModularGaussians, ball
from ..algebra.precision import DOUBLE_BITS, at_callers_precision, working_precision
from ..amplitudes.helicities import helicity_text
from ..amplitudes.recursion import Recursion
from ..errors import CheckError, ChyError, warn_unused
from ..kinematics.invariants import Invariants
from ..kinematics.momenta import Kinematics
from ..output.tables import Table
from ..points.point import PointLike, as_point, reading_with_legs
from ..progress import Progress, silent
from ..representation.numerical import (
    MORE_DIGITS,
    USUAL_DIGITS,
    Pairs,
    agreeing,
)
from ..representation.point_masses import massive_lines_at
from ..results.result import TabularResult
from ..scattering.equations import determinant_in_balls
from ..scattering.parametrisation import RepeatedSolution
from ..scattering.support import Support
from ..words.alphabet import Alphabet
from ..words.massive_lines import MassiveLines
from .factors import flavour_weight, mirror_factors
from .gravity import Signs, read_copies
from .kernel import is_polynomial, warn_of_spurious_pole, weights_of
from .legend import THEORY

if TYPE_CHECKING:
    import sympy

    from ..points.reading import Reading

Copies = tuple[Signs, Signs]
Parts = list[str]
"""The real and imaginary part of a value, as text."""

_DEGENERATE = (
    "the solutions degenerate at this point, since an invariant vanishes or two of them coincide; "
    "M is finite, but only the kernel has a value"
)


class GravityValue(TabularResult):
    """M at a point by both routes, as the command prints it."""

    def __init__(
        self,
        alphabet: Alphabet,
        reading: Reading,
        prime: int | None,
        copies: Copies,
        kernel: Parts,
        chy: Parts | None,
    ) -> None:
        self._parts, self._prime = kernel, prime
        n, pairs, (first, second) = alphabet.points, alphabet.pairs, map(helicity_text, copies)
        record = {
            "points": n,
            "pairs": pairs,
            "masses": list(map(str, reading.mass_values or ())),
            "prime": prime,
            "helicities": first,
            "other": second,
            "kernel": kernel,
            "chy": chy,
            "doubts": list(reading.doubts),
        }
        modulo = f", modulo {prime}" if prime else ""
        title = f"The gravity amplitude $M$, $n = {n}$, $n_q = {pairs}${modulo}"
        header = ("helicities", "second copy", "kernel", "CHY sum")
        row = (first, second, complex_text(kernel), complex_text(chy) if chy else "none")
        notes = [THEORY, *(f"Note: {doubt}." for doubt in reading.doubts)]
        super().__init__(Table("gravity", title, header, [row], record, notes))

    def number(self) -> complex | sympy.Expr:
        """Return M as a complex number or, modulo a prime, as a SymPy number with a formal I."""
        if self._prime:
            sympy = import_module("sympy")
            return sympy.Integer(self._parts[0]) + sympy.I * sympy.Integer(self._parts[1])
        value = complex(*map(float, self._parts))
        is_zero = all(x == "0" for x in self._parts)
        if not cmath.isfinite(value) or (abs(value) < 1e-290 and not is_zero):
            raise ChyError(
                f"M is {complex_text(self._parts)}, beyond the range of doubles; change the unit "
                "of the momenta, or use chy gravity, which prints it"
            )
        return value


def gravity_at(
    alphabet: Alphabet,
    helicities: str,
    other: str | None,
    at: PointLike,
    prime: int | None,
    massive: MassiveLines,
    digits: int = USUAL_DIGITS,
    progress: Progress = silent,
) -> GravityValue:
    """Return M at the point, to those digits or exactly modulo its prime."""
    limits.GRAVITY.require(alphabet.points)
    copies = read_copies(alphabet, helicities, other)
    digits = limits.read_digits(digits, limits.MOST_AMPLITUDE_DIGITS)
    point = as_point(at, alphabet.points, alphabet.pairs, prime)
    reading = reading_with_legs(point, alphabet, prime, "a gravity amplitude")
    massive_lines_at(alphabet, massive, point)
    s, prime = reading.invariants(prime), reading.modulus(prime)
    if not is_polynomial(alphabet):  # In exact numbers, the error can give the rank of m.
        weights_of(alphabet, s, [s.field.zero] * alphabet.basis_size)
    if prime:
        if digits != USUAL_DIGITS:
            warn_unused("the number of digits", "a value modulo a prime is exact")
        legs = reading.exact_kinematics(prime)
        assert legs
        compute = partial(_modulo_prime, legs, s, copies, progress)
    else:
        compute = partial(_in_balls, reading, copies, digits, progress)
    kernel, chy = _by_both_routes(compute, s.is_generic)
    if chy is None:
        warn(_DEGENERATE, RuntimeWarning, stacklevel=3)
    warn_of_spurious_pole(alphabet, "gravity has")
    return GravityValue(alphabet, reading, prime, copies, kernel, chy)


def _by_both_routes(
    compute: Callable[[bool], tuple[Parts, Parts]], is_generic: bool
) -> tuple[Parts, Parts | None]:
    """Return the value from the kernel, and that of the CHY sum unless there is none."""
    if is_generic:
        with suppress(RepeatedSolution):
            return compute(True)
    return compute(False)[0], None


def _by_the_kernel(legs: Kinematics, copies: Copies) -> tuple[Element, list[list[Element]]]:
    """Return M / i, and the weights (AQ)_v / i of each copy."""
    alphabet, field, recursion = legs.alphabet, legs.field, Recursion(legs)

    @cache  # The two copies are often the same.
    def weights_for(signs: Signs) -> list[Element]:
        amplitudes = [recursion.amplitude(u, signs) for u in alphabet.basis]
        return weights_of(alphabet, legs.invariants, amplitudes)

    weights = list(map(weights_for, copies))
    second = [recursion.amplitude(v, copies[1]) for v in alphabet.mirror_basis]
    return -field((-1) ** alphabet.points) * field.dot(weights[0], second), weights


def _in_balls(
    reading: Reading, copies: Copies, digits: int, progress: Progress, with_sum: bool
) -> tuple[Parts, Parts]:
    point, i = reading.momenta, acb(0, 1)
    assert point

    def evaluate(accuracy: int) -> Pairs:
        value, weights = _by_the_kernel(point.kinematics(accuracy), copies)
        if with_sum:
            exact = point.invariants(accuracy)
            check = _over_solutions(point.alphabet, exact, weights, at_callers_precision(progress))
        else:  # With no sum to compare with, a more accurate point shows which digits hold.
            check, _ = _by_the_kernel(point.kinematics(accuracy + MORE_DIGITS), copies)
        return [(i * value, i * check)]

    ((kernel, chy),) = agreeing(evaluate, point, digits, dimension=2)
    with working_precision(DOUBLE_BITS):  # It only finds the leading digit.
        return scientific(kernel, digits), scientific(chy, digits)


def _over_solutions(
    alphabet: Alphabet, exact: Invariants, weights: list[list[acb]], progress: Progress
) -> acb:
    """Return the sum of J U E E' over the certified solutions."""
    from ..scattering.numerical import solve

    s, (solutions, _), terms = exact.over(BALLS, ball), solve(exact, ctx.dps, progress), []
    for z in solutions:
        factors = mirror_factors(alphabet, z)
        first, second = (BALLS.dot(x, factors) for x in weights)
        minor = determinant_in_balls(s, z)
        terms.append(flavour_weight(alphabet, z) * first * second / minor)
    return BALLS.sum(terms)


def _modulo_prime(
    legs: Kinematics, s: Invariants, copies: Copies, progress: Progress, with_sum: bool
) -> tuple[Parts, Parts]:
    assert s.field.prime
    field = ModularGaussians(s.field.prime)
    value, weights = _by_the_kernel(legs, copies)
    if with_sum and _as_a_trace(legs.alphabet, s, field, weights, progress) != field.image(value):
        raise CheckError(f"two routes to the amplitude differ modulo {field.prime}")
    total = field.unit * field.image(value)
    parts = [str(total.real), str(total.imag)]
    return parts, parts


def _as_a_trace(
    alphabet: Alphabet,
    s: Invariants,
    field: ModularGaussians,
    weights: list[list[Element]],
    progress: Progress,
) -> Element:
    """Return the sum of J U E E' modulo a prime. The support has no i, so each E comes in parts."""
    support = Support(s, progress)
    algebra, z = support.algebra, support.punctures
    factors = mirror_factors(alphabet, z)
    (a, b), (c, d) = (
        [
            algebra.dot((algebra.constant(field.image(x).real) for x in copy), factors),
            algebra.dot((algebra.constant(field.image(x).imag) for x in copy), factors),
        ]
        for copy in weights
    )
    weight = flavour_weight(alphabet, z)
    real, imaginary = (support.sum(z, weight * x) for x in (a * c - b * d, a * d + b * c))
    return field.image(real) + field.unit * field.image(imaginary)
