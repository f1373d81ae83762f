"""Two hot paths that are about graphs, as plain loops and through NetworkX."""

from collections.abc import Callable
from timeit import repeat

import networkx

from chy_symbolic import Process
from chy_symbolic.expressions.definitions import dependency_graph, needed
from chy_symbolic.results.closed_form import formulas_of
from chy_symbolic.words.alphabet import Alphabet


def ratio(slow: Callable[[], object], fast: Callable[[], object]) -> float:
    assert slow() == fast()
    return min(repeat(slow, number=1, repeat=3)) / min(repeat(fast, number=1, repeat=3))


def pruning() -> float:
    """The definitions that one entry of the eight-point compact c needs."""
    c = formulas_of(Process(8, 3).coefficients(inverse="compact"))
    name, entry = c.results[-1]

    def by_graph():
        wanted = networkx.ancestors(dependency_graph([*c.definitions, (name, entry)]), name)
        return [definition for definition in c.definitions if definition[0] in wanted]

    return ratio(by_graph, lambda: needed(c.definitions, [entry]))


def levels() -> float:
    """The levels of every Dyck word at n = 8, n_q = 4."""
    alphabet = Alphabet(8, 4)
    words = list(alphabet.words(3))

    def by_graph(word):
        tree = networkx.Graph(alphabet.enclosing_lines(word).items())
        return networkx.single_source_shortest_path_length(tree, 1)

    return ratio(lambda: list(map(by_graph, words)), lambda: list(map(alphabet.levels, words)))
