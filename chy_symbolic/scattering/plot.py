"""The solutions in the complex plane."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..figures import new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Positions = Sequence[Sequence[complex]]
"""The punctures z_1, ..., z_n of each solution."""

# A few punctures lie far out, and would squeeze the rest into a dot.
_LARGEST_ON_LINEAR_AXIS = 12
# The shapes of z_3, ..., z_9, where the colours stand for the sectors.
_MARKERS = "os^Dv*P"


def draw_solutions(solutions: Positions, sectors: Sequence[int] | None) -> Figure:
    """Return a figure with each puncture of each solution as a dot in the complex plane. A colour
    stands for a sector if there are any, and else for a puncture."""
    figure, axes = new_figure(6.4, 4.2)
    n = len(solutions[0])
    if sectors is None:
        for label in range(3, n):
            _dots(axes, solutions, label, legend=f"$z_{{{label}}}$")
    else:
        _by_sector(axes, solutions, sectors)
    fixed = [solutions[0][k].real for k in (0, 1, -1)]
    axes.scatter(fixed, [0] * 3, marker="x", color="k", label=f"$z_1, z_2, z_{{{n}}}$")
    for part, set_scale in (("real", axes.set_xscale), ("imag", axes.set_yscale)):
        if max(abs(getattr(x, part)) for z in solutions for x in z) > _LARGEST_ON_LINEAR_AXIS:
            set_scale("symlog", linthresh=1, linscale=1.5)
    axes.set(xlabel="Re $z$", ylabel="Im $z$", title=f"The {len(solutions)} solutions at $n = {n}$")
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def _by_sector(axes: Axes, solutions: Positions, sectors: Sequence[int]) -> None:
    markers = dict(zip(range(3, len(solutions[0])), _MARKERS, strict=False))
    # The largest sectors go underneath, where they hide no other.
    for k in sorted(set(sectors)):
        members = [z for z, own in zip(solutions, sectors, strict=True) if own == k]
        for label, marker in markers.items():
            legend = f"$k = {k}$ ({len(members)})" if label == 3 else None
            _dots(axes, members, label, legend, f"C{k - 2}", marker, layer=1 + 1 / len(members))
    for label, marker in markers.items():
        axes.scatter([], [], s=14, color="grey", marker=marker, label=f"$z_{{{label}}}$")


def _dots(
    axes: Axes,
    solutions: Positions,
    label: int,
    legend: str | None,
    colour: str | None = None,
    marker: str = "o",
    layer: float = 1,
) -> None:
    """Draw the puncture with that label, for each of the solutions."""
    points = [z[label - 1] for z in solutions]
    axes.scatter(
        [x.real for x in points],
        [x.imag for x in points],
        s=14 if len(solutions[0]) < 9 else 3,
        color=colour,
        marker=marker,
        alpha=0.7,
        zorder=layer,
        label=legend,
    )
