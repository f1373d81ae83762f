"""A chain of definitions as a SymEngine function over arrays of points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import symengine
from networkx import topological_generations
from numpy.typing import ArrayLike, NDArray

from ..errors import ChyError
from .bridges import to_library
from .definitions import Definition, dependency_graph
from .expression import Expression
from .variables import IMAGINARY_UNIT, Variable

# SymEngine finds an argument by linear search, so each function gets few of them.
_BATCH = 64


class CompiledFunction:
    """Takes an array whose last axis runs over `variables`, and works in double precision."""

    def __init__(
        self,
        variables: Sequence[str],
        definitions: Sequence[Definition],
        results: Sequence[Expression],
        shape: tuple[int, ...],
    ) -> None:
        self.variables = tuple(map(str, variables))
        self._shape = shape
        steps = [
            *definitions,
            *((Variable(f"result {k}"), result) for k, result in enumerate(results)),
        ]
        self._slots: dict[str, int] = {name: k for k, name in enumerate([*variables, *dict(steps)])}
        self._first_result = len(self._slots) - len(results)
        self._is_complex = any(IMAGINARY_UNIT in expression.names() for _, expression in steps)
        # Inlining would repeat shared parts, so the steps run in layers that need only earlier
        # ones.
        graph, formulas = dependency_graph(steps), dict(steps)
        layers = ([(x, formulas[x]) for x in names] for names in topological_generations(graph))
        self._batches = [x[k : k + _BATCH] for x in layers for k in range(0, len(x), _BATCH)]
        self._programs: dict[bool, list[tuple[Any, list[int], list[int]]]] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_programs": {}}

    def __call__(self, points: ArrayLike) -> NDArray[np.inexact]:
        given = np.asarray(points)
        if given.shape[-1:] != (len(self.variables),) or given.dtype.kind not in "iufc":
            raise ChyError(
                f"give numbers, with {len(self.variables)} along the last axis: "
                + ", ".join(self.variables)
            )
        real = not (self._is_complex or np.iscomplexobj(given))
        if real not in self._programs:
            self._programs[real] = [self._compile(batch, real) for batch in self._batches]
        flat = given.reshape(-1, len(self.variables))
        values = np.empty((len(flat), len(self._slots)), dtype=float if real else complex)
        values[:, : len(self.variables)] = flat
        for function, inputs, outputs in self._programs[real] if len(flat) else ():
            values[:, outputs] = function(values.take(inputs, axis=1)).reshape(len(flat), -1)
        return values[:, self._first_result :].reshape(given.shape[:-1] + self._shape).copy()

    def _compile(self, batch: list[Definition], real: bool) -> tuple[Any, list[int], list[int]]:
        used = {name for _, expression in batch for name in expression.names()} - {IMAGINARY_UNIT}
        inputs = sorted(map(str, used)) or [self.variables[0]]
        function = symengine.Lambdify(
            list(map(symengine.Symbol, inputs)),
            [to_library(symengine, expression, {}) for _, expression in batch],
            real=real,
            backend="lambda",
        )
        return function, [self._slots[x] for x in inputs], [self._slots[name] for name, _ in batch]
