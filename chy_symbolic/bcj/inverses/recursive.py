"""The recursive inverse: its column w extends the amplitudes that are 1 at w and 0 on the rest of
B, by the equations of `bcj.extension`."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from ... import limits
from ...algebra.fields import Element, Field, Rows
from ...expressions.definitions import Definitions
from ...kinematics.invariants import Invariants
from ...words.alphabet import Alphabet
from ...words.word import Letters
from ..extension import Equation, Extension, equations
from ..matrix_limits import MatrixLimits
from .inverse import Inverse
from .symbolic import SymbolicInverse, WordVector

LAZY_FROM = 9
"""From this n, all of G or c at a point takes far longer than one entry or E-hat."""

_LIMITS_IN_CLOSED_FORM = {"G": limits.RECURSIVE_G, "c": limits.RECURSIVE_C}
_LIMITS_AT_POINT = {"G": limits.RECURSIVE_G_AT_POINT, "c": limits.RECURSIVE_C_AT_POINT}


class RecursiveInverse(Inverse):
    """It is short for every n, all its divisors are linear, and one entry needs no matrix."""

    name = "recursive"
    saved_version = 2
    matrix_limits = MatrixLimits(
        closed_form=limits.RECURSIVE_ENTRY,
        rational=limits.RECURSIVE_ENTRY_AT_POINT,
        modular=limits.RECURSIVE_ENTRY_AT_POINT,
    )
    expandable_at_seven = ("G", "c")
    has_short_factors = True
    has_removable_poles = True
    extends_amplitudes = True

    def matrix_at(self, alphabet: Alphabet, s: Invariants) -> Rows:
        """Return G at a point, by running the equations once for each column."""
        field, words = s.field, alphabet.gluon_basis
        steps, extend = list(equations(alphabet, words)), Extension(s)
        columns = [extend(steps, {w: field.one}) for w in alphabet.basis]
        return [[column.get(u, field.zero) for column in columns] for u in words]

    def symbolic(self, alphabet: Alphabet, out: Field) -> SymbolicInverse:
        """Return the solver that runs the equations on symbolic invariants."""
        return _SymbolicRecursion(alphabet, out)

    def column_at(
        self, alphabet: Alphabet, s: Invariants, w: Letters, rows: Sequence[Letters]
    ) -> WordVector:
        """Return the column w of G at a point, from only the equations that the rows need."""
        return Extension(s)(equations(alphabet, rows), {w: s.field.one})

    def is_lazy(self, points: int) -> bool:
        """Return whether the whole matrix is too slow to compute unasked."""
        return points >= LAZY_FROM

    def limit_of_whole(self, kind: str, is_at_point: bool) -> limits.SizeLimit:
        """Return the limit of all of "G" or "c"; one entry reaches further."""
        return (_LIMITS_AT_POINT if is_at_point else _LIMITS_IN_CLOSED_FORM)[kind]

    def require_integrand(self, points: int) -> None:
        """Refuse an n for which the equations are too many to write."""
        limits.RECURSIVE_INTEGRAND.require(points)


class _SymbolicRecursion(SymbolicInverse):
    def entry(self, u: Letters, w: Letters) -> Element:
        return self._extended(equations(self.alphabet, [u]), w).get(u, self.out.zero)

    def _solve(self, w: Letters) -> WordVector:
        return self._extended(self._equations, w)

    def _splits_kernel(self, rows: Sequence[Letters], column: WordVector) -> bool:
        return isinstance(self.out, Definitions) or super()._splits_kernel(rows, column)

    @cached_property
    def _equations(self) -> list[Equation]:
        return list(equations(self.alphabet, self.alphabet.gluon_basis))

    @cached_property
    def _extension(self) -> Extension:
        return Extension(self.s, self.out)

    def _extended(self, steps: Iterable[Equation], w: Letters) -> WordVector:
        return self._extension(steps, {w: self.out.one}, "G", w)
