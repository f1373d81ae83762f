"""A point once it is read, and the choice of its reading by the physics."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from flint import fmpq

from ..algebra.fields import Element, PrimeField
from ..errors import ChyError
from ..kinematics.exact_legs import leg_of_spinors
from ..kinematics.invariants import Invariants
from ..kinematics.momenta import Kinematics
from ..words.alphabet import Alphabet
from .exact_kinematics import exact_kinematics
from .layouts.labels import Labelling, labellings
from .layouts.tables import Candidate, GivenTable
from .massive_spinors import MassiveSpinors, momenta_of
from .modular import ModularFit, ModularLegs, modular_fit
from .options import Options, layout_text, mass_keys
from .reaction import LIGHT_QUARKS
from .shell.complex_points import Spinors
from .shell.fit import Fit, fitted
from .shell.masses import Mass
from .shell.measured import MeasuredMomenta, brief

# Momenta that are not exact are put on shell to this many digits, unless more are asked for.
_DEFAULT_DIGITS = 20
# Past these, an inferred mass is poorly known: relative to itself, or if zero to the energy.
_POOR, _POOR_ZERO = fmpq(1, 1000), fmpq(1, 10**4)
# A shift above this shows in the third digit of a result.
_LARGE_SHIFT = fmpq(1, 1000)
# The likelihood of a table of null momenta, or of massive ones that conserve momentum.
_PLAUSIBLE = 2
# Whole numbers that fit no reading are probably values modulo a prime, if one is past this.
_LARGE_INTEGER = 10**4

AnyFit = TypeVar("AnyFit", bound=Fit | ModularFit)


@dataclass(frozen=True)
class Reading:
    """A point as it was read: its exact data, and all that was inferred on the way."""

    source: Invariants | MeasuredMomenta | ModularLegs
    pairs: int | None
    """None if nothing states the number of quark pairs."""
    masses: tuple[Mass, ...] | None = None
    """None for exact spinors with masses, which need not be real; `mass_values` has those too."""
    flavours: tuple[str, ...] = ()
    process: str | None = None
    prime: int | None = None
    layout: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    """What else there is to say of how it was read."""
    doubts: tuple[str, ...] = ()
    """What could make a result less accurate than the digits suggest."""
    warnings: tuple[str, ...] = ()
    """What else the user may not expect."""
    rows: tuple[tuple[int, bool], ...] = ()
    """For each leg, its row from 1, and whether that changes sign to be outgoing."""

    def with_warning(self, text: str) -> "Reading":
        """Return a copy with one more warning."""
        return replace(self, warnings=(*self.warnings, text))

    @property
    def momenta(self) -> MeasuredMomenta | None:
        """Return the momenta, or None if the point has only invariants or is modulo a prime."""
        return self.source if isinstance(self.source, MeasuredMomenta) else None

    @property
    def has_legs(self) -> bool:
        """Tell whether the point has momenta or spinors, in any field."""
        return not isinstance(self.source, Invariants)

    def legs(self, work: str) -> MeasuredMomenta | ModularLegs:
        """Return the momenta or spinors, in any field, or refuse the work if there are none."""
        if isinstance(self.source, Invariants):
            raise ChyError(f"{work} needs momenta or spinors, and this point has only invariants")
        return self.source

    @property
    def mass_values(self) -> tuple[Element, ...] | None:
        """Return the mass of each line, rational or Gaussian, or None if they are unknown."""
        if isinstance(self.source, MassiveSpinors):
            return self.source.masses
        return None if self.masses is None else tuple(x.value for x in self.masses)

    @property
    def flavour_masses(self) -> list[tuple[str, fmpq]]:
        """Return the flavour and the mass of each fermion line. A line with no flavour is called
        q1, q2, ... by its number."""
        lines = enumerate(zip(self.flavours, self.masses or (), strict=False), 1)
        return [(flavour or f"q{line}", mass.value) for line, (flavour, mass) in lines]

    def modulus(self, prime: int | None) -> int | None:
        """Return the prime that is asked for, or else the point's own. The two must agree."""
        prime = None if prime is None else PrimeField(prime).prime
        if None not in (prime, self.prime) and prime != self.prime:
            raise ChyError(f"the point is given modulo {self.prime}, not modulo {prime}")
        return self.prime if prime is None else prime

    def invariants(self, prime: int | None = None, digits: int = _DEFAULT_DIGITS) -> Invariants:
        """Return the exact invariants, modulo the prime if there is one. Momenta are first put on
        shell to `digits` digits."""
        prime = self.modulus(prime)
        s = self.source if isinstance(self.source, Invariants) else self.source.invariants(digits)
        if prime is None or s.field.prime:
            return s
        if s.is_complex:
            raise ChyError("complex invariants have no value modulo a prime; leave the prime out")
        return s.over(PrimeField(prime))

    def exact_kinematics(self, prime: int | None = None) -> Kinematics | None:
        """Return the legs with exact spinors, modulo the prime or the point's own. With neither
        they are over Q(i), or None if the spinors are not exact."""
        return exact_kinematics(self.legs("a spinor"), self.modulus(prime))

    def description(self) -> str:
        """Return, for momenta, the text that says which row is which leg, and all that was
        inferred."""
        source, lines = self.legs("a list of legs"), []
        is_measured = self.masses and self.momenta
        alphabet, masses = source.alphabet, self.masses if is_measured else source.masses
        for letter, origin in zip(alphabet.letters, source.names, strict=True):
            line = alphabet.line(letter)
            mass = f", mass {masses[line - 1]}" if line and masses else ""
            lines.append(f"{letter} = {alphabet.name(letter)}: {origin}{mass}")
        lines += [f"read as: {layout_text(self.layout)}"] if self.layout else []
        if isinstance(source, ModularLegs):
            return "\n".join([*lines, *self.notes, f"exactly on shell modulo {self.prime}"])
        shift = f"relative shift onto the mass shell: {brief(source.shift())}"
        return "\n".join([*lines, *self.notes, shift])

    def check_masses(self, masses: Iterable[str]) -> list[str]:
        """Return the names of masses that belong to no line. With no process, one is an error."""
        used = {key for line, x in enumerate(self.flavours, 1) for key in mass_keys(line, x)}
        unused = [key for key in masses if key not in used]
        if unused and not self.process:
            raise ChyError(
                f"nothing says which line has the mass {unused[0]}; give --process or -q"
            )
        return unused

    def require_numbers(self, work: str) -> None:
        """Refuse a point modulo a prime for this work."""
        if self.prime:
            raise ChyError(f"{work} needs numbers, and the point is given modulo {self.prime}")


def leg_names(alphabet: Alphabet) -> tuple[str, ...]:
    """Return what to call the legs of a point that is in label order."""
    return tuple(f"leg {k}" for k in alphabet.letters)


def reading_of_legs(exact: Kinematics) -> Reading:
    """Return the point that has these legs, over Q(i) or modulo a prime."""
    alphabet, field, names = exact.alphabet, exact.field, leg_names(exact.alphabet)
    # A gauge vector is not saved, so that of a massless leg is always chosen by one rule.
    legs = {k: x if x.mass else leg_of_spinors(field, x.flat) for k, x in exact.legs.items()}
    exact = replace(exact, legs=legs)
    source = ModularLegs(exact, names, True) if field.prime else momenta_of(exact, names)
    masses = None if isinstance(source, MassiveSpinors) else tuple(map(Mass, source.masses))
    return Reading(source, alphabet.pairs, masses, ("",) * alphabet.pairs, prime=field.prime)


def chosen_reading(
    candidates: Iterable[Candidate],
    options: Options,
    *,
    is_record: bool = False,
    notes: Sequence[str] = (),
) -> Reading:
    """Return the one reading that is on shell and conserves momentum, or raise what fails in the
    likeliest one. `is_record` says that the rows come from named parts, not from a text.

    With a prime, the numbers may be rational, or be on shell only modulo that prime.
    """
    allowed = [x for x in candidates if options.allows(*x.layout)]
    try:
        reading = _in_numbers(allowed, options, is_record, notes)
    except ChyError as error:
        return _in_place_of_numbers(error, allowed, options, is_record, notes)
    # Exact momenta have told their masses and which legs are incoming, which residues cannot.
    momenta = reading.momenta
    if options.prime and momenta and (isinstance(momenta, Spinors) or not momenta.is_exact):
        with suppress(ChyError):
            return _modulo_prime(allowed, options, is_record, notes)
    return reading


def _in_place_of_numbers(
    failure: ChyError,
    allowed: list[Candidate],
    options: Options,
    is_record: bool,
    notes: Sequence[str],
) -> Reading:
    """Return the reading modulo the prime of a table that fails in numbers. If there is none, raise
    the failure that suits its numbers."""
    tables = [x.table for x in allowed if isinstance(x.table, GivenTable)]
    values = [x.value for table in tables[:1] for row in table.entries for x in row.numbers]
    parts = [part for x in values for part in (x.real, x.imag)]
    are_whole = bool(parts) and all(x.q == 1 for x in parts)
    if not options.prime:
        if are_whole and min(parts) >= 0 and max(parts) > _LARGE_INTEGER:
            raise type(failure)(f"{failure}. If these are values modulo a prime, give the prime")
        raise failure
    try:
        return _modulo_prime(allowed, options, is_record, notes)
    except ChyError:
        if are_whole:
            raise
    raise failure


def _in_numbers(
    allowed: list[Candidate], options: Options, is_record: bool, notes: Sequence[str]
) -> Reading:
    ranked = sorted(allowed, key=lambda x: -x.likelihood)
    # The likeliest is tried even if a row is spacelike, to say what is wrong with it.
    tried = ranked[:1] + [x for x in ranked[1:] if x.is_timelike or x.likelihood >= _PLAUSIBLE]
    fit = _best((y for x in tried for y in _outcomes(x, options, is_record, fitted)), options)
    fit.require_near_shell()
    return replace(_reading(fit, options, notes), doubts=tuple(_doubts(fit, options)))


def _modulo_prime(
    allowed: list[Candidate], options: Options, is_record: bool, notes: Sequence[str]
) -> Reading:
    tried = [
        replace(x, table=replace(x.table, is_modular=True))
        for x in allowed
        if isinstance(x.table, GivenTable)
    ]
    fit = _best((y for x in tried for y in _outcomes(x, options, is_record, modular_fit)), options)
    reading = _reading(fit, options, notes)
    if options.tolerance is not None:
        return reading.with_warning("the tolerance changes nothing: the point is modulo a prime")
    return reading


def _best(found: Iterable[AnyFit | ChyError], options: Options) -> AnyFit:
    """Return the most usual of the fits. Raise the first failure if there is none, and refuse two
    that are as usual and differ."""
    if not (outcomes := list(found)):
        raise ChyError(f"the layout {','.join(sorted(options.layout))} does not fit it")
    if not (fits := [x for x in outcomes if not isinstance(x, ChyError)]):
        raise next(x for x in outcomes if isinstance(x, ChyError))
    fit, *rivals = sorted(fits, key=lambda x: x.labelling.penalty)
    for rival in rivals:
        is_as_usual = rival.labelling.penalty == fit.labelling.penalty
        if is_as_usual and _physical_content(rival) != _physical_content(fit):
            raise _ambiguity(fit, rival)
    options.require_counts(fit.labelling.alphabet.points, fit.labelling.alphabet.pairs)
    return fit


def _reading(fit: Fit | ModularFit, options: Options, notes: Sequence[str]) -> Reading:
    labelling = fit.labelling
    return Reading(
        fit.momenta,
        labelling.alphabet.pairs if labelling.process else options.pairs,
        tuple(fit.masses),
        tuple(x.flavour for x in labelling.rows[: len(fit.masses)]),
        labelling.process,
        options.prime,
        labelling.layout,
        (*notes, *fit.notes),
        rows=tuple((x.entry.row, x.is_reversed) for x in labelling.rows),
    )


def _outcomes(
    candidate: Candidate,
    options: Options,
    is_record: bool,
    fit_of: Callable[[Labelling, Options], AnyFit],
) -> Iterator[AnyFit | ChyError]:
    """Yield the fit of each way to label the candidate's rows, or why it has none."""
    table = candidate.table
    if isinstance(table, ChyError):
        yield table
        return
    try:
        found = list(labellings(table, options, is_record))
    except ChyError as error:
        found = [error]
    for x in found:
        if isinstance(x, ChyError):
            yield x
        elif options.layout <= set(x.layout):
            try:
                fit = fit_of(x, options)
                yield replace(fit, notes=[*table.notes, *fit.notes])
            except ChyError as error:
                yield error


def _physical_content(fit: Fit | ModularFit) -> object:
    """Return all of a fit that a result can depend on."""
    return fit.momenta.alphabet, fit.momenta.momenta, fit.momenta.masses


def _ambiguity(*fits: Fit | ModularFit) -> ChyError:
    """Return the refusal that names two readings, each with the option that chooses it."""
    first, second = (fit.labelling for fit in fits)
    texts = []
    for own, other in ((first, second), (second, first)):
        words = tuple(x for x in own.layout if x not in other.layout)
        incoming = ", ".join(x.origin for x in own.rows if x.is_incoming)
        option = f"--layout {','.join(words)}" if words else "--process"
        texts.append(f"{layout_text(words) or incoming or 'other columns'} ({option})")
    return ChyError(f"two readings fit, and give different results: {texts[0]}, or {texts[1]}")


def _doubts(fit: Fit, options: Options) -> Iterator[str]:
    """Yield a warning for each poorly known mass, and for a large shift."""
    for line, mass in enumerate(fit.masses, 1):
        flavour = fit.labelling.rows[line - 1].flavour
        limit = _POOR * mass.value or _POOR_ZERO * fit.momenta.scale
        # That a light quark is massless needs no warning.
        if mass.uncertainty > limit and (mass.value or flavour[:1] not in LIGHT_QUARKS):
            yield (
                f"the mass of {flavour or f'line {line}'} is poorly known, and is taken as {mass}; "
                f"state it, as in --masses {flavour or line}={brief(mass.value, 10)}"
            )
    if options.tolerance is None and fit.momenta.shift() > _LARGE_SHIFT:
        yield f"with so few digits, a leg moved by a relative {brief(fit.momenta.shift())}"
