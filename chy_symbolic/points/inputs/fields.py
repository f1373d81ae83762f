"""Particles that are records with named fields, in any of the usual names and coordinates."""

from collections.abc import Mapping, Sequence, Sized
from functools import lru_cache
from typing import NamedTuple, cast

from ...errors import ChyError
from ...extras import require
from ..reaction import FEWEST_LEGS
from ..text.numbers import plain_floats
from .event_record import INCOMING, Rows, record_row

Fields = Mapping[object, object]

# What each field may be called, in small letters. The coordinates have the names of vector.
_NAMES = {
    "px": ("px", "x", "fx"),
    "py": ("py", "y", "fy"),
    "pz": ("pz", "z", "fz"),
    "E": ("e", "energy", "t", "fe", "ft"),
    "mass": ("m", "mass", "tau"),
    "pt": ("pt", "rho"),
    "phi": ("phi",),
    "eta": ("eta",),
    "theta": ("theta",),
    "code": ("pdgid", "pdg_id", "pdg", "pid", "id"),
    "status": ("status",),
    "mother": ("mother1",),
}
_CARTESIAN = ("px", "py", "pz", "E")
# The ways to give the plane, the axis and the time, the most direct first.
_COORDINATES = ((("px", "py"), ("pt", "phi")), (("pz",), ("eta",), ("theta",)), (("E",), ("mass",)))
# A momentum may be a record of its own, under one of these names.
_HOLDERS = ("vector", "p4", "momentum")
# These keys have a meaning of their own, whatever their length.
_NO_COLUMNS = ("masses", "particles", "weights")
_INCOMING_STATUSES = {INCOMING, -21}


class _Schema(NamedTuple):
    """What the fields of a record are."""

    keys: dict[str, object]
    """The record's own key for each field of `_NAMES` that it has."""
    coordinates: tuple[str, ...]
    """The four fields that give the momentum, or nothing if one is missing."""


@lru_cache(maxsize=64)
def _schema(keys: tuple[object, ...]) -> _Schema:
    given, found = {str(key).lower(): key for key in keys}, {}
    for field, names in _NAMES.items():
        if name := next((x for x in names if x in given), None):
            found[field] = given[name]
    chosen = [next((x for x in ways if found.keys() >= set(x)), ()) for ways in _COORDINATES]
    return _Schema(found, tuple(x for way in chosen for x in way) if all(chosen) else ())


def _first_column(record: object) -> Sequence[object]:
    """Return the list of one coordinate, if this is a mapping with a list for each."""
    if not isinstance(record, Mapping):
        return ()
    keys, coordinates = _schema(tuple(record))
    columns = [_as_column(record[keys[x]]) for x in coordinates]
    return min(columns, key=len, default=())


def _as_column(value: object) -> Sequence[object]:
    is_list = isinstance(value, Sized) and not isinstance(value, str | Mapping)
    return cast(Sequence[object], value) if is_list and getattr(value, "ndim", True) else ()


def has_columns_of_events(record: object) -> bool:
    """Tell whether each coordinate has a list of events, which are lists of particles."""
    column = _first_column(record)
    return len(column) > 0 and len(_as_column(next(iter(column)))) >= FEWEST_LEGS


def is_event_of_columns(record: object) -> bool:
    """Tell whether each coordinate has a list of particles."""
    return len(_first_column(record)) >= FEWEST_LEGS


def split_events(record: Fields) -> tuple[list[Fields], dict[object, object]]:
    """Return what `split_columns` does, for a record that `has_columns_of_events`. One list of
    codes, statuses or masses may hold for every event."""
    keys, first = _schema(tuple(record)).keys, _as_column(next(iter(_first_column(record))))
    shared = {}
    for key in (keys[x] for x in ("code", "status", "mass") if x in keys):
        column = _as_column(record[key])
        if len(column) == len(first) and not len(_as_column(next(iter(column)))):
            shared[key] = column
    events, others = split_columns({key: x for key, x in record.items() if key not in shared})
    return [{**x, **shared} for x in events], others


def split_columns(record: Fields) -> tuple[list[Fields], dict[object, object]]:
    """Return a mapping for each place in the lists of the coordinates, with the item of each list
    that is as long, and the other keys."""
    count = len(_first_column(record))
    lists = {key: _as_column(x) for key, x in record.items() if key not in _NO_COLUMNS}
    columns = {key: x for key, x in lists.items() if len(x) == count}
    rows: list[Fields] = [
        dict(zip(columns, x, strict=True)) for x in zip(*columns.values(), strict=True)
    ]
    return rows, {key: x for key, x in record.items() if key not in columns}


def particles_in(rows: object) -> list[Fields] | None:
    """Return the fields of each particle, or None unless each row is a record with a momentum."""
    if not isinstance(rows, (list, tuple)) or not isinstance(next(iter(rows), None), Mapping):
        return None
    particles: list[Fields] = []
    for row in rows:
        if not isinstance(row, Mapping):
            return None
        for holder in _HOLDERS:
            if isinstance(inner := row.get(holder), Mapping):
                row = {**inner, **{k: x for k, x in row.items() if k != holder}}
        if not _schema(tuple(row)).coordinates:
            return None
        particles.append(row)
    return particles


def _field(particle: Fields, name: str) -> object:
    return particle.get(_schema(tuple(particle)).keys.get(name))


def _momentum(particle: Fields) -> list[object]:
    """Return px, py, pz and E."""
    keys, names = _schema(tuple(particle))
    values = [particle[keys[x]] for x in names]
    if names == _CARTESIAN:
        return values
    vector = require("vector", "events", f"a momentum in {', '.join(names)}")
    try:
        given = dict(zip(names, [float(str(x)) for x in values], strict=True))
        if "pz" not in given and not vector.obj(**given).pt:
            raise ValueError("it is along the beam, so give its pz")
        p = vector.obj(**given)
        return [float(x) for x in (p.px, p.py, p.pz, p.E)]
    except (ValueError, ArithmeticError) as error:
        raise ChyError(f"the {', '.join(names)} of a particle give no momentum: {error}") from None


def is_event_record(particles: Sequence[Fields]) -> bool:
    """Tell whether the particles have the codes and statuses of a generator's record."""
    try:
        plain_floats([str(_field(x, "code")) for x in particles])
        statuses = plain_floats([str(_field(x, "status")) for x in particles])
    except ValueError:
        return False
    return bool(_INCOMING_STATUSES.intersection(statuses))


def record_rows(particles: Sequence[Fields]) -> Rows:
    """Return the rows of a generator's record."""
    rows = []
    for x in particles:
        keys = _schema(tuple(x)).keys
        code, status, mass, mother = (
            x.get(keys.get(k)) for k in ("code", "status", "mass", "mother")
        )
        rows.append(record_row(code, status, _momentum(x), mass, mother or 0))
    return rows


def table_rows(particles: Sequence[Fields]) -> list[dict[object, object]]:
    """Return the particles with the fields px, py, pz and E, in the order that they have."""
    rows = []
    for particle in particles:
        keys, names = _schema(tuple(particle))
        renamed = {keys[x]: x for x in (*names, "mass") if x in keys}
        row = {renamed.get(key, key): x for key, x in particle.items()}
        if names != _CARTESIAN:
            others = {k: x for k, x in row.items() if k == "mass" or k not in names}
            row = {**dict(zip(_CARTESIAN, _momentum(particle), strict=True)), **others}
        rows.append(row)
    return rows
