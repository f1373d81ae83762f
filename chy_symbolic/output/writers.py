"""Choosing a writer."""

from collections.abc import Callable
from importlib import import_module

from ..errors import ChyError, check_choice
from ..files import FilePath, suffix_of
from ..formulas.formulas import Formulas
from . import records, text
from .latex.options import LATEX_FORMATS, LatexOptions
from .tables import Table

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

_TABLE_WRITERS: dict[str, Callable[[Table], str]] = {
    "text": text.table_text,
    "json": records.table_json,
}
_FORMULA_WRITERS: dict[str, Callable[[Formulas], str]] = {
    "text": text.formulas_text,
    "json": records.formulas_json,
}
# Each has a module of that name in `programs`, which is loaded when it is needed.
_PROGRAMS = ("mathematica", "form", "python", "lips")
_TABLES = (*_TABLE_WRITERS, "latex", "latex-fragment")
_FORMULAS = tuple(dict.fromkeys([*_TABLES, *LATEX_FORMATS, *_FORMULA_WRITERS, *_PROGRAMS]))


def choose_format(given: str | None, path: FilePath | None, symbolic: bool) -> str:
    """Return the given format, or else the one that the file's suffix stands for.

    A format that only formulas have is refused unless the result is `symbolic`.
    """
    if given is None:
        suffix = suffix_of(path)
        if suffix and suffix not in SUFFIXES:
            fitting = " ".join(x for x, name in SUFFIXES.items() if symbolic or name in _TABLES)
            raise ChyError(
                f"the suffix {suffix} names no format; use one of {fitting}, or state the format"
            )
        given = SUFFIXES.get(suffix, "text")
    if given in _FORMULAS and given not in _TABLES and not symbolic:
        raise ChyError(f"the format {given} is for formulas; this result has {', '.join(_TABLES)}")
    check_choice("format", given, _FORMULAS if symbolic else _TABLES)
    return given


def render(source: Formulas | Table, format: str, options: LatexOptions) -> str:
    """Return the whole of the formulas or the table in a format."""
    symbolic = isinstance(source, Formulas)
    format = choose_format(format, None, symbolic)
    options.check(format, symbolic)
    if format in LATEX_FORMATS:
        return _typeset(source, format, options)
    if format in _PROGRAMS:
        return import_module(f".programs.{format}", __package__).program(source)
    if isinstance(source, Formulas):
        return _FORMULA_WRITERS[format](source)
    return _TABLE_WRITERS[format](source)


def _typeset(source: Formulas | Table, format: str, options: LatexOptions) -> str:
    from .latex import bare, document, paper

    if isinstance(source, Table):
        table = paper.table_in_paper_notation(source) if options.notation == "paper" else source
        return (document.table_document if format == "latex" else document.table_fragment)(table)
    writers = {
        "latex": document.formulas_document,
        "latex-fragment": document.formulas_fragment,
        "latex-math": bare.bare_math,
    }
    return writers[format](source, options)
