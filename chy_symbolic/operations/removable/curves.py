"""Following formulas along a curve of their domain, as Laurent series."""

from contextlib import suppress
from random import Random

from ...algebra.fields import Element
from ...algebra.laurent import Laurent, LaurentSeries
from ...errors import PoleError
from ...expressions.expression import VanishingDivisor
from ...expressions.variables import Variable
from ...formulas.domain import Location
from ...formulas.formulas import Formulas

# Each cancellation costs a term, and nothing tells beforehand how many there are.
_TERMS = (2, 4, 8, 16, 32, 64)


class Undecided(PoleError):
    """No number of terms showed whether the results are finite."""


def limits_along_a_curve(
    formulas: Formulas, location: Location, generator: Random
) -> dict[Variable, Element]:
    """Return the limit of each statement that needs only the location's names and stays finite."""
    for terms in _TERMS:
        field = LaurentSeries(location.field, terms)
        series = formulas.domain.curve(location, field, generator)
        with suppress(VanishingDivisor):  # All known terms of a divisor cancel.
            _follow(formulas, series, field)
            if _is_decided(formulas, series):
                return {
                    name: location.field.zero if x.order else x.polynomial[0]
                    for name, x in series.items()
                    if _is_known(x) and x.order >= 0
                }
    raise Undecided("a step divides by zero")


def _follow(formulas: Formulas, series: dict[Variable, Laurent], field: LaurentSeries) -> None:
    has_all_names = formulas.used_names <= series.keys()
    for name, x in formulas.statements:
        if has_all_names or all(used in series for used in x.names()):
            series[name] = x.evaluate(series.__getitem__, field)


def _is_known(series: Laurent) -> bool:
    """Tell whether it shows its limit, or that it has none."""
    return series.size > 0 or series.order > 0


def _is_decided(formulas: Formulas, series: dict[Variable, Laurent]) -> bool:
    results = [series[name] for name, _ in formulas.results if name in series]
    if any(x.size and x.order < 0 for x in results):
        return True
    # A result that holds other symbols needs the limits of its steps.
    wanted = results if len(results) == len(formulas.results) else series.values()
    return all(map(_is_known, wanted))
