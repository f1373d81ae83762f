"""The invariants of many points as doubles, with the error of each, from any source."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from os import PathLike
from typing import NamedTuple

import numpy as np

from ...errors import ChyError
from ...kinematics.invariants import Invariants, coordinates, independent_pairs
from ...points.events import RunWarnings
from ...points.inputs.invariants import is_invariant_name
from ...points.many.chunks import EventsInDoubles
from ...points.many.quick import in_doubles
from ...points.many.sources import events_in
from ...points.options import Options
from ...points.point import as_point, point_of, reading_of
from ...points.reading import Reading
from ...points.shell.measured import as_complex
from ...words.alphabet import Alphabet
from ..equations import moving_pairs
from ..in_arrays import Array
from ..solutions import invariants_to_solve
from .doubles import ROUND_OFF

_ROWS_AT_ONCE = 1024
# So many calls lie between the warnings and the user's line.
_STACKLEVEL = 6


class Chunk(NamedTuple):
    """Some points in a row. The first axis of each array runs over them."""

    s: Array
    """The s_ab of the `moving_pairs`, or NaN for a point that doubles cannot give."""
    errors: Array
    exact: Callable[[int], Invariants]
    """Gives the invariants that `solve` takes for the point in that place, or refuses it."""
    weights: Sequence[float | None]


def chunks_of(source: object, alphabet: Alphabet) -> tuple[Iterator[Chunk], int]:
    """Return the points of the source, and how many there are, or 0 if that is unknown."""
    n = alphabet.points
    if (rows := _rows_of_invariants(source, n)) is not None:
        starts = range(0, len(rows), _ROWS_AT_ONCE)
        return (_of_invariants(n, rows[k : k + _ROWS_AT_ONCE]) for k in starts), len(rows)
    options = Options(points=n, pairs=alphabet.pairs or None)
    if isinstance(source, list | tuple) and any(map(_is_file_or_invariants, source)):
        source = [as_point(x, n, options.pairs) if _is_file_or_invariants(x) else x for x in source]
    try:
        events = events_in(source, options, None)
    except ChyError as error:
        if not isinstance(source, np.ndarray):
            raise
        raise type(error)(
            f"an array of {source.dtype} in the shape {source.shape} is neither "
            f"(points, {len(independent_pairs(n))}) invariants nor (points, {n}, 4) momenta, and "
            f"as one point it fails: {error}"
        ) from None
    warnings = RunWarnings(options, is_lone=bool(events.lone), stacklevel=_STACKLEVEL)
    return (_of_events(x, alphabet, warnings) for x in in_doubles(events, options)), events.count


def _is_file_or_invariants(item: object) -> bool:
    """Tell whether this is a point that a list of events could not hold."""
    if isinstance(item, Mapping):
        return any(map(is_invariant_name, item))
    return isinstance(item, str | PathLike)


def _rows_of_invariants(source: object, n: int) -> Array | None:
    """Return the source as an array with a row of independent invariants for each point, or None
    if it has another shape. No row of momenta is as long as those."""
    count = len(independent_pairs(n))
    if isinstance(source, list | tuple) and source:
        with suppress(ValueError):  # The first item is no array.
            if np.shape(source[0]) in ((), (count,)):
                source = np.array(source, object)
        if isinstance(source, np.ndarray) and source.ndim == 1 and np.ndim(source[0]) == 1:
            short = next(k for k, row in enumerate(source, 1) if np.shape(row) != (count,))
            raise ChyError(f"row {short} does not have {count} invariants, as the first has")
    if not isinstance(source, np.ndarray) or source.ndim not in (1, 2):
        return None
    if source.shape[-1] != count or not all(map(_is_number, source.flat[:1])):
        return None
    return np.atleast_2d(source if np.ma.isMaskedArray(source) else np.asarray(source))


def _is_number(item: object) -> bool:
    is_numeric = hasattr(item, "__float__") or hasattr(item, "__complex__")
    return is_numeric and not isinstance(item, bool | np.bool_ | str)


@cache
def _sums_of_independent(n: int) -> Array:
    """Return the matrix that takes a row of independent invariants to the `moving_pairs`."""
    return np.array([list(map(float, coordinates(n, pair))) for pair in moving_pairs(n)]).T


def _of_invariants(n: int, rows: Array) -> Chunk:
    if rows.dtype in (np.float32, np.complex64):  # As everywhere, a single is the decimal it shows.
        rows = rows.astype(str).astype(np.result_type(rows, float))

    def exact(place: int) -> Invariants:
        names = (f"{i},{j}" for i, j in independent_pairs(n))
        given = dict(zip(names, rows[place].tolist(), strict=True))
        return invariants_to_solve(reading_of({"points": n, "invariants": given}))

    values, sums = np.full(rows.shape, np.nan, complex), _sums_of_independent(n)
    # What is no double is left to the exact reader, which says what is wrong with it.
    with suppress(ValueError, TypeError, OverflowError):
        values = np.ma.filled(rows.astype(complex), np.nan)
    if rows.dtype == object:
        values[~np.vectorize(_is_number, otypes=[bool])(np.ma.getdata(rows))] = np.nan
    with np.errstate(all="ignore"):
        return Chunk(values @ sums, ROUND_OFF * abs(values) @ abs(sums), exact, [None] * len(rows))


def _of_events(read: EventsInDoubles, alphabet: Alphabet, warnings: RunWarnings) -> Chunk:
    n = alphabet.points
    s = np.full((len(read.kinds), len(moving_pairs(n))), np.nan, complex)
    errors = np.zeros(s.shape)
    for kind, reading in enumerate(read.readings):
        (places,) = np.nonzero(read.kinds == kind)
        if isinstance(reading, ChyError) or not len(places):
            continue
        warnings.add_reading(reading)
        with suppress(ChyError):  # It is raised again in the point's turn.
            _require_fit(reading, alphabet)
            momenta, masses = read.momenta[places, :n], read.masses[places, :n]
            if np.isfinite(momenta).any():
                s[places], errors[places] = _of_momenta(momenta, masses)
            elif len(places) == 1:
                s[places] = _rounded(invariants_to_solve(reading))
    return Chunk(s, errors, partial(_exact_event, read, alphabet), read.weights)


def _require_fit(reading: Reading, alphabet: Alphabet) -> None:
    """Refuse a point that `solve` would refuse before it looks at the numbers."""
    as_point(point_of(reading), alphabet.points, alphabet.pairs or None)
    reading.require_numbers("solving")


def _exact_event(read: EventsInDoubles, alphabet: Alphabet, place: int) -> Invariants:
    reading = read.events[place].read()
    _require_fit(reading, alphabet)
    return invariants_to_solve(reading)


def _rounded(s: Invariants) -> list[complex]:
    return [as_complex(s[pair]) for pair in moving_pairs(s.points)]


def _of_momenta(momenta: Array, masses: Array) -> tuple[Array, Array]:
    """Return the invariants of real momenta on shell, and their errors.

    With velocities v, 2 p.q = E_p E_q (|v_p - v_q|^2 + m_p^2/E_p^2 + m_q^2/E_q^2). Unlike the
    product of the components, that keeps most of its digits at a small angle.
    """
    n = momenta.shape[1]
    a, b = np.array(moving_pairs(n)).T - 1
    with np.errstate(all="ignore"):
        energies = momenta[..., 0]
        velocities, slowness = momenta[..., 1:] / energies[..., None], (masses / energies) ** 2
        angles = np.linalg.norm(velocities[:, a] - velocities[:, b], axis=2)
        products = energies[:, a] * energies[:, b]
        plain = products * (angles**2 + slowness[:, a] + slowness[:, b])
        # The two ends of a line have the hatted invariant.
        hats = np.where(a + b == n - 1, 2 * masses[:, a] ** 2, 0)
        # In a boosted frame the small components are differences, which the move on shell rounds.
        boost = (energies**2).max(axis=1, keepdims=True) / abs(plain).max(axis=1, keepdims=True)
        sizes = (1 + boost) * abs(plain) + abs(products) * angles + hats
        return plain + hats, 2 * ROUND_OFF * sizes
