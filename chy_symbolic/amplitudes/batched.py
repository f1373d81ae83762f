"""The Berends-Giele recursion on arrays: many Dyck words, all helicities and many events at once.

Sub-words with one pattern of quarks, gluons and antiquarks have the same diagrams, so their
currents are one array, with the axes (helicities in word order, sub-words, events). Each is
computed once for all the words that hold it. Nesting pairs the quarks, so the words may be of
different pairings.

All that the recursion takes from the events is in one array, the inputs, with a column for each.
Momenta must be real. The leg 1 has positive helicity only, since the rest are complex conjugates.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy

from ..algebra.fields import Element
from ..kinematics.momenta import Vector, plus, scaled, twice_dot
from ..words.alphabet import Alphabet
from ..words.word import Letters
from . import vertices
from .legs_in_arrays import Array, Legs, Numbers, RowSums
from .wave_functions import bilinear

# The leg 1 has a symbol of its own in a pattern, because it has one helicity.
_FIRST = {"g": "G", "(": "["}
# Among the inputs, a leg has two wave functions, its momentum and its mass.
_LEG_MOMENTUM, _MASS, _ROWS_OF_LEG = 8, 12, 13
# A channel has its momentum, 1/(P^2 - m^2), and minus that.
_INVERSE, _ROWS_OF_CHANNEL = 4, 6

Rule = Callable[[Sequence[Vector], Element], Vector]
"""A vertex, as a function of its currents followed by any momenta, and of the number 1/2."""

RULES: dict[str, Rule] = {
    "gg": lambda x, half: vertices.three_gluons(x[0], x[2], x[1], x[3], half),
    "ggg": lambda x, half: vertices.four_gluons(x[0], x[1], x[2], half),
    "gq": lambda x, _: vertices.gluon_then_fermion(x[0], x[1]),
    "qg": lambda x, _: vertices.fermion_then_gluon(x[0], x[1]),
    "qq": lambda x, _: vertices.quark_then_antiquark(x[0], x[1]),
}
"""By the currents that enter: g for that of a gluon, and q for that of a quark or an antiquark."""


class Vertex(NamedTuple):
    """One way to end the currents of a pattern. Each array has an entry for each sub-word."""

    rule: str
    """Its key in `RULES`."""
    currents: list[tuple[str, Array]]
    """For each current that enters, its pattern and its place there."""
    momenta: list[Array]
    """Where the momenta that the rule needs start among the inputs."""


class Step(NamedTuple):
    """The currents of one pattern. Each array has a row of the inputs for each sub-word."""

    vertices: list[Vertex]
    inverses: Array
    momenta: Array
    masses: Array | None
    """Those of the open fermion lines, or None for gluon currents."""
    mirrored_inverses: Array | None
    """Gluons in reverse order have the same current, up to a sign that these rows hold. If they are
    given, the currents of each sub-word are followed by those of its mirror image."""


class LastStep(NamedTuple):
    """The amplitudes of the words of one pattern."""

    vertices: list[Vertex]
    last_leg: Array
    """Where its wave functions start among the inputs, by helicity and word."""
    places: Array
    """Where each amplitude goes in the result, by helicities in word order and word."""


class Plan:
    """How to compute the amplitudes of some Dyck words, which start with 1."""

    def __init__(self, alphabet: Alphabet, words: Sequence[Letters]) -> None:
        self.alphabet = alphabet
        self.shape = len(words), 2 ** (alphabet.points - 1)
        """How many words and choices of helicities there are."""
        self._sub_words: dict[str, dict[Letters, int]] = {}
        self._channels: dict[Letters, int] = {}
        alike: dict[str, dict[int, Letters]] = {}
        for k, word in enumerate(words):
            pattern = alphabet.pattern(word)
            alike.setdefault(_FIRST[pattern[0]] + pattern[1:-1], {})[k] = word
        self.last_steps = [self._last_step(*item) for item in alike.items()]
        steps = {}
        for length in range(alphabet.points - 2, 1, -1):
            for pattern in [x for x in self._sub_words if len(x) == length]:
                steps[pattern] = self._step(pattern, list(self._sub_words[pattern]))
        self.steps = dict(reversed(steps.items()))
        """Each needs only those before it, and the legs."""
        self.legs = {
            pattern: _states([x for (x,) in letters], 1 if pattern in _FIRST.values() else 2)
            for pattern, letters in self._sub_words.items()
            if len(pattern) == 1
        }
        """Where the wave functions of each kind of leg start among the inputs."""
        self.channels = list(self._channels)
        """The legs on one side of each propagator."""
        self.input_count = alphabet.points * _ROWS_OF_LEG + len(self.channels) * _ROWS_OF_CHANNEL
        self._channel_sums = RowSums([_momentum_terms(x, alphabet.points) for x in self.channels])
        self._order = numpy.argsort(numpy.concatenate([x.places.ravel() for x in self.last_steps]))

    def _last_step(self, pattern: str, words: dict[int, Letters]) -> LastStep:
        letters = numpy.array(list(words.values()))
        places = _in_label_order(letters) + numpy.array(list(words)) * self.shape[1]
        found = self._vertices(pattern, [word[:-1] for word in words.values()])
        return LastStep(found, _states(letters[:, -1].tolist(), 2), places)

    def _step(self, pattern: str, words: list[Letters]) -> Step:
        momenta = numpy.array(list(map(self._momentum_row, words)))
        inverses, masses, mirrored = momenta + _INVERSE, None, None
        if _open(pattern):
            fermions = numpy.array(words)[:, _unpaired_places(pattern)[0]]
            masses = (fermions - 1) * _ROWS_OF_LEG + _MASS
        elif _has_mirror_images(pattern):
            mirrored = inverses if len(pattern) % 2 else inverses + 1
        return Step(self._vertices(pattern, words), inverses, momenta, masses, mirrored)

    def _vertices(self, pattern: str, words: list[Letters]) -> list[Vertex]:
        found = []
        for parts in _cuts(pattern):
            currents = [
                (pattern[part], numpy.array([self._place(pattern[part], w[part]) for w in words]))
                for part in parts
            ]
            rule = "".join("q" if _open(pattern[part]) else "g" for part in parts)
            moving = parts if rule == "gg" else []
            momenta = [numpy.array([self._momentum_row(w[part]) for w in words]) for part in moving]
            found.append(Vertex(rule, currents, momenta))
        return found

    def _place(self, pattern: str, word: Letters) -> int:
        """Return the place of a sub-word among the currents of its pattern, and add it if new."""
        known = self._sub_words.setdefault(pattern, {})
        if not _has_mirror_images(pattern):
            return known.setdefault(word, len(known))
        first = min(word, word[::-1])
        return 2 * known.setdefault(first, len(known)) + (word != first)

    def _momentum_row(self, word: Letters) -> int:
        """Return where the momentum of a sub-word starts among the inputs, and add it if new."""
        if len(word) == 1:
            return (word[0] - 1) * _ROWS_OF_LEG + _LEG_MOMENTUM
        channel = self._channels.setdefault(tuple(sorted(word)), len(self._channels))
        return self.alphabet.points * _ROWS_OF_LEG + channel * _ROWS_OF_CHANNEL

    def inputs(self, legs: Legs, propagators: Numbers) -> Numbers:
        """Return the inputs, given P^2 - m^2 for each channel."""
        inverses = propagators**-1
        of_legs = [*legs.wave_functions(1), *legs.wave_functions(-1), *legs.momenta, legs.masses]
        momenta = [self._channel_sums(numpy.concatenate([x, -x])) for x in legs.momenta]
        of_channels = [*momenta, inverses, -inverses]
        tables = [
            numpy.concatenate([x[:, None] for x in y], axis=1) for y in (of_legs, of_channels)
        ]
        return numpy.concatenate([x.reshape(-1, inverses.shape[1]) for x in tables])

    def amplitudes(self, legs: Legs, propagators: Array) -> Array:
        """Return A/i with the axes (words, helicities, events), given P^2 - m^2 for each channel.

        Helicities run in label order from 2, with + first. `Legs.weights` normalises them.
        """
        return self.run(self.inputs(legs, propagators), legs.one / (legs.one + legs.one))

    def run(self, inputs: Numbers, half: Element) -> Numbers:
        """Return the `amplitudes` from the inputs. `half` is a 1/2 that can multiply them."""
        count = inputs.shape[1]
        currents = {pattern: _vector(inputs, rows) for pattern, rows in self.legs.items()}
        for pattern, step in self.steps.items():
            amputated = _amputated(step.vertices, currents, inputs, half)
            currents[pattern] = _propagated(amputated, step, inputs)
        found = []
        for last in self.last_steps:
            rest = _amputated(last.vertices, currents, inputs, half)
            close = bilinear if self.alphabet.pairs else twice_dot
            states = _vector(inputs, last.last_leg)
            if self.alphabet.pairs:
                states = vertices.negated(states)
            found.append(close(tuple(x[:, None] for x in rest), states).reshape(-1, count))
        joined = numpy.concatenate(found) if found[1:] else found[0]
        return joined.take(self._order.reshape(self.shape), 0)


def _momentum_terms(channel: Letters, points: int) -> list[int]:
    """Return which of the momenta of the legs, followed by their negatives, add up to that of a
    channel. They come from the side with fewer legs, where they cancel less."""
    rest = [points + k for k in range(points) if k + 1 not in channel]
    return min([k - 1 for k in channel], rest, key=len)


def _states(letters: Sequence[int], helicities: int) -> Array:
    """Return where the wave functions of these legs start among the inputs, by helicity and leg."""
    return (numpy.array(letters) - 1) * _ROWS_OF_LEG + 4 * numpy.arange(helicities)[:, None]


@cache
def _unpaired_places(pattern: str) -> list[int]:
    """Return the places of the quarks and antiquarks of a pattern that have no partner in it."""
    places: list[int] = []
    for k, symbol in enumerate(pattern):
        if symbol == ")" and places and pattern[places[-1]] != ")":
            places.pop()
        elif symbol in "[()":
            places.append(k)
    return places


def _open(pattern: str) -> int:
    """Return how many fermion lines the pattern leaves open."""
    return len(_unpaired_places(pattern))


def _has_mirror_images(pattern: str) -> bool:
    return len(pattern) > 1 and not pattern.strip("g")


def _cuts(pattern: str) -> Iterator[list[slice]]:
    """Yield each vertex that can end the pattern, as the sub-words that enter it."""
    for count in (1, 2):
        for cuts in combinations(range(1, len(pattern)), count):
            parts = [slice(*ends) for ends in pairwise((0, *cuts, len(pattern)))]
            most_open = max(_open(pattern[part]) for part in parts)
            # Only a vertex with three legs takes a fermion.
            if most_open <= (1 if count == 1 else 0):
                yield parts


def _in_label_order(words: Array) -> Array:
    """Return, for each choice of helicities in word order and each word, its place in label
    order."""
    points = words.shape[1]
    bits = numpy.arange(2 ** (points - 1))[:, None] >> numpy.arange(points)[::-1] & 1
    return bits @ 2 ** (points - words.T)


def mirrored_helicities(count: int) -> Array:
    """Return, for each of so many choices of helicities, the place of that in reverse order."""
    return numpy.arange(count).reshape([2] * (count.bit_length() - 1)).T.ravel()


def entering(current: Array, places: Array, later: int) -> Array:
    """Return those sub-words of a current, with room for the helicities of so many later ones."""
    return current.take(places, 1)[:, *[None] * later]


def _vector(inputs: Numbers, rows: Array) -> Vector:
    return tuple(inputs.take(rows + k, 0) for k in range(4))


def _amputated(
    ends: list[Vertex], currents: dict[str, Vector], inputs: Numbers, half: Element
) -> Vector:
    """Return the currents of a step without their last propagator."""
    total = None
    for rule, parts, momenta in ends:
        vectors: list[Vector] = [
            tuple(entering(x, places, len(parts) - k) for x in currents[pattern])
            for k, (pattern, places) in enumerate(parts, 1)
        ]
        vectors += [_vector(inputs, rows) for rows in momenta]
        term = tuple(x.reshape(-1, *x.shape[-2:]) for x in RULES[rule](vectors, half))
        total = plus(total, term) if total else term
    assert total
    return total


def _propagated(amputated: Vector, step: Step, inputs: Numbers) -> Vector:
    """Return the currents of a step with their last propagator, and with any mirror images."""
    if step.masses is not None:
        momentum, mass = _vector(inputs, step.momenta), inputs.take(step.masses, 0)
        return vertices.fermion_propagator(amputated, momentum, mass, inputs.take(step.inverses, 0))
    if step.mirrored_inverses is None:
        return scaled(inputs.take(step.inverses, 0), amputated)
    helicities, words, count = amputated[0].shape
    own = numpy.arange(helicities * words).reshape(helicities, words)
    places = numpy.dstack([own, own[mirrored_helicities(helicities)]]).reshape(helicities, -1)
    both = tuple(x.reshape(-1, count).take(places, 0) for x in amputated)
    return scaled(
        inputs.take(numpy.dstack([step.inverses, step.mirrored_inverses]).ravel(), 0), both
    )
