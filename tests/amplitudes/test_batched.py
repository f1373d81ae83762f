"""The recursion on arrays, against the one that takes a word and a choice of helicities."""

from itertools import product
from random import Random

import numpy as np
import pytest
from flint import ctx
from helpers import slow
from phase_space import flat_events

from chy_symbolic import Point
from chy_symbolic.amplitudes.recursion import Recursion
from chy_symbolic.colour.squared.partons import partons_of
from chy_symbolic.colour.squared.precise import in_balls
from chy_symbolic.points.point import reading_of


@pytest.mark.parametrize(
    "process",
    [
        "g g > g g g",
        "u g > t t~ u",
        "g g > t t~ g g",
        "u d > u d b b~",
        slow("g g > t t~ b b~ g"),
        slow("u d > u d s s~ t t~"),
    ],
)
def test_each_word_has_the_same_sum_over_helicities(process):
    reading = reading_of(Point(flat_events(process, 1)[0], process=process))
    partons, point = partons_of(reading), reading.momenta
    words = point.alphabet.word_set("W3")
    with in_balls(partons, point, 40) as (legs, propagators):
        squares = abs(partons.diagrams.plan.amplitudes(legs, propagators)) ** 2 * abs(
            legs.weights()
        )
    with ctx.workprec(150):
        recursion = Recursion(point.kinematics(30))
        for k in Random(1).sample(range(len(words)), 2):
            choices = product((1, -1), repeat=point.points)
            expected = sum(abs(complex(recursion.amplitude(words[k], h))) ** 2 for h in choices)
            assert np.isclose(2 * sum(map(float, squares[k, :, 0])), expected, rtol=1e-13, atol=0)
