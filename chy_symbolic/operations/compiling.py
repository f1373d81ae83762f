"""Formulas as a compiled function, with exact evaluation to fall back on."""

from functools import partial

from flint import acb, fmpq

from ..algebra.fields import RATIONALS
from ..algebra.gaussian import GAUSSIAN_RATIONALS, UNIT, ball
from ..algebra.precision import DOUBLE_BITS, working_precision
from ..errors import ChyError
from ..expressions.compiled import CompiledFunction
from ..expressions.definitions import values_of
from ..expressions.layers import Layers
from ..expressions.variables import IMAGINARY_UNIT
from ..formulas.formulas import Formulas
from .evaluation import evaluate
from .spinors.compiled import MomentumFunction


def compiled(formulas: Formulas, check: bool) -> CompiledFunction:
    if formulas.line_masses is not None:
        return MomentumFunction(formulas, check)
    if formulas.prime or not formulas.arguments:
        raise ChyError("this result has been evaluated, so there is no function to compile")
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
    evaluated = evaluate(formulas, RATIONALS, {x: given[x] for x in formulas.free_names})
    values = values_of(evaluated.statements, {IMAGINARY_UNIT: UNIT}, GAUSSIAN_RATIONALS)
    with working_precision(DOUBLE_BITS):
        return [ball(values[name]) for name, _ in evaluated.results]
