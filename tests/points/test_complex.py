"""Complex momenta, invariants and spinors."""

import cmath
import json
import math
import pickle
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
import sympy
from points.tables import PROCESS, ROWS, TTG, read
from sympy import I, Rational

from chy_symbolic import ChyError, Point, PoleError, Process, SizeLimitError, load

FOUR = Point([[-1, 0, 0, -1], [-1, 0, 0, 1], [1, 1.25, 0.75j, 0], [1, -1.25, -0.75j, 0]])
FIVE = {"s12": 1 + 2 * I, "s23": Rational(1, 2) - 3 * I / 4, "s34": 3 * I, "s45": -I, "s15": 7}


def gaussian_point(n, seed=1):
    generator = Random(seed)
    names = [f"s_{i}_{j}" for i in range(1, n) for j in range(i + 1, n) if (i, j) != (1, n - 1)]
    return {name: generator.randint(-99, 99) + I * generator.randint(-99, 99) for name in names}


def spinors(n, seed=1):
    """Gaussian integers, with the last two square spinors fixed by momentum conservation."""
    generator = Random(seed)

    def draw():
        return np.array([complex(generator.randint(-9, 9), generator.randint(1, 9)) for _ in "ab"])

    angles = [draw() for _ in range(n - 2)] + [np.array([1, 0j]), np.array([2j, 1])]
    squares = [draw() for _ in range(n - 2)]
    rest = -sum(map(np.outer, angles, squares))
    return angles, [*squares, rest[0] - 2j * rest[1], rest[1]]


def momenta(angles, squares):
    matrices = [np.outer(a, b).ravel() for a, b in zip(angles, squares, strict=True)]
    return np.array([[a + d, b + c, 1j * (b - c), a - d] for a, b, c, d in matrices]) / 2


def parke_taylor(angles, j, k):
    def bracket(a, b):
        return angles[a][0] * angles[b][1] - angles[a][1] * angles[b][0]

    n = len(angles)
    return 1j * bracket(j, k) ** 4 / math.prod(bracket(a, (a + 1) % n) for a in range(n))


@pytest.mark.parametrize(
    "cell",
    [
        "0.75j",
        "0.75*I",
        "0.75 I",
        "0.75i",
        "(3*I)/4",
        "3*I/4",
        "I*0.75",
        "(0+0.75j)",
        "0. + 0.75*I",
        "(0.0,0.75)",
        "complex(0, 0.75)",
        "Complex[0, 3/4]",
        "dcmplx(0d0,0.75d0)",
        "mpc(real='0.0', imag='0.75')",
        "GaussianRational(0, 3/4)",
        "np.complex128(0.75j)",
    ],
)
def test_spellings_of_a_complex_number(cell, tmp_path):
    text = f"{{-1, 0, 0, -1}}, {{-1, 0, 0, 1}}, {{1, 1.25, {cell}, 0}}, -{{-1, 1.25, {cell}, 0}}"
    point = read(tmp_path, text, None)
    assert point.shift == 0 and dict(Process(4).amplitude(1234, "-+-+", at=point)) == dict(
        Process(4).amplitude(1234, "-+-+", at=FOUR)
    )


@pytest.mark.parametrize("cell", ["-complex(1, 1)", "-(1,1)", "-(1 + I)", "-1 - I", "-1-1im"])
def test_a_minus_sign_reaches_both_parts(cell, tmp_path):
    point = read(tmp_path, f"s12 = {cell}\ns23 = I", None)
    assert point.invariants == Point({"s12": -1 - I, "s23": I}).invariants
    assert point.invariants == {"s_1_2": -1 - I, "s_2_3": I}


def test_a_space_before_an_imaginary_cell_parts_two_cells(tmp_path):
    text = "-1 0 0 -1\n-1 0 0 1\n1 1.25 0.75j 0\n1 -1.25 -0.75j 0"
    assert read(tmp_path, text, None).invariants == FOUR.invariants == {"s_1_2": 4, "s_2_3": -2}


def test_complex_invariants_stay_exact(tmp_path):
    point = Point(FIVE)
    assert (
        point.invariants["s_2_3"] == FIVE["s23"] and pickle.loads(pickle.dumps(point)).points == 5
    )
    texts = ["\n".join(f"{k} -> {x}" for k, x in FIVE.items()), repr(point)]
    texts.append(
        json.dumps({k: list(map(str, sympy.S(x).as_real_imag())) for k, x in FIVE.items()})
    )
    assert [read(tmp_path, x, None).invariants for x in texts] == [point.invariants] * 3


@pytest.mark.parametrize("inverse", ["compact", "recursive"])
def test_evaluation_agrees_with_sympy_and_with_the_direct_route(inverse, tmp_path):
    point, process = gaussian_point(6), Process(6, 3)
    c = process.coefficients(inverse=inverse)
    values = c.evaluate(point)
    symbolic = c.rewrite("independent").to_sympy()[1, 1]
    expected = symbolic.subs({sympy.Symbol(k): x for k, x in point.items()})
    assert values.to_sympy()[1, 1] == sympy.expand_complex(expected) != 0
    assert values.to_sympy() == process.coefficients(inverse=inverse, at=point).to_sympy()
    values.save(tmp_path / "c.json")
    assert load(tmp_path / "c.json") == values


def test_poles_and_removable_singularities_at_a_complex_point():
    process, point = Process(6, 3), gaussian_point(6) | {"s_1_4": 0}
    with pytest.raises(PoleError, match="s_1_4"):
        process.right_inverse(inverse="recursive").evaluate(point)
    expanded, nested = (
        process.coefficients(inverse="recursive", form=x).evaluate(point).to_sympy()
        for x in ("expanded", "nested")
    )
    assert expanded == nested


def test_solutions_solve_the_equations_and_name_their_point():
    point = gaussian_point(7)
    solutions = Process(7).solve(at=point, digits=20)
    equations = Process(7).equations().evaluate(point).to_sympy()
    z = {sympy.Symbol(f"z_{k}"): complex(x) for k, x in enumerate(solutions[5], 1)}
    assert len(solutions) == 24 and all(abs(complex(f.subs(z))) < 1e-7 for f in equations.values())
    assert Point(json.loads(solutions.export("json"))).invariants == point


def test_a_nearly_real_solution_is_not_called_real():
    (z,) = Process(4).solve(at={"1,2": 1, "1,3": -3 + I / 10**60}, digits=5)
    assert not z[2].imag == 0  # noqa: SIM201 - for balls, != means that they are apart


def test_exact_sums_and_the_rank():
    process = Process(5)
    factors = process.parke_taylor(12345), process.parke_taylor(12354)
    expected = process.eliminate().sum(*factors).subs(Point(FIVE).invariants | {"s_4_5": -I})
    found = process.eliminate(at=FIVE).sum(*factors)
    assert sympy.expand_complex(found - expected) == 0 and found
    assert Process(6, 3).rank(at=gaussian_point(6)) == 4


@pytest.mark.parametrize("n", [4, 5, 6])
def test_given_spinors_fix_the_phase_of_the_mhv_amplitude(n):
    angles, squares = spinors(n)
    point = Point({"angle_spinors": angles, "square_spinors": squares})
    signs = "-+-" + "+" * (n - 3)
    direct, chy = Process(n).amplitude(range(1, n + 1), signs, at=point)[signs]
    assert point.shift == 0 and direct == chy == pytest.approx(
        parke_taylor(angles, 0, 2), rel=1e-13
    )


def test_complex_momenta_have_the_spinors_of_the_manual():
    p = momenta(*spinors(5)) * cmath.exp(0.3j)
    angles = [(cmath.sqrt(e + z), (x + 1j * y) / cmath.sqrt(e + z)) for e, x, y, z in p]
    for digits in (15, 8):
        point = Point([[f"{x:.{digits}g}" for x in row] for row in p])
        value = Process(5).amplitude(12345, "--+++", at=point)["--+++"][1]
        assert value == pytest.approx(parke_taylor(angles, 0, 1), rel=10.0 ** (3 - digits))


def test_amplitudes_continue_those_of_real_momenta():
    """A rotation about z by a small imaginary angle. The beams lie on the cuts of the roots."""
    c, s = cmath.cos(1e-6j), cmath.sin(1e-6j)
    p = [[e, c * x - s * y, s * x + c * y, z] for e, x, y, z in np.array(ROWS, dtype=float)]
    point = Point(p, process=PROCESS)
    real, turned = (Process(5, 2).amplitude(12345, at=x, digits=8) for x in (TTG, point))
    assert point.masses == (0, 173)
    assert [x[1] for x in turned.values()] == pytest.approx(
        [x[1] for x in real.values()], rel=1e-4, abs=0
    )


def test_spinors_as_text(tmp_path):
    angles, squares = ([[complex(x) for x in y] for y in half] for half in spinors(5))
    legs = list(enumerate(zip(angles, squares, strict=True), 1))
    expected = Point(momenta(angles, squares)).invariants
    texts = [
        f"la = {angles}\nlat = {squares}",
        "\n".join(
            f"\\tilde\\lambda_{k} = {b}, \\quad \\lambda_{k} = {a}" for k, (a, b) in legs[::-1]
        ),
        "\n".join(
            f"DeclareSpinorMomentum[Sp[{k}], {{{{{a[0]}}}, {{{a[1]}}}}}, {{{b}}}]"
            for k, (a, b) in legs
        ).replace("j", "I"),
    ]
    assert [read(tmp_path, x, None).invariants for x in texts] == [expected] * 3
    bare = "\n".join(str(a + b) for _, (a, b) in legs)
    assert read(tmp_path, bare, None, layout="spinors").invariants == expected
    with pytest.raises(ChyError):
        read(tmp_path, bare, None)


def test_particles_of_lips_bring_their_spinors():
    angles, squares = spinors(5)
    particles = [
        SimpleNamespace(four_mom=p, r_sp_d=a.reshape(2, 1), l_sp_d=b.reshape(1, 2))
        for p, a, b in zip(momenta(angles, squares), angles, squares, strict=True)
    ]
    value = Process(5).amplitude(12345, "--+++", at=particles)["--+++"][1]
    assert value == pytest.approx(parke_taylor(angles, 0, 1), rel=1e-13)
    for particle, row in zip(particles, ROWS, strict=True):
        particle.four_mom = row
    assert Point(particles, process=PROCESS).invariants == TTG.invariants


def test_rounded_spinors_are_moved_and_wrong_ones_refused():
    angles, squares = spinors(5)
    rounded = [[f"{x * math.pi:.9g}" for x in pair] for pair in angles]
    point = Point({"angle_spinors": rounded, "square_spinors": squares})
    value = Process(5).amplitude(12345, "--+++", at=point)["--+++"][1]
    assert point.shift > 0 and value == pytest.approx(
        parke_taylor(angles, 0, 1) / math.pi**2, rel=1e-7
    )
    with pytest.raises(ChyError, match="not conserved"):
        Point({"angle_spinors": angles, "square_spinors": squares[::-1]})


def test_redundant_parts_of_a_record_must_agree():
    angles, squares = spinors(4)
    p = momenta(angles, squares)
    record = {"angle_spinors": angles, "square_spinors": squares, "momenta": p}
    assert Point(record | {"invariants": Point(p).invariants}).points == 4
    with pytest.raises(ChyError, match="'momenta' gives s_1_2 another value"):
        Point(record | {"momenta": 2 * p})


def test_what_a_complex_point_cannot_do():
    with pytest.raises(ChyError, match="no value modulo a prime"):
        Process(5).kernel(at=FIVE, prime=101)
    with pytest.raises(SizeLimitError, match="complex point"):
        Process(7).eliminate(at=gaussian_point(7))
