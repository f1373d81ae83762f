"""Expressions as infix text, in the dialects of several languages."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import starmap

from flint import fmpq, fmpz

from .expression import Expression, Powers
from .variables import Variable

_UNITS = (fmpq(1), fmpq(-1))


@dataclass(frozen=True)
class Dialect:
    """A dialect turns an expression into text, with a language's names, powers and numbers."""

    name: Callable[[Variable], str] = str
    power: str = "**"
    # FLINT's integers print at any length; Python's stop at 4300 digits.
    integer: Callable[[fmpz], str] = str
    constant: Callable[[fmpq], str] = str

    def __call__(self, expression: Expression) -> str:
        return self.join(list(starmap(self.term, expression.terms)))

    def join(self, terms: list[str]) -> str:
        """Return the sum of terms that have been written, each with its own sign."""
        return " + ".join(terms).replace(" + -", " - ") or self.constant(fmpq(0))

    def term(self, coefficient: fmpq, powers: Powers) -> str:
        """Write one term, with all of its divisors after one slash."""
        # Nearly every term of a long result is a plain product.
        if powers and powers[-1][1] > 0 and coefficient in _UNITS:
            factors = []
            for base, k in powers:
                if k == 1 and isinstance(base, str):
                    factors.append(self.name(base))
                else:
                    factors.append(self._power(base, k))
            text = "*".join(factors)
            return text if coefficient == _UNITS[0] else f"-{text}"
        sign = "-" if coefficient < 0 else ""
        if not powers:
            return sign + self.constant(abs(coefficient))
        above = [self._power(base, k) for base, k in powers if k > 0]
        below = [self._power(base, -k) for base, k in powers if k < 0]
        if abs(coefficient.p) != 1 or not above:
            above.insert(0, self.integer(abs(coefficient.p)))
        if coefficient.q != 1:
            below.insert(0, self.integer(coefficient.q))
        text = sign + "*".join(above)
        if len(below) > 1:
            return f"{text}/({'*'.join(below)})"
        return "/".join([text, *below])

    def _power(self, base: Variable | Expression, exponent: int) -> str:
        text = self.name(base) if isinstance(base, str) else self._bracket(base)
        return text if exponent == 1 else f"{text}{self.power}{exponent}"

    @cached_property
    def _bracket(self) -> Callable[[Expression], str]:
        """The same linear factors recur all through a result."""
        return lru_cache(maxsize=2**10)(lambda inner: f"({self(inner)})")


plain = Dialect()
