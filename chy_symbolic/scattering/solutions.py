"""Numerical solutions of the scattering equations."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from flint import acb, fmpq

from .. import limits
from ..algebra.decimals import complex_text, decimal_exponent, fixed_point
from ..algebra.gaussian import Gaussian
from ..algebra.precision import bits_for, working_precision
from ..errors import CheckError, ChyError, PoleError, as_integer
from ..kinematics.invariants import Invariants, independent_pairs
from ..output.tables import Table
from ..points.point import Point, PointLike, as_point, reading_of
from ..progress import Progress
from ..results.result import TabularResult
from ..words.alphabet import Alphabet
from .newton import separation
from .plot import draw_solutions
from .refined import Refined, is_moved, refined
from .sectors import sector

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..points.reading import Reading

# Near a repeated solution, rounding a point moves its solutions by far more than the rounding. So
# every run takes the same rational point, and says which.
_POINT_DIGITS = 60
# Work on the solutions is tried with so many more digits than it is to give. The radii of balls
# grow along a chain of definitions, though its round-off does not.
_GUARD_DIGITS = (30, 150, 600, 2400)

Outcome = TypeVar("Outcome")


class CertifiedSolutions(TabularResult):
    """All that `Solutions` can do without the factors of an integrand."""

    def __init__(self, alphabet: Alphabet, at: PointLike, digits: int, progress: Progress) -> None:
        limits.SOLVING.require(alphabet.points)
        digits = limits.read_digits(digits, limits.MOST_DIGITS)
        from .numerical import solve

        self._alphabet = alphabet
        self._given = as_point(at, alphabet.points, alphabet.pairs or None)
        reading = reading_of(self._given)
        s = invariants_to_solve(reading)
        self._solutions, self._precision = solve(s, digits, progress)
        self._digits, self._is_moved = digits, is_moved(reading)
        self._refined: dict[int, Refined] = {}
        self._sectors: tuple[int, ...] | None = None
        self._point = {
            "points": s.points,
            "invariants": {f"{i},{j}": _text(s[i, j]) for i, j in independent_pairs(s.points)},
        }

    @property
    def point(self) -> Point:
        """Return the exact invariants whose solutions these are. For momenta that had to be moved
        on shell, they are rounded to 60 digits, whatever `digits` is.

        >>> from chy_symbolic import Process
        >>> Process(4).solve(at={"1,2": 1, "1,3": -3}).point
        Point({'s_1_2': '1', 's_2_3': '2'})
        """
        return Point(self._point)

    @property
    def sectors(self) -> tuple[int, ...]:
        """Return the sector k of each solution: the number of negative helicities for which
        Pf'Psi does not vanish on it. It needs massless momenta or spinors, and is certified.

        >>> from chy_symbolic import Process
        >>> sorted(Process(5).solve(at="examples/spinors.json").sectors)
        [2, 3]
        """
        momenta = reading_of(self._given).momenta
        if momenta is None:
            raise ChyError(
                "sectors need momenta or spinors, and this point has only invariants, which "
                "cannot tell k from n - k"
            )
        if any(momenta.masses):
            raise ChyError("only massless momenta have sectors, and this point has a mass")
        if self._sectors is None:
            self._sectors = self._with_enough_digits(_sectors, digits=0)
        return self._sectors

    def _with_enough_digits(
        self, work: Callable[[Refined], Outcome | None], digits: int
    ) -> Outcome:
        """Run the work on solutions with ever more than those digits, for as long as it returns
        None or finds a divisor that may be zero."""
        for total in (digits + guard for guard in _GUARD_DIGITS):
            failure: ChyError = CheckError(f"balls of {total} digits are too wide for this work")
            try:
                if total not in self._refined:
                    self._refined[total] = refined(reading_of(self._given), self._solutions, total)
                with working_precision(bits_for(total)):
                    if (outcome := work(self._refined[total])) is not None:
                        return outcome
            except PoleError as error:
                failure = error
        raise failure

    def __len__(self) -> int:
        return len(self._solutions)

    def __getitem__(self, index: int) -> tuple[acb, ...]:
        return tuple(self._solutions[as_integer("the index of a solution", index)].positions)

    def __iter__(self) -> Iterator[tuple[acb, ...]]:
        return (tuple(z.positions) for z in self._solutions)

    def plot(self) -> Figure:
        """Draw the punctures in the complex plane, as a Matplotlib figure. The colours are those of
        the `sectors`, where the point has any.

        >>> from chy_symbolic import Process
        >>> figure = Process(4).solve(at={"1,2": 1, "1,3": -3}).plot()
        """
        try:
            sectors = self.sectors
        except ChyError:
            sectors = None
        return draw_solutions([list(map(complex, z)) for z in self], sectors)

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
        moved = (
            f"The digits hold for the invariants of the momenta once on shell, rounded to "
            f"{_POINT_DIGITS} digits; JSON lists them."
        )
        notes = [gauge_of(self[0]), moved] if self._is_moved else [gauge_of(self[0])]
        return Table("solutions", title, ("solution", "puncture", "value"), rows, record, notes)


def invariants_to_solve(reading: Reading) -> Invariants:
    """Return the exact invariants at which a point is solved."""
    reading.require_numbers("solving")
    return reading.invariants(digits=_POINT_DIGITS)


def gauge_of(z: Sequence[acb]) -> str:
    """Return the sentence that states the gauge of a solution."""
    return f"The gauge is $z_1 = {z[0].real.unique_fmpz()}$, $z_2 = 1$, $z_{{{len(z)}}} = 0$."


def _sectors(point: Refined) -> tuple[int, ...] | None:
    kinematics = point.kinematics()
    found = [k for z in point.solutions if (k := sector(kinematics, z)) is not None]
    return tuple(found) if len(found) == len(point.solutions) else None


def _text(value: fmpq | Gaussian) -> str | list[str]:
    return [str(value.real), str(value.imag)] if isinstance(value, Gaussian) else str(value)
