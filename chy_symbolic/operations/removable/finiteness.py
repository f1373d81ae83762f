"""Whether a divisor that vanishes is a pole of the result, or only of a step on the way to it.

A rational function is regular at a point if none of its poles passes through it. Where the poles
are not all known, as with spinors or a pivot too long to write out, random curves through the
point must give the same limit.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from ...algebra.fields import RATIONALS, Element
from ...algebra.rational_functions import polynomial_value
from ...errors import ChyError, PoleError, excerpt
from ...expressions.expression import Expression
from ...expressions.printing import plain
from ...expressions.variables import Variable
from ...formulas.domain import Location
from ...formulas.formulas import Formulas
from ...formulas.random_points import CHANCE
from ...kinematics.invariants import coordinates, independent_invariants
from ...kinematics.notation import notation
from ..rational.poles import PoleSearch
from .curves import Undecided, limits_along_a_curve

# In characters, for a divisor in a message.
_LONGEST_SHOWN = 80
# With no prime, slopes are small integers. Two curves then give x/y the same limit at 0/0 once in
# 4000 times, and four curves twice in 10^9.
_FURTHER_CURVES_WITH_SMALL_SLOPES = 3


def require_finite(
    formulas: Formulas, locations: Sequence[Location], divisor: Expression, is_modular: bool
) -> None:
    """Raise `PoleError` unless the results are regular at the locations, which give every name a
    value. `divisor` is the one that was found to vanish."""
    if any(x.kinematics for x in locations):
        with suppress(Undecided):
            if all(_curves_agree(formulas, x) for x in locations):
                return
        shown = excerpt(plain(divisor), _LONGEST_SHOWN)
        raise PoleError(f"the formula has no value there: its divisor {shown} vanishes")
    search, has_all_poles = PoleSearch(formulas), False
    with suppress(ChyError):
        search.run(patient=True)
        has_all_poles = not is_modular  # The search is over the rationals.
    for location in locations:
        _require_off_poles(formulas, search, location)
        if not has_all_poles and not _curves_agree(formulas, location):
            raise PoleError("the point lies on a pole")


def _curves_agree(formulas: Formulas, location: Location) -> bool:
    names = [name for name, _ in formulas.results]
    first = limits_along_a_curve(formulas, location, CHANCE)
    if not all(name in first for name in names):
        return False
    field = location.field
    count = 1 if field.prime else _FURTHER_CURVES_WITH_SMALL_SLOPES
    others = (limits_along_a_curve(formulas, location, CHANCE) for _ in range(count))
    return all(x in other and field.is_zero(first[x] - other[x]) for other in others for x in names)


def _require_off_poles(formulas: Formulas, search: PoleSearch, location: Location) -> None:
    field = location.field
    values = {**location.values, **_independent_values(formulas, location)}
    for factor, order in search.orders.items():
        # The ring also has names that only the record of substitutions holds.
        at = [values.get(name, field.zero) for name in factor.names]
        if field.is_zero(polynomial_value(factor.polynomial, at, field)):
            pole = search.sources.get(factor) or notation(formulas.points).factor(factor)
            name = _spelt(formulas, pole)
            raise PoleError(f"the point lies on a pole: {name} vanishes (order {order})")


def _independent_values(formulas: Formulas, location: Location) -> Mapping[Variable, Element]:
    """Find values of the independent invariants that give the formulas' invariants theirs."""
    n, names, field = formulas.points, formulas.invariants, location.field
    variables = independent_invariants(n)
    values = dict.fromkeys(variables, field.zero)
    if not names:
        return values
    # The right half of each reduced row says which combination of the names it is.
    rows = [[*coordinates(n, x.letters), *(int(x == y) for y in names)] for x in names]
    given = [location.values[x] for x in names]
    for row in RATIONALS.matrix(rows).rref()[0].tolist():
        left, weights = row[: len(variables)], row[len(variables) :]
        if any(left):
            values[variables[left.index(RATIONALS.one)]] = field.dot(map(field, weights), given)
    return values


def _spelt(formulas: Formulas, divisor: Expression) -> str:
    if len(text := plain(divisor)) <= _LONGEST_SHOWN:
        return text
    names = (name for name, x in formulas.definitions if x == divisor)
    return next(names, excerpt(text, _LONGEST_SHOWN))
