"""The masses that are asked of a random point."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import cast
from warnings import warn

from ..algebra.fields import Element
from ..algebra.gaussian import Gaussian, as_gaussian
from ..errors import ChyError, warn_unused
from .options import is_list_of_masses, mass_keys, read_masses
from .text.numbers import named_number


@dataclass(frozen=True)
class LineMasses:
    """Lines of one flavour share a mass, so the first of them stands for all."""

    flavours: tuple[str, ...]
    """That of each line, which is empty if no process names it."""
    massive: frozenset[int]
    stated: Mapping[int, Gaussian]

    @classmethod
    def of(cls, flavours: tuple[str, ...], massive: Collection[int], masses: object) -> LineMasses:
        """Return the user's choice of massive lines and of masses, or refuse one that conflicts."""
        heavy = frozenset(_first_alike(flavours, line) for line in massive)
        stated: dict[int, Gaussian] = {}
        for line, mass in _by_line(flavours, masses):
            first, name = _first_alike(flavours, line), flavours[line - 1] or f"line {line}"
            if stated.setdefault(first, mass) != mass:
                raise ChyError(f"the mass of {name} is given twice with different values")
            if not mass and first in heavy:
                raise ChyError(f"{name} is to be massive, and is given the mass 0")
        for line, flavour in enumerate(flavours, 1):
            if flavour[:1] == "t" and _first_alike(flavours, line) not in {*heavy, *stated}:
                warn(f"{flavour} is massless; give it a mass with --masses t=173", stacklevel=5)
        return cls(flavours, heavy, stated)

    @property
    def has_identical_flavours(self) -> bool:
        """Tell whether two lines have to share a mass."""
        return any(self.flavours.count(x) > 1 for x in self.flavours if x)

    def values(
        self, convert: Callable[[Gaussian], Element], draw: Callable[[int], Element], zero: Element
    ) -> list[Element]:
        """Return the mass of each line: as stated, or drawn for its number if it is massive."""
        found: list[Element] = []
        for line in range(1, len(self.flavours) + 1):
            if (first := _first_alike(self.flavours, line)) < line:
                found.append(found[first - 1])
            elif line in self.stated:
                found.append(convert(self.stated[line]))
            else:
                found.append(draw(line) if line in self.massive else zero)
        return found


def _first_alike(flavours: tuple[str, ...], line: int) -> int:
    return flavours.index(flavours[line - 1]) + 1 if flavours[line - 1] else line


def _by_line(flavours: tuple[str, ...], masses: object) -> Iterator[tuple[int, Gaussian]]:
    """Yield each stated mass with its line. A list may hold any mass that an exact point has."""
    if is_list_of_masses(masses):
        if len(listed := list(cast(Iterable[object], masses))) != len(flavours):
            raise ChyError(f"the list has {len(listed)} masses, and n_q = {len(flavours)}")
        for line, mass in enumerate(listed, 1):
            yield line, named_number(mass, f"the mass of line {line}").value
        return
    keys = {line: mass_keys(line, flavour) for line, flavour in enumerate(flavours, 1)}
    for key, value in ({} if masses is None else read_masses(masses)).items():
        if lines := [line for line in keys if key in keys[line]]:
            yield from ((line, as_gaussian(value)) for line in lines)
        elif any(flavours) and not key.lstrip("q").isdigit():
            warn_unused(f"the mass of {key}", "the process has no such quark")
        elif not flavours:
            raise ChyError("there is no quark line to give a mass; give -q, or a --process")
        else:
            raise ChyError(
                f"no line is called {key}: number the n_q = {len(flavours)} lines, as in "
                "--masses 1=173, or give the flavours of a --process"
            )
