"""Loops of operations stay readable, and powers that no memory holds are refused."""

import json
import pickle
from fractions import Fraction

import pytest
import sympy

from chy_symbolic import Process, SizeLimitError, load
from chy_symbolic.output import records
from examples import python_module

K, X = Process(4).kernel(), sympy.Symbol("x")
POINT = {"1,2": 2, "2,3": 3}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("step", "count"),
    [
        (lambda f, k, x: f * x + k, 120),
        (lambda f, k, x: 1 / (f + k), 70),
        (lambda f, k, x: (f + x) / (f + k), 22),
        (lambda f, k, x: 1 / (f + k), 400),
    ],
    ids=["horner", "fraction", "doubling", "long fraction"],
)
def test_whatever_is_saved_loads(step, count, tmp_path):
    f, expected = K, Fraction(2)
    for _ in range(count):
        f, expected = step(f, K, X), step(expected, 2, 5)
    f.save(tmp_path / "f.json")
    for copy in (f, load(tmp_path / "f.json"), pickle.loads(pickle.dumps(f))):
        assert copy == f and list((copy + X).subs(X, 5).evaluate(POINT)) == [expected + 5]
    values = {"s_1_2": 2, "s_2_3": 3, "x": 5}
    evaluate = python_module(tmp_path, f)["evaluate"]
    assert evaluate({name: values[name] for name in f.variables}) == [[expected]]
    assert all(f.export(format) for format in ("text", "latex", "form", "mathematica"))


def test_sympy_gets_a_chain_that_is_too_deep_for_it_by_its_names():
    f, expression = K, X
    for k in range(170):
        f = f * X + K
        assert f.nested == (k >= 128)
    assert len(f.definitions) == 5 and "T_5" in str(f.to_sympy())
    for k in range(2000):
        expression = sympy.Add(sympy.Mul(expression, X, evaluate=False), k, evaluate=False)
    with pytest.raises(SizeLimitError, match="too many levels of brackets"):
        K * expression


def test_a_deep_file_of_an_earlier_release_opens(tmp_path):
    depth = 300
    text = "(" * depth + "s_1_2" + "*x + s_1_2)" * depth
    record = json.loads(K.export("json")) | {"entries": [[text]]}
    (tmp_path / "f.json").write_text(json.dumps(record))
    assert list(load(tmp_path / "f.json").subs(X, 3).evaluate(POINT)) == [3 ** (depth + 1) - 1]


def test_a_long_run_of_substitutions(tmp_path):
    f, expected = K.subs("s_1_2", X), Fraction(1)
    for _ in range(110):
        f, expected = f.subs(X, 1 / (X + 1)), 1 / (expected + 1)
    f.save(tmp_path / "f.json")
    assert list(load(tmp_path / "f.json").subs(X, 1)) == [expected]


def test_a_high_power_is_saved_and_has_a_value_modulo_a_prime(tmp_path):
    (((K**1000) ** 1000) ** 1000).save(tmp_path / "f.json")
    assert list(load(tmp_path / "f.json").evaluate(POINT, prime=101)) == [pow(2, 10**9, 101)]


@pytest.mark.parametrize(
    "work",
    [
        lambda high: high.evaluate(POINT),
        lambda high: high.evaluate({"1,2": "2+1j", "2,3": 3}),
        lambda high: high.subs("s_1_2", 3),
        lambda high: high.subs("s_1_2", 3 * X),
        lambda high: K.subs("s_1_2", (X + 1) ** 10**12).subs(X, 2),
        lambda high: ((((K + 2) ** 1000) ** 1000) ** 1000).series("s_1_2", 1),
        lambda high: ((K.evaluate(POINT) ** 1000) ** 1000) ** 1000,
    ],
)
def test_a_number_that_no_memory_holds_is_refused(work):
    with pytest.raises(SizeLimitError, match="bits"):
        work((((K**1000) ** 1000) ** 1000 + 1) ** 1000)


def test_a_pole_of_high_order():
    assert (1 / ((K + 1) ** 1000) ** 30).poles() == {sympy.Symbol("s_1_2") + 1: 30_000}


def test_a_file_too_large_to_load_is_not_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "MOST_MEGABYTES", 0)
    with pytest.raises(SizeLimitError, match="too much to load again"):
        K.save(tmp_path / "k.json")
    assert not list(tmp_path.iterdir())
