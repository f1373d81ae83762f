"""The block structure of the square minor of F, as a picture and as a graph."""

from __future__ import annotations

from itertools import accumulate, compress
from random import Random
from typing import TYPE_CHECKING

from .. import limits
from ..algebra.fields import PrimeField
from ..bcj.blocks import Block, diagonal_blocks
from ..extras import require
from ..figures import new_figure
from ..kinematics.invariants import random_invariants
from ..words.alphabet import Alphabet

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from networkx import DiGraph


def _pattern(alphabet: Alphabet) -> tuple[list[Block], list[list[bool]]]:
    """Return the blocks, and where the square minor is not zero at a random point, in their
    order."""
    from .certificate import PRIME
    from .determinants import vectorised_matrix

    limits.BLOCK_PICTURE.require(alphabet.points)
    blocks = diagonal_blocks(alphabet)
    rows, columns = [w for b in blocks for w in b.rows], [u for b in blocks for u in b.columns]
    s = random_invariants(alphabet.points, PrimeField(PRIME), Random(1))
    matrix = vectorised_matrix(s, PRIME, rows, columns)
    return blocks, [list(map(bool, row)) for row in matrix.tolist()]


def block_graph(alphabet: Alphabet) -> DiGraph:
    """Return the diagonal blocks as a graph, with an edge to each block whose columns they meet."""
    from networkx import DiGraph

    (blocks, nonzero), graph = _pattern(alphabet), DiGraph()
    graph.add_nodes_from((b.rows[0], {"rows": b.rows, "columns": tuple(b.columns)}) for b in blocks)
    owners = [block.rows[0] for block in blocks for _ in block.rows]
    for owner, row in zip(owners, nonzero, strict=True):
        graph.add_edges_from((owner, x) for x in compress(owners, row) if x != owner)
    return graph


def draw_blocks(alphabet: Alphabet) -> Figure:
    """Return a figure of the square minor's entries that are not zero, with its blocks framed."""
    figure, axes = new_figure(5.2, 5.2)  # A lack of Matplotlib shows before the work.
    blocks, nonzero = _pattern(alphabet)
    size = len(nonzero)
    axes.imshow(
        nonzero, cmap="Greys", vmin=0, vmax=1.6, extent=(0, size, size, 0), interpolation="nearest"
    )
    sizes = [len(block.rows) for block in blocks]
    rectangle = require("matplotlib.patches", "plot").Rectangle
    for end, side in zip(accumulate(sizes), sizes, strict=True):
        axes.add_patch(
            rectangle((end - side, end - side), side, side, fill=False, color="C3", lw=0.8)
        )
    axes.set(xlabel="paired column", ylabel="word of $B$")
    axes.set_title(
        f"$F$ at $n = {alphabet.points}$, $n_q = {alphabet.pairs}$: {len(sizes)} diagonal blocks"
    )
    return figure
