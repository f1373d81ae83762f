"""Identical flavours, as a signed sum over the ways to pair quarks with antiquarks."""

from collections.abc import Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from ..words.alphabet import Alphabet
from ..words.word import Letters


class Pairing(NamedTuple):
    """One way to join each quark to an antiquark of its flavour, with its sign from Fermi
    statistics."""

    sign: int
    legs: Letters
    """The leg that takes each label, when the lines are distinct flavours paired in this way."""

    def relabelled(self, word: Letters) -> Letters:
        """Return the word with each label replaced by the leg that takes it."""
        return tuple(self.legs[letter - 1] for letter in word)


def pairings(alphabet: Alphabet, flavours: Sequence[object]) -> list[Pairing]:
    """Return all pairings, with that of the labels first. `flavours` has one entry for each
    line."""
    found, lines = [], range(alphabet.pairs)
    for order in permutations(lines):
        if all(flavours[k] == flavours[order[k]] for k in lines):
            antiquarks = [alphabet.points - k for k in reversed(order)]
            legs = (*alphabet.letters[: alphabet.points - alphabet.pairs], *antiquarks)
            found.append(Pairing((-1) ** sum(a > b for a, b in combinations(order, 2)), legs))
    return found


def paired_words(alphabet: Alphabet, ways: Sequence[Pairing]) -> list[Letters]:
    """Return the words of W3, for one pairing after another."""
    words = alphabet.word_set("W3")
    return [pairing.relabelled(word) for pairing in ways for word in words]
