"""The mass of a fermion line: as stated, else from a mass column, else from the momenta."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from ...algebra.decimals import LARGEST_EXPONENT
from ...errors import ChyError
from ...words.alphabet import Alphabet
from ..options import Options
from ..reaction import LIGHT_QUARKS
from ..text.numbers import Number
from .legs import GivenLeg
from .measured import brief
from .projection import rounded_to

_ZERO = fmpq(0)
# The square root of a double's round-off, with room for its accumulation.
_ROUND_OFF = fmpq(1, 10**6)
# Nobody sets a mass to this many digits.
_COMPUTED_DIGITS = 7
# A mass of one or two digits was set, even if it happens to be the root of p^2.
_SET_DIGITS = 2
# A mass whose square is within this factor of the error of p^2 may be nothing but that error.
_NEAR_ERROR = 100
# Two ends that differ by more than one part in so many do not show one mass.
_SAME_MASS = 10
# The round-off of p^2 in doubles, relative to E^2.
_DOUBLE_ROUND_OFF = fmpq(1, 10**15)
_ROOT_DIGITS = 30
# Enough decimal places to reach a mass with the smallest exponent that is read.
_MOST_PLACES = LARGEST_EXPONENT + 100


@dataclass(frozen=True)
class Mass:
    """The mass of a fermion line, and how well it is known."""

    value: fmpq
    uncertainty: fmpq = _ZERO
    """How far from it the digits allow the mass to be."""
    remark: str = ""

    def __str__(self) -> str:
        details = [self.remark] if self.remark else []
        if self.uncertainty > _ROUND_OFF * self.value:
            details.append(f"{'+-' if self.value else 'below'} {brief(self.uncertainty, 2)}")
        return brief(self.value, 10) + (f" ({', '.join(details)})" if details else "")


def line_masses(alphabet: Alphabet, legs: Sequence[GivenLeg], options: Options) -> list[Mass]:
    """Return the mass of each fermion line. Lines of one flavour all get the one that is known
    best."""
    masses = _own_masses(alphabet, legs, options)
    for flavour in {x.row.flavour for x in legs} - {""}:
        lines = [k for k in range(alphabet.pairs) if legs[k].row.flavour == flavour]
        stated = {x for k in lines if (x := options.mass(k + 1, flavour)) is not None}
        if len(stated) > 1:
            raise ChyError(f"the lines of the flavour {flavour} are given different masses")
        best = min([*map(Mass, stated), *(masses[k] for k in lines)], key=lambda x: x.uncertainty)
        masses = [best if k in lines else x for k, x in enumerate(masses)]
    return masses


def _own_masses(alphabet: Alphabet, legs: Sequence[GivenLeg], options: Options) -> list[Mass]:
    masses, scale = [], max(x.size for x in legs)
    for line in range(1, alphabet.pairs + 1):
        ends = legs[line - 1], legs[alphabet.partner(line) - 1]
        if (stated := options.mass(line, ends[0].row.flavour)) is not None:
            masses.append(Mass(stated))
            continue
        soft, hard = sorted(ends, key=lambda leg: leg.size)
        mass = _from_momenta(soft, hard, options.least_tolerance)
        if soft.row.entry.mass:
            mass = _from_column(soft, hard, mass, scale, options.least_tolerance)
        masses.append(mass)
    return masses


def require_massless(gluon: GivenLeg, tolerance: fmpq) -> None:
    """Refuse a gluon whose mass column is more than round-off."""
    if gluon.row.entry.mass and _column(gluon) ** 2 > _allowance(gluon, tolerance):
        raise ChyError(f"{gluon.row.origin} is a gluon, but has the mass {brief(_column(gluon))}")


def _column(leg: GivenLeg) -> fmpq:
    assert leg.row.entry.mass
    if leg.row.entry.mass.value.imag:
        raise ChyError(f"the mass of {leg.row.origin} must be real")
    return abs(leg.row.entry.mass.value.real)  # Some programs sign the root of a negative p^2.


def _allowance(leg: GivenLeg, tolerance: fmpq) -> fmpq:
    """Return how far p^2 may be from m^2."""
    return max(leg.spread, 2 * tolerance * leg.size**2)


def _from_column(
    soft: GivenLeg, hard: GivenLeg, inferred: Mass, scale: fmpq, tolerance: fmpq
) -> Mass:
    """Return the mass that the column gives the softer and the harder end of a line. A massless
    leg's entry is the root of round-off, or has no twin at the other end."""
    mass = _column(soft)
    low, high = sorted((mass, _column(hard)))
    if high < _ROUND_OFF * scale:
        return Mass(_ZERO)
    zero = Mass(_ZERO, max(high, inferred.uncertainty), f"not the file's {brief(high)}")
    if (
        _SAME_MASS * (high - low) < high
        and high**2 - low**2 < _allowance(hard, tolerance) + soft.spread
    ):
        if not (_is_computed(soft) and _is_computed(hard)) or low == high == inferred.value:
            return Mass(mass, high - low)
        return (
            Mass(mass, inferred.uncertainty + abs(mass - inferred.value))
            if inferred.value
            else zero
        )
    if all(_column(x) ** 2 < _allowance(x, tolerance) for x in (soft, hard)):
        return zero
    a, b = sorted((soft, hard), key=lambda x: x.row.entry.row)
    raise ChyError(
        f"{a.row.origin} and {b.row.origin} are one fermion line, but have the masses "
        f"{brief(_column(a), 7)} and {brief(_column(b), 7)}; state one with --masses, and allow "
        "for the change with --tolerance"
    )


def _is_computed(leg: GivenLeg) -> bool:
    """Tell whether the leg's mass is the root of p^2, and so knows no more than the momentum
    does."""
    mass, number = _column(leg), leg.row.entry.mass
    assert isinstance(number, Number)
    if number.digits >= _COMPUTED_DIGITS and _NEAR_ERROR * leg.spread > mass**2:
        return True
    margin = mass * number.unit + leg.size**2 * _DOUBLE_ROUND_OFF
    return number.digits > _SET_DIGITS and abs(mass**2 - abs(leg.square.real)) <= margin


def _from_momenta(soft: GivenLeg, hard: GivenLeg, tolerance: fmpq) -> Mass:
    """Return zero if the digits of the line's ends allow it, or else the shortest decimal that they
    allow."""
    square, other = soft.square.real, hard.square.real
    low = max(square - soft.spread, other - hard.spread)
    high = min(square + soft.spread, other + hard.spread)
    root = _root(abs(square))
    if square == other == root**2 and (soft.is_exact or low > 0 or not root):
        return Mass(root)
    if low > high:  # The ends differ by more than their digits explain.
        gap, allowance = abs(other - square), _allowance(soft, tolerance)
        is_light = soft.row.flavour in LIGHT_QUARKS
        if (is_light or _SAME_MASS * gap > square) and square < allowance:
            return Mass(_ZERO, _root(max(abs(square), abs(other))), "inferred")
        spread = min(gap, allowance) if gap < _allowance(hard, tolerance) else soft.spread
        low, high = square - spread, square + spread
    if low <= 0:
        return Mass(_ZERO, _root(abs(high)), "inferred")
    middle = _root((low + high) / 2)
    decimals = (
        rounded_to(middle, fmpq(10) ** (len(str(middle.ceil())) - k)) for k in range(_MOST_PLACES)
    )
    mass = next((x for x in decimals if low <= x**2 <= high), middle)
    high += soft.spread * (soft.widening - 1)
    return Mass(mass, max(_root(high) - mass, mass - _root(low)), "inferred")


def _root(square: fmpq) -> fmpq:
    """Return the square root: exact if it is rational, and otherwise good to `_ROOT_DIGITS`
    digits."""
    scale = 10**_ROOT_DIGITS
    return fmpq((square.p * square.q * scale**2).isqrt(), square.q * scale)
