"""Event files to square, and the accuracy of the squares.

python benchmarks/squared.py PROCESS COUNT FILE   # writes events
python benchmarks/squared.py                      # prints the table of errors
"""

import sys
from pathlib import Path
from unittest.mock import patch

import numpy as np

from chy_symbolic import squared
from chy_symbolic.colour.squared import stream

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from phase_space import boosted, event_file, event_text, flat_events, near_limit

PROCESSES = {"g g > g g g": 200, "u u~ > g u u~": 200, "g g > b b~ g": 200, "g g > t t~ g g": 50}
SAMPLES = {
    "flat": flat_events,
    "boosted to rapidity 4": lambda *x: boosted(flat_events(*x), 4),
    "soft, 1e-8": lambda x, k: near_limit(x, "soft", 1e-8, k),
    "collinear, 1e-2": lambda x, k: near_limit(x, "collinear", 1e-2, k),
    "collinear, 1e-3": lambda x, k: near_limit(x, "collinear", 1e-3, k),
    "collinear, 1e-8": lambda x, k: near_limit(x, "collinear", 1e-8, k),
    "along a beam, 1e-4": lambda x, k: near_limit(x, "beam", 1e-4, k),
}


def errors(
    process: str, events: np.ndarray, engine: str | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """For each event, whether it was redone, and its error against the value in balls."""
    checked_sums, doubles = stream.checked_sums, []

    def refusing(*arguments):
        doubles.extend(sums := checked_sums(*arguments))
        return sums * np.nan

    values = squared(events, process=process, engine=engine).summed
    with patch.object(stream, "checked_sums", refusing):
        certified = squared(events, process=process, engine=engine).summed
    return np.isnan(doubles), abs(values / certified - 1)


def accuracy() -> None:
    print("| events | redone in balls | largest error of the rest |\n|---|---|---|")
    for name, sample in SAMPLES.items():
        found = [errors(x, sample(x, count)) for x, count in PROCESSES.items()]
        redone, error = map(np.concatenate, zip(*found, strict=True))
        print(f"| {name} | {redone.mean():.0%} | {error.max():.0e} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        process, count, path = sys.argv[1:]
        texts = (event_text(process, x) for x in flat_events(process, int(count)))
        Path(path).write_text(event_file(texts))
    else:
        accuracy()
