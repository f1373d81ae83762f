"""The flavoured m and the kernel Q as matrices of words: at a point, or in closed form."""

from collections.abc import Iterable, Sequence
from functools import partial

from .. import limits
from ..algebra.fields import Element, Rows
from ..bcj.matrix_limits import MatrixLimits
from ..errors import PoleError, SizeLimitError
from ..expressions.definitions import Definition
from ..expressions.expression import Expression
from ..expressions.variables import entry_names
from ..formulas.domain import Domain
from ..formulas.formulas import Change, Formulas
from ..kinematics.invariants import Invariants, NamedInvariants, symbolic_invariants
from ..kinematics.notation import notation
from ..operations.evaluation import evaluate_at
from ..operations.probing import without_zeros
from ..operations.replacing import constant
from ..points.point import PointLike
from ..results.closed_form import WordMatrix
from ..words.alphabet import Alphabet, WordLike, read_axis
from .blocks import WrittenSteps
from .kernel import kernel_rows
from .legend import DoubleCopy
from .linear_forms import LinearForms
from .recursion import double_ordered
from .sizes import point_of_kernel

_M = DoubleCopy(
    "m", "The flavoured double-ordered amplitude $m$", may_be_barred=(None, None), uses_bases=False
)
_Q = DoubleCopy("Q", "The KLT kernel $Q$")
SUBJECTS = (_M, _Q)

_LIMITS_OF_M = MatrixLimits(
    limits.FLAVOURED_M,
    rational=limits.FLAVOURED_M_AT_POINT,
    modular=limits.FLAVOURED_M_AT_POINT,
    complex=limits.FLAVOURED_M_AT_POINT,
)
# At n_q = 3, the kernel is written out up to this n, and is a chain of steps beyond.
_WRITTEN_OUT_UP_TO = 7


def flavoured_m(
    alphabet: Alphabet,
    rows: Sequence[WordLike] | None,
    columns: Sequence[WordLike] | None,
    at: PointLike | None,
    prime: int | None,
) -> WordMatrix:
    """Return m for the given orderings, or for B, at the point or in closed form."""
    s = _LIMITS_OF_M.read_point(alphabet, at, prime)
    left, right = read_axis(alphabet, "rows", rows), read_axis(alphabet, "columns", columns)
    most = limits.MOST_WRITTEN_ENTRIES if s is None else limits.MOST_ENTRIES
    if len(left) * len(right) > most:
        raise SizeLimitError(
            f"this m has {len(left)} x {len(right)} entries, and the limit is {most:,}; give fewer "
            "rows and columns (--row WORD, --column WORD)"
        )
    outline = Formulas(_M, Domain(alphabet), rows=left, columns=right)
    return WordMatrix(outline, _written_m) if s is None else WordMatrix(_m_at(s, outline))


def _written_m(outline: Formulas) -> Formulas:
    s = NamedInvariants(outline.points)
    rows = double_ordered(outline.alphabet, s, outline.rows, outline.columns)
    return _filled(outline, (x for row in rows for x in row))


def _m_at(s: Invariants, outline: Formulas) -> Formulas:
    try:
        rows = double_ordered(outline.alphabet, s, outline.rows, outline.columns)
    except PoleError:
        if len(outline.rows) * len(outline.columns) > limits.MOST_WRITTEN_ENTRIES:
            raise
        # The recursion may have met a propagator that no whole graph of these entries has.
        return evaluate_at(_written_m(outline), s)
    return _of_numbers(outline, s, rows)


def klt_kernel(alphabet: Alphabet, at: PointLike | None, prime: int | None) -> WordMatrix:
    """Return Q, with rows in B and columns in B', at the point or in closed form."""
    s = point_of_kernel(alphabet, at, prime)
    rows, columns = alphabet.basis, alphabet.mirror_basis
    nested = s is None and alphabet.pairs == 3 and alphabet.points > _WRITTEN_OUT_UP_TO
    outline = Formulas(_Q, Domain(alphabet), rows=rows, columns=columns, nested=nested)
    if s is None:
        return WordMatrix(outline, _written_kernel)
    return WordMatrix(_of_numbers(outline, s, kernel_rows(alphabet, s, rows)))


def _written_kernel(outline: Formulas) -> Formulas:
    alphabet, n = outline.alphabet, outline.points
    places = list(map(alphabet.mirror_basis.index, outline.columns))

    def entries(rows: Rows) -> Iterable[Element]:
        return (row[k] for row in rows for k in places)

    compute = partial(kernel_rows, alphabet, symbolic_invariants(n), outline.rows)
    if alphabet.pairs < 3:
        return _filled(outline, map(notation(n).express, entries(compute())))
    if not outline.nested:
        forms = LinearForms(n)
        return _filled(outline, map(forms.factored, entries(compute(forms))))
    steps = WrittenSteps(n)
    values = list(entries(compute(steps)))
    return without_zeros(_filled(outline, values, steps.chain.items()))


def _of_numbers(outline: Formulas, s: Invariants, rows: Rows) -> Formulas:
    outline = outline.changed(Change.LABELS, domain=outline.domain.evaluated(s.field.prime))
    return _filled(outline, (constant(x) for row in rows for x in row))


def _filled(
    outline: Formulas, values: Iterable[Expression], definitions: Iterable[Definition] = ()
) -> Formulas:
    names = entry_names(outline.subject.kind, outline.rows, outline.columns)
    return outline.changed(Change.SETTLED, zip(names, values, strict=True), definitions)
