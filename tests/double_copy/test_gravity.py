"""Gravity amplitudes, against reference values and formulas of the literature."""

import json
import warnings
from itertools import product

import numpy as np
import pytest
import sympy
from helpers import DATA, PRIME, chy, chy_json, slow
from phase_space import flat_events

from chy_symbolic import CheckError, ChyError, Point, PoleError, Process, SizeLimitError
from chy_symbolic.algebra.fields import BALLS
from chy_symbolic.algebra.precision import working_precision
from chy_symbolic.amplitudes.recursion import Recursion
from chy_symbolic.double_copy import gravity_at_point
from chy_symbolic.double_copy.kernel import weights_of
from chy_symbolic.points.point import reading_of

from .commutators import REFERENCE

METRIC = np.diag([1, -1, -1, -1])


def close(value, digits=12):
    assert value
    return pytest.approx(value, rel=10.0**-digits, abs=0)


def reference_cases():
    return [slow(x) if x["point"]["points"] > 6 else x for x in REFERENCE["gravity"]]


def spinors(p):
    """The angle and square spinor of a null vector, as in docs/conventions.md."""
    phase, (e, x, y, z) = (1, p) if p[0] > 0 else (1j, -p)
    root = np.sqrt(e + z)
    return phase * np.array([root, (x + 1j * y) / root]), phase * np.array(
        [root, (x - 1j * y) / root]
    )


def angle(a, b):
    return a[0][0] * b[0][1] - a[0][1] * b[0][0]


def square(a, b):
    return a[1][1] * b[1][0] - a[1][0] * b[1][1]


def flat_and_reference(p):
    """The two null vectors that add up to a massive momentum, along and against its direction."""
    direction = p[1:] / np.linalg.norm(p[1:]) * np.sign(p[0])
    size = np.sign(p[0]) * np.linalg.norm(p[1:])
    return (p[0] + size) / 2 * np.array([1, *direction]), (p[0] - size) / 2 * np.array(
        [1, *-direction]
    )


def sandwich(a, p, b):
    """<a|p|b], for any momentum."""
    parts = [spinors(x) for x in flat_and_reference(p) if abs(x[0]) > 1e-9 * abs(p[0])]
    return sum(angle(a, k) * square(k, b) for k in parts)


def outgoing(process, order, seed=1):
    """Outgoing momenta of a flat event, turned away from the z axis, in the given order."""
    (p,) = flat_events(process, 1, seed)
    p[:2] *= -1
    p[:, 1:] = p[:, 1:] @ np.array([[2, -1, 2], [2, 2, -1], [-1, 2, 2]]) / 3
    return p[list(order)]


def point_of(momenta, masses=(), **options):
    record = {"momenta": np.asarray(momenta).tolist(), "pairs": len(masses), "masses": list(masses)}
    return Point(record, layout="energy-first,rows,outgoing", **options)


@pytest.mark.filterwarnings("ignore:for n_q >= 4")
@pytest.mark.parametrize("case", reference_cases())
def test_reference_values(case):
    point = Point(case["point"])
    process = Process(point.points, point.pairs)
    for copies, modulus in case["abs_M"].items():
        assert abs(process.gravity(*copies.split("|"), at=point)) == close(float(modulus), 14)


@pytest.mark.parametrize("case", reference_cases())
def test_the_sum_over_all_states(case):
    with working_precision(100):
        legs = reading_of(case["point"]).momenta.kinematics(25)
        alphabet, recursion = legs.alphabet, Recursion(legs)
        choices = list(product((1, -1), repeat=alphabet.points))
        first = [[recursion.amplitude(u, x) for u in alphabet.basis] for x in choices]
        weights = [weights_of(alphabet, legs.invariants, x) for x in first]
        second = [[recursion.amplitude(v, x) for x in choices] for v in alphabet.mirror_basis]
        total = sum(abs(complex(x)) ** 2 for row in BALLS.multiply(weights, second) for x in row)
    assert total == close(float(case["sum_abs_M_squared"]), 10)


@pytest.mark.parametrize("n", [4, 5, 6, 7, slow(8)])
def test_hodges_formula(n):
    p = outgoing("g g >" + " g" * (n - 2), range(n))
    k = list(map(spinors, p))

    def phi(i, j):
        if i != j:
            return square(k[j], k[i]) / angle(k[i], k[j])
        gauge = [angle(x, k[0]) * angle(x, k[1]) for x in k]
        return -sum(phi(i, m) * gauge[m] / gauge[i] for m in range(n) if m != i)

    minor = np.linalg.det([[phi(i, j) for j in range(3, n)] for i in range(3, n)])
    ring = angle(k[0], k[1]) * angle(k[1], k[2]) * angle(k[2], k[0])
    expected = 1j * angle(k[0], k[1]) ** 8 * minor / ring**2
    assert Process(n).gravity("--" + "+" * (n - 2), at=point_of(p)) == close(expected, 10)


@pytest.mark.parametrize(
    "first, second", [("--++", "-+-+"), ("--+++", "--+++"), slow(("-+-+-+", "---+++"))]
)
def test_the_square_of_the_pfaffian(first, second):
    process, copies = Process(len(first)), (first, second)
    point = process.random_point("rational")
    expected = process.sum(sympy.I, *map(process.pfaffian_psi, copies), at=point)
    assert process.gravity(*copies, at=point) == close(complex(expected), 14)


@pytest.mark.parametrize("gravitons", ["-+", "++"])
def test_massive_compton_scattering(gravitons):
    mass, p = 173.0, outgoing("g g > t t~", (2, 0, 1, 3))
    two, three = spinors(p[1]), spinors(p[2])

    def massive_spinors(momentum):
        """The two pairs (angle, square), whose products add up to the momentum."""
        return list(map(spinors, flat_and_reference(momentum)))

    def states(momentum):
        flat, reference = massive_spinors(momentum)
        # A spin state pairs the angle spinor of one null vector with the square one of the other.
        phase = angle(flat, reference) / mass
        return [(flat[0], phase * reference[1]), (reference[0], -phase * flat[1])]

    def factor(one, four):
        if gravitons == "++":
            return mass * square(two, three) ** 2 * angle(one, four)
        spin = angle(one, two) * square(four, three) + angle(four, two) * square(one, three)
        return sandwich(two, p[0], three) * spin

    factors = [abs(factor(one, four)) for one in states(p[0]) for four in states(p[3])]
    poles = np.prod([2 * p[i] @ METRIC @ p[j] for i, j in ((0, 1), (0, 2), (1, 2))])
    expected = sorted(a * b / abs(poles) for a in factors for b in factors)
    helicities, point = [a + gravitons + b for a in "+-" for b in "+-"], point_of(p, [mass])
    found = sorted(
        abs(Process(4, 1).gravity(a, b, at=point)) for a in helicities for b in helicities
    )
    assert found == pytest.approx(expected, abs=1e-12 * max(expected))


@pytest.mark.parametrize("other", "+-")
@pytest.mark.parametrize(
    "process, order, masses, first, second",
    [
        ("g g > t t~", (2, 0, 1, 3), [173.0], "+-+-", "--++"),
        ("u u~ > t t~ b b~", (0, 2, 4, 5, 3, 1), [0, 173.0, 4.7], "++--+-", "-++-++"),
    ],
)
def test_the_soft_theorem(process, order, masses, first, second, other):
    p, pairs = outgoing(process, order), len(masses)
    soft = 1e-7 * np.array([7, 2, 3, 6])
    k, r = spinors(soft), spinors(np.array([3, 1, 2, 2]))
    plus = [sandwich(r, x, k) / (np.sqrt(2) * angle(r, k)) for x in p]
    minus = [sandwich(k, x, r) / (np.sqrt(2) * square(k, r)) for x in p]
    terms = zip(p, plus, plus if other == "+" else minus, strict=True)
    factor = -sum(a * b / (soft @ METRIC @ x) for x, a, b in terms)
    hard = Process(len(p), pairs).gravity(first, second, at=point_of(p, masses))
    copies = (x[:pairs] + h + x[pairs:] for x, h in ((first, "+"), (second, other)))
    point = point_of(np.insert(p, pairs, soft, axis=0), masses, tolerance=1e-6)
    assert Process(len(p) + 1, pairs).gravity(*copies, at=point) == close(factor * hard, 6)


@pytest.mark.parametrize(
    "process, order, masses, exchange",
    [
        ("g g > t t~ g", (2, 0, 1, 4, 3), [173.0], (0, 3, 1, 2, 4)),
        ("g g > t t~ b b~", (2, 4, 0, 1, 5, 3), [173.0, 4.7], (0, 1, 3, 2, 4, 5)),
        ("g g > t t~ b b~", (2, 4, 0, 1, 5, 3), [173.0, 4.7], (1, 0, 2, 3, 5, 4)),
        slow(
            (
                "g g > t t~ b b~ u u~",
                (2, 4, 6, 0, 1, 7, 5, 3),
                [173.0, 4.7, 0],
                (0, 1, 2, 4, 3, 5, 6, 7),
            )
        ),
    ],
)
def test_it_is_symmetric_in_gravitons_and_in_lines(process, order, masses, exchange):
    p, n = outgoing(process, order), len(order)
    copies = "+-+---++"[:n], "--++--++"[:n]
    moved = ["".join(x[k] for k in exchange) for x in copies]
    point = point_of(p[list(exchange)], [masses[k] for k in exchange[: len(masses)]])
    gravity = Process(n, len(masses)).gravity
    assert gravity(*moved, at=point) == close(gravity(*copies, at=point_of(p, masses)), 11)


@pytest.mark.parametrize(
    "pairs, first, second, massive",
    [
        (0, "--+++", "-+-++", False),
        (1, "++--", "-+-+", True),
        (2, "+-++-", "--+++", [2]),
        (3, "+--++-", "+--++-", False),
        slow((3, "++-++-", "+---++", True)),
        slow((1, "+-+-+-", "--++-+", True)),
    ],
)
def test_brackets_agree_with_every_kind_of_point(pairs, first, second, massive):
    process = Process(len(first), pairs)
    formula = process.gravity(first, second, massive=massive)
    for kind in ("physical", "complex"):
        point = process.random_point(kind, massive=massive)
        expected = complex(formula.evaluate(point).to_sympy())
        assert process.gravity(first, second, at=point) == close(expected, 14)
    point = process.random_point(massive=massive, prime=PRIME)
    assert formula.evaluate(point).equals(value := process.gravity(first, second, at=point))
    assert value != 0


def test_it_is_the_sum_of_u_e_e_and_of_squared_numerators():
    process, copies = Process(6, 3), ("+--++-", "-+-+-+")
    point = process.random_point("rational", massive=[2])
    expected = close(process.gravity(*copies, at=point), 14)
    factors = (process.klt_integrand(at=point, helicities=x) for x in copies)
    assert complex(process.sum(sympy.I, process.flavour_weight(), *factors, at=point)) == expected
    first, second = (process.numerators(at=point, helicities=x) for x in copies)
    graphs, total = process.allowed_graphs(), 0
    for graph, numerator in zip(graphs, first * second, strict=True):
        total += numerator / sympy.prod(
            sympy.Symbol(x) for *_, x in graph.edges(data="channel") if x
        )
    total = (0 * process.flavour_weight() - sympy.I * total).evaluate(point).to_sympy()
    assert complex(total) == expected


def test_where_f_drops_rank():
    process, point = Process(6, 3), DATA / "rank_drop" / "massless.json"
    expected = complex(process.gravity("+--++-").evaluate(point).to_sympy())
    assert process.gravity("+--++-", at=point) == close(expected, 14)


def test_a_channel_that_no_graph_has_may_vanish():
    backwards = [[-3, 1, 2, 2], [3, -1, -2, -2], [3, 1, 2, 2], [-3, -1, -2, -2]]
    process, point = Process(4, 2), point_of(backwards, [0, 0])
    with pytest.warns(RuntimeWarning, match="only the kernel has a value"):
        value = process.gravity("+-+-", at=point)
    assert value == close(complex(process.gravity("+-+-").evaluate(point).to_sympy()))
    with pytest.raises(PoleError, match="s_1_2"):
        Process(4, 1).gravity("+-+-", at=point_of(backwards, [0]))


def test_planar_momenta_have_a_value_by_the_kernel():
    planar = [[-8, 0, 0, -8], [-8, 0, 0, 8], [5, 3, 0, 4], [5, 3, 0, -4], [6, -6, 0, 0]]
    process, point = Process(5, 1), point_of([planar[k] for k in (2, 0, 1, 4, 3)], [0])
    with pytest.warns(RuntimeWarning, match="only the kernel has a value"):
        assert process.gravity("+-++-", at=point) == 0
    assert process.gravity("+-++-").evaluate(point).to_sympy() == 0
    tops = [[7, 3, 0, 2], [-10, 0, 0, -10], [-10, 0, 0, 10], [6, -6, 0, 0], [7, 3, 0, -2]]
    point = point_of(tops, [6])
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        value = process.gravity("+-++-", at=point)
    assert value == close(
        complex(process.gravity("+-++-", massive=True).evaluate(point).to_sympy())
    )


def test_a_prime_reduces_exact_spinors():
    process = Process(5, 2)
    point = process.random_point("rational")
    value = process.gravity("+-++-", at=point, prime=PRIME)
    assert process.gravity("+-++-").evaluate(point, prime=PRIME).equals(value) and value
    with pytest.raises(ChyError, match="needs a point"):
        process.gravity("+-++-", prime=PRIME)


def test_four_lines_warn():
    process = Process(8, 4)
    with pytest.warns(UserWarning, match="gravity has a spurious pole") as caught:
        assert process.gravity("++--++--", at=process.random_point(prime=PRIME))
    assert caught[0].filename == __file__


@pytest.mark.parametrize("prime", [None, PRIME])
def test_the_chy_sum_rejects_a_wrong_value(monkeypatch, prime):
    process = Process(5, 2)
    monkeypatch.setattr(gravity_at_point, "flavour_weight", lambda _, z: z.field.one)
    with pytest.raises(CheckError, match="two routes"):
        process.gravity("+-++-", at=process.random_point(prime=prime))


def test_refusals():
    process = Process(4, 1)
    with pytest.raises(SizeLimitError, match=r"n <= 6.*at a point"):
        Process(7).gravity("--+++++")
    with pytest.raises(SizeLimitError, match="n <= 8"):
        Process(9).gravity("--+++++++", at="missing.json")
    with pytest.raises(ChyError, match="must be 4 signs"):
        process.gravity("+-+-", "+-+")
    with pytest.raises(ChyError, match="only invariants"):
        process.gravity("+-+-", at={"1,2": 2, "2,3": 3})
    huge = [
        [f"{x}e200" for x in p]
        for p in ([-1, 0, 0, 1], [-1, 0, 0, -1], [1, 1, 0, 0], [1, -1, 0, 0])
    ]
    with pytest.raises(ChyError, match="beyond the range of doubles"):
        Process(4).gravity("--++", at={"momenta": huge})


def test_the_saved_format_stays():
    point = ["-q", 0, "--at", "examples/spinors.json", "--helicities", "--+++", "--other", "-+-++"]
    saved = json.loads((DATA / "gravity_1" / "five_points.json").read_text())
    assert saved.items() <= chy_json("gravity", *point).items()


def test_the_command(tmp_path):
    case = REFERENCE["gravity"][3]
    (path := tmp_path / "point.json").write_text(json.dumps(case["point"]))
    (copies, modulus), *_ = reversed(case["abs_M"].items())
    first, second = copies.split("|")
    found = chy_json(
        "gravity", "--at", path, "--helicities", first, "--other", second, "--digits", 30
    )
    assert found["kernel"] == found["chy"] and (found["helicities"], found["other"]) == (
        first,
        second,
    )
    assert abs(complex(*map(float, found["kernel"]))) == close(float(modulus), 14)
    run = chy("gravity", "--helicities", "--++", "--digits", 30)
    assert run.returncode == 2 and "give the point" in run.stderr
