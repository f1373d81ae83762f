"""JSON and LaTeX."""

import decimal
import json
import os
import re

import pytest
from helpers import DATA, INVERSES, at, chy, entries, generic

from chy_symbolic import ChyError, Process, check_certificate, load
from examples import AWKWARD, RESULTS, in_paper, needs_pdflatex, typeset


@pytest.mark.parametrize("name", RESULTS)
def test_json_loads_back_equal(name, tmp_path):
    result = RESULTS[name]()
    result.save(tmp_path / "result.json")
    loaded = load(tmp_path / "result.json")
    assert loaded == result != Process(4).kernel()
    assert loaded.export("latex") == result.export("latex")


def test_high_powers_load_back(tmp_path):
    result = Process(4).kernel().subs({"s_1_2": (AWKWARD[0] + 1) ** -12345})
    result.save(tmp_path / "result.json")
    assert load(tmp_path / "result.json") == result


@pytest.mark.slow
@pytest.mark.parametrize("format", ["json", "latex", "mathematica", "form", "python"])
def test_same_input_gives_same_bytes(format):
    arguments = "coefficients", "-n", 7, "-q", 3, "--inverse", "compact", "--format", format
    outputs = {chy(*arguments, PYTHONHASHSEED=seed).stdout for seed in "12"}
    assert outputs == {Process(7, 3).coefficients(inverse="compact").export(format)}


@pytest.mark.parametrize("path", sorted((DATA / "version_3").glob("*.json")), ids=lambda x: x.stem)
def test_what_the_release_before_cannot_read_has_version_three(path):
    for saved in (path, DATA / "version_2" / path.name):
        assert json.loads(load(saved).export("json")) == json.loads(path.read_text())
    assert json.loads(path.read_text())["version"] == 3


@pytest.mark.parametrize("read", [load, check_certificate])
def test_another_export_is_told_apart_from_damaged_json(read, tmp_path):
    Process(4).kernel().save(path := tmp_path / "kernel.m")
    with pytest.raises(ChyError, match=r"is not JSON.*ends in \.json"):
        read(path)


def test_version_one_files_still_open():
    folder, point = DATA / "version_1", at(generic(6))
    saved = load(folder / "closed_form.json")
    assert saved.nested
    assert entries(saved.evaluate(point)) == entries(
        Process(6, 3).coefficients(inverse="compact", at=point)
    )
    assert check_certificate(folder / "certificate.json").cases[0]["rank"] == 16


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 4}, "upgrade"),
        ({"format": "other"}, "not a chy-symbolic/closed-form"),
        ({"entries": [["open('marker', 'w')"]]}, "unexpected"),
        ({"entries": [["9**999**999"]]}, "unexpected"),
        ({"entries": [["(((9**999)**999)**999)"]]}, "too large"),
        ({"entries": [["(((x**999)**999)**999)"]]}, "too large"),
        ({"entries": [["(" * 5000]]}, "unexpected"),
        ({"entries": [["1/0"]]}, "divides by zero"),
        ({"entries": [["s_1_9"]]}, "no invariant"),
        ({"entries": [["D_7"]]}, "never defined"),
        ({"entries": []}, "do not fill"),
        ({"definitions": [["a", "b"], ["b", "1"]]}, "before it is defined"),
        ({"definitions": [["import", "1"]]}, "not a valid name"),
        ({"symbols": [{"as": "x", "name": 1, "assumptions": {}, "dummy": None}]}, "malformed"),
        ({"substituted": [["s_1_2", "s_1_9"]]}, "no invariant"),
        ({"rows": 5}, "malformed"),
    ],
)
def test_damaged_json(change, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.json").write_text(
        json.dumps(json.loads(Process(4).kernel().export("json")) | change)
    )
    with pytest.raises(ChyError, match=message):
        load("bad.json")
    assert os.listdir() == ["bad.json"]


def test_cut_off_json(tmp_path):
    (tmp_path / "cut.json").write_text(Process(5).kernel().export("json")[:-40])
    with pytest.raises(ChyError, match="cut off"):
        load(tmp_path / "cut.json")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    (tmp_path / "c.tex").write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        Process(5).kernel().save(tmp_path / "c.tex")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("c.tex", "old")]


DOCUMENTS = {
    **{f"six {x}": lambda x=x: Process(6, 3).coefficients(inverse=x) for x in INVERSES},
    **{
        f"eight {x}": lambda x=x: Process(8, 3).coefficients(inverse=x)["12345687", "13275468"]
        for x in INVERSES
    },
    "seven compact": lambda: Process(7, 3).coefficients(inverse="compact"),
    "long numbers": lambda: Process(6).eliminate(at=at(generic(6))),
    "solutions": lambda: Process(5).solve(at=at(generic(5)), digits=200),
    "symbols": lambda: Process(4).kernel().subs({"s_1_2": sum(x**2 for x in AWKWARD)}),
    "poles": lambda: Process(7, 3).coefficients(inverse="compact").poles(),
    "long pole": lambda: Process(6, 3).coefficients().poles(),
    "verification": lambda: Process(4).verify(),
    **{
        name: RESULTS[name]
        for name in (
            "momenta",
            "integrand",
            "recursion",
            "two digits",
            "jacobian",
            "derivative",
            "residue",
            "soft",
            "brackets",
            "massive",
        )
    },
}


@needs_pdflatex
@pytest.mark.parametrize("name", DOCUMENTS)
@pytest.mark.slow
def test_latex_compiles_without_an_overfull_line(name, tmp_path):
    pages = typeset(tmp_path, DOCUMENTS[name]().export("latex"))
    assert pages <= {"six recursive": 1, "recursion": 2, "brackets": 2}.get(name, pages)


@needs_pdflatex
@pytest.mark.slow
@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_fragment_fits_a_column_of_revtex(name, tmp_path):
    assert typeset(tmp_path, in_paper("revtex", DOCUMENTS[name]().export("latex-fragment")))


def test_a_rounded_result_prints_alike_in_any_decimal_context():
    momenta = [[-5, 0, 0, 5], [-5, 0, 0, -5], [5, 5, 0, 0], [5, -5, 0, 0]]
    third = Process(4).amplitude(1234, "--++").evaluate({"momenta": momenta}) / 3
    with decimal.localcontext(rounding=decimal.ROUND_DOWN, traps=[decimal.Inexact]):
        assert "6.66666666666666666667e-1" in third.export()


def test_a_heading_in_text_names_the_brackets_as_the_formulas_do():
    text = " ".join(RESULTS["massive"]().export().replace("#", "").split())
    assert "a_i_j = <ij> and b_i_j = [ij] are spinor brackets, with <ij> [ji] = 2 p_i.p_j" in text
    assert not re.search(r"[$\\{}]", text)


def test_two_digit_labels_stay_apart():
    equations = Process(11).equations()
    assert "s_{1,11}" in equations.export("latex-fragment")
    assert "s1x11" in equations.export("form")
    assert "documentclass" not in equations.export("latex-fragment")


def test_a_large_result_prints_as_a_summary():
    nine, paper = Process(9, 3).coefficients(inverse="recursive"), Process(6, 3).coefficients()
    assert "720 x 480" in repr(nine) and "6 x 4" in str(paper)
    for result in (nine, paper, Process(8, 3).integrand(inverse="recursive")):
        assert len(repr(result)) < 300 and len(result._repr_latex_()) < 400


def test_a_short_result_prints_whole():
    c = Process(6, 3).coefficients(inverse="recursive")
    assert repr(c) == c.export().rstrip()
    assert c._repr_latex_().count("c_{") == 24


@pytest.mark.parametrize("format", ["text", "latex", "latex-math", "mathematica", "form", "python"])
def test_a_zero_entry_prints_as_zero(format):
    text = Process(7, 3).coefficients(inverse="compact").entry(1234576, 1263457).export(format)
    assert re.search(r"1263457\}? = \(?(_ratio\()?0\b", text)
    assert not re.search("Finv|tilde", text)


def test_a_zero_entry_still_compiles():
    entry = Process(7, 3).coefficients(inverse="compact").entry(1234576, 1263457)
    assert len(entry.variables) == 14 and entry.compile()(range(1, 15)).tolist() == [[0]]


@pytest.mark.parametrize(("inverse", "zeros"), [("recursive", 140), ("compact", 8)])
def test_the_zeros_of_a_nested_form_are_those_at_a_point(inverse, zeros):
    build = Process(7, 3).coefficients
    found, expected = (
        [x == "0" for row in entries(build(inverse=inverse, at=point)) for x in row]
        for point in (None, at(generic(7)))
    )
    assert found == expected and sum(found) == zeros


def test_a_derived_result_of_version_two_opens():
    saved = load(DATA / "version_2" / "residue.json")
    assert saved[132546, 143256].name == "s_1_4" and "It varies s_4_5" in saved.export()


@pytest.mark.parametrize("sentence", [r"\input{x}", "*) Quit[] (*", '"""', "a\nb"])
def test_a_saved_sentence_cannot_become_code(sentence, tmp_path):
    record = json.loads((2 * Process(4).kernel()).export("json")) | {"meaning": [sentence]}
    (tmp_path / "bad.json").write_text(json.dumps(record))
    with pytest.raises(ChyError, match="not a plain sentence"):
        load(tmp_path / "bad.json")
