"""The events of a Les Houches file, with the rows and the weights of each."""

import re
from collections.abc import Iterator
from functools import partial
from math import hypot, isclose

from ...errors import ChyError
from ..events import Event, Outline, weight_value
from ..options import Options
from ..reading import Reading
from ..text.numbers import plain_floats, read_number
from .event_record import MASS, MOMENTUM, STATUS, read_record, record_outline
from .event_tags import EventText, event_texts

# A particle's row is: code, status, two mothers, two colours, px, py, pz, E, mass, lifetime, spin.
_COLUMNS = 13
_INTEGERS = slice(0, 6)
_COUNT_DIGITS = 3
# Numbers that are no momentum are hardly ever this near to a mass shell.
_ROUGHLY_ON_SHELL = 0.01
# The first line is: the number of particles, that of the process, the weight, and three more.
_WEIGHT = re.compile(r"(?:\s|#.*+)*+\S++[ \t]++\S++[ \t]++([^\s<#]++)")
_NAMED_WEIGHT = re.compile(r"""<wgt\s[^<>]*?\bid\s*+=\s*+["']([^"'<>]*+)["'][^<>]*+>([^<]*+)""")
_LISTED_WEIGHTS = re.compile(r"<weights?(?:\s[^<>]*+)?>([^<]*+)")


def les_houches_events(head: bytes, blocks: Iterator[bytes], options: Options) -> Iterator[Event]:
    """Yield the events of the file that `head` and `blocks` make up, numbered and not yet read."""
    for number, event in enumerate(event_texts(head, blocks), 1):
        read, outline = partial(_read, event, number, options), partial(_outline, event, options)
        yield Event(number, read, outline, partial(_weight, event), partial(_named_weights, event))


def _read(event: EventText, number: int, options: Options) -> Reading:
    if event.fault:
        raise ChyError(f"event {number} {event.fault}")
    return read_record(partial(_particle_rows, event.text), number, options)


def _outline(event: EventText, options: Options) -> Outline | None:
    return None if event.fault else record_outline(partial(_particle_rows, event.text), options)


def _weight(event: EventText) -> float | None:
    found = _WEIGHT.match(event.text)
    return weight_value(found[1]) if found else None


def _named_weights(event: EventText) -> dict[str, float]:
    """Return the weights of the tags wgt by their id, or else the listed ones by their place."""
    listed = " ".join(_LISTED_WEIGHTS.findall(event.text)).split()
    pairs = _NAMED_WEIGHT.findall(event.text) or enumerate(listed, 1)
    return {str(name): weight_value(value) for name, value in pairs}


def _particle_rows(text: str) -> list[list[str]]:
    """Return the words of each particle's row. The first line counts the particles, and optional
    lines of any kind may follow theirs."""
    body = text.partition("<")[0]
    filled = [x for line in body.splitlines() if (x := line.partition("#")[0].split())]
    first, *lines = filled or [["0"]]
    is_plain = len(first[0]) <= _COUNT_DIGITS and first[0].isascii() and first[0].isdecimal()
    count = int(first[0]) if is_plain else read_number(first[0]).whole or 0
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
            [cells[STATUS], *cells[MOMENTUM], cells[MASS]]
        )
    except ValueError:
        return False
    is_on_shell = isclose(energy, hypot(px, py, pz, mass), rel_tol=_ROUGHLY_ON_SHELL)
    return abs(status) == 1 and energy > 0 and is_on_shell
