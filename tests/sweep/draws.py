"""One draw, and a run of many."""

import re
import subprocess
import traceback
import warnings
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random

from chy_symbolic import ChyError

from .formats import FORMATS, read_python
from .kinds import KINDS
from .kinematics import SpinorPoint
from .operations import OPERATIONS, reloaded

_LONGEST_CHAIN = 4
# A chain ends early once its text is longer than this, to keep the readers quick.
_LONGEST_TEXT = 6000
_TOLERANCE = 1e-8

COMPARED, REFUSED, UNDECIDED, FAILED = "compared", "refused", "undecided", "failed"


@dataclass
class Draw:
    seed: int
    story: list[str] = field(default_factory=list)
    """The kind and each operation, in a form from which the draw can be typed again."""
    operations: list[str] = field(default_factory=list)
    format: str | None = None
    outcome: str = FAILED
    """It is undecided if the oracle divides by zero where the package finds a limit."""
    detail: str = ""
    latex: str | None = None

    def __str__(self):
        steps = "".join(f"\n  {x}" for x in self.story)
        return f"draw {self.seed}, {self.format}: {self.outcome}{steps}\n{self.detail}"


def run_draw(seed, folder):
    draw = Draw(seed)
    with warnings.catch_warnings(action="ignore"):
        try:
            draw.outcome = _outcome(draw, folder)
        except Exception:
            draw.detail = traceback.format_exc(limit=-4)
    return draw


def _outcome(draw, folder):
    generator = Random(draw.seed)
    state = KINDS[name := generator.choice(list(KINDS))]()
    draw.story.append(name)
    point = SpinorPoint(state.process, draw.seed + 1, state.massive)
    state = state.after(point=point)
    for _ in range(generator.randint(0, _LONGEST_CHAIN)):
        if len(state.result.export()) > _LONGEST_TEXT:
            break
        step = _next_step(draw, state, generator)
        try:
            state = step.state.after(result=step.apply(state.result))
            point = state.point
            state.result.export()  # A result may be worked out only now.
        except ChyError as error:
            draw.detail = str(error)
            is_expected = step.refusal and re.search(step.refusal, str(error))
            if is_expected or _value(step.state, point) is None:
                return REFUSED
            raise
        assert not step.must_refuse, "this should have been refused"
    if (expected := _value(state, point)) is None:
        return UNDECIDED
    suitable = {name: x.weight for name, x in FORMATS.items() if x.suits(state)}
    (draw.format,) = generator.choices(list(suitable), list(suitable.values()))
    format = FORMATS[draw.format]
    found = format.read(state.result, point, folder)
    _compare("export", found, expected, state.prime, format.is_exact)
    if format.typeset:
        draw.latex = format.typeset(state.result)
    _compare(
        "saved form", read_python(reloaded(state.result), point, folder), expected, state.prime
    )
    return COMPARED


def _next_step(draw, state, generator):
    names, weights = list(OPERATIONS), [weight for _, weight in OPERATIONS.values()]
    while True:
        (name,) = generator.choices(names, weights)
        if step := OPERATIONS[name][0](state, generator):
            draw.story.append(step.text)
            draw.operations.append(name)
            return step


def _value(state, point):
    try:
        return state.oracle(point)
    except ZeroDivisionError:
        return None


def _compare(what, found, expected, prime, is_exact=True):
    assert len(found) == len(expected), f"the {what} has {len(found)} entries"
    if not is_exact:
        expected = [complex(x.real, x.imag) for x in expected]
    for x, y in zip(found, expected, strict=True):
        parts = (x - y).real, (x - y).imag
        if not is_exact:
            agrees = abs(x - y) <= _TOLERANCE * max(map(abs, expected))
        elif not all(isinstance(part, int | Fraction) for part in parts):
            agrees = False
        else:
            agrees = not any(part.numerator % prime if prime else part for part in parts)
        assert agrees, f"the {what} has the wrong value"


def _for_a_page(draw):
    format = draw.format.split(",")[0]
    if format == "latex":
        return re.search(r"\\begin\{document\}(.*)\\end\{document\}", draw.latex, re.DOTALL)[1]
    if format == "latex-math":
        environment = "align" if "&" in draw.latex else "equation"
        return f"Text\n\\begin{{{environment}}}\n{draw.latex}\\end{{{environment}}}\n"
    return draw.latex


def typeset(draws, folder):
    """Run pdflatex on the LaTeX of all draws at once, and on halves to find any that fails."""
    draws = [x for x in draws if x.latex]
    if not draws:
        return
    start = r"\documentclass[twocolumn]{article}\usepackage{amsmath}\begin{document}"
    (folder / "batch.tex").write_text(
        "\n".join([start, *map(_for_a_page, draws), r"\end{document}"])
    )
    command = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "-halt-on-error", "batch.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if run.returncode and len(draws) == 1:
        draws[0].outcome, draws[0].detail = FAILED, run.stdout[-600:]
    elif run.returncode:
        typeset(draws[: len(draws) // 2], folder)
        typeset(draws[len(draws) // 2 :], folder)


def report(draws):
    """Return the counts, and each draw that failed."""

    def counted(items):
        return ", ".join(f"{name} {count}" for name, count in Counter(items).most_common())

    compared = [x for x in draws if x.outcome == COMPARED]
    refused = [x for x in draws if x.outcome == REFUSED]
    return "\n".join(
        [
            *(str(x) for x in draws if x.outcome == FAILED),
            f"{len(draws)} draws: {counted(x.outcome for x in draws)}",
            f"compared, by format: {counted(x.format for x in compared)}",
            f"compared, by operation: {counted(name for x in compared for name in x.operations)}",
            f"refused, by operation: {counted(x.operations[-1] for x in refused)}",
        ]
    )
