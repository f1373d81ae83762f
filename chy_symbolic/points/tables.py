"""Tables of momenta, as generators print them and spreadsheets save them."""

import csv
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from flint import fmpq

from ..algebra.decimals import DECIMAL, exact_number
from ..errors import ChyError, excerpt
from .measured import Cartesian

_AXES = ("E", "px", "py", "pz")
_HEADINGS = {"E": "e|energy|p0|pe", "px": "px|p1", "py": "py|p2", "pz": "pz|p3", "m": "m|mass"}
_INDEX = "n|i|no|nr|index|row|leg"
# Spreadsheet errors would pass for comments, and accountants' negatives for brackets.
_MISLEADING = r"#(DIV/0|N/A|VALUE|REF|NUM|NAME|NULL)\b|(?<=[,;\t])\([0-9.]+\)(?=[,;\t]|$)"
_CAPTION_OR_UNIT = r"^.*:|/?\b(in )?[kmgt]ev(/c(\^?2)?)?\b"


@dataclass(frozen=True)
class MomentumTable:
    momenta: list[Cartesian]
    masses: list[fmpq] | None
    digits: int
    """The most significant digits that any component has."""


def read_table(text: str) -> MomentumTable:
    header: list[str] = []
    rows: dict[int, list[str]] = {}
    for place, line in enumerate(unicodedata.normalize("NFKC", text).split("\n"), 1):
        line = re.sub("[\u2212\u2013]", "-", re.sub("[\ufeff\u200b]", "", line))
        if misleading := re.search(_MISLEADING, line):
            raise _not_a_number(place, misleading[0])
        cells = _cells(re.split(r"[#!%]|//", line)[0])
        numbers = sum(map(_is_number, cells))
        if numbers >= 3 and 2 * numbers > len(cells):
            if not re.match(r"sum|total", cells[0].lower()):
                rows[place] = cells
        elif not rows:
            header = _header(line) or header
    if not rows:
        raise ChyError("it is neither JSON nor a table with rows of E px py pz")
    if len(header) != _usual_width(rows):
        rows = {place: _without_name(place, cells) for place, cells in rows.items()}
        header = _positional_header(rows, header)
    named = []
    for place, cells in rows.items():
        if len(cells) != len(header):
            raise ChyError(
                f"line {place} has {len(cells)} values; every row needs E px py pz, "
                "with an index before them or a mass after them in all rows or in none"
            )
        named.append(dict(zip(header, cells, strict=True)))
        if bad := [
            named[-1][key] for key in header if key in _HEADINGS and not _is_number(named[-1][key])
        ]:
            raise _not_a_number(place, bad[0])
    if _counts_rows([row.get("index", "") for row in named]):
        named.sort(key=lambda row: exact_number(row["index"]))
    return MomentumTable(
        [tuple(exact_number(row[axis]) for axis in _AXES) for row in named],
        [exact_number(row["m"]) for row in named] if "m" in header else None,
        significant_digits([row[axis] for row in named for axis in _AXES]),
    )


def _cells(line: str) -> list[str]:
    """A comma is a decimal mark if something else parts the numbers."""
    if '"' in line and not re.search(r"[;\t]", line):
        quoted = next(csv.reader([line[:10_000]], skipinitialspace=True))
        line = ";".join(quoted) if len(quoted) > 1 else line
    cells = re.findall(r"[^\s;|\"'\[\](){}]+", line)
    if len(cells) < 4 or any(cell[0] == "," or cell[-1] == "," for cell in cells):
        return [part for cell in cells for part in cell.split(",") if part]
    return [cell if "." in cell else cell.replace(",", ".", 1) for cell in cells]


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(rf"{DECIMAL}|[+-]?[0-9]+/[0-9]+", cell))


def _not_a_number(place: int, cell: str) -> ChyError:
    return ChyError(
        f"line {place}: {excerpt(cell)} is not a number; write it as in -1234.5 or -1.2345E+03"
    )


def _header(line: str) -> list[str]:
    """What each column holds ("" if unknown), if the line names the four components."""
    text = re.sub(_CAPTION_OR_UNIT, " ", line.lower().replace("_", "").lstrip("#!%/ "))
    words = re.findall(r"[^\s,;|\"'()\[\]]+", text)
    patterns = _HEADINGS | {"index": _INDEX}
    keys = [next((k for k in patterns if re.fullmatch(patterns[k], word)), "") for word in words]
    return keys if all(keys.count(axis) == 1 for axis in _AXES) else []


def _without_name(place: int, cells: list[str]) -> list[str]:
    """A row may start with the name of its particle, before or after the index."""
    numbers = []
    for k, cell in enumerate(cells):
        if _is_number(cell):
            numbers.append(cell)
        elif k > 1 or not re.fullmatch(r"(?!nan|inf)[a-z][\w~:=]*|[0-9]+:", cell.lower()):
            raise _not_a_number(place, cell)
    return numbers


def _positional_header(rows: dict[int, list[str]], header: list[str]) -> list[str]:
    """The columns where no header names each one: an index may lead, and a mass may follow."""
    width = _usual_width(rows)
    has_index = width >= 6 or (width == 5 and _counts_rows([cells[0] for cells in rows.values()]))
    names = [key for key in header if key in _HEADINGS] or list(_AXES)
    if width - has_index <= 4:
        names = [key for key in names if key != "m"]
    elif "m" not in names:
        names.append("m")
    return ["index"] * has_index + names


def _usual_width(rows: dict[int, list[str]]) -> int:
    return Counter(map(len, rows.values())).most_common(1)[0][0]


def _counts_rows(cells: list[str]) -> bool:
    values = sorted(exact_number(cell) for cell in cells if _is_number(cell))
    return any(values == list(range(first, first + len(cells))) for first in (0, 1))


def significant_digits(numbers: list[str]) -> int:
    mantissas = (re.split("[eEdD]", number)[0] for number in numbers)
    return max(len(re.sub(r"\D", "", mantissa).strip("0")) for mantissa in mantissas)
