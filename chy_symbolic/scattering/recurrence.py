"""The pencil as a short recurrence, from which the parametrisation modulo a prime is read off.

Take the pencil's (n-4)! multipliers as a vector x of functions on the solutions. Its other columns
can be solved for, which leaves (A_0 + A_1 t + ... + A_d t^d) x = 0 with d = n - 3. So any sum
u_k of t^k x over the solutions, with a weight for each, has A_0 u_k + ... + A_d u_{k+d} = 0. That
is (n-3) times less work for each term than the matrix of t would be.
"""

from functools import reduce
from operator import add, mul
from random import Random

from flint import fmpq, fmpq_poly, fmpz_mat, fmpz_mod_poly_ctx, fmpz_poly, nmod_mat, nmod_poly

from ..kinematics.invariants import Invariants
from .parametrisation import Parametrisation, is_squarefree, plain_form
from .pencil import pencil


class Recurrence:
    """The integer matrices A_e of a point whose invariants are integers, for use with any prime."""

    def __init__(self, s: Invariants) -> None:
        self._s, layout = s, pencil(s.points)
        width = len(layout.multipliers)
        rows = _of_lowest_degree([x.numer() for x in _relations(s)], width)
        self._matrices = [
            fmpz_mat([[row[power * width + k] for k in range(width)] for row in rows])
            for power in range(s.points - 2)
        ]
        # Nearly any start gives each solution a weight that is not 0.
        generator = Random(0)
        self._start = [
            fmpz_mat(width, 1, generator.sample(range(2**30), width)) for _ in range(s.points - 3)
        ]
        columns = list(map(layout.column, layout.multipliers))
        self._places = list(map(columns.index, layout.unknown_columns()[1:]))

    def parametrisation(self, prime: int) -> Parametrisation | None:
        """Return the parametrisation by t = z_{n-1}, or None if two solutions share that value or
        the prime is unlucky.

        P is the shortest recurrence of the entry for 1 in u_k. The series of u_k / t^(k+1) has a
        pole at each root of P, where its entry for z_k, over that for 1, is z_k.
        """
        n, size = self._s.points, pencil(self._s.points).size
        try:
            sums = self._sums(prime, 2 * size)
        except ZeroDivisionError:
            return None
        shortest = fmpz_mod_poly_ctx(prime).minpoly([int(u[0, 0]) for u in sums])
        eliminant = nmod_poly(list(map(int, shortest.coeffs())), prime)
        if eliminant.degree() < size or not is_squarefree(eliminant):
            return None
        backwards = sums[:size][::-1]
        series = (nmod_poly([u[k, 0] for u in backwards], prime) for k in (0, *self._places))
        one, *others = ((x * eliminant).right_shift(size) for x in series)
        derivative = eliminant.derivative()
        _, inverse, _ = one.xgcd(eliminant)
        weight = inverse * derivative % eliminant
        numerators = [
            x % eliminant for x in (*(x * weight for x in others), derivative.left_shift(1))
        ]
        if n > 4:  # z_3 is no multiplier, but h_1 is linear.
            s_12, s_13, *weights = (int(self._s[1, k]) % prime for k in range(2, n))
            rest = sum(map(mul, weights, numerators), s_12 * derivative)
            numerators.insert(0, rest * pow(-s_13, -1, prime))
        return Parametrisation(plain_form(n), eliminant, numerators)

    def _sums(self, prime: int, count: int) -> list[nmod_mat]:
        """Return u_0, u_1, ..., so many of them."""
        *lower, leading = (nmod_mat(x, prime) for x in self._matrices)
        inverse = -leading.inv()
        steps = [inverse * x for x in lower]
        sums = [nmod_mat(x, prime) for x in self._start]
        while len(sums) < count:
            sums.append(reduce(add, map(mul, steps, sums[-len(steps) :])))
        return sums


def _relations(s: Invariants) -> list[fmpq_poly]:
    """Return the pencil's last rows, with its other rows used to leave only the multipliers.

    A polynomial serves as a row: of w multipliers, t^e times the k-th has the place e w + k.
    """
    layout = pencil(s.points)
    width = len(layout.multipliers)
    rows: list[dict[tuple[int, int], fmpq]] = [{} for _ in range(layout.size)]
    for power, row, column, mask in layout.entries:
        rows[row][power, column] = s.of(mask)
    solved = {
        layout.column(x): fmpq_poly([1]).left_shift(k) for k, x in enumerate(layout.multipliers)
    }

    def in_multipliers(row: dict[tuple[int, int], fmpq]) -> fmpq_poly:
        parts = [fmpq_poly(), fmpq_poly()]
        for (power, column), entry in row.items():
            parts[power] += solved[column] * entry
        return parts[0] + parts[1].left_shift(width)

    for row, column in layout.pivots:
        pivot = rows[row].pop((0, column))
        solved[column] = in_multipliers(rows[row]) / -pivot
    return list(map(in_multipliers, rows[-width:]))


def _of_lowest_degree(rows: list[fmpz_poly], width: int) -> list[fmpz_poly]:
    """Combine the rows, times powers of t, until each ends on another multiplier.

    This is the algorithm of Mulders and Storjohann. It leaves A_d triangular, and nothing above it.
    """
    by_end: dict[int, fmpz_poly] = {}
    for row in sorted(rows, key=fmpz_poly.degree):
        while (end := row.degree() % width) in by_end:
            lower, higher = sorted((by_end[end], row), key=fmpz_poly.degree)
            ratio = fmpq(higher.leading_coefficient(), lower.leading_coefficient())
            row = higher * ratio.q - (lower * ratio.p).left_shift(higher.degree() - lower.degree())
            by_end[end] = lower
        by_end[end] = row / row.content()
    return list(by_end.values())
