"""The theorem A(w) = i sum J U D(w) E, for every ordering: at a point, or as an identity."""

from collections.abc import Sequence
from functools import cache, partial

from .. import limits
from ..algebra.fields import Element
from ..bcj.inverses import DEFAULT_INVERSE, InverseLike, read_inverse
from ..errors import ChyError
from ..expressions.definitions import Definition
from ..expressions.expression import EXPRESSIONS, Expression, number, symbol
from ..expressions.variables import amplitude_of, defined
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas
from ..kinematics.invariants import symbolic_invariants
from ..kinematics.momenta import Kinematics
from ..progress import Progress
from ..representation.identity import Row, compare_as_identity, refuse_options_of_a_point
from ..representation.sums.integrands import SUM
from ..representation.sums.summation import over_trees
from ..representation.verification import Verification, compare_at_a_point
from ..results.closed_form import formulas_as_made
from ..scattering.support import Support
from ..words.alphabet import Alphabet
from ..words.massive_lines import MassiveLines
from ..words.relations import reduce_to_dyck
from ..words.word import Letters, hung_from_n
from .factors import FlavourWeight, flavour_weight, flavoured_factor, mirror_factors, written_factor
from .kernel import weights_of
from .matrices import klt_kernel

_FACTS = {"theorem": "klt"}


def verify_klt(
    alphabet: Alphabet,
    inverse: InverseLike,
    massive: MassiveLines,
    seed: int,
    prime: int | None,
    gaussian: bool,
    progress: Progress,
    symbolic: bool,
) -> Verification:
    """Compare the sum with the recursion at a random point, or with the reduction to B."""
    if read_inverse(alphabet, inverse) != DEFAULT_INVERSE:
        raise ChyError("the theorem 'klt' needs no right inverse; leave the inverse out")
    if not symbolic:
        limits.VERIFICATION.require(alphabet.points)
        return compare_at_a_point(
            alphabet, _KltSum, _FACTS, massive, seed, prime, gaussian, progress
        )
    refuse_options_of_a_point(alphabet, massive, seed, prime, gaussian)
    limits.SYMBOLIC_VERIFICATION.require(alphabet.points)
    sums = _SymbolicSums(alphabet)
    return compare_as_identity(alphabet, sums.of_dyck_word, _FACTS, progress, sums.reduces)


def _in_standard_rotation(word: Letters) -> Letters:
    """Return the rotation that ends in n. D is the same function for all of them."""
    return (*hung_from_n(word), len(word))


class _KltSum:
    """The right-hand side of the theorem, divided by i, as a trace over all solutions."""

    def __init__(self, kinematics: Kinematics, amplitudes: Sequence[Element]) -> None:
        """`amplitudes` holds A(u) / i for u in B."""
        alphabet, s = kinematics.alphabet, kinematics.invariants
        weights, support = weights_of(alphabet, s, amplitudes), Support(s)
        algebra, z = support.algebra, support.punctures
        factor = partial(flavoured_factor, alphabet, z)
        # E has the factor i (-1)^n, and each amplitude in it another i.
        sign = algebra(-((-1) ** alphabet.points))
        integrand = sign * algebra.dot(map(algebra.constant, weights), mirror_factors(alphabet, z))
        measure = support.jacobian(z) * flavour_weight(alphabet, z) * integrand
        self._trace = cache(lambda word: algebra.trace(measure * factor(word)))

    def __call__(self, word: Letters) -> Element:
        return self._trace(_in_standard_rotation(word))


class _SymbolicSums:
    """The sums of J U D(w) D(v) in closed form, by the expansion over trees."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self._reduces = cache(self._sum_of_excess_vanishes)
        entries = [x for _, x in formulas_as_made(klt_kernel(alphabet, None, None)).results]
        size = alphabet.basis_size
        self._kernel = [entries[k : k + size] for k in range(0, len(entries), size)]

    def of_dyck_word(self, word: Letters) -> Row:
        """Return the coefficient of each A(u) in the sum of i J U D(word) E."""
        alphabet, s = self._alphabet, symbolic_invariants(self._alphabet.points)
        sign = -((-1) ** alphabet.points)
        return {
            u: self._sum({word: sign}, row).evaluate(s.value, s.field)
            for u, row in zip(alphabet.basis, self._kernel, strict=True)
        }

    def reduces(self, word: Letters) -> bool:
        """Return whether D(word) has the same sums as its reduction to W3. Unlike C-hat, it is not
        defined to."""
        return self._reduces(_in_standard_rotation(word))

    def _sum_of_excess_vanishes(self, word: Letters) -> bool:
        terms = {tuple(x): -int(k) for x, k in reduce_to_dyck(self._alphabet, word).items()}
        terms[word] = terms.get(word, 0) + 1
        any_weights = [symbol(amplitude_of(v)) for v in self._alphabet.mirror_basis]
        return not self._sum(terms, any_weights).terms

    def _sum(self, terms: dict[Letters, int], weights: Sequence[Expression]) -> Expression:
        """Return the sum of J U, a combination of the D(w), and the D(v) of B' with the weights."""
        alphabet, chain = self._alphabet, list[Definition]()

        def factor(word: Letters) -> Expression:
            chain.extend(written_factor(alphabet, word))
            return symbol(defined("D", word))

        weight = formulas_as_made(FlavourWeight(alphabet))
        left = EXPRESSIONS.dot(map(number, terms.values()), map(factor, terms))
        right = EXPRESSIONS.dot(weights, map(factor, alphabet.mirror_basis))
        result = defined("M"), weight.results[0][1] * left * right
        definitions = dict([*weight.definitions, *chain])
        product = Formulas(SUM, Domain(alphabet), (result,), tuple(definitions.items()))
        return over_trees(product, None, {}).results[0][1]
