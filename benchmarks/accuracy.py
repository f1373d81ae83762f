"""How often the solver finds every solution, and how many digits compiled functions keep."""

from fractions import Fraction
from random import Random

import numpy as np
from flint import fmpq

from chy_symbolic import ChyError, Process
from chy_symbolic.kinematics.invariants import channels, coordinates, independent_pairs


def seeded_point(n: int, seed: int, small: tuple[int, ...] = ()) -> dict[str, str]:
    """Invariants of mixed sign and order one. That of the letters `small` is 1e-8."""
    generator, pairs = Random(seed), independent_pairs(n)
    values = [fmpq(generator.randint(-(10**6), 10**6), 10**6) for _ in pairs]
    if small:
        weights = coordinates(n, small)
        k = next(k for k, weight in enumerate(weights) if weight)
        total = sum(a * b for a, b in zip(weights, values, strict=True))
        values[k] += (fmpq(1, 10**8) - total) / weights[k]
    return {f"{i},{j}": str(value) for (i, j), value in zip(pairs, values, strict=True)}


def points_solved() -> int:
    """Out of 100 at n = 8. Every second point has one invariant, picked at random, of 1e-8."""
    solved = 0
    for seed in range(100):
        small = Random(seed).choice(channels(8)) if seed % 2 else ()
        try:
            solved += len(Process(8).solve(at=seeded_point(8, seed, small))) == 120
        except ChyError as error:
            print(f"seed {seed}: {error}")
    return solved


def compiled_errors(n: int, inverse: str, small: tuple[int, ...] = ()) -> float:
    """The worst error over five points, relative to the largest entry of c."""
    process, errors = Process(n, 3), []
    function = process.coefficients(inverse=inverse).compile()
    for seed in range(5):
        point = seeded_point(n, seed, small)
        exact = np.array(process.coefficients(inverse=inverse, at=point).to_sympy(), dtype=float)
        found = function([float(Fraction(value)) for value in point.values()])
        errors.append(abs(found - exact).max() / abs(exact).max())
    return max(errors)
