"""Cutting a text of many points into the text of each, which the reader of one point then takes."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from ...errors import ChyError
from ...files import FilePath
from ..events import Event, Outline, weight_value
from ..inputs.json_text import json_in
from ..options import Options
from ..reaction import FEWEST_LEGS, FEWEST_NUMBERS, read_process
from ..reading import Reading
from ..text.numbers import plain_floats

_DECIMAL = r"[-+]?\.?[0-9][0-9.]*+(?:[eEdD][-+]?[0-9]++)?"
_NUMBER = re.compile(rf"(?<![\w.])({_DECIMAL})")
# Four numbers before any comment make the row of a particle, unless it is an event's title.
_NO_TITLE = r"(?!\W*+(?i:event|evt|weight)\b)"
_NEXT_NUMBER = rf"(?>[^#!%]*?(?<![\w.]){_DECIMAL})"
_ROW, _DAMAGED_ROW = (re.compile(_NO_TITLE + _NEXT_NUMBER * count) for count in (4, 3))
_WEIGHT = re.compile(rf"(?i)\b(?:weight|wgt|xwgtup)\b[ \t:=]*+({_DECIMAL})")
_PROCESS = re.compile(r"(?im)^\W*process\W+(.*>.*)$")
# A line with one of these may state a process or a mass, so its numbers matter.
_STATEMENT = re.compile(r"(?i)>|\b(m(ass)?_?(top|bottom|charm|[udscbt])|pairs|prime|n_?q)\b")
_EVENT_HEADING = re.compile(r"(?i)\W*(i_?)?(event|evt|entry|point)_?(id|number|index|no)?\W*")
_JSON_LINES = re.compile(r'\s*+\{ ?".*\}[ \t]*+\n\s*+\{ ?"')
_LIST_OF_TABLES = re.compile(r"\s*+(?:\[\s*+){3}(?:[^][,]++,){3}")
_WEIGHT_HEADING = re.compile(r"(?i)\W*(event_?)?(weight|wgt|w)\W*")
# The text of one point falls into no more parts than these.
_MOST_PARTS = 24
_LONGEST_LINE = 10_000
# So many points are tried, to tell whether a text holds several.
_TRIED = 3


class Piece(NamedTuple):
    """The part of a text that is one point."""

    lead: list[str]
    """The lines before its rows, with those of the file's preamble that hold for it."""
    rows: list[str]
    start: int
    """How many lines of the file come before its rows."""
    weight: str | None = None


def points_in_json_text(text: str, path: FilePath) -> object:
    """Return the points of JSON that no suffix or key shows to be such: a record on each line, or
    the nested lists that Python prints. Return None for any other text."""
    with suppress(ChyError):
        if _JSON_LINES.match(text):
            return [json_in(line, path) for line in text.split("\n") if line.strip()]
        if _LIST_OF_TABLES.match(text):
            return json_in(text, path)
    return None


def points_of_text(text: str, options: Options, is_one_point: bool) -> list[Piece]:
    """Return the points of a text, or nothing if it does not hold several. `is_one_point` says that
    the whole text can be read as one point too."""
    from ..inputs.texts import read_text_point

    pieces = list(_pieces(text.split("\n"), options))
    if len(pieces) < 2:
        return []
    readable = 0
    for piece in pieces[:_TRIED]:
        with suppress(ChyError):
            read_text_point(_text(piece), options)
            readable += 1
    if is_one_point:
        return pieces if readable > 1 else []
    # If none can be read, each says why, unless they may be the parts of one faulty point.
    first, second = pieces[:2]
    are_apart = second.start > first.start + len(first.rows)
    are_whole = are_apart and len(first.rows) == len(second.rows) >= FEWEST_LEGS
    return pieces if readable or are_whole or len(pieces) > _MOST_PARTS else []


def text_event(number: int, piece: Piece, options: Options) -> Event:
    """Return the event for one piece of a text."""
    weight = None if piece.weight is None else weight_value(piece.weight)
    read = partial(_read, number, piece, options)
    return Event(number, read, partial(_outline, piece), lambda: weight)


def _text(piece: Piece) -> str:
    return "\n".join([*piece.lead, *piece.rows])


def _read(number: int, piece: Piece, options: Options) -> Reading:
    from ..inputs.texts import read_text_point

    with suppress(ChyError):
        return read_text_point(_text(piece), options)
    try:  # Blank lines give the rows the numbers that they have in the file.
        return read_text_point("\n" * (piece.start - len(piece.lead)) + _text(piece), options)
    except ChyError as error:
        raise type(error)(f"event {number}: {error}") from None


def _outline(piece: Piece) -> Outline | None:
    """Take the first four decimals of each row for its momentum, or all numbers of a lone row. The
    quick reader tests that against the exact one."""
    kind = [x if _STATEMENT.search(x) else _NUMBER.sub("", x) for x in piece.lead]
    numbers: list[str] = []
    for row in piece.rows:
        cells = _NUMBER.split(row)
        places = list(range(1, len(cells), 2))
        if len(places) > 4 and len(piece.rows) > 1:
            places = [k for k in places if not cells[k].lstrip("+-").isdecimal()][:4]
            if len(places) < 4:
                return None
        for k in places:
            numbers.append(cells[k])
            cells[k] = "#"
        kind.append(" ".join("".join(cells).split()))
    try:
        return Outline(tuple(kind), plain_floats(numbers), decimals=numbers)
    except ValueError:
        return None


def _are_rows(lines: list[str]) -> list[bool]:
    """Tell which lines are rows. One that has lost a number still is, so that it parts no point."""
    whole = [len(x) < _LONGEST_LINE and bool(_ROW.match(x)) for x in lines]
    found = list(whole)
    for k, line in enumerate(lines):
        if not whole[k] and len(line) < _LONGEST_LINE and _DAMAGED_ROW.match(line):
            near = [lines[j] for j in (k - 1, k + 1) if 0 <= j < len(lines) and whole[j]]
            found[k] = any(len(_cells(x)) - len(_cells(line)) in (0, 1) for x in near)
    return found


def _pieces(lines: list[str], options: Options) -> Iterator[Piece]:
    """Yield each run of rows, cut into points, with the lines that lead up to it."""
    runs, start = [], 0
    for is_row, group in groupby(_are_rows(lines)):
        count = sum(1 for _ in group)
        if is_row:
            runs.append((start, start + count))
        start += count
    if not runs:
        return
    ends = [(0, 0), *runs, (len(lines), len(lines))]
    gaps = [[x for x in lines[a:b] if x.strip()] for (_, a), (b, _) in pairwise(ends)]
    leads = _leads(gaps)
    for (start, end), own_lead in zip(runs, leads, strict=True):
        own = set(map(_first_word, own_lead))
        lead = [x for x in leads[0] if _first_word(x) not in own] + own_lead
        points = list(_points_of_run(Piece(lead, lines[start:end], start), options))
        if len(points) == 1 and (weight := _WEIGHT.search("\n".join(own_lead))):
            points = [points[0]._replace(weight=weight[1])]
        yield from points


def _leads(gaps: list[list[str]]) -> list[list[str]]:
    """Return the lines that go with each run, from those before, between and after the runs. If a
    statement or a weight follows the last run, then each of its kind goes with the run before it.
    What the first run gets holds for all that do not restate it."""
    last = [x for x in gaps[-1] if _STATEMENT.search(x) or _WEIGHT.search(x)]
    trailing = set(map(_first_word, last)) - set(map(_first_word, gaps[0]))
    leads = [
        [x for x in after if _first_word(x) in trailing]
        + [x for x in before if _first_word(x) not in trailing]
        for before, after in pairwise(gaps)
    ]
    own = set(map(_first_word, leads[0]))
    leads[0][:0] = [x for x in last if _first_word(x) not in own and not _WEIGHT.search(x)]
    return leads


def _first_word(line: str) -> str:
    found = re.search(r"[^\W0-9]+", line)
    return found[0].lower() if found else ""


def _points_of_run(run: Piece, options: Options) -> Iterator[Piece]:
    """Yield the points of rows that no other line parts."""
    headings = _cells(run.lead[-1].lstrip("#% ")) if run.lead else []
    if len(headings) != len(_cells(run.rows[0])) or any(map(_NUMBER.fullmatch, headings)):
        headings = []
    event, weight = (
        next((k for k, x in enumerate(headings) if pattern.fullmatch(x)), None)
        for pattern in (_EVENT_HEADING, _WEIGHT_HEADING)
    )
    starts = _starts(run, event, options)
    if event is None and starts[1:] and _first_column_counts_events(run.rows, starts):
        event = 0
    dropped, lead = {event, weight} - {None}, run.lead
    if starts[1:] and headings[:1] == [""]:  # Pandas numbers its rows.
        dropped.add(0)
    if dropped and headings:
        lead = [*lead[:-1], _without(lead[-1].lstrip("#% "), dropped)]
    for a, b in pairwise([*starts, len(run.rows)]):
        rows = [_without(x, dropped) for x in run.rows[a:b]] if dropped else run.rows[a:b]
        yield Piece(lead, rows, run.start + a, _cell(run.rows[a], weight))


def _starts(run: Piece, event: int | None, options: Options) -> list[int]:
    """Return the places of the rows with which a point starts."""
    rows = run.rows
    if len(_NUMBER.findall(rows[0])) >= FEWEST_NUMBERS:
        return list(range(len(rows)))
    if len(rows) < 2 * FEWEST_LEGS and event is None:
        return [0]
    marks = [_cell(x, event or 0) or "" for x in rows]
    changes = [k for k, x in enumerate(marks) if not k or x != marks[k - 1]]
    if event is not None or (changes[1:] and _first_column_counts_events(rows, changes)):
        return changes
    if marks[:FEWEST_LEGS] in (list("0123"), list("1234")):
        return [k for k, x in enumerate(marks) if x == marks[0]]
    count = len(options.process or ()) or options.points or _stated_count(run.lead)
    return list(range(0, len(rows), count or len(rows)))


def _first_column_counts_events(rows: list[str], starts: list[int]) -> bool:
    """Tell whether each point starts its rows with one whole number, which no other point has."""
    groups = [{_cell(x, 0) or "" for x in rows[a:b]} for a, b in pairwise([*starts, len(rows)])]
    is_whole = all(len(x) == 1 and min(x).isdecimal() for x in groups)
    is_long = starts[1] >= FEWEST_LEGS and len(_cells(rows[0])) > 4
    return is_whole and is_long and len(set(map(min, groups))) == len(groups)


def _stated_count(lead: list[str]) -> int | None:
    with suppress(ChyError):
        if found := _PROCESS.search("\n".join(lead)):
            return len(read_process(found[1]))
    return None


def _separator(line: str) -> str | None:
    """Return what parts the cells. Beside a semicolon or a tab, a comma is a decimal one."""
    return next((x for x in ";\t," if x in line), None)


def _cells(line: str) -> list[str]:
    return [x.strip(' "') for x in line.split(_separator(line))]


def _cell(line: str, place: int | None) -> str | None:
    cells = [] if place is None else _cells(line)[place : place + 1]
    return cells[0].replace(",", ".") if cells else None


def _without(line: str, places: set[int | None]) -> str:
    cells = line.split(separator := _separator(line))
    return (separator or " ").join(x for k, x in enumerate(cells) if k not in places)
