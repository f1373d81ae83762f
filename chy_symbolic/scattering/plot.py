"""The solutions in the complex plane."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..figures import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A few punctures lie far out, and would squeeze the rest into a dot.
_LARGEST_ON_LINEAR_AXIS = 12


def draw_solutions(solutions: Sequence[Sequence[complex]]) -> Figure:
    """Return a figure with each puncture of each solution as a dot in the complex plane."""
    figure, axes = new_figure(6.4, 4.2)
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
    for part, set_scale in (("real", axes.set_xscale), ("imag", axes.set_yscale)):
        if (
            max(abs(getattr(z, part)) for column in columns for z in column)
            > _LARGEST_ON_LINEAR_AXIS
        ):
            set_scale("symlog", linthresh=1, linscale=1.5)
    axes.set(xlabel="Re $z$", ylabel="Im $z$", title=f"The {len(solutions)} solutions at $n = {n}$")
    figure.legend(loc="outside right upper", frameon=False)
    return figure
