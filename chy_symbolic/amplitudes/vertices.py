"""The colour-ordered vertices and the quark propagator, for numbers or for arrays of them.

Gluon currents are divided by sqrt(2). `half` is 1/2, of the same type as the components.
"""

from ..algebra.fields import Element
from ..kinematics.momenta import Vector, outer, plus, scaled, twice_dot
from .wave_functions import Dirac, slash


def three_gluons(a: Vector, p: Vector, b: Vector, q: Vector, half: Element) -> Vector:
    """Return the current from two gluon currents a and b, whose momenta are p and q."""
    p, q = scaled(half, p), scaled(half, q)
    ab, pq = twice_dot(a, b), plus(p, q)
    along_b, along_a = twice_dot(plus(pq, q), a), twice_dot(plus(pq, p), b)
    return tuple(ab * (p[k] - q[k]) + along_b * b[k] - along_a * a[k] for k in range(4))


def four_gluons(a: Vector, b: Vector, c: Vector, half: Element) -> Vector:
    """Return the current from three gluon currents, in that order."""
    ac, bc, ab = twice_dot(a, c), half * twice_dot(b, c), half * twice_dot(a, b)
    return tuple(ac * b[k] - bc * a[k] - ab * c[k] for k in range(4))


def gluon_then_fermion(gluon: Vector, fermion: Dirac) -> Dirac:
    """Return the fermion current from a gluon before a fermion. The other order has the opposite
    sign."""
    return slash(negated(gluon), fermion)


def fermion_then_gluon(fermion: Dirac, gluon: Vector) -> Dirac:
    """Return the fermion current from a fermion before a gluon."""
    return slash(gluon, fermion)


def antiquark_then_quark(left: Dirac, right: Dirac) -> Vector:
    """Return the gluon current from an antiquark before its quark."""
    return plus(outer(left[:2], right[2:]), outer(right[:2], left[2:]))


def quark_then_antiquark(left: Dirac, right: Dirac) -> Vector:
    """Return the gluon current from a quark before its antiquark."""
    return antiquark_then_quark(negated(left), right)


def fermion_numerator(current: Dirac, momentum: Vector, mass: Element) -> Dirac:
    """Return the current times m - P-slash, the numerator of its propagator."""
    return plus(scaled(mass, current), slash(negated(momentum), current))


def fermion_propagator(current: Dirac, momentum: Vector, mass: Element, inverse: Element) -> Dirac:
    """Return the current times its whole propagator. `inverse` is 1/(P^2 - m^2)."""
    return fermion_numerator(current, scaled(inverse, momentum), inverse * mass)


def negated(a: Vector) -> Vector:
    """Return -a."""
    return -a[0], -a[1], -a[2], -a[3]
