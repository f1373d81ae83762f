"""The command for colour factors."""

from typing import Annotated

from typer import Option

from ..errors import check_choice
from . import options as o
from .display import Destination


def colour(
    points: o.Points = None,
    pairs: o.Pairs = None,
    only: Annotated[
        str | None, Option("--only", metavar="PART", help="factors or matrix; by default, both.")
    ] = None,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    style: o.Style = "list",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Write the colour factors and their matrix.

    They are for SU(N), and there is one factor for each word of W3. Limit: n <= 8.

    \b
    Examples:
      chy colour -n 4 -q 1
      chy colour -n 6 -q 3 --only matrix -o colour.m
    """
    from ..colour import formulas
    from ..words.alphabet import Alphabet

    destination = Destination(
        format, output, symbolic=True, width=width, notation=notation, style=style, label=label
    )
    parts = {"factors": formulas.factors, "matrix": formulas.matrix}
    if only is not None:
        check_choice("part", only, tuple(parts))
    process, _ = o.locate(points, pairs)
    derive = formulas.factors_and_matrix if only is None else parts[only]
    destination.write(derive(Alphabet(process.points, process.pairs)))
