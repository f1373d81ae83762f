"""Refusing powers whose exact values no memory would hold."""

from collections.abc import Iterable

from flint import fmpq

from ..algebra.fields import Element
from ..algebra.gaussian import Gaussian
from ..budget import require_power_of_number
from ..expressions.depth import Measures, measures_of
from ..expressions.expression import Expression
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

    def highest(x: Expression, known: Measures) -> int:
        found = (abs(k) * known.get(base, 1) for _, powers in x.terms for base, k in powers)
        return max(found, default=1)

    return max(measures_of(formulas.statements, highest).values(), default=1)
