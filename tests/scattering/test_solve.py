import json
import math
from fractions import Fraction
from itertools import chain, combinations

import mpmath
import pytest
from flint import acb, ctx, fmpq
from helpers import at, generic, named_values, slow, small, symmetric, with_values

from chy_symbolic import CheckError, Point, Process, SizeLimitError
from chy_symbolic.algebra.fields import BALLS
from chy_symbolic.scattering import numerical
from chy_symbolic.scattering.elimination import parametrise
from chy_symbolic.scattering.newton import System


def assert_solved(s, digits):
    """Check the printed digits with mpmath, which shares no code with the solver."""
    n, solutions = s.points, Process(s.points).solve(at=at(s), digits=digits)
    printed, values = json.loads(solutions.export("json"))["solutions"], named_values(s)
    assert len(printed) == math.factorial(n - 3)
    for a, b in combinations(solutions, 2):
        assert not all(map(acb.overlaps, a, b))
    with mpmath.workdps(digits + 150):
        for solution in printed:
            z = [mpmath.mpc(*parts) for parts in solution]
            for i in range(n):
                weights = {
                    j: values[f"s_{min(i, j) + 1}_{max(i, j) + 1}"] for j in range(n) if j != i
                }
                terms = [
                    mpmath.mpf(x.numerator) / x.denominator / (z[i] - z[j])
                    for j, x in weights.items()
                ]
                assert abs(sum(terms)) < mpmath.mpf(10) ** (1 - digits) * sum(map(abs, terms))


@pytest.mark.parametrize(
    ("n", "digits"), [(4, 5), (5, 1000), (6, 30), (7, 300), (8, 30), slow((9, 15))]
)
def test_all_solutions(n, digits):
    assert_solved(small(n), digits)


@pytest.mark.parametrize("n", [5, 6, 7])
def test_symmetric_points(n):
    assert_solved(symmetric(n), 20)


@pytest.mark.slow
@pytest.mark.parametrize("power", [8, 40])
@pytest.mark.parametrize(
    "channels", [[(1, 2)], [(3, 4)], [(2, 6)], [(1, 4, 5)], [(k, 5) for k in (1, 2, 3, 4)]], ids=str
)
def test_soft_and_collinear_points(channels, power):
    assert_solved(with_values(6, {x: fmpq(k + 2, 10**power) for k, x in enumerate(channels)}), 20)


def test_nearly_repeated_solutions():
    """Planar momenta make the two solutions at n = 5 coincide, but for the rounding."""
    final = [[30.0, 0, 41.0], [-70.0, 0, 13.0], [40.0, 0, -54.0]]
    momenta = [[math.hypot(*p), *p] for p in final]
    beam = sum(p[0] for p in momenta) / 2
    point = Point({"pairs": 0, "momenta": [[-beam, 0, 0, beam], *momenta, [-beam, 0, 0, -beam]]})
    first, second = Process(5).solve(at=point)
    assert abs(first[2] - second[2]) < 1e-20 and not first[2].overlaps(second[2])
    direct, chy = Process(5).amplitude(13245, "--+++", at=point)["--+++"]
    assert direct == chy != 0


def test_an_extreme_hierarchy_is_refused():
    with pytest.raises(SizeLimitError, match="orders of magnitude"):
        Process(6).solve(at=at(with_values(6, {(1, 2): 10**400})))


def test_solutions_are_the_roots_of_the_eliminant():
    s = small(7)
    with ctx.workprec(300):
        roots = [root for root, _ in parametrise(s).eliminant.numer().complex_roots()]
        solutions = Process(7).solve(at=at(s), digits=40)
        ratios = [z[5] * (z[1] - z[0]) / (z[5] - z[0]) for z in solutions]
        assert [sum(map(root.overlaps, ratios)) for root in roots] == [1] * 24
    assert sum(root.imag == 0 for root in roots) == sum(z[5].imag == 0 for z in solutions)


def test_the_certificate_rejects_a_near_miss():
    with ctx.workprec(200):
        system = System(generic(5).over(BALLS))
        z = Process(5).solve(at=at(generic(5)))[0]
        x = system.refine([(a * (z[1] - z[0]) / (a - z[0])).mid() for a in z[2:4]], 150)
        assert system.enclose(x, 100)
        assert system.enclose([(x[0] + acb(2) ** -80).mid(), x[1]], 100) is None
        # The solution is in this box too, which is too wide to prove that no other is.
        assert system.enclose(x, 6) is None


def test_missing_solutions_are_an_error(monkeypatch):
    follow = numerical.Paths.follow
    monkeypatch.setattr(
        numerical.Paths, "follow", lambda *arguments: follow(*arguments)[:1].repeat(6)
    )
    with pytest.raises(CheckError, match="of the 6 solutions"):
        Process(6).solve(at=at(generic(6)))


def test_only_one_of_two_conjugates_is_certified(monkeypatch):
    enclose, boxes = System.enclose, []
    monkeypatch.setattr(System, "enclose", lambda *x: boxes.append(enclose(*x)) or boxes[-1])
    solutions = Process(7).solve(at=at(small(7)))
    real = sum(z[5].imag == 0 for z in solutions)
    assert real < 24 and len(boxes) == real + (24 - real) // 2


def test_imaginary_invariants_have_the_solutions_of_the_real_ones():
    """The first paths to them run close to real invariants, where solutions collide."""
    real = {name: str(x) for name, x in named_values(small(6)).items()}
    turned = Process(6).solve(at={name: ["0", x] for name, x in real.items()})
    for a, b in zip(Process(6).solve(at=real), turned, strict=True):
        assert all(map(acb.overlaps, a, b))


def test_global_precision_is_untouched():
    before = ctx.prec, mpmath.mp.prec
    Process(5).solve(at=at(generic(5)), digits=200).export("json")
    assert (ctx.prec, mpmath.mp.prec) == before


def test_decimals_are_the_numbers_typed(tmp_path):
    (tmp_path / "p.json").write_text(
        '{"invariants": {"1,2": 0.1, "2,3": 1.00000000000000000001e2}}'
    )
    expected = [Fraction(1, 10), 100 + Fraction(1, 10**18)]
    assert list(Point(tmp_path / "p.json").invariants.values()) == expected


@pytest.mark.slow
def test_radii_hold_for_the_stated_point_at_every_precision():
    """On shell these momenta are planar, and their two solutions coincide."""
    momenta = [
        [-500, 0, 0, -500],
        [-500, 0, 0, 500],
        ["300", "193.265306171", "0", "229.452656185"],
        ["382.080672585", "91.4125446215", "0", "-370.984348792"],
        ["317.919327415", "-284.677850793", "0", "141.531692607"],
    ]
    *runs, last = (Process(5).solve(at={"momenta": momenta}, digits=k) for k in (10, 50, 100))
    assert "rounded to 60 digits" in last.export()
    stated = Point(json.loads(last.export("json")))
    assert stated.invariants == last.point.invariants
    best = json.loads(Process(5).solve(at=stated, digits=150).export("json"))["solutions"]
    for record in (json.loads(run.export("json")) for run in (*runs, last)):
        for found, radius, z in zip(record["solutions"], record["radii"], best, strict=True):
            pairs = zip(chain(*found), chain(*z), strict=True)
            assert max(abs(Fraction(a) - Fraction(b)) for a, b in pairs) < Fraction(radius)
