"""One result of each shape, and readers for the programs that are not ours."""

import os
import re
import runpy
import shutil
import subprocess

import mpmath
import pytest
import sympy
from helpers import SCRIPTS, SHORTEST, at, generic
from sympy.parsing.mathematica import parse_mathematica

from chy_symbolic import Process

LONG_WORD = (1, 9, 3, 2, 4, 5, 6, 7, 8, 10, 11)
_NAMES = """tau \u03c4 \\tau \u039b x x_1 x1 x_{1} x' m_t m_c m_2 m2 pp_1_2 z_1 z1 t s1x3 s_0 D_7
k_1 class lambda sum values I uI i E N D Pi Gamma Sin chyMatrix 2x *)Quit[](* a;b `x' \""" $x"""
AWKWARD = [
    *map(sympy.Symbol, [*_NAMES.split(), "two words", "line\nend", ""]),
    sympy.Symbol("x", real=True),
    sympy.Symbol("tau", positive=True),
    *(sympy.Dummy(name, dummy_index=k) for k, name in enumerate(["x", "x", "s_1_2"], 1)),
]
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
    "product": lambda: Process(6, 3).kernel().T @ Process(6, 3).right_inverse(inverse="compact"),
    "residue": lambda: Process(6, 3).coefficients(inverse="recursive").residue("s_2_4 + s_1_3_4"),
    "brackets": lambda: Process(6, 3).integrand(inverse="recursive", helicities="+-+-+-"),
    "massive": lambda: Process(5, 2).amplitude(13245, "+--+-", massive=[2]),
    "colour": lambda: Process(6, 2).colour_factors(),
    "traces": lambda: Process(5).colour_factors(),
    "colour matrix": lambda: Process(6, 3).colour_matrix(),
    "E": lambda: Process(7, 3).klt_integrand(),
    "m": lambda: Process(6, 3).double_ordered(),
    "soft": lambda: Process(7, 3).coefficients(inverse="recursive")[1435276, 1342657].soft_limit(4),
}
PAPERS = {
    "article": (r"\documentclass{article}", "345pt"),
    "revtex": (r"\documentclass[aps,prd,twocolumn]{revtex4-2}", None),
}

needs_pdflatex = pytest.mark.skipif(
    not shutil.which("pdflatex") and not os.environ.get("CI"), reason="pdflatex is not installed"
)


def in_paper(style, body):
    start = PAPERS[style][0] + r"\usepackage{amsmath,longtable}\begin{document}"
    return f"{start}\n{body}\n\\end{{document}}\n"


def typeset(folder, document):
    """The number of pages, which must have no overfull line."""
    (folder / "result.tex").write_text(document)
    command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "result.tex"]
    status = subprocess.run(command, cwd=folder, capture_output=True).returncode
    log = (folder / "result.log").read_text(errors="replace")
    assert status == 0, log[-2000:]
    assert "Overfull" not in log, re.findall("Overfull.*", log)
    return int(re.search(r"\((\d+) pages?,", log)[1])


def python_module(folder, result):
    result.save(folder / "module.py")
    return runpy.run_path(str(folder / "module.py"))


def lips_module():
    """Return lips, whose import would else set mpmath's precision for good."""
    with mpmath.workdps(mpmath.mp.dps):
        import lips
    return lips


def mathematica_get(result, names):
    """As Get does: the global `names` are used, and gain what the file assigns outside a Module."""
    program = re.sub(r"\(\*.*?\*\)", "", result.export("mathematica"), flags=re.DOTALL).strip()
    assert "_" not in program
    module = re.fullmatch(r"Module\[\{(.*?)\},(.*)\];", program, flags=re.DOTALL)
    local = set(map(sympy.Symbol, re.findall(r"\w+", module[1]))) if module else set()
    known = {x: value for x, value in names.items() if x not in local}
    for statement in (module[2] if module else program).split(";")[:-1]:
        name, text = (x.strip(" ").lstrip() for x in statement.split("="))
        # A line end closes a complete expression, unless it is inside brackets.
        assert module or "\n" not in name, statement
        name, text = name.strip(), text.strip()
        if name == "chySolution":
            rules = (x.split("->") for x in text[1:-1].split(","))
            known[name] = {x.strip(): _parsed(y, known) for x, y in rules}
        elif name != "chyMatrix":
            known[sympy.Symbol(name)] = _parsed(text, known)
    names.update({x: value for x, value in known.items() if x not in local})


def _parsed(text, known):
    """SymPy would take `class` or `sum` for Python's, so lower-case names are hidden from it."""
    hidden = parse_mathematica(re.sub(r"\b(?=[a-z]|[A-Z][0-9]|Lambda)", "qq", text))
    names = {x: sympy.Symbol(x.name.removeprefix("qq")) for x in hidden.free_symbols}
    return hidden.xreplace({x: known.get(name, name) for x, name in names.items()})


def form_output(folder, program, **files):
    for name, result in files.items():
        result.save(folder / f"{name}.h")
    (folder / "main.frm").write_text(f"Off statistics;\n{program}\nPrint;\n.end\n")
    run = subprocess.run(
        [SCRIPTS / "form", "-q", "main.frm"], cwd=folder, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout
    return run.stdout


def form_values(output):
    """The last value that is printed for each expression, as text."""
    printed = re.findall(r"(\w+) =([^;=]*);", output)
    return {name: re.sub(r"[\s\\]", "", value) for name, value in printed}


def form_defines(values):
    return "".join(f'#define {name} "{value}"\n' for name, value in values.items())
