"""The names in a formula, each of which knows what it stands for.

A variable is a string, because strings hash and compare in C, which an eight-point result does
millions of times. Its meaning is in its attributes, never in its spelling: a user's symbol m_3 is
not a mass.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Self

from ..algebra.fields import Index
from ..words.alphabet import Alphabet
from ..words.word import Letters, label

Role = Enum(
    "Role",
    "INVARIANT MASS PRODUCT POLARISATION BRACKET COLOUR PUNCTURE AMPLITUDE DEFINITION UNIT SYMBOL",
)


class Variable(str):
    """A variable is a name that knows its role."""

    __slots__ = ("head", "letters", "orders", "role")

    role: Role
    head: str
    """What it is an instance of, such as s or F. A user's symbol has none."""
    letters: Letters
    """The particles, fermion line or word that it belongs to."""
    orders: tuple[int, ...]
    """Which of a result's derivatives have been taken of it, the last one first."""

    def __new__(
        cls,
        name: str,
        role: Role = Role.SYMBOL,
        head: str = "",
        letters: Letters = (),
        orders: tuple[int, ...] = (),
    ) -> Self:
        self = str.__new__(cls, name)
        self.role, self.head, self.letters, self.orders = role, head, letters, orders
        return self

    @property
    def is_invariant(self) -> bool:
        """Tell whether it is an s_I."""
        return self.role is Role.INVARIANT

    def derivative(self, order: int) -> Variable:
        """Return the name of its derivative, the k-th that is taken of a result."""
        return Variable(f"d{order}{self}", self.role, self.head, (), (order, *self.orders))


@dataclass(frozen=True)
class Origin:
    """An origin holds all that tells one SymPy symbol from another."""

    name: str
    assumptions: tuple[tuple[str, bool], ...] = ()
    dummy: int | None = None

    @property
    def is_plain(self) -> bool:
        """Tell whether it is a `Symbol` with no assumptions."""
        return not self.assumptions and self.dummy is None

    def __str__(self) -> str:
        return self.name if self.dummy is None else f"_{self.name}"


class UserSymbol(Variable):
    """The string spells out its origin, and so equals no other variable. `str` gives its name."""

    __slots__ = ("origin",)

    origin: Origin

    def __str__(self) -> str:
        return str(self.origin)


def user_symbol(origin: Origin) -> UserSymbol:
    """Return the variable for a symbol of the user's."""
    variable = UserSymbol(repr(origin))
    variable.origin = origin
    return variable


IMAGINARY_UNIT = Variable("I", Role.UNIT, "I")
ELIMINATION_VARIABLE = user_symbol(Origin("t"))


def _by_labels(role: Role, head: str, letters: Letters) -> Variable:
    return Variable("_".join([head, *map(str, letters)]), role, head, letters)


def invariant(letters: Iterable[int]) -> Variable:
    """Return s_I, for the letters of I in ascending order."""
    return _by_labels(Role.INVARIANT, "s", tuple(letters))


def momentum_product(i: int, j: int) -> Variable:
    """Return pp_i_j, which stands for p_i.p_j."""
    return _by_labels(Role.PRODUCT, "pp", (i, j))


def polarisation_product(head: str, a: int, b: int) -> Variable:
    """Return a product whose head names both vectors: ep for e_a.p_b, ePeM for two helicities."""
    return _by_labels(Role.POLARISATION, head, (a, b))


def colour_string(alphabet: Alphabet, letters: Letters) -> Variable:
    """Return the generators from a quark to an antiquark or, with no quarks, their trace."""
    head = "Tr" if not alphabet.pairs else "T" if len(letters) > 2 else "delta"
    return _by_labels(Role.COLOUR, head, letters)


def line_mass(line: int) -> Variable:
    """Return m_a, the mass of the fermion line a."""
    return _by_labels(Role.MASS, "m", (line,))


def puncture(letter: int) -> Variable:
    """Return z_k, the puncture of that particle."""
    return _by_labels(Role.PUNCTURE, "z", (letter,))


def amplitude_of(word: Letters) -> Variable:
    """Return the symbol A(w) for the primitive amplitude of a word."""
    return Variable(label("A", word), Role.AMPLITUDE, "A", word)


def defined(head: str, *indices: Index) -> Variable:
    """Return the name of a definition or a result."""
    word = indices[0] if len(indices) == 1 and isinstance(indices[0], tuple) else ()
    return Variable(label(head, *indices), Role.DEFINITION, head, word)


def entry_names(head: str, rows: Iterable[Letters], columns: Iterable[Letters]) -> list[Variable]:
    """Return `defined` for each row and column, with each word spelt once."""
    starts, ends = [label(head, x) for x in rows], [label("", x) for x in columns]
    return [Variable(start + end, Role.DEFINITION, head) for start in starts for end in ends]
