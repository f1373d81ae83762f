"""The eliminated scattering equations, and exact sums over their solutions."""

from functools import cached_property
from importlib import import_module
from typing import Any

from flint import fmpq_mpoly

from ..algebra.bridges import from_library, to_library
from ..algebra.expression import EXPRESSIONS, Expression, number, symbol
from ..algebra.fields import RATIONALS, Element, PrimeField
from ..algebra.quotient import Residue
from ..algebra.rational_functions import RationalFunction
from ..errors import ChyError, PoleError
from ..formats.documents import Formulas
from ..kinematics.invariants import (
    Invariants,
    symbolic_invariants,
)
from ..kinematics.notation import expand_polynomial, notation
from ..progress import Progress
from ..scattering.integrands import integrand_value, require_weight
from ..scattering.six_points import POINTS, six_point_parametrisation
from ..scattering.support import Support
from ..words.alphabet import Alphabet
from .closed_form import ClosedForm
from .factors import Factor, Linear
from .limits import require_size
from .operations import constant

_T = symbol("t")


class Elimination(ClosedForm):
    """The scattering equations solved for one variable t, with z_1 = infinity, z_2 = 1, z_n = 0."""

    def __init__(self, alphabet: Alphabet, s: Invariants | None, progress: Progress) -> None:
        self._alphabet, self._s = alphabet, s or symbolic_invariants(alphabet.points)
        self._is_symbolic, self._progress = s is None, progress
        self._is_parametrised = s is None and alphabet.points == POINTS
        super().__init__(self._parametrisation if self._is_parametrised else self._basis)
        if not self._is_parametrised:
            self._support  # noqa: B018 - a bad point is refused here rather than at first use

    @cached_property
    def _support(self) -> Support:
        if self._is_symbolic:
            require_size("a symbolic sum or Groebner basis", self._alphabet.points)
        return Support(self._s, self._progress)

    @property
    def t(self) -> Any:
        """What t stands for: z_{n-1}, unless two solutions share its value."""
        return _sympy(self._form())

    @property
    def eliminant(self) -> Any:
        """The polynomial in t whose roots are the solutions. It is monic, but for symbolic n =
        6."""
        if self._is_parametrised:
            return _sympy(self._formulas().results[0][1])
        return _sympy(self._polynomial(self._support.algebra.modulus))

    @property
    def groebner_basis(self) -> list[Any]:
        """The reduced basis in the lex order z_3 > z_4 > ... > t."""
        return list(map(_sympy, self._generators()))

    def sum(self, *factors: Any) -> Any:
        """The exact sum over all solutions of J times the product of the factors.

        Each is a `Factor` or a rational SymPy expression in z_1, ..., z_n and the invariants.
        """
        n = self._alphabet.points
        if self._s.field is RATIONALS:
            require_size("a sum over the rationals", n)
        known = [self._own(factor) for factor in factors if isinstance(factor, Factor)]
        rest = EXPRESSIONS.product(_as_expression(x) for x in factors if not isinstance(x, Factor))
        require_weight(rest, n, 4 - 2 * len(known))
        support = self._support
        z = support.finite_punctures if any(rest.names()) else support.punctures
        try:
            product = {number(1): integrand_value(rest, support.s, z.positions, z.field)}
        except ZeroDivisionError:
            raise PoleError(
                "the integrand has a pole on a solution of the scattering equations"
            ) from None
        for factor in known:
            product = _times(product, factor._on_support(support, z))
        return _sympy(
            EXPRESSIONS.sum(self._scalar(support.sum(z, x)) * key for key, x in product.items())
        )

    def normal_form(self, factor: Factor) -> Any:
        """z_1^2 times the factor as z_1 goes to infinity, reduced to a polynomial in t."""
        terms = self._own(factor)._on_support(self._support, self._support.punctures)
        return _sympy(
            EXPRESSIONS.sum(key * self._polynomial(x.polynomial) for key, x in terms.items())
        )

    def _own(self, factor: Factor) -> Factor:
        if not isinstance(factor, Factor) or factor._points != self._alphabet.points:
            raise ChyError(f"give C, C-hat or E-hat of a process with n = {self._alphabet.points}")
        return factor

    def _scalar(self, value: Element) -> Expression:
        if isinstance(value, RationalFunction):
            return notation(self._alphabet.points).express(value)
        return constant(value)

    def _polynomial(self, polynomial: Any) -> Expression:
        terms = [self._scalar(c) * _T**k for k, c in enumerate(polynomial.coeffs())]
        return EXPRESSIONS.sum(reversed(terms))

    def _form(self) -> Expression:
        form = (0, 0, 1) if self._is_parametrised else self._support.parametrisation.form
        return EXPRESSIONS.sum(number(c) * symbol(f"z_{k}") for k, c in enumerate(form, 3))

    def _generators(self) -> list[Expression]:
        self._progress("eliminating: the basis, step", 1, 0)
        unknowns: list[Residue] = self._support.punctures.positions[2:-1]
        if self._form() == symbol(f"z_{self._alphabet.points - 1}"):
            unknowns = unknowns[:-1]
        linear = [
            symbol(f"z_{k}") - self._polynomial(z.polynomial) for k, z in enumerate(unknowns, 3)
        ]
        return [*linear, self._polynomial(self._support.algebra.modulus)]

    def _basis(self) -> Formulas:
        generators, field = self._generators(), self._s.field
        results = (
            ("eliminant", generators[-1]),
            *((f"g_{k}", g) for k, g in enumerate(generators, 1)),
        )
        prime = field.prime if isinstance(field, PrimeField) else None
        alphabet = self._alphabet
        return Formulas(
            "elimination", alphabet.points, alphabet.pairs, results, prime=prime, t=self._form()
        )

    def _parametrisation(self) -> Formulas:
        eliminant, denominator, numerators = six_point_parametrisation()
        ratios = [(f"z_{k}", _by_powers(x) / symbol("D_1")) for k, x in enumerate(numerators, 3)]
        results, definitions = (
            (("eliminant", _by_powers(eliminant)), *ratios),
            (("D_1", _by_powers(denominator)),),
        )
        return Formulas(
            "parametrisation", POINTS, self._alphabet.pairs, results, definitions, t=self._form()
        )


def _by_powers(polynomial: fmpq_mpoly) -> Expression:
    """Collected in the ring's first variable, which is t."""
    t = polynomial.context().gen(0)
    terms: list[Expression] = []
    while not polynomial.is_zero():
        polynomial, coefficient = divmod(polynomial, t)
        terms.append(expand_polynomial(coefficient) * _T ** len(terms))
    return EXPRESSIONS.sum(reversed(terms))


def _sympy(expression: Expression) -> Any:
    return to_library(import_module("sympy"), expression, {})


def _as_expression(factor: Any) -> Expression:
    if isinstance(factor, str):
        raise ChyError(
            "text is never evaluated; give a SymPy expression, or process.parke_taylor(word)"
        )
    return from_library(factor)


def _times(left: Linear, right: Linear) -> Linear:
    product: Linear = {}
    for a, x in left.items():
        for b, y in right.items():
            product[a * b] = product[a * b] + x * y if a * b in product else x * y
    return product
