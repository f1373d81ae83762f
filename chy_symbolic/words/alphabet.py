"""The labels of a process and its sets of words (sections 2.1, 2.3 and 2.4 of the paper)."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import permutations
from math import factorial

from .. import limits
from ..errors import (
    ChyError,
    SizeLimitError,
    as_integer,
    check_choice,
    excerpt,
    is_integer,
    is_list,
)
from .word import Letters, Word, unchecked_word

WordLike = str | int | Sequence[int | str]

_MOST_FAULTS_LISTED = 2
_TOKEN = r"(?:qbar|qb|q~|q|g)_?[0-9]{1,9}|[0-9]{1,9}"


@dataclass(frozen=True)
class Alphabet:
    """The labels of n particles with n_q quark pairs, and the questions that words raise about
    them.

    Quark a has the label a, its antiquark n + 1 - a, and gluons the labels between.
    """

    points: int
    pairs: int

    def __post_init__(self) -> None:
        for name in ("points", "pairs"):
            count = as_integer(f"the number of {name}", getattr(self, name))
            object.__setattr__(self, name, count)  # The class is frozen.
        if self.points < 4:
            raise ChyError(f"a process needs at least 4 points (n >= 4), and n = {self.points}")
        if self.pairs < 0:
            raise ChyError(f"the number of quark pairs cannot be negative: {self.pairs}")
        if 2 * self.pairs > self.points:
            raise ChyError(
                f"{self.pairs} quark pairs need at least {2 * self.pairs} points (2 n_q <= n), "
                f"and n = {self.points}"
            )

    @property
    def letters(self) -> range:
        """Return the labels 1, ..., n."""
        return range(1, self.points + 1)

    def is_quark(self, letter: int) -> bool:
        """Return whether the label is that of a quark, and not an antiquark or gluon."""
        return letter <= self.pairs

    def is_antiquark(self, letter: int) -> bool:
        """Return whether the label is that of an antiquark."""
        return letter > self.points - self.pairs

    def is_gluon(self, letter: int) -> bool:
        """Return whether the label is that of a gluon."""
        return self.pairs < letter <= self.points - self.pairs

    def partner(self, letter: int) -> int:
        """Return the label at the other end of a fermion line."""
        return self.points + 1 - letter

    def line(self, letter: int) -> int:
        """Return the number of the fermion line that ends on the letter, or 0 for a gluon."""
        return 0 if self.is_gluon(letter) else min(letter, self.partner(letter))

    def name(self, letter: int) -> str:
        """Return the particle's name, such as q1, qbar2 or g1."""
        if self.is_gluon(letter):
            return f"g{letter - self.pairs}"
        return f"{'q' if self.is_quark(letter) else 'qbar'}{self.line(letter)}"

    def pattern(self, word: Letters) -> str:
        """Write the word with ( for each quark, ) for each antiquark and g for each gluon."""
        return "".join("(" if self.is_quark(x) else "g" if self.is_gluon(x) else ")" for x in word)

    def word(self, given: WordLike, limit: limits.SizeLimit = limits.READING_A_WORD) -> Word:
        """Read an ordering of all the particles, after checking the limit of the work ahead."""
        limit.require(self.points)
        names = {self.name(letter): letter for letter in self.letters}
        known = names | {str(letter): letter for letter in self.letters}
        letters = []
        for token in split_word(given):
            if token not in known:
                raise ChyError(
                    f"unknown letter {token} in the word {excerpt(given)}; "
                    f"the letters are 1..{self.points}, or {' '.join(names)}"
                )
            letters.append(known[token])
        counts = Counter(letters)
        faults = [f"letter {letter} is repeated" for letter in counts if counts[letter] > 1]
        faults += [f"letter {letter} is missing" for letter in self.letters if not counts[letter]]
        if len(faults) > _MOST_FAULTS_LISTED and len(letters) != self.points:
            raise ChyError(
                f"a word has {self.points} letters, and {excerpt(given)} has {len(letters)}"
            )
        if faults:
            raise ChyError(f"in the word {excerpt(given)}, {' and '.join(faults)}")
        return unchecked_word(letters)

    def is_crossed(self, word: Letters) -> bool:
        """Return whether two fermion lines cross."""
        open_lines: list[int] = []
        for line in filter(None, map(self.line, word)):
            if open_lines and open_lines[-1] == line:
                open_lines.pop()
            else:
                open_lines.append(line)
        return bool(open_lines)

    def is_dyck(self, word: Letters) -> bool:
        """Return whether no lines cross and every quark comes before its antiquark."""
        return not self.is_crossed(word) and not self.reversed_lines(word)

    def reversed_lines(self, word: Letters) -> list[int]:
        """Return the fermion lines whose antiquark comes before their quark."""
        lines = range(1, self.pairs + 1)
        return [line for line in lines if word.index(line) > word.index(self.partner(line))]

    def enclosing_lines(self, word: Letters) -> dict[int, int]:
        """Map each fermion line but the first to the next one on the way to line 1.

        Outer lines come first. A word with crossed lines is refused.
        """
        if self.is_crossed(word):
            raise ChyError(f"the word {Word(word)} has crossed fermion lines, so it has no levels")
        start, open_lines = word.index(1), [1]
        enclosing: dict[int, int] = {}
        for line in map(self.line, word[start:] + word[:start]):
            if line in enclosing:
                open_lines.pop()
            elif line > 1:
                enclosing[line] = open_lines[-1]
                open_lines.append(line)
        return enclosing

    def levels(self, word: Letters) -> dict[int, int]:
        """Map each fermion line to its number of steps across the disc from line 1."""
        levels = {1: 0} if self.pairs else {}
        for line, outer in self.enclosing_lines(word).items():
            levels[line] = levels[outer] + 1
        return dict(sorted(levels.items()))

    def word_set(self, name: str) -> tuple[Word, ...]:
        """Return the set of words with that name, in lexicographic order, if it is not too
        large."""
        name = "B'" if name == "B\u2032" else name  # The manual prints a true prime.
        check_choice("set of words", name, ("B", "B'", "B0", "W0", "W1", "W2", "W3"))
        limits.LISTING_WORDS.require(self.points)
        if name == "B'":
            return self.mirror_basis
        if name[0] == "B":
            return self.basis if name == "B" else self.gluon_basis
        stage = int(name[1])
        size = factorial(self.points - min(stage, 2)) // factorial(self.pairs if stage == 3 else 0)
        if size > limits.MOST_WORDS:
            raise SizeLimitError(
                f"{name} has {size} words, and the limit is {limits.MOST_WORDS}; list B instead"
            )
        return tuple(self.words(stage))

    def words(self, stage: int) -> Iterator[Word]:
        """Yield W0, W1, W2 or W3 for the stage 0, 1, 2 or 3, in lexicographic order."""
        if stage == 3:
            return iter(self._dyck_words(for_basis=False))
        start = (1,) if stage >= 1 else ()
        end = (self.points,) if stage == 2 else ()
        free = [letter for letter in self.letters if letter not in start + end]
        return (unchecked_word(start + middle + end) for middle in permutations(free))

    @cached_property
    def basis(self) -> tuple[Word, ...]:
        """Return the amplitude basis B."""
        return self._dyck_words(for_basis=True) if self.pairs >= 2 else self.gluon_basis

    @cached_property
    def mirror_basis(self) -> tuple[Word, ...]:
        """Return B': the Dyck words with a quark after 1, or the words 1 (n-1) ... n if n_q < 2."""
        if self.pairs < 2:
            return tuple(unchecked_word((1, w[-2], *w[1:-2], w[-1])) for w in self.basis)
        other_end = {x: x if self.is_gluon(x) else self.partner(x) for x in self.letters}
        return tuple(sorted(unchecked_word([other_end[x] for x in w[::-1]]) for w in self.basis))

    @cached_property
    def gluon_basis(self) -> tuple[Word, ...]:
        """Return B0, the words 1 ... (n-1) n, which are the basis for n_q <= 2."""
        n = self.points
        return tuple(
            unchecked_word((1, *middle, n - 1, n)) for middle in permutations(range(2, n - 1))
        )

    @property
    def basis_size(self) -> int:
        """Return the number of words in B, without listing them."""
        solutions = factorial(self.points - 3)
        if self.pairs < 2:
            return solutions
        return solutions * 2 * (self.pairs - 1) // factorial(self.pairs)

    def _dyck_words(self, for_basis: bool) -> tuple[Word, ...]:
        @cache
        def endings(unused: Letters, open_lines: Letters) -> list[Letters]:
            if not unused:
                return [(self.points,)]
            found: list[Letters] = []
            for k, letter in enumerate(unused):
                if self.is_quark(letter):
                    still_open = (*open_lines, letter)
                elif self.is_gluon(letter) and not (for_basis and len(unused) == 1):
                    still_open = open_lines
                elif open_lines and letter == self.partner(open_lines[-1]):
                    still_open = open_lines[:-1]
                else:
                    continue
                rest = unused[:k] + unused[k + 1 :]
                found += [(letter, *ending) for ending in endings(rest, still_open)]
            return found

        return tuple(
            unchecked_word((1, *ending)) for ending in endings(tuple(range(2, self.points)), ())
        )


def barred(word: Letters) -> Word:
    """Return the word with its last two letters exchanged."""
    return unchecked_word((*word[:-2], word[-1], word[-2]))


def read_axis(alphabet: Alphabet, what: str, given: Sequence[WordLike] | None) -> tuple[Word, ...]:
    """Return the distinct words that a user gives as `rows` or `columns`, or else those of B."""
    if given is None:
        return alphabet.basis
    if not is_list(given):
        raise ChyError(
            f"{what} is a list of words, such as ['{alphabet.basis[0]}'] or those of words(name)"
        )
    if words := tuple(dict.fromkeys(map(alphabet.word, given))):
        return words
    raise ChyError(f"{what} is empty; leave it out to get the words of B")


def split_word(given: WordLike) -> list[str]:
    """Return the letters of a word as a user gives it, as labels or lower-case names."""
    if isinstance(given, str) or is_integer(given):
        text = str(given).strip().strip("()[]").lower()
    elif isinstance(given, Iterable) and is_list(given) and not isinstance(given, Set | Mapping):
        text = " ".join(map(str, given))
    else:
        raise ChyError(f"a word is text or a sequence of labels, not {excerpt(given)}")
    if re.fullmatch(r"[0-9]+", text):
        if len(text) > 9:
            raise ChyError(
                f"the word {excerpt(given)} is ambiguous; "
                "from n = 10, separate its letters with commas or spaces"
            )
        return list(text)
    text = text.lower()
    if stray := re.sub(rf"{_TOKEN}|[\s,]", "", text):
        raise ChyError(
            f"cannot read {excerpt(stray)} in the word {excerpt(given)}; "
            "write it as 153426, 1,5,3,4,2,6 or q1 qbar2 g1 ..."
        )
    tokens = re.findall(_TOKEN, text)
    return [re.sub(r"^q(b|~)(?=[0-9])", "qbar", token.replace("_", "")) for token in tokens]
