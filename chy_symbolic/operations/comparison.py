"""Whether two results are equal, equal up to a constant, or different, and where they differ.

Both are evaluated exactly at one point. The ratio there is the only constant that could relate
them, and `equality` says whether it does. If not, the point shows the difference.
"""

from dataclasses import dataclass
from operator import mul

from ..algebra.gaussian import Gaussian
from ..algebra.lifting import small_fraction
from ..expressions.expression import Expression, number
from ..expressions.variables import IMAGINARY_UNIT, UserSymbol, defined
from ..formulas.formulas import Change, Formulas
from ..formulas.random_points import CHANCE
from .arithmetic import entrywise
from .equality import Equality, equality
from .operands import unified
from .probing import random_locations
from .replacing import constant
from .spinor_proof import is_proved_zero
from .witnesses import Witness, witnesses


@dataclass(frozen=True)
class Verdict:
    """`ratio` is the constant left/right, if there is one. Else there may be a `witness`."""

    ratio: Expression | None
    proved: bool
    difference: Formulas
    """It has the words and the names of both sides."""
    witness: Witness | None = None
    unshared: tuple[UserSymbol, ...] = ()
    """These symbols are on one side only, as a coupling may be."""


def comparison(left: Formulas, right: Formulas) -> Verdict:
    """Compare two results, entry by entry, with one constant for all."""
    difference = entrywise("-", left, right)
    if answer := equality(left, right):
        return Verdict(number(1), _is_proved(answer, difference), difference)
    witness = next((x for x in witnesses(left, right) if x.first_difference is not None), None)
    # Modulo a small prime, a witness may lie on a zero or a pole by chance.
    for ratio in _ratios(witness) if witness and not left.prime else _ratios_at_random(left, right):
        factor = right.changed(Change.SETTLED, [(defined("M"), ratio)], (), words=((), ()))
        multiple = entrywise("*", right, factor)
        if answer := equality(left, multiple):
            return Verdict(ratio, _is_proved(answer, entrywise("-", left, multiple)), difference)
    unshared = sorted({*left.own_symbols} ^ {*right.own_symbols})
    return Verdict(None, True, difference, witness, tuple(unshared))


def _is_proved(answer: Equality, difference: Formulas) -> bool:
    """A comparison is made once, so it can afford a proof in brackets, which `equals` leaves."""
    return answer.proved or (difference.domain.needs_momenta and is_proved_zero(difference))


def _ratios(witness: Witness) -> list[Expression]:
    """List the ratio at the witness, if it is the same for all entries, finite and not 0."""
    pairs = [(a, b) for a, b in witness.entries if a or b]
    if not all(a and b.real**2 + b.imag**2 for a, b in pairs):
        return []
    ratio, *others = (a / b for a, b in pairs)
    if any(x != ratio for x in others):
        return []
    if witness.prime:
        ratio = _as_small_fractions(ratio, witness.prime) or ratio
    return [constant(ratio)]


def _ratios_at_random(left: Formulas, right: Formulas) -> list[Expression]:
    """Guess the ratio from a point in a large finite field, which can be had on any pole.

    The two roots of -1 there tell its real part from its imaginary one.
    """
    parts, pattern = unified([left, right])
    names = {IMAGINARY_UNIT, *parts[0].used_names, *parts[1].used_names}
    location, *_ = random_locations(pattern.domain, names, dict(pattern.domain.pole))
    field, unit, ratios = location.field, location.values[IMAGINARY_UNIT], []
    assert field.prime
    # A plain sum of the entries may be zero.
    weights = [field.random(CHANCE) for _ in range(max(len(x.results) for x in parts))]
    try:
        for root in (unit, -unit):
            values = {**location.values, IMAGINARY_UNIT: root}
            sides = (x.results_at(values, field) for x in parts)
            above, below = (field.sum(map(mul, weights, side)) for side in sides)
            ratios.append(above / below)
    except ZeroDivisionError:
        return []
    ratio = Gaussian((ratios[0] + ratios[1]) / 2, (ratios[0] - ratios[1]) / (2 * unit))
    # In a field with p^k elements, only the values modulo p are their own p-th power.
    if not ratio or any(x**field.prime != x for x in (ratio.real, ratio.imag)):
        return []
    if small := _as_small_fractions(ratio, field.prime):
        return [constant(small)]
    return [constant(ratio)] if pattern.prime else []


def _as_small_fractions(value: Gaussian, prime: int) -> Gaussian | None:
    """Return the short Gaussian rational that has this value modulo the prime, if there is one."""
    real, imaginary = (small_fraction(int(x), prime) for x in (value.real, value.imag))
    return None if real is None or imaginary is None else Gaussian(real, imaginary)
