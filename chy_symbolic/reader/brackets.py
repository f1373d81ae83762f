"""Spinor brackets, sandwiches and traces, as lips, S@M and papers write them.

Inside them a number is the label of a leg, so they have a small grammar of their own.
"""

import re
from collections.abc import Sequence

from ..errors import ChyError
from ..expressions.expression import Expression, number
from ..kinematics.brackets import ANGLE, SQUARE, other_kind
from .labels import INDEX, summed_labels
from .scope import Scope
from .source import Source
from .vectors import FLAT, MOMENTUM, REFERENCE, Vector

LONG_NUMBER = "[0-9]{10}"
"""Only such a number is broken over lines in our LaTeX, and put in brackets."""
FLAT_MARK = r"\^\s*\{\s*♭\s*\}|\^?\s*♭"
_HELICITY = r"(?:\^\s*\{\s*([+-])\s*\}|\^?\s*([+-]))(?=\s*[|>])"
_LETTER = r"(?:([pkPK])|\{\s*([pkPK])\s*\})(?:\s*+/?\s*+(?=_)|(?=[0-9]))"
_REFERENCE = r"(?:r|\\eta|η)(?:\s*_\s*\{\s*([0-9]{1,3})\s*\}|(?:\s*_\s*)?(LABEL))"
_CLOSING = {"(": r"\)", "{": r"\}", "[": r"\]"}
_A_LABEL = "a label such as 2, p_2 or P_{23}, or for a massive leg 1^\\flat or r_1"

# Functions of S@M and of MCFM, and the usual macros of LaTeX, by the kinds of their two spinors.
_FUNCTIONS = {
    **{"Spaa": "aa", "Spab": "ab", "Spba": "ba", "Spbb": "bb"},
    **{"za": "aa", "zb": "bb", "spa": "aa", "spb": "bb"},
}
_MACROS = {
    **{"spa": "aa", "spb": "bb", "spaa": "aa", "spab": "ab", "spba": "ba", "spbb": "bb"},
    **{"sand": "ab", "sandmm": "ab", "sandpp": "ba", "sandmp": "aa", "sandpm": "bb"},
    "braket": "aa",
}
_FUNCTION = rf"({'|'.join(_FUNCTIONS)}|MP2?)\s*([\[(])"
_MACRO = rf"\\({'|'.join(_MACROS)})(?![A-Za-z])"
_TRACE = (
    r"(?:\\?[tT]r|\\(?:mathrm|text|operatorname)\{[tT]r\}|\{\\rm [tT]r\})"
    r"\s*(?:_?(5)|_([+-])|_\{([5+-])\})\s*(?:([\[(])|_(?=[0-9{]))"
)
_ANY_START = f"{_FUNCTION}|{_MACRO}|{_TRACE}"


class Brackets:
    """This reads whatever holds spinors, from the place at which a source stands."""

    def __init__(self, source: Source, scope: Scope) -> None:
        self._source, self._scope = source, scope
        self._has_one_digit = scope.alphabet.points < 10
        self._label = "[0-9]" if self._has_one_digit else "[0-9]{1,9}"

    def read(self) -> Expression | None:
        """Read a bracket, sandwich or trace, or return None if something else is next."""
        source = self._source
        first = source.peek()
        if first == "<" or (first == "[" and not self._opens_a_group()):
            return self._in_brackets()
        if not source.sees(_ANY_START):
            return None
        if found := source.take(_FUNCTION):
            return self._function(found[1], found[2])
        if found := source.take(_MACRO):
            return self._macro(found[1])
        found = source.expect(_TRACE, "a trace")
        return self._trace(found[1] or found[2] or found[3], found[4])

    def _opens_a_group(self) -> bool:
        """Tell [s_12 + s_23] from [12]. What could be meant for spinors is never a group."""
        found = self._source.sees(r"\[([^\[\]<>|]*)(.?)")
        assert found
        inside, following = found.groups()
        if following in ("|", ">"):
            return False
        has_operator = re.search(r"[-+*/·]|\\[dt]?frac|\\over", inside)
        has_only_labels = re.fullmatch(r"[-+0-9\s(){}^♭]*", inside)
        if following in ("<", "[") or re.search(f"{LONG_NUMBER}|s_?[{{0-9]", inside):
            return True
        return bool(has_operator and not has_only_labels)

    def _in_brackets(self) -> Expression:
        source, start = self._source, self._source.ahead()
        first = ANGLE if source.expect(r"[<\[]", "a bracket")[0] == "<" else SQUARE
        if found := source.take(r"([1-9])([1-9])(?=\s*[>\]])"):  # At any n, these are two labels.
            slots = [Vector.of(MOMENTUM, self._scope.legs([int(x)])) for x in found.groups()]
        else:
            slots = self._slot()
        bra, ket, has_bars = self._helicity(), "", False
        while source.take(r"[|,]"):
            has_bars = True
            slots += self._slot()
            if ket := self._helicity():
                break
        last = ANGLE if source.expect(r"[>\]]", "|, > or ]")[0] == ">" else SQUARE
        source.mark = start
        if bra or ket:
            if not (bra and ket and first == last == ANGLE):
                raise ChyError("helicities go on both spinors, in angles, as in <1^-|2|3^->")
            first, last = ANGLE if bra == "-" else SQUARE, ANGLE if ket == "+" else SQUARE
        if len(slots) > 3 and first == last and "|" not in source.text[start : source.place]:
            raise ChyError("four-brackets are not read; for a sandwich write bars, <1|2|3|4>")
        if len(slots) < 2 and not has_bars and first == last == SQUARE:
            raise ChyError("[ ] holds two spinors, as in [12]; to group terms, use ( )")
        return self._sandwich(first + last, slots)

    def _helicity(self) -> str:
        found = self._source.take(_HELICITY)
        return found[1] or found[2] if found else ""

    def _function(self, name: str, opening: str) -> Expression:
        start = self._source.mark
        slots = self._listed(opening)
        self._source.mark = start
        if name in _FUNCTIONS:
            return self._sandwich(_FUNCTIONS[name], slots)
        if len(slots) != (1 if name == "MP2" else 2):
            raise ChyError("MP takes two momenta, and MP2 one")
        return self._scope.dot(slots[0], slots[-1])

    def _macro(self, name: str) -> Expression:
        r"""Read \spa{1}.{2}, \spa1.2, \spab{1}{2+3}{4} or \spab{1|2+3|4}."""
        source, start = self._source, self._source.mark
        slots = self._macro_argument()
        if len(slots) == 1:
            slots += self._macro_argument()
            # \spaa and \spbb are used both with and without momenta.
            has_third = name in ("spaa", "spbb") and source.sees(r"\.?\s*\{|\.[0-9]")
            if has_third or name not in ("spa", "spb", "spaa", "spbb", "braket"):
                slots += self._macro_argument()
                while source.sees(r"\.\{"):
                    slots += self._macro_argument()
        source.mark = start
        return self._sandwich(_MACROS[name], slots)

    def _macro_argument(self) -> list[Vector]:
        self._source.take(r"\.")
        return self._listed("{") if self._source.take(r"\{") else [self._leg("[0-9]")]

    def _trace(self, which: str, opening: str | None) -> Expression:
        source, start = self._source, self._source.mark
        if opening or source.take(r"\{"):
            momenta = self._listed(opening or "{")
        else:
            digits = source.expect("[0-9]+", "labels")[0]
            momenta = [Vector.of(MOMENTUM, self._scope.legs([int(x)])) for x in digits]
        source.mark = start
        if len(momenta) % 2:
            raise ChyError("a trace needs an even number of momenta")
        if which != "5":
            return self._scope.trace(SQUARE if which == "+" else ANGLE, momenta)
        return self._scope.trace(SQUARE, momenta) - self._scope.trace(ANGLE, momenta)

    def _sandwich(self, kinds: str, slots: Sequence[Vector]) -> Expression:
        if len(slots) < 2:
            raise ChyError("a bracket needs two spinors")
        first, *momenta, last = slots
        if kinds[1] != (other_kind(kinds[0]) if len(momenta) % 2 else kinds[0]):
            raise ChyError(
                f"the two spinors do not fit the number of momenta between them, {len(momenta)}: "
                "< > and [ ] hold an even number, and < ] and [ > an odd one"
            )
        return self._scope.typed_sandwich(kinds[0], _spinor(first), momenta, _spinor(last))

    def _listed(self, opening: str) -> list[Vector]:
        """Read momenta up to the closing bracket."""
        slots = self._slot()
        while self._source.take(r"[|,]"):
            slots += self._slot()
        self._source.expect(_CLOSING[opening], f"a comma or {_CLOSING[opening][1]}")
        return slots

    def _slot(self) -> list[Vector]:
        """Read what stands between two bars: one sum, or momenta side by side."""
        source = self._source
        is_signed = source.sees("[+-]")
        found = [] if is_signed else [self._momentum()]
        if not source.sees("[+-]") or source.sees(_HELICITY):
            while source.peek() not in ("", *"|,>])}+-^"):
                source.take(r"[*·]")
                found.append(self._momentum())
        else:
            total = found.pop() if found else Vector({})
            while not source.sees(_HELICITY) and (sign := source.take("[+-]")):
                total += self._momentum().times(number(-1 if sign[0] == "-" else 1))
            found = [total]
        if source.peek() not in ("", *"|,>])}^") and not source.sees(_HELICITY):
            raise source.unexpected("; put a sum of momenta between bars, or in ( )")
        return found

    def _momentum(self) -> Vector:
        source, scope = self._source, self._scope
        source.mark = start = source.ahead()
        if found := source.take(_REFERENCE.replace("LABEL", self._label)):
            scope.require_massive(leg := int(found[1] or found[2]))
            return Vector.of(REFERENCE, [leg])
        if letter := source.take(_LETTER):
            vector = Vector.of(MOMENTUM, self._index(is_sum=(letter[1] or letter[2]).isupper()))
        elif opening := source.take(r"(?:Sm|Sp|[pk])(\[)|([({])"):
            vector, *others = self._listed(opening[1] or opening[2])
            if others:
                raise source.error("expected one sum of momenta in these brackets", start)
        else:
            vector = self._leg(self._label)
        if source.take(FLAT_MARK):
            return flattened(vector, scope)
        return vector

    def _index(self, is_sum: bool) -> tuple[int, ...]:
        """Read the index of p or P. In TeX p_12 is p_1 and then 2, and in plain text a sum."""
        source, points = self._source, self._scope.alphabet.points
        if found := source.take(rf"_\s*\{{\s*({INDEX})\}}"):
            index = found[1].strip()
        else:
            index = source.expect(r"_?\s*([0-9]{1,30})", "a label")[1]
            if not is_sum and len(index) > 1 and self._has_one_digit:
                raise ChyError("this index has two readings; write p_{12} for a sum, or p_1 2")
        is_one_leg = not (self._has_one_digit or is_sum) and index.isdigit()
        return self._scope.legs([int(index)] if is_one_leg else summed_labels(index, points))

    def _leg(self, pattern: str) -> Vector:
        self._source.mark = self._source.ahead()
        label = int(self._source.expect(pattern, _A_LABEL)[0])
        return Vector.of(MOMENTUM, self._scope.legs([label]))


def flattened(vector: Vector, scope: Scope) -> Vector:
    """Return the flat momentum of a massive leg."""
    if len(vector.legs) != 1:
        raise ChyError("only the momentum of one leg has a flat part")
    scope.require_massive(vector.legs[0])
    return Vector.of(FLAT, vector.legs)


def _spinor(vector: Vector) -> int:
    """Return the label of the spinor that stands at one end of a bracket."""
    if list(vector.weights.values()) != [number(1)]:
        raise ChyError("each end of a bracket is the spinor of one leg, and no sum or multiple")
    ((kind, leg),) = vector.weights
    return -leg if kind == REFERENCE else leg
