"""Soft and collinear limits of formulas in brackets.

Each is a motion of the spinors that starts, at e = 1, from a general point. The spinors of one kind
of two other legs take the recoil. That kind follows from the helicities, so that the soft factor,
and any maximally helicity-violating amplitude, hold none of the spinors that recoil.
"""

from collections.abc import Collection, Sequence

from flint import nmod_poly

from ...algebra.univariate import Ratios
from ...errors import ChyError
from ...expressions.expression import Expression, number, symbol
from ...expressions.variables import Role
from ...formulas.formulas import Formulas
from ...kinematics.brackets import ANGLE, KIND_NAMES, SQUARE, other_kind
from ...kinematics.motions import Motion, combined, unmoved
from .expansion import PARAMETER
from .of_spinors import SpinorPath, path_of

_E, _ONE = symbol(PARAMETER), number(1)


def soft_path(formulas: Formulas, soft: Sequence[int]) -> tuple[SpinorPath, str]:
    """Return the path on which one spinor of each soft leg is scaled, and sentences that say so."""
    motion, recoiling = _prepared(formulas, soft)
    sentences = []
    for leg in soft:
        kind = _recoiling_kind(formulas, [leg])
        motion.move(other_kind(kind), leg, {leg: _E})
        motion.absorb(kind, recoiling, [leg])
        scaled = f"For {leg} that is its {KIND_NAMES[other_kind(kind)]} spinor."
        sentences += [scaled, _on_recoil(kind, recoiling)]
    return path_of(formulas, motion, formulas.domain), " ".join(sentences)


def collinear_path(
    formulas: Formulas, first: int, second: int, x: Expression
) -> tuple[SpinorPath, str]:
    """Return the path on which both brackets of the two legs are scaled, and sentences on it.

    It ends with the momenta x p and (1 - x) p, where p is the first leg's momentum at the start.
    """
    motion, recoiling = _prepared(formulas, (first, second))
    kind = _recoiling_kind(formulas, formulas.alphabet.letters)
    shared, size = other_kind(kind), x + _E * (_ONE - x)
    ours, theirs = unmoved(first), unmoved(second)
    motion.move(shared, first, combined((size, ours)))
    motion.move(shared, second, combined(((_ONE - _E) * (_ONE - x), ours), (_E / size, theirs)))
    motion.move(kind, second, combined((_ONE - _E, ours), (_E, theirs)))
    motion.absorb(kind, recoiling, (first, second))
    sentence = (
        f"The spinors of {first} stand for those of their sum, and the fractions are in their "
        f"{KIND_NAMES[shared]} spinors. {_on_recoil(kind, recoiling)}"
    )
    return path_of(formulas, motion, formulas.domain), sentence


def _prepared(formulas: Formulas, special: Collection[int]) -> tuple[Motion, tuple[int, int]]:
    """Return a motion at its start, and the first and last other legs, massless if two are."""
    masses = formulas.domain.leg_masses
    if heavy := sorted(masses.keys() & set(special)):
        raise ChyError(
            f"particle {heavy[0]} is massive, and so has no soft or collinear limit; set its mass "
            "to 0 first"
        )
    others = [k for k in formulas.alphabet.letters if k not in special]
    light = [k for k in others if k not in masses]
    a, *_, b = light if len(light) > 1 else others
    return Motion(formulas.points, masses), (a, b)


def _on_recoil(kind: str, recoiling: tuple[int, int]) -> str:
    return "The {} spinors of {} and {} take the recoil.".format(KIND_NAMES[kind], *recoiling)


def _recoiling_kind(formulas: Formulas, legs: Collection[int]) -> str:
    """Return `ANGLE` if the formulas give those legs a negative total helicity, or else `SQUARE`.

    A helicity h shows as the power -2h of t, when angle spinors are scaled by t and square ones by
    1/t. Where the terms differ in that, the lowest and the highest power count.
    """
    (location,) = formulas.domain.random_locations(formulas.used_names)
    field = Ratios(location.field)
    t, values = field.line(location.field.zero, location.field.one), {}
    for name, value in location.values.items():
        count = sum(k in legs for k in name.letters) if name.role is Role.BRACKET else 0
        power = count if name.head == ANGLE else -count
        values[name] = field.product([field.line(value, location.field.zero), t**power])
    results = formulas.results_at(values, field)
    weight = sum(_span(x.above) - _span(x.below) for x in results if not field.is_zero(x))
    return ANGLE if weight > 0 else SQUARE


def _span(polynomial: nmod_poly) -> int:
    """Return the sum of the lowest and the highest power."""
    return polynomial.degree() + next(k for k, x in enumerate(polynomial.coeffs()) if x)
