"""What every compiled function takes: a point, a list of points, or an array."""

from collections.abc import Iterator, Mapping, Sequence
from math import prod
from os import PathLike
from typing import Any, TypeGuard, cast
from warnings import warn

import numpy as np
from flint import acb
from numpy.typing import ArrayLike, NDArray

from ...errors import ChyError, PoleError
from ...expressions.compiled import CompiledFunction
from ...points.point import Point, PointLike

Numbers = NDArray[Any]


class PointFunction(CompiledFunction):
    """It takes a point or momenta, and then an array of values for any `other_variables`."""

    other_variables: tuple[str, ...]
    """The variables to which a point gives no value, such as the punctures."""

    def __call__(
        self, points: ArrayLike | PointLike, values: ArrayLike | None = None
    ) -> NDArray[np.inexact]:
        if _is_point(points):
            return self._at_one_point(points, self._other_values(values))
        if isinstance(points, Iterator):  # Such as the events of a file.
            points = list(points)
        if isinstance(points, Sequence) and len(points) and all(map(_is_point, points)):
            listed = cast(Sequence[PointLike], points)
            return self._at_each_point(listed, self._other_values(values))
        return self._at_array(_as_array(points), values)

    def _at_array(self, given: Numbers, values: ArrayLike | None) -> NDArray[np.inexact]:
        raise NotImplementedError

    def _at_point(self, point: PointLike, rows: Numbers) -> NDArray[np.inexact]:
        """Return all the results for each row of the other values, or raise `PoleError`."""
        raise NotImplementedError

    def _other_values(self, values: ArrayLike | None) -> Numbers:
        others, names = _as_array(() if values is None else values), self.other_variables
        if others.shape[-1:] != (len(names),) or others.dtype.kind not in "iufc":
            wanted = f"an array whose last axis runs over {', '.join(names)}"
            raise ChyError(f"after the point or the momenta, give {wanted if names else 'nothing'}")
        return others

    def _at_one_point(self, point: PointLike, others: Numbers) -> NDArray[np.inexact]:
        return self._at_point(point, in_rows(others)).reshape(others.shape[:-1] + self._shape)

    def _at_each_point(self, points: Sequence[PointLike], others: Numbers) -> NDArray[np.inexact]:
        """The points count as the one axis of an array, and so a pole gives NaN."""
        places, rows, leading = broadcast(np.arange(len(points)), 0, others)
        found, failures = [], []
        for k, row in zip(places, rows, strict=True):
            try:
                found.append(self._at_point(points[k], row[None])[0])
            except PoleError as error:
                found.append(np.full(prod(self._shape), np.nan))
                failures.append(f"at point {k}, {error}")
        if failures:
            count = f"{len(failures)} of {len(found)} points"
            warn(f"the result is NaN at {count}; {failures[0]}", RuntimeWarning, stacklevel=3)
        return np.array(found).reshape(leading + self._shape)


def _is_point(given: object) -> TypeGuard[PointLike]:
    """Tell whether it is a `Point`, or a source of one that is no array."""
    return isinstance(given, Point | Mapping | str | PathLike)


def _as_array(given: object) -> Numbers:
    """Return an array of NumPy's numbers, with fractions, SymPy's numbers and balls as doubles.
    What is no such array comes back as one of objects."""
    try:
        array = np.asarray(given)
        if array.dtype != object or any(x is None for x in array.flat):
            return array
        array = array.astype(complex)
    except (ValueError, TypeError, OverflowError):
        return np.empty(0, object)
    return array if array.imag.any() else array.real


def in_rows(values: Numbers) -> Numbers:
    """Return the array with all its axes but the last made into one."""
    return values.reshape(prod(values.shape[:-1]), values.shape[-1])


def broadcast(
    points: Numbers, axes: int, others: Numbers
) -> tuple[Numbers, Numbers, tuple[int, ...]]:
    """Return a list of points and a row of other values for each, and the shape that the two share.

    One point takes up so many of the last `axes` of its array.
    """
    outer, inner = points.shape[: points.ndim - axes], points.shape[points.ndim - axes :]
    try:
        leading = np.broadcast_shapes(outer, others.shape[:-1])
    except ValueError:
        raise ChyError("the points and the other values are of different numbers") from None
    listed = np.broadcast_to(points, leading + inner).reshape(prod(leading), *inner)
    return listed, in_rows(np.broadcast_to(others, leading + others.shape[-1:])), leading


def as_doubles(rows: Sequence[Sequence[acb]], is_complex: bool) -> NDArray[np.inexact]:
    """Return balls as complex numbers, or as real ones."""
    found = np.array(rows, complex)
    return found if is_complex else found.real
