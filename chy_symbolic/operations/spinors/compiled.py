"""Formulas in brackets as a function of arrays of momenta.

The chain starts from the spinors' components, so the check of round-off covers the brackets too. A
point that fails it is put on shell and evaluated in balls.
"""

from math import prod

import numpy as np
from flint import acb
from numpy.typing import ArrayLike, NDArray

from ...algebra.fields import BALLS
from ...algebra.gaussian import Gaussian, ball
from ...errors import ChyError, PoleError
from ...expressions.compiled import CompiledFunction, rational
from ...expressions.expression import names_in
from ...expressions.layers import Layers
from ...expressions.printing import plain
from ...expressions.variables import IMAGINARY_UNIT, Role, line_mass
from ...formulas.formulas import Formulas
from ...kinematics import spinors_in_arrays as doubles
from ...kinematics.spinors_in_arrays import Array
from ...points.point import Point
from ...points.shell.complex_points import ComplexMomenta
from ...points.shell.measured import MeasuredMomenta
from ..evaluation import in_invariants
from .components import components, from_components
from .evaluation import KINEMATIC, momenta_for, rounded_at

# Relative to the energy: how far off shell momenta may be, and what round-off leaves of m^2 = 0.
_TOLERANCE = 1e-9
_NO_MASS = 1e-14


class MomentumFunction(CompiledFunction):
    """Takes outgoing momenta in label order, and then values for any `variables`."""

    def __init__(self, formulas: Formulas, check: bool) -> None:
        self._formulas = formulas = in_invariants(formulas)
        alphabet = formulas.alphabet
        if stray := [x for x in names_in(formulas.line_masses or ()) if x.role is not Role.MASS]:
            raise ChyError(f"a mass depends on {stray[0]}; substitute a number for it first")
        self._others = [x for x in formulas.free_names if x.role not in KINEMATIC]
        self._quarks = list(filter(alphabet.line, alphabet.letters))
        labels = [*alphabet.letters, *(-k for k in self._quarks)]
        self._masses = list(map(line_mass, range(1, alphabet.pairs + 1)))
        self._stated = Layers(self._masses, [], formulas.line_masses or ())
        inputs = [*(x for k in labels for x in components(k)), *self._masses, *self._others]
        chain = [*from_components(formulas), *formulas.definitions]
        layers = Layers(inputs, chain, [x for _, x in formulas.results])
        super().__init__([formulas.labels[x] for x in self._others], layers, formulas.shape, None)
        self._is_checked = check

    def __call__(self, points: ArrayLike | Point, values: ArrayLike = ()) -> Array:
        others, shape = np.asarray(values), self._shape
        if others.shape[-1:] != (len(self.variables),) or others.dtype.kind not in "iufc":
            wanted = f"an array whose last axis runs over {', '.join(self.variables)}"
            raise ChyError(f"after the momenta, give {wanted if self.variables else 'nothing'}")
        if isinstance(points, Point):
            point, _ = momenta_for(self._formulas, points)
            rows = others.reshape(prod(others.shape[:-1]), len(self.variables))
            found = np.array([self._at(point, row) for row in rows], complex)
            return found.reshape(others.shape[:-1] + shape)
        given = self._as_array(points)
        try:
            leading = np.broadcast_shapes(given.shape[:-2], others.shape[:-1])
        except ValueError:
            raise ChyError(
                "the momenta and the other values are for different numbers of points"
            ) from None
        parts = given.reshape(*given.shape[:-2], 4 * self._formulas.points), others
        flat = np.concatenate([np.broadcast_to(x, leading + x.shape[-1:]) for x in parts], axis=-1)
        flat = flat.reshape(-1, flat.shape[-1]).astype(complex)
        self._require_on_shell(self._split(flat)[0])
        return self._checked(flat).reshape(leading + shape)

    def _as_array(self, momenta: ArrayLike) -> NDArray[np.number]:
        n = self._formulas.points
        try:
            given = np.asarray(momenta)
        except ValueError:
            given = np.empty(0)
        if given.shape[-2:] != (n, 4) or given.dtype.kind not in "iufc":
            raise ChyError(
                "spinor brackets need momenta, not invariants: give a Point, or an array that "
                f"ends in the shape ({n}, 4), of outgoing (E, px, py, pz) in label order"
            )
        return given

    def _split(self, flat: NDArray[np.number]) -> tuple[Array, Array]:
        n, numbers = self._formulas.points, flat.astype(np.result_type(flat, complex))
        return numbers[:, : 4 * n].reshape(-1, n, 4), numbers[:, 4 * n :]

    def _line_masses(self, momenta: Array) -> Array:
        """By point and line: as the formula has them, or else from the softer end."""
        sizes, squares = np.abs(momenta).max(axis=-1), doubles.squares(momenta).real
        squares[squares < _NO_MASS * sizes**2] = 0
        softer = np.where(sizes < sizes[:, ::-1], squares, squares[:, ::-1])
        masses = np.sqrt(softer[:, : len(self._masses)])
        if not self._masses:
            return masses
        return self._stated.in_floats(masses, masses.dtype, 0, 0)[self._stated.results, 0].T

    def _require_on_shell(self, momenta: Array) -> None:
        alphabet, sizes = self._formulas.alphabet, np.abs(momenta).max(axis=-1)
        advice = "; a Point reads other layouts, and moves momenta on shell"
        if len(bad := np.flatnonzero(np.abs(momenta.sum(1)).max(1) > _TOLERANCE * sizes.max(1))):
            raise ChyError(f"the outgoing momenta of point {bad[0]} do not add up to zero{advice}")
        masses = np.pad(self._line_masses(momenta), ((0, 0), (1, 0)))
        excess = (
            doubles.squares(momenta) - masses[:, list(map(alphabet.line, alphabet.letters))] ** 2
        )
        for point, leg in np.argwhere(np.abs(excess) > _TOLERANCE * sizes**2):
            mass = self._formulas.leg_masses.get(leg + 1)
            raise ChyError(
                f"leg {leg + 1} of point {point} does not have the mass "
                f"{plain(mass) if mass else 0} of the formula{advice}"
            )

    def _in_floats(
        self, points: NDArray[np.number], dtype: np.dtype[np.inexact]
    ) -> tuple[Array, NDArray[np.intp]]:
        (momenta, others), heavy = self._split(points.astype(dtype)), self._formulas.leg_masses
        with np.errstate(all="ignore"):
            flats, references = doubles.flat_and_reference(momenta)
            is_heavy = np.array([k in heavy for k in self._formulas.alphabet.letters])
            spinors = doubles.null_spinors(np.where(is_heavy[:, None], flats, momenta))
            spinors = spinors if heavy else doubles.conserving(spinors)
            axes = doubles.null_spinors(references[:, [k - 1 for k in self._quarks]])
        parts = spinors, axes, self._line_masses(momenta), others
        inputs = np.concatenate([x.reshape(len(points), prod(x.shape[1:])) for x in parts], 1)
        results, doubtful = super()._in_floats(inputs, dtype)
        return results, np.union1d(doubtful, np.flatnonzero(~np.isfinite(results).all(axis=1)))

    def _in_balls(self, point: NDArray[np.number]) -> list[acb]:
        if not np.isfinite(point).all():
            raise PoleError("the input is not finite")
        (momenta,), (others,) = self._split(point[None])
        alphabet, is_real = self._formulas.alphabet, not momenta.imag.any()
        exact = tuple(tuple(rational(x.real) if is_real else _exact(x) for x in p) for p in momenta)
        masses = tuple(map(rational, self._line_masses(momenta[None])[0]))
        names = tuple(f"leg {k}" for k in alphabet.letters)
        kind = MeasuredMomenta if is_real else ComplexMomenta
        try:
            return self._at(kind(alphabet, exact, masses, names), others)
        except (ChyError, ZeroDivisionError) as error:
            raise PoleError(str(error) or "a momentum vanishes") from None

    def _at(self, point: MeasuredMomenta, others: NDArray[np.number]) -> list[acb]:
        given = {x: ball(_exact(y)) for x, y in zip(self._others, others, strict=True)}
        unit = {IMAGINARY_UNIT: acb(0, 1)}
        results = rounded_at(self._formulas, point, given).results
        return [x.evaluate(unit.__getitem__, BALLS) for _, x in results]


def _exact(x: np.number) -> Gaussian:
    return Gaussian(rational(x.real), rational(x.imag))
