"""The proof of a parametrisation: put into the h_m, it leaves multiples of the eliminant.

Products of long polynomials are nearly all of the cost. So the unknowns are split in two halves,
whose monomials all equations share, and nothing is reduced until the end: that would lengthen the
coefficients far more than it saves. A half of two unknowns may come with a numerator for their
product. That is checked first, and then halves the degree of the h_m.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from math import lcm

from flint import fmpq_poly

from ..algebra.fields import Element
from ..algebra.quotient import Polynomials
from ..kinematics.invariants import Invariants, Subset
from .equations import polynomial_terms
from .parametrisation import Form, Parametrisation, is_squarefree, plain_form
from .pencil import pencil

Factors = tuple[Subset, ...]
"""A monomial, as the letters of each numerator in it."""


def solves_equations(s: Invariants, found: Parametrisation) -> bool:
    """Return whether this gives (n-3)! distinct solutions, which are then all that there are."""
    eliminant = found.eliminant
    if eliminant.degree() != pencil(s.points).size or not is_squarefree(eliminant):
        return False
    return all(_divides(eliminant, x) for x in _residuals(s, found))


def halves(points: int, form: Form) -> tuple[Subset, Subset]:
    """Return the letters of the unknowns in two halves. If z_{n-1} is t, it is in neither."""
    end = points - 1 if form == plain_form(points) else points
    middle = (3 + end) // 2
    return tuple(range(3, middle)), tuple(range(middle, end))


def _residuals(s: Invariants, found: Parametrisation) -> Iterator[Element]:
    """Yield the linear form minus t, the error of each given product, and then each h_m, all
    cleared of P'."""
    ring, (first, second) = Polynomials(s.field), halves(s.points, found.form)
    given = {(k,): x for k, x in enumerate(found.numerators, 3)} | dict(found.products)
    below, *cleared = _cleared([found.eliminant.derivative(), *given.values()])
    above = dict(zip(given, cleared, strict=True))
    # This shows z_{n-1} = t, if the form is plain; t then needs no denominator.
    yield ring.dot(map(ring, found.form), cleared[: s.points - 3]) - ring.variable * below
    for j, k in found.products:
        yield above[j, k] * below - above[j,] * above[k,]

    def factors(letters: Subset, half: Subset) -> Factors:
        part = tuple(k for k in letters if k in half)
        return (part,) if part in above else tuple((k,) for k in part)

    @cache
    def monomial(parts: Factors, degree: int) -> Element:
        if not degree:
            return ring.one
        if len(parts) < degree:
            return monomial(parts, degree - 1) * below
        return monomial(parts[:-1], degree - 1) * above[parts[-1]]

    for equation in _equations(s, ring, 3 + len(first + second)):
        terms = [(factors(x, first), factors(x, second), weight) for x, weight in equation.items()]
        degree = max(len(left + right) for left, right, _ in terms)
        longest, groups = max(len(right) for _, right, _ in terms), defaultdict(list)
        for left, right, weight in terms:
            share = min(degree - len(left), longest)
            groups[left, degree - share].append(weight * monomial(right, share))
        yield ring.sum(monomial(*left) * ring.sum(parts) for left, parts in groups.items())


def _equations(s: Invariants, ring: Polynomials, end: int) -> list[dict[Subset, Element]]:
    """Return each h_m in the z_k with k < `end`, with a polynomial in t = z_end for each
    monomial."""
    equations: list[dict[Subset, Element]] = []
    for m in range(1, s.points - 2):
        equations.append(defaultdict(lambda: ring.zero))
        for mask, letters in polynomial_terms(s.points, m):
            weight = ring.constant(s.of(mask)) * (ring.variable if end in letters else ring.one)
            equations[-1][tuple(k for k in letters if k < end)] += weight
    # The costliest monomial has an s_I, which is not 0, in the one before; that clears the last.
    if len(equations) > 1 and (top := tuple(range(3, end))) in (before := equations[-2]):
        last = equations[-1]
        equations[-1] = {
            x: last[x] * before[top] - before[x] * last[top] for x in {*last, *before} - {top}
        }
    return equations


def _cleared(polynomials: list[Element]) -> list[Element]:
    """Scale rational polynomials to integers, so that FLINT seeks no common factor at each step."""
    if not isinstance(polynomials[0], fmpq_poly):
        return polynomials
    scale = lcm(*(int(x.denom()) for x in polynomials))
    return [x * scale for x in polynomials]


def _divides(eliminant: Element, residual: Element) -> bool:
    if not isinstance(residual, fmpq_poly):
        return bool((residual % eliminant).is_zero())
    # P is monic, so its numerator is primitive, and divides over Z if at all (Gauss).
    return (residual.numer() % eliminant.numer()).is_zero()
