"""LaTeX documents, and fragments with their captions.

Each formula is a ragged-right paragraph of inline mathematics with plain brackets. TeX then breaks
it across lines and pages itself, at whatever width the user's journal has. Only short pieces go
into a fraction, which cannot break. Spinor brackets are too long for that rule and unreadable in a
row, so their terms come as boxes.
"""

import re
from collections.abc import Iterable

from flint import fmpq

from ...expressions.expression import Expression, Powers
from ...expressions.variables import Variable
from ...formulas.formulas import Formulas
from ...kinematics.sandwiches import is_bracket
from ..tables import FormulaCell, Table
from ..wrapping import wrapped
from .boxes import Typesetter
from .names import Names, typeset_statements
from .widths import REVTEX_COLUMN

# In characters of a subscript; a column of a two-column journal holds about 55.
_FRACTION_WIDTH = 48
_UNBROKEN_WIDTH = 24
_DIGITS_PER_PIECE = 20
_DIGITS_IN_A_CELL = 10
_BREAK = r"\allowbreak "
_INDENT_AND_OPERATOR = 32

DOCUMENT_LINE = 483
_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,longtable}
\begin{document}
"""


class _Writer:
    def __init__(self, formulas: Formulas) -> None:
        self.name = Names(formulas)

    def sum(self, expression: Expression) -> str:
        terms = (("- " if c < 0 else "+ ") + self._term(abs(c), x) for c, x in expression.terms)
        return " ".join(terms).removeprefix("+ ") or "0"

    def _term(self, coefficient: fmpq, powers: Powers) -> str:
        above = self._integer(coefficient.p) + [self._power(base, k) for base, k in powers if k > 0]
        below = self._integer(coefficient.q) + [
            self._power(base, -k) for base, k in powers if k < 0
        ]
        if not below:
            return self._product(above)
        if _width(below) > _FRACTION_WIDTH:
            return rf"{self._product(above)}\,{_BREAK}\big/\big[{self._product(below)}\big]"
        base, exponent = powers[-1] if powers else ("", 0)
        if len(below) == 1 and exponent == -1 and not isinstance(base, str):
            below = [self.sum(base)]
        fitting = max(k for k in range(len(above) + 1) if _width(above[:k]) <= _FRACTION_WIDTH)
        fraction = rf"\frac{{{self._product(above[:fitting])}}}{{{self._product(below)}}}"
        return self._product([fraction, *above[fitting:]])

    def _product(self, factors: list[str]) -> str:
        """Only a long product may break between its factors."""
        is_long = len(factors) > 1 and _width(factors) > _FRACTION_WIDTH
        return (r"\," + _BREAK * is_long).join(factors) or "1"

    def _integer(self, value: object) -> list[str]:
        digits = str(value)
        if len(digits) <= 3 * _FRACTION_WIDTH // 4:
            return [] if digits == "1" else [digits]
        return [_BREAK.join(re.findall(f".{{1,{_DIGITS_PER_PIECE}}}", digits))]

    def _power(self, base: Variable | Expression, exponent: int) -> str:
        text = self.name(base) if isinstance(base, str) else self._bracket(base)
        return text if exponent == 1 else f"{text}^{{{exponent}}}"

    def _bracket(self, inner: Expression) -> str:
        text = self.sum(inner)
        if any(not isinstance(base, str) for _, powers in inner.terms for base, _ in powers):
            return rf"\bigl[{text}\bigr]"
        # TeX does not break a line inside braces.
        return f"{{({text})}}" if _width([text]) <= _UNBROKEN_WIDTH else f"({text})"


def _width(pieces: Iterable[str]) -> int:
    """A generous estimate, in characters of a subscript."""
    text = " ".join(pieces)
    if len(text) > 8 * _FRACTION_WIDTH:
        return len(text)
    visible = re.sub(r"\\(mathrm|allowbreak|big[lr]|[,!])|[{}_^]", "", text)
    full_size_digits = "".join(re.findall(r"(?<![{,0-9])[0-9]+", text))
    return len(visible) + len(re.findall(r"[A-Z+-]", visible)) + len(full_size_digits) // 3


def _in_boxes(setter: Typesetter, expression: Expression) -> str:
    first, *rest = setter.sum(expression)
    return first.text + "".join(f" {x.operator or _BREAK} {x.text}" for x in rest)


def formulas_latex(formulas: Formulas, line: float = REVTEX_COLUMN) -> str:
    """`line` is the least width at which it may be set."""
    writer = _Writer(formulas)
    setter = Typesetter(writer.name, line - _INDENT_AND_OPERATOR)
    lines = [r"\begin{flushleft}", r"\lineskiplimit=3pt \lineskip=3pt \parskip=5pt \binoppenalty=0"]
    for name, expression in typeset_statements(formulas):
        has_brackets = formulas.has_brackets and any(map(is_bracket, expression.names()))
        value = _in_boxes(setter, expression) if has_brackets else writer.sum(expression)
        formula = rf"\hangindent=2em $\displaystyle {writer.name(name)} = {value}$\par"
        lines.append(wrapped(formula, indent="  "))
    lines += [r"\end{flushleft}", *([formulas.closing.paragraph] if formulas.closing else [])]
    notes = formulas.notes(formulas.for_reading, formulas.spelling())
    return _captioned(formulas.title, notes, lines)


def table_latex(table: Table) -> str:
    def cell(value: object) -> str:
        if isinstance(value, FormulaCell):
            return f"${_Writer(value.formulas).sum(value.expression)}$"
        text = str(value)
        if re.fullmatch(r"[-+0-9.,e i]+", text):
            pieces = re.findall(f".{{1,{_DIGITS_IN_A_CELL}}}", text) if len(text) > 30 else [text]
            return _BREAK.join(rf"\texttt{{{piece.replace('-', '{-}')}}}" for piece in pieces)
        return re.sub(r"(\w_\w+)", lambda m: "${}_{{{}}}$".format(*m[1].split("_", 1)), text)

    rows = [row for row in (table.header, *table.rows) if row]
    widths = [max(len(str(value)) for value in column) for column in zip(*rows, strict=True)]
    wide = [width for width in widths if width > 24]
    # In points: a typewriter's characters in the narrow columns, and the gaps around all.
    taken = round(5.25 * (sum(widths) - sum(wide))) + 12 * len(widths)
    shared = rf"p{{\dimexpr(\linewidth-{taken}pt)/{len(wide)}\relax}}"
    spec = "".join(shared if w in wide else "l" for w in widths)
    lines = [
        " & ".join(
            (r"\raggedright " if w in wide else "") + cell(x)
            for x, w in zip(row, widths, strict=True)
        )
        + r" \tabularnewline"
        for row in rows
    ]
    if table.header:
        lines[0] += r" \hline \endhead"
    return _captioned(
        table.title,
        table.notes,
        [rf"\begin{{longtable}}[l]{{{spec}}}", *map(wrapped, lines), r"\end{longtable}"],
    )


def _captioned(title: str, notes: Iterable[str], body: list[str]) -> str:
    caption = [
        r"\begin{flushleft}",
        rf"\textbf{{\boldmath {title}.}}",
        *notes,
        r"\end{flushleft}",
    ]
    return "\n".join(caption + body) + "\n"


def document(fragment: str) -> str:
    return _PREAMBLE + fragment + "\\end{document}\n"
