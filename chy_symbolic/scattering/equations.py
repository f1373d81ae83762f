"""The scattering equations and their Jacobian (section 3 of the paper), over any field."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations

from flint import acb, acb_mat

from ..algebra.fields import Element, Field, Rows
from ..kinematics.invariants import Invariants, mask_of

Triple = tuple[int, int, int]


class Punctures:
    """The positions z_1, ..., z_n.

    z_1 may be None, for infinity. Its differences then count as 1 or -1, which gives the leading
    coefficient of any quantity with a definite Moebius weight.
    """

    def __init__(self, field: Field, positions: Sequence[Element]) -> None:
        self.field = field
        self.positions = list(positions)
        self.points = len(positions)
        self.finite = [k for k, z in enumerate(positions, 1) if z is not None]
        self._inverses: dict[tuple[int, int], Element] = {}

    def difference(self, i: int, j: int) -> Element:
        """Return z_i - z_j."""
        a, b = self.positions[i - 1], self.positions[j - 1]
        if a is None or b is None:
            return self.field.one if a is None else -self.field.one
        return a - b

    def inverse(self, i: int, j: int) -> Element:
        """Return 1 / (z_i - z_j), which is computed only once."""
        if (i, j) not in self._inverses:
            value = self.field.one / self.difference(i, j)
            self._inverses[i, j], self._inverses[j, i] = value, -value
        return self._inverses[i, j]


def gauge_fixed(field: Field, unknowns: Sequence[Element]) -> Punctures:
    """Return the punctures with these unknowns, in the gauge z_1 = infinity, z_2 = 1, z_n = 0."""
    return Punctures(field, [None, field.one, *unknowns, field.zero])


@cache
def moving_pairs(points: int) -> list[tuple[int, int]]:
    """Return the pairs a < b whose z_a - z_b holds an unknown in that gauge. Only their s_ab enter
    the equations."""
    return [pair for pair in combinations(range(2, points + 1), 2) if pair != (2, points)]


def finite_gauge(z: Punctures, shift: int) -> Punctures:
    """Move z_1 from infinity to 1 + shift, keeping z_2 = 1 and z_n = 0."""
    far, offset = z.field(1 + shift), z.field(shift)
    moved = [far * x / (x + offset) for x in z.positions[2:-1]]
    return Punctures(z.field, [far, z.field.one, *moved, z.field.zero])


def equation(s: Invariants, z: Punctures, i: int) -> Element:
    """Return f_i, the sum of s_ij / (z_i - z_j) over j."""
    return z.field.sum(s[i, j] * z.inverse(i, j) for j in z.finite if j != i)


def jacobian_matrix(
    s: Invariants, z: Punctures, rows: Sequence[int], columns: Sequence[int]
) -> Rows:
    """Return the given rows and columns of Phi_ab = d f_a / d z_b."""
    matrix = []
    for a in rows:
        entries = {b: s[a, b] * z.inverse(a, b) * z.inverse(a, b) for b in z.finite if b != a}
        entries[a] = -z.field.sum(entries.values())
        matrix.append([entries[b] for b in columns])
    return matrix


def reduced_determinant(
    s: Invariants,
    z: Punctures,
    determinant: Callable[[Rows], Element],
    rows: Triple | None = None,
    columns: Triple | None = None,
) -> Element:
    """Return det' Phi = 1 / J, with the given rows and columns deleted, or else 1, 2 and n."""
    deleted = [sorted(triple or (1, 2, z.points)) for triple in (rows, columns)]
    kept = [[k for k in range(1, z.points + 1) if k not in triple] for triple in deleted]
    factors = [z.inverse(triple[k - 1], triple[k]) for triple in deleted for k in range(3)]
    sign = z.field((-1) ** sum(map(sum, deleted)))
    return z.field.product([sign, *factors]) * determinant(jacobian_matrix(s, z, *kept))


def determinant_in_balls(s: Invariants, z: Punctures) -> acb:
    """Return det' Phi = 1 / J on a certified solution, at the enclosing working precision."""
    return reduced_determinant(s, z, lambda rows: acb_mat(rows).det())


def polynomial_terms(points: int, degree: int) -> list[tuple[int, tuple[int, ...]]]:
    """Return the terms s_{1S} z_S of h_degree, as (mask of 1 and S, the unknown letters of S)."""
    return [
        (mask_of((1, *letters)), tuple(k for k in letters if k != 2))
        for letters in combinations(range(2, points), degree)
    ]


def polynomial_equations(s: Invariants, unknowns: Sequence[Element]) -> list[Element]:
    """Return h_1, ..., h_{n-3} (Dolan and Goddard) at z_k = unknowns[k - 3]."""
    return [
        s.field.sum(
            s.field.product([s.of(mask), *(unknowns[k - 3] for k in letters)])
            for mask, letters in polynomial_terms(s.points, degree)
        )
        for degree in range(1, s.points - 2)
    ]
