"""A Python module that needs nothing installed."""

import keyword

from flint import fmpq, fmpz

from ...expressions.expression import Expression, Powers
from ...expressions.printing import Dialect
from ...formulas.formulas import Formulas
from ..text import heading
from ..wrapping import wrapped
from .depth import in_groups, tree_depth
from .shared import nested_list

# Python's compiler recurses once for each + of a sum.
_LONGEST_SUM = 100
# The compiler's own limit depends on the version and platform, and is a few thousand.
_DEEPEST_TREE = 1000
# In bits. Python reads no integer of more than 4300 decimal digits, but any in hexadecimal.
_LONGEST_DECIMAL = 10_000
# In bits. A double ends at 2**1024, so a longer factor leaves little room for the rest of a term.
_LONGEST_FACTOR = 512
_RESERVED = "|".join([*keyword.kwlist, "sum"])

_MODULE = '''"""{heading}
"""

import random
import warnings
from fractions import Fraction

VARIABLES = {variables}
{labels}

def evaluate(values):
    """`values` maps each name in VARIABLES to a number or a NumPy array.

    Integers and fractions stay exact. Floats and arrays are worked in doubles, with a warning
    where that may leave fewer than nine digits of the largest result.

    {returns}
    """
    known = {{*VARIABLES, "I"}}
    if unused := [str(x) for x in values.keys() if x not in known]:
        warnings.warn("not in VARIABLES, so not used: " + ", ".join(unused), stacklevel=2)
    given, unit = [_widened(values[name]) for name in VARIABLES], {unit}
    kinds = set(map(_kind, given))
    if "double" not in kinds or "other" in kinds or _kind(unit) == "other":
        return _formulas(given, Fraction, unit)
    given = [float(x) if isinstance(x, Fraction) else x for x in given]
    # A change in the last places of the input gives other round-off, and so shows its size.
    noise = random.Random(0)
    nearby = [[x * (1 + noise.uniform(-2e-15, 2e-15)) for x in given] for _ in range(2)]
    results, *others = (_formulas(x, lambda a, b=1: a / b, unit) for x in (given, *nearby))
    change = _largest(a - b for x in others for a, b in zip(_flat(results), _flat(x)))
    holds = change <= 2e-10 * _largest(_flat(results))
    if not (holds if isinstance(holds, bool) else holds.all()):
        message = "round-off may leave fewer than nine digits here; give fractions, which are exact"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return results


def _widened(x):
    """NumPy's integers would overflow, and its short floats lose digits."""
    if hasattr(x, "dtype") and not x.shape:
        x = x.item()
    if isinstance(x, (int, Fraction)):
        return Fraction(int(x.numerator), int(x.denominator))
    if hasattr(x, "dtype") and x.dtype.kind == "O":
        return x * Fraction(1)
    return x.astype(complex if x.dtype.kind == "c" else float) if hasattr(x, "dtype") else x


def _kind(x):
    if isinstance(x, (float, complex)) or (hasattr(x, "dtype") and x.dtype.kind in "fc"):
        return "double"
    return "exact" if isinstance(x, (int, Fraction)) else "other"


def _flat(results):
    return {flat}


def _largest(values):
    """The largest modulus, point by point if they are arrays."""
    top = 0.0
    for x in map(abs, values):
        top = (top + x + abs(top - x)) / 2
    return top


def _formulas(_values, _ratio, I):
{body}
'''


class _Python(Dialect):
    def join(self, terms: list[str]) -> str:
        return f"sum(({', '.join(terms)}))" if len(terms) > _LONGEST_SUM else super().join(terms)

    def term(self, coefficient: fmpq, powers: Powers) -> str:
        """Return the term, with a long fraction divided out first, since doubles may follow."""
        if coefficient.height_bits() <= _LONGEST_FACTOR or coefficient.q == 1 or not powers:
            return super().term(coefficient, powers)
        return f"{super().term(coefficient, ())}*{super().term(fmpq(1), powers)}"

    def statement(self, name: str, value: Expression) -> str:
        """Return the assignment, broken into lines only inside its brackets."""
        text = self(value)
        # The tree has fewer levels than the text has characters, so most need no look.
        if len(text) > _DEEPEST_TREE and tree_depth(value, _LONGEST_SUM) > _DEEPEST_TREE:
            text = self(in_groups(value))
        return _in_the_body(f"{name} = (", f"{text})")


def _in_the_body(start: str, rest: str) -> str:
    """Return a statement of the function that is never broken within `start`."""
    return "    " + wrapped(start + rest, " " * 8, keep=start)


def _integer(value: fmpz) -> str:
    return str(value) if value.bit_length() < _LONGEST_DECIMAL else hex(int(value))


def _constant(value: fmpq) -> str:
    parts = [value.p] if value.q == 1 else [value.p, value.q]
    return f"_ratio({', '.join(map(_integer, parts))})"


def program(formulas: Formulas) -> str:
    """Return the text of a module whose function `evaluate` gives the results."""
    name, variables = formulas.spelling(reserved=_RESERVED), list(formulas.labels.values())
    dialect = _Python(name, integer=_integer, constant=_constant)
    statements = formulas.dependent_invariants + formulas.statements
    body = [f"    {name(x)} = _values[{k}]" for k, x in enumerate(formulas.inputs)]
    body += [dialect.statement(x, value) for x, value in statements]
    if formulas.rows:
        returned, flat = nested_list(formulas, "[]", str), "[x for row in results for x in row]"
        returns = "Returns a list for each word of ROWS, with an entry for each word of COLUMNS."
    else:
        returned = "{" + ", ".join(f'"{x}": {x}' for x, _ in formulas.results) + "}"
        flat, returns = "results.values()", "Returns the results by name."
    labels = {"ROWS": formulas.rows, "COLUMNS": formulas.columns} if formulas.rows else {}
    return _MODULE.format(
        heading="\n".join(heading(formulas, name)),
        # Spaces are escaped, so that no name is broken across lines.
        variables=wrapped("[" + ", ".join(ascii(x).replace(" ", r"\x20") for x in variables) + "]"),
        labels="".join(
            wrapped(f"{key} = {list(map(tuple, words))}") + "\n" for key, words in labels.items()
        ),
        returns=returns,
        unit="1j" if "I" in variables else 'values.get("I", 1j)',
        flat=flat,
        body="\n".join([*body, _in_the_body("return ", returned)]),
    )
