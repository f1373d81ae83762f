"""Pictures, as Matplotlib figures. None touches pyplot's global state."""

import cmath
import io
import math
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any

from ..bcj.blocks import diagonal_blocks
from ..errors import check_choice
from ..extras import require
from ..files import FilePath, check_writable, write_atomically
from ..words.alphabet import Alphabet
from ..words.word import Letters, Word

_PICTURE_SUFFIXES = (".png", ".pdf", ".svg")


def _axes(width: float, height: float) -> Any:
    figure = require("matplotlib.figure", "plot").Figure((width, height), layout="constrained")
    # Jupyter shows a figure by itself only once pyplot has been imported.
    figure._repr_png_ = lambda: _encoded(figure, "png", dpi=72)
    return figure.add_subplot()


def _encoded(figure: Any, format: str, dpi: int) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=format, dpi=dpi)
    return buffer.getvalue()


def check_picture_path(path: FilePath) -> None:
    check_choice("picture suffix", Path(path).suffix.lower(), _PICTURE_SUFFIXES)
    check_writable(path)
    require("matplotlib.figure", "plot")


def save_picture(figure: Any, path: FilePath) -> None:
    write_atomically(path, _encoded(figure, Path(path).suffix.lower()[1:], dpi=150))


def draw_word(alphabet: Alphabet, word: Letters) -> Any:
    axes = _axes(3.4, 3.6)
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
        curve = [(1 - t) ** 2 * start + t**2 * end for t in (k / 40 for k in range(41))]
        caption = f"line {line}" + ("" if crossed else f", level {alphabet.levels(word)[line]}")
        axes.plot([z.real for z in curve], [z.imag for z in curve], color=colour, label=caption)
        tip, tail = ((z.real, z.imag) for z in (curve[31], curve[29]))
        axes.annotate(
            "", tip, tail, arrowprops={"arrowstyle": "-|>", "color": colour, "mutation_scale": 16}
        )
    axes.set(aspect="equal", xlim=(-1.6, 1.6), ylim=(-1.4, 1.4))
    axes.figure.suptitle(f"{Word(word)}" + (": crossed" if crossed else ""))
    axes.set_axis_off()
    if alphabet.pairs:
        axes.figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize="small")
    return axes.figure


def draw_blocks(alphabet: Alphabet, nonzero: Sequence[Sequence[bool]]) -> Any:
    """`nonzero` is the pattern of the square minor, in the order of the diagonal blocks."""
    axes = _axes(5.2, 5.2)
    size = len(nonzero)
    axes.imshow(
        nonzero, cmap="Greys", vmin=0, vmax=1.6, extent=(0, size, size, 0), interpolation="nearest"
    )
    sizes = [len(block.rows) for block in diagonal_blocks(alphabet)]
    rectangle = require("matplotlib.patches", "plot").Rectangle
    for end, side in zip(accumulate(sizes), sizes, strict=True):
        axes.add_patch(
            rectangle((end - side, end - side), side, side, fill=False, color="C3", lw=0.8)
        )
    axes.set(xlabel="paired column", ylabel="word of $B$")
    axes.set_title(
        f"$F$ at $n = {alphabet.points}$, $n_q = {alphabet.pairs}$: {len(sizes)} diagonal blocks"
    )
    return axes.figure


def draw_solutions(solutions: Sequence[Sequence[complex]]) -> Any:
    axes = _axes(6.4, 4.2)
    columns = list(zip(*solutions, strict=True))
    n = len(columns)
    for k in range(3, n):
        points = columns[k - 1]
        size = 14 if n < 9 else 3
        axes.scatter(
            [z.real for z in points],
            [z.imag for z in points],
            s=size,
            alpha=0.7,
            label=f"$z_{{{k}}}$",
        )
    fixed = [solutions[0][k].real for k in (0, 1, -1)]
    axes.scatter(fixed, [0] * 3, marker="x", color="k", label=f"$z_1, z_2, z_{{{n}}}$")
    # A few punctures lie far out, and would squeeze the rest into a dot.
    for part, set_scale in (("real", axes.set_xscale), ("imag", axes.set_yscale)):
        if max(abs(getattr(z, part)) for column in columns for z in column) > 12:
            set_scale("symlog", linthresh=1, linscale=1.5)
    axes.set(xlabel="Re $z$", ylabel="Im $z$", title=f"The {len(solutions)} solutions at $n = {n}$")
    axes.figure.legend(loc="outside right upper", frameon=False)
    return axes.figure
