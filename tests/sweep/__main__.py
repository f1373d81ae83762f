"""Run many draws, and print the counts."""

import argparse
import tempfile
from pathlib import Path

from .draws import FAILED, report, run_draw, typeset

parser = argparse.ArgumentParser(prog="python -m sweep", description=__doc__)
parser.add_argument("draws", type=int)
parser.add_argument("--first", type=int, default=0, help="the seed of the first draw")
options = parser.parse_args()
with tempfile.TemporaryDirectory() as folder:
    draws = [run_draw(options.first + k, Path(folder)) for k in range(options.draws)]
    typeset(draws, Path(folder))
print(report(draws))
raise SystemExit(any(x.outcome == FAILED for x in draws))
