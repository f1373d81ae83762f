"""Formulas as a compiled function, with exact evaluation to fall back on."""

from functools import partial

from flint import acb, fmpq

from ...algebra.fields import RATIONALS
from ...errors import ChyError
from ...expressions.compiled import CompiledFunction
from ...expressions.definitions import values_of
from ...expressions.layers import Layers
from ...formulas.domain import Location
from ...formulas.formulas import Formulas
from ..removable.driver import with_values
from ..rounding import as_balls
from .momenta import MomentumFunction


def compiled(formulas: Formulas, check: bool) -> CompiledFunction:
    """Return the formulas as a function of arrays of points, which may `check` its round-off."""
    if formulas.prime or not (formulas.arguments or formulas.domain.needs_momenta):
        raise ChyError("this result has been evaluated, so there is no function to compile")
    if formulas.domain.needs_momenta:
        return MomentumFunction(formulas, check)
    results = [expression for _, expression in formulas.results]
    definitions = [*formulas.dependent_invariants, *formulas.definitions]
    return CompiledFunction(
        list(formulas.arguments.values()),
        Layers(list(formulas.arguments), definitions, results),
        formulas.shape,
        partial(_exact, formulas) if check else None,
    )


def _exact(formulas: Formulas, point: list[fmpq]) -> list[acb]:
    given = dict(zip(formulas.arguments, point, strict=True))
    given = values_of(formulas.dependent_invariants, given, RATIONALS)
    location = Location(RATIONALS, {x: given[x] for x in formulas.free_names})
    return as_balls(with_values(formulas, location, formulas.domain))
