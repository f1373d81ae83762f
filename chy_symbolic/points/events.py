"""What every run over events shares, whatever its source: the event, its choice by number, and the
warnings of the run."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from math import nan
from typing import NamedTuple
from warnings import warn

from ..errors import ChyError, warn_unused
from .options import Options, mass_keys
from .reaction import LIGHT_QUARKS, particle
from .reading import Reading

# More different warnings than these would bury the results.
_MOST_WARNINGS = 20
_DOUBTED = "an event has a poorly known mass or too few digits; print its point to see which"


class Outline(NamedTuple):
    """What can be told of an event at little cost, without the exact reader."""

    kind: Hashable
    """All that the event states but its momenta."""
    numbers: Sequence[float]
    """Its momenta, as it lists them."""
    codes: Sequence[str] | None = None
    """The PDG code of each particle, if the event has them."""
    shift: float = 0.0
    """How far the numbers are from the given ones, if they were reshuffled to other masses."""
    masses: Sequence[float] = ()
    """The mass of each particle, if events of this kind differ in them."""
    decimals: Sequence[str] = ()
    """The numbers as text, if they came so; else each is the shortest decimal of its double."""


class Event(NamedTuple):
    """One event of a file or a list, which is not yet read."""

    number: int
    """Its place, from 1."""
    read: Callable[[], Reading]
    """Reads it exactly. An error names the event, if there are several."""
    outline: Callable[[], Outline | None] = lambda: None
    """Gives None unless its momenta are plain numbers."""
    weight: Callable[[], float | None] = lambda: None
    """Gives its nominal weight, if it has one."""
    named_weights: Callable[[], Mapping[str, float]] = dict
    """Gives its other weights."""


def weight_value(given: object) -> float:
    """Return a weight as a double. It enters no value, so one that is no number is only NaN."""
    try:
        return float(str(given).lower().replace("d", "e"))
    except ValueError:
        return nan


def find_event(events: Iterable[Event], number: int, lead_in: str) -> Event:
    """Return the event with that number, without reading those before it. If there is none, the
    refusal counts the events after the words `lead_in`."""
    count = 0
    for event in events:
        if event.number == number:
            return event
        count = event.number
    raise ChyError(f"{lead_in} {count} events, so there is no event {number}")


def _flavour_of_code(code: str) -> str:
    try:
        return particle(code).flavour
    except ChyError:
        return ""


class RunWarnings:
    """The warnings of one run. Each is given once, however many events earn it."""

    def __init__(self, options: Options, is_lone: bool, stacklevel: int) -> None:
        self._options, self._is_lone, self._stacklevel = options, is_lone, stacklevel
        self._given: set[str] = set()
        self._unused_masses = set(options.masses)
        self._last: Reading | None = None

    def add_reading(self, reading: Reading) -> None:
        """Give the warnings that an event earns by the way it was read."""
        if reading is self._last:
            return
        self._unused_masses.intersection_update(reading.check_masses(self._options.masses))
        self._last = reading
        texts = reading.doubts if self._is_lone else self._doubts_of_one_among_many(reading)
        for text in (*texts, *reading.warnings):
            if text not in self._given and len(self._given) < _MOST_WARNINGS:
                self._given.add(text)
                warn(text, stacklevel=self._stacklevel)

    def add_refusal(self, event: Event) -> None:
        """Take note of an event that could not be read, whose quarks may have a stated mass."""
        if not self._unused_masses:
            return
        outline = event.outline()
        if self._options.process:
            flavours = [x.flavour for x in self._options.process]
        elif outline and outline.codes is not None:
            flavours = list(map(_flavour_of_code, outline.codes))
        else:
            self._unused_masses.clear()  # It may hold any quark.
            return
        for line, flavour in enumerate(filter(None, flavours), 1):
            self._unused_masses.difference_update(mass_keys(line, flavour))

    def close(self, is_one_of_several: bool = False) -> None:
        """Warn of each stated mass that no event of the run had a quark for. If the run took one
        event of several, the others may have."""
        reason = (
            "this event has no such quark" if is_one_of_several else "no process has such a quark"
        )
        for key in sorted(self._unused_masses):
            warn_unused(f"the mass of {key}", reason)

    def _doubts_of_one_among_many(self, reading: Reading) -> Iterator[str]:
        """Yield texts that do not differ from event to event, so that they stay few."""
        if reading.doubts:
            yield _DOUBTED
        for line, (flavour, mass) in enumerate(reading.flavour_masses, 1):
            if mass and flavour in LIGHT_QUARKS and self._options.mass(line, flavour) is None:
                yield (
                    f"an event gives the light quark {flavour} a mass, and that is used; to make "
                    f"it massless, give --masses {flavour}=0"
                )
