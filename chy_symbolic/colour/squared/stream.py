"""The square of each event, as it comes."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple
from warnings import warn

import numpy
from flint import arb

from ...algebra.precision import working_precision
from ...errors import ChyError, warn_unused
from ...points.many.projection import on_shell
from ...points.many.quick import Glance, QuickReader
from ...points.many.sources import Events
from ...points.options import Options
from ...points.point import DOUBTED
from ...points.reading import Reading
from ...progress import Progress
from .doubles import batch_size, checked_sums
from .partons import Partons, partons_of, real_momenta
from .settings import Settings

if TYPE_CHECKING:
    import sympy

_READ_AT_ONCE = 512
_MOST_WARNINGS = 20


class Outcome(NamedTuple):
    number: int
    process: str | None = None
    summed: float | sympy.Expr | None = None
    averaged: float | sympy.Expr | None = None
    error: ChyError | None = None


def outcomes(
    events: Events, options: Options, settings: Settings, progress: Progress
) -> Iterator[Outcome]:
    """In order. The error of a lone point is raised, and that of a listed one is its outcome."""
    reader, remarks, done = QuickReader(options), _Remarks(options, bool(events.lone)), 0
    while chunk := list(islice(events.items, _READ_AT_ONCE)):
        glances = reader(chunk)
        squarer = _Squarer([x for x in glances if isinstance(x, Glance)], settings)
        for event, glance in zip(chunk, glances, strict=True):
            progress("squaring: events", done, events.count and max(events.count, done))
            done += 1
            if isinstance(glance, ChyError):
                outcome = Outcome(event.number, error=glance)
            else:
                try:
                    remarks.note(glance.model)
                    outcome = squarer(glance)
                except ChyError as error:
                    if events.lone:
                        raise
                    named = type(error)(f"event {event.number}: {error}")
                    outcome = Outcome(event.number, glance.model.process, error=named)
            yield outcome
    if not done:
        raise ChyError("there is no event to square")
    remarks.close()


class _Squarer:
    """For events that were read together. Those of one process are computed in batches."""

    def __init__(self, glances: Sequence[Glance], settings: Settings) -> None:
        self._settings = settings
        self._partons: dict[int, Partons] = {}
        self._waiting: dict[Partons, list[Glance]] = {}
        self._sums: dict[int, float] = {}
        for glance in glances:
            with suppress(ChyError):  # It is raised again in the event's turn.
                self._waiting.setdefault(self._partons_of(glance), []).append(glance)

    def __call__(self, glance: Glance) -> Outcome:
        partons, settings = self._partons_of(glance), self._settings
        number, power = glance.event.number, partons.diagrams.alphabet.points - 2
        if settings.exact:
            from .precise import exact_sums

            sympy, coupling = import_module("sympy"), 1
            if settings.alpha_s is not None:
                coupling = (4 * sympy.pi * sympy.Rational(str(settings.alpha_s))) ** power
            sums = exact_sums(partons, real_momenta(glance.event.read()), settings.colours)
            return Outcome(number, partons.name, *(coupling * x for x in sums))
        assert settings.colours
        with working_precision(80):
            total = self._sum(glance, partons, settings.colours)
            if settings.alpha_s is not None:
                total *= (4 * arb.pi() * settings.alpha_s) ** power
            summed, averaged = float(total), float(total / partons.divisor(settings.colours))
        if not sys.float_info.min < averaged <= summed < sys.float_info.max:
            raise ChyError("its value is beyond the range of doubles; give it in other units")
        return Outcome(number, partons.name, summed, averaged)

    def _partons_of(self, glance: Glance) -> Partons:
        if (key := id(glance.model)) not in self._partons:
            self._partons[key] = partons_of(glance.model)
        return self._partons[key]

    def _sum(self, glance: Glance, partons: Partons, colours: int) -> arb:
        while glance.event.number not in self._sums:
            waiting, size = self._waiting[partons], batch_size(partons.diagrams)
            batch, waiting[:size] = waiting[:size], []
            masses = numpy.array([x.masses for x in batch])
            momenta = on_shell(numpy.array([x.momenta for x in batch]), masses)
            sums = checked_sums(partons, momenta, masses, colours).tolist()
            self._sums |= zip((x.event.number for x in batch), sums, strict=True)
        total = arb(self._sums[glance.event.number])
        if total.is_nan():
            from .precise import certified_sum

            total = certified_sum(partons, real_momenta(glance.event.read()), colours)
        if self._settings.route == "chy":
            from .chy_sum import chy_sum

            return chy_sum(partons, real_momenta(glance.event.read()), colours, total)
        return total


class _Remarks:
    """Each warning is given once, however many events earn it."""

    def __init__(self, options: Options, is_lone: bool) -> None:
        self._options, self._is_lone = options, is_lone
        self._given: set[str] = set()
        self._unused: set[str] | None = None

    def note(self, reading: Reading) -> None:
        unused = set(reading.check_masses(self._options.masses))
        self._unused = unused if self._unused is None else self._unused & unused
        doubts = reading.doubts if self._is_lone else [DOUBTED] * bool(reading.doubts)
        for text in (*doubts, *reading.warnings):
            if text not in self._given and len(self._given) < _MOST_WARNINGS:
                self._given.add(text)
                warn(text, stacklevel=4)

    def close(self) -> None:
        for key in sorted(self._unused or ()):
            warn_unused(f"the mass of {key}", "no process has such a quark")
