"""The command for a random point."""

from typing import Annotated

from typer import Option

from . import options as o
from .display import Destination


def point(
    points: o.Points = None,
    pairs: o.Pairs = None,
    kind: Annotated[
        str | None,
        Option("--kind", metavar="NAME", help="physical (the default), rational or complex."),
    ] = None,
    seed: o.Seed = 1,
    massive: o.Massive = False,
    massive_line: o.MassiveLine = None,
    masses: Annotated[
        str | None,
        Option("--masses", metavar="LIST", help="Masses by the number of the line, as 2=173."),
    ] = None,
    energy: Annotated[
        str | None,
        Option("--energy", metavar="E", help="Of a physical collision; by default 1000."),
    ] = None,
    prime: o.Prime = None,
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Draw a seeded point, which --at reads back from text or JSON.

    A physical point is unweighted in flat 2 -> n-2 phase space. The other kinds have exact
    spinors, and with --prime those lie in that field. Limit: n <= 12.

    \b
    Examples:
      chy point -n 5 -q 2 --masses 2=173 -o ttg.json
      chy point -n 6 -q 3 --kind rational --massive --seed 7
      chy point -n 6 --prime 2147483647
    """
    from ..results.point_table import PointTable

    destination = Destination(format, output, symbolic=False)
    process, _ = o.locate(points, pairs)
    lines = o.massive_lines(massive, massive_line)
    drawn = process.random_point(
        kind, seed=seed, massive=lines, prime=prime, masses=masses, energy=energy
    )
    destination.write(PointTable(drawn))
