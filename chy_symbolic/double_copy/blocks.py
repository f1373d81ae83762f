"""Columns of numbers or formulas, to which a kernel is applied step by step."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from operator import add, sub

from flint import fmpq

from ..algebra.fields import Element, Field, Index, Rows
from ..expressions.definitions import Definitions
from ..expressions.expression import Expression
from ..kinematics.notation import notation


class WrittenSteps(Definitions):
    """The field in which the entries of a block are formulas, and the steps are P_1, P_2, ..."""

    def __init__(self, points: int) -> None:
        super().__init__(notation(points).express)

    def named(self, value: Element, head: str, *indices: Index) -> Expression:
        """Write the value down, and give it the next number unless it is trivial."""
        return super().named(value, head, len(self.chain) + 1)


@dataclass(frozen=True)
class Block:
    """Several columns side by side. Their field is that of the invariants, or one whose `named`
    takes a rational function of those."""

    field: Field
    rows: Rows

    def __add__(self, other: Block) -> Block:
        return self._entrywise(add, other)

    def __sub__(self, other: Block) -> Block:
        return self._entrywise(sub, other)

    def divided_by(self, divisor: int) -> Block:
        """Return the block divided by a number."""
        scale = self.field(fmpq(1, divisor))
        return self._named([[scale * x for x in row] for row in self.rows])

    def after(self, *matrices: Rows) -> Block:
        """Return the block after each matrix of invariants has acted on it, the first one first."""
        block = self
        for matrix in matrices:
            block = self._named(self.field.multiply(self._named(matrix).rows, block.rows))
        return block

    def sums(self, counts: Sequence[Mapping[int, int]]) -> Block:
        """Return sums of its rows. Each mapping says how often the row at each place counts."""
        if all(list(x.values()) == [1] for x in counts):
            return Block(self.field, [self.rows[min(x)] for x in counts])
        zero, places = self.field.zero, range(len(self.rows))
        matrix = [[self.field(x[k]) if k in x else zero for k in places] for x in counts]
        return self._named(self.field.multiply(matrix, self.rows))

    def _entrywise(self, operator: Callable[[Element, Element], Element], other: Block) -> Block:
        pairs = zip(self.rows, other.rows, strict=True)
        return self._named([list(map(operator, left, right)) for left, right in pairs])

    def _named(self, rows: Rows) -> Block:
        return Block(self.field, [[self.field.named(x, "P") for x in row] for row in rows])
