"""The momentum kernel S[u|v-bar] (section 4.3 of the paper)."""

from collections.abc import Mapping, Sequence
from functools import cache

from ..algebra.fields import Element, Field, Rows
from ..kinematics.invariants import Invariants, mask_of
from ..words.word import Letters, label


def kernel_matrix(s: Invariants, rows: Sequence[Letters], columns: Sequence[Letters]) -> Rows:
    """S for words of B0. It is symmetric."""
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


def apply_kernel(
    s: Invariants, out: Field, vector: Mapping[Letters, Element], column: Letters
) -> list[Element]:
    """S times the given column of G, with far fewer products than the matrix takes.

    The factor of the last letter of u does not depend on the order of the others, so the sum over
    u splits by that letter, and again by the one before. SG_v_t_w names the part in which u ends
    in t, without the factors of t and the sign; v is what is left of the row word.
    """
    n = s.points

    @cache
    def factor(letter: int, earlier: int) -> Element:
        others = [k for k in range(1, n) if earlier >> k & 1]
        return out.named(label("k", [letter], others), s.towards(letter, earlier))

    @cache
    def partial(start: Letters, tail: Letters) -> Element:
        if len(start) == 1:
            return vector[(1, *tail)]
        total = out.sum(
            factor(start[k], mask_of(start[:k]))
            * partial(start[:k] + start[k + 1 :], (start[k], *tail))
            for k in range(1, len(start))
        )
        return (
            out.named(label("SG", start, tail, column), total) if 2 < len(start) < n - 2 else total
        )

    sums = [partial(word[:-2], word[-2:]) for word in vector]
    return [-value for value in sums] if n % 2 else sums
