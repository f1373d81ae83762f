"""The masses of a generator's event that no amplitude can have, and those that take their place.

Generators give gluons and light quarks the masses of a parton shower, and draw the mass of each top
from a Breit-Wigner distribution. An amplitude needs massless gluons, and one mass for each flavour.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from ...errors import ChyError
from ..reaction import LIGHT_QUARKS
from .reshuffling import Momentum, reshuffled, square, total

# The largest mass in GeV that a shower gives each flavour, with some room. A gluon has none.
_HEAVIEST = {"": 1.0, "u": 1.0, "d": 1.0, "s": 1.0, "c": 2.0, "b": 5.5}
# A mass below this part of the energy may be the root of round-off, and moves nothing.
_NEGLIGIBLE = 1e-4
# Two tops differ if their m^2 do by this part of E^2, and are tops if within this factor.
_DIFFERENT, _WIDEST = 1e-6, 2
# As the event is written, it must hold to the default tolerance.
_ROUGHEST = Decimal("1e-5")

_SHOWER = (
    "shower masses are taken out, by rescaling the three-momenta in the rest frame of the collision"
)
_MEAN = (
    "tops with different masses are given their mean, by rescaling the three-momenta in the rest "
    "frame of the collision; for one mass in all events, state it, as in --masses t=173"
)
_STATED = (
    "tops of another mass are given the stated one, by rescaling the three-momenta in the rest "
    "frame of the collision"
)


class Parton(NamedTuple):
    """An external particle, as a generator wrote it."""

    row: int
    flavour: str
    """Empty for a gluon."""
    is_incoming: bool
    momentum: Sequence[float]
    """Physical, with the energy first."""
    mass: float


class Moved(NamedTuple):
    """The partons of an event, with the masses that an amplitude can have."""

    partons: list[Parton]
    shift: float
    """The largest change of a component, over the energy of its parton."""
    remarks: list[str]
    """What was done, in words that are the same for every event."""


def without_shower_masses(partons: Sequence[Parton], stated: Mapping[str, float]) -> Moved | None:
    """Return the event with other masses, or None if it needs none. `stated` has the user's masses
    by flavour."""
    if sum(x.is_incoming for x in partons) != 2 or min(x.momentum[0] for x in partons) <= 0:
        return None
    flavours: dict[str, list[Parton]] = {}
    for x in partons:
        flavours.setdefault(x.flavour, []).append(x)
    tops = flavours.pop("t", [])
    light = {k: v for k, v in flavours.items() if max(x.mass for x in v) <= _HEAVIEST[k]}
    masses, remarks = {}, []
    if any(_shows_shower(group, stated.get(k)) for k, group in light.items()):
        masses = {k: stated.get(k, _without_shower(group)) for k, group in light.items()}
        remarks.append(_SHOWER)
    if tops and _are_off_peak(tops, stated.get("t")):
        masses["t"] = stated.get("t", sum(x.mass for x in tops) / len(tops))
        remarks.append(_STATED if "t" in stated else _MEAN)
    if not remarks:
        return None
    return _moved(partons, [masses.get(x.flavour, x.mass) for x in partons], remarks)


def _is_massive(parton: Parton) -> bool:
    return parton.mass > _NEGLIGIBLE * parton.momentum[0]


def _shows_shower(group: list[Parton], stated: float | None) -> bool:
    """Tell whether the partons of one flavour have a mass that the hard process did not have."""
    if not any(map(_is_massive, group)):
        return False
    is_restated = stated is not None and any(
        abs(x.mass * x.mass - stated * stated) > _DIFFERENT * x.momentum[0] * x.momentum[0]
        for x in group
    )
    return not group[0].flavour or stated == 0 or is_restated or _has_massless_end(group)


def _has_massless_end(group: list[Parton]) -> bool:
    heaviest = max(x.mass for x in group)
    return any(2 * x.mass < heaviest for x in group)


def _without_shower(group: list[Parton]) -> float:
    """Return the mass of one flavour in an event with shower masses. That of a pair of c or b may
    be the hard process's own, and stays."""
    is_heavy = group[0].flavour not in ("", *LIGHT_QUARKS) and any(map(_is_massive, group))
    if not is_heavy or _has_massless_end(group) or any(x.is_incoming for x in group):
        return 0.0
    return group[0].mass


def _are_off_peak(tops: list[Parton], stated: float | None) -> bool:
    """Tell whether the masses of the tops differ, from each other or from the stated one."""
    low, high = min(x.mass for x in tops), max(x.mass for x in tops)
    energy = min(x.momentum[0] for x in tops)
    gap = max(abs(x * x - low * low) for x in (high, high if stated is None else stated))
    return high < _WIDEST * low and gap > _DIFFERENT * energy * energy


def _moved(partons: Sequence[Parton], masses: list[float], remarks: list[str]) -> Moved:
    given = [list(map(Decimal, x.momentum)) for x in partons]
    _require_sound(partons, given)
    exact_masses = [Decimal(repr(x)) for x in masses]
    momenta = reshuffled(given, exact_masses, [x.is_incoming for x in partons])
    moved = [
        x._replace(momentum=list(map(float, p)), mass=mass)
        for x, p, mass in zip(partons, momenta, masses, strict=True)
    ]
    shift = max(
        abs(a - b) / old.momentum[0]
        for old, new in zip(partons, moved, strict=True)
        for a, b in zip(old.momentum, new.momentum, strict=True)
    )
    return Moved(moved, shift, remarks)


def _require_sound(partons: Sequence[Parton], momenta: Sequence[Momentum]) -> None:
    """Refuse an event that is wrong with its own masses, since reshuffling would hide that."""
    for x, p in zip(partons, momenta, strict=True):
        if (excess := abs(square(p) - Decimal(x.mass) ** 2) / (2 * p[0] ** 2)) > _ROUGHEST:
            raise ChyError(
                f"row {x.row} is off the shell of its own mass {x.mass:.6g} by a relative "
                f"{float(excess):.3g}"
            )
    pairs = zip(partons, momenta, strict=True)
    sums = total([[-y for y in p] if x.is_incoming else p for x, p in pairs])
    if (excess := max(map(abs, sums)) / max(p[0] for p in momenta)) > _ROUGHEST:
        raise ChyError(f"momentum is not conserved, by a relative {float(excess):.3g}")
