"""Factors on each solution, against the recursion, the exact sums and the punctures themselves."""

import json
import pickle
import shlex

import pytest
import sympy
from flint import acb, arb, ctx
from helpers import PRIMES_POINT, ROOT, at, slow, small
from spinor_points import as_source, integer_spinors, leg_masses, real_momenta
from typer.testing import CliRunner

from chy_symbolic import ChyError, Point, PoleError, Process
from chy_symbolic.cli.main import app
from examples import needs_pdflatex, typeset

Z = (None, *sympy.symbols("z_1:9"))
SPINORS = ROOT / "examples" / "spinors.json"


@pytest.fixture(autouse=True)
def _with_many_digits():
    with ctx.workdps(200):
        yield


def measured(n, masses):
    return Point(as_source(real_momenta(leg_masses(n, masses))[0], masses), pairs=len(masses))


def exact(value):
    real, imaginary = (arb(int(x.p)) / int(x.q) for x in sympy.expand(value).as_real_imag())
    return acb(real, imaginary)


def by_the_recursion(process, word, helicities, point, digits):
    record = process.amplitude(word, helicities, at=point, digits=digits).export("json")
    return acb(*map(arb, json.loads(record)["amplitudes"][0]["direct"]))


def total(*columns):
    terms = [acb(1)] * len(columns[0])
    for column in columns:
        terms = [a * b for a, b in zip(terms, column, strict=True)]
    return sum(terms)


def is_sharp(ball, digits):
    return ball.rad() < abs(ball) * arb(10) ** -digits


@pytest.mark.parametrize(
    ("masses", "word", "inverse", "digits"),
    [
        ([173, 5, 40], 143526, "paper", 30),
        slow(([0, 173], 132546, "paper", 100)),
        slow(([173, 0, 5], 134256, "recursive", 100)),
    ],
)
def test_the_theorem_holds_within_its_ball_for_massive_quarks(masses, word, inverse, digits):
    six, point, signs = Process(6, len(masses)), measured(6, masses), "+-+-+-"
    solutions, lines = six.solve(at=point, digits=digits), [a for a, m in enumerate(masses, 1) if m]
    measure = solutions.values(six.jacobian()), solutions.values(six.cyclic_factor(word))
    amplitude = by_the_recursion(six, word, signs, point, digits + 20)
    for e_hat in (
        solutions.values(six.integrand(inverse=inverse, helicities=signs, massive=lines)),
        solutions.values(six.integrand(inverse=inverse), helicities=signs),
        solutions.values(six.integrand(inverse=inverse, helicities=signs, at=point)),
    ):
        found = acb(0, 1) * total(*measure, e_hat)
        assert found.contains(amplitude) and is_sharp(found, digits - 3)
        assert not found.overlaps(amplitude * (1 + arb(10) ** (5 - digits)))


@pytest.mark.parametrize("kind", ["physical", "rational", slow("complex")])
def test_the_theorem_holds_at_each_kind_of_random_point(kind):
    five, signs = Process(5, 2), "+-+--"
    point = five.random_point(kind, massive=True)
    solutions, factors = five.solve(at=point), (sympy.I, five.jacobian(), five.cyclic_factor(12435))
    amplitude = by_the_recursion(five, 12435, signs, point, 50)
    for terms in (
        solutions.values(*factors, five.integrand(helicities=signs, massive=True)),
        solutions.values(*factors, five.integrand(), helicities=signs),
    ):
        assert sum(terms).contains(amplitude) and is_sharp(sum(terms), 27)


@pytest.mark.parametrize(
    ("n", "pairs", "kind"),
    [
        (6, 3, "physical"),
        slow((5, 2, "rational")),
        slow((7, 3, "physical")),
        slow((8, 4, "physical")),
    ],
)
def test_the_flavoured_factors_give_the_amplitude(n, pairs, kind):
    process, signs = Process(n, pairs), "+-+-+-+-"[:n]
    point, word = process.random_point(kind, massive=True), process.basis[-1]
    solutions = process.solve(at=point)
    factors = process.jacobian(), process.flavour_weight(), process.flavoured_factor(word)
    measure = list(map(solutions.values, factors))
    amplitude = by_the_recursion(process, word, signs, point, 50)
    for e in (
        solutions.values(process.klt_integrand(), helicities=signs),
        solutions.values(process.klt_integrand(at=point), helicities=signs),
        solutions.values(process.klt_integrand(at=point, helicities=signs)),
    ):
        found = acb(0, 1) * total(*measure, e)
        assert found.contains(amplitude) and is_sharp(found, 25)


@pytest.mark.parametrize("n", [6, slow(7)])
def test_the_pfaffian_vanishes_outside_its_sector(n):
    process = Process(n)
    solutions = process.solve(at=measured(n, []))
    for k in range(1, n - 1):
        signs = ("-" * k + "+" * (n - k))[::-1]
        values = solutions.values(process.pfaffian_psi(signs))
        assert [not x.contains(0) for x in values] == [own == k for own in solutions.sectors]
        largest = max(abs(x).upper() for x in values)
        assert all(x.rad() < largest * 1e-30 or largest < 1e-100 for x in values)


def test_polarisations_are_those_of_the_exact_sum():
    five = Process(5)
    solutions, c = five.solve(at=SPINORS), five.parke_taylor(12345)
    gauge_dependent = sympy.Symbol("ePp_1_3") + sympy.Symbol("ePeM_2_4")
    for factors in [(five.pfaffian_psi("-+-++"), five.w_factor("+++--")), (c, c, gauge_dependent)]:
        found = sum(solutions.values(five.jacobian(), *factors))
        assert found.contains(exact(five.sum(*factors, at=SPINORS))) and is_sharp(found, 25)
    psi = solutions.values(five.pfaffian_psi(), helicities="-+-++")
    assert all(map(acb.overlaps, psi, solutions.values(five.pfaffian_psi("-+-++"))))


@pytest.mark.parametrize("point", [at(small(6)), PRIMES_POINT | {"s_1_2": "2+3j"}])
def test_values_of_any_weight_multiply_and_add_to_the_exact_sum(point):
    six = Process(6)
    solutions, c = six.solve(at=point, digits=50), six.parke_taylor(124365)
    factors = [c**3, Z[1] - Z[3], (Z[2] - Z[4]) / (Z[1] - Z[4]), 1 / (Z[2] - Z[3]), 1 / c]
    found = total(*map(solutions.values, [six.jacobian(rows=[2, 4, 5]), *factors]))
    assert found.contains(exact(six.sum(*factors, at=point))) and is_sharp(found, 40)


@pytest.mark.parametrize("point", [PRIMES_POINT, measured(6, [0, 173])])
def test_a_formula_is_taken_at_the_punctures_that_the_solutions_hold(point):
    solutions = Process(6).solve(at=point)
    for z, value in zip(solutions, solutions.values(Z[1] * Z[3] + sympy.I), strict=True):
        assert value.overlaps(z[0] * z[2] + acb(0, 1)) and is_sharp(value, 30)
    assert all(x.contains(0) for f in Process(6).equations() for x in solutions.values(f))


def test_digits_that_cancel_are_made_up():
    solutions = Process(4).solve(at={"1,2": 1, "1,3": -7})
    (f, *_), tiny = Process(4).equations(), sympy.Rational(1, 10**70)
    (value,) = solutions.values(f + tiny)
    assert value.contains(exact(tiny)) and is_sharp(value, 30)


def test_sympy_may_hold_brackets_and_masses():
    five, point = Process(5, 2), measured(5, [0, 173])
    solutions, e_hat = five.solve(at=point), five.integrand(helicities="+-+--", massive=[2])
    assert all(map(acb.overlaps, solutions.values(e_hat.to_sympy()), solutions.values(e_hat)))
    mass, product, invariant = sympy.symbols("m_2 pp_2_4 s_2_4")
    assert solutions.values(mass)[0] == 173
    assert solutions.values(2 * product + 2 * mass**2 - invariant)[0].contains(0)


def test_a_removable_singularity_of_the_coefficients_is_taken():
    six = Process(6, 3)
    solutions = six.solve(at=PRIMES_POINT)
    entry = six.bcj_matrix().entry(132546, 143256)
    s_12 = sympy.Symbol("s_1_2")
    ratio = (entry * (s_12**2 - 4)) / (s_12 - 2) / entry
    assert solutions.values(ratio * Z[1])[0] == 4 * solutions[0][0]


def test_what_has_no_value_is_refused():
    five, tops = Process(5, 2), measured(5, [0, 173])
    solutions, other = five.solve(at=tops), Process(5, 2).solve(at=at(small(5)))
    in_brackets = five.integrand(helicities="+-+--", massive=[2])
    for found, factor, cause in [
        (solutions, five.integrand(), "A_12345; give the helicities"),
        (other, five.integrand(), "only invariants"),
        (other, in_brackets, "only invariants"),
        (solutions, five.integrand(helicities="+-+--"), "line 2 has the mass 173"),
        (solutions, in_brackets.evaluate(tops), "rounded numbers"),
        (solutions, five.integrand(at=other.point), "another point"),
        (
            solutions,
            five.klt_integrand(at=five.random_point(), helicities="+-+--"),
            "another point",
        ),
        (solutions, Process(5).pfaffian_psi("--+++"), "massless legs"),
        (solutions, Process(6).parke_taylor(123456), "n = 6, and the solutions n = 5"),
        (solutions, five.kernel(), "shape"),
        (solutions, five.equations(polynomial=True), "z_1 = infinity"),
        (other, five.jacobian().evaluate(other.point, prime=101), "modulo 101"),
        (solutions, Z[3] * sympy.Symbol("x"), "holds x"),
        (solutions, Z[6], "no puncture"),
        (solutions, "J*PfB", "unknown name 'PfB'"),
    ]:
        with pytest.raises(ChyError, match=cause):
            found.values(factor)
    with pytest.raises(ChyError, match="no factor has one"):
        solutions.values(in_brackets, helicities="+++--")
    with pytest.raises(PoleError, match="divides by zero on solution 1"):
        other.values(1 / next(iter(five.equations())))


def test_values_keep_the_precision_and_survive_a_pickle():
    five = Process(5)
    solutions = five.solve(at=integer_spinors(5))
    with ctx.workprec(20):
        low = solutions.values(five.jacobian())
        assert ctx.prec == 20
    copy = pickle.loads(pickle.dumps(solutions))
    assert all(map(acb.overlaps, low, copy.values(five.jacobian()))) and is_sharp(low[0], 30)


def solve(options):
    arguments = ["solve", "--at", str(SPINORS), *shlex.split(options)]
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


TABLE = "--sectors --values 'I*J*PfPsi^2' --values C_12345*z3 --helicities --+++"


def test_the_command_tabulates_them():
    record = json.loads(solve(f"{TABLE} --digits 12 --format json"))
    gravity, _ = record["values"]
    assert (record["sectors"], gravity["values"][1]) == ([2, 3], ["0", "0"])
    error = acb(*map(arb, gravity["values"][0])) - acb(0, -923191703) / 1020
    assert 0 < abs(error) < arb(gravity["radii"][0]) < 1e-5
    assert solve(f"{TABLE} --digits 3").splitlines()[-1].split()[:3] == ["2", "3", "0"]
    with pytest.raises(ChyError, match="--helicities belongs to"):
        solve("--values J --helicities --+++")


def test_the_command_takes_masses_and_brackets(tmp_path):
    Process(4, 1).random_point(masses=[173]).save(path := tmp_path / "point.json")
    arguments = ["solve", "--at", str(path), "--digits", "6", "--format", "json", "--values"]
    run = CliRunner().invoke(app, [*arguments, "m_1 + a_2_3*b_2_3/s_2_3"], catch_exceptions=False)
    ((real, imaginary),) = json.loads(run.stdout)["values"][0]["values"]
    assert (float(real), float(imaginary)) == (172, 0)
    with pytest.raises(ChyError, match="there is no leg 7"):
        solve("--values a_2_7")


@needs_pdflatex
@pytest.mark.slow
def test_the_table_is_typeset(tmp_path):
    assert typeset(tmp_path, solve(f"{TABLE} --format latex")) == 1
