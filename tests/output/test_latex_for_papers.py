"""The paper's notation and the style matrix: the page has the right values, and they fit it."""

import re
from fractions import Fraction
from functools import cache

import pytest
import sympy
from helpers import PRIMES_POINT, SHORTEST, chy, slow
from sweep.formats import listed_entries, matrix_entries
from sweep.kinds import sympy_values
from sweep.kinematics import SpinorPoint
from sweep.latex_values import latex_values

from chy_symbolic import ChyError, Process, load
from chy_symbolic.results.word_list import word_list
from examples import AWKWARD, PAPERS, RESULTS, in_paper, needs_pdflatex, typeset

SIX, SEVEN = Process(6, 3), Process(7, 3)
F, C = SIX.bcj_matrix(), SIX.coefficients(inverse="recursive")
PAPER = {"notation": "paper"}
BOTH = PAPER | {"style": "matrix"}
MATRICES = {
    "F": lambda: F,
    "G": lambda: SIX.right_inverse(inverse="compact"),
    "c": lambda: C,
    "S": lambda: Process(5).kernel(),
    "m": SIX.double_ordered,
    "nested": lambda: SIX.right_inverse(inverse="compact", form="nested"),
    "momenta": lambda: F.rewrite("momenta"),
    "numbers": lambda: F.evaluate(PRIMES_POINT),
    "zero": lambda: F - F,
    "blocks": SEVEN.bcj_matrix,
    "factor on a line of its own": lambda: F / 1234,
}


def point_for(result):
    return SpinorPoint(Process(len(result.rows[0]), 3 if len(result.rows[0]) > 5 else 0), 1)


@pytest.mark.parametrize("width", [None, slow("16cm")])
@pytest.mark.parametrize("name", MATRICES)
def test_a_typeset_matrix_has_the_values_of_sympy(name, width):
    result = MATRICES[name]()
    point, text = point_for(result), result.export("latex-fragment", width=width, **BOTH)
    assert matrix_entries(result, text, point) == sympy_values(result)(point)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        (r"\frac{1}{f_{0}}", ""),
        (r"\hat{s}_{125}\,\hat{s}_{46}", r"\hat{s}_{125}"),
        ("-f_{7}", "f_{7}"),
        (r"142356 & \scriptstyle 143256", r"143256 & \scriptstyle 142356"),
    ],
)
def test_a_wrong_matrix_would_be_noticed(right, wrong):
    point, text = point_for(F), F.export("latex-math", **BOTH).replace(right, wrong)
    assert matrix_entries(F, text, point) != sympy_values(F)(point)


def test_a_matrix_from_sympy_is_numbered_in_place_of_words():
    result, point = SIX.formula(F.to_sympy()), point_for(F)
    text = result.export("latex-math", **BOTH)
    assert matrix_entries(result, text, point) == sympy_values(F)(point)


def test_the_papers_notation_reads_back():
    entry = F.entry(125346, 124356).rewrite("momenta")
    assert entry.equals(SIX.formula(entry.export("latex-math", **PAPER)))


def test_the_denominator_is_pulled_out():
    text = C.export("latex-math", **BOTH)
    assert text.startswith(r"&c = \frac{1}{\hat{s}_{24} + \hat{s}_{134}}")
    assert text.count(r"\frac") == 1


def test_a_short_name_is_not_one_of_yours():
    assert "a'_{1} =" in (F * sympy.Symbol("a_1")).export("latex-math", **BOTH)
    factor = Process(4).parke_taylor(1234) * sympy.Symbol("z_12")
    assert "(z_{1} - z_{2})" in factor.export("latex-math", **PAPER)


def test_the_symbols_are_those_of_the_paper():
    text = C.export("latex", notation="paper")
    for symbol in (r"\hat{s}_{46}", r"\bar{B}_{n_q \le 2}", r"C(\bar{v}, z) A_n(w)"):
        assert symbol in text
    assert not re.search(r"(?<!\w)s_|B_0|A\(", text)
    five = Process(5, 2).integrand().export("latex-math", notation="paper")
    assert "A_{5}(12345)" in five and r"z_{12}\,z_{23}" in five
    assert r"\hat{s}_{46}" in F.residue("s_4_6").export("latex", notation="paper")
    assert r"$\hat{s}_{24} + \hat{s}_{134}$" in C.poles().export("latex", notation="paper")


def in_paper_notation(result):
    text = result.export("latex-math", notation="paper", width="100cm")
    return re.sub(r"\\[,!]|[{}]", "", text).replace(r"\cdot", ".").split(" = ")[1].strip()


def test_a_product_stays_whole_with_its_mass():
    entry = F.entry(132546, 134256)
    whole = r"\frac2p_1.p_4 + 2p_3.p_4 + 2m_3^22p_4.p_6"
    assert in_paper_notation(entry.rewrite("momenta")) == whole
    assert in_paper_notation(entry.rewrite("momenta", massive=[3])) == whole
    assert in_paper_notation(entry.rewrite("momenta", massive=[2])) == whole.replace(
        " + 2m_3^2", ""
    )
    mixed = Process(6, 3).kernel().entry(123456, 123456) * 0 + sympy.sympify("s_1_2 - s_1_3_4")
    assert in_paper_notation(mixed.rewrite("momenta")) == (
        "2p_1.p_2 - 2p_1.p_3 - 2p_1.p_4 - (2p_3.p_4 + 2m_3^2)"
    )


@pytest.mark.parametrize("masses", [{}, {"m_2": 0}, {"m_3": Fraction(2, 3)}, {"m_2": "m_3"}])
def test_regrouping_keeps_the_value(masses):
    values = {x: sympy.Symbol(y) if isinstance(y, str) else y for x, y in masses.items()}
    result, point = C.rewrite("momenta").subs(values), point_for(C)
    text = result.export("latex-math", notation="paper")
    assert listed_entries(result, text, point) == sympy_values(result)(point)


@pytest.mark.parametrize("options", [{}, PAPER])
def test_a_document_lists_what_does_not_vanish(options):
    text = F.export("latex", **options)
    assert len(re.findall(r"F_\{\d+,\d+\}", text)) == text.count(r"\label") == 11
    assert "All other entries with rows in the basis $B$ and columns in $B_" in text
    some = Process(5).bcj_matrix(rows=[12345, 14235]).export("latex", **options)
    assert "with rows $12345$, $14235$ and" in some
    assert "vanish" not in Process(5).kernel().export("latex", **options)


def test_labels_differ_between_exports():
    results = F, F.rewrite("momenta"), 2 * F, 3 * F, C, SIX.coefficients(inverse="compact")
    texts = [x.export("latex-fragment", **y) for x in results for y in ({}, BOTH)]
    labels = re.findall(r"\\label\{(.*?)\}", "".join(texts))
    assert len(set(labels)) == len(labels) > 100


def test_a_label_of_your_own():
    assert F.export("latex-math", label="eq:F", **BOTH).endswith("\\label{eq:F}\n")
    assert r"\label{eq:F:F-132546-143256}" in F.export("latex", label="eq:F")
    entry = F.entry(132546, 143256)
    assert (
        entry.export("latex-math", label="x") == entry.export("latex-math")[:-1] + " \\label{x}\n"
    )


def test_plain_bare_mathematics_is_as_released():
    text = F.export("latex-math")
    assert text.count("= 0") == 13 and "label" not in text and "hat" not in text
    no_steps = Process(4).integrand(inverse="recursive", form="nested")
    with pytest.warns(UserWarning, match="leaves out the rule"):
        assert no_steps.export("latex-math").startswith(r"\hat{E} &= -i \sum_{u, v \in B_0}")


@cache
def bare_integrand(n, pairs):
    result = Process(n, pairs).integrand(inverse="recursive")
    return result, result.export("latex-math", notation="paper", width="100cm")


@pytest.mark.parametrize(("n", "pairs"), [(7, 3), slow((8, 4))])
def test_the_rule_in_the_bare_integrand_gives_every_extended_amplitude(n, pairs):
    process, (_, text) = Process(n, pairs), bare_integrand(n, pairs)
    listed, rule = text.split(r"\tilde{A}(u) &= A_n(u) \quad \text{for } u \in B")
    assert r"\tilde{A}(u) &= 0 \quad \text{for other } u \in B_{n_q \le 2}" in rule
    point = SpinorPoint(process, 1)
    given = latex_values(listed.rstrip().removesuffix(r"\\"), point)
    amplitudes = [point[f"A_{w}"] for w in process.basis]
    g = process.right_inverse(inverse="recursive", at=point.invariants)
    for u, row in zip(g.rows, g.to_sympy().tolist(), strict=True):
        by_rule = point[f"A_{u}"] if u in process.basis else given.get(rf"\tilde{{A}}({u})", 0)
        assert by_rule == sum(Fraction(x) * y for x, y in zip(row, amplitudes, strict=True))


@pytest.mark.parametrize(("n", "pairs"), [(7, 3), slow((8, 4))])
def test_the_legend_owns_up_to_words_outside_both_bases(n, pairs):
    text = " ".join(bare_integrand(n, pairs)[0].export().replace("#", "").split())
    ending = f"{n - 1}{n}"
    has_others = any(not x.endswith(ending) for x in re.findall(r"Aext_(\d+) =", text))
    assert has_others == ("in neither B nor B_0" in text) == (pairs > 3)


@pytest.mark.parametrize(
    ("result", "format", "options", "message"),
    [
        (F, "text", {"notation": "paper"}, "notation paper is for the formats latex"),
        (F, "json", {"style": "matrix"}, "style matrix is for the formats latex"),
        (F, "form", {"label": "x"}, "a label is for the formats latex"),
        (F, "latex", {"notation": "Paper"}, "unknown notation"),
        (F, "latex", {"style": None}, "unknown style"),
        (F, "latex", {"label": "a}b"}, "letters, digits"),
        (F, "latex", {"width": "9cm", **BOTH}, "a width is for"),
        (F, "latex-fragment", {"width": "9cm"}, "a width is for"),
        (Process(4).jacobian(), "latex-math", BOTH, "this result is one formula"),
        (Process(4).equations(), "latex", BOTH, "a list of formulas"),
        (word_list(4, 0, "B"), "latex", {"style": "matrix"}, "is a table"),
        (word_list(4, 0, "B"), "latex", {"label": "x"}, "is a table"),
        (word_list(4, 0, "B"), "latex", {"notation": "paper"}, "holds none"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_an_option_is_used_or_refused(result, format, options, message):
    with pytest.raises(ChyError, match=message):
        result.export(format, **options)


@pytest.mark.slow
def test_a_saved_file_and_the_command_give_the_same(tmp_path):
    F.save(tmp_path / "F.json")
    load(tmp_path / "F.json").rewrite("momenta", massive=[2]).save(tmp_path / "F.tex", **BOTH)
    options = "--variables momenta --massive-line 2 --notation paper --style matrix --format latex"
    text = chy("convert", tmp_path / "F.json", *options.split()).stdout
    assert text == (tmp_path / "F.tex").read_text()
    assert "m_{2}" in text and "m_{3}" not in text
    assert "Here $m_1 = m_3 = 0$." in " ".join(text.split())


def fragments(results, width):
    """Each matrix as a matrix, and anything else as a list."""
    return "\n".join(
        x.export("latex-fragment", width=width, **(BOTH if len(x.shape) == 2 else PAPER))
        for x in results
    )


def of_inverses(*inverses):
    return [build(inverse=x) for x in inverses for build in (SIX.right_inverse, SIX.coefficients)]


GROUPS = {
    "six quarks": lambda: [F, *of_inverses("recursive", "compact", SHORTEST)],
    "paper": lambda: of_inverses("paper"),
    "matrices": lambda: [build() for build in MATRICES.values()],
    "examples": lambda: [
        build() for name, build in RESULTS.items() if not re.search("nested|paper", name)
    ],
    "symbols": lambda: [Process(4).kernel().subs("s_1_2", sum(x**2 for x in AWKWARD))],
}


@needs_pdflatex
@pytest.mark.parametrize("style", ["revtex", slow("article")])
@pytest.mark.parametrize("group", ["six quarks", *map(slow, list(GROUPS)[1:])])
def test_no_line_is_overfull(group, style, tmp_path):
    assert typeset(tmp_path, in_paper(style, fragments(GROUPS[group](), PAPERS[style][1])))


@needs_pdflatex
@pytest.mark.parametrize("style", ["article", slow("revtex")])
def test_f_takes_under_a_third_of_a_page(style, tmp_path):
    box = rf"\setbox0\vbox{{\hsize\columnwidth {F.export('latex-fragment', **BOTH)}}}"
    typeset(tmp_path, in_paper(style, box + r"\typeout{SIZES \the\ht0 \the\textheight}\box0"))
    log = (tmp_path / "result.log").read_text(errors="replace")
    height, page = map(float, re.search(r"SIZES ([\d.]+)pt([\d.]+)pt", log).groups())
    assert page / 5 < height < page / 3
