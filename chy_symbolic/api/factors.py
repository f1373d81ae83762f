"""C, C-hat and E-hat as closed forms that can also be summed over the solutions."""

from collections.abc import Callable
from dataclasses import replace

from ..algebra.bridges import IMAGINARY_UNIT
from ..algebra.definitions import Definition, is_trivial
from ..algebra.dense import transposed
from ..algebra.expression import EXPRESSIONS, Expression, number, symbol
from ..algebra.quotient import Residue
from ..bcj.at_point import coefficients
from ..bcj.relations import reduce_to_basis
from ..formats.documents import Formulas
from ..kinematics.invariants import symbolic_invariants
from ..kinematics.notation import notation
from ..representation.factors import barred_factors, cyclic_sum, parke_taylor
from ..scattering.equations import Punctures
from ..scattering.support import Support
from ..words.alphabet import Alphabet
from ..words.word import Word, WordSum, label
from .closed_form import ClosedForm, WordMatrix

Linear = dict[Expression, Residue]
"""A sum of symbols, such as amplitudes, each times a function on the solutions."""

_LONGEST_INLINE_SUM = 6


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


def symbolic_punctures(points: int) -> Punctures:
    return Punctures(EXPRESSIONS, [symbol(f"z_{k}") for k in range(1, points + 1)])


def _parke_taylor(word: Word) -> Definition:
    return label("C", word), parke_taylor(symbolic_punctures(len(word)), word)


def integrand(alphabet: Alphabet, inverse: str, c: Callable[[], WordMatrix]) -> Factor:
    """E-hat. `c` is called only if the formula is wanted; a sum computes c at its own point."""
    minus_i = -symbol(IMAGINARY_UNIT)
    amplitudes = [symbol(label("A", word)) for word in alphabet.basis]

    def build() -> Formulas:
        matrix, size = c()._formulas(), len(amplitudes)
        definitions, terms = list(matrix.definitions), []

        def named(name: str, value: Expression) -> Expression:
            if is_trivial(value):
                return value
            definitions.append((name, value))
            return symbol(name)

        entries = [named(*result) for result in matrix.results]
        for k, row in enumerate(matrix.rows):
            weight = EXPRESSIONS.dot(entries[k * size : (k + 1) * size], amplitudes)
            if size > _LONGEST_INLINE_SUM:
                weight = named(label("cA", row), weight)
            terms.append(named(*_parke_taylor(row)) * weight)
        results = (("Ehat", minus_i * EXPRESSIONS.sum(terms)),)
        return replace(
            matrix,
            kind="integrand",
            rows=(),
            columns=(),
            definitions=tuple(definitions),
            results=results,
        )

    def on_support(support: Support, z: Punctures) -> Linear:
        algebra, field = support.algebra, support.algebra.base
        factors = list(map(algebra.coefficients, barred_factors(alphabet, z)))
        rows = field.multiply(transposed(coefficients(alphabet, support.point, inverse)), factors)
        elements = (algebra.reduce(field.polynomial(row)) for row in rows)
        return {minus_i * amplitude: x for amplitude, x in zip(amplitudes, elements, strict=True)}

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
