"""A word as a disc with its fermion lines: the picture, and the tree of their nesting."""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING

from ..extras import require
from ..figures import new_figure
from .alphabet import Alphabet
from .word import Letters, Word

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from networkx import DiGraph

_CURVE_STEPS = 40
# The arrow sits off the middle, where lines cross.
_ARROW_STEP = 3 * _CURVE_STEPS // 4


def nesting_graph(alphabet: Alphabet, word: Letters) -> DiGraph:
    """Return the fermion lines as a tree, with an edge from each to those directly inside it."""
    from networkx import DiGraph

    graph = DiGraph()
    graph.add_nodes_from((line, {"level": k}) for line, k in alphabet.levels(word).items())
    graph.add_edges_from((outer, line) for line, outer in alphabet.enclosing_lines(word).items())
    return graph


def draw_word(alphabet: Alphabet, word: Letters) -> Figure:
    """Return a figure of the word's letters around a disc, joined by their fermion lines."""
    figure, axes = new_figure(3.4, 3.6)
    turn = 2 * math.pi / len(word)
    places = {x: cmath.exp(1j * (math.pi / 2 - turn * (k + 0.5))) for k, x in enumerate(word)}
    axes.add_patch(require("matplotlib.patches", "plot").Circle((0, 0), 1, fill=False, color="0.7"))
    for letter, z in places.items():
        axes.plot(z.real, z.imag, "o", color="0.2", mfc="w" if alphabet.is_gluon(letter) else "0.2")
        name = alphabet.name(letter).replace("qbar", r"\bar{q}").rstrip("0123456789")
        index = alphabet.line(letter) or letter - alphabet.pairs
        axes.text(
            1.3 * z.real, 1.22 * z.imag, f"{letter}: ${name}_{{{index}}}$", ha="center", va="center"
        )
    crossed = alphabet.is_crossed(word)
    for line in range(1, alphabet.pairs + 1):
        start, end, colour = places[alphabet.partner(line)], places[line], f"C{line - 1}"
        # A parabola whose control point is the centre of the disc.
        steps = (k / _CURVE_STEPS for k in range(_CURVE_STEPS + 1))
        curve = [(1 - t) ** 2 * start + t**2 * end for t in steps]
        caption = f"line {line}" + ("" if crossed else f", level {alphabet.levels(word)[line]}")
        axes.plot([z.real for z in curve], [z.imag for z in curve], color=colour, label=caption)
        tip, tail = ((z.real, z.imag) for z in (curve[_ARROW_STEP + 1], curve[_ARROW_STEP - 1]))
        axes.annotate(
            "", tip, tail, arrowprops={"arrowstyle": "-|>", "color": colour, "mutation_scale": 16}
        )
    axes.set(aspect="equal", xlim=(-1.6, 1.6), ylim=(-1.4, 1.4))
    figure.suptitle(f"{Word(word)}" + (": crossed" if crossed else ""))
    axes.set_axis_off()
    if alphabet.pairs:
        figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize="small")
    return figure
