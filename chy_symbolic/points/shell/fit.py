"""Whether labelled rows are on shell and conserve momentum, and what fails if they are not."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from ...errors import ChyError
from ...words.alphabet import Alphabet
from ..layouts.labels import Labelling
from ..options import Options
from ..reaction import HEAVY_QUARKS
from .complex_points import ComplexMomenta, Spinors
from .conditions import (
    SMALLEST_SLIP,
    Conservation,
    MassShell,
    conservation_laws,
    exceeds_rounding,
    mass_shells,
    refuse_one_wrong_number,
)
from .legs import GivenLeg, given_legs
from .masses import Mass, line_masses, require_massless
from .measured import MeasuredMomenta, brief
from .rounding import Rounding, earlier_rounding, printed_rounding

# The shift may exceed the errors, since each component has several conditions to meet.
_SHIFT_OVER_ERROR = 10
# The noise of a quark may be some times the largest that the other conditions happen to show.
_NOISE_MARGIN = 3
# Up to this excess the numbers may just be rough. Past it, the reading is wrong.
_ROUGH = fmpq(1, 100)


@dataclass(frozen=True)
class Fit:
    """A labelling whose momenta are near enough to the mass shell, with the masses that it
    takes."""

    labelling: Labelling
    momenta: MeasuredMomenta
    masses: list[Mass]
    largest_shift: fmpq
    notes: list[str]
    is_explained: bool
    """Whether all holds to the digits, with no mass inferred for a quark that may be light."""

    def require_near_shell(self) -> None:
        """Refuse the point if a leg would have to move further than the tolerance allows."""
        if self.momenta.moves_more_than(self.largest_shift):
            changes = self.momenta.changes
            name = self.momenta.names[changes.index(max(changes))]
            raise ChyError(
                f"to be on shell and conserve momentum, {name} would have to move by a relative "
                f"{brief(max(changes))}, more than the tolerance {brief(self.largest_shift)}"
            )


def fitted(labelling: Labelling, options: Options) -> Fit:
    """Return the fit of the labelled rows, or raise the first condition that they fail. The
    printed digits are doubted only where they do not explain the table."""
    numbers = [x for row in labelling.rows for x in row.entry.numbers]
    printed = printed_rounding(numbers, is_rough=bool(options.tolerance))
    try:
        fit = _fit(labelling, options, printed)
    except ChyError:
        if (earlier := earlier_rounding(numbers, printed)) is None:
            raise
        return _fit(labelling, options, earlier)
    if fit.is_explained or (earlier := earlier_rounding(numbers, printed)) is None:
        return fit
    return _fit(labelling, options, earlier)


def _fit(labelling: Labelling, options: Options, rounding: Rounding) -> Fit:
    alphabet, are_spinors = labelling.alphabet, "spinors" in labelling.layout
    tolerance, follows_digits = options.least_tolerance, options.tolerance is None
    legs = given_legs(labelling.rows, are_spinors, rounding)
    is_complex = are_spinors or any(x.imag for leg in legs for x in leg.momentum)
    for leg in legs:
        if not (leg.size if is_complex else leg.momentum[0]):
            raise ChyError(f"{leg.row.origin} has zero {'momentum' if is_complex else 'energy'}")
    laws = conservation_laws(legs)
    if follows_digits and not are_spinors:
        refuse_one_wrong_number(alphabet, legs, laws, options)
    gluons = legs[alphabet.pairs : len(legs) - alphabet.pairs]
    masses = line_masses(alphabet, _allowing_for_noise(legs, gluons, laws, tolerance), options)
    conditions: list[MassShell | Conservation] = [*mass_shells(alphabet, legs, masses), *laws]
    for x in conditions:
        if x.excess > (allowed := max(tolerance, x.rounding) if follows_digits else tolerance):
            raise ChyError(x.complaint(allowed) + _advice(x, labelling))
    for gluon in gluons:
        require_massless(gluon, tolerance)
    notes = []
    if (noise := _noise(conditions)) > SMALLEST_SLIP:
        notes.append(f"it is off by a relative {brief(noise)}, more than its digits explain")
    if follows_digits:
        tolerance = max(tolerance, _SHIFT_OVER_ERROR * max(max(x.errors) / x.size for x in legs))
    momenta = _momenta(alphabet, legs, tuple(x.value for x in masses), are_spinors, is_complex)
    inferred = (leg for leg, x in zip(legs, masses, strict=False) if x.value and x.uncertainty)
    is_explained = not noise and all(leg.row.flavour[:1] in HEAVY_QUARKS for leg in inferred)
    return Fit(labelling, momenta, masses, tolerance, notes, is_explained)


def _noise(conditions: Sequence[MassShell | Conservation]) -> fmpq:
    """Return the largest excess that the digits do not explain, or 0."""
    return max((x.excess for x in conditions if exceeds_rounding(x)), default=fmpq(0))


def _allowing_for_noise(
    legs: list[GivenLeg], gluons: Sequence[GivenLeg], laws: list[Conservation], tolerance: fmpq
) -> list[GivenLeg]:
    """Return the legs with wider errors if the sums or the gluons are worse than their digits,
    since then so are the quarks."""
    noise = _noise([*(MassShell(x, fmpq(0)) for x in gluons), *laws])
    if not 0 < noise <= tolerance:
        return legs
    return [
        replace(x, errors=tuple(u + _NOISE_MARGIN * noise * x.size for u in x.errors)) for x in legs
    ]


def _momenta(
    alphabet: Alphabet,
    legs: Sequence[GivenLeg],
    masses: tuple[fmpq, ...],
    are_spinors: bool,
    is_complex: bool,
) -> MeasuredMomenta:
    names, momenta = tuple(x.row.origin for x in legs), tuple(x.momentum for x in legs)
    if are_spinors:
        if any(masses):
            raise ChyError("spinors are massless; give momenta for massive quarks")
        spinors = tuple(tuple(y.value for y in x.row.entry.numbers) for x in legs)
        return Spinors(alphabet, momenta, masses, names, spinors)
    if is_complex:
        return ComplexMomenta(alphabet, momenta, masses, names)
    real = tuple(tuple(x.real for x in p) for p in momenta)
    return MeasuredMomenta(alphabet, real, masses, names)


def _advice(failing: MassShell | Conservation, labelling: Labelling) -> str:
    """Return what to add to the message of a failed condition."""
    if failing.excess < _ROUGH:
        return "; if the numbers are that rough, give --tolerance"
    if "spinors" in labelling.layout:
        return "; spinors must be all outgoing, each angle spinor before its square one"
    flavour = failing.leg.row.flavour if isinstance(failing, MassShell) else ""
    if flavour and sum(x.flavour == flavour for x in labelling.rows) > 2:
        return "; lines of one flavour have one mass, so number them, or state it with --masses"
    if labelling.process:
        return "; a row may be missing or wrong" if isinstance(failing, Conservation) else ""
    return "; unless a row is missing or wrong, say what the rows are with --process"
