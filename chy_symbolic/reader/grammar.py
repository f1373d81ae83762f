"""Sums, products, fractions and powers."""

import re
from functools import reduce

from flint import fmpz

from .. import limits
from ..algebra.decimals import exact_number
from ..errors import ChyError, SizeLimitError
from ..expressions.expression import Expression, add, multiply, number, symbol
from ..expressions.variables import IMAGINARY_UNIT
from .brackets import LONG_NUMBER, Brackets
from .names import Names
from .scope import LIPS, Scope
from .source import Source
from .vectors import Vector

Value = Expression | Vector

_NUMBER = r"(?=\.?[0-9])[0-9]*(\.(?![A-Za-z]{2}|\.)[0-9]*)?([eEdD][+-]?[0-9]+)?"
_FURTHER_LINES = r"[0-9]++(?: *+\n\s*+[0-9]++)*+"
_EXPONENT = r"([+-]?)\s*([0-9]{1,4000})(?![0-9]|\.[0-9])"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_LOWERED = str.maketrans(_RAISED, "0123456789-")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_ENDS_A_TERM = ("", *"+-)]},;=>|")
_OVER = r"\\over(?![A-Za-z])"
_NOT_A_FACTOR = rf"{_OVER}|\\pmod|\.\s*$"
_LABELS = r"\(\s*[1-9]{2}\s*\)"
_SYMMETRY = r"\(\s*'?[0-9]+'?\s*,\s*(\\text\{)?(True|False)"


class Grammar:
    """This reads the expression at which a source stands, and works it out on the way."""

    def __init__(self, source: Source, scope: Scope) -> None:
        self._source, self._scope = source, scope
        self.names, self._brackets = Names(source, scope), Brackets(source, scope)
        self._depth = 0
        self._was_number = False
        self._phrases: dict[int, set[str]] = {}
        self._powers: dict[Expression, int] = {}

    def define(self, name: str, value: Expression, is_phrase: bool) -> None:
        r"""Give a name its value. A phrase, such as \tilde{A}(1234), is known by its exact text."""
        self.names.defined[name] = value
        if is_phrase:
            self._phrases.setdefault(len(name), set()).add(name)

    def scalar(self) -> Expression:
        """Read an expression that is no vector."""
        start = self._source.ahead()
        return self._as_scalar(self._quotient(), start)

    def _as_scalar(self, value: Value, start: int) -> Expression:
        if isinstance(value, Vector):
            raise self._source.error(
                "this is a four-vector; it needs a scalar product, a square or a sandwich", start
            )
        return value

    def _quotient(self) -> Value:
        above = self._sum()
        if self._source.take(_OVER):
            start = self._source.ahead()
            return self._product([above, self._inverse(self._sum(), start)])
        return above

    def _sum(self) -> Value:
        source, start = self._source, self._source.ahead()
        terms = [self._term()]
        while source.peek() in ("+", "-"):
            terms.append(self._term())
        if len(terms) == 1:
            return terms[0]
        vectors = [x for x in terms if isinstance(x, Vector)]
        if len(vectors) == len(terms):
            return reduce(Vector.__add__, vectors)
        scalars = [self._as_scalar(x, start) for x in terms]
        source.mark = start
        _require_short(sum(x.q.bit_length() for x in {c for y in scalars for c, _ in y.terms}))
        return add(scalars)

    def _term(self) -> Value:
        source = self._source
        factors, has_divided = [*self._sign(), self._power()], False
        while (following := source.peek()) not in _ENDS_A_TERM and not source.sees(_NOT_A_FACTOR):
            self._refuse_dots()
            follows_number = self._was_number
            if operator := source.take("[*/·.]"):
                self._pass_repeated(operator)
                factors += self._sign()
            else:
                self._require_plain_product(has_divided)
            start, has_divided = source.ahead(), following == "/"
            factor = self._power()
            is_divisor = has_divided
            # Lips reads 1/2<12> as a half of <12>, and published results rely on that.
            if follows_number and self._was_number and self._scope.brackets == LIPS:
                has_divided = False
            are_vectors = isinstance(factor, Vector) and isinstance(factors[-1], Vector)
            if operator and following == "." and not are_vectors:
                raise source.error(
                    "unexpected '.'; it stands between two vectors", operator.start()
                )
            factors.append(self._inverse(factor, start) if is_divisor else factor)
        return self._product(factors)

    def _sign(self) -> list[Value]:
        source = self._source
        signs = source.take(r"[+-](?:\s*[+-])?")
        if signs and signs[0].count("-") == 2 and self._has_line_break(*signs.span()):
            raise source.error(
                "this minus may repeat the one before the line break, or not; write one sign",
                signs.end() - 1,
            )
        return [number(-1)] if signs and signs[0].count("-") == 1 else []

    def _has_line_break(self, start: int, end: int) -> bool:
        """Tell whether LaTeX starts a new line between those places."""
        return bool(re.search(r"\\\\|\\cr", self._source.typed[start:end]))

    def _pass_repeated(self, operator: re.Match[str]) -> None:
        """Move past a sign of multiplication that is set again after a line break."""
        source = self._source
        if operator[0] in "*·" and self._has_line_break(operator.end(), source.ahead()):
            source.take("[*·]")

    def _refuse_dots(self) -> None:
        if self._source.sees(r"\.\.\.|\u2026|\u22ef"):
            raise self._source.error("write out what the dots stand for", self._source.ahead())

    def _require_plain_product(self, has_divided: bool) -> None:
        """Refuse a factor with no operator before it, where that could mean something else."""
        source = self._source
        start, last = source.ahead(), source.text[source.place - 1]
        gap = source.typed[source.place : start]
        if not re.match(r"[\w(\[{<\\]", source.peek()):
            raise source.unexpected()
        if has_divided:
            raise source.error("a/b c is ambiguous; write a/(b c), or (a/b) c, or a/b*c", start)
        follows_digit = last.isdigit() and not source.is_latex
        if source.peek().isdigit() and (follows_digit or not gap or self._was_number):
            raise source.unexpected("; write * before a number, or ^ before a power")
        if ("\\\\" if source.is_latex else "\n") in gap and not self._depth:
            raise source.error("this line follows the last with no operator between", start)

    def _product(self, factors: list[Value]) -> Value:
        """Multiply. Two vectors in a row make a scalar product."""
        if len(factors) == 1:
            return factors[0]
        scalars, waiting = list[Expression](), None
        for factor in factors:
            if not isinstance(factor, Vector):
                scalars.append(factor)
            elif waiting is None:
                waiting = factor
            else:
                scalars.append(self._scope.dot(waiting, factor))
                waiting = None
        _require_short(sum(x.as_term()[0].height_bits() - 1 for x in scalars))
        total = multiply(scalars)
        _require_low(self._highest_power(total))
        return total if waiting is None else waiting.times(total)

    def _inverse(self, divisor: Value, start: int) -> Expression:
        self._source.mark = start
        return self._as_scalar(divisor, start) ** -1

    def _power(self) -> Value:
        source, start = self._source, self._source.ahead()
        base = self._factor()
        source.mark = source.ahead()
        if (exponent := self._exponent()) is None:
            return base
        self._was_number = False
        if source.sees(rf"\^|\*\*|[{_RAISED}]"):
            raise source.unexpected("; a power of a power needs brackets")
        if isinstance(base, Vector) and exponent % 2 == 0:
            base, exponent = self._scope.dot(base, base), exponent // 2
        base = self._as_scalar(base, start)
        _require_low(abs(exponent) * self._highest_power(base))
        _require_short(abs(exponent) * (base.as_term()[0].height_bits() - 1))
        return base**exponent

    def _exponent(self) -> int | None:
        source = self._source
        if found := source.take(f"⁻?[{_RAISED[:-1]}]{{1,4000}}"):
            return int(found[0].translate(_LOWERED))
        if not (operator := source.take(r"\^|\*\*")):
            return None
        opening = source.take(r"[({]")
        found = source.expect(_EXPONENT, "a whole number as the power")
        if opening:
            closing = _CLOSING[opening[0]]
            source.expect(re.escape(closing), f"{closing}, after a whole number as the power")
        elif source.is_latex and operator[0] == "^" and len(found[2]) > 1:
            raise ChyError("LaTeX raises only the first digit; write the power in braces")
        return int(found[1] + found[2])

    def _highest_power(self, expression: Expression) -> int:
        """Return the largest product of exponents, through brackets that lie in each other."""
        highest = 1
        for _, powers in expression.terms:
            for base, k in powers:
                if not isinstance(base, str) and base not in self._powers:
                    self._powers[base] = self._highest_power(base)
                highest = max(
                    highest, abs(k) * (1 if isinstance(base, str) else self._powers[base])
                )
        return highest

    def _factor(self) -> Value:
        source = self._source
        source.mark = source.ahead()
        found = source.take(_NUMBER)
        value = self._number(found) if found else self._named_or_grouped()
        self._was_number = bool(found)
        return value

    def _number(self, found: re.Match[str]) -> Expression:
        source = self._source
        digits, further = found[0], source.sees(_FURTHER_LINES)
        is_broken = (
            further and source.is_latex and "\n" in source.text[found.end() : further.start()]
        )
        if further and is_broken and re.search(LONG_NUMBER, f"{digits} {further[0]}"):
            digits, source.place = digits + "".join(further[0].split()), further.end()
        _require_short(3 * len(digits))
        value = number(fmpz(digits) if digits.isdigit() else exact_number(digits))
        if source.ahead() == source.place and source.take(r"j(?![A-Za-z0-9_])"):
            if source.sees(r"\^|\*\*"):
                raise source.unexpected("; put an imaginary number in brackets before a power")
            return value * symbol(IMAGINARY_UNIT)
        return value

    def _named_or_grouped(self) -> Value:
        source = self._source
        for read in (self._phrase, self._brackets.read, self.names.read):
            if (value := read()) is not None:
                return value
        self._refuse_dots()
        if source.sees(_LABELS if source.is_latex else rf"{_LABELS}(\^[0-9]+)?\s*{_LABELS}"):
            raise ChyError("this may be a number or a difference; write z_12, <12> or 12 for (12)")
        if source.sees(_SYMMETRY):
            raise ChyError("this stands for a permuted copy of the terms before; write those out")
        if source.take(r"\\[dtc]?frac(?![A-Za-z])"):
            above, start = self._argument(), source.ahead()
            return self._product([above, self._inverse(self._argument(), start)])
        if source.peek() in _CLOSING:
            return self._group()
        if source.sees(r"\\[A-Za-z]"):
            raise source.unexpected(
                "; the reader takes rational functions, and knows no such command"
            )
        raise source.unexpected()

    def _phrase(self) -> Expression | None:
        source, start = self._source, self._source.ahead()
        for length in sorted(self._phrases, reverse=True):
            if (text := source.text[start : start + length]) in self._phrases[length]:
                source.place = start + length
                self.names.used.add(text)
                return self.names.defined[text]
        return None

    def _argument(self) -> Value:
        r"""Read a part of \frac: a group, or else one character or command, as TeX does."""
        source = self._source
        if source.peek() == "{":
            return self._group()
        end = source.end
        if found := source.sees(r"[A-Za-z0-9]|\\(?![dtc]?frac)[A-Za-z]+"):
            source.end = found.end()
            value = self._factor()
            source.end = end
            return value
        raise source.unexpected("; expected a part of the fraction, in braces")

    def _group(self) -> Value:
        source = self._source
        source.mark = source.ahead()
        closing = _CLOSING[source.expect(r"[(\[{]", "a bracket")[0]]
        self._depth += 1
        if self._depth > (most := limits.DEEPEST_BRACKETS_IN_A_FORMULA):
            raise SizeLimitError(
                f"the formula has brackets more than {most} deep; give the inner ones names, as in "
                "x = ...; y = ..."
            )
        value = self._quotient()
        source.expect(re.escape(closing), closing)
        self._depth -= 1
        return value


def _require_short(bits: int) -> None:
    if bits > (most := limits.MOST_BITS_IN_A_FORMULA):
        raise SizeLimitError(f"a number is too large, at over {most:,} bits; use a symbol for it")


def _require_low(power: int) -> None:
    if power > (most := limits.HIGHEST_POWER_IN_A_FORMULA):
        raise SizeLimitError(f"a power is too large; the limit is {most:,}")
