"""Columns that the text names: in a header, before each cell, or as lists of their own."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ...algebra.dense import transposed
from ...errors import ChyError
from ...kinematics.cartesian import AXES
from ..text.numbers import Number
from ..text.rows import Row, subscripts
from ..text.spelling import not_a_number

_HEADINGS = {
    "E": "e|energy|energies|pe",
    "px": "[pk]?x",
    "py": "[pk]?y",
    "pz": "[pk]?z",
    "m": "m|mass|masses",
    "id": "ids?|pids?|pdgs?|pdg_?(id|code)s?|idup|kf|code|flavou?rs?|particles?",
    "status": "status|stat|istup",
}
# These head a column. Before a row, p1 or n is more likely a particle's momentum.
_IN_HEADER = {"E": "[pk]0", "px": "p1", "py": "p2", "pz": "p3", "index": "n|i|no|nr|index|row|leg"}
CELL_NAME = "|".join(_HEADINGS.values()) + "|p_[xyz]"
# A header is looked for so many lines above its table, and in so many characters of each.
_LINES_TO_HEADER, _LONGEST_HEADER = 50, 1000
_CAPTION_OR_UNIT = r"^.*:|/?\b(in )?[kmgt]ev(/c(\^?2)?)?\b"


@dataclass(frozen=True)
class Grid:
    """One row of numbers and of words for each particle."""

    numbers: list[list[Number]]
    words: list[list[str]]
    direction: str = "rows"
    keys: list[str] | None = None
    """What heads each column, where that is known."""
    order: list[str] | None = None
    """Otherwise the order of the components, if a header gives it."""
    beside: Mapping[str, list[Number]] = field(default_factory=dict)
    """Masses, codes or statuses that are listed apart."""


def heading(word: str, in_header: bool = False) -> str | None:
    """Return the column that a word names, such as px or id, or None. `in_header` admits the names
    that mean a column only there."""
    plain = re.sub(r"[_^{}$\\]", "", word.lower())
    patterns = [*_HEADINGS.items(), *(_IN_HEADER.items() if in_header else ())]
    return next((key for key, pattern in patterns if re.fullmatch(pattern, plain)), None)


def header_above(line: int, lines: Sequence[str], comments: Mapping[int, str]) -> list[str]:
    """Return the headings of the nearest line or comment above that names the four components."""
    for k in range(line - 1, max(line - _LINES_TO_HEADER, 0), -1):
        for text in (*lines[k - 1 : k], comments.get(k, "")):
            text = re.sub(_CAPTION_OR_UNIT, " ", text[:_LONGEST_HEADER].lower().replace("_", ""))
            words = re.findall(r"[^\s,;|&#!%\"'()\[\]]+", text)
            keys = [heading(word, in_header=True) or word for word in words]
            if all(keys.count(axis) == 1 for axis in AXES):
                return keys
    return []


def under_header(rows: Sequence[Row], header: list[str]) -> Grid | None:
    """Return the grid if the header names every column, but perhaps a first one of labels."""
    if not header or len({len(row.cells) for row in rows}) != 1:
        return None
    columns = list(zip(*(row.cells for row in rows), strict=True))
    is_labelled = all(isinstance(x, str) or x.whole is not None for x in columns[0])
    keys = ["", *header] if is_labelled and len(columns) == len(header) + 1 else header
    if len(keys) != len(columns):
        return None
    kept = {}
    for place, (key, column) in enumerate(zip(keys, columns, strict=True)):
        words = [(row.line, x) for row, x in zip(rows, column, strict=True) if isinstance(x, str)]
        if not words:
            kept[place] = key
        elif key in (*AXES, "m") and len(words) < len(rows):
            raise not_a_number(*words[0])
    if not set(kept.values()) >= set(AXES):
        return None
    numbers = [[x for k in kept if isinstance(x := row.cells[k], Number)] for row in rows]
    return Grid(numbers, [row.words for row in rows], keys=list(kept.values()))


def with_named_cells(rows: Sequence[Row]) -> Grid | None:
    """Return the grid if every row names its own cells, as in E=500 px=0 py=0 pz=500."""
    named = []
    for row in rows:
        pairs = [(a, b) for a, b in pairwise(["", *row.cells]) if isinstance(b, Number)]
        cells = {(heading(a) or a) if isinstance(a, str) else "": b for a, b in pairs}
        if len(cells) < len(pairs) or not set(cells) >= set(AXES):
            return None
        named.append(cells)
    if not named:
        return None
    keys = [key for key in named[0] if all(key in cells for cells in named)]
    for row, cells in zip(rows, named, strict=True):
        if lone := [key for key in cells if heading(key) and key not in keys]:
            raise ChyError(f"line {row.line} gives {lone[0]}, and another row does not")
    return Grid([[x[key] for key in keys] for x in named], [x.words for x in rows], keys=keys)


def listed_columns(rows: Sequence[Row]) -> dict[str, Row]:
    """Return the columns that are given as E = [500, 500, ...], or as E1 = 500, E2 = 500, ..."""
    lists, entries = [], []
    for row in rows:
        if len(row.numbers) >= 4 and row.words and not row.is_nested:
            keys = set(filter(None, map(heading, row.words)))
            if len(keys) == 1 and row.cells == [*row.words, *row.numbers]:
                lists.append((keys.pop(), row))
        elif len(row.numbers) < 3:
            for word, number in pairwise(row.cells):
                if isinstance(word, str) and isinstance(number, Number):
                    stem, indices = subscripts(word)
                    entries.append((indices, heading(stem), Row(row.line, [number])))
    counts = Counter(key for key, _ in lists)
    found = {key: row for key, row in lists if counts[key] == 1}
    counts = Counter(key for _, key, _ in entries if key)
    if set(counts) >= set(AXES):
        entries.sort(key=lambda x: x[0])
        if len({tuple(x[0] for x in entries if x[1] == axis) for axis in AXES}) > 1:
            raise ChyError("E, px, py and pz are not all given with the same indices")
    for _, key, row in entries:
        if key and counts[key] >= 4:
            found.setdefault(key, Row(row.line)).cells.extend(row.cells)
    # A momentum may be called e or x.
    return found if set(found) >= set(AXES) else {k: found[k] for k in found if k not in AXES}


def from_columns(columns: Mapping[str, list[Number]]) -> Grid:
    """Return the grid that has these columns, which must be equally long."""
    count = len(columns["E"])
    for key, values in columns.items():
        if len(values) != count:
            raise ChyError(f"it lists {count} values of E and {len(values)} of {key}")
    numbers = transposed(list(columns.values()))
    return Grid(numbers, [[]] * count, "columns", list(columns))
