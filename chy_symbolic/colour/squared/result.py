"""Squared amplitudes in Python."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING
from warnings import warn

import numpy

from ...errors import ChyError
from ...files import FilePath, write_atomically
from ...points.many.sources import events_in
from ...points.point import Masses, PointLike, read_options
from ...progress import Progress, silent
from ...results.result import summary
from .outcomes import Block, Outcome
from .report import RunReport
from .settings import Settings, read_settings
from .stream import blocks
from .writers import choose_event_format, output_pieces

if TYPE_CHECKING:
    import sympy


class Squared:
    """What `squared` gives. For one point its values are numbers, and for a file or an array of
    points they are arrays, with NaN for an event that was refused.

    >>> squared("examples/events.lhe").summed.shape
    (2,)
    """

    def __init__(self, found: Sequence[Block], settings: Settings, is_lone: bool) -> None:
        self._blocks, self._settings, self._is_lone = found, settings, is_lone

    @property
    def _found(self) -> Iterator[Outcome]:
        return chain.from_iterable(x.outcomes() for x in self._blocks)

    @property
    def engine(self) -> str | None:
        """Return what ran the recursion on floats: `compiled` or `numpy`, or None for exact values.

        >>> squared("examples/events.lhe", engine="numpy").engine
        'numpy'
        """
        return self._settings.engine

    @property
    def summed(self) -> float | sympy.Expr | numpy.ndarray:
        """Return |M|^2, summed over all colours and helicities.

        >>> momenta = [[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]]
        >>> round(squared(momenta, process="u u~ > d d~").summed, 8)
        13.12
        """
        return self._shaped([x.summed for x in self._blocks])

    @property
    def averaged(self) -> float | sympy.Expr | numpy.ndarray:
        """Return `summed`, divided by the number of initial colours and helicities, and by k! for
        each k identical final particles.

        >>> momenta = [[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]]
        >>> round(squared(momenta, process="u u~ > d d~").averaged, 8)
        0.36444444
        """
        return self._shaped([x.averaged for x in self._blocks])

    @property
    def processes(self) -> list[str | None]:
        """Return the process of each event, or None if it could not be read.

        >>> squared("examples/events.lhe").processes
        ['u u~ > t t~ g', 'g g > t t~']
        """
        return [x for block in self._blocks for x in block.processes.tolist()]

    @property
    def masses(self) -> list[dict[str, float] | None]:
        """Return the masses that each event was given, by flavour, or None if it has no value.

        >>> squared("examples/events.lhe").masses
        [{'u': 0.0, 't': 173.0}, {'t': 173.0}]
        """
        return [None if x.masses is None else dict(x.masses) for x in self._found]

    @property
    def shifts(self) -> list[float | None]:
        """Return how far the momenta of each event moved to be on shell, as `Point.shift` has it,
        or None if it has no value.

        >>> max(squared("examples/events.lhe").shifts) < 1e-6
        True
        """
        return [x.shift for x in self._found]

    @property
    def weights(self) -> numpy.ndarray | None:
        """Return the nominal weight of each event, or None if the source has no weights.

        >>> squared("examples/events.lhe").weights.tolist()
        [1.0, 1.0]
        """
        weights = [x for block in self._blocks for x in block.weights]
        return None if all(x is None for x in weights) else numpy.array(weights, float)

    @property
    def named_weights(self) -> dict[str, numpy.ndarray]:
        """Return the other weights of the events by name. They are read with `all_weights=True`.

        >>> from pathlib import Path
        >>> weight = '<rwgt><wgt id="scale">0.9</wgt></rwgt></event>'
        >>> text = Path("examples/events.lhe").read_text().replace("</event>", weight)
        >>> _ = Path("weighted.lhe").write_text(text)
        >>> squared("weighted.lhe", all_weights=True).named_weights
        {'scale': array([0.9, 0.9])}
        """
        if not self._settings.all_weights:
            raise ChyError("the named weights were not read; pass all_weights=True to squared")
        found = [x.named_weights or {} for x in self._found]
        names = dict.fromkeys(name for x in found for name in x)
        return {name: numpy.array([x.get(name) for x in found], float) for name in names}

    @property
    def refused(self) -> dict[int, str]:
        """Return why each event without a value has none, by its number from 1.

        >>> squared("examples/events.lhe").refused
        {}
        """
        return {x.numbers[0]: str(x.error) for x in self._blocks if x.error}

    def export(self, format: str = "text") -> str:
        """Return the whole result as `text`, `json` or `csv`.

        >>> squared("examples/events.lhe").export("csv").splitlines()[0]
        'event,process,summed,averaged,error,version,weight'
        """
        return "".join(
            output_pieces(self._found, self._settings, choose_event_format(format, None))
        )

    def save(self, path: FilePath, format: str | None = None) -> None:
        """Write the result to a file, in the format that its suffix stands for unless one is given.

        >>> squared("examples/events.lhe").save("squared.csv")
        """
        write_atomically(path, self.export(choose_event_format(format, path)))

    def __repr__(self) -> str:
        table = summary(self.export(), "export() or save(path) gives all of it").rstrip()
        report = RunReport()
        for outcome in self._found:
            report.add(outcome)
        return "\n# ".join([table, *report.lines()])

    def _shaped(self, columns: list[numpy.ndarray]) -> float | sympy.Expr | numpy.ndarray:
        values = numpy.concatenate(columns, dtype=object if self._settings.exact else float)
        return values.item() if self._is_lone else values


def squared(
    at: PointLike | Iterable[PointLike],
    *,
    process: str | None = None,
    alpha_s: float | str | Fraction | None = None,
    colours: int | None = None,
    route: str = "recursion",
    exact: bool = False,
    event: int | None = None,
    masses: Masses | None = None,
    tolerance: float | str | Fraction | None = None,
    layout: str | None = None,
    all_weights: bool = False,
    engine: str | None = None,
    progress: Progress = silent,
) -> Squared:
    """Compute |M|^2 at tree level, to a relative 1e-10. Flavours may be identical.

    - `at` is one point, or a file, an array or a library's stream of events.
    - `alpha_s` is the strong coupling. Without it, g = 1.
    - `colours` is the N of SU(N). By default it is 3, and in exact results the symbol N.
    - `route` says where the primitive amplitudes come from: the `recursion`, or the `chy` sum.
    - `exact` gives SymPy expressions in place of floats.
    - `all_weights` carries each event's named weights along with its nominal one.
    - `engine` is `compiled`, the default if the extra `fast` is installed, or `numpy`.

    The other options are those of `Point`. A refused event gets NaN and a `RuntimeWarning`; if all
    are refused, the first error is raised.

    >>> momenta = [[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]]
    >>> round(squared(momenta, process="u u~ > d d~").averaged, 10)
    0.3644444444
    >>> squared(momenta, process="u u~ > d d~", exact=True).averaged
    41*(N**2 - 1)/(100*N**2)
    """
    settings = read_settings(alpha_s, colours, route, exact, all_weights, engine)
    options = read_options(process, None, None, None, masses, tolerance, layout)
    events = events_in(at, options, event)
    found = list(blocks(events, options, settings, progress))
    if errors := [x.error for x in found if x.error]:
        if len(errors) == (count := sum(len(x.numbers) for x in found)):
            raise errors[0]
        message = f"{len(errors)} of {count} events are refused, and have NaN; {errors[0]}"
        warn(message, RuntimeWarning, stacklevel=2)
    return Squared(found, settings, is_lone=bool(events.lone))
