"""The one way in which values go into formulas.

They are simply put in if no divisor vanishes there. That is tested first, since afterwards a term
such as 0/0 would be gone. If a step does divide by zero, the results are shown to be finite,
and their value is the limit along any curve: in numbers as far as those reach, and as series with
symbolic coefficients for the rest.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from random import Random

from flint import acb

from ...algebra.fields import BALLS, RATIONALS, PrimeField
from ...algebra.gaussian import GAUSSIAN_RATIONALS, UNIT, ModularGaussians
from ...errors import PoleError, SizeLimitError
from ...expressions.expression import ZERO, Expression, VanishingDivisor, names_in, number, symbol
from ...expressions.variables import IMAGINARY_UNIT
from ...formulas.domain import Domain, Location
from ...formulas.formulas import Change, Formulas
from ...formulas.random_points import random_values
from ...kinematics.notation import involved_invariants
from ..growth import require_short_numbers
from ..probing import require_divisors_at
from ..replacing import (
    Replacements,
    Writer,
    constant,
    expression_modulo,
    modulo,
    renamed,
    with_numbers,
    with_small_coefficients,
)
from ..series.expansion import PARAMETER, Expansion
from ..simplification import channels_with
from .curves import limits_along_a_curve
from .finiteness import require_finite

_SYMBOLS_REMAIN = (
    "the result is finite there, but a step divides by zero while symbols remain; "
    "give them values first"
)
# A line of small slopes may lie inside a divisor by chance, but hardly two.
_LINES_TRIED = 2


def with_values(
    formulas: Formulas,
    location: Location,
    domain: Domain,
    write: Writer = constant,
    another_route: Callable[[], Formulas | None] = lambda: None,
) -> Formulas:
    """Return the formulas, on their new domain, with the location's numbers put in.

    `another_route` is asked before a limit is taken in symbols, which is slow.
    """
    require_short_numbers(formulas, location.values.values())
    location = _with_unit(location)
    completions = formulas.domain.completions
    try:
        if not formulas.used_names <= location.values.keys():
            require_divisors_at(formulas, completions(location, formulas.used_names))
        return with_small_coefficients(with_numbers(formulas, location, domain, write))
    except VanishingDivisor as error:
        divisor = error.divisor
    with_unit = _with_formal_unit(location) if IMAGINARY_UNIT in formulas.used_names else location
    # A point with no spinors is probed in a field that has both roots of -1.
    probes = completions(with_unit if location.kinematics else location, formulas.used_names)
    require_finite(formulas, probes, divisor, is_modular=bool(domain.prime))
    with suppress(VanishingDivisor):
        return with_small_coefficients(_with_limits(formulas, with_unit, domain, write))
    if found := another_route():
        return found
    if location.kinematics:
        raise PoleError(_SYMBOLS_REMAIN)
    numbers = {x: constant(y) for x, y in location.values.items() if x != IMAGINARY_UNIT}
    return _limit_in_symbols(formulas, numbers, domain)


def with_expressions(formulas: Formulas, replacements: Replacements, domain: Domain) -> Formulas:
    """Return the formulas, on their new domain, with those expressions put in."""
    try:
        used = {
            name: expression_modulo(value, domain.prime)
            for name, value in replacements.items()
            if name in formulas.used_names
        }
    except VanishingDivisor:
        raise PoleError("a value of the substitution divides by zero") from None
    numbers = {x: value.as_term()[0] for x, value in used.items() if not value.names()}
    are_numbers = bool(used) and len(numbers) == len(used)
    images = random_images(formulas, used, domain)
    if not (are_numbers and domain.prime):
        try:
            require_divisors_at(formulas, images)
            return modulo(renamed(formulas, used, domain))
        except VanishingDivisor as error:
            divisor = error.divisor
    formulas.require_independent("a step divides by zero there, and the limit")
    if are_numbers:
        field = PrimeField(domain.prime) if domain.prime else RATIONALS
        location = Location(field, {x: field(value) for x, value in numbers.items()})
        return with_values(formulas, location, domain)
    require_finite(formulas, images, divisor, is_modular=bool(domain.prime))
    return _limit_in_symbols(formulas, used, domain)


def _with_unit(location: Location) -> Location:
    """Give i its value if the field has it. Elsewhere it stays a symbol."""
    if location.field not in (GAUSSIAN_RATIONALS, BALLS):
        return location
    unit = acb(0, 1) if location.field is BALLS else UNIT
    return replace(location, values={**location.values, IMAGINARY_UNIT: unit})


def _with_formal_unit(location: Location) -> Location:
    """Make i a number modulo a prime too, since a limit reaches no step that holds a symbol."""
    if not isinstance(location.field, PrimeField):
        return location
    field, spinors = ModularGaussians(location.field.prime), location.kinematics
    values = {x: field.image(y) for x, y in location.values.items()} | {IMAGINARY_UNIT: field.unit}
    return Location(field, values, kinematics=spinors and spinors.over(field, field.image))


def _with_limits(formulas: Formulas, location: Location, domain: Domain, write: Writer) -> Formulas:
    """Treat each statement that has a limit as one more name with a value."""
    limits = limits_along_a_curve(formulas, location, Random(0))
    results = [(name, symbol(name) if name in limits else x) for name, x in formulas.results]
    definitions = [x for x in formulas.definitions if x[0] not in limits]
    rest = formulas.changed(Change.VALUES, results, definitions)
    if not rest.used_names <= limits.keys():
        known = replace(location, values={x: limits[x] for x in rest.used_names if x in limits})
        require_divisors_at(rest, rest.domain.completions(known, rest.used_names))
    return with_numbers(rest, Location(location.field, limits), domain, write)


def random_images(formulas: Formulas, used: Replacements, domain: Domain) -> list[Location]:
    """Return where the replacements take a random point of the new domain."""
    images = {name: used.get(name, symbol(name)) for name in formulas.used_names}
    found = []
    for location in domain.random_locations(names_in(images.values())):
        field, value_of = location.field, location.values.__getitem__
        try:
            values = {name: x.evaluate(value_of, field) for name, x in images.items()}
        except VanishingDivisor:
            raise PoleError("a value of the substitution divides by zero") from None
        found.append(Location(field, values))
    return found


def _limit_in_symbols(formulas: Formulas, values: Replacements, domain: Domain) -> Formulas:
    """The result is regular there, so any line gives its value, unless it lies inside a divisor."""
    if domain.prime or domain.has_brackets(names_in(values.values())):
        raise PoleError(_SYMBOLS_REMAIN)
    n, images = formulas.points, {x: values.get(x, symbol(x)) for x in formulas.free_names}
    moves_invariants = any(x.is_invariant for x in values)
    moving = [x for x in images if x in values or (x.is_invariant and moves_invariants)]
    replaced = involved_invariants(n, values) - involved_invariants(n, names_in(images.values()))
    for seed in range(_LINES_TRIED):
        slopes = random_values(n, moving, RATIONALS, Random(seed))
        line = {x: images[x] + number(slopes[x]) * symbol(PARAMETER) for x in moving}
        with suppress(SizeLimitError):
            series = Expansion(formulas, line, 1, channels_with(n, replaced)).by_steps(line)
            limits: list[Expression] = [x.get(0, ZERO) for x in series.coefficients]
            results = zip(dict(formulas.results), limits, strict=True)
            steps = series.steps
            return formulas.changed(
                Change.VALUES, results, steps.definitions, domain=domain, made_of=[steps]
            )
    raise PoleError(_SYMBOLS_REMAIN)
