"""Running a function of arrays many times, in memory that is set aside once.

NumPy takes new memory for each intermediate array, and the system may have to clear it each time,
which costs a third of the recursion's time. So the function runs once on stand-ins, which list its
calls to NumPy and give each an array to write to.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from math import prod

import numpy

from ..algebra.fields import Element
from .legs_in_arrays import Array


class Replay:
    """A function of one array, for arguments with the shape and the type of `sample`.

    It may use what `_StandIn` has, and must not look at any value.

    >>> square = Replay(lambda x: x * x, numpy.zeros(2))
    >>> square(numpy.array([2.0, 3.0])).tolist()
    [4.0, 9.0]
    """

    def __init__(self, function: Callable[[Element], Element], sample: Array) -> None:
        self._argument = numpy.empty(sample.shape, sample.dtype)
        self._calls: list[Callable[[], object]] = []
        self._spare: dict[int, list[Array]] = defaultdict(list)
        self._result: Array = function(_StandIn(self._argument, self, None)).array

    def __call__(self, argument: Array) -> Array:
        """Return the function's value, which the next call overwrites."""
        self._argument[...] = argument
        for call in self._calls:
            call()
        return self._result

    def record(self, shape: tuple[int, ...], call: partial[Array]) -> _StandIn:
        """Add a call to the list, and return a stand-in for its result, which has that shape."""
        spare = self._spare[size := prod(shape)]
        memory = spare.pop() if spare else numpy.empty(size, self._argument.dtype)
        result = memory.reshape(shape)
        self._calls.append(partial(call, out=result))
        return _StandIn(result, self, _Loan(memory, spare))


class _Loan:
    """Gives memory back for later calls, once no stand-in is left that could read it."""

    def __init__(self, memory: Array, spare: list[Array]) -> None:
        self._memory, self._spare = memory, spare

    def __del__(self) -> None:
        self._spare.append(self._memory)


class _StandIn:
    """An array whose values are yet to come."""

    def __init__(self, array: Array, replay: Replay, loan: _Loan | None) -> None:
        self.array, self.shape, self._replay, self._loan = array, array.shape, replay, loan

    def _by_entry(self, function: numpy.ufunc, *others: _StandIn) -> _StandIn:
        arrays = [x.array for x in (self, *others)]
        return self._replay.record(numpy.broadcast(*arrays).shape, partial(function, *arrays))

    def __add__(self, other: _StandIn) -> _StandIn:
        return self._by_entry(numpy.add, other)

    def __sub__(self, other: _StandIn) -> _StandIn:
        return self._by_entry(numpy.subtract, other)

    def __mul__(self, other: _StandIn) -> _StandIn:
        return self._by_entry(numpy.multiply, other)

    def __rmul__(self, number: float) -> _StandIn:
        return self._replay.record(self.shape, partial(numpy.multiply, self.array, number))

    def __neg__(self) -> _StandIn:
        return -1.0 * self  # NumPy negates complex numbers more slowly than it multiplies them.

    def take(self, places: Array, axis: int) -> _StandIn:
        shape = (*self.shape[:axis], *places.shape, *self.shape[axis + 1 :])
        # In its usual mode, `take` goes through a copy.
        return self._replay.record(shape, partial(self.array.take, places, axis, mode="clip"))

    def __array_function__(
        self,
        function: object,
        types: object,
        arguments: tuple[list[_StandIn]],
        options: dict[str, object],
    ) -> _StandIn:
        if function is not numpy.concatenate or options:
            return NotImplemented
        arrays = [x.array for x in arguments[0]]
        shape = (sum(map(len, arrays)), *self.shape[1:])
        return self._replay.record(shape, partial(numpy.concatenate, arrays))

    def __getitem__(self, index: tuple[slice | None, ...]) -> _StandIn:
        return self._viewed(self.array[index])

    def reshape(self, *shape: int) -> _StandIn:
        return self._viewed(self.array.reshape(shape))

    def _viewed(self, view: Array) -> _StandIn:
        assert numpy.may_share_memory(view, self.array), "a copy would not get the values"
        return _StandIn(view, self._replay, self._loan)
