import json
from itertools import combinations
from random import Random

import pytest
import sympy
from helpers import DATA, PRIME, ROOT, chy, chy_json
from sympy import I

from chy_symbolic import ChyError, Point, Process, load

REFERENCE = json.loads((DATA / "theories.json").read_text())["points"]
SPINORS = str(ROOT / "examples" / "spinors.json")


def theory(process, name, helicities):
    """The table of docs/theories.md."""
    n, a = process.points, process.pfaffian_a()
    c = process.parke_taylor(range(1, n + 1))
    psi, w = process.pfaffian_psi(helicities), process.w_factor(helicities)
    return {
        "BS": (I, c, c),
        "NLSM": (I, c, a, a),
        "Galileon": (I, a**4),
        "YM": (-I * (-1) ** n, c, psi),
        "EG": (I, psi, psi),
        "BI": (-I, psi, a, a),
        "DF2": (I * (-1) ** n, c, w),
        "CG": (-I, w, psi),
    }[name]


@pytest.mark.parametrize("case", REFERENCE, ids=["four", "five"])
def test_the_values_of_seampy(case):
    point = Point(case["point"])
    process = Process(point.points)
    for name, helicities, real, imaginary in case["values"]:
        found = process.sum(*theory(process, name, helicities), at=point)
        expected = sympy.Rational(real) + I * sympy.Rational(imaginary)
        assert abs(found - expected) <= abs(expected) / 10**28, (name, helicities)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["YM", "EG", "BI", "DF2", "CG"])
def test_six_points_against_the_trace(name):
    process = Process(6)
    point = Point(process.sample(seed=3).momenta)
    factors = theory(process, name, "--+-++")
    found = process.sum(*factors, at=point)
    assert found == process.eliminate(at=point).sum(*factors) != 0
    modular = process.sum(*factors, at=point, prime=PRIME)
    assert all(x.p % PRIME == 0 for x in (found - modular).as_real_imag())


def gluon_points():
    generator = Random(5)
    final = [[generator.gauss(0, 50) for _ in range(3)] for _ in range(3)]
    final.append([-sum(axis) for axis in zip(*final, strict=True)])
    rows = [[sum(x * x for x in p) ** 0.5, *p] for p in final]
    beam = sum(p[0] for p in rows) / 2
    rows = [[-beam, 0, 0, beam], [-beam, 0, 0, -beam], *rows]
    rounded = json.loads((ROOT / "examples" / "spinors.json").read_text())
    rounded["square_spinors"] = [[f"{x / 3:.9f}" for x in y] for y in rounded["square_spinors"]]
    return {
        "exact": [[-5, 0, 0, 5], [-5, 0, 0, -5], [5, 0, 3, 4], [5, 0, -3, -4]],
        "doubles": rows,
        "six digits": [[f"{x:.6g}" for x in p] for p in rows],
        "complex": Process(5).sample(gaussian=True).momenta,
        "rounded complex": [
            [complex(x / 7) for x in p] for p in Process(5).sample(gaussian=True).momenta
        ],
        "spinors": SPINORS,
        "rounded spinors": rounded,
    }


@pytest.mark.slow
@pytest.mark.parametrize("kind", gluon_points())
def test_gluons_have_the_phases_of_the_feynman_rules(kind):
    point = Point(gluon_points()[kind], pairs=0)
    process, n = Process(point.points), point.points
    c, sign = process.parke_taylor(range(1, n + 1)), (-1) ** (n * (n + 1) // 2)
    for helicities in ("-+-++-"[:n], "+--+++"[:n]):
        found = process.sum(sign * I, c, process.pfaffian_psi(helicities), at=point)
        expected, _ = process.amplitude(range(1, n + 1), helicities, at=point)[helicities]
        assert complex(found) == pytest.approx(expected, rel=1e-13, abs=0)
    assert process.sum(c, process.pfaffian_psi("-" + "+" * (n - 1)), at=point) == 0


@pytest.mark.parametrize(("name", "n"), [("YM", 5), ("DF2", 5), ("EG", 4), ("BI", 4), ("CG", 4)])
def test_symbolic_polarisations_are_gauge_invariant(name, n):
    """e_3 becomes p_3, in a sum that is not zero before."""
    process = Process(n)
    total = process.sum_formula(*theory(process, name, None))

    def momentum(a, b):
        """e_a.p_b, also where it is not independent."""
        if b == (2 if a == 1 else 1):
            return -sum(momentum(a, k) for k in range(1, n + 1) if k not in (a, b))
        return sympy.Symbol(f"ep_{a}_{b}")

    gauge = {f"ep_3_{b}": sympy.Symbol(f"s_3_{b}") / 2 for b in range(2, n + 1) if b != 3}
    for a, b in combinations(range(1, n + 1), 2):
        gauge |= {f"ee_{a}_{b}": momentum(a + b - 3, 3)} if 3 in (a, b) else {}
    assert not total.equals(0)
    assert total.subs({k: v for k, v in gauge.items() if k in total.variables}).equals(0)


@pytest.mark.parametrize("helicities", [None, "-+-+"])
def test_a_factor_means_the_same_in_sympy(helicities):
    four = Process(4)
    c, psi, point = four.parke_taylor(1234), four.pfaffian_psi(helicities), four.sample().momenta
    assert four.sum(c, psi.to_sympy(), at=point) == four.sum(c, psi, at=point) != 0


def test_the_pfaffian_squares_to_the_determinant():
    z = {sympy.Symbol(f"z_{k}"): k**2 for k in range(1, 7)}
    pfaffian = Process(6).pfaffian_a().to_sympy().xreplace(z)
    matrix = sympy.Matrix(
        4,
        4,
        lambda a, b: (
            0
            if a == b
            else sympy.Symbol(f"s_{min(a, b) + 3}_{max(a, b) + 3}") / ((a + 3) ** 2 - (b + 3) ** 2)
        ),
    )
    assert sympy.expand(pfaffian**2 - matrix.det() / 9) == 0
    assert Process(5).pfaffian_a().to_sympy() == 0


def test_helicities_need_massless_momenta():
    five = Process(5)
    factors = theory(five, "EG", "--+++")
    top = Point(str(ROOT / "examples" / "ttg.txt"), process="u u~ > t t~ g")
    for point, message in (
        (None, "need a point"),
        (Point(SPINORS).invariants, "need a point"),
        (top, "has a mass"),
    ):
        with pytest.raises(ChyError, match=message):
            five.sum(*factors, at=point)
    with pytest.raises(ChyError, match="not exactly on shell"):
        five.eliminate(at=gluon_points()["rounded spinors"]).sum(*factors)
    with pytest.raises(ChyError, match="pure gluons"):
        Process(5, 1).pfaffian_psi()
    with pytest.raises(ChyError, match="5 signs"):
        five.w_factor("--++")
    with pytest.raises(ChyError, match="polarisations change"):
        five.sum_formula(*theory(five, "YM", None)).soft_limit(3)


def test_saving_and_typesetting(tmp_path):
    four = Process(4)
    gluons = four.sum_formula(*theory(four, "YM", None))
    for result in (gluons, four.pfaffian_psi("--++"), four.w_factor(), four.pfaffian_a()):
        result.save(tmp_path / "saved.json")
        saved = load(tmp_path / "saved.json")
        assert saved == result
        assert saved.export("latex") == result.export("latex")
    assert r"(e_{1}\!\cdot\!e_{2})" in gluons.export("latex-math")
    assert load(DATA / "version_2" / "sum.json").equals(gluons)
    saved = load(DATA / "version_2" / "pfaffian.json")
    assert Process(5).sum(I, saved**2, at=SPINORS) == -923191703 * I / 1020


@pytest.mark.slow
def test_the_command():
    six = Process(6)
    pions = six.sum_formula(*theory(six, "NLSM", None))
    for factors in (
        ["I*C*PfA^2"],
        ["I", "C_123456", "PfA", "PfA"],
        ["I*(C+C_1_2_3_4_5_6)/2", "PfA**2"],
    ):
        assert chy_json("sum", "-n", 6, *factors) == json.loads(pions.export("json"))
    record = chy_json("sum", "I*PfPsi^2", "--at", SPINORS, "--helicities", "--+++")
    assert record["results"] == [["M", "-923191703*I/1020"]]
    record = chy_json("sum", "-n", 9, "-q", 3, "I", "Chat_123456789", "Ehat")
    assert record["results"] == [["M", "A_123456789"]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["C", "PfB"], "unknown name 'PfB'"),
        (["C", "C", "z7"], "unknown name 'z7'"),
        (["C", "C*(z1-z2)/(z1-z3)"], "3 at z_2"),
        (["C", "C", "--helicities", "--+++"], "there is none"),
        (["C", "C/PfA"], "divides by zero"),
        (["C", "__import__('os')"], "unexpected"),
    ],
)
def test_the_command_refuses(arguments, message):
    run = chy("sum", "-n", 5, *arguments)
    assert run.returncode == 2
    assert message in run.stderr
