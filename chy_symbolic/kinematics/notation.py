"""Rational functions of the invariants, written as a physicist would print them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from itertools import combinations
from weakref import WeakKeyDictionary

from flint import fmpq, fmpq_mpoly

from ..algebra.rational_functions import Irreducible, RationalFunction, RationalFunctions
from ..budget import is_quick_to_factor
from ..expressions.definitions import Definition
from ..expressions.expression import (
    EXPRESSIONS,
    Expression,
    add,
    multiply,
    names_in,
    number,
    symbol,
    with_sign,
)
from ..expressions.variables import Role, Variable, defined, invariant, line_mass, momentum_product
from ..words.alphabet import Alphabet
from .invariants import (
    Combination,
    Subset,
    channels,
    coordinates,
    independent_invariants,
    letters_of,
    mask_of,
    symbolic_invariants,
)

# A signed sum of invariants, as (position in `channels`, sign).
Signed = tuple[tuple[int, int], ...]
Writer = Callable[[Irreducible], Expression]

CODE_BITS = 12
"""A linear form is coded as one integer, with so many bits for the coefficient of each variable."""
LARGEST_CODED = 9
"""A larger coefficient is in no short sum of invariants, and could run over into the next one."""

# Past this a recursion has thousands of sums, and each search tries 2^n invariants.
_SEARCH_UP_TO = 8
# A denominator of up to so many terms reads better in its place than under a name.
_LONGEST_UNNAMED = 12
# Longer brackets are ordered by their text, which is quicker to get than their names.
_LONGEST_SORTED_BY_NAMES = 8
# In a product: i, other symbols, invariants, brackets by their length, and amplitudes last.
_PLACES = {Role.UNIT: -1, Role.INVARIANT: 1, Role.DEFINITION: 10**9, Role.AMPLITUDE: 10**9 + 1}


class Notation:
    """A way to write rational functions. Each linear factor gets the fewest invariants, and then
    the fewest labels."""

    def __init__(self, points: int, avoided: frozenset[Subset]) -> None:
        self.channels = [x for x in channels(points) if x not in avoided]
        self._names = list(map(invariant, self.channels))
        self.points = points
        self._code = cache(self._encode)
        codes = map(self._code, map(mask_of, self.channels))
        self._singles: dict[int, Signed] = {
            sign * code: ((k, sign),) for k, code in enumerate(codes) for sign in (1, -1)
        }
        self._factors = WeakKeyDictionary[Irreducible, Expression]()

    def factor(self, factor: Irreducible) -> Expression:
        """Return an irreducible polynomial as it is to be printed."""
        if (written := self._factors.get(factor)) is None:
            written = self._factors[factor] = self._factor(factor)
        return written

    def express(self, value: RationalFunction, write: Writer | None = None) -> Expression:
        """Return the function as a product of its factors. `write` may give those in another
        form."""
        factors = sorted(value.factors, key=self._order)
        powers = [(write or self.factor)(f) ** value.factors[f] for f in factors]
        return multiply([number(value.coefficient), *powers])

    def linear(self, combination: Combination) -> Expression:
        """Return a sum of distinct invariants, as it is given unless there is a shorter way."""
        codes = [sign * self._code(mask) for sign, mask in combination]
        shorter = self._search(sum(codes)) if self.points <= _SEARCH_UP_TO else None
        return self._written(shorter or tuple(self._singles[code][0] for code in codes))

    def shortest_sum(self, linear: fmpq_mpoly, names: Sequence[Variable]) -> Expression | None:
        """Return a linear form as a sum of at most three invariants, or None if there is no such
        sum that is as short as the form itself."""
        code = 0
        for powers, coefficient in linear.terms():
            if not any(powers) or abs(coefficient) > LARGEST_CODED:
                return None
            code += int(coefficient) * self._code(mask_of(names[powers.index(1)].letters))
        signed = self._search(code)
        return None if signed is None or len(signed) > len(linear) else self._written(signed)

    def express_all(
        self, values: Sequence[RationalFunction], write: Writer | None = None
    ) -> tuple[list[Definition], list[Expression]]:
        """Return a definition D_k for each non-linear denominator that several values share, and
        the values in terms of those."""
        uses = Counter(
            factor
            for value in values
            for factor, exponent in value.factors.items()
            if exponent < 0 and _deserves_a_name(factor)
        )
        shared = sorted((factor for factor in uses if uses[factor] > 1), key=_print_order)
        names = {factor: defined("D", k) for k, factor in enumerate(shared, 1)}
        write = write or self.factor
        definitions = [(name, write(factor)) for factor, name in names.items()]
        return definitions, [
            self.express(value, lambda f: symbol(names[f]) if f in names else write(f))
            for value in values
        ]

    def _order(self, factor: Irreducible) -> tuple[int, Sequence[str]]:
        written = self.factor(factor)
        _, ((base, _),) = written.as_term()
        if isinstance(base, str):
            return _PLACES.get(base.role, 0), [base]
        if len(base.terms) <= _LONGEST_SORTED_BY_NAMES:
            return len(base.terms), base.names()
        return len(base.terms), [factor.text]

    def _factor(self, factor: Irreducible) -> Expression:
        polynomial = factor.polynomial
        if holds_other_names(factor):
            return self._collected(factor)
        is_linear = polynomial.total_degree() == 1
        shortest = self.shortest_sum(polynomial, factor.names) if is_linear else None
        return shortest or expand_polynomial(polynomial, factor.names)

    def _collected(self, factor: Irreducible) -> Expression:
        """Return the factor as a sum over the powers of its names that are no invariants."""
        field = symbolic_invariants(self.points).field
        assert isinstance(field, RationalFunctions)
        return with_sign(
            add(
                monomial * self._coefficient(field, field.ring.from_dict(part))
                for monomial, part in _by_outer_powers(
                    factor.polynomial, factor.names, len(field.names)
                )
            )
        )

    def _coefficient(self, field: RationalFunctions, polynomial: fmpq_mpoly) -> Expression:
        """Return a polynomial in the invariants, factored if that is quick."""
        if is_quick_to_factor(polynomial):
            return self.express(field.from_polynomial(polynomial))
        return expand_polynomial(polynomial, independent_invariants(self.points))

    def _written(self, signed: Signed) -> Expression:
        # The same invariant may be there twice.
        return with_sign(add(number(sign) * symbol(self._names[k]) for k, sign in sorted(signed)))

    def _search(self, code: int) -> Signed | None:
        """Return the cheapest sum of up to three invariants with that code, if there is one."""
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
        """Return an invariant as one integer, so that adding codes adds invariants."""
        vector = coordinates(self.points, letters_of(mask))
        return sum(int(entry) << CODE_BITS * k for k, entry in enumerate(vector))

    def _cost(self, signed: Signed) -> tuple[int, int]:
        labels = sum(len(self.channels[k]) for k, _ in signed)
        return labels, -abs(sum(sign for _, sign in signed))


_shared = cache(Notation)


def notation(points: int, avoided: frozenset[Subset] = frozenset()) -> Notation:
    """Return the shared notation for n particles, which never brings in the `avoided` channels."""
    return _shared(points, avoided)


def holds_other_names(factor: Irreducible) -> bool:
    """Return whether the factor depends on anything but invariants."""
    degrees = zip(factor.names, factor.polynomial.degrees(), strict=True)
    return any(k and not name.is_invariant for name, k in degrees)


def _by_outer_powers(
    polynomial: fmpq_mpoly, names: Sequence[Variable], inner: int
) -> list[tuple[Expression, dict[tuple[int, ...], fmpq]]]:
    """Return each monomial in the names after the first `inner`, with its terms in those first
    ones."""
    parts: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for powers, coefficient in polynomial.terms():
        parts[powers[inner:]][powers[:inner]] = coefficient
    return [
        (
            multiply(symbol(x) ** int(k) for x, k in zip(names[inner:], outer, strict=True) if k),
            part,
        )
        for outer, part in sorted(parts.items(), reverse=True)
    ]


def expand_polynomial(polynomial: fmpq_mpoly, names: Sequence[Variable]) -> Expression:
    """Return the polynomial term by term, with the given name for each of its variables."""
    return Expression(
        tuple(
            (coefficient, tuple((name, int(k)) for name, k in zip(names, powers, strict=True) if k))
            for powers, coefficient in polynomial.terms()
        )
    )


def _deserves_a_name(factor: Irreducible) -> bool:
    is_short = holds_other_names(factor) and len(factor.polynomial) <= _LONGEST_UNNAMED
    return factor.polynomial.total_degree() > 1 and not is_short


def _print_order(factor: Irreducible) -> tuple[int, str]:
    return len(factor.polynomial), factor.text


def in_independent_invariants(points: int, name: Variable) -> Expression:
    """Return an invariant as a sum of the independent ones."""
    weights = coordinates(points, name.letters)
    variables = map(symbol, independent_invariants(points))
    return EXPRESSIONS.dot(map(number, weights), variables)


def involved_invariants(points: int, names: Iterable[Variable]) -> set[Variable]:
    """Return the independent invariants that those names depend on."""
    return names_in(in_independent_invariants(points, x) for x in names if x.is_invariant)


def invariant_in_momenta(alphabet: Alphabet, name: Variable) -> Expression:
    """Return an invariant in terms of pp_i_j = p_i.p_j and the mass m_a of each fermion line."""
    pairs = list(combinations(name.letters, 2))
    products = [symbol(momentum_product(i, j)) for i, j in pairs]
    lines = [i for i, j in pairs if alphabet.is_quark(i) and j == alphabet.partner(i)]
    return number(2) * add(products + [symbol(line_mass(line)) ** 2 for line in lines])
