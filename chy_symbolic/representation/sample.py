"""Random points of a process, and the exact amplitudes at one."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from .. import limits
from ..algebra.fields import RATIONALS, Element, PrimeField
from ..amplitudes.helicities import read_helicities
from ..amplitudes.recursion import Recursion
from ..bcj.inverses import PAPER, Inverse, InverseLike, read_inverse
from ..errors import ChyError, as_integer
from ..points.point import Masses, Point, point_of
from ..points.reaction import read_process
from ..words.alphabet import Alphabet, WordLike
from ..words.massive_lines import MassiveLines, lines_in, read_massive
from .pfaffian import pfaffian_at
from .verification import ChySum, exact_field, note_massless

if TYPE_CHECKING:
    import sympy


def random_point(
    alphabet: Alphabet,
    kind: str | None,
    seed: int,
    massive: MassiveLines,
    prime: int | None,
    masses: Masses | None,
    energy: object,
    process: str | None,
) -> Point:
    """Return a seeded point of that kind."""
    from ..points.drawing import random_reading

    # Python's generator drops a sign, and two seeds would give one point.
    if as_integer("the seed", seed) < 0:
        raise ChyError(f"the seed must be 0 or more, not {seed}")
    particles = () if process is None else read_process(process)
    chosen = read_massive(alphabet, massive)
    note_massless(alphabet, chosen)
    lines = lines_in(alphabet, chosen)
    return point_of(random_reading(alphabet, kind, seed, lines, prime, masses, energy, particles))


class Sample(Point):
    """The exact point that `Process.random_point` draws from the same seed, with its amplitudes.
    Values are SymPy numbers in Q(i), or integers modulo a prime with a formal factor I.

    >>> from chy_symbolic import Process
    >>> sample = Process(5, 1).sample(massive=True)
    >>> sample.amplitude("14235", "+-+-+") == sample.chy_sum("14235", "+-+-+") != 0
    True
    >>> sample == Process(5, 1).random_point("rational", massive=True)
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
        from ..points.drawing import random_reading
        from ..points.shown import sympy_number

        limits.AMPLITUDE.require(alphabet.points)
        chosen = read_massive(alphabet, massive, any_truth_value=True)
        note_massless(alphabet, chosen)
        self._arguments = alphabet, chosen, seed, prime, gaussian
        self._alphabet, self._sympy, self._number = alphabet, import_module("sympy"), sympy_number
        field, kind = exact_field(prime, gaussian), "complex" if gaussian else "rational"
        self._reading = random_reading(alphabet, kind, seed, lines_in(alphabet, chosen), prime)
        exact = self._reading.exact_kinematics()
        assert exact
        # Over the rationals, FLINT does the arithmetic.
        self._kinematics = exact.over(field, lambda x: x.real) if field is RATIONALS else exact
        self._recursion = Recursion(self._kinematics)
        self._chy = cache(self._chy_sum)

    def __reduce__(self) -> tuple[type[Sample], tuple[object, ...]]:
        return Sample, self._arguments  # The seed fixes all the rest.

    @property
    def masses(self) -> list[sympy.Expr]:  # type: ignore[override]
        """Return the mass of each fermion line.

        >>> from chy_symbolic import Process
        >>> Process(4, 2).sample().masses
        [0, 0]
        """
        return list(map(self._number, self._kinematics.masses))

    @property
    def momenta(self) -> list[tuple[sympy.Expr, ...]]:
        """Return the outgoing (E, px, py, pz) in label order.

        >>> from chy_symbolic import Process
        >>> sum(p[0] for p in Process(4).sample().momenta)
        0
        """
        return [tuple(map(self._number, p)) for p in self._reading.legs("a sample").momenta]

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
        """Return the reduced Pfaffian of gluons in the form of `integrand`. On the solutions,
        Pf'Psi = (-1)^(n(n+1)/2) E-hat.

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

    def _polynomial(self, element: Element) -> sympy.Expr:
        t = self._sympy.Symbol("t")
        return self._sympy.Add(
            *(self._number(c) * t**k for k, c in enumerate(element.polynomial.coeffs()))
        )
