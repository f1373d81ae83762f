"""The paper's theorem as an identity of rational functions, with the A(w) of B as symbols.

The sum of J C(w) E-hat is -i times m S G A, where m comes from the cubic trees. It is multiplied
out from the left: as one fraction, m alone would be vast, while m S is short.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache
from math import factorial

from .. import limits
from ..algebra.fields import Rows
from ..algebra.rational_functions import RationalFunction
from ..bcj.inverses import InverseLike, read_inverse
from ..bcj.kernel import kernel_matrix
from ..bcj.reduction import reduce_to_basis
from ..errors import ChyError, warn_unused
from ..expressions.expression import EXPRESSIONS, symbol
from ..expressions.variables import defined
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas
from ..kinematics.invariants import NamedInvariants, symbolic_invariants
from ..progress import Progress
from ..words.alphabet import Alphabet, barred
from ..words.massive_lines import MassiveLines, read_massive
from ..words.relations import reduce_to_dyck
from ..words.word import Letters, Word
from .factors import written_parke_taylor
from .sums.integrands import SUM
from .sums.summation import over_trees
from .verification import Verification

Row = dict[Word, RationalFunction]


def verify_identity(
    alphabet: Alphabet,
    given: InverseLike,
    massive: MassiveLines,
    seed: int,
    prime: int | None,
    gaussian: bool,
    progress: Progress,
) -> Verification:
    """Compare the CHY sum with the reduction to B for all orderings, as rational functions."""
    refuse_options_of_a_point(alphabet, massive, seed, prime, gaussian)
    n = alphabet.points
    limits.SYMBOLIC_VERIFICATION.require(n)
    inverse = read_inverse(alphabet, given)
    inverse.symbolic_verification_limit(alphabet.pairs).require(n)
    s = symbolic_invariants(n)
    field, g = s.field, inverse.symbolic(alphabet, s.field)

    kernel = kernel_matrix(NamedInvariants(n), alphabet.gluon_basis, alphabet.gluon_basis)
    columns = {w: g.column(w) for w in alphabet.basis}

    def chy_sum(dyck: Letters) -> Row:
        row = _times_kernel(alphabet, dyck, kernel)
        return {w: field.sum(x[u] * row[u] for u in row if u in x) for w, x in columns.items()}

    return compare_as_identity(alphabet, chy_sum, inverse.record, progress)


def refuse_options_of_a_point(
    alphabet: Alphabet, massive: MassiveLines, seed: int, prime: int | None, gaussian: bool
) -> None:
    """Refuse, or warn of, what a symbolic check has no use for."""
    if prime is not None or gaussian:
        raise ChyError("a symbolic check has no point, so it takes no prime or Gaussian numbers")
    if read_massive(alphabet, massive, any_truth_value=True):
        warn_unused("massive", "the identity holds for any masses")
    if seed != 1:
        warn_unused("the seed", "a symbolic check has no random point")


def compare_as_identity(
    alphabet: Alphabet,
    of_dyck_word: Callable[[Letters], Row],
    settings: Mapping[str, object],
    progress: Progress,
    reduces: Callable[[Letters], bool] = lambda word: True,
) -> Verification:
    """Compare a theorem's sum, given as the coefficient of each amplitude of B, with the reduction.

    `reduces` tells whether the sum for an ordering is that of its reduction to W3.
    """
    n, s = alphabet.points, symbolic_invariants(alphabet.points)
    field, chy_sum = s.field, cache(of_dyck_word)

    @cache
    def excess(dyck: Letters) -> Row:
        expected = reduce_to_basis(alphabet, s, dyck)
        return {w: x - field.sum(expected.get(w, [])) for w, x in chy_sum(dyck).items()}

    differing, nonzero, done = [], 0, 0
    for done, word in enumerate(alphabet.words(0), 1):
        # Both sides are linear in these, so the parts that agree need not be added up.
        terms = reduce_to_dyck(alphabet, word)
        parts = defaultdict[Word, list[RationalFunction]](list)
        for dyck, k in terms.items():
            for w, x in excess(dyck).items():
                parts[w] += [field(int(k)) * x] if x else []
        nonzero += any(any(chy_sum(dyck).values()) for dyck in terms)
        if any(map(field.sum, parts.values())) or not reduces(word):
            differing.append(word)
        progress("verifying: orderings", done, factorial(n))
    facts = {
        "field": "rational functions",
        **settings,
        "orderings": done,
        "nonzero": nonzero,
        "mismatches": len(differing),
    }
    return Verification(alphabet, facts, done, differing, "the reduction to $B$")


def _times_kernel(alphabet: Alphabet, word: Letters, kernel: Rows) -> Row:
    """Return, for each u in B0, the sum of J C(word) S[u|v-bar] C(v-bar) over v and the
    solutions."""
    words, s = alphabet.gluon_basis, symbolic_invariants(alphabet.points)
    own, *others = chain = tuple(map(written_parke_taylor, (word, *map(barred, words))))
    row = {}
    for u, weights in zip(words, kernel, strict=True):
        total = symbol(own[0]) * EXPRESSIONS.dot(weights, (symbol(x) for x, _ in others))
        found = over_trees(
            Formulas(SUM, Domain(alphabet), ((defined("M"), total),), chain), None, {}
        )
        row[u] = found.results[0][1].evaluate(s.value, s.field)
    return row
