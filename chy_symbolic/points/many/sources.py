"""The events of a file or an array, one at a time and not yet read."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence, Sized
from contextlib import closing, suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from itertools import chain, islice
from os import PathLike
from pathlib import Path

import numpy

from ...errors import ChyError
from ...files import (
    MEGABYTE,
    FilePath,
    FileSizeError,
    decoded,
    file_name,
    naming_file,
    read_blocks,
    too_large_error,
)
from ..inputs.events import event_texts, is_event_file, particle_rows, read_event
from ..inputs.files import is_json, json_in, read_text_point
from ..inputs.keys import DATA
from ..inputs.records import read_record
from ..options import Options, check_event
from ..point import Point, any_reading
from ..reading import Reading

MOST_ARRAY_MEGABYTES = 64
_NUMPY = b"\x93NUMPY"
# No table of one point has so long a row, and a point has at least so many numbers.
_FLAT_POINT = 16
# More than the reader of one point takes, so that it refuses an endless iterator.
_MOST_ROWS = 1000


@dataclass(frozen=True)
class Event:
    number: int
    read: Callable[[], Reading]
    """The exact reader. Its errors name the event, if there are several."""
    kind: Hashable = None
    """All that the event states but its momenta, or None if they are not plain numbers."""
    numbers: Sequence[float] = ()
    """Its momenta, as it lists them."""


@dataclass(frozen=True)
class Events:
    items: Iterator[Event]
    count: int = 0
    """How many there are, or 0 if that is unknown."""
    lone: Reading | None = None
    """The point, if it is not in a list. That one is read at once."""


def _lone(reading: Reading, number: int = 1) -> Events:
    return Events(iter([Event(number, lambda: reading)]), 1, reading)


def events_in(source: object, options: Options, event: int | None) -> Events:
    """All of them, or the one with that number."""
    check_event(event)
    if isinstance(source, str | PathLike):
        events = _in_file(source, options, is_counted=event is None)
    else:
        events = _in_memory(source, options)
    if event is None:
        return events
    if events.lone:
        raise ChyError("--event needs a file or an array of events, and this is one point")
    last = 0
    for item in events.items:
        if (last := item.number) == event:
            return _lone(item.read(), event)
    raise ChyError(f"there are {last} events, so there is no event {event}")


def _in_file(path: FilePath, options: Options, is_counted: bool) -> Events:
    blocks = read_blocks(path)
    if is_event_file(head := next(blocks, b"")):
        items = _les_houches(event_texts(head, blocks), options)
        return Events(_to_the_damage(items), _count(path) if is_counted else 0)
    with naming_file(path), closing(blocks):
        data = b"".join([head, *islice(blocks, MOST_ARRAY_MEGABYTES - 1)])
        if next(blocks, None):
            raise FileSizeError(
                f"{file_name(path)} is larger than {MOST_ARRAY_MEGABYTES} MB; split it, or give a "
                "Les Houches file, which may have any size"
            )
        if data.startswith(_NUMPY):
            return _in_memory(_array_in(data), options)
        if is_json(text := decoded(data, path), path):
            return _in_memory(json_in(text, path), options)
        if len(data) > MEGABYTE:
            raise too_large_error(path, 1, "point")
        return _lone(read_text_point(text, options))


def _count(path: FilePath) -> int:
    """Roughly, for the progress bar. A pipe can be read only once."""
    count = 0
    with suppress(ChyError):
        for block in read_blocks(path) if Path(path).is_file() else ():
            count += block.count(b"</event>")
    return count


def _array_in(data: bytes) -> numpy.ndarray:
    try:
        return numpy.load(BytesIO(data), allow_pickle=False)
    except (ValueError, EOFError, SyntaxError, MemoryError) as error:
        raise ChyError(f"it is no whole NumPy array of numbers: {error}") from None


def _les_houches(texts: Iterable[str | None], options: Options) -> Iterator[Event]:
    for number, text in enumerate(texts, 1):
        read = partial(read_event, text, number, options)
        try:
            rows = particle_rows(text or "")
            numbers = _floats([x for cells in rows for x in cells[6:10]])
        except ValueError:
            yield Event(number, read)
        else:
            yield Event(number, read, tuple((x[0], x[1], x[10]) for x in rows), numbers)


def _floats(texts: list[str]) -> list[float]:
    """Python takes more for a number than the exact reader does."""
    if re.search("[^0-9eEdD.+-]", joined := "".join(texts)):
        raise ValueError
    if "d" in joined.lower():
        texts = [x.lower().replace("d", "e") for x in texts]
    return list(map(float, texts))


def _to_the_damage(items: Iterator[Event]) -> Iterator[Event]:
    """What ends a file early becomes a last, bad event."""

    def refuse(error: ChyError) -> Reading:
        raise type(error)(f"from event {number + 1} on, nothing is read: {error}")

    number = 0
    try:
        for item in items:
            number = item.number
            yield item
    except ChyError as error:
        yield Event(number + 1, partial(refuse, error))


def _in_memory(source: object, options: Options) -> Events:
    keys, points = {}, source
    if isinstance(source, Mapping):
        keys, points = dict(source), source.get("momenta", source.get("events"))
        keys.pop("momenta" if "momenta" in keys else "events", None)
    count = len(points) if _is_list(points) and isinstance(points, Sized) else 0
    if isinstance(points, Iterator):
        copies = map(_copied, points)
        points = chain(first := list(islice(copies, 1)), copies)
    else:
        first = list(islice(points, 1)) if _is_list(points) and isinstance(points, Iterable) else []
    if isinstance(points, Iterable) and (_is_point(first[0]) if first else _is_list(points)):
        items = (_listed(k, x, keys, options) for k, x in enumerate(points, 1))
        return Events(_to_the_damage(items), count)
    if isinstance(points, Iterator):
        source = keys | {"momenta": list(islice(points, _MOST_ROWS))}
    return _lone(_read(source, options))


def _copied(item: object) -> object:
    """Events are read some time after they come, and a generator may fill one array each time."""
    return deepcopy(item) if isinstance(item, list | tuple | dict | numpy.ndarray) else item


def _is_list(value: object) -> bool:
    is_other = isinstance(value, str | bytes | Mapping) or getattr(value, "shape", None) == ()
    return isinstance(value, Iterable) and not is_other and not hasattr(value, "columns")


def _is_point(item: object) -> bool:
    """Rather than a row of one, whose entries are numbers or pairs [re, im]."""
    if isinstance(item, Mapping):
        return not _is_row(item)
    if not (_is_list(item) and isinstance(item, Iterable)):
        return isinstance(item, Point) or hasattr(item, "columns")
    parts = list(islice(item, _FLAT_POINT))
    return len(parts) == _FLAT_POINT or (len(parts) >= 4 and all(map(_is_row, parts[:4])))


def _is_row(part: object) -> bool:
    if isinstance(part, Mapping):
        return not any(key in part for key in (*DATA, "point"))
    return _is_list(part) and isinstance(part, Sized) and len(part) >= 4


def _listed(number: int, point: object, keys: Mapping[object, object], options: Options) -> Event:
    """`keys` stand beside the list, and hold for each point."""

    def read() -> Reading:
        try:
            if isinstance(point, Point) and keys:
                raise ChyError("a Point is read already, so no keys can stand beside it")
            return _read(point if isinstance(point, Point) else record, options)
        except ChyError as error:
            raise type(error)(f"event {number}: {error}") from None

    record = {**keys, **(point if isinstance(point, Mapping) else {"momenta": point})}
    momenta = record.get("momenta")
    with suppress(ValueError, TypeError, OverflowError):
        if isinstance(momenta, list | tuple | numpy.ndarray):
            array = numpy.asarray(momenta)
            if array.dtype.kind in "iU" or array.dtype == numpy.float64:
                values = array.ravel().tolist()
                numbers = _floats(values) if array.dtype.kind == "U" else values
                own = point.items() if isinstance(point, Mapping) else ()
                kind = array.shape, repr([x for x in own if x[0] != "momenta"])
                return Event(number, read, kind, numbers)
    return Event(number, read)


def _read(source: object, options: Options) -> Reading:
    if not isinstance(source, Point):
        return read_record(source, options)
    if options != Options():
        raise ChyError("a Point is read already; give its process, masses and layout to Point")
    return any_reading(source)
