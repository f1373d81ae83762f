"""Random curves through a point, on which the spinors stay on shell and conserve momentum."""

from collections.abc import Collection
from random import Random

from ...algebra.fields import Element
from ...algebra.laurent import Laurent, LaurentSeries
from ...kinematics.brackets import conserving_slopes, spinors_of
from ...kinematics.momenta import Kinematics, twice_dot

# Where each spinor starts among the four components of a label.
_ANGLE, _SQUARE = 0, 2


def spinors_on_a_curve(
    point: Kinematics, massive_legs: Collection[int], series: LaurentSeries, generator: Random
) -> dict[int, list[Laurent]]:
    """Return the four components of each leg, and of each reference vector, as series.

    If all legs are massless their momenta move. Otherwise the momenta stay, and the spin axis of
    each massive leg turns. The reference of a massless leg is only a gauge, and moves freely.
    """
    field, spinors = point.field, {}
    for label in (sign * k for k in point.legs for sign in (1, -1)):
        start = spinors_of(point, label)
        spinors[label] = [series.line(x, field.zero) for x in start.components]

    def move(label: int, kind: int, speed: Element, towards: int) -> None:
        for k in (kind, kind + 1):
            change = series.line(field.zero, speed) * spinors[towards][k]
            spinors[label][k] = series.sum([spinors[label][k], change])

    for k in massive_legs:
        leg = point.legs[k]
        share = leg.mass * leg.mass / twice_dot(leg.flat.vector, leg.reference.vector)
        for kind, other_kind in ((_ANGLE, _SQUARE), (_SQUARE, _ANGLE)):
            speed = field.random(generator)
            move(-k, other_kind, speed, towards=k)
            move(k, kind, -speed * share, towards=-k)
    if not massive_legs:
        slopes = conserving_slopes([x.flat for x in point.legs.values()], field, generator)
        for k, slope in enumerate(slopes, 1):
            pairs = zip(spinors[k], slope.components, strict=True)
            spinors[k] = [series.sum([x, series.line(field.zero, y)]) for x, y in pairs]
    for k in sorted(point.legs.keys() - massive_legs):
        reference = point.legs[k].reference.components
        spinors[-k] = [series.line(x, field.random(generator)) for x in reference]
    return spinors
