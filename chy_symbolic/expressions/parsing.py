"""The expressions in a saved file. Nothing here evaluates code.

A file may hold 128 MB in this one plain syntax, at any depth. What users type goes to `reader`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpz

from ..algebra.decimals import LARGEST_EXPONENT
from ..errors import ChyError, excerpt
from .expression import Expression, add, multiply, number, symbol
from .variables import Variable

NAME = r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*"
_HIGHEST_POWER = 10**6
# Python converts no longer text to an integer.
_EXPONENT = r"[0-9]{1,4300}"
_TOKEN = re.compile(rf"{NAME}|[0-9]+|\*\*|\S")


def parse_expression(text: str, variable: Callable[[str], Variable] = Variable) -> Expression:
    """Read integers, names, + - * / ** and brackets. `variable` says what each name is."""
    try:
        return _Parser(text, variable).expression()
    except ZeroDivisionError:
        raise ChyError(f"the expression {excerpt(text)} divides by zero") from None


@dataclass(slots=True)
class _Bracket:
    """This holds what has been read since a bracket opened."""

    terms: list[Expression]
    factors: list[Expression]
    """Those of the term that is being read."""
    divides: bool = False
    """Whether the next factor follows a slash."""


class _Parser:
    """It keeps a list of the open brackets, and so needs no recursion."""

    def __init__(self, text: str, variable: Callable[[str], Variable]) -> None:
        self.text, self.variable = text, variable
        self.tokens: list[str] = ["", *reversed(_TOKEN.findall(text))]

    def take(self, *choices: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in choices else ""

    def error(self) -> ChyError:
        found = excerpt(self.tokens[-1]) if self.tokens[-1] else "end"
        return ChyError(f"unexpected {found} in the expression {excerpt(self.text)}")

    def expression(self) -> Expression:
        brackets = [self.opened()]
        while True:
            while self.take("("):
                brackets.append(self.opened())
            base = self.atom()
            while not self.goes_on(brackets[-1], self.power(base)):
                base = add(brackets.pop().terms)
                if not brackets and not self.tokens[-1]:
                    return base
                if not brackets or not self.take(")"):
                    raise self.error()

    def opened(self) -> _Bracket:
        return _Bracket([], [number(-1)] if self.take("+", "-") == "-" else [])

    def goes_on(self, bracket: _Bracket, factor: Expression) -> bool:
        """Add the factor to the bracket, and tell whether an operator follows it."""
        bracket.factors.append(factor**-1 if bracket.divides else factor)
        operator = self.take("*", "/", "+", "-")
        bracket.divides = operator == "/"
        if operator not in ("*", "/"):
            bracket.terms.append(multiply(bracket.factors))
            bracket.factors = [number(-1)] if operator == "-" else []
        return bool(operator)

    def power(self, base: Expression) -> Expression:
        if not self.take("**"):
            return base
        if not re.fullmatch(_EXPONENT, self.tokens[-1]):
            raise self.error()
        exponent, (coefficient, powers) = int(self.tokens.pop()), base.as_term()
        # A power of a number is worked out at once; that of a name costs nothing yet.
        words = 0 if abs(coefficient) == 1 else max(coefficient.height_bits() // 64, 1)
        highest = max((abs(k) for _, k in powers), default=1)
        # What we save has one exponent to a factor, and never a power of a power.
        is_too_high = highest > 1 and highest * exponent > _HIGHEST_POWER
        if words * exponent > LARGEST_EXPONENT or is_too_high:
            raise ChyError(f"a power in the expression {excerpt(self.text)} is too large")
        return base**exponent

    def atom(self) -> Expression:
        first = self.tokens[-1][:1]
        if first.isascii() and first.isalpha():
            return symbol(self.variable(self.tokens.pop()))
        if first.isascii() and first.isdigit():
            return number(fmpz(self.tokens.pop()))
        raise self.error()
