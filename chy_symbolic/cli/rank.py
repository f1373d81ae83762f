"""The command `chy rank`."""

from typing import Annotated

from typer import Option

import chy_symbolic as chy

from .. import limits
from . import options as o
from .display import Destination, check_picture, note, showing_progress, write_picture

_CERTIFYING = ("--kinematics", "--seed", "--jobs", "--scheduler", "--checkpoint")
# The options that say what to compute, each with the others that it uses besides -q.
_MODES = {
    "--check": ("-n",),
    "--determinants": ("-n", "--plot"),
    "--at": ("-n", "--process", "--event", "--masses", "--tolerance", "--layout", "--plot"),
    "--up-to": _CERTIFYING,
    "-n": ("--plot", *_CERTIFYING),
}


def rank(
    points: o.Points = None,
    pairs: o.Pairs = None,
    up_to: Annotated[
        int | None, Option("--up-to", metavar="N", help="Every n from 4 to N.")
    ] = None,
    at: o.At = None,
    reaction: o.Reaction = None,
    event: o.Event = None,
    masses: o.Masses = None,
    tolerance: o.Tolerance = None,
    layout: o.Layout = None,
    check: Annotated[
        str | None,
        Option(
            "--check",
            metavar="FILE",
            help="Recheck this certificate; -n and -q choose among its cases.",
        ),
    ] = None,
    determinants: Annotated[
        bool, Option("--determinants", help="The factored determinant of each diagonal block.")
    ] = False,
    kinematics: Annotated[
        str,
        Option(
            "--kinematics",
            metavar="NAME",
            help="The kind of random point: massless-4d, or generic for free invariants.",
        ),
    ] = "massless-4d",
    seed: o.Seed = 1,
    jobs: Annotated[int, Option("--jobs", metavar="N", help="Worker processes.")] = 1,
    scheduler: Annotated[
        str | None,
        Option("--scheduler", metavar="ADDRESS", help="Send the blocks to a Dask cluster."),
    ] = None,
    checkpoint: Annotated[
        str | None,
        Option("--checkpoint", metavar="FILE", help="Save each block here, and resume from it."),
    ] = None,
    plot: o.Plot = None,
    format: o.Format = None,
    width: o.Width = None,
    notation: o.Notation = "plain",
    label: o.Label = None,
    output: o.Output = None,
) -> None:
    """Certify the rank of F, or find it at a point.

    Without -q it takes every n_q. The JSON output is a certificate. Limits: n <= 14 where memory
    allows; n <= 11 with --at, n <= 10 with --plot and n <= 8 with --determinants (11 at n_q = 3).

    \b
    Examples:
      chy rank --up-to 8
      chy rank -n 9 -q 4 -o certificate.json
      chy rank --check certificate.json
      chy rank -n 7 -q 3 --determinants
    """
    from ..rank.ranks import ranks_at
    from .executors import open_executor

    destination = Destination(
        format,
        output,
        symbolic=determinants,
        width=width,
        notation=notation,
        label=label,
        source=at if check is None else check,
        plot=plot,
        checkpoint=checkpoint,
    )
    where = o.PointOptions(at, reaction, event, masses, tolerance, layout)
    given = {
        "--check": check is not None,
        "--determinants": determinants,
        "--up-to": up_to is not None,
        "-n": points is not None,
        "--plot": plot is not None,
        "--kinematics": kinematics != "massless-4d",
        "--seed": seed != 1,
        "--jobs": jobs != 1,
        "--scheduler": scheduler is not None,
        "--checkpoint": checkpoint is not None,
    }
    _require_one_mode([flag for flag in given if given[flag]] + where.flags)
    if (plot or determinants) and (points is None or pairs is None):
        raise chy.ChyError("--plot and --determinants need one process; give -n and -q")
    check_picture(plot)
    with showing_progress() as progress:
        if check is not None:
            checked = chy.check_certificate(check, points=points, pairs=pairs, progress=progress)
            _write_proof(destination, checked)
            return
        process, point = o.locate(points if up_to is None else up_to, pairs, where)
        limit = limits.RANK_AT_POINT if point else limits.CERTIFICATE
        limit.require(process.points)
        figure = process.plot_blocks() if plot else None
        pairs = point.pairs if point else pairs
        processes = [
            chy.Process(n, k)
            for n in range(process.points if up_to is None else 4, process.points + 1)
            for k in range(n // 2 + 1)
            if pairs in (None, k)
        ]
        if determinants:
            destination.write(process.determinants(progress=progress))
        elif point:
            destination.write(ranks_at(processes, point))
        else:
            with open_executor(jobs, scheduler) as executor:
                ranks = chy.certify_rank(
                    processes,
                    seed=seed,
                    kinematics=kinematics,
                    executor=executor,
                    checkpoint=checkpoint,
                    progress=progress,
                )
            _write_proof(destination, ranks)
    if plot and figure:
        write_picture(figure, plot)


def _write_proof(destination: Destination, ranks: "chy.Ranks") -> None:
    """Write certified ranks, and give the verdict too if they go to a file."""
    destination.write(ranks)
    if destination.path is not None:
        full = sum(case["rank"] == case["basis_size"] for case in ranks.cases)
        note(f"F has full rank in {full} of {len(ranks.cases)} cases")


def _require_one_mode(flags: list[str]) -> None:
    mode = next((flag for flag in _MODES if flag in flags), None)
    if mode is None:
        raise chy.ChyError("give -n, --up-to, --at or --check")
    if unused := [flag for flag in flags if flag not in (mode, *_MODES[mode])]:
        needs = " without --at" if mode == "-n" else ""
        raise chy.ChyError(f"{mode} and {unused[0]} do not go together{needs}")
