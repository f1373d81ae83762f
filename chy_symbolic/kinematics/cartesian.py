"""Momenta as (E, px, py, pz), which is how users give them."""

from collections.abc import Sequence

from ..algebra.fields import Element, Field
from ..algebra.gaussian import GAUSSIAN_RATIONALS, UNIT, Gaussian
from .momenta import Vector, outer

Cartesian = tuple[Element, ...]

AXES = ("E", "px", "py", "pz")


def minkowski(p: Sequence[Element], q: Sequence[Element]) -> Element:
    """Return p.q in the metric (+, -, -, -)."""
    return p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3]


def in_fours(values: Sequence[Element]) -> list[Cartesian]:
    """Return a flat list of components cut into one group of four for each leg."""
    return [tuple(values[k : k + 4]) for k in range(0, len(values), 4)]


def light_cone(p: Sequence[Element], unit: Element) -> Vector:
    """Return the light-cone components of (E, px, py, pz). `unit` is i, in their field."""
    e, x, y, z = p
    return e + z, x - unit * y, x + unit * y, e - z


def from_light_cone(vector: Vector, field: Field, unit: Element) -> Cartesian:
    """Return (E, px, py, pz) for light-cone components. `unit` is i, in their field."""
    (a, b, c, d), two = vector, field(2)
    return tuple(x / two for x in (a + d, b + c, unit * (b - c), a - d))


def momentum_of(spinors: Sequence[Gaussian]) -> Cartesian:
    """Return (E, px, py, pz) for the two angle and the two square components."""
    vector = outer((spinors[0], spinors[1]), (spinors[2], spinors[3]))
    return from_light_cone(vector, GAUSSIAN_RATIONALS, UNIT)
