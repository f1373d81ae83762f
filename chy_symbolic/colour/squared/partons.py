"""All that the square needs to know of a process, which its events share."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import factorial, prod
from typing import TypeVar

from flint import fmpz_poly

from ... import limits
from ...amplitudes.batched import Plan
from ...amplitudes.legs_in_arrays import RowSums, propagator_sums
from ...errors import ChyError
from ...points.reading import Reading
from ...points.shell.complex_points import ComplexMomenta, Spinors
from ...points.shell.measured import MeasuredMomenta
from ...words.alphabet import Alphabet
from ..flavours import Pairing, paired_words, pairings
from ..matrix import ColourMatrix, colour_matrix

Colours = TypeVar("Colours", int, fmpz_poly)


@dataclass(frozen=True)
class Diagrams:
    """The words, recursion and colour matrix of a process, over every pairing of identical
    flavours."""

    alphabet: Alphabet
    kinds: tuple[int, ...]
    """For each line, the first line of its flavour."""

    @cached_property
    def flavours(self) -> tuple[int, ...]:
        """Return the flavour of each leg as `Legs` has it: 0 for a gluon, and negative for an
        antiquark."""
        gluons = self.alphabet.points - 2 * self.alphabet.pairs
        return (*self.kinds, *[0] * gluons, *(-x for x in reversed(self.kinds)))

    @cached_property
    def pairings(self) -> list[Pairing]:
        """Return the ways to pair the quarks with antiquarks of their flavour."""
        return pairings(self.alphabet, self.kinds)

    @cached_property
    def plan(self) -> Plan:
        """Return the plan of the recursion for the words of W3 in every pairing."""
        return Plan(self.alphabet, paired_words(self.alphabet, self.pairings))

    @cached_property
    def propagators(self) -> RowSums:
        """Return what takes `Legs.propagator_terms` to P^2 - m^2 for each channel of the plan."""
        return propagator_sums(self.flavours, self.plan.channels)

    @cached_property
    def signs(self) -> list[int]:
        """Return the fermion sign of each word of the plan."""
        return [x.sign for x in self.pairings for _ in self.alphabet.word_set("W3")]

    @cached_property
    def matrix(self) -> ColourMatrix:
        """Return the colour matrix of the words of the plan."""
        return colour_matrix(self.alphabet, paired_words(self.alphabet, self.pairings))


_diagrams = lru_cache(maxsize=32)(Diagrams)


@dataclass(frozen=True)
class Partons:
    """A process: its diagrams, and which legs are incoming."""

    name: str
    diagrams: Diagrams
    incoming: tuple[bool, ...]
    """Whether each leg comes in, in label order."""

    @property
    def sign(self) -> int:
        """Return the sign that `Legs.weights` has: -1 for each incoming quark or antiquark."""
        return (-1) ** sum(map(bool, self._flavours(incoming=True)))

    @property
    def coupling_power(self) -> int:
        """Return the power of g^2 in the square."""
        return self.diagrams.alphabet.points - 2

    def divisor(self, colours: Colours) -> Colours:
        """Return what the average divides by: the initial colours and helicities, and the orders of
        identical final particles."""
        alike = prod(map(factorial, Counter(self._flavours(incoming=False)).values()))
        states = [2 * colours if x else 2 * colours**2 - 2 for x in self._flavours(incoming=True)]
        return prod(states[1:], start=alike * states[0])

    def _flavours(self, incoming: bool) -> list[int]:
        legs = zip(self.diagrams.flavours, self.incoming, strict=True)
        return [flavour for flavour, side in legs if side == incoming]


def real_momenta(reading: Reading) -> MeasuredMomenta:
    """Return the momenta of a point, and refuse one that has no real momenta."""
    reading.require_numbers("a squared amplitude")
    if (point := reading.momenta) is None:
        raise ChyError("a squared amplitude needs momenta, and this point has only invariants")
    if isinstance(point, ComplexMomenta | Spinors):
        raise ChyError("a squared amplitude needs real momenta, not complex ones or spinors")
    return point


def partons_of(reading: Reading) -> Partons:
    """Return the process of a point, and refuse a point that cannot be squared."""
    point = real_momenta(reading)
    limits.SQUARED_AMPLITUDE.require(point.points)
    if reading.pairs is None:
        raise ChyError(
            'nothing says which particles these are; give them, as in --process "g g > t t~ g"'
        )
    alphabet, incoming = point.alphabet, tuple(p[0] < 0 for p in point.momenta)
    lines = [x or f"q{k}" for k, x in enumerate(reading.flavours, 1)]
    diagrams = _diagrams(alphabet, tuple(lines.index(x) + 1 for x in lines))
    return Partons(reading.process or _name(diagrams, incoming), diagrams, incoming)


def _name(diagrams: Diagrams, incoming: tuple[bool, ...]) -> str:
    """Return the process of a point in label order that names no particles."""
    sides: dict[bool, list[str]] = {True: [], False: []}
    for x, side in zip(diagrams.flavours, incoming, strict=True):
        bar = "~" if (x < 0) != side else ""
        sides[side].append(f"q{abs(x)}{bar}" if x else "g")
    return " > ".join(map(" ".join, sides.values()))
