"""What is asked for, beside the events."""

from dataclasses import dataclass
from operator import index

from flint import fmpq

from ...amplitudes.engines import choose_engine
from ...errors import ChyError, check_choice, excerpt, is_integer
from ...points.text.numbers import real_number

ROUTES = ("recursion", "chy")
_COLOURS_OF_QCD = 3
# Within these, the powers of N and of the coupling stay in the range of doubles.
_MOST_COLOURS = 10**6
_EXTREME_COUPLING = fmpq(10**30)


@dataclass(frozen=True)
class Settings:
    """The coupling, the group and the method of a run."""

    alpha_s: fmpq | None
    """None for g = 1."""
    colours: int | None
    """None for the symbol N."""
    route: str
    exact: bool
    all_weights: bool = False
    """Whether an event's named weights are carried along with its nominal one."""
    engine: str | None = None
    """What runs the recursion on floats, or None for exact values."""

    @property
    def record(self) -> dict[str, object]:
        """Return the keys that state these settings in JSON."""
        spell = str if self.exact else float
        alpha_s = None if self.alpha_s is None else spell(self.alpha_s)
        return {
            "alpha_s": alpha_s,
            "colours": self.colours,
            "route": self.route,
            "exact": self.exact,
            "engine": self.engine,
        }

    def __str__(self) -> str:
        coupling = "g = 1" if self.alpha_s is None else f"alpha_s = {self.record['alpha_s']}"
        route = "the CHY sum" if self.route == "chy" else "the recursion"
        engine = f", engine: {self.engine}" if self.engine else ""
        return f"SU({self.colours or 'N'}), {coupling}, by {route}{engine}"


def read_settings(
    alpha_s: object,
    colours: int | None,
    route: str,
    exact: bool,
    all_weights: bool = False,
    engine: str | None = None,
) -> Settings:
    """Check the arguments of `squared` that say what to compute, and return them in exact form."""
    check_choice("route", route, ROUTES)
    if exact and route == "chy":
        raise ChyError("the CHY sum is numerical here; leave --exact out, or take the recursion")
    if exact and engine is not None:
        raise ChyError("an engine computes with floats; leave --exact or --engine out")
    coupling = None if alpha_s is None else real_number(alpha_s, "alpha_s")
    if coupling is not None and not 1 / _EXTREME_COUPLING < coupling < _EXTREME_COUPLING:
        raise ChyError(f"alpha_s must be a positive number such as 0.118, not {excerpt(alpha_s)}")
    if colours is None:
        colours = None if exact else _COLOURS_OF_QCD
    elif is_integer(colours) and 2 <= index(colours) <= _MOST_COLOURS:
        colours = index(colours)
    else:
        raise ChyError(
            f"the colours must be a whole number from 2 to {_MOST_COLOURS}, not {excerpt(colours)}"
        )
    engine = None if exact else choose_engine(engine)
    return Settings(coupling, colours, route, bool(exact), bool(all_weights), engine)
