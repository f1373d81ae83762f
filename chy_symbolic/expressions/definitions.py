"""The field of named definitions, which turns a computation into a chain of short formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from ..algebra.fields import Element, Field, Index
from .expression import Expression, Expressions, names_in, symbol
from .variables import Variable, defined

if TYPE_CHECKING:
    from networkx import DiGraph

Definition = tuple[Variable, Expression]


class Definitions(Expressions):
    """In this field of expressions, a value that a formula names becomes a definition."""

    def __init__(self, express: Callable[[Element], Expression] | None = None) -> None:
        """`express` writes out the elements of another field that are given names."""
        super().__init__()
        self.chain: dict[Variable, Expression] = {}
        self._symbols: dict[Expression, Expression] = {}
        self._express = express

    def named(self, value: Element, head: str, *indices: Index) -> Expression:
        """Define the value under that head and those indices, and return its name."""
        if self._express and not isinstance(value, Expression):
            value = self._express(value)
        return value if is_trivial(value) else self.define(defined(head, *indices), value)

    def define(self, name: Variable, expression: Expression) -> Expression:
        """Return a name for the expression: that of an equal one, or else the given one.

        A trivial expression needs none, and comes back as it is.
        """
        if is_trivial(expression):
            return expression
        if (known := self._symbols.get(expression)) is None:
            if name in self.chain:
                raise AssertionError(f"{name} is defined twice")
            self.chain[name] = expression
            known = self._symbols[expression] = symbol(name)
        return known


def is_trivial(expression: Expression) -> bool:
    """Tell whether this is a number, or a multiple of a power of one name."""
    _, powers = expression.as_term()
    return not powers or (len(powers) == 1 and isinstance(powers[0][0], str))


def needed(definitions: Sequence[Definition], results: Iterable[Expression]) -> list[Definition]:
    """Return the definitions that the results depend on, in order.

    The chain is sorted already, so one sweep does it, many times faster than building the graph.
    """
    wanted = names_in(results)
    kept = []
    for name, expression in reversed(definitions):
        if name in wanted:
            wanted.update(expression.distinct_names())
            kept.append((name, expression))
    return kept[::-1]


def values_of(
    statements: Iterable[Definition], given: Mapping[Variable, Element], field: Field
) -> dict[Variable, Element]:
    """Return the given values, and that of each statement in turn. Raises `VanishingDivisor`."""
    values = dict(given)
    for name, expression in statements:
        values[name] = expression.evaluate(values.__getitem__, field)
    return values


def dependency_graph(statements: Sequence[Definition]) -> DiGraph:
    """Return a graph with an edge from each statement's name to the statements that use it."""
    from networkx import DiGraph

    graph = DiGraph()
    graph.add_nodes_from(str(name) for name, _ in statements)
    graph.add_edges_from(
        (str(used), str(name)) for name, x in statements for used in x.names() if used in graph
    )
    return graph
