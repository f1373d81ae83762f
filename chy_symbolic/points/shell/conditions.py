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


@dataclass(frozen=True)
class Shell:
    leg: GivenLeg
    mass: fmpq

    @property
    def excess(self) -> fmpq:
        """To first order, the relative change of energy that puts the leg on shell."""
        square = self.leg.square
        return max(abs(square.real - self.mass**2), abs(square.imag)) / (2 * self.leg.size**2)

    @property
    def rounding(self) -> fmpq:
        return self.leg.spread / (2 * self.leg.size**2)

    def complaint(self, allowed: fmpq) -> str:
        return (
            f"{self.leg.row.origin} is off its mass shell by {_over(self.excess, allowed)}: "
            f"p^2 = {brief(self.leg.square, 6)} and m = {brief(self.mass, 6)}"
        )


@dataclass(frozen=True)
class Sum:
    axis: int
    total: Gaussian
    excess: fmpq
    """Relative to the largest energy, as is the rounding."""
    rounding: fmpq

    def complaint(self, allowed: fmpq) -> str:
        return (
            f"momentum is not conserved: the sum of the outgoing {AXES[self.axis]} is "
            f"{brief(self.total)}, {_over(self.excess, allowed)}"
        )


def _over(excess: fmpq, allowed: fmpq) -> str:
    return f"a relative {brief(excess)}, more than {brief(allowed, 2)}"


def fails(condition: Shell | Sum) -> bool:
    return condition.excess > condition.rounding


def sums(legs: Sequence[GivenLeg]) -> list[Sum]:
    found, scale = [], max(x.size for x in legs)
    for axis in range(4):
        total = GAUSSIAN_RATIONALS.sum(x.momentum[axis] for x in legs)
        rounding = sum((x.errors[axis] for x in legs), fmpq(0))
        found.append(Sum(axis, total, magnitude(total) / scale, rounding / scale))
    return found


def shells(alphabet: Alphabet, legs: Sequence[GivenLeg], masses: Sequence[Mass]) -> list[Shell]:
    values = [fmpq(0), *(x.value for x in masses)]
    return [Shell(leg, values[alphabet.line(k)]) for k, leg in enumerate(legs, 1)]


def refuse_one_wrong_number(alphabet: Alphabet, legs: list[GivenLeg], options: Options) -> None:
    """Noise spoils many conditions. If changing one number meets them all, that one is wrong,
    however small the change."""
    failing = list(filter(fails, sums(legs)))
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
            suspects.append(shells(alphabet, legs, masses)[k])
    if not suspects:
        return
    message = broken.complaint(broken.rounding)
    if len(suspects) == 1:
        (shell,) = suspects
        row, digits = shell.leg.row, max(y.digits for x in legs for y in x.row.entry.numbers)
        value = row.entry.numbers[broken.axis].value
        value = value + broken.total if row.is_reversed else value - broken.total
        message = f"{shell.complaint(shell.rounding)}, and {message}" if fails(shell) else message
        message += f"; all would fit if {AXES[broken.axis]} of {row.origin} were "
        message += brief(value, min(max(digits, 4), 15))
    raise ChyError(f"{message}. Look for a wrong digit, or allow it with --tolerance")


def _mended(leg: GivenLeg, broken: Sum, legs: Sequence[GivenLeg]) -> GivenLeg:
    """With the component that conserves momentum, which has the errors of all the others."""
    momentum, errors = list(leg.momentum), list(leg.errors)
    momentum[broken.axis] -= broken.total
    errors[broken.axis] = broken.rounding * max(x.size for x in legs)
    return replace(leg, momentum=tuple(momentum), errors=tuple(errors))


def _fitting_masses(
    alphabet: Alphabet, legs: list[GivenLeg], options: Options
) -> list[Mass] | None:
    try:
        masses = line_masses(alphabet, legs, options)
        return None if any(map(fails, shells(alphabet, legs, masses))) else masses
    except (ChyError, ZeroDivisionError):  # The masses of a line differ, or a leg has vanished.
        return None
