"""Whether a factor that was made at one point serves on the solutions at another."""

from warnings import warn

from ..formulas.formulas import Formulas, MadeAt
from ..kinematics.invariants import Invariants
from ..points.point import Point, reading_of


def is_same_point(given: Invariants, wanted: Invariants) -> bool:
    """Return whether a factor made at the `given` invariants serves for the `wanted` ones. A
    rational point serves modulo any prime too."""
    if wanted.field.prime and not given.field.prime:
        given = given.over(wanted.field)
    ours, theirs = given.field, wanted.field
    is_same_field = type(ours) is type(theirs) and ours.prime == theirs.prime
    return is_same_field and given.independent == wanted.independent


def serves_at(formulas: Formulas, s: Invariants | None, point: Point | None) -> bool:
    """Return whether each integrand in the formulas was made at this point, or at none."""
    return all(s is not None and _is_at(origin, s, point) for origin in formulas.made_at)


def _is_at(origin: MadeAt, s: Invariants, point: Point | None) -> bool:
    if not is_same_point(origin.invariants, s):
        return False
    if origin.point is None or point is None or origin.point == point:
        return True
    # Other spinors with the same invariants, such as the mirror image, have other amplitudes.
    ours, theirs = reading_of(origin.point), reading_of(point)
    if not theirs.has_legs or ours.prime != theirs.prime:
        return True
    return origin.point.spinors == point.spinors


def warn_of_another_point(formulas: Formulas, s: Invariants | None, point: Point | None) -> None:
    """Warn if arithmetic has hidden an integrand that belongs to other solutions."""
    if not serves_at(formulas, s, point):
        warn(
            "a factor holds E-hat or E with the numbers of another point, so the result is no "
            "amplitude; make it with no point, or give the same one here",
            stacklevel=6,
        )
