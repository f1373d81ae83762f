"""One point in a text: a table of momenta, spinors, or statements of invariants."""

import re
from contextlib import suppress
from dataclasses import replace

from ...errors import ChyError, excerpt
from ..choice import chosen_reading
from ..layouts.grids import is_data, read_sheet
from ..layouts.headings import CELL_NAME
from ..layouts.tables import Candidate, candidates
from ..options import Options
from ..orders import TRAILER
from ..reaction import Particle, is_antiquark, particle
from ..reading import Reading
from ..text.moduli import without_moduli
from ..text.rows import Row, read_rows, subscripts
from ..text.spelling import with_complex_pairs, without_comments
from .finite_fields import with_prime
from .invariant_tables import invariants_in_table, with_decimal_points
from .invariants import is_invariant_name
from .keys import ALIASES, PointRecord, with_settings
from .records import point_in_record, with_listed_columns
from .saved import record_in_text
from .spinors import advice_on_layout, has_spinors, spinor_table, spinors_in, spinors_in_brackets
from .twistors import has_twistors, twistor_table, twistors_in

# Up to the coupling orders that MadGraph adds.
_REACTION = r"(?<![\w~+])(?:[\w~+]++ ?|-(?!>)){1,12}+-?> ?(?:[\w~+-]++(?![<=]) ?){1,12}"
_PROCESS = rf"(?im)^\W{{0,9}}process[ :='\"]{{1,5}}+ ?({_REACTION}{TRAILER})"
_UNIT = r"(?<![a-z])([kmgt])ev\b"


def read_text_point(given: str, options: Options) -> Reading:
    """Read the spinors, the twistors, the invariants or the table of momenta in a text."""
    if saved := record_in_text(given):
        return point_in_record(saved, options)
    given, prime = without_moduli(given)
    try:
        return _read_rows(with_decimal_points(given), prime, options)
    except ChyError:
        # A remark or a decimal comma is no statement, but a table may have them.
        if (table := invariants_in_table(given)) is None:
            raise
    _require_one_unit(given)
    reading = point_in_record(with_prime(table[0], prime), options)
    return replace(reading, notes=(*reading.notes, *table[1]))


def _read_rows(given: str, prime: int | None, options: Options) -> Reading:
    """Read a text by the rows of numbers and words into which it is cut."""
    text, comments = without_comments(given)
    record: PointRecord = {"process": found[1]} if (found := re.search(_PROCESS, text)) else {}
    rows, paired = read_rows(text, CELL_NAME), with_complex_pairs(text)
    paired_rows = read_rows(paired, CELL_NAME) if paired != text else rows
    if "twistors" in options.layout or has_twistors(paired_rows):
        options = with_settings(record := _with_stated(record, rows, prime), options)
        table, options = twistor_table(twistors_in(paired_rows), options)
        return chosen_reading(with_listed_columns([table], record, options), options)
    if spinors := _spinors(text, rows, options):
        options = with_settings(record := _with_stated(record, rows, prime), options)
        return chosen_reading(with_listed_columns([spinors], record, options), options)
    rows = paired_rows
    named = list(filter(_names_invariant, rows))
    if named and sum(map(is_data, rows)) <= sum(map(is_data, named)):
        _require_one_unit(given)
        return point_in_record(with_prime(_assignments(rows) | record, prime), options)
    options = with_settings(record := _with_stated(record, rows, prime), options)
    sheet = read_sheet(rows, text.split("\n"), comments)
    tables = with_listed_columns(
        (x for grid in sheet.grids for x in candidates(grid)), record, options
    )
    try:
        reading = chosen_reading(
            tables, options, notes=[f"line {k} is not used" for k in sheet.skipped]
        )
    except ChyError as error:
        if sheet.likely_fault:
            rest = f". Without that line, {error}" if sheet.skipped else ""
            raise ChyError(sheet.likely_fault + rest) from None
        raise type(error)(f"{error}{advice_on_layout(tables, options)}") from None
    if named:
        reading = reading.with_warning(
            "the momenta are read, and the invariants beside them are not"
        )
    if options.process and "process-order" in reading.layout and not record.get("process"):
        return _checked_against_titles(reading, options.process, [text, *comments.values()])
    return reading


def _spinors(text: str, rows: list[Row], options: Options) -> Candidate | None:
    """Return the table of spinors, if their labels, their brackets or the layout show any."""
    if has_spinors(rows):
        return spinors_in(rows)
    if numbers := spinors_in_brackets(text):
        _require_legs_in_order(rows)
        return spinor_table(numbers)
    return spinors_in(rows) if "spinors" in options.layout else None


def _require_legs_in_order(rows: list[Row]) -> None:
    """Refuse labels that would sort or name nested spinors, which are taken as they come."""
    labels = [row.words[0] for row in rows if row.is_assignment and len(row.numbers) > 1]
    indices = [subscripts(label)[1] for label in labels]
    if indices != sorted(indices) or any(map(is_antiquark, labels)):
        raise ChyError(
            "nested spinors are taken in the order in which they come, and their labels say "
            "otherwise; sort them, and name the particles with --process"
        )


def _require_one_unit(given: str) -> None:
    if len(set(re.findall(_UNIT, re.sub("[#!%].*|//.*", "", given).lower()))) > 1:
        raise ChyError("it mixes units, which are not converted; give all in one unit")


def _checked_against_titles(reading: Reading, process: list[Particle], texts: list[str]) -> Reading:
    """Return the reading, with a warning if a title lists the particles in another order. A title
    need not give the order of the rows, so that is no error."""
    ours = [(x.flavour[:1], x.is_anti) for x in process]
    for found in (x for text in texts if ">" in text for x in re.finditer(_REACTION, text)):
        left, right = (side.split() for side in re.split("-?>", found[0]))
        beams = sum(x.incoming for x in process)
        names = left[-beams:] + right[: len(process) - beams]
        with suppress(ChyError):
            theirs = [(x.flavour[:1], x.is_anti) for x in map(particle, names)]
            if theirs != ours and sorted(theirs) == sorted(ours):
                return reading.with_warning(
                    f"the file mentions the particles as {' '.join(names)}, and its rows are "
                    f"taken in the order {reading.process}"
                )
    return reading


def _names_invariant(row: Row) -> bool:
    is_statement = row.words and (row.is_assignment or row.numbers)
    return bool(is_statement) and is_invariant_name(row.words[0], needs_head=True)


def _assignments(rows: list[Row]) -> PointRecord:
    """Return all statements of a text of invariants. Refuse a number that belongs to no name."""
    record: PointRecord = {}
    for row in rows:
        if not row.words or (row.numbers and row.cells[0] in ("*", "/", "-", "^")):
            raise ChyError(f"line {row.line} has a number with no name")
        label, is_single = row.words[0], len(row.cells) == 2 and bool(row.numbers)
        if _names_invariant(row) and not is_single:
            raise ChyError(f"line {row.line}: {excerpt(label)} needs one number, as -3/4 or 1+2j")
        if is_single or (row.is_assignment and row.cells[1:]):
            value = row.numbers[0] if is_single else row.cells[1] if row.words[1:] else row.numbers
            if record.setdefault(label, value) != value:
                raise ChyError(f"line {row.line} gives {excerpt(label)} twice, with another value")
    return record


def _with_stated(given: PointRecord, rows: list[Row], prime: int | None) -> PointRecord:
    """Add what a text states beside its momenta, such as mt = 173, and the prime of its numbers."""
    masses: PointRecord = {}
    record = given | {"masses": masses}
    for row in rows:
        if row.is_assignment and len(row.cells) == 2 and row.numbers:
            label = row.words[0].lower()
            if found := re.fullmatch(r"(?:m|mass)_?(top|bottom|charm|[udscbt])", label):
                masses[found[1]] = row.numbers[0]
            elif (key := ALIASES.get(label, label)) in ("pairs", "prime"):
                record[key] = row.numbers[0]
    return with_prime(record, prime)
