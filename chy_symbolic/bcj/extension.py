"""The equations of the recursive inverse, which extend A from B to B0 by BCJ relations.

docs/recursive-inverse.md states the rule and proves F G = 1. The equations come from the words
alone, so one recursion serves points, expanded forms and nested ones. It is never unrolled: at
n = 9 a single entry of G would be a sum over thousands of paths.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from ..algebra.fields import Element, Field
from ..errors import PoleError
from ..expressions.definitions import Definitions
from ..expressions.expression import with_sign
from ..expressions.printing import plain
from ..kinematics.invariants import Combination, Invariants, mask_of
from ..kinematics.notation import notation
from ..words.alphabet import Alphabet
from ..words.word import Letters, shuffles

EXTENDED = "Aext"
"""The head of an extended amplitude's name. It is not the physical A of that ordering."""


@dataclass(frozen=True)
class Equation:
    """The BCJ relation that shuffles the letters `moving` into the others, solved for `word`."""

    word: Letters
    moving: int
    others: tuple[Letters, ...]


def moving_letters(alphabet: Alphabet, word: Letters) -> Letters:
    """Return the subword beta of the word's equation, or () if the word is in B or has A = 0."""
    lines = range(3, alphabet.pairs + 1)
    if (x := next((k for k in lines if not _fits(word, k)), None)) is None:
        return ()
    y = alphabet.partner(x)
    before_y = word[1 : word.index(y) + 1]
    hard = [k for k, letter in enumerate(before_y) if not x <= letter <= y]
    if x not in before_y:
        return () if hard else before_y
    after_x = before_y.index(x) + 1
    if len(hard) != 1 or hard[0] < after_x:
        return ()
    return before_y[:after_x] + before_y[hard[0] + 1 :]


def _fits(word: Letters, line: int) -> bool:
    """Return whether the line has its quark first and crosses no lower line."""
    total = len(word) + 1
    start, end = word.index(line), word.index(total - line)
    hard = {k for k in word[start + 1 : end] if not line < k < total - line}
    return start < end and all(total - k in hard for k in hard)


def kappa(word: Letters, moving: int) -> Combination:
    """Return the sum of s_ij over the moving i and every j before it.

    One letter adds the difference of two invariants of the word's beginnings, so within a run of
    moving letters all but the two ends cancel.
    """
    terms, start, was_moving = [], mask_of(word[:1]), 0
    for count, letter in enumerate(word[1:], 1):
        is_moving = moving >> letter & 1
        if is_moving != was_moving and 1 < count < len(word) - 1:
            terms.append((was_moving - is_moving, start))
        start, was_moving = start | 1 << letter, is_moving
    return tuple(terms)


def equations(alphabet: Alphabet, wanted: Iterable[Letters]) -> Iterator[Equation]:
    """Yield the equations that the wanted words of B0 depend on, each after those that it uses."""
    seen: set[Letters] = set()

    def visit(words: Iterable[Letters]) -> Iterator[Equation]:
        for word in words:
            if word in seen:
                continue
            seen.add(word)
            if beta := moving_letters(alphabet, word):
                alpha = [letter for letter in word[1:-1] if letter not in beta]
                related = ((1, *middle, alphabet.points) for middle in shuffles(alpha, beta))
                others = tuple(sorted(set(related) - {word}))
                yield from visit(others)
                yield Equation(word, mask_of(beta), others)

    return visit(wanted)


class Extension:
    """A solver of those equations: at the point `s` or, if `out` is given, in that field."""

    def __init__(self, s: Invariants, out: Field | None = None) -> None:
        self.field = out or s.field
        is_written = isinstance(out, Definitions)
        self._tidy: Callable[[Element], Element] = with_sign if is_written else lambda total: total
        linear = cache(notation(s.points).linear if is_written else s.linear)
        self._kappa = cache(lambda word, moving: linear(kappa(word, moving)))

    def __call__(
        self,
        steps: Iterable[Equation],
        given: Mapping[Letters, Element],
        head: str = EXTENDED,
        *indices: Letters,
    ) -> dict[Letters, Element]:
        """Return the values `given` on B, and those that follow. A word that is left out has A =
        0."""
        field, values = self.field, dict(given)
        for step in steps:
            terms = [self._kappa(w, step.moving) * values[w] for w in step.others if w in values]
            if not terms:
                continue
            divisor = self._kappa(step.word, step.moving)
            if field.is_zero(divisor):
                raise _pole_error(step)
            value = field(-1) * self._tidy(field.sum(terms)) / divisor
            values[step.word] = field.named(value, head, step.word, *indices)
        return values


def _pole_error(step: Equation) -> PoleError:
    divisor = plain(notation(len(step.word)).linear(kappa(step.word, step.moving))).lstrip("-")
    return PoleError(f"the recursive inverse divides by zero at this point: {divisor} vanishes")
