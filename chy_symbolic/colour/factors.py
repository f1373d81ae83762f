"""The colour factor K(w) of a Dyck word, such that M = sum of K(w) A(w) (arXiv:1507.00332).

Read from the left, a gluon adds its generator to one of the open lines, and so does a quark, with a
dummy index that also opens its own line. The Fierz identity removes that index at once, so what is
left is a product of strings of generators, with Tr(T^a T^b) = delta^ab.

Only the nesting of a word says which antiquark closes which line. So the words of identical
flavours, in which any two may be paired, need nothing new.
"""

from collections import Counter

from ..words.alphabet import Alphabet
from ..words.word import Letters

Strings = tuple[Letters, ...]
"""Each is a quark, gluons and an antiquark; or, with no quarks, the gluons of one trace."""
ColourFactor = dict[tuple[Strings, int], int]
"""The coefficient of each product of strings, times each power of 1/N."""


def colour_factor(alphabet: Alphabet, word: Letters) -> ColourFactor:
    """Return K(word) for a Dyck word, as a sum of products of strings and powers of 1/N."""
    if not alphabet.pairs:
        return _commutators(word)
    # The strings that are closed, those that are open, and the power of 1/N.
    states: list[tuple[Strings, Strings, int]] = [((), (word[:1],), 0)]
    for letter in word[1:]:
        states = [x for state in states for x in _extended(alphabet, letter, *state)]
    counts = Counter((tuple(sorted(closed)), power) for closed, _, power in states)
    return {(strings, k): (-1) ** k * count for (strings, k), count in sorted(counts.items())}


def _extended(
    alphabet: Alphabet, letter: int, closed: Strings, opened: Strings, power: int
) -> list[tuple[Strings, Strings, int]]:
    """Return the terms that one more letter makes of a term."""
    if alphabet.is_antiquark(letter):
        return [((*closed, (*opened[-1], letter)), opened[:-1], power)]
    states = []
    for k, string in enumerate(opened):
        before, after = opened[:k], opened[k + 1 :]
        if alphabet.is_gluon(letter):
            states.append((closed, (*before, (*string, letter), *after), power))
        else:
            states.append((closed, (*before, (letter,), *after, string), power))
            states.append((closed, (*opened, (letter,)), power + 1))
    return states


def _commutators(word: Letters) -> ColourFactor:
    """Return Tr([...[[T_1, T_2], T_3], ...] T_n), with each trace turned to start at 1."""
    terms: list[tuple[Letters, Letters, int]] = [((), word[:1], 1)]
    for letter in word[1:-1]:
        terms = [
            term
            for left, right, sign in terms
            for term in ((left, (*right, letter), sign), ((letter, *left), right, -sign))
        ]
    return {(((*right, word[-1], *left),), 0): sign for left, right, sign in terms}
