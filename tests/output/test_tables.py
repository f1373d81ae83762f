"""Tables as LaTeX fragments, on pages of one column and of two."""

import re

import pytest
from helpers import PRIMES_POINT, ROOT, slow

from chy_symbolic import Point, Process, certify_rank
from chy_symbolic.output.latex.options import LatexOptions
from chy_symbolic.output.tables import Table
from chy_symbolic.output.writers import render
from chy_symbolic.results.word_list import word_list
from examples import PAPERS, needs_pdflatex, typeset

STYLES = {
    "two columns": r"\documentclass[twocolumn]{article}",
    "large type": r"\documentclass[12pt]{article}",
    "revtex": PAPERS["revtex"][0],
}


@pytest.fixture(scope="module")
def tables():
    tops = Point(ROOT / "examples" / "ttg.txt", process="u u~ > t t~ g")
    five = {"1,2": 2, "1,3": 3, "2,3": 7, "2,4": 11, "3,4": 17}
    return [
        certify_rank([Process(6, 3)]),
        Process(4).verify(),
        word_list(7, 0, "W2"),
        Process(6, 3).bcj_matrix().poles(),
        Process(4).kernel().poles(),
        Process(6, 3).coefficients().poles(),
        Process(6).solve(at=PRIMES_POINT, digits=8),
        Process(5).solve(at=five, digits=2000),
        *(Process(5, 2).amplitude(12345, "+-+--", at=tops, digits=k) for k in (4, 100)),
    ]


@needs_pdflatex
@pytest.mark.parametrize("style", ["two columns", *map(slow, ["large type", "revtex"])])
def test_a_fragment_needs_no_package_and_fits(style, tables, tmp_path):
    body = "\n".join(x.export("latex-fragment") for x in tables)
    document = f"{STYLES[style]}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\\end{{document}}"
    assert typeset(tmp_path, document) > 3


def test_a_fragment_holds_the_digits_of_the_text_in_order(tables):
    for table in tables[:3] + tables[6:]:
        text = re.sub(r"(?m)^#.*", "", table.export())
        body = table.export("latex-fragment").split(r"\end{flushleft}", 1)[1]
        body = re.sub(r"[0-9.]+em|=0(pt)?", "", body)
        assert re.findall("[0-9]", body) == re.findall("[0-9]", text)


def test_a_short_table_is_a_tabular(tables):
    assert r"\begin{tabular}{llll}" in tables[3].export("latex-fragment")


def test_a_plain_message_in_a_note_is_escaped():
    table = Table("t", "T", ("a",), [(1,)], {}, [r"N_basis & $n_q$ lost 5% of a\_b"])
    assert r"N\_basis \& $n_q$ lost 5\% of a\_b" in render(table, "latex", LatexOptions())
