"""Labels for a reaction written as "u u~ > t t~ g"."""

import re
from dataclasses import dataclass

from ..errors import ChyError, excerpt
from ..words.alphabet import Alphabet


@dataclass(frozen=True)
class Particle:
    row: int
    name: str
    incoming: bool


def assign_labels(reaction: str) -> tuple[Alphabet, list[Particle]]:
    """The particle of each label. Lines and gluons are numbered as they first appear, and an
    incoming antiquark counts as an outgoing quark."""
    sides = re.split(r"-*>|\u2192", reaction.lower())
    if len(sides) != 2 or not all(side.split() for side in sides):
        raise ChyError(f'write the process {excerpt(reaction)} with one ">", as in "u u~ > t t~ g"')
    names = [(name, not k) for k, side in enumerate(sides) for name in side.split()]
    gluons: list[Particle] = []
    lines: dict[str, tuple[list[Particle], list[Particle]]] = {}
    for row, (name, incoming) in enumerate(names, 1):
        particle = Particle(row, name, incoming)
        if name == "g":
            gluons.append(particle)
        elif quark := re.fullmatch(r"([udscbtq])([0-9']*)(~|bar|x|)([0-9']*)", name):
            ends = lines.setdefault(quark[1] + quark[2] + quark[4], ([], []))
            ends[bool(quark[3]) != incoming].append(particle)
        else:
            raise ChyError(
                f"unknown particle {excerpt(name)}; use g, u, d, s, c, b, t, and ~ for an antiquark"
            )
    for flavour, (quarks, antiquarks) in lines.items():
        if len(quarks) != len(antiquarks):
            raise ChyError(f"the process does not conserve the flavour {flavour}")
        if len(quarks) > 1:
            raise ChyError(
                f"the process has {len(quarks)} lines of the flavour {flavour}, "
                "and a primitive amplitude "
                "needs each line's two ends; pair them by number, as in "
                '"u1 u1~ > u2 u2~" (annihilation) or "u1 u2~ > u1 u2~" (exchange)'
            )
    ordered = [ends[0][0] for ends in lines.values()] + gluons
    ordered += [ends[1][0] for ends in reversed(lines.values())]
    return Alphabet(len(ordered), len(lines)), ordered
