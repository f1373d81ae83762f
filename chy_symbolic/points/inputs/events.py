"""Les Houches event files, read as a stream (hep-ph/0609017).

An XML parser would hold a whole element of any size, and stop at the first bad event or at a
header that is not well formed. So the events are cut out of the text here.
"""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ...errors import ChyError, SizeLimitError
from ...files import MEGABYTE, encoding_of
from ..layouts.tables import Candidate, Entry, Table, is_incoming
from ..options import Options
from ..reaction import is_particle_name, name_of_code
from ..reading import Reading, chosen_reading
from ..text.numbers import read_number

# A header holds run cards, and at times grids.
MOST_HEADER_MEGABYTES = 16
_ENDS = {"<event": "</event>", "<!--": "-->", "<![CDATA[": "]]>"}
_MARK = re.compile(r"<event(?=[\s>])|<!--|<!\[CDATA\[|</?LesHouchesEvents")
_LONGEST_MARK = 20
_LAYOUT = ("rows", "energy-last")
_COLUMNS, _BEAM = 13, "-9"
_SEVERAL = "the file has several events, and the first is read; choose one with --event"


def is_event_file(head: bytes) -> bool:
    text = head[:4096].decode(encoding_of(head[:4096]), errors="replace")
    return bool(re.search(r"<LesHouchesEvents|\A\W*<event[\s>]", text))


def chosen_event(
    head: bytes, blocks: Iterator[bytes], options: Options, event: int | None
) -> Reading:
    texts, count = event_texts(head, blocks), 0
    for count, text in enumerate(texts, 1):
        if count == (event or 1):
            reading = read_event(text, count, options)
            if event is None and list(islice(texts, 1)):
                return reading.warning_of(_SEVERAL)
            return reading
    raise ChyError(f"it has {count} events, so there is no event {event or 1}")


def event_texts(head: bytes, blocks: Iterator[bytes]) -> Iterator[str | None]:
    """None for an event that runs into the next one."""
    pieces = codecs.iterdecode(chain([head], blocks), encoding_of(head), errors="replace")
    count, is_open = 0, False
    for mark, content in _elements(pieces):
        if mark == "<event":
            *unfinished, text = re.split(r"<event(?=[\s>])", content or "")
            yield from [None] * len(unfinished)
            count += len(unfinished) + 1
            if content is None:
                raise ChyError(f"event {count} has no end; the file may be cut off")
            yield text
        is_open = mark == "<LesHouchesEvents" or (is_open and mark != "</LesHouchesEvents")
    if is_open:
        raise ChyError(f"it is cut off after event {count}: </LesHouchesEvents> is missing")


def _elements(pieces: Iterable[str]) -> Iterator[tuple[str, str | None]]:
    """Each mark with the text up to its end, or None if the file ends first."""
    text, place, mark, since_event = "", 0, "", 0
    for piece in pieces:
        text, place, since_event = text[place:] + piece, 0, since_event + len(piece)
        while True:
            if not mark:
                if not (found := _MARK.search(text, place)):
                    place = max(place, len(text) - _LONGEST_MARK)
                    break
                mark, place = found[0], found.end()
            end = text.find(_ENDS.get(mark, ""), place)
            if mark == "<event" and (len(text) if end < 0 else end) - place > MEGABYTE:
                raise SizeLimitError("an event is larger than 1 MB, or has no end")
            if end < 0:
                break
            yield mark, text[place:end]
            since_event = len(text) - end if mark == "<event" else since_event
            mark, place = "", end
        if since_event > (MOST_HEADER_MEGABYTES + 1) * MEGABYTE:
            raise SizeLimitError(f"it has over {MOST_HEADER_MEGABYTES} MB of text with no event")
    if mark:
        yield mark, None


def read_event(text: str | None, number: int, options: Options) -> Reading:
    if text is None:
        raise ChyError(f"event {number} has no end")
    foreign = ""
    try:
        table, resonances = _table(text)
        foreign = ", ".join(sorted({x for x in resonances if not is_particle_name(x)})[:5])
        notes = [f"event {number}"] + [f"skipped: {', '.join(resonances)}"] * bool(resonances)
        reading = chosen_reading([Candidate(_LAYOUT, table)], options, notes=notes)
    except ChyError as error:
        through = f", which goes through {foreign}" if foreign else ""
        raise type(error)(f"event {number}{through}: {error}") from None
    warning = f"the event goes through {foreign}, and only its external partons are used"
    return reading.warning_of(warning) if foreign else reading


def particle_rows(text: str) -> list[list[str]]:
    """The first line counts the particles. Theirs are: code, status, two mothers, two colours, px,
    py, pz, E, mass, lifetime and spin. Other lines may follow."""
    body = text.partition(">")[2].partition("<")[0]
    filled = [x for line in body.splitlines() if (x := line.partition("#")[0].split())]
    first, *lines = filled or [["0"]]
    count = read_number(first[0]).whole or 0
    listed = next((k for k, cells in enumerate(lines) if len(cells) != _COLUMNS), len(lines))
    if listed < min(count, len(lines)):
        raise ChyError(f"row {listed + 1} does not have the {_COLUMNS} values of a particle")
    if listed != count:
        raise ChyError(f"its first line counts {count} particles, and it lists {listed}")
    return lines[:count]


def _table(text: str) -> tuple[Table, list[str]]:
    """With the names of the particles that are skipped."""
    lines, entries, skipped = particle_rows(text), [], []
    sides = is_incoming([read_number(cells[1]).whole for cells in lines])
    for row, (cells, side) in enumerate(zip(lines, sides, strict=True), 1):
        name = name_of_code(read_number(cells[0]).whole or 0)
        if side is not None:
            px, py, pz, energy, mass = map(read_number, cells[6:11])
            entries.append(Entry(row, (energy, px, py, pz), mass, name, side))
        elif cells[1] != _BEAM:
            skipped.append(name)
    return Table(entries, _LAYOUT), skipped
