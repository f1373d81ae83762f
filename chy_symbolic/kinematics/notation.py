"""Rational functions of the invariants, written as a physicist would print them."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from itertools import combinations

from flint import fmpq, fmpq_mpoly

from ..algebra.rational_functions import Factor, RationalFunction
from ..expressions.definitions import Definition
from ..expressions.expression import (
    EXPRESSIONS,
    Expression,
    add,
    multiply,
    number,
    symbol,
    with_sign,
)
from ..expressions.variables import Variable, defined, invariant, line_mass, momentum_product
from ..words.alphabet import Alphabet
from .invariants import (
    Combination,
    channels,
    coordinates,
    independent_invariants,
    letters_of,
    mask_of,
)

# A signed sum of invariants, as (position in `channels`, sign).
Signed = tuple[tuple[int, int], ...]
Writer = Callable[[Factor], Expression]

# Past this a recursion has thousands of sums, and each search tries 2^n invariants.
_SEARCH_UP_TO = 8


class Notation:
    """Writes each linear factor with the fewest invariants, then the fewest labels."""

    def __init__(self, points: int) -> None:
        self._channels = channels(points)
        self._names = list(map(invariant, self._channels))
        self._points = points
        self._code = cache(self._encode)
        codes = map(self._code, map(mask_of, self._channels))
        self._singles: dict[int, Signed] = {
            sign * code: ((k, sign),) for k, code in enumerate(codes) for sign in (1, -1)
        }
        self.factor = cache(self._factor)

    def express(self, value: RationalFunction, write: Writer | None = None) -> Expression:
        """`write` may give the factors in another form."""
        factors = sorted(value.factors, key=self._order)
        powers = [(write or self.factor)(f) ** value.factors[f] for f in factors]
        return multiply([number(value.coefficient), *powers])

    def linear(self, combination: Combination) -> Expression:
        """A sum of distinct invariants, as it is given unless there is a shorter way."""
        codes = [sign * self._code(mask) for sign, mask in combination]
        shorter = self._search(sum(codes)) if self._points <= _SEARCH_UP_TO else None
        return self._written(shorter or tuple(self._singles[code][0] for code in codes))

    def express_all(
        self, values: Sequence[RationalFunction], write: Writer | None = None
    ) -> tuple[list[Definition], list[Expression]]:
        """The values, with a name D_k for each non-linear denominator that several share."""
        uses = Counter(
            factor
            for value in values
            for factor, exponent in value.factors.items()
            if exponent < 0 and factor.polynomial.total_degree() > 1
        )
        shared = sorted((factor for factor in uses if uses[factor] > 1), key=_print_order)
        names = {factor: defined("D", k) for k, factor in enumerate(shared, 1)}
        write = write or self.factor
        definitions = [(name, write(factor)) for factor, name in names.items()]
        return definitions, [
            self.express(value, lambda f: symbol(names[f]) if f in names else write(f))
            for value in values
        ]

    def _order(self, factor: Factor) -> tuple[int, Sequence[str]]:
        written = self.factor(factor)
        _, ((base, _),) = written.as_term()
        if isinstance(base, str):
            return 1, [base]
        return len(base.terms), base.names() if len(base.terms) < 9 else [factor.text]

    def _factor(self, factor: Factor) -> Expression:
        polynomial = factor.polynomial
        signed = self._shortest(factor) if polynomial.total_degree() == 1 else None
        if signed is None or len(signed) > len(polynomial):
            return expand_polynomial(polynomial, factor.names)
        return self._written(signed)

    def _written(self, signed: Signed) -> Expression:
        terms = ((fmpq(sign), ((self._names[k], 1),)) for k, sign in sorted(signed))
        return with_sign(Expression(tuple(terms)))

    def _shortest(self, linear: Factor) -> Signed | None:
        code = 0
        for powers, coefficient in linear.polynomial.terms():
            if not any(powers) or abs(coefficient) > 9:
                return None
            code += int(coefficient) * self._code(mask_of(linear.names[powers.index(1)].letters))
        return self._search(code)

    def _search(self, code: int) -> Signed | None:
        if found := self._singles.get(code) or self._doubles.get(code):
            return found
        triples = [
            self._doubles[code - part] + single
            for part, single in self._singles.items()
            if code - part in self._doubles
        ]
        return min(triples, key=self._cost, default=None)

    @cached_property
    def _doubles(self) -> dict[int, Signed]:
        best: dict[int, Signed] = {}
        for (a, first), (b, second) in combinations(self._singles.items(), 2):
            if a + b not in best or self._cost(first + second) < self._cost(best[a + b]):
                best[a + b] = first + second
        return best

    def _encode(self, mask: int) -> int:
        """An invariant as one integer, so that adding codes adds invariants."""
        vector = coordinates(self._points, letters_of(mask))
        return sum(int(entry) << 12 * k for k, entry in enumerate(vector))

    def _cost(self, signed: Signed) -> tuple[int, int]:
        labels = sum(len(self._channels[k]) for k, _ in signed)
        return labels, -abs(sum(sign for _, sign in signed))


@cache
def notation(points: int) -> Notation:
    return Notation(points)


def expand_polynomial(polynomial: fmpq_mpoly, names: Sequence[Variable]) -> Expression:
    return Expression(
        tuple(
            (coefficient, tuple((name, int(k)) for name, k in zip(names, powers, strict=True) if k))
            for powers, coefficient in polynomial.terms()
        )
    )


def _print_order(factor: Factor) -> tuple[int, str]:
    return len(factor.polynomial), factor.text


def in_independent_invariants(points: int, name: Variable) -> Expression:
    weights = coordinates(points, name.letters)
    variables = map(symbol, independent_invariants(points))
    return EXPRESSIONS.dot(map(number, weights), variables)


def in_momenta(alphabet: Alphabet, name: Variable) -> Expression:
    """An invariant in terms of pp_i_j = p_i.p_j and the mass m_a of each fermion line."""
    pairs = list(combinations(name.letters, 2))
    products = [symbol(momentum_product(i, j)) for i, j in pairs]
    lines = [i for i, j in pairs if alphabet.is_quark(i) and j == alphabet.partner(i)]
    return number(2) * add(products + [symbol(line_mass(line)) ** 2 for line in lines])
