"""A chain of definitions expanded one step at a time, into another chain."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from ...algebra.fields import Element
from ...algebra.laurent import Laurent, LaurentSeries
from ...errors import SizeLimitError
from ...expressions.expression import Expression, VanishingDivisor
from ...expressions.variables import Variable
from ...formulas.derived import Chain
from ...formulas.formulas import Formulas
from ...limits import MOST_SERIES_TERMS, MOST_TERMS
from ..probing import without_zeros
from .steps import Step, Steps

# Terms cancel in nearly every chain, so its cost is counted for at least so many of them.
_FEWEST_TERMS = 3


@dataclass(frozen=True)
class Start:
    """This is what the expansion of a chain starts from."""

    values: dict[Variable, Laurent]
    """The series of the free names, and of any definitions that stay whole."""
    moving: set[Variable]
    """The names that depend on the small parameter."""


def expand_chain(
    formulas: Formulas, start: Callable[[Steps, LaurentSeries], Start], order: int | None
) -> tuple[list[dict[int, Expression]], Steps]:
    """Return each result's coefficients below the order, or else its lowest, and their steps."""
    length = formulas.length
    require_size(size := 1, length)
    formulas = without_zeros(formulas)
    while True:
        steps, missing = Steps(Chain()), 1
        with suppress(VanishingDivisor):  # All known terms of a divisor cancel.
            field = LaurentSeries(steps, size)
            series = _follow(formulas, start(steps, field), steps, field)
            missing = max(_missing(x, order) for x in series)
        if missing <= 0:
            found = [wanted_terms(x, order) for x in series]
            return [{k: x.named() for k, x in terms.items()} for terms in found], steps
        require_size(size := size + missing, length)


def _follow(formulas: Formulas, start: Start, steps: Steps, field: LaurentSeries) -> list[Laurent]:
    values, moving = start.values, start.moving
    for name, x in formulas.definitions:
        if name in values:
            continue
        values[name] = series = x.evaluate(values.__getitem__, field)
        if not moving.isdisjoint(x.names()):
            moving.add(name)
            for coefficient in series.polynomial.coeffs():
                coefficient.named()
        elif series.size:  # It keeps its form and its name.
            fixed = {y: values[y].polynomial[0].expression for y in x.names()}
            named = steps.chain.step(x.replace(fixed), name)
            values[name] = field.of([Step(steps, named, series.polynomial[0].value)])
    return [x.evaluate(values.__getitem__, field) for _, x in formulas.results]


def _missing(series: Laurent, order: int | None) -> int:
    """Count the terms that the series still needs."""
    if order is None:
        return int(not series.size and not series.is_exactly_zero)
    return order - series.order - series.size


def wanted_terms(series: Laurent, order: int | None) -> dict[int, Element]:
    """Return the coefficients that are not zero below the order, or else the lowest one."""
    count = min(series.size, 1 if order is None else order - series.order)
    return {series.order + k: x for k in range(count) if (x := series.polynomial[k])}


def require_size(size: int, length: int = 0) -> None:
    """Refuse a series with that many terms, of a chain with that many names, if it is too long."""
    if size > MOST_SERIES_TERMS:
        raise SizeLimitError(
            f"a series is limited to {MOST_SERIES_TERMS} terms; ask for a lower order"
        )
    if length * max(size, _FEWEST_TERMS) ** 2 > 2 * MOST_TERMS:
        raise SizeLimitError("this series is too long; take one entry, or ask for a lower order")
