"""Words, their linear combinations and the shuffle product."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import combinations
from numbers import Rational
from typing import Any

from flint import fmpq

from ..algebra.fields import Index
from ..errors import ChyError, as_integer, excerpt, is_integer

Letters = tuple[int, ...]
Coefficient = int | Fraction

# With this priority NumPy's scalars leave `2 * word` to the word, and its arrays still take a word
# for a tuple. At the default, the scalar would multiply each letter.
_ABOVE_NUMPY_SCALARS = -1.0
_MOST_WORDS_SHOWN = 6


class Word(tuple[int, ...]):
    """An immutable sequence of particle labels. `Process.word` reads one from text.

    >>> Word([1, 2]).shuffle(Word([3]))
    123 + 132 + 312
    >>> 2 * Word([1, 2, 3]) - Word([1, 2, 3]).reversed()
    2*123 - 321
    """

    __slots__ = ()
    __array_priority__ = _ABOVE_NUMPY_SCALARS

    def __new__(cls, letters: Iterable[int] = ()) -> Word:
        if isinstance(letters, str | bytes) or not isinstance(letters, Iterable):
            raise ChyError(
                f"a Word takes a list of labels, not {excerpt(letters)}; Process.word reads one"
            )
        labels = [x if type(x) is int else as_integer("a letter", x) for x in letters]
        return super().__new__(cls, labels)

    def reversed(self) -> Word:
        """Return the word read backwards, w^T (section 2.1 of the paper).

        >>> Word([1, 2, 3]).reversed()
        321
        """
        return Word(self[::-1])

    def shuffle(self, other: Word | WordSum) -> WordSum:
        """Return the shuffle product: the sum of all interleavings that keep each word's order
        (section 2.1).

        >>> Word([1]).shuffle(Word([2]))
        12 + 21
        """
        return _as_sum(self).shuffle(other)

    # Sums of words are formal, so these replace the concatenation and repetition of tuples.
    def __add__(self, other: Word | WordSum) -> WordSum:  # type: ignore[override]
        return _as_sum(self) + other

    def __sub__(self, other: Word | WordSum) -> WordSum:
        return _as_sum(self) - other

    def __mul__(self, scalar: Coefficient) -> WordSum:  # type: ignore[override]
        return _as_sum(self) * scalar

    __rmul__ = __mul__  # type: ignore[assignment]

    def __neg__(self) -> WordSum:
        return self * -1

    def __repr__(self) -> str:
        return spell(self) or "e"

    def _repr_latex_(self) -> str:
        return f"${self}$"


unchecked_word: Callable[[Iterable[int]], Word] = partial(tuple.__new__, Word)
"""Make a word of labels that are known to be Python ints, for loops over millions of words."""


def numbered(count: int) -> tuple[Word, ...]:
    """Return 1, 2, ... as words of one letter, for the axis of a matrix that has no words."""
    return tuple(unchecked_word([k]) for k in range(1, count + 1))


def is_numbered(axis: Sequence[Sequence[int]]) -> bool:
    """Tell whether an axis has numbers and no words. One entry keeps the numbers that it had."""
    return bool(axis) and len(axis[0]) == 1


class WordSum(Mapping[Word, Coefficient]):
    """An immutable linear combination of words, as a mapping from word to rational coefficient.

    >>> WordSum({(1, 2): 3, (2, 1): -1}).reversed()
    -12 + 3*21
    """

    __array_priority__ = _ABOVE_NUMPY_SCALARS

    def __init__(
        self, terms: Mapping[Any, Coefficient] | Iterable[tuple[Letters, Coefficient]] = ()
    ) -> None:
        collected: dict[Word, Coefficient] = {}
        for letters, coefficient in terms.items() if isinstance(terms, Mapping) else terms:
            word = letters if isinstance(letters, Word) else Word(letters)
            collected[word] = collected.get(word, 0) + _as_coefficient(coefficient)
        self._terms = {word: collected[word] for word in sorted(collected) if collected[word]}

    def __getitem__(self, word: Word) -> Coefficient:
        return self._terms[word]

    def __iter__(self) -> Iterator[Word]:
        return iter(self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    def __hash__(self) -> int:
        return hash(tuple(self.items()))

    def __add__(self, other: Word | WordSum) -> WordSum:
        return WordSum([*self.items(), *_as_sum(other).items()])

    def __sub__(self, other: Word | WordSum) -> WordSum:
        return self + -other

    def __mul__(self, scalar: Coefficient) -> WordSum:
        factor = _as_coefficient(scalar)
        return WordSum((word, factor * coefficient) for word, coefficient in self.items())

    __rmul__ = __mul__

    def __neg__(self) -> WordSum:
        return self * -1

    def reversed(self) -> WordSum:
        """Return the sum with every word read backwards.

        >>> (2 * Word([1, 2])).reversed()
        2*21
        """
        return WordSum((word[::-1], coefficient) for word, coefficient in self.items())

    def shuffle(self, other: Word | WordSum) -> WordSum:
        """Return the shuffle product, extended linearly.

        >>> (2 * Word([1])).shuffle(Word([2]))
        2*12 + 2*21
        """
        return WordSum(
            (word, a * b)
            for left, a in self.items()
            for right, b in _as_sum(other).items()
            for word in shuffles(left, right)
        )

    def __repr__(self) -> str:
        units: dict[Coefficient, str] = {1: "", -1: "-"}
        terms = [units.get(c, f"{c}*") + repr(word) for word, c in self.items()]
        return " + ".join(terms).replace("+ -", "- ") or "0"

    def _repr_latex_(self) -> str:
        return "$" + repr(self).replace("*", r"\cdot ") + "$"


def _as_coefficient(value: object) -> Coefficient:
    """Return an exact number of any library as Python's own, which cannot overflow."""
    if type(value) is int or isinstance(value, Fraction):
        return value
    if is_integer(value):
        return int(value)
    if isinstance(value, Rational | fmpq) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    raise ChyError(f"a coefficient must be an integer or a Fraction: {value!r}")


def _as_sum(value: Word | WordSum) -> WordSum:
    return value if isinstance(value, WordSum) else WordSum([(value, 1)])


def shuffles(left: Sequence[int], right: Sequence[int]) -> Iterator[Letters]:
    """Yield every interleaving that keeps the order within each of the two words."""
    for places in combinations(range(len(left) + len(right)), len(left)):
        letters = list(right)
        for place, letter in zip(places, left, strict=True):
            letters.insert(place, letter)
        yield tuple(letters)


def hung_from_n(word: Letters) -> Letters:
    """Return the word, rotated to end in its largest letter n, without that letter."""
    place = word.index(len(word))
    return (*word[place + 1 :], *word[:place])


def spell(letters: Sequence[int], separator: str = ",") -> str:
    """Write the labels in a row, separated only if one has two digits."""
    return (separator if max(letters, default=0) > 9 else "").join(map(str, letters))


def listed(words: Sequence[Word]) -> str:
    """Write the first few words, for a message."""
    shown = ", ".join(map(str, words[:_MOST_WORDS_SHOWN]))
    return f"{shown}, ..." if len(words) > _MOST_WORDS_SHOWN else shown


def label(head: str, *indices: Index) -> str:
    """Name a quantity that is indexed by words: F_125346_124356, or A_1c2c...c10 from n = 10."""
    return "_".join([head, *map(_index, indices)])


@lru_cache(maxsize=2**14)
def _index(index: Index) -> str:
    return spell(index, "c") if isinstance(index, tuple) else str(index)
