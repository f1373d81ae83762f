"""Formulas in invariants as a function of their variables, of points, or of arrays of momenta."""

from functools import cached_property, partial
from warnings import warn

import numpy as np
from flint import acb
from numpy.typing import ArrayLike, NDArray

from ...algebra.fields import RATIONALS
from ...algebra.gaussian import GAUSSIAN_RATIONALS, Gaussian, as_gaussian
from ...errors import ChyError
from ...expressions.compiled import exact
from ...expressions.definitions import values_of
from ...expressions.expression import symbol
from ...expressions.layers import Layers
from ...expressions.variables import Role
from ...formulas.domain import Location
from ...formulas.formulas import Change, Formulas
from ...formulas.spinors.domain import SpinorDomain
from ...formulas.symbols import all_masses
from ...points.point import PointLike
from ..removable.driver import with_values
from ..rewriting import in_invariants
from ..rounding import as_balls
from .momenta import MomentumFunction, precision_of
from .points import Numbers, PointFunction, as_doubles, in_rows

_FROM_A_POINT = (Role.INVARIANT, Role.MASS, Role.PRODUCT)


class InvariantFunction(PointFunction):
    """Besides points and momenta, it takes an array whose last axis runs over `variables`."""

    def __init__(self, formulas: Formulas, check: bool) -> None:
        results = [expression for _, expression in formulas.results]
        definitions = [*formulas.dependent_invariants, *formulas.definitions]
        super().__init__(
            list(formulas.arguments.values()),
            Layers(list(formulas.arguments), definitions, results),
            formulas.shape,
            partial(_exactly, formulas) if check else None,
        )
        self._formulas, self._without_products = formulas, in_invariants(formulas)
        labels = self._without_products.labels
        self.other_variables = tuple(labels[x] for x in labels if x.role not in _FROM_A_POINT)

    def _at_array(self, given: Numbers, values: ArrayLike | None) -> NDArray[np.inexact]:
        n, is_numeric = self._formulas.points, given.dtype.kind in "iufc"
        fits_momenta = is_numeric and given.shape[-2:] == (n, 4)
        if is_numeric and values is None and given.shape[-1:] == (len(self.variables),):
            # With four variables, an array may fit both ways.
            if fits_momenta and given.size and _adds_up_to_zero(given):
                try:
                    return self._at_momenta(given, values)
                except ChyError as error:
                    names = ", ".join(self.variables)
                    warn(
                        f"each row is read as {names}; as momenta they fail: {error}", stacklevel=3
                    )
            return self._checked(in_rows(given)).reshape(given.shape[:-1] + self._shape)
        if not fits_momenta:
            raise ChyError(
                f"give numbers, with {len(self.variables)} along the last axis: "
                f"{', '.join(self.variables)}; or give a Point, or outgoing momenta in an array "
                f"that ends in the shape ({n}, 4), with any other values after those"
            )
        return self._at_momenta(given, values)

    def _at_momenta(self, given: Numbers, values: ArrayLike | None) -> NDArray[np.inexact]:
        found = self._of_momenta(given, values)
        has_complex_input = np.iscomplexobj(given) or np.iscomplexobj(self._other_values(values))
        return found if self._layers.is_complex or has_complex_input else found.real

    @cached_property
    def _of_momenta(self) -> MomentumFunction:
        """Spinors give small invariants their digits, and the check of round-off covers them."""
        formulas = self._without_products
        masses = (symbol(x).replace(formulas.domain.masses) for x in all_masses(formulas.alphabet))
        domain = SpinorDomain(formulas.alphabet, line_masses=tuple(masses))
        return MomentumFunction(formulas.changed(Change.LABELS, domain=domain), self._is_checked)

    @cached_property
    def _of_invariants(self) -> "InvariantFunction":
        has_products = bool(self._formulas.products)
        return InvariantFunction(self._without_products, self._is_checked) if has_products else self

    def _at_point(self, point: PointLike, rows: Numbers) -> NDArray[np.inexact]:
        """Start from the exact invariants, so that a small one loses no digits."""
        function, names = self._of_invariants, list(self._without_products.arguments)
        wanted = [*names, *self._formulas.products]
        (location,) = self._formulas.domain.locations(point, None, wanted)
        if prime := location.field.prime:
            raise ChyError(f"the point is given modulo {prime}, and has no doubles; use evaluate")
        known = {x: as_gaussian(value) for x, value in location.values.items()}
        if missing := [x for x in names if x.role is Role.MASS and x not in known]:
            raise ChyError(
                f"the point does not give {missing[0]}; give momenta, or substitute a value"
            )
        found = []
        for row in rows:
            others = map(exact, row)
            found.append(
                function.in_balls([known[x] if x in known else next(others) for x in names])
            )
        is_complex = self._layers.is_complex or np.iscomplexobj(rows)
        return as_doubles(found, is_complex or any(x.imag for x in known.values()))


def _adds_up_to_zero(momenta: Numbers) -> bool:
    excess = np.abs(momenta.sum(axis=-2)).max()
    return bool(excess < precision_of(momenta).tolerance * np.abs(momenta).max())


def _exactly(formulas: Formulas, point: list[Gaussian]) -> list[acb]:
    is_complex = any(x.imag for x in point)
    field = GAUSSIAN_RATIONALS if is_complex else RATIONALS
    numbers = point if is_complex else [x.real for x in point]
    given = dict(zip(formulas.arguments, numbers, strict=True))
    given = values_of(formulas.dependent_invariants, given, field)
    location = Location(field, {x: given[x] for x in formulas.free_names})
    return as_balls(with_values(formulas, location, formulas.domain))
