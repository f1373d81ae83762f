"""Formulas as programs for Mathematica, FORM and Python."""

from collections.abc import Callable, Sequence

from flint import fmpq, fmpz

from ..expressions.expression import Expression
from ..expressions.printing import Dialect
from ..expressions.variables import IMAGINARY_UNIT
from .formulas import Formulas
from .text import heading, wrapped

# Python's compiler recurses once for each + of a sum.
_LONGEST_PYTHON_SUM = 100
_LONGEST_PYTHON_INTEGER = 10_000


def bare_name(name: str) -> str:
    """s_1_2 as s1x2: an underscore is a pattern in Mathematica, and reserved in FORM."""
    return name.replace("_", "", 1).replace("_", "x")


def _nested_list(formulas: Formulas, brackets: str, spell: Callable[[str], str]) -> str:
    def listed(items: Sequence[str]) -> str:
        return brackets[0] + ", ".join(items) + brackets[1]

    names, width = [spell(name) for name, _ in formulas.results], len(formulas.columns)
    return listed([listed(names[k : k + width]) for k in range(0, len(names), width)])


def mathematica(formulas: Formulas) -> str:
    dialect = Dialect(bare_name, power="^")
    comments = [*heading(formulas), *_inputs_note(formulas, "Set these before Get to have numbers")]
    lines = [f"(* {line} *)" for line in comments]
    for name, expression in formulas.dependent_invariants + formulas.statements:
        # A line end closes a complete expression, so the right-hand side is in brackets.
        lines.append(f"{bare_name(name)} = ({dialect(expression)});")
    if formulas.rows:
        lines.append(f"chyMatrix = {_nested_list(formulas, '{}', bare_name)};")
    return "\n".join(map(wrapped, lines)) + "\n"


def form(formulas: Formulas) -> str:
    dialect = Dialect(lambda x: "i_" if x == IMAGINARY_UNIT else f"${bare_name(x)}", power="^")
    advice = _inputs_note(formulas, "Give any of these a value with #define before #include")
    lines = [wrapped(f"* {line}", indent="*   ") for line in (*heading(formulas), *advice)]
    for name in map(bare_name, formulas.inputs):
        lines += [f"#ifndef `{name}'", f"Symbol {name};", f'#define {name} "{name}"', "#endif"]
        lines.append(f"#${name} = `{name}';")
    for name, expression in (*formulas.dependent_invariants, *formulas.definitions):
        lines.append(wrapped(f"#${bare_name(name)} = {dialect(expression)};"))
    for name, expression in formulas.results:
        lines.append(wrapped(f"Local {bare_name(name)} = {dialect(expression)};"))
    return "\n".join([*lines, ".sort"]) + "\n"


def _inputs_note(formulas: Formulas, advice: str) -> list[str]:
    return [f"{advice}: {', '.join(map(bare_name, formulas.inputs))}"] if formulas.inputs else []


class _Python(Dialect):
    def join(self, terms: list[str]) -> str:
        return (
            f"sum(({', '.join(terms)}))"
            if len(terms) > _LONGEST_PYTHON_SUM
            else super().join(terms)
        )


def _python_integer(value: fmpz) -> str:
    return str(value) if value.bit_length() < _LONGEST_PYTHON_INTEGER else hex(int(value))


def _python_constant(value: fmpq) -> str:
    parts = [value.p] if value.q == 1 else [value.p, value.q]
    return f"_Fraction({', '.join(map(_python_integer, parts))})"


_PYTHON_MODULE = '''"""{heading}
"""

from fractions import Fraction as _Fraction

VARIABLES = {variables}
{labels}

def evaluate(values):
    """`values` maps each name in VARIABLES to a number. Integers and fractions stay exact.

    {returns}
    """
    _values = {{k: _Fraction(x) if isinstance(x, int) else x for k, x in values.items()}}
    I = _values.get("I", 1j)
{body}
'''


def python(formulas: Formulas) -> str:
    dialect = _Python(integer=_python_integer, constant=_python_constant)

    def assignment(name: str, expression: Expression) -> str:
        return wrapped(f"{name} = ({dialect(expression)})", indent=" " * 8)

    body = [f'{name} = _values["{name}"]' for name in formulas.inputs]
    body += [assignment(*pair) for pair in formulas.dependent_invariants + formulas.statements]
    if formulas.rows:
        returned = _nested_list(formulas, "[]", str)
        returns = "Returns a list for each word of ROWS, with an entry for each word of COLUMNS."
    else:
        returned = "{" + ", ".join(f'"{name}": {name}' for name, _ in formulas.results) + "}"
        returns = "Returns the results by name."
    labels = {"ROWS": formulas.rows, "COLUMNS": formulas.columns} if formulas.rows else {}
    return _PYTHON_MODULE.format(
        heading="\n".join(heading(formulas)),
        variables=wrapped(repr(formulas.inputs)),
        labels="".join(
            wrapped(f"{key} = {list(map(tuple, words))}") + "\n" for key, words in labels.items()
        ),
        returns=returns,
        body="\n".join(f"    {line}" for line in (*body, wrapped(f"return {returned}", " " * 8))),
    )
