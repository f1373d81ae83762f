"""Choosing a writer."""

from collections.abc import Callable
from pathlib import Path

from ..errors import ChyError, check_choice
from ..files import FilePath
from ..formulas.formulas import Formulas
from . import records, text
from .latex import bare, document, widths
from .programs import form, lips, mathematica, python
from .tables import Table

Width = str | float | None

SUFFIXES = {
    ".txt": "text",
    ".json": "json",
    ".tex": "latex",
    ".m": "mathematica",
    ".wl": "mathematica",
    ".frm": "form",
    ".h": "form",
    ".py": "python",
}

_TABLES: dict[str, Callable[[Table], str]] = {
    "text": text.table_text,
    "json": records.table_json,
    "latex": document.table_document,
    "latex-fragment": document.table_fragment,
}
_FORMULAS: dict[str, Callable[[Formulas], str]] = {
    "text": text.formulas_text,
    "json": records.formulas_json,
    "latex": document.formulas_document,
    "latex-fragment": document.formulas_fragment,
    "latex-math": bare.bare_math,
    "mathematica": mathematica.program,
    "form": form.program,
    "python": python.program,
    "lips": lips.program,
}


def choose_format(given: str | None, path: FilePath | None, symbolic: bool) -> str:
    """Return the given format, or else the one that the file's suffix stands for.

    A format that only formulas have is refused unless the result is `symbolic`.
    """
    if given is None:
        suffix = Path(path or "").suffix.lower()
        if suffix and suffix not in SUFFIXES:
            fitting = " ".join(x for x, name in SUFFIXES.items() if symbolic or name in _TABLES)
            raise ChyError(
                f"the suffix {suffix} names no format; use one of {fitting}, or state the format"
            )
        given = SUFFIXES.get(suffix, "text")
    if given in _FORMULAS and given not in _TABLES and not symbolic:
        raise ChyError(f"the format {given} is for formulas; this result has {', '.join(_TABLES)}")
    check_choice("format", given, tuple(_FORMULAS if symbolic else _TABLES))
    return given


def check_width(format: str, width: Width) -> None:
    """Refuse a width that is no length, or that the format would not use."""
    if width is not None and format != "latex-math":
        raise ChyError(f"a width is for the format latex-math, not {format}")
    widths.in_points(width)


def render(source: Formulas | Table, format: str, width: Width = None) -> str:
    """Return the whole of the formulas or the table in a format."""
    format = choose_format(format, None, symbolic=isinstance(source, Formulas))
    check_width(format, width)
    if not isinstance(source, Formulas):
        return _TABLES[format](source)
    if width is not None:
        return bare.bare_math(source, width)
    return _FORMULAS[format](source)
