"""The products e_a.p_b and e_a.e_b: as symbols, and as exact numbers at a point."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import count, product
from typing import TYPE_CHECKING

from flint import fmpq

from ..algebra.fields import Field, PrimeField
from ..algebra.gaussian import GAUSSIAN_RATIONALS, Gaussian, ModularGaussians
from ..amplitudes.wave_functions import polarisation
from ..errors import ChyError, PoleError
from ..expressions.variables import Role, Variable, polarisation_product
from ..formulas.formulas import Legend
from ..kinematics.invariants import Invariants, exact_invariants, independent_pairs
from ..kinematics.momenta import Leg, NullVector, Vector, angle_bracket, square_bracket, twice_dot
from ..points.point import Point, reading_of
from ..words.alphabet import Alphabet

if TYPE_CHECKING:
    from ..points.reading import Reading


def vector_names(points: int, helicities: Sequence[int] | None) -> list[str]:
    """Return the name of each leg's polarisation: e for any, and eP or eM for a helicity."""
    return ["e"] * points if helicities is None else ["eP" if h > 0 else "eM" for h in helicities]


def absent_momentum(leg: int) -> int:
    """Return the b whose e_leg.p_b momentum conservation removes. The Pfaffian has no row for
    it."""
    return 2 if leg == 1 else 1


def independent_products(points: int) -> list[Variable]:
    """Return the names of the independent products, for any polarisations and for each choice of
    helicities."""
    legs, vectors, products = range(1, points + 1), ("e", "eP", "eM"), list[Variable]()
    for left, a, b in product(vectors, legs, legs):
        if b not in (a, absent_momentum(a)):
            products.append(polarisation_product(left + "p", a, b))
        if a < b:
            rights = vectors[:1] if left == "e" else vectors[1:]
            products += [polarisation_product(left + right, a, b) for right in rights]
    return products


def with_helicities(names: Iterable[Variable]) -> list[Variable]:
    """Return those of the names that are products of polarisations with definite helicities."""
    return [x for x in names if x.role is Role.POLARISATION and not x.head.islower()]


def require_massless(reading: Reading) -> None:
    """Refuse a point with a mass, for polarisations of definite helicity."""
    if any(reading.mass_values or ()):
        raise ChyError("helicities of gluons need massless legs, and this point has a mass")


def helicity_values(
    point: Point | None, prime: int | None, names: Sequence[Variable]
) -> tuple[Invariants, dict[Variable, Gaussian]]:
    """Return the invariants of the point once it is exactly on shell, and the named products
    there."""
    if point is None or not (reading := reading_of(point)).has_legs:
        raise ChyError(
            "helicities need a point with momenta or spinors; give one (--at POINT), or leave "
            "them out to get symbolic polarisations"
        )
    require_massless(reading)
    s, field, legs = _exact_legs(reading, prime)
    s.require_nonzero()
    gauge = gauge_vector(field, [spinors for _, spinors in legs])
    vectors: dict[tuple[str, int], Vector] = {}
    for k, (momentum, spinors) in enumerate(legs, 1):
        leg = Leg(field.zero, spinors, gauge)
        vectors |= {("p", k): momentum}
        vectors |= {("eP", k): polarisation(leg, 1), ("eM", k): polarisation(leg, -1)}
    values = {}
    for name in names:
        (a, b), left, right = name.letters, name.head[:2], name.head[2:]
        value = twice_dot(vectors[left, a], vectors[right, b]) / field(2)
        values[name] = _lifted(value) if field.prime else value
    return s, values


def _exact_legs(
    reading: Reading, prime: int | None
) -> tuple[Invariants, Field, list[tuple[Vector, NullVector]]]:
    """Return the invariants of a point that is exactly on shell, a field that holds i, and in that
    each momentum with its spinors."""
    from ..points.shell.exact import exact_legs

    if (momenta := reading.momenta) is None:
        s, exact = reading.invariants(prime), reading.exact_kinematics(prime)
        assert exact and s.field.prime
        field = ModularGaussians(s.field.prime)
        images = exact.over(field, field.image).legs.values()
        return s, field, [(x.momentum, x.flat) for x in images]
    n, legs = momenta.points, exact_legs(momenta)
    pairs = independent_pairs(n)
    s = exact_invariants(n, [twice_dot(legs[i - 1][0], legs[j - 1][0]) for i, j in pairs])
    return s.over(PrimeField(prime)) if prime else s, GAUSSIAN_RATIONALS, legs


def _lifted(value: Gaussian) -> Gaussian:
    """Return a value modulo a prime as a Gaussian integer, which a sum reduces again."""
    return Gaussian(fmpq(int(value.real)), fmpq(int(value.imag)))


def gauge_vector(field: Field, legs: Sequence[NullVector]) -> NullVector:
    """Return one gauge vector for all legs, so that like helicities have e.e = 0."""
    for k in range(field.prime) if field.prime else count():
        q = field.one, field(k)
        brackets = (
            y for x in legs for y in (angle_bracket(q, x.angle), square_bracket(q, x.square))
        )
        with suppress(PoleError):  # Modulo a prime, one may vanish for one root of -1 only.
            if not any(map(field.is_zero, brackets)):
                return NullVector(q, q)
    raise ChyError("the field is too small to hold a gauge vector; use a larger prime")


_PRODUCTS_NOTE = (
    r"ep and ee stand for $e_a \cdot p_b$ and $e_a \cdot e_b$, where $e_a$ is a polarisation."
)
_HELICITIES_NOTE = (
    r"eP and eM are those of positive and negative helicity, with $e^+ \cdot e^- = -1/2$."
)


def _explain_products(alphabet: Alphabet, names: list[Variable]) -> list[str]:
    return [_PRODUCTS_NOTE, _HELICITIES_NOTE] if with_helicities(names) else [_PRODUCTS_NOTE]


LEGEND = Legend(Role.POLARISATION, _explain_products)
