"""What series, residues, limits and poles all check, and how they name what they are of."""

from ...errors import ChyError, as_integer
from ...formulas.formulas import Formulas
from ...output.captions import without_latex


def read_order(order: object) -> int:
    """Return a user's order of a series as a Python integer."""
    return as_integer("the order", order)


def require_expandable(formulas: Formulas, work: str) -> None:
    """Refuse formulas that have no poles or series: modulo a prime, or rounded."""
    if formulas.prime:
        raise ChyError("this result is modulo a prime; take poles and series before you evaluate")
    if formulas.domain.rounded:
        raise ChyError(f"{work} needs exact cancellations, and this result has rounded numbers")


def require_off_pole(formulas: Formulas, work: str) -> None:
    """Refuse work that moves the spinors, if the formulas are made of a residue in brackets."""
    if formulas.domain.pole_of_spinors:
        raise ChyError(
            f"{work} moves the spinors, and a residue in brackets holds only on its pole; take "
            "series(pole, 0), which holds everywhere, and go on from that"
        )


def described(formulas: Formulas) -> str:
    """Say, in plain words, what a series is of."""
    names = formulas.spelling()
    taken = "".join(f", differentiated by {names(x)}" for x in formulas.derivatives)
    return without_latex(formulas.in_a_sentence(taken))
