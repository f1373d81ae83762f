"""Helicities as signs in label order."""

import re
from collections.abc import Sequence
from itertools import product

from ..errors import ChyError, excerpt


def read_helicities(points: int, text: str) -> tuple[int, ...]:
    """Return the helicities of a text such as "+-+-" as 1 and -1."""
    signs = re.sub(r"[\s,]", "", str(text)).replace("\u2212", "-")
    if len(signs) != points or signs.strip("+-"):
        raise ChyError(
            f"the helicities {excerpt(text)} must be {points} signs + or -, in label order"
        )
    return tuple(1 if sign == "+" else -1 for sign in signs)


def helicity_choices(points: int, text: str) -> list[tuple[int, ...]]:
    """Return every choice of helicities for "all", and else the one that the text gives."""
    if str(text).lower() == "all":
        return list(product((1, -1), repeat=points))
    return [read_helicities(points, text)]


def helicity_text(helicities: Sequence[int]) -> str:
    """Return the helicities as a text of + and -."""
    return "".join("+" if h > 0 else "-" for h in helicities)


def helicities_in_latex(text: str) -> str:
    """Return a text of + and - as mathematics. Braces keep TeX from spacing them as operators."""
    return "$" + "".join(f"{{{sign}}}" for sign in text) + "$"
