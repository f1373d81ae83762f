"""The squares of the events, as they come."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from importlib import import_module
from itertools import chain
from typing import TYPE_CHECKING

import numpy
from flint import arb

from ...algebra.precision import working_precision
from ...amplitudes.engines import engine_named
from ...errors import ChyError, warn_unused
from ...points.events import RunWarnings
from ...points.many.chunks import EventsInDoubles
from ...points.many.quick import in_doubles
from ...points.many.sources import Events
from ...points.options import Options
from ...points.reading import Reading
from ...points.shell.measured import MeasuredMomenta, as_double
from ...progress import Progress
from .doubles import checked_sums, events_at_once
from .outcomes import Block, Outcome
from .partons import Diagrams, Partons, partons_of, real_momenta
from .settings import Settings

if TYPE_CHECKING:
    import sympy

# The power of the coupling is taken with this precision, and then rounded.
_COUPLING_BITS = 80


def outcomes(
    events: Events, options: Options, settings: Settings, progress: Progress
) -> Iterator[Outcome]:
    """Return the outcome of each event, in order."""
    return chain.from_iterable(x.outcomes() for x in blocks(events, options, settings, progress))


def blocks(
    events: Events, options: Options, settings: Settings, progress: Progress
) -> Iterator[Block]:
    """Yield the outcomes of all events, in order. The error of a lone point is raised instead."""
    done, has_named_weights = 0, False
    warnings = RunWarnings(options, is_lone=bool(events.lone), stacklevel=5)
    for read in in_doubles(events, options):
        for block in _Squarer(read, settings, warnings, bool(events.lone)).blocks():
            for k in range(done, done := done + len(block.numbers)):
                progress("squaring: events", k, events.count and max(events.count, k))
            has_named_weights = has_named_weights or any(block.named_weights)
            yield block
    if not done:
        raise ChyError("there is no event to square")
    if settings.all_weights and not has_named_weights:
        warn_unused("asking for all weights", "no event has more than one")
    warnings.close(is_one_of_several=events.is_chosen)


class _Squarer:
    """Squares events that were read together: those with the same diagrams in arrays, and one by
    one those that need balls or exact numbers."""

    def __init__(
        self, read: EventsInDoubles, settings: Settings, warnings: RunWarnings, is_lone: bool
    ) -> None:
        self._read, self._settings, self._is_lone = read, settings, is_lone
        self._partons: list[Partons | ChyError] = []
        """For each reading, its process or why its events have no value."""
        for kind, reading in enumerate(read.readings):
            try:
                if isinstance(reading, ChyError):
                    warnings.add_refusal(read.events[int(numpy.argmax(read.kinds == kind))])
                    raise reading
                warnings.add_reading(reading)
                self._partons.append(partons_of(reading))
            except ChyError as error:
                self._partons.append(error)
        self._numbers, self._weights = read.numbers, read.weights
        self._processes, self._masses = self._processes_and_masses()
        self._sums, self._summed, self._averaged = numpy.full((3, len(read.kinds)), numpy.nan)

    def _processes_and_masses(self) -> tuple[numpy.ndarray, numpy.ndarray]:
        """Return the name of each event's process, and the mass of each of its flavours."""
        read = self._read
        names, masses = numpy.full((2, len(read.readings)), None)
        for kind, (reading, partons) in enumerate(zip(read.readings, self._partons, strict=True)):
            if isinstance(reading, Reading):
                names[kind] = partons.name if isinstance(partons, Partons) else reading.process
            if isinstance(reading, Reading) and isinstance(partons, Partons):
                masses[kind] = {flavour: as_double(x) for flavour, x in reading.flavour_masses}
        masses = masses[read.kinds]
        for place in numpy.flatnonzero(read.has_own_masses):
            reading = read.readings[read.kinds[place]]
            assert isinstance(reading, Reading)
            # The first legs are the quarks, one for each line.
            masses[place] = dict(zip(reading.flavours, read.masses[place].tolist(), strict=False))
        return names[read.kinds], masses

    def blocks(self) -> Iterator[Block]:
        """Yield the outcomes in order, each soon after it is known."""
        alike: dict[Diagrams, list[int]] = {}
        for kind, partons in enumerate(self._partons):
            if isinstance(partons, Partons):
                alike.setdefault(partons.diagrams, []).append(kind)
        count, factors = len(self._numbers), self._factors()
        size = min([count, *map(events_at_once, alike)])
        for start in range(0, count, size):
            part = slice(start, min(start + size, count))
            for diagrams, kinds in alike.items():
                places = start + numpy.flatnonzero(numpy.isin(self._read.kinds[part], kinds))
                self._square_in_arrays(diagrams, places)
            with numpy.errstate(all="ignore"):
                self._summed[part] = self._sums[part] * factors[0, part]
                self._averaged[part] = self._summed[part] / factors[1, part]
            yield from self._settled(part.start, part.stop)

    def _square_in_arrays(self, diagrams: Diagrams, places: numpy.ndarray) -> None:
        name, colours = self._settings.engine, self._settings.colours
        if name and colours and places.size:
            engine = engine_named(name)
            self._sums[places] = checked_sums(diagrams, self._read, places, colours, engine)

    def _factors(self) -> numpy.ndarray:
        """Return the coupling and the divisor of each event, or NaN if the sum from the arrays is
        not what is asked for."""
        factors, colours = numpy.full((2, len(self._partons)), numpy.nan), self._settings.colours
        with working_precision(_COUPLING_BITS):
            for kind, partons in enumerate(self._partons):
                if colours and self._settings.route == "recursion" and isinstance(partons, Partons):
                    factors[:, kind] = float(self._coupling(partons)), partons.divisor(colours)
        return factors[:, self._read.kinds]

    def _settled(self, start: int, stop: int) -> Iterator[Block]:
        """Yield the outcomes of these events, and compute each that lacks a value in its turn."""
        is_done = _is_in_range(self._summed[start:stop], self._averaged[start:stop])
        for place in (start + numpy.flatnonzero(~is_done)).tolist():
            if start < place:
                yield self._block(start, place)
            yield self._single(place)
            start = place + 1
        if start < stop:
            yield self._block(start, stop)

    def _coupling(self, partons: Partons) -> arb:
        """Return the factor that the square has beyond g = 1, at the precision in force."""
        alpha_s = self._settings.alpha_s
        return arb(1) if alpha_s is None else (4 * arb.pi() * alpha_s) ** partons.coupling_power

    def _block(self, start: int, stop: int) -> Block:
        part, events = slice(start, stop), self._read.events
        named: list[Mapping[str, float] | None] = [None] * (stop - start)
        if self._settings.all_weights:
            named = [events[k].named_weights() for k in range(start, stop)]
        return Block(
            self._numbers[part],
            self._processes[part],
            self._summed[part],
            self._averaged[part],
            self._masses[part],
            self._read.shifts[part],
            self._weights[part],
            named,
        )

    def _single(self, place: int) -> Block:
        """Return the block of an event that the arrays have not settled."""
        block = self._block(place, place + 1)
        try:
            summed, averaged = numpy.array(self._values(place))[:, None]
        except ChyError as error:
            if self._is_lone:
                raise
            # A copy has no traceback, which would keep the arrays of these events alive.
            nothing, copy = numpy.array([numpy.nan]), type(error)(str(error))
            return block._replace(summed=nothing, averaged=nothing, error=copy)
        return block._replace(summed=summed, averaged=averaged)

    def _values(self, place: int) -> tuple[float, float] | tuple[sympy.Expr, sympy.Expr]:
        """Return the summed and the averaged square of one event. An error names the event once,
        and the reader's own errors do so already."""
        kind = self._read.kinds[place]
        if isinstance(refusal := self._read.readings[kind], ChyError):
            raise refusal
        if isinstance(partons := self._partons[kind], ChyError):
            raise self._with_number(place, partons)
        reading = self._read.events[place].read()
        try:
            if self._settings.exact:
                return self._exact_values(partons, real_momenta(reading))
            return self._rounded_values(partons, real_momenta(reading), arb(self._sums[place]))
        except ChyError as error:
            raise self._with_number(place, error) from None

    def _with_number(self, place: int, error: ChyError) -> ChyError:
        return error if self._is_lone else type(error)(f"event {self._numbers[place]}: {error}")

    def _exact_values(
        self, partons: Partons, point: MeasuredMomenta
    ) -> tuple[sympy.Expr, sympy.Expr]:
        from .precise import exact_sums

        settings, sympy, coupling = self._settings, import_module("sympy"), 1
        if settings.alpha_s is not None:
            g_squared = 4 * sympy.pi * sympy.Rational(str(settings.alpha_s))
            coupling = g_squared**partons.coupling_power
        summed, averaged = exact_sums(partons, point, settings.colours)
        return coupling * summed, coupling * averaged

    def _rounded_values(
        self, partons: Partons, point: MeasuredMomenta, total: arb
    ) -> tuple[float, float]:
        """`total` is the sum at g = 1 from the arrays, or NaN if they gave none."""
        colours = self._settings.colours
        assert colours
        if total.is_nan():
            from .precise import certified_sum

            total = certified_sum(partons, point, colours)
        if self._settings.route == "chy":
            from .chy_sum import chy_sum

            total = chy_sum(partons, point, colours, total)
        with working_precision(_COUPLING_BITS):
            total *= self._coupling(partons)
            values = numpy.array([float(total), float(total / partons.divisor(colours))])
        if not _is_in_range(*values):
            raise ChyError("its value is beyond the range of doubles; give it in other units")
        return values[0], values[1]


def _is_in_range(summed: numpy.ndarray, averaged: numpy.ndarray) -> numpy.ndarray:
    return (averaged > sys.float_info.min) & (summed < sys.float_info.max)
