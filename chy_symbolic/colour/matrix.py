"""The sum over colours of K(w)* K(v), as a Laurent polynomial in N.

A product of strings is a permutation of the gluons and the lines, and two of them contract to N to
the number of their loops. That holds for U(N); each gluon of SU(N) is that less 1/N times a photon.

Words with one pattern of quarks, gluons and antiquarks differ only in their labels. So one row is
computed for each pattern, and the others are read from it.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy
from flint import fmpq
from numpy.typing import NDArray

from ..words.alphabet import Alphabet
from ..words.word import Letters
from .factors import Strings, colour_factor
from .flavours import paired_words, pairings

Integers = NDArray[numpy.intp]
Permutation = tuple[int, ...]
Laurent = dict[int, int]
"""The coefficient of each power of N."""


@dataclass(frozen=True)
class ColourMatrix:
    """The colour matrix, held as its few distinct entries and the place of each."""

    distinct: list[Laurent]
    places: Integers
    """For each pair of words, which of those it has."""

    def values(self, colours: int) -> list[fmpq]:
        """Return the value of each distinct entry for that number of colours."""
        n = fmpq(colours)
        return [sum((c * n**k for k, c in x.items()), fmpq(0)) for x in self.distinct]


def colour_matrix(alphabet: Alphabet, words: Sequence[Letters]) -> ColourMatrix:
    """Return the matrix for the given Dyck words, which may be of any pairing."""
    contraction, letters = _contraction(alphabet), numpy.array(words)
    models = {alphabet.pattern(word): word for word in words}
    rows = numpy.concatenate([contraction.row(word) for word in models.values()])
    distinct, entries = numpy.unique(rows, axis=0, return_inverse=True)
    by_pattern = dict(zip(models, entries.reshape(len(models), -1), strict=True))
    places = []
    for word in words:
        pattern, renamed = alphabet.pattern(word), numpy.zeros(alphabet.points + 1, numpy.intp)
        renamed[list(word)] = models[pattern]
        places.append(by_pattern[pattern][contraction.find(renamed[letters])])
    lowest = contraction.lowest
    polynomials = [{lowest + k: c for k, c in enumerate(x) if c} for x in distinct.tolist()]
    return ColourMatrix(polynomials, numpy.array(places))


class _Contraction:
    """The factors of the words of every pairing, as arrays with an entry for each term."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet, n = alphabet, alphabet.points
        words = sorted(paired_words(alphabet, pairings(alphabet, "q" * alphabet.pairs)))
        self._weights = (n + 1) ** numpy.arange(n)[::-1]
        self._codes = numpy.array(words) @ self._weights
        known: dict[Strings, int] = {}
        terms = [
            (place, known.setdefault(strings, len(known)), power, coefficient)
            for place, word in enumerate(words)
            for (strings, power), coefficient in colour_factor(alphabet, word).items()
        ]
        self._words, self._products, self._powers, self._coefficients = numpy.array(terms).T
        self._permutations = numpy.array([_permutation(alphabet, x) for x in known])
        # Below every power of 1/N that two factors and their photons can bring.
        self.lowest = -n

    def find(self, words: Integers) -> Integers:
        """Return the place of each word among those of every pairing."""
        return numpy.searchsorted(self._codes, words @ self._weights)

    def row(self, word: Letters) -> Integers:
        """Return this word's entry with each word, as coefficients from the power `lowest` up."""
        count, width = len(self._permutations), self._alphabet.points + 1 - self.lowest
        with_products = numpy.zeros((count, width + self._alphabet.pairs), numpy.intp)
        for (permutation, power), coefficient in self._projected(word).items():
            loops = _cycles(numpy.argsort(permutation)[self._permutations])
            with_products[numpy.arange(count), loops - power - self.lowest] += coefficient
        shifted = with_products[
            self._products[:, None], self._powers[:, None] + numpy.arange(width)
        ]
        row = numpy.zeros((len(self._codes), width), numpy.intp)
        numpy.add.at(row, self._words, self._coefficients[:, None] * shifted)
        return row

    def _projected(self, word: Letters) -> dict[tuple[Permutation, int], int]:
        """Return the word's factor with each gluon less 1/N times a photon."""
        alphabet = self._alphabet
        factor = colour_factor(alphabet, word).items()
        terms = Counter({(_permutation(alphabet, x), power): c for (x, power), c in factor})
        # A photon drops out of a commutator.
        for gluon in filter(alphabet.is_gluon, alphabet.letters if alphabet.pairs else ()):
            for (permutation, power), coefficient in list(terms.items()):
                terms[_without(permutation, gluon - 1), power + 1] -= coefficient
        return terms


_contraction = lru_cache(maxsize=8)(_Contraction)


def _permutation(alphabet: Alphabet, strings: Strings) -> Permutation:
    """Return what follows each quark and gluon, counted from 0. An antiquark stands for its
    line."""
    following: dict[int, int] = {}
    for string in strings:
        end = alphabet.line(string[-1]) if alphabet.pairs else string[0]
        letters = string[:-1] if alphabet.pairs else string
        following |= dict(zip(letters, (*letters[1:], end), strict=True))
    return tuple(following[letter] - 1 for letter in sorted(following))


def _without(permutation: Permutation, item: int) -> Permutation:
    """Return the permutation with the item cut out, as a cycle of its own."""
    result = list(permutation)
    result[permutation.index(item)], result[item] = permutation[item], item
    return tuple(result)


def _cycles(permutations: Integers) -> Integers:
    """Return how many cycles each row has, by counting their least items."""
    least = reached = permutations
    for _ in range(permutations.shape[1] - 1):
        reached = numpy.take_along_axis(permutations, reached, axis=1)
        least = numpy.minimum(least, reached)
    return (least == numpy.arange(permutations.shape[1])).sum(axis=1)
