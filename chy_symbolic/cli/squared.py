"""The command that squares amplitudes, and writes each event as it comes."""

import sys
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Annotated

from typer import Option

from ..errors import CheckError, ChyError
from ..progress import silent
from . import options as o
from .display import StreamedDestination, note, showing_progress

# While every event is refused, an earlier output file is left as it is, up to so many events.
_MOST_HELD = 10_000


def squared(
    at: Annotated[
        str,
        Option(
            "--at",
            metavar="FILE",
            help="A point, or events in any usual format; - for standard input.",
            callback=o.input_file,
        ),
    ],
    reaction: o.Reaction = None,
    alpha_s: Annotated[
        str | None, Option("--alpha-s", metavar="X", help="The strong coupling; without it, g = 1.")
    ] = None,
    colours: Annotated[
        int | None,
        Option(
            "--colours",
            metavar="N",
            help="The number of colours; by default 3, or the symbol N with --exact.",
        ),
    ] = None,
    route: Annotated[
        str, Option("--route", metavar="NAME", help="recursion, or chy for the CHY sum.")
    ] = "recursion",
    exact: Annotated[
        bool, Option("--exact", help="Exact values, at rational momenta that are on shell.")
    ] = False,
    event: o.Event = None,
    masses: o.Masses = None,
    tolerance: o.Tolerance = None,
    layout: o.Layout = None,
    all_weights: Annotated[
        bool, Option("--all-weights", help="Write each event's named weights too.")
    ] = False,
    engine: Annotated[
        str | None,
        Option(
            "--engine", metavar="NAME", help="compiled (the default with the extra fast) or numpy."
        ),
    ] = None,
    format: Annotated[
        str | None,
        Option("--format", metavar="NAME", help="text, json or csv; by default, the suffix of -o."),
    ] = None,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", help="Write to this file, as results come."),
    ] = None,
) -> None:
    """Compute |M|^2 at a point, or for each event.

    It is given both summed and averaged over colours and helicities. A bad event is reported by its
    number, the others are kept, and the exit status is 2. Limit: n <= 8, or 7 with --exact.

    \b
    Examples:
      chy point --process "g g > t t~ g" --masses t=173 -o ttg.json
      chy squared --at ttg.json --alpha-s 0.118
      chy squared --at ttg.json --route chy -o squared.csv
    """
    from ..colour.squared.outcomes import Outcome
    from ..colour.squared.report import RunReport
    from ..colour.squared.settings import read_settings
    from ..colour.squared.stream import outcomes
    from ..colour.squared.writers import choose_event_format, output_pieces
    from ..points.many.sources import events_in
    from ..points.point import read_options

    stream = StreamedDestination(output, source=at)
    format = choose_event_format(format, stream.path)
    settings = read_settings(alpha_s, colours, route, exact, all_weights, engine)
    options = read_options(reaction, None, None, None, masses, tolerance, layout)
    events = events_in(at, options, event)
    report, errors, count = RunReport(), Counter[type[ChyError]](), 0
    if events.lone and events.lone.momenta:
        print(events.lone.description(), file=sys.stderr)

    def reported(found: Iterator[Outcome]) -> Iterator[Outcome]:
        nonlocal count
        for outcome in found:
            count += 1
            report.add(outcome)
            if outcome.error:
                errors[type(outcome.error)] += 1
                print(f"error: {outcome.error}", file=sys.stderr)
            yield outcome

    with showing_progress() as progress:
        found = reported(
            outcomes(events, options, settings, silent if stream.is_terminal else progress)
        )
        held = []
        for outcome in found:
            held.append(outcome)
            if not outcome.error or len(held) == _MOST_HELD:
                stream.write(output_pieces(chain(held, found), settings, format))
                break
    if format == "csv" and settings.engine:  # The other formats say it themselves.
        note(f"engine: {settings.engine}")
    if not events.lone:
        for line in report.lines():
            note(line)
    if errors:
        kind = CheckError if set(errors) == {CheckError} else ChyError
        raise kind(f"{errors.total()} of {count} events have no value")
