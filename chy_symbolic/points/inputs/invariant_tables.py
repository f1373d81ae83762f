"""Invariants in a spreadsheet: a row or a column for each, with decimal commas or remarks."""

import csv
import re
from contextlib import suppress
from itertools import takewhile

from ...errors import ChyError, excerpt
from ..text.numbers import read_number
from .invariants import is_invariant_name
from .keys import PointRecord, is_setting

Cells = list[str]

_DELIMITERS = ";\t|,"
_DECIMAL_COMMA = re.compile(r"(?<![\w.,(\[])([0-9]*+),(?=[0-9]++(?![.,]))")
_STATEMENT = re.compile(r"(\w++) *+[=:] *+(.++)")
_STATEMENT_WITH_COMMA = re.compile(
    r"(?m)^( *+[A-Za-z][^\s=]*+(?: *+= *+| ++)[+-]?[0-9]++),"
    r"(?=[0-9]++(?:[eE][+-]?[0-9]++)?(?: *+[kMGT]eV(?:\^?2)?)?[ ;]*+(?:#.*+)?$)"
)
_LABEL = re.compile("[0-9]{1,2}")
_VALUE = r"(?i)val(ue)?s?\b|re(al)?\b"
_IMAGINARY = r"(?i)im(ag(inary)?)?\b"
_REMARK = r"(?i)remark|comment|note|source|description|ref|err|uncertaint"
# So many rows of so many numbers may be momenta, which must not be passed over.
_SMALLEST_TABLE = 4


def with_decimal_points(text: str) -> str:
    """Return statements such as s12 = 2,5 with points. One alone may be a slip, and stays."""
    pointed, count = _STATEMENT_WITH_COMMA.subn(r"\1.", text)
    return pointed if count > 1 and not re.search(r"= *+[+-]?[0-9]*+\.[0-9]", text) else text


def invariants_in_table(text: str) -> tuple[PointRecord, list[str]] | None:
    """Return the statements of a table of invariants, and notes on what is left out of them.
    Return None if the text is no such table."""
    lines = [x for x in text.split("\n") if not x.lstrip().startswith(("#", "```"))]
    for delimiter in _DELIMITERS:
        rows = [row for row in _rows(lines, delimiter) if any(row)]
        stated = [x for row in rows if (x := _statement(row))]
        rows = _with_labels_joined([row for row in rows if not _statement(row)])
        if any(map(_is_header_of_names, rows)):
            rows = _turned(rows)
        places = [k for row in rows for k, x in enumerate(row) if row[1:] and _is_name(x)]
        if len(places) > 1 and not _may_hold_momenta(rows):
            return _statements(_from_names(rows, min(places)), stated, delimiter)
    rows = [x.split() for x in lines if x.strip()]
    joined = _with_labels_joined(rows)
    return None if joined is rows else _statements(joined, [], " ")


def _rows(lines: list[str], delimiter: str) -> list[Cells]:
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []
    return [[cell.strip() for cell in row] for row in rows]


def _statement(row: Cells) -> tuple[str, str] | None:
    """Return the name and value of a row that only states something, such as pairs = 2."""
    found = None if any(row[1:]) else _STATEMENT.fullmatch(row[0])
    return (found[1], found[2]) if found and _is_statement(found[1], found[2]) else None


def _with_labels_joined(rows: list[Cells]) -> list[Cells]:
    """Return rows `i, j, value` as `s_i_j, value`, and any other table as it is. Further columns
    need a header that starts with i and j."""
    if rows and [x.lower() for x in rows[0][:3]] == ["", "i", "j"]:
        return _with_labels_joined([row[1:] for row in rows])  # The first column counts the rows.
    has_header = bool(rows) and not any(map(_is_number, rows[0]))
    header, body = (rows[0], rows[1:]) if has_header else ([], rows)
    has_labels = all(row[2:] and all(map(_LABEL.fullmatch, row[:2])) for row in body)
    says_labels = [x.lower() for x in header[:2]] == ["i", "j"] and header[2:3] != ["k"]
    if not (body[1:] and has_labels and (says_labels or not any(any(x[3:]) for x in body))):
        return rows
    heading = re.sub(r"[\s_{}()\[\],]", "", "".join(header[2:3])).lower()
    is_product = bool(re.fullmatch(r"pp(ij)?|pi[.*\u00b7]?pj", heading))
    if heading and not is_product and not re.match(rf"{_VALUE}|(s(hat)?(ij)?|invariant)$", heading):
        raise ChyError(
            f"its rows have two labels and a number, and the heading {excerpt(header[2])} does not "
            "say what that is; head it 's_ij' for an invariant, or 'p_i.p_j'"
        )
    if any(not int(label) for row in body for label in row[:2]):
        raise ChyError("its rows have two labels and a number, and a label is 0; count from 1")
    named = [[f"{'pp' if is_product else 's'}_{i}_{j}", *rest] for i, j, *rest in body]
    return [["name", "value", *header[3:]], *named]


def _is_statement(name: str, value: str) -> bool:
    return _is_name(name) or is_setting(name) or _is_number(value)


def _is_name(cell: str) -> bool:
    # "s12 2" is a name and its value, and no name of three labels.
    return is_invariant_name(cell, needs_head=True) and not re.search(r"[0-9][ ,][0-9]+$", cell)


def _is_number(cell: str) -> bool:
    with suppress(ChyError):
        return bool(read_number(_DECIMAL_COMMA.sub(r"\1.", cell)))
    return False


def _is_header_of_names(row: Cells) -> bool:
    return sum(map(_is_name, row)) > 1 and not any(map(_is_number, row))


def _may_hold_momenta(rows: list[Cells]) -> bool:
    counts = (len(re.findall("[0-9.]+", " ".join(x))) for x in rows if not any(map(_is_name, x)))
    return sum(count >= _SMALLEST_TABLE for count in counts) >= _SMALLEST_TABLE


def _turned(rows: list[Cells]) -> list[Cells]:
    """Return a row for each column of a table whose header names the invariants."""
    start = list(map(_is_header_of_names, rows)).index(True)
    header, values = rows[start], [x for x in rows[start + 1 :] if any(map(_is_number, x))]
    if len(values) != 1:
        raise ChyError(f"it has {len(values)} rows of values under its invariants; give one point")
    if any(values[0][len(header) :]):
        raise ChyError(
            f"it has {len(values[0])} values under {len(header)} headings; put a number with a "
            "decimal comma in quotes"
        )
    pairs = zip(header, values[0] + [""] * len(header), strict=False)
    return [*rows[:start], *([name, value] for name, value in pairs if name)]


def _from_names(rows: list[Cells], place: int) -> list[Cells]:
    """Return the rows with the column of names first. The columns before it only count the rows,
    unless a header puts the values there."""
    rows = [row + [""] * (place + 1 - len(row)) for row in rows]
    above = takewhile(lambda row: not _is_name(row[place]), rows)
    kept = place if any(re.match(_VALUE, x) for row in above for x in row[:place]) else 0
    return [[row[place], *row[:kept], *row[place + 1 :]] for row in rows]


def _statements(
    rows: list[Cells], stated: list[tuple[str, str]], delimiter: str
) -> tuple[PointRecord, list[str]]:
    """Return the value of each row by its name, which is its first cell, and those `stated`."""
    first = next(k for k, row in enumerate(rows) if _is_name(row[0]))
    headers = (x for x in reversed(rows[:first]) if any(re.match(_VALUE, y) for y in x[1:]))
    header = next(headers, [])
    column = next((k for k, x in enumerate(header) if k and re.match(_VALUE, x)), 1)
    rows = [row + [""] * (column + 2 - len(row)) for row in rows if row is not header]
    has_points = any(re.search(r"[0-9]\.[0-9]", row[column]) for row in rows)
    found: list[tuple[str, object]] = [(x, _with_point(y, has_points)) for x, y in stated]
    has_remarks = False
    for row in rows:
        if _is_statement(row[0], row[column]) or re.match(r"[-+*/^ ]*+[0-9]++[^-]", row[0] + " "):
            _require_one_value(row, column, header, delimiter)
            imaginary, remarks = _other_cells(row, column, header)
            parts = [_with_point(x, has_points) for x in (row[column], *imaginary)]
            found.append((row[0], parts if imaginary else parts[0]))
            has_remarks |= bool(remarks)
    record: PointRecord = {}
    for name, value in found:
        if record.setdefault(name, value) != value:
            raise ChyError(f"it gives {excerpt(name)} twice, with another value")
    return record, ["the remarks beside the invariants are not used"] if has_remarks else []


def _require_one_value(row: Cells, column: int, header: Cells, delimiter: str) -> None:
    name, value, following = row[0], row[column], row[column + 1]
    if not name or not value:
        lack = "value" if re.match("[A-Za-z]", name) else "name"
        raise ChyError(f"{excerpt(name or value)} has no {lack} beside it")
    # Under the headings re and im, two numbers that fill the row are its two parts.
    if re.match(_IMAGINARY, "".join(header[column + 1 :][:1])) and not any(row[column + 2 :]):
        return
    if delimiter == "," and re.fullmatch("[+-]?[0-9]+", value) and following[:1].isdigit():
        raise ChyError(
            f"the comma in {excerpt(f'{value},{following}')} of {name} may be a decimal mark or "
            "part two cells; put the number in quotes, or use a decimal point"
        )


def _other_cells(row: Cells, column: int, header: Cells) -> tuple[Cells, Cells]:
    """Return the imaginary part, if the row has one, and its remarks. Refuse any other number."""
    imaginary, remarks = [], []
    for k, (cell, heading) in enumerate(zip(row, header + [""] * len(row), strict=False)):
        if k in (0, column) or not cell:
            continue
        if re.match(_IMAGINARY, heading):
            imaginary.append(cell)
        elif _is_number(cell) and not re.match(_REMARK, heading):
            raise ChyError(
                f"{row[0]} has a second number, {excerpt(cell)}; remove its column, or head the "
                "two 'value' and 'remark', or 're' and 'im'"
            )
        else:
            remarks.append(cell)
    return imaginary, remarks


def _with_point(cell: str, has_points: bool) -> str:
    """Return a number with a point for its decimal comma. Where others have decimal points, a comma
    before three digits may group thousands, and is refused."""
    if re.fullmatch(r"\([0-9.,]++\)", cell):
        raise ChyError(
            f"{excerpt(cell)} may be negative, as in accounts; write it with no brackets"
        )
    if not _is_number(cell):
        return cell
    if has_points and re.search("[0-9],[0-9]{3}(?![0-9])", cell):
        raise ChyError(
            f"{excerpt(cell)} has a comma, and other numbers a decimal point; use one mark, and no "
            "thousands separators"
        )
    return _DECIMAL_COMMA.sub(r"\1.", cell)
