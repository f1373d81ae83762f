"""Plain ASCII text."""

from collections.abc import Sequence

from ..algebra.definitions import Definition
from ..algebra.printing import plain
from .documents import Formulas, Table, unadorned
from .legend import GENERAL_SUM_TEXT


def heading(formulas: Formulas, shown: Sequence[Definition] | None = None) -> list[str]:
    notes = formulas.notes(formulas.statements if shown is None else shown)
    captions = (wrapped(unadorned(line), "  ", width=88) for line in (formulas.title, *notes))
    lines = [line for caption in captions for line in caption.splitlines()]
    return lines + ([f"t = {plain(formulas.t)}"] if formulas.t else [])


def formulas_text(formulas: Formulas) -> str:
    lines = [f"# {line}" for line in heading(formulas, formulas.for_reading)]
    lines += [f"{name} = {plain(expression)}" for name, expression in formulas.for_reading]
    return "\n".join(lines) + "\n" + GENERAL_SUM_TEXT * formulas.general_sum


def table_text(table: Table) -> str:
    cells = [list(map(str, row)) for row in (table.header, *table.rows) if row]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [f"# {unadorned(line)}" for line in (table.title, *table.notes)]
    lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return "\n".join(lines) + "\n"


def wrapped(line: str, indent: str = "    ", width: int = 96) -> str:
    """Break a long line at spaces. It is many times faster than `textwrap`."""
    parts, start = [], 0
    while len(line) - start > width:
        end = line.rfind(" ", start + 1, start + width)
        if end < 0 and (end := line.find(" ", start + width)) < 0:
            break
        parts.append(line[start:end])
        start = end + 1
    return f"\n{indent}".join([*parts, line[start:]])
