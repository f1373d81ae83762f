"""The hard process of each event in the formats HepMC 2 and 3, as pyhepmc reads it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from io import BytesIO
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

from ...errors import ChyError, excerpt
from ...extras import require
from ..events import Event
from ..options import Options
from ..reaction import is_parton_name, name_of_code
from ..reading import Reading
from .event_record import INCOMING, OUTGOING, Rows, read_record, record_outline, record_row
from .hepmc_text import header_and_events, is_whole, version_and_preamble

# pyhepmc states no types.
GenEvent: TypeAlias = Any
GenVertex: TypeAlias = Any

# Pythia 8 marks the incoming partons of the hard process so, and Sherpa and Pythia 6 so.
_HARD_STATUSES = (21, 3)
_SIGNAL = "signal_process_vertex"
_MEV = "the event is in MeV, and is converted to GeV"


def hepmc_events(head: bytes, blocks: Iterator[bytes], options: Options) -> Iterator[Event]:
    """Return the events of the file that `head` and `blocks` make up, numbered and not yet read."""
    require("pyhepmc", "events", "a HepMC file")
    pieces = header_and_events(chain([head], blocks))
    parse = partial(_parsed, *version_and_preamble(next(pieces)))
    return (_event(k, partial(parse, x), options) for k, x in enumerate(pieces, 1))


def hepmc_event(number: int, event: GenEvent, options: Options) -> Event:
    """Return the event for one of pyhepmc."""
    return _event(number, lambda: event, options)


def _parsed(version: int, header: bytes, text: bytes) -> GenEvent:
    if not is_whole(text, version):
        raise ChyError("one of its lines is missing or damaged")
    pyhepmc = require("pyhepmc", "events")
    reader = pyhepmc.io.ReaderAscii if version == 3 else pyhepmc.io.ReaderAsciiHepMC2
    # The library would print among the results.
    setup = pyhepmc.Setup
    before = setup.print_errors, setup.print_warnings, setup.debug_level
    setup.print_errors, setup.print_warnings, setup.debug_level = False, False, 0
    try:
        event = reader(pyhepmc.io.pyiostream(BytesIO(header + text + b"\n"))).read()
    except (RuntimeError, ValueError, IndexError, MemoryError) as error:
        raise ChyError(f"HepMC cannot parse it: {excerpt(error, 120)}") from None
    finally:
        setup.print_errors, setup.print_warnings, setup.debug_level = before
    if event is None:
        raise ChyError("HepMC cannot parse it")
    return event


class _Contents(NamedTuple):
    """The little that is kept of an event, which may have thousands of particles."""

    rows: Rows = ()
    fault: str = ""
    """Why there are no rows."""
    weights: Sequence[float] = ()
    names: Sequence[str] = ()
    """Of the weights."""
    is_in_mev: bool = False


def _event(number: int, parse: Callable[[], GenEvent], options: Options) -> Event:
    contents = cache(partial(_contents, parse))

    def rows() -> Rows:
        if fault := contents().fault:
            raise ChyError(fault)
        return contents().rows

    def read() -> Reading:
        reading = read_record(rows, number, options)
        return reading.with_warning(_MEV) if contents().is_in_mev else reading

    def named_weights() -> dict[str, float]:
        weights, names = contents().weights, contents().names
        keys = names if len(names) == len(weights) else range(len(weights))
        return dict(zip(map(str, keys[1:]), weights[1:], strict=True))

    outline = partial(record_outline, rows, options)
    return Event(number, read, outline, lambda: next(iter(contents().weights), None), named_weights)


def _contents(parse: Callable[[], GenEvent]) -> _Contents:
    try:
        event = parse()
        vertex = _hard_vertex(event)
    except ChyError as error:
        return _Contents(fault=str(error))
    is_in_mev = event.momentum_unit.name == "MEV"
    unit, rows = 1000 if is_in_mev else 1, []
    for status, particles in ((INCOMING, vertex.particles_in), (OUTGOING, vertex.particles_out)):
        for x in particles:
            mass = x.generated_mass / unit if x.is_generated_mass_set() else None
            rows.append(record_row(x.pid, status, [y / unit for y in x.momentum], mass))
    names = event.run_info.weight_names if event.run_info else ()
    return _Contents(rows, "", list(event.weights), names, is_in_mev)


def _hard_vertex(event: GenEvent) -> GenVertex:
    """Return the vertex of the hard process: where two partons meet, and if several do, the one
    that the generator has marked."""
    meetings = [x for x in event.vertices if len(x.particles_in) == 2]
    marked = (
        [x for x in meetings if all(y.status == status for y in x.particles_in)]
        for status in _HARD_STATUSES
    )
    partonic = [
        x for x in meetings if all(is_parton_name(name_of_code(y.pid)) for y in x.particles_in)
    ]
    signal_id = _signal_id(event)
    signal = [x for x in meetings if x.id == signal_id]
    for vertices in (*marked, partonic, signal, meetings):
        if len(vertices) == 1:
            return vertices[0]
    raise ChyError(
        f"two partons meet at {len(partonic)} of its vertices, and none is marked as the hard "
        "process by the status 21 or 3 of both, or as the signal vertex"
    )


def _signal_id(event: GenEvent) -> int | None:
    if _SIGNAL not in event.attributes:
        return None
    value = event.attributes[_SIGNAL]
    try:
        return int(value.astype(int) if hasattr(value, "astype") else value)
    except (TypeError, ValueError, RuntimeError):
        return None
