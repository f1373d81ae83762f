"""The text of a formula, with its many spellings brought to one, and a place in it.

Each rule keeps the length of what it replaces, so a place in the tidied text is the same place in
what the user typed, and an error can point there.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import ChyError, SizeLimitError, excerpt
from ..limits import MOST_CHARACTERS_IN_A_FORMULA

_SHOWN_AROUND = 36
_SPACE = re.compile(r"\s*")
_TOKEN = re.compile(r"\\?[A-Za-z]+|[0-9]+|\*\*|.", re.DOTALL)

_CHARACTERS = str.maketrans(
    {
        **dict.fromkeys("\u27e8\u2329\u3008", "<"),
        **dict.fromkeys("\u27e9\u232a\u3009", ">"),
        **dict.fromkeys("\u2212\u2013", "-"),
        **dict.fromkeys("\u22c5\u2219", "·"),
        **dict.fromkeys("\u00d7\u2217", "*"),
        **dict.fromkeys("&~$\ufeff\u200b\u2062", " "),
        **{chr(0x2080 + k): str(k) for k in range(10)},
        "\u2223": "|",
        "\u2148": "i",
        "\u03f5": "\u03b5",
    }
)
_COMMANDS = {
    **dict.fromkeys(("langle", "la", "lan"), "<"),
    **dict.fromkeys(("rangle", "ra", "ran"), ">"),
    **dict.fromkeys(("vert", "lvert", "rvert", "mid"), "|"),
    **dict.fromkeys(("times", "ast"), "*"),
    **dict.fromkeys(("imath", "ii"), "i"),
    **dict.fromkeys(("ldots", "cdots", "dots"), "..."),
    "lbrack": "[",
    "rbrack": "]",
    "cdot": "·",
    "equiv": "=",
    "flat": "♭",
    "cr": "\n",
}
_ENVIRONMENTS = (
    "equation|align|aligned|alignat|eqnarray|gather|gathered|multline|split|displaymath|dmath|"
    "subequations|widetext|document|my"
)
_LAYOUT = (
    r"\\(?:left|right|[bB]igg?[lr]?)\s?\.",
    r"\\(?:left|right|middle|[bB]igg?[lrm]?|q?quad|nonumber|notag|nn|hfill|allowbreak|null|"
    r"(?:display|text|script|scriptscript)style|substack|slashed|slash|not)(?![A-Za-z])",
    r"\\(?:label|tag|[hv]space\*?|[hv]?phantom)\{(?:[^{}]|\{[^{}]{0,99}\}){0,200}\}",
    rf"\\(?:begin|end)\{{(?:{_ENVIRONMENTS})\*?\}}",
    r"\\displaybreak(?:\[[0-4]\])?",
    r"\\[,;:! ()\]]|\\(?=\n)|\\\[(?![A-Z][A-Za-z]+\])",
)
_RULES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?s)\A.*?\\begin\{document\}|\(\*.*?(?:\*\)|(?P<open>\Z))|(?<!\S)#[^\n]*", ""),
        (r"\\\[ImaginaryI\]", "i"),
        (r"\\\[LeftAngleBracket\]", "<"),
        (r"\\\[RightAngleBracket\]", ">"),
        (r"\\\\(?:\[-?[0-9.]{1,9}(?:pt|mm|cm|ex|em)\])?", "\n"),
        ("|".join(_LAYOUT), ""),
        (r"\\hat\s?(?:\{s\}|s)|s\u0302", "ŝ"),
        (r"\\hat\s?(?:\{C\}|C)", "Chat"),
        (r"\\hat\s?(?:\{E\}|E)", "Ehat"),
        (r"(?<![_^])\{\+\}", "+"),
        (r"\\(?=[{}])|\{\}", ""),
        (r":=", "="),
    )
]
_LATEX_COMMENT = re.compile("%.*")
_COMMAND = re.compile(rf"\\({'|'.join(_COMMANDS)})(?![A-Za-z])")
_POWER_BEFORE_INDEX = re.compile(
    r"(\^ {0,9}(?:[0-9♭+-]|\{[^{}]{0,20}\}) {0,9})(_(?:[0-9]+|[A-Za-z]|\{[^{}]{0,40}\}))"
)


def _tidied(text: str) -> str:
    if "\\" in text:  # Outside LaTeX, % starts no comment.
        text = _replaced(text, _LATEX_COMMENT, "")
    for pattern, replacement in _RULES:
        text = _replaced(text, pattern, replacement)
    text = _COMMAND.sub(lambda found: _COMMANDS[found[1]].ljust(len(found[0])), text)
    return _POWER_BEFORE_INDEX.sub(r"\2\1", text.translate(_CHARACTERS))


def _replaced(text: str, pattern: re.Pattern[str], replacement: str) -> str:
    def padded(found: re.Match[str]) -> str:
        is_open_comment = found.lastgroup == "open"
        return found[0] if is_open_comment else replacement.ljust(len(found[0]))

    return pattern.sub(padded, text)


class Source:
    """A source is read from `place` up to `end`. An error points at `mark`."""

    def __init__(self, typed: str) -> None:
        if len(typed) > MOST_CHARACTERS_IN_A_FORMULA:
            raise SizeLimitError(
                f"a formula is limited to {MOST_CHARACTERS_IN_A_FORMULA:,} characters, and this "
                f"has {len(typed):,}; read it in parts and add those, or load a saved result"
            )
        self.typed, self.text = typed, _tidied(typed)
        self.is_latex = bool(re.search(r"\\[A-Za-z]|[_^]\{", typed))
        self.place, self.end, self.mark = 0, len(typed), 0

    def ahead(self) -> int:
        """Return the place of the next character that is no space."""
        found = _SPACE.match(self.text, self.place, self.end)
        return found.end() if found else self.end

    def peek(self) -> str:
        """Return that character, or nothing at the end."""
        place = self.ahead()
        return self.text[place] if place < self.end else ""

    def sees(self, pattern: str) -> re.Match[str] | None:
        """Match the pattern at the next character, and stay in place."""
        return re.compile(pattern).match(self.text, self.ahead(), self.end)

    def take(self, pattern: str) -> re.Match[str] | None:
        """Move past the pattern, if it is next."""
        if found := self.sees(pattern):
            self.place = found.end()
        return found

    def expect(self, pattern: str, wanted: str) -> re.Match[str]:
        """Move past the pattern, or say that what is `wanted` is missing."""
        if found := self.take(pattern):
            return found
        raise self.unexpected(f"; expected {wanted}")

    def unexpected(self, advice: str = "") -> ChyError:
        """Return the error for whatever comes next, quoted as it was typed."""
        place = self.ahead()
        found = _TOKEN.match(self.typed, place) if place < self.end else None
        if found is None:
            return self.error(f"unexpected end{advice}", self.place)
        return self.error(f"unexpected {excerpt(found[0])}{advice}".replace("\\\\", "\\"), place)

    def error(self, cause: str, place: int) -> ChyError:
        """Return an error about that place."""
        self.mark = place
        return ChyError(cause)

    @contextmanager
    def pointing(self) -> Iterator[None]:
        """Add to any error the line of the text in which it arose, and a caret under the place."""
        try:
            yield
        except ZeroDivisionError:
            raise ChyError(f"the formula divides by zero{self._caret()}") from None
        except RecursionError:
            raise SizeLimitError(f"the brackets lie too deep{self._caret()}") from None
        except ChyError as error:
            raise type(error)(f"{error}{self._caret()}") from None

    def _caret(self) -> str:
        before = self.typed[: self.mark].rpartition("\n")[2]
        after = self.typed[self.mark :].partition("\n")[0]
        where = ""
        if "\n" in self.typed.strip():
            line = self.typed.count("\n", 0, self.mark) + 1
            where = f" (line {line}, column {len(before) + 1})"
        if len(before) > _SHOWN_AROUND:
            before = "..." + before[-_SHOWN_AROUND:]
        if len(after) > _SHOWN_AROUND:
            after = after[:_SHOWN_AROUND] + "..."
        shown = "".join(x if x.isprintable() else " " for x in before + after)
        return f"{where}\n  {shown}\n  {' ' * len(before)}^"
