"""The factors D(w) and U, which keep only the allowed graphs in a sum over the solutions."""

from functools import partial
from itertools import combinations

from .. import limits
from ..algebra.fields import Element
from ..expressions.definitions import Definition
from ..expressions.expression import EXPRESSIONS, ZERO, Expression, symbol
from ..expressions.variables import defined, puncture
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas
from ..representation.factors import Linear, WordFactor, parke_taylor, written_parke_taylor
from ..scattering.equations import Punctures
from ..scattering.support import Support
from ..words.alphabet import Alphabet, WordLike
from ..words.word import Letters
from .legend import DoubleCopy

Lines = tuple[int, int]
"""The numbers a < b of two fermion lines."""
Pairs = list[tuple[int, int]]
"""The labels i and j of each z_ij in a product."""
_D = DoubleCopy("flavoured-factor", "The flavoured factor $D$", uses_bases=False)
_U = DoubleCopy("flavour-weight", "The flavour weight $U$", uses_bases=False)
SUBJECTS = (_D, _U)


def _pairs_of_lines(alphabet: Alphabet) -> list[Lines]:
    return list(combinations(range(1, alphabet.pairs + 1), 2))


def _opposed_lines(alphabet: Alphabet, word: Letters) -> list[Lines]:
    """Return the pairs of lines whose quarks and antiquarks alternate round the word, in which no
    lines may cross."""

    def alternate(lines: Lines) -> bool:
        kinds = [alphabet.is_quark(x) for x in word if alphabet.line(x) in lines]
        return kinds[0] == kinds[2]

    return list(filter(alternate, _pairs_of_lines(alphabet)))


def _differences(alphabet: Alphabet, lines: Lines) -> tuple[Pairs, Pairs]:
    """Return the z_ij above and below the bar of X_ab."""
    (a, b), (abar, bbar) = lines, map(alphabet.partner, lines)
    return [(a, b), (abar, bbar)], [(a, bbar), (abar, b)]


def _ratio(z: Punctures, above: Pairs, below: Pairs) -> Element:
    return z.field.product([*(z.difference(*x) for x in above), *(z.inverse(*x) for x in below)])


def flavour_weight(alphabet: Alphabet, z: Punctures) -> Element:
    """Return U, the product of all X_ab."""
    return z.field.product(_ratio(z, *_differences(alphabet, x)) for x in _pairs_of_lines(alphabet))


def flavoured_factor(alphabet: Alphabet, z: Punctures, word: Letters) -> Element:
    """Return D(word, z)."""
    if alphabet.is_crossed(word):
        return z.field.zero
    ratios = (_differences(alphabet, x) for x in _opposed_lines(alphabet, word))
    return z.field.product([parke_taylor(z, word), *(_ratio(z, b, a) for a, b in ratios)])


def mirror_factors(alphabet: Alphabet, z: Punctures) -> list[Element]:
    """Return D(v, z) for each v in B'."""
    return [flavoured_factor(alphabet, z, v) for v in alphabet.mirror_basis]


def _written_cross_ratio(alphabet: Alphabet, lines: Lines) -> Definition:
    def product(pairs: Pairs) -> Expression:
        return EXPRESSIONS.product(symbol(puncture(i)) - symbol(puncture(j)) for i, j in pairs)

    above, below = _differences(alphabet, lines)
    return defined("X", *lines), product(above) / product(below)


def written_factor(alphabet: Alphabet, word: Letters) -> list[Definition]:
    """Return the definitions that D(word, z) needs, and then its own."""
    if alphabet.is_crossed(word):
        return [(defined("D", word), ZERO)]
    cyclic = written_parke_taylor(word)
    ratios = [_written_cross_ratio(alphabet, x) for x in _opposed_lines(alphabet, word)]
    value = symbol(cyclic[0]) / EXPRESSIONS.product(symbol(name) for name, _ in ratios)
    return [*ratios, cyclic, (defined("D", word), value)]


def factor_in_punctures(alphabet: Alphabet, word: Letters) -> Definition:
    """Return the definition of D(word, z) as one product of differences."""
    *steps, (name, value) = written_factor(alphabet, word)
    return name, value.replace(dict(steps))


class FlavouredFactor(WordFactor):
    """D(w, z) for one ordering."""

    def __init__(self, alphabet: Alphabet, ordering: WordLike) -> None:
        self._word = alphabet.word(ordering, limits.EQUATIONS)
        *definitions, result = written_factor(alphabet, self._word)
        super().__init__(alphabet, Formulas(_D, Domain(alphabet), (result,), tuple(definitions)))

    def _on_support(self, support: Support, z: Punctures) -> Linear:
        return {(): flavoured_factor(self._alphabet, z, self._word)}


class FlavourWeight(WordFactor):
    """U, which is 1 for fewer than two lines."""

    _weight = 0

    def __init__(self, alphabet: Alphabet) -> None:
        limits.EQUATIONS.require(alphabet.points)
        ratios = tuple(map(partial(_written_cross_ratio, alphabet), _pairs_of_lines(alphabet)))
        result = defined("U"), EXPRESSIONS.product(symbol(name) for name, _ in ratios)
        super().__init__(alphabet, Formulas(_U, Domain(alphabet), (result,), ratios))

    def _on_support(self, support: Support, z: Punctures) -> Linear:
        return {(): flavour_weight(self._alphabet, z)}
