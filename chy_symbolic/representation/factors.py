"""The factors of the integrand: C, C-hat and E-hat (sections 4.2 and 4.3 of the paper)."""

from collections.abc import Sequence

from ..algebra.fields import Element, Field, Rows
from ..scattering.equations import Punctures
from ..words.alphabet import Alphabet, barred
from ..words.word import Letters, WordSum


def parke_taylor(z: Punctures, word: Letters) -> Element:
    """C(word, z)."""
    return z.field.product(map(z.inverse, word, (*word[1:], word[0])))


def cyclic_sum(z: Punctures, words: WordSum) -> Element:
    """C of a sum of words with integer coefficients. On the reduction of w to W3 it is C-hat(w)."""
    return z.field.sum(z.field(int(k)) * parke_taylor(z, word) for word, k in words.items())


def barred_factors(alphabet: Alphabet, z: Punctures) -> list[Element]:
    """C(v-bar, z) for each v in B0."""
    return [parke_taylor(z, barred(word)) for word in alphabet.gluon_basis]


def integrand_weights(field: Field, c: Rows, amplitudes: Sequence[Element]) -> list[Element]:
    """The coefficient of each C(v-bar) in E-hat, given A(w) / i for w in B."""
    return [field.dot(row, amplitudes) for row in c]
