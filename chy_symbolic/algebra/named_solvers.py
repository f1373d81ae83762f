"""Linear solvers that search for no pivot, so that they run over named definitions."""

from collections.abc import Callable, Sequence
from functools import cache

from .dense import transposed
from .fields import Element, Field, Index, Rows


class TriangularFactors:
    """The factors in matrix = L U. No rows are exchanged, so no leading minor may vanish.

    `rows` and `columns` label the definitions. `pivots` may give shorter forms of U's diagonal.
    """

    def __init__(
        self,
        field: Field,
        matrix: Rows,
        rows: Sequence[Index],
        columns: Sequence[Index],
        pivots: Sequence[Element] = (),
    ) -> None:
        self.field, self.rows, self.columns = field, rows, columns
        symmetric = matrix == transposed(matrix)
        self.lower: Rows = [[] for _ in rows]
        self.upper: Rows = [[field.zero] * len(rows) for _ in rows]

        def reduced(i: int, j: int, step: int) -> Element:
            above = [self.upper[k][j] for k in range(step)]
            return matrix[i][j] - field.dot(self.lower[i], above)

        for k, top in enumerate(self.upper):
            for j in range(k, len(rows)):
                value = pivots[k] if pivots and j == k else reduced(k, j, k)
                top[j] = field.named(value, "U", rows[k], columns[j])
            for i in range(k + 1, len(rows)):
                value = top[i] if symmetric else reduced(i, k, k)
                self.lower[i].append(field.named(value / top[k], "L", rows[i], columns[k]))

    def solve(self, right: Sequence[Element], head: str, tag: Index) -> list[Element]:
        """Return the solution, named head_column_tag, for the right-hand side that `tag` labels."""
        field = self.field
        forward: list[Element] = []
        for row, lower, value in zip(self.rows, self.lower, right, strict=True):
            forward.append(field.named(value - field.dot(lower, forward), "Y", row, tag))
        solution: list[Element] = []
        for k, upper in reversed(list(enumerate(self.upper))):
            value = (forward[k] - field.dot(upper[k + 1 :], solution)) / upper[k]
            solution.insert(0, field.named(value, head, self.columns[k], tag))
        return solution


Indices = tuple[int, ...]


def minors(field: Field, matrix: Rows, *tag: Index) -> Callable[[Indices, Indices], Element]:
    """Return a function that gives the minor of the rows and columns at the given places.

    It uses Laplace's expansion, which shares its parts and never divides.
    """

    @cache
    def minor(rows: Indices, columns: Indices) -> Element:
        if not rows:
            return field.one
        return field.sum(
            (-entry if k % 2 else entry) * part(rows[1:], without(columns, k))
            for k, entry in enumerate(matrix[rows[0]][j] for j in columns)
            if not field.is_zero(entry)
        )

    @cache
    def part(rows: Indices, columns: Indices) -> Element:
        places = ["".join(str(k + 1) for k in indices) for indices in (rows, columns)]
        return field.named(minor(rows, columns), "minor", *tag, *places)

    return minor


def without(indices: Indices, place: int) -> Indices:
    """Return the indices with the one at that place left out."""
    return indices[:place] + indices[place + 1 :]
