"""E-hat as a chain of definitions (section 4.3 of the paper)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from flint import acb

from ..algebra.dense import transposed
from ..algebra.quotient import Remainder
from ..amplitudes.formulas import OfHelicities
from ..bcj.at_point import coefficients
from ..bcj.extension import EXTENDED, Extension, equations
from ..bcj.inverses import Inverse, InverseLike, read_inverse
from ..bcj.inverses.recursive import LAZY_FROM
from ..bcj.kernel import SparseKernel
from ..bcj.matrices import FORMS, C, OfInverse, matrix_of_inverse
from ..errors import ChyError, check_choice, warn_unused
from ..expressions.definitions import Definition, Definitions, is_trivial, needed
from ..expressions.expression import EXPRESSIONS, Expression, symbol
from ..expressions.variables import IMAGINARY_UNIT, Variable, amplitude_of, defined
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas, GeneralEquation, GeneralSum
from ..kinematics.invariants import Invariants, symbolic_invariants
from ..kinematics.notation import notation
from ..operations.evaluation import evaluate_at
from ..points.point import PointLike, invariants_at
from ..results.closed_form import Source, formulas_of
from ..scattering.equations import Punctures
from ..scattering.support import Support
from ..words.alphabet import Alphabet, barred
from ..words.relations import kleiss_kuijf
from ..words.word import Letters, WordSum
from .factors import CyclicFactor, Linear, WordFactor, barred_factors, written_parke_taylor
from .same_point import is_same_point

_NAME, _MINUS_I = defined("Ehat"), -symbol(IMAGINARY_UNIT)

# With more basis amplitudes, the coefficient of each Parke-Taylor factor gets a name.
_LONGEST_INLINE_SUM = 6
# From this n, E-hat in closed form does without c, if its inverse extends the amplitudes.
_GENERAL_SUM_FROM = 7
_TEXT = """\
Ehat = -I * sum over u and v in B_0 of S[u|vbar] * Aext_u * C(vbar, z)
# S[u|vbar] = (-1)**n * product over k = 2, ..., n-2 of the sum of s_jk over the letters j that
# precede k in both u and v. C(w, z) = 1/((z_a - z_b)*(z_b - z_c)*...), for the letters
# a, b, c, ... of w in cyclic order and their punctures z. JSON and the programs spell the sum out.
"""
_FORMULA = r"\hat{E} = -i \sum_{u, v \in B_0} S[u|\bar{v}] \, \tilde{A}(u) \, C(\bar{v}, z)"
_EQUATIONS = (
    GeneralEquation("basis", r"\tilde{A}(u)", ((r"A(u) \quad \text{for } u \in B", 80),)),
    GeneralEquation("zeros", r"\tilde{A}(u)", ((r"0 \quad \text{for other } u \in B_0", 105),)),
    GeneralEquation(
        "",
        r"\hat{E}(z,p,\varepsilon)",
        ((r"-i \sum_{u, v \in B_0}", 88), (r" S[u|\bar{v}] \, \tilde{A}(u) \, C(\bar{v}, z)", 82)),
    ),
    GeneralEquation(
        "kernel",
        r"S[u|\bar{v}]",
        (
            (r"(-1)^n \prod_{k=2}^{n-2}", 48),
            (
                r" \sum_{\substack{j \text{ before } k \\ \text{in } u \text{ and in } v}} s_{jk}",
                70,
            ),
        ),
    ),
    GeneralEquation(
        "parke-taylor",
        r"C(l_1 \dots l_n, z)",
        ((r"\frac{1}{(z_{l_1} - z_{l_2}) \cdots (z_{l_n} - z_{l_1})}", 110),),
    ),
)


@dataclass(frozen=True)
class _Integrand(OfHelicities, OfInverse):
    def by_another_route(self, alphabet: Alphabet, s: Invariants) -> Formulas | None:
        if alphabet.points >= LAZY_FROM:
            return None
        return _through_c(alphabet, self.inverse, "auto", s)


_INTEGRAND = _Integrand(
    "integrand",
    r"The integrand $\hat{E}$",
    general_sum=GeneralSum(EXTENDED, _TEXT, _FORMULA, _EQUATIONS),
)
SUBJECTS = (_INTEGRAND,)


def integrand(
    alphabet: Alphabet, given: InverseLike, form: str, at: PointLike | None, prime: int | None
) -> "HattedIntegrand":
    """Return E-hat. Its formula is built only if it is wanted, since a sum computes c at its own
    point."""
    n, inverse = alphabet.points, read_inverse(alphabet, given)
    inverse.require_integrand(n)
    check_choice("form", form, FORMS)
    s = invariants_at(at, prime, n, alphabet.pairs)
    if s is not None and not inverse.extends_amplitudes and form != "auto":
        warn_unused("the form", "at a point, the coefficients in E-hat are numbers")
    return HattedIntegrand(alphabet, inverse, form, s)


class AmplitudeFactor(WordFactor):
    """A factor that is linear in the symbols A(w), in closed form or at a point."""

    _name: str
    _method: str
    """The method of `Process` that makes it."""
    _theorem: str

    def __init__(self, alphabet: Alphabet, source: Source, s: Invariants | None) -> None:
        super().__init__(alphabet, source)
        self._point = s

    def _require_sum(self, points: int, s: Invariants | None) -> None:
        super()._require_sum(points, s)
        if self._point is not None and not (s and is_same_point(self._point, s)):
            raise ChyError(
                f"{self._name} was made for another point or prime than the sum; "
                f"take {self._method}() with no point, or give the sum the same one"
            )

    def _by_its_theorem(self, others: Sequence[WordFactor]) -> WordSum | None:
        """Return the Dyck words whose amplitudes add up to the sum of i J times this factor and the
        others, or None if its theorem does not say."""
        raise NotImplementedError

    def _in_balls(
        self, s: Invariants, amplitudes: list[acb], solutions: list[Punctures]
    ) -> list[acb]:
        """Return its value on each solution, given those of the amplitudes of B."""
        raise NotImplementedError

    def _times_amplitudes(self, functions: Iterable[Remainder]) -> Linear:
        """Return the sum of i A(w) times a function on the solutions, over the words w of B."""
        monomials = (((amplitude_of(w), 1), (IMAGINARY_UNIT, 1)) for w in self._alphabet.basis)
        return dict(zip(monomials, functions, strict=True))


class HattedIntegrand(AmplitudeFactor):
    """E-hat for one right inverse."""

    _name, _method, _theorem = "E-hat", "integrand", "the theorem of the paper"

    def __init__(
        self, alphabet: Alphabet, inverse: Inverse, form: str, s: Invariants | None
    ) -> None:
        super().__init__(alphabet, partial(_formulas, alphabet, inverse, form, s), s)
        self._inverse = inverse

    def _at(self, s: Invariants | None) -> Formulas:
        alphabet, inverse = self._alphabet, self._inverse
        if s is None:
            return _formulas(alphabet, inverse, "auto", None)
        return _through_c(alphabet, inverse, "auto", s)

    def _on_support(self, support: Support, z: Punctures) -> Linear:
        alphabet, algebra, field = self._alphabet, support.algebra, support.algebra.base
        factors = list(map(algebra.coefficients, barred_factors(alphabet, z)))
        c = coefficients(alphabet, support.point, self._inverse)
        rows = field.multiply(transposed(c), factors)
        return self._times_amplitudes(-algebra.reduce(field.polynomial(row)) for row in rows)

    def _in_balls(
        self, s: Invariants, amplitudes: list[acb], solutions: list[Punctures]
    ) -> list[acb]:
        c = coefficients(self._alphabet, s, self._inverse)
        weights = [acb(0, -1) * s.field.dot(row, amplitudes) for row in c]
        return [s.field.dot(weights, barred_factors(self._alphabet, z)) for z in solutions]

    def _by_its_theorem(self, others: Sequence[WordFactor]) -> WordSum | None:
        if len(others) != 1 or not isinstance(others[0], CyclicFactor):
            return None
        words = WordSum(
            (term, k * sign)
            for word, k in others[0].terms.items()
            for term, sign in kleiss_kuijf(word[word.index(1) :] + word[: word.index(1)])
        )
        return words if all(map(self._alphabet.is_dyck, words)) else None


def _formulas(alphabet: Alphabet, inverse: Inverse, form: str, s: Invariants | None) -> Formulas:
    is_large = alphabet.points >= (_GENERAL_SUM_FROM if s is None else LAZY_FROM)
    if not inverse.extends_amplitudes or form == "expanded" or (form == "auto" and not is_large):
        return _through_c(alphabet, inverse, form, s).made_for(s)
    subject, (chain, total) = replace(_INTEGRAND, inverse=inverse), from_recursion(alphabet)
    whole = Formulas(
        subject, Domain(alphabet), ((_NAME, total),), (*chain,), nested=True, general_sum=True
    )
    return whole if s is None else evaluate_at(whole, s).made_for(s)


def _through_c(alphabet: Alphabet, inverse: Inverse, form: str, s: Invariants | None) -> Formulas:
    c = formulas_of(matrix_of_inverse(C, alphabet, inverse, form, s))
    chain, total = from_coefficients(alphabet, c.definitions, c.results)
    subject = replace(_INTEGRAND, inverse=inverse)
    return Formulas(subject, c.domain, ((_NAME, total),), (*chain,), nested=c.nested)


def _amplitudes(alphabet: Alphabet) -> list[Expression]:
    return [symbol(amplitude_of(word)) for word in alphabet.basis]


def from_coefficients(
    alphabet: Alphabet, definitions: Sequence[Definition], c: Sequence[Definition]
) -> tuple[list[Definition], Expression]:
    """Return the definitions and the value of E-hat, from the entries of c listed row by row."""
    chain, amplitudes = list(definitions), _amplitudes(alphabet)
    entries, size = [_named(chain, *entry) for entry in c], len(amplitudes)
    weights = (
        EXPRESSIONS.dot(entries[k : k + size], amplitudes) for k in range(0, len(entries), size)
    )
    return chain, _sum(alphabet, chain, weights, name_weights=size > _LONGEST_INLINE_SUM)


def from_recursion(alphabet: Alphabet) -> tuple[list[Definition], Expression]:
    """Return the definitions and the value of E-hat with no G or c: the equations for the extended
    amplitudes, and then the steps of S."""
    s, words = symbolic_invariants(alphabet.points), alphabet.gluon_basis
    out = Definitions(notation(alphabet.points).express)
    given: dict[Letters, Expression] = {w: symbol(amplitude_of(w)) for w in alphabet.basis}
    values = Extension(s, out)(equations(alphabet, words), given)
    weights = SparseKernel(s, out).times(values, words, "SA")
    chain = list(out.chain.items())
    total = _sum(alphabet, chain, weights, name_weights=True)
    return needed(chain, [total]), total


def _sum(
    alphabet: Alphabet, chain: list[Definition], weights: Iterable[Expression], name_weights: bool
) -> Expression:
    """Return -i times the sum of C(v-bar) times its weight. The names that it uses join the
    chain."""
    terms = []
    for row, weight in zip(map(barred, alphabet.gluon_basis), weights, strict=True):
        if name_weights:
            weight = _named(chain, defined("cA", row), weight)
        terms.append(_named(chain, *written_parke_taylor(row)) * weight)
    return _MINUS_I * EXPRESSIONS.sum(terms)


def _named(chain: list[Definition], name: Variable, value: Expression) -> Expression:
    if is_trivial(value):
        return value
    chain.append((name, value))
    return symbol(name)
