"""Solving and `read_events` beside release 0.2.0, and the memory of long runs.

    python benchmarks/solving.py

Each measurement is a new process, which runs this file with the name of one of its `WORKS`. It
reports the CPU time of the work alone, after a small warm-up, and values to compare.
"""

import json
import statistics
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

import chy_symbolic as chy

sys.path.insert(0, str(Path(__file__).resolve().parent))
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from phase_space import event_file, event_text, flat_events
from release import CHECKOUT, release, run

TURNS = 3
# How many points are certified at each n. The array has more, and starts with those.
COUNTS = {8: 8, 9: 2}
ARRAYS = {8: 100, 9: 30}
KINDS = {"invariants of mixed sign": "", "gluons": "g g > g g", "tops and gluons": "g g > t t~"}
EVENTS, PROCESSES = 600, ("g g > t t~", "g g > t t~ g g")


def sources(n: int, kind: str, count: int) -> tuple[object, list[object]]:
    """Return the points as `solve_many` takes them, and one by one."""
    if KINDS[kind]:
        process = KINDS[kind] + " g" * (n - 4)
        # The first events of a seed depend on how many are drawn.
        events = flat_events(process, max(ARRAYS.values()))[:count]
        each = [{"momenta": x, "process": process} for x in events]
        return {"momenta": events, "process": process}, each
    names = [f"{i},{j}" for i, j in combinations(range(1, n), 2) if (i, j) != (1, n - 1)]
    rows = np.random.default_rng(n).uniform(-1, 1, (count, len(names)))
    return rows, [dict(zip(names, row, strict=True)) for row in rows.tolist()]


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    outcome = work()
    return time.process_time() - start, outcome


def certified(n: int, kind: str) -> dict[str, object]:
    chy.Process(5).solve(at=sources(5, kind, 1)[1][0])
    _, each = sources(n, kind, COUNTS[n])
    seconds, found = timed(lambda: [chy.Process(n).solve(at=x) for x in each])
    texts = [json.loads(x.export("json"))["solutions"] for x in found]
    return {"seconds": seconds / len(each), "values": texts}


def in_doubles(n: int, kind: str) -> dict[str, object]:
    warnings.filterwarnings("ignore", ".*too close for doubles")
    chy.Process(5).solve_many(at=sources(5, kind, 2)[0])
    array, each = sources(n, kind, ARRAYS[n])
    seconds, found = timed(lambda: chy.Process(n).solve_many(at=array))
    first = found.punctures[: COUNTS[n]]
    return {
        "seconds": seconds / len(each),
        "values": np.stack([first.real, first.imag], axis=-1).tolist(),
        "certified": found.certified.mean(),
    }


def reading(path: str) -> dict[str, object]:
    next(chy.read_events(path))
    seconds, found = timed(lambda: list(chy.read_events(path)))
    values = [repr((x, x.masses, x.invariants)) for x in found[::10]]
    return {"seconds": seconds / len(found), "values": values}


def peak_megabytes() -> float:
    """Return the peak as Linux has it. That of `getrusage` would count the parent's too."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 2**10


def memory_of_reading(path: str) -> float:
    for _ in chy.read_events(path):
        pass
    return peak_megabytes()


def memory_of_solving(path: str) -> float:
    found = chy.Process(6).solve_many(at=path)
    return peak_megabytes() - (found.punctures.nbytes + found.jacobians.nbytes) / 2**20


WORKS = {
    x.__name__: x for x in (certified, in_doubles, reading, memory_of_reading, memory_of_solving)
}


def measured(source: Path, work: Callable[..., object], *arguments: object) -> Any:
    """Return what the work gives in a new process, with the package in the folder `source`."""
    return json.loads(run(source, __file__, work.__name__, json.dumps(arguments)).output)


def ratio(ours: list[dict[str, Any]], theirs: list[dict[str, Any]]) -> str:
    """Return the median of each turn's ratio."""
    ratios = (a["seconds"] / b["seconds"] for a, b in zip(ours, theirs, strict=True))
    return f"{statistics.median(ratios):.2f}"


def milliseconds(runs: list[dict[str, Any]]) -> str:
    return f"{statistics.median(x['seconds'] for x in runs) * 1000:,.1f} ms"


def solving_table() -> None:
    print("| n | points | release 0.2.0, for each | `solve` | `solve_many` | of those, certified |")
    print("|---|---|---|---|---|---|")
    works = ((release(), certified), (CHECKOUT, certified), (CHECKOUT, in_doubles))
    for n in COUNTS:
        for kind in KINDS:
            turns = [[measured(*work, n, kind) for work in works] for _ in range(TURNS)]
            old, new, many = map(list, zip(*turns, strict=True))
            expected = old[0]["values"]
            is_close = np.allclose(many[0]["values"], np.array(expected, float), 1e-8, 1e-8)
            if new[0]["values"] != expected or not is_close:
                sys.exit(f"the solutions differ at n = {n}, for {kind}")
            cells = [n, kind, milliseconds(old), ratio(new, old), ratio(many, old)]
            print("|", *(f"{x} |" for x in cells), f"{many[0]['certified']:.0%} |", flush=True)


def written(folder: str, process: str, count: int) -> str:
    path = Path(folder, "events.lhe")
    path.write_text(event_file(event_text(process, x) for x in flat_events(process, count)))
    return str(path)


def reading_table(folder: str) -> None:
    print("| events | release 0.2.0, for each | `read_events` |\n|---|---|---|")
    for process in PROCESSES:
        path, versions = written(folder, process, EVENTS), (release(), CHECKOUT)
        turns = [[measured(x, reading, path) for x in versions] for _ in range(TURNS)]
        old, new = map(list, zip(*turns, strict=True))
        if new[0]["values"] != old[0]["values"]:
            sys.exit(f"the events of {process} are read differently")
        print(f"| {process} | {milliseconds(old)} | {ratio(new, old)} |", flush=True)


def memory_table(folder: str) -> None:
    print("| events of g g > t t~ g g | `read_events` | `solve_many`, less its result |")
    print("|---|---|---|")
    for count in (2000, 20_000):
        path = written(folder, "g g > t t~ g g", count)
        peaks = (measured(CHECKOUT, x, path) for x in (memory_of_reading, memory_of_solving))
        print(f"| {count:,} |", *(f"{x:.0f} MB |" for x in peaks), flush=True)


def tables() -> None:
    """Print the three tables. A time is that for one point, and a ratio is over the release's."""
    solving_table()
    with tempfile.TemporaryDirectory() as folder:
        for table in (reading_table, memory_table):
            print()
            table(folder)


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(WORKS[sys.argv[1]](*json.loads(sys.argv[2]))))
    else:
        tables()
