"""The events of any source, one at a time and not yet read."""

import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sized
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeGuard, cast

from ...errors import ChyError
from ...files import (
    MEGABYTE,
    FileError,
    FilePath,
    FileSizeError,
    decoded,
    file_name,
    naming_file,
    read_blocks,
    too_large_error,
)
from ..events import Event, find_event, weight_value
from ..inputs.event_tags import UnfinishedEvent, is_event_file
from ..inputs.fields import (
    Fields,
    has_columns_of_events,
    is_event_of_columns,
    particles_in,
    split_events,
)
from ..inputs.files import array_in, is_array_file, is_hdf5_file, lheh5_events
from ..inputs.hepmc_text import EVENT_MARK, is_hepmc_file
from ..inputs.json_text import is_json, json_in
from ..inputs.keys import DATA
from ..inputs.libraries import plain_event, plain_source
from ..inputs.saved import record_in_text
from ..options import Options, read_event_number
from ..reaction import FEWEST_NUMBERS
from ..reading import Reading
from .arrays import EventArray
from .listed import is_library_event, listed_event, ready_reading
from .texts import points_in_json_text, points_of_text, text_event

if TYPE_CHECKING:
    import numpy

MOST_ARRAY_MEGABYTES = 64
# More than the reader of one point takes, so that it refuses an endless iterator.
_MOST_ROWS = 1000
# The first event that shows what the source is may follow so many masked or empty ones.
_MOST_MASKED = 10**6
# The keys under which a list of points may stand. A number under "points" is n.
_LIST_KEYS = ("momenta", "events", "points")
_HEPEVT = re.compile(rb"\s*+E(?: ++[0-9]++){2}\s*\n(?: *+-?[0-9]++(?= )){6}")
_ONE_POINT = "--event needs a Les Houches file or another source of events, and this is one point"
_SEVERAL = "there are several events, and the first is read; choose one with --event"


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
    array: EventArray | None = None
    """The same events as `items`, if they are an array of doubles."""


def events_in(source: object, options: Options, event: int | None) -> Events:
    """Return all events of a file, an array or a point, or the one with the number `event`."""
    number = read_event_number(event)
    with naming_source(source):
        events = _events_of(source, options, number)
    if number is None:
        return replace(events, items=_with_final_error_as_event(events.items))
    if events.lone:
        raise ChyError(_ONE_POINT)
    return replace(_lone(find_event(events.items, number, "there are")), is_chosen=True)


def one_point(source: object, options: Options, number: int | None) -> Reading:
    """Read a point, or the event with that number. With None read the first, and warn if there are
    more."""
    with naming_source(source):
        events = _events_of(source, options, number or 1)
        if events.lone and number is not None:
            raise ChyError(_ONE_POINT)
        reading = find_event(events.items, number or 1, "it has").read()
        if number is None and next(events.items, None):
            return reading.with_warning(_SEVERAL)
        return reading


def all_events(source: object, options: Options) -> Iterator[Event]:
    """Return the events of a source, and refuse one that is a single point."""
    events = _events_of(source, options, 1)
    if events.lone:
        raise ChyError("it is one point, and no Les Houches file or other source of events")
    return events.items


def naming_source(source: object) -> AbstractContextManager[None]:
    """Put the name of the source before each error of the block, if it is a file."""
    return naming_file(source) if isinstance(source, str | PathLike) else nullcontext()


def _events_of(source: object, options: Options, first: int | None) -> Events:
    """Return the events. Those before the number `first` may be left out; with None, all are wanted
    and are counted."""
    if isinstance(source, str | PathLike):
        return _in_file(source, options, first)
    return _in_memory(source, options)


def _lone(event: Event) -> Events:
    reading = event.read()
    at_hand = Event(
        event.number, lambda: reading, weight=event.weight, named_weights=event.named_weights
    )
    return Events(iter([at_hand]), 1, reading)


def _in_file(path: FilePath, options: Options, first: int | None) -> Events:
    blocks = read_blocks(path)
    head = next(blocks, b"")
    # A HepMC file may quote the header of the Les Houches file that it was made from.
    if is_hepmc_file(head):
        from ..inputs.hepmc import hepmc_events

        count = _count(path, EVENT_MARK) if first is None else 0
        return Events(hepmc_events(head, blocks, options), count)
    if is_event_file(head):
        from ..inputs.les_houches import les_houches_events

        count = _count(path, b"</event>") if first is None else 0
        return Events(les_houches_events(head, blocks, options, first or 1), count)
    with closing(blocks):
        if is_hdf5_file(head):
            return _in_memory(lheh5_events(path), options)
        data = b"".join([head, *islice(blocks, MOST_ARRAY_MEGABYTES - 1)])
        if next(blocks, None):
            raise FileSizeError(
                f"{file_name(path)} is larger than {MOST_ARRAY_MEGABYTES} MB; split it, or give a "
                "Les Houches, LHEH5 or HepMC file, which may have any size"
            )
    if _HEPEVT.match(data):
        raise ChyError(
            "it is in the format HEPEVT, which is not read; pyhepmc converts it to HepMC"
        )
    if is_array_file(data):
        return _in_memory(array_in(data), options)
    text = decoded(data, path)
    if listed := points_in_json_text(text, path):
        return _in_memory(listed, options)
    # A point that was saved as text says so in its first line, whatever the suffix of its file.
    if is_json(text, path) and not (text.startswith("#") and record_in_text(text)):
        return _in_memory(json_in(text, path), options)
    return _in_text(text, path, options)


def _in_text(text: str, path: FilePath, options: Options) -> Events:
    from ..inputs.texts import read_text_point

    if record_in_text(text):  # A saved point may have several tables.
        return _lone(Event(1, partial(read_text_point, text, options)))
    whole: Reading | ChyError = too_large_error(path, 1, "point")
    if len(text) <= MEGABYTE:
        try:
            whole = read_text_point(text, options)
        except ChyError as error:
            whole = error
    if pieces := points_of_text(text, options, is_one_point=isinstance(whole, Reading)):
        return Events((text_event(k, x, options) for k, x in enumerate(pieces, 1)), len(pieces))
    if isinstance(reading := whole, ChyError):
        raise reading
    return _lone(Event(1, lambda: reading))


def _count(path: FilePath, mark: bytes) -> int:
    """Return roughly how many events there are, for the progress bar. A pipe can be read only once,
    and gets 0."""
    count = 0
    with suppress(FileError):
        for block in read_blocks(path) if Path(path).is_file() else ():
            count += block.count(mark)
    return count


def _with_final_error_as_event(items: Iterator[Event]) -> Iterator[Event]:
    """Yield the events. An error that ends their source early becomes a last, refused event."""

    def refuse(error: ChyError) -> Reading:
        if isinstance(error, UnfinishedEvent):
            raise error
        raise type(error)(f"from event {number + 1} on, nothing is read: {error}")

    number = 0
    try:
        for item in items:
            number = item.number
            yield item
    except ChyError as error:
        yield Event(number + 1, partial(refuse, error))


def _in_memory(source: object, options: Options) -> Events:
    keys, given = _keys_and_list(source)
    points = plain_source(given)
    if _is_list(points) and isinstance(points, Iterable) and not is_library_event(points):
        if hasattr(points, "__getitem__"):
            first = _up_to_first_item(iter(points))
        else:  # It can be read only once.
            stream = map(_copied, points) if points is given else iter(points)
            points = chain(first := _up_to_first_item(stream), stream)
        if not first or _is_point(plain_event(first[-1])):
            count = len(given) if isinstance(given, Sized) else 0
            return _listed(points, count, keys, options)
        if isinstance(points, Iterator):
            points = list(islice(points, _MOST_ROWS))
    if isinstance(source, Mapping) and given is not source:
        points = {key: points if x is given else x for key, x in source.items()}
    return _lone(listed_event(None, points, {}, options))


def _up_to_first_item(stream: Iterator[object]) -> list[object]:
    """Take the first item, and any masked or empty ones before it, which do not show what it is."""
    taken = []
    for item in islice(stream, _MOST_MASKED):
        taken.append(item)
        if item is not None and not (isinstance(item, list) and not item):
            break
    return taken


def _keys_and_list(source: object) -> tuple[dict[object, object], object]:
    """Return what may be a list of points, and the keys that stand beside it."""
    if not isinstance(source, Mapping):
        return {}, source
    if has_columns_of_events(source):
        events, keys = split_events(source)
        return keys, events
    for name in _LIST_KEYS:
        if _is_list(source.get(name)):
            return {key: x for key, x in source.items() if key != name}, source[name]
    return {}, source


def _listed(points: Iterable[object], count: int, keys: Fields, options: Options) -> Events:
    """Return the events of a list. A list beside it under "weights" has the weight of each."""
    others, weights = {key: x for key, x in keys.items() if key != "weights"}, None
    if "weights" in keys:
        given = keys["weights"]
        if not (_is_list(given) and isinstance(given, Sized) and len(given) == count):
            raise ChyError(f"'weights' needs one number for each of the {count} points")
        weights = list(map(weight_value, cast(Iterable[object], given)))
    event = partial(listed_event, keys=others, options=options)
    if _is_array_of_doubles(points):
        array = EventArray(points, range(1, count + 1), weights, event)
        return Events(iter(array), count, array=array)
    events = (event(k, x) for k, x in enumerate(points, 1))
    if weights is not None:
        pairs = zip(events, weights, strict=True)
        events = (x._replace(weight=partial(float, weight)) for x, weight in pairs)
    return Events(events, count)


def _is_array_of_doubles(points: object) -> "TypeGuard[numpy.ndarray]":
    """Tell whether this is a plain array of doubles, in memory or mapped from a file."""
    loaded = sys.modules.get("numpy")
    is_array = loaded is not None and type(points) in (loaded.ndarray, loaded.memmap)
    return is_array and getattr(points, "dtype", None) == "float64"


def _copied(item: object) -> object:
    """Return a copy of a list or an array. Events are read some time after they come, and a
    generator may fill one array each time."""
    is_array = isinstance(item, getattr(sys.modules.get("numpy"), "ndarray", ()))
    return deepcopy(item) if is_array or isinstance(item, list | tuple | dict) else item


def _is_list(value: object) -> bool:
    is_other = isinstance(value, str | bytes | Mapping) or getattr(value, "shape", None) == ()
    return isinstance(value, Iterable) and not is_other and not hasattr(value, "columns")


def _is_point(item: object) -> bool:
    """Tell a point from a row of one, whose entries are numbers or pairs [re, im]."""
    if is_library_event(item) or is_event_of_columns(item) or particles_in(item):
        return True
    if isinstance(item, Mapping):
        return not _is_row(item)
    if not (_is_list(item) and isinstance(item, Iterable)):
        return bool(ready_reading(item)) or hasattr(item, "columns")
    # No table of one point has a row as long as a whole point.
    parts = list(islice(item, FEWEST_NUMBERS))
    return len(parts) == FEWEST_NUMBERS or (len(parts) >= 4 and all(map(_is_row, parts[:4])))


def _is_row(part: object) -> bool:
    if isinstance(part, Mapping):
        return not any(key in part for key in (*DATA, "point"))
    return _is_list(part) and isinstance(part, Sized) and len(part) >= 4
