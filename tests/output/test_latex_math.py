"""Bare mathematics: it has the value of the formula, and fits the page."""

import re
import warnings

import pytest
import sympy
from helpers import PRIMES_POINT, at, chy, generic, named_values, slow

from chy_symbolic import ChyError, Process
from examples import AWKWARD, PAPERS, RESULTS, in_paper, needs_pdflatex, typeset

SIX = Process(6, 3)
C, F = SIX.coefficients(inverse="recursive"), SIX.bcj_matrix()
_LAYOUT = (
    r"\\(nonumber|displaybreak\[0\]|displaystyle|hfill|quad(\{\})?|big+[lr])|\\\\(\[5pt\])?|[&\s]"
)
_NAME = r"[A-Za-z]_\{[0-9,]+\}"


def read_back(text, s):
    """The value of each statement, as a reader would take it."""
    values = {
        f"s_{{{x[1:].replace('_', '')}}}": sympy.Rational(y) for x, y in named_values(s).items()
    }
    text = re.sub(_LAYOUT, "", re.sub(r"\\substack\{(.*)\}", r"\1", text, flags=re.DOTALL))
    tokens = ["", *re.findall(rf"{_NAME}=?|\\frac|\\times|\\,|[0-9]+|.", text)[::-1]]

    def total():
        value = 0
        while tokens[-1] not in ("", ")", "]", "}") and tokens[-1][-1] != "=":
            term = -1 if tokens[-1] in "+-" and tokens.pop() == "-" else 1
            while tokens[-1] not in ("", *"+-)]}") and tokens[-1][-1] != "=":
                term *= power()
            value += term
        return value

    def power():
        value = atom()
        return value ** atom() if tokens[-1] == "^" and tokens.pop() else value

    def atom():
        token = tokens.pop()
        if token in "([{":
            value = total()
            assert token + tokens.pop() in ("()", "[]", "{}")
            return value
        if token == r"\frac":
            return atom() / atom()
        return 1 if token[0] == "\\" else sympy.Integer(token) if token.isdigit() else values[token]

    while name := tokens.pop():
        values[name[:-1]] = total()
        yield values[name[:-1]]


FORMULAS = {
    "recursive": lambda: C,
    "long entry": lambda: C.entry(143265, 132546),
    "compact": lambda: SIX.coefficients(inverse="compact"),
    "divisors": lambda: 7 * F.rewrite("independent") / 12 * F.rewrite("independent"),
    "long divisor": lambda: SIX.right_inverse().entry(124356, 125346) * sympy.Symbol("s_1_2"),
    "long numbers": lambda: F * 3**300 / 7**200,
}


@pytest.mark.parametrize("width", [30, "8.6cm", "1000cm"])
@pytest.mark.parametrize("name", FORMULAS)
def test_breaking_keeps_the_value(name, width):
    result, s = FORMULAS[name](), generic(6)
    expected = list(result.evaluate(at(s)))
    with warnings.catch_warnings(action="ignore"):
        text = result.export("latex-math", width=width)
    assert list(read_back(text, s))[-len(expected) :] == expected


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
