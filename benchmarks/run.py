"""Print every figure in docs/benchmarks.md, as Markdown.

    python benchmarks/run.py [GROUP ...]

With no argument it runs every group but `twelve`, `parametrisation`, which needs msolve, and
`madgraph`. The page says what each time is of. A figure's target goes to standard error,
and is no part of the page.
"""

import ast
import gzip
import json
import math
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from random import Random

HERE = Path(__file__).resolve().parent
PROGRAMS = {"chy": [str(Path(sys.executable).with_name("chy"))], "python": [sys.executable]}
BASELINE_SECONDS = 300
ON_REQUEST = ("twelve", "parametrisation", "madgraph")
COMPILED = [(n, x) for n in (6, 7, 8) for x in ("recursive", "paper", "compact")]


@dataclass
class Run:
    seconds: float
    megabytes: float
    finished: bool


def run_once(command: str, limit: float, expected: int = 0) -> Run:
    program, *arguments = shlex.split(command)
    start = time.perf_counter()
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(PROGRAMS[program] + arguments, stdout=log, stderr=log)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        if os.waitstatus_to_exitcode(status) != expected and seconds < limit:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read().decode()[-2000:]}")
    return Run(
        seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), not status
    )


def measure(command: str, limit: float = 3600, status: int = 0) -> Run:
    """The median of three runs, or one run if it takes over ten seconds."""
    runs = [run_once(command, limit, status)]
    if runs[0].seconds < 10:
        runs += [run_once(command, limit, status), run_once(command, limit, status)]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def row(
    command: str, target: str = "", baseline: str = "", title: str = "", status: int = 0
) -> None:
    run, remark = measure(command, status=status), ""
    if baseline:
        name, arguments = baseline.split(": ")
        plain = measure(f"python {HERE / 'baselines.py'} {arguments}", BASELINE_SECONDS)
        bound = "" if plain.finished else "over "
        ratio = plain.seconds / run.seconds
        remark = f"{name}: {bound}{plain.seconds:.0f} s, {bound}{ratio:.0f} times as long"
    elif command.endswith("-o c.json"):
        remark = f"file of {os.path.getsize('c.json') / 10**3:,.0f} kB"
    cells = title or f"`{command}`", f"{run.seconds:.2f} s", f"{run.megabytes:.0f} MB", remark
    show(cells, target)


def show(cells: tuple[str, ...], target: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)
    if target:
        print(f"target: {target}", file=sys.stderr)


def header() -> None:
    print("| command | time | memory | baseline or size |\n|---|---|---|---|")


def write_invariants(n: int) -> str:
    generator = Random(n)
    pairs = [(i, j) for j in range(2, n) for i in range(1, j) if (i, j) != (1, n - 1)]
    values = {f"{i},{j}": generator.randint(-999, 999) for i, j in pairs}
    Path(f"n{n}.json").write_text(json.dumps({"invariants": values}))
    return f"n{n}.json"


def write_momenta(n: int, pairs: int) -> str:
    """Two beams along z, and massless particles that balance."""
    generator = Random(n)
    final = [[generator.gauss(0, 100) for _ in range(3)] for _ in range(n - 3)]
    final.append([-sum(axis) for axis in zip(*final, strict=True)])
    momenta = [[math.hypot(*p), *p] for p in final]
    beam = sum(p[0] for p in momenta) / 2
    momenta = [[-beam, 0, 0, beam], *momenta, [-beam, 0, 0, -beam]]
    Path(f"pairs{pairs}.json").write_text(json.dumps({"pairs": pairs, "momenta": momenta}))
    return f"pairs{pairs}.json"


def closed_forms() -> None:
    header()
    row("chy --help", "0.3 s")
    row("python -c 'import chy_symbolic'", "0.3 s")
    row("python -c 'from chy_symbolic import Process'")
    row("chy coefficients -n 6 -q 3", "2 s, 100 times", "SymPy's DomainMatrix: sympy_coefficients")
    for inverse in ("paper", "compact"):
        row(f"chy coefficients -n 7 -q 3 --inverse {inverse} -o c.json", "3 s")
        row(f"chy coefficients -n 8 -q 3 --inverse {inverse} -o c.json", "30 s, 1 GB, 30 MB")
        row(
            f"chy coefficients -n 8 -q 3 --inverse {inverse} --entry 12345687 13275468 -o c.json",
            "5 s",
        )


def recursive_inverse() -> None:
    header()
    for work, target in (
        ("coefficients -n 6", ""),
        ("coefficients -n 8", ""),
        ("matrix G -n 9", ""),
        ("integrand -n 8", "1 s, 0.2 MB"),
        ("integrand -n 10", "20 s, 2 GB"),
    ):
        # The size of the integrand at n = 8 stands in docs/choosing.md.
        output = "E.json" if work == "integrand -n 8" else "c.json"
        row(f"chy {work} -q 3 --inverse recursive -o {output}", target)


def operations() -> None:
    script = [sys.executable, str(HERE / "operations.py")]
    listing = "from operations import OPERATIONS as O; print({x: bool(y[1]) for x, y in O.items()})"
    found = subprocess.check_output([sys.executable, "-c", listing], cwd=HERE, text=True)
    print("| operation | time | SymPy | ratio |\n|---|---|---|---|")
    for name, has_baseline in ast.literal_eval(found).items():
        ours = statistics.median(float(subprocess.check_output([*script, name])) for _ in range(3))
        cells = "", ""
        if has_baseline:
            theirs = float(subprocess.check_output([*script, name, "sympy"]))
            cells = f"{theirs:.2f} s", f"{theirs / ours:.0f}"
        show((f"`{name}`", f"{ours:.3f} s", *cells), "1 s")
    print()
    header()
    row("chy poles -n 7 -q 3 --inverse recursive", "30 s")
    row("chy poles -n 8 -q 3 --inverse recursive")
    for title, work in (
        ("`simplify` on all of c at n = 7", "c.simplify()"),
        ("`soft_limit(4)` on all of c at n = 7", "c.soft_limit(4)"),
    ):
        build = (
            "import chy_symbolic as chy; c = chy.Process(7, 3).coefficients(inverse='recursive')"
        )
        row(f'python -c "{build}; {work}"', title=title)


def rank() -> None:
    header()
    row("chy rank --up-to 8", "2 s")
    row("chy rank --up-to 10", "10 s, 15 times", "entry by entry: entry_by_entry_rank")
    row("chy rank -n 11 -o n11.json", "5 min, 4 GB")
    row("chy rank --check n11.json")
    row("chy rank -n 8 -q 3 --determinants")
    row("chy rank -n 12 -q 3 -o n12.json", "10 s")
    kept = json.loads((HERE.parent / "docs" / "certificates" / "n12.json").read_text())
    if json.loads(Path("n12.json").read_text())["cases"] != kept["cases"][3:4]:
        sys.exit("the certificate for n = 12, n_q = 3 differs from the kept one")


def scattering() -> None:
    header()
    for n, digits, target in (
        (7, 300, "1.2 s"),
        (8, 30, "2 s"),
        (9, 15, "10 s, 1 GB"),
        (10, 15, ""),
    ):
        row(f"chy solve --at {write_invariants(n)} --digits {digits}", target)
    command = f"python {HERE / 'baselines.py'} eliminant n8.json"
    row(
        command,
        "10 times",
        "SymPy's groebner: sympy_eliminant n8.json",
        "the eliminant at `n8.json`",
    )
    row("chy eliminate --at n8.json")
    row("chy eliminate --at n9.json --prime 2147483647")


def sums() -> None:
    header()
    row("chy sum -n 9 C C", "2 s")
    script = "from chy_symbolic import Process; p = Process(9); c = p.parke_taylor(123456789)"
    row(f'python -c "{script}; p.sum(c, c)"', "2 s", title="the same by `sum`, in SymPy")
    row("chy sum -n 6 C PfA^2", "10 s")
    for work in ("-n 8 C PfA^2", "-n 6 C PfPsi", "-n 5 PfPsi^2"):
        row(f"chy sum {work} -o c.json")
    row(f"chy sum PfPsi^2 --at {write_momenta(6, 0)} --helicities --+-++ -o c.json")
    row("chy verify -n 6 -q 3 --symbolic --inverse recursive", "10 s")
    row("chy verify -n 7 -q 3 --symbolic --inverse recursive")


def parametrisation() -> None:
    from msolve import table

    print(*table(write_invariants(8)), sep="\n")


def beside_the_release() -> None:
    from exact import table

    print(*table(write_invariants(8)), sep="\n")


def solving_and_reading() -> None:
    subprocess.run([sys.executable, str(HERE / "solving.py")], check=True)


def madgraph() -> None:
    subprocess.run([sys.executable, str(HERE / "madgraph.py")], check=True)


def amplitudes() -> None:
    header()
    row("chy verify -n 6 -q 3 --massive", "3 s")
    row("chy verify -n 8 -q 3 --massive", "60 s, 1 GB")
    for pairs in (0, 3):
        row(f"chy amplitude 1423567 --at {write_momenta(7, pairs)} --helicities all", "10 s")


def brackets() -> None:
    header()
    for n, massive, target in ((6, False, "1 s"), (6, True, "1 s"), (8, False, "10 s")):
        search = [sys.executable, str(HERE / "slowest.py"), str(n), *["massive"] * massive]
        row(subprocess.check_output(search, text=True).strip(), target)
    for work, target in (
        ("-n 6 -q 3 --inverse recursive --helicities +-+-+-", ""),
        ("-n 6 -q 2 --helicities +-+-+- --massive", ""),
        ("-n 7 -q 0 --helicities +-+-+-+", "10 s"),
        ("-n 7 -q 3 --helicities +--+++-", "10 s"),
        ("-n 7 -q 3 --inverse recursive --helicities +--+++-", "10 s"),
        ("-n 8 -q 3 --inverse recursive --helicities +-+-+-+-", ""),
    ):
        row(f"chy integrand {work} -o c.json", target)


def poles_of_brackets() -> None:
    subprocess.run([sys.executable, str(HERE / "bracket_poles.py")], check=True)


def double_copy() -> None:
    header()
    row("chy double-ordered -n 8 -q 3 -o c.json")
    row("chy klt-kernel -n 7 -q 3 -o c.json", "10 s")
    row(f"chy klt-kernel -q 3 --at {write_invariants(9)} -o c.json")
    row("chy klt-integrand -n 8 -q 3 -o E.json")
    for helicities, target in (("+--++-", "1 s"), ("+--+-++-", "20 s")):
        for pairs in (0, 3):
            point = write_momenta(len(helicities), pairs)
            row(f"chy gravity --at {point} --helicities {helicities}", target)
    row("chy verify -n 8 -q 3 --massive --theorem klt")
    row("chy verify -n 7 -q 3 --symbolic --theorem klt")


def event_files() -> None:
    head, event = (HERE.parent / "examples" / "events.lhe").read_text().split("<event>")[:2]
    header()
    for count in (10_000, 100_000):
        with gzip.open(name := f"{count}.lhe.gz", "wt") as file:
            file.writelines([head, *["<event>", event] * count, "</LesHouchesEvents>\n"])
        row(f"chy solve --at {name} --event {count}")
    Path("line.lhe.gz").write_bytes(
        gzip.compress(head.encode()) + gzip.compress(b"1" * 2**22) * 1024
    )
    row("chy solve --at line.lhe.gz", status=2)


def squared_amplitudes() -> None:
    script = [sys.executable, str(HERE / "squared.py")]
    print("| n | process | events | time an event | memory |\n|---|---|---|---|---|")
    for process, count, options in (
        ("g g > t t~", 1000, ""),
        ("g g > t t~ g", 1000, ""),
        ("g g > t t~ g g", 1000, ""),
        ("g g > t t~ g g", 10_000, ""),
        ("g g > t t~ g g", 100_000, ""),
        ("g g > g g g g", 1000, ""),
        ("u u > u u u u~", 1000, ""),
        ("g g > t t~ g g g", 1000, ""),
        ("g g > g g g g g", 1000, ""),
        ("g g > t t~ g g g g", 100, ""),
        ("g g > g g g g g g", 100, ""),
        ("u u > u u u u~ u u~", 100, ""),
        ("g g > t t~ g g", 100, "--route chy"),
        ("g g > t t~ g g g g", 1, "--route chy"),
    ):
        subprocess.run([*script, process, str(count), "events.lhe"], check=True)
        run = measure(f"chy squared --at events.lhe -o squared.csv {options}")
        n, title = str(len(process.split()) - 1), f"`{process}`" + f", `{options}`" * bool(options)
        figures = f"{run.seconds / count * 1000:,.2f} ms", f"{run.megabytes:.0f} MB"
        target = "2 ms" * ((process, count) == ("g g > t t~ g g", 1000))
        show((n, title, f"{count:,}", *figures), target)
    print(flush=True)
    subprocess.run(script, check=True)
    print()
    header()
    for pairs in (0, 3):
        row(f"chy colour -n 8 -q {pairs} -o c.json")


def accuracy() -> None:
    # Imported late: a child's peak memory counts what its parent held.
    from accuracy import compiled_errors, points_solved

    print(f"Points with all 120 solutions: {points_solved()} of 100.\n")
    print("| n | inverse | ordinary points | s_{n-2,n} = 1e-8 | the same, unchecked |")
    print("|---" * 5 + "|")
    for n, inverse in COMPILED:
        errors = " | ".join(f"{x:.0e}" for x in compiled_errors(n, inverse))
        print(f"| {n} | {inverse} | {errors} |", flush=True)


def compiled_functions() -> None:
    from compiled import seconds_a_point

    print("| n | inverse | time for a point | over SymEngine's | unchecked, over SymEngine's |")
    print("|---" * 5 + "|")
    for n, inverse in COMPILED:
        checked, unchecked, baseline = seconds_a_point(n, inverse)
        ratios = f"{checked / baseline:.2f} | {unchecked / baseline:.2f}"
        print(f"| {n} | {inverse} | {checked * 1e6:,.0f} \u00b5s | {ratios} |", flush=True)


def graphs() -> None:
    from graphs import levels, pruning

    print(f"NetworkX takes {pruning():.1f} times as long to prune, and {levels():.1f} for levels.")


def twelve() -> None:
    header()
    for pairs in (6, 5, 4, 2, 1, 0):
        row(f"chy rank -n 12 -q {pairs}", "1 h")


if __name__ == "__main__":
    groups = {
        x.__name__: x
        for x in (
            closed_forms,
            recursive_inverse,
            operations,
            rank,
            scattering,
            parametrisation,
            beside_the_release,
            solving_and_reading,
            madgraph,
            sums,
            amplitudes,
            brackets,
            poles_of_brackets,
            double_copy,
            event_files,
            squared_amplitudes,
            twelve,
            accuracy,
            compiled_functions,
            graphs,
        )
    }
    chosen = sys.argv[1:] or [name for name in groups if name not in ON_REQUEST]
    if unknown := set(chosen) - set(groups):
        sys.exit(f"unknown group {min(unknown)}; choose from {', '.join(groups)}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in filter(chosen.__contains__, groups):
            print(f"\n## {name.replace('_', ' ').capitalize()}\n")
            groups[name]()
