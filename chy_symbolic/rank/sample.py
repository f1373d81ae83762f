"""The points at which certificates are computed, and their records."""

from random import Random

from ..algebra.fields import PrimeField
from ..errors import CheckError
from ..kinematics.invariants import Invariants, independent_pairs, random_invariants
from ..kinematics.momenta import NullVector, angle_bracket, random_kinematics, total, twice_dot
from ..words.alphabet import Alphabet
from .records import PointRecord

KINEMATICS = ("massless-4d", "generic")


def draw_point(points: int, field: PrimeField, kinematics: str, generator: Random) -> PointRecord:
    """Return the record of a random point of that kind, modulo the field's prime."""
    if kinematics == "generic":
        s = random_invariants(points, field, generator)
        return {"kinematics": kinematics, "invariants": _by_key(s)}
    momenta = random_kinematics(Alphabet(points, 0), field, generator)
    spinors = [list(map(int, leg.flat.components)) for leg in momenta.legs.values()]
    return {"kinematics": kinematics, "spinors": spinors, "invariants": _by_key(momenta.invariants)}


def _by_key(s: Invariants) -> dict[str, int]:
    return dict(zip(_keys(s.points), map(int, s.independent), strict=True))


def recorded_invariants(points: int, field: PrimeField, record: PointRecord) -> Invariants:
    """Return the recorded invariants, checked to be of the kind that the record claims."""
    s = Invariants(points, field, (field(record["invariants"][key]) for key in _keys(points)))
    if record["kinematics"] == "generic":
        return s
    if record["kinematics"] != "massless-4d" or len(record["spinors"]) != points:
        raise CheckError("the point is of an unknown kind")
    nulls = [
        NullVector((field(a), field(b)), (field(c), field(d))) for a, b, c, d in record["spinors"]
    ]
    if any(total(null.vector for null in nulls)):
        raise CheckError("the spinors do not conserve momentum")
    # Then two square spinors are functions of the rest, and the point lifts to the rationals.
    if angle_bracket(nulls[-2].angle, nulls[-1].angle) == 0:
        raise CheckError("the last two angle spinors are parallel")
    vectors = [null.vector for null in nulls]
    if s.independent != [
        twice_dot(vectors[i - 1], vectors[j - 1]) for i, j in independent_pairs(points)
    ]:
        raise CheckError("the invariants are not those of the spinors")
    return s


def _keys(points: int) -> list[str]:
    return [f"{i},{j}" for i, j in independent_pairs(points)]
