"""Release 0.2.0 as a baseline: the same Python command, run in turn on it and on this checkout.

The release is unpacked from its commit into a temporary folder, and uses the libraries of this
environment. So only the package differs between the two.
"""

import compileall
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

COMMIT = "179f8aa"
CHECKOUT = Path(__file__).resolve().parent.parent
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Run:
    """The CPU time of a process, and what it printed."""

    seconds: float
    output: str


@dataclass(frozen=True)
class Comparison:
    """The median times of this checkout and of the release, and the median of each turn's ratio."""

    ours: float
    theirs: float
    ratio: float

    def row(self, title: str) -> str:
        """Return a row for the table that starts with `HEADER`."""
        return f"| {title} | {self.ours:.3g} s | {self.theirs:.3g} s | {self.ratio:.2f} |"


HEADER = "| work | time | release 0.2.0 | ratio |\n|---|---|---|---|"


@cache
def _unpacked() -> tempfile.TemporaryDirectory[str]:
    """Unpack the release. The cache keeps the folder until Python exits."""
    folder = tempfile.TemporaryDirectory()
    archive = Path(folder.name, "release.tar")
    command = ["git", "archive", "-o", str(archive), COMMIT, "chy_symbolic"]
    if subprocess.run(command, cwd=CHECKOUT, check=False).returncode:
        sys.exit(f"release 0.2.0 needs a clone that holds the commit {COMMIT}")
    shutil.unpack_archive(archive, folder.name)
    return folder


def release() -> Path:
    """Return the folder that holds the release's `chy_symbolic`."""
    return Path(_unpacked().name)


@cache
def _compile(source: Path) -> None:
    """Write the bytecode, as pip does, so that no timed run pays for it."""
    compileall.compile_dir(source / "chy_symbolic", quiet=1)


def timed(*command: str, **settings: str) -> Run:
    """Run a program on one thread, with those settings added to its environment."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.check_output(command, env=os.environ | ONE_THREAD | settings, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return Run(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output)


def run(source: Path, *arguments: str) -> Run:
    """Run Python with these arguments, on one thread, with the package in the folder `source`."""
    _compile(source)
    # -P keeps the current folder off the path, where a checkout would hide the release.
    return timed(sys.executable, "-P", *arguments, PYTHONPATH=str(source))


def compare(
    *arguments: str,
    turns: int = 5,
    seconds: Callable[[Run], float] = lambda run: run.seconds,
    agree: Callable[[Run, Run], bool] = lambda ours, theirs: ours.output == theirs.output,
) -> Comparison:
    """Run Python with these arguments on both versions in turn, and stop unless they `agree`.

    A script that times its own work prints that time, and `seconds` reads it from the output.
    """
    old, times = release(), []
    for _ in range(turns):
        ours, theirs = run(CHECKOUT, *arguments), run(old, *arguments)
        if not agree(ours, theirs):
            sys.exit(f"the two versions disagree on: python {' '.join(arguments)}")
        times.append((seconds(ours), seconds(theirs), seconds(ours) / seconds(theirs)))
    return Comparison(*map(statistics.median, zip(*times, strict=True)))
