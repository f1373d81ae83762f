"""Momenta that show more digits than they know, and wrong digits among them."""

import json
from fractions import Fraction

import numpy as np
import pytest
from phase_space import flat_events

from chy_symbolic import ChyError, Point, squared
from chy_symbolic.points.many import quick
from chy_symbolic.points.shell.rounding import earlier_rounding, printed_rounding
from chy_symbolic.points.text.numbers import read_number

pytestmark = pytest.mark.filterwarnings("error")

GLUONS = "g g > g g"
# Events 1 and 3 of pp_to_jj in scikit-hep-testdata, by MadGraph5_aMC@NLO 3.5.8.
FIRST = [
    [67.766956178, 0, 0, 67.766956178],
    [9.5871608589, 0, 0, -9.5871608589],
    [30.217469126, 23.145962266, -7.6819854216, 17.842280435],
    [47.136647911, -23.145962266, 7.6819854216, 40.337514884],
]
THIRD = [
    [59.015166943, 0, 0, 59.015166943],
    [139.33652907, 0, 0, -139.33652907],
    [138.05529843, 14.644996533, -17.373062144, -136.17256042],
    [60.29639759, -14.644996533, 17.373062144, 55.851198292],
]


def textbook(momenta):
    p = np.array(momenta)
    s, t, u = (2 * sign * p[0] * p[k] @ [1, -1, -1, -1] for k, sign in ((1, 1), (2, -1), (3, -1)))
    return 9 / 4 * (3 - t * u / s**2 - s * u / t**2 - s * t / u**2)


def printed(momenta, spelling):
    return np.char.mod(spelling, momenta).astype(float)


def single(momenta):
    return np.array(momenta, np.float32)


def boosted_events(process, count):
    """With eleven digits, and a different boost and scale for each."""
    generator, events = np.random.default_rng(1), flat_events(process, count)
    rapidity = generator.normal(size=(count, 1))
    energy, z = events[..., 0].copy(), events[..., 3].copy()
    events[..., 0] = energy * np.cosh(rapidity) + z * np.sinh(rapidity)
    events[..., 3] = z * np.cosh(rapidity) + energy * np.sinh(rapidity)
    return printed(events * 10 ** generator.uniform(-1.2, 0, (count, 1, 1)), "%.10e")


CHANGES = {
    "single": single,
    "single as doubles": lambda x: single(x).tolist(),
    "single with nine digits": lambda x: printed(single(x), "%.8e"),
    "single in TeV": lambda x: single(x) / np.float32(1000),
    "doubled": lambda x: np.multiply(x, 2),
    "halved": lambda x: np.divide(x, 2),
    "tripled": lambda x: np.multiply(x, 3),
    "over 500": lambda x: np.divide(x, 500),
    "over 8": lambda x: np.divide(x, 8),
    "over 3, printed": lambda x: printed(np.divide(x, 3), "%.11e"),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("momenta", [FIRST, THIRD])
def test_the_value_is_the_textbook_s(change, momenta):
    accuracy = 1e-5 if "single" in change else 1e-8
    value = squared(CHANGES[change](momenta), process=GLUONS).averaged
    assert value == pytest.approx(textbook(momenta), rel=accuracy)


def test_every_way_in(tmp_path):
    np.save(tmp_path / "one.npy", single(FIRST))
    np.save(tmp_path / "many.npy", single([FIRST, FIRST]))
    np.savetxt(tmp_path / "one.txt", single(FIRST), "%.9g")
    (tmp_path / "one.json").write_text(json.dumps(single(FIRST).astype(str).tolist()))
    expected = pytest.approx(textbook(FIRST), rel=1e-6)
    assert list(squared(tmp_path / "many.npy", process=GLUONS).averaged) == [expected] * 2
    for name in ("one.npy", "one.txt", "one.json"):
        assert squared(tmp_path / name, process=GLUONS).averaged == expected
        assert squared(Point(tmp_path / name, process=GLUONS)).averaged == expected


@pytest.mark.parametrize("count", [6, pytest.param(100, marks=pytest.mark.slow)])
@pytest.mark.parametrize("change", list(CHANGES)[:-1])
def test_no_event_is_refused_and_no_quark_gains_a_mass(change, count):
    for momenta in boosted_events("g g > u u~", count):
        point = Point(CHANGES[change](momenta), process="g g > u u~", layout="rows,energy-first")
        assert point.masses == (0,) and point.shift < (1e-5 if "single" in change else 1e-8)


def test_a_table_that_was_rescaled_and_printed_anew_is_not_accused():
    events = printed(boosted_events(GLUONS, 60) / 3, "%.11e")
    assert squared(events, process=GLUONS).refused == {}


def test_a_factor_by_chance_costs_no_digits():
    rows = printed(flat_events("g g > b b~", 12)[7], "%.6e")
    numbers = [read_number(x) for x in rows.ravel()]
    assert earlier_rounding(numbers, printed_rounding(numbers, is_rough=False)).factor > 1
    with pytest.warns(UserWarning, match="poorly known"):
        assert Point(rows, process="g g > b b~").masses == (Fraction("4.7"),)


def test_a_light_quark_gets_no_mass_from_noise():
    rows = np.array([[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]]) / 7
    rows[2:, 0] *= [1 + 1e-7, 1 + 1.05e-7]
    rows[:2] *= 1 + 1.025e-7
    assert Point(rows, process="g g > u u~").masses == (0,)


@pytest.mark.parametrize("convert", [single, lambda x: single(x).tolist()])
def test_single_precision_is_read_quickly(convert, monkeypatch):
    events, slow, exactly = boosted_events(GLUONS, 40), [], quick._exactly
    monkeypatch.setattr(quick, "_exactly", lambda x: slow.append(x) or exactly(x))
    values = squared(convert(events), process=GLUONS).averaged
    assert values == pytest.approx(list(map(textbook, events)), rel=1e-3) and len(slow) < 5


@pytest.mark.parametrize(("factor", "slip"), [(1, 1e-7), (2, 1e-6)])
def test_a_slip_before_the_last_two_digits_is_found(factor, slip):
    rows = np.multiply(FIRST, factor)
    rows[3, 0] += slip
    with pytest.raises(ChyError, match=r"all would fit if E of row 4 .* wrong digit"):
        Point(printed(rows, "%.11e"), process=GLUONS)


def test_a_slip_past_the_tolerance_is_named_even_in_the_last_digits():
    rows = printed(FIRST, "%.5e")
    rows[3, 0] += 0.005
    with pytest.raises(ChyError, match="all would fit if E of row 4"):
        Point(rows, process=GLUONS)


def test_redundant_invariants_in_single_precision():
    s, t = 1003.1415926, -271.82818284
    values = single([s, t, -s - t])
    named = dict(zip(("s12", "s23", "s13"), printed(values, "%.8e"), strict=True))
    assert abs(Point(named).invariants["s_1_2"] - Fraction(s)) < 1e-4
    with pytest.raises(ChyError, match="inconsistent"):
        Point(named | {"s13": values[2] + np.float32(0.01)})
