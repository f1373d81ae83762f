"""What Python and a notebook show of a closed form: a short one whole, or else a summary."""

from ..formulas.formulas import Formulas
from .captions import without_latex
from .text import formulas_text

# About two screens, in formulas and in characters.
MOST_SHOWN = 80
_LONGEST_SHOWN = 6000
# In points: the width of a cell in a notebook.
_NOTEBOOK_WIDTH = 450


def shown(formulas: Formulas) -> str:
    """Return the formulas as text if they are short, and else a summary."""
    return _whole(formulas) or _outline(formulas)


def shown_in_notebook(formulas: Formulas) -> str:
    """Return the same as `shown`, as displayed mathematics."""
    from .latex.bare import in_aligned

    if _whole(formulas):
        return f"$${in_aligned(formulas, _NOTEBOOK_WIDTH)}$$"
    lines = (rf"&\text{{{line.replace('_', ' ')}}}" for line in _outline(formulas).splitlines())
    return "$$\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}$$"


def _whole(formulas: Formulas) -> str | None:
    if not formulas.results or len(formulas.for_reading) > MOST_SHOWN:
        return None
    text = formulas_text(formulas).rstrip()
    return text if len(text) <= _LONGEST_SHOWN else None


def _outline(formulas: Formulas) -> str:
    """Return the title, the size and how to get the rest, for which no entry is computed."""
    if formulas.rows:
        size = "A {} x {} matrix".format(*formulas.shape)
    else:
        size = f"{len(formulas.results)} formulas" if formulas.shape else "One formula"
    steps = ", in nested form" if formulas.nested else ""
    advice = "export() or save(path) gives all of it"
    if formulas.rows and formulas.shape != (1, 1):
        advice += f", and [{formulas.rows[0]}, {formulas.columns[0]}] the first entry"
    return f"{without_latex(formulas.title)}\n{size}{steps}; too long to show.\n{advice}."
