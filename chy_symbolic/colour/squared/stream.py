"""The square of each event, as it comes."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy
from flint import arb

from ...algebra.precision import working_precision
from ...errors import ChyError, warn_unused
from ...points.events import RunWarnings
from ...points.many.projection import on_shell
from ...points.many.quick import EventInDoubles, QuickReader
from ...points.many.sources import Events
from ...points.options import Options
from ...points.reading import Reading
from ...points.shell.measured import as_double
from ...progress import Progress
from .doubles import batch_size, checked_sums
from .partons import Partons, partons_of, real_momenta
from .settings import Settings

if TYPE_CHECKING:
    import sympy

# Enough events to fill the batches of a few processes, and few enough that results come soon.
_READ_AT_ONCE = 512
# The coupling and the average are applied with this precision, so the double is rounded once.
_FINAL_BITS = 80


class Outcome(NamedTuple):
    """The values of one event, or the error that takes their place."""

    number: int
    process: str | None = None
    summed: float | sympy.Expr | None = None
    averaged: float | sympy.Expr | None = None
    error: ChyError | None = None
    masses: Mapping[str, float] | None = None
    """The mass that each flavour was given."""
    shift: float | None = None
    """How far the momenta moved to be on shell, as `Point.shift` has it."""
    weight: float | None = None
    """The nominal weight that the source gives the event."""
    named_weights: Mapping[str, float] | None = None
    """Its other weights, if they are asked for."""


def outcomes(
    events: Events, options: Options, settings: Settings, progress: Progress
) -> Iterator[Outcome]:
    """Yield the outcome of each event, in order. The error of a lone point is raised instead."""
    reader, done, has_named_weights = QuickReader(options), 0, False
    warnings = RunWarnings(options, is_lone=bool(events.lone), stacklevel=4)
    while chunk := list(islice(events.items, _READ_AT_ONCE)):
        readings = reader.read(chunk)
        squarer = _Squarer([x for x in readings if not isinstance(x, ChyError)], settings)
        for event, read in zip(chunk, readings, strict=True):
            progress("squaring: events", done, max(events.count, done) if events.count else 0)
            done += 1
            if isinstance(read, ChyError):
                warnings.add_refusal(event)
                outcome = Outcome(event.number, error=read)
            else:
                try:
                    warnings.add_reading(read.reading)
                    outcome = squarer.outcome(read)
                except ChyError as error:
                    if events.lone:
                        raise
                    named = type(error)(f"event {event.number}: {error}")
                    outcome = Outcome(event.number, read.reading.process, error=named)
            named_weights = event.named_weights() if settings.all_weights else None
            has_named_weights = has_named_weights or bool(named_weights)
            if (weight := event.weight()) is not None or named_weights:
                outcome = outcome._replace(weight=weight, named_weights=named_weights)
            yield outcome
    if not done:
        raise ChyError("there is no event to square")
    if settings.all_weights and not has_named_weights:
        warn_unused("asking for all weights", "no event has more than one")
    warnings.close(is_one_of_several=events.is_chosen)


class _Squarer:
    """Squares events that were read together. Those of one process are computed in batches."""

    def __init__(self, events: Sequence[EventInDoubles], settings: Settings) -> None:
        self._settings = settings
        self._by_reading: dict[int, tuple[Partons, dict[str, float]]] = {}
        self._waiting: dict[Partons, list[EventInDoubles]] = {}
        self._divisors: dict[int, int] = {}
        self._sums: dict[int, float] = {}
        for read in events:
            with suppress(ChyError):  # It is raised again in the event's turn.
                partons, _ = self._partons_and_masses(read.reading)
                self._waiting.setdefault(partons, []).append(read)

    def outcome(self, read: EventInDoubles) -> Outcome:
        """Return the values of one of the events, or raise the reason why it has none."""
        partons, masses = self._partons_and_masses(read.reading)
        if read.has_own_masses:  # The first legs are the quarks, one for each line.
            masses = dict(zip(read.reading.flavours, read.masses.tolist(), strict=False))
        compute = self._exact_values if self._settings.exact else self._rounded_values
        summed, averaged = compute(read, partons)
        return Outcome(read.event.number, partons.name, summed, averaged, None, masses, read.shift)

    def _partons_and_masses(self, reading: Reading) -> tuple[Partons, dict[str, float]]:
        if (key := id(reading)) not in self._by_reading:
            masses = {flavour: as_double(mass) for flavour, mass in reading.flavour_masses}
            self._by_reading[key] = partons_of(reading), masses
        return self._by_reading[key]

    def _exact_values(
        self, read: EventInDoubles, partons: Partons
    ) -> tuple[sympy.Expr, sympy.Expr]:
        from .precise import exact_sums

        settings, sympy, coupling = self._settings, import_module("sympy"), 1
        if settings.alpha_s is not None:
            g_squared = 4 * sympy.pi * sympy.Rational(str(settings.alpha_s))
            coupling = g_squared**partons.coupling_power
        summed, averaged = exact_sums(partons, real_momenta(read.event.read()), settings.colours)
        return coupling * summed, coupling * averaged

    def _rounded_values(self, read: EventInDoubles, partons: Partons) -> tuple[float, float]:
        settings = self._settings
        assert settings.colours
        total = self._sum(read, partons, settings.colours)
        if (divisor := self._divisors.get(id(partons))) is None:
            divisor = self._divisors[id(partons)] = partons.divisor(settings.colours)
        with working_precision(_FINAL_BITS):
            if settings.alpha_s is not None:
                total *= (4 * arb.pi() * settings.alpha_s) ** partons.coupling_power
            summed, averaged = float(total), float(total / divisor)
        if not sys.float_info.min < averaged <= summed < sys.float_info.max:
            raise ChyError("its value is beyond the range of doubles; give it in other units")
        return summed, averaged

    def _sum(self, read: EventInDoubles, partons: Partons, colours: int) -> arb:
        """Return the sum at g = 1: from the event's batch, or in balls where doubles fail."""
        while read.event.number not in self._sums:
            waiting, size = self._waiting[partons], batch_size(partons.diagrams)
            batch = waiting[:size]
            del waiting[:size]
            masses = numpy.array([x.masses for x in batch])
            momenta = on_shell(numpy.array([x.momenta for x in batch]), masses)
            sums = checked_sums(partons, momenta, masses, colours).tolist()
            self._sums |= zip((x.event.number for x in batch), sums, strict=True)
        total = arb(self._sums[read.event.number])
        if total.is_nan():
            from .precise import certified_sum

            total = certified_sum(partons, real_momenta(read.event.read()), colours)
        if self._settings.route == "chy":
            from .chy_sum import chy_sum

            return chy_sum(partons, real_momenta(read.event.read()), colours, total)
        return total
