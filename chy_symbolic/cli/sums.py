"""The command that sums an integrand, which is given as text."""

import re
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Context, Option

import chy_symbolic as chy

from ..errors import excerpt, warn_unused
from . import options as o
from .display import Destination, showing_progress

if TYPE_CHECKING:
    from chy_symbolic import Factor, Process

_NAMES = "C, C_WORD, Chat_WORD, Ehat, PfPsi, PfA, W, z_k, s_ij and I"


def sum(
    context: Context,
    factors: Annotated[
        list[str], Argument(metavar="FACTOR...", help=f"Rational expressions in {_NAMES}.")
    ],
    points: o.Points = None,
    pairs: o.Pairs = None,
    helicities: Annotated[
        str | None,
        Option("--helicities", metavar="SIGNS", help="Of Ehat, or of PfPsi and W at a point."),
    ] = None,
    at: o.At = None,
    reaction: o.Reaction = None,
    event: o.Event = None,
    masses: o.Masses = None,
    tolerance: o.Tolerance = None,
    layout: o.Layout = None,
    prime: o.Prime = None,
    inverse: o.Inverse = "paper",
    vanish: o.Vanish = None,
    format: o.Format = None,
    width: o.Width = None,
    output: o.Output = None,
) -> None:
    """Sum J times the factors over all solutions, in closed form or exactly at a point.

    C alone has the word 12...n. Put a factor that starts with a minus sign in brackets. Limits:
    n <= 11, and less for long integrands.

    \b
    Examples:
      chy sum -n 6 C_123456 C_124365
      chy sum -n 6 "I*C*PfA^2"
      chy sum I PfPsi PfPsi --at examples/spinors.json --helicities --+++
    """
    from ..representation.sums.text import factors_in

    destination = Destination(format, output, symbolic=True, width=width, source=at)
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    process, point = o.locate(points, pairs, where, prime)
    chosen, used = o.chosen_inverse(context, inverse, vanish), set()

    def named(name: str) -> "Factor":
        used.add(name)
        if name != "Ehat":
            return _factor(process, name, helicities)
        masses = point.masses if point and helicities is not None else None
        lines = [a for a, mass in enumerate(masses or (), 1) if mass]
        return process.integrand(inverse=chosen, helicities=helicities, massive=lines or False)

    found = factors_in(factors, process.points, named)
    if helicities is not None and not used & {"Ehat", "PfPsi", "W"}:
        raise chy.ChyError(
            "--helicities belongs to the factors Ehat, PfPsi and W, and there is none"
        )
    if (vanish or o.is_given(context, "inverse")) and "Ehat" not in used:
        process.integrand(inverse=chosen)  # A wrong name is still an error.
        warn_unused("the inverse", "no factor is Ehat")
    with showing_progress() as progress:
        result = process.sum_formula(*found, at=point, prime=prime, progress=progress)
    destination.write(result)


def _factor(process: "Process", name: str, helicities: str | None) -> "Factor":
    if found := re.fullmatch(r"(C|Chat)(?:_([0-9c_]+))?", name):
        word = re.sub("[c_]", ",", found[2]) if found[2] else range(1, process.points + 1)
        return process.parke_taylor(word) if found[1] == "C" else process.cyclic_factor(word)
    if name == "PfA":
        return process.pfaffian_a()
    if name in ("PfPsi", "W"):
        return process.w_factor(helicities) if name == "W" else process.pfaffian_psi(helicities)
    raise chy.ChyError(
        f"unknown name {excerpt(name)} in an integrand of {process.points} particles; "
        f"it may hold {_NAMES}"
    )
