"""Numbers and expressions from text. Nothing here evaluates code."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

from flint import fmpq, fmpz

from ..errors import ChyError, excerpt
from .expression import Expression, add, multiply, number, symbol

NAME = r"[A-Za-z][A-Za-z0-9]*(?:_[0-9c]+)*"
DECIMAL = r"([+-]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eEdD]([+-]?[0-9]+))?"

_LONGEST_NUMBER = 2000
_LARGEST_EXPONENT = 1000
_DEEPEST_BRACKET = 100
_TOKEN = re.compile(rf"{NAME}|[0-9]+|\*\*|\S")


def exact_number(value: Any) -> fmpq:
    """A rational, from an exact type, a fraction in text, or a decimal taken as typed."""
    if isinstance(value, fmpq | fmpz):
        return fmpq(value)
    if isinstance(value, Rational | Fraction) and not isinstance(value, bool):
        return fmpq(int(value.numerator), int(value.denominator))
    text = str(value).strip().replace("\u2212", "-")
    if not isinstance(value, str | float | Decimal) or len(text) > _LONGEST_NUMBER:
        raise ChyError(f"{excerpt(value)} is not a number of at most {_LONGEST_NUMBER} digits")
    if fraction := re.fullmatch(r"\+?(-?[0-9]+)\s*/\s*([0-9]+)", text):
        if not int(fraction[2]):
            raise ChyError(f"{excerpt(value)} divides by zero")
        return fmpq(int(fraction[1]), int(fraction[2]))
    if not (decimal := re.fullmatch(DECIMAL, text)):
        raise ChyError(f"{excerpt(value)} is not a real number; write it as 3, -3/4 or 1.5e2")
    sign, whole, decimals, exponent = decimal.groups()
    if abs(int(exponent or 0)) > _LARGEST_EXPONENT:
        raise ChyError(f"the exponent of {excerpt(value)} is beyond {_LARGEST_EXPONENT}")
    return int(sign + whole + decimals) * fmpq(10) ** (int(exponent or 0) - len(decimals))


def parse_expression(text: str) -> Expression:
    """Integers, names, + - * / ** and brackets."""
    parser = _Parser(text)
    try:
        expression = parser.sum(depth=0)
    except ZeroDivisionError:
        raise ChyError(f"the expression {excerpt(text)} divides by zero") from None
    parser.expect("")
    return expression


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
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
        if size * int(exponent) > _LARGEST_EXPONENT:
            raise ChyError(f"a power in the expression {excerpt(self.text)} is too large")
        return base ** int(self.tokens.pop())

    def atom(self, depth: int) -> Expression:
        first = self.tokens[-1][:1]
        if first.isascii() and first.isalpha():
            return symbol(self.tokens.pop())
        if first.isascii() and first.isdigit():
            return number(fmpz(self.tokens.pop()))
        if depth >= _DEEPEST_BRACKET or not self.take("("):
            raise self.error()
        inner = self.sum(depth + 1)
        self.expect(")")
        return inner
