"""The factors of the integrand: their base class, and C and C-hat (section 4.2 of the paper)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING

from .. import limits
from ..algebra.fields import Element
from ..algebra.quotient import Remainder
from ..algebra.sparse import Monomial
from ..errors import ChyError
from ..expressions.definitions import Definition
from ..expressions.expression import EXPRESSIONS, Expression, Term, number, symbol
from ..expressions.variables import Variable, defined, puncture
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas, Subject
from ..kinematics.invariants import Invariants
from ..points.point import Point
from ..results.closed_form import ClosedForm, Source
from ..scattering.equations import Punctures
from ..scattering.support import Support
from ..words.alphabet import Alphabet, WordLike, barred
from ..words.relations import reduce_to_dyck
from ..words.word import Letters, Word, WordSum

if TYPE_CHECKING:
    import sympy

Linear = dict[Monomial, Remainder]
"""A sum of products of symbols, such as amplitudes, each times a function on the solutions."""

TextReader = Callable[[Iterable[object], Point | None], list[object]]
"""It returns a user's factors with each text read. A text may name the factors of any topic, so
the reader is handed down from above them."""


def parke_taylor(z: Punctures, word: Letters) -> Element:
    """Return C(word, z)."""
    return z.field.product(map(z.inverse, word, (*word[1:], word[0])))


def written_parke_taylor(word: Letters) -> Definition:
    """Return the definition of C(word, z). Each difference keeps the order that the word gives it,
    so that no sign appears."""
    return defined("C", word), EXPRESSIONS.product(map(_inverse, word, (*word[1:], word[0])))


@cache
def _inverse(i: int, j: int) -> Expression:
    return (symbol(puncture(i)) - symbol(puncture(j))) ** -1


def cyclic_sum(z: Punctures, words: WordSum) -> Element:
    """Return C of a sum of words with integer coefficients. For the reduction of w to W3 it is
    C-hat(w)."""
    return z.field.sum(z.field(int(k)) * parke_taylor(z, word) for word, k in words.items())


def barred_factors(alphabet: Alphabet, z: Punctures) -> list[Element]:
    """Return C(v-bar, z) for each v in B0."""
    return [parke_taylor(z, barred(word)) for word in alphabet.gluon_basis]


class Factor(ClosedForm):
    """A closed form that is a factor of a CHY integrand, such as C, C-hat or E-hat (section 4 of
    the paper) or a Pfaffian. `to_sympy` gives it in the punctures z_1, ..., z_n, and `Process.sum`
    takes it.

    >>> from chy_symbolic import Process
    >>> Process(4).integrand().variables[2:]
    ('A_1234', 'z_1', 'z_2', 'z_3', 'z_4')
    """

    if TYPE_CHECKING:

        def to_sympy(self) -> sympy.Expr: ...


class WordFactor(Factor):
    """A factor that is built of words. Its weight is known, and a sum may not need its formula."""

    _weight = 2

    def __init__(self, alphabet: Alphabet, source: Source) -> None:
        super().__init__(source)
        self._alphabet = alphabet

    def _require_sum(self, points: int, s: Invariants | None) -> None:
        """Refuse a sum of so many particles, at that point or in closed form, if this factor does
        not fit it."""
        if self._alphabet.points != points:
            raise ChyError(f"a factor has n = {self._alphabet.points}, and the sum n = {points}")

    def _at(self, s: Invariants | None) -> Formulas:
        """Return its formulas, with any coefficients taken at the point if there is one."""
        return self._formulas()

    def _on_support(self, support: Support, z: Punctures) -> Linear:
        """Return it as a function on the solutions."""
        raise NotImplementedError


class CyclicFactor(WordFactor):
    """C(w, z) = 1/(z_{l1 l2} ... z_{ln l1}), or a sum C-hat of those (section 4.2 of the paper).

    >>> from chy_symbolic import Process
    >>> Process(4).cyclic_factor(1243).export().splitlines()[-1]
    'Chat_1243 = -C_1234 - C_1324'
    """

    def __init__(self, alphabet: Alphabet, ordering: WordLike, hatted: bool) -> None:
        word = alphabet.word(ordering, limits.CYCLIC_FACTOR)
        self._terms = reduce_to_dyck(alphabet, word) if hatted else WordSum({word: 1})
        source = partial(_formulas, alphabet, word, self._terms if hatted else None)
        super().__init__(alphabet, source)

    @property
    def terms(self) -> WordSum:
        """Return the words whose Parke-Taylor factors add up to it.

        >>> from chy_symbolic import Process
        >>> Process(4).cyclic_factor(1243).terms
        -1234 - 1324
        """
        return self._terms

    def _on_support(self, support: Support, z: Punctures) -> Linear:
        return {(): cyclic_sum(z, self._terms)}


class _Cyclic(Subject):
    def write(self, formulas: Formulas, results: list[tuple[str, str]]) -> dict[str, object]:
        ((name, total),) = formulas.results
        terms = (total if name.head == "Chat" else symbol(name)).terms
        record = super().write(formulas, results)
        return record if formulas.derivatives else record | {"terms": _word_terms(terms)}


SUBJECTS = _PARKE_TAYLOR, _CYCLIC_FACTOR = (
    _Cyclic("parke-taylor", "The Parke-Taylor factor $C$", depends_on_pairs=False),
    _Cyclic("cyclic-factor", r"The cyclic factor $\hat{C}$"),
)


def _word_terms(terms: Sequence[Term]) -> list[dict[str, object]] | None:
    found: list[dict[str, object]] = []
    for coefficient, powers in terms:
        name = powers[0][0] if len(powers) == 1 else None
        if not isinstance(name, Variable) or name.head != "C":
            return None  # Numbers have been substituted.
        found.append({"word": name.letters, "coefficient": int(coefficient)})
    return found


def _formulas(alphabet: Alphabet, word: Word, terms: WordSum | None) -> Formulas:
    if terms is None:
        return Formulas(_PARKE_TAYLOR, Domain(alphabet), (written_parke_taylor(word),))
    definitions = tuple(map(written_parke_taylor, terms))
    total = EXPRESSIONS.sum(number(int(k)) * symbol(defined("C", w)) for w, k in terms.items())
    return Formulas(
        _CYCLIC_FACTOR, Domain(alphabet), ((defined("Chat", word), total),), definitions
    )
