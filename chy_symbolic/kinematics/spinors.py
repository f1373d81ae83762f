"""The spinors of one momentum, in balls or exactly, with the phases of docs/conventions.md.

Every spinor comes from `momenta.factorised`, and every massive leg is split by `split_along`. What
differs between the number types is only how the pivot is chosen and its root taken.
`spinors_in_arrays` does that for many momenta at once.
"""

from collections.abc import Sequence

from flint import acb, arb, ctx, fmpq

from ..algebra.fields import BALLS, Element
from ..algebra.gaussian import ball
from .cartesian import Cartesian, light_cone
from .momenta import MINUS, PIVOTS, PLUS, Leg, NullVector, Vector, factorised, scaled

Z_AXIS = (0, 0, 1)
"""The spin axis of a massive leg at rest."""


def split_along(
    energy: Element, length: Element, axis: Sequence[Element], one: Element
) -> tuple[Cartesian, Cartesian]:
    """Return the null vectors `flat` and `reference` of a leg whose spin is along its momentum.

    The three-momentum is `length` times the unit vector `axis`, and `length` has the sign of the
    energy.
    """
    flat_energy = (energy + length) / 2
    return (flat_energy, *(flat_energy * x for x in axis)), (one, *(-x for x in axis))


def real_leg(p: Cartesian, mass: fmpq) -> Leg:
    """Return the leg of a real momentum in balls. Its energy is taken from the mass shell."""
    sign, space = 1 if p[0] > 0 else -1, p[1:]
    length = sign * arb(sum((x**2 for x in space), fmpq(0))).sqrt()
    energy = sign * (length**2 + mass**2).sqrt()
    axis = [x / length for x in space] if any(space) else list(map(arb, Z_AXIS))
    flat, reference = split_along(energy, length, axis, arb(1))
    return Leg(acb(mass), _real_spinors(flat), _real_spinors(reference))


def _real_spinors(p: Sequence[arb]) -> NullVector:
    e, x, y, z = p
    pivot, entry = PLUS, e + z
    if e * z < 0:
        # E + pz would cancel, so it comes from the mass shell.
        is_on_axis = x.is_zero() and y.is_zero()
        pivot, entry = (MINUS, e - z) if is_on_axis else (PLUS, (x * x + y * y) / (e - z))
    root = acb(entry).sqrt()
    return factorised(light_cone(list(map(acb, p)), acb(0, 1)), pivot, root, root)


def complex_leg(p: Cartesian, given: Cartesian, mass: fmpq) -> Leg:
    """Return the leg of a complex momentum in balls.

    `given` is the momentum before it was moved on shell. It chooses each root and each pivot, so
    that the move flips no sign. A massive leg that moves needs a three-momentum of non-zero length.
    """
    moved, start = ([*map(ball, x)] for x in (p, given))
    if not mass:
        return massless_leg(_complex_spinors(moved, start))
    is_at_rest = not any(given[1:])
    squares = [BALLS.dot(x[1:], x[1:]) for x in (moved, start)]
    # The length takes the sign of the energy, as for a real momentum.
    energy = start[0] if given[0] else acb(1)
    guide = energy * _midpoint(squares[1] / energy**2).sqrt()
    parts = []
    for (e, *space), square in zip((moved, start), squares, strict=True):
        length = acb(0) if is_at_rest else _root_near(square, guide)
        axis = list(map(acb, Z_AXIS)) if is_at_rest else [x / length for x in space]
        parts.append(split_along(e, length, axis, acb(1)))
    flats, references = zip(*parts, strict=True)
    return Leg(acb(mass), _complex_spinors(*flats), _complex_spinors(*references))


def massless_leg(spinors: NullVector) -> Leg:
    """Return the leg with those spinors in balls. Its gauge vector points away from it, so no
    bracket of the two vanishes."""
    angle, square = (
        (-b.mid().conjugate(), a.mid().conjugate()) for a, b in (spinors.angle, spinors.square)
    )
    return Leg(acb(0), spinors, NullVector(angle, square))


def _complex_spinors(p: Sequence[acb], given: Sequence[acb]) -> NullVector:
    matrix, start = light_cone(p, acb(0, 1)), light_cone(given, acb(0, 1))
    pivot = next(k for k in PIVOTS if not start[k].contains(0))
    root = _root_near(matrix[pivot], _midpoint(start[pivot]).sqrt())
    return factorised(matrix, pivot, root, root)


def _root_near(square: acb, guide: acb) -> acb:
    return guide * (square / guide**2).sqrt()


def _midpoint(value: acb) -> acb:
    """Return the midpoint, on the real axis if round-off alone keeps it off."""
    is_real = abs(value.imag.mid()) < abs(value.real.mid()) * arb(2) ** -(ctx.prec // 2)
    return acb(value.real.mid()) if is_real else value.mid()


def exact_spinors(p: Vector, given: Vector) -> NullVector:
    """Return both spinors of an exact null vector times the root of its pivot, which keeps them
    exact. The pivot is one at which `given`, the momentum before it was moved, is not zero."""
    pivot = next(k for k in PIVOTS if given[k] and p[k])
    return factorised(scaled(p[pivot], p), pivot, p[pivot], p[pivot])
