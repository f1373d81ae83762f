"""The exact reader's quick ways give what its general ones do."""

from dataclasses import replace
from math import inf
from random import Random

import numpy as np
import pytest
from flint import fmpq
from phase_space import boosted, flat_events, near_limit

from chy_symbolic import Point
from chy_symbolic.points.point import reading_of
from chy_symbolic.points.shell.measured import MeasuredMomenta
from chy_symbolic.points.shell.projection import rounded_to
from chy_symbolic.points.shell.shift_bound import shift_bound
from chy_symbolic.points.text import numbers

TOPS = "g g > t t~ g"
EVENTS = {
    "flat": flat_events(TOPS, 2),
    "boosted": boosted(flat_events(TOPS, 2), 2),
    "soft": near_limit(TOPS, "soft", 1e-6, 2),
    "along a beam": near_limit(TOPS, "beam", 1e-5, 2),
    "near the threshold": flat_events(TOPS, 2, energy=350),
}


@pytest.mark.parametrize("name", EVENTS)
def test_the_bound_on_the_shift_holds(name):
    generator, bounded = Random(1), 0
    for event in EVENTS[name]:
        point = reading_of(Point(event, process=TOPS, masses={"t": 173})).momenta
        for scale in (10**14, 10**10, 10**7):
            rough = [[x + x * generator.randint(-9, 9) / scale for x in p] for p in point.momenta]
            moved = replace(point, momenta=tuple(map(tuple, rough)))
            bound = shift_bound([list(map(float, p)) for p in rough], [173, 0, 0, 0, 173])
            assert float(moved.shift()) < bound
            assert moved.moves_more_than(moved.shift() * 99 / 100)
            assert not moved.moves_more_than(moved.shift())
            bounded += bound < 1e-5
    assert bounded >= 2


def test_a_degenerate_point_has_no_bound():
    along_z = [[-5, 0, 0, -5], [-5, 0, 0, -5], [5, 0, 0, 5], [5, 0, 0, 5 + 1e-9]]
    assert shift_bound(along_z, [0] * 4) == inf
    event = flat_events("g g > g g", 1)[0] * np.array([-1, -1, 1, 1])[:, None]
    assert shift_bound(event.tolist(), [0] * 4) < 1e-12
    for factor in (1e-200, 1e200):
        assert shift_bound((factor * event).tolist(), [0] * 4) == inf


def test_an_ordinary_event_is_not_moved_until_it_is_used(monkeypatch):
    monkeypatch.delattr(MeasuredMomenta, "projected")
    assert Point(EVENTS["flat"][0], process=TOPS).masses == (173,)


def test_a_tie_is_rounded_to_the_even_multiple():
    for value in (fmpq(k, 4) for k in range(-12, 13)):
        assert rounded_to(value / 10, fmpq(1, 10)) == fmpq(value.round(), 10)


def test_short_decimals_are_read_like_any_number(monkeypatch):
    generator = Random(1)
    values = [generator.gauss(0, 1) * 10 ** generator.randint(-40, 40) for _ in range(30)]
    values += [0.0, -0.0, 500.0, 0.1 + 0.2, float(np.float32(0.1)), 2.0**40]
    texts = [format(x, style) for x in values for style in ("", "+.10e", ".17E", ".3f", "012.0f")]
    texts += ["5.", "1e999", "0e-999", "007.50"]
    quick = list(map(numbers.read_number, texts))
    monkeypatch.setattr(numbers, "_short_decimal", lambda text: None)
    assert quick == list(map(numbers.read_number, texts))
