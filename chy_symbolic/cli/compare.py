"""The command that compares two formulas or saved results."""

import os
import re
from typing import TYPE_CHECKING, Annotated
from warnings import warn

from typer import Argument, Exit, Option

import chy_symbolic as chy

from ..files import read_text
from . import options as o
from .display import Destination

if TYPE_CHECKING:
    from chy_symbolic import ClosedForm, Process

_SIDE = "A formula, a file that holds one, a result saved as JSON, or - for standard input."
# No formula ends so, and a missing file should not be read as one.
_LIKE_A_FILE = r"\S*\.(json|tex|txt|m|wl|dat|out|frm|py)"
_LIKE_A_NAME_OF_A_FILE = r"[a-z]{3}[\w/-]*"


def compare(
    first: Annotated[str, Argument(metavar="A", help=_SIDE)],
    second: Annotated[
        str | None, Argument(metavar="[B]", help="The same; leave it out beside --amplitude.")
    ] = None,
    points: o.Points = None,
    pairs: o.Pairs = None,
    amplitude: Annotated[
        str | None,
        Option(
            "--amplitude",
            metavar="WORD",
            help="Compare A with the package's amplitude for this ordering.",
        ),
    ] = None,
    helicities: Annotated[
        str | None,
        Option(
            "--helicities",
            metavar="SIGNS",
            help="The helicities for --amplitude, outgoing and in label order.",
        ),
    ] = None,
    massive: o.Massive = False,
    massive_line: o.MassiveLine = None,
    convention: Annotated[
        str | None,
        Option(
            "--convention",
            metavar="NAME",
            help="What a typed s_{12} means when there are masses: physical for (p_1 + p_2)^2, "
            "or hatted for the paper's invariant.",
        ),
    ] = None,
    brackets: Annotated[
        str | None,
        Option("--brackets", metavar="NAME", help="The signs of typed brackets: ours or lips."),
    ] = None,
    entry: Annotated[
        tuple[str, str] | None,
        Option("--entry", metavar="ROW COLUMN", help="Only this entry of each matrix."),
    ] = None,
    format: o.TableFormat = None,
    output: o.Output = None,
) -> None:
    """Compare two formulas or saved results.

    It tells whether A and B are equal, equal up to a constant A/B, or different, and where.
    A formula may be written as for lips, S@M or LaTeX, or as we export it. A saved result or the
    word of --amplitude gives n; two formulas need -n. Legs have our labels: quark a is a, and its
    antiquark n + 1 - a. Exit status: 0 if equal, and else 1.

    Limit: n <= 12, and a million characters in a formula.

    \b
    Examples:
      chy compare "s_12 + s_13" "-s_14" -n 4
      chy compare "i <12>^4/(<12><23><34><41>)" --amplitude 1234 --helicities --++
      chy compare "<1|2+3|4]" "-<15>[54]" -n 5 --format json
    """
    from ..results.closed_form import formulas_as_made
    from ..typed.compared import compared

    given = [first] if second is None else [first, second]
    for side in given:
        destination = Destination(format, output, False, source=side if _is_file(side) else None)
    if (second is None) == (amplitude is None):
        raise chy.ChyError("give two things to compare: A and B, or A and --amplitude WORD")
    if (helicities is None) != (amplitude is None):
        raise chy.ChyError("--amplitude WORD and --helicities SIGNS go together")
    if given.count("-") > 1:
        raise chy.ChyError("only one of the two can come from standard input")
    sides, lines = list(map(_opened, given)), o.massive_lines(massive, massive_line)
    notes: tuple[str, ...] = ()
    if amplitude is not None and helicities is not None:
        if pairs is None and not isinstance(sides[0], str):
            saved = formulas_as_made(sides[0])
            pairs = saved.alphabet.pairs if saved.subject.depends_on_pairs else None
        process = o.process_of_word(amplitude, points, pairs)
        sides.append(process.amplitude(amplitude, helicities, massive=lines))
        notes = (_legs(process, amplitude, helicities),)
        lines = lines if isinstance(sides[0], str) else False
    answer = compared(sides, points, pairs, lines, convention, brackets, entry, notes)
    destination.write(answer)
    if not answer.equal:
        raise Exit(1)


def _legs(process: "Process", word: str, helicities: str) -> str:
    """Say what each label is in our amplitude, since a published formula may number its legs in
    another way."""
    from ..amplitudes.helicities import helicity_text, read_helicities

    labels = range(1, process.points + 1)
    signs = helicity_text(read_helicities(process.points, helicities))
    legs = zip(labels, process.names(labels), signs, strict=True)
    listed = ", ".join(f"{k} = {name} ({sign})" for k, name, sign in legs)
    return f"B is A({process.word(word)}), with the outgoing legs {listed}."


def _is_file(given: str) -> bool:
    return os.path.lexists(given) or bool(re.fullmatch(_LIKE_A_FILE, given))


def _opened(given: str) -> "ClosedForm | str":
    """Return the result that a file holds, or the text of a formula."""
    from ..output.records import MOST_MEGABYTES

    if given != "-" and not _is_file(given):
        if re.fullmatch(_LIKE_A_NAME_OF_A_FILE, given):
            warn(f"there is no file {given}, so that is read as a formula", stacklevel=2)
        return given
    if given.lower().endswith(".json"):
        return chy.load(given)
    text = read_text(o.input_file(given), MOST_MEGABYTES, "a formula")
    if not re.match(r'\s*\{\s*"', text):
        return text
    if given == "-" or not os.path.isfile(given):
        raise chy.ChyError("a saved result is read from a file, and not from a pipe")
    return chy.load(given)
