"""Widths in points, for Computer Modern at 10pt. Estimates err on the wide side."""

import re
from functools import lru_cache

from ...errors import ChyError, excerpt

# A + and an = with the spaces around them, TeX's spaces, and those beside a fraction.
OPERATOR = 12.3
RELATION = 13.4
THIN_SPACE = 1.7
QUAD = 10.0
FRACTION_MARGIN = 2.5

# Lines. One that is narrower than the first would not hold a name beside a short fraction.
_NARROWEST = 150
REVTEX_COLUMN = 246
ARTICLE_LINE = 345

_DIGIT = 5
_UNITS = {"": _DIGIT, "pt": 1.0, "mm": 2.845, "cm": 28.45, "in": 72.27}
_WIDTHS = {
    **dict.fromkeys("0123456789", _DIGIT),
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
# Any other letter
_SMALL, _CAPITAL = 6.9, 9.2
# A subscript or superscript is smaller, is followed by a space, and has none after a comma.
_SCRIPT_SCALE, _SCRIPT_SPACE, _SCRIPT_COMMA = 0.8, 0.5, 2.4


@lru_cache(maxsize=2**12)
def width_of(text: str) -> float:
    """Return the width of a name or a number, which holds no fraction."""
    total, is_script = 0.0, [False]
    for token in re.findall(r"[_^]\{|\\[A-Za-z]+|\\.|[^\s_^]", text):
        if token in ("_{", "^{"):
            is_script.append(True)
            total += _SCRIPT_SPACE
        elif token == "{":
            is_script.append(is_script[-1])
        elif token == "}":
            is_script.pop()
        elif is_script[-1] and token in ",;":
            total += _SCRIPT_COMMA
        else:
            usual = _CAPITAL if token.lstrip("\\")[0].isupper() else _SMALL
            total += _WIDTHS.get(token, usual) * (_SCRIPT_SCALE if is_script[-1] else 1)
    return total


def script_width_of(text: str) -> float:
    """Return the width of a word in the size of a subscript."""
    return width_of(f"_{{{text}}}") - _SCRIPT_SPACE


def in_points(width: str | float | None) -> float:
    """Return a length such as 8.6cm, or a number of digits, in points. None is a REVTeX column."""
    if width is None:
        return REVTEX_COLUMN
    found = re.fullmatch(r"([0-9]{1,6}(?:\.[0-9]*)?) *(pt|mm|cm|in|)", str(width).strip())
    if not found:
        raise ChyError(
            f"the width {excerpt(width)} is not a length such as 8.6cm, 345pt, 86mm or 3.4in, "
            "or a number of characters"
        )
    if (points := float(found[1]) * _UNITS[found[2]]) < _NARROWEST:
        raise ChyError(
            f"the width must be at least {_NARROWEST}pt, or {_NARROWEST // _DIGIT} characters"
        )
    return points
