"""Text as rows of numbers and words.

A row ends with its line or with its bracket, and an assignment starts a new one. Whatever is not a
number stays in its row as a word, so that a later step can use it or refuse it.
"""

import re
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import NamedTuple

from ...errors import ChyError, excerpt
from ..reaction import FEWEST_NUMBERS
from .numbers import NUMBER, Number, plain_number
from .spelling import MOST_TOKENS, ROW_END, TOO_MUCH

Cell = Number | str

_SUBSCRIPT = (
    r"[(\[]{1,2} ?[0-9:]{1,5}(?: ?, ?[0-9:]{1,5})? ?[)\]]{1,2}"
    r"|[(\[][0-9, ]{5,40}[)\]](?= ?(?:=|->))"
)
_TOKEN = re.compile(
    rf"(?P<number>(?:(?<![\w.])|(?=[+-])){NUMBER}(?![\w.]))"
    rf"|(?P<word>[^\W0-9]\w*+(?:'++(?=[ ~]))?(?:~[0-9]*+|[+-](?![\w.>]))?(?:{_SUBSCRIPT})*+"
    r"|[\w.\\]++)"
    r"|(?P<assign>:?=++|->|(?<!:):(?!:))|(?P<open>-?[(\[{])|(?P<close>[)\]}])"
    rf"|(?P<end>[\n{ROW_END};])|(?P<operator>[*/^\u221a\u00b1\ufffd]"
    r"""|(?<=[0-9.])-|-(?=[-+ ]?[0-9.(\[{'"|]))"""
)
OPERATORS = frozenset("*/^-\u221a\u00b1\ufffd")
# A bracket with fewer numbers is a complex number or an index.
_SHORTEST_ROW = 3
# The brackets of a list open within so many tokens of its label.
_OPENING_TOKENS = 9
_LONGEST_LABEL = 100


@dataclass
class Row:
    """The cells of one row, and the line on which it starts."""

    line: int
    cells: list[Cell] = field(default_factory=list)
    is_assignment: bool = False
    """Whether its first cell stood before an equals sign, an arrow or a colon."""
    is_nested: bool = False
    """Whether that label is for a list of lists, of which this is only the first."""

    @property
    def numbers(self) -> list[Number]:
        """Return the cells that are numbers."""
        return [cell for cell in self.cells if isinstance(cell, Number)]

    @property
    def words(self) -> list[str]:
        """Return the cells that are no numbers."""
        return [cell for cell in self.cells if isinstance(cell, str)]


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


@dataclass
class _Bracket:
    start: int
    end: int = -1
    numbers: int = 0
    is_plain: bool = True
    """It holds no word and no inner row, so its line breaks mean nothing."""


def subscripts(word: str) -> tuple[str, tuple[int, ...]]:
    """Return the letters of a label such as p_3, p[2][0] or p(0:3,1), and its indices."""
    word = re.sub("[0-9]*:[0-9]*", "", word[:_LONGEST_LABEL])
    return re.sub("[^a-z]", "", word.lower()), tuple(map(int, re.findall("[0-9]+", word)))


def read_rows(text: str, inline: str) -> list[Row]:
    """Return the rows of a text that is in the one spelling. A word that matches `inline`, as in
    m=173, names a cell and starts no row."""
    tokens = _tokens(text)
    brackets = _brackets(tokens)
    lists = [x for x in brackets if x.numbers >= _SHORTEST_ROW]
    for bracket in lists:
        _refuse_factor(tokens, bracket)
    signs = _signs(tokens, brackets)
    joined = {k for x in lists if x.is_plain for k in range(x.start, x.end)}
    ends = {x.end for x in lists}
    opened = {x.start: x.numbers for x in lists}
    rows = [Row(1)]
    for k, (kind, text, line) in enumerate(tokens):
        row = rows[-1]
        if kind in ("number", "word", "operator"):
            row.line = row.line if row.cells else line
            row.cells.append(_number(text, line, signs[k]) if kind == "number" else text)
        elif kind == "assign" and k and tokens[k - 1].kind == "word":
            label, sizes = tokens[k - 1].text, _sizes_after(tokens, k, opened)
            names_cell = re.fullmatch(inline, label.lower()) and not sizes
            if not names_cell and (text != ":" or row.is_assignment or not row.numbers):
                rows.append(
                    Row(line, [row.cells.pop()], is_assignment=True, is_nested=len(sizes) > 1)
                )
        elif k in ends or (
            kind == "end" and k not in joined and (text != ";" or _is_statement(row))
        ):
            rows.append(Row(line))
    return [row for row in rows if row.cells]


def nested_lists(text: str) -> list[object]:
    """Return the outermost brackets of a text as nested lists of their numbers. A bracket around a
    single thing is left out, and a text with arithmetic has no lists."""
    tokens = _tokens(text)
    signs, stack = _signs(tokens, _brackets(tokens)), [list[object]()]
    for (kind, cell, line), is_negative in zip(tokens, signs, strict=True):
        if kind == "operator":
            return []
        if kind == "open":
            stack.append([])
        elif kind == "close" and len(stack) > 1:
            inner = stack.pop()
            stack[-1] += [inner] if len(inner) > 1 else inner
        elif kind == "number" and len(stack) > 1:
            stack[-1].append(_number(cell, line, is_negative))
    return [x for x in stack[0] if isinstance(x, list)] if len(stack) == 1 else []


def _is_statement(row: Row) -> bool:
    """Tell whether a semicolon ends this row. In any other, it parts cells."""
    return row.is_assignment and len(row.numbers) == 1


def _sizes_after(tokens: list[_Token], place: int, opened: dict[int, int]) -> set[int]:
    """Return how many numbers each list holds that opens before the next number."""
    near = range(place, min(place + _OPENING_TOKENS, len(tokens)))
    following = takewhile(lambda k: tokens[k].kind not in ("number", "close"), near)
    return {opened[k] for k in following if k in opened}


def _tokens(text: str) -> list[_Token]:
    tokens: list[_Token] = []
    line = 1
    for found in _TOKEN.finditer(text):
        if found[0] != "\n" or (tokens and tokens[-1].text != "\n"):
            tokens.append(_Token(found.lastgroup or "", found[0], line))
        line += found[0] == "\n"
        if len(tokens) > MOST_TOKENS:
            raise ChyError(TOO_MUCH)
    return tokens


def _brackets(tokens: list[_Token]) -> list[_Bracket]:
    """Return the brackets that are closed. A title may leave one open."""
    closed, waiting = [], []
    for k, token in enumerate(tokens):
        if token.kind == "open":
            waiting.append(_Bracket(k))
        elif waiting and token.kind == "close":
            closed.append(inner := replace(waiting.pop(), end=k))
            if waiting:
                waiting[-1].numbers += inner.numbers
                waiting[-1].is_plain &= inner.is_plain and inner.numbers < _SHORTEST_ROW
        elif waiting:
            waiting[-1].numbers += token.kind == "number"
            waiting[-1].is_plain &= token.kind != "word"
    return closed


def _signs(tokens: list[_Token], brackets: list[_Bracket]) -> list[bool]:
    """Return whether each token stands in a bracket with a minus sign before it."""
    changes = {k for x in brackets if tokens[x.start].text[0] == "-" for k in (x.start, x.end)}
    signs, negative = [], False
    for k in range(len(tokens)):
        negative ^= k in changes
        signs.append(negative)
    return signs


def _refuse_factor(tokens: list[_Token], bracket: _Bracket) -> None:
    """Refuse a factor beside a list. Physics would not notice the loss of one that is common to all
    momenta."""
    before = bracket.start - 1
    while before >= 0 and tokens[before].kind == "word":
        before -= 1
    for token in [*tokens[max(before, 0) : before + 1], *tokens[bracket.end + 1 : bracket.end + 2]]:
        if token.kind == "operator":
            raise arithmetic_error(token.line, token.text)
    if before >= 0 and tokens[before].kind == "number" and bracket.numbers >= FEWEST_NUMBERS:
        raise arithmetic_error(tokens[before].line, tokens[before].text)


def arithmetic_error(line: int, text: str) -> ChyError:
    """Return the refusal of an operator between numbers."""
    return ChyError(
        f"line {line}: the arithmetic at {excerpt(text)} is not carried out; give plain numbers"
    )


def _number(text: str, line: int, negative: bool) -> Number:
    try:
        number = plain_number(text)
    except ChyError as error:
        raise ChyError(f"line {line}: {error}") from None
    return replace(number, value=-number.value) if negative else number
