"""The outcome of an elimination as formulas: the eliminant, and each z as a function of t."""

from collections.abc import Sequence
from functools import cache, partial
from math import factorial

from flint import fmpq_mpoly

from ..algebra.fields import Element
from ..algebra.rational_functions import RationalFunction, coefficients_in
from ..expressions.expression import EXPRESSIONS, Expression, number, symbol
from ..expressions.variables import ELIMINATION_VARIABLE, Variable, defined, puncture
from ..files import Record
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas
from ..kinematics.notation import expand_polynomial, notation
from ..operations.replacing import constant
from ..words.alphabet import Alphabet
from .formulas import InGauge
from .parametrisation import Form, plain_form
from .six_points import POINTS, over_derivative, six_point_parametrisation
from .support import Support

_T = symbol(ELIMINATION_VARIABLE)
_power_of_t = cache(_T.__pow__)


class _Basis(InGauge):
    def write(self, formulas: Formulas, results: list[tuple[str, str]]) -> dict[str, object]:
        return {"eliminant": results[0][1], "groebner_basis": [text for _, text in results[1:]]}

    def read(self, record: Record, prefix: str) -> list[tuple[str, str]]:
        basis = [(f"{prefix}g_{k}", text) for k, text in enumerate(record["groebner_basis"], 1)]
        return [(f"{prefix}eliminant", record["eliminant"]), *basis]


class _Ratios(InGauge):
    def write(self, formulas: Formulas, results: list[tuple[str, str]]) -> dict[str, object]:
        return {"results": results, "eliminant": results[0][1], "groebner_basis": None}


SUBJECTS = _BASIS, _RATIOS = (
    _Basis("elimination", "The eliminant and the lex Groebner basis", False),
    _Ratios("parametrisation", "The eliminant and a rational parametrisation", False),
)


def scalar(points: int, value: Element) -> Expression:
    """Return a number, or a rational function of the invariants, as an expression."""
    return (
        notation(points).express(value) if isinstance(value, RationalFunction) else constant(value)
    )


def in_t(points: int, coefficients: Sequence[Element]) -> Expression:
    """Return the polynomial in t with these coefficients, which start with the constant term."""
    terms = [scalar(points, c) * _power_of_t(k) for k, c in enumerate(coefficients)]
    return EXPRESSIONS.sum(reversed(terms))


def linear_form(form: Form) -> Expression:
    """Return the combination of punctures that t stands for."""
    return EXPRESSIONS.sum(number(c) * symbol(puncture(k)) for k, c in enumerate(form, 3))


def basis_formulas(alphabet: Alphabet, support: Support) -> Formulas:
    """Return the eliminant and the lex Groebner basis."""
    n, t = alphabet.points, linear_form(support.parametrisation.form)
    unknowns = support.punctures.positions[2 : -2 if t == symbol(puncture(n - 1)) else -1]
    basis = [
        symbol(puncture(k)) - in_t(n, z.polynomial.coeffs()) for k, z in enumerate(unknowns, 3)
    ]
    basis.append(in_t(n, support.algebra.modulus.coeffs()))
    named = ((defined("g", k), g) for k, g in enumerate(basis, 1))
    results = ((defined("eliminant"), basis[-1]), *named)
    return Formulas(_BASIS, Domain(alphabet, support.point.field.prime, t=t), results)


def parametrisation_formulas(alphabet: Alphabet, support: Support) -> Formulas:
    """Return the eliminant P, and each unknown puncture as N_k(t)/P'(t)."""
    n, found = alphabet.points, support.parametrisation
    polynomials = found.eliminant, found.eliminant.derivative(), *found.numerators
    written = [in_t(n, x.coeffs()) for x in polynomials]
    return _ratios(alphabet, written, found.form, support.point.field.prime)


def six_point_formulas(alphabet: Alphabet, by_derivative: bool) -> Formulas:
    """Return the symbolic eliminant at n = 6, and each unknown puncture as a ratio.

    The denominator is P' if `by_derivative`, and else a minor of the pencil, which is far shorter.
    """
    names, (eliminant, minor, *numerators) = six_point_parametrisation()
    write = partial(_by_powers, names=names)
    if by_derivative:
        t, derivative = eliminant.context().gen(0), eliminant.derivative(0)
        pairs = (over_derivative(eliminant, minor, x) for x in numerators)
        rest = [write(derivative), *(write(x) / write(y) for x, y in pairs)]
        rest.append(write(t * derivative - factorial(POINTS - 3) * eliminant))
    else:
        rest = list(map(write, (minor, *numerators)))
    return _ratios(alphabet, [write(eliminant), *rest], plain_form(POINTS))


def _ratios(
    alphabet: Alphabet, polynomials: Sequence[Expression], form: Form, prime: int | None = None
) -> Formulas:
    eliminant, denominator, *numerators = polynomials
    shared = defined("D", 1)
    ratios = [(defined("z", k), x / symbol(shared)) for k, x in enumerate(numerators, 3)]
    results, definitions = ((defined("eliminant"), eliminant), *ratios), ((shared, denominator),)
    return Formulas(_RATIOS, Domain(alphabet, prime, t=linear_form(form)), results, definitions)


def _by_powers(polynomial: fmpq_mpoly, names: Sequence[Variable]) -> Expression:
    """Write a polynomial collected in its ring's first variable, which is t."""
    coefficients = coefficients_in(polynomial, polynomial.context().gen(0))
    terms = [expand_polynomial(x, names) * _T**k for k, x in enumerate(coefficients)]
    return EXPRESSIONS.sum(reversed(terms))
