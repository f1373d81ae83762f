"""Seeded random points: physical ones in doubles, and exact ones with their spinors."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from random import Random

from flint import fmpq

from ..algebra.decimals import exact_number
from ..algebra.fields import RATIONALS, Element, Field, PrimeField
from ..algebra.gaussian import GAUSSIAN_RATIONALS, Gaussian, as_gaussian
from ..errors import ChyError, check_choice, excerpt
from ..kinematics.momenta import random_kinematics
from ..kinematics.phase_space import beams, flat_momenta
from ..words.alphabet import Alphabet
from .drawn_masses import LineMasses
from .reaction import Particle, crossed, in_label_order, is_one_sided, point_alphabet, process_text
from .reading import Reading, leg_names, reading_of_legs
from .shell.masses import Mass
from .shell.measured import MeasuredMomenta, brief
from .text.numbers import real_number

KINDS = ("physical", "rational", "complex")

_ENERGY = fmpq(1000)
# The mass of each line, over the energy. No two are equal, and all fit into the final state.
_MASS_RATIOS = tuple(fmpq(percent, 100) for percent in (10, 8, 6, 4, 2, 1))
# The square of an energy, and the product of two squares, must be doubles.
_ENERGIES = fmpq(1, 10**50), fmpq(10**50)
# Nearer to a threshold than this part of the energy, doubles lose the three-momenta.
_LEAST_EXCESS = fmpq(1, 10**9)


def random_reading(
    alphabet: Alphabet,
    kind: str | None,
    seed: int,
    massive: Collection[int],
    prime: int | None = None,
    masses: object = None,
    energy: object = None,
    process: Sequence[Particle] = (),
) -> Reading:
    """Return a random point of that kind, in which the lines that `massive` lists have a mass.
    `masses` states those of some lines, and `process` names the legs and chooses the beams."""
    point_alphabet(alphabet.points, alphabet.pairs)
    if kind is None:
        kind = "physical" if prime is None else "rational"
    check_choice("kind of point", kind, KINDS)
    flavours = _flavours(alphabet, process)
    lines = LineMasses.of(flavours, massive, masses)
    if kind == "physical":
        if prime is not None:
            raise ChyError("a physical point has real momenta; leave out the kind, or the prime")
        total = _ENERGY if energy is None else real_number(energy, "the energy")
        return _physical(alphabet, Random(seed), lines, total, process)
    if energy is not None:
        raise ChyError("only a physical point has a given energy; leave the energy out")
    numbers = GAUSSIAN_RATIONALS if kind == "complex" else RATIONALS
    field = numbers if prime is None else PrimeField(prime)
    return _named(_exact(alphabet, field, Random(seed), lines), process)


def _flavours(alphabet: Alphabet, process: Sequence[Particle]) -> tuple[str, ...]:
    """Return the flavour of each line, and refuse a process with other counts."""
    if not process:
        return ("",) * alphabet.pairs
    own, legs = in_label_order(process)
    if own != alphabet:
        raise ChyError(
            f"the process {excerpt(process_text(process))} has n = {own.points} and n_q = "
            f"{own.pairs}, not n = {alphabet.points} and n_q = {alphabet.pairs}"
        )
    return tuple(x.flavour for x in legs[: alphabet.pairs])


def _named(reading: Reading, process: Sequence[Particle]) -> Reading:
    """Return the point with its legs named by the process, if there is one."""
    if not process:
        return reading
    alphabet, legs = in_label_order(process)
    source = replace(reading.legs("a process"), names=tuple(x.origin for x in legs))
    flavours = _flavours(alphabet, process)
    return replace(reading, source=source, process=process_text(process), flavours=flavours)


def _exact(alphabet: Alphabet, field: Field, generator: Random, lines: LineMasses) -> Reading:
    def stated(mass: Gaussian) -> Element:
        if mass.imag and field is not GAUSSIAN_RATIONALS:
            raise ChyError(f"the mass {mass} needs a point of the kind complex, with no prime")
        return mass if mass.imag else field(mass.real)

    masses = []
    if lines.stated or lines.has_identical_flavours:
        masses = lines.values(stated, lambda _: field.random(generator), field.zero)
    drawn = random_kinematics(alphabet, field, generator, lines.massive, masses)
    if not field.prime:
        drawn = drawn.over(GAUSSIAN_RATIONALS, as_gaussian)
    return reading_of_legs(drawn)


def _physical(
    alphabet: Alphabet,
    generator: Random,
    lines: LineMasses,
    energy: fmpq,
    process: Sequence[Particle],
) -> Reading:
    """Return a collision of the beams of the process. Where it names none, they are the first two
    legs that are massless, as far as there are any."""
    if not _ENERGIES[0] <= energy <= _ENERGIES[1]:
        raise ChyError("the energy must lie between 1e-50 and 1e50")
    line_masses = tuple(
        lines.values(_physical_mass, lambda a: energy * _MASS_RATIOS[a - 1], fmpq(0))
    )
    mass = {k: (fmpq(0), *line_masses)[alphabet.line(k)] for k in alphabet.letters}
    incoming = _beams_of(process) or sorted(sorted(mass, key=lambda k: mass[k] > 0)[:2])
    outgoing = [k for k in alphabet.letters if k not in incoming]
    for side, legs in (("incoming", incoming), ("outgoing", outgoing)):
        if (total := sum(map(mass.__getitem__, legs), fmpq(0))) > energy * (1 - _LEAST_EXCESS):
            raise ChyError(
                f"the {side} masses add up to {brief(total, 10)}, and the energy is "
                f"{brief(energy, 10)}; raise it with --energy"
            )
    initial = beams(float(energy), *(float(mass[k]) for k in incoming))
    final = flat_momenta(float(energy), [float(mass[k]) for k in outgoing], generator)
    found = {k: [-x for x in p] for k, p in zip(incoming, initial, strict=True)}
    found |= {k: list(p) for k, p in zip(outgoing, final, strict=True)}
    momenta = tuple(tuple(map(exact_number, found[k])) for k in alphabet.letters)
    source = MeasuredMomenta(alphabet, momenta, line_masses, leg_names(alphabet))
    reading = Reading(source, alphabet.pairs, tuple(map(Mass, line_masses)), lines.flavours)
    if process and is_one_sided(process):
        rows = {x.row for k, x in enumerate(in_label_order(process)[1], 1) if k in incoming}
        process = crossed(process, [x.row in rows for x in process])
    return _named(reading, process)


def _physical_mass(mass: Gaussian) -> fmpq:
    if mass.imag or mass.real < 0:
        raise ChyError(f"a physical point has no mass {mass}; only exact kinds have such masses")
    return mass.real


def _beams_of(process: Sequence[Particle]) -> list[int]:
    """Return the labels of the incoming particles in their order, or none if a side is 0."""
    if not process or is_one_sided(process):
        return []
    legs = in_label_order(process)[1]
    labels = [legs.index(x) + 1 for x in process if x.incoming]
    if len(labels) != 2:
        raise ChyError(f"a physical point has two beams, and the process has {len(labels)}")
    return labels
