"""The paper's theorem, checked exactly: A(w) = i sum J C-hat(w) E-hat for every ordering."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import factorial
from random import Random

from ..algebra.fields import Element, Field
from ..amplitudes.recursion import Recursion
from ..bcj.at_point import coefficients
from ..bcj.inverses import Inverse
from ..errors import CheckError, PoleError
from ..kinematics.momenta import Kinematics, random_kinematics
from ..progress import Progress, silent
from ..scattering.support import Support
from ..words.alphabet import Alphabet
from ..words.relations import reduce_to_dyck
from ..words.word import Letters, Word
from .factors import barred_factors, integrand_weights, parke_taylor

_DRAWS = 20


class ChySum:
    """The right-hand side of the theorem, divided by i, as a trace over all solutions."""

    def __init__(
        self, kinematics: Kinematics, amplitudes: Sequence[Element], inverse: Inverse
    ) -> None:
        """`amplitudes` holds A(w) / i for w in B."""
        self.alphabet, self.field = kinematics.alphabet, kinematics.field
        c = coefficients(self.alphabet, kinematics.invariants, inverse)
        self.support = Support(kinematics.invariants)
        algebra, z = self.support.algebra, self.support.punctures
        weights = map(algebra.constant, integrand_weights(self.field, c, amplitudes))
        self.integrand = algebra.dot(weights, barred_factors(self.alphabet, z))
        measure = self.support.jacobian(z) * self.integrand
        self._of_dyck_word = cache(lambda word: algebra.trace(measure * parke_taylor(z, word)))

    def __call__(self, word: Letters) -> Element:
        terms = reduce_to_dyck(self.alphabet, word).items()
        return self.field.sum(self.field(int(k)) * self._of_dyck_word(dyck) for dyck, k in terms)


@dataclass(frozen=True)
class Comparison:
    helicities: tuple[int, ...]
    orderings: int
    nonzero: int
    mismatches: tuple[Word, ...]


def compare_all_orderings(
    alphabet: Alphabet,
    field: Field,
    massive: bool,
    inverse: Inverse,
    seed: int,
    progress: Progress = silent,
) -> Comparison:
    recursion, helicities, chy_sum = _draw(alphabet, field, massive, inverse, Random(seed))
    mismatches, nonzero, done = [], 0, 0
    for done, word in enumerate(alphabet.words(0), 1):
        direct = recursion.amplitude(word, helicities)
        nonzero += not field.is_zero(direct)
        if direct != chy_sum(word):
            mismatches.append(word)
        progress("verifying: orderings", done, factorial(alphabet.points))
    return Comparison(helicities, done, nonzero, tuple(mismatches))


def _draw(
    alphabet: Alphabet, field: Field, massive: bool, inverse: Inverse, generator: Random
) -> tuple[Recursion, tuple[int, ...], ChySum]:
    """A point and helicities at which no basis amplitude vanishes, so that 0 = 0 cannot pass."""
    for _ in range(_DRAWS):
        kinematics = random_kinematics(alphabet, field, generator, massive)
        recursion = Recursion(kinematics)
        helicities = _helicities(alphabet, massive, generator)
        amplitudes = [recursion.amplitude(word, helicities) for word in alphabet.basis]
        if any(map(field.is_zero, amplitudes)):
            continue
        try:
            return recursion, helicities, ChySum(kinematics, amplitudes, inverse)
        except PoleError:
            continue
    raise CheckError(f"none of {_DRAWS} points was regular; use a larger prime or another seed")


def _helicities(alphabet: Alphabet, massive: bool, generator: Random) -> tuple[int, ...]:
    """As many of each sign as can be, since those amplitudes have the most structure."""
    quarks = [generator.choice((1, -1)) for _ in range(alphabet.pairs)]
    antiquarks = [generator.choice((1, -1)) if massive else -h for h in reversed(quarks)]
    gluons = [(-1) ** k for k in range(alphabet.points - 2 * alphabet.pairs)]
    generator.shuffle(gluons)
    return (*quarks, *gluons, *antiquarks)
