"""Random points of each kind: their numbers, their files, and the samples that show them."""

import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from helpers import DATA, ROOT, chy
from typer.testing import CliRunner

from chy_symbolic import ChyError, Point, Process, SizeLimitError, load, squared
from chy_symbolic.cli.main import app

PRIME = 2**31 - 1
KINDS = {
    "physical": {},
    "rational": {"kind": "rational"},
    "complex": {"kind": "complex"},
    "modular": {"prime": PRIME},
}
CASES = [(5, 0, False), (5, 2, [2]), (4, 2, True)]
each_kind = pytest.mark.parametrize("kind", KINDS)
each_case = pytest.mark.parametrize(("n", "pairs", "massive"), CASES)


def vanishes(value, kind):
    value = sympy.expand(value)
    if kind == "modular":
        return all(x % PRIME == 0 for x in value.as_real_imag())
    return abs(value) < 1e-8 if kind == "physical" else value == 0


def dot(p, q):
    return p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3]


@each_kind
@each_case
def test_momenta_spinors_masses_and_invariants_belong_together(kind, n, pairs, massive):
    point = Process(n, pairs).random_point(massive=massive, **KINDS[kind])
    momenta, (angles, squares) = point.momenta, point.spinors
    assert [bool(x) for x in point.masses] == [
        massive is True or line in (massive or ()) for line in range(1, pairs + 1)
    ]
    masses = [*point.masses, *[0] * (n - 2 * pairs), *reversed(point.masses)]
    assert all(vanishes(sum(column), kind) for column in zip(*momenta, strict=True))
    for p, mass, a, b in zip(momenta, masses, angles, squares, strict=True):
        assert vanishes(dot(p, p) - mass**2, kind)
        if not mass:
            assert vanishes(a[0] * b[0] - p[0] - p[3], kind)
            assert vanishes(a[1] * b[0] - p[1] - sympy.I * p[2], kind)
    assert vanishes(2 * dot(momenta[0], momenta[1]) - point.invariants["s_1_2"], kind)


@each_kind
@each_case
def test_a_point_is_fixed_by_its_seed_and_reads_back_equal(kind, n, pairs, massive, tmp_path):
    point, same, other = (
        Process(n, pairs).random_point(seed=seed, massive=massive, **KINDS[kind])
        for seed in (5, 5, 6)
    )
    assert len({point, same, other, pickle.loads(pickle.dumps(point))}) == 2
    for name in ("point.json", "point.txt"):
        point.save(tmp_path / name)
        back = Point(tmp_path / name)
        assert back == point != other
        assert (back.momenta, back.spinors, back.masses) == (
            point.momenta,
            point.spinors,
            point.masses,
        )


@pytest.mark.parametrize(
    ("pairs", "massive", "incoming"),
    [(0, False, [1, 2]), (1, True, [2, 3]), (3, [2, 3], [1, 6]), (3, True, [1, 2])],
)
def test_the_beams_are_the_first_massless_legs(pairs, massive, incoming):
    point = Process(6, pairs).random_point(massive=massive, energy=14)
    momenta = np.array(point.momenta)
    beams = momenta[momenta[:, 0] < 0]
    assert list(np.flatnonzero(momenta[:, 0] < 0) + 1) == incoming and momenta.dtype == float
    assert beams.sum(axis=0) == pytest.approx([-14, 0, 0, 0]) and not beams[:, 1:3].any()
    assert min(point.masses, default=0) >= 0 and point.shift < 1e-14


@each_kind
def test_stated_masses(kind):
    point = Process(6, 3).random_point(massive=[3], masses="q2=4.75", **KINDS[kind])
    assert point.masses[0] == 0 != point.masses[2]
    assert vanishes(4 * point.masses[1] - 19, kind)


@pytest.mark.parametrize(
    ("settings", "kind", "mass", "amplitude"),
    [
        ({}, "rational", "-76", "375484520206066675588225376*I/13160839875485275011377540313"),
        (
            {"gaussian": True},
            "complex",
            "4 + 9*I",
            "-658068050946640848877247/35070473744177296843680600"
            " - 134132416998044209554*I/1461269739340720701820025",
        ),
        ({"prime": 101}, None, "31", "18*I"),
    ],
)
def test_a_sample_is_the_random_point_with_its_released_values(settings, kind, mass, amplitude):
    process = Process(4, 1)
    sample = process.sample(massive=True, seed=3, **settings)
    point = process.random_point(kind, massive=True, seed=3, prime=settings.get("prime"))
    assert sample == point and sample.momenta == point.momenta
    assert (str(sample.masses[0]), str(sample.amplitude(1234, "-+--"))) == (mass, amplitude)
    value = process.amplitude(1234, "-+--", massive=True).evaluate(sample).to_sympy()
    assert value - sample.amplitude(1234, "-+--") in (0, -101 * sympy.I)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"kind": "real"}, "choose from physical, rational, complex"),
        ({"kind": "physical", "prime": 101}, "has real momenta"),
        ({"prime": 100}, "composite"),
        ({"prime": 3}, "larger prime"),
        ({"kind": "rational", "energy": 5}, "only a physical point"),
        ({"energy": 0}, "must lie between"),
        ({"masses": "2=500"}, "outgoing masses add up to 1000"),
        ({"masses": "t=173"}, "no line is called t"),
        ({"masses": {3: 1}}, "no line is called 3"),
        ({"masses": {1: 0}, "massive": True}, "is given the mass 0"),
        ({"massive": [3]}, "no line '3'"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ChyError, match=message):
        Process(8, 2).random_point(**arguments)


def test_a_massive_formula_stays_exact_at_a_massless_point():
    process = Process(5, 1)
    point = process.random_point("complex")
    values = [process.amplitude(12345, "-+-++", massive=x).evaluate(point) for x in (True, False)]
    assert values[0].to_sympy() == values[1].to_sympy() != 0


def test_too_many_particles():
    with pytest.raises(SizeLimitError, match="n <= 12"):
        Process(13).random_point()


def test_a_point_of_invariants_has_no_momenta():
    point = Point({"s12": 1, "s23": Fraction(1, 2)})
    for name in ("momenta", "spinors"):
        with pytest.raises(ChyError, match="has only invariants"):
            getattr(point, name)


def test_points_of_the_first_format_still_open():
    process = Process(4, 1)
    for name, settings in {
        "rational.json": {"kind": "rational"},
        "modular.txt": {"prime": 101},
    }.items():
        assert Point(DATA / "point_1" / name) == process.random_point(massive=True, **settings)
    assert Point(DATA / "point_1" / "physical.txt").masses == (100,)


@pytest.mark.parametrize(
    "source",
    [
        {"s12": "1/3+2j", "s23": 3},
        {"s12": 1, "s23": 3, "prime": 101, "masses": [2], "convention": "hatted"},
        # The lines are not numbered as they are in the text of its process.
        {
            "particles": ["t", "t~", "u", "u~"],
            "status": [1, 1, -1, -1],
            "momenta": [[5, 3, 0, 0], [5, -3, 0, 0], [5, 0, 0, 5], [5, 0, 0, -5]],
        },
        {
            "process": "u u > u u",
            "momenta": [[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 4.02, 0], [5, -3, -4, 0]],
            "masses": {"u": 0},
            "tolerance": 0.01,
        },
        ROOT / "examples" / "spinors.json",
    ],
)
def test_a_point_that_was_read_is_saved_too(source, tmp_path):
    point = Point(source)
    point.save(tmp_path / "point.txt")
    back = Point(tmp_path / "point.txt")
    assert back == point and (back.invariants, back.process) == (point.invariants, point.process)


@pytest.mark.parametrize(("saved", "renamed"), [("a.txt", "b.json"), ("a.json", "b.txt")])
def test_a_saved_point_is_known_by_its_content_whatever_its_suffix(saved, renamed, tmp_path):
    point = Process(4, 1).random_point(massive=True)
    point.save(tmp_path / saved)
    assert Point((tmp_path / saved).rename(tmp_path / renamed)) == point


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "upgrade chy-symbolic"),
        ({"masses": ["72"]}, "do not conserve momentum"),
        ({"references": []}, "one row for each leg that has a mass"),
        ({"momenta": [[1, 1, 0, 0]] * 4}, "not those of its 'spinors'"),
        ({"pairs": 2}, "n_q = 1"),
        ({"process": "g g > t t~"}, "does not list the lines"),
        ({"layout": "physical"}, "has no key 'layout'"),
    ],
)
def test_a_damaged_file_is_refused(change, message):
    with pytest.raises(ChyError, match=message):
        Point(json.loads((DATA / "point_1" / "rational.json").read_text()) | change)


@pytest.mark.slow
def test_the_command_writes_the_same_point():
    run = chy("point", "-n", 5, "-q", 2, "--massive-line", 2, "--seed", 4, "--format", "json")
    assert Point(json.loads(run.stdout)) == Process(5, 2).random_point(seed=4, massive=[2])


def test_a_process_chooses_the_beams_and_names_the_masses(tmp_path):
    point = Process(4, 2).random_point(process="u u~ > t t~", masses={"t": 173})
    # The incoming u is the antiquark of line 1, and goes along +z.
    assert point.momenta[3] == (-500, 0, 0, -500)
    assert point.masses == (0, 173)
    s, m2 = 1000**2, 173**2
    energy, _, _, pz = point.momenta[1]
    t, u = -1000 * (energy - pz), -1000 * (energy + pz)
    assert squared(point).averaged == pytest.approx(4 / 9 * (t**2 + u**2 + 2 * m2 * s) / s**2)
    arguments = ["point", "--process", "u u~ > t t~", "--masses", "t=173", "-o"]
    CliRunner().invoke(app, [*arguments, str(tmp_path / "point.json")], catch_exceptions=False)
    assert Point(tmp_path / "point.json") == point


def test_a_wrong_suffix_is_told_only_those_that_serve(tmp_path):
    with pytest.raises(ChyError, match=r"one of \.txt \.json \.tex, or"):
        arguments = ["point", "-n", "4", "-o", str(tmp_path / "point.csv")]
        CliRunner().invoke(app, arguments, catch_exceptions=False)


def test_identical_flavours_are_squared_and_share_a_mass():
    point = Process(4, 2).random_point(process="u u > u u")
    energy, _, _, pz = point.momenta[0]
    s, t, u = 1000**2, -1000 * (energy - pz), -1000 * (energy + pz)
    textbook = 4 / 9 * ((s**2 + u**2) / t**2 + (s**2 + t**2) / u**2) - 8 / 27 * s**2 / (t * u)
    assert squared(point).averaged == pytest.approx(textbook / 2)
    for kind in ("physical", "rational"):
        first, second = Process(4, 2).random_point(kind, process="b b > b b", massive=[2]).masses
        assert first == second != 0


def test_a_point_is_given_a_process_or_a_prime_later():
    process, named = Process(4, 1), "g g > t t~"
    point = process.random_point(masses=[173])
    expected = process.random_point(process=named, masses="t=173")
    assert Point(point, process=named) == Point(expected, process=named) == expected
    assert squared(point, process=named).averaged == squared(expected).averaged
    exact = process.random_point("rational", massive=True)
    value = process.amplitude(1234, "++-+", at=Point(exact, prime=PRIME))["++-+"]
    assert value == process.amplitude(1234, "++-+", at=exact, prime=PRIME)["++-+"]
    for source, options, message in [
        (expected, {"process": "g g > b b~"}, "is one of 'g g > t t~'"),
        (point, {"process": "t t~ > g g"}, "sign that does not fit"),
        (point, {"masses": "1=4"}, "has its masses"),
        (Point(Process(4).random_point().momenta), {"process": "u~ g > u~ g"}, "label order"),
    ]:
        with pytest.raises(ChyError, match=message):
            Point(source, **options)


@each_kind
def test_the_masses_of_one_point_serve_another(kind):
    masses = Process(4, 2).random_point(massive=True, **KINDS[kind]).masses
    assert Process(4, 2).random_point(seed=2, masses=masses, **KINDS[kind]).masses == masses


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seed": -1}, "0 or more"),
        ({"seed": 1.5}, "must be an integer"),
        ({"masses": [173]}, "has 1 masses"),
        ({"masses": [0, -1]}, "no mass -1"),
        ({"kind": "rational", "masses": [0, 1j]}, "kind complex"),
        ({"process": "g g > g g"}, "n_q = 0, not"),
        ({"process": "u > u d d~"}, "two beams"),
        ({"process": "u u > u u", "masses": [1, 2]}, "given twice"),
    ],
)
def test_a_request_that_fits_no_point_is_refused(options, message):
    with pytest.raises(ChyError, match=message):
        Process(4, 2).random_point(**options)


def test_a_massless_top_gets_a_warning():
    with pytest.warns(UserWarning, match="t is massless"):
        Process(4, 1).random_point(process="g g > t t~")


@pytest.mark.parametrize("name", ["point.json", "point.txt"])
def test_load_says_how_to_open_a_point(name, tmp_path):
    Process(4).random_point().save(tmp_path / name)
    with pytest.raises(ChyError, match=r"is a point; open it with Point\(path\)"):
        load(tmp_path / name)


def test_momenta_with_a_complex_mass_are_refused_for_that():
    process = Process(5, 2)
    momenta = process.random_point("complex", massive=[2]).momenta
    with pytest.raises(ChyError, match="mass that is read must be real"):
        Point(momenta, pairs=2)
    with pytest.raises(ChyError, match="no real mass"):
        process.kernel().compile()(np.array(momenta, complex))


def test_gluons_have_no_line_to_give_a_mass():
    with pytest.raises(ChyError, match="no quark line to give a mass"):
        Process(4).random_point(masses={1: 173})
