"""Each export is read back by a program that is not ours."""

import json
import os
import re
import runpy
import shutil
import subprocess
from fractions import Fraction

import pytest
import sympy
from helpers import DATA, INVERSES, SCRIPTS, SHORTEST, at, chy, entries, generic, named_values
from sympy.parsing.mathematica import parse_mathematica

from chy_symbolic import ChyError, Process, check_certificate, load
from chy_symbolic.expressions.expression import number
from chy_symbolic.expressions.printing import plain
from chy_symbolic.results.closed_form import formulas_of
from chy_symbolic.results.programs import bare_name

LONG_WORD = (1, 9, 3, 2, 4, 5, 6, 7, 8, 10, 11)
RESULTS = {
    "c expanded": lambda: Process(6, 3).coefficients(inverse="compact"),
    "c paper": lambda: Process(6, 3).coefficients().entry("123465", "125346"),
    "c nested": lambda: Process(7, 3).coefficients().entry("1234576", "1246357"),
    "G nested": lambda: Process(7, 3).right_inverse(inverse="compact"),
    "derivative": lambda: Process(6, 3).right_inverse(form="nested").diff("s_1_4"),
    "F at a point": lambda: Process(6, 3).bcj_matrix(at=at(generic(6))),
    "momenta": lambda: Process(6, 3).bcj_matrix().rewrite("momenta"),
    "integrand": lambda: Process(5, 2).integrand(),
    "recursion": lambda: Process(7, 3).integrand(inverse="recursive"),
    "regrouped": lambda: Process(6, 3).coefficients(inverse="recursive"),
    "completion": lambda: Process(6, 3).right_inverse(inverse=SHORTEST, form="nested"),
    "two digits": lambda: Process(11, 2).cyclic_factor(LONG_WORD),
    "equations": lambda: Process(11, 2).equations(),
    "jacobian": lambda: Process(6, 3).jacobian(),
    "elimination": lambda: Process(5).eliminate(),
    "parametrisation": lambda: Process(6).eliminate(),
    "determinants": lambda: Process(7, 3).determinants(),
}


@pytest.fixture(params=RESULTS)
def example(request):
    """A result, values for its variables, and what its results then are."""
    result = RESULTS[request.param]()
    invariants = named_values(generic(formulas_of(result).points))
    values = {
        name: invariants.get(name, Fraction(k**3 + 2, 7)) for k, name in enumerate(result.variables)
    }
    exact = formulas_of(result.subs(values)).results
    expected = {name: sympy.Rational(plain(x.replace({"I": number(1)}))) for name, x in exact}
    unit = sympy.I if request.param in ("integrand", "recursion") else 1
    return result, values, {name: unit * value for name, value in expected.items()}


def test_python(example, tmp_path):
    result, values, expected = example
    result.save(tmp_path / "module.py")
    module = runpy.run_path(str(tmp_path / "module.py"))
    assert module["VARIABLES"] == list(values)
    found = module["evaluate"](values | {"I": sympy.I})
    flat = list(found.values()) if isinstance(found, dict) else [x for row in found for x in row]
    assert not any(isinstance(x, float) for x in flat)
    assert flat == list(expected.values())


def test_mathematica(example):
    result, values, expected = example
    known = {sympy.Symbol(bare_name(name)): sympy.Rational(x) for name, x in values.items()}
    program = re.sub(r"\(\*.*?\*\)", "", result.export("mathematica"), flags=re.DOTALL)
    assert "_" not in program
    for statement in program.split(";")[:-1]:
        name, expression = statement.split("=")
        if name.strip() != "chyMatrix":
            known[sympy.Symbol(name.strip())] = parse_mathematica(expression).xreplace(known)
    assert {name: known[sympy.Symbol(bare_name(name))] for name in expected} == expected


def run_form(folder, result, settings):
    result.save(folder / "result.h")
    (folder / "main.frm").write_text(settings + "#include- result.h\nPrint;\n.end\n")
    run = subprocess.run(
        [SCRIPTS / "form", "-q", "main.frm"], cwd=folder, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout
    printed = re.findall(r"(\w+) =([^;=]*);", run.stdout)
    return {name: re.sub(r"[\s\\]", "", value) for name, value in printed}


def test_form(example, tmp_path):
    result, values, expected = example
    settings = "".join(f'#define {bare_name(name)} "{value}"\n' for name, value in values.items())
    printed = run_form(tmp_path, result, settings)
    found = {name: printed[bare_name(name)] for name in expected}
    units = {name: sympy.I if "i_" in text else 1 for name, text in found.items()}
    assert {x: units[x] * sympy.Rational(found[x].replace("*i_", "")) for x in found} == expected


def test_form_keeps_unset_variables_as_symbols(tmp_path):
    assert run_form(tmp_path, Process(4).kernel(), "") == {"S1234x1234": "s1x2"}


@pytest.mark.parametrize("name", RESULTS)
def test_json_loads_back_equal(name, tmp_path):
    result = RESULTS[name]()
    result.save(tmp_path / "result.json")
    loaded = load(tmp_path / "result.json")
    assert loaded == result != Process(4).kernel()
    assert loaded.export("latex") == result.export("latex")


@pytest.mark.parametrize("format", ["json", "latex", "mathematica", "form", "python"])
def test_same_input_gives_same_bytes(format):
    arguments = "coefficients", "-n", 7, "-q", 3, "--inverse", "compact", "--format", format
    outputs = {chy(*arguments, PYTHONHASHSEED=seed).stdout for seed in "12"}
    assert outputs == {Process(7, 3).coefficients(inverse="compact").export(format)}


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
        ({"version": 3}, "upgrade"),
        ({"format": "other"}, "not a chy-symbolic/closed-form"),
        ({"entries": [["open('marker', 'w')"]]}, "unexpected"),
        ({"entries": [["9**999**999"]]}, "unexpected"),
        ({"entries": [["(((9**999)**999)**999)"]]}, "too large"),
        ({"entries": [["(" * 5000]]}, "unexpected"),
        ({"entries": [["1/0"]]}, "divides by zero"),
        ({"entries": [["s_1_9"]]}, "no invariant"),
        ({"entries": [["D_7"]]}, "never defined"),
        ({"entries": []}, "do not fill"),
        ({"definitions": [["a", "b"], ["b", "1"]]}, "before it is defined"),
        ({"definitions": [["import", "1"]]}, "not a valid name"),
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
    "verification": lambda: Process(4).verify(),
    **{
        name: RESULTS[name]
        for name in ("momenta", "integrand", "recursion", "two digits", "jacobian", "derivative")
    },
}


@pytest.mark.skipif(
    not shutil.which("pdflatex") and not os.environ.get("CI"), reason="pdflatex is not installed"
)
@pytest.mark.parametrize("name", DOCUMENTS)
def test_latex_compiles_without_an_overfull_line(name, tmp_path):
    DOCUMENTS[name]().save(tmp_path / "result.tex")
    command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "result.tex"]
    status = subprocess.run(command, cwd=tmp_path, capture_output=True).returncode
    log = (tmp_path / "result.log").read_text(errors="replace")
    assert status == 0, log[-2000:]
    assert "Overfull" not in log
    pages = int(re.search(r"\((\d+) pages?,", log)[1])
    assert pages <= {"six recursive": 1, "recursion": 2}.get(name, pages)


def test_two_digit_labels_stay_apart():
    equations = Process(11).equations()
    assert "s_{1,11}" in equations.export("latex-fragment")
    assert "s1x11" in equations.export("form")
    assert "documentclass" not in equations.export("latex-fragment")


def test_notebook_output_is_bounded():
    shown = Process(7, 3).coefficients()._repr_latex_()
    assert shown.startswith("$$") and "more lines" in shown and len(shown) < 20_000
