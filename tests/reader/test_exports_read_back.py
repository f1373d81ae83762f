"""Every export that the reader takes has the value of the result that it came from."""

import re
import warnings
from random import Random

import pytest
import sympy
from helpers import slow
from sweep.kinds import KINDS
from sweep.operations import OPERATIONS, is_readable

from chy_symbolic import ChyError

DRAWS = 100
QUICK_DRAWS = 6
# An export has the values, and does not remember a pole or a substitution.
_OPERATIONS = ("with_numbers_and_symbols", "power", "transpose", "entry", "diff", "rewrite")
_LONGEST = 8000


def drawn(generator):
    """Return a kind of result of the sweep, after up to two of its operations."""
    state = KINDS[generator.choice(list(KINDS))]()
    for name in generator.sample(_OPERATIONS, generator.randint(0, 2)):
        if (step := OPERATIONS[name][0](state, generator)) and not step.refusal:
            state = step.state.after(result=step.apply(state.result))
    return state


def exports(result):
    """Yield each text, with the options that read it."""
    yield result.export("text"), {}
    yield result.export("mathematica"), {}
    if re.search(r"\b(t|delta|Tr?)\b", " ".join(result.variables).replace("_", " ")):
        return  # LaTeX has colour indices, or defines t, the variable of an elimination.
    yield result.export("latex-math"), {"convention": "hatted"}
    paper = result.export("latex-math", width="17cm", notation="paper")
    if "entries with rows" not in paper:
        yield paper, {}
    try:
        yield result.export("lips"), {"brackets": "lips"}
    except ChyError:
        return


@pytest.mark.parametrize("seed", [*range(QUICK_DRAWS), *map(slow, range(QUICK_DRAWS, DRAWS))])
def test_a_drawn_result_reads_back_equal(seed):
    with warnings.catch_warnings(action="ignore"):
        state = drawn(Random(seed))
        result, massive = state.result, state.massive or False
        if not is_readable(result) or len(result.export()) > _LONGEST:
            return
        if "\u03c4" in result.variables:  # LaTeX does not tell this from the name tau.
            result = result.subs("\u03c4", sympy.Symbol("tau"))
        for text, options in exports(result):
            if state.prime:
                read = result * 0 + text
            else:
                read = state.process.formula(text, massive=massive, **options)
            assert read.equals(result), text
            assert not read.equals(result * 2 + 1), text
