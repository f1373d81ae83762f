"""The momentum kernel S[u|v-bar] (section 4.3 of the paper)."""

from collections.abc import Mapping, Sequence
from functools import cache

from ..algebra.fields import Element, Field, Rows
from ..kinematics.invariants import Invariants, letters_of, mask_of
from ..words.word import Letters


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


class SparseKernel:
    """S in n - 3 sparse steps, whose factors are named once in `out` and serve every vector.

    The factor of the last letter of u does not depend on the order of the others, so the sum over u
    splits by that letter, and again by the one before.
    """

    def __init__(self, s: Invariants, out: Field) -> None:
        self._s, self._out = s, out
        self._factor, self._split = cache(self._named_factor), cache(self._by_last_letter)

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
        def partial(start: Letters, tail: Letters) -> Element:
            if len(start) == 1:
                return vector.get((1, *tail), out.zero)
            weights, starts, tails = self._split(start, tail)
            total = out.dot(weights, list(map(partial, starts, tails)))
            return (
                out.named(total, head, start, tail, *indices) if 2 < len(start) < n - 2 else total
            )

        sums = [partial(word[:-2], word[-2:]) for word in rows]
        return [-value for value in sums] if n % 2 else sums

    def _by_last_letter(
        self, start: Letters, tail: Letters
    ) -> tuple[list[Element], list[Letters], list[Letters]]:
        """Move each letter from the start to the tail. List the factors, starts and tails."""
        places = range(1, len(start))
        return (
            [self._factor(start[k], mask_of(start[:k])) for k in places],
            [start[:k] + start[k + 1 :] for k in places],
            [(start[k], *tail) for k in places],
        )

    def _named_factor(self, letter: int, earlier: int) -> Element:
        return self._out.named(self._s.towards(letter, earlier), "k", letter, letters_of(earlier))
