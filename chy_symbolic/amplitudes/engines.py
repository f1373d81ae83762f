"""What runs the recursion on floats: NumPy, or the compiled loop of the extra `fast`."""

from __future__ import annotations

import threading
from functools import lru_cache, partial
from importlib import import_module
from typing import TYPE_CHECKING, Protocol
from warnings import warn

import numpy

from ..algebra.double_doubles import DoubleDoubles
from ..errors import ChyError, check_choice
from ..extras import require
from .batched import Plan
from .legs_in_arrays import Array
from .replay import Replay

if TYPE_CHECKING:
    from .compiled.machine import Machine, Processor

ENGINES = ("compiled", "numpy")
# So many amplitudes are computed at once. More would leave the processor's cache, and with
# fewer events the time would go to Python.
_AMPLITUDES_AT_ONCE = 2**15
# Each process and precision has memory of its own, which is kept for so many.
_MOST_KEPT = 8
_OF_THIS_THREAD = threading.local()


class Engine(Protocol):
    """Computes amplitudes in memory of its own, so for one thread."""

    def batch_size(self, plan: Plan) -> int:
        """Return how many events to give at once."""

    def amplitudes(self, plan: Plan, inputs: Array | DoubleDoubles) -> Array:
        """Return what `Plan.run` does, with double-doubles rounded to doubles. The next call in
        that precision may overwrite the result."""


def choose_engine(given: str | None) -> str:
    """Return the engine that is asked for, or else the compiled one if it can run."""
    if given is not None:
        check_choice("engine", given, ENGINES)
    if given == "numpy":
        return given
    try:
        require("llvmlite", "fast", "the compiled engine")
    except ChyError:
        if given:
            raise
        return "numpy"
    try:
        import_module("llvmlite.binding").check_jit_execution()
    except (ImportError, OSError) as error:
        if given:
            raise ChyError(f"llvmlite cannot compile here: {error}") from None
        warn(f"llvmlite cannot compile here, so NumPy is used: {error}", stacklevel=4)
        return "numpy"
    return "compiled"


def engine_named(name: str) -> Engine:
    """Return this thread's engine with the name that `choose_engine` gave. It is kept, so that the
    next call finds its memory ready."""
    if not hasattr(_OF_THIS_THREAD, name):
        setattr(_OF_THIS_THREAD, name, CompiledEngine() if name == "compiled" else NumpyEngine())
    return getattr(_OF_THIS_THREAD, name)


def _batch_size(plan: Plan, fewest: int) -> int:
    """Return a power of two, which divides the events that are read at once."""
    fitting = _AMPLITUDES_AT_ONCE // (plan.shape[0] * plan.shape[1])
    return max(2 ** fitting.bit_length(), fewest)


class NumpyEngine:
    """Runs `Plan.run`, and replays it for full batches."""

    def __init__(self) -> None:
        self._replay = lru_cache(_MOST_KEPT)(_replay)

    def batch_size(self, plan: Plan) -> int:
        """Return how many events to give at once."""
        return _batch_size(plan, fewest=2)

    def amplitudes(self, plan: Plan, inputs: Array | DoubleDoubles) -> Array:
        """Return the amplitudes, as `Engine` says."""
        if isinstance(inputs, DoubleDoubles):
            return plan.run(inputs, DoubleDoubles.of(numpy.array([0.5]))).high
        if inputs.shape[1] != self.batch_size(plan):
            return plan.run(inputs, 0.5)
        return self._replay(plan, inputs.shape, inputs.dtype)(inputs)


def _replay(plan: Plan, shape: tuple[int, int], kind: numpy.dtype[numpy.inexact]) -> Replay:
    return Replay(partial(plan.run, half=0.5), numpy.empty(shape, kind))


class CompiledEngine:
    """Runs a plan as a table of steps, in one loop that llvmlite compiles."""

    def __init__(self, processor: Processor | None = None) -> None:
        from .compiled.machine import Machine, this_processor
        from .compiled.table import table_of

        table, target = lru_cache(_MOST_KEPT)(table_of), processor or this_processor()

        def machine(plan: Plan, real: str, parts: int) -> Machine:
            return Machine(table(plan), real, parts, target)

        self._machine = lru_cache(_MOST_KEPT)(machine)

    def batch_size(self, plan: Plan) -> int:
        """Return how many events to give at once."""
        return _batch_size(plan, fewest=8)

    def amplitudes(self, plan: Plan, inputs: Array | DoubleDoubles) -> Array:
        """Return the amplitudes, as `Engine` says."""
        if isinstance(inputs, DoubleDoubles):
            return self._machine(plan, "float64", 2)(inputs, plan.shape)
        return self._machine(plan, inputs.real.dtype.name, 1)(inputs, plan.shape)
