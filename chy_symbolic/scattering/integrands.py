"""A user's rational function of the z_k, and its Moebius weight."""

from collections.abc import Sequence
from random import Random

from ..algebra.fields import Element, Field, PrimeField
from ..errors import ChyError
from ..expressions.expression import Expression
from ..expressions.variables import Role, Variable
from ..kinematics.invariants import Invariants, is_invariant_of, random_invariants


def integrand_value(
    expression: Expression, s: Invariants, z: Sequence[Element], field: Field
) -> Element:
    def value_of(name: Variable) -> Element:
        if name.is_invariant and is_invariant_of(s.points, name):
            return s.value(name)
        if name.role is not Role.PUNCTURE or not 0 < name.letters[0] <= s.points:
            raise ChyError(
                f"the integrand holds {name}; it may hold only z_1..z_{s.points} and invariants"
            )
        return z[name.letters[0] - 1]

    return expression.evaluate(value_of, field)


def require_weight(expression: Expression, points: int, weight: int) -> None:
    """Try one random Moebius map modulo a large prime. A wrong weight passes with a chance of
    about the integrand's degree in 2^61."""
    field, generator = PrimeField(), Random(0)
    s = random_invariants(points, field, generator)
    a, b, c, *z = (field.random(generator) for _ in range(3 + points))
    d = (1 + b * c) / a
    try:
        moved = integrand_value(expression, s, [(a * x + b) / (c * x + d) for x in z], field)
        expected = (
            integrand_value(expression, s, z, field) * field.product(c * x + d for x in z) ** weight
        )
    except ZeroDivisionError:
        raise ChyError("the integrand divides by zero") from None
    if moved != expected:
        raise ChyError(
            "the integrand has the wrong Moebius weight: it must scale as the product of "
            "(c z_k + d)^4, like two Parke-Taylor factors, or the sum depends on the gauge"
        )
