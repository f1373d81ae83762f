"""A point as a file: in JSON, or as a table with the other keys in comments above it."""

import json
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal

from flint import fmpq, nmod

from ..algebra.fields import Element
from ..algebra.gaussian import Gaussian
from ..errors import ChyError
from ..files import FilePath, Record, stamp, suffix_of
from ..kinematics.invariants import Invariants, independent_invariants
from ..kinematics.momenta import Leg
from .massive_spinors import MassiveSpinors
from .modular import ModularLegs
from .reading import Reading
from .shell.complex_points import Spinors
from .shell.measured import MeasuredMomenta

STAMP = stamp("point", 1)
TABLES = ("momenta", "spinors", "references")
"""The keys that hold rows of four numbers."""
ROUND_OFF = fmpq(1, 10**14)
"""Momenta with no larger shift are on shell as far as doubles can be, and need no tolerance."""

_FORMATS = {"": "text", ".txt": "text", ".json": "json"}
# A mass shell or a sum may be off by so many times the largest shift of a component.
_EXCESS_OVER_SHIFT = 12


def point_record(reading: Reading) -> Record:
    """Return all of a point that a result depends on. Its numbers are exact, as text."""
    source, masses = reading.source, reading.mass_values
    settings = {
        "points": source.points,
        "pairs": reading.pairs,
        "prime": reading.prime,
        "process": reading.process,
        "flavours": list(reading.flavours) if any(reading.flavours) else None,
        "masses": list(map(number_text, masses)) if masses else None,
    }
    record = STAMP | {key: value for key, value in settings.items() if value is not None}
    if isinstance(source, Invariants):
        names = map(str, independent_invariants(source.points))
        values = map(number_text, source.independent)
        return record | {"invariants": dict(zip(names, values, strict=True))}
    record["momenta"] = _rows(source.momenta)
    if isinstance(source, Spinors):
        record["spinors"] = _rows(source.spinors)
    elif isinstance(source, MassiveSpinors | ModularLegs) and source.has_own_spinors:
        record |= _spinors(source.exact.legs.values())
    return record


def _spinors(legs: Iterable[Leg]) -> Record:
    legs = list(legs)
    references = _rows(leg.reference.components for leg in legs if leg.mass)
    record = {"spinors": _rows(leg.flat.components for leg in legs)}
    return record | ({"references": references} if references else {})


def _rows(rows: Iterable[Sequence[Element]]) -> list[list[str]]:
    """Write a table in decimals if all its numbers have one, and else in fractions."""
    rows = list(rows)
    texts = [list(map(number_text, row)) for row in rows]
    if any("/" in x for row in texts for x in row):
        return [[number_text(x, str) for x in row] for row in rows]
    return texts


def _decimal(value: fmpq | nmod) -> str:
    """Write a real number as a decimal if it has one, and else as a fraction."""
    if not isinstance(value, fmpq) or value.q == 1:
        return str(value)
    places = int(value.q.bit_length())
    if (shifted := value * 10**places).q != 1:
        return str(value)
    digits = str(shifted).rstrip("0")
    return str(Decimal(f"{digits}e{len(str(shifted)) - len(digits) - places}")).lower()


def number_text(value: Element, write: Callable[[Element], str] = _decimal) -> str:
    """Write an exact number, each part as `write` does. A j marks the imaginary part."""
    if not isinstance(value, Gaussian):
        return write(value)
    real, imaginary = write(value.real), f"{write(value.imag)}j"
    if not value.imag or not value.real:
        return imaginary if value.imag else real
    return real + ("" if imaginary[0] == "-" else "+") + imaginary


def format_of(path: FilePath) -> str:
    """Return the format that the suffix of the path stands for."""
    if (suffix := suffix_of(path)) not in _FORMATS:
        raise ChyError(f"a point is saved as .json or .txt, and not as {suffix}")
    return _FORMATS[suffix]


def point_text(reading: Reading, format: str) -> str:
    """Return the file of a point, in the format json or text."""
    record = point_record(reading)
    settings = {key: value for key, value in record.items() if key not in TABLES}
    if reading.momenta and (tolerance := _tolerance(reading.momenta)):
        settings["tolerance"] = tolerance
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in settings.items()]
    tables = {key: record[key] for key in TABLES if key in record}
    if format == "json":
        for key, rows in tables.items():
            lines.append(f'"{key}": [\n  ' + ",\n  ".join(map(json.dumps, rows)) + "\n ]")
        return "{\n " + ",\n ".join(lines) + "\n}\n"
    lines = [f"# {line}" for line in lines]
    for key, rows in tables.items():
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines.append(f'# "{key}":')
        lines += ["  ".join(map(str.rjust, row, widths)) for row in rows]
    return "\n".join(lines) + "\n"


def _tolerance(momenta: MeasuredMomenta) -> str | None:
    """Return a power of ten that lets these momenta be read again, if they need one."""
    if (shift := momenta.shift()) <= ROUND_OFF:
        return None
    places = 1
    while 10 ** (places + 1) * _EXCESS_OVER_SHIFT * shift <= 1:
        places += 1
    return f"1e-{places}"
