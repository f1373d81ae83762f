"""Whether labelled rows are on shell and conserve momentum, and what fails if they are not."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from ...errors import ChyError
from ...words.alphabet import Alphabet
from ..layouts.labels import Labelling
from ..options import Options
from .complex_points import ComplexMomenta, Spinors
from .conditions import SMALLEST_SLIP, Shell, Sum, fails, refuse_one_wrong_number, shells, sums
from .legs import GivenLeg, given_legs
from .masses import Mass, line_masses, require_massless
from .measured import MeasuredMomenta, brief

# The shift may exceed the errors, since each component has several conditions to meet.
_AMPLIFICATION = 10


@dataclass(frozen=True)
class Fit:
    labelling: Labelling
    momenta: MeasuredMomenta
    masses: list[Mass]
    largest_shift: fmpq
    notes: list[str]

    def require_near_shell(self) -> None:
        changes = self.momenta.changes
        if max(changes) > self.largest_shift:
            name = self.momenta.names[changes.index(max(changes))]
            raise ChyError(
                f"to be on shell and conserve momentum, {name} would have to move by a relative "
                f"{brief(max(changes))}, more than the tolerance {brief(self.largest_shift)}"
            )


def fitted(labelling: Labelling, options: Options) -> Fit:
    alphabet, are_spinors = labelling.alphabet, "spinors" in labelling.layout
    tolerance, follows_digits = options.least_tolerance, options.tolerance is None
    legs = given_legs(labelling.rows, are_spinors, is_rough=bool(options.tolerance))
    is_complex = are_spinors or any(x.imag for leg in legs for x in leg.momentum)
    for leg in legs:
        if not (leg.size if is_complex else leg.momentum[0]):
            raise ChyError(f"{leg.row.origin} has zero {'momentum' if is_complex else 'energy'}")
    if follows_digits and not are_spinors:
        refuse_one_wrong_number(alphabet, legs, options)
    gluons = legs[alphabet.pairs : len(legs) - alphabet.pairs]
    masses = line_masses(alphabet, _allowing_for_noise(legs, gluons, tolerance), options)
    conditions: list[Shell | Sum] = [*shells(alphabet, legs, masses), *sums(legs)]
    for x in conditions:
        if x.excess > (allowed := max(tolerance, x.rounding) if follows_digits else tolerance):
            raise ChyError(x.complaint(allowed) + _advice(x, labelling))
    for gluon in gluons:
        require_massless(gluon, tolerance)
    notes = []
    if (noise := _noise(conditions)) > SMALLEST_SLIP:
        notes.append(f"it is off by a relative {brief(noise)}, more than its digits explain")
    if follows_digits:
        tolerance = max(tolerance, _AMPLIFICATION * max(max(x.errors) / x.size for x in legs))
    momenta = _momenta(alphabet, legs, tuple(x.value for x in masses), are_spinors, is_complex)
    return Fit(labelling, momenta, masses, tolerance, notes)


def _noise(conditions: Sequence[Shell | Sum]) -> fmpq:
    return max((x.excess for x in conditions if fails(x)), default=fmpq(0))


def _allowing_for_noise(
    legs: list[GivenLeg], gluons: Sequence[GivenLeg], tolerance: fmpq
) -> list[GivenLeg]:
    """If the sums or the gluons are worse than their digits, then so are the quarks."""
    noise = _noise([*(Shell(x, fmpq(0)) for x in gluons), *sums(legs)])
    if not 0 < noise <= tolerance:
        return legs
    return [replace(x, errors=tuple(u + 3 * noise * x.size for u in x.errors)) for x in legs]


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


def _advice(failing: Shell | Sum, labelling: Labelling) -> str:
    if failing.excess < fmpq(1, 100):
        return "; if the numbers are that rough, give --tolerance"
    flavour = failing.leg.row.flavour if isinstance(failing, Shell) else ""
    if flavour and sum(x.flavour == flavour for x in labelling.rows) > 2:
        return "; lines of one flavour have one mass, so number them, or state it with --masses"
    if labelling.process:
        return "; a row may be missing or wrong" if isinstance(failing, Sum) else ""
    return "; unless a row is missing or wrong, say what the rows are with --process"
