"""Inverses by completion: words that make B a basis, and on which the extended amplitude vanishes.

The extended amplitude obeys the relations of gluons, so any ordering can serve: the Kleiss-Kuijf
relations take it to W2, and F from there to B0.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from random import Random

from ...algebra.dense import identity, transposed
from ...algebra.fields import Element, Field, PrimeField, Rows
from ...algebra.named_solvers import TriangularFactors
from ...errors import ChyError, PoleError
from ...kinematics.invariants import Invariants, random_invariants
from ...words.alphabet import Alphabet
from ...words.relations import reduce_to_dyck
from ...words.word import Letters, Word, listed
from ..relations import BcjRow
from .inverse import Inverse
from .symbolic import SymbolicInverse, WordVector


class Completion(Inverse):
    """G is the columns for B of the inverse of F, once F has a further row for each of `vanish`."""

    name = "completion"
    saved_version = 2
    has_short_factors = True

    @property
    def record(self) -> dict[str, object]:
        """Return its keys in a saved result, which list the words."""
        return super().record | {"vanish": self.vanish}

    def matrix_at(self, alphabet: Alphabet, s: Invariants) -> Rows:
        """Return G at a point, by solving with the completed matrix."""
        field, square = s.field, _square_at(alphabet, s, self.vanish)
        units = [row[: alphabet.basis_size] for row in identity(field, len(square))]
        try:
            return list(field.matrix(square).solve(field.matrix(units)).tolist())
        except ZeroDivisionError:
            raise PoleError(
                f"at this point, {listed(self.vanish)} do not complete B to a basis"
            ) from None

    def symbolic(self, alphabet: Alphabet, out: Field) -> SymbolicInverse:
        """Return the solver that goes through the triangular factors of the completed matrix."""
        return _SymbolicCompletion(alphabet, out, self.vanish)


class _SymbolicCompletion(SymbolicInverse):
    def __init__(self, alphabet: Alphabet, out: Field, vanish: Sequence[Word]) -> None:
        super().__init__(alphabet, out)
        self._vanish = vanish

    @cached_property
    def _factors(self) -> tuple[list[Word], list[Word], TriangularFactors]:
        rows, columns = _pivot_order(self.alphabet, self._vanish)
        places = list(map(self.alphabet.gluon_basis.index, columns))
        square = _completed_matrix(self.alphabet, rows, self.out, self._f)
        matrix = [[row[k] for k in places] for row in square]
        return rows, columns, TriangularFactors(self.out, matrix, rows, columns)

    def _solve(self, w: Letters) -> WordVector:
        if not self._vanish:  # Then B is B0, and G is the identity.
            return {w: self.out.one}
        rows, columns, factors = self._factors
        solution = factors.solve(self._unit_vector(rows, w), "G", w)
        return self._nonzero(dict(sorted(zip(columns, solution, strict=True))))


def _completed_matrix(
    alphabet: Alphabet,
    words: Sequence[Letters],
    field: Field,
    f_row: Callable[[Letters], Mapping[Letters, Element]],
) -> Rows:
    """Return C(w) in terms of B0, for each word. `f_row` gives a row of F without its zeros."""
    gluons, matrix = Alphabet(alphabet.points, 0), []
    for word in words:
        parts = [(field(int(k)), f_row(w)) for w, k in reduce_to_dyck(gluons, word).items()]
        matrix.append(
            [field.sum(k * row[u] for k, row in parts if u in row) for u in alphabet.gluon_basis]
        )
    return matrix


def _square_at(alphabet: Alphabet, s: Invariants, vanish: Sequence[Word]) -> Rows:
    """Return the completed matrix at a point: the rows of B, and then those of `vanish`."""

    def f_row(word: Letters) -> dict[Letters, Element]:
        row = BcjRow(s, word)
        return {u: row.entry(u) for u in row.support()}

    return _completed_matrix(alphabet, (*alphabet.basis, *vanish), s.field, f_row)


def _at_a_random_point(alphabet: Alphabet, vanish: Sequence[Word]) -> Rows:
    s = random_invariants(alphabet.points, PrimeField(), Random(0))
    return _square_at(alphabet, s, vanish)


@cache
def require_completion(alphabet: Alphabet, vanish: tuple[Word, ...]) -> None:
    """Refuse a list that does not complete B, and name the first word that is at fault."""
    size, needed = len(alphabet.gluon_basis), len(alphabet.gluon_basis) - alphabet.basis_size
    if len(vanish) != needed:
        raise ChyError(
            f"B has {alphabet.basis_size} words and a basis has {size}, "
            f"so {needed} must vanish, not {len(vanish)}"
        )
    words = (*alphabet.basis, *vanish)
    columns = transposed(_at_a_random_point(alphabet, vanish))
    reduced, rank = PrimeField().matrix(columns).rref()
    if rank == size:
        return
    place = next(k for k in range(size) if not reduced[k, k])
    word, others = words[place], [words[k] for k in range(place) if reduced[k, place]]
    if others == [word]:
        cause = "is in B already" if word in alphabet.basis else "is given twice"
    else:
        cause = f"follows from {listed(others)} by the cyclic, Kleiss-Kuijf and BCJ relations"
    raise ChyError(f"the words do not complete B to a basis: {word} {cause}")


def _pivot_order(alphabet: Alphabet, vanish: Sequence[Word]) -> tuple[list[Word], list[Word]]:
    """Order the rows and the columns for an elimination with no zero pivot and little fill."""
    matrix = _at_a_random_point(alphabet, vanish)
    rows = {
        word: {u: x for u, x in zip(alphabet.gluon_basis, row, strict=True) if x}
        for word, row in zip((*alphabet.basis, *vanish), matrix, strict=True)
    }
    row_order, column_order = [], []
    while rows:
        row_order.append(min(rows, key=lambda word: len(rows[word])))
        top = rows.pop(row_order[-1])
        column = min(top, key=lambda u: sum(u in row for row in rows.values()))
        column_order.append(column)
        for word, row in rows.items():
            if column in row:
                ratio = row[column] / top[column]
                changed = {u: row.get(u, 0) - ratio * x for u, x in top.items()}
                rows[word] = {u: x for u, x in (row | changed).items() if x}
    return row_order, column_order
