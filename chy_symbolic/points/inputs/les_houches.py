"""The events of a Les Houches file, and the rows of each."""

import re
from collections.abc import Iterator
from functools import partial
from math import hypot, isclose

from ...errors import ChyError
from ..events import Event, Outline, find_event
from ..layouts.tables import BEAM_STATUS, Candidate, Entry, GivenTable, incoming_by_status
from ..options import Options
from ..reaction import is_parton_name, name_of_code
from ..reading import Reading, chosen_reading
from ..text.numbers import plain_floats, read_number
from .event_tags import EventText, event_texts

_LAYOUT = ("rows", "energy-last")
# A particle's row is: code, status, two mothers, two colours, px, py, pz, E, mass, lifetime, spin.
_COLUMNS = 13
_CODE, _STATUS, _MASS = 0, 1, 10
_INTEGERS, _MOMENTUM = slice(0, 6), slice(6, 10)
# Numbers that are no momentum are hardly ever this near to a mass shell.
_ROUGHLY_ON_SHELL = 0.01
_MOST_NAMED = 5
_SEVERAL = "the file has several events, and the first is read; choose one with --event"


def file_events(head: bytes, blocks: Iterator[bytes], options: Options) -> Iterator[Event]:
    """Yield the events of the file that `head` and `blocks` make up, numbered and not yet read."""
    for number, text in enumerate(event_texts(head, blocks), 1):
        yield Event(number, partial(_read, text, number, options), partial(_outline, text))


def chosen_event(events: Iterator[Event], number: int | None) -> Reading:
    """Read the event with that number. With None read the first, and warn if there are more."""
    reading = find_event(events, number or 1, "it has").read()
    if number is None and next(events, None):
        return reading.with_warning(_SEVERAL)
    return reading


def _read(event: EventText, number: int, options: Options) -> Reading:
    if event.fault:
        raise ChyError(f"event {number} {event.fault}")
    foreign = ""
    try:
        table, resonances = _table(event.text)
        outside_qcd = sorted({x for x in resonances if not is_parton_name(x)})
        foreign = ", ".join(outside_qcd[:_MOST_NAMED])
        notes = [f"event {number}"]
        if resonances:
            notes.append(f"skipped: {', '.join(resonances)}")
        reading = chosen_reading([Candidate(_LAYOUT, table)], options, notes=notes)
    except ChyError as error:
        through = f", which goes through {foreign}" if foreign else ""
        raise type(error)(f"event {number}{through}: {error}") from None
    warning = f"the event goes through {foreign}, and only its external partons are used"
    return reading.with_warning(warning) if foreign else reading


def _outline(event: EventText) -> Outline | None:
    if event.fault:
        return None
    try:
        rows = _particle_rows(event.text)
        numbers = plain_floats([x for cells in rows for x in cells[_MOMENTUM]])
    except ValueError:
        return None
    kind = tuple([(cells[_CODE], cells[_STATUS], cells[_MASS]) for cells in rows])
    return Outline(kind, numbers, [cells[_CODE] for cells in rows])


def _particle_rows(text: str) -> list[list[str]]:
    """Return the words of each particle's row. The first line counts the particles, and optional
    lines of any kind may follow theirs."""
    body = text.partition("<")[0]
    filled = [x for line in body.splitlines() if (x := line.partition("#")[0].split())]
    first, *lines = filled or [["0"]]
    count = read_number(first[0]).whole or 0
    full = next((k for k, cells in enumerate(lines) if len(cells) != _COLUMNS), len(lines))
    if full < min(count, len(lines)):
        raise ChyError(f"row {full + 1} does not have the {_COLUMNS} values of a particle")
    if full != count and (not 0 <= count < full or any(map(_is_external, lines[count:full]))):
        raise ChyError(f"its first line counts {count} particles, and it lists {full}")
    return lines[:count]


def _is_external(cells: list[str]) -> bool:
    """Tell a particle that the first line did not count from an optional line as long as a row."""
    if not all(re.fullmatch("[+-]?[0-9]+", x) for x in cells[_INTEGERS]):
        return False
    try:
        status, px, py, pz, energy, mass = plain_floats(
            [cells[_STATUS], *cells[_MOMENTUM], cells[_MASS]]
        )
    except ValueError:
        return False
    is_on_shell = isclose(energy, hypot(px, py, pz, mass), rel_tol=_ROUGHLY_ON_SHELL)
    return abs(status) == 1 and energy > 0 and is_on_shell


def _table(text: str) -> tuple[GivenTable, list[str]]:
    """Return the external particles, and the names of the intermediate ones."""
    lines, entries, skipped = _particle_rows(text), [], []
    statuses = [read_number(cells[_STATUS]).whole for cells in lines]
    sides = incoming_by_status(statuses)
    for row, (cells, status, side) in enumerate(zip(lines, statuses, sides, strict=True), 1):
        name = name_of_code(read_number(cells[_CODE]).whole or 0)
        if side is not None:
            px, py, pz, energy = map(read_number, cells[_MOMENTUM])
            entries.append(Entry(row, (energy, px, py, pz), read_number(cells[_MASS]), name, side))
        elif status != BEAM_STATUS:
            skipped.append(name)
    return GivenTable(entries, _LAYOUT), skipped
