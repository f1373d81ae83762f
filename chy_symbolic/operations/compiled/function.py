"""The compiled function that fits the domain of the formulas."""

from ...errors import ChyError
from ...formulas.formulas import Formulas
from .invariants import InvariantFunction
from .momenta import MomentumFunction
from .points import PointFunction


def compiled(formulas: Formulas, check: bool) -> PointFunction:
    """Return the formulas as a function of points and arrays, which may `check` its round-off."""
    if formulas.prime:
        raise ChyError(
            f"this result has been evaluated modulo {formulas.prime}, and has no doubles"
        )
    kind = MomentumFunction if formulas.domain.needs_momenta else InvariantFunction
    return kind(formulas, check)
