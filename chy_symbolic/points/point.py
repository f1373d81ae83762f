"""Kinematic points."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from fractions import Fraction
from importlib import import_module
from os import PathLike
from typing import TYPE_CHECKING, Any
from warnings import warn

from flint import fmpq

from ..algebra.fields import Element, PrimeField
from ..algebra.gaussian import Gaussian
from ..errors import ChyError, warn_unused
from ..files import FilePath, naming_file, read_blocks
from ..kinematics.invariants import Invariants, independent_invariants
from ..words.alphabet import Alphabet
from .options import (
    Options,
    read_count,
    read_event_number,
    read_layout,
    read_masses,
    read_tolerance,
)
from .reaction import read_process, require_distinct

if TYPE_CHECKING:
    import sympy

    from .reading import Reading

Source = FilePath | Mapping[Any, Any] | Iterable[object]
Masses = str | Mapping[str, object]


class Point:
    """A kinematic point: exact invariants, or momenta or spinors, real or complex.

    `source` is the path of a file, a mapping in the shape of its JSON, just the mapping of
    invariants, or an array of momenta. What it does not state is inferred, and printing the point
    shows the reading. `process`, such as "u u~ > t t~ g", says what the rows are. `points`, `pairs`
    and `prime` must agree with the source. `event` counts the events of a Les Houches file from 1.
    `masses`, such as {"t": 173}, come before the source's own. `tolerance` is how far off shell the
    momenta may be, relative to their energy. `layout`, such as "energy-last,columns", settles what
    would be inferred.

    >>> Point({"1,2": 2, "2,3": "0.5"}).invariants
    {'s_1_2': Fraction(2, 1), 's_2_3': Fraction(1, 2)}
    >>> Point([[0, 0, 5, 5], [0, 0, -5, 5], [3, 0, 0, 5], [-3, 0, 0, 5]], process="g g > t t~")
    1 = q1: row 3 (outgoing t), mass 4
    2 = g1: row 1 (incoming g)
    3 = g2: row 2 (incoming g)
    4 = qbar1: row 4 (outgoing t~), mass 4
    read as: particles in rows, E last, physical signs, in the order of the process
    relative shift onto the mass shell: 0
    """

    def __init__(
        self,
        source: Source,
        *,
        process: str | None = None,
        points: int | None = None,
        pairs: int | None = None,
        prime: int | None = None,
        event: int | None = None,
        masses: Masses | None = None,
        tolerance: float | str | Fraction | None = None,
        layout: str | None = None,
    ) -> None:
        # The readers load only when there is a point to read.
        from .inputs.files import read_point
        from .inputs.records import point_in_record

        options = read_options(process, points, pairs, prime, masses, tolerance, layout)
        event = read_event_number(event)
        if isinstance(source, str | PathLike):
            self._reading = read_point(source, options, event)
        elif event is not None:
            raise ChyError("`event` needs the path of a Les Houches event file")
        else:
            self._reading = point_in_record(source, options)
        Alphabet(self.points, self.pairs or 0)
        for key in self._reading.check_masses(options.masses):
            warn_unused(f"the mass of {key}", "the process has no such quark")
        for text in (*self._reading.doubts, *self._reading.warnings):
            warn(text, stacklevel=2)

    @property
    def points(self) -> int:
        """Return the number of particles."""
        return self._reading.source.points

    @property
    def pairs(self) -> int | None:
        """Return the number of quark pairs, or None if it is not stated."""
        return self._reading.pairs

    @property
    def process(self) -> str | None:
        """Return the process, if it is stated or the rows name their particles."""
        return self._reading.process

    @property
    def invariants(self) -> dict[str, Fraction | sympy.Expr]:
        """Return the independent invariants by name: fractions, values modulo the point's prime if
        it has one, and SymPy numbers if it is complex."""
        names = map(str, independent_invariants(self.points))
        return dict(zip(names, map(_exact, self._reading.invariants().independent), strict=True))

    @property
    def masses(self) -> tuple[Fraction, ...] | None:
        """Return the mass of each fermion line, if the point has momenta or states masses."""
        masses = self._reading.masses
        return None if masses is None else tuple(_exact(x.value) for x in masses)

    @property
    def shift(self) -> float:
        """Return how far the momenta moved to be on shell: the largest change of a component, over
        the energy of its leg."""
        return float(self._reading.momenta.shift()) if self._reading.momenta else 0.0

    def __repr__(self) -> str:
        reading = self._reading
        if reading.momenta:
            return reading.description()
        values = {name: str(value) for name, value in self.invariants.items()}
        prime = f", prime={reading.prime}" if reading.prime else ""
        return "\n".join([f"Point({values}{prime})", *reading.notes])


PointLike = Point | Source


def read_events(
    path: FilePath,
    *,
    process: str | None = None,
    masses: Masses | None = None,
    tolerance: float | str | Fraction | None = None,
    on_refusal: Callable[[ChyError], object] | None = None,
) -> Iterator[Point]:
    """Yield the events of a Les Houches file, plain or gzipped, one at a time. The options are
    those of `Point`. An event that is refused ends the reading with its error, unless `on_refusal`
    is there to take the error.

    >>> [point.process for point in read_events("examples/events.lhe")]
    ['u u~ > t t~ g', 'g g > t t~']
    """
    from .events import RunWarnings
    from .inputs.event_tags import is_event_file
    from .inputs.les_houches import file_events

    options = read_options(process, None, None, None, masses, tolerance, None)
    warnings = RunWarnings(options, is_lone=False, stacklevel=3)
    with naming_file(path), closing(read_blocks(path)) as blocks:
        if not is_event_file(head := next(blocks, b"")):
            raise ChyError("it is no Les Houches event file")
        for event in file_events(head, blocks, options):
            point = Point.__new__(Point)
            try:
                point._reading = reading = event.read()  # noqa: SLF001
            except ChyError as error:
                if on_refusal is None:
                    raise
                warnings.add_refusal(event)
                on_refusal(error)
            else:
                warnings.add_reading(reading)
                yield point
    warnings.close()


def as_point(
    given: PointLike, points: int | None, pairs: int | None, prime: int | None = None
) -> Point:
    """Return the argument as a `Point` with these counts, and with distinct flavours. `pairs` is
    None where the work does not depend on them, so that any point will do."""
    if not isinstance(given, Point):
        given = Point(given, points=points, pairs=pairs, prime=prime)
    Options(points=points, pairs=pairs).require_counts(given.points, given.pairs)
    require_distinct(given.process, any_reading(given).flavours)
    return given


def any_reading(point: Point) -> Reading:
    """Return how the point was read. It may have identical flavours, which only a squared amplitude
    can take."""
    return point._reading  # noqa: SLF001 - not a public member


def reading_of(
    given: PointLike, points: int | None = None, pairs: int | None = None, prime: int | None = None
) -> Reading:
    """Return how the argument is read as a point, with the checks of `as_point`."""
    return any_reading(as_point(given, points, pairs, prime))


def invariants_at(
    at: PointLike | None, prime: int | None, points: int, pairs: int | None
) -> Invariants | None:
    """Return the invariants of the point, modulo the prime if there is one. With no point return
    None, which stands for symbolic invariants."""
    if at is None and prime is not None:
        raise ChyError("a prime needs a point to reduce; give one as well")
    return None if at is None else reading_of(at, points, pairs, prime).invariants(prime)


def read_options(
    process: str | None,
    points: int | None,
    pairs: int | None,
    prime: int | None,
    masses: Masses | None,
    tolerance: object,
    layout: str | None,
) -> Options:
    """Check the arguments that say how to read a point, and return them in exact form."""
    return Options(
        None if process is None else read_process(process),
        read_count(points, "the number of points"),
        read_count(pairs, "the number of quark pairs"),
        None if prime is None else PrimeField(prime).prime,
        {} if masses is None else read_masses(masses),
        tolerance=None if tolerance is None else read_tolerance(tolerance),
        layout=frozenset() if layout is None else read_layout(layout),
    )


def _exact(value: Element) -> Any:
    """Return an element of a field as the number that users get."""
    if isinstance(value, Gaussian):
        sympy = import_module("sympy")
        return sympy.Rational(_exact(value.real)) + sympy.I * sympy.Rational(_exact(value.imag))
    return Fraction(int(value.p), int(value.q)) if isinstance(value, fmpq) else Fraction(int(value))
