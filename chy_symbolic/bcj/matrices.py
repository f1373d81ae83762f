"""F, S, G and c as formulas: at a point, expanded or nested."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial

from .. import limits
from ..algebra.dense import transposed
from ..algebra.fields import Rows
from ..errors import ChyError, PoleError, SizeLimitError, check_choice, is_list, warn_unused
from ..expressions.definitions import Definition, Definitions, needed
from ..expressions.expression import Expression
from ..expressions.variables import entry_names
from ..files import Record
from ..formulas.formulas import Formulas, Subject
from ..kinematics.invariants import Invariants, symbolic_invariants
from ..kinematics.notation import notation
from ..kinematics.regrouping import regrouped
from ..operations.evaluation import constant
from ..operations.operations import evaluate_at
from ..operations.rational.probing import without_zeros
from ..operations.simplification import simplify
from ..points.point import PointLike, invariants_at
from ..results.closed_form import WordMatrix
from ..words.alphabet import Alphabet, WordLike, barred
from . import at_point
from .inverses import COMPACT, COMPLETION, NAMED, PAPER, RECURSIVE, Inverse
from .kernel import kernel_matrix
from .legend import inverse_legend
from .relations import bcj_matrix
from .singular import explained
from .symbolic import SymbolicInverse

FORMS = ("auto", "expanded", "nested")
# From here the recursive G and c at a point are computed only when, and as far as, they are needed.
LAZY_FROM = 9

_EXPANDABLE = {("G", 7, COMPACT), ("G", 7, RECURSIVE), ("c", 7, RECURSIVE)}


@dataclass(frozen=True)
class OfInverse(Subject):
    """G, c or E-hat, which depend on the choice of a right inverse."""

    inverse: Inverse = PAPER

    def qualifiers(self) -> list[str]:
        return [f"{self.inverse.name} inverse"]

    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        return inverse_legend(self.kind, alphabet, self.inverse.vanish, heads)

    def settings(self) -> dict[str, object]:
        return {"version": 1 if self.inverse in (PAPER, COMPACT) else 2, **self.inverse.record}

    def restored(self, alphabet: Alphabet, record: Record) -> Subject:
        check_choice("inverse", name := record["inverse"], (*NAMED, COMPLETION))
        inverse = NAMED.get(name) or Inverse(name, tuple(map(alphabet.word, record["vanish"])))
        return replace(self, inverse=inverse)

    def pole_error(self, alphabet: Alphabet, s: Invariants, cause: str) -> PoleError:
        return explained(alphabet, s, self.inverse, cause)


F = Subject("F", "The BCJ matrix $F$")
S = Subject("S", "The momentum kernel $S$", depends_on_pairs=False, may_be_barred=(True, True))
G = OfInverse("G", "The right inverse $G$ of $F$")
C = OfInverse("c", "The coefficients $c$")
SUBJECTS = (F, S, G, C)


def plain_matrix(
    subject: Subject,
    alphabet: Alphabet,
    at: PointLike | None,
    prime: int | None,
    rows: Sequence[WordLike] | None = None,
) -> WordMatrix:
    """F or S."""
    s, columns = _point(alphabet, None, at, prime), alphabet.gluon_basis
    if rows is not None and not is_list(rows):
        raise ChyError(f"rows is a list of words, such as ['{rows}']")
    words = tuple(dict.fromkeys(map(alphabet.word, () if rows is None else rows)))
    if rows is not None and not words:
        raise ChyError("rows is empty; leave it out to get the rows of B")
    if stray := [word for word in words if (word[0], word[-1]) != (1, alphabet.points)]:
        raise ChyError(
            f"{stray[0]} is not in W2: a row of F starts with 1 and ends with {alphabet.points}"
        )
    words = words or (alphabet.basis if subject is F else columns)
    outline = Formulas(subject, alphabet, rows=words, columns=columns)
    return WordMatrix(outline, _closed_form) if s is None else WordMatrix(_values(s, outline))


def inverse_dependent_matrix(
    subject: OfInverse,
    alphabet: Alphabet,
    inverse: Inverse,
    form: str,
    at: PointLike | None,
    prime: int | None,
) -> WordMatrix:
    """G or c."""
    check_choice("form", form, FORMS)
    s = _point(alphabet, inverse, at, prime)
    if s is not None and form != "auto":
        warn_unused("the form", f"at a point, {subject.kind} is a matrix of numbers")
    return matrix_of_inverse(subject, alphabet, inverse, form, s)


def matrix_of_inverse(
    subject: OfInverse, alphabet: Alphabet, inverse: Inverse, form: str, s: Invariants | None
) -> WordMatrix:
    _limit(inverse, s).require(alphabet.points)
    subject = replace(subject, inverse=inverse)
    rows = tuple(map(barred, alphabet.gluon_basis)) if subject.kind == "c" else alphabet.gluon_basis
    outline = Formulas(subject, alphabet, rows=rows, columns=alphabet.basis)
    if s is None:
        nested = _is_nested(subject.kind, alphabet, inverse, form)
        return WordMatrix(replace(outline, nested=nested), _closed_form)
    if inverse == RECURSIVE and alphabet.points >= LAZY_FROM:
        return WordMatrix(outline, partial(_values, s))
    return WordMatrix(_values(s, outline))


def _point(
    alphabet: Alphabet, inverse: Inverse | None, at: PointLike | None, prime: int | None
) -> Invariants | None:
    """The size is checked before the point is read, and again once its field is known."""
    if at is None:
        _limit(inverse, None).require(alphabet.points)
    elif inverse == RECURSIVE:
        limits.RECURSIVE_ENTRY_AT_POINT.require(alphabet.points)
    else:
        limits.require_before_reading(
            limits.RATIONAL_MATRIX, limits.MODULAR_MATRIX, alphabet.points, prime
        )
    s = invariants_at(at, prime, alphabet.points, alphabet.pairs)
    _limit(inverse, s).require(alphabet.points)
    return s


def _limit(inverse: Inverse | None, s: Invariants | None) -> limits.SizeLimit:
    if s is None:
        return limits.RECURSIVE_ENTRY if inverse == RECURSIVE else limits.CLOSED_FORM
    if s.is_complex:
        return limits.COMPLEX_MATRIX
    if inverse == RECURSIVE:
        return limits.RECURSIVE_ENTRY_AT_POINT
    return limits.MODULAR_MATRIX if s.field.prime else limits.RATIONAL_MATRIX


def _is_nested(kind: str, alphabet: Alphabet, inverse: Inverse, form: str) -> bool:
    n = alphabet.points
    has_short_entries = n == 7 and inverse != PAPER
    if form == "expanded" and not has_short_entries:
        _require_expandable(kind, alphabet, inverse)
    return form == "nested" or (form == "auto" and not _is_small(alphabet))


def _is_small(alphabet: Alphabet) -> bool:
    return alphabet.points <= 6 or alphabet.pairs <= 2


def _require_expandable(kind: str, alphabet: Alphabet, inverse: Inverse) -> None:
    n = alphabet.points
    if not _is_small(alphabet) and (kind, n, inverse) not in _EXPANDABLE:
        raise SizeLimitError(
            f"{kind} at n = {n}, n_q = {alphabet.pairs} with the inverse '{inverse.name}' "
            "would have millions of terms once expanded; use the form 'nested', evaluate it at "
            "a point, or expand one entry at n = 7 with another inverse than 'paper'"
        )


def _values(s: Invariants, outline: Formulas) -> Formulas:
    """Directly or, where a pole of F or of the recursion may cancel, from the closed form."""
    subject, n = outline.subject, outline.points
    try:
        return _direct_values(s, outline)
    except PoleError:
        if not isinstance(subject, OfInverse) or not limits.CLOSED_FORM.allows(n):
            raise
        if s.is_generic and subject.inverse != RECURSIVE:
            raise
    nested = _is_nested(subject.kind, outline.alphabet, subject.inverse, "auto")
    return evaluate_at(_closed_form(replace(outline, nested=nested)), s)


def _direct_values(s: Invariants, outline: Formulas) -> Formulas:
    subject, alphabet = outline.subject, outline.alphabet
    if not isinstance(subject, OfInverse):
        rows = _plain_rows(s, outline)
    elif subject.inverse == RECURSIVE and len(outline.rows) == 1:
        rows = [
            [at_point.recursive_entry(alphabet, s, subject.kind, *outline.rows, *outline.columns)]
        ]
    else:
        _require_reach(
            outline, subject.inverse, limits.RECURSIVE_G_AT_POINT, limits.RECURSIVE_C_AT_POINT
        )
        formula = at_point.right_inverse if subject.kind == "G" else at_point.coefficients
        rows = formula(alphabet, s, subject.inverse)
    values = (constant(x) for row in rows for x in row)
    return replace(outline, results=_named(outline, values), prime=s.field.prime)


def _closed_form(outline: Formulas) -> Formulas:
    subject, n = outline.subject, outline.points
    if isinstance(subject, OfInverse) and not outline.nested:
        if outline.shape == (1, 1) and not _is_small(outline.alphabet):
            return simplify(_closed_form(replace(outline, nested=True)))
        _require_expandable(subject.kind, outline.alphabet, subject.inverse)
    s, writing, write = symbolic_invariants(n), notation(n), None
    out = Definitions(writing.express) if outline.nested else s.field
    if isinstance(subject, OfInverse):
        _require_reach(outline, subject.inverse, limits.RECURSIVE_G, limits.RECURSIVE_C)
        rows = _by_columns(outline, SymbolicInverse(outline.alphabet, subject.inverse, out))
        # The other two inverses have factors too long to gain from it.
        write = (
            partial(regrouped, writing)
            if n == 6 and subject.inverse not in (PAPER, COMPACT)
            else None
        )
    else:
        rows = _plain_rows(s, outline)
    values = [value for row in rows for value in row]
    if isinstance(out, Definitions):
        # Entries of F and S need nothing but invariants, so they can open the chain.
        chain = sorted(out.chain.items(), key=lambda x: {"F": 0, "S": 1, "k": 1}.get(x[0].head, 2))
        definitions = needed(chain, values)
    else:
        definitions, values = writing.express_all(values, write)
    formulas = replace(outline, definitions=tuple(definitions), results=_named(outline, values))
    return without_zeros(formulas) if outline.nested else formulas


def _require_reach(
    outline: Formulas, inverse: Inverse, of_g: limits.SizeLimit, of_c: limits.SizeLimit
) -> None:
    """One entry of the recursion reaches further than the whole matrix."""
    if inverse == RECURSIVE and len(outline.rows) > 1:
        (of_g if outline.subject.kind == "G" else of_c).require(outline.points)


def _plain_rows(s: Invariants, outline: Formulas) -> Rows:
    formula = bcj_matrix if outline.subject.kind == "F" else kernel_matrix
    return formula(s, outline.rows, outline.columns)


def _by_columns(outline: Formulas, solver: SymbolicInverse) -> Rows:
    rows, columns = outline.rows, outline.columns
    if outline.subject.kind == "c":
        unbarred = list(map(barred, rows))
        return transposed([solver.coefficients(unbarred, w) for w in columns])
    if len(rows) == 1:
        return [[solver.entry(rows[0], w) for w in columns]]
    found, zero = list(map(solver.column, columns)), solver.out.zero
    return [[column.get(u, zero) for column in found] for u in rows]


def _named(outline: Formulas, values: Iterable[Expression]) -> tuple[Definition, ...]:
    return tuple(
        zip(entry_names(outline.subject.kind, outline.rows, outline.columns), values, strict=True)
    )
