"""Squared amplitudes as text, JSON or CSV, a piece for each event."""

import csv
import json
import sys
import threading
from collections.abc import Iterable, Iterator
from io import StringIO
from pathlib import Path

from ...errors import ChyError, check_choice
from ...files import FilePath, stamp
from .settings import Settings
from .stream import Outcome

_VERSION = 1
_SUFFIXES = {".txt": "text", ".json": "json", ".csv": "csv"}
_COLUMNS = ("event", "process", "summed", "averaged")
# Python has one limit on the digits of an integer for all threads.
_DIGIT_LIMIT_LOCK = threading.Lock()


def choose_event_format(given: str | None, path: FilePath | None) -> str:
    """Return the format that is given, or else the one that the suffix of the path stands for."""
    if given is None:
        suffix = Path(path or "").suffix.lower()
        if suffix and suffix not in _SUFFIXES:
            raise ChyError(
                f"the suffix {suffix} names no format of squared amplitudes; use one of "
                f"{' '.join(_SUFFIXES)}, or state the format"
            )
        given = _SUFFIXES.get(suffix, "text")
    check_choice("format", given, tuple(_SUFFIXES.values()))
    return given


def output_pieces(outcomes: Iterable[Outcome], settings: Settings, format: str) -> Iterator[str]:
    """Yield the output in this format, with one piece for each event as it comes."""
    return {"text": _text, "json": _json, "csv": _csv}[format](outcomes, settings)


def _cells(outcome: Outcome) -> tuple[object, ...]:
    return outcome.number, outcome.process, outcome.summed, outcome.averaged


def _text(outcomes: Iterable[Outcome], settings: Settings) -> Iterator[str]:
    def line(number: object, process: object, summed: object, averaged: object) -> str:
        return f"{number:<6} {process:<22} {summed:<18} {averaged}\n"

    yield f"# |M|^2 in {settings}\n" + line(*_COLUMNS)
    for x in outcomes:
        if x.error:
            yield f"# {x.error}\n"
        else:
            values = (
                _in_full(y) if settings.exact else f"{y:.10e}" for y in (x.summed, x.averaged)
            )
            yield line(x.number, x.process, *values)


def _json(outcomes: Iterable[Outcome], settings: Settings) -> Iterator[str]:
    keys = stamp("squared", _VERSION) | settings.record
    yield "{\n" + "".join(f' "{k}": {json.dumps(x)},\n' for k, x in keys.items()) + ' "events": ['
    for k, x in enumerate(outcomes):
        record = dict(zip(_COLUMNS, _cells(x), strict=True))
        if x.error:
            record["error"] = x.error
        yield (",\n  " if k else "\n  ") + json.dumps(record, default=_in_full)
    yield "\n ]\n}\n"


def _csv(outcomes: Iterable[Outcome], settings: Settings) -> Iterator[str]:
    def line(*cells: object) -> str:
        csv.writer(text := StringIO(), lineterminator="\n").writerow(cells)
        return text.getvalue()

    yield line(*_COLUMNS, "error", "version")
    for x in outcomes:
        yield line(*("" if y is None else _in_full(y) for y in (*_cells(x), x.error)), _VERSION)


def _in_full(value: object) -> str:
    """Return the value as text. An exact one may have more digits than Python prints by default."""
    if isinstance(value, int | float | str):
        return str(value)
    with _DIGIT_LIMIT_LOCK:
        limit = sys.get_int_max_str_digits()
        sys.set_int_max_str_digits(0)
        try:
            return str(value)
        finally:
            sys.set_int_max_str_digits(limit)
