"""Any amplitude in terms of those of the basis B (appendix B of the paper)."""

from collections import defaultdict
from functools import partial

from .. import limits
from ..algebra.fields import Element
from ..expressions.expression import EXPRESSIONS, Expression, symbol
from ..expressions.variables import amplitude_of, defined
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas, Subject
from ..kinematics.invariants import Invariants, symbolic_invariants
from ..kinematics.notation import notation
from ..results.closed_form import ClosedForm
from ..words.alphabet import Alphabet, WordLike
from ..words.relations import reduce_to_dyck
from ..words.word import Letters, Word, WordSum
from .relations import BcjRow

REDUCTION = Subject("reduction", "An amplitude in terms of the basis $B$")
SUBJECTS = (REDUCTION,)

# Past this n a common denominator would turn a few products into millions of terms.
_COMMON_DENOMINATOR_UP_TO = 6


def reduce_to_basis(alphabet: Alphabet, s: Invariants, word: Letters) -> dict[Word, list[Element]]:
    """Map each word of B to the terms that add up to its coefficient in A(word)."""
    return _terms(alphabet, s, reduce_to_dyck(alphabet, word))


def _terms(alphabet: Alphabet, s: Invariants, words: WordSum) -> dict[Word, list[Element]]:
    terms = defaultdict(list)
    for dyck, coefficient in words.items():
        antiquarks = filter(alphabet.is_antiquark, dyck[-2::-1])
        row = BcjRow(s, dyck, next(antiquarks, None))
        for column in row.support():
            terms[column].append(s.field(int(coefficient)) * row.entry(column))
    return dict(sorted(terms.items()))


def reduction(alphabet: Alphabet, word: WordLike) -> ClosedForm:
    """Return A(word) in the amplitudes of B, as a closed form that is built when it is needed."""
    return ClosedForm(partial(_formulas, alphabet, alphabet.word(word, limits.REDUCTION)))


def _formulas(alphabet: Alphabet, word: Word) -> Formulas:
    total = reduction_of(alphabet, reduce_to_dyck(alphabet, word))
    return Formulas(REDUCTION, Domain(alphabet), ((defined("Areduced", word), total),))


def reduction_of(alphabet: Alphabet, words: WordSum) -> Expression:
    """Return the amplitude of a sum of Dyck words, as an expression in those of B."""
    s, express = symbolic_invariants(alphabet.points), notation(alphabet.points).express
    terms = _terms(alphabet, s, words)
    weights = [
        express(s.field.sum(parts))
        if alphabet.points <= _COMMON_DENOMINATOR_UP_TO
        else EXPRESSIONS.sum(map(express, parts))
        for parts in terms.values()
    ]
    return EXPRESSIONS.dot(weights, map(symbol, map(amplitude_of, terms)))
