"""The notation of arXiv:1508.06557."""

import re
from dataclasses import replace
from functools import cache

from ...errors import ChyError
from ...expressions.expression import (
    Expression,
    add,
    names_in,
    symbol,
    with_bases,
)
from ...expressions.variables import Role, Variable
from ...formulas.formulas import Formulas, Words
from ...words.alphabet import barred
from ..tables import FormulaCell, Table
from .names import Names, indices_of
from .products import DoubledProducts

# Functions whose arguments the paper writes, by their head.
_ARGUMENTS = {"J": "(z,p)", "detPhi": "(z,p)", "f": "(z,p)"}
# How captions change. An earlier entry is put in first.
_PHRASES = {
    r"$s_{ij} = 2 p_i \cdot p_j + 2 \Delta_{ij}$, and $s_I$ is the sum": (
        r"$s_I$ sums $2 p_i \cdot p_j + 2 \Delta_{ij}$"
    ),
    r"= m^2$ if $i$ and $j$ end one fermion line, and else": "= m^2$ within a fermion line, else",
    r"$S_{u,v}$ is the entry $S[u|\bar{v}]$": r"$S[u|\bar{v}]$ is an entry",
    r"$, for $v$ in $B_0$, is the": r"$, for $\bar{v}$ in $\bar{B}_0$, is the",
    "letters exchanged.": r"letters exchanged, and $\bar{B}_0$ has it for each $v$ in $B_0$.",
    r"\sum_{u, v \in B_0}": r"\sum_{u \in B_0} \, \sum_{\bar{v} \in \bar{B}_0}",
    r"\bar{B}_0": r"\bar{B}_{n_q \le 2}",
    "B_0": r"B_{n_q \le 2}",
    "ep and ee stand for": "The products are",
    "eP and eM are": r"$\varepsilon^+$ and $\varepsilon^-$ are",
}
_PATTERNS = {
    # The sentences of derived results are plain text.
    r"^M\b": "$M$",
    r"(?<=, )n = ([0-9]+)(?=[,.])": r"$n = \1$",
    r"\$n_\{q\}\$ = ([0-9]+)": r"$n_q = \1$",
    r"\bd([0-9]+) by ": r"$\\partial_{\1}$ by ",
    r"\bW3\b": "$W_3$",
    r"(?<![\w\\{])s_(?=I|\{[a-z]{2}\})": r"\\hat{s}_",
    r"(?<![\w\\{(])A(?=\([a-z]\))": "A_n",
    r"(?<![\w\\{])e(?=_[ab]\b|\^[-+])": r"\\varepsilon",
}
# An invariant or a product with its labels, in mathematics or as it was typed.
_KINEMATIC = r"\$(s|pp)_\{([0-9]+(?:,[0-9]+)+)\}\$|\b(s|pp)((?:\\_[0-9]+){2,})"


class PaperNames(Names):
    """Writes the paper's symbols, and its 2 p_i.p_j + 2 m^2 and z_ij."""

    def __init__(self, formulas: Formulas) -> None:
        super().__init__(formulas)
        self._formulas = formulas
        self._products = DoubledProducts(formulas.domain) if formulas.products else None
        has_punctures = any(x.role is Role.PUNCTURE for x in formulas.free_names)
        is_taken = any(self(x).startswith("z_") for x in formulas.own_symbols)
        self._joins_punctures = has_punctures and not is_taken
        self._has_differences = False
        self._short_base = cache(self._difference)

    def words(self, formulas: Formulas) -> tuple[Words, Words]:
        """Bar the columns of the momentum kernel."""
        if formulas.results[0][0].head != "S":
            return super().words(formulas)
        return formulas.rows, tuple(map(barred, formulas.columns))

    def caption(self, text: str) -> str:
        """Return a title, note or general formula in the paper's symbols."""
        for plain, in_paper in _PHRASES.items():
            text = text.replace(plain, in_paper)
        for pattern, replacement in _PATTERNS.items():
            text = re.sub(pattern, replacement, text)
        return re.sub(_KINEMATIC, self._in_a_caption, text)

    def notes(self) -> list[str]:
        """Explain the masses, and z_ij if an expression has been regrouped with it."""
        notes = ["$z_{ij}$ is $z_i - z_j$."] if self._has_differences else []
        if self._products:
            if not self._formulas.invariants and not self._formulas.closing:
                notes.append("Momenta are outgoing.")
            if any(x.role is Role.MASS for x in self._formulas.free_names):
                notes.append("$m_a$ is the mass of the quark $a$ and its antiquark $n + 1 - a$.")
            masses = self._formulas.domain.masses
            if light := sorted(x for x, mass in masses.items() if not mass.terms):
                notes.append(f"Here ${' = '.join(light)} = 0$.")
        return notes

    def regrouped(self, expression: Expression) -> Expression:
        """Return the expression in z_ij and 2 p_i.p_j."""
        if self._joins_punctures:
            expression = self._with_differences(expression)
        return self._products.doubled(expression) if self._products else expression

    def written(self, regrouped: Expression) -> Expression:
        """Return the expression with each 2 p_i.p_j written out."""
        return self._products.whole(regrouped) if self._products else regrouped

    def _typeset(self, variable: Variable) -> str:
        plain, head, indices = super()._typeset(variable), variable.head, indices_of(variable)
        if variable.is_invariant:
            return plain.replace("s", r"\hat{s}", 1)
        if variable.role is Role.PRODUCT:
            return plain[1:-1]  # `written` sets the brackets.
        if variable.role is Role.POLARISATION:
            return re.sub(r"e(?=[_^])", r"\\varepsilon", plain)
        if variable.role is Role.PUNCTURE:
            return f"z_{{{self._label_separator.join(indices)}}}"
        if head in ("A", "Areduced", "Asecond"):
            return plain.replace("(", f"_{{{self._points}}}(", 1)
        if head == "S" and len(indices) == 2:
            return f"S[{indices[0]}|{_barred(indices[1])}]"
        return plain + _ARGUMENTS.get(head, "")

    def _in_a_caption(self, found: re.Match[str]) -> str:
        labels = re.findall("[0-9]+", found[2] or found[4])
        if "pp" in (found[1], found[3]):
            return r"$p_{{{}}} \cdot p_{{{}}}$".format(*labels)
        return rf"$\hat{{s}}_{{{self._label_separator.join(labels)}}}$"

    def _with_differences(self, expression: Expression) -> Expression:
        return add(with_bases(term, self._short_base) for term in expression.terms)

    def _difference(self, base: Variable | Expression) -> Expression:
        """Return z_ij for the bracket z_i - z_j, and any other base with such brackets replaced."""
        if isinstance(base, str):
            return symbol(base)
        names = base.names()
        if len(names) == 2 and all(x.role is Role.PUNCTURE for x in names):
            first, second = names
            if base == symbol(first) - symbol(second):
                self._has_differences = True
                letters = first.letters + second.letters
                return symbol(Variable("z_{}_{}".format(*letters), Role.PUNCTURE, "z", letters))
        return self._with_differences(base)


def _barred(word: str) -> str:
    """Return a typeset word with its last two letters exchanged."""
    separator = "," if "," in word else ""
    *start, last_but_one, last = word.split(",") if separator else list(word)
    return separator.join([*start, last, last_but_one])


def table_in_paper_notation(table: Table) -> Table:
    """Return the table with its formulas and captions in the paper's symbols."""
    cells = [x for row in table.rows for x in row if isinstance(x, FormulaCell)]
    if not cells:
        if table.rows:
            raise ChyError("the notation paper is for formulas, and this table holds none")
        return table
    formulas = cells[0].formulas
    names = PaperNames(formulas)
    rows = [
        [replace(x, notation="paper") if isinstance(x, FormulaCell) else x for x in row]
        for row in table.rows
    ]
    notes = [*formulas.domain.notes(names_in(x.expression for x in cells), set()), *table.notes]
    title, *notes = map(names.caption, (table.title, *notes))
    return replace(table, title=title, rows=rows, notes=notes)


def names_in_notation(formulas: Formulas, notation: str) -> Names:
    """Return the names of the formulas in the notation `plain` or `paper`."""
    return PaperNames(formulas) if notation == "paper" else Names(formulas)
