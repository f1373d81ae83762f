"""The decimals that doubles stand for, against exact arithmetic on their text."""

from fractions import Fraction

import numpy as np

from chy_symbolic.points.many.decimals import shortest_decimals, written_decimals


def assert_are(decimals, texts):
    for high, low, text in zip(decimals.high.flat, decimals.low.flat, texts, strict=True):
        exact = Fraction(text)
        assert abs(Fraction(high) + Fraction(low) - exact) <= abs(exact) / 10**30, text


def test_a_double_stands_for_what_python_prints():
    generator = np.random.default_rng(1)
    any_size = generator.normal(size=500) * 10 ** generator.uniform(-35, 20, 500)
    rounded = np.char.mod("%.10e", any_size[:100]).astype(float)
    powers = np.concatenate([10.0 ** np.arange(-32, 24), 2.0 ** np.arange(-100, 60)])
    neighbours = [np.nextafter(powers, x) for x in (0, np.inf)]
    # Their next digit is a last 5.
    ties = 1 + np.arange(1, 99, 2) / 2**17
    numbers = np.concatenate([any_size, rounded, powers, *neighbours, ties, [0, 1e-200, -1e300]])
    assert_are(shortest_decimals(numbers), map(repr, numbers.tolist()))


def test_a_text_keeps_its_own_digits():
    texts = [["0.1", "-2.5e3"], ["0.10000000000000001", "1.2345678901234567890123e-3"]]
    decimals = written_decimals(np.array(texts).astype(float), texts)
    assert_are(decimals, [*texts[0], *texts[1]])
    assert decimals.high[0, 0] == decimals.high[1, 0]
