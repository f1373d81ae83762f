"""Formulas at a kinematic point. Symbols such as z and A stay."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from warnings import warn

from ..algebra.precision import working_precision
from ..errors import ChyError, PoleError
from ..expressions.expression import names_in
from ..expressions.printing import plain
from ..expressions.variables import Role
from ..formulas.constraints import Solved
from ..formulas.domain import Location
from ..formulas.formulas import Formulas
from ..kinematics.invariants import Invariants
from ..points.point import PointLike
from .removable.driver import with_expressions, with_values
from .replacing import constant
from .rewriting import in_invariants
from .rounding import TooFewDigits, as_decimal


def evaluate_at_point(formulas: Formulas, at: PointLike, prime: int | None) -> Formulas:
    """Return the formulas at a user's point, over the rationals or modulo a prime."""
    if formulas.prime:
        raise ChyError(f"this result is already evaluated, modulo {formulas.prime}")
    pole = formulas.domain.pole_of_spinors
    names = {*formulas.free_names, *pole, *names_in(pole.values())}
    locations = formulas.domain.locations(at, prime, names)
    if pole:
        first = next(locations)
        _warn_if_off_the_pole(pole, first)
        locations = chain([first], locations)
    return evaluate_at_locations(in_invariants(formulas), locations)


def with_masses_of(formulas: Formulas, at: PointLike, prime: int | None) -> Formulas:
    """Return formulas with no spinors in invariants, and with any masses that the point gives."""
    (location,) = formulas.domain.locations(at, prime, formulas.free_names)
    masses = {x: constant(y) for x, y in location.values.items() if x.role is Role.MASS}
    formulas = in_invariants(formulas)
    return with_expressions(formulas, masses, formulas.domain) if masses else formulas


def evaluate_at(formulas: Formulas, s: Invariants) -> Formulas:
    """Return formulas in invariants at those values of them."""
    values = {x: s.value(x) for x in formulas.invariants}
    return _exactly(formulas, Location(s.field, values, invariants=s))


def evaluate_at_locations(formulas: Formulas, locations: Iterable[Location]) -> Formulas:
    """Return the formulas at the first location that is exact, or has enough digits."""
    for location in locations:
        if location.bits is None:
            return _exactly(formulas, location)
        is_zero = not any(x.terms for _, x in formulas.results)
        domain = formulas.domain.evaluated(None, rounded=not is_zero)
        with working_precision(location.bits), suppress(TooFewDigits):
            return with_values(formulas, location, domain, as_decimal)
    raise ChyError("this chain loses too many digits there; use the inverse 'recursive'")


def _exactly(formulas: Formulas, location: Location) -> Formulas:
    domain, s = formulas.domain.evaluated(location.field.prime), location.invariants
    if s is None:
        return with_values(formulas, location, domain)
    subject, alphabet = formulas.subject, formulas.alphabet
    pole = dict(formulas.domain.pole)
    values = {x: s.value(x) for x in (*pole, *names_in(pole.values())) if x.is_invariant}
    _warn_if_off_the_pole(pole, Location(s.field, values))

    def another_route() -> Formulas | None:
        return subject.by_another_route(alphabet, s) if formulas.general_sum else None

    try:
        return with_values(formulas, location, domain, another_route=another_route)
    except PoleError as error:
        if found := another_route():
            return found
        # After a substitution, the point is not the one at which the subject would look.
        if formulas.domain.substituted:
            raise
        raise subject.pole_error(alphabet, s, str(error)) from None


def _warn_if_off_the_pole(pole: Solved, location: Location) -> None:
    """Test each equation whose names all have a value there."""
    field, values = location.field, location.values
    for name, value in pole.items():
        if values.keys() >= {name, *value.names()}:
            with suppress(ZeroDivisionError):
                if field.is_zero(values[name] - value.evaluate(values.__getitem__, field)):
                    continue
            warn(
                f"the point is off the pole of this residue, on which {name} = {plain(value)}; "
                "away from it, the value depends on which variable was varied",
                stacklevel=6,
            )
