"""Kinematic points."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from os import PathLike
from typing import Any

from flint import fmpq

from ..errors import ChyError
from ..files import FilePath
from ..kinematics.invariants import Invariants, independent_invariants
from ..words.alphabet import Alphabet
from .measured import brief
from .reading import Reading, point_from_record, read_point


class Point:
    """A kinematic point: exact invariants, or real momenta.

    `source` is the path of a point file, a mapping in the shape of its JSON, or just the mapping of
    invariants. `process`, such as "u u~ > t t~ g", assigns the rows of a table. `points` and
    `pairs` serve where the source does not state them, and must agree with it where it does.

    >>> Point({"1,2": 2, "2,3": "0.5"}).invariants
    {'s_1_2': Fraction(2, 1), 's_2_3': Fraction(1, 2)}
    """

    def __init__(
        self,
        source: FilePath | Mapping[Any, Any],
        *,
        process: str | None = None,
        points: int | None = None,
        pairs: int | None = None,
    ) -> None:
        if isinstance(source, str | PathLike):
            reading = read_point(source, process, points, pairs)
        elif isinstance(source, Mapping) and process is None:
            is_record = {"invariants", "momenta", "point"} & set(source)
            reading = point_from_record(
                source if is_record else {"invariants": source}, points, pairs
            )
        else:
            raise ChyError("a point is the path of a file or, without `process`, a mapping")
        self._reading, self._momenta = reading, reading.momenta
        Alphabet(self.points, self.pairs or 0)
        as_point(self, points, pairs)
        self._shift = self._momenta.shift() if self._momenta else fmpq(0)

    @property
    def points(self) -> int:
        """The number of particles."""
        return self._reading.source.points

    @property
    def pairs(self) -> int | None:
        """The number of quark pairs, if it is stated."""
        return self._reading.pairs

    @property
    def invariants(self) -> dict[str, Fraction]:
        """The independent invariants by name."""
        names = map(str, independent_invariants(self.points))
        return dict(zip(names, map(_fraction, self._reading.invariants().independent), strict=True))

    @property
    def masses(self) -> tuple[Fraction, ...] | None:
        """The mass of each fermion line, if the point has momenta."""
        return tuple(map(_fraction, self._momenta.masses)) if self._momenta else None

    @property
    def shift(self) -> float:
        """How far the momenta moved to be on shell: the largest change of a component, over the
        energy of its leg."""
        return float(self._shift)

    def __repr__(self) -> str:
        if not self._momenta:
            return f"Point({ {name: str(value) for name, value in self.invariants.items()} })"
        alphabet, lines = self._momenta.alphabet, []
        for letter, origin in zip(alphabet.letters, self._momenta.names, strict=True):
            mass = f", mass {float(self._momenta.mass(letter)):.10g}" * bool(alphabet.line(letter))
            lines.append(f"{letter} = {alphabet.name(letter)}: {origin}{mass}")
        return "\n".join([*lines, f"relative shift onto the mass shell: {brief(self._shift)}"])


PointLike = Point | FilePath | Mapping[Any, Any]


def as_point(given: PointLike, points: int | None, pairs: int | None) -> Point:
    """`pairs` is None where the work does not depend on them, so that any point will do."""
    if not isinstance(given, Point):
        return Point(given, points=points, pairs=pairs)
    for what, own, asked in (("n", given.points, points), ("n_q", given.pairs, pairs)):
        if None not in (own, asked) and own != asked:
            raise ChyError(f"the point has {what} = {own}, and {what} = {asked} was asked for")
    return given


def reading_of(given: PointLike, points: int | None = None, pairs: int | None = None) -> Reading:
    return as_point(given, points, pairs)._reading  # noqa: SLF001 - kept out of the public members


def invariants_at(
    at: PointLike | None, prime: int | None, points: int, pairs: int | None
) -> Invariants | None:
    """None stands for symbolic invariants."""
    if at is None and prime is not None:
        raise ChyError("a prime needs a point to reduce; give one as well")
    return None if at is None else reading_of(at, points, pairs).invariants(prime)


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))
