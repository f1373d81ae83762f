"""Squared amplitudes as text, JSON or CSV, a piece for each event."""

import csv
import json
import sys
import threading
from collections.abc import Iterable, Iterator
from io import StringIO
from itertools import chain, islice
from math import isfinite, nan
from warnings import warn

from ...errors import ChyError, check_choice
from ...files import FilePath, stamp, suffix_of
from .outcomes import Outcome
from .settings import Settings

_VERSION = 1
_SUFFIXES = {".txt": "text", ".json": "json", ".csv": "csv"}
_COLUMNS = ("event", "process", "summed", "averaged")
# A header waits for an event with a value, up to so many.
_MOST_AWAITED = 10_000
# Python has one limit on the digits of an integer for all threads.
_DIGIT_LIMIT_LOCK = threading.Lock()


def choose_event_format(given: str | None, path: FilePath | None) -> str:
    """Return the format that is given, or else the one that the suffix of the path stands for."""
    if given is None:
        suffix = suffix_of(path)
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


def _weights(outcome: Outcome) -> dict[str, float]:
    """Return the weights of an event by the names of their columns."""
    nominal = {} if outcome.weight is None else {"weight": outcome.weight}
    named = outcome.named_weights
    return nominal | {f"weight_{name}": x for name, x in named.items()} if named else nominal


def _with_weight_cells(
    outcomes: Iterable[Outcome],
) -> tuple[list[str], Iterator[tuple[Outcome, list[float | None]]]]:
    """Return the columns of weights that the events up to the first with a value have, and each
    event with its cells there. A header cannot wait for the later ones."""
    stream, first = iter(outcomes), []
    for outcome in islice(stream, _MOST_AWAITED):
        first.append(outcome)
        if not outcome.error:
            break
    columns = dict.fromkeys(name for x in first for name in _weights(x))

    def with_cells() -> Iterator[tuple[Outcome, list[float | None]]]:
        for x in chain(first, stream):
            if not (weights := _weights(x)).keys() <= columns.keys():
                warn("an event has a weight that the first lacks; only JSON holds it", stacklevel=2)
            yield x, [weights.get(name) for name in columns]

    return list(columns), with_cells()


def _text(outcomes: Iterable[Outcome], settings: Settings) -> Iterator[str]:
    def line(number: object, process: object, *values: object) -> str:
        cells = " ".join([f"{x:<18}" for x in values])
        return f"{number:<6} {process:<22} {cells.rstrip()}\n"

    columns, events = _with_weight_cells(outcomes)
    yield f"# |M|^2 in {settings}\n" + line(*_COLUMNS, *columns)
    for x, weights in events:
        if x.error:
            yield f"# {x.error}\n"
        else:
            values = (
                _in_full(y) if settings.exact else f"{y:.10e}" for y in (x.summed, x.averaged)
            )
            yield line(x.number, x.process, *values, *(nan if y is None else y for y in weights))


def _json(outcomes: Iterable[Outcome], settings: Settings) -> Iterator[str]:
    encoder = json.JSONEncoder(default=_in_full)
    keys = stamp("squared", _VERSION) | settings.record
    yield "{\n" + "".join(f' "{k}": {json.dumps(x)},\n' for k, x in keys.items()) + ' "events": ['
    for k, x in enumerate(outcomes):
        record = dict(zip(_COLUMNS, _cells(x), strict=True))
        if x.error:
            record["error"] = x.error
        else:
            record |= {"masses": x.masses, "shift": x.shift}
        if x.weight is not None:
            record["weight"] = _finite(x.weight)
        if x.named_weights:
            record["named_weights"] = {name: _finite(y) for name, y in x.named_weights.items()}
        yield (",\n  " if k else "\n  ") + encoder.encode(record)
    yield "\n ]\n}\n"


def _finite(weight: float) -> float | None:
    """Return the weight, or None for a NaN or an infinity, which JSON lacks."""
    return weight if isfinite(weight) else None


def _csv(outcomes: Iterable[Outcome], settings: Settings) -> Iterator[str]:
    def line(*cells: object) -> str:
        csv.writer(text := StringIO(), lineterminator="\n").writerow(cells)
        return text.getvalue()

    columns, events = _with_weight_cells(outcomes)
    yield line(*_COLUMNS, "error", "version", *columns)
    for x, weights in events:
        cells = ("" if y is None else _in_full(y) for y in (*_cells(x), x.error))
        yield line(*cells, _VERSION, *weights)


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
