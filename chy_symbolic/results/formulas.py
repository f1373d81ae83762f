"""What the writers write: named formulas, or a table.

This folder lies under the physics, so that each topic can build its own results. Whatever only a
topic knows comes with the formulas, as their `Subject`. Titles and notes are LaTeX, simple enough
to be turned into plain text.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property

from ..errors import PoleError
from ..expressions.definitions import Definition
from ..expressions.expression import Expression, names_in, symbol
from ..expressions.variables import IMAGINARY_UNIT, Variable
from ..files import Record
from ..kinematics.invariants import Invariants, independent_invariants
from ..kinematics.notation import in_independent_invariants
from ..words.alphabet import Alphabet
from ..words.word import Word

_INVARIANTS = (
    r"$s_{ij} = 2 p_i \cdot p_j + 2 \Delta_{ij}$, and $s_I$ is the sum over the pairs in $I$.",
    r"Momenta are outgoing; $\Delta_{ij} = m^2$ if $i$ and $j$ end one fermion line, and else 0.",
)


@dataclass(frozen=True)
class GeneralSum:
    """One formula that a reader is given in place of all statements but those with this head."""

    head: str
    text: str
    formula: str
    paragraph: str
    """The formula and what it uses, in LaTeX."""


@dataclass(frozen=True)
class Subject:
    """What formulas are about. A topic subclasses it for notes and JSON keys of its own."""

    kind: str
    title: str
    depends_on_pairs: bool = True
    general_sum: GeneralSum | None = None

    def qualifiers(self) -> list[str]:
        """Further parts of the title."""
        return []

    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        """For a document that shows definitions with those heads."""
        return []

    def settings(self) -> dict[str, object]:
        """The JSON keys before the formulas, with `version` if they need a later one than 1."""
        return {"inverse": None}

    def restored(self, alphabet: Alphabet, record: Record) -> Subject:
        """The subject with the settings of a saved record."""
        return self

    def write(self, formulas: Formulas, results: list[tuple[str, str]]) -> dict[str, object]:
        """The JSON keys for results that are no matrix."""
        return {"results": results}

    def read(self, record: Record, prefix: str) -> list[tuple[str, str]]:
        """Those results again. `prefix` marks derivatives."""
        return record["results"]

    def pole_error(self, alphabet: Alphabet, s: Invariants, cause: str) -> PoleError:
        return PoleError(cause)


@dataclass(frozen=True)
class Formulas:
    """Definitions, each using only earlier ones, and then results. A matrix lists its entries row
    by row."""

    subject: Subject
    alphabet: Alphabet
    results: tuple[Definition, ...] = ()
    definitions: tuple[Definition, ...] = ()
    rows: tuple[Word, ...] = ()
    columns: tuple[Word, ...] = ()
    nested: bool = False
    prime: int | None = None
    t: Expression | None = None
    """What the variable of an elimination stands for."""
    derivatives: tuple[str, ...] = ()
    general_sum: bool = False
    """Whether the subject's general sum holds. Whatever changes a value clears this."""

    @property
    def points(self) -> int:
        return self.alphabet.points

    @property
    def closing(self) -> GeneralSum | None:
        return self.subject.general_sum if self.general_sum else None

    @cached_property
    def statements(self) -> list[Definition]:
        """Definitions and results, less the results that only repeat a definition's name."""
        return [*self.definitions, *((name, x) for name, x in self.results if x != symbol(name))]

    @cached_property
    def free_names(self) -> list[Variable]:
        used = names_in(x for _, x in self.definitions + self.results)
        return sorted(used.difference(dict(self.definitions), [IMAGINARY_UNIT]), key=_natural)

    @property
    def invariants(self) -> list[Variable]:
        return [name for name in self.free_names if name.is_invariant]

    @property
    def inputs(self) -> list[Variable]:
        """The independent invariants, if any invariant appears, and then the other free names."""
        others = [name for name in self.free_names if not name.is_invariant]
        return independent_invariants(self.points) * bool(self.invariants) + others

    @property
    def dependent_invariants(self) -> list[Definition]:
        names = sorted(set(self.free_names) - set(self.inputs), key=_natural)
        return [(name, in_independent_invariants(self.points, name)) for name in names]

    @property
    def title(self) -> str:
        parts = [self.subject.title, f"$n = {self.points}$"]
        parts += [f"$n_q = {self.alphabet.pairs}$"] * self.subject.depends_on_pairs
        parts += self.subject.qualifiers()
        return ", ".join(parts + ([f"modulo {self.prime}"] if self.prime else []))

    @property
    def for_reading(self) -> list[Definition]:
        """The statements that text and LaTeX show."""
        if not self.closing:
            return self.statements
        return [(name, x) for name, x in self.definitions if name.head == self.closing.head]

    def notes(self, shown: Sequence[Definition]) -> list[str]:
        """What the names mean, in a document that shows those statements."""
        notes = [*_INVARIANTS] if self.invariants else []
        heads = {name.head for name, _ in shown if not name.orders}
        heads |= {self.closing.head} if self.closing else set()
        notes += self.subject.notes(self.alphabet, heads)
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
    record: Mapping[str, object]
    """The JSON form."""
    notes: Sequence[str] = ()


def _natural(name: str) -> list[tuple[int, str]]:
    return [(len(part), part) for part in name.split("_")]
