"""The commands that print words and formulas."""

from typing import Annotated

from typer import Argument, Context, Option

import chy_symbolic as chy

from ..errors import check_choice, warn_unused
from . import options as o
from .display import Destination, note

# Past so many characters, about a page, a shorter form is worth a note.
_LONG_OUTPUT = 4000


def basis(
    points: o.Points = None,
    pairs: o.Pairs = None,
    name: Annotated[
        str,
        Option(
            "--set",
            metavar="NAME",
            help="B (the amplitude basis), B' (its mirror image), B0 (the gluon basis), W0 (all "
            "words), W1 (those from 1), W2 (from 1 to n) or W3 (Dyck words).",
        ),
    ] = "B",
    format: o.TableFormat = None,
    output: o.Output = None,
) -> None:
    """List the amplitude basis B, or another set of words.

    Limit: n <= 12, and 500,000 words.

    \b
    Examples:
      chy basis -n 6 -q 3
      chy basis -n 6 -q 2 --set W3 --format json
    """
    from ..results.word_list import word_list

    destination = Destination(format, output, symbolic=False)
    process, _ = o.locate(points, pairs)
    destination.write(word_list(process.points, process.pairs, name.upper()))


def cyclic_factor(
    word: o.WordText,
    points: o.Points = None,
    pairs: o.Pairs = None,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Write C-hat(WORD, z) in Parke-Taylor factors.

    Limit: n <= 12.

    \b
    Examples:
      chy cyclic-factor 153426 -q 3
      chy cyclic-factor "q1 g1 qbar2 q2 qbar1" --format latex-fragment
    """
    destination = Destination(
        format, output, symbolic=True, width=width, notation=notation, label=label
    )
    destination.write(o.process_of_word(word, points, pairs).cyclic_factor(word))


def reduce(
    context: Context,
    word: o.WordText,
    points: o.Points = None,
    pairs: o.Pairs = None,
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
    """Write A(WORD) in terms of the basis amplitudes.

    Limit: n <= 8.

    \b
    Example:
      chy reduce 12435 -q 2
    """
    destination = Destination(
        format, output, symbolic=True, width=width, notation=notation, label=label
    )
    lines = o.massive_lines(massive, massive_line)
    result = o.process_of_word(word, points, pairs).reduce(word)
    destination.write(o.in_variables(context, result, variables, lines, massless))


def matrix(
    context: Context,
    name: Annotated[str, Argument(metavar="NAME", help="F, S or G.")],
    points: o.Points = None,
    pairs: o.Pairs = None,
    rows: Annotated[
        list[str] | None,
        Option(
            "--row",
            metavar="WORD",
            help="Give the row of F for this word, which runs from 1 to n; may be repeated.",
        ),
    ] = None,
    inverse: o.Inverse = "paper",
    vanish: o.Vanish = None,
    form: o.Form = "auto",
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
    """Write the matrix F, S or G.

    F is the BCJ matrix, S the momentum kernel and G a right inverse of F. Limit: n <= 8, or n = 9
    at a point modulo a prime. The recursive G reaches n = 9, and one entry of it n = 10, or 11 at
    a point.

    \b
    Examples:
      chy matrix F -n 6 -q 3
      chy matrix F -n 6 -q 3 --row 152346
      chy matrix F -n 6 -q 3 --notation paper --style matrix -o F.tex
      chy matrix G -n 7 -q 3 --inverse recursive -o G.m
    """
    from ..bcj.inverses import NAMED
    from ..bcj.matrices import FORMS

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
    check_choice("matrix", name.upper(), ("F", "S", "G"))
    check_choice("inverse", inverse, tuple(NAMED))
    check_choice("form", form, FORMS)
    if rows and name.upper() != "F":
        raise chy.ChyError("--row applies to F only; use --entry for one entry of S or G")
    if vanish and name.upper() != "G":
        raise chy.ChyError("--vanish applies to G only")
    for option in ("inverse", "form"):
        if o.is_given(context, option) and name.upper() != "G":
            warn_unused(f"--{option}", "it applies to G only")
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    process, point = o.locate(points, pairs, where, prime)
    if name.upper() == "F":
        result = process.bcj_matrix(rows=rows or None, at=point, prime=prime)
    elif name.upper() == "S":
        result = process.kernel(at=point, prime=prime)
    else:
        result = process.right_inverse(
            inverse=o.chosen_inverse(context, inverse, vanish), form=form, at=point, prime=prime
        )
    length = destination.write(
        o.in_variables(context, _entry(result, entry), variables, lines, massless)
    )
    _explain_long_fractions(point, prime)
    if name.upper() == "G" and point is None and process.pairs > 2:
        _suggest_recursive(vanish or inverse, length)


def coefficients(
    context: Context,
    points: o.Points = None,
    pairs: o.Pairs = None,
    inverse: o.Inverse = "paper",
    vanish: o.Vanish = None,
    form: o.Form = "auto",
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
    """Write the coefficients c of E-hat.

    They are expanded through n = 6, and a chain of definitions beyond. Limit: n <= 8, or n = 9 at a
    point modulo a prime. One entry of the recursive c reaches n = 10, or 11 at a point.

    \b
    Examples:
      chy coefficients -n 6 -q 3 --inverse recursive -o six-point.tex
      chy coefficients -n 6 -q 3 --vanish 132456 --vanish 145236
      chy coefficients -n 7 -q 3 --entry 1234576 1246357 -o entry.py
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
    result = process.coefficients(
        inverse=o.chosen_inverse(context, inverse, vanish), form=form, at=point, prime=prime
    )
    length = destination.write(
        o.in_variables(context, _entry(result, entry), variables, lines, massless)
    )
    _explain_long_fractions(point, prime)
    if point is None and process.pairs > 2:
        _suggest_recursive(vanish or inverse, length)


def integrand(
    context: Context,
    points: o.Points = None,
    pairs: o.Pairs = None,
    inverse: o.Inverse = "paper",
    vanish: o.Vanish = None,
    form: o.Form = "auto",
    helicities: Annotated[
        str | None,
        Option(
            "--helicities",
            metavar="SIGNS",
            help="Write each A(w) in spinor brackets for these helicities, outgoing and in label "
            "order.",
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
    variables: o.Variables = "shortest",
    massless: o.Massless = False,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Write E-hat in terms of C(v-bar, z) and A(w).

    Limit: n <= 10 with the recursive inverse; otherwise n <= 8, or n = 9 at a point modulo a prime.
    With helicities, n <= 8, and n <= 6 with a mass.

    \b
    Examples:
      chy integrand -n 7 -q 3 --inverse recursive
      chy integrand -n 6 -q 3 --inverse recursive --helicities +-+-+- -o integrand.tex
    """
    destination = Destination(
        format, output, symbolic=True, width=width, notation=notation, label=label, source=at
    )
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    process, point = o.locate(points, pairs, where, prime)
    lines, in_momenta = o.share_masses(massive, massive_line, helicities, variables)
    result = process.integrand(
        inverse=o.chosen_inverse(context, inverse, vanish),
        form=form,
        at=point,
        prime=prime,
        helicities=helicities,
        massive=lines,
    )
    length = destination.write(o.in_variables(context, result, variables, in_momenta, massless))
    if point is None and (process.pairs > 2 or process.points > 6):
        _suggest_recursive(vanish or inverse, length)


def poles(
    context: Context,
    name: Annotated[
        str, Argument(metavar="[NAME]", help="c, F, S, G or Q, or a closed form saved as JSON.")
    ] = "c",
    points: o.Points = None,
    pairs: o.Pairs = None,
    inverse: o.Inverse = "paper",
    vanish: o.Vanish = None,
    entry: o.Entry = None,
    format: o.TableFormat = None,
    notation: o.Notation = "plain",
    output: o.Output = None,
) -> None:
    """List the true poles, and say which are physical.

    Limit: that of the matrix. From n = 7, the poles of the inverse 'paper' are too long to write.

    \b
    Examples:
      chy poles -n 7 -q 3 --inverse recursive
      chy poles F -n 6 -q 3 --entry 132546 143256
    """
    is_saved = name.upper() not in ("C", "F", "S", "G", "Q")
    destination = Destination(
        format, output, symbolic=False, notation=notation, source=name if is_saved else None
    )
    chosen = o.chosen_inverse(context, inverse, vanish)
    has_inverse = o.has_inverse(context, vanish)
    if is_saved:
        if points is not None or pairs is not None or has_inverse:
            raise chy.ChyError(
                f"{name} is not c, F, S, G or Q, and a saved file takes no -n, -q or inverse"
            )
        result = chy.load(name)
    elif name.upper() in ("F", "S", "Q"):
        if has_inverse:
            raise chy.ChyError("--inverse and --vanish apply to c and G only")
        process, _ = o.locate(points, pairs)
        matrices = {"F": process.bcj_matrix, "S": process.kernel, "Q": process.klt_kernel}
        result = matrices[name.upper()]()
    else:
        process, _ = o.locate(points, pairs)
        build = process.coefficients if name.upper() == "C" else process.right_inverse
        result = build(inverse=chosen, form="nested")
    destination.write(_entry(result, entry).poles())


def convert(
    context: Context,
    file: Annotated[str, Argument(metavar="FILE", help="A closed form saved as JSON.")],
    entry: o.Entry = None,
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
    """Write a saved closed form in another format.

    Limit: a file of 128 MB.

    \b
    Example:
      chy coefficients -n 6 -q 3 -o c.json
      chy convert c.json -o c.frm
    """
    destination = Destination(
        format,
        output,
        symbolic=True,
        width=width,
        notation=notation,
        style=style,
        label=label,
        source=file,
    )
    lines = o.massive_lines(massive, massive_line)
    destination.write(
        o.in_variables(context, _entry(chy.load(file), entry), variables, lines, massless)
    )


def _suggest_recursive(inverse: str | list[str], length: int) -> None:
    from ..bcj.inverses import NAMED

    is_long = isinstance(inverse, str) and not NAMED[inverse].has_short_entries
    if is_long and length > _LONG_OUTPUT:
        note(f"this has {length:,} characters; with --inverse recursive it is far shorter")


def _explain_long_fractions(point: "chy.Point | None", prime: int | None) -> None:
    """Momenta in decimals are moved exactly on shell, which gives them very long invariants."""
    if point is not None and point.shift and prime is None:
        note(
            "the values are exact, and so are long fractions here. In Python, numpy.array(result, "
            "complex) gives decimals; a point from chy point --kind rational gives short fractions"
        )


def _entry(result: "chy.ClosedForm", entry: tuple[str, str] | None) -> "chy.ClosedForm":
    """Return the result, or the one entry of it that was asked for."""
    if not entry:
        return result
    if not isinstance(result, chy.WordMatrix):
        raise chy.ChyError("--entry needs a matrix")
    return result.entry(*entry)
