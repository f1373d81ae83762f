"""Every compiled result takes a point, a list of points and an array of momenta."""

import pickle

import numpy as np
import pytest
import sympy
from helpers import PRIMES_POINT
from spinor_points import as_source, leg_masses, real_momenta

from chy_symbolic import ChyError, Point, PoleError, Process

MASSES = [0, 173]
FIVE = Process(5, 2)
MOMENTA = real_momenta(leg_masses(5, MASSES), count=2)
X = sympy.Symbol("x")
IN_MOMENTA = (FIVE.kernel() / sympy.Symbol("s_2_4")).rewrite("momenta")
RESULTS = {
    "matrix": lambda: FIVE.coefficients(),
    "momenta": lambda: IN_MOMENTA * sympy.Symbol("m_2"),
    "stated mass": lambda: IN_MOMENTA.subs("m_2", 173),
    "own symbol": lambda: FIVE.kernel() * X,
    "punctures": lambda: FIVE.cyclic_factor(12435),
    "integrand": lambda: FIVE.integrand(),
    "constant": lambda: FIVE.right_inverse(),
    "colour": lambda: FIVE.colour_matrix(),
    "brackets": lambda: FIVE.integrand(helicities="+-+--", massive=[2]),
}


@pytest.fixture(scope="module")
def points():
    return [Point(as_source(x, MASSES), pairs=2) for x in MOMENTA]


@pytest.mark.parametrize("name", RESULTS)
def test_each_kind_of_input_gives_what_evaluate_does(name, points):
    result = RESULTS[name]()
    function = pickle.loads(pickle.dumps(result.compile()))
    values = [k * k + 2 for k in range(len(function.other_variables))]
    given = dict(zip(function.other_variables, values, strict=True))
    wanted = np.array([np.array(result.subs(given).evaluate(x), complex) for x in points])
    one = function(points[0], values)
    for found in (function(points, values), function(MOMENTA, values), np.array([one, wanted[1]])):
        assert found.shape == wanted.shape
        assert np.abs(found - wanted).max() < 1e-9 * np.abs(wanted).max()
    assert np.iscomplexobj(one) == (name in ("integrand", "brackets"))
    assert function(points[0], [values] * 3).shape == (3, *result.shape)


def test_a_point_keeps_the_digits_of_a_small_invariant():
    point = {k: v for k, v in PRIMES_POINT.items() if k != "s_4_5"} | {"s_4_6": "1e-30"}
    function = Process(6, 3).bcj_matrix().entry(132546, 143256).compile()
    assert function(point).item() == pytest.approx(5e30)


@pytest.mark.parametrize("s_12", [2, "2+1j"])
def test_a_pole_and_a_removable_singularity(s_12):
    six = Process(6, 3)
    point = {k: v for k, v in PRIMES_POINT.items() if k != "s_4_5"} | {"s_4_6": 0, "s_1_2": s_12}
    c = six.coefficients(inverse="compact", form="nested").entry(124365, 123456)
    assert c.compile()(point) == pytest.approx(np.array(c.evaluate(point), complex))
    f = six.bcj_matrix().compile()
    with pytest.raises(PoleError, match="s_4_6"):
        f(point)
    with pytest.warns(RuntimeWarning, match="NaN at 1 of 2 points; at point 1"):
        found = f([PRIMES_POINT, point])
    assert np.isfinite(found[0]).all() and np.isnan(found[1]).all()


def test_what_does_not_fit_is_refused(points):
    invariants = Point(points[0].invariants)
    for result, arguments, cause in [
        (FIVE.integrand(), [points[0]], "runs over A_12345, A_13245, z_1"),
        (FIVE.kernel(), [points[0], [1]], "give nothing"),
        (FIVE.kernel() * X, [points, [[1]] * 3], "different numbers"),
        (FIVE.kernel(), [Point(PRIMES_POINT)], "6"),
        (FIVE.kernel(), [Point(dict.fromkeys(invariants.invariants, 1), prime=101)], "modulo 101"),
        (FIVE.kernel(), [MOMENTA + 1], "do not add up to zero"),
        (FIVE.kernel(), [[[1, 2], [3]]], "last axis"),
        (IN_MOMENTA * sympy.Symbol("m_2"), [invariants], "does not give m_2"),
        (IN_MOMENTA.subs("m_2", 170), [points[0]], "170 was substituted"),
        (IN_MOMENTA.subs("m_2", 170), [MOMENTA, ()], "does not have the mass 170"),
    ]:
        with pytest.raises(ChyError, match=cause):
            result.compile()(*arguments)


def test_an_array_that_fits_four_variables_is_momenta_only_if_it_is_on_shell(points):
    function = IN_MOMENTA.subs("m_2", 173).compile()
    assert len(function.variables) == 4
    assert function(MOMENTA) == pytest.approx(function(iter(points)))
    assert function(MOMENTA + 1).shape == (2, 5, 2, 2)
    with pytest.warns(UserWarning, match="each row is read as pp_1_2"):
        assert function(MOMENTA[0, :, ::-1]).shape == (5, 2, 2)


def test_the_exact_momenta_of_a_point_and_the_balls_of_a_solution_are_arrays():
    point, jacobian = FIVE.random_point("rational"), FIVE.jacobian()
    solutions = FIVE.solve(at=point)
    wanted = list(map(complex, solutions.values(jacobian)))
    assert jacobian.compile()(point.momenta, list(solutions)) == pytest.approx(
        wanted, rel=1e-9, abs=0
    )


def test_momenta_in_single_precision():
    process = Process(5, 1)
    points = [process.random_point(seed=k, masses=[173]) for k in range(2)]
    function = process.amplitude(12345, "+-++-", massive=True).compile()
    found = function(np.array([x.momenta for x in points], np.float32))
    assert found == pytest.approx(function(points), rel=1e-5)
