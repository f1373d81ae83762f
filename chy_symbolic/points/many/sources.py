"""The events of a file or an array, one at a time and not yet read."""

from collections.abc import Iterable, Iterator, Mapping, Sized
from contextlib import closing, suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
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
from ..events import Event, Outline, find_event
from ..inputs.event_tags import is_event_file
from ..inputs.files import array_in, is_array_file
from ..inputs.json_text import is_json, json_in
from ..inputs.keys import DATA
from ..inputs.les_houches import file_events
from ..inputs.records import point_in_record
from ..inputs.texts import read_text_point
from ..options import Options, read_event_number
from ..point import Point, any_reading
from ..reading import Reading
from ..text.numbers import plain_floats

MOST_ARRAY_MEGABYTES = 64
# No table of one point has so long a row, and a point has at least so many numbers.
_FLAT_POINT = 16
# More than the reader of one point takes, so that it refuses an endless iterator.
_MOST_ROWS = 1000


@dataclass(frozen=True)
class Events:
    """The events that a run is to take."""

    items: Iterator[Event]
    count: int = 0
    """How many there are, or 0 if that is unknown."""
    lone: Reading | None = None
    """The point, if it is not in a list. That one is read at once."""
    is_chosen: bool = False
    """Whether that point was chosen among others, by its number."""


def _lone(reading: Reading) -> Events:
    return Events(iter([Event(1, lambda: reading)]), 1, reading)


def events_in(source: object, options: Options, event: int | None) -> Events:
    """Return all events of a file, an array or a point, or the one with the number `event`."""
    number = read_event_number(event)
    if isinstance(source, str | PathLike):
        events = _in_file(source, options, is_counted=number is None)
    else:
        events = _in_memory(source, options)
    if number is None:
        return replace(events, items=_with_final_error_as_event(events.items))
    if events.lone:
        raise ChyError("--event needs a file or an array of events, and this is one point")
    reading = find_event(events.items, number, "there are").read()
    return Events(iter([Event(number, lambda: reading)]), 1, reading, is_chosen=True)


def _in_file(path: FilePath, options: Options, is_counted: bool) -> Events:
    blocks = read_blocks(path)
    if is_event_file(head := next(blocks, b"")):
        return Events(file_events(head, blocks, options), _count(path) if is_counted else 0)
    with naming_file(path), closing(blocks):
        data = b"".join([head, *islice(blocks, MOST_ARRAY_MEGABYTES - 1)])
        if next(blocks, None):
            raise FileSizeError(
                f"{file_name(path)} is larger than {MOST_ARRAY_MEGABYTES} MB; split it, or give a "
                "Les Houches file, which may have any size"
            )
        if is_array_file(data):
            return _in_memory(array_in(data), options)
        if is_json(text := decoded(data, path), path):
            return _in_memory(json_in(text, path), options)
        if len(data) > MEGABYTE:
            raise too_large_error(path, 1, "point")
        return _lone(read_text_point(text, options))


def _count(path: FilePath) -> int:
    """Return roughly how many events there are, for the progress bar. A pipe can be read only once,
    and gets 0."""
    count = 0
    with suppress(ChyError):
        for block in read_blocks(path) if Path(path).is_file() else ():
            count += block.count(b"</event>")
    return count


def _with_final_error_as_event(items: Iterator[Event]) -> Iterator[Event]:
    """Yield the events. An error that ends their source early becomes a last, refused event."""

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
        return Events(items, count)
    if isinstance(points, Iterator):
        source = keys | {"momenta": list(islice(points, _MOST_ROWS))}
    return _lone(_read(source, options))


def _copied(item: object) -> object:
    """Return a copy of a list or an array. Events are read some time after they come, and a
    generator may fill one array each time."""
    return deepcopy(item) if isinstance(item, list | tuple | dict | numpy.ndarray) else item


def _is_list(value: object) -> bool:
    is_other = isinstance(value, str | bytes | Mapping) or getattr(value, "shape", None) == ()
    return isinstance(value, Iterable) and not is_other and not hasattr(value, "columns")


def _is_point(item: object) -> bool:
    """Tell a point from a row of one, whose entries are numbers or pairs [re, im]."""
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
    """Return the event for one item of a list. `keys` stand beside the list, and hold for each
    point."""

    def read() -> Reading:
        try:
            if isinstance(point, Point) and keys:
                raise ChyError("a Point is read already, so no keys can stand beside it")
            return _read(point if isinstance(point, Point) else record, options)
        except ChyError as error:
            raise type(error)(f"event {number}: {error}") from None

    record = {**keys, **(point if isinstance(point, Mapping) else {"momenta": point})}
    own = point if isinstance(point, Mapping) else {}
    return Event(number, read, partial(_outline, record.get("momenta"), own))


def _outline(momenta: object, keys: Mapping[object, object]) -> Outline | None:
    """Return the outline of a listed point, which has these `keys` of its own."""
    if not isinstance(momenta, list | tuple | numpy.ndarray):
        return None
    try:
        array = numpy.asarray(momenta)
        if array.dtype.kind == "U":
            numbers = plain_floats(array.ravel().tolist())
        elif array.dtype.kind == "i" or array.dtype == numpy.float64:
            numbers = array.ravel().tolist()
        elif array.dtype == numpy.float32:
            # The exact reader takes each for the shortest decimal that it prints as.
            numbers = [float(str(x)) for x in array.ravel()]
        else:
            return None
    except (ValueError, TypeError, OverflowError):
        return None
    return Outline((array.shape, repr([x for x in keys.items() if x[0] != "momenta"])), numbers)


def _read(source: object, options: Options) -> Reading:
    if not isinstance(source, Point):
        return point_in_record(source, options)
    if options != Options():
        raise ChyError("a Point is read already; give its process, masses and layout to Point")
    return any_reading(source)
