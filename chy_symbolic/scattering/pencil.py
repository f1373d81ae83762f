"""The square pencil M0 + t M1 whose determinant is the eliminant, for t = z_{n-1}.

Its columns are the monomials in z_3, ..., z_{n-2} whose i-th exponent is at most i. Its rows are
the h_m times the monomials whose i-th exponent is below i. Both number (n-3)!. The determinant is
the resultant, so M1 is invertible whenever no s_I vanishes: no solution then lies at infinity.
"""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import product

from .equations import polynomial_terms

Exponents = tuple[int, ...]


class Pencil:
    """Where each invariant stands in M0 and M1, for one n. `pencil(n)` keeps one instance."""

    def __init__(self, points: int) -> None:
        self.points = points
        bounds = range(1, points - 3)
        self.multipliers = list(product(*(range(bound) for bound in bounds)))
        self.columns = {m: k for k, m in enumerate(product(*(range(b + 1) for b in bounds)))}
        self.size = len(self.columns)
        self.entries = list(self._entries())

    def _entries(self) -> Iterator[tuple[int, int, int, int]]:
        """Yield (power of t, row, column, mask of the invariant). Entries at one place add up."""
        last = self.points - 1
        equations = [polynomial_terms(self.points, degree) for degree in range(1, last - 1)]
        for row, (terms, monomial) in enumerate(product(equations, self.multipliers)):
            for mask, letters in terms:
                yield int(last in letters), row, self.column(monomial, letters), mask

    @cached_property
    def pivots(self) -> list[tuple[int, int]]:
        """Return (row, column) for each column that is no multiplier, in an order of solving.

        The row's other columns are multipliers, or come earlier. Its pivot is one s_I, with no t.
        All rows take part but those of the last h_m.
        """
        known = set(map(self.column, self.multipliers))
        open_columns: list[set[int]] = [set() for _ in range(self.size - len(known))]
        for _, row, column, _ in self.entries:
            if row < len(open_columns) and column not in known:
                open_columns[row].add(column)
        found = []
        for _ in open_columns:
            row, (column,) = next(x for x in enumerate(open_columns) if len(x[1]) == 1)
            found.append((row, column))
            for columns in open_columns:
                columns.discard(column)
        return found

    def column(self, monomial: Exponents, letters: tuple[int, ...] = ()) -> int:
        """Return the column of a monomial times the z of the given letters."""
        return self.columns[tuple(e + (k in letters) for k, e in enumerate(monomial, 3))]

    def unknown_columns(self) -> list[int]:
        """Return the columns of z_3, ..., z_{n-2}. That of the monomial 1 is the first."""
        return [self.column(self.multipliers[0], (k,)) for k in range(3, self.points - 1)]


pencil = cache(Pencil)
