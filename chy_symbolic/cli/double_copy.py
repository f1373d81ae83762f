"""The commands of the double copy."""

from typing import Annotated

from typer import Context, Option

import chy_symbolic as chy

from . import options as o
from .display import Destination, check_picture, showing_progress, write_picture

_Helicities = Annotated[
    str | None,
    Option(
        "--helicities",
        metavar="SIGNS",
        help="Write each A(w) for these helicities, outgoing and in label order: in "
        "brackets, or at a point as a number.",
    ),
]


def double_ordered(
    context: Context,
    points: o.Points = None,
    pairs: o.Pairs = None,
    rows: Annotated[
        list[str] | None, Option("--row", metavar="WORD", help="Any ordering; may be repeated.")
    ] = None,
    columns: Annotated[
        list[str] | None, Option("--column", metavar="WORD", help="Any ordering; may be repeated.")
    ] = None,
    entry: o.Entry = None,
    at: o.At = None,
    reaction: o.Reaction = None,
    event: o.Event = None,
    masses: o.Masses = None,
    tolerance: o.Tolerance = None,
    layout: o.Layout = None,
    prime: o.Prime = None,
    variables: o.Variables = "shortest",
    massive: o.Massive = False,
    massive_line: o.MassiveLine = None,
    massless: o.Massless = False,
    plot: o.Plot = None,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    style: o.Style = "list",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Write the flavoured double-ordered amplitudes m.

    The words of m(w|v) are those of B, or any that you give. --plot draws the graphs of one entry.
    Limits: n <= 8, or n <= 10 at a point.

    \b
    Examples:
      chy double-ordered -n 6 -q 3
      chy double-ordered -n 6 -q 3 --entry 123456 123456 --plot graphs.png
    """
    destination = Destination(
        format,
        output,
        symbolic=True,
        width=width,
        notation=notation,
        style=style,
        label=label,
        source=at,
        plot=plot,
    )
    lines = o.massive_lines(massive, massive_line)
    check_picture(plot)
    if entry:
        if rows or columns:
            raise chy.ChyError("--entry gives one row and one column; leave --row and --column out")
        rows, columns = [entry[0]], [entry[1]]
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    process, point = o.locate(points, pairs, where, prime)
    result = process.double_ordered(
        rows=rows or None, columns=columns or None, at=point, prime=prime
    )
    if plot and result.shape != (1, 1):
        raise chy.ChyError("--plot draws the graphs of one entry; give it with --entry")
    figure = process.draw_graphs(result.rows[0], result.columns[0]) if plot else None
    destination.write(o.in_variables(context, result, variables, lines, massless))
    if plot and figure:
        write_picture(figure, plot)


def klt_kernel(
    context: Context,
    points: o.Points = None,
    pairs: o.Pairs = None,
    entry: o.Entry = None,
    at: o.At = None,
    reaction: o.Reaction = None,
    event: o.Event = None,
    masses: o.Masses = None,
    tolerance: o.Tolerance = None,
    layout: o.Layout = None,
    prime: o.Prime = None,
    variables: o.Variables = "shortest",
    massive: o.Massive = False,
    massive_line: o.MassiveLine = None,
    massless: o.Massless = False,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    style: o.Style = "list",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Write the KLT kernel Q, the inverse of m.

    Its rows are B and its columns B'. Limits: n <= 8 and n_q <= 3 in closed form; n <= 9 at a
    point, or n = 10 for n_q = 5 modulo a prime.

    \b
    Examples:
      chy klt-kernel -n 6 -q 3 -o kernel.tex
      chy point -n 6 -q 3 --kind rational -o point.json
      chy klt-kernel --at point.json
    """
    destination = Destination(
        format,
        output,
        symbolic=True,
        width=width,
        notation=notation,
        style=style,
        label=label,
        source=at,
    )
    lines = o.massive_lines(massive, massive_line)
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    process, point = o.locate(points, pairs, where, prime)
    kernel = process.klt_kernel(at=point, prime=prime)
    result = kernel.entry(*entry) if entry else kernel
    destination.write(o.in_variables(context, result, variables, lines, massless))


def flavoured_factor(
    word: o.WordText,
    points: o.Points = None,
    pairs: o.Pairs = None,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Write the factor D(WORD, z).

    Limit: n <= 12.

    \b
    Example:
      chy flavoured-factor 125346 -q 3
    """
    destination = Destination(
        format, output, symbolic=True, width=width, notation=notation, label=label
    )
    destination.write(o.process_of_word(word, points, pairs).flavoured_factor(word))


def flavour_weight(
    points: o.Points = None,
    pairs: o.Pairs = None,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Write the factor U, a product of cross-ratios.

    Limit: n <= 12.

    \b
    Example:
      chy flavour-weight -n 6 -q 3
    """
    destination = Destination(
        format, output, symbolic=True, width=width, notation=notation, label=label
    )
    process, _ = o.locate(points, pairs)
    destination.write(process.flavour_weight())


def klt_integrand(
    context: Context,
    points: o.Points = None,
    pairs: o.Pairs = None,
    helicities: _Helicities = None,
    massive: o.Massive = False,
    massive_line: o.MassiveLine = None,
    at: o.At = None,
    reaction: o.Reaction = None,
    event: o.Event = None,
    masses: o.Masses = None,
    tolerance: o.Tolerance = None,
    layout: o.Layout = None,
    prime: o.Prime = None,
    variables: o.Variables = "shortest",
    massless: o.Massless = False,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Write the integrand E in terms of D(v, z) and A(w).

    Limits: n <= 8 and n_q <= 3, or n <= 9 at a point. With helicities, n <= 8; in brackets with a
    mass, n <= 6.

    \b
    Examples:
      chy klt-integrand -n 6 -q 3 -o E.tex
      chy klt-integrand -n 4 -q 2 --helicities +-+- --massive-line 1
    """
    destination = Destination(
        format, output, symbolic=True, width=width, notation=notation, label=label, source=at
    )
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    process, point = o.locate(points, pairs, where, prime)
    lines, in_momenta = o.share_masses(massive, massive_line, helicities, variables)
    result = process.klt_integrand(at=point, prime=prime, helicities=helicities, massive=lines)
    destination.write(o.in_variables(context, result, variables, in_momenta, massless))


def numerators(
    context: Context,
    points: o.Points = None,
    pairs: o.Pairs = None,
    helicities: _Helicities = None,
    massive: o.Massive = False,
    massive_line: o.MassiveLine = None,
    at: o.At = None,
    reaction: o.Reaction = None,
    event: o.Event = None,
    masses: o.Masses = None,
    tolerance: o.Tolerance = None,
    layout: o.Layout = None,
    prime: o.Prime = None,
    variables: o.Variables = "shortest",
    massless: o.Massless = False,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Write the numerator of each allowed cubic graph.

    Limits: n <= 8, and a point for n_q = 4. In brackets with a mass, n <= 6.

    \b
    Examples:
      chy numerators -n 5 -q 2
      chy point --process "u u~ > t t~ g" --masses t=173 -o ttg.json
      chy numerators --at ttg.json --helicities +-+--
    """
    destination = Destination(
        format, output, symbolic=True, width=width, notation=notation, label=label, source=at
    )
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    process, point = o.locate(points, pairs, where, prime)
    lines, in_momenta = o.share_masses(massive, massive_line, helicities, variables)
    result = process.numerators(at=point, prime=prime, helicities=helicities, massive=lines)
    destination.write(o.in_variables(context, result, variables, in_momenta, massless))


def gravity(
    context: Context,
    helicities: Annotated[
        str,
        Option(
            "--helicities",
            metavar="SIGNS",
            help="The helicities of the first copy of QCD, outgoing and in label order.",
        ),
    ],
    other: Annotated[
        str | None,
        Option("--other", metavar="SIGNS", help="Those of the second copy; by default, the same."),
    ] = None,
    points: o.Points = None,
    pairs: o.Pairs = None,
    massive: o.Massive = False,
    massive_line: o.MassiveLine = None,
    at: o.At = None,
    reaction: o.Reaction = None,
    event: o.Event = None,
    masses: o.Masses = None,
    tolerance: o.Tolerance = None,
    layout: o.Layout = None,
    prime: o.Prime = None,
    digits: o.Digits = 16,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Give a gravity amplitude in brackets, or at a point.

    It is the double copy of QCD, with kappa = 2. At a point it comes from the KLT kernel and from
    the CHY sum. Limits: n <= 8, and 300 digits; in brackets, n <= 6.

    \b
    Examples:
      chy gravity -q 1 --helicities ++-- --massive
      chy point --process "u u~ > t t~ g" --masses t=173 -o ttg.json
      chy gravity --at ttg.json --helicities +-+-- --other --+-+
    """
    from ..double_copy.gravity_at_point import gravity_at
    from ..words.alphabet import Alphabet

    destination = Destination(
        format, output, symbolic=at is None, width=width, notation=notation, label=label, source=at
    )
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    lines = o.massive_lines(massive, massive_line)
    if at is None and points is None:
        points = sum(sign in "+-\u2212" for sign in helicities) or None
    process, point = o.locate(points, pairs, where, prime)
    if point is None:
        if prime is not None or o.is_given(context, "digits"):
            raise chy.ChyError("--prime and --digits are for a value; give the point with --at")
        destination.write(process.gravity(helicities, other, massive=lines))
        return
    o.require_stated_pairs(point)
    alphabet = Alphabet(process.points, process.pairs)
    with showing_progress() as progress:
        value = gravity_at(alphabet, helicities, other, point, prime, lines, digits, progress)
    destination.write(value)
