"""A point that this package saved: outgoing and in label order, so that nothing is inferred."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from ...algebra.gaussian import GAUSSIAN_RATIONALS, Gaussian, ModularGaussians
from ...errors import ChyError, excerpt
from ...files import FilePath, read_blocks
from ...kinematics.cartesian import in_fours
from ...kinematics.exact_legs import (
    checked_kinematics,
    leg_of_spinors,
    modulo_prime,
    null_vector,
)
from ...kinematics.momenta import Leg
from ..options import Options
from ..reaction import in_label_order, point_alphabet, process_text, quark_flavour
from ..reading import Reading, reading_of_legs
from ..saving import STAMP, TABLES
from .arrays import items_of, number_of, spinor_components
from .keys import PointRecord, with_settings

Reader = Callable[[PointRecord, Options], Reading]
"""The reader of any record, to which a saved one is handed with its layout stated."""

_LAYOUTS = {
    "spinors": "rows,spinors,outgoing,label-order",
    "momenta": "rows,energy-first,outgoing,label-order",
    "invariants": "hatted,label-order",
}
_SETTINGS = ("points", "pairs", "prime", "tolerance")
_KEYS = (*STAMP, *_SETTINGS, *TABLES, "process", "flavours", "masses", "invariants")
_KEY_LINE = re.compile(r'#\s*+"(\w++)"\s*+:(.*+)')


def is_saved_point(record: Mapping[object, object]) -> bool:
    """Tell whether the record carries the stamp of a saved point."""
    return isinstance(found := record.get("format"), str) and found == STAMP["format"]


def is_saved_file(path: FilePath) -> bool:
    """Tell whether a file starts as a saved point does, in either format."""
    with suppress(ChyError, OSError):
        if Path(path).is_file():  # A pipe cannot be read a second time.
            with closing(read_blocks(path)) as blocks:
                return json.dumps(STAMP["format"]).encode() in next(blocks, b"")
    return False


def record_in_text(text: str) -> PointRecord | None:
    """Return the keys of a point that was saved as text, or None for any other text."""
    if not re.search(rf'(?m)^#\s*+"format"\s*+:\s*+"{STAMP["format"]}"', text):
        return None
    record: PointRecord = {}
    rows: list[list[str]] | None = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if found := _KEY_LINE.fullmatch(line):
            if found[1] in record:
                raise ChyError(f"line {number} gives '{found[1]}' a second time")
            rows = None if found[2] else []
            try:
                record[found[1]] = json.loads(found[2], parse_float=str) if found[2] else rows
            except (ValueError, RecursionError):
                raise ChyError(f"line {number}: the value of '{found[1]}' is no JSON") from None
        elif line and not line.startswith(("#", "```")):
            if rows is None:
                raise ChyError(f"line {number} belongs to no table of the saved point")
            rows.append(line.split("#")[0].split())
    return record


def saved_point(record: PointRecord, options: Options, read: Reader) -> Reading:
    """Return the point of a saved record. The user's process may name its legs, and the user's
    masses come before its own."""
    _require_known(record)
    process, flavours = _particles(record, options)
    masses = _masses(record, flavours, options)
    key = next((x for x in _LAYOUTS if x in record), "momenta")
    plain: PointRecord = {x: record[x] for x in (*_SETTINGS, key) if x in record}
    plain["layout"] = _LAYOUTS[key]
    # Where the file names no particles, the user's process is checked against its signs.
    unnamed = replace(options, process=None, masses={}) if "process" in record else options
    if "references" in record:
        reading = _with_references(record, masses, with_settings(plain, unnamed))
    else:
        if any(x.imag for x in masses):
            raise ChyError("a complex mass needs 'spinors' and 'references'")
        if "masses" in record or (masses and "process" in record and options.masses):
            plain["masses"] = [x.real for x in masses]
        reading = read(plain, unnamed)
    if key == "spinors" and "momenta" in record:
        _require_momenta(reading, record["momenta"])
    if process is None:
        return reading
    if len(flavours) != reading.pairs:
        raise ChyError(
            f"the process has {len(flavours)} quark pairs, and the point {reading.pairs}"
        )
    return replace(reading, process=process, flavours=flavours)


def _require_known(record: PointRecord) -> None:
    """Refuse a later version, and any key that this one lacks."""
    if not re.fullmatch("[1-9][0-9]{0,8}", version := str(record.get("version"))):
        raise ChyError("it has no valid format version")
    if int(version) > STAMP["version"]:
        raise ChyError(
            f"it has format version {version}, and this release reads up to version "
            f"{STAMP['version']}; upgrade chy-symbolic"
        )
    if unknown := [key for key in record if key not in (*_KEYS, "comment")]:
        raise ChyError(f"a saved point has no key {excerpt(unknown[0])}; a remark is a 'comment'")
    if "invariants" in record and any(key in record for key in TABLES):
        raise ChyError("a saved point has invariants or momenta, and this one has both")


def _particles(record: PointRecord, options: Options) -> tuple[str | None, tuple[str, ...]]:
    """Return the process and the flavour of each line: the file's, or else the user's."""
    asked = process_text(options.process) if options.process else None
    if "process" not in record:
        if "flavours" in record:
            raise ChyError("'flavours' needs 'process' beside it")
        if not options.process:
            return None, ()
        alphabet, ordered = in_label_order(options.process)
        Options(points=alphabet.points).require_counts(_count(record, "points"), None)
        return asked, tuple(x.flavour for x in ordered[: alphabet.pairs])
    process = str(record["process"])
    if asked not in (None, process):
        raise ChyError(f"the point was saved as one of {excerpt(process)}; leave --process out")
    flavours = tuple(map(str, items_of(record.get("flavours", []), "'flavours'")))
    if sorted(filter(None, map(quark_flavour, process.split()))) != sorted(flavours * 2):
        raise ChyError(f"'flavours' does not list the lines of {excerpt(process)}")
    return process, flavours


def _count(record: PointRecord, key: str) -> int:
    if (count := number_of(record.get(key), f"'{key}'").whole) is None:
        raise ChyError(f"'{key}' must be a whole number")
    return count


def _masses(record: PointRecord, flavours: tuple[str, ...], options: Options) -> list[Gaussian]:
    """Return the mass of each line: the user's, or else the file's."""
    listed = items_of(record.get("masses", [0] * len(flavours)), "'masses'")
    masses = [number_of(x, "'masses'").value for x in listed]
    for k in range(len(masses)):
        flavour = flavours[k] if k < len(flavours) else ""
        if (stated := options.mass(k + 1, flavour)) is not None:
            masses[k] = GAUSSIAN_RATIONALS(stated)
    return masses


def _with_references(record: PointRecord, masses: list[Gaussian], options: Options) -> Reading:
    """Return the point whose massive legs each have the spinors of a flat and a reference
    vector."""
    flats, references = (
        list(map(null_vector, _rows(record.get(key), key))) for key in ("spinors", "references")
    )
    alphabet = point_alphabet(len(flats), len(masses))
    options.require_counts(alphabet.points, alphabet.pairs)
    field = GAUSSIAN_RATIONALS
    leg_masses = [[field.zero, *masses][alphabet.line(k)] for k in alphabet.letters]
    if len(references) != sum(map(bool, leg_masses)):
        raise ChyError("'references' needs one row for each leg that has a mass")
    legs = [
        Leg(mass, flat, references.pop(0)) if mass else leg_of_spinors(field, flat)
        for mass, flat in zip(leg_masses, flats, strict=True)
    ]
    if options.prime:
        return reading_of_legs(modulo_prime(alphabet, legs, options.prime))
    return reading_of_legs(checked_kinematics(alphabet, field, legs))


def _rows(value: object, key: str) -> list[tuple[Gaussian, ...]]:
    return in_fours([x.value for x in spinor_components(value, f"'{key}'", 4)])


def _require_momenta(reading: Reading, listed: object) -> None:
    """Refuse momenta that are not exactly those of the spinors beside them."""
    rows = _rows(listed, "momenta")
    if reading.prime and not reading.momenta:
        rows = [tuple(map(ModularGaussians(reading.prime).image, p)) for p in rows]
    if tuple(rows) != reading.legs("a saved point").momenta:
        raise ChyError("its 'momenta' are not those of its 'spinors'; remove one of the two")
