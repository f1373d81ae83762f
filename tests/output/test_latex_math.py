"""Typeset mathematics: it has the value of the formula, and fits the page."""

import re
import warnings

import pytest
import sympy
from helpers import PRIMES_POINT, at, chy, generic, slow
from sweep.formats import listed_entries
from sweep.kinematics import SpinorPoint

from chy_symbolic import ChyError, Process
from examples import AWKWARD, PAPERS, RESULTS, in_paper, needs_pdflatex, typeset

SIX = Process(6, 3)
C, F = SIX.coefficients(inverse="recursive"), SIX.bcj_matrix()
FORMULAS = {
    "recursive": lambda: C,
    "long entry": lambda: C.entry(143265, 132546),
    "compact": lambda: SIX.coefficients(inverse="compact"),
    "divisors": lambda: 7 * F.rewrite("independent") / 12 * F.rewrite("independent"),
    "long divisor": lambda: SIX.right_inverse().entry(124356, 125346) * sympy.Symbol("s_1_2"),
    "long numbers": lambda: F * 3**300 / 7**200,
}


@pytest.mark.parametrize(
    ("format", "width"), [("latex", None), *(("latex-math", x) for x in (30, "8.6cm", "1000cm"))]
)
@pytest.mark.parametrize("name", FORMULAS)
def test_breaking_keeps_the_value(name, format, width):
    result, point = FORMULAS[name](), SpinorPoint(SIX, 1)
    expected = list(result.evaluate(point.invariants))
    with warnings.catch_warnings(action="ignore"):
        text = result.export(format, width=width)
    assert listed_entries(result, text, point) == expected


def test_only_a_short_denominator_goes_under_a_bar():
    short = F.entry(132546, 143256)
    assert r"\frac{s_{14}}{s_{46}}" in short.export("latex")
    assert r"\big/" in (short / 7**200).export("latex")


def test_one_entry_is_bare():
    arguments = "-n", 6, "-q", 3, "--inverse", "recursive", "--format", "latex-math"
    run = chy("coefficients", *arguments, "--entry", 142365, 134256)
    assert run.stdout == (
        r"c_{142365,134256} = \frac{s_{124}\,s_{13}\,s_{134}\,s_{24}}{s_{24} + s_{134}}" + "\n"
    )
    narrow, wide = (chy("coefficients", *arguments, "--width", x).stdout for x in ("7cm", "17cm"))
    assert narrow.count("\n") > wide.count("\n") == wide.count("&=") == 24
    assert not re.search(r"begin|text|\$|%", narrow)


def test_greek_names_are_greek():
    names = sympy.symbols("\u03c4 alpha2 Lambda_c varepsilon \\mu")
    text = Process(4).kernel().subs("s_1_2", sympy.Add(*names)).export("latex-math")
    assert all(x in text for x in (r"\tau", r"\alpha_{2}", r"\Lambda_{c}", r"\varepsilon", r"\mu"))


def test_a_value_modulo_a_prime_says_so():
    entry = F.evaluate(PRIMES_POINT, prime=101).entry(132546, 143256)
    assert entry.export("latex-math").endswith(r"\pmod{101}" + "\n")


def test_a_formula_taller_than_a_page_goes_into_align():
    with pytest.warns(UserWarning, match="put it in an align"):
        assert "&" in SIX.coefficients().entry(123465, 125346).export("latex-math")


@pytest.mark.parametrize(
    ("format", "width", "message"),
    [
        ("text", "8cm", "for the format latex-math"),
        ("latex-math", "wide", "not a length"),
        ("latex-math", "1cm", "at least"),
    ],
)
def test_a_bad_width(format, width, message):
    with pytest.raises(ChyError, match=message):
        C.export(format, width=width)


def displays(results, width):
    with warnings.catch_warnings(action="ignore"):
        texts = [x.export("latex-math", width=width) for x in results]
    places = ("align" if "&" in x else "equation" for x in texts)
    return "".join(
        f"Text\n\\begin{{{y}}}\n{x}\\end{{{y}}}\n" for x, y in zip(texts, places, strict=True)
    )


GROUPS = {
    "entries": lambda: [C, *(C.entry(v, w) for v in C.rows for w in C.columns)],
    "shapes": lambda: [build() for build in FORMULAS.values()],
    "examples": lambda: [build() for build in RESULTS.values()],
    "paper": lambda: [SIX.coefficients(), Process(7, 3).coefficients(inverse="compact")],
    "others": lambda: [
        Process(4).kernel().subs("s_1_2", sum(x**2 for x in AWKWARD)),
        Process(6).eliminate(at=at(generic(6))),
        Process(6).eliminate(at=at(generic(6)), prime=2**61 - 1),
        Process(8, 3).coefficients(inverse="recursive").entry(16543287, 12345678),
        C.collinear_limit(3, 4),
    ],
}


@needs_pdflatex
@pytest.mark.parametrize("style", PAPERS)
@pytest.mark.parametrize(
    "group", ["entries", "shapes", *map(slow, ["examples", "paper", "others"])]
)
def test_no_line_is_overfull(group, style, tmp_path):
    assert typeset(tmp_path, in_paper(style, displays(GROUPS[group](), PAPERS[style][1])))


@needs_pdflatex
def test_a_line_that_is_too_wide_would_be_noticed(tmp_path):
    with pytest.raises(AssertionError, match="Overfull"):
        typeset(tmp_path, in_paper("revtex", displays([C], "17cm")))
