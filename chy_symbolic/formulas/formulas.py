"""What the writers write: named formulas, or a table.

This folder lies under the physics, so that each topic can build its own results. Whatever only a
topic knows comes with the formulas, as their `Subject`. Titles and notes are LaTeX, simple enough
to be turned into plain text.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..errors import ChyError, PoleError
from ..expressions.definitions import Definition, needed
from ..expressions.expression import Expression, names_in, number, symbol
from ..expressions.spelling import Spelling, distinct_names, identifier
from ..expressions.variables import (
    IMAGINARY_UNIT,
    Origin,
    Role,
    UserSymbol,
    Variable,
    invariant,
    line_mass,
)
from ..files import Record
from ..kinematics import sandwiches
from ..kinematics.brackets import leg_masses
from ..kinematics.invariants import Invariants, independent_invariants
from ..kinematics.notation import in_independent_invariants
from ..words.alphabet import Alphabet
from ..words.word import Word

_INVARIANTS = (
    r"$s_{ij} = 2 p_i \cdot p_j + 2 \Delta_{ij}$, and $s_I$ is the sum over the pairs in $I$.",
    r"Momenta are outgoing; $\Delta_{ij} = m^2$ if $i$ and $j$ end one fermion line, and else 0.",
)
_POLARISATIONS = (
    r"ep and ee stand for $e_a \cdot p_b$ and $e_a \cdot e_b$, where $e_a$ is a polarisation.",
    r"eP and eM are those of positive and negative helicity, with $e^+ \cdot e^- = -1/2$.",
)
_BRACKETS = (
    r"$\langle ij \rangle$ and $[ij]$ are spinor brackets, with "
    r"$\langle ij \rangle [ji] = 2 p_i \cdot p_j$ for massless outgoing momenta."
)
_SANDWICHES = (
    r"$\langle a|i{+}j|b]$ is $\langle ai \rangle [ib] + \langle aj \rangle [jb]$, "
    "and likewise with more sums."
)
_REFERENCES = (
    r"A massive leg has $p_k = k^\flat + m^2 r_k / (2 k^\flat \cdot r_k)$, with any null $r_k$ as "
    r"its spin axis. Its spinors are those of $k^\flat$, and its momentum in a sum is $p_k$."
)

_STRINGS = (
    r"$(T^{a_3} T^{a_4})_{i_1 j_6}$ is the product of the generators of the gluons 3 and 4, from "
    r"the quark 1 to the antiquark 6, and $\delta_{i_1 j_6}$ has none; likewise for other labels."
)
_TRACES = (
    r"$\mathrm{Tr}(T^{a_1} T^{a_2})$ is the trace of the generators of the gluons 1 and 2, and "
    "likewise with more."
)

_LIKE_OURS = r"|[ab](_r?[0-9]+){2}|m_[0-9]+"

ROUNDED_DIGITS = 20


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
    may_be_barred: tuple[bool, bool] = (False, False)
    """Whether the word v of a row, and of a column, stands for v-bar as well."""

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

    def by_another_route(self, alphabet: Alphabet, s: Invariants) -> Formulas | None:
        """The value of the general sum at a point where its steps divide by zero."""
        return None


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
    derivatives: tuple[Variable, ...] = ()
    general_sum: bool = False
    """Whether the subject's general sum holds. Whatever changes a value clears this."""
    substituted: tuple[Definition, ...] = field(default=(), compare=False)
    """What became of each independent invariant and mass that a substitution replaced."""
    aliases: tuple[tuple[Variable, Origin], ...] = field(default=(), compare=False)
    """Our variables that the user wrote with a symbol of their own, which they get back."""
    may_cancel: bool = field(default=False, compare=False)
    """Whether a statement may be zero and not look it. That is tested before it is shown."""
    line_masses: tuple[Expression, ...] | None = None
    """For a function of spinors, the mass that it takes each line to have."""
    rounded: bool = False
    """Whether it comes from numbers with `ROUNDED_DIGITS` digits."""

    @property
    def points(self) -> int:
        return self.alphabet.points

    @property
    def shape(self) -> tuple[int, ...]:
        if self.rows:
            return len(self.rows), len(self.columns)
        return (len(self.results),) if len(self.results) > 1 else ()

    def part(self, place: int) -> Formulas:
        """One result, with the definitions that it needs."""
        row, column = divmod(place, len(self.columns) or 1)
        return replace(
            self,
            results=(self.results[place],),
            definitions=tuple(needed(self.definitions, [self.results[place][1]])),
            rows=self.rows[row : row + 1],
            columns=self.columns[column : column + 1],
            may_cancel=self.may_cancel or self.nested,
        )

    @property
    def closing(self) -> GeneralSum | None:
        return self.subject.general_sum if self.general_sum else None

    @cached_property
    def statements(self) -> list[Definition]:
        """Definitions and results, less the results that only repeat a definition's name."""
        return [*self.definitions, *((name, x) for name, x in self.results if x != symbol(name))]

    @property
    def length(self) -> int:
        """How many times a name is written."""
        return sum(len(x.names()) for _, x in self.statements)

    @cached_property
    def free_names(self) -> list[Variable]:
        used = names_in(x for _, x in self.definitions + self.results)
        return sorted(used.difference(dict(self.definitions), [IMAGINARY_UNIT]), key=_natural)

    @property
    def invariants(self) -> list[Variable]:
        return [name for name in self.free_names if name.is_invariant]

    @property
    def has_brackets(self) -> bool:
        return self.line_masses is not None and any(x.role is Role.BRACKET for x in self.free_names)

    @property
    def leg_masses(self) -> dict[int, Expression]:
        return {} if self.line_masses is None else leg_masses(self.alphabet, self.line_masses)

    @property
    def mass_values(self) -> dict[Variable, Expression]:
        """What stands for each mass, where that is known."""
        masses = {x: value for x, value in self.substituted if x.role is Role.MASS}
        return masses | {line_mass(a): x for a, x in enumerate(self.line_masses or (), 1)}

    def require_no_brackets(self, work: str) -> None:
        if self.has_brackets:
            raise ChyError(
                f"{work} cannot respect the Schouten identity and momentum conservation among "
                "spinor brackets; use equals or evaluate, which do, or work with the symbols A(w)"
            )

    @property
    def inputs(self) -> list[Variable]:
        """The independent invariants, if any invariant appears, and then the other free names."""
        others = [name for name in self.free_names if not name.is_invariant]
        return independent_invariants(self.points) * bool(self.invariants) + others

    @cached_property
    def own_symbols(self) -> list[UserSymbol]:
        remembered = names_in([*dict(self.substituted).values(), *(self.line_masses or ())])
        names = {*self.free_names, *self.derivatives, *remembered}
        return sorted(x for x in names if isinstance(x, UserSymbol))

    @property
    def our_names(self) -> Iterator[Variable]:
        yield from (x for x in self.inputs if not isinstance(x, UserSymbol))
        yield from self.invariants
        yield from (name for name, _ in self.definitions + self.results)
        for name, value in self.substituted:
            yield from (x for x in (name, *value.names()) if x.role not in (Role.SYMBOL, Role.UNIT))

    @property
    def labels(self) -> dict[Variable, str]:
        """What `variables` calls each input."""
        own = [x for x in self.inputs if isinstance(x, UserSymbol)]
        names = distinct_names(own, set(self.inputs).difference(own), str)
        return {x: names.get(x) or str(x) for x in self.inputs}

    @property
    def arguments(self) -> dict[Variable, str]:
        """Those of a compiled function. An entry whose chain cancelled still takes a point."""
        return self.labels or {x: str(x) for x in independent_invariants(self.points) * self.nested}

    def spelling(self, spell: Callable[[str], str] = str, reserved: str = "") -> Spelling:
        """The names in a format that spells identifiers so, and reserves those that match."""
        names = distinct_names(
            self.own_symbols,
            map(spell, self.our_names),
            lambda name: spell(identifier(name)),
            rf"I|s(_[0-9]+){{2,}}|{reserved}" + _LIKE_OURS * (self.line_masses is not None),
        )
        return (lambda x: names.get(x) or spell(x)) if names else spell

    @property
    def dependent_invariants(self) -> list[Definition]:
        names = sorted(set(self.free_names) - set(self.inputs), key=_natural)
        return [(name, in_independent_invariants(self.points, name)) for name in names]

    @property
    def products(self) -> dict[Variable, Expression]:
        """Each p_i.p_j as s_ij/2, less the squared mass (or its value) if i and j end one line."""
        alphabet, memory, found = self.alphabet, self.mass_values, {}
        for name in self.free_names:
            if name.role is Role.PRODUCT:
                (i, j), found[name] = name.letters, symbol(invariant(name.letters)) / number(2)
                if alphabet.is_quark(i) and j == alphabet.partner(i):
                    found[name] -= symbol(line_mass(i)).replace(memory) ** 2
        return found

    @property
    def title(self) -> str:
        parts = [self.subject.title, f"$n = {self.points}$"]
        parts += [f"$n_q = {self.alphabet.pairs}$"] * self.subject.depends_on_pairs
        parts += self.subject.qualifiers()
        parts += [f"from numbers rounded to {ROUNDED_DIGITS} digits"] * self.rounded
        return ", ".join(parts + ([f"modulo {self.prime}"] if self.prime else []))

    def in_a_sentence(self, qualifier: str = "") -> str:
        """The title, and which entry this is if it is one."""
        entry = f", entry {self.rows[0]}, {self.columns[0]}" if self.shape == (1, 1) else ""
        return self.title[0].lower() + self.title[1:] + qualifier + entry

    @property
    def for_reading(self) -> list[Definition]:
        """The statements that text and LaTeX show."""
        if not self.closing:
            return self.statements
        kept = [(name, x) for name, x in self.definitions if name.head in (self.closing.head, "A")]
        return needed(self.definitions, (symbol(name) for name, _ in kept))

    def notes(self, shown: Sequence[Definition], name: Spelling) -> list[str]:
        """What the names mean, in a document that shows those statements."""
        notes = [*_INVARIANTS] if self.invariants else []
        if products := {x.head for x in self.free_names if x.role is Role.POLARISATION}:
            notes += _POLARISATIONS[: 1 if products <= {"ep", "ee"} else 2]
        heads = {x.head for x, _ in shown if not x.orders}
        heads |= {self.closing.head} if self.closing else set()
        if self.has_brackets:
            notes += [_BRACKETS] + [_SANDWICHES] * bool(heads & sandwiches.HEADS)
            notes += [_REFERENCES] * bool(self.leg_masses)
        notes += self.subject.notes(self.alphabet, heads)
        if any(x.role is Role.COLOUR for x in self.free_names):
            notes.append(_STRINGS if self.alphabet.pairs else _TRACES)
        if "T" in heads:
            notes.append("$T_k$ is a step on the way to the result.")
        if self.derivatives:
            order = ", ".join(f"d{k} by {name(x)}" for k, x in enumerate(self.derivatives, 1))
            notes.append(f"Derivatives: {order}.".replace("_", r"\_"))
        return notes


def _natural(name: Variable) -> tuple[list[tuple[int, str]], str]:
    return [(len(part), part) for part in str(name).split("_")], name
