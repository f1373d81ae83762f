"""Reduction of any ordering to W3, which is the definition of C-hat (section 4.2)."""

from collections import defaultdict
from collections.abc import Iterator

from .alphabet import Alphabet
from .word import Letters, WordSum, shuffles

SignedWords = Iterator[tuple[Letters, int]]


def reduce_to_dyck(alphabet: Alphabet, word: Letters) -> WordSum:
    """Return the sum of words of W3 whose amplitudes add up to that of `word`."""
    start = word.index(1)
    rotated = word[start:] + word[:start]
    if alphabet.is_crossed(rotated):
        return WordSum()
    done: list[tuple[Letters, int]] = []
    pending = dict(kleiss_kuijf(rotated))
    # Collecting after each round lets terms cancel before they multiply.
    while pending:
        following: dict[Letters, int] = defaultdict(int)
        for term, coefficient in pending.items():
            if not coefficient or alphabet.is_crossed(term):
                continue
            if lines := alphabet.reversed_lines(term):
                outermost = min(lines, key=alphabet.levels(term).__getitem__)
                for oriented, sign in orient(alphabet, term, outermost):
                    following[oriented] += sign * coefficient
            else:
                done.append((term, coefficient))
        pending = following
    return WordSum(done)


def kleiss_kuijf(word: Letters) -> SignedWords:
    """Yield the signed words that move the letter n to the end of a word that starts with 1."""
    n = len(word)
    place = word.index(n)
    before, after = word[1:place], word[place + 1 :]
    for middle in shuffles(before, after[::-1]):
        yield (1, *middle, n), (-1) ** len(after)


def orient(alphabet: Alphabet, word: Letters, line: int) -> SignedWords:
    """Yield the signed words of the orientation relation, for a reversed line in a standard one."""
    opening, closing = word.index(alphabet.partner(line)), word.index(line)
    inside = word[opening + 1 : closing]
    sign = (-1) ** (len(inside) + 1)
    for left in _cuts(alphabet, word, range(opening - 1, -1, -1)):
        for right in _cuts(alphabet, word, range(closing + 1, len(word))):
            x, y = word[opening - left : opening], word[closing + 1 : closing + 1 + right]
            prefix = (*word[: opening - left], line)
            suffix = (alphabet.partner(line), *word[closing + 1 + right :])
            for partial in shuffles(x, inside[::-1]):
                for middle in shuffles(partial, y):
                    yield prefix + middle + suffix, sign


def _cuts(alphabet: Alphabet, word: Letters, outwards: range) -> Iterator[int]:
    """Yield each number of neighbours that can move inside a line without splitting another."""
    yield 0
    split: set[int] = set()
    for count, place in enumerate(outwards, 1):
        if line := alphabet.line(word[place]):
            split ^= {line}
        if not split:
            yield count
        if alphabet.line(word[place]) == 1:
            return
