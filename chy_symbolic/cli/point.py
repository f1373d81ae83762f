"""The command for a random point."""

from typing import Annotated

from typer import Option

from . import options as o
from .display import Destination


def point(
    points: o.Points = None,
    pairs: o.Pairs = None,
    reaction: Annotated[
        str | None,
        Option(
            "--process",
            metavar="TEXT",
            help='The process, as "u u~ > t t~ g"; it chooses the beams.',
        ),
    ] = None,
    kind: Annotated[
        str | None,
        Option("--kind", metavar="NAME", help="physical (the default), rational or complex."),
    ] = None,
    seed: o.Seed = 1,
    massive: o.Massive = False,
    massive_line: o.MassiveLine = None,
    masses: Annotated[
        str | None,
        Option("--masses", metavar="LIST", help="Masses by line or flavour, as 2=173 or t=173."),
    ] = None,
    energy: Annotated[
        str | None,
        Option(
            "--energy", metavar="E", help="The total energy of a physical point; by default 1000."
        ),
    ] = None,
    prime: o.Prime = None,
    format: o.TableFormat = None,
    output: o.Output = None,
) -> None:
    """Draw a random kinematic point, for use with --at.

    The same seed gives the same point. A physical point is unweighted in flat 2 -> n-2 phase space.
    The other kinds have exact spinors, and with --prime those lie in that field. Limit: n <= 12.

    \b
    Examples:
      chy point --process "u u~ > t t~ g" --masses t=173 -o ttg.json
      chy point -n 6 -q 3 --kind rational --massive --seed 7
      chy point -n 6 --prime 2147483647
    """
    from ..points.reaction import in_label_order, read_process
    from ..results.point_table import PointTable

    destination = Destination(format, output, symbolic=False)
    if reaction is not None:
        own, _ = in_label_order(read_process(reaction))
        points = own.points if points is None else points
        pairs = own.pairs if pairs is None else pairs
    process, _ = o.locate(points, pairs)
    lines = o.massive_lines(massive, massive_line)
    drawn = process.random_point(
        kind, seed=seed, massive=lines, prime=prime, masses=masses, energy=energy, process=reaction
    )
    destination.write(PointTable(drawn))
