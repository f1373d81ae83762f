"""The choice among the readings of a table, by the physics."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from flint import fmpq

from ..errors import ChyError
from .layouts.labels import Labelling, labellings
from .layouts.tables import Candidate, GivenTable
from .modular import ModularFit, modular_fit
from .options import Options, layout_text
from .reaction import LIGHT_QUARKS
from .reading import Reading
from .shell.complex_points import Spinors
from .shell.fit import Fit, fitted
from .shell.measured import brief

# Past these, an inferred mass is poorly known: relative to itself, or if zero to the energy.
_POOR, _POOR_ZERO = fmpq(1, 1000), fmpq(1, 10**4)
# A shift above this shows in the third digit of a result.
_LARGE_SHIFT = fmpq(1, 1000)
# The likelihood of a table of null momenta, or of massive ones that conserve momentum.
_PLAUSIBLE = 2
# Whole numbers that fit no reading are probably values modulo a prime, if one is past this.
_LARGE_INTEGER = 10**4

AnyFit = TypeVar("AnyFit", bound=Fit | ModularFit)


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
    # Exact momenta show their masses and which legs are incoming, so they stay rational.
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
    """Return the reading that is near enough to the mass shell, in real or complex numbers."""
    ranked = sorted(allowed, key=lambda x: -x.likelihood)
    # The likeliest is tried even if a row is spacelike, to say what is wrong with it.
    tried = ranked[:1] + [x for x in ranked[1:] if x.is_timelike or x.likelihood >= _PLAUSIBLE]
    fit = _best((y for x in tried for y in _fits_of(x, options, is_record, fitted)), options)
    fit.require_near_shell()
    return replace(_reading(fit, options, notes), doubts=tuple(_doubts(fit, options)))


def _modulo_prime(
    allowed: list[Candidate], options: Options, is_record: bool, notes: Sequence[str]
) -> Reading:
    """Return the reading that is exactly on shell modulo the prime."""
    tried = [
        replace(x, table=replace(x.table, is_modular=True))
        for x in allowed
        if isinstance(x.table, GivenTable)
    ]
    fit = _best((y for x in tried for y in _fits_of(x, options, is_record, modular_fit)), options)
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


def _fits_of(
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
    if options.tolerance is None and fit.momenta.moves_more_than(_LARGE_SHIFT):
        yield f"with so few digits, a leg moved by a relative {brief(fit.momenta.shift())}"
