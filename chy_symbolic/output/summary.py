"""What Python and a notebook show of a closed form: a short one whole, or else a summary."""

from ..formulas.formulas import Formulas
from .latex.bare import in_aligned
from .text import formulas_text, unadorned

MOST_SHOWN = 80
_LONGEST_SHOWN = 6000
_NOTEBOOK_WIDTH = 450


def shown(formulas: Formulas) -> str:
    return _whole(formulas) or summary(formulas)


def shown_in_notebook(formulas: Formulas) -> str:
    if _whole(formulas):
        return f"$${in_aligned(formulas, _NOTEBOOK_WIDTH)}$$"
    lines = (rf"&\text{{{line.replace('_', ' ')}}}" for line in summary(formulas).splitlines())
    return "$$\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}$$"


def _whole(formulas: Formulas) -> str | None:
    if not formulas.results or len(formulas.for_reading) > MOST_SHOWN:
        return None
    text = formulas_text(formulas).rstrip()
    return text if len(text) <= _LONGEST_SHOWN else None


def summary(formulas: Formulas) -> str:
    """It needs only the outline of a matrix, and so computes nothing."""
    if formulas.rows:
        size = "A {} x {} matrix".format(*formulas.shape)
    else:
        size = f"{len(formulas.results)} formulas" if formulas.shape else "One formula"
    steps = ", in nested form" * formulas.nested
    advice = "export() or save(path) gives all of it"
    if formulas.rows and formulas.shape != (1, 1):
        advice += f", and [{formulas.rows[0]}, {formulas.columns[0]}] the first entry"
    return f"{unadorned(formulas.title)}\n{size}{steps}; too long to show.\n{advice}."
