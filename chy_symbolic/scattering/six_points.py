"""The symbolic eliminant and a rational parametrisation at n = 6, by Cramer's rule on the pencil.

The coefficients s_{1S} are kept as separate variables, in which the eliminant has 189 terms.
The Groebner basis itself would need the discriminant as a denominator.
"""

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ..algebra.fields import Field
from ..algebra.named_solvers import minors, without
from ..algebra.rational_functions import coefficients_in
from ..errors import CheckError
from ..expressions.variables import ELIMINATION_VARIABLE, Variable, invariant
from ..kinematics.invariants import letters_of, shorter_side
from .equations import polynomial_terms
from .pencil import pencil

POINTS = 6


class _Polynomials(Field):
    def __init__(self, names: tuple[str, ...]) -> None:
        self.ring = fmpq_mpoly_ctx.get(names, "lex")
        super().__init__()

    def __call__(self, value: int | fmpq) -> fmpq_mpoly:
        return self.ring.constant(value)


def six_point_parametrisation() -> tuple[list[Variable], list[fmpq_mpoly]]:
    """Return the variables, with t = z_5 first, and four polynomials in them.

    Those are the eliminant, a denominator, and the numerators of z_3 and z_4.
    """
    layout = pencil(POINTS)
    masks = sorted({mask for *_, mask in layout.entries})
    names = [invariant(shorter_side(POINTS, letters_of(mask))) for mask in masks]
    field = _Polynomials(("t", *map(str, names)))
    t, *variables = field.ring.gens()
    s = dict(zip(masks, variables, strict=True))
    matrix = [[field.zero] * layout.size for _ in range(layout.size)]
    for power, row, column, mask in layout.entries:
        matrix[row][column] = matrix[row][column] + s[mask] * t**power
    minor, every = minors(field, matrix), tuple(range(layout.size))
    eliminant = minor(every, every)
    # The cofactors of any one row span the kernel.
    denominator, *numerators = (
        (-1) ** k * minor(every[:-1], without(every, k)) for k in (0, *layout.unknown_columns())
    )
    for degree in range(1, POINTS - 2):
        cleared = field.sum(
            field.product(
                [s[mask], t if 5 in letters else field.one]
                + [numerators[k - 3] if k in letters else denominator for k in (3, 4)]
            )
            for mask, letters in polynomial_terms(POINTS, degree)
        )
        if cleared % eliminant != 0:
            raise CheckError("the parametrisation fails substitution")
    return [ELIMINATION_VARIABLE, *names], [eliminant, denominator, *numerators]


def over_derivative(
    eliminant: fmpq_mpoly, denominator: fmpq_mpoly, numerator: fmpq_mpoly
) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Return the N of degree five with N/P' = numerator/denominator at the roots of P.

    It comes as a polynomial and a divisor that is free of t. The denominator is a quadratic, and
    Cramer's rule finds the multiple (a + b t) P that makes it divide P' times the numerator.
    """
    t = eliminant.context().gen(0)
    # P has the degree 6 in t, and a numerator at most 3.
    rest, divisor = _remainder(eliminant.derivative(0) * numerator, eliminant, degree=8)
    parts = rest, eliminant, t * eliminant
    (r0, r1), (a0, a1), (b0, b1) = (
        coefficients_in(_remainder(x, denominator, degree=7)[0], t) for x in parts
    )
    weights = a0 * b1 - a1 * b0, b0 * r1 - b1 * r0, r0 * a1 - r1 * a0
    shared = weights[0].gcd(weights[1]).gcd(weights[2])
    one, a, b = (weight / shared for weight in weights)
    above, divisor = rest * one + (a + b * t) * eliminant, divisor * denominator * one
    shared = above.gcd(divisor)
    return above / shared, divisor / shared


def _remainder(a: fmpq_mpoly, b: fmpq_mpoly, degree: int) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Return the pseudo-remainder in t of a polynomial of at most that degree, and its scale."""
    t = b.context().gen(0)
    *lower, leading = coefficients_in(b, t)
    steps = range(degree, len(lower) - 1, -1)
    for k in steps:
        a = a * leading - b * (a // t**k) * t ** (k - len(lower))
    return a, leading ** len(steps)
