"""Names and lists, as more than one language writes them."""

from collections.abc import Sequence

from ...algebra.dense import rows_of
from ...expressions.spelling import Spelling
from ...formulas.formulas import Formulas

# Another file may hold any invariant, and the programs' own names start with chy.
BARE_RESERVED = r"s[0-9]+(x[0-9]+)+|chy.*"


def bare_name(name: str) -> str:
    """Return s_1_2 as s1x2: an underscore is a pattern in Mathematica, and reserved in FORM."""
    return name.replace("_", "", 1).replace("_", "x")


def inputs_note(formulas: Formulas, name: Spelling, advice: str) -> list[str]:
    """Return the advice followed by the inputs as one line, or no line if there are none."""
    return [f"{advice}: {', '.join(map(name, formulas.inputs))}"] if formulas.inputs else []


def nested_list(formulas: Formulas, brackets: str, name: Spelling) -> str:
    """Return the names of a matrix's entries as a list of rows, in the two `brackets`."""

    def listed(items: Sequence[str]) -> str:
        return brackets[0] + ", ".join(items) + brackets[1]

    rows = rows_of([name(x) for x, _ in formulas.results], len(formulas.columns))
    return listed(list(map(listed, rows)))
