"""The oracle's points, built from the definitions in docs/conventions.md and docs/brackets.md."""

import re
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations
from random import Random

from .plain import UNIT


@cache
def independent(n):
    """Return the names of the independent invariants, in order."""
    return tuple(f"s_{i}_{j}" for i, j in combinations(range(1, n), 2) if (i, j) != (1, n - 1))


@cache
def _linear_form(n, letters):
    if n in letters:
        letters = [k for k in range(1, n) if k not in letters]
    form = Counter(f"s_{i}_{j}" for i, j in combinations(letters, 2))
    if form.pop(f"s_1_{n - 1}", 0):
        form.subtract(independent(n))
    return {name: weight for name, weight in form.items() if weight}


def random_number(generator):
    """Return a number that a double holds exactly, from so many that none is special."""
    return Fraction(generator.choice((-1, 1)) * generator.randint(64, 4000), 512)


class Values:
    """A value for every name. One that is not given follows from those, or else is random."""

    def __init__(self, process, seed, given):
        self.process, self.seed, self.given = process, seed, given
        self._known = dict(given)

    def __or__(self, changes):
        return Values(self.process, self.seed, self.given | changes)

    def __getitem__(self, name):
        if name not in self._known:
            self._known[name] = self._derived(name)
        return self._known[name]

    def _derived(self, name):
        n = self.process.points
        if found := re.fullmatch(r"(s|pp)((?:_\d+)+)", name):
            letters = tuple(map(int, found[2].split("_")[1:]))
            s = sum(weight * self[x] for x, weight in _linear_form(n, letters).items())
            if found[1] == "s":
                return s
            is_line = letters[0] <= self.process.pairs and sum(letters) == n + 1
            return s / 2 - self[f"m_{letters[0]}"] ** 2 if is_line else s / 2
        return UNIT if name == "I" else random_number(Random(f"{self.seed} {name}"))

    @property
    def invariants(self):
        return {name: self[name] for name in independent(self.process.points)}


def _det(x, y):
    return x[0] * y[1] - x[1] * y[0]


class SpinorPoint(Values):
    """Random spinors that conserve momentum, with masses on the `massive` lines.

    If that is None, only the invariants will count, and the masses are any numbers, but 0 on the
    `massless` lines.
    """

    def __init__(self, process, seed, massive=None, massless=()):
        n, generator = process.points, Random(seed)
        light = massless if massive is None else range(1, process.pairs + 1)
        masses = {f"m_{a}": Fraction(0) for a in light}
        masses |= {f"m_{a}": abs(random_number(generator)) for a in massive or ()}
        heavy = {str(k): masses[f"m_{a}"] for a in massive or () for k in (a, n + 1 - a)}
        legs = [str(k) for k in range(1, n + 1)]
        labels = legs + [f"r{k}" for k in sorted(heavy)]
        angle, square = (
            {x: [random_number(generator), random_number(generator)] for x in labels} for _ in "ab"
        )
        # Each momentum is a sum of null ones, each with a weight.
        parts = {k: {k: 1} for k in legs}
        for k, mass in heavy.items():
            r = f"r{k}"
            parts[k][r] = mass**2 / (_det(angle[k], angle[r]) * _det(square[k], square[r]))
        # Two massless legs balance the others.
        recoil = [k for k in legs if k not in heavy][-2:]
        others = [item for k in legs if k not in recoil for item in parts[k].items()]
        for row, k in enumerate(recoil):
            angle[k] = [Fraction(row == 0), Fraction(row == 1)]
            square[k] = [-sum(w * angle[x][row] * square[x][b] for x, w in others) for b in (0, 1)]

        def invariant(i, j):
            twice_the_product = sum(
                v * w * _det(angle[x], angle[y]) * _det(square[x], square[y])
                for x, v in parts[i].items()
                for y, w in parts[j].items()
            )
            return twice_the_product + (2 * heavy.get(i, 0) ** 2 if int(i) + int(j) == n + 1 else 0)

        given = {name: invariant(*name.split("_")[1:]) for name in independent(n)}
        for x, y in combinations(labels, 2):
            given[f"a_{x}_{y}"] = _det(angle[x], angle[y])
            given[f"b_{x}_{y}"] = -_det(square[x], square[y])
        super().__init__(process, seed, given | masses)
        self._parts = parts
        self.angle, self.square = ([x[k] for k in legs] for x in (angle, square))

    def sandwich(self, kind, first, sums, last):
        """Return <first|...|last] or the like, for the kind a or b of its first spinor."""
        if sums:
            other = "b" if kind == "a" else "a"
            return sum(
                weight * self.sandwich(kind, first, [], x) * self.sandwich(other, x, sums[1:], last)
                for k in sums[0]
                for x, weight in self._parts[k].items()
            )
        if first == last:
            return 0
        return self[f"{kind}_{first}_{last}"] if first < last else -self[f"{kind}_{last}_{first}"]

    @property
    def spinors(self):
        """Return the point as the package takes it, if it has no masses."""
        return {"angle_spinors": self.angle, "square_spinors": self.square}
