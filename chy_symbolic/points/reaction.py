"""Particles by name or PDG code, and their labels in a process such as "u u~ > t t~ g"."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import lru_cache

from ..errors import ChyError, excerpt
from ..limits import SizeLimit
from ..words.alphabet import Alphabet
from .orders import cut_process_line, require_pure_qcd

FEWEST_LEGS = 4
FEWEST_NUMBERS = 4 * FEWEST_LEGS
"""A point has at least so many, since each leg has four components."""
_POINT_LIMIT = SizeLimit("a point", 12, "give the momenta of one event")
LIGHT_QUARKS = ("u", "d", "s")
HEAVY_QUARKS = ("c", "b", "t")
_QUARKS = ("down", "up", "strange", "charm", "bottom", "top")
GLUON_CODE = 21
# Some generators still write a gluon with its older code.
_GLUON_CODES = (GLUON_CODE, 9)
TOP_CODE = 6
# A message shows so many characters of a process.
_SHOWN = 80
_FLAVOUR_LETTERS = "duscbt"
_OTHERS = {11: "e-", 12: "ve", 13: "mu-", 14: "vm", 15: "tau-", 16: "vt", 22: "photon", 23: "Z"}
_OTHERS |= {24: "W+", 25: "H", -11: "e+", -12: "ve~", -13: "mu+", -14: "vm~", -15: "tau+"}
_OTHERS |= {-16: "vt~", -24: "W-", 2212: "proton"}
_OTHER = r"(e|mu|tau?|w|pi)[+-]|v[emt]~?|nu_?(e|mu|tau)(bar)?|photon|gamma|z0?|h0?|higgs"
_MULTIPARTICLES = ("p", "p~", "j")
_GLUON = "g[0-9]*|gluon"
_QUARK = rf"(anti_?)?({'|'.join(_QUARKS)}|[udscbtq])([0-9']*)(~|_?bar|x|)([0-9']*)"


@dataclass(frozen=True)
class Particle:
    """A quark, an antiquark or a gluon, with its side and place in a process."""

    name: str
    flavour: str
    """As u or u1, and empty for a gluon."""
    is_anti: bool
    incoming: bool = False
    row: int = 0
    """Its place in the table, from 0."""
    is_capital: bool = field(default=False, compare=False)
    """Whether it is a quark whose flavour was written with a capital."""

    @property
    def conjugate(self) -> "Particle":
        """Return its antiparticle, on the same side."""
        name = self.flavour if self.is_anti else f"{self.flavour}~"
        return replace(self, name=name, is_anti=not self.is_anti) if self.flavour else self

    @property
    def origin(self) -> str:
        """Return what a message calls it, such as "incoming u~"."""
        return f"{'incoming' if self.incoming else 'outgoing'} {self.name}"


def point_alphabet(points: int, pairs: int) -> Alphabet:
    """Return the labels of a point with these counts, and refuse one that is too large."""
    _POINT_LIMIT.require(points)
    return Alphabet(points, pairs)


def name_of_code(code: int) -> str:
    """Return the name of a PDG code. Outside QCD it is one for messages, which shows the code."""
    if 0 < abs(code) <= len(_QUARKS):
        flavour = _QUARKS[abs(code) - 1][0]
        return flavour if code > 0 else f"{flavour}~"
    return "g" if code in _GLUON_CODES else f"{_OTHERS.get(code, 'particle')} (PDG code {code})"


def is_particle_name(word: str) -> bool:
    """Tell whether the word names a parton, or a usual particle outside QCD."""
    return bool(re.fullmatch(f"{_QUARK}|{_GLUON}|{_OTHER}", word.lower()))


def is_parton_name(word: str) -> bool:
    """Tell whether the word names a quark, an antiquark or a gluon."""
    return bool(re.fullmatch(f"{_QUARK}|{_GLUON}", word.lower()))


def is_antiquark(name: str) -> bool:
    """Tell whether the name is that of an antiquark, such as u~, ubar or antitop."""
    quark = re.fullmatch(_QUARK, name.lower())
    return bool(quark and (quark[1] or quark[4]))


def quark_flavour(name: str) -> str | None:
    """Return the flavour of a quark or an antiquark, such as u or u1, or None for another name."""
    quark = re.fullmatch(_QUARK, name.lower())
    return quark[2][0] + quark[3] + quark[5] if quark else None


@lru_cache(maxsize=64)
def particle(name: str) -> Particle:
    """Return the parton with this name or PDG code, and refuse any other particle."""
    # A code from an array of floats ends in ".0".
    if code := re.fullmatch(r"([+-]?[0-9]{1,10})(?:\.0+)?", name):
        name = name_of_code(int(code[1]))
    if flavour := quark_flavour(name):
        is_capital = re.sub("(?i)^anti_?", "", name)[0].isupper()
        return Particle(name.lower(), flavour, is_antiquark(name), is_capital=is_capital)
    if re.fullmatch(_GLUON, name.lower()):
        return Particle(name.lower(), "", False)
    raise ChyError(
        f"unknown particle {excerpt(name)}, which is outside QCD; "
        "use g, u, d, s, c, b, t, and ~ for an antiquark"
    )


def read_process(text: object) -> list[Particle]:
    """Return the particles of a process such as "u u~ > t t~ g", in its order. It may be a line
    of MadGraph's, and one side may be 0."""
    line = cut_process_line(str(text))
    sides = [re.findall(r"[^\s,]+", side) for side in re.split(r"-*>|\u2192", line.particles)]
    if len(sides) != 2 or not all(sides) or sides == [["0"], ["0"]]:
        raise ChyError(f'write the process {excerpt(text)} with one ">", as in "u u~ > t t~ g"')
    names = [(name, not k) for k, side in enumerate(sides) if side != ["0"] for name in side]
    if several := [name for name, _ in names if name.lower() in _MULTIPARTICLES]:
        raise ChyError(f"{excerpt(several[0])} stands for several partons; name one, as g or u~")
    particles = [replace(particle(x), incoming=side, row=k) for k, (x, side) in enumerate(names)]
    refuse_misleading_capitals(particles, has_commas="," in line.particles)
    require_pure_qcd(line.orders, len(particles), sum(bool(x.flavour) for x in particles) // 2)
    for name in line.excluded:
        if name.lower() != "a" and (is_parton_name(name) or not is_particle_name(name)):
            raise ChyError(f"the process leaves out diagrams with {excerpt(name)}, and all count")
    return particles


def is_one_sided(process: Sequence[Particle]) -> bool:
    """Tell whether the process has 0 on one side, so that the momenta say what comes in."""
    return len({x.incoming for x in process}) == 1


def crossed(process: Sequence[Particle], incoming: Sequence[bool]) -> list[Particle]:
    """Return the process in which these rows are incoming. A particle that changes sides becomes
    its antiparticle, and keeps its label."""
    return [
        x if x.incoming == incoming[x.row] else replace(x.conjugate, incoming=not x.incoming)
        for x in process
    ]


def refuse_misleading_capitals(particles: Sequence[Particle], has_commas: bool = False) -> None:
    """Refuse quarks whose capitals make another valid process in a usual notation.

    Case is ignored here. But textbooks write Q for a second flavour beside q, and CalcHEP and
    CompHEP, which part the names by commas, write U for the antiquark of u.
    """
    quarks = [x for x in particles if x.flavour]
    capitals, small = ({x.flavour for x in quarks if x.is_capital == big} for big in (True, False))
    if not capitals:
        return
    meanings = []
    as_flavours = [
        replace(x, flavour=f"{x.flavour}2" if x.is_capital else f"{x.flavour}1")
        if x.flavour in capitals & small
        else x
        for x in particles
    ]
    if capitals & small and _conserves_flavour(as_flavours):
        meanings.append(f'for another flavour write "{_spelled(as_flavours)}"')
    as_antiquarks = [replace(x, is_anti=x.is_capital) for x in particles]
    could_be_calchep = not any(x.is_anti for x in quarks) and capitals <= set(_FLAVOUR_LETTERS)
    if could_be_calchep and (small or has_commas) and _conserves_flavour(as_antiquarks):
        meanings.append(f'for an antiquark write "{_spelled(as_antiquarks)}"')
    if meanings:
        names = ", ".join(sorted(flavour.upper() for flavour in capitals))
        raise ChyError(
            f"the capitals ({names}) are ambiguous, since case is ignored in the names of "
            f"particles; {', or '.join(meanings)}"
        )


def _conserves_flavour(particles: Sequence[Particle]) -> bool:
    quarks, antiquarks = (
        Counter(x.flavour for x in particles if x.flavour and (x.is_anti != x.incoming) == anti)
        for anti in (False, True)
    )
    return quarks == antiquarks


def _spelled(particles: Sequence[Particle]) -> str:
    """Return the process with the names that the particles' flavours give them."""
    names = [f"{x.flavour}~" if x.flavour and x.is_anti else x.flavour or "g" for x in particles]
    return process_text([replace(x, name=name) for x, name in zip(particles, names, strict=True)])


def process_text(particles: Sequence[Particle]) -> str:
    """Return the process as text, with the incoming particles before the >."""
    sides = ([x.name for x in particles if x.incoming == side] for side in (True, False))
    return " > ".join(" ".join(names) or "0" for names in sides)


def in_label_order(particles: Sequence[Particle]) -> tuple[Alphabet, list[Particle]]:
    """Return the labels of a process, and its particles in their order. Lines and gluons are
    numbered as they first appear, and an incoming antiquark counts as an outgoing quark. The quarks
    and antiquarks of one flavour are paired in their order."""
    lines: dict[str, tuple[list[Particle], list[Particle]]] = {}
    for x in particles:
        if x.flavour:
            lines.setdefault(x.flavour, ([], []))[x.is_anti != x.incoming].append(x)
    for flavour, (quarks, antiquarks) in lines.items():
        if len(quarks) != len(antiquarks):
            raise ChyError(
                f"the process {excerpt(process_text(particles), _SHOWN)} does not conserve the "
                f"flavour {flavour}"
            )
    quarks, antiquarks = ([x for ends in lines.values() for x in ends[k]] for k in (0, 1))
    ordered = [*quarks, *(x for x in particles if not x.flavour), *reversed(antiquarks)]
    return point_alphabet(len(ordered), len(quarks)), ordered


def require_distinct(process: str | None, flavours: Sequence[str]) -> None:
    """Refuse a process in which two lines have one flavour. `flavours` are those of the lines."""
    for flavour in filter(None, flavours):
        if (count := flavours.count(flavour)) > 1:
            raise ChyError(
                f"the process {excerpt(process, _SHOWN)} has {count} lines of the flavour "
                f"{flavour}, and a primitive amplitude needs each line's two ends; pair them by "
                'number, as in --process "u1 u1~ > u2 u2~" (annihilation) or '
                '"u1 u2~ > u1 u2~" (exchange)'
            )


class _Likeness(Enum):
    """How well a row suits a particle of the process, the best first."""

    SAME_FLAVOUR = auto()
    SAME_LETTER = auto()
    ANY_QUARK = auto()
    UNNAMED = auto()


def _likeness(x: Particle, row: Particle | None, is_incoming: bool) -> _Likeness | None:
    if is_incoming != x.incoming:
        return None
    if row is None:
        return _Likeness.UNNAMED
    if row.is_anti != x.is_anti or bool(row.flavour) != bool(x.flavour):
        return None
    if row.flavour == x.flavour:
        return _Likeness.SAME_FLAVOUR
    if row.flavour[0] == x.flavour[0]:
        return _Likeness.SAME_LETTER
    return _Likeness.ANY_QUARK if "q" in (row.flavour[0], x.flavour[0]) else None


def matched(
    process: Sequence[Particle], rows: Sequence[Particle | None], incoming: Sequence[bool]
) -> list[Particle]:
    """Return the process, with each particle given the first free row that names it. A row u also
    suits u1 and q, and a row with no name takes what is left."""
    if is_one_sided(process) and set(incoming) != {process[0].incoming}:
        side = process[0].incoming
        moved = [x.conjugate if x and k != side else x for x, k in zip(rows, incoming, strict=True)]
        return crossed(matched(process, moved, [side] * len(rows)), incoming)
    found: dict[int, int] = {}
    for wanted in _Likeness:
        for place, x in enumerate(process):
            free = (k for k in range(len(rows)) if k not in found.values())
            fitting = [k for k in free if _likeness(x, rows[k], incoming[k]) is wanted]
            if fitting and place not in found:
                found[place] = fitting[0]
    if len(found) < len(process):
        named = [
            replace(x or Particle("?", "", False), incoming=side)
            for x, side in zip(rows, incoming, strict=True)
        ]
        refuse_misleading_capitals(named)
        raise ChyError(
            f"its rows are {excerpt(process_text(named), _SHOWN)}, and the process is "
            f"{excerpt(process_text(process), _SHOWN)}"
        )
    result = [replace(x, row=found[place]) for place, x in enumerate(process)]
    _require_same_lines(result, rows)
    _require_same_case(result, rows)
    return result


def _require_same_case(process: Sequence[Particle], rows: Sequence[Particle | None]) -> None:
    """Refuse rows whose capitals mislead, unless the process keeps them from the small letters."""
    named = [(x, row) for x in process if (row := rows[x.row])]
    cases = {(x.flavour, row.is_capital) for x, row in named}
    if len(cases) > len({flavour for flavour, _ in cases}):
        by_row = sorted(named, key=lambda pair: pair[0].row)
        refuse_misleading_capitals([replace(row, incoming=x.incoming) for x, row in by_row])


def _require_same_lines(process: Sequence[Particle], rows: Sequence[Particle | None]) -> None:
    """Refuse a line that joins rows of two flavours. A q may stand for any, but not for two."""
    seen: dict[str, str] = {}
    for x in process:
        row = rows[x.row]
        if not row or row.flavour in ("", "q"):
            continue
        if seen.setdefault(x.flavour, row.flavour) != row.flavour:
            raise ChyError(
                f"the line {x.flavour} of the process would join the rows of the flavours "
                f"{seen[x.flavour]} and {row.flavour}; name the flavours in the process"
            )
