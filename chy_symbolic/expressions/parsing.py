"""Expressions from text. Nothing here evaluates code."""

import re
from collections.abc import Callable

from flint import fmpz

from ..algebra.decimals import LARGEST_EXPONENT
from ..errors import ChyError, excerpt
from .expression import Expression, add, multiply, number, symbol
from .variables import Variable

NAME = r"[A-Za-z][A-Za-z0-9]*(?:_[0-9c]+)*"
_DEEPEST_BRACKET = 100
_TOKEN = re.compile(rf"{NAME}|[0-9]+|\*\*|\S")


def parse_expression(text: str, variable: Callable[[str], Variable] = Variable) -> Expression:
    """Integers, names, + - * / ** and brackets. `variable` says what each name is."""
    parser = _Parser(text, variable)
    try:
        expression = parser.sum(depth=0)
    except ZeroDivisionError:
        raise ChyError(f"the expression {excerpt(text)} divides by zero") from None
    parser.expect("")
    return expression


class _Parser:
    def __init__(self, text: str, variable: Callable[[str], Variable]) -> None:
        self.text, self.variable = text, variable
        self.tokens: list[str] = ["", *reversed(_TOKEN.findall(text))]

    def take(self, *choices: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in choices else ""

    def expect(self, token: str) -> None:
        if self.tokens[-1] != token:
            raise self.error()
        self.tokens.pop()

    def error(self) -> ChyError:
        found = excerpt(self.tokens[-1]) if self.tokens[-1] else "end"
        return ChyError(f"unexpected {found} in the expression {excerpt(self.text)}")

    def sum(self, depth: int) -> Expression:
        terms = [self.product(self.take("+", "-"), depth)]
        while sign := self.take("+", "-"):
            terms.append(self.product(sign, depth))
        return add(terms)

    def product(self, sign: str, depth: int) -> Expression:
        factors = [number(-1)] if sign == "-" else []
        factors.append(self.power(depth))
        while operator := self.take("*", "/"):
            factor = self.power(depth)
            factors.append(factor if operator == "*" else factor**-1)
        return multiply(factors)

    def power(self, depth: int) -> Expression:
        base = self.atom(depth)
        if not self.take("**"):
            return base
        coefficient, powers = base.as_term()
        exponent = self.tokens[-1]
        if not re.fullmatch(r"[0-9]{1,4}", exponent):
            raise self.error()
        size = max([coefficient.height_bits() // 64, 1, *(abs(k) for _, k in powers)])
        if size * int(exponent) > LARGEST_EXPONENT:
            raise ChyError(f"a power in the expression {excerpt(self.text)} is too large")
        return base ** int(self.tokens.pop())

    def atom(self, depth: int) -> Expression:
        first = self.tokens[-1][:1]
        if first.isascii() and first.isalpha():
            return symbol(self.variable(self.tokens.pop()))
        if first.isascii() and first.isdigit():
            return number(fmpz(self.tokens.pop()))
        if depth >= _DEEPEST_BRACKET or not self.take("("):
            raise self.error()
        inner = self.sum(depth + 1)
        self.expect(")")
        return inner
