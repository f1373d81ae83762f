"""The Laurent series of formulas in brackets, along a path on which the spinors stay on shell."""

from dataclasses import dataclass
from functools import partial

from ...algebra.laurent import LaurentSeries
from ...errors import ChyError
from ...expressions.definitions import Definition, values_of
from ...expressions.expression import Expression, VanishingDivisor, names_in, symbol
from ...expressions.variables import IMAGINARY_UNIT, Variable
from ...formulas.constraints import Solved
from ...formulas.domain import Domain
from ...formulas.formulas import Change, Formulas
from ...kinematics.motions import Motion
from ...kinematics.sandwiches import sandwiches_among
from ..brackets.simplification import simplify_brackets
from ..probing import random_locations, require_divisors
from ..replacing import renamed
from .chains import Start, expand_chain
from .expansion import PARAMETER, Path, Series, listed_values, series_from
from .steps import Step, Steps


@dataclass(frozen=True)
class SpinorPath:
    """A path gives the names that move in terms of the `PARAMETER`, and starts on a domain."""

    moved: Path
    domain: Domain
    """Its `pole`, if it has one, is where the coefficients hold."""
    sandwiches: tuple[Definition, ...] = ()
    """Those that `moved` may use or move, which are not looked into."""


def path_of(formulas: Formulas, motion: Motion, domain: Domain) -> SpinorPath:
    """Return the path along which the formulas' names follow the motion."""
    own = sandwiches_among(formulas.definitions)
    moved = motion.images([*formulas.free_names, *own])
    return SpinorPath(moved, domain, tuple((own | dict(motion.sandwiches.definitions)).items()))


def expand_on_shell(formulas: Formulas, path: SpinorPath, order: int | None) -> Series:
    """Return the coefficients below the order, or else each result's lowest, written short."""
    series, _ = expand_into_steps(formulas, path, order)
    return _simplified(series)


def expand_in_a_mass(formulas: Formulas, path: SpinorPath, order: int, limit: Solved) -> Series:
    """Do as `expand_on_shell`, where the brackets and invariants stay as they are and a mass moves.

    The path then leaves the domain. Its series is still right to its order, unless a divisor
    vanishes by the momentum conservation of the `limit`.
    """
    series, steps = expand_into_steps(formulas, path, order)
    inverses = [x**-1 for x in steps.divisors]
    divisors = listed_values(formulas, Change.SETTLED, inverses, steps.chain.chain.items())
    try:
        require_divisors(renamed(divisors, limit, formulas.domain.after(limit)))
    except VanishingDivisor:
        raise ChyError(
            "a divisor of this result vanishes with the mass, but only by momentum conservation; "
            "simplify the result, or write that divisor with its mass"
        ) from None
    return _simplified(series)


def expand_into_steps(
    formulas: Formulas, path: SpinorPath, order: int | None
) -> tuple[Series, Steps]:
    """Return the coefficients as a chain, with the field that has made it."""
    found, steps = expand_chain(formulas, partial(_start, formulas, path), order)
    values = [x for terms in found for x in terms.values()]
    whole = listed_values(formulas, Change.STEPS, values, steps.chain.chain.items())
    return series_from(found, whole), steps


def _simplified(series: Series) -> Series:
    if not series.steps.results:
        return series
    # Whether the outcome is nested depends on the steps that are left.
    flat = series.steps.changed(Change.REDUCTION)
    return series_from(series.coefficients, simplify_brackets(flat))


def _start(formulas: Formulas, path: SpinorPath, steps: Steps, field: LaurentSeries) -> Start:
    sandwiches = dict(path.sandwiches)
    used = names_in([*path.moved.values(), *sandwiches.values()])
    free = {*formulas.free_names, *used, IMAGINARY_UNIT} - {PARAMETER, *sandwiches}
    (location,) = random_locations(path.domain, free, path.domain.pole_of_spinors)
    point = values_of(path.sandwiches, location.values, location.field)
    written: dict[Variable, Expression] = {x: symbol(x) for x in free}
    written |= {name: steps.chain.step(x, name) for name, x in path.sandwiches}
    values = {name: field.of([Step(steps, x, point[name])]) for name, x in written.items()}
    values[PARAMETER] = field.of([steps.one], 1)
    moved = {name: x.evaluate(values.__getitem__, field) for name, x in path.moved.items()}
    return Start(values | moved, set(moved))
