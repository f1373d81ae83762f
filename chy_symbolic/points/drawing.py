"""Seeded random points: physical ones in doubles, and exact ones with their spinors."""

from collections.abc import Collection, Mapping
from random import Random

from flint import fmpq

from ..algebra.decimals import exact_number
from ..algebra.fields import RATIONALS, Field, PrimeField
from ..algebra.gaussian import GAUSSIAN_RATIONALS, as_gaussian
from ..errors import ChyError, check_choice
from ..kinematics.momenta import random_kinematics
from ..kinematics.phase_space import beams, flat_momenta
from ..words.alphabet import Alphabet
from .options import mass_keys, read_masses
from .reaction import point_alphabet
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
) -> Reading:
    """Return a random point of that kind, in which the lines that `massive` lists have a mass.
    `masses` states those of some lines."""
    point_alphabet(alphabet.points, alphabet.pairs)
    if kind is None:
        kind = "physical" if prime is None else "rational"
    check_choice("kind of point", kind, KINDS)
    stated = _by_line(alphabet, massive, {} if masses is None else read_masses(masses))
    if kind == "physical":
        if prime is not None:
            raise ChyError("a physical point has real momenta; leave out the kind, or the prime")
        total = _ENERGY if energy is None else real_number(energy, "the energy")
        return _physical(alphabet, Random(seed), massive, stated, total)
    if energy is not None:
        raise ChyError("only a physical point has a given energy; leave the energy out")
    field = GAUSSIAN_RATIONALS if kind == "complex" else RATIONALS
    return _exact(
        alphabet, field if prime is None else PrimeField(prime), Random(seed), massive, stated
    )


def _by_line(
    alphabet: Alphabet, massive: Collection[int], masses: Mapping[str, fmpq]
) -> dict[int, fmpq]:
    """Return the stated masses by the number of their line."""
    lines = {key: a for a in range(1, alphabet.pairs + 1) for key in mass_keys(a, "")}
    stated: dict[int, fmpq] = {}
    for key, mass in masses.items():
        if key not in lines:
            raise ChyError(
                f"no line is called {key}: a random point numbers its n_q = {alphabet.pairs} "
                "lines, as in --masses 1=173"
            )
        if stated.setdefault(lines[key], mass) != mass:
            raise ChyError(f"the mass of line {lines[key]} is given twice with different values")
        if not mass and lines[key] in massive:
            raise ChyError(f"line {lines[key]} is to be massive, and is given the mass 0")
    return stated


def _exact(
    alphabet: Alphabet,
    field: Field,
    generator: Random,
    massive: Collection[int],
    stated: Mapping[int, fmpq],
) -> Reading:
    masses = []
    for line in range(1, alphabet.pairs + 1) if stated else ():
        if line in stated:
            masses.append(field(stated[line]))
        else:
            masses.append(field.random(generator) if line in massive else field.zero)
    drawn = random_kinematics(alphabet, field, generator, massive, masses)
    if not field.prime:
        drawn = drawn.over(GAUSSIAN_RATIONALS, as_gaussian)
    return reading_of_legs(drawn)


def _physical(
    alphabet: Alphabet,
    generator: Random,
    massive: Collection[int],
    stated: Mapping[int, fmpq],
    energy: fmpq,
) -> Reading:
    """Return a collision of the first two legs that are massless, as far as there are any."""
    if not _ENERGIES[0] <= energy <= _ENERGIES[1]:
        raise ChyError("the energy must lie between 1e-50 and 1e50")
    line_masses = tuple(
        stated.get(line, energy * _MASS_RATIOS[line - 1] if line in massive else fmpq(0))
        for line in range(1, alphabet.pairs + 1)
    )
    mass = {k: (fmpq(0), *line_masses)[alphabet.line(k)] for k in alphabet.letters}
    incoming = sorted(sorted(alphabet.letters, key=lambda k: mass[k] > 0)[:2])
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
    return Reading(
        MeasuredMomenta(alphabet, momenta, line_masses, leg_names(alphabet)),
        alphabet.pairs,
        tuple(map(Mass, line_masses)),
        flavours=("",) * alphabet.pairs,
    )
