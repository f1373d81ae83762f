"""The factor E, with which the sum of i J U D(w) E over the solutions is A(w)."""

from collections.abc import Sequence
from functools import partial

from flint import acb

from ..expressions.expression import EXPRESSIONS, Expression, number, symbol
from ..expressions.variables import defined
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas
from ..kinematics.invariants import Invariants
from ..points.point import PointLike, as_point, refuse_lone_prime
from ..representation.factors import Factor, Linear, WordFactor
from ..representation.in_brackets import FactorAtPoint, Recipe, refuse_masses_of_symbols
from ..representation.integrand import AmplitudeFactor
from ..scattering.equations import Punctures
from ..scattering.support import Support
from ..words.alphabet import Alphabet
from ..words.massive_lines import MassiveLines
from ..words.relations import reduce_to_dyck
from ..words.word import WordSum
from .factors import FlavouredFactor, FlavourWeight, factor_in_punctures, mirror_factors
from .kernel import kernel_rows, weights_of
from .legend import DoubleCopy
from .sizes import kernel_limits
from .weights import in_brackets, in_numbers, in_symbols

_E = DoubleCopy("klt-integrand", "The integrand $E$", uses_amplitudes=True)
SUBJECTS = (_E,)


def klt_integrand(
    alphabet: Alphabet,
    at: PointLike | None,
    prime: int | None,
    helicities: str | None,
    massive: MassiveLines,
) -> Factor:
    """Return E with each A(w) as a symbol or, with helicities, in brackets or as a number."""
    n, sizes = alphabet.points, kernel_limits(alphabet)
    if at is None:  # A sum may still bring a point, at which the limit is wider.
        sizes.modular.require(n)
        refuse_lone_prime(prime)
    if helicities is None:
        refuse_masses_of_symbols(massive)
        return KltIntegrand(alphabet, None if at is None else sizes.read_point(alphabet, at, prime))
    if at is None:
        return Factor(in_brackets(_written, alphabet, helicities, massive))
    point = as_point(at, n, alphabet.pairs, prime)
    formulas = in_numbers(_written, alphabet, helicities, massive, point, prime)
    return FactorAtPoint(formulas, prime, Recipe(KltIntegrand(alphabet, None), helicities, point))


def _written(alphabet: Alphabet, weights: Sequence[Expression], i: Expression) -> Formulas:
    factors = tuple(factor_in_punctures(alphabet, v) for v in alphabet.mirror_basis)
    total = EXPRESSIONS.dot(weights, (symbol(name) for name, _ in factors))
    result = defined("Eklt"), number((-1) ** alphabet.points) * i * total
    return Formulas(_E, Domain(alphabet), (result,), factors)


class KltIntegrand(AmplitudeFactor):
    """E in the symbols A(w), in closed form or at a point."""

    _name, _method, _theorem = "E", "klt_integrand", "the theorem on U D(w) E"

    def __init__(self, alphabet: Alphabet, s: Invariants | None) -> None:
        # At a point it is made at once, so that a pole is reported where the point is given.
        recipe = partial(in_symbols, _written, alphabet, s)
        super().__init__(alphabet, recipe if s is None else recipe().made_for(s), s)

    def _at(self, s: Invariants | None) -> Formulas:
        return in_symbols(_written, self._alphabet, s)

    def _on_support(self, support: Support, z: Punctures) -> Linear:
        alphabet, algebra, field = self._alphabet, support.algebra, support.algebra.base
        factors = mirror_factors(alphabet, z)
        kernel = kernel_rows(alphabet, support.point, alphabet.basis)
        rows = field.multiply(kernel, list(map(algebra.coefficients, factors)))
        sign = algebra((-1) ** alphabet.points)
        return self._times_amplitudes(sign * algebra.reduce(field.polynomial(row)) for row in rows)

    def _in_balls(
        self, s: Invariants, amplitudes: list[acb], solutions: list[Punctures]
    ) -> list[acb]:
        alphabet = self._alphabet
        weights, factor = weights_of(alphabet, s, amplitudes), acb(0, (-1) ** alphabet.points)
        return [factor * s.field.dot(weights, mirror_factors(alphabet, z)) for z in solutions]

    def _by_its_theorem(self, others: Sequence[WordFactor]) -> WordSum | None:
        if any(x._alphabet != self._alphabet for x in others):  # noqa: SLF001 - not public
            return None
        match sorted(others, key=lambda x: isinstance(x, FlavouredFactor)):
            case [FlavourWeight(), FlavouredFactor() as d]:
                return reduce_to_dyck(self._alphabet, d._word)  # noqa: SLF001
        return None
