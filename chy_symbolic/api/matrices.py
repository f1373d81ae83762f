"""F, S, G and c as formulas: at a point, expanded or nested."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from ..algebra.definitions import Definitions, needed
from ..algebra.dense import transposed
from ..algebra.fields import Element, Field, PrimeField, Rows
from ..bcj import at_point
from ..bcj.inverses import COMPACT, PAPER, RECURSIVE, Inverse
from ..bcj.kernel import kernel_matrix
from ..bcj.relations import bcj_matrix
from ..bcj.symbolic import SymbolicInverse
from ..errors import SizeLimitError, check_choice
from ..formats.documents import Formulas
from ..kinematics.invariants import Invariants, symbolic_invariants
from ..kinematics.notation import notation
from ..kinematics.regrouping import regrouped
from ..words.alphabet import Alphabet, barred
from ..words.word import Word, label
from .closed_form import WordMatrix, wrap
from .limits import require_size
from .operations import constant

FORMS = ("auto", "expanded", "nested")
# From here the recursive G and c at a point are computed only when, and as far as, they are needed.
LAZY_FROM = 9

_EXPANDABLE = {("G", 7, COMPACT), ("G", 7, RECURSIVE), ("c", 7, RECURSIVE)}


def word_matrix(
    kind: str,
    alphabet: Alphabet,
    s: Invariants | None,
    inverse: Inverse | None = None,
    form: str = "auto",
    rows: Sequence[Word] = (),
) -> WordMatrix:
    """`s` is the point, or None for the closed form."""
    check_choice("form", form, FORMS)
    basis, gluon_basis = alphabet.basis, alphabet.gluon_basis
    if kind == "c":
        rows = tuple(map(barred, gluon_basis))
    row_words = tuple(rows) or (basis if kind == "F" else gluon_basis)
    columns = basis if inverse else gluon_basis
    outline = Formulas(kind, alphabet.points, alphabet.pairs, (), (), row_words, columns, inverse)
    if s is None and inverse is not None:
        outline = replace(outline, nested=is_nested(kind, alphabet, inverse, form))
    if s is not None and isinstance(s.field, PrimeField):
        outline = replace(outline, prime=s.field.prime)

    def build_whole() -> Formulas:
        if inverse == RECURSIVE:
            where = "in closed form" if s is None else "at a point"
            require_size(f"all of the recursive {kind} {where}", alphabet.points)
        if s is None:
            return _closed_form(outline, alphabet)
        values = (constant(x) for row in _whole(outline, alphabet, s) for x in row)
        return replace(outline, results=_named(outline, values))

    def build_entry(row: Word, column: Word) -> Formulas:
        entry = replace(outline, rows=(row,), columns=(column,))
        if s is None:
            return _closed_form(entry, alphabet)
        value = at_point.recursive_entry(alphabet, s, kind, row, column)
        return replace(entry, results=_named(entry, [constant(value)]))

    if s is None or (inverse == RECURSIVE and alphabet.points >= LAZY_FROM):
        return WordMatrix(outline, build_whole, build_entry)
    return wrap(build_whole())


def is_nested(kind: str, alphabet: Alphabet, inverse: Inverse, form: str) -> bool:
    n = alphabet.points
    is_small = n <= 6 or alphabet.pairs <= 2
    if form == "expanded" and not is_small and (kind, n, inverse) not in _EXPANDABLE:
        raise SizeLimitError(
            f"{kind} at n = {n}, n_q = {alphabet.pairs} with the inverse '{inverse.name}' "
            "would have millions of terms once expanded; use the form 'nested', "
            "or evaluate it at a point"
        )
    return form == "nested" or (form == "auto" and not is_small)


def _whole(outline: Formulas, alphabet: Alphabet, s: Invariants) -> Rows:
    if outline.inverse is None:
        return (bcj_matrix if outline.kind == "F" else kernel_matrix)(
            s, outline.rows, outline.columns
        )
    formula = at_point.right_inverse if outline.kind == "G" else at_point.coefficients
    return formula(alphabet, s, outline.inverse)


def _closed_form(outline: Formulas, alphabet: Alphabet) -> Formulas:
    s, writing = symbolic_invariants(alphabet.points), notation(alphabet.points)
    out = Definitions(writing.express) if outline.nested else s.field
    rows = (
        _whole(outline, alphabet, s)
        if outline.inverse is None
        else _by_columns(outline, alphabet, out)
    )
    values = [value for row in rows for value in row]
    if isinstance(out, Definitions):
        # Entries of F and S need nothing but invariants, so they can open the chain.
        chain = sorted(
            out.chain.items(), key=lambda pair: {"F_": 0, "S_": 1, "k_": 1}.get(pair[0][:2], 2)
        )
        definitions = needed(chain, values)
    else:
        # The other two inverses have factors too long to gain from it.
        regroups = alphabet.points == 6 and outline.inverse not in (None, PAPER, COMPACT)
        write = partial(regrouped, alphabet.points) if regroups else None
        definitions, values = writing.express_all(values, write)
    return replace(outline, definitions=tuple(definitions), results=_named(outline, values))


def _by_columns(outline: Formulas, alphabet: Alphabet, out: Field) -> Rows:
    assert outline.inverse is not None
    solver = SymbolicInverse(alphabet, outline.inverse, out)
    if outline.kind == "c":
        rows = list(map(barred, outline.rows))
        return transposed([solver.coefficients(rows, w) for w in outline.columns])
    if len(outline.rows) == 1:
        return [[solver.entry(outline.rows[0], w) for w in outline.columns]]
    return [[solver.column(w).get(u, out.zero) for w in outline.columns] for u in outline.rows]


def _named(outline: Formulas, values: Iterable[Element]) -> tuple[tuple[str, Element], ...]:
    names = (label(outline.kind, row, column) for row in outline.rows for column in outline.columns)
    return tuple(zip(names, values, strict=True))
