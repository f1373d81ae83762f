"""Partial fractions over the channels of trees, in the shortest invariants.

Channels that fit in one tree are independent, and no other channel is a combination of them. So
once each numerator is reduced modulo its own channels, no two terms can cancel: a pole that is left
is a true one, and zero has no terms.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache, cached_property

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ...budget import is_quick_to_factor
from ...expressions.expression import Expression, add, multiply, number, symbol, with_sign
from ...expressions.variables import IMAGINARY_UNIT, Variable, invariant
from ...kinematics.invariants import channels, letters_of, mask_of, shorter_side
from ...kinematics.notation import CODE_BITS, LARGEST_CODED, expand_polynomial, notation
from .residues import Poles
from .ring import Ring
from .trees import root

# A longer numerator is seldom a product, and slow to try.
_LONGEST_FACTORED = 3000


def channel_sum(ring: Ring, fractions: Mapping[Poles, fmpq_mpoly]) -> Expression:
    """Return the sum of the fractions, with each numerator reduced by its own channels and the
    highest poles first."""
    levels: dict[int, dict[Poles, fmpq_mpoly]] = defaultdict(dict)
    for poles, numerator in fractions.items():
        levels[sum(k for _, k in poles)][poles] = numerator
    terms = []
    for level in range(max(levels, default=0), -1, -1):
        written = []
        for poles, numerator in levels.pop(level, {}).items():
            face = _Face(ring, poles, levels[level - 1])
            rest = numerator if numerator.is_constant() else face.reduced(numerator)
            if not rest.is_zero():
                ring.budget.keep(len(rest))
                written.append((denominator(ring.points, poles), face.written(rest)))
        written.sort(key=lambda pair: [(len(x), x) for x in pair[0].names()])
        terms += [above / below for below, above in written]
    return add(terms)


def denominator(points: int, poles: Poles) -> Expression:
    """Return the product of those powers of channels, in the names that are printed."""
    sides = sorted((shorter_side(points, letters_of(mask)), k) for mask, k in poles)
    return multiply(symbol(invariant(x)) ** k for x, k in sorted(sides, key=lambda x: len(x[0])))


class _Face:
    """The place where some channels vanish together, on which a numerator is reduced. The multiples
    of a channel are handed to the fractions in `lower`."""

    def __init__(self, ring: Ring, poles: Poles, lower: dict[Poles, fmpq_mpoly]) -> None:
        self._ring, self._poles, self._lower = ring, poles, lower
        self._small = fmpq_mpoly_ctx.get(("v", len(ring.pairs)), "lex")

    @cached_property
    def _forms(self) -> list[tuple[int, list[int], fmpq_mpoly]]:
        """Return each channel's mask, the branches just inside it, and the channel less those
        branches. No two of these forms share a variable. The root's channel is 0."""
        ring, masks, forms = self._ring, [mask for mask, _ in self._poles], []
        for mask in (*masks, root(ring.points)):
            inside = [x for x in masks if x & mask == x != mask]
            branches = [x for x in inside if not any(x & y == x != y for y in inside)]
            form = ring.channel(mask) - ring.sum(map(ring.channel, branches))
            forms.append((mask, branches, form))
        return forms

    def reduced(self, numerator: fmpq_mpoly) -> fmpq_mpoly:
        """Return what is left of the numerator where the channels vanish."""
        for mask, branches, form in self._forms:
            quotient, numerator = self._ring.budget.division(numerator, form)
            if quotient.is_zero():
                continue
            if mask != root(self._ring.points):
                self._cancel(mask, quotient)
            for branch in branches:
                self._cancel(branch, -quotient)
        return numerator

    def _cancel(self, channel: int, numerator: fmpq_mpoly) -> None:
        poles = ((mask, k - 1 if mask == channel else k) for mask, k in self._poles)
        key = tuple(x for x in poles if x[1])
        self._lower[key] = self._lower[key] + numerator if key in self._lower else numerator

    def written(self, numerator: fmpq_mpoly) -> Expression:
        """Return a reduced numerator in few invariants. That form may differ by multiples of the
        channels, which are handed on."""
        ring, count = self._ring, len(self._ring.pairs)
        parts: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        for powers, coefficient in numerator.terms():
            parts[powers[count : count + len(ring.outer)]][powers[:count]] = coefficient
        terms, excess, factored = [], [], cache(self._factored)
        for powers, part in sorted(parts.items(), reverse=True):
            names = zip(ring.outer[1:], powers[1:], strict=True)
            unit = symbol(IMAGINARY_UNIT) if powers[0] else number(1)
            outer = multiply(symbol(x) ** int(k) for x, k in names if k)
            scale = next(iter(part.values()))
            expression, difference = factored(tuple((x, c / scale) for x, c in part.items()))
            terms.append(multiply([number(scale), unit, expression, outer]))
            if not difference.is_zero():
                excess.append(scale * difference * (unit * outer).evaluate(ring.value, ring))
        if excess:
            self.reduced(ring.sum(excess))
        return with_sign(add(terms))

    def _factored(
        self, terms: tuple[tuple[tuple[int, ...], fmpq], ...]
    ) -> tuple[Expression, fmpq_mpoly]:
        """Return a polynomial in the invariants as it is written, and by how much it exceeds that
        form."""
        ring, polynomial = self._ring, self._small.from_dict(dict(terms))
        is_short = len(polynomial) <= _LONGEST_FACTORED and is_quick_to_factor(polynomial)
        content, factors = polynomial.factor() if is_short else (fmpq(1), [(polynomial, 1)])
        written, changed = [number(content)], ring(content)
        for factor, power in factors:
            shorter = self._shortest(factor) if factor.total_degree() == 1 else None
            plain = with_sign(expand_polynomial(factor, ring.invariants))
            written.append((shorter or plain) ** int(power))
            lifted = factor.project_to_context(ring.context)
            changed *= ring.power(ring.evaluated(shorter) if shorter else lifted, int(power))
        written.sort(key=lambda x: (len(x.names()), [(len(y), y) for y in x.names()]))
        return multiply(written), polynomial.project_to_context(ring.context) - changed

    def _shortest(self, linear: fmpq_mpoly) -> Expression | None:
        """Return a linear form as one or two invariants or, with no channel to set to zero, three.
        Return None if there is no such way."""
        weights = [(powers.index(1), c) for powers, c in linear.terms() if any(powers)]
        if len(weights) < len(linear) or any(abs(c) > LARGEST_CODED for _, c in weights):
            return None
        code = sum(int(c) * self._codes[k] for k, c in weights)
        singles = self._singles
        ways = [[singles[code]]] if code in singles else []
        if not ways and len(linear) > 2:
            ways = [[x, singles[code - c]] for c, x in singles.items() if code - c in singles]
        if not ways and len(linear) > 3 and not self._poles:
            return notation(self._ring.points).shortest_sum(linear, self._ring.invariants)
        best = min(ways, key=lambda way: sum(len(x.letters) for _, x in way), default=None)
        return (best and with_sign(add(number(sign) * symbol(x) for sign, x in best))) or None

    @cached_property
    def _codes(self) -> list[int]:
        """Return each variable on this face as one integer, so that adding codes adds
        invariants."""
        codes = [1 << CODE_BITS * k for k in range(len(self._ring.pairs))]
        for *_, form in self._forms:
            pivot, *others = (powers.index(1) for powers in form.monoms())
            codes[pivot] = -sum(codes[k] for k in others)
        return codes

    @cached_property
    def _singles(self) -> dict[int, tuple[int, Variable]]:
        """Return the shortest invariant with each code, and its sign."""
        n, singles = self._ring.points, dict[int, tuple[int, Variable]]()
        pairs = list(zip(map(mask_of, self._ring.pairs), self._codes, strict=True))
        for letters in reversed(channels(n)):
            side = mask_of(letters) if n not in letters else root(n) & ~mask_of(letters)
            if code := sum(c for pair, c in pairs if pair & side == pair):
                singles |= {code: (1, invariant(letters)), -code: (-1, invariant(letters))}
        return singles
