"""Keeping brackets shallow, by naming the inner ones.

A loop such as f = 1/(f + k) nests one bracket more at each turn, and f = f + 1/f doubles the text.
Python, TeX and every other reader recurse once for each level, so such a formula becomes a chain.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from .definitions import Definition
from .expression import Expression
from .variables import Variable

Measures = Mapping[Variable | Expression, int]

DEEPEST = 32
"""Our own formulas stay under 10 levels, and Python's parser stops at 200."""

DEEPEST_FOR_SYMPY = 128
"""SymPy takes several calls for each level, and Python allows a thousand."""

# Text cannot double many times in fewer levels, so shallower formulas are not measured.
_MEASURED_FROM = 8
# In names. A longer bracket that recurs is written once.
_LONGEST_REPEATED = 1000


def bracket_levels(expressions: Iterable[Expression]) -> list[list[Expression]]:
    """Return the distinct brackets of the expressions, then those inside them, and so on."""
    levels = []
    while brackets := list(dict.fromkeys(_brackets_in(expressions))):
        levels.append(brackets)
        expressions = brackets
    return levels


def _brackets_in(expressions: Iterable[Expression]) -> list[Expression]:
    terms = (powers for x in expressions for _, powers in x.terms)
    return [base for powers in terms for base, _ in powers if type(base) is Expression]


def with_shallow_brackets(
    definitions: Sequence[Definition], results: Sequence[Definition], names: Iterator[Variable]
) -> tuple[tuple[Definition, ...], tuple[Definition, ...]]:
    """Return the definitions and results with a step for each bracket that is too deep, or long
    and repeated. The steps take their names from `names`."""
    if len(bracket_levels(x for _, x in (*definitions, *results))) < _MEASURED_FROM:
        return tuple(definitions), tuple(results)
    steps = _Steps(names)
    for name, x in definitions:
        steps.chain.append((name, steps.shallow(x)))
    shallow_results = tuple((name, steps.shallow(x)) for name, x in results)
    return tuple(steps.chain), shallow_results


def depth_written_out(statements: Iterable[Definition]) -> int:
    """Return how deep the brackets would be if each definition stood in place of its name."""

    def depth(x: Expression, known: Measures) -> int:
        inside = (known.get(base, 0) for _, powers in x.terms for base, _ in powers)
        return 1 + max(inside, default=0)

    return max(measures_of(statements, depth).values(), default=0)


def lengths_written_out(
    definitions: Iterable[Definition], values: Iterable[Expression], most: int
) -> list[int]:
    """Count the names in each value once the definitions are put in, up to one more than `most`."""
    lengths: dict[Variable, int] = {}

    def length(expression: Expression) -> int:
        return min(sum(lengths.get(x, 1) for x in expression.names()), most + 1)

    for name, value in definitions:
        lengths[name] = length(value)
    return list(map(length, values))


def measures_of(
    statements: Iterable[Definition], measure: Callable[[Expression, Measures], int]
) -> Measures:
    """Return a number for each statement and bracket, which `measure` finds from those inside it.

    The innermost brackets come first, so nothing recurses.
    """
    known: dict[Variable | Expression, int] = {}
    for name, x in statements:
        for level in reversed(bracket_levels([x])):
            for bracket in level:
                known[bracket] = measure(bracket, known)
        known[name] = measure(x, known)
    return known


class _Steps:
    def __init__(self, names: Iterator[Variable]) -> None:
        self.chain: list[Definition] = []
        self._names = names
        self._written: dict[Variable | Expression, Variable | Expression] = {}
        # The depth and length of each bracket that stays one, by its original.
        self._sizes: dict[Variable | Expression, tuple[int, int]] = {}

    def shallow(self, expression: Expression) -> Expression:
        """Work from the innermost brackets outwards, so that nothing recurses."""
        levels = reversed(bracket_levels([expression]))
        brackets = list(dict.fromkeys(x for level in levels for x in level))
        uses = Counter(_brackets_in([expression, *brackets]))
        for bracket in brackets:
            if bracket not in self._written:
                self._write(bracket, is_repeated=uses[bracket] > 1)
        return self._rebuilt(expression)

    def _write(self, bracket: Expression, is_repeated: bool) -> None:
        inner = [self._sizes.get(x, (0, 1)) for _, powers in bracket.terms for x, _ in powers]
        depth = 1 + max(depth for depth, _ in inner)
        length = sum(length for _, length in inner)
        if depth >= DEEPEST or (is_repeated and length > _LONGEST_REPEATED):
            self._written[bracket] = name = next(self._names)
            self.chain.append((name, self._rebuilt(bracket)))
        else:
            self._written[bracket] = self._rebuilt(bracket)
            self._sizes[bracket] = depth, length

    def _rebuilt(self, expression: Expression) -> Expression:
        terms = (
            (coefficient, tuple((self._written.get(base, base), k) for base, k in powers))
            for coefficient, powers in expression.terms
        )
        return Expression(tuple(terms))
