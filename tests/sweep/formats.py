"""The formats, each with its real reader. A reader gives the entries at a point, row by row."""

import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy
from helpers import SCRIPTS
from sympy.parsing.mathematica import parse_mathematica

from chy_symbolic import Point
from examples import form_defines, form_values, lips_module

from .kinds import as_list, sympy_values, with_definitions
from .latex_values import latex_values, matrix_values
from .plain import UNIT, Complex, inverse, value_of_text, value_of_tree

# How docs/formats.md says that symbols are spelt, where that differs from their names.
IN_TEXT = {"tau": "\u03c4"}
IN_FORM = {"\u03c4": "tau"}
IN_MATHEMATICA = IN_FORM | {"N": "uN"}


@dataclass(frozen=True)
class Format:
    read: Callable
    """It takes the result, a point and a folder."""
    suits: Callable = lambda state: True
    weight: int = 1
    is_exact: bool = True
    typeset: Callable | None = None
    """It gives the LaTeX of a result, which pdflatex must take too, and does in batches."""


def _shorter_than(length):
    """A slow reader gets only results whose text is short."""
    return lambda state: len(state.result.export()) < length


def _bare(name, special):
    return special.get(name) or name.replace("_", "", 1).replace("_", "x")


def read_python(result, point, folder):
    exec(result.export("python"), module := {})
    found = module["evaluate"]({x: point[x] for x in [*module["VARIABLES"], "I"]})
    return list(found.values()) if isinstance(found, dict) else [x for row in found for x in row]


def read_text(result, point, folder):
    known = {}
    for line in result.export("text").splitlines():
        if not line.startswith("#"):
            name, text = line.split(" = ")
            known[name] = value_of_text(
                text, lambda x: known[x] if x in known else point[IN_TEXT.get(x, x)]
            )
    return [known[name] for name in _result_names(result)]


def _result_names(result):
    """Return them as the Python module has them."""
    returned = result.export("python").rsplit("    return ", 1)[1]
    return re.findall(r'(?<![\w"])\w+(?![\w"])', returned)


def _run_form(result, point, folder, program):
    (folder / "result.h").write_text(result.export("form"))
    defines = form_defines({_bare(x, IN_FORM): point[x] for x in result.variables})
    # Small buffers start quicker.
    setup = "#:SmallSize 1M\n#:LargeSize 4M\n#:ScratchSize 1M\n#:WorkSpace 4M\n"
    text = program.format(defines=defines, include="#include- result.h\n")
    (folder / "main.frm").write_text(f"{setup}Off statistics;\n{text}\nPrint;\n.end\n")
    command = [SCRIPTS / "form", "-q", "main.frm"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stdout
    names = {"i_": UNIT, "chyden": inverse}
    printed = form_values(run.stdout).values()
    return [value_of_text(x.replace("^", "**"), names.__getitem__) for x in printed]


def read_form(result, point, folder):
    return _run_form(result, point, folder, "{defines}{include}")


def read_form_with_values_later(result, point, folder):
    return _run_form(result, point, folder, "{include}{defines}#call chySubstitute")


def read_mathematica(result, point, folder):
    program = re.sub(r"\(\*.*?\*\)", "", result.export("mathematica"), flags=re.DOTALL).strip()
    module = re.fullmatch(r"Module\[\{.*?\},(.*)\];", program, flags=re.DOTALL)
    known = {_bare(x, IN_MATHEMATICA): point[x] for x in result.variables} | {"I": UNIT}
    for statement in (module[1] if module else program).split(";")[:-1]:
        # Outside brackets, a line end would close the statement, unless it follows the = sign.
        name, text = re.fullmatch(r"\s*(\w+) =\s+([({].*[)}])", statement, re.DOTALL).groups()
        if name != "chyMatrix":
            # SymPy would take names such as `lambda` for Python's.
            tree = parse_mathematica(re.sub(r"\b(?=[A-Za-z])", "qq", " ".join(text.split())))
            known[name] = value_of_tree(tree, lambda x: known[x.removeprefix("qq")])
    return [known[_bare(name, {})] for name in _result_names(result)]


def read_lips(result, point, folder):
    lips = lips_module()
    from pyadic import GaussianRational
    from syngular import Field

    field = Field("gaussian rational", 0, 0)

    def leg(angle, square):
        spinors = (numpy.array(list(map(GaussianRational, x)), object) for x in (angle, square))
        column, row = spinors
        return lips.Particle((column.reshape(2, 1), row.reshape(1, 2)), field=field)

    legs = list(map(leg, point.angle, point.square))
    value = lips.Particles(legs, field=field, fix_mom_cons=False)(result.export("lips"))
    assert isinstance(value, GaussianRational | Fraction | int), f"{value!r} is not exact"
    return [Complex(value.real, value.imag)]


def _suits_lips(state):
    is_one = state.result.shape in ((), (1, 1))
    is_kinematic = all(re.match(r"[sab]_\d", x) for x in state.result.variables)
    # Written out on one line, a long chain would take lips minutes.
    is_short = not state.result.nested or len(state.result.export()) < 1500
    return is_one and is_kinematic and is_short and not state.prime and not state.massive


def latex_format(name, **options):
    def typeset(result):
        return result.export(name, **options)

    def read(result, point, folder):
        if "style" in options:
            return matrix_entries(result, typeset(result), point, "notation" in options)
        return listed_entries(result, typeset(result), point)

    def suits(state):
        is_matrix = len(state.result.shape) == 2
        return (is_matrix or "style" not in options) and len(state.result.export()) < 20_000

    return Format(read, suits, weight=2 if "style" in options else 1, typeset=typeset)


def listed_entries(result, source, point):
    """Return the results that the LaTeX lists, with 0 for any that it says vanish."""
    # The statements are those of the text, but that LaTeX does not define a sandwich.
    statements = dict(re.findall(r"(?m)^(?![ab]{2}_)(\w+) = (.*)", result.export("text")))
    results = _result_names(result)
    zeros = {x: 0 for x in results if statements[x] == "0" and "vanish." in source}
    names = [x for x in statements if x not in zeros]
    values = zeros | dict(zip(names, latex_values(source, point).values(), strict=True))
    return [values[x] for x in results]


def matrix_entries(result, source, point, is_in_paper=True):
    """Return the entries of a typeset matrix, which are found by their words."""
    values, columns = matrix_values(source, point), list(map(str, result.columns))
    if is_in_paper and _result_names(result)[0].lstrip("d0123456789")[:2] == "S_":
        columns = [x[:-2] + x[-1] + x[-2] for x in columns]
    places = [(str(row), column) for row in result.rows for column in columns]
    assert set(values) == set(places) or (set(values) < set(places) and "vanish." in source)
    return [values.get(x, 0) for x in places]


def read_sympy(result, point, folder):
    return sympy_values(result)(point)


def read_symengine(result, point, folder):
    value_of = with_definitions(result.definitions, point)
    return [value_of_tree(x, value_of) for x in as_list(result, result.to_symengine())]


def read_compiled(result, point, folder):
    function = result.compile()
    values = [float(point[x]) for x in function.variables]
    if any(re.match("[ab]_", x) for x in result.variables):
        found = function(Point(point.spinors), *([values] if values else []))
    else:
        found = function(values)
    return numpy.ravel(found).tolist()


def _suits_doubles(state):
    names = state.result.variables
    # A function of spinors takes momenta even if its brackets cancel, which the reader cannot see.
    is_clear = state.massive is None or any(re.match("[ab]_", x) for x in names)
    return names and is_clear and not state.prime and not state.massive


FORMATS = {
    "python": Format(read_python, weight=2),
    "text": Format(read_text),
    "form": Format(read_form),
    "form, values later": Format(read_form_with_values_later),
    "mathematica": Format(read_mathematica, _shorter_than(4000), weight=2),
    "lips": Format(read_lips, _suits_lips, weight=6),
    "sympy": Format(read_sympy),
    "symengine": Format(read_symengine),
    "compile": Format(read_compiled, _suits_doubles, is_exact=False),
    **{name: latex_format(name) for name in ("latex", "latex-fragment", "latex-math")},
    "latex-fragment, paper": latex_format("latex-fragment", notation="paper"),
    "latex-math, paper": latex_format("latex-math", notation="paper"),
    "latex, matrix": latex_format("latex", style="matrix"),
    "latex-math, paper, matrix": latex_format("latex-math", notation="paper", style="matrix"),
}
