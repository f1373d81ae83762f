"""Substituting where a step divides by zero, the result is finite, and symbols remain."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from random import Random

from ...algebra.fields import RATIONALS
from ...errors import SizeLimitError
from ...expressions.definitions import needed
from ...expressions.expression import ZERO, Expression, names_in, number, symbol
from ...expressions.variables import Variable
from ...formulas.formulas import Formulas
from ...kinematics.notation import involved_invariants
from ..evaluation import RemovableSingularity, substituted
from ..rational.probing import random_values
from ..simplification import channels_with
from .expansion import PARAMETER, Expansion


def substituted_or_limit(formulas: Formulas, values: Mapping[Variable, Expression]) -> Formulas:
    try:
        return substituted(formulas, values)
    except RemovableSingularity:
        if formulas.prime:
            raise
    return limit_at(formulas, values)


def limit_at(formulas: Formulas, values: Mapping[Variable, Expression]) -> Formulas:
    """The result is regular there, so any line gives its value, unless it lies inside a divisor."""
    moves_invariants = any(x.is_invariant for x in values)
    names = [x for x in formulas.free_names if x in values or (x.is_invariant and moves_invariants)]

    left = names_in(values.get(x, symbol(x)) for x in formulas.free_names)
    n = formulas.points
    gone = channels_with(n, involved_invariants(n, values) - involved_invariants(n, left))

    def along(seed: int) -> Formulas:
        slopes = random_values(formulas.points, names, RATIONALS, Random(seed))
        line = {x: values.get(x, symbol(x)) + number(slopes[x]) * symbol(PARAMETER) for x in names}
        shell, found = Expansion(formulas, line, 1, gone).by_steps(line)
        results = [(x, y.get(0, ZERO)) for (x, _), y in zip(formulas.results, found, strict=True)]
        definitions = tuple(needed(shell.definitions, (x for _, x in results)))
        nested = shell.nested and bool(definitions)
        return replace(
            shell, results=tuple(results), definitions=definitions, nested=nested, general_sum=False
        )

    for seed in (0, 1):
        with suppress(SizeLimitError):
            return along(seed)
    raise RemovableSingularity
