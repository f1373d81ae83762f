"""Amplitudes with massive lines, from the Feynman rules written in kets.

A current is a sum of kets, or of vectors |a>[b| and momenta, and each long coefficient is named.
The rules and their normalisation are those of `Recursion`, with gluon currents taken as conserved.
"""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple, TypeVar

from flint import fmpq

from ...expressions.definitions import Definition, needed
from ...expressions.expression import ZERO, Expression, add, multiply, number, symbol
from ...expressions.variables import defined, invariant
from ...formulas.derived import Chain
from ...kinematics.brackets import ANGLE, SQUARE, bracket, other_kind
from ...kinematics.invariants import Subset, shorter_side
from ...kinematics.sandwiches import Sandwiches
from ...kinematics.tidying import factored, length
from ...words.alphabet import Alphabet
from ...words.word import Letters
from .kets import Ket, bracket_of


class Outer(NamedTuple):
    """The vector |angle>[square|."""

    angle: Ket
    square: Ket


Direction = Outer | Subset
Gluon = dict[Direction, Expression]
Quark = dict[Ket, Expression]
Key = TypeVar("Key", bound=Hashable)

WEIGHT = "w"
"""The head of the name w_k, for the share of r_k in the wave function of the leg k."""
# So many are tried for each helicity. Each costs a whole recursion for each choice of the last leg.
_MOST_GAUGES = 4
_ONE, _HALF = number(1), number(fmpq(1, 2))


def _collected(terms: Iterable[tuple[Key, Expression]]) -> dict[Key, Expression]:
    grouped = defaultdict(list)
    for key, weight in terms:
        grouped[key].append(weight)
    return {key: total for key, x in grouped.items() if (total := add(x)).terms}


def massive_amplitude(
    alphabet: Alphabet, word: Letters, helicities: Sequence[int], sandwiches: Sandwiches
) -> tuple[list[Definition], Expression]:
    """Return the named steps and then A(word) / i: the shortest from several gauges and choices of
    the last leg."""
    found = []
    for gauge in _gauges(alphabet, helicities, sandwiches.masses):
        recursion = _Recursion(alphabet, helicities, gauge, sandwiches)
        for k in (k for k, letter in enumerate(word, 1) if alphabet.line(letter)):
            total = recursion.amplitude(word[k:] + word[:k])
            found.append((needed(list(recursion.chain.chain.items()), [total]), total))
    return min(found, key=lambda x: length(x[1]) + sum(length(y) for _, y in x[0]))


def _gauges(
    alphabet: Alphabet, helicities: Sequence[int], massive: Container[int]
) -> list[dict[int, int]]:
    """Return the gauges to try, each as the reference spinor of every gluon.

    Most products of polarisations vanish if all gluons of one helicity refer to one of the
    other.
    """
    gluons = list(filter(alphabet.is_gluon, alphabet.letters))
    legs = sorted(alphabet.letters, key=lambda k: (k not in gluons, k in massive))

    def references(helicity: int) -> list[int]:
        others = [k for k in legs if helicities[k - 1] != helicity and k not in massive]
        spin_axes = [-k if helicities[k - 1] == helicity else k for k in legs if k in massive]
        return [k for k in others if k in gluons] or [*others, *spin_axes][:_MOST_GAUGES]

    def gauge(chosen: Mapping[int, int]) -> dict[int, int]:
        return {k: next(x for x in (chosen[helicities[k - 1]], *legs) if x != k) for k in gluons}

    used = sorted({helicities[k - 1] for k in gluons})
    return [gauge(dict(zip(used, x, strict=True))) for x in product(*map(references, used))]


class _Recursion:
    def __init__(
        self,
        alphabet: Alphabet,
        helicities: Sequence[int],
        gauge: Mapping[int, int],
        sandwiches: Sandwiches,
    ) -> None:
        """`gauge` names the reference spinor of each gluon."""
        self._alphabet, self._helicities, self._gauge = alphabet, helicities, gauge
        self._sandwiches, self._masses = sandwiches, sandwiches.masses
        self.chain = Chain()
        self._gluon, self._quark = cache(self._gluon_current), cache(self._quark_current)
        self._overlap, self._bracket = cache(self._named_overlap), cache(self._bracket_of)

    def amplitude(self, word: Letters) -> Expression:
        """Return A(word) / i, amputated on the last leg."""
        rest, last = word[:-1], word[-1:]
        if self._alphabet.is_gluon(word[-1]):
            total = self._dot(self._gluon_vertices(rest), self._gluon(last))
        else:
            ends = self._quark_vertices(rest), self._quark(last)
            bra, ket = ends[::-1] if self._alphabet.is_quark(word[-1]) else ends
            pairs = ((a, b) for a in bra for b in ket if a.kind == b.kind)
            total = -add(bra[a] * ket[b] * self._bracket(a, b) for a, b in pairs)
        return multiply([*map(self._polarisation_scale, self._gauge), factored(total)])

    def _polarisation_scale(self, k: int) -> Expression:
        """Return the divisor of a polarisation vector, as a factor. It is common to all diagrams,
        and so is left out of the currents."""
        if self._helicities[k - 1] > 0:
            return bracket(ANGLE, self._gauge[k], k) ** -1
        return bracket(SQUARE, k, self._gauge[k]) ** -1

    def _open_ends(self, legs: Letters) -> list[int]:
        alphabet = self._alphabet
        return [k for k in legs if alphabet.line(k) and alphabet.partner(k) not in legs]

    def _gluon_current(self, legs: Letters) -> Gluon:
        if self._open_ends(legs):
            return {}
        if len(legs) > 1:
            return self._propagated(self._gluon_vertices(legs), legs)
        k, reference = legs[0], self._gauge[legs[0]]
        angle, square = (reference, k) if self._helicities[k - 1] > 0 else (k, reference)
        return {Outer(Ket(ANGLE, angle), Ket(SQUARE, square)): _ONE}

    def _quark_current(self, legs: Letters) -> Quark:
        if len(ends := self._open_ends(legs)) != 1:
            return {}
        k, mass = ends[0], self._masses.get(ends[0], ZERO)
        if len(legs) == 1:
            kind = ANGLE if self._helicities[k - 1] > 0 else SQUARE
            small = Ket(kind, -k), self.chain.step(mass / bracket(kind, -k, k), defined(WEIGHT, k))
            return _collected([(Ket(other_kind(kind), k), _ONE), small])
        amputated = {x: self._named(y) for x, y in self._quark_vertices(legs).items()}
        terms = [(ket, mass * weight) for ket, weight in amputated.items()]
        terms += self._slash({tuple(sorted(legs)): -_ONE}, amputated)
        return self._propagated(_collected(terms), legs)

    def _propagated(self, current: dict[Key, Expression], legs: Letters) -> dict[Key, Expression]:
        return {key: self._named(x) / self._invariant(legs) for key, x in current.items()}

    def _named(self, value: Expression) -> Expression:
        coefficient, powers = factored(value).as_term()
        factors = (
            (symbol(x) if isinstance(x, str) else self.chain.step(x)) ** k for x, k in powers
        )
        return multiply([number(coefficient), *factors])

    def _quark_vertices(self, legs: Letters) -> Quark:
        terms = []
        for left, right in _cuts(legs):
            terms += self._slash(self._gluon(right), self._quark(left))
            terms += [(x, -y) for x, y in self._slash(self._gluon(left), self._quark(right))]
        return _collected(terms)

    def _gluon_vertices(self, legs: Letters) -> Gluon:
        terms: list[tuple[Direction, Expression]] = []

        def include(weight: Expression, current: Gluon) -> None:
            terms.extend((key, weight * x) for key, x in current.items())

        for left, right in _cuts(legs):
            if not self._open_ends(left):
                p, q = tuple(sorted(left)), tuple(sorted(right))
                a, b = self._gluon(left), self._gluon(right)
                include(_HALF * self._overlap(left, right), {p: _ONE, q: -_ONE})
                include(self._named(self._dot({q: _ONE}, a)), b)
                include(-self._named(self._dot({p: _ONE}, b)), a)
                for middle, last in _cuts(right):
                    include(self._overlap(left, last), self._gluon(middle))
                    include(-_HALF * self._overlap(middle, last), a)
                    include(-_HALF * self._overlap(left, middle), self._gluon(last))
            sign = -_ONE if self._open_ends(left) < self._open_ends(right) else _ONE
            for x, first in self._quark(left).items():
                for y, second in self._quark(right).items():
                    if x.kind != y.kind:
                        direction = Outer(x, y) if x.kind == ANGLE else Outer(y, x)
                        terms.append((direction, sign * first * second))
        return _collected(terms)

    def _slash(self, vector: Gluon, spinor: Quark) -> list[tuple[Ket, Expression]]:
        terms = []
        for direction, weight in vector.items():
            for ket, size in spinor.items():
                if not isinstance(direction, Outer):
                    terms.append((ket.after(direction), weight * size))
                    continue
                met, left = direction if ket.kind == ANGLE else direction[::-1]
                terms.append((left, weight * size * self._bracket(met, ket)))
        return terms

    def _named_overlap(self, left: Letters, right: Letters) -> Expression:
        return self._named(self._dot(self._gluon(left), self._gluon(right)))

    def _dot(self, left: Gluon, right: Gluon) -> Expression:
        """Return twice the product of two gluon currents."""
        return add(left[a] * right[b] * self._product(a, b) for a in left for b in right)

    def _product(self, a: Direction, b: Direction) -> Expression:
        if isinstance(a, Outer):
            if isinstance(b, Outer):
                return self._bracket(a.angle, b.angle) * self._bracket(b.square, a.square)
            return self._bracket(a.angle, a.square.after(b))
        if isinstance(b, Outer):
            return self._product(b, a)
        # No line leaves either set, so each invariant here is a squared momentum.
        p, q, s = set(a), set(b), self._invariant
        return s(p | q) + s(p & q) - s(p - q) - s(q - p)

    def _bracket_of(self, left: Ket, right: Ket) -> Expression:
        return bracket_of(left, right, self._sandwiches)

    def _invariant(self, legs: Iterable[int]) -> Expression:
        side = shorter_side(self._alphabet.points, legs)
        if len(side) == 2 and self._masses.keys().isdisjoint(side):
            return -bracket(ANGLE, *side) * bracket(SQUARE, *side)  # So that it can cancel.
        return symbol(invariant(side)) if len(side) > 1 else ZERO


def _cuts(legs: Letters) -> list[tuple[Letters, Letters]]:
    return [(legs[:k], legs[k:]) for k in range(1, len(legs))]
