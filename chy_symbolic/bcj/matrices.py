"""F, S, G and c as formulas: at a point, expanded or nested."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial
from math import inf

from .. import limits
from ..algebra.dense import transposed
from ..algebra.fields import Rows
from ..errors import ChyError, PoleError, SizeLimitError, check_choice, warn_unused
from ..expressions.definitions import Definition, Definitions
from ..expressions.expression import Expression
from ..expressions.variables import entry_names
from ..files import Record
from ..formulas.domain import Domain
from ..formulas.formulas import Change, Formulas, Subject
from ..kinematics.invariants import Invariants, symbolic_invariants
from ..kinematics.notation import notation
from ..kinematics.regrouping import regrouped
from ..operations.evaluation import evaluate_at
from ..operations.probing import without_zeros
from ..operations.replacing import constant
from ..operations.simplification import simplify
from ..points.point import PointLike
from ..results.closed_form import WordMatrix
from ..words.alphabet import Alphabet, WordLike, barred, read_axis
from . import at_point
from .inverses import DEFAULT_INVERSE, Inverse, saved_inverse
from .inverses.symbolic import SymbolicInverse
from .kernel import kernel_matrix
from .legend import inverse_legend
from .matrix_limits import WHOLE_MATRIX
from .relations import bcj_matrix
from .singular import explained

FORMS = ("auto", "expanded", "nested")

# G and c can be expanded up to this n for every inverse, and at the next for some.
_ALL_EXPAND_UP_TO = 6
_SOME_EXPAND_AT = 7
# The entries of F and S, and the factors of S, need nothing but invariants. So they open a chain,
# in this order of their heads.
_OPENING_HEADS = {"F": 0, "S": 1, "k": 1}


@dataclass(frozen=True)
class OfInverse(Subject):
    """The subject of G, c or E-hat, which depend on the choice of a right inverse."""

    inverse: Inverse = DEFAULT_INVERSE

    def qualifiers(self) -> list[str]:
        """Return the name of the inverse, for the title."""
        return [f"{self.inverse.name} inverse"]

    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        """Return the sentences that explain the names in the result."""
        return inverse_legend(self.kind, alphabet, self.inverse.vanish, heads)

    def settings(self) -> dict[str, object]:
        """Return the keys that record the inverse in a saved result."""
        return {"version": self.inverse.saved_version, **self.inverse.record}

    def restored(self, alphabet: Alphabet, record: Record) -> Subject:
        """Return this subject with the inverse that a saved result records."""
        return replace(self, inverse=saved_inverse(alphabet, record))

    def pole_error(self, alphabet: Alphabet, s: Invariants, cause: str) -> PoleError:
        """Return the error for a pole, which says whether another inverse avoids it."""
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
    """Return F or S, at the point or in closed form. `rows` replaces the usual rows of F."""
    s, columns = WHOLE_MATRIX.read_point(alphabet, at, prime), alphabet.gluon_basis
    words = read_axis(alphabet, "rows", rows) if subject is F else columns
    if stray := [word for word in words if (word[0], word[-1]) != (1, alphabet.points)]:
        raise ChyError(
            f"{stray[0]} is not in W2: a row of F starts with 1 and ends with {alphabet.points}"
        )
    outline = Formulas(subject, Domain(alphabet), rows=words, columns=columns)
    return WordMatrix(outline, _closed_form) if s is None else WordMatrix(_values(s, outline))


def inverse_dependent_matrix(
    subject: OfInverse,
    alphabet: Alphabet,
    inverse: Inverse,
    form: str,
    at: PointLike | None,
    prime: int | None,
) -> WordMatrix:
    """Return G or c, at the user's point or in closed form."""
    check_choice("form", form, FORMS)
    s = inverse.matrix_limits.read_point(alphabet, at, prime)
    if s is not None and form != "auto":
        warn_unused("the form", f"at a point, {subject.kind} is a matrix of numbers")
    return matrix_of_inverse(subject, alphabet, inverse, form, s)


def matrix_of_inverse(
    subject: OfInverse, alphabet: Alphabet, inverse: Inverse, form: str, s: Invariants | None
) -> WordMatrix:
    """Return G or c at the invariants `s`, or in closed form if they are None."""
    inverse.matrix_limits.require(alphabet.points, s)
    subject = replace(subject, inverse=inverse)
    rows = tuple(map(barred, alphabet.gluon_basis)) if subject.kind == "c" else alphabet.gluon_basis
    outline = Formulas(subject, Domain(alphabet), rows=rows, columns=alphabet.basis)
    if s is None:
        nested = _is_nested(subject.kind, alphabet, inverse, form)
        return WordMatrix(_in_form(outline, nested=nested), _closed_form)
    if inverse.is_lazy(alphabet.points):
        return WordMatrix(outline, partial(_values, s))
    return WordMatrix(_values(s, outline))


def _is_nested(kind: str, alphabet: Alphabet, inverse: Inverse, form: str) -> bool:
    # Where single entries can be expanded, the refusal waits until more than one is asked for.
    has_short_entries = alphabet.points == _SOME_EXPAND_AT and inverse.has_short_entries
    if form == "expanded" and not has_short_entries:
        _require_expandable(kind, alphabet, inverse)
    return form == "nested" or (form == "auto" and not _is_small(alphabet))


def _is_small(alphabet: Alphabet) -> bool:
    """Return whether G and c can be expanded for every inverse. For n_q <= 2, G is 1."""
    return alphabet.points <= _ALL_EXPAND_UP_TO or alphabet.pairs <= 2


def _require_expandable(kind: str, alphabet: Alphabet, inverse: Inverse) -> None:
    n = alphabet.points
    is_short = n == _SOME_EXPAND_AT and kind in inverse.expandable_at_seven
    if not _is_small(alphabet) and not is_short:
        raise SizeLimitError(
            f"{kind} at n = {n}, n_q = {alphabet.pairs} with the inverse '{inverse.name}' "
            "would have millions of terms once expanded; use the form 'nested', evaluate it at "
            "a point, or expand one entry at n = 7 with another inverse than 'paper'"
        )


def _values(s: Invariants, outline: Formulas) -> Formulas:
    """Compute the entries directly or, where a step's pole may cancel, from the closed form."""
    subject, n = outline.subject, outline.points
    try:
        return _direct_values(s, outline)
    except PoleError:
        if not isinstance(subject, OfInverse) or not limits.CLOSED_FORM.allows(n):
            raise
        if s.is_generic and not subject.inverse.has_removable_poles:
            raise
    nested = _is_nested(subject.kind, outline.alphabet, subject.inverse, "auto")
    return evaluate_at(_closed_form(_in_form(outline, nested=nested)), s)


def _direct_values(s: Invariants, outline: Formulas) -> Formulas:
    subject, alphabet = outline.subject, outline.alphabet
    if not isinstance(subject, OfInverse):
        rows = _plain_rows(s, outline)
    elif outline.shape == (1, 1):
        (row,), (column,) = outline.rows, outline.columns
        rows = [[at_point.one_entry(alphabet, s, subject.inverse, subject.kind, row, column)]]
    else:
        _require_whole(outline, subject.inverse, is_at_point=True)
        formula = at_point.right_inverse if subject.kind == "G" else at_point.coefficients
        rows = formula(alphabet, s, subject.inverse)
    values = (constant(x) for row in rows for x in row)
    return outline.changed(
        Change.SETTLED, _named(outline, values), domain=outline.domain.evaluated(s.field.prime)
    )


def _closed_form(outline: Formulas) -> Formulas:
    subject, n = outline.subject, outline.points
    if isinstance(subject, OfInverse) and not outline.nested:
        if outline.shape == (1, 1) and not _is_small(outline.alphabet):
            return simplify(_closed_form(_in_form(outline, nested=True)))
        _require_expandable(subject.kind, outline.alphabet, subject.inverse)
    s, writing, write = symbolic_invariants(n), notation(n), None
    out = Definitions(writing.express) if outline.nested else s.field
    if isinstance(subject, OfInverse):
        _require_whole(outline, subject.inverse, is_at_point=False)
        rows = _by_columns(outline, subject.inverse.symbolic(outline.alphabet, out))
        if n == _ALL_EXPAND_UP_TO and subject.inverse.has_short_factors:
            write = partial(regrouped, writing)
    else:
        rows = _plain_rows(s, outline)
    values = [value for row in rows for value in row]
    if isinstance(out, Definitions):
        definitions = sorted(out.chain.items(), key=lambda x: _OPENING_HEADS.get(x[0].head, inf))
    else:
        definitions, values = writing.express_all(values, write)
    formulas = outline.changed(Change.SETTLED, _named(outline, values), definitions)
    may_cancel = outline.nested and isinstance(subject, OfInverse) and subject.inverse.may_cancel
    return without_zeros(formulas) if may_cancel else formulas


def _require_whole(outline: Formulas, inverse: Inverse, is_at_point: bool) -> None:
    """Refuse several entries where the inverse reaches that n for one entry only."""
    limit = inverse.limit_of_whole(outline.subject.kind, is_at_point)
    if limit and len(outline.rows) > 1:
        limit.require(outline.points)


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


def _in_form(outline: Formulas, nested: bool) -> Formulas:
    """Make the outline of the same matrix, nested or expanded."""
    rows, columns = outline.rows, outline.columns
    return Formulas(outline.subject, outline.domain, rows=rows, columns=columns, nested=nested)


def _named(outline: Formulas, values: Iterable[Expression]) -> tuple[Definition, ...]:
    return tuple(
        zip(entry_names(outline.subject.kind, outline.rows, outline.columns), values, strict=True)
    )
