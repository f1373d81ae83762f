"""Masses: stated, from the file, or inferred with their uncertainty. And the tolerance."""

import json
import math
from fractions import Fraction

import pytest
from points.tables import ROWS, is_ttg, read, table

from chy_symbolic import ChyError, Point, Process

pytestmark = pytest.mark.filterwarnings("error")


def pair(energy, mass, digits, column=None):
    """Two gluons to a quark pair. The mass column is a number, or a function of the rounded row."""
    p = math.sqrt(energy**2 - mass**2)
    out = [
        p * x / math.hypot(0.7348871, 0.6189872, 0.2771209)
        for x in (0.7348871, 0.6189872, 0.2771209)
    ]
    rows = [
        [energy, 0, 0, energy],
        [energy, 0, 0, -energy],
        [energy, *out],
        [energy, *(-x for x in out)],
    ]
    rows = [[f"{x:{digits}}" for x in row] for row in rows]
    if column is not None:
        for k, row in enumerate(rows):
            row.append(str(0 if k < 2 else column(row) if callable(column) else column))
    return "\n".join(map(" ".join, rows))


def root_of_square(row):
    e, *p = map(float, row)
    return f"{math.sqrt(abs(e * e - sum(x * x for x in p))):.6e}"


@pytest.mark.parametrize(
    "text",
    [
        pair(200, 0, ".6g"),
        pair(200, 0, ".2f"),
        pair(200, 0, ".6e", root_of_square),
        pair(200, 0, ".6e", "1.234567e-01"),
        " ".join(f"{float(x):.18e}" for x in pair(200, 0, ".6e").split()),
    ],
)
def test_a_massless_quark_stays_massless_and_its_amplitude_zero(text, tmp_path):
    point = read(tmp_path, text, "g g > u u~")
    assert point.masses == (0,)
    assert Process(4, 1).amplitude(1234, "++++", at=point)["++++"] == (0, 0)


def test_a_poorly_known_mass_is_said_to_be_so(tmp_path):
    with pytest.warns(UserWarning, match=r"mass of b is poorly known.*\+- 0\.0.*--masses b="):
        point = read(tmp_path, pair(750, 4.75, ".6e"), "g g > b b~")
    assert abs(point.masses[0] - Fraction("4.75")) < 0.06
    record = json.loads(Process(4, 1).amplitude(1234, "++++", at=point).export("json"))
    assert "poorly known" in record["doubts"][0]
    with pytest.warns(UserWarning, match=r"taken as 0 \(inferred, below"):
        assert read(tmp_path, pair(750, 4.75, ".2f"), "g g > b b~").masses == (0,)


def test_three_digits_give_no_mass_in_silence(tmp_path):
    with pytest.warns(UserWarning, match="mass of u is poorly known"):
        read(tmp_path, "5 0 0 5\n5 0 0 -5\n5 2.1 3.2 3.21\n5 -2.1 -3.2 -3.21", "g g > u u~")


def test_a_stated_mass_comes_first_and_then_the_file_s(tmp_path):
    def mass(text, **options):
        return read(tmp_path, text, "g g > b b~", **options).masses[0]

    assert mass(pair(750, 4.75, ".2f", 4.75)) == Fraction("4.75")
    assert mass("mb = 4.75\n" + pair(750, 4.75, ".2f")) == Fraction("4.75")
    assert mass(pair(750, 4.75, ".2f", 4.75), masses="b=4.5") == Fraction("4.5")
    assert mass(pair(750, 4.75, ".12g")) == Fraction("4.75")
    rough, fine = (
        Process(4, 1).amplitude(
            1234, "++++", at=read(tmp_path, pair(750, 4.75, x), "g g > b b~", masses={"b": 4.75})
        )
        for x in (".6e", ".17g")
    )
    assert rough["++++"][1] == pytest.approx(fine["++++"][1], rel=1e-6, abs=0) and fine["++++"][1]


@pytest.mark.parametrize("masses", [[0, 173], [0, 0, 173, 173, 0], {"t": 173}, "t=173"])
def test_masses_in_a_record(masses):
    rows = [[f"{float(x):.1f}" for x in row] for row in ROWS]
    assert Point({"process": "u u~ > t t~ g", "masses": masses, "momenta": rows}).masses == (0, 173)


def test_exact_momenta_have_their_exact_mass():
    rows = [["25/3", 0, 0, "25/3"], ["25/3", 0, 0, "-25/3"], ["25/3", 8, 0, 0], ["25/3", -8, 0, 0]]
    point = Point(rows, process="g g > t t~")
    assert (point.masses, point.shift) == ((Fraction(7, 3),), 0)


def test_the_tolerance_follows_the_digits_unless_it_is_stated(tmp_path):
    def rounded(digits):
        return table(rows=[[f"{float(x):{digits}}" for x in row] for row in ROWS])

    point = read(tmp_path, rounded(".2f"))
    assert point.masses == (0, 173) and 1e-6 < point.shift < 1e-4
    with pytest.raises(ChyError, match="more than 1e-07"):
        read(tmp_path, rounded(".2f"), tolerance=1e-7)
    with pytest.raises(ChyError, match="give --tolerance"):
        read(tmp_path, rounded(".0f"))
    assert read(tmp_path, rounded(".0f"), tolerance="0.01", masses="t=173").shift < 0.01


def test_noise_beyond_the_digits_is_allowed_and_reported(tmp_path):
    noisy = [
        [repr(float(x) * (1 + 1e-7 * math.sin(7 * i + k))) for k, x in enumerate(row)]
        for i, row in enumerate(ROWS)
    ]
    point = read(tmp_path, table(rows=noisy))
    assert point.masses == (0, 173) and "more than its digits explain" in repr(point)


def test_a_mass_for_a_quark_that_is_not_there(tmp_path):
    with pytest.warns(UserWarning, match="mass of b changes nothing"):
        assert is_ttg(read(tmp_path, table(), masses="t=173, b=4.75"))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table(), {"masses": "t=170"}, r"row 3 \(outgoing t\) is off its mass shell"),
        (table(), {"masses": "w=80"}, "no quark flavour"),
        (table(), {"masses": "t"}, "by flavour"),
        (table(), {"masses": "t=-173"}, "negative"),
        (table(), {"masses": "t=173,t=172"}, "twice"),
        (table("{E} {x} {y} {z} 0"), {}, "off its mass shell"),
        (table("{E} {x} {y} {z} 173"), {}, "off its mass shell"),
        (table("{E} {x} {y} {z} {m}")[:-2] + "91.2", {}, "is a gluon, but has the mass 91.2"),
        (pair(200, 0, ".6g"), {"process": None, "masses": "u=0"}, "which line has the mass u"),
        (
            json.dumps({"masses": [None, 173], "momenta": ROWS}),
            {},
            "mass 1 of 'masses': it is null",
        ),
    ],
)
def test_bad_masses(text, options, message, tmp_path):
    with pytest.raises(ChyError, match=message):
        read(tmp_path, text, **options)


def test_a_gluon_may_be_said_to_be_massless():
    momenta = [[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 0], [5, -3, 0, 0]]
    assert Point(momenta, process="g g > t t~", masses="g=0,t=4").masses == (4,)
    with pytest.raises(ChyError, match="a gluon is massless"):
        Point(momenta, process="g g > t t~", masses={"gluon": 0.75})
