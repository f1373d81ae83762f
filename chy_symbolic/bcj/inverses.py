"""The right inverses of F: how one is chosen, and its value at a point."""

from collections.abc import Sequence
from dataclasses import dataclass

from .. import limits
from ..algebra.dense import identity, transposed
from ..algebra.fields import Rows
from ..errors import ChyError, PoleError, excerpt, is_list
from ..kinematics.invariants import Invariants
from ..words.alphabet import Alphabet, WordLike
from ..words.word import Word, listed
from . import completion
from .blocks import distinct_blocks, paired_column
from .poles import singular_block_error
from .recursive import Extension, equations
from .relations import bcj_matrix

InverseLike = str | Sequence[WordLike]


@dataclass(frozen=True)
class Inverse:
    name: str
    vanish: tuple[Word, ...] = ()
    """For a completion, the words on which the extended amplitude is zero."""

    @property
    def record(self) -> dict[str, object]:
        """Its keys in a saved result."""
        words = {"vanish": self.vanish} if self.name == COMPLETION else {}
        return {"inverse": self.name, **words}


COMPLETION = "completion"
PAPER, COMPACT, RECURSIVE = Inverse("paper"), Inverse("compact"), Inverse("recursive")
NAMED = {inverse.name: inverse for inverse in (PAPER, COMPACT, RECURSIVE)}


def read_inverse(alphabet: Alphabet, given: InverseLike) -> Inverse:
    """The inverse of that name, or the completion by a list of words."""
    if isinstance(given, str) and given in NAMED:
        return NAMED[given]
    if isinstance(given, Word) or not is_list(given):
        raise ChyError(
            f"unknown inverse {excerpt(given)}; choose from {', '.join(NAMED)}, "
            "or give a list of words that vanish (--vanish)"
        )
    limits.COMPLETION.require(alphabet.points)
    vanish = tuple(map(alphabet.word, given))
    completion.require_completion(alphabet, vanish)
    return Inverse(COMPLETION, vanish)


def inverse_matrix(alphabet: Alphabet, s: Invariants, inverse: Inverse) -> Rows:
    """G, with rows in B0 and columns in B. A `PoleError` names the divisor that vanishes."""
    if inverse.name == COMPLETION:
        return _completion(alphabet, s, inverse.vanish)
    return {PAPER: _paper, COMPACT: _compact, RECURSIVE: _recursive}[inverse](alphabet, s)


def _paper(alphabet: Alphabet, s: Invariants) -> Rows:
    f = s.field.matrix(bcj_matrix(s, alphabet.basis, alphabet.gluon_basis))
    try:
        return transposed((f * f.transpose()).solve(f).tolist())
    except ZeroDivisionError:
        raise PoleError("F F^T is singular at this point") from None


def _compact(alphabet: Alphabet, s: Invariants) -> Rows:
    field, columns = s.field, [paired_column(word) for word in alphabet.basis]
    try:
        minor_inverse = field.matrix(bcj_matrix(s, alphabet.basis, columns)).inv()
    except ZeroDivisionError:
        raise _singular_minor_error(alphabet, s) from None
    rows = dict(zip(columns, minor_inverse.tolist(), strict=True))
    return [rows.get(word, [field.zero] * len(columns)) for word in alphabet.gluon_basis]


def _singular_minor_error(alphabet: Alphabet, s: Invariants) -> PoleError:
    for block, _ in distinct_blocks(alphabet):
        if s.field.is_zero(s.field.matrix(bcj_matrix(s, block.rows, block.columns)).det()):
            return singular_block_error(block, s)
    return PoleError("the compact inverse is singular at this point")


def _recursive(alphabet: Alphabet, s: Invariants) -> Rows:
    field, words = s.field, alphabet.gluon_basis
    steps, extend = list(equations(alphabet, words)), Extension(s)
    columns = [extend(steps, {w: field.one}) for w in alphabet.basis]
    return [[column.get(u, field.zero) for column in columns] for u in words]


def _completion(alphabet: Alphabet, s: Invariants, vanish: Sequence[Word]) -> Rows:
    field, square = s.field, completion.matrix_at(alphabet, s, vanish)
    units = [row[: alphabet.basis_size] for row in identity(field, len(square))]
    try:
        return list(field.matrix(square).solve(field.matrix(units)).tolist())
    except ZeroDivisionError:
        raise PoleError(f"at this point, {listed(vanish)} do not complete B to a basis") from None
