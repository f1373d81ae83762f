"""What every right inverse offers, with the defaults of one that solves a linear system."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from ... import limits
from ...algebra.fields import Field, Rows
from ...kinematics.invariants import Invariants
from ...words.alphabet import Alphabet
from ...words.word import Letters, Word
from ..matrix_limits import WHOLE_MATRIX, MatrixLimits
from .symbolic import SymbolicInverse, WordVector


@dataclass(frozen=True)
class Inverse(ABC):
    """A choice of G with F G = 1. The rows of G are the words of B0, and its columns those of B."""

    name: ClassVar[str]
    saved_version: ClassVar[int]
    """The first version of the saved format that has this inverse."""
    matrix_limits: ClassVar[MatrixLimits] = WHOLE_MATRIX
    has_short_entries: ClassVar[bool] = True
    """Whether one entry of G or c can be expanded at n = 7."""
    expandable_at_seven: ClassVar[tuple[str, ...]] = ()
    """Those of "G" and "c" that can be expanded as a whole at n = 7."""
    has_short_factors: ClassVar[bool] = False
    """Whether the factors of its entries at n = 6 are short enough to gain from regrouping."""
    has_removable_poles: ClassVar[bool] = False
    """Whether `matrix_at` can divide by zero where G is finite, although no s_I vanishes."""
    may_cancel: ClassVar[bool] = True
    """Whether a step or an entry of its nested G or c can be zero and not look it."""
    extends_amplitudes: ClassVar[bool] = False
    """Whether E-hat can be written in the extended amplitudes, with no G or c."""

    vanish: tuple[Word, ...] = ()
    """The words on which the user asks the extended amplitude to be zero."""

    @property
    def record(self) -> dict[str, object]:
        """Return its keys in a saved result."""
        return {"inverse": self.name}

    @abstractmethod
    def matrix_at(self, alphabet: Alphabet, s: Invariants) -> Rows:
        """Return G at a point, or raise a `PoleError` that names the divisor that vanishes."""

    @abstractmethod
    def symbolic(self, alphabet: Alphabet, out: Field) -> SymbolicInverse:
        """Return the solver that writes G and c in closed form, as elements of `out`."""

    def column_at(
        self, alphabet: Alphabet, s: Invariants, w: Letters, rows: Sequence[Letters]
    ) -> WordVector:
        """Return the column w of G at a point. It is right in the given rows at least."""
        place, matrix = alphabet.basis.index(w), self.matrix_at(alphabet, s)
        return {u: row[place] for u, row in zip(alphabet.gluon_basis, matrix, strict=True)}

    def is_lazy(self, points: int) -> bool:
        """Return whether entries at a point are computed only when they are asked for."""
        return False

    def limit_of_whole(self, kind: str, is_at_point: bool) -> limits.SizeLimit | None:
        """Return the limit of all of "G" or "c", if it is lower than that of one entry."""
        return None

    def require_integrand(self, points: int) -> None:
        """Refuse an n for which E-hat can neither be written nor summed."""
        if not limits.MODULAR_MATRIX.allows(points):
            limits.CLOSED_FORM.require(points)

    def symbolic_verification_limit(self, pairs: int) -> limits.SizeLimit:
        """Return the limit of a proof of the theorem with the expanded G."""
        if pairs > 2 and "G" not in self.expandable_at_seven:
            return limits.VERIFICATION_OF_LONG_INVERSE
        return limits.SYMBOLIC_VERIFICATION
