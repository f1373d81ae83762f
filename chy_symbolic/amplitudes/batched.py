"""The Berends-Giele recursion on arrays: many Dyck words, all helicities and many events at once.

Sub-words with one pattern of quarks, gluons and antiquarks have the same diagrams, so their
currents are one array, with the axes (helicities in word order, sub-words, events). Each is
computed once for all the words that hold it. Nesting pairs the quarks, so the words may be of
different pairings.

Momenta must be real. The leg 1 has positive helicity only, since the rest are complex conjugates.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy

from ..kinematics.momenta import Vector, scaled, twice_dot
from ..words.alphabet import Alphabet
from ..words.word import Letters
from . import vertices
from .legs_in_arrays import Array, Legs
from .wave_functions import bilinear

# The leg 1 has a symbol of its own in a pattern, because it has one helicity.
_FIRST = {"g": "G", "(": "["}


class _Step(NamedTuple):
    """The currents of one pattern."""

    words: Array
    vertices: list[list[tuple[str, Array]]]
    """For each current that enters a vertex, its pattern and the place of each sub-word there."""


class _Current(NamedTuple):
    value: Vector
    momentum: Vector
    mass: Array
    """The mass of its open fermion line, if it has one."""


class Plan:
    """How to compute the amplitudes of some Dyck words, which start with 1."""

    def __init__(self, alphabet: Alphabet, words: Sequence[Letters]) -> None:
        self.alphabet, self.words = alphabet, numpy.array(words)
        self._rows: dict[str, list[int]] = {}
        for k, pattern in enumerate(map(alphabet.pattern, words)):
            self._rows.setdefault(_FIRST[pattern[0]] + pattern[1:-1], []).append(k)
        places: dict[str, dict[Letters, int]] = {}
        self._last_steps = {
            x: _step(x, [words[k][:-1] for k in rows], places) for x, rows in self._rows.items()
        }
        steps = {}
        for length in range(alphabet.points - 2, 0, -1):
            for pattern in [x for x in places if len(x) == length]:
                steps[pattern] = _step(pattern, list(places[pattern]), places)
        self._steps = dict(reversed(steps.items()))
        known: dict[Letters, int] = {}
        self._channels = {
            x: numpy.array([known.setdefault(tuple(sorted(w)), len(known)) for w in places[x]])
            for x in self._steps
            if len(x) > 1
        }
        self.channels = list(known)
        """The legs on one side of each propagator."""

    def amplitudes(self, legs: Legs, propagators: Array) -> Array:
        """Return A/i with the axes (words, helicities, events), given P^2 - m^2 for each channel.

        Helicities run in label order from 2, with + first. `Legs.weights` normalises them.
        """
        half, inverses = legs.one / (legs.one + legs.one), legs.one / propagators
        states, currents = legs.wave_functions(), {}
        for pattern, step in self._steps.items():
            if len(pattern) == 1:
                own, count = step.words[:, 0] - 1, 1 if pattern in _FIRST.values() else 2
                value = tuple(x[:count].take(own, axis=1) for x in states)
                momentum = tuple(x[own] for x in legs.momenta)
                currents[pattern] = _Current(value, momentum, legs.masses[own])
                continue
            value, momentum, mass = _amputated(step, currents, half)
            inverse = inverses[self._channels[pattern]]
            if _open(pattern):
                value = vertices.fermion_numerator(value, scaled(inverse, momentum), inverse * mass)
            else:
                value = scaled(inverse, value)
            currents[pattern] = _Current(value, momentum, mass)
        shape = len(self.words), 2 ** (self.alphabet.points - 1), propagators.shape[1]
        result = numpy.empty(shape, legs.one.dtype)
        for pattern, step in self._last_steps.items():
            words = self.words[self._rows[pattern]]
            rest = tuple(x[:, None] for x in _amputated(step, currents, half).value)
            last = tuple(x.take(words[:, -1] - 1, axis=1) for x in states)
            values = -bilinear(rest, last) if self.alphabet.pairs else twice_dot(rest, last)
            values = values.reshape(shape[1], len(words), -1)
            rows = numpy.arange(len(words))[:, None]
            result[self._rows[pattern]] = values[_in_word_order(words), rows]
        return result


@cache
def _open(pattern: str) -> str:
    """Return the quarks and antiquarks of a pattern that have no partner in it."""
    brackets = pattern.replace("[", "(").replace("g", "").replace("G", "")
    while "()" in brackets:
        brackets = brackets.replace("()", "")
    return brackets


def _cuts(pattern: str) -> Iterator[list[slice]]:
    """Yield each vertex that can end the pattern, as the sub-words that enter it."""
    for count in (1, 2):
        for cuts in combinations(range(1, len(pattern)), count):
            parts = [slice(*ends) for ends in pairwise((0, *cuts, len(pattern)))]
            most_open = max(len(_open(pattern[part])) for part in parts)
            # Only a vertex with three legs takes a fermion.
            if most_open <= (1 if count == 1 else 0):
                yield parts


def _step(pattern: str, words: list[Letters], places: dict[str, dict[Letters, int]]) -> _Step:
    """Return how to compute the currents of a pattern, and add the sub-words that it needs to
    `places`."""

    def entering(part: slice) -> tuple[str, Array]:
        known = places.setdefault(pattern[part], {})
        return pattern[part], numpy.array([known.setdefault(w[part], len(known)) for w in words])

    return _Step(numpy.array(words), [list(map(entering, parts)) for parts in _cuts(pattern)])


def _amputated(step: _Step, currents: dict[str, _Current], half: Array) -> _Current:
    """Return the currents of a step without their last propagator."""
    total: list[Array] = []
    for vertex in step.vertices:
        # Each current gets an axis of its own for its helicities.
        values = [
            tuple(
                x.take(rows, axis=1)[:, *[None] * (len(vertex) - 1 - k)]
                for x in currents[pattern].value
            )
            for k, (pattern, rows) in enumerate(vertex)
        ]
        if len(vertex) == 3:
            term = vertices.four_gluons(values[0], values[1], values[2], half)
        else:
            left, right = (_open(pattern) for pattern, _ in vertex)
            p, q = (tuple(x[rows] for x in currents[name].momentum) for name, rows in vertex)
            term = _three_legs(values[0], p, left, values[1], q, right, half)
        if total:
            for old, new in zip(total, term, strict=True):
                old += new.reshape(old.shape)
        else:
            total = [x.reshape(-1, *x.shape[-2:]) for x in term]
            momentum = tuple(a + b for a, b in zip(p, q, strict=True))
            pattern, rows = vertex[0 if left else 1]
            mass = currents[pattern].mass[rows]
    return _Current((total[0], total[1], total[2], total[3]), momentum, mass)


def _three_legs(
    a: Vector, p: Vector, left: str, b: Vector, q: Vector, right: str, half: Array
) -> Vector:
    if left:
        return (vertices.quark_then_antiquark if right else vertices.fermion_then_gluon)(a, b)
    return vertices.gluon_then_fermion(a, b) if right else vertices.three_gluons(a, p, b, q, half)


def _in_word_order(words: Array) -> Array:
    """Return, for each word and each choice of helicities in label order, its place in word
    order."""
    points = words.shape[1]
    bits = numpy.arange(2 ** (points - 1)) >> numpy.arange(points)[::-1, None] & 1
    return (bits[words - 1] << numpy.arange(points)[::-1, None]).sum(axis=1)
