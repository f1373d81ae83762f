"""Mathematica. Only results are assigned globally, since any other name may be free elsewhere."""

from ...expressions.printing import Dialect
from ...expressions.spelling import GREEK
from ...formulas.formulas import Formulas
from ..text import heading
from ..wrapping import wrapped
from .shared import BARE_RESERVED, bare_name, inputs_note, nested_list

# Built-in names are capitalised. Apart from the few short ones, each has three letters before any
# digit, and only four are Greek letters.
_GREEK = "|".join(x.capitalize() for x in GREEK if x not in ("beta", "gamma", "zeta"))
_BUILT_IN = rf"[CDEIKNO]|Do|If|Im|In|On|Or|Pi|Re|Tr|Up|(?!({_GREEK})[0-9]*$)[A-Z][A-Za-z]{{2}}.*"


def program(formulas: Formulas) -> str:
    """Return a file for `Get`, which assigns the results."""
    name = formulas.spelling(bare_name, f"{BARE_RESERVED}|{_BUILT_IN}")
    dialect, results = Dialect(name, power="^"), dict(formulas.results)
    advice = inputs_note(formulas, name, "Set these before Get to have numbers")
    statements = formulas.dependent_invariants + formulas.statements
    # A solution is a list of rules, because a puncture is a free variable of other files.
    solved = [x for x in results if x.head == "z" and not x.orders]
    body = [_assignment(name(x), f"({dialect(y)})") for x, y in statements if x not in solved]
    if solved:
        rules = (f"{name(x)} -> ({dialect(results[x])})" for x in solved)
        body.append(_assignment("chySolution", f"{{{', '.join(rules)}}}"))
    if formulas.rows:
        body.append(_assignment("chyMatrix", nested_list(formulas, "{}", name)))
    if local := [name(x) for x, _ in statements if x not in results]:
        body = [wrapped(f"Module[{{{', '.join(local)}}},"), *body, "];"]
    comments = [wrapped(f"(* {line} *)") for line in (*heading(formulas, name), *advice)]
    return "\n".join(comments + body) + "\n"


def _assignment(name: str, in_brackets: str) -> str:
    """Return the statement, with no line end after a complete expression, which would close it."""
    return wrapped(f"{name} = {in_brackets};", keep=f"{name} =")
