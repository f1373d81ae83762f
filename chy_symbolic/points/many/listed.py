"""One item of a list of points, as an event."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from ...errors import ChyError
from ...kinematics.cartesian import AXES
from ..events import Event, Outline, weight_value
from ..inputs.event_record import read_record, record_outline
from ..inputs.fields import (
    Fields,
    is_event_of_columns,
    is_event_record,
    particles_in,
    record_rows,
    split_columns,
    table_rows,
)
from ..inputs.keys import known_and_unused_keys, with_settings, with_unused_keys
from ..inputs.libraries import Foreign, library_of, plain_event
from ..inputs.ready import read_again
from ..inputs.records import point_in_record
from ..options import Options
from ..reading import Reading
from ..text.numbers import plain_floats

# What pylhe, and people, keep beside the particles of an event.
_WEIGHT_KEYS = ("eventinfo", "weight", "weights")
# All that a generator's record leaves open.
_SETTINGS = ("process", "masses", "tolerance")


def ready_reading(item: object) -> Reading | None:
    """Return the reading of a `Point`, which is defined above this folder, or else None."""
    reading = getattr(item, "_reading", None)
    return reading if isinstance(reading, Reading) else None


def is_library_event(item: object) -> bool:
    """Tell whether this is an event of pyhepmc, or a mapping with records under "particles"."""
    if isinstance(item, Mapping):
        particles = item.get("particles")
        is_empty = isinstance(particles, list) and not particles and "momenta" not in item
        return is_empty or particles_in(particles) is not None
    return library_of(item) == "pyhepmc" and hasattr(item, "vertices")


def listed_event(number: int | None, item: object, keys: Fields, options: Options) -> Event:
    """Return the event for one item. `keys` stand beside the list, and hold for each point. A point
    that is in no list has no number, and its errors name none."""
    if number and hasattr(item, "mask") and library_of(item) == "numpy":
        item = _unmasked(item)
    if _is_plain_table(item):  # The usual case, which needs none of what follows.
        own: dict[object, object] = {"momenta": item}
        read = partial(_read, number, item, {**keys, **own}, options)
        return Event(number or 1, read, partial(_outline, own))
    if not keys and not isinstance(item, Mapping) and is_library_event(item):
        from ..inputs.hepmc import hepmc_event

        return hepmc_event(number or 1, item, options)
    own = _own_keys(plain_event(item), is_listed=number is not None)
    has_weights = number is not None or is_library_event(item)
    weights: Fields = {key: own.pop(key) for key in _WEIGHT_KEYS if has_weights and key in own}
    record = {**keys, **own}
    event = _generator_event(number or 1, record, options) or Event(
        number or 1, partial(_read, number, item, record, options), partial(_outline, own)
    )
    return _with_weights(event, weights) if weights else event


def _unmasked(array: Foreign) -> object:
    """Return the numbers of a masked array, or None if it hides any."""
    return None if any(array.mask.tobytes()) else array.data


def _is_plain_table(item: object) -> bool:
    """Tell whether this is an array of floats, or a list of lists."""
    if type(item) is list:
        return bool(item) and type(item[0]) is list
    return getattr(getattr(item, "dtype", None), "kind", "") == "f"


def _own_keys(item: object, is_listed: bool) -> dict[object, object]:
    """Return the item as a mapping, with its particles under "momenta"."""
    if not isinstance(item, Mapping):
        return {"momenta": item}
    if is_library_event(item):
        return {"momenta" if key == "particles" else key: x for key, x in item.items()}
    if is_listed and is_event_of_columns(item):
        rows, others = split_columns(item)
        return {"momenta": rows, **others}
    return dict(item)


def _generator_event(number: int, record: Fields, options: Options) -> Event | None:
    """Return the event if its particles have a generator's codes and statuses, and no key of the
    record says more of them."""
    particles = particles_in(record.get("momenta"))
    if not particles or not is_event_record(particles):
        return None
    unused: list[str] = []
    if len(record) > 1:
        try:
            known, unused = known_and_unused_keys(record)
            options = with_settings(known, options)
        except ChyError:
            return None  # The reader of any point raises it in the event's turn.
        if known.keys() - {"momenta", *_SETTINGS}:
            return None
        options = replace(options, masses={**options.file_masses, **options.masses})
    rows, stated = partial(record_rows, particles), repr([record.get(x) for x in _SETTINGS])

    def read() -> Reading:
        return with_unused_keys(read_record(rows, number, options), unused)

    def outline() -> Outline | None:
        found = record_outline(rows, options)
        return found and found._replace(kind=(found.kind, stated))

    return Event(number, read, outline)


def _with_weights(event: Event, keys: Fields) -> Event:
    info, named = keys.get("eventinfo"), keys.get("weights")
    weight = (info if isinstance(info, Mapping) else keys).get("weight")

    def named_weights() -> dict[str, float]:
        listed = named if isinstance(named, list | tuple) else [named]
        pairs = named.items() if isinstance(named, Mapping) else enumerate(listed, 1)
        return {str(name): weight_value(x) for name, x in pairs if x is not None}

    nominal = None if weight is None else weight_value(weight)
    return event._replace(weight=lambda: nominal, named_weights=named_weights)


def _read(number: int | None, item: object, record: Fields, options: Options) -> Reading:
    try:
        if item is None and number:
            raise ChyError("it is masked, or null")
        if isinstance(listed := record.get("momenta"), list) and not listed:
            raise ChyError("it has no particles")
        if reading := ready_reading(item):
            if len(record) > 1:
                raise ChyError("a Point is read already, so no keys can stand beside it")
            return read_again(reading, options)
        if particles := particles_in(record.get("momenta")):
            record = {**record, "momenta": table_rows(particles)}
        elif record.get("momenta") is item and len(record) == 1:
            return point_in_record(item, options)  # It may hold spinors.
        return point_in_record(record, options)
    except ChyError as error:
        if number is None:
            raise
        raise type(error)(f"event {number}: {error}") from None


def _outline(own: Fields) -> Outline | None:
    """Return the outline of a listed point that has these keys of its own."""
    import numpy

    momenta, kind = own.get("momenta"), [x for x in own.items() if x[0] != "momenta"]
    try:
        if particles := particles_in(momenta):
            rows = table_rows(particles)
            momenta = [[x for key, x in row.items() if key in AXES] for row in rows]
            kind += [(key, key in AXES or x) for row in rows for key, x in row.items()]
        if not isinstance(momenta, list | tuple | numpy.ndarray):
            return None
        array = numpy.asarray(momenta)
        decimals = list(map(str, array.ravel().tolist())) if array.dtype.kind in "Ui" else []
        if decimals:
            numbers = plain_floats(decimals)
        elif array.dtype == numpy.float64:
            numbers = array.ravel().tolist()
        elif array.dtype == numpy.float32:
            # The exact reader takes each for the shortest decimal that it prints as.
            numbers = [float(str(x)) for x in array.ravel()]
        else:
            return None
    except (ValueError, TypeError, OverflowError):
        return None
    return Outline((array.shape, repr(kind)), numbers, decimals=decimals)
