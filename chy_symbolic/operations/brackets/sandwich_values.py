"""The sandwiches that are looked for among the factors of a formula, on a curve of spinors."""

from collections.abc import Iterator
from itertools import combinations, product

from flint import nmod_poly

from ...formulas.random_points import Line
from ...kinematics.brackets import ANGLE, SQUARE
from ...kinematics.sandwiches import Masses, Sandwich


def short_sandwiches(
    points: int, masses: Masses, line: Line
) -> Iterator[tuple[Sandwich, nmod_poly]]:
    """Yield those with one sum, and those with two massive momenta, each with its value."""

    def value_of(sandwich: Sandwich) -> nmod_poly:
        value = line.value(sandwich.in_brackets(masses))
        return value.above // value.below

    legs = range(1, points + 1)
    massless = [k for k in legs if k not in masses]
    for first, last in product([*legs, *(-k for k in masses)], repeat=2):
        if first == last and first in massless:  # It reads better as a sum of invariants.
            continue
        through = {k: value_of(Sandwich(ANGLE, first, ((k,),), last)) for k in legs}
        inside = [k for k in legs if not through[k].is_zero()]
        # A sum of more than half of the legs is minus that of the others.
        for size in range(1, len(inside) // 2 + 1):
            for head, *rest in combinations(inside, size):
                if rest or head in masses:
                    value = sum((through[k] for k in rest), through[head])
                    yield Sandwich(ANGLE, first, ((head, *rest),), last), value
    ends = [(a, b) for a, b in product(massless, repeat=2) if a <= b]
    for kind, (first, last), (i, j) in product((ANGLE, SQUARE), ends, combinations(masses, 2)):
        yield (sandwich := Sandwich(kind, first, ((i,), (j,)), last)), value_of(sandwich)
