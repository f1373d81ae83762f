"""The commands that go through the solutions of the scattering equations."""

from typing import Annotated

from typer import Context, Option

import chy_symbolic as chy

from .. import limits
from . import options as o
from .display import Destination, check_picture, showing_progress, write_picture
from .sums import NAMES


def eliminate(
    context: Context,
    points: o.Points = None,
    pairs: o.Pairs = None,
    at: o.At = None,
    reaction: o.Reaction = None,
    event: o.Event = None,
    masses: o.Masses = None,
    tolerance: o.Tolerance = None,
    layout: o.Layout = None,
    prime: o.Prime = None,
    parametrisation: Annotated[
        bool,
        Option("--parametrisation", help="Each z as N_k(t)/P'(t), in place of the long basis."),
    ] = False,
    variables: o.Variables = "shortest",
    massive: o.Massive = False,
    massive_line: o.MassiveLine = None,
    massless: o.Massless = False,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Reduce the scattering equations to one polynomial.

    It writes that polynomial P, the eliminant, with the lex Groebner basis or a parametrisation.
    Limits: n <= 5 with symbolic invariants (n = 6 gives a parametrisation instead of the basis),
    n <= 8 at a rational point, n <= 9 modulo a prime.

    \b
    Examples:
      chy eliminate -n 5
      chy point -n 6 --kind rational -o point.json
      chy eliminate --at point.json --parametrisation
      chy eliminate --at point.json --prime 2147483647
    """
    destination = Destination(
        format, output, symbolic=True, width=width, notation=notation, label=label, source=at
    )
    lines = o.massive_lines(massive, massive_line)
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    process, point = o.locate(points, pairs, where, prime)
    with showing_progress() as progress:
        elimination = process.eliminate(
            at=point, prime=prime, progress=progress, parametrisation=parametrisation
        )
        if not parametrisation:
            progress("eliminating: the basis, step", 1, 0)
        destination.write(o.in_variables(context, elimination, variables, lines, massless))


def solve(
    context: Context,
    at: o.At = None,
    reaction: o.Reaction = None,
    event: o.Event = None,
    masses: o.Masses = None,
    tolerance: o.Tolerance = None,
    layout: o.Layout = None,
    points: o.Points = None,
    pairs: o.Pairs = None,
    digits: o.Digits = 30,
    values: Annotated[
        list[str] | None,
        Option(
            "--values",
            metavar="FACTOR",
            help="Tabulate this on each solution; may be repeated. It may hold J, the masses m_k, "
            f"the brackets a_i_j and b_i_j, {NAMES}.",
        ),
    ] = None,
    sectors: Annotated[
        bool,
        Option(
            "--sectors",
            help="Tabulate the sector k of each solution, which is the number of negative "
            "helicities that it serves. It needs massless momenta.",
        ),
    ] = False,
    helicities: Annotated[
        str | None,
        Option(
            "--helicities",
            metavar="SIGNS",
            help="The helicities for the factors of --values, outgoing and in label order.",
        ),
    ] = None,
    inverse: o.Inverse = "paper",
    vanish: o.Vanish = None,
    plot: o.Plot = None,
    format: o.TableFormat = None,
    output: o.Output = None,
) -> None:
    """Solve the scattering equations at the point of --at.

    It writes all (n-3)! solutions, each certified, or the values of factors on them. Limits:
    n <= 10, and 10,000 digits.

    \b
    Examples:
      chy point -n 5 -o point.json
      chy solve --at point.json --digits 50
      chy solve --at point.json --sectors --values J --values PfPsi --helicities --+++
    """
    from ..representation.solution_table import value_table
    from ..typed.factor_names import FactorNames
    from ..typed.integrands import factors_in
    from ..words.alphabet import Alphabet

    destination = Destination(format, output, symbolic=False, source=at, plot=plot)
    check_picture(plot)
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    process, point = _at_point(points, pairs, where, limits.SOLVING)
    # The helicities go into the symbols at the point, which needs no formula in brackets.
    alphabet = Alphabet(process.points, process.pairs)
    names = FactorNames(alphabet, o.chosen_inverse(context, inverse, vanish), has_jacobian=True)
    products = {text: factors_in(names, [text], point) for text in values or ()}
    names.check_options(helicities=helicities is not None, inverse=o.has_inverse(context, vanish))
    with showing_progress() as progress:
        solutions = process.solve(at=point, digits=digits, progress=progress)
    is_table = products or sectors
    destination.write(
        value_table(solutions, products, sectors, helicities) if is_table else solutions
    )
    if plot:
        write_picture(solutions.plot(), plot)


def amplitude(
    context: Context,
    word: o.WordText,
    at: o.At = None,
    reaction: o.Reaction = None,
    event: o.Event = None,
    masses: o.Masses = None,
    tolerance: o.Tolerance = None,
    layout: o.Layout = None,
    helicities: Annotated[
        str,
        Option(
            "--helicities",
            metavar="SIGNS",
            help="The helicities, outgoing and in label order, as +-+-. At a point they may be "
            "all.",
        ),
    ] = "all",
    massive: o.Massive = False,
    massive_line: o.MassiveLine = None,
    points: o.Points = None,
    pairs: o.Pairs = None,
    inverse: o.Inverse = "paper",
    vanish: o.Vanish = None,
    digits: o.Digits = 16,
    prime: o.Prime = None,
    variables: o.Variables = "shortest",
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Give A(WORD) in spinor brackets, or at a point.

    At a point it comes from the recursion and from the CHY sum. Limits: n <= 8, and 300 digits; in
    brackets with a mass, n <= 6.

    \b
    Examples:
      chy amplitude 123456 -q 3 --helicities +-+-+-
      chy amplitude 1234 -q 1 --helicities ++-- --massive --format latex-math
      chy point --process "u u~ > t t~ g" --masses t=173 -o ttg.json
      chy amplitude 12345 --at ttg.json --helicities +-+--
    """
    destination = Destination(
        format, output, symbolic=at is None, width=width, notation=notation, label=label, source=at
    )
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    lines = o.massive_lines(massive, massive_line)
    if at is None:
        if o.is_given(context, "digits"):
            raise chy.ChyError("--digits is for a value; give the point with --at")
        if prime is not None:
            raise chy.ChyError("a prime needs a point to reduce; give one with --at")
        if o.has_inverse(context, vanish):
            raise chy.ChyError("an inverse is for the CHY sum; give the point with --at")
        process = o.process_of_word(word, points, pairs)
        process, _ = o.locate(process.points, process.pairs, where)
        result = process.amplitude(word, helicities, massive=lines)
        destination.write(o.in_variables(context, result, variables))
        return
    if o.is_given(context, "variables"):
        raise chy.ChyError("--variables is for a formula; leave the point out")
    process, point = _at_point(points, pairs, where, limits.AMPLITUDE, prime)
    o.require_stated_pairs(point)
    with showing_progress() as progress:
        values = process.amplitude(
            word,
            helicities,
            at=point,
            inverse=o.chosen_inverse(context, inverse, vanish),
            digits=digits,
            massive=lines,
            prime=prime,
            progress=progress,
        )
    destination.write(values)


def verify(
    context: Context,
    points: o.Points = None,
    pairs: o.Pairs = None,
    massive: o.Massive = False,
    massive_line: o.MassiveLine = None,
    inverse: o.Inverse = "paper",
    vanish: o.Vanish = None,
    seed: o.Seed = 1,
    prime: o.Prime = None,
    gaussian: Annotated[
        bool, Option("--gaussian", help="Take a point with complex invariants.")
    ] = False,
    symbolic: Annotated[
        bool, Option("--symbolic", help="Prove it as an identity of rational functions.")
    ] = False,
    theorem: Annotated[
        str,
        Option(
            "--theorem",
            metavar="NAME",
            help="paper (the sum of C-hat E-hat) or klt (the sum of U D E).",
        ),
    ] = "paper",
    format: o.TableFormat = None,
    output: o.Output = None,
) -> None:
    """Check the CHY sum against the Feynman rules.

    The check is exact, for all n! orderings. It works over Q(i) for n <= 6, and modulo a prime
    beyond. Limits: n <= 8; with --symbolic, n <= 6, or n <= 7 with the inverse recursive or compact
    or the theorem klt.

    \b
    Examples:
      chy verify -n 6 -q 3 --massive
      chy verify -n 6 -q 3 --symbolic --inverse recursive
      chy verify -n 6 -q 3 --theorem klt
    """
    destination = Destination(format, output, symbolic=False)
    process, _ = o.locate(points, pairs)
    if theorem == "klt" and o.has_inverse(context, vanish):
        raise chy.ChyError("the theorem 'klt' needs no right inverse; leave the inverse out")
    with showing_progress() as progress:
        outcome = process.verify(
            inverse=o.chosen_inverse(context, inverse, vanish),
            massive=o.massive_lines(massive, massive_line),
            seed=seed,
            prime=prime,
            gaussian=gaussian,
            symbolic=symbolic,
            theorem=theorem,
            progress=progress,
        )
    destination.write(outcome)
    if not outcome:
        raise chy.CheckError(f"{outcome.mismatches} of {outcome.orderings} orderings differ")


def _at_point(
    points: int | None,
    pairs: int | None,
    where: o.PointOptions,
    limit: limits.SizeLimit,
    prime: int | None = None,
) -> "tuple[chy.Process, chy.Point]":
    limit.require(points or 0)
    if where.at is None:
        raise chy.ChyError("give the kinematic point with --at")
    process, point = o.locate(points, pairs, where, prime)
    assert point is not None
    return process, point
