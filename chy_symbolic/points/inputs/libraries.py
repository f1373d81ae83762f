"""Events as the libraries of the field hold them, turned into plain lists and mappings.

Objects of pylhe, awkward, vector and NumPy are known by their members, so that none of those
packages is loaded to tell what a source is.
"""

from collections.abc import Iterator, Sized
from typing import Any, TypeAlias

Foreign: TypeAlias = Any
"""An object of a library that need not be installed, and so has no type here."""

# An awkward array becomes lists so many events at a time.
_AT_ONCE = 512


def library_of(value: object) -> str:
    """Return the name of the package that defines the type of the value. For vector's arrays that
    are awkward ones too, it is awkward."""
    names = [kind.__module__.partition(".")[0] for kind in type(value).__mro__]
    return "awkward" if "awkward" in names else names[0]


def plain_source(source: Foreign) -> object:
    """Return a library's file or array as something that yields its events, and one event as
    `plain_event` does. Anything else stays as it is."""
    library = library_of(source)
    if library == "pylhe" and hasattr(source, "events"):
        return source.events
    if library == "awkward" and isinstance(source, Sized):
        return _awkward_items(source)
    if _has_fields(source) and source.ndim:
        return source if source.ndim > 1 else (_unpacked(x, source.dtype) for x in source.tolist())
    return plain_event(source)


def _awkward_items(array: Foreign) -> Iterator[object]:
    for start in range(0, len(array), _AT_ONCE):
        yield from array[start : start + _AT_ONCE].to_list()


def plain_event(event: Foreign) -> object:
    """Return one event of a library as a list with a mapping for each particle, or as a mapping
    with that list under "particles". Anything else stays as it is."""
    if getattr(event, "dtype", None) == "O" and library_of(event) == "numpy" and event.ndim == 1:
        return plain_event(event.tolist())
    # A list of lips counts from 1.
    if isinstance(event, list | tuple) and _is_particle(next(iter(event), None)):
        return [_particle_fields(x) if _is_particle(x) else x for x in event]
    if _has_fields(event) and library_of(event) != "awkward":
        return _unpacked(event.tolist(), event.dtype)
    if hasattr(event, "eventinfo") and library_of(event) == "pylhe":
        particles = list(map(_particle_fields, event.particles))
        return {"particles": particles, "weight": event.eventinfo.weight, "weights": event.weights}
    if hasattr(event, "to_list") and library_of(event) == "awkward":
        return event.to_list()
    return event


def _has_fields(value: object) -> bool:
    """Tell whether this is a record of NumPy, or an array of them."""
    return bool(getattr(getattr(value, "dtype", None), "names", None))


def _is_particle(value: Foreign) -> bool:
    if _has_fields(value) or library_of(value) == "awkward":
        return not isinstance(value, Sized) or getattr(value, "shape", None) == ()
    is_table = hasattr(value, "columns")
    return not is_table and (hasattr(value, "px") or hasattr(value, "temporal"))


def _particle_fields(value: Foreign) -> object:
    if _has_fields(value) or library_of(value) == "awkward":
        return plain_event(value)
    energy = "e" if hasattr(value, "e") else "E"
    names = ["px", "py", "pz", energy] if hasattr(value, "px") else ["x", "y", "z", "t"]
    if hasattr(value, "status"):
        names += ("id", "status", "mother1", "m")
    members = {name: getattr(value, name) for name in names if hasattr(value, name)}
    # Pythia and FastJet have methods where the others have attributes.
    return {name: x() if callable(x) else x for name, x in members.items()}


def _unpacked(values: Foreign, dtype: Foreign) -> object:
    """Return what `tolist` gave for an array of records, with a mapping for each record."""
    if hasattr(values, "tolist"):
        values = values.tolist()
    if not dtype.names:
        return values
    if isinstance(values, list):
        return [_unpacked(x, dtype) for x in values]
    return {k: _unpacked(x, dtype[k].base) for k, x in zip(dtype.names, values, strict=True)}
