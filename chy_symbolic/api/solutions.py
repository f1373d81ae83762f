"""Numerical solutions of the scattering equations."""

from collections.abc import Iterator
from typing import Any

from flint import acb, ctx

from ..formats.decimals import complex_text, decimal_exponent, fixed_point
from ..formats.documents import Table
from ..formats.plots import draw_solutions
from ..kinematics.invariants import Invariants
from ..progress import Progress
from ..scattering.newton import separation
from ..scattering.numerical import solve
from .result import TabularResult


class Solutions(TabularResult):
    """A sequence of all (n-3)! solutions. Each is a tuple of n disjoint, certified `flint.acb`
    balls, in a gauge with z_1 a small integer, z_2 = 1 and z_n = 0."""

    def __init__(self, s: Invariants, digits: int, progress: Progress) -> None:
        self._solutions, self._precision = solve(s, digits, progress)
        self._digits = digits

    def __len__(self) -> int:
        return len(self._solutions)

    def __getitem__(self, index: int) -> tuple[acb, ...]:
        return tuple(self._solutions[index].positions)

    def __iter__(self) -> Iterator[tuple[acb, ...]]:
        return (tuple(z.positions) for z in self._solutions)

    def plot(self) -> Any:
        """The punctures in the complex plane, as a Matplotlib figure."""
        return draw_solutions([list(map(complex, z)) for z in self])

    def _document(self) -> Table:
        with ctx.workprec(self._precision):
            places = [
                self._digits - min(decimal_exponent(separation(z)), 0) for z in self._solutions
            ]
            texts = [
                [fixed_point(x, count) for x in z] for z, count in zip(self, places, strict=True)
            ]
        n, real = len(texts[0]), sum(all(x.imag == 0 for x in z) for z in self)
        rows = [
            (number, f"z_{k}", complex_text(z[k - 1]))
            for number, z in enumerate(texts, 1)
            for k in range(3, n)
        ]
        record = {
            "points": n,
            "digits": self._digits,
            "solutions": texts,
            "radii": [f"1e-{count}" for count in places],
        }
        title = f"The {len(texts)} solutions at $n = {n}$, {real} of them real"
        gauge = f"The gauge is $z_1 = {texts[0][0][0]}$, $z_2 = 1$, $z_{{{n}}} = 0$."
        return Table("solutions", title, ("solution", "puncture", "value"), rows, record, [gauge])
