"""C, C-hat and E-hat as closed forms that can also be summed over the solutions."""

from collections.abc import Callable
from dataclasses import replace

from ..algebra.definitions import Definition
from ..algebra.dense import transposed
from ..algebra.expression import EXPRESSIONS, Expression, number, symbol
from ..algebra.quotient import Residue
from ..bcj.at_point import coefficients
from ..bcj.inverses import RECURSIVE, Inverse
from ..bcj.relations import reduce_to_basis
from ..errors import check_choice
from ..formats.documents import Formulas
from ..kinematics.invariants import Invariants, symbolic_invariants
from ..kinematics.notation import notation
from ..representation.factors import barred_factors, cyclic_sum, parke_taylor
from ..representation.integrand import (
    MINUS_I,
    basis_amplitudes,
    from_coefficients,
    from_recursion,
    symbolic_punctures,
)
from ..scattering.equations import Punctures
from ..scattering.support import Support
from ..words.alphabet import Alphabet
from ..words.word import Word, WordSum, label
from .closed_form import ClosedForm
from .matrices import FORMS, LAZY_FROM, word_matrix
from .operations import evaluate_at

Linear = dict[Expression, Residue]
"""A sum of symbols, such as amplitudes, each times a function on the solutions."""


class Factor(ClosedForm):
    """A factor of the CHY integrand: C, C-hat or E-hat. `to_sympy` gives it in z_1, ..., z_n."""

    def __init__(
        self,
        points: int,
        build: Callable[[], Formulas],
        on_support: Callable[[Support, Punctures], Linear],
    ) -> None:
        super().__init__(build)
        self._points, self._on_support = points, on_support


class CyclicFactor(Factor):
    """C or C-hat."""

    def __init__(self, alphabet: Alphabet, word: Word, terms: WordSum | None) -> None:
        self._terms = WordSum({word: 1}) if terms is None else terms

        def build() -> Formulas:
            outline = Formulas("parke-taylor", alphabet.points, alphabet.pairs, ())
            if terms is None:
                return replace(outline, results=(_parke_taylor(word),))
            total = EXPRESSIONS.sum(
                number(int(k)) * symbol(label("C", w)) for w, k in terms.items()
            )
            definitions, result = tuple(map(_parke_taylor, terms)), (label("Chat", word), total)
            return replace(
                outline, kind="cyclic-factor", definitions=definitions, results=(result,)
            )

        super().__init__(
            alphabet.points, build, lambda _, z: {number(1): cyclic_sum(z, self._terms)}
        )

    @property
    def terms(self) -> WordSum:
        """The words whose Parke-Taylor factors add up to it."""
        return self._terms


def _parke_taylor(word: Word) -> Definition:
    return label("C", word), parke_taylor(symbolic_punctures(len(word)), word)


def integrand(
    alphabet: Alphabet, point: Callable[[], Invariants | None], inverse: Inverse, form: str
) -> Factor:
    """E-hat. The formula is built only if it is wanted; a sum computes c at its own point."""
    check_choice("form", form, FORMS)
    n, amplitudes = alphabet.points, basis_amplitudes(alphabet)

    def build() -> Formulas:
        s = point()
        is_large = n >= (7 if s is None else LAZY_FROM)
        by_recursion = inverse == RECURSIVE and (form == "nested" or (form == "auto" and is_large))
        if by_recursion:
            definitions, total = from_recursion(alphabet)
            start = Formulas("", n, alphabet.pairs, (), inverse=inverse, nested=True)
        else:
            start = word_matrix("c", alphabet, s, inverse, form)._formulas()
            definitions, total = from_coefficients(alphabet, start.definitions, start.results)
        formulas = replace(
            start,
            kind="integrand",
            rows=(),
            columns=(),
            definitions=tuple(definitions),
            results=(("Ehat", total),),
            general_sum=by_recursion,
        )
        return evaluate_at(formulas, s) if by_recursion and s is not None else formulas

    def on_support(support: Support, z: Punctures) -> Linear:
        algebra, field = support.algebra, support.algebra.base
        factors = list(map(algebra.coefficients, barred_factors(alphabet, z)))
        rows = field.multiply(transposed(coefficients(alphabet, support.point, inverse)), factors)
        elements = (algebra.reduce(field.polynomial(row)) for row in rows)
        return {MINUS_I * amplitude: x for amplitude, x in zip(amplitudes, elements, strict=True)}

    return Factor(alphabet.points, build, on_support)


def reduction(alphabet: Alphabet, word: Word) -> Formulas:
    s, express = symbolic_invariants(alphabet.points), notation(alphabet.points).express
    terms = reduce_to_basis(alphabet, s, word)
    # Past six points a common denominator would turn a few products into millions of terms.
    weights = [
        express(s.field.sum(parts))
        if alphabet.points <= 6
        else EXPRESSIONS.sum(map(express, parts))
        for parts in terms.values()
    ]
    total = EXPRESSIONS.dot(weights, (symbol(label("A", w)) for w in terms))
    return Formulas(
        "reduction", alphabet.points, alphabet.pairs, ((label("Areduced", word), total),)
    )
