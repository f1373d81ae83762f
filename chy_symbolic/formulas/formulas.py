"""Named formulas, with what they are about.

This folder lies under the physics, so that each topic can build its own results. Whatever only a
topic knows comes with the formulas, as their `Subject`. Titles and notes are LaTeX, simple enough
to be turned into plain text.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from itertools import count

from ..algebra.fields import Element, Field
from ..errors import PoleError
from ..expressions.definitions import Definition, needed, values_of
from ..expressions.depth import DEEPEST_FOR_SYMPY, depth_written_out, with_shallow_brackets
from ..expressions.expression import Expression, names_in, symbol
from ..expressions.spelling import Spelling, distinct_names, identifier
from ..expressions.variables import IMAGINARY_UNIT, Origin, Role, UserSymbol, Variable, defined
from ..files import Record
from ..kinematics.invariants import Invariants, independent_invariants
from ..kinematics.notation import in_independent_invariants
from ..points.point import Point
from ..words.alphabet import Alphabet
from ..words.word import Word
from .domain import ROUNDED_DIGITS, Domain

STEP = "T"
"""The head of a step that has no name of its own."""

Words = tuple[Word, ...]


@dataclass(frozen=True)
class GeneralEquation:
    """This is an equation in LaTeX that holds for any words."""

    name: str
    """It ends the equation's label."""
    side: str
    factors: tuple[tuple[str, float], ...]
    """The parts between which a line may break, each with its greatest width in points."""


@dataclass(frozen=True)
class GeneralSum:
    """A reader is given this one formula in place of all statements but those with its head."""

    head: str
    text: str
    formula: str
    equations: tuple[GeneralEquation, ...]
    """The formula, with the rules and definitions that it needs."""


@dataclass(frozen=True)
class Legend:
    """A legend explains a topic's own variables, also in whatever is made of its results."""

    role: Role
    notes: Callable[[Alphabet, list[Variable]], list[str]]
    """It is given those free names that have the role."""
    is_last: bool = False
    """Whether it follows the subject's notes."""


@dataclass(frozen=True)
class Subject:
    """A subject says what formulas are about. A topic subclasses it for its notes and JSON keys."""

    kind: str
    title: str
    depends_on_pairs: bool = True
    general_sum: GeneralSum | None = None
    may_be_barred: tuple[bool | None, bool | None] = (False, False)
    """Whether the word v of a row, and of a column, stands for v-bar as well. If it does not, a
    row v-bar may still be looked up by v; None forbids that too, for words of the user's choice."""
    legends: tuple[Legend, ...] = field(default=(), compare=False, kw_only=True)

    def qualifiers(self) -> list[str]:
        """Return further parts of the title."""
        return []

    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        """Return the notes for a document that shows definitions with those heads."""
        return []

    def settings(self) -> dict[str, object]:
        """Return the JSON keys that precede the formulas, with `version` if it is later than 1."""
        return {"inverse": None}

    def restored(self, alphabet: Alphabet, record: Record) -> Subject:
        """Return the subject with the settings of a saved record."""
        return self

    def write(self, formulas: Formulas, results: list[tuple[str, str]]) -> dict[str, object]:
        """Return the JSON keys for results that are no matrix."""
        return {"results": results}

    def read(self, record: Record, prefix: str) -> list[tuple[str, str]]:
        """Return the results that `write` wrote. `prefix` marks derivatives."""
        return record["results"]

    def pole_error(self, alphabet: Alphabet, s: Invariants, cause: str) -> PoleError:
        """Return the error for a point at which the formulas are singular."""
        return PoleError(cause)

    def by_another_route(self, alphabet: Alphabet, s: Invariants) -> Formulas | None:
        """Return the value of the general sum at a point where its steps divide by zero."""
        return None


@dataclass(frozen=True)
class MadeAt:
    """This is the point at which an integrand was made, and on whose solutions it holds."""

    invariants: Invariants
    point: Point | None = None
    """It is given if the values of amplitudes went in, which depend on the spinors too."""


class Change(Enum):
    """This says what has happened to the statements of a changed copy."""

    LABELS = auto()
    """None has changed, though a definition may be left out, to count as a free name."""
    VALUES = auto()
    """They are another function."""
    DERIVATIVE = auto()
    """They are its derivative, which is nested if it is, even with no step left."""
    STEPS = auto()
    """They are another function, and a chain that is not to be written out."""
    REDUCTION = auto()
    """They are written out and reduced."""
    WRITING = auto()
    """They are the same function in other variables."""
    SETTLED = auto()
    """They need no test for zeros or depth: a topic has just made them, or they have had it."""


@dataclass(frozen=True)
class Formulas:
    """These are definitions, each using only earlier ones, and then results.

    A matrix lists its entries row by row. With words and no results it is an outline. Every copy is
    made by `changed`, which keeps these things true:

    - each definition is needed, and no bracket is deeper than any reader can take;
    - `nested`, `general_sum` and `may_cancel` describe the statements as they now are.
    """

    subject: Subject
    domain: Domain
    results: tuple[Definition, ...] = ()
    definitions: tuple[Definition, ...] = ()
    rows: Words = ()
    columns: Words = ()
    nested: bool = False
    """Whether the definitions are too many to write out."""
    derivatives: tuple[Variable, ...] = ()
    general_sum: bool = False
    """Whether the subject's general sum holds."""
    aliases: tuple[tuple[Variable, Origin], ...] = field(default=(), compare=False)
    """Our variables that the user wrote with a symbol of their own, which they get back."""
    may_cancel: bool = field(default=False, compare=False)
    """Whether a statement may be zero and not look it. That is tested before it is shown."""
    made_at: tuple[MadeAt, ...] = field(default=(), compare=False)
    """Where the integrands that went into them were made, if at a point. It is not saved."""

    def changed(
        self,
        change: Change,
        results: Iterable[Definition] | None = None,
        definitions: Iterable[Definition] | None = None,
        *,
        domain: Domain | None = None,
        subject: Subject | None = None,
        words: tuple[Words, Words] | None = None,
        derivatives: tuple[Variable, ...] | None = None,
        aliases: Mapping[Variable, Origin] | None = None,
        made_of: Sequence[Formulas] = (),
    ) -> Formulas:
        """Return a copy with the given parts in place of these formulas' own.

        `words` are the rows and columns. If the statements are `made_of` other formulas, the copy
        has their aliases, legends and points, and is nested if one of them is.
        """
        sources = made_of or [self]
        new_results = self.results if results is None else tuple(results)
        chain = self.definitions if definitions is None else tuple(definitions)
        was_nested = any(x.nested for x in sources)
        if chain and change is not Change.LABELS:
            chain = tuple(needed(chain, (x for _, x in new_results)))
        if change in _MAY_DEEPEN:
            count_before = len(chain)
            chain, new_results = with_shallow_brackets(chain, new_results, free_steps(chain))
            if len(chain) > count_before:
                was_nested |= depth_written_out(chain + new_results) > DEEPEST_FOR_SYMPY
        rows, columns = words or (self.rows, self.columns)
        inherited = dict(alias for x in sources for alias in x.aliases)
        return Formulas(
            _with_legends(subject or self.subject, sources),
            domain or self.domain,
            new_results,
            chain,
            rows,
            columns,
            nested=_is_nested(change, was_nested, has_steps=bool(chain)),
            derivatives=self.derivatives if derivatives is None else derivatives,
            general_sum=self.general_sum and change in _SAME_FUNCTION,
            aliases=tuple((inherited if aliases is None else aliases).items()),
            may_cancel=_may_cancel(change, self.may_cancel, has_steps=bool(chain)),
            made_at=tuple(dict.fromkeys(origin for x in sources for origin in x.made_at)),
        )

    def made_for(self, invariants: Invariants | None, point: Point | None = None) -> Formulas:
        """Return a copy of an integrand that remembers its point, if it has one."""
        return replace(self, made_at=(MadeAt(invariants, point),)) if invariants else self

    def part(self, place: int) -> Formulas:
        """Return one result, with the definitions that it needs."""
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
    def alphabet(self) -> Alphabet:
        """Return the labels of the particles, and which of them are quarks."""
        return self.domain.alphabet

    @property
    def points(self) -> int:
        """Return the number of particles."""
        return self.domain.points

    @property
    def prime(self) -> int | None:
        """Return the prime modulo which the formulas hold, if there is one."""
        return self.domain.prime

    @property
    def shape(self) -> tuple[int, ...]:
        """Return (rows, columns) for a matrix, (k,) for k results, and () for one."""
        if self.rows:
            return len(self.rows), len(self.columns)
        return (len(self.results),) if len(self.results) > 1 else ()

    @cached_property
    def statements(self) -> list[Definition]:
        """Return the definitions and results, less those that only repeat a definition's name."""
        return [*self.definitions, *((name, x) for name, x in self.results if x != symbol(name))]

    @property
    def length(self) -> int:
        """Count how many times a name is written."""
        return sum(len(x.names()) for _, x in self.statements)

    def results_at(self, given: Mapping[Variable, Element], field: Field) -> list[Element]:
        """Return the value of each result, given those of the free names in any field."""
        values = values_of(self.definitions, given, field)
        return [x.evaluate(values.__getitem__, field) for _, x in self.results]

    # The names in them.

    @cached_property
    def used_names(self) -> set[Variable]:
        """Return the names that are used and not defined, i among them."""
        used = names_in(x for _, x in self.definitions + self.results)
        return used.difference(dict(self.definitions))

    @cached_property
    def free_names(self) -> list[Variable]:
        """Return the names that are used and not defined, but for i, in their natural order."""
        return sorted(self.used_names - {IMAGINARY_UNIT}, key=_natural)

    @property
    def invariants(self) -> list[Variable]:
        """Return the invariants among the free names."""
        return [name for name in self.free_names if name.is_invariant]

    @property
    def products(self) -> dict[Variable, Expression]:
        """Return the products of momenta among the free names, each written in invariants."""
        return self.domain.products_among(self.free_names)

    @property
    def has_brackets(self) -> bool:
        """Tell whether a spinor bracket is among the free names."""
        return self.domain.has_brackets(self.free_names)

    def require_independent(self, work: str) -> None:
        """Refuse work that needs independent variables, if the free names have none."""
        self.domain.require_independent(self.free_names, work)

    @property
    def inputs(self) -> list[Variable]:
        """Return the independent invariants, if any invariant appears, and the other free names."""
        others = [name for name in self.free_names if not name.is_invariant]
        return [*independent_invariants(self.points), *others] if self.invariants else others

    @property
    def dependent_invariants(self) -> list[Definition]:
        """Return the free names that are no inputs, each written in the independent invariants."""
        names = sorted(set(self.free_names) - set(self.inputs), key=_natural)
        return [(name, in_independent_invariants(self.points, name)) for name in names]

    @cached_property
    def own_symbols(self) -> list[UserSymbol]:
        """Return the user's symbols, with those that only the domain or a derivative recalls."""
        names = {*self.free_names, *self.derivatives, *self.domain.own_names}
        return sorted(x for x in names if isinstance(x, UserSymbol))

    @property
    def our_names(self) -> Iterator[Variable]:
        """Yield each name of the package's own that a saved file or an export may hold."""
        yield from (x for x in self.inputs if not isinstance(x, UserSymbol))
        yield from self.invariants
        yield from (name for name, _ in self.definitions + self.results)
        yield from (x for x in self.domain.own_names if x.role not in (Role.SYMBOL, Role.UNIT))

    @property
    def labels(self) -> dict[Variable, str]:
        """Return what `ClosedForm.variables` calls each input."""
        own = [x for x in self.inputs if isinstance(x, UserSymbol)]
        names = distinct_names(own, set(self.inputs).difference(own), str)
        return {x: names.get(x) or str(x) for x in self.inputs}

    @property
    def arguments(self) -> dict[Variable, str]:
        """Return the inputs of a compiled function, with their labels.

        An entry whose chain has cancelled takes a point too.
        """
        if self.nested and not self.inputs:
            return {x: str(x) for x in independent_invariants(self.points)}
        return self.labels

    def spelling(self, spell: Callable[[str], str] = str, reserved: str = "") -> Spelling:
        """Return the names for a format that spells identifiers so, and reserves any that match."""
        names = distinct_names(
            self.own_symbols,
            map(spell, self.our_names),
            lambda name: spell(identifier(name)),
            f"{self.domain.reserved_names}|{reserved}",
        )
        return (lambda x: names.get(x) or spell(x)) if names else spell

    # What a document says of them.

    @property
    def title(self) -> str:
        """Return the title, in LaTeX."""
        parts = [self.subject.title, f"$n = {self.points}$"]
        if self.subject.depends_on_pairs:
            parts.append(f"$n_q = {self.alphabet.pairs}$")
        parts += self.subject.qualifiers()
        if self.domain.rounded:
            parts.append(f"from numbers rounded to {ROUNDED_DIGITS} digits")
        if self.prime:
            parts.append(f"modulo {self.prime}")
        return ", ".join(parts)

    def in_a_sentence(self, qualifier: str = "") -> str:
        """Return the title for use in a sentence, and which entry this is if it is one."""
        entry = f", entry {self.rows[0]}, {self.columns[0]}" if self.shape == (1, 1) else ""
        return self.title[0].lower() + self.title[1:] + qualifier + entry

    @property
    def closing(self) -> GeneralSum | None:
        """Return the general sum with which a document ends, if one holds."""
        return self.subject.general_sum if self.general_sum else None

    @property
    def for_reading(self) -> list[Definition]:
        """Return the statements that text and LaTeX show."""
        if not self.closing:
            return self.statements
        kept = [(name, x) for name, x in self.definitions if name.head in (self.closing.head, "A")]
        return needed(self.definitions, (symbol(name) for name, _ in kept))

    def notes(self, shown: Sequence[Definition], name: Spelling) -> list[str]:
        """Explain the names, for a document that shows those statements."""
        heads = {x.head for x, _ in shown if not x.orders}
        if self.closing:
            heads.add(self.closing.head)
        notes = self.domain.notes(self.free_names, heads)
        notes += self._legends(last=False)
        notes += self.subject.notes(self.alphabet, heads)
        notes += self._legends(last=True)
        if STEP in heads:
            notes.append("$T_k$ is a step on the way to the result.")
        if self.derivatives:
            order = ", ".join(f"d{k} by {name(x)}" for k, x in enumerate(self.derivatives, 1))
            notes.append(f"Derivatives: {order}.".replace("_", r"\_"))
        return notes

    def _legends(self, last: bool) -> list[str]:
        notes = []
        for legend in self.subject.legends:
            names = [x for x in self.free_names if x.role is legend.role]
            if names and legend.is_last == last:
                notes += legend.notes(self.alphabet, names)
        return notes


_SAME_FUNCTION = (Change.LABELS, Change.WRITING, Change.SETTLED)
_MAY_DEEPEN = (Change.VALUES, Change.DERIVATIVE, Change.WRITING)


def free_steps(definitions: Sequence[Definition]) -> Iterator[Variable]:
    """Yield the names T_k that the definitions do not have."""
    taken = {name for name, _ in definitions}
    yield from (name for k in count(1) if (name := defined(STEP, k)) not in taken)


def _is_nested(change: Change, was_nested: bool, has_steps: bool) -> bool:
    if change in (Change.LABELS, Change.SETTLED, Change.DERIVATIVE):
        return was_nested
    if change is Change.REDUCTION:
        return False
    return has_steps and (was_nested or change is Change.STEPS)


def _may_cancel(change: Change, could_cancel: bool, has_steps: bool) -> bool:
    if change is Change.LABELS:
        return could_cancel
    if change is Change.REDUCTION:
        return has_steps  # A reduction does not look into the Parke-Taylor factors that it keeps.
    return change is not Change.SETTLED


def _with_legends(subject: Subject, sources: Sequence[Formulas]) -> Subject:
    inherited = (legend for x in sources for legend in x.subject.legends)
    legends = tuple(dict.fromkeys([*subject.legends, *inherited]))
    return subject if legends == subject.legends else replace(subject, legends=legends)


def _natural(name: Variable) -> tuple[list[tuple[int, str]], str]:
    return [(len(part), part) for part in str(name).split("_")], name
