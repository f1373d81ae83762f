"""Eliminating the scattering equations, with every result proved by substitution.

Over the rationals the work runs modulo primes and is lifted, which avoids all intermediate growth.
"""

from collections.abc import Iterator

from flint import fmpq, fmpq_poly

from ..algebra.fields import RATIONALS, PrimeField
from ..algebra.lifting import RationalLift, large_primes
from ..algebra.quotient import Polynomials, QuotientAlgebra, Residue
from ..errors import CheckError, ChyError, PoleError
from ..kinematics.invariants import Invariants
from ..progress import Progress, silent
from .equations import polynomial_equations
from .parametrisation import Form, Parametrisation, RepeatedSolution, is_squarefree, over_field
from .pencil import pencil


def parametrise(s: Invariants, progress: Progress = silent) -> Parametrisation:
    s.require_nonzero()
    if s.field is RATIONALS:
        return _over_rationals(s, progress)
    found = over_field(s)
    if not solves_equations(s, found):
        raise CheckError("the eliminated equations fail substitution")
    return found


def solves_equations(s: Invariants, found: Parametrisation) -> bool:
    """Whether this gives (n-3)! distinct solutions, which are then all that there are."""
    eliminant = found.eliminant
    if eliminant.degree() != pencil(s.points).size or not is_squarefree(eliminant):
        return False
    # Reducing each product modulo P would lengthen the coefficients far more than it saves.
    ring = Polynomials(s.field)
    derivative = eliminant.derivative()
    residuals = polynomial_equations(s.over(ring, ring.constant), found.numerators, derivative)
    residuals.append(ring.dot(map(ring, found.form), found.numerators) - ring.variable * derivative)
    return all(eliminant.gcd(residual) == eliminant for residual in residuals)


def coordinates(algebra: QuotientAlgebra, found: Parametrisation) -> list[Residue]:
    """z_3, ..., z_{n-1} as polynomials in t: with P, the reduced lex Groebner basis."""
    inverse = algebra.euclid_inverse(algebra.derivative)
    numerators = [algebra.reduce(numerator) for numerator in found.numerators]
    unknowns = [numerator * inverse for numerator in numerators]
    if [z * algebra.derivative for z in unknowns] != numerators:
        raise CheckError("the Groebner basis fails substitution")
    return unknowns


def require_simple_solutions(s: Invariants) -> None:
    """Raise `RepeatedSolution` if a point over Q or Q(i) has one."""
    if s.is_complex:
        over_field(s.residues())
    else:
        _first_prime(s)


def _reductions(s: Invariants) -> Iterator[tuple[int, Invariants]]:
    for prime in large_primes():
        try:
            residues = s.over(PrimeField(prime))
            residues.require_nonzero()
        except ChyError:
            continue
        yield prime, residues


def _first_prime(s: Invariants) -> Form:
    """A separating form. Modulo one prime, distinct solutions prove that they are distinct."""
    lift, reductions = RationalLift(), _reductions(s)
    for prime, residues in (next(reductions) for _ in range(3)):
        try:
            return over_field(residues).form
        except RepeatedSolution as error:
            repeated = error
            lift.add([int(c) for c in error.factor.coeffs()], prime)
    raise RepeatedSolution(repeated.letter, repeated.factor, _place(repeated.letter, lift.guess()))


def _place(letter: int, coefficients: list[fmpq] | None) -> str:
    if coefficients is None:
        return ""
    factor = fmpq_poly(coefficients).factor()[1][0][0]
    value = f"= {-factor[0] / factor[1]}" if factor.degree() == 1 else f"a root of {factor}"
    return f", with z_{letter} {value} in the gauge z_1 = infinity, z_2 = 1, z_n = 0"


def _over_rationals(s: Invariants, progress: Progress) -> Parametrisation:
    form, size = _first_prime(s), pencil(s.points).size
    # No coefficient is longer than a product of this many invariants, with room to spare.
    longest = sum(x.height_bits() for x in s.independent) + 64 * s.points
    lift, next_try = RationalLift(), 2
    for used, (prime, residues) in enumerate(_reductions(s), 1):
        if used > size * longest:
            break
        progress("eliminating: primes", used, 0)
        try:
            image = over_field(residues, form)
        except PoleError:
            continue
        polynomials = [image.eliminant, *image.numerators]
        lift.add([int(polynomial[k]) for polynomial in polynomials for k in range(size)], prime)
        if used < next_try:
            continue
        next_try = used + 1 + used // 8
        if values := lift.guess():
            lower, *numerators = (values[k : k + size] for k in range(0, len(values), size))
            found = Parametrisation(form, fmpq_poly([*lower, 1]), list(map(fmpq_poly, numerators)))
            if solves_equations(s, found):
                return found
    raise CheckError("the eliminated equations fail substitution")
