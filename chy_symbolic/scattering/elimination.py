"""Eliminating the scattering equations, with every result proved by substitution.

Over the rationals the work runs modulo primes and is lifted, which avoids all intermediate growth.
"""

from collections.abc import Callable, Iterator
from itertools import islice

from flint import fmpq, fmpq_poly

from ..algebra.fields import RATIONALS, PrimeField
from ..algebra.lifting import IntegerLift
from ..algebra.modular_division import likely_quotients
from ..algebra.quotient import QuotientAlgebra, Remainder
from ..errors import CheckError
from ..kinematics.invariants import Invariants
from ..progress import Progress, silent
from .many_primes import Images, regular_primes
from .parametrisation import Parametrisation, RepeatedSolution, over_field
from .substitution import solves_equations

# One prime may merge two solutions by chance. If all of these do, their images show where the
# repeated solution lies.
_PRIMES_TRIED = 3
# Up to so many solutions, Euclid's algorithm is the quickest way to divide.
_FEW_SOLUTIONS = 6


def parametrise(s: Invariants, progress: Progress = silent) -> Parametrisation:
    """Return the eliminant and the numerators at a point, once substitution has proved them."""
    s.require_nonzero()
    for found in _lifted(s, progress) if s.field is RATIONALS else [over_field(s)]:
        if solves_equations(s, found):
            return found
    raise CheckError("the eliminated equations fail substitution")


def unknowns_in_t(
    s: Invariants, algebra: QuotientAlgebra, found: Parametrisation
) -> list[Remainder]:
    """Return z_3, ..., z_{n-1} as polynomials in t. With P they are the lex Groebner basis."""
    numerators = [algebra.reduce(numerator) for numerator in found.numerators[1:]]
    for unknowns in _over_derivative(algebra, numerators):
        if [z * algebra.derivative for z in unknowns] == numerators:
            # The parametrisation solves h_1, which is linear and gives z_3 with no long division.
            s_12, _, *weights = (algebra.constant(s[1, k]) for k in range(2, s.points))
            ratio = algebra.constant(-s.field.one / s[1, 3])
            return [ratio * (s_12 + algebra.dot(weights, unknowns)), *unknowns]
    raise CheckError("the Groebner basis fails substitution")


def _over_derivative(
    algebra: QuotientAlgebra, numerators: list[Remainder]
) -> Iterator[list[Remainder]]:
    """Yield candidates for the numerators over P': a quick one, and then a sure one."""
    if algebra.base is RATIONALS and algebra.dimension > _FEW_SOLUTIONS:
        above = [x.polynomial for x in numerators]
        quotients = likely_quotients(above, algebra.derivative.polynomial, algebra.modulus)
        yield [Remainder(algebra, x) for x in quotients]
    inverse = algebra.euclid_inverse(algebra.derivative)
    yield [numerator * inverse for numerator in numerators]


def require_simple_solutions(s: Invariants) -> None:
    """Raise `RepeatedSolution` if a point over Q or Q(i) has one."""
    if s.is_complex:
        over_field(s.modulo_prime())
    else:
        _first_image(s, lambda prime: over_field(s.over(PrimeField(prime))))


def _lifted(s: Invariants, progress: Progress) -> Iterator[Parametrisation]:
    images = Images(s)
    return images.lifted(_first_image(s, images.modulo), progress)


def _first_image(s: Invariants, modulo: Callable[[int], Parametrisation]) -> Parametrisation:
    """Return the parametrisation modulo a prime, which proves that the solutions are distinct."""
    lift = IntegerLift()
    for prime in islice(regular_primes(s), _PRIMES_TRIED):
        try:
            return modulo(prime)
        except RepeatedSolution as error:
            repeated = error
            lift.add(error.factor)
    place = _place(repeated.letter, lift.guess_fractions())
    raise RepeatedSolution(repeated.letter, repeated.factor, place)


def _place(letter: int, coefficients: list[fmpq] | None) -> str:
    """Return the phrase that says where two solutions meet, given a polynomial with that root."""
    if coefficients is None:
        return ""
    factor = fmpq_poly(coefficients).factor()[1][0][0]
    value = f"= {-factor[0] / factor[1]}" if factor.degree() == 1 else f"a root of {factor}"
    return f", with z_{letter} {value} in the gauge z_1 = infinity, z_2 = 1, z_n = 0"
