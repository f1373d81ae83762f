"""F, S, G and c as formulas: at a point, expanded or nested."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..algebra.definitions import Definitions, needed
from ..algebra.dense import transposed
from ..algebra.fields import Element, Field, PrimeField, Rows
from ..bcj import at_point
from ..bcj.kernel import kernel_matrix
from ..bcj.relations import bcj_matrix
from ..bcj.symbolic import SymbolicInverse
from ..errors import SizeLimitError, check_choice
from ..formats.documents import Formulas
from ..kinematics.invariants import Invariants, symbolic_invariants
from ..kinematics.notation import notation
from ..words.alphabet import Alphabet, barred
from ..words.word import Word, label
from .closed_form import WordMatrix, wrap
from .operations import constant

FORMS = ("auto", "expanded", "nested")


def word_matrix(
    kind: str,
    alphabet: Alphabet,
    s: Invariants | None,
    inverse: str | None = None,
    form: str = "auto",
    rows: Sequence[Word] = (),
) -> WordMatrix:
    """`s` is the point, or None for the closed form."""
    check_choice("form", form, FORMS)
    if inverse is not None:
        check_choice("inverse", inverse, at_point.INVERSES)
    basis, gluon_basis = alphabet.basis, alphabet.gluon_basis
    row_words, columns = {
        "F": (tuple(rows) or basis, gluon_basis),
        "S": (gluon_basis, gluon_basis),
        "G": (gluon_basis, basis),
        "c": (tuple(map(barred, gluon_basis)), basis),
    }[kind]
    outline = Formulas(kind, alphabet.points, alphabet.pairs, (), (), row_words, columns, inverse)
    if s is not None:
        prime = s.field.prime if isinstance(s.field, PrimeField) else None
        values = (constant(x) for row in _whole(outline, alphabet, s) for x in row)
        return wrap(replace(outline, results=_named(outline, values), prime=prime))
    if inverse is not None:
        outline = replace(outline, nested=_is_nested(kind, alphabet, inverse, form))

    def build_entry(row: Word, column: Word) -> Formulas:
        return _closed_form(replace(outline, rows=(row,), columns=(column,)), alphabet)

    return WordMatrix(outline, lambda: _closed_form(outline, alphabet), build_entry)


def _is_nested(kind: str, alphabet: Alphabet, inverse: str, form: str) -> bool:
    is_small = alphabet.points <= 6 or alphabet.pairs <= 2
    if (
        form == "expanded"
        and not is_small
        and (kind, alphabet.points, inverse) != ("G", 7, "compact")
    ):
        raise SizeLimitError(
            f"{kind} at n = {alphabet.points}, n_q = {alphabet.pairs} with the inverse '{inverse}' "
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
        definitions, values = writing.express_all(values)
    return replace(outline, definitions=tuple(definitions), results=_named(outline, values))


def _by_columns(outline: Formulas, alphabet: Alphabet, out: Field) -> Rows:
    assert outline.inverse is not None
    solver = SymbolicInverse(alphabet, outline.inverse, out)
    if outline.kind == "G":
        return [[solver.column(w).get(u, out.zero) for w in outline.columns] for u in outline.rows]
    if len(outline.rows) == 1:
        return [[solver.coefficient(barred(outline.rows[0]), w) for w in outline.columns]]
    return transposed([solver.coefficient_column(w) for w in outline.columns])


def _named(outline: Formulas, values: Iterable[Element]) -> tuple[tuple[str, Element], ...]:
    names = (label(outline.kind, row, column) for row in outline.rows for column in outline.columns)
    return tuple(zip(names, values, strict=True))
