"""Tables of momenta, as generators print them and spreadsheets save them."""

import csv
import re
import unicodedata
from dataclasses import dataclass

from flint import fmpq

from ..algebra.parsing import DECIMAL, exact_number
from ..errors import ChyError, excerpt
from ..kinematics.measured import Cartesian

_AXES = ("E", "px", "py", "pz")
_HEADINGS = {"E": "e|energy|p0|pe", "px": "px|p1", "py": "py|p2", "pz": "pz|p3", "m": "m|mass"}
_UNIT = r"[\[(][^\])]*[\])]|/?\b[kmgt]ev(/c(\^?2)?)?\b"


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
        cells = _cells(re.split(r"[#!%]|//", line)[0])
        numbers = sum(map(_is_number, cells))
        if numbers >= 3 and 2 * numbers > len(cells):
            if not re.match(r"sum|total", cells[0].lower()):
                rows[place] = _numbers(place, cells)
        elif not rows:
            header = _header(line) or header
    if not rows:
        raise ChyError("it is neither JSON nor a table with rows of E px py pz")
    widths = [len(cells) for cells in rows.values()]
    width = max(widths, key=widths.count)
    for place, cells in rows.items():
        if len(cells) != width or not 4 <= width <= 6:
            raise ChyError(
                f"line {place} has {len(cells)} numbers; every row needs E px py pz, "
                "with an index before them or a mass after them in all rows or in none"
            )
    return _arrange(list(rows.values()), header)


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


def _numbers(place: int, cells: list[str]) -> list[str]:
    """The row without the name of its particle."""
    numbers = []
    for k, cell in enumerate(cells):
        if _is_number(cell):
            numbers.append(cell)
        elif k > 1 or not re.fullmatch(r"(?!nan|inf)[a-z][\w~:=]*|[0-9]+:", cell.lower()):
            raise ChyError(
                f"line {place}: {excerpt(cell)} is not a number; "
                "write it without units or thousands separators"
            )
    return numbers


def _header(line: str) -> list[str]:
    """The order of E, px, py, pz and m, if the line names them."""
    words = re.findall(r"[a-z0-9]+", re.sub(_UNIT, " ", line.lower().replace("_", "")))
    found = [key for word in words for key in _HEADINGS if re.fullmatch(_HEADINGS[key], word)]
    return found if sorted(found) in (sorted(_AXES), sorted(_HEADINGS)) else []


def _arrange(cells: list[list[str]], header: list[str]) -> MomentumTable:
    rows = [[exact_number(cell) for cell in row] for row in cells]
    width, first = len(rows[0]), sorted(row[0] for row in rows)
    counts = width > 4 and first[0] in (0, 1) and first == [first[0] + k for k in range(len(rows))]
    if counts:
        rows.sort(key=lambda row: row[0])
    skipped = int(counts or width == 6)
    names = header if len(header) == width - skipped else [*(header or _AXES), "m"]
    if len(header) > width - skipped:
        names = [name for name in header if name != "m"]
    columns = [dict(zip(names, row[skipped:], strict=False)) for row in rows]
    return MomentumTable(
        [tuple(column[axis] for axis in _AXES) for column in columns],
        [column["m"] for column in columns] if "m" in columns[0] else None,
        significant_digits([cell for row in cells for cell in row[skipped:]]),
    )


def significant_digits(numbers: list[str]) -> int:
    mantissas = (re.split("[eEdD]", number)[0] for number in numbers)
    return max(len(re.sub(r"\D", "", mantissa).strip("0")) for mantissa in mantissas)
