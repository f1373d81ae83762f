"""Kinematic points."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, cast
from warnings import warn

from ..algebra.fields import PrimeField
from ..errors import ChyError, warn_unused
from ..files import FilePath, write_atomically
from ..kinematics.invariants import Invariants, independent_invariants
from ..kinematics.momenta import Kinematics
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
    from .shown import Components

Source = FilePath | Mapping[Any, Any] | Iterable[object]
Masses = str | Mapping[str, object] | Mapping[int, object] | Sequence[object]


class Point:
    """A kinematic point: exact invariants, or momenta or spinors: real, complex or modulo a prime.

    What the arguments do not state is inferred, and printing the point shows how it was read. Two
    points are equal if they have the same numbers, masses and particles.

    - `source` is the path of a file, a mapping in the shape of its JSON, just the mapping of
      invariants, an array of momenta, or a `Point` that is to get a process or a prime.
    - `process`, such as "u u~ > t t~ g", says what the rows are.
    - `points`, `pairs` and `prime` must agree with the source.
    - `event` chooses one from a source of events, counting from 1.
    - `masses`, such as {"t": 173}, come before the source's own.
    - `tolerance` is how far off shell the momenta may be, relative to their energy.
    - `layout`, such as "energy-last,columns", settles what would be inferred.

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
        from .many.sources import one_point

        options = read_options(process, points, pairs, prime, masses, tolerance, layout)
        self._reading = one_point(source, options, read_event_number(event))
        Alphabet(self.points, self.pairs or 0)
        for key in self._reading.check_masses(options.masses):
            warn_unused(f"the mass of {key}", "the process has no such quark")
        for text in (*self._reading.doubts, *self._reading.warnings):
            warn(text, stacklevel=2)

    @property
    def points(self) -> int:
        """Return the number of particles.

        >>> Point("examples/events.lhe", event=1).points
        5
        """
        return self._reading.source.points

    @property
    def pairs(self) -> int | None:
        """Return the number of quark pairs, or None if it is not stated.

        >>> Point("examples/events.lhe", event=1).pairs
        2
        """
        return self._reading.pairs

    @property
    def process(self) -> str | None:
        """Return the process, if it is stated or the rows name their particles.

        >>> Point("examples/events.lhe", event=1).process
        'u u~ > t t~ g'
        """
        return self._reading.process

    @property
    def invariants(self) -> dict[str, Fraction | sympy.Expr]:
        """Return the independent invariants by name: fractions, values modulo the point's prime if
        it has one, and SymPy numbers if it is complex.

        >>> Point({"1,2": 2, "1,3": 3}).invariants
        {'s_1_2': Fraction(2, 1), 's_2_3': Fraction(-5, 1)}
        """
        from .shown import fraction, sympy_number

        s, names = self._reading.invariants(), map(str, independent_invariants(self.points))
        values = map(sympy_number if s.is_complex else fraction, s.independent)
        return dict(zip(names, values, strict=True))

    @property
    def masses(self) -> tuple[Fraction, ...] | None:
        """Return the mass of each fermion line, if the point has momenta or states masses. Only a
        random complex point has complex ones, which are SymPy numbers.

        >>> Point("examples/events.lhe", event=1).masses
        (Fraction(0, 1), Fraction(173, 1))
        """
        from .shown import exact_number

        masses = self._reading.mass_values
        return (
            None if masses is None else cast(tuple[Fraction, ...], tuple(map(exact_number, masses)))
        )

    @property
    def momenta(self) -> Components:
        """Return the outgoing (E, px, py, pz) of each leg, in label order. Exact momenta are
        fractions, integers modulo a prime, or SymPy numbers if they are complex. Others are moved
        on shell, and are floats.

        >>> Point([[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]]).momenta[0]
        (Fraction(-5, 1), Fraction(0, 1), Fraction(0, 1), Fraction(-5, 1))
        """
        from .shown import shown_momenta

        return shown_momenta(self._reading)

    @property
    def spinors(self) -> tuple[Components, Components]:
        """Return the angle spinors and the square spinors, each with two components for every leg.
        They are exact like `momenta`, or complex floats if they hold square roots. Those of a
        massive leg belong to its massless projection, as in the closed forms of amplitudes.

        >>> angles, squares = Point("examples/spinors.json").spinors
        >>> angles[0]
        (Fraction(1, 1), Fraction(2, 1))
        """
        from .shown import shown_spinors

        return shown_spinors(self._reading)

    @property
    def shift(self) -> float:
        """Return how far the momenta moved to be on shell: the largest change of a component, over
        the energy of its leg.

        >>> Point("examples/events.lhe", event=1).shift < 1e-6
        True
        """
        return float(self._reading.momenta.shift()) if self._reading.momenta else 0.0

    def save(self, path: FilePath) -> None:
        """Write the point exactly, as JSON if the suffix is .json, and as a table if it is .txt.
        `Point(path)` reads it back.

        >>> from chy_symbolic import Process
        >>> point = Process(5, 1).random_point(massive=True)
        >>> point.save("point.json")
        >>> Point("point.json") == point
        True
        """
        from .saving import format_of, point_text

        write_atomically(path, point_text(self._reading, format_of(path)))

    def _content(self) -> str:
        from .saving import point_record

        return repr(point_record(self._reading))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Point) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def __repr__(self) -> str:
        reading = self._reading
        if reading.has_legs:
            return reading.description()
        values = {name: str(value) for name, value in self.invariants.items()}
        prime = f", prime={reading.prime}" if reading.prime else ""
        return "\n".join([f"Point({values}{prime})", *reading.notes])


PointLike = Point | Source


def read_events(
    path: Source,
    *,
    process: str | None = None,
    masses: Masses | None = None,
    tolerance: float | str | Fraction | None = None,
    on_refusal: Callable[[ChyError], object] | None = None,
) -> Iterator[Point]:
    """Yield the events of a file, an array or a library's stream, one `Point` at a time. The
    options are those of `Point`. An event that is refused ends the reading with its error. If you
    give a function as `on_refusal`, that gets the error instead, and the reading goes on.

    >>> [point.process for point in read_events("examples/events.lhe")]
    ['u u~ > t t~ g', 'g g > t t~']
    """
    from .events import RunWarnings
    from .many.sources import all_events, naming_source

    options = read_options(process, None, None, None, masses, tolerance, None)
    warnings = RunWarnings(options, is_lone=False, stacklevel=3)
    with naming_source(path):
        for event in all_events(path, options):
            try:
                reading = event.read()
            except ChyError as error:
                if on_refusal is None:
                    raise
                warnings.add_refusal(event)
                on_refusal(error)
            else:
                warnings.add_reading(reading)
                yield point_of(reading)
    warnings.close()


def point_of(reading: Reading) -> Point:
    """Return the point that a reading stands for."""
    point = Point.__new__(Point)
    point._reading = reading  # noqa: SLF001 - not a public member
    return point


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
    if at is None:
        refuse_lone_prime(prime)
        return None
    return reading_of(at, points, pairs, prime).invariants(prime)


def refuse_lone_prime(prime: int | None) -> None:
    """Refuse a prime, for work that has been given no point."""
    if prime is not None:
        raise ChyError("a prime needs a point to reduce; give one as well")


def reading_with_legs(at: PointLike, alphabet: Alphabet, prime: int | None, work: str) -> Reading:
    """Return how the argument is read, and refuse the work unless it has the legs of this
    process."""
    reading = reading_of(at, alphabet.points, alphabet.pairs, prime)
    if reading.legs(work).alphabet != alphabet:
        raise ChyError(
            f"the point does not state its quark pairs; read it with pairs={alphabet.pairs}"
        )
    return reading


def kinematics_at(at: PointLike, alphabet: Alphabet, prime: int | None, digits: int) -> Kinematics:
    """Return the legs of any point: modulo the prime if there is one, over Q(i) if its spinors are
    exact, and else in balls at the ambient precision, moved on shell to `digits` digits."""
    reading = reading_with_legs(at, alphabet, prime, "an amplitude")
    if exact := reading.exact_kinematics(prime):
        return exact
    assert reading.momenta
    return reading.momenta.kinematics(digits)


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
