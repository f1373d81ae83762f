"""The allowed cubic graphs and their signs, as trees, as NetworkX graphs and as a picture."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod
from typing import TYPE_CHECKING

from .. import limits
from ..errors import ChyError, SizeLimitError
from ..expressions.variables import Variable, defined
from ..kinematics.invariants import letters_of, mask_of
from ..representation.sums.shared_trees import as_graph, draw_in_discs, planar_channels
from ..representation.sums.trees import Forest, Tree, channel_masks, channels_of
from ..words.alphabet import Alphabet, WordLike
from ..words.word import Letters, hung_from_n
from .recursion import is_allowed, open_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from networkx import Graph


def allowed_trees(alphabet: Alphabet, words: Iterable[Letters] = ()) -> list[Tree]:
    """Return the allowed trees that are planar in all the words, in the order of their names."""
    channels = {x for x in channel_masks(alphabet.points) if is_allowed(alphabet, x)}
    forest = Forest(alphabet.points, channels.intersection(*map(planar_channels, words)))
    if len(forest) > limits.MOST_TREES:
        raise SizeLimitError(
            f"there are {len(forest):,} allowed graphs, and the limit is {limits.MOST_TREES:,}; "
            "take fewer points, or list only the graphs that are planar in a word"
        )
    return sorted(forest.trees(), key=lambda tree: [(len(x), x) for x in _sets_of(tree)])


def _sets_of(tree: Tree) -> list[Letters]:
    return sorted(map(letters_of, channels_of(tree)), key=lambda x: (len(x), x))


def numerator_name(tree: Tree) -> Variable:
    """Return N with the legs below each inner edge as its indices, such as N_25_34_125."""
    return defined("N", *_sets_of(tree))


def sign_in(word: Letters, tree: Tree) -> int:
    """Return the coefficient of a word in the commutator of a tree that is planar in it."""
    places = {1 << letter: k for k, letter in enumerate(hung_from_n(word))}
    # Any leg of a branch shows on which side it is, and x & -x is its lowest.
    return prod(1 if places[a & -a] < places[b & -b] else -1 for a, b in tree)


def allowed_graphs(alphabet: Alphabet, given: Iterable[WordLike]) -> list[Graph]:
    """Return the allowed graphs that are planar in the words, as NetworkX graphs."""
    limits.SUM_OVER_TREES.require(alphabet.points)
    words = list(map(alphabet.word, given))
    if len(words) > 2:
        raise ChyError("graphs are listed for no word, one, or the two of m(w|v)")
    return [_graph(alphabet, tree, words) for tree in allowed_trees(alphabet, words)]


def _graph(alphabet: Alphabet, tree: Tree, words: Sequence[Letters]) -> Graph:
    graph = as_graph(alphabet.points, tree, prod(sign_in(word, tree) for word in words))
    graph.graph["numerator"] = str(numerator_name(tree))
    for *ends, facts in graph.edges(data=True):
        below = min(((x,) if isinstance(x, int) else x for x in ends), key=len)
        facts["line"] = max(open_lines(alphabet, mask_of(below)), default=0)
    return graph


def draw_graphs(alphabet: Alphabet, left: WordLike, right: WordLike) -> Figure:
    """Return a figure of the graphs of m(left|right), each with its term."""
    first, second = alphabet.word(left), alphabet.word(right)
    graphs = allowed_graphs(alphabet, [first, second])
    count = {0: "no graph", 1: "1 graph"}.get(len(graphs), f"{len(graphs)} graphs")
    return draw_in_discs(graphs, first, f"m({first}|{second}) has {count}", "allowed_graphs")
