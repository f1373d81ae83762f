"""The nearest point that meets some conditions, in exact arithmetic to a given number of places."""

from collections.abc import Callable, Sequence

from flint import fmpq, fmpq_mat

from ...algebra.fields import Element
from ...algebra.gaussian import Gaussian, magnitude
from ...errors import ChyError

Condition = tuple[Element, list[Element]]
"""A residual and its gradient, both rational or both Gaussian."""

# Each step doubles the correct digits, so only a degenerate point uses these up.
_STEPS = 60
# Each number is rounded to the unit, so a condition on all of them may stay off by many units.
_UNITS_LEFT = 100
_HALF = fmpq(1, 2)


def rounded_to(value: Element, unit: fmpq) -> Element:
    """Return the multiple of `unit` that is nearest to a rational or Gaussian value. A tie goes to
    the even one."""
    if isinstance(value, Gaussian):
        return Gaussian(rounded_to(value.real, unit), rounded_to(value.imag, unit))
    # fmpq.round gives the same, through Python's slow fractions.
    shifted = value / unit + _HALF
    whole = shifted.floor()
    is_odd_tie = shifted.q == 1 and whole % 2
    return (whole - 1 if is_odd_tie else whole) * unit


def nearest(
    start: Sequence[Element], conditions: Callable[[list[Element]], list[Condition]], unit: fmpq
) -> list[Element]:
    """Return the point near `start` that meets the conditions, to about `unit`. Each Gauss-Newton
    step is the least change relative to the size of each number, so an exact zero stays zero and a
    beam stays on its axis."""
    x, weights = list(start), [magnitude(value) ** 2 for value in start]
    step = _complex_step if isinstance(x[0], Gaussian) else _step
    for _ in range(_STEPS):
        found = conditions(x)
        if all(magnitude(residual) < _UNITS_LEFT * unit for residual, _ in found):
            return x
        try:
            changes = step(found, weights)
        except ZeroDivisionError:
            break
        x = [value - rounded_to(change, unit) for value, change in zip(x, changes, strict=True)]
    raise ChyError(
        "these momenta are too degenerate (all at rest or on one axis) to be put on shell"
    )


def _step(conditions: list[Condition], weights: list[fmpq]) -> list[fmpq]:
    # A sum of zeros has nothing to move.
    kept = [x for x in conditions if any(w and g for w, g in zip(weights, x[1], strict=True))]
    gradients = fmpq_mat([gradient for _, gradient in kept])
    weighted = fmpq_mat([[w * g for w, g in zip(weights, row, strict=True)] for _, row in kept])
    multipliers = (weighted * gradients.transpose()).solve(fmpq_mat([[r] for r, _ in kept]))
    return list((multipliers.transpose() * weighted).entries())


def _complex_step(conditions: list[Condition], weights: list[fmpq]) -> list[Gaussian]:
    """Return the step for complex numbers, from that for their real and imaginary parts, by the
    Cauchy-Riemann equations."""
    split: list[Condition] = []
    for residual, gradient in conditions:
        real, imag = [g.real for g in gradient], [g.imag for g in gradient]
        split += [(residual.real, real + [-g for g in imag]), (residual.imag, imag + real)]
    parts = _step(split, weights * 2)
    return list(map(Gaussian, parts[: len(weights)], parts[len(weights) :]))
