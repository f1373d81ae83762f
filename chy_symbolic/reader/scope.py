"""What invariants, masses, scalar products and brackets mean in one text."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from ..errors import ChyError
from ..expressions.expression import ZERO, Expression, add, number, symbol
from ..expressions.variables import (
    Variable,
    invariant,
    line_mass,
    momentum_product,
    polarisation_product,
)
from ..formulas.derived import Chain
from ..formulas.formulas import Change, Formulas
from ..kinematics.brackets import ANGLE, SQUARE, bracket, leg_masses, other_kind
from ..kinematics.sandwiches import Sandwiches, null_parts
from ..words.alphabet import Alphabet
from .vectors import FLAT, MOMENTUM, POLARISATIONS, REFERENCE, Vector

HATTED, PHYSICAL = CONVENTIONS = ("hatted", "physical")
OURS, LIPS = BRACKETS = ("ours", "lips")

_SAY_MASSIVE = "say which lines are massive (massive=True, or --massive)"
# The definition of a named sandwich grows by a factor with each sum.
_MOST_SUMS_IN_A_NAME = 3

NullVectors = list[tuple[int, Expression]]
"""The label of each spinor in a momentum, with its weight."""


@dataclass
class Scope:
    """A scope holds the settings with which a text is read, and gathers what the text used."""

    alphabet: Alphabet
    line_masses: tuple[Expression, ...]
    """The mass of each fermion line, which is 0 unless the line is stated to be massive."""
    convention: str | None = None
    brackets: str = OURS
    known: Mapping[str, Variable] = field(default_factory=dict)
    """The names that the result beside the text has, which go before any other meaning."""
    beside: Formulas | None = None
    """That result, whose definitions the text may use."""
    factor: Callable[[str], Expression | None] = lambda name: None
    """It gives the meaning of names such as Ehat, which only the caller knows."""
    refusal: Callable[[str], ChyError] | None = None
    """It gives the error for an unknown name. Without it, that is a new symbol of the user's."""
    plain_is_hatted: bool = False
    """Whether s12 and s_12 are our s_1_2 even beside a mass, as in a pole or an integrand."""
    masses_are_settled: bool = False
    """Whether a point or a result in spinors fixes the masses, so that m_a may stand for 0."""

    chain: Chain = field(default_factory=Chain, init=False)
    typed_products: set[Variable] = field(default_factory=set, init=False)
    named_masses: set[int] = field(default_factory=set, init=False)
    has_typed_invariants: bool = field(default=False, init=False)
    has_typed_brackets: bool = field(default=False, init=False)
    _taken_massless: set[int] = field(default_factory=set, init=False)

    @cached_property
    def massive_legs(self) -> dict[int, Expression]:
        """Return the mass of each leg that is stated to have one."""
        return leg_masses(self.alphabet, self.line_masses)

    def definition_beside(self, name: str) -> Expression | None:
        """Return a definition of the result beside the text, or None if it has none so named."""
        if self.beside is None or (value := self._definitions_beside.get(name)) is None:
            return None
        part = self.beside.changed(Change.SETTLED, [(Variable(name), value)], words=((), ()))
        return self.chain.short(self.chain.adopt(part)[0])

    @cached_property
    def _definitions_beside(self) -> dict[str, Expression]:
        return {str(x): symbol(x) for x, _ in self.beside.definitions} if self.beside else {}

    def legs(self, labels: Sequence[int]) -> tuple[int, ...]:
        """Return the labels, or refuse one that is repeated or is no leg."""
        for k in labels:
            if k not in self.alphabet.letters:
                raise ChyError(f"there is no leg {k}; n = {self.alphabet.points}")
        if len(set(labels)) < len(labels):
            raise ChyError("a label is repeated")
        return tuple(labels)

    # Masses. A text may name the mass of any line, as our formulas in momenta do, but then
    # nothing in it may take that line to be massless.

    def mass(self, line: int) -> Expression:
        """Return the mass of a line that the text names."""
        if line in self.massive_legs or self.masses_are_settled:
            return self.line_masses[line - 1]
        if self.beside and line_mass(line) in self.beside.domain.masses:
            return ZERO  # That was substituted for it.
        self.named_masses.add(line)
        self._require_one_mass()
        return symbol(line_mass(line))

    def rely_on_masses(self, legs: Sequence[int]) -> None:
        """Note that the meaning of something rests on which of these legs are massive."""
        self._taken_massless.update(map(self.alphabet.line, legs))
        self._require_one_mass()

    def _require_one_mass(self) -> None:
        if both := self.named_masses & self._taken_massless:
            line = min(both)
            raise ChyError(f"the text holds m_{line}, and line {line} has no mass; {_SAY_MASSIVE}")

    def require_massive(self, leg: int) -> None:
        """Refuse the flat momentum or the reference vector of a leg that has neither."""
        if self.legs([leg])[0] not in self.massive_legs:
            raise ChyError(
                f"leg {leg} has no mass, and so no flat momentum or reference vector; "
                + _SAY_MASSIVE
            )

    # Invariants.

    def invariant(self, labels: Sequence[int], convention: str | None) -> Expression:
        """Return s of those legs. With no convention, a mass must make no difference."""
        legs = self.legs(sorted(labels))
        if len(legs) < 2:
            raise ChyError("an invariant needs two labels or more, as in s_12 or s[1,2]")
        hatted = symbol(invariant(legs))
        if convention == HATTED:
            return hatted
        # Only a line with one end among the legs tells the two conventions apart.
        ends = [k for k in legs if self.alphabet.partner(k) not in legs]
        self.rely_on_masses(ends)
        masses = [self.massive_legs[k] for k in ends if k in self.massive_legs]
        if masses and convention is None:
            raise ChyError(
                "with a massive leg, this is either the square of the sum of the momenta, or the "
                f"paper's hatted invariant {invariant(legs)}, which has no m^2; choose the "
                "convention 'physical' or 'hatted' (of Process.formula, or --convention), or "
                f"write {invariant(legs)}"
            )
        return add([hatted, *(x**2 for x in masses)])

    def dot(self, left: Vector, right: Vector) -> Expression:
        """Return the scalar product."""
        if left == right and len(left.legs) > 1:
            return self.invariant(left.legs, PHYSICAL)
        pairs = product(left.weights.items(), right.weights.items())
        return add(a * b * self._dot(x, y) for (x, a), (y, b) in pairs)

    def _dot(self, *parts: tuple[str, int]) -> Expression:
        (kind, i), (other, j) = sorted(parts, key=lambda x: (x[0] not in POLARISATIONS, x[1]))
        if kind in POLARISATIONS:
            return self._with_polarisation(kind, i, other, j)
        if kind == other == MOMENTUM and i == j:
            self.rely_on_masses([i])
            return self.massive_legs.get(i, ZERO) ** 2
        if kind == other == MOMENTUM:
            self.typed_products.add(momentum_product(i, j))
            return symbol(momentum_product(i, j))
        self.rely_on_masses(self.alphabet.letters)
        pairs = product(*(self._null_vectors(Vector.of(x, [k])) for x, k in parts))
        terms = (a * b * bracket(ANGLE, x, y) * bracket(SQUARE, y, x) for (x, a), (y, b) in pairs)
        return add(terms) / number(2)

    def _with_polarisation(self, kind: str, i: int, other: str, j: int) -> Expression:
        if other in (FLAT, REFERENCE) or (other != MOMENTUM and (kind == "e") != (other == "e")):
            raise ChyError("the package has no name for this product with a polarisation")
        if i == j and other not in (kind, MOMENTUM):
            raise ChyError(f"leg {i} has two helicities in this product")
        if i == j:
            return ZERO
        # Momentum conservation removes the product with the first other leg.
        others = [k for k in self.alphabet.letters if k != i]
        if other == MOMENTUM and j == others[0]:
            return -add(symbol(polarisation_product(kind + other, i, k)) for k in others[1:])
        return symbol(polarisation_product(kind + other, i, j))

    # Brackets.

    def sandwich(self, kind: str, first: int, momenta: Sequence[Vector], last: int) -> Expression:
        """Return the momenta between two spinors, with our signs. `kind` is that of the first."""
        self.rely_on_masses(self.alphabet.letters)
        sums = tuple(x.legs for x in momenta)
        if all(sums) and 0 < len(sums) <= _MOST_SUMS_IN_A_NAME:
            writer = Sandwiches(self.alphabet.points, self.massive_legs)
            value = writer(kind, first, sums, last)
            return value.replace({x: self.chain.step(y, x) for x, y in writer.definitions})
        # Applying one momentum at a time keeps the length linear in their number.
        ends = [(first, number(1))]
        for momentum in momenta:
            ends = [
                (label, weight * self.chain.short(_closed(kind, ends, label)))
                for label, weight in self._null_vectors(momentum)
            ]
            kind = other_kind(kind)
        return _closed(kind, ends, last)

    def typed_sandwich(
        self, kind: str, first: int, momenta: Sequence[Vector], last: int
    ) -> Expression:
        """Do as `sandwich`, with the signs that the user chose."""
        self.has_typed_brackets = True
        # With the same spinors, each bracket of lips has the opposite sign.
        is_negated = self.brackets == LIPS and len(momenta) % 2 == 0
        return number(-1 if is_negated else 1) * self.sandwich(kind, first, momenta, last)

    def trace(self, kind: str, momenta: Sequence[Vector]) -> Expression:
        """Return <1|2|...|1] for the kind `ANGLE`, and else [1|2|...|1>, for any momentum 1."""
        first, *rest = momenta
        return add(w * self.sandwich(kind, x, rest, x) for x, w in self._null_vectors(first))

    def _null_vectors(self, momentum: Vector) -> NullVectors:
        found: NullVectors = []
        for (kind, leg), weight in momentum.weights.items():
            if kind == MOMENTUM:
                found += [(x, weight * y) for x, y in null_parts(leg, self.massive_legs)]
            else:
                found.append((-leg if kind == REFERENCE else leg, weight))
        return found


def masses_of_lines(alphabet: Alphabet, massive: Collection[int]) -> tuple[Expression, ...]:
    """Return the symbol m_a for each of those lines, and 0 for each other."""
    lines = range(1, alphabet.pairs + 1)
    return tuple(symbol(line_mass(a)) if a in massive else ZERO for a in lines)


def _closed(kind: str, ends: NullVectors, last: int) -> Expression:
    """Return the bracket of a weighted sum of spinors with the spinor `last`."""
    return add(weight * bracket(kind, label, last) for label, weight in ends)
