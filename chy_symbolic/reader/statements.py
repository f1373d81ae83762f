"""A whole text: one formula, a list in braces, or statements `name = formula` as we export them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from warnings import warn

from ..errors import excerpt
from ..expressions.expression import Expression
from ..kinematics.sandwiches import sandwich_named
from ..words.word import Word, is_numbered, numbered, unchecked_word
from .grammar import Grammar
from .names import NAME, Name
from .scope import Scope
from .source import Source

_LONGEST_LEFT_SIDE = 400
_DEEPEST_LIST = 2
# Our documents and fragments open with one of these.
_DOCUMENT = r"\\begin\{(flushleft|sloppypar)\}"
_PROSE = r"\\(text|mbox)\{ *[A-Za-z]+ [A-Za-z]+ "
# The last formula needs no name, after a semicolon that is in no index.
_LAST_FORMULA = r";(?![0-9,]*+\})\s*+\S"
_MODULE = r"\s*Module\[\{[\w\s,]*\},(.*)\];?\s*"
_SUBSTACK = r"\s*\{([^=]*=.*)\}\s*"
_INNERMOST = r"\([^()]*\)|\{[^{}]*\}|\[[^\[\]]*\]"
# What is left of a name such as A_6^{tree}(1,2,...) without its brackets. It has no factor.
_LEFT_SIDE = (
    r"(?!i\s*[A-Z\\#])[^\s0-9<>|+*/·-]"
    r"(?:[^\s<>|+*/·-]|(?<=\^)[+-]|(?<=')\s++|\s++(?=[_^#'])|(?<=\\cal) |(?<=\\mathcal) )*+"
)


@dataclass(frozen=True)
class Entries:
    """These are the values of a text, row by row, with the words of a matrix if it names them."""

    values: list[Expression]
    rows: tuple[Word, ...] = ()
    columns: tuple[Word, ...] = ()
    height: int = 0
    """The number of rows of a matrix that has no words."""


def read_entries(
    text: str, scope: Scope, results: Sequence[str] = (), prime: int | None = None
) -> Entries:
    """Read a text. Its definitions go into the chain of the scope.

    `results` are the names that are looked for among its statements. If they are not all there, the
    last statement counts, with any others of its kind. `prime` is the modulus that it may state.
    """
    source = Source(text)
    with source.pointing():
        return _Statements(source, scope, prime).read(results)


class _Statements:
    def __init__(self, source: Source, scope: Scope, prime: int | None) -> None:
        self._source, self._scope, self._prime = source, scope, prime
        self._grammar = Grammar(source, scope)
        self._values: dict[str, Expression] = {}

    def read(self, results: Sequence[str]) -> Entries:
        source = self._source
        if layout := re.search(_DOCUMENT, source.text):
            cause = (
                "a LaTeX document or fragment is not read; give only its formula, as the format "
                "latex-math has it, or compare with the saved result"
            )
            raise source.error(cause, layout.start())
        if prose := re.search(_PROSE, source.text):
            cause = "a sentence is not read; give every entry, or compare with the saved result"
            raise source.error(cause, prose.start())
        if series := re.search(r"\\(prod|sum)(?![A-Za-z])", source.text):
            raise source.error(f"write out what {series[0]} stands for", series.start())
        for wrapper in (_MODULE, _SUBSTACK):
            if found := re.compile(wrapper, re.DOTALL).fullmatch(source.text):
                source.place, source.end = found.span(1)
        first, end = source.place, source.end
        signs = [first + x.start() for x in re.finditer("=", source.text[first:end])]
        if not signs:
            return self._right_side()
        starts = [first, *map(self._start_of_name, signs[1:], signs)]
        for start, sign, stop in zip(starts, signs, [*starts[1:], end], strict=True):
            name, is_phrase = self._left_side(start, sign)
            source.place, source.end = sign + 1, stop
            if stop == end and (last := re.compile(_LAST_FORMULA).search(source.text, sign, end)):
                source.end = last.start() + 1
            entries = self._right_side()
            if name == "chyMatrix" and (matrix := self._matrix(list(self._values))):
                return Entries(entries.values, matrix.rows, matrix.columns)
            if len(entries.values) > 1:
                if stop < end:
                    raise source.error("only the last statement may be a list", sign)
                return entries
            self._define(name, is_phrase, entries.values[0], start)
        if source.end < end:
            source.end = end
            return self._right_side()
        return self._chosen(results)

    def _start_of_name(self, sign: int, previous: int) -> int:
        """Go back from an equals sign to the end of the statement before."""
        text, depth = self._source.text, 0
        for place in range(sign - 1, max(previous, sign - _LONGEST_LEFT_SIDE), -1):
            depth += (text[place] in ")]}") - (text[place] in "([{")
            if not depth and text[place] in "\n;,":
                if text[place + 1 : sign].strip():
                    return place + 1
                break
        raise self._source.error("unexpected '='; each statement is one name = one formula", sign)

    def _left_side(self, start: int, sign: int) -> tuple[str, bool]:
        """Return the name that a statement defines, and whether it is a phrase and no plain one."""
        source = self._source
        source.place, source.end = start, sign
        start, typed = source.ahead(), source.text[start:sign].strip()
        outline, count = typed[:_LONGEST_LEFT_SIDE], 1
        while count:
            outline, count = re.subn(_INNERMOST, "#", outline)
        is_name = re.fullmatch(_LEFT_SIDE, outline) and not re.match(r"\[|\\[dt]?frac", typed)
        if not is_name or len(typed) > _LONGEST_LEFT_SIDE:
            raise source.error("the left side of = must be one name, with no factor", start)
        found = re.fullmatch(NAME, typed)
        return (str(Name.of(found)), False) if found else (typed, True)

    def _define(self, name: str, is_phrase: bool, value: Expression, start: int) -> None:
        source, scope = self._source, self._scope
        if name in self._values or name in self._grammar.names.used:
            source.place = start
            cause = "twice" if name in self._values else "after it is used; define it first"
            raise source.error(f"{excerpt(name)} is defined {cause}", source.ahead())
        self._values[name] = value
        sandwich = sandwich_named(name)
        named = scope.chain.step(value, sandwich.name) if sandwich else scope.chain.short(value)
        self._grammar.define(name, named, is_phrase)

    def _right_side(self) -> Entries:
        source = self._source
        rows = self._list(_DEEPEST_LIST) if self._is_list() else [[self._grammar.scalar()]]
        modulus = source.take(r"\\pmod\{([0-9]+)\}")
        if modulus and modulus[1] != str(self._prime):
            cause = "a formula modulo a prime is read only beside a result with that prime"
            raise source.error(cause, modulus.start())
        source.take(r"[.,;]")
        if source.peek():
            raise source.unexpected()
        return Entries([x for row in rows for x in row], height=len(rows) if rows[0][1:] else 0)

    def _is_list(self) -> bool:
        """Tell whether a brace is next, and holds a comma that is in no index or other bracket."""
        source, is_list = self._source, list[bool]()
        if source.peek() != "{":
            return False
        marks = re.compile(r"[_^\w]?[{(\[<]|[})\]>,]")
        for found in marks.finditer(source.text, source.ahead(), source.end):
            if found[0] == "," and all(is_list[: _DEEPEST_LIST + 1]):
                return True
            if found[0][-1] in "{([<":
                is_list.append(found[0] == "{" and len(is_list) < _DEEPEST_LIST)
            elif found[0] != ",":
                is_list.pop()
                if not is_list:
                    break
        return False

    def _list(self, levels: int) -> list[list[Expression]]:
        """Read {a, b} as a column, or {{a, b}, {c, d}} as rows."""
        source, rows = self._source, list[list[Expression]]()
        source.expect(r"\{", "a list")
        while not rows or source.take(","):
            start = source.ahead()
            if levels > 1 and self._is_list():
                rows.append([x for (x,) in self._list(levels - 1)])
            else:
                rows.append([self._grammar.scalar()])
            if len(rows[-1]) != len(rows[0]):
                raise source.error("the rows of this matrix differ in length", start)
        source.expect(r"\}", "a comma or }")
        return rows

    def _chosen(self, results: Sequence[str]) -> Entries:
        values, used = self._values, self._grammar.names.used
        by_outline = {_without_separators(name): name for name in values}
        names = [by_outline.get(_without_separators(x), "") for x in results]
        if len(names) < 2 or not all(names):
            head = _head(next(reversed(values)))
            names = [x for x in values if _head(x) == head]
            if not self._matrix(names):
                names = [x for x in names if x not in used]
                if len(names) > 1:  # It is a list, which may hold other kinds too.
                    names = [x for x in values if x not in used]
        if idle := values.keys() - used - set(names):
            warn(f"{min(idle)} is defined and not used; the formula is {names[-1]}", stacklevel=2)
        return self._matrix(names) or Entries([values[x] for x in names])

    def _matrix(self, names: Sequence[str]) -> Entries | None:
        """Return the statements of the last one's kind as a matrix, if two words index each."""
        head = _head(names[-1]) if names else ""
        named = {self._words(x): self._values[x] for x in names if _head(x) == head}
        if not named or any(len(words) != 2 for words in named):
            return None
        rows, columns = (tuple(dict.fromkeys(words)) for words in zip(*named, strict=True))
        if len(named) != len(rows) * len(columns):
            return None
        if list(named) != list(product(rows, columns)):  # A chain defines them as it needs them.
            rows, columns = tuple(sorted(rows)), tuple(sorted(columns))
        if any(is_numbered(axis) and axis != numbered(len(axis)) for axis in (rows, columns)):
            return None
        return Entries([named[x] for x in product(rows, columns)], rows, columns)

    def _words(self, name: str) -> tuple[Word, ...]:
        if found := re.fullmatch("M_?([0-9]{1,3})[_x]([0-9]{1,3})", name):  # It is numbered.
            return tuple(unchecked_word([int(x)]) for x in found.groups())
        letters = list(self._scope.alphabet.letters)
        if len(letters) < 10:
            spelt = [list(x) for x in re.findall("[0-9]+", name)]
        else:
            pattern = rf"[0-9]{{1,2}}(?:[c,_][0-9]{{1,2}}){{{len(letters) - 1}}}"
            spelt = [re.split("[c,_]", x) for x in re.findall(pattern, name)]
        words = (tuple(map(int, x)) for x in spelt)
        return tuple(unchecked_word(x) for x in words if sorted(x) == letters)


def _head(name: str) -> str:
    return re.sub(r"(?<=[0-9])[xc](?=[0-9])|[\W_0-9]", "", name)


def _without_separators(name: str) -> str:
    return re.sub(r"(?<=[0-9])x(?=[0-9])", "_", re.sub(r"(?<=[A-Za-z])_", "", name))
