"""The sector k of a solution, for massless momenta in four dimensions.

On a solution, the sum of p_a/(z - z_a) is a null vector for every z. Its numerator is then a
product of two spinors, which are polynomials in z of the degrees k - 1 and n - k - 1. These are the
ranks of the matrices h_ab = <ab>/z_ab and [ab]/z_ab. Balls can only bound a rank from below, but
two bounds that add up to n - 2 are the ranks.
"""

from collections.abc import Callable

from flint import acb

from ..algebra.fields import BALLS, Rows
from ..kinematics.momenta import Kinematics, NullVector, angle_bracket, square_bracket
from .equations import Punctures

Bracket = Callable[[NullVector, NullVector], acb]


def sector(kinematics: Kinematics, z: Punctures) -> int | None:
    """Return the k of the solution, or None if its balls are too wide to prove it."""
    rank = _least_rank(_matrix(kinematics, z, _angle, _square))
    other_rank = _least_rank(_matrix(kinematics, z, _square, _angle))
    return rank + 1 if rank + other_rank == z.points - 2 else None


def _angle(a: NullVector, b: NullVector) -> acb:
    return angle_bracket(a.angle, b.angle)


def _square(a: NullVector, b: NullVector) -> acb:
    return square_bracket(a.square, b.square)


def _matrix(kinematics: Kinematics, z: Punctures, own: Bracket, other: Bracket) -> Rows:
    """Return h in the `own` brackets. Its diagonal makes the `other` spinors two null vectors."""
    legs, rows = kinematics.legs, []
    for a, leg in legs.items():
        row = {b: own(leg.flat, legs[b].flat) * z.inverse(a, b) for b in legs if b != a}
        weighted = BALLS.sum(x * other(legs[b].flat, leg.reference) for b, x in row.items())
        row[a] = -weighted / other(leg.flat, leg.reference)
        rows.append([row[b] for b in legs])
    return rows


def _least_rank(rows: Rows) -> int:
    """Count the steps of Gauss's elimination that have a pivot which is certainly not zero."""
    sizes = {(i, j): x.abs_lower() for i, row in enumerate(rows) for j, x in enumerate(row)}
    if not any(size > 0 for size in sizes.values()):
        return 0
    i, j = max(sizes, key=sizes.__getitem__)
    pivot_row = [x / rows[i][j] for x in rows[i]]
    rest = [
        [x - row[j] * pivot_row[column] for column, x in enumerate(row) if column != j]
        for row in rows[:i] + rows[i + 1 :]
    ]
    return 1 + _least_rank(rest)
