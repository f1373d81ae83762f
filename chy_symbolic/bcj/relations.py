"""The general BCJ relation and the matrix F (appendix B of the paper)."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from ..algebra.fields import Element, Rows
from ..kinematics.invariants import Invariants, mask_of
from ..words.word import Letters, Word, shuffles, unchecked_word


class BcjRow:
    """The relation that moves y to the front in the word 1 x pivot y n.

    The pivot is n - 1 for F, and the last antiquark for the reduction of an amplitude.
    """

    def __init__(self, s: Invariants, word: Letters, pivot: int | None = None) -> None:
        self.s = s
        n = s.points
        self.pivot = pivot or n - 1
        split = word.index(self.pivot)
        self.fixed, self.moving = word[1:split], word[split + 1 : -1]
        self._partners = [mask_of(word[: split + 1 + k]) for k in range(len(self.moving))]
        self._poles = [s.divisor(mask_of(word[k:])) for k in range(split + 1, n - 1)]
        self._scale = s.field.one / s.field.product(self._poles)

    def support(self) -> Iterator[Word]:
        """Yield the words whose coefficient is not zero by the order of their letters alone."""
        for order in permutations(self.moving):
            for middle in shuffles(self.fixed, order):
                yield unchecked_word((1, *middle, self.pivot, self.s.points))

    def entry(self, column: Letters) -> Element:
        """Return the coefficient of a word that ends with the pivot and n."""
        s = self.s
        letters = iter(column)
        if not all(letter in letters for letter in self.fixed):
            return s.field.zero
        # The paper's t_{l_j}, t_{l_{j+1}}, ..., with its conventions for the two ends.
        places = [s.points, *map(column.index, self.moving)]
        places.append(places[len(self.moving) - 1])
        value = self._scale
        for k, letter in enumerate(self.moving):
            previous, place, following = places[k : k + 3]
            earlier = mask_of(column[:place])
            if place < following:
                factor = s.towards(letter, self._partners[k] & earlier)
            else:
                factor = -s.towards(letter, self._partners[k] & ~earlier)
            if previous < place < following:
                factor = factor + self._poles[k]
            elif previous > place > following:
                factor = factor - self._poles[k]
            value = value * factor
        return value


def bcj_matrix(s: Invariants, rows: Sequence[Letters], columns: Sequence[Letters]) -> Rows:
    """Return F, for rows in W2 and columns in B0."""
    return [list(map(BcjRow(s, row).entry, columns)) for row in rows]
