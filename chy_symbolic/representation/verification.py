"""The paper's theorem, checked exactly: A(w) = i sum J C-hat(w) E-hat for every ordering."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from itertools import takewhile
from math import factorial
from random import Random

from .. import limits
from ..algebra.fields import LARGE_PRIME, RATIONALS, Element, Field, PrimeField
from ..algebra.gaussian import GAUSSIAN_RATIONALS
from ..amplitudes.helicities import helicity_text
from ..amplitudes.recursion import Recursion
from ..bcj.at_point import coefficients
from ..bcj.inverses import Inverse, InverseLike, read_inverse
from ..errors import CheckError, ChyError, PoleError, warn_unused
from ..kinematics.momenta import Kinematics, random_kinematics
from ..output.tables import Table
from ..progress import Progress
from ..results.result import TabularResult
from ..scattering.support import Support
from ..words.alphabet import Alphabet
from ..words.massive_lines import ChosenLines, MassiveLines, lines_in, read_massive
from ..words.relations import reduce_to_dyck
from ..words.word import Letters, Word
from .factors import barred_factors, parke_taylor

SumMaker = Callable[[Kinematics, Sequence[Element]], Callable[[Letters], Element]]
"""From a point and A(w) / i for w in B, it makes a theorem's value of A / i for any ordering."""

# Modulo 101, about two in three points at n = 8 have a basis amplitude that vanishes.
_DRAWS = 100
# Of the orderings that differ, so many are listed.
_MOST_EXAMPLES = 10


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
        weights = (algebra.constant(self.field.dot(row, amplitudes)) for row in c)
        self.integrand = algebra.dot(weights, barred_factors(self.alphabet, z))
        measure = self.support.jacobian(z) * self.integrand
        self._of_dyck_word = cache(lambda word: algebra.trace(measure * parke_taylor(z, word)))

    def __call__(self, word: Letters) -> Element:
        terms = reduce_to_dyck(self.alphabet, word).items()
        return self.field.sum(self.field(int(k)) * self._of_dyck_word(dyck) for dyck, k in terms)


class Verification(TabularResult):
    """The outcome of comparing A(w) with i sum J C-hat(w) E-hat for every ordering w (section 4.4
    of the paper). It is true if nothing differed.

    >>> from chy_symbolic import Process
    >>> outcome = Process(4, 2).verify()
    >>> bool(outcome), outcome.orderings, outcome.mismatches
    (True, 24, 0)
    """

    def __init__(
        self,
        alphabet: Alphabet,
        facts: dict[str, object],
        orderings: int,
        differing: list[Word],
        against: str = "the recursion",
    ) -> None:
        self._orderings, self._mismatches = orderings, len(differing)
        n, pairs, examples = alphabet.points, alphabet.pairs, differing[:_MOST_EXAMPLES]
        record = {"points": n, "pairs": pairs, **facts, "first_mismatches": examples}
        title = f"The CHY sum against {against}, $n = {n}$, $n_q = {pairs}$"
        notes = [f"They differ for {', '.join(map(str, examples))}."] if examples else []
        rows = [(k, " ".join(map(str, x)) if isinstance(x, tuple) else x) for k, x in facts.items()]
        super().__init__(Table("verification", title, ("check", "value"), rows, record, notes))

    @property
    def orderings(self) -> int:
        """Return how many orderings were compared.

        >>> from chy_symbolic import Process
        >>> Process(4).verify().orderings
        24
        """
        return self._orderings

    @property
    def mismatches(self) -> int:
        """Return how many of the orderings differed.

        >>> from chy_symbolic import Process
        >>> Process(4).verify().mismatches
        0
        """
        return self._mismatches

    def __bool__(self) -> bool:
        return not self.mismatches


def note_massless(alphabet: Alphabet, massive: ChosenLines) -> None:
    """Warn if masses were asked for and there is no quark line."""
    if massive and not alphabet.pairs:
        warn_unused("massive", "gluons are massless, and there is no quark line")


def exact_field(prime: int | None, gaussian: bool) -> Field:
    """Return the field of a random point: modulo the prime, Q(i), or else Q."""
    if prime is not None and gaussian:
        raise ChyError("choose either a prime or Gaussian rationals")
    return PrimeField(prime) if prime is not None else GAUSSIAN_RATIONALS if gaussian else RATIONALS


def verify_theorem(
    alphabet: Alphabet,
    given: InverseLike,
    massive: MassiveLines,
    seed: int,
    prime: int | None,
    gaussian: bool,
    progress: Progress,
) -> Verification:
    """Compare the paper's sum with the recursion for all orderings, exactly at a random point."""
    limits.VERIFICATION.require(alphabet.points)
    inverse = read_inverse(alphabet, given)
    make_sum = partial(ChySum, inverse=inverse)
    return compare_at_a_point(
        alphabet, make_sum, inverse.record, massive, seed, prime, gaussian, progress
    )


def compare_at_a_point(
    alphabet: Alphabet,
    make_sum: SumMaker,
    settings: Mapping[str, object],
    massive: MassiveLines,
    seed: int,
    prime: int | None,
    gaussian: bool,
    progress: Progress,
) -> Verification:
    """Compare a theorem's sum with the recursion. `settings` say in the result which sum it is."""
    if gaussian:
        limits.VERIFICATION_WITHOUT_PRIME.require(alphabet.points)
    elif prime is None and not limits.VERIFICATION_WITHOUT_PRIME.allows(alphabet.points):
        prime = LARGE_PRIME
    field = exact_field(prime, gaussian)
    chosen = read_massive(alphabet, massive, any_truth_value=True)
    note_massless(alphabet, chosen)
    heavy = lines_in(alphabet, chosen)
    recursion, helicities, chy_sum = _draw(alphabet, field, heavy, make_sum, Random(seed))
    differing, nonzero, done = [], 0, 0
    for done, word in enumerate(alphabet.words(0), 1):
        direct = recursion.amplitude(word, helicities)
        nonzero += not field.is_zero(direct)
        if direct != chy_sum(word):
            differing.append(word)
        progress("verifying: orderings", done, factorial(alphabet.points))
    facts = {
        "field": f"modulo {prime}" if prime else "Q(i)",
        "massive": chosen,
        **settings,
        "seed": seed,
        "helicities": helicity_text(helicities),
        "orderings": done,
        "nonzero": nonzero,
        "mismatches": len(differing),
    }
    return Verification(alphabet, facts, done, differing)


def _draw(
    alphabet: Alphabet, field: Field, massive: Sequence[int], make_sum: SumMaker, generator: Random
) -> tuple[Recursion, tuple[int, ...], Callable[[Letters], Element]]:
    """Draw a point and helicities at which no basis amplitude vanishes, so that 0 = 0 cannot
    pass."""
    for _ in range(_DRAWS):
        kinematics = random_kinematics(alphabet, field, generator, massive)
        recursion = Recursion(kinematics)
        helicities = _helicities(alphabet, massive, generator)
        values = (recursion.amplitude(word, helicities) for word in alphabet.basis)
        amplitudes = list(takewhile(lambda x: not field.is_zero(x), values))
        if len(amplitudes) < alphabet.basis_size:
            continue
        try:
            return recursion, helicities, make_sum(kinematics, amplitudes)
        except PoleError:
            continue
    raise CheckError(f"none of {_DRAWS} points was regular; use a larger prime or another seed")


def _helicities(alphabet: Alphabet, massive: Sequence[int], generator: Random) -> tuple[int, ...]:
    """Return random helicities with as many of each sign as can be, since those amplitudes have the
    most structure."""
    quarks = [generator.choice((1, -1)) for _ in range(alphabet.pairs)]
    # Only a mass can flip the helicity along a line.
    antiquarks = [
        generator.choice((1, -1)) if line in massive else -quarks[line - 1]
        for line in range(alphabet.pairs, 0, -1)
    ]
    gluons = [(-1) ** k for k in range(alphabet.points - 2 * alphabet.pairs)]
    generator.shuffle(gluons)
    return (*quarks, *gluons, *antiquarks)
