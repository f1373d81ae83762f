"""The numerical solutions, with the value of any factor on each."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from flint import acb

from ..amplitudes.helicities import read_helicities
from ..errors import ChyError
from ..points.point import PointLike
from ..progress import Progress
from ..results.closed_form import ClosedForm
from ..scattering.solutions import CertifiedSolutions
from ..words.alphabet import Alphabet
from .factors import TextReader

if TYPE_CHECKING:
    from fractions import Fraction

    import sympy


class Solutions(CertifiedSolutions):
    """A sequence of all (n-3)! solutions of f_i = 0 (section 3.1 of the paper). Each is a tuple of
    n disjoint `flint.acb` balls: complex numbers with a certified error bound. In their gauge z_1
    is a small integer, z_2 = 1 and z_n = 0.

    >>> from chy_symbolic import Process
    >>> (z,) = Process(4).solve(at={"1,2": 1, "1,3": -3})
    >>> [float(x.real) for x in z]
    [2.0, 1.0, 0.5, 0.0]
    """

    def __init__(
        self, alphabet: Alphabet, at: PointLike, digits: int, progress: Progress, read: TextReader
    ) -> None:
        super().__init__(alphabet, at, digits, progress)
        self._read = read

    def values(
        self,
        factor: ClosedForm | sympy.Expr | str | int | Fraction,
        *others: ClosedForm | sympy.Expr | str | int | Fraction,
        helicities: str | None = None,
    ) -> tuple[acb, ...]:
        """Return the `factor`, times any `others`, on each solution as a certified `flint.acb`
        ball.

        A factor is J, anything that `Process.sum` takes, or a formula of any Moebius weight. It is
        evaluated at the finite punctures that this sequence holds. A ball has the digits of the
        solutions, or else holds 0 and is that far below the largest. `helicities` give values to
        the symbols for amplitudes and polarisations.

        >>> from chy_symbolic import Process
        >>> four = Process(4)
        >>> solutions, c = four.solve(at={"1,2": 1, "1,3": -3}), four.parke_taylor(1234)
        >>> [complex(x) for x in solutions.values(four.jacobian(), c, c)]
        [(-1.5+0j)]
        """
        (column,) = columns_of(self, [self._read((factor, *others), self._given)], helicities)
        return column


def columns_of(
    found: Solutions, products: Sequence[Sequence[object]], helicities: str | None
) -> list[tuple[acb, ...]]:
    """Return the values of each product of factors. All are checked before any is worked out."""
    from .values.reading import read_product

    alphabet, point, digits = found._alphabet, found._given, found._digits  # noqa: SLF001
    signs = None if helicities is None else read_helicities(alphabet.points, helicities)
    read = [read_product(alphabet, factors, point, signs) for factors in products]
    if signs and not any(x.uses_helicities for x in read):
        raise ChyError(
            "helicities are for the symbols of amplitudes and polarisations, and no factor has one"
        )
    return [found._with_enough_digits(partial(x.on, digits=digits), digits) for x in read]  # noqa: SLF001
