"""The eliminated scattering equations, and exact sums over their solutions."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from flint import fmpq

from .. import limits
from ..errors import ChyError
from ..expressions.bridges import to_library
from ..expressions.expression import EXPRESSIONS, Expression
from ..formulas.formulas import Formulas
from ..points.point import PointLike, as_point, invariants_at
from ..progress import Progress
from ..results.closed_form import ClosedForm
from ..scattering.eliminated import (
    basis_formulas,
    in_t,
    linear_form,
    parametrisation_formulas,
    six_point_formulas,
)
from ..scattering.six_points import POINTS
from ..scattering.support import Support, symbolic_support
from ..words.alphabet import Alphabet
from .factors import Factor, TextReader, WordFactor

if TYPE_CHECKING:
    from fractions import Fraction

    import sympy


class Elimination(ClosedForm):
    """The scattering equations (section 3.1 of the paper) solved for one variable t, with z_1 =
    infinity, z_2 = 1, z_n = 0.

    >>> from chy_symbolic import Process
    >>> found = Process(4).eliminate()
    >>> found.t, found.eliminant, found.groebner_basis
    (z_3, s_1_2/s_1_3 + t, [s_1_2/s_1_3 + t])
    """

    def __init__(
        self,
        alphabet: Alphabet,
        at: PointLike | None,
        prime: int | None,
        progress: Progress,
        parametrisation: bool,
        read: TextReader,
    ) -> None:
        n, self._read = alphabet.points, read
        if at is None:
            limits.SYMBOLIC_ELIMINATION.require(n)
        limits.require_before_reading(
            limits.RATIONAL_ELIMINATION, limits.MODULAR_ELIMINATION, n, prime
        )
        self._point = None if at is None else as_point(at, n, alphabet.pairs or None, prime)
        s = invariants_at(self._point, prime, n, None)
        if s is not None and not s.field.prime:
            limit = limits.COMPLEX_ELIMINATION if s.is_complex else limits.RATIONAL_ELIMINATION
            limit.require(n)
        self._alphabet = alphabet
        self._is_symbolic_six = s is None and n == POINTS
        self._at_point = None if s is None else Support(s, progress)
        if self._is_symbolic_six:
            super().__init__(partial(six_point_formulas, alphabet, parametrisation))
        else:
            super().__init__(partial(_formulas, alphabet, self._at_point, parametrisation))

    @property
    def _support(self) -> Support:
        return self._at_point or symbolic_support(self._alphabet.points)

    @property
    def t(self) -> sympy.Expr:
        """Return what t stands for: z_{n-1}, unless two solutions share its value.

        >>> from chy_symbolic import Process
        >>> Process(4).eliminate().t
        z_3
        """
        form = (0, 0, 1) if self._is_symbolic_six else self._support.parametrisation.form
        return _sympy(linear_form(form))

    @property
    def eliminant(self) -> sympy.Expr:
        """Return the polynomial in t whose roots are the (n-3)! solutions. Its leading coefficient
        is 1, except in closed form at n = 6.

        >>> from chy_symbolic import Process
        >>> Process(5).eliminate(at={"1,2": 2, "1,3": 3, "2,3": 7, "2,4": 11, "3,4": 17}).eliminant
        t**2 - 439*t/800 + 3/100
        """
        if self._is_symbolic_six:
            return _sympy(self._document().results[0][1])
        return _sympy(in_t(self._alphabet.points, self._support.algebra.modulus.coeffs()))

    @property
    def groebner_basis(self) -> list[sympy.Expr]:
        """Return the reduced basis in the lex order z_3 > z_4 > ... > t.

        >>> from chy_symbolic import Process
        >>> point = {"1,2": 2, "1,3": 3, "2,3": 7, "2,4": 11, "3,4": 17}
        >>> Process(5).eliminate(at=point).groebner_basis
        [-40*t/3 + z_3 + 2/3, t**2 - 439*t/800 + 3/100]
        """
        return [_sympy(x) for _, x in basis_formulas(self._alphabet, self._support).results[1:]]

    def sum(self, *factors: ClosedForm | sympy.Expr | str | int | Fraction) -> sympy.Expr:
        """Return the exact sum over all solutions of J times the `factors` (section 4), which are
        those of `Process.sum`.

        No solution is needed: the sum is a trace modulo the eliminant, except in closed form at
        n = 6.

        >>> from chy_symbolic import Process
        >>> process = Process(4)
        >>> process.eliminate().sum(process.cyclic_factor(1234), process.integrand())
        -I*A_1234
        """
        from .sums import summation

        read = self._read(factors, self._point)
        return summation.in_sympy(
            summation.on_support(self._alphabet, read, self._at_point, self._point)
        )

    def normal_form(self, factor: Factor) -> sympy.Expr:
        """Return the value of a `factor` on the solutions, as a polynomial in t. For C, C-hat,
        E-hat, D or E that is the limit of z_1^2 times the factor as z_1 goes to infinity, and for U
        its own limit.

        >>> from chy_symbolic import Process
        >>> process = Process(4)
        >>> process.eliminate(at={"1,2": 1, "1,3": -3}).normal_form(process.parke_taylor(1234))
        -9/2
        """
        n, support = self._alphabet.points, self._support
        if not isinstance(factor, WordFactor):
            raise ChyError(
                f"give C, C-hat, E-hat, D, U or E of a process with n = {n}, with no helicities"
            )
        factor._require_sum(n, support.point)  # noqa: SLF001 - not public
        terms = factor._on_support(support, support.punctures)  # noqa: SLF001
        parts = []
        for monomial, x in terms.items():
            # The -i of E-hat keeps its sign, also modulo a prime.
            sign, x = (-1, -x) if monomial else (1, x)
            parts.append(Expression(((fmpq(sign), monomial),)) * in_t(n, x.polynomial.coeffs()))
        return _sympy(EXPRESSIONS.sum(parts))


def _formulas(alphabet: Alphabet, at_point: Support | None, parametrisation: bool) -> Formulas:
    write = parametrisation_formulas if parametrisation else basis_formulas
    return write(alphabet, at_point or symbolic_support(alphabet.points))


def _sympy(expression: Expression) -> sympy.Expr:
    return to_library(import_module("sympy"), expression, {})
