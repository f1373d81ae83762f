"""Write the pages that come from the product. A test fails if they are out of date."""

import re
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

This page holds the help of each command of `chy`, which is the same as `python -m chy_symbolic`.

- Results go to standard output or to `-o FILE`. Progress and the reading of a point go to standard
  error. A command never writes over a file that it reads, or two outputs to one file.
- The exit status is 0 if done, 1 if a check failed and 2 for bad input.
- Without `-q` or a point that states it, there are no quarks. Only `chy rank` then takes every
  number of quark pairs.

| command | what it does |
|---|---|
{chr(10).join(rows)}{"".join(sections)}"""


def size_limits() -> str:
    listed = [x for x in vars(limits).values() if isinstance(x, limits.SizeLimit)]
    table = "\n".join(f"| {x.work} | {x.largest} | {x.instead} |" for x in listed)
    # The advice is written for a terminal, so its pages and options need their markup.
    table = re.sub(r"docs/([\w-]+\.md)", r"[\1](\1)", table)
    table = re.sub(r"--[a-z-]+( [A-Z]+\b| json)*", r"`\g<0>`", table)
    return f"""# Limits

This page lists the largest problems that the package takes. Here n is the number of particles, and
n_q that of quark lines.

## The number of particles

Work past one of these limits is refused before it starts, and the error says what to do instead.

| work | largest n | what to do beyond it |
|---|---|---|
{table}

## Formulas

- A list of orderings holds at most {limits.MOST_WORDS:,} words.
- `simplify`, `poles`, `series` and the soft and collinear limits write out at
  most {limits.MOST_TERMS:,} terms in one polynomial, and {limits.MOST_TERMS_IN_ALL:,} in all. The
  size of each step is estimated before it begins, from its terms, its degrees and its numbers.
- A polynomial has a degree of at most {budget.MOST_DEGREE:,} in one variable, and a power of a
  number at most {budget.MOST_BITS:,} bits.
- A polynomial that splits is factored up to a degree of about 2,000 in one variable, and of 100
  to 300 in several.
- A matrix product has at most {limits.MOST_PRODUCTS:,} terms.
- A sum over the solutions has at most {limits.MOST_TREES:,} trees, and its series have at
  most {limits.MOST_COEFFICIENTS:,} coefficients. With symbols, the limits
  are {limits.MOST_SYMBOLIC_COEFFICIENTS:,} coefficients and {limits.MOST_PRODUCTS_IN_A_SUM:,}
  products of terms. These are counted before the sum starts. The work that high poles add is only
  found on the way, so such a sum may be refused late.
- A picture has at most {limits.MOST_TREES_DRAWN} trees.
- A typed formula has at most {limits.MOST_CHARACTERS_IN_A_FORMULA:,} characters, brackets
  {limits.DEEPEST_BRACKETS_IN_A_FORMULA} deep, powers up to {limits.HIGHEST_POWER_IN_A_FORMULA:,},
  and numbers of {limits.MOST_BITS_IN_A_FORMULA:,} bits.
- One line of the export for lips holds at most {limits.MOST_NAMES_FOR_LIPS:,} brackets and
  invariants.
- A series has at most {limits.MOST_SERIES_TERMS} terms, and fewer for a long chain of definitions.

## Numbers

- `solve` gives at most {limits.MOST_DIGITS:,} digits, and `amplitude` at
  most {limits.MOST_AMPLITUDE_DIGITS}. Both need the invariants to lie within {LARGEST_HIERARCHY}
  orders of magnitude of each other.
- `solve_many` gives at most {limits.MOST_DIGITS_IN_DOUBLES} digits, and
  {limits.MOST_MEGABYTES_OF_SOLUTIONS:,} MB of solutions in one call.
- A rank certificate must also [fit the memory](rank.md#long-runs). Where a block is singular, or
  the point is complex or has a prime, the rank at a point is limited to n = {WHOLE_MATRIX_LIMIT}.
- Exact work slows down with the length of a point's numbers: at n = 8, prefer short ones or a
  prime.

## Points and files

- A point has at most 12 particles, and its file, or one event, at most 1 MB.
- An event file may have any length, with a header of at most {MOST_HEADER_MEGABYTES} MB. An array
  of points in JSON or `.npy` holds at most {MOST_ARRAY_MEGABYTES} MB.
- A certificate holds at most 16 MB, and a closed form 128 MB.

## What is not covered

- Masses are real, except at a random `complex` point. Modulo a prime they must be stated.
- Amplitudes are those of QCD at tree level, with no widths. In a primitive amplitude all quark
  lines have distinct flavours. A squared amplitude needs real momenta.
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
