"""Poles, a residue and limits of seven-point amplitudes in brackets. Each runs in a new process, on
an amplitude that is derived already, and the slowest of the amplitudes counts."""

import subprocess
import sys
import time

AMPLITUDES = [
    (0, 1234567, "-+-+-++"),
    (0, 1234567, "+-+-+--"),
    (1, 1234567, "-+-+-++"),
    (3, 1234567, "+-++-+-"),
]
OPERATIONS = {
    "poles()": lambda x: x.poles(),
    'residue("s_345")': lambda x: x.residue("s_345"),
    'residue("<34>")': lambda x: x.residue("<34>"),
    "soft_limit(4)": lambda x: x.soft_limit(4),
    "collinear_limit(3, 4)": lambda x: x.collinear_limit(3, 4),
    "simplify()": lambda x: x.simplify(),
}


def seconds(operation: str, place: int) -> float:
    from chy_symbolic import Process

    pairs, word, helicities = AMPLITUDES[place]
    amplitude = Process(7, pairs).amplitude(word, helicities)
    amplitude.export()
    start = time.perf_counter()
    OPERATIONS[operation](amplitude).export()
    return time.perf_counter() - start


def table() -> None:
    print("| operation | time |\n|---|---|")
    for operation in OPERATIONS:
        runs = ([sys.executable, __file__, operation, str(k)] for k in range(len(AMPLITUDES)))
        slowest = max(float(subprocess.check_output(run)) for run in runs)
        print(f"| `{operation}` | {slowest:.2f} s |")
        print("  target: 2 s", file=sys.stderr)


if __name__ == "__main__":
    if sys.argv[1:]:
        print(seconds(sys.argv[1], int(sys.argv[2])))
    else:
        table()
