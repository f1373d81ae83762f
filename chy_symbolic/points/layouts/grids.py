"""The block of numbers among a text's rows, in each way that it could list particles.

A row that is wrongly skipped does no harm in silence: the others then fail to conserve momentum.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from ...algebra.dense import transposed
from ...errors import ChyError
from ...kinematics.cartesian import AXES
from ..reaction import is_particle_name
from ..text.numbers import Number
from ..text.rows import OPERATORS, Row, arithmetic_error, subscripts
from ..text.spelling import not_a_number
from .headings import (
    Grid,
    from_columns,
    header_above,
    heading,
    listed_columns,
    under_header,
    with_named_cells,
)

Comments = Mapping[int, str]

# A point has at least four momenta, and each has four components.
_FEWEST = 4
# So many numbers in a run make a row of a table, even if one is missing.
_SHORTEST_RUN = 3
# A particle of a flat list has its components, and perhaps a code and a mass.
_FLAT_WIDTHS = (4, 5, 6)
# A name is looked for in so many characters of a comment.
_COMMENT_LENGTH = 200
# The components, and an index, a code and a mass.
_MOST_ROWS_TRANSPOSED = 7


@dataclass(frozen=True)
class Sheet:
    """The ways in which the numbers of a text could list particles."""

    grids: list[Grid]
    likely_fault: str = ""
    """The likeliest cause, if no grid fits."""
    skipped: tuple[int, ...] = ()
    """The lines of numbers that are in no grid."""


def is_data(row: Row) -> bool:
    """Tell a row of a table from a sentence or a row of sums."""
    kinds = [isinstance(x, Number) for x in row.cells if isinstance(x, Number) or not heading(x)]
    longest = max((len(list(run)) for kind, run in groupby(kinds) if kind), default=0)
    is_sum = any(re.match("(?i)sum|total", word) for word in row.words)
    return not is_sum and (longest >= _SHORTEST_RUN or sum(kinds) > max(len(kinds) / 2, 2))


def read_sheet(
    rows: list[Row], lines: Sequence[str], comments: Comments, row_noun: str = "line"
) -> Sheet:
    """Return the grids that the rows could be. `lines` and `comments` are searched for a header and
    for the names of particles. `row_noun` is what a message calls a row."""
    rows = _with_trailing_cells(rows)
    data = list(filter(is_data, rows))
    for row in data:
        _refuse_arithmetic(row)
    lists = listed_columns(rows)
    beside = {key: row.numbers for key, row in lists.items()}
    if "E" in beside:
        return Sheet([_named_apart(from_columns(beside), rows, comments)])
    data = [row for row in data if not any(row is x for x in lists.values())] or _entries(rows)
    header = header_above(data[0].line if data else 0, lines, comments)
    if headed := with_named_cells(data) or under_header(data, header):
        sheet = Sheet([_named_beside(headed, data, rows, comments)])
    else:
        sheet = _unheaded(rows, data, comments, row_noun)
    order = [key for key in header if key in (*AXES, "m")] or None
    return replace(sheet, grids=[replace(x, order=order, beside=beside) for x in sheet.grids])


def _unheaded(rows: list[Row], data: list[Row], comments: Comments, row_noun: str) -> Sheet:
    """Return the grids of rows with no header: their block, or all their numbers reshaped."""
    width = Counter(len(row.numbers) for row in data).most_common(1)[0][0] if data else 0
    block = [row for row in data if len(row.numbers) == width]
    odd = [row for row in data if len(row.numbers) != width]
    if odd and odd[0] is data[0] and _count_from_zero(odd[0].numbers):
        del odd[0]  # Pandas numbers its columns.
    likely_fault = _why_row_differs(odd[0], block[0], row_noun) if odd else ""
    is_broken = any(block[0].line < row.line < block[-1].line for row in odd)
    if min(width, len(block)) >= _FEWEST and not is_broken:
        return Sheet(
            list(_as_table(block, rows, comments)), likely_fault, tuple(x.line for x in odd)
        )
    numbers = [x for row in rows if is_data(row) or not row.words for x in row.numbers]
    numbers = data[0].numbers if len(data) == 1 else numbers
    # Reshaping would part the rows from their names.
    is_named = any(is_particle_name(x) for row in data[1:] for x in row.words)
    grids = [] if is_named else [_named_apart(x, rows, comments) for x in _reshaped(numbers)]
    if not likely_fault and len(data) > 1:
        likely_fault = (
            f"it has {len(data)} rows of {width} numbers, and a point needs at least four "
            "momenta, each with the four components E, px, py, pz"
        )
    elif not likely_fault and len(numbers) >= 3 * _FEWEST and (len(numbers) % 4 or not grids):
        likely_fault = (
            f"it lists {len(numbers)} numbers, and needs four for each of at least four momenta"
        )
    if not grids:
        raise ChyError(
            likely_fault or "it holds no table of four or more momenta, and no invariants"
        )
    return Sheet(grids, likely_fault)


def _as_table(block: list[Row], rows: list[Row], comments: Comments) -> Iterator[Grid]:
    """Yield the block with particles in rows and in columns, with and without a leading count."""
    for kept in (block, block[1:]) if _count_from_zero(block[0].numbers) else (block,):
        grid = Grid([row.numbers for row in kept], [row.words for row in kept])
        yield _named_beside(grid, kept, rows, comments)
        if len(kept) <= _MOST_ROWS_TRANSPOSED:
            columns = transposed(grid.numbers)
            for part in (columns, columns[1:]) if _count_from_zero(columns[0]) else (columns,):
                yield _named_apart(Grid(part, [[]] * len(part), "columns"), rows, comments)


def _reshaped(numbers: list[Number]) -> Iterator[Grid]:
    """Yield each way to cut a flat list into particles."""
    for width in _FLAT_WIDTHS:
        count, rest = divmod(len(numbers), width)
        if not rest and count >= _FEWEST:
            yield Grid([numbers[k * width : (k + 1) * width] for k in range(count)], [[]] * count)
            if width == 4:
                yield Grid([numbers[k::count] for k in range(count)], [[]] * count, "columns")


def _entries(rows: list[Row]) -> list[Row]:
    """Return the rows of an array that is assigned entry by entry, as in p(0,1) = 500d0."""
    entries: dict[tuple[int, ...], Number] = {}
    for row in rows:
        if row.is_assignment and len(indices := subscripts(row.words[0])[1]) == 2:
            if len(row.cells) != 2 or not row.numbers:
                raise ChyError(f"line {row.line}: {row.words[0]} needs one plain number")
            if entries.setdefault(indices, row.numbers[0]) != row.numbers[0]:
                raise ChyError(f"line {row.line} sets {row.words[0]} a second time")
    firsts, seconds = (sorted({indices[k] for indices in entries}) for k in (0, 1))
    if len(entries) < len(firsts) * len(seconds):
        missing = next((a, b) for a in firsts for b in seconds if (a, b) not in entries)
        raise ChyError(f"the entry {missing} of the array is not set")
    return [Row(0, [entries[a, b] for b in seconds]) for a in firsts]


def _with_trailing_cells(rows: list[Row]) -> list[Row]:
    """Return the rows, each with the name or mass that follows its closing bracket."""
    joined: list[Row] = []
    for row, following in pairwise([*rows, Row(0)]):
        is_mass = re.fullmatch(r"(?i)(m(ass)?[\W_0-9]*)?", "".join(row.words))
        is_tail = not row.numbers or (len(row.numbers) == 1 and is_mass)
        ends_line = joined and joined[-1].line == row.line != following.line
        if is_tail and ends_line and is_data(joined[-1]):
            joined[-1] = replace(joined[-1], cells=joined[-1].cells + row.cells)
        else:
            joined.append(row)
    return joined


def _refuse_arithmetic(row: Row) -> None:
    for pair in pairwise(row.cells):
        words = [x for x in pair if isinstance(x, str)]
        if len(words) == 1 and words[0] in OPERATORS:
            raise arithmetic_error(row.line, words[0])


def _count_from_zero(numbers: Sequence[Number]) -> bool:
    return [x.whole for x in numbers] == list(range(len(numbers)))


def _why_row_differs(row: Row, usual: Row, row_noun: str) -> str:
    inner = row.cells[row.cells.index(row.numbers[0]) :]
    if len(row.words) > len(usual.words) and len(row.numbers) == len(usual.numbers) - 1:
        words = [x for x in inner if isinstance(x, str) and x not in usual.words] or row.words
        return str(not_a_number(row.line, words[-1], row_noun))
    return (
        f"{row_noun} {row.line} has {len(row.numbers)} values, and {row_noun} {usual.line} has "
        f"{len(usual.numbers)}; every row needs the four components, and the same other columns"
    )


def _words(comment: str) -> list[str]:
    """Return the words of a comment that have no digit, since one could pass for an index."""
    return re.findall(r"(?<!\w)[^\W0-9]+(?:[~+]|-(?!\w)|(?!\w))", comment[:_COMMENT_LENGTH])


def _mentions(rows: list[Row], comments: Comments) -> list[tuple[int, list[str]]]:
    """Return the sentences and comments that name one particle, with their lines."""
    said = [(row.line, row.words) for row in rows if not is_data(row)]
    said += [(line, _words(text)) for line, text in comments.items()]
    return sorted((x for x in said if sum(map(is_particle_name, x[1])) == 1), key=lambda x: x[0])


def _named_beside(grid: Grid, data: list[Row], rows: list[Row], comments: Comments) -> Grid:
    """Return the grid with the particle that is named on each row's line or on one before it,
    unless the text names all in turn."""
    if all(any(map(is_particle_name, words)) for words in grid.words):
        return grid
    if (named := _named_apart(grid, rows, comments)) is not grid:
        return replace(grid, words=[a + b for a, b in zip(named.words, grid.words, strict=True)])
    words = [list(x) for x in grid.words]
    for line, said in _mentions(rows, comments):
        later = [k for k, row in enumerate(data) if row.line >= line >= data[0].line - 1]
        if later and len({row.line for row in data}) == len(data):
            words[later[0]][:0] = said
    return replace(grid, words=words)


def _named_apart(grid: Grid, rows: list[Row], comments: Comments) -> Grid:
    """Return the grid with the names or labels that one line gives all particles, or that a mention
    gives each."""
    count, is_columns = len(grid.numbers), grid.direction == "columns"
    for row in rows:
        words = row.words[-count:]
        if len(words) < count or row.numbers:
            continue
        are_names = all(is_particle_name(re.sub("^[pk]_", "", x)) for x in words)
        are_labels = all(len(subscripts(x)[1]) == 1 for x in words)
        is_list = (
            row.is_assignment and len(row.words) == count + 1 and row.words[0].lower() != "process"
        )
        if (are_names and is_list) or (is_columns and (are_names or are_labels)):
            return replace(grid, words=[[word] for word in words])
    said = [words for _, words in _mentions(rows, comments)]
    return replace(grid, words=said) if len(said) == count else grid
