"""Whether a divisor that vanishes is a pole of the result, or only of a step on the way to it.

The formulas are followed along random lines, as Laurent series. A rational function is regular at a
point if it is finite at a general point of each divisor through it, and its value is then the limit
along any line. That is tested for each linear divisor. The others are pivots of a chain, and for
those two lines must give the same limit.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property
from random import Random
from typing import cast

from flint import fmpz

from ..algebra.fields import Element, Field
from ..algebra.gaussian import SPLIT_FIELD, residue
from ..algebra.laurent import Laurent, LaurentSeries
from ..errors import PoleError, excerpt
from ..expressions.expression import Expression, VanishingDivisor, symbol
from ..expressions.printing import plain
from ..expressions.variables import IMAGINARY_UNIT, Variable
from ..kinematics.invariants import Invariants, independent_pairs
from .formulas import Formulas

Values = Mapping[Variable, Element]

_TERMS = (2, 4, 8, 16, 32, 64)
_LONGEST_SHOWN = 80


def random_values(
    points: int, names: Iterable[Variable], field: Field, generator: Random
) -> dict[Variable, Element]:
    """A value for each name and for i, with momentum conserved."""
    s = Invariants(points, field, (field.random(generator) for _ in independent_pairs(points)))
    values = {x: s.value(x) if x.is_invariant else field.random(generator) for x in names}
    prime = field.prime or 0
    root = int(fmpz(-1).sqrtmod(prime)) if prime % 4 == 1 else generator.randrange(1, 99)
    return values | {IMAGINARY_UNIT: field(root)}


class Singularities:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._is_pole = cache(self._is_pole_along)

    def require_finite(self, field: Field, given: Values) -> None:
        """Raise unless the results are regular at the point. Other names take general values."""
        probe, generator = field if field.prime else SPLIT_FIELD, Random(0)
        point = self._random(probe, generator)
        point |= {x: value if field.prime else residue(value) for x, value in given.items()}
        vanishing = [x for x in self._plain_divisors if _vanishes(x, point, probe)]
        for divisor in vanishing:
            if self._is_pole(divisor):
                raise PoleError(f"the point lies on a pole: {self._spelt(divisor)} vanishes")
        undecided = [self._spelt(x) for x in vanishing if self._is_pole(x) is None]
        cause = f": {undecided[0]} vanishes" if undecided else ""
        first = self._results(probe, point, generator)
        if first is None or first != self._results(probe, point, generator):
            raise PoleError(f"the point lies on a pole{cause}")
        if undecided:
            raise PoleError(f"a step divides by zero{cause}")

    def limits(self, field: Field, given: Values) -> dict[Variable, Element]:
        """Along one line, for each statement that needs only the given names and stays finite."""
        series = self._along_a_line(field, given, Random(0))
        return {x: _limit(value, field) for x, value in series.items() if value.order >= 0}

    def _spelt(self, divisor: Expression) -> str:
        if len(text := plain(divisor)) <= _LONGEST_SHOWN:
            return text
        names = (name for name, x in self._formulas.definitions if x == divisor)
        return next(names, excerpt(text, _LONGEST_SHOWN))

    def _random(self, field: Field, generator: Random) -> dict[Variable, Element]:
        return random_values(self._formulas.points, self._formulas.free_names, field, generator)

    @cached_property
    def _plain_divisors(self) -> list[Expression]:
        """The factors of all divisors, as far as they are written in free names alone."""
        definitions = dict(self._formulas.definitions)

        def factors(base: Variable | Expression) -> Iterator[Expression]:
            x = definitions.get(base) if isinstance(base, str) else base
            if x is None:
                yield symbol(cast(Variable, base))
            elif len(x.terms) == 1:
                yield from (y for inner, k in x.terms[0][1] if k > 0 for y in factors(inner))
            elif not any(name in definitions for name in x.names()):
                yield x

        bases = dict.fromkeys(y for _, x in self._formulas.statements for y in x.divisors())
        return list(dict.fromkeys(x for base in bases for x in factors(base)))

    def _is_pole_along(self, divisor: Expression) -> bool | None:
        """At a general zero of a linear divisor; None for any other."""
        generator = Random(1)
        a, b = (self._random(SPLIT_FIELD, generator) for _ in range(2))
        at_a, at_b = (divisor.evaluate(x.__getitem__, SPLIT_FIELD) for x in (a, b))
        if at_a == at_b:
            return None
        point = {x: a[x] + (b[x] - a[x]) * at_a / (at_a - at_b) for x in a}
        if divisor.evaluate(point.__getitem__, SPLIT_FIELD):
            return None
        return self._results(SPLIT_FIELD, point, generator) is None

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


def _vanishes(divisor: Expression, point: Values, field: Field) -> bool:
    try:
        return field.is_zero(divisor.evaluate(point.__getitem__, field))
    except VanishingDivisor:
        return False  # That divisor is looked at in its own right.
