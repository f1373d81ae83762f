"""The field of named definitions, which turns a computation into a chain of short formulas."""

from collections.abc import Callable, Iterable, Sequence

from .expression import Expression, Expressions, symbol
from .fields import Element

Definition = tuple[str, Expression]


class Definitions(Expressions):
    def __init__(self, express: Callable[[Element], Expression] | None = None) -> None:
        """`express` writes out the elements of another field that are given names."""
        super().__init__()
        self.chain: dict[str, Expression] = {}
        self._symbols: dict[Expression, Expression] = {}
        self._express = express

    def named(self, name: str, value: Element) -> Expression:
        expression: Expression = value
        if self._express and not isinstance(value, Expression):
            expression = self._express(value)
        if is_trivial(expression):
            return expression
        if expression not in self._symbols:
            if name in self.chain:
                raise AssertionError(f"{name} is defined twice")
            self.chain[name] = expression
            self._symbols[expression] = symbol(name)
        return self._symbols[expression]


def is_trivial(expression: Expression) -> bool:
    """Whether this is a number, or a multiple of a power of one name."""
    _, powers = expression.as_term()
    return not powers or (len(powers) == 1 and isinstance(powers[0][0], str))


def needed(definitions: Sequence[Definition], results: Iterable[Expression]) -> list[Definition]:
    """The definitions that the results depend on, in order."""
    wanted = {name for result in results for name in result.names()}
    kept = []
    for name, expression in reversed(definitions):
        if name in wanted:
            wanted.update(expression.names())
            kept.append((name, expression))
    return kept[::-1]
