"""A point from named parts: JSON, a Python mapping, or assignments in a text."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import permutations

from flint import fmpq

from ...algebra.gaussian import as_gaussian, magnitude
from ...errors import ChyError, excerpt
from ...kinematics.invariants import independent_pairs
from ..layouts.grids import read_sheet
from ..layouts.tables import Candidate, GivenTable, candidates
from ..options import Options
from ..reaction import particle, read_process
from ..reading import Reading
from .arrays import array_rows, as_list, items_of, lips_spinors, number_of, spinor_components
from .finite_fields import modular_lips_keys, with_plain_integers
from .invariants import read_invariants
from .keys import (
    DATA,
    LISTS,
    PointRecord,
    known_and_unused_keys,
    mass_list,
    unwrapped,
    with_settings,
    with_unused_keys,
)
from .saved import is_saved_point, saved_point
from .spinors import advice_on_layout, interleaved, nested_spinors, spinor_table
from .twistors import listed_twistors, twistor_table

# How well the redundant parts of one record must agree.
_AGREEMENT = fmpq(1, 10**5)
_HALVES = ("angle_spinors", "square_spinors")

Columns = dict[str, Sequence[object]]
"""A value for each row, by the field of `Entry` that it fills."""


def point_in_record(source: object, options: Options) -> Reading:
    """Read the point of a mapping or an array. If it is given in several ways, they must agree."""
    if isinstance(source, Mapping):
        if is_saved_point(source):
            return saved_point(dict(source), options, point_in_record)
        given = unwrapped(source)
    elif (items := as_list(source)) is not None:
        key = next((x for x in ("spinors", "twistors") if x in options.layout), "momenta")
        given = modular_lips_keys(items) or {key: source} | lips_spinors(items)
    else:
        raise ChyError("a point is the path of a file, a mapping, or an array of momenta")
    record, unused = known_and_unused_keys(given)
    record = with_plain_integers(record)
    parts = [key for key in DATA if key in record and key != "square_spinors"]
    for own, other in permutations(_HALVES):
        if own in record and other not in record:
            raise ChyError(f"'{own}' needs '{other}' beside it")
    if not parts:
        raise ChyError(
            "a point needs the key 'invariants', 'momenta', 'spinors' or 'twistors'"
            + (f", and this has {excerpt(', '.join(unused), 80)}" if unused else "")
        )
    if "kinematics" in given:
        parts = parts[-1:]  # A certificate keeps spinors modulo its prime, for its own check.
    reading = _read_part(parts[0], record, options)
    for key in parts[1:]:
        _require_agreement(reading, key, record, options)
    return with_unused_keys(reading, unused)


def with_listed_columns(
    found: Iterable[Candidate], record: PointRecord, options: Options
) -> list[Candidate]:
    """Return the candidates, with the name, side and mass that other keys give each row."""
    columns = _columns(record, options)
    return [
        replace(x, table=_with_columns(x.table, columns)) if isinstance(x.table, GivenTable) else x
        for x in found
    ]


def _read_part(key: str, record: PointRecord, options: Options) -> Reading:
    if key == "invariants":
        if lists := [x for x in LISTS if x in record]:
            raise ChyError(f"'{lists[0]}' goes with momenta; for invariants, give 'process'")
        own = record.get("process")
        if own and options.process and read_process(own) != options.process:
            raise ChyError(f"the invariants are those of {excerpt(own)}; leave --process out")
        return read_invariants(record[key], with_settings(record, options))
    if key == "twistors" or (key == "momenta" and "twistors" in options.layout):
        table, options = twistor_table(listed_twistors(record[key]), with_settings(record, options))
        return _chosen([table], record, options)
    if key in ("momenta", "spinors") and (numbers := nested_spinors(record[key])):
        found = [spinor_table(numbers)]
    elif key == "momenta":
        sheet = read_sheet(array_rows(record[key]), [], {}, row_noun="momentum")
        if sheet.likely_fault:
            raise ChyError(sheet.likely_fault)
        found = [x for grid in sheet.grids for x in candidates(grid)]
    elif key == "spinors":
        found = [spinor_table(spinor_components(record[key], "'spinors'", 4))]
    else:
        halves = (spinor_components(record.get(x), f"'{x}'", 2) for x in _HALVES)
        found = [spinor_table(interleaved(*halves))]
    # There are at most half as many lines as legs, so the length tells which the masses are for.
    count = len(as_list(record.get("masses")) or ())
    if any(isinstance(x.table, GivenTable) and len(x.table.entries) == count for x in found):
        record = {**record, "masses": None, "leg masses": record["masses"]}
    return _chosen(found, record, with_settings(record, options))


def _chosen(found: list[Candidate], record: PointRecord, options: Options) -> Reading:
    from ..choice import chosen_reading

    tables = with_listed_columns(found, record, options)
    try:
        reading = chosen_reading(tables, options, is_record=True)
    except ChyError as error:
        raise type(error)(f"{error}{advice_on_layout(tables, options)}") from None
    reading.check_masses(options.file_masses)
    return reading


def _columns(record: PointRecord, options: Options) -> Columns:
    columns: Columns = {}
    if record.get("process") and (own := read_process(record["process"])) != options.process:
        # The file's process names the rows, and the user's orders the labels.
        columns |= {"name": [x.name for x in own], "incoming": [x.incoming for x in own]}
    for key in ("particles", "pdg"):
        if key in record:
            columns["name"] = [_name_in_its_case(x) for x in items_of(record[key], f"'{key}'")]
    if "status" in record:
        statuses = [number_of(x, "'status'").whole for x in items_of(record["status"], "'status'")]
        if set(statuses) != {-1, 1}:
            raise ChyError("'status' needs -1 for each incoming leg, and 1 for each outgoing one")
        columns["incoming"] = [x == -1 for x in statuses]
    if "leg masses" in record:
        mass_list(masses := items_of(record["leg masses"], "'masses'"))
        columns["mass"] = [number_of(x, "'masses'") for x in masses]
    return columns


def _name_in_its_case(given: object) -> str:
    """Return the name for a name or a PDG code. A quark keeps its capital, which may mislead."""
    found = particle(str(given))
    return found.name.upper() if found.is_capital else found.name


def _with_columns(table: GivenTable, columns: Columns) -> GivenTable | ChyError:
    entries = table.entries
    for field, values in columns.items():
        if len(values) != len(entries):
            return ChyError(f"it has {len(entries)} momenta, and lists {len(values)} particles")
        pairs = list(zip(entries, values, strict=True))
        if any(_differs(getattr(entry, field), value) for entry, value in pairs):
            return ChyError(f"it gives the {field} of a momentum twice, in different ways")
        entries = [replace(x, **{field: value}) for x, value in pairs]  # type: ignore[arg-type]
    return replace(table, entries=entries)


def _differs(own: object, listed: object) -> bool:
    if isinstance(own, str) and isinstance(listed, str):
        return own.lower() != listed.lower()
    return own is not None and own != listed


def _require_agreement(reading: Reading, key: str, record: PointRecord, options: Options) -> None:
    """Refuse a record whose part `key` is another point than the one that was read."""
    options = replace(options, layout=options.layout - {"spinors", "twistors"})
    if key == "invariants":  # They share the numbering of the rows.
        rows = [x for x in ("process-order", "label-order") if x in reading.layout]
        stated = options.layout & {"hatted", "physical"}
        options = replace(options, layout=stated.union(rows))
        record = {k: v for k, v in record.items() if k not in (*LISTS, "layout")}
    a, b = (x.invariants() for x in (reading, _read_part(key, record, options)))
    if a.points != b.points:
        raise ChyError(f"'{key}' has {b.points} particles, and the rest of it {a.points}")
    allowed = 0 if a.field.prime else _AGREEMENT * max(map(magnitude, a.independent))
    for i, j in independent_pairs(a.points):
        x, y = a[i, j], b[i, j]
        if x != y and (a.field.prime or magnitude(as_gaussian(x) - as_gaussian(y)) > allowed):
            raise ChyError(f"'{key}' gives s_{i}_{j} another value than the rest of it")
