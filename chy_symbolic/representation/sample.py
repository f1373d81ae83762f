"""Exact amplitudes at a random four-dimensional point."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from random import Random
from typing import TYPE_CHECKING

from .. import limits
from ..algebra.fields import Element, PrimeField
from ..algebra.gaussian import Gaussian
from ..amplitudes.helicities import read_helicities
from ..amplitudes.massive_lines import MassiveLines, read_massive
from ..amplitudes.recursion import Recursion
from ..bcj.inverses import PAPER, Inverse, InverseLike, read_inverse
from ..errors import ChyError
from ..kinematics.momenta import random_kinematics
from ..words.alphabet import Alphabet, WordLike
from .pfaffian import pfaffian_at
from .verification import ChySum, exact_field, note_massless

if TYPE_CHECKING:
    import sympy


class Sample:
    """A seeded point that is exactly on shell. Values are SymPy numbers in Q(i), or integers
    modulo a prime with a formal factor I.

    >>> from chy_symbolic import Process
    >>> sample = Process(5, 1).sample(massive=True)
    >>> sample.amplitude("14235", "+-+-+") == sample.chy_sum("14235", "+-+-+") != 0
    True
    """

    def __init__(
        self,
        alphabet: Alphabet,
        massive: MassiveLines,
        seed: int,
        prime: int | None,
        gaussian: bool,
    ) -> None:
        limits.AMPLITUDE.require(alphabet.points)
        chosen = read_massive(alphabet, massive, any_truth_value=True)
        note_massless(alphabet, chosen)
        self._arguments = alphabet, chosen, seed, prime, gaussian
        self._alphabet, self._sympy = alphabet, import_module("sympy")
        self._kinematics = random_kinematics(
            alphabet, exact_field(prime, gaussian), Random(seed), chosen
        )
        self._recursion = Recursion(self._kinematics)
        self._chy = cache(self._chy_sum)

    def __reduce__(self) -> tuple[type[Sample], tuple[object, ...]]:
        return Sample, self._arguments  # The seed fixes all the rest.

    @property
    def masses(self) -> list[sympy.Expr]:
        """Return the mass of each fermion line."""
        return [
            self._number(self._kinematics.legs[k + 1].mass) for k in range(self._alphabet.pairs)
        ]

    @property
    def momenta(self) -> list[tuple[sympy.Expr, ...]]:
        """Return the outgoing (E, px, py, pz) in label order."""
        two, momenta = self._kinematics.field(2), []
        for a, b, c, d in (leg.momentum for leg in self._kinematics.legs.values()):
            e, x, y, z = (self._number(value / two) for value in (a + d, b + c, b - c, a - d))
            momenta.append((e, x, (self._sympy.I * y).expand(), z))
        return momenta

    def amplitude(self, word: WordLike, helicities: str) -> sympy.Expr:
        """Return A(word), from the Berends-Giele recursion; section 2.1 of the paper defines it.

        >>> from chy_symbolic import Process
        >>> Process(4).sample().amplitude(1234, "++++")
        0
        """
        value = self._recursion.amplitude(self._alphabet.word(word), self._helicities(helicities))
        return (self._sympy.I * self._number(value)).expand()

    def chy_sum(
        self, word: WordLike, helicities: str, *, inverse: InverseLike = "paper"
    ) -> sympy.Expr:
        """Return i times the sum of J C-hat(word) E-hat over the solutions (section 4.4).

        >>> from chy_symbolic import Process
        >>> sample = Process(4).sample()
        >>> sample.chy_sum(1324, "--++") - sample.amplitude(1324, "--++")
        0
        """
        value = self._chy(self._helicities(helicities), read_inverse(self._alphabet, inverse))(
            self._alphabet.word(word)
        )
        return (self._sympy.I * self._number(value)).expand()

    def integrand(self, helicities: str, *, inverse: InverseLike = "paper") -> sympy.Expr:
        """Return E-hat (section 4.3) on the solutions, as a polynomial in t of degree under (n-3)!,
        like `Elimination.normal_form`.

        >>> from chy_symbolic import Process
        >>> Process(5).sample().integrand("--+++").as_poly().degree()
        1
        """
        return self._polynomial(
            self._chy(self._helicities(helicities), read_inverse(self._alphabet, inverse)).integrand
        )

    def pfaffian(self, helicities: str) -> sympy.Expr:
        """Return the reduced Pfaffian of gluons in the same form: Pf'Psi = (-1)^(n(n+1)/2) E-hat.

        >>> from chy_symbolic import Process
        >>> sample = Process(5).sample()
        >>> sample.pfaffian("--+++") + sample.integrand("--+++")
        0
        """
        if self._alphabet.pairs:
            raise ChyError("the reduced Pfaffian is defined for pure gluons only")
        signs = self._helicities(helicities)
        support = self._chy(signs, PAPER).support
        return self._polynomial(
            pfaffian_at(self._kinematics, signs, support.punctures, support.algebra.constant)
        )

    def _chy_sum(self, helicities: tuple[int, ...], inverse: Inverse) -> ChySum:
        if not isinstance(self._kinematics.field, PrimeField):
            limits.VERIFICATION_WITHOUT_PRIME.require(self._alphabet.points)
        amplitudes = [self._recursion.amplitude(word, helicities) for word in self._alphabet.basis]
        return ChySum(self._kinematics, amplitudes, inverse)

    def _helicities(self, text: str) -> tuple[int, ...]:
        return read_helicities(self._alphabet.points, text)

    def _number(self, value: Element) -> sympy.Expr:
        if isinstance(value, Gaussian):
            return self._number(value.real) + self._sympy.I * self._number(value.imag)
        if isinstance(self._kinematics.field, PrimeField):
            return self._sympy.Integer(int(value))
        return self._sympy.Rational(int(value.p), int(value.q))

    def _polynomial(self, element: Element) -> sympy.Expr:
        t = self._sympy.Symbol("t")
        return self._sympy.Add(
            *(self._number(c) * t**k for k, c in enumerate(element.polynomial.coeffs()))
        )
