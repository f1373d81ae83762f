"""Whether a divisor that vanishes is a pole of the result, or only of a step on the way to it.

A rational function is regular at a point if none of its poles passes through it. Its value is then
the limit along any line, on which the formulas are followed as Laurent series. Where a pivot is too
long to write out, the poles are not all known, and two lines must give the same limit.
"""

from collections.abc import Mapping
from contextlib import suppress
from random import Random

from ..algebra.fields import Element, Field
from ..algebra.gaussian import SPLIT_FIELD, modulo_prime
from ..algebra.laurent import Laurent, LaurentSeries
from ..algebra.rational_functions import polynomial_value
from ..errors import ChyError, PoleError, excerpt
from ..expressions.expression import Expression, VanishingDivisor
from ..expressions.printing import plain
from ..expressions.variables import IMAGINARY_UNIT, Variable
from ..formulas.formulas import Formulas
from ..kinematics.invariants import coordinates, independent_invariants
from ..kinematics.notation import notation
from .rational.poles import PoleSearch
from .rational.probing import random_values

Values = Mapping[Variable, Element]

_TERMS = (2, 4, 8, 16, 32, 64)
_LONGEST_SHOWN = 80


class Singularities:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas

    def require_finite(self, field: Field, given: Values) -> None:
        """Raise unless the results are regular at the point. Other names take general values."""
        probe, generator = field if field.prime else SPLIT_FIELD, Random(0)
        point = self._random(probe, generator)
        point |= {x: value if field.prime else modulo_prime(value) for x, value in given.items()}
        search, is_complete = PoleSearch(self._formulas), False
        with suppress(ChyError):
            search.run(patient=True)
            is_complete = True
        values, writing = point | self._independent(probe, point), notation(self._formulas.points)
        for factor, order in search.orders.items():
            # The ring also has names that only the record of substitutions holds.
            at = [values.get(name, probe.zero) for name in factor.names]
            if probe.is_zero(polynomial_value(factor.polynomial, at, probe)):
                name = self._spelt(search.sources.get(factor) or writing.factor(factor))
                raise PoleError(f"the point lies on a pole: {name} vanishes (order {order})")
        if not is_complete or field.prime:
            first = self._results(probe, point, generator)
            if first is None or first != self._results(probe, point, generator):
                raise PoleError("the point lies on a pole")

    def limits(self, field: Field, given: Values) -> dict[Variable, Element]:
        """Along one line, for each statement that needs only the given names and stays finite."""
        series = self._along_a_line(field, given, Random(0))
        return {x: _limit(value, field) for x, value in series.items() if value.order >= 0}

    def _independent(self, field: Field, point: Values) -> dict[Variable, Element]:
        """Values of the independent invariants that give those of the point."""
        n, names = self._formulas.points, self._formulas.invariants
        variables = independent_invariants(n)
        values = dict.fromkeys(variables, field.zero)
        if names:
            rows = [[*map(field, coordinates(n, x.letters)), point[x]] for x in names]
            reduced, rank = field.matrix(rows).rref()
            values |= {variables[x.index(field.one)]: x[-1] for x in reduced.tolist()[:rank]}
        return values

    def _spelt(self, divisor: Expression) -> str:
        if len(text := plain(divisor)) <= _LONGEST_SHOWN:
            return text
        names = (name for name, x in self._formulas.definitions if x == divisor)
        return next(names, excerpt(text, _LONGEST_SHOWN))

    def _random(self, field: Field, generator: Random) -> dict[Variable, Element]:
        return random_values(self._formulas.points, self._formulas.free_names, field, generator)

    def _results(self, field: Field, point: Values, generator: Random) -> list[Element] | None:
        """Their limits along a line, or None if one is infinite."""
        series = self._along_a_line(field, point, generator)
        names = [name for name, _ in self._formulas.results]
        is_finite = all(name in series and series[name].order >= 0 for name in names)
        return [_limit(series[name], field) for name in names] if is_finite else None

    def _along_a_line(
        self, field: Field, point: Values, generator: Random
    ) -> dict[Variable, Laurent]:
        """With more and more terms, until each result's limit is known or is known not to exist."""
        formulas = self._formulas
        for terms in _TERMS:
            series, slopes = LaurentSeries(field, terms), self._random(field, generator)
            slopes[IMAGINARY_UNIT] = field.zero
            values = {x: series.line(value, slopes[x]) for x, value in point.items()}
            try:
                for name, x in formulas.statements:
                    if len(point) == len(slopes) or all(y in values for y in x.names()):
                        values[name] = x.evaluate(values.__getitem__, series)
            except VanishingDivisor:
                continue
            wanted = [values[name] for name, _ in formulas.results if name in values]
            is_partial = len(wanted) < len(formulas.results)
            if any(x.size and x.order < 0 for x in wanted) or all(
                x.size or x.order > 0 for x in (values.values() if is_partial else wanted)
            ):
                return {name: x for name, x in values.items() if x.size or x.order > 0}
        raise PoleError("a step divides by zero")


def _limit(series: Laurent, field: Field) -> Element:
    return field.zero if series.order else series.polynomial[0]
