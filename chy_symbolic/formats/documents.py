"""What the writers write: named formulas, or a table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..algebra.bridges import IMAGINARY_UNIT
from ..algebra.definitions import Definition
from ..algebra.expression import Expression, symbol
from ..bcj.blocks import distinct_blocks
from ..bcj.inverses import Inverse
from ..bcj.recursive import EXTENDED
from ..kinematics.invariants import independent_pairs, invariant_name, is_invariant
from ..kinematics.notation import in_independent_invariants
from ..rank.symbolic import is_feasible
from ..words.alphabet import Alphabet
from ..words.word import Word
from . import legend

# Captions are LaTeX, simple enough for `unadorned` to turn into plain text.
TITLES = {
    "F": "The BCJ matrix $F$",
    "S": "The momentum kernel $S$",
    "G": "The right inverse $G$ of $F$",
    "c": "The coefficients $c$",
    "parke-taylor": "The Parke-Taylor factor $C$",
    "cyclic-factor": r"The cyclic factor $\hat{C}$",
    "integrand": r"The integrand $\hat{E}$",
    "reduction": "An amplitude in terms of the basis $B$",
    "determinants": "The determinants of the diagonal blocks of $F$",
    "equations": "The scattering equations",
    "polynomial-equations": "The scattering equations in polynomial form",
    "phi": r"The matrix $\Phi$",
    "jacobian": "The Jacobian $J$",
    "elimination": "The eliminant and the lex Groebner basis",
    "parametrisation": "The eliminant and a rational parametrisation",
}
_PLAIN_NAMES = {
    r" \cdot ": ".",
    r"\infty": "infinity",
    r"\mathrm": "",
    r"\bar{v}": "vbar",
    r"\tilde{A}": EXTENDED,
    r"\tilde{F}": "Finv",
    "(FF^T)": "FFT",
    "(SG)": "SG",
    "(SA)": "SA",
    "(cA)": "cA",
}
_IN_GAUGE = ("polynomial-equations", "elimination", "parametrisation")


@dataclass(frozen=True)
class Formulas:
    """Definitions, each using only earlier ones, and then results. A matrix lists its entries row
    by row."""

    kind: str
    points: int
    pairs: int
    results: tuple[Definition, ...]
    definitions: tuple[Definition, ...] = ()
    rows: tuple[Word, ...] = ()
    columns: tuple[Word, ...] = ()
    inverse: Inverse | None = None
    nested: bool = False
    prime: int | None = None
    t: Expression | None = None
    """What the variable of an elimination stands for."""
    derivatives: tuple[str, ...] = ()
    general_sum: bool = False
    """Whether all that follows the extended amplitudes only spells out the sum of S A C, which a
    reader is given as one formula. Whatever changes a value clears this."""

    @cached_property
    def statements(self) -> list[Definition]:
        """Definitions and results, less the results that only repeat a definition's name."""
        return [*self.definitions, *((name, x) for name, x in self.results if x != symbol(name))]

    @cached_property
    def free_names(self) -> list[str]:
        used = {name for _, x in self.definitions + self.results for name in x.names()}
        return sorted(
            used - {name for name, _ in self.definitions} - {IMAGINARY_UNIT}, key=_natural
        )

    @property
    def inputs(self) -> list[str]:
        """The independent invariants, if any invariant appears, and then the other free names."""
        others = [name for name in self.free_names if not is_invariant(name)]
        if len(others) == len(self.free_names):
            return others
        return [*map(invariant_name, independent_pairs(self.points)), *others]

    @property
    def dependent_invariants(self) -> list[Definition]:
        names = sorted(set(self.free_names) - set(self.inputs), key=_natural)
        return [(name, in_independent_invariants(self.points, name)) for name in names]

    @property
    def title(self) -> str:
        parts = [TITLES[self.kind], f"$n = {self.points}$"]
        if self.kind not in (*_IN_GAUGE, "S", "parke-taylor"):
            parts.append(f"$n_q = {self.pairs}$")
        parts += [f"{self.inverse.name} inverse"] if self.inverse else []
        return ", ".join(parts + ([f"modulo {self.prime}"] if self.prime else []))

    @property
    def for_reading(self) -> list[Definition]:
        """The statements that text and LaTeX show."""
        if not self.general_sum:
            return self.statements
        return [(name, x) for name, x in self.definitions if name.startswith(EXTENDED)]

    def notes(self, shown: Sequence[Definition]) -> list[str]:
        """What the names mean, in a document that shows those statements."""
        notes = [*legend.INVARIANTS] if any(map(is_invariant, self.free_names)) else []
        if self.inverse:
            heads = {name.split("_")[0] for name, _ in shown}
            heads |= {EXTENDED} if self.general_sum else set()
            alphabet = Alphabet(self.points, self.pairs)
            notes += legend.inverse_legend(self.kind, alphabet, self.inverse, heads)
        if self.kind in _IN_GAUGE:
            notes.append(r"The gauge is $z_1 = \infty$, $z_2 = 1$, $z_n = 0$.")
        if self.kind == "determinants":
            notes.append("Each block is named by its first row, and stands for all its copies.")
            alphabet = Alphabet(self.points, self.pairs)
            notes += [
                f"The block of {block.rows[0]} is left out: its determinant is too long to expand."
                for block, _ in distinct_blocks(alphabet)
                if not is_feasible(alphabet, block)
            ]
        if self.derivatives:
            order = ", ".join(f"d{k} by {name}" for k, name in enumerate(self.derivatives, 1))
            notes.append(f"Derivatives: {order}.".replace("_", r"\_"))
        return notes


@dataclass(frozen=True)
class Table:
    kind: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    record: dict[str, Any]
    """The JSON form."""
    notes: Sequence[str] = field(default=())


def unadorned(caption: str) -> str:
    text = re.sub(r"\\hat\{(\w)\}", r"\1-hat", caption)
    for typeset, name in _PLAIN_NAMES.items():
        text = text.replace(typeset, name)
    text = re.sub(r"_\{[\w,]+\}", lambda indices: indices[0].replace(",", "_"), text)
    return re.sub(r"[${}\\]", "", text)


def _natural(name: str) -> list[tuple[int, str]]:
    return [(len(part), part) for part in name.split("_")]
