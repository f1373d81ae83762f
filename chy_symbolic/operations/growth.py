"""Refusing powers whose exact values no memory would hold."""

from collections.abc import Iterable

from flint import fmpq

from ..algebra.fields import Element
from ..algebra.gaussian import Gaussian
from ..budget import require_power_of_number
from ..expressions.depth import bracket_levels
from ..expressions.expression import Expression
from ..expressions.variables import Variable
from ..formulas.derived import Derived
from ..formulas.formulas import Formulas


def require_short_numbers(formulas: Formulas, values: Iterable[Element]) -> None:
    """Refuse to put in exact values if the powers of the formulas make them too long."""
    # The package's own formulas have low powers, and can be long to look through.
    if not (isinstance(formulas.subject, Derived) or formulas.domain.substituted):
        return
    parts = (y for x in values for y in ((x.real, x.imag) if isinstance(x, Gaussian) else (x,)))
    if rationals := [x for x in parts if isinstance(x, fmpq)]:
        require_power_of_number(max(rationals, key=fmpq.height_bits), _highest_power(formulas))


def _highest_power(formulas: Formulas) -> int:
    """Multiply the exponents along each way from a free name to a result, and take the most."""
    powers: dict[Variable | Expression, int] = {}

    def highest(x: Expression) -> int:
        found = (abs(k) * powers.get(base, 1) for _, term in x.terms for base, k in term)
        return max(found, default=1)

    for name, x in formulas.statements:
        for level in reversed(bracket_levels([x])):
            powers.update((bracket, highest(bracket)) for bracket in level)
        powers[name] = highest(x)
    return max(powers.values(), default=1)
