"""The events of a Les Houches file, with the rows and the weights of each."""

import re
import sys
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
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


def les_houches_events(
    head: bytes, blocks: Iterator[bytes], options: Options, first: int
) -> Iterator[Event]:
    """Yield the events of the file that `head` and `blocks` make up, numbered and not yet read.
    They start at the number `first`, or at the last one if there are fewer."""
    numbered = enumerate(event_texts(head, blocks), 1)
    for number, text in chain(deque(islice(numbered, min(first, sys.maxsize)), 1), numbered):
        x = _Unread(text, number, options)
        yield Event(number, x.read, x.outline, x.weight, x.named_weights)


@dataclass(slots=True)
class _Unread:
    """The text of an event, with all that a run may ask of it."""

    event: EventText
    number: int
    options: Options

    def read(self) -> Reading:
        if self.event.fault:
            raise ChyError(f"event {self.number} {self.event.fault}")
        return read_record(self._rows, self.number, self.options)

    def outline(self) -> Outline | None:
        return None if self.event.fault else record_outline(self._rows, self.options)

    def weight(self) -> float | None:
        found = _WEIGHT.match(self.event.text)
        return weight_value(found[1]) if found else None

    def named_weights(self) -> dict[str, float]:
        """Return the weights of the tags wgt by their id, or else the listed ones by place."""
        listed = " ".join(_LISTED_WEIGHTS.findall(self.event.text)).split()
        pairs = _NAMED_WEIGHT.findall(self.event.text) or enumerate(listed, 1)
        return {str(name): weight_value(value) for name, value in pairs}

    def _rows(self) -> list[list[str]]:
        return _particle_rows(self.event.text)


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
