"""The trees that two orderings share, as graphs and as a picture."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ... import limits
from ...errors import SizeLimitError
from ...expressions.variables import invariant
from ...extras import require
from ...figures import new_figure
from ...kinematics.invariants import letters_of, mask_of, shorter_side
from ...words.alphabet import Alphabet, WordLike
from ...words.word import Letters, hung_from_n
from .trees import Forest, Tree

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from networkx import Graph

# Each vertex is moved to the mean of its neighbours so many times, after which none moves visibly.
_RELAXATIONS = 50
# Between the centres of two discs of radius 1. Below each is room for its caption.
_ACROSS, _DOWN = 2.9, 3.2


def shared_trees(alphabet: Alphabet, left: WordLike, right: WordLike) -> list[Graph]:
    """Return the cubic trees that are planar in both words, as NetworkX graphs."""
    n = alphabet.points
    limits.SUM_OVER_TREES.require(n)
    first, second = alphabet.word(left), alphabet.word(right)
    steps = (first.index(second[k]) - first.index(second[k - 1]) for k in range(n))
    winding = sum(step % n for step in steps) // n
    trees = Forest(n, planar_channels(first) & planar_channels(second)).trees()
    return [as_graph(n, tree, (-1) ** (n + winding)) for tree in trees]


def planar_channels(word: Letters) -> set[int]:
    """Return the masks of the channels that are stretches of the word, on the side without n."""
    n, run = len(word), hung_from_n(word)
    return {mask_of(run[i:j]) for i in range(n - 2) for j in range(i + 2, n)}


def as_graph(points: int, tree: Tree, sign: int) -> Graph:
    """Return a tree in NetworkX. A leg is its label, and a vertex the legs that it parts from n."""
    from networkx import Graph

    graph = Graph(sign=sign)
    for branches in tree:
        vertex = letters_of(sum(branches))
        for below in map(letters_of, branches):
            if len(below) == 1:
                graph.add_edge(below[0], vertex)
            else:
                graph.add_edge(below, vertex, channel=str(invariant(shorter_side(points, below))))
    graph.add_edge(vertex, points)
    return graph


def draw_trees(alphabet: Alphabet, left: WordLike, right: WordLike) -> Figure:
    """Return a figure of the trees that two words share, each with its term of the sum."""
    graphs = shared_trees(alphabet, left, right)
    first, second = alphabet.word(left), alphabet.word(right)
    count = {0: "no tree", 1: "1 tree"}.get(len(graphs), f"{len(graphs)} trees")
    return draw_in_discs(graphs, first, f"{first} and {second} share {count}", "shared_trees")


def draw_in_discs(graphs: list[Graph], word: Letters, title: str, method: str) -> Figure:
    """Draw each graph in the disc of the word. `method` is the one that lists the graphs."""
    if len(graphs) > limits.MOST_TREES_DRAWN:
        raise SizeLimitError(
            f"these words share {len(graphs)} trees, and a picture holds "
            f"{limits.MOST_TREES_DRAWN}; draw some of {method}() with NetworkX"
        )
    columns = min(len(graphs), math.ceil(math.sqrt(1.5 * len(graphs)))) or 1
    rows = math.ceil(len(graphs) / columns) or 1
    figure, axes = new_figure(max(2.1 * columns, 3.6), 2.3 * rows + 0.4)
    for k, graph in enumerate(graphs):
        _draw_tree(axes, graph, word, complex(_ACROSS * (k % columns), -_DOWN * (k // columns)))
    axes.set(
        aspect="equal",
        xlim=(-_ACROSS / 2, _ACROSS * (columns - 0.5)),
        ylim=(1.3 - _DOWN * rows, 1.4),
    )
    axes.set_axis_off()
    figure.suptitle(title)
    return figure


def _style(edge: Mapping[str, object]) -> tuple[str, str]:
    """Return the colour and stroke of an edge. Where flavours are known, a gluon is dashed."""
    if "line" not in edge:
        return "C0" if "channel" in edge else "0.3", "-"
    return (f"C{edge['line']}", "-") if edge["line"] else ("0.3", "--")


def _draw_tree(axes: Axes, graph: Graph, word: Letters, centre: complex) -> None:
    """Draw the legs round the disc, and each vertex at the mean of its neighbours."""
    turn = 2 * math.pi / len(word)
    places: dict[int | Letters, complex] = {
        x: cmath.exp(1j * (math.pi / 2 - turn * (k + 0.5))) for k, x in enumerate(word)
    }
    vertices = [x for x in graph if x not in places]
    for vertex in vertices * _RELAXATIONS:
        places[vertex] = sum(places.get(x, 0) for x in graph[vertex]) / 3
    circle = require("matplotlib.patches", "plot").Circle
    axes.add_patch(circle((centre.real, centre.imag), 1, fill=False, color="0.8"))
    for a, b, facts in graph.edges(data=True):
        ends = centre + places[a], centre + places[b]
        colour, stroke = _style(facts)
        axes.plot([z.real for z in ends], [z.imag for z in ends], color=colour, linestyle=stroke)
    for letter in word:
        z = centre + 1.18 * places[letter]
        axes.text(z.real, z.imag, str(letter), ha="center", va="center")
    joint = "," if len(word) > 9 else ""
    names = sorted(x for *_, x in graph.edges(data="channel") if x)
    product = " ".join(f"s_{{{joint.join(x.split('_')[1:])}}}" for x in names)
    caption = f"${graph.graph['sign']}/({product})$"
    axes.text(centre.real, centre.imag - 1.6, caption, ha="center", va="center", fontsize="large")
