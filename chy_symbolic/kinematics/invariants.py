"""The hatted invariants s_ij = 2 p_i.p_j + 2 Delta_ij, in any field.

Momentum conservation is always sum_j s_ij = 0. Sets of letters are bit masks, bit k for letter k,
because the same few thousand sums are asked for millions of times.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations
from random import Random

from flint import fmpq, fmpq_mat

from ..algebra.fields import RATIONALS, Element, Field
from ..algebra.gaussian import GAUSSIAN_RATIONALS, Gaussian, split_fields
from ..algebra.rational_functions import RationalFunctions
from ..errors import ChyError, PoleError
from ..expressions.expression import EXPRESSIONS, Expression, symbol
from ..expressions.variables import Variable, invariant

Subset = tuple[int, ...]
Combination = tuple[tuple[int, int], ...]
"""A signed sum of invariants, as (sign, mask)."""

MOST_DRAWS = 1000
"""Only modulo a small prime do so many random points in a row fall on a pole."""


def mask_of(letters: Iterable[int]) -> int:
    """Return a set of letters as a bit mask."""
    return sum(1 << letter for letter in letters)


def letters_of(mask: int) -> Subset:
    """Return the letters of a bit mask, in rising order."""
    return tuple(k for k in range(mask.bit_length()) if mask >> k & 1)


def independent_pairs(points: int) -> list[Subset]:
    """Return the n(n-3)/2 pairs (i, j) whose s_ij are the variables: all without the letter n, but
    for (1, n-1)."""
    return [pair for pair in combinations(range(1, points), 2) if pair != (1, points - 1)]


def independent_invariants(points: int) -> list[Variable]:
    """Return the names s_ij of the independent pairs."""
    return list(map(invariant, independent_pairs(points)))


def is_invariant_of(points: int, variable: Variable) -> bool:
    """Return whether the invariant's letters are distinct labels of that many particles."""
    return len(set(variable.letters) & set(range(1, points + 1))) == len(variable.letters)


def shorter_side(points: int, letters: Iterable[int]) -> Subset:
    """Return the set or its complement, whichever is printed. Both have the same invariant."""
    inside = tuple(sorted(letters))
    outside = tuple(k for k in range(1, points + 1) if k not in inside)
    return min(inside, outside, key=lambda side: (len(side), side))


@cache
def channels(points: int) -> list[Subset]:
    """Return the letters of every distinct s_I that is not identically zero, shortest first."""
    return [
        letters
        for size in range(2, points // 2 + 1)
        for letters in combinations(range(1, points + 1), size)
        if 2 * size < points or letters[0] == 1
    ]


class Invariants:
    """All invariants of one point, which follow from the values of the independent ones.

    `s[i, j]` is s_ij, `s.of(mask)` is s_I, and `s.towards(k, mask)` is the sum of s_kj over a
    set.
    """

    def __init__(self, points: int, field: Field, independent: Iterable[Element]) -> None:
        self.points = n = points
        self.field = field
        self.independent = list(independent)
        values = dict(zip(independent_pairs(n), self.independent, strict=True))
        values[1, n - 1] = -field.sum(self.independent)
        for i in range(1, n):
            values[i, n] = -field.sum(values[min(i, j), max(i, j)] for j in range(1, n) if j != i)
        self._pairs = values | {pair[::-1]: value for pair, value in values.items()}
        self.towards = cache(self._towards)
        self.of = cache(self._of)

    def __reduce__(self) -> tuple[type[Invariants], tuple[object, ...]]:
        return Invariants, (self.points, self.field, self.independent)  # Less its caches.

    def __getitem__(self, pair: Subset) -> Element:
        return self._pairs[pair]

    def _towards(self, letter: int, others: int) -> Element:
        """Return the sum of s_{letter,k} over the other letters k of a mask."""
        return self.field.sum(self[letter, k] for k in letters_of(others) if k != letter)

    def _of(self, mask: int) -> Element:
        """Return s_I, the sum over the pairs in a mask."""
        return self.field.sum(self[pair] for pair in combinations(letters_of(mask), 2))

    def value(self, variable: Variable) -> Element:
        """Return the value of the invariant with that name."""
        return self.of(mask_of(variable.letters))

    def linear(self, combination: Combination) -> Element:
        """Return the value of a signed sum of invariants."""
        return self.field.sum(self.of(m) if sign > 0 else -self.of(m) for sign, m in combination)

    def divisor(self, mask: int, of: str = "F") -> Element:
        """Return s_I. If it vanishes, raise a `PoleError` that names it and what it is a pole
        `of`."""
        value = self.of(mask)
        if self.field.is_zero(value):
            sides = dict.fromkeys([shorter_side(self.points, letters_of(mask)), letters_of(mask)])
            name = " = ".join(map(invariant, sides))
            raise PoleError(f"the point lies on a pole of {of}: the invariant {name} vanishes")
        return value

    def require_nonzero(self) -> None:
        """Raise a `PoleError` if any s_I vanishes."""
        for letters in channels(self.points):
            self.divisor(
                mask_of(letters), "some ordering, where the scattering equations degenerate"
            )

    @property
    def is_generic(self) -> bool:
        """Return whether no s_I vanishes."""
        return not any(self.field.is_zero(self.of(mask_of(x))) for x in channels(self.points))

    def over(self, field: Field, convert: Callable[[Element], Element] | None = None) -> Invariants:
        """Return the same point in another field. Rationals need no `convert`."""
        return Invariants(self.points, field, map(convert or field, self.independent))

    @property
    def is_complex(self) -> bool:
        """Return whether the values are Gaussian rationals."""
        return self.field is GAUSSIAN_RATIONALS

    def modulo_prime(self) -> Invariants:
        """Return a point over Q or Q(i) modulo a large prime, and any other as it is."""
        if not self.is_complex and self.field is not RATIONALS:
            return self
        masks = list(map(mask_of, channels(self.points)))
        for field in split_fields():
            with suppress(ChyError):
                image = self.over(field, field.image)
                if all(image.of(mask) or not self.of(mask) for mask in masks):
                    return image
        raise AssertionError("only finitely many primes divide a point")


class NamedInvariants(Invariants):
    """Every invariant as its own name, for formulas that are only printed."""

    def __init__(self, points: int) -> None:
        super().__init__(points, EXPRESSIONS, (self[pair] for pair in independent_pairs(points)))

    def __getitem__(self, pair: Subset) -> Expression:
        return symbol(invariant(sorted(pair)))

    def _of(self, mask: int) -> Expression:
        return self[shorter_side(self.points, letters_of(mask))]


def exact_invariants(points: int, independent: Sequence[fmpq | Gaussian]) -> Invariants:
    """Return the point over Q if all the values are real, and else over Q(i)."""
    if any(isinstance(x, Gaussian) and x.imag for x in independent):
        return Invariants(points, GAUSSIAN_RATIONALS, independent)
    return Invariants(
        points, RATIONALS, (x.real if isinstance(x, Gaussian) else x for x in independent)
    )


_SYMBOLIC: dict[int, Invariants] = {}


def symbolic_invariants(points: int) -> Invariants:
    """Return the point whose independent invariants are the variables of a field of functions."""
    if points not in _SYMBOLIC:
        field = RationalFunctions(independent_invariants(points))
        # Factors cancel only within one field, so threads that race here must agree on one.
        _SYMBOLIC.setdefault(points, Invariants(points, field, field.generators))
    return _SYMBOLIC[points]


def random_invariants(points: int, field: Field, generator: Random) -> Invariants:
    """Return a random point on which no s_I vanishes."""
    for _ in range(MOST_DRAWS):
        s = Invariants(points, field, (field.random(generator) for _ in independent_pairs(points)))
        if s.is_generic:
            return s
    raise ChyError("the field is too small to hold a point off every pole; use a larger prime")


def coordinates(points: int, letters: Iterable[int]) -> list[fmpq]:
    """Return the coefficient of each independent invariant in s_I."""
    side = set(letters)
    if points in side:
        side = set(range(1, points)) - side
    # s_{1,n-1} is minus the sum of them all.
    offset = int(1 in side and points - 1 in side)
    return [fmpq(int(i in side and j in side) - offset) for i, j in independent_pairs(points)]


def solve_invariants(points: int, given: Mapping[Subset, fmpq]) -> Invariants:
    """Return the point at which linearly independent invariants have the given values, or say which
    are missing."""
    pairs = independent_pairs(points)
    rows = [[*coordinates(points, letters), value] for letters, value in given.items()]
    reduced, rank = fmpq_mat(rows).rref()
    solved = {row.index(fmpq(1)): row for row in reduced.tolist()[:rank]}
    if free := [invariant(pair) for k, pair in enumerate(pairs) if k not in solved]:
        raise ChyError(
            f"the invariants do not fix the point: n = {points} needs {len(pairs)} independent "
            f"values, and {rank} are given; add {', '.join(free)}"
        )
    return Invariants(points, RATIONALS, (solved[k][-1] for k in range(len(pairs))))
