"""Plain ASCII text."""

import re
from collections.abc import Sequence
from decimal import Decimal, localcontext

from flint import fmpq

from ..expressions.definitions import Definition
from ..expressions.expression import Powers
from ..expressions.printing import Dialect, plain
from ..expressions.spelling import Spelling
from ..expressions.variables import UserSymbol
from ..formulas.formulas import ROUNDED_DIGITS, Formulas
from .tables import Table
from .wrapping import wrapped

_PLAIN_NAMES = {
    r"\langle a|i{+}j|b]": "ab_a_ij_b",
    r"\langle ij \rangle$ and $[ij]": "a_i_j = <ij> and b_i_j = [ij]",
    r"\langle ": "<",
    r" \rangle": ">",
    r"^\flat": "'",
    r" \cdot ": ".",
    r"\infty": "infinity",
    r"$\mathrm{Tr}(T^{a_1} T^{a_2})$": "Tr_1_2",
    r"\mathrm": "",
    r"\bar{v}": "vbar",
    r"\tilde{A}": "Aext",
    r"\tilde{F}": "Finv",
    "(FF^T)": "FFT",
    "(KK)": "KK",
    r"$(T^{a_3} T^{a_4})_{i_1 j_6}$": "T_1_3_4_6",
    r"$\delta_{i_1 j_6}$": "delta_1_6",
    "(SG)": "SG",
    "(SA)": "SA",
    "(cA)": "cA",
}


def unadorned(caption: str) -> str:
    text = re.sub(r"\\hat\{(\w)\}", r"\1-hat", caption)
    for typeset, name in _PLAIN_NAMES.items():
        text = text.replace(typeset, name)
    text = re.sub(r"_\{[\w,]+\}", lambda indices: indices[0].replace(",", "_"), text)
    return re.sub(r"[${}\\]", "", text)


def heading(
    formulas: Formulas, name: Spelling, shown: Sequence[Definition] | None = None
) -> list[str]:
    notes = formulas.notes(formulas.statements if shown is None else shown, name)
    captions = [*map(unadorned, (formulas.title, *notes))]
    captions += [
        f"{name(x)} is your symbol {_described(x)}."
        for x in formulas.own_symbols
        if name(x) != str(x)
    ]
    lines = [line for caption in captions for line in wrapped(caption, "  ", 88).splitlines()]
    return lines + ([f"t = {plain(formulas.t)}"] if formulas.t else [])


def _described(symbol: UserSymbol) -> str:
    """With no character that could end a comment."""
    text = re.sub("[^A-Za-z0-9_]", lambda found: f"<U+{ord(found[0]):04X}>", str(symbol))
    return text + ", the one with assumptions" * bool(symbol.origin.assumptions)


class _InDecimals(Dialect):
    def term(self, coefficient: fmpq, powers: Powers) -> str:
        if coefficient.q == 1:
            return super().term(coefficient, powers)
        with localcontext(prec=ROUNDED_DIGITS + 1):
            size = f"{Decimal(int(coefficient.p)) / int(coefficient.q):e}"
        return f"{size}*{super().term(fmpq(1), powers)}" if powers else size


def formulas_text(formulas: Formulas) -> str:
    dialect = (_InDecimals if formulas.rounded else Dialect)(formulas.spelling())
    lines = [f"# {line}" for line in heading(formulas, dialect.name, formulas.for_reading)]
    lines += [f"{name} = {dialect(expression)}" for name, expression in formulas.for_reading]
    return "\n".join(lines) + "\n" + (formulas.closing.text if formulas.closing else "")


def table_text(table: Table) -> str:
    cells = [list(map(str, row)) for row in (table.header, *table.rows) if row]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [f"# {unadorned(line)}" for line in (table.title, *table.notes)]
    lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return "\n".join(lines) + "\n"
