"""A point once it is read, and the choice of its reading by the physics."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from ..algebra.fields import PrimeField
from ..errors import ChyError
from ..kinematics.invariants import Invariants
from .layouts.labels import labellings
from .layouts.tables import Candidate
from .options import Options, layout_text, mass_keys
from .reaction import LIGHT_QUARKS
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


@dataclass(frozen=True)
class Reading:
    """A point as it was read: its exact data, and all that was inferred on the way."""

    source: Invariants | MeasuredMomenta
    pairs: int | None
    """None if nothing states the number of quark pairs."""
    masses: tuple[Mass, ...] | None = None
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
        """Return the momenta, or None if the point has only invariants."""
        return self.source if isinstance(self.source, MeasuredMomenta) else None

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

    def description(self) -> str:
        """Return, for momenta, the text that says which row is which leg, and all that was
        inferred."""
        assert self.momenta
        alphabet, lines = self.momenta.alphabet, []
        for letter, origin in zip(alphabet.letters, self.momenta.names, strict=True):
            line = alphabet.line(letter)
            mass = f", mass {self.masses[line - 1]}" if line and self.masses else ""
            lines.append(f"{letter} = {alphabet.name(letter)}: {origin}{mass}")
        shift = f"relative shift onto the mass shell: {brief(self.momenta.shift())}"
        return "\n".join([*lines, f"read as: {layout_text(self.layout)}", *self.notes, shift])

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


def chosen_reading(
    candidates: Iterable[Candidate],
    options: Options,
    *,
    is_record: bool = False,
    notes: Sequence[str] = (),
) -> Reading:
    """Return the one reading that is on shell and conserves momentum, or raise what fails in the
    likeliest one. `is_record` says that the rows come from named parts, not from a text."""
    allowed = [x for x in candidates if options.allows(*x.layout)]
    ranked = sorted(allowed, key=lambda x: -x.likelihood)
    # The likeliest is tried even if a row is spacelike, to say what is wrong with it.
    tried = ranked[:1] + [x for x in ranked[1:] if x.is_timelike or x.likelihood >= _PLAUSIBLE]
    outcomes = [outcome for x in tried for outcome in _outcomes(x, options, is_record)]
    if not outcomes:
        raise ChyError(f"the layout {','.join(sorted(options.layout))} does not fit it")
    if not (fits := [x for x in outcomes if isinstance(x, Fit)]):
        raise next(x for x in outcomes if isinstance(x, ChyError))
    fit, *rivals = sorted(fits, key=lambda x: x.labelling.penalty)
    for rival in rivals:
        is_as_usual = rival.labelling.penalty == fit.labelling.penalty
        if is_as_usual and _physical_content(rival) != _physical_content(fit):
            raise _ambiguity(fit, rival)
    labelling = fit.labelling
    options.require_counts(labelling.alphabet.points, labelling.alphabet.pairs)
    fit.require_near_shell()
    return Reading(
        fit.momenta,
        labelling.alphabet.pairs if labelling.process else options.pairs,
        tuple(fit.masses),
        tuple(x.flavour for x in labelling.rows[: len(fit.masses)]),
        labelling.process,
        options.prime,
        labelling.layout,
        (*notes, *fit.notes),
        tuple(_doubts(fit, options)),
        rows=tuple((x.entry.row, x.is_reversed) for x in labelling.rows),
    )


def _outcomes(candidate: Candidate, options: Options, is_record: bool) -> Iterator[Fit | ChyError]:
    """Yield the fit of each way to label the candidate's rows, or why it has none."""
    if isinstance(table := candidate.table, ChyError):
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
                fit = fitted(x, options)
                yield replace(fit, notes=[*table.notes, *fit.notes])
            except ChyError as error:
                yield error


def _physical_content(fit: Fit) -> object:
    """Return all of a fit that a result can depend on."""
    return fit.momenta.alphabet, fit.momenta.momenta, fit.momenta.masses


def _ambiguity(*fits: Fit) -> ChyError:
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
