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


def apply_kernel(
    s: Invariants,
    out: Field,
    vector: Mapping[Letters, Element],
    rows: Sequence[Letters],
    head: str = "SG",
    *indices: Letters,
) -> list[Element]:
    """Return the given rows of S times a vector over B0, in n - 3 sparse steps.

    The factor of the last letter of u does not depend on the order of the others, so the sum over u
    splits by that letter, and again by the one before. head_v_t_indices names the part in which u
    ends in t, without the factors of t and the sign; v is what is left of the row word.
    """
    n = s.points

    @cache
    def factor(letter: int, earlier: int) -> Element:
        return out.named(s.towards(letter, earlier), "k", letter, letters_of(earlier))

    @cache
    def removals(start: Letters) -> list[tuple[int, Element, Letters]]:
        return [
            (start[k], factor(start[k], mask_of(start[:k])), start[:k] + start[k + 1 :])
            for k in range(1, len(start))
        ]

    @cache
    def partial(start: Letters, tail: Letters) -> Element:
        if len(start) == 1:
            return vector.get((1, *tail), out.zero)
        total = out.sum(weight * partial(rest, (k, *tail)) for k, weight, rest in removals(start))
        return out.named(total, head, start, tail, *indices) if 2 < len(start) < n - 2 else total

    sums = [partial(word[:-2], word[-2:]) for word in rows]
    return [-value for value in sums] if n % 2 else sums
