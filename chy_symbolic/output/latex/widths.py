"""How wide a name or number is set, in points, at 10 pt in Computer Modern. It errs on the wide
side."""

import re
from functools import lru_cache

from ...errors import ChyError, excerpt

OPERATOR = 12.3
RELATION = 13.4
THIN_SPACE = 1.7
QUAD = 10.0
FRACTION_MARGIN = 2.5

NARROWEST = 150
REVTEX_COLUMN = 246
ARTICLE_LINE = 345

_UNITS = {"": 5.0, "pt": 1.0, "mm": 2.845, "cm": 28.45, "in": 72.27}
_WIDTHS = {
    **dict.fromkeys("0123456789", 5.0),
    **dict.fromkeys("ceijlost", 4.7),
    **dict.fromkeys("mwMW", 10.9),
    **dict.fromkeys("()[]|'", 3.9),
    **dict.fromkeys(",;", 4.5),
    **dict.fromkeys((r"\mathrm", r"\hat", r"\tilde", r"\bar", r"\!"), 0.0),
    r"\,": THIN_SPACE,
    r"\det": 15.7,
    **dict.fromkeys((r"\langle", r"\rangle", r"\flat"), 3.9),
    **dict.fromkeys("+-", 7.8),
}
_SMALL, _CAPITAL = 6.9, 9.2
_SCRIPT_SCALE, _SCRIPT_SPACE, _SCRIPT_COMMA = 0.8, 0.5, 2.4


@lru_cache(maxsize=2**12)
def width_of(text: str) -> float:
    total, is_script = 0.0, [False]
    for token in re.findall(r"[_^]\{|\\[A-Za-z]+|\\.|[^\s_^]", text):
        if token[-1] == "{":
            is_script.append(is_script[-1] or len(token) > 1)
            total += _SCRIPT_SPACE * (len(token) > 1)
        elif token == "}":
            is_script.pop()
        elif is_script[-1] and token in ",;":
            total += _SCRIPT_COMMA
        else:
            usual = _CAPITAL if token.lstrip("\\")[0].isupper() else _SMALL
            total += _WIDTHS.get(token, usual) * (_SCRIPT_SCALE if is_script[-1] else 1)
    return total


def in_points(width: str | float | None) -> float:
    """A length such as 8.6cm, or a number of digits."""
    if width is None:
        return REVTEX_COLUMN
    found = re.fullmatch(r"([0-9]{1,6}(?:\.[0-9]*)?) *(pt|mm|cm|in|)", str(width).strip())
    if not found:
        raise ChyError(
            f"the width {excerpt(width)} is not a length such as 8.6cm, 345pt, 86mm or 3.4in, "
            "or a number of characters"
        )
    if (points := float(found[1]) * _UNITS[found[2]]) < NARROWEST:
        raise ChyError(f"the width must be at least {NARROWEST}pt, or {NARROWEST // 5} characters")
    return points
