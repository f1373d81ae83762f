"""The shortest way to write each polynomial that the on-shell recursion meets.

Its weights say which spinors would end a sandwich, and how many sums that would hold. A search at
one point finds those sums. Failing that, it is written as a sum in which it was found.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from flint import fmpq

from ...expressions.expression import Expression, add, multiply, number, symbol, with_sign
from ...expressions.variables import invariant
from ...kinematics.brackets import ANGLE, SQUARE, bracket
from ...kinematics.invariants import channels
from ...kinematics.momenta import total
from ...kinematics.sandwiches import Sandwiches
from ...kinematics.tidying import length
from ...words.word import Letters
from .kets import Ket, bracket_of
from .products import Product, Products, SpinorPolynomial

# The search for a sandwich grows by a factor of 2^n with each sum of momenta in it.
_MOST_SUMS = 3


class Naming:
    """A writer that turns a product of polynomials into brackets, invariants and sandwiches."""

    def __init__(self, field: Products, word: Letters, sandwiches: Sandwiches) -> None:
        n, self._field, self._sandwiches = field.points, field, sandwiches
        self._prime = field.modular.prime
        arcs = {
            frozenset((*word, *word)[k : k + size]) for k in range(n) for size in range(2, n - 1)
        }
        self._arcs = [x for x in channels(n) if frozenset(x) in arcs]
        # Plain integers, which the search multiplies several times faster than FLINT's.
        self._momenta = {
            x: tuple(map(int, total(field.start[k - 1].vector for k in x))) for x in channels(n)
        }
        self._polynomial, self._as_one_name = cache(self._written), cache(self._search)
        self._kets = cache(self._applied)

    def __call__(self, term: Product) -> Expression:
        factors = (self._polynomial(x) ** k for x, k in term.powers.items())
        return multiply([number(term.coefficient), *factors])

    def _written(self, given: SpinorPolynomial) -> Expression:
        return self._as_one_name(given) or self._split(given) or self._sum(given)

    def _split(self, given: SpinorPolynomial) -> Expression | None:
        """Return the polynomial as a product of sandwiches that were found only after it, if it is
        one."""
        field = self._field
        smaller = (
            x for x in field.known if x.weights[0] < given.weights[0] and self._as_one_name(x)
        )
        found, rest = field.divided(given.on_line, smaller)
        if not found.powers:
            return None
        if rest.degree() == 0 and (constant := field.small_number(rest[0])):
            return self(found * field(constant))
        other = self._as_one_name(
            SpinorPolynomial(rest, field.weights(Product(fmpq(1), {given: 1}) / found))
        )
        return other and other * self(found)

    def _sum(self, given: SpinorPolynomial) -> Expression:
        """Return the polynomial as the shortest of the sums in which it was found."""
        order = self._field.known.index

        def is_settled(x: SpinorPolynomial) -> bool:
            return order(x) < order(given) or bool(self._as_one_name(x))

        ways = (
            with_sign(add(map(self, parts))) / self(other)
            for parts, other in given.origins
            if all(is_settled(x) for term in (*parts, other) for x in term.powers)
        )
        return min(ways, key=length)

    def _search(self, given: SpinorPolynomial) -> Expression | None:
        """Return the polynomial as one bracket, invariant or sandwich, if it is one."""
        if given.bracket:
            return bracket(*given.bracket)
        size, *weights = given.weights
        signs = {int(given.on_line[0]): number(1), int(-given.on_line[0]): number(-1)}
        if size == 2 and not any(weights):
            for letters, (a, b, c, d) in self._momenta.items():
                if sign := signs.get((a * d - b * c) % self._prime):
                    return sign * symbol(invariant(letters))
        if not 0 < size - 1 <= _MOST_SUMS:
            return None
        found = (x for a, b in _ends(weights) for x in self._matches(a, b, size - 1, signs))
        return min(found, key=length, default=None)

    def _matches(
        self, first: Ket, last: Ket, count: int, signs: Mapping[int, Expression]
    ) -> Iterator[Expression]:
        """Yield the sandwiches between those ends that have the wanted value. Every set of legs is
        tried in a short one, and in a long one only neighbours."""
        half, is_long, prime = count // 2, count == _MOST_SUMS, self._prime
        rights = self._kets(last, count - half, is_long).items()
        for (a, b), left in self._kets(first, half, is_long).items():
            for (c, d), right in rights:
                if sign := signs.get((a * d - b * c) % prime):
                    found = sign * bracket_of(left, right, self._sandwiches)
                    yield found if left.kind == ANGLE else -found

    def _applied(self, end: Ket, count: int, is_long: bool) -> dict[tuple[int, int], Ket]:
        """Return the kets with that many sums, by their components."""
        if not count:
            leg = self._field.start[end.label - 1]
            x, y = leg.angle if end.start == ANGLE else leg.square
            return {(int(x), int(y)): end}
        found, prime = dict[tuple[int, int], Ket](), self._prime
        for (x, y), ket in self._kets(end, count - 1, is_long).items():
            for letters in self._arcs if is_long else self._momenta:
                a, b, c, d = self._momenta[letters]
                if ket.kind == ANGLE:
                    value = (a * y - c * x) % prime, (b * y - d * x) % prime
                else:
                    value = (b * x - a * y) % prime, (d * x - c * y) % prime
                found.setdefault(value, ket.after(letters))
        return found


def _ends(weights: Sequence[int]) -> list[Sequence[Ket]]:
    """Return each pair of spinors that could end a sandwich with those weights."""
    ends = [
        Ket(ANGLE if weight > 0 else SQUARE, k)
        for k, weight in enumerate(weights, 1)
        for _ in range(abs(weight))
    ]
    if not ends:
        return [(Ket(ANGLE, k), Ket(SQUARE, k)) for k in range(1, len(weights) + 1)]
    return [ends] if len(ends) == 2 else []
