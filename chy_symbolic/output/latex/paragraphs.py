"""A formula as a paragraph of inline mathematics with plain brackets.

TeX breaks it across lines and pages itself, at whatever width the user's journal has. So widths are
not in points here but in characters of a subscript, of which a narrow column holds about 55.
"""

import re
from collections.abc import Iterable
from math import inf

from flint import fmpz

from ...expressions.expression import Expression
from ...expressions.variables import Variable
from .breaking import LineBreaker, Side, in_runs
from .names import Names

BREAK = r"\allowbreak "
_FRACTION_WIDTH = 48
# A bracket that is no wider is kept on one line.
_UNBROKEN_WIDTH = 24
# A digit of full size is a third wider than a character of a subscript.
_UNBROKEN_DIGITS = 3 * _FRACTION_WIDTH // 4
_DIGITS_IN_A_RUN = 20
# No text that is longer fits a fraction, however much of it is markup.
_LONGEST_MEASURED = 8 * _FRACTION_WIDTH


class ParagraphStyle(LineBreaker[str]):
    """Typesets formulas as text in which TeX may break lines, whatever the room."""

    def __init__(self, name: Names) -> None:
        self._name = name

    def sum(self, expression: Expression) -> str:
        """Return the expression as inline mathematics, without the dollar signs."""
        terms = (("- " if c < 0 else "+ ") + self.term(abs(c), x, inf) for c, x in expression.terms)
        return " ".join(terms).removeprefix("+ ") or "0"

    def integer(self, value: fmpz, room: float) -> str:
        """Return the digits, with a chance to break after each run if they are many."""
        digits = str(value)
        if len(digits) <= _UNBROKEN_DIGITS:
            return digits
        return BREAK.join(in_runs(digits, _DIGITS_IN_A_RUN))

    def power(self, base: Variable | Expression, exponent: int, room: float) -> str:
        """Return the power of a name or of a bracket."""
        text = self._name(base) if isinstance(base, str) else self._bracket(base)
        return text if exponent == 1 else f"{text}^{{{exponent}}}"

    def product(self, factors: list[str], room: float) -> str:
        """Return the factors in a row. Only a long one may break between them."""
        is_long = len(factors) > 1 and _width(factors) > _FRACTION_WIDTH
        return (rf"\,{BREAK}" if is_long else r"\,").join(factors) or "1"

    def under_the_bar(self, below: Side[str], room: float) -> str | None:
        """Return the denominator, or None if it is too long for a fraction."""
        if _width(below.factors) > _FRACTION_WIDTH:
            return None
        return self.sum(total) if (total := below.only_sum) else self.product(below.factors, room)

    def fit_over_the_bar(self, above: Side[str], count: int, room: float) -> bool:
        """Say whether the first `count` factors are short enough for a numerator."""
        return _width(above.factors[:count]) <= _FRACTION_WIDTH

    def fraction(
        self, above: Side[str], count: int, denominator: str, room: float
    ) -> tuple[str, list[str]]:
        """Return a fraction with the first `count` factors, and the others."""
        numerator = self.product(above.factors[:count], room)
        return rf"\frac{{{numerator}}}{{{denominator}}}", above.factors[count:]

    def long_quotient(self, above: Side[str], below: Side[str], room: float) -> str:
        """Return the term with a slash, and its denominator in square brackets."""
        numerator, denominator = (self.product(side.factors, room) for side in (above, below))
        return rf"{numerator}\,{BREAK}\big/\big[{denominator}\big]"

    def _bracket(self, inner: Expression) -> str:
        text = self.sum(inner)
        if any(not isinstance(base, str) for _, powers in inner.terms for base, _ in powers):
            return rf"\bigl[{text}\bigr]"
        # TeX does not break a line inside braces.
        return f"{{({text})}}" if _width([text]) <= _UNBROKEN_WIDTH else f"({text})"


def _width(pieces: Iterable[str]) -> int:
    """Return a generous estimate, in which capitals and signs count twice."""
    text = " ".join(pieces)
    if len(text) > _LONGEST_MEASURED:
        return len(text)
    visible = re.sub(r"\\(mathrm|allowbreak|big[lr]|[,!])|[{}_^]", "", text)
    full_size_digits = "".join(re.findall(r"(?<![{,0-9])[0-9]+", text))
    return len(visible) + len(re.findall(r"[A-Z+-]", visible)) + len(full_size_digits) // 3
