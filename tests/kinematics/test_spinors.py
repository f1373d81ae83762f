"""Every route to the spinors of a momentum, against the formulas of docs/conventions.md."""

from cmath import sqrt

import numpy as np
import pytest
from flint import fmpq

from chy_symbolic.algebra.gaussian import GAUSSIAN_RATIONALS, UNIT, Gaussian, ball
from chy_symbolic.algebra.precision import working_precision
from chy_symbolic.kinematics import spinors, spinors_in_arrays
from chy_symbolic.kinematics.cartesian import light_cone
from chy_symbolic.kinematics.momenta import Leg

NULL = [(3, 1, 2, 2), (3, 1, -2, -2), (2, 0, 0, 2), (2, 0, 0, -2), (5, 3, 4, 0)]
NULL += [(10**6 + 1, 2000, 0, 1 - 10**6)]  # Close to the negative z axis.
NULL += [tuple(-x for x in p) for p in NULL]
COMPLEX_NULL = [(4, 5, 3j, 0), (-4, 5, 3j, 0), (3j, 1j, 2j, -2j), (2j, 0, 0, -2j)]
# With E + pz = 0 off the axis, and then with E - pz = 0 too. Arrays leave these to the balls.
DEGENERATE = [(1, 2, 2j, -1), (0, 1, 1j, 0), (0, 1, -1j, 0)]
# The momentum and its mass.
MASSIVE = [((5, 1, 2, 2), 4), ((5, 0, 0, 3), 4), ((5, 0, 0, -3), 4), ((4, 0, 0, 0), 4)]
MASSIVE += [(tuple(-x for x in p), mass) for p, mass in MASSIVE]
COMPLEX_MASSIVE = [((5, 4, 3j, 2**0.5), 4), ((-5, 5, 4j, 0), 4)]


def by_convention(p):
    e, x, y, z = map(complex, p)
    plus, left, right, minus = e + z + 0, x - 1j * y, x + 1j * y, e - z + 0
    if plus:
        return [sqrt(plus), right / sqrt(plus), sqrt(plus), left / sqrt(plus)]
    if minus:
        return [left / sqrt(minus), sqrt(minus), right / sqrt(minus), sqrt(minus)]
    return [sqrt(left), 0, 0, sqrt(left)] if left else [0, sqrt(right), sqrt(right), 0]


def gaussian(p):
    parts = ((complex(x).real, complex(x).imag) for x in p)
    return tuple(Gaussian(*(fmpq(*y.as_integer_ratio()) for y in x)) for x in parts)


def components(null_vector):
    values = (*null_vector.angle, *null_vector.square)
    return [complex(ball(x) if isinstance(x, Gaussian) else x) for x in values]


def legs_in_balls(p, mass):
    with working_precision(200):
        legs = [spinors.complex_leg(gaussian(p), gaussian(p), fmpq(mass))]
        if np.isrealobj(p):
            legs.append(spinors.real_leg(tuple(map(fmpq, p)), fmpq(mass)))
    return legs


def in_arrays(momenta):
    with np.errstate(all="ignore"):
        return spinors_in_arrays.null_spinors(np.array(momenta, complex).reshape(1, 4))[0]


@pytest.mark.parametrize("p", NULL + COMPLEX_NULL + DEGENERATE)
def test_massless_spinors(p):
    expected = pytest.approx(by_convention(p), rel=1e-13)
    for leg in legs_in_balls(p, 0):
        assert components(leg.flat) == expected
    if p in DEGENERATE:
        assert np.isnan(in_arrays(p)).all()
    else:
        assert list(in_arrays(p)) == expected
    matrix = light_cone(gaussian(p), UNIT)
    root = sqrt(next(complex(ball(matrix[k])) for k in (0, 3, 1, 2) if matrix[k]))
    assert [x / root for x in components(spinors.exact_spinors(matrix, matrix))] == expected


@pytest.mark.parametrize(("p", "mass"), MASSIVE + COMPLEX_MASSIVE)
def test_massive_spinors(p, mass):
    # Each of these has |p| = 3 or is at rest.
    length = 3 * np.sign(p[0]) if any(p[1:]) else 0
    axis = np.array(p[1:]) / length if length else np.array([0, 0, 1])
    vectors = (p[0] + length) / 2 * np.array([1, *axis]), [1, *-axis]
    flat, reference = (pytest.approx(by_convention(x), rel=1e-13) for x in vectors)
    for leg in legs_in_balls(p, mass):
        assert (components(leg.flat), components(leg.reference)) == (flat, reference)
        assert list(map(complex, leg.momentum)) == pytest.approx(light_cone(p, 1j))
    with np.errstate(all="ignore"):
        found = spinors_in_arrays.flat_and_reference(np.array(p, complex))
    assert [list(in_arrays(x)) for x in found] == [flat, reference]


@pytest.mark.parametrize(("p", "mass"), [(p, 0) for p in NULL] + MASSIVE)
def test_spinors_without_roots_give_the_momentum_back_exactly(p, mass):
    matrix = light_cone(gaussian(p), UNIT)
    one, arrays = np.array([GAUSSIAN_RATIONALS.one]), tuple(np.array([x]) for x in matrix)
    is_forward = np.array([abs(p[0] + p[3]) >= abs(p[0] - p[3])])
    parts = spinors_in_arrays.rootless_spinors(arrays, is_forward, one)
    leg = Leg(np.array([GAUSSIAN_RATIONALS(mass)]), *parts)
    assert tuple(x[0] for x in leg.momentum) == matrix
