"""The eliminated scattering equations, and exact sums over their solutions."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, partial
from importlib import import_module
from typing import TYPE_CHECKING

from ..algebra.fields import RATIONALS
from ..errors import ChyError, PoleError
from ..expressions.bridges import from_library, sympy_symbol, to_library
from ..expressions.expression import EXPRESSIONS, Expression, number
from ..expressions.variables import Origin, Variable, puncture
from ..kinematics.invariants import symbolic_invariants
from ..limits import require_size, require_size_at_any_point
from ..points.point import PointLike, invariants_at
from ..progress import Progress
from ..results.closed_form import ClosedForm
from ..results.formulas import Formulas
from ..results.symbols import SymbolReader
from ..scattering.eliminated import (
    basis_formulas,
    in_t,
    linear_form,
    parametrisation_formulas,
    scalar,
    six_point_formulas,
)
from ..scattering.integrands import integrand_value, require_weight
from ..scattering.six_points import POINTS
from ..scattering.support import Support
from ..words.alphabet import Alphabet
from .factors import Factor, Linear, on_solutions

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
        parametrisation: bool = False,
    ) -> None:
        n = alphabet.points
        if at is None:
            require_size("symbolic elimination", n)
        works = "elimination over the rationals", "elimination modulo a prime"
        require_size_at_any_point(*works, n, prime)
        s = invariants_at(at, prime, n, alphabet.pairs or None)
        if s is not None and not s.field.prime:
            where = "at a complex point" if s.is_complex else "over the rationals"
            require_size(f"elimination {where}", n)
        self._alphabet, self._points = alphabet, n
        self._is_symbolic_six = s is None and n == POINTS
        self._at_point = None if s is None else Support(s, progress)
        if self._is_symbolic_six:
            super().__init__(partial(six_point_formulas, alphabet, parametrisation))
        else:
            super().__init__(partial(_formulas, alphabet, self._at_point, parametrisation))

    @property
    def _support(self) -> Support:
        return self._at_point or _symbolic_support(self._points)

    @property
    def t(self) -> sympy.Expr:
        """What t stands for: z_{n-1}, unless two solutions share its value."""
        form = (0, 0, 1) if self._is_symbolic_six else self._support.parametrisation.form
        return _sympy(linear_form(form))

    @property
    def eliminant(self) -> sympy.Expr:
        """The polynomial in t whose roots are the (n-3)! solutions. It is monic, but for symbolic
        n = 6."""
        if self._is_symbolic_six:
            return _sympy(self._document().results[0][1])
        return _sympy(in_t(self._points, self._support.algebra.modulus.coeffs()))

    @property
    def groebner_basis(self) -> list[sympy.Expr]:
        """The reduced basis in the lex order z_3 > z_4 > ... > t."""
        return [_sympy(x) for _, x in basis_formulas(self._alphabet, self._support).results[1:]]

    def sum(self, *factors: Factor | sympy.Expr | int | Fraction) -> sympy.Expr:
        """The exact sum over all solutions of J times the product of the factors (section 4).

        Each is a `Factor` or a rational SymPy expression in z_1, ..., z_n and the invariants.

        >>> from chy_symbolic import Process
        >>> process = Process(4)
        >>> process.eliminate().sum(process.cyclic_factor(1234), process.integrand())
        -I*A_1234
        """
        n = self._points
        if self._at_point and self._at_point.point.field is RATIONALS:
            require_size("a sum over the rationals", n)
        known = [on_solutions(factor, n) for factor in factors if isinstance(factor, Factor)]
        reader = SymbolReader(n, map(puncture, range(1, n + 1)), {})
        others = (x for x in factors if not isinstance(x, Factor))
        rest = EXPRESSIONS.product(_as_expression(x, reader) for x in others)
        require_weight(rest, n, 4 - 2 * len(known))
        support = self._support
        z = support.finite_punctures if rest.names() else support.punctures
        try:
            product = {number(1): integrand_value(rest, support.s, z.positions, z.field)}
        except ZeroDivisionError:
            raise PoleError(
                "the integrand has a pole on a solution of the scattering equations"
            ) from None
        for values in known:
            product = _times(product, values(support, z))
        total = EXPRESSIONS.sum(scalar(n, support.sum(z, x)) * k for k, x in product.items())
        return _sympy(total, reader.aliases.items())

    def normal_form(self, factor: Factor) -> sympy.Expr:
        """z_1^2 times the factor as z_1 goes to infinity, reduced to a polynomial in t.

        >>> from chy_symbolic import Process
        >>> process = Process(4)
        >>> process.eliminate(at={"1,2": 1, "1,3": -3}).normal_form(process.parke_taylor(1234))
        -9/2
        """
        n = self._points
        terms = on_solutions(factor, n)(self._support, self._support.punctures)
        return _sympy(EXPRESSIONS.sum(k * in_t(n, x.polynomial.coeffs()) for k, x in terms.items()))


@cache
def _symbolic_support(points: int) -> Support:
    """Shared, and kept out of the result: FLINT's multivariate polynomials cannot be pickled."""
    require_size("a symbolic sum or Groebner basis", points)
    return Support(symbolic_invariants(points))


def _formulas(alphabet: Alphabet, at_point: Support | None, parametrisation: bool) -> Formulas:
    write = parametrisation_formulas if parametrisation else basis_formulas
    return write(alphabet, at_point or _symbolic_support(alphabet.points))


def _sympy(expression: Expression, aliases: Iterable[tuple[Variable, Origin]] = ()) -> sympy.Expr:
    symbols = {x: sympy_symbol(origin) for x, origin in aliases}
    return to_library(import_module("sympy"), expression, symbols)


def _as_expression(factor: object, reader: SymbolReader) -> Expression:
    if isinstance(factor, str):
        raise ChyError(
            "text is never evaluated; give a SymPy expression, or process.parke_taylor(word)"
        )
    if isinstance(factor, ClosedForm):
        raise ChyError("give C, C-hat and E-hat as they are, and any other factor in SymPy")
    return from_library(factor, reader)


def _times(left: Linear, right: Linear) -> Linear:
    product: Linear = {}
    for a, x in left.items():
        for b, y in right.items():
            product[a * b] = product[a * b] + x * y if a * b in product else x * y
    return product
