"""Formulas in brackets as a function of arrays of momenta.

The chain starts from the spinors' components, so the check of round-off covers the brackets too. A
point that fails it is put on shell and evaluated in balls.
"""

from dataclasses import replace
from math import prod
from typing import NamedTuple
from warnings import warn

import numpy as np
from flint import acb
from numpy.typing import ArrayLike, NDArray

from ...algebra.gaussian import ball
from ...algebra.precision import working_precision
from ...errors import ChyError, PoleError
from ...expressions.compiled import ACCURACY, exact, rational
from ...expressions.expression import names_in
from ...expressions.layers import Layers
from ...expressions.printing import plain
from ...expressions.variables import Role
from ...formulas.formulas import Formulas
from ...formulas.spinors.components import components, from_components
from ...formulas.spinors.domain import KINEMATIC, SpinorDomain
from ...formulas.symbols import all_masses
from ...kinematics import spinors_in_arrays as doubles
from ...kinematics.spinors_in_arrays import Array
from ...points.many.projection import on_shell
from ...points.point import PointLike
from ...points.shell.complex_points import ComplexMomenta
from ...points.shell.measured import MeasuredMomenta
from ..evaluation import evaluate_at_locations
from ..rewriting import in_invariants
from ..rounding import as_balls
from .points import Numbers, PointFunction, as_doubles, broadcast


class Precision(NamedTuple):
    """What the digits of an array allow. Errors of momenta are relative to the energy."""

    tolerance: float
    """How far off shell the momenta may be."""
    no_mass: float
    """What round-off leaves of m^2 = 0."""
    round_off: float
    """How far rounding the momenta, and squaring them, moves m^2."""
    accuracy: float
    """The relative error of a result past which a vague mass gets a warning."""


_DOUBLE = Precision(1e-9, 1e-14, 2 * float(np.finfo(np.double).eps), ACCURACY)
_SINGLE = Precision(1e-5, 1e-6, 2 * float(np.finfo(np.single).eps), 1e-5)
# Any of NumPy's floats and integers is exact in so many bits.
_INPUT_BITS = 128
# No amplitude goes faster to zero with a mass, and so magnifies its error more.
_HIGHEST_POWER_OF_A_MASS = 6


class MomentumFunction(PointFunction):
    """Its arrays hold outgoing momenta in label order. All its `variables` are other ones."""

    def __init__(self, formulas: Formulas, check: bool) -> None:
        self._formulas = formulas = in_invariants(formulas)
        assert isinstance(formulas.domain, SpinorDomain)
        self._domain, alphabet = formulas.domain, formulas.alphabet
        stated = list(self._domain.masses.values())
        if stray := [x for x in names_in(stated) if x.role is not Role.MASS]:
            raise ChyError(f"a mass depends on {stray[0]}; substitute a number for it first")
        self._others = [x for x in formulas.free_names if x.role not in KINEMATIC]
        self._quarks = list(filter(alphabet.line, alphabet.letters))
        labels = [*alphabet.letters, *(-k for k in self._quarks)]
        self._masses = all_masses(alphabet)
        self._stated = Layers(self._masses, [], stated)
        inputs = [*(x for k in labels for x in components(k)), *self._masses, *self._others]
        chain = from_components(alphabet, self._domain.leg_masses, formulas.free_names)
        chain += formulas.definitions
        layers = Layers(inputs, chain, [x for _, x in formulas.results])
        super().__init__([formulas.labels[x] for x in self._others], layers, formulas.shape, None)
        self._is_checked, self.other_variables = check, self.variables

    def _at_point(self, point: PointLike, rows: Numbers) -> NDArray[np.inexact]:
        momenta = self._domain.momenta_at(point)
        return as_doubles([self._at(momenta, row) for row in rows], is_complex=True)

    def _at_array(self, given: Numbers, values: ArrayLike | None) -> Array:
        others, n = self._other_values(values), self._formulas.points
        if given.shape[-2:] != (n, 4) or given.dtype.kind not in "iufc":
            raise ChyError(
                "spinor brackets need momenta, not invariants: give a Point, or an array that "
                f"ends in the shape ({n}, 4), of outgoing (E, px, py, pz) in label order"
            )
        momenta, others, leading = broadcast(given.astype(complex), 2, others)
        precision = precision_of(given)
        masses = self._line_masses(momenta, precision)
        self._require_on_shell(momenta, masses, precision)
        if precision is not _DOUBLE:
            momenta = self._moved_on_shell(momenta, masses)
        results = self._checked(_joined(momenta, masses, others))
        self._warn_of_masses(momenta, masses, others, results, precision)
        return results.reshape(leading + self._shape)

    def _split(self, flat: NDArray[np.number]) -> tuple[Array, Array, Array]:
        """Return the momenta, the masses of the lines and the other values in each row."""
        n, numbers = self._formulas.points, flat.astype(np.result_type(flat, complex))
        momenta, masses, others = np.split(numbers, [4 * n, 4 * n + len(self._masses)], axis=1)
        return momenta.reshape(-1, n, 4), masses.real, others

    def _line_masses(self, momenta: Array, precision: Precision, excess: float = 0) -> Array:
        """Give each line, at each point, the formula's mass or else that of its softer end.

        The square of the second kind is raised by `excess` times that of the energy.
        """
        if not self._masses:
            return np.empty((len(momenta), 0))
        sizes, squares = np.abs(momenta).max(axis=-1), doubles.squares(momenta).real
        squares[squares < precision.no_mass * sizes**2] = 0
        squares += excess * sizes**2
        softer = np.where(sizes < sizes[:, ::-1], squares, squares[:, ::-1])
        masses = np.sqrt(softer[:, : len(self._masses)])
        return self._stated.in_floats(masses, masses.dtype, 0, 0)[self._stated.results, 0].T

    def _warn_of_masses(
        self, momenta: Array, masses: Array, others: Array, results: Array, precision: Precision
    ) -> None:
        """A small mass is a difference of large squares, so see if its lost digits matter."""
        if not self._masses:
            return
        accuracy = precision.accuracy
        heavier = self._line_masses(momenta, precision, precision.round_off)
        is_vague = np.abs(heavier - masses) > accuracy * np.abs(masses) / _HIGHEST_POWER_OF_A_MASS
        if not len(places := np.flatnonzero(is_vague.any(axis=1))):
            return
        moved, _ = self._values(_joined(momenta[places], heavier[places], others[places]))
        change = np.abs(moved - results[places]).max(axis=1)
        if len(bad := places[change > accuracy * np.abs(results[places]).max(axis=1)]):
            name = self._masses[np.flatnonzero(is_vague[bad[0]])[0]]
            warn(
                f"at {len(bad)} of {len(momenta)} points, from point {bad[0]}, the momenta give "
                f"{name} to too few digits for a result good to {accuracy:g}; state it with "
                f'subs("{name}", value) before you compile',
                RuntimeWarning,
                stacklevel=4,
            )

    def _of_legs(self, line_masses: Array) -> Array:
        """Return the mass of each leg at each point."""
        alphabet = self._formulas.alphabet
        return np.pad(line_masses, ((0, 0), (1, 0)))[:, list(map(alphabet.line, alphabet.letters))]

    def _moved_on_shell(self, momenta: Array, line_masses: Array) -> Array:
        """Move momenta of single precision, whose errors a spurious pole would amplify."""
        if momenta.imag.any():
            raise ChyError("complex momenta in single precision are not on shell; give a Point")
        real, masses = (np.asarray(x.real, float) for x in (momenta, self._of_legs(line_masses)))
        return on_shell(real, masses).astype(complex)

    def _require_on_shell(self, momenta: Array, line_masses: Array, precision: Precision) -> None:
        tolerance, sizes = precision.tolerance, np.abs(momenta).max(axis=-1)
        advice = "; a Point reads other layouts, and moves momenta on shell"
        if len(bad := np.flatnonzero(np.abs(momenta.sum(1)).max(1) > tolerance * sizes.max(1))):
            raise ChyError(f"the outgoing momenta of point {bad[0]} do not add up to zero{advice}")
        squares, allowed = doubles.squares(momenta), tolerance * sizes**2
        for point, leg in np.argwhere(np.abs(squares - self._of_legs(line_masses) ** 2) > allowed):
            mass, square = self._domain.leg_masses.get(leg + 1), squares[point, leg]
            if mass and max(abs(square.imag), -square.real) > allowed[point, leg]:
                raise ChyError(
                    f"leg {leg + 1} of point {point} has p^2 = {square:.6g}, and so no real mass; "
                    "a random complex point is taken as a Point, and not as an array"
                )
            raise ChyError(
                f"leg {leg + 1} of point {point} does not have the mass "
                f"{plain(mass) if mass else 0} of the formula{advice}"
            )

    def _in_floats(
        self, points: NDArray[np.number], dtype: np.dtype[np.inexact]
    ) -> tuple[Array, NDArray[np.intp]]:
        momenta, masses, others = self._split(points.astype(dtype))
        heavy = self._domain.leg_masses
        with np.errstate(all="ignore"):
            flats, references = doubles.flat_and_reference(momenta)
            is_heavy = np.array([k in heavy for k in self._formulas.alphabet.letters])
            spinors = doubles.null_spinors(np.where(is_heavy[:, None], flats, momenta))
            spinors = spinors if heavy else doubles.conserving(spinors)
            axes = doubles.null_spinors(references[:, [k - 1 for k in self._quarks]])
        inputs = _joined(spinors, axes, masses, others)
        results, doubtful = super()._in_floats(inputs, dtype)
        return results, np.union1d(doubtful, np.flatnonzero(~np.isfinite(results).all(axis=1)))

    def _in_balls(self, point: NDArray[np.number]) -> list[acb]:
        if not np.isfinite(point).all():
            raise PoleError("the input is not finite")
        (momenta,), (line_masses,), (others,) = self._split(point[None])
        alphabet, is_real = self._formulas.alphabet, not momenta.imag.any()
        given = tuple(tuple(rational(x.real) if is_real else exact(x) for x in p) for p in momenta)
        masses = tuple(map(rational, line_masses))
        names = tuple(f"leg {k}" for k in alphabet.letters)
        kind = MeasuredMomenta if is_real else ComplexMomenta
        try:
            return self._at(kind(alphabet, given, masses, names), others)
        except (ChyError, ZeroDivisionError) as error:
            raise PoleError(str(error) or "a momentum vanishes") from None

    def _at(self, point: MeasuredMomenta, others: NDArray[np.number]) -> list[acb]:
        with working_precision(_INPUT_BITS):
            given = {x: ball(exact(y)) for x, y in zip(self._others, others, strict=True)}
        locations = self._domain.locations_in_balls(point, self._formulas.free_names)
        complete = (replace(x, values={**x.values, **given}) for x in locations)
        return as_balls(evaluate_at_locations(self._formulas, complete))


def precision_of(given: Numbers) -> Precision:
    """Return what an array of that type of number allows."""
    return _SINGLE if given.dtype in (np.single, np.csingle) else _DOUBLE


def _joined(*parts: NDArray[np.number]) -> Array:
    """Put all the numbers of each point into one row."""
    return np.concatenate([x.reshape(len(x), prod(x.shape[1:])) for x in parts], axis=1)
