"""|M|^2 beside MadGraph's standalone SMATRIX at -O2, on the same points and on one thread.

    python benchmarks/madgraph.py [GROUP ...]     # of: arrays, collinear, files

It needs gfortran, make and six. MADGRAPH names the program mg5_aMC, if that is not on the path;
conda-forge has it as mg5amcnlo. Each process is generated and built once, in the folder that
MADGRAPH_CACHE names, or else in ~/.cache/chy-symbolic/madgraph.
"""

import compileall
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from release import CHECKOUT, ONE_THREAD, run

os.environ |= ONE_THREAD  # NumPy reads these when it is imported.
sys.path.insert(0, str(CHECKOUT / "tests"))

import numpy as np
from phase_space import event_file, event_text, flat_events, near_limit
from squared import errors

from chy_symbolic import squared

HERE = Path(__file__).resolve().parent
CACHE = Path(os.environ.get("MADGRAPH_CACHE", "~/.cache/chy-symbolic/madgraph")).expanduser()
ALPHA_S = 0.118
ENGINES = {"numpy": "NumPy alone", "compiled": "with the extra `fast`"}
# Each takes MadGraph about a second.
PROCESSES = {
    "g g > t t~ g": 30_000,
    "u u~ > t t~ b b~": 30_000,
    "g g > t t~ g g": 3000,
    "g g > t t~ g g g": 128,
}
TTGG = "g g > t t~ g g"
TURNS = 5

Timed = Callable[[], tuple[float, np.ndarray]]
"""Gives a CPU time, and the averaged value of each event."""


def call(*command: object, folder: Path) -> None:
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command[0]} failed in {folder}:\n{(done.stdout + done.stderr)[-2000:]}")


def built(process: str) -> Path:
    """Return the folder with MadGraph's program for the process, and build it if it is missing."""
    folder = CACHE.resolve() / process.replace(" ", "").replace(">", "_").replace("~", "x")
    if (folder / "driver").is_file():
        return folder
    if not (program := shutil.which(os.environ.get("MADGRAPH", "mg5_aMC"))):
        sys.exit("MadGraph is missing: set MADGRAPH to its program mg5_aMC")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "commands").write_text(
        "set auto_update 0 --no_save\nset fortran_compiler gfortran --no_save\n"
        f"generate {process} QED=0\noutput standalone code -f\n"
    )
    call(sys.executable, Path(program).resolve(), "commands", folder=folder)
    code = folder / "code"
    # Its masses and its coupling are those of this benchmark already.
    card = (code / "Cards" / "param_card.dat").read_text()
    (folder / "param_card.dat").write_text(re.sub(r"(?im)^(DECAY\s+\d+\s+)\S+", r"\g<1>0.0", card))
    shutil.copy(code / "Cards" / "ident_card.dat", folder)
    # Without the flag, its libraries are not optimised.
    for library in ("DHELAS", "MODEL"):
        call("make", "-B", "FC=gfortran", "GLOBAL_FLAG=-O2", folder=code / "Source" / library)
    (matrix,) = code.glob("SubProcesses/P*/matrix.f")
    sources = HERE / "madgraph_driver.f90", matrix
    flags = "-O2", "-w", "-ffixed-line-length-132", f"-L{code / 'lib'}", "-ldhelas", "-lmodel"
    call("gfortran", *sources, *flags, "-o", "driver", folder=folder)
    return folder


def smatrix(process: str, events: np.ndarray) -> tuple[float, np.ndarray]:
    """Return MadGraph's CPU time for the events, and its averaged values."""
    folder = built(process)
    header = np.array(events.shape[:2], np.int32)
    (folder / "points.bin").write_bytes(header.tobytes() + events.tobytes())
    call(folder / "driver", folder=folder)
    seconds, *values = np.fromfile(folder / "values.bin")
    return seconds, np.array(values)


def in_python(process: str, events: np.ndarray, engine: str) -> tuple[float, np.ndarray]:
    """Return the CPU time of `squared` on the array, and its averaged values."""
    start = time.process_time()
    values = squared(events, process=process, alpha_s=ALPHA_S, engine=engine).averaged
    return time.process_time() - start, values


def in_turns(theirs: Timed, ours: list[Timed]) -> tuple[float, list[float], float]:
    """Return the medians of MadGraph's time for an event and of our ratios to it, and the largest
    relative difference of a value from MadGraph's."""
    turns, difference = [], 0.0
    for _ in range(TURNS):
        seconds, expected = theirs()
        found = [timed() for timed in ours]
        turns.append([seconds / len(expected), *(x / seconds for x, _ in found)])
        difference = np.max([difference, *(abs(x / expected - 1).max() for _, x in found)])
    each, *ratios = np.median(turns, axis=0)
    return each, ratios, difference


def on_array(process: str, events: np.ndarray) -> tuple[float, list[float], float]:
    """Return what `in_turns` does, for `squared` on an array."""
    for engine in ENGINES:  # As for MadGraph, the first calls are left out.
        in_python(process, events[:25], engine)
    ours = [partial(in_python, process, events, engine) for engine in ENGINES]
    return in_turns(partial(smatrix, process, events), ours)


def header(title: str, reference: str) -> None:
    cells = title, "MadGraph, an event", *ENGINES.values(), f"largest difference from {reference}"
    print("| " + " | ".join(cells) + " |\n" + "|---" * len(cells) + "|")


def row(title: str, seconds: float, ratios: list[float], difference: float, bound: float) -> None:
    if not difference < bound:
        sys.exit(f"{title}: the values differ by a relative {difference:.0e}")
    cells = f"{seconds * 1e6:,.0f} \u00b5s", *(f"{x:.2f}" for x in ratios), f"{difference:.0e}"
    print(f"| {title} | " + " | ".join(cells) + " |", flush=True)


def arrays() -> None:
    header("process", "MadGraph")
    for process, count in PROCESSES.items():
        row(f"`{process}`", *on_array(process, flat_events(process, count)), bound=1e-9)


def collinear() -> None:
    """MadGraph's doubles lose their digits here, so some of our values are compared with balls."""
    header("angle", "balls")
    for power in (2, 3, 4, 6, 8):
        events = near_limit(TTGG, "collinear", 10.0**-power, 256)
        seconds, ratios, _ = on_array(TTGG, events)
        error = max(errors(TTGG, events[:10], engine)[1].max() for engine in ENGINES)
        row(f"1e-{power}", seconds, ratios, error, bound=1e-10)


def whole_run(path: Path, engine: str) -> tuple[float, np.ndarray]:
    """Return the CPU time of the command on an event file, with its start-up, and its values."""
    output = path.with_suffix(".csv")
    options = "--alpha-s", str(ALPHA_S), "--engine", engine, "-o", str(output)
    seconds = run(CHECKOUT, "-m", "chy_symbolic", "squared", "--at", str(path), *options).seconds
    return seconds, np.loadtxt(output, delimiter=",", skiprows=1, usecols=3)


def files() -> None:
    header("events in the file", "MadGraph")
    compileall.compile_dir(CHECKOUT / "chy_symbolic", quiet=1)  # As pip does.
    events = flat_events(TTGG, 10_000)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "events.lhe")
        path.write_text(event_file(event_text(TTGG, x) for x in events))
        ours = [partial(whole_run, path, engine) for engine in ENGINES]
        # The file has eleven digits of each number that MadGraph gets.
        row(f"{len(events):,}", *in_turns(partial(smatrix, TTGG, events), ours), bound=1e-5)


if __name__ == "__main__":
    groups = {x.__name__: x for x in (arrays, collinear, files)}
    if unknown := set(sys.argv[1:]) - set(groups):
        sys.exit(f"unknown group {min(unknown)}; choose from {', '.join(groups)}")
    for name in sys.argv[1:] or groups:
        groups[name]()
        print()
