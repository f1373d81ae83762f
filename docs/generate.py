"""Write the pages that come from the product. A test fails if they are out of date."""

import subprocess
import sys
from pathlib import Path

from api_page import api_page

import chy_symbolic
from chy_symbolic import budget, limits
from chy_symbolic.bcj.singular import WHOLE_MATRIX_LIMIT
from chy_symbolic.cli.main import app
from chy_symbolic.points.inputs.event_tags import MOST_HEADER_MEGABYTES
from chy_symbolic.points.many.sources import MOST_ARRAY_MEGABYTES
from chy_symbolic.scattering.numerical import LARGEST_HIERARCHY

NOTICE = "<!-- Written by generate.py. -->"


def commands() -> str:
    rows, sections = [], []
    for name in (command.name for command in app.registered_commands):
        arguments = [sys.executable, "-m", "chy_symbolic", name, "--help"]
        text = subprocess.run(arguments, capture_output=True, text=True, check=True).stdout
        summary = " ".join(text.split("\n\n")[1].split()).replace("|", r"\|")
        rows.append(f"| [`{name}`](#chy-{name}) | {summary} |")
        sections.append(f"\n\n## chy {name}\n\n```text\n{text}```")
    return f"""# Commands

Results go to standard output or to `-o FILE`; progress and the reading of a point go to standard
error. The exit status is 0 if done, 1 if a check failed and 2 for bad input. A command never writes
over a file that it reads, or two outputs to one file. Without `-q` or a point that states it, the
number of quark pairs is 0. `python -m chy_symbolic` is the same as `chy`.

| command | what it does |
|---|---|
{chr(10).join(rows)}{"".join(sections)}"""


def size_limits() -> str:
    listed = [x for x in vars(limits).values() if isinstance(x, limits.SizeLimit)]
    rows = [f"| {x.work} | {x.largest} | {x.instead} |" for x in listed]
    return f"""# Limits

Work past a limit is refused before it starts.

## The number of particles

| work | largest n | past it |
|---|---|---|
{chr(10).join(rows)}

## Formulas

- A list holds at most {limits.MOST_WORDS:,} words.
- `simplify` writes out at most {limits.MOST_TERMS:,} terms in one polynomial, and
  {limits.MOST_TERMS_IN_ALL:,} in all, and so do `poles`, `series` and the limits. Each product,
  power, composition and factorisation is estimated before it begins, from its terms, its degrees
  and the length of its numbers. No polynomial has a degree above {budget.MOST_DEGREE:,} in one
  variable, and no power of a number more than {budget.MOST_BITS:,} bits. A polynomial that splits
  is factored up to a degree of about 2,000 in one variable, and 100 to 300 in several.
- A matrix product has at most {limits.MOST_PRODUCTS:,} terms.
- A sum over the solutions has at most {limits.MOST_TREES:,} trees and
  {limits.MOST_COEFFICIENTS:,} coefficients of series. With symbols it has at most
  {limits.MOST_SYMBOLIC_COEFFICIENTS:,} of those, and {limits.MOST_PRODUCTS_IN_A_SUM:,} products of
  terms. These are counted first; what high poles add is estimated step by step. A picture has
  at most {limits.MOST_TREES_DRAWN} trees.
- A typed formula has at most {limits.MOST_CHARACTERS_IN_A_FORMULA:,} characters, brackets
  {limits.DEEPEST_BRACKETS_IN_A_FORMULA} deep, powers up to {limits.HIGHEST_POWER_IN_A_FORMULA:,},
  and numbers of {limits.MOST_BITS_IN_A_FORMULA:,} bits.
- A line for lips holds at most {limits.MOST_NAMES_FOR_LIPS:,} brackets and invariants.
- A series has at most {limits.MOST_SERIES_TERMS} terms, and fewer for a long chain.

## Numbers

- Solutions have at most {limits.MOST_DIGITS:,} digits, and
  amplitudes {limits.MOST_AMPLITUDE_DIGITS}. Both need invariants within {LARGEST_HIERARCHY}
  orders of magnitude of each other.
- `solve_many` gives at most {limits.MOST_DIGITS_IN_DOUBLES} digits, and
  {limits.MOST_MEGABYTES_OF_SOLUTIONS:,} MB of solutions in one call.
- A certificate must also [fit the memory](rank.md#long-runs). Where a block is singular, or the
  point is complex or has a prime, the rank at a point is limited to n = {WHOLE_MATRIX_LIMIT}.

## Points and files

- A point file or one event holds at most 1 MB, and a point 12 particles. An event file has any
  length, with a header of at most {MOST_HEADER_MEGABYTES} MB. An array of points in JSON or `.npy`
  holds at most {MOST_ARRAY_MEGABYTES} MB.
- A certificate holds at most 16 MB, and a closed form 128 MB.
- Exact work slows down with the length of a point's numbers: at n = 8, prefer short ones or a
  prime.

## Scope

- Masses are real, except at a random `complex` point. Modulo a prime they must be stated.
- Amplitudes are those of QCD at tree level, with no widths. A primitive one has distinct flavours,
  and a squared one needs real momenta.
- The Mathematica export is tested with SymPy's parser, not with Mathematica.
- The package is tested on Linux only."""


def six_point() -> str:
    process = chy_symbolic.Process(6, 3)
    return f"""# The six-point coefficients

These are the 24 coefficients of the paper's example, n = 6 and n_q = 3, with the
[completion](conventions.md#right-inverses) that makes each of them zero or one product:

```sh
chy coefficients -n 6 -q 3 --vanish 132456 --vanish 145236
```

```text
{process.coefficients(inverse=["132456", "145236"]).export()}```

[Choosing an inverse](choosing.md) compares this choice with the others. With the paper's own
inverse the coefficients are far longer, and are in [six-point-paper.txt](six-point-paper.txt).

## All of Ê

For massless quarks of given helicities, nothing is left open. The notation is that of
[spinor brackets](brackets.md), where the typeset page is shown.

```sh
chy integrand -n 6 -q 3 --inverse recursive --helicities +-+-+-
```

```text
{process.integrand(inverse="recursive", helicities="+-+-+-").export()}```"""


def pages() -> dict[str, str]:
    written = {
        "commands.md": commands(),
        "api.md": api_page(),
        "limits.md": size_limits(),
        "six-point.md": six_point(),
    }
    paper = chy_symbolic.Process(6, 3).coefficients().export()
    return {name: f"{text}\n\n{NOTICE}\n" for name, text in written.items()} | {
        "six-point-paper.txt": paper
    }


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")
