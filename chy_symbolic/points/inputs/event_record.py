"""A generator's record of one event, whatever file or library it comes from.

Every source brings its particles to the rows of the Les Houches accord, so all are treated alike.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from math import isfinite
from typing import NamedTuple

from flint import fmpq

from ...errors import ChyError
from ..events import Outline
from ..layouts.tables import BEAM_STATUS, Candidate, Entry, GivenTable, incoming_by_status
from ..options import Options
from ..reaction import TOP_CODE, is_parton_name, name_of_code, quark_flavour
from ..reading import Reading
from ..shell.measured import as_double
from ..shell.shower_masses import Moved, Parton, without_shower_masses
from ..text.numbers import plain_floats, read_number

Rows = Sequence[Sequence[str]]
"""For each particle: code, status, two mothers, two colours, px, py, pz, E and mass."""
CODE, STATUS, _MOTHER, MASS = 0, 1, 2, 10
MOMENTUM = slice(6, 10)
INCOMING, OUTGOING, _RESONANCE = -1, 1, 2

_Kind = tuple[tuple[str, str, str, str], ...]
"""The code, status, first mother and mass of each row."""
_LAYOUT = ("rows", "energy-last")
# A message names so many of the intermediate particles that are outside QCD.
_MOST_NAMED = 5
# The exact reader takes a mass for 0 up to twice this part of the energy, or more.
_ROUND_OFF = 5e-7
_DECAYED = "tops that decay are taken as outgoing, and their decay products are skipped"
_HINT = "; without --tolerance, its masses are mended by rescaling the momenta"


def record_row(
    code: object, status: object, momentum: Sequence[object], mass: object, mother: object = 0
) -> list[str]:
    """Return the row of a particle whose momentum is px, py, pz, E. Its mass may be None."""
    cells = [code, status, mother, 0, 0, 0, *momentum, "" if mass is None else mass]
    return list(map(str, cells))


class _Roles(NamedTuple):
    """What the rows of one kind of event are."""

    external: list[tuple[int, str, bool]]
    """The place of each row from 0, its name, and whether it is incoming."""
    skipped: list[str]
    """The names of the intermediate particles."""
    has_decays: bool
    masses: list[tuple[str, float]]
    """The flavour and mass of each external row, or nothing unless all are partons with one."""
    is_plain: bool
    """Whether the gluons are massless, and each flavour has one mass."""


def read_record(rows: Callable[[], Rows], number: int, options: Options) -> Reading:
    """Read the external partons of the event with these rows. An error names the event."""
    foreign = ""
    try:
        given = rows()
        roles = _roles(_kind(given))
        outside_qcd = sorted({x for x in roles.skipped if not is_parton_name(x)})
        foreign = ", ".join(outside_qcd[:_MOST_NAMED])
        notes = [f"event {number}"]
        if roles.skipped:
            notes.append(f"skipped: {', '.join(roles.skipped)}")
        reading = _reading(given, roles, options, notes)
    except ChyError as error:
        through = f", which goes through {foreign}" if foreign else ""
        raise type(error)(f"event {number}{through}: {error}") from None
    if roles.has_decays:
        reading = reading.with_warning(_DECAYED)
    warning = f"the event goes through {foreign}, and only its external partons are used"
    return reading.with_warning(warning) if foreign else reading


def record_outline(rows: Callable[[], Rows], options: Options) -> Outline | None:
    """Return the outline of the event with these rows, or None if only the exact reader can tell
    what it is."""
    try:
        given = rows()
        kind = _kind(given)
        roles, codes = _roles(kind), [x[CODE] for x in kind]
        decimals = [x for cells in given for x in cells[MOMENTUM]]
        numbers = plain_floats(decimals)
        moved = _mended(given, roles, options) if options.tolerance is None else None
    except ValueError:
        return None
    if moved is None and (roles.is_plain or options.tolerance is not None):
        return Outline(kind, numbers, codes, decimals=decimals)
    particles = tuple(x[:-1] for x in kind)
    if moved is None:
        rounded = (particles, *_without_round_off(roles, numbers))
        return Outline(rounded, numbers, codes, decimals=decimals)
    masses = [0.0] * len(kind)
    for x in moved.partons:
        numbers[4 * x.row - 4 : 4 * x.row] = *x.momentum[1:], x.momentum[0]
        masses[x.row - 1] = x.mass
    if options.masses:  # A mass that is stated for a line must not be left to the event.
        return Outline((particles, *masses, *moved.remarks), numbers, codes, moved.shift)
    pattern = tuple(map(bool, masses))
    return Outline((particles, pattern, *moved.remarks), numbers, codes, moved.shift, masses)


def _without_round_off(roles: _Roles, numbers: list[float]) -> list[float]:
    """Return the masses, with 0 where the exact reader takes one for the root of round-off. Those
    would make each event a kind of its own."""
    energies = (numbers[4 * k + 3] for k, _, _ in roles.external)
    return [
        mass if mass > _ROUND_OFF * abs(energy) else 0.0
        for (_, mass), energy in zip(roles.masses, energies, strict=True)
    ]


def _kind(rows: Rows) -> _Kind:
    return tuple([(cells[CODE], cells[STATUS], cells[_MOTHER], cells[MASS]) for cells in rows])


@lru_cache(maxsize=256)
def _roles(kind: _Kind) -> _Roles:
    codes, statuses, mothers = ([_whole(x[k]) for x in kind] for k in (CODE, STATUS, _MOTHER))
    tops = _decayed_tops(codes, statuses, mothers)
    products = _descendants(tops, mothers)
    external, skipped = [], []
    for k, side in enumerate(incoming_by_status(statuses)):
        if k in products:
            continue
        if side is not None or k in tops:
            external.append((k, name_of_code(codes[k]), bool(side)))
        elif statuses[k] != BEAM_STATUS:
            skipped.append(name_of_code(codes[k]))
    masses: list[tuple[str, float]] = []
    if all(name == "g" or abs(codes[k]) in range(1, TOP_CODE + 1) for k, name, _ in external):
        with suppress(ValueError):
            values = plain_floats([kind[k][-1] for k, _, _ in external])
            flavours = [_flavour(name) for _, name, _ in external]
            masses = list(zip(flavours, map(abs, values), strict=True))
    distinct = {("", 0.0), *masses}
    return _Roles(external, skipped, bool(tops), masses, len(distinct) == len(dict(distinct)))


@lru_cache(maxsize=256)
def _whole(text: str) -> int:
    return read_number(text).whole or 0


@lru_cache(maxsize=16)
def _flavour(name: str) -> str:
    return quark_flavour(name) or ""


def _decayed_tops(codes: list[int], statuses: list[int], mothers: list[int]) -> set[int]:
    """Return the places of the tops that decay weakly: they have daughters, and none is a top."""
    tops = [k for k, code in enumerate(codes) if abs(code) == TOP_CODE]
    parents = {x - 1 for x in mothers} - {mothers[k] - 1 for k in tops}
    return {k for k in tops if statuses[k] == _RESONANCE and k in parents}


def _descendants(places: set[int], mothers: list[int]) -> set[int]:
    found: set[int] = set()
    while places := {k for k, x in enumerate(mothers) if x - 1 in places} - found:
        found |= places
    return found


def _mended(rows: Rows, roles: _Roles, options: Options) -> Moved | None:
    """Return the partons with masses that an amplitude can have, or None if theirs will do."""
    if not roles.masses or (roles.is_plain and not options.masses):
        return None
    partons = []
    for (k, _, is_incoming), (flavour, mass) in zip(roles.external, roles.masses, strict=True):
        try:
            px, py, pz, energy = plain_floats(list(rows[k][MOMENTUM]))
        except ValueError:
            return None  # The exact reader says which number is wrong.
        if not isfinite(px + py + pz + energy + mass):
            return None
        partons.append(Parton(k + 1, flavour, is_incoming, (energy, px, py, pz), mass))
    return without_shower_masses(partons, {k: as_double(x) for k, x in options.masses.items()})


def _reading(rows: Rows, roles: _Roles, options: Options, notes: list[str]) -> Reading:
    try:
        moved = _mended(rows, roles, options)
    except ChyError:
        # With few digits, its masses may be too small to matter.
        with suppress(ChyError):
            return _as_written(rows, roles, options, notes)
        raise
    if moved is None:
        return _as_written(rows, roles, options, notes)
    if options.tolerance is not None:  # It bounds every move.
        try:
            return _as_written(rows, roles, options, notes)
        except ChyError as error:
            raise type(error)(f"{error}{_HINT}") from None
    new_rows = list(rows)
    for x in moved.partons:
        new_rows[x.row - 1] = record_row(0, 0, [*x.momentum[1:], x.momentum[0]], x.mass)
    reading = _as_written(new_rows, roles, options, notes)
    assert reading.momenta
    source = replace(reading.momenta, earlier_shift=fmpq(*moved.shift.as_integer_ratio()))
    return replace(reading, source=source, warnings=(*reading.warnings, *moved.remarks))


def _as_written(rows: Rows, roles: _Roles, options: Options, notes: list[str]) -> Reading:
    from ..choice import chosen_reading

    entries = []
    for k, name, is_incoming in roles.external:
        px, py, pz, energy = map(read_number, rows[k][MOMENTUM])
        mass = read_number(rows[k][MASS]) if rows[k][MASS] else None
        entries.append(Entry(k + 1, (energy, px, py, pz), mass, name, is_incoming))
    return chosen_reading([Candidate(_LAYOUT, GivenTable(entries, _LAYOUT))], options, notes=notes)
