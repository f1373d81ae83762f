"""The command that sums an integrand, which is given as text."""

from typing import Annotated

from typer import Argument, Context, Option

from . import options as o
from .display import Destination, showing_progress

NAMES = "C, C_WORD, PT[WORD], Chat_WORD, Ehat, D_WORD, U, E, PfPsi, PfA, W, z_k, z_ij, s_ij and I"


def sum(
    context: Context,
    factors: Annotated[
        list[str], Argument(metavar="FACTOR...", help=f"Rational expressions in {NAMES}.")
    ],
    points: o.Points = None,
    pairs: o.Pairs = None,
    helicities: Annotated[
        str | None,
        Option(
            "--helicities",
            metavar="SIGNS",
            help="The helicities of the amplitudes in Ehat or E, or of PfPsi and W at a point.",
        ),
    ] = None,
    massive: o.Massive = False,
    massive_line: o.MassiveLine = None,
    at: o.At = None,
    reaction: o.Reaction = None,
    event: o.Event = None,
    masses: o.Masses = None,
    tolerance: o.Tolerance = None,
    layout: o.Layout = None,
    prime: o.Prime = None,
    inverse: o.Inverse = "paper",
    vanish: o.Vanish = None,
    variables: o.Variables = "shortest",
    massless: o.Massless = False,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Sum a CHY integrand over all solutions.

    The integrand is the Jacobian J times the factors, and the sum is in closed form, or exact at a
    point. C alone has the word 12...n. A factor is read as `chy compare` reads a formula. Limits:
    n <= 11, and less for long integrands.

    \b
    Examples:
      chy sum -n 6 C_123456 C_124365
      chy sum -n 4 "PT[1,2,3,4]^2 z12 z34/(z13 z24)"
      chy sum -n 6 "I*C*PfA^2"
      chy point -n 5 --kind rational -o point.json
      chy sum I PfPsi PfPsi --at point.json --helicities --+++
    """
    from ..representation.point_masses import massive_lines_at
    from ..typed.factor_names import FactorNames
    from ..typed.integrands import factors_in
    from ..words.alphabet import Alphabet

    destination = Destination(
        format, output, symbolic=True, width=width, notation=notation, label=label, source=at
    )
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    process, point = o.locate(points, pairs, where, prime)
    chosen, in_momenta = o.share_masses(massive, massive_line, helicities, variables)
    # With no helicities the amplitudes are symbols, and the point's masses do not show.
    masses_from = None if helicities is None else point
    alphabet = Alphabet(process.points, process.pairs)
    lines = massive_lines_at(alphabet, chosen, masses_from)
    names = FactorNames(alphabet, o.chosen_inverse(context, inverse, vanish), helicities, lines)
    found = factors_in(names, factors, point)
    names.check_options(
        helicities=helicities is not None,
        inverse=o.has_inverse(context, vanish),
        massive=bool(chosen),
    )
    with showing_progress() as progress:
        result = process.sum_formula(*found, at=point, prime=prime, progress=progress)
    destination.write(o.in_variables(context, result, variables, in_momenta, massless))
