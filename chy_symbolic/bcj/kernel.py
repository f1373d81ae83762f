"""The momentum kernel S[u|v-bar] (section 4.3 of the paper)."""

from collections.abc import Mapping, Sequence
from functools import cache

from ..algebra.fields import Element, Field, Rows
from ..kinematics.invariants import Invariants, letters_of, mask_of
from ..words.word import Letters, label


def kernel_matrix(s: Invariants, rows: Sequence[Letters], columns: Sequence[Letters]) -> Rows:
    """Return S for the given words of B0. It is symmetric."""
    n = s.points
    sign = s.field((-1) ** n)
    letters = range(2, n - 1)

    def earlier(word: Letters) -> list[int]:
        return [mask_of(word[: word.index(letter)]) for letter in letters]

    right = list(map(earlier, columns))
    return [
        [
            s.field.product([sign, *(s.towards(k, u[k - 2] & v[k - 2]) for k in letters)])
            for v in right
        ]
        for u in map(earlier, rows)
    ]


class _Part:
    """A partial sum of S: what is left of the row word, and the end of the column word."""

    def __init__(self, start: Letters, tail: Letters) -> None:
        self.start, self.tail = start, tail
        self.index = label("", start, tail).removeprefix("_")


class SparseKernel:
    """S in n - 3 sparse steps, whose factors are named once in `out` and serve every vector.

    The factor of the last letter of u does not depend on the order of the others, so the sum over u
    splits by that letter, and again by the one before.
    """

    def __init__(self, s: Invariants, out: Field) -> None:
        self._s, self._out = s, out
        self._factor, self._split = cache(self._named_factor), cache(self._by_last_letter)
        self._part = cache(_Part)  # With one instance of each, looking it up is quick.

    def times(
        self,
        vector: Mapping[Letters, Element],
        rows: Sequence[Letters],
        head: str = "SG",
        *indices: Letters,
    ) -> list[Element]:
        """Return the given rows of S times a vector over B0.

        head_v_t_indices names the part in which u ends in t, without the factors of t and the sign;
        v is what is left of the row word.
        """
        n, out = self._s.points, self._out

        @cache
        def partial(part: _Part) -> Element:
            if len(part.start) == 1:
                return vector.get(part.start + part.tail, out.zero)
            weights, parts = self._split(part)
            total = out.dot(weights, list(map(partial, parts)))
            is_named = 2 < len(part.start) < n - 2
            return out.named(total, head, part.index, *indices) if is_named else total

        sums = [partial(self._part(word[:-2], word[-2:])) for word in rows]
        partial.cache_clear()  # It refers to itself, so its values would outlive the call.
        return [-value for value in sums] if n % 2 else sums

    def _by_last_letter(self, part: _Part) -> tuple[list[Element], list[_Part]]:
        """Move each letter from the start to the tail. List the factors, and the parts left."""
        start, places = part.start, range(1, len(part.start))
        return (
            [self._factor(start[k], mask_of(start[:k])) for k in places],
            [self._part(start[:k] + start[k + 1 :], (start[k], *part.tail)) for k in places],
        )

    def _named_factor(self, letter: int, earlier: int) -> Element:
        return self._out.named(self._s.towards(letter, earlier), "k", letter, letters_of(earlier))
