"""The mass shells and momentum conservation, each against what rounding explains."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from ...algebra.gaussian import GAUSSIAN_RATIONALS, Gaussian, magnitude
from ...errors import ChyError
from ...kinematics.cartesian import AXES
from ...words.alphabet import Alphabet
from ..options import Options
from .legs import GivenLeg
from .masses import Mass, line_masses
from .measured import brief

# Anything smaller may be the round-off of doubles.
SMALLEST_SLIP = fmpq(1, 10**12)
# A table that was rescaled and printed anew can be wrong in its last two digits. This is just below
# the 100 units of the least slip before them.
_LAST_DIGITS = 90
# The number that would fit is shown with the table's digits, within these bounds.
_FEWEST_SHOWN, _MOST_SHOWN = 4, 15


@dataclass(frozen=True)
class MassShell:
    """The condition that one leg has p^2 = m^2."""

    leg: GivenLeg
    mass: fmpq

    @property
    def excess(self) -> fmpq:
        """Return the relative change of energy that puts the leg on shell, to first order."""
        square = self.leg.square
        return max(abs(square.real - self.mass**2), abs(square.imag)) / (2 * self.leg.size**2)

    @property
    def rounding(self) -> fmpq:
        """Return the excess that the errors of the leg's numbers explain."""
        return self.leg.spread / (2 * self.leg.size**2)

    def complaint(self, allowed: fmpq) -> str:
        """Return the message that the leg is off shell by more than `allowed`."""
        return (
            f"{self.leg.row.origin} is off its mass shell by {_over(self.excess, allowed)}: "
            f"p^2 = {brief(self.leg.square, 6)} and m = {brief(self.mass, 6)}"
        )


@dataclass(frozen=True)
class Conservation:
    """The condition that one component of the outgoing momenta sums to zero."""

    axis: int
    total: Gaussian
    excess: fmpq
    """Relative to the largest energy, as is the rounding."""
    rounding: fmpq

    def complaint(self, allowed: fmpq) -> str:
        """Return the message that the sum is off by more than `allowed`."""
        return (
            f"momentum is not conserved: the sum of the outgoing {AXES[self.axis]} is "
            f"{brief(self.total)}, {_over(self.excess, allowed)}"
        )


def _over(excess: fmpq, allowed: fmpq) -> str:
    return f"a relative {brief(excess)}, more than {brief(allowed, 2)}"


def exceeds_rounding(condition: MassShell | Conservation) -> bool:
    """Tell whether the condition is off by more than the digits explain."""
    return condition.excess > condition.rounding


def conservation_laws(legs: Sequence[GivenLeg]) -> list[Conservation]:
    """Return the condition of momentum conservation for each of the four components."""
    found, scale = [], max(x.size for x in legs)
    for axis in range(4):
        total = GAUSSIAN_RATIONALS.sum(x.momentum[axis] for x in legs)
        rounding = sum((x.errors[axis] for x in legs), fmpq(0))
        found.append(Conservation(axis, total, magnitude(total) / scale, rounding / scale))
    return found


def mass_shells(
    alphabet: Alphabet, legs: Sequence[GivenLeg], masses: Sequence[Mass]
) -> list[MassShell]:
    """Return the mass-shell condition of each leg. `masses` are those of the lines."""
    values = [fmpq(0), *(x.value for x in masses)]
    return [MassShell(leg, values[alphabet.line(k)]) for k, leg in enumerate(legs, 1)]


def refuse_one_wrong_number(
    alphabet: Alphabet, legs: list[GivenLeg], laws: list[Conservation], options: Options
) -> None:
    """Refuse a table in which changing one number meets every condition. Noise spoils many
    conditions at once, so that number is wrong, however small the change. `laws` are the
    `conservation_laws` of the legs."""
    failing = list(filter(exceeds_rounding, laws))
    if len(failing) != 1 or failing[0].excess < max(2 * failing[0].rounding, SMALLEST_SLIP):
        return
    (broken,), suspects = failing, []
    coarsest = max(x.errors[broken.axis] for x in legs)
    if (
        magnitude(broken.total) < _LAST_DIGITS * coarsest
        and broken.excess < options.least_tolerance
    ):
        return
    for k, leg in enumerate(legs):
        number = leg.row.entry.numbers[broken.axis]
        mended = [*legs[:k], _mended(leg, broken, legs), *legs[k + 1 :]]
        if number.value and (masses := _fitting_masses(alphabet, mended, options)) is not None:
            if 2 * magnitude(broken.total) <= number.unit:
                return  # It was only rounded sooner than the others.
            suspects.append(mass_shells(alphabet, legs, masses)[k])
    if not suspects:
        return
    message = broken.complaint(broken.rounding)
    if len(suspects) == 1:
        (shell,) = suspects
        row, digits = shell.leg.row, max(y.digits for x in legs for y in x.row.entry.numbers)
        value = row.entry.numbers[broken.axis].value
        value = value + broken.total if row.is_reversed else value - broken.total
        if exceeds_rounding(shell):
            message = f"{shell.complaint(shell.rounding)}, and {message}"
        message += f"; all would fit if {AXES[broken.axis]} of {row.origin} were "
        message += brief(value, min(max(digits, _FEWEST_SHOWN), _MOST_SHOWN))
    raise ChyError(f"{message}. Look for a wrong digit, or allow it with --tolerance")


def _mended(leg: GivenLeg, broken: Conservation, legs: Sequence[GivenLeg]) -> GivenLeg:
    """Return the leg with the component that conserves momentum, which has the errors of all the
    others."""
    momentum, errors = list(leg.momentum), list(leg.errors)
    momentum[broken.axis] -= broken.total
    errors[broken.axis] = broken.rounding * max(x.size for x in legs)
    return replace(leg, momentum=tuple(momentum), errors=tuple(errors))


def _fitting_masses(
    alphabet: Alphabet, legs: list[GivenLeg], options: Options
) -> list[Mass] | None:
    """Return the masses with which every leg is on shell to its digits, or None."""
    try:
        masses = line_masses(alphabet, legs, options)
        return None if any(map(exceeds_rounding, mass_shells(alphabet, legs, masses))) else masses
    except (ChyError, ZeroDivisionError):  # The masses of a line differ, or a leg has vanished.
        return None
