"""Numerical solutions of the scattering equations."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from flint import acb, fmpq

from .. import limits
from ..algebra.decimals import complex_text, decimal_exponent, fixed_point
from ..algebra.gaussian import Gaussian
from ..algebra.precision import working_precision
from ..errors import as_integer
from ..kinematics.invariants import independent_pairs
from ..output.tables import Table
from ..points.point import Point, PointLike, reading_of
from ..progress import Progress
from ..results.result import TabularResult
from ..words.alphabet import Alphabet
from .newton import separation
from .plot import draw_solutions

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Near a repeated solution, rounding a point moves its solutions by far more than the rounding. So
# every run takes the same rational point, and says which.
_POINT_DIGITS = 60


class Solutions(TabularResult):
    """A sequence of all (n-3)! solutions of f_i = 0 (section 3.1 of the paper). Each is a tuple of
    n disjoint, certified `flint.acb` balls, in a gauge with z_1 a small integer, z_2 = 1, z_n = 0.

    >>> from chy_symbolic import Process
    >>> (z,) = Process(4).solve(at={"1,2": 1, "1,3": -3})
    >>> [float(x.real) for x in z]
    [2.0, 1.0, 0.5, 0.0]
    """

    def __init__(self, alphabet: Alphabet, at: PointLike, digits: int, progress: Progress) -> None:
        limits.SOLVING.require(alphabet.points)
        digits = limits.read_digits(digits, limits.MOST_DIGITS)
        from .numerical import solve

        reading = reading_of(at, alphabet.points, alphabet.pairs or None)
        reading.require_numbers("solving")
        s, momenta = reading.invariants(digits=_POINT_DIGITS), reading.momenta
        self._solutions, self._precision = solve(s, digits, progress)
        self._digits, self._is_moved = digits, momenta is not None and bool(momenta.shift())
        self._point = {
            "points": s.points,
            "invariants": {f"{i},{j}": _text(s[i, j]) for i, j in independent_pairs(s.points)},
        }

    @property
    def point(self) -> Point:
        """Return the exact invariants whose solutions these are. For momenta that had to be moved
        on shell, they are rounded to 60 digits, whatever `digits` is."""
        return Point(self._point)

    def __len__(self) -> int:
        return len(self._solutions)

    def __getitem__(self, index: int) -> tuple[acb, ...]:
        return tuple(self._solutions[as_integer("the index of a solution", index)].positions)

    def __iter__(self) -> Iterator[tuple[acb, ...]]:
        return (tuple(z.positions) for z in self._solutions)

    def plot(self) -> Figure:
        """Draw the punctures in the complex plane, as a Matplotlib figure.

        >>> from chy_symbolic import Process
        >>> figure = Process(4).solve(at={"1,2": 1, "1,3": -3}).plot()
        """
        return draw_solutions([list(map(complex, z)) for z in self])

    def _document(self) -> Table:
        with working_precision(self._precision):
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
            "point": self._point,
        }
        title = f"The {len(texts)} solutions at $n = {n}$, {real} of them real"
        gauge = f"The gauge is $z_1 = {texts[0][0][0]}$, $z_2 = 1$, $z_{{{n}}} = 0$."
        moved = (
            f"The digits hold for the invariants of the momenta once on shell, rounded to "
            f"{_POINT_DIGITS} digits; JSON lists them."
        )
        notes = [gauge, moved] if self._is_moved else [gauge]
        return Table("solutions", title, ("solution", "puncture", "value"), rows, record, notes)


def _text(value: fmpq | Gaussian) -> str | list[str]:
    return [str(value.real), str(value.imag)] if isinstance(value, Gaussian) else str(value)
