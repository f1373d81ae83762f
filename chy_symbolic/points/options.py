"""What the user or the file states about a point. All else is inferred."""

import re
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field
from numbers import Integral, Real
from operator import index
from typing import cast

from flint import fmpq

from ..errors import ChyError, as_integer, check_choice, excerpt, is_integer, is_list
from .reaction import Particle, is_parton_name, quark_flavour
from .text.numbers import real_number

# Each choice that a reading makes, as the words that settle it, and how to say what was taken.
LAYOUTS: tuple[dict[str, str], ...] = (
    {"rows": "particles in rows", "columns": "particles in columns"},
    {
        "energy-first": "E first",
        "energy-last": "E last",
        "spinors": "spinors",
        "twistors": "twistors",
    },
    {
        "physical": "physical signs",
        "outgoing": "all outgoing",
        "incoming": "all incoming",
        "hatted": "hatted invariants",
    },
    {"physical-names": "physical names", "crossed-names": "names crossed with the momenta"},
    {"process-order": "in the order of the process", "label-order": "in label order"},
)
# A table may be this far off however many digits it prints, as after a step in single precision.
_TOLERANCE = fmpq(1, 10**5)
# Beyond this, the moved point would have little to do with the given one.
_LARGEST_TOLERANCE = fmpq(1, 10)
# A message quotes no more of a word.
_LONGEST_SHOWN = 40
_PHRASES = {word: phrase for choice in LAYOUTS for word, phrase in choice.items()}


@dataclass(frozen=True)
class Options:
    """What is stated about a point. None, or nothing, leaves a thing to be inferred."""

    process: list[Particle] | None = None
    points: int | None = None
    pairs: int | None = None
    prime: int | None = None
    masses: Mapping[str, fmpq] = field(default_factory=dict)
    """By flavour, or by the number of a line."""
    file_masses: Mapping[str, fmpq] = field(default_factory=dict)
    tolerance: fmpq | None = None
    layout: frozenset[str] = frozenset()

    @property
    def least_tolerance(self) -> fmpq:
        """Return the stated tolerance or the default one, beyond which few digits may allow
        more."""
        return _TOLERANCE if self.tolerance is None else self.tolerance

    def mass(self, line: int, flavour: str) -> fmpq | None:
        """Return the stated mass of a fermion line, the user's before the file's, or None."""
        keys = mass_keys(line, flavour)
        return next((x[k] for x in (self.masses, self.file_masses) for k in keys if k in x), None)

    def require_counts(self, points: int, pairs: int | None) -> None:
        """Refuse a point whose n or n_q is not the one that was asked for."""
        require_same("n", points, self.points)
        require_same("n_q", pairs, self.pairs)

    def allows(self, *words: str) -> bool:
        """Tell whether the stated layout holds no rival of these layout words."""
        rivals = (x for choice in LAYOUTS for word in words if word in choice for x in choice)
        return not self.layout.intersection(rivals).difference(words)


def require_same(what: str, own: int | None, asked: int | None) -> None:
    """Refuse a point whose own value of `what` differs from the one that was asked for."""
    if None not in (own, asked) and own != asked:
        raise ChyError(f"the point has {what} = {own}, and {what} = {asked} was asked for")


def read_event_number(event: object) -> int | None:
    """Return the number of an event as a Python int, or None if none is given."""
    if event is None:
        return None
    if not is_integer(event) or index(event) < 1:
        raise ChyError(f"events are counted from 1, so there is no event {excerpt(event)}")
    return index(event)


def read_count(given: object, what: str) -> int | None:
    """Return a number of particles or pairs as a Python int. It may come as a whole float, as from
    a table."""
    if given is None:
        return None
    if isinstance(given, Real) and not isinstance(given, Integral) and float(given).is_integer():
        return int(float(given))
    return as_integer(what, given)


def layout_text(layout: tuple[str, ...]) -> str:
    """Return the words of a layout as the phrase that tells a user how a point was read."""
    return ", ".join(_PHRASES[word] for word in layout)


def read_layout(text: object) -> frozenset[str]:
    """Return the words of a --layout. Refuse an unknown word, and two that exclude each other."""
    words = frozenset(re.findall(r"[^\s,]+", str(text).lower()))
    for word in sorted(words):
        check_choice("layout", word[:_LONGEST_SHOWN], tuple(_PHRASES))
    for choice in LAYOUTS:
        if len(rivals := sorted(words.intersection(choice))) > 1:
            raise ChyError(f"the layouts {rivals[0]} and {rivals[1]} exclude each other")
    return words


def is_list_of_masses(given: object) -> bool:
    """Tell whether the masses come in the order of the lines, with no names."""
    return is_list(given) and not isinstance(given, Mapping | Set)


def read_masses(given: object) -> dict[str, fmpq]:
    """Return the masses by flavour, from "t=173,b=4.75" or a mapping. A number or q1, q2, ... names
    a fermion line, and a list has the mass of each line."""
    if isinstance(given, Mapping):
        items = list(given.items())
    elif is_list_of_masses(given):
        items = list(enumerate(cast(Iterable[object], given), 1))
    else:
        parts = re.split(r"[,;\s]+", re.sub(r"\s*=\s*", "=", str(given).strip()))
        if not isinstance(given, str) or not all(part.count("=") == 1 for part in parts):
            raise ChyError(
                f'write the masses {excerpt(given)} by flavour, as in "t=173,b=4.75", or by line, '
                'as in "2=173"'
            )
        items = [tuple(part.split("=")) for part in parts]
    masses: dict[str, fmpq] = {}
    for key, value in items:
        name = re.sub("^m_?", "", str(key).strip().lower())
        if is_parton_name(name) and not quark_flavour(name):
            if real_number(value, f"the mass of {key}"):
                raise ChyError(f"a gluon is massless, and {key} is given the mass {value}")
            continue
        if not (flavour := name if re.fullmatch("[1-6]", name) else quark_flavour(name)):
            raise ChyError(f"a mass is given for {excerpt(key)}, which is no quark flavour or line")
        if (mass := real_number(value, f"the mass of {key}")) < 0:
            raise ChyError(f"the mass of {key} is negative")
        if masses.setdefault(flavour, mass) != mass:
            raise ChyError(f"the mass of {key} is given twice with different values")
    return masses


def mass_keys(line: int, flavour: str) -> list[str]:
    """Return what the mass of a line may be called, the most specific name first."""
    if not flavour:
        return [str(line), f"q{line}"]
    return [flavour, str(line), flavour.rstrip("0123456789'")]


def read_tolerance(given: object) -> fmpq:
    """Return the tolerance as an exact number, and refuse one outside its range."""
    if not 0 <= (tolerance := real_number(given, "the tolerance")) <= _LARGEST_TOLERANCE:
        raise ChyError(f"the tolerance is relative, from 0 to 0.1, not {excerpt(given)}")
    return tolerance
