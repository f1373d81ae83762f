"""The solutions at many points, as arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False)
class ManySolutions:
    """All (n-3)! solutions at each of many points, in doubles. They are checked, and not certified.

    The first axis of each array runs over the points, and a point that is refused has NaN.

    - `punctures` has the axes (points, solutions, n), in the gauge and order of `Process.solve`.
    - `jacobians` has J on each solution.
    - `accuracy` estimates the relative error of each point's worst z_i - z_j or J.
    - `certified` is true where doubles failed the check, so that the certified solutions were
      rounded instead.
    - `weights` are those of the events, or None if the source has none.
    - `refused` says why each point without solutions has none, by its number from 1.

    >>> from chy_symbolic import Process
    >>> found = Process(4).solve_many(at=[[1, 2], [3, 1]])
    >>> found.punctures.real.round(3).tolist()
    [[[2.0, 1.0, 0.5, 0.0]], [[2.0, 1.0, 0.857, 0.0]]]
    """

    punctures: NDArray[np.complex128]
    jacobians: NDArray[np.complex128]
    accuracy: NDArray[np.float64]
    certified: NDArray[np.bool_]
    weights: NDArray[np.float64] | None
    refused: dict[int, str]

    def __repr__(self) -> str:
        points, solutions, n = self.punctures.shape
        certified, refused = int(self.certified.sum()), len(self.refused)
        lines = [
            f"Solutions at n = {n}, in doubles: {solutions} at each of {points} points",
            f"checked, and not certified: {points - certified - refused}",
            f"rounded from certified ones: {certified}",
        ]
        return "\n".join([*lines, f"refused: {refused}"] if refused else lines)
