"""What a user may choose about LaTeX."""

import re
from dataclasses import dataclass

from ...errors import ChyError, check_choice, excerpt
from .widths import in_points

Width = str | float | None

NOTATIONS = ("plain", "paper")
STYLES = ("list", "matrix")
LATEX_FORMATS = ("latex", "latex-fragment", "latex-math")
_LABEL = r"[A-Za-z0-9:._-]+"


@dataclass(frozen=True)
class LatexOptions:
    """These are the arguments of `export` that only LaTeX uses."""

    width: Width = None
    notation: str = "plain"
    style: str = "list"
    label: str | None = None

    @property
    def is_for_a_paper(self) -> bool:
        """Tell whether the formulas are to be displayed equations, whose lines we break."""
        return self.notation == "paper" or self.style == "matrix"

    def check(self, format: str, symbolic: bool) -> None:
        """Refuse a value that means nothing, or that the format or the result would not use."""
        check_choice("notation", self.notation, NOTATIONS)
        check_choice("style", self.style, STYLES)
        chosen = {
            "the notation paper": self.notation == "paper",
            "the style matrix": self.style == "matrix",
            "a label": self.label is not None,
        }
        for option, is_chosen in chosen.items():
            if is_chosen and format not in LATEX_FORMATS:
                formats = ", ".join(LATEX_FORMATS)
                raise ChyError(f"{option} is for the formats {formats}, not {format}")
        if not symbolic and self.style == "matrix":
            raise ChyError("the style matrix is for a matrix, and this result is a table")
        if not symbolic and self.label is not None:
            raise ChyError("a label is for equations, and this result is a table")
        self._check_width(format, symbolic)
        self._check_label()

    def _check_width(self, format: str, symbolic: bool) -> None:
        is_broken_by_us = format == "latex-math" or (
            format == "latex-fragment" and symbolic and self.is_for_a_paper
        )
        if self.width is not None and not is_broken_by_us:
            raise ChyError(
                "a width is for the format latex-math, or for formulas in latex-fragment with the "
                f"notation paper or the style matrix; not for this {format}"
            )
        in_points(self.width)

    def _check_label(self) -> None:
        label = self.label
        if label is not None and not (isinstance(label, str) and re.fullmatch(_LABEL, label)):
            raise ChyError(
                f"the label {excerpt(label)} must be made of letters, digits and : . _ -, "
                "as in eq:bcj"
            )
