"""The Laurent series of formulas along a path.

An expanded form is reduced, and each of its factors is split by powers, all on FLINT's polynomials.
A chain is followed one definition at a time, and gives another chain.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, partial

from flint import fmpq_mpoly

from ...algebra.laurent import Laurent, LaurentSeries
from ...algebra.rational_functions import Irreducible, RationalFunction, coefficients_in
from ...budget import require_power_of_number
from ...errors import SizeLimitError
from ...expressions.definitions import Definition
from ...expressions.expression import ZERO, Expression, add, symbol
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable, defined, invariant
from ...formulas.constraints import consequences
from ...formulas.derived import derived
from ...formulas.domain import Domain
from ...formulas.formulas import Change, Formulas
from ...formulas.random_points import PROBING_FIELD, probing_values
from ...kinematics.invariants import Subset
from ...kinematics.tidying import in_order
from ..rational.reducer import reducer_for
from ..simplification import notation_for, simplify, written_short
from .chains import Start, expand_chain, require_size, wanted_terms
from .steps import Step, Steps

PARAMETER = Variable("the parameter of a path")

Path = Mapping[Variable, Expression]
"""The free names that move, each in terms of the `PARAMETER`."""
Coefficients = dict[int, Expression]


@dataclass(frozen=True)
class Series:
    """These are the coefficients of each result, by power."""

    coefficients: list[Coefficients]
    steps: Formulas
    """It has those coefficients for its results, after the definitions that they need."""

    def at(self, power: int) -> list[Expression]:
        """Return each result's coefficient of that power."""
        return [x.get(power, ZERO) for x in self.coefficients]

    def as_result(
        self, like: Formulas, values: Sequence[Expression], meaning: Sequence[str], domain: Domain
    ) -> Formulas:
        """Return values that are made of the coefficients as a result with the words of `like`."""
        definitions = self.steps.definitions
        if like.has_brackets:
            values = list(map(in_order, values))
        return derived(like, definitions, values, meaning, domain=domain, made_of=[self.steps])


class Expansion:
    """An expansion finds the powers of the parameter below `order`, or else each result's lowest
    one. It writes their coefficients with none of the `avoided` channels."""

    def __init__(
        self,
        formulas: Formulas,
        path: Path,
        order: int | None,
        avoided: frozenset[Subset],
    ) -> None:
        self._formulas, self._path, self._order, self._avoided = formulas, path, order, avoided
        is_sum = any(x.role in (Role.AMPLITUDE, Role.PUNCTURE) for x in formulas.free_names)
        self._is_chain = formulas.nested or is_sum
        ends = [] if self._is_chain else [x for _, x in formulas.results]
        self._reducer = reducer_for(
            formulas, [*ends, *path.values(), *map(symbol, (*path, PARAMETER))]
        )
        self._writing = notation_for(formulas, avoided)
        self._parts = cache(self._split)

    def series(self) -> Series:
        """Expand a chain by its steps, and anything else once it is reduced."""
        formulas = self._formulas
        if self._is_chain:
            return self.by_steps(consequences(formulas.points, self._path, formulas.free_names))
        found = [
            self._of_reduced(x) for x in self._reducer.reduce([x for _, x in formulas.results])
        ]
        real = self._reducer.with_real_divisor
        shared, values = written_short(self._writing, [real(x) for y in found for x in y.values()])
        return series_from(found, listed_values(formulas, Change.REDUCTION, values, shared))

    def by_steps(self, moved: Path) -> Series:
        """Follow the chain. `moved` has every free name that moves, dependent invariants too."""
        formulas = self._formulas
        found, steps = expand_chain(formulas, partial(self._start, moved), self._order)
        values, chain = [x for y in found for x in y.values()], steps.chain
        if not formulas.nested and not formulas.products and values:
            with suppress(SizeLimitError):
                whole = listed_values(formulas, Change.VALUES, values, chain.chain.items())
                return series_from(found, simplify(whole, self._avoided))
        return series_from(
            found, listed_values(formulas, Change.STEPS, values, chain.chain.items())
        )

    def _start(self, moved: Path, steps: Steps, field: LaurentSeries) -> Start:
        formulas, size = self._formulas, field.size
        names = {
            *self._reducer.variables,
            *formulas.free_names,
            *map(invariant, self._writing.channels),
        }
        point = probing_values(formulas.points, names)

        def step(x: Expression) -> Step:
            return Step(steps, x, x.evaluate(point.__getitem__, PROBING_FIELD))

        values = {x: field.of([step(symbol(x))]) for x in (*formulas.free_names, IMAGINARY_UNIT)}
        for name, value in zip(moved, self._reducer.reduce(list(moved.values())), strict=True):
            series = self._series(value, size, composed=False)
            parts = (step(self._writing.express(x)) for x in series.polynomial.coeffs())
            values[name] = field.of(list(parts), series.order)
        return Start(values, set(moved))

    def _of_reduced(self, value: RationalFunction) -> dict[int, RationalFunction]:
        """Return the wanted coefficients of one reduced result, by power."""
        lowest = sum(k * self._parts(f, True)[0] for f, k in value.factors.items())
        size = 1 if self._order is None else self._order - lowest
        if not value or size < 1:
            return {}
        require_size(size)
        return wanted_terms(self._series(value, size, composed=True), self._order)

    def _series(self, value: RationalFunction, size: int, composed: bool) -> Laurent:
        """Expand factor by factor. The value is first `composed` with the path, or is on it."""
        base = self._reducer.field
        field, factors = LaurentSeries(base, size), []
        for factor, exponent in value.factors.items():
            lowest, parts = self._parts(factor, composed)
            parts[:size] = (
                base.from_polynomial(x) if isinstance(x, fmpq_mpoly) else x for x in parts[:size]
            )
            series = field.of(parts[:size], lowest)
            require_power_of_number(series.polynomial[0].coefficient, exponent)
            factors.append(series**exponent)
        return field.product([field(value.coefficient), *factors])

    @cached_property
    def _images(self) -> list[fmpq_mpoly]:
        reducer = self._reducer
        return [reducer.polynomial(self._path.get(x, symbol(x))) for x in reducer.variables]

    def _split(
        self, factor: Irreducible, composed: bool
    ) -> tuple[int, list[fmpq_mpoly | RationalFunction]]:
        """Give the factor's lowest power, and its coefficients from there, not yet factored."""
        reducer, rest = self._reducer, factor.polynomial
        if composed:
            rest = reducer.composed(rest, self._images)
        parts = coefficients_in(rest, reducer.generator(PARAMETER))
        lowest = next(k for k, x in enumerate(parts) if not x.is_zero())
        return lowest, list(parts[lowest:])


def sum_of_powers(coefficients: Coefficients, small: Expression) -> Expression:
    """Return the sum of the coefficients times their powers of the small expression."""
    return add(small**k * x for k, x in coefficients.items())


def listed_values(
    like: Formulas, change: Change, values: Sequence[Expression], chain: Iterable[Definition]
) -> Formulas:
    """Return the coefficients of all results as one list of results."""
    results = [(defined("M", k), x) for k, x in enumerate(values)]
    return like.changed(change, results, chain, words=((), ()))


def series_from(found: Sequence[Mapping[int, object]], steps: Formulas) -> Series:
    """Return the series whose coefficients, at the powers `found`, are the results of `steps`."""
    stream = (x for _, x in steps.results)
    return Series([{k: next(stream) for k in powers} for powers in found], steps)
