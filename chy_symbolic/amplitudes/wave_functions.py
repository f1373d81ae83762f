"""Polarisation vectors and Dirac spinors of outgoing particles.

A Dirac spinor is (angle part, square part). The bra <a| + [s| has the same components as the ket
|a> + |s], so one formula serves u-bar and v.
"""

from ..algebra.fields import Element
from ..kinematics.momenta import Leg, Vector, angle_bracket, outer, scaled, square_bracket

Dirac = tuple[Element, Element, Element, Element]


def slash(v: Vector, psi: Dirac) -> Dirac:
    """Return v-slash on a ket. On a bra it has the opposite sign."""
    return (
        v[1] * psi[2] - v[0] * psi[3],
        v[3] * psi[2] - v[2] * psi[3],
        v[0] * psi[1] - v[2] * psi[0],
        v[1] * psi[1] - v[3] * psi[0],
    )


def bilinear(bra: Dirac, ket: Dirac) -> Element:
    """Return the product of a bra and a ket: an angle bracket plus a square one."""
    return angle_bracket(bra[:2], ket[:2]) + square_bracket(bra[2:], ket[2:])


def polarisation(leg: Leg, helicity: int) -> Vector:
    """Return epsilon / sqrt(2), which takes every sqrt(2) out of the Feynman rules."""
    k, q = leg.flat, leg.reference
    if helicity > 0:
        return scaled(angle_bracket(q.angle, k.angle) ** -1, outer(q.angle, k.square))
    return scaled(square_bracket(k.square, q.square) ** -1, outer(k.angle, q.square))


def quark_spinor(leg: Leg, helicity: int) -> Dirac:
    """Return u-bar of a quark or v of an antiquark, which is |p] or |p> in the massless limit."""
    p, q = leg.flat, leg.reference
    if helicity > 0:
        weight = leg.mass / angle_bracket(q.angle, p.angle)
        return weight * q.angle[0], weight * q.angle[1], *p.square
    weight = leg.mass / square_bracket(q.square, p.square)
    return *p.angle, weight * q.square[0], weight * q.square[1]
