"""The draws of the quick tests, and the proof that a wrong export would not pass them."""

import re
from collections import Counter
from fractions import Fraction

import pytest

from chy_symbolic import ChyError, ClosedForm
from examples import needs_pdflatex

from .draws import COMPARED, FAILED, report, run_draw, typeset
from .formats import FORMATS
from .operations import OPERATIONS
from .plain import derivatives, expansions

DRAWS = 300


@needs_pdflatex
def test_every_draw_has_the_value_of_the_oracle(tmp_path):
    draws = [run_draw(seed, tmp_path) for seed in range(DRAWS)]
    typeset(draws, tmp_path)
    assert not any(x.outcome == FAILED for x in draws), report(draws)

    compared = [x for x in draws if x.outcome == COMPARED]
    assert len(compared) >= 0.9 * DRAWS, report(draws)
    by_format = Counter(x.format for x in compared)
    assert min(by_format[name] for name in FORMATS) >= 5, report(draws)
    assert {name for x in draws for name in x.operations} == set(OPERATIONS)


def spoil(monkeypatch, format, pattern, replacement):
    export = ClosedForm.export

    def spoilt(self, name="text", **options):
        text = export(self, name, **options)
        return re.sub(pattern, replacement, text) if name == format else text

    monkeypatch.setattr(ClosedForm, "export", spoilt)


@pytest.mark.parametrize(
    ("format", "pattern", "replacement"),
    [
        ("python", r" = \(", " =\n        ("),
        ("python", r"(?<=\d) - ", " + "),
        ("text", r"(?m)^(\w+ = )", r"\g<1>2*"),
        ("form", r"chyden\(\$", "($"),
        ("mathematica", r" = \(", " = (1 + "),
        ("latex", r"\\frac", ""),
        ("json", r"(?<=\d)\*(?=\w)", "/"),
    ],
)
def test_a_wrong_export_is_caught(format, pattern, replacement, monkeypatch, tmp_path):
    reader = "sympy" if format == "json" else format
    monkeypatch.setattr("sweep.draws.FORMATS", {reader: FORMATS[reader]})
    spoil(monkeypatch, format, pattern, replacement)
    assert any(run_draw(seed, tmp_path).outcome == FAILED for seed in range(8))


@needs_pdflatex
def test_latex_that_does_not_compile_is_caught(monkeypatch, tmp_path):
    monkeypatch.setattr("sweep.draws.FORMATS", {"latex-fragment": FORMATS["latex-fragment"]})
    good, bad = [x for x in (run_draw(seed, tmp_path) for seed in range(5)) if x.latex][:2]
    bad.latex += "$x_1_2$"
    typeset([good, bad], tmp_path)
    assert (good.outcome, bad.outcome) == (COMPARED, FAILED)


def test_a_refusal_that_is_not_expected_fails(monkeypatch, tmp_path):
    def refuse(*_):
        raise ChyError("not today")

    monkeypatch.setattr("sweep.draws.OPERATIONS", {"pickled": OPERATIONS["pickled"]})
    monkeypatch.setattr(ClosedForm, "__reduce_ex__", refuse)
    draws = [run_draw(seed, tmp_path) for seed in range(4)]
    assert {x.outcome for x in draws if x.operations} == {FAILED}


def test_the_oracle_differentiates_and_expands():
    def second(x):
        return derivatives(lambda y: derivatives(lambda z: [1 / z**2], y), x)

    assert second(Fraction(2)) == [Fraction(6, 16)]
    assert expansions(lambda t: [1 / (t**2 * (1 + t)) - 1 / t**2], 2) == [{-1: -1, 0: 1, 1: -1}]
