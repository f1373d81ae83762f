"""The options that commands share, and the objects that they stand for."""

import sys
from typing import TYPE_CHECKING, Annotated, NamedTuple, TypeVar

from typer import Argument, Context, Option

import chy_symbolic as chy

if TYPE_CHECKING:
    from chy_symbolic import ClosedForm, Point, Process

_Given = TypeVar("_Given", bound=str | None)


def input_file(given: _Given) -> _Given | str:
    """Return the path to read, where a dash stands for standard input."""
    return "/dev/stdin" if given == "-" else given


Points = Annotated[int | None, Option("--points", "-n", metavar="N", help="Number of particles.")]
Pairs = Annotated[
    int | None, Option("--pairs", "-q", metavar="N", help="Number of quark-antiquark pairs.")
]
WordText = Annotated[
    str, Argument(metavar="WORD", help='An ordering: 153426, 1,5,3,4,2,6 or "q1 qbar2 g1 ...".')
]
At = Annotated[
    str | None,
    Option(
        "--at",
        metavar="POINT",
        help="A file with momenta, spinors, invariants or events; - for standard input.",
        callback=input_file,
    ),
]
Reaction = Annotated[
    str | None,
    Option("--process", metavar="TEXT", help='What the rows of the file are, as "u u~ > t t~ g".'),
]
Event = Annotated[
    int | None, Option("--event", metavar="K", help="Which event of a file of events, from 1.")
]
Masses = Annotated[
    str | None, Option("--masses", metavar="LIST", help="Quark masses, as t=173,b=4.75.")
]
Tolerance = Annotated[
    str | None,
    Option(
        "--tolerance",
        metavar="X",
        help="How far off shell the momenta may be, relative to their energy; by default, "
        "what their digits allow.",
    ),
]
Layout = Annotated[
    str | None,
    Option(
        "--layout",
        metavar="WORDS",
        help="How to read an ambiguous file. Join with commas: rows or columns; "
        "energy-first, energy-last, spinors or twistors; physical, outgoing, incoming "
        "or hatted; physical-names or crossed-names; process-order or label-order.",
    ),
]
Prime = Annotated[
    int | None,
    Option("--prime", metavar="P", help="Take the values at the point modulo this prime."),
]
Inverse = Annotated[
    str,
    Option(
        "--inverse", metavar="NAME", help="The right inverse of F: recursive, paper or compact."
    ),
]
Vanish = Annotated[
    list[str] | None,
    Option(
        "--vanish",
        metavar="WORD",
        help="In place of --inverse: define G by completing B to a basis with this word. "
        "Give it (n-3)! - N_basis times.",
    ),
]
Form = Annotated[
    str,
    Option(
        "--form",
        metavar="NAME",
        help="expanded (one fraction for each entry), nested (a chain of definitions), or "
        "auto to choose by size.",
    ),
]
Variables = Annotated[
    str,
    Option(
        "--variables",
        metavar="NAME",
        help="Write the result in shortest (any s_I), independent (a fixed basis of s_ij) or "
        "momenta (p_i.p_j and masses).",
    ),
]
Entry = Annotated[
    tuple[str, str] | None,
    Option("--entry", metavar="ROW COLUMN", help="One entry, with the definitions that it needs."),
]
Massive = Annotated[bool, Option("--massive", help="Give every quark line a mass.")]
MassiveLine = Annotated[
    list[int] | None,
    Option(
        "--massive-line", metavar="A", help="Give the quark line number A a mass; may be repeated."
    ),
]
Massless = Annotated[
    bool, Option("--massless", help="With --variables momenta: give no quark line a mass.")
]
Seed = Annotated[int, Option("--seed", metavar="N", help="Seed of the random point.")]
Digits = Annotated[int, Option("--digits", metavar="N", help="Correct decimal digits.")]
Plot = Annotated[
    str | None, Option("--plot", metavar="FILE", help="Also draw a picture: .png, .pdf or .svg.")
]
Format = Annotated[
    str | None,
    Option(
        "--format",
        metavar="NAME",
        help="text, json, latex or latex-fragment; for formulas also latex-math, mathematica, "
        "form, python or lips. By default it follows the suffix of -o.",
    ),
]
TableFormat = Annotated[
    str | None,
    Option(
        "--format",
        metavar="NAME",
        help="text, json, latex or latex-fragment. By default it follows the suffix of -o.",
    ),
]
Width = Annotated[
    str | None,
    Option(
        "--width",
        metavar="LENGTH",
        help="For LaTeX: the width of a line, as 16cm; by default 246pt.",
    ),
]
Notation = Annotated[
    str,
    Option(
        "--notation", metavar="NAME", help="For LaTeX: plain, or paper for the paper's symbols."
    ),
]
Style = Annotated[
    str,
    Option(
        "--style", metavar="NAME", help="For LaTeX: list (an equation for each entry) or matrix."
    ),
]
Label = Annotated[
    str | None,
    Option(
        "--label", metavar="TEXT", help="For LaTeX: the start of each equation's label, as eq:F."
    ),
]
Output = Annotated[
    str | None,
    Option("--output", "-o", metavar="FILE", help="Write to this file, whole or not at all."),
]


def is_given(context: Context, option: str) -> bool:
    """Tell whether the user gave the option, even if with its default value."""
    source = context.get_parameter_source(option)
    return source is not None and source.name != "DEFAULT"


def has_inverse(context: Context, vanish: list[str] | None) -> bool:
    """Tell whether the user chose an inverse, by --inverse or --vanish."""
    return bool(vanish) or is_given(context, "inverse")


def chosen_inverse(context: Context, inverse: str, vanish: list[str] | None) -> str | list[str]:
    """Return the `inverse` argument that --inverse or --vanish stands for."""
    if vanish and is_given(context, "inverse"):
        raise chy.ChyError("--inverse and --vanish each choose the inverse; give one of them")
    return vanish or inverse


def in_variables(
    context: Context,
    result: "ClosedForm",
    variables: str,
    massive: bool | list[int] = False,
    massless: bool = False,
) -> "ClosedForm":
    """Return the result in the variables of --variables, and without that option as it is. In
    momenta, only the lines that are chosen to be `massive` have a mass, or by default all."""
    if massless and massive:
        raise chy.ChyError("--massless leaves no line massive; give one choice of the masses")
    if (massless or massive) and variables != "momenta":
        raise chy.ChyError("masses do not show in invariants; add --variables momenta")
    if not is_given(context, "variables"):
        return result
    return result.rewrite(variables, massive=False if massless else massive or None)


def share_masses(
    every: bool, chosen: list[int] | None, helicities: str | None, variables: str
) -> tuple[bool | list[int], bool | list[int]]:
    """Return the massive lines for the amplitudes, and those for `in_variables`. With no
    helicities the amplitudes are symbols, and masses show only in the products of momenta."""
    lines = massive_lines(every, chosen)
    return (False, lines) if helicities is None and variables == "momenta" else (lines, False)


def massive_lines(every: bool, lines: list[int] | None) -> bool | list[int]:
    """Return the `massive` argument that --massive or --massive-line stands for."""
    if every and lines:
        raise chy.ChyError("--massive and --massive-line each choose the lines; give one of them")
    return lines or every


class PointOptions(NamedTuple):
    """The file of --at, and the options that say how to read it."""

    at: str | None = None
    process: str | None = None
    event: int | None = None
    masses: str | None = None
    tolerance: str | None = None
    layout: str | None = None

    @property
    def flags(self) -> list[str]:
        """Return the names of the options that were given."""
        return [f"--{name}" for name, value in self._asdict().items() if value is not None]


def locate(
    points: int | None,
    pairs: int | None,
    where: PointOptions | None = None,
    prime: int | None = None,
) -> "tuple[Process, Point | None]":
    """Return the process and the point, if there is one, and print how the point was read. The
    point supplies n and n_q where the options do not."""
    from ..points.point import reading_of

    if points is not None:
        chy.Process(points, pairs or 0)
    if where is None or where.at is None:
        if where and where.flags:
            raise chy.ChyError(f"{where.flags[0]} describes a point; give its file with --at")
        if points is None:
            raise chy.ChyError("give the number of particles with -n")
        return chy.Process(points, pairs or 0), None
    settings = {name: value for name, value in where._asdict().items() if name != "at"}
    point = chy.Point(where.at, points=points, pairs=pairs, prime=prime, **settings)
    if reading_of(point).has_legs or reading_of(point).notes:
        print(point, file=sys.stderr)
    return chy.Process(point.points, point.pairs or 0), point


def require_stated_pairs(point: "Point") -> None:
    """Refuse momenta that do not say which legs are quarks."""
    if point.pairs is None and point.masses is not None:
        raise chy.ChyError("the point does not say which legs are quarks; give --process or -q")


def process_of_word(word: str, points: int | None, pairs: int | None) -> "Process":
    """Return the process that a word belongs to. A word tells its own length and, if it is spelled
    by name, its quark pairs."""
    from ..words.alphabet import split_word

    letters = split_word(word)
    if pairs is None:
        pairs = len({letter for letter in letters if letter.startswith("qbar")})
    labels = [int(letter) for letter in letters if letter.isdigit()]
    return chy.Process(max([len(letters), *labels]) if points is None else points, pairs)
