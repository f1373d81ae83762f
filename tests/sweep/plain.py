"""The oracle's numbers: fractions, extended by i, by a slope, or by a small parameter."""

import re
from fractions import Fraction
from itertools import count

_levels = count(1)


class TooFewTerms(Exception):
    """A Laurent series was cut off before the term that is needed."""


class Extension:
    """A number whose parts are fractions, or numbers of a lower level."""

    level: int

    def _pair(self, other):
        if getattr(other, "level", -1) > self.level:
            return other.constant(self), other
        return self, other if getattr(other, "level", -1) == self.level else self.constant(other)

    def __add__(self, other):
        left, right = self._pair(other)
        return left.plus(right)

    def __mul__(self, other):
        if getattr(other, "level", -1) < self.level:
            return self.scaled(other)
        return other.scaled(self) if other.level > self.level else self.times(other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self):
        return self.scaled(-1)

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __truediv__(self, other):
        return self * inverse(other)

    def __rtruediv__(self, other):
        return self.inverse() * other

    def __pow__(self, exponent):
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else Fraction(1)
        return (self * self) ** (exponent // 2) * self ** (exponent % 2)


def inverse(x):
    return x.inverse() if isinstance(x, Extension) else 1 / Fraction(x)


class Complex(Extension):
    level = 0

    def __init__(self, real, imag):
        self.real, self.imag = real, imag

    def __repr__(self):
        return f"({self.real} + {self.imag} i)"

    def __bool__(self):
        return bool(self.real or self.imag)

    def constant(self, x):
        return Complex(x, 0)

    def scaled(self, x):
        return Complex(self.real * x, self.imag * x)

    def plus(self, other):
        return Complex(self.real + other.real, self.imag + other.imag)

    def times(self, other):
        return self.scaled(other.real).plus(Complex(-self.imag, self.real).scaled(other.imag))

    def inverse(self):
        return Complex(self.real, -self.imag).scaled(inverse(self.real**2 + self.imag**2))


UNIT = Complex(Fraction(0), Fraction(1))


class Dual(Extension):
    """A value and its slope, which give a derivative."""

    def __init__(self, value, slope, level):
        self.value, self.slope, self.level = value, slope, level

    def __bool__(self):
        return bool(self.value or self.slope)

    def constant(self, x):
        return Dual(x, 0, self.level)

    def scaled(self, x):
        return Dual(self.value * x, self.slope * x, self.level)

    def plus(self, other):
        return Dual(self.value + other.value, self.slope + other.slope, self.level)

    def times(self, other):
        slope = self.value * other.slope + self.slope * other.value
        return Dual(self.value * other.value, slope, self.level)

    def inverse(self):
        value = inverse(self.value)
        return Dual(value, -self.slope * value * value, self.level)


def derivatives(function, at):
    """Return the derivative of each value of a function that gives a list."""
    level = next(_levels)
    values = function(Dual(at, Fraction(1), level))
    return [x.slope if getattr(x, "level", 0) == level else Fraction(0) for x in values]


class Laurent(Extension):
    """The coefficients of t**lowest, t**(lowest + 1), ..., as far as they are known."""

    def __init__(self, lowest, terms, level):
        zeros = next((k for k, x in enumerate(terms) if x), len(terms))
        self.lowest, self.terms, self.level = lowest + zeros, terms[zeros:], level
        self.end = lowest + len(terms)

    def __getitem__(self, power):
        if power >= self.end:
            raise TooFewTerms
        return self.terms[power - self.lowest] if power >= self.lowest else Fraction(0)

    def constant(self, x):
        return Laurent(0, [x] + [0] * self.end, self.level)

    def scaled(self, x):
        return Laurent(self.lowest, [term * x for term in self.terms], self.level)

    def plus(self, other):
        lowest, end = min(self.lowest, other.lowest), min(self.end, other.end)
        return Laurent(lowest, [self[k] + other[k] for k in range(lowest, end)], self.level)

    def times(self, other):
        a, b = self.terms, other.terms
        terms = [sum(a[j] * b[k - j] for j in range(k + 1)) for k in range(min(len(a), len(b)))]
        return Laurent(self.lowest + other.lowest, terms, self.level)

    def inverse(self):
        if not self.terms:
            raise TooFewTerms
        a, b = self.terms, [inverse(self.terms[0])]
        for k in range(1, len(a)):
            b.append(-b[0] * sum(a[j] * b[k - j] for j in range(1, k + 1)))
        return Laurent(-self.lowest, b, self.level)


def expansions(function, below):
    """Return {power: coefficient} about t = 0, for each value of a function that gives a list."""
    for length in (3, 6, 12, 24):
        t = Laurent(1, [Fraction(1)] + [0] * (length - 1), next(_levels))
        try:
            values = function(t)
            values = [x if getattr(x, "level", 0) == t.level else t.constant(x) for x in values]
            return [{k: x[k] for k in range(min(x.lowest, below - 1), below)} for x in values]
        except TooFewTerms:
            continue
    raise ZeroDivisionError("a divisor is zero to every order that was tried")


def value_of_text(text, value_of):
    """Return the value of + - * / ** on numbers and names, by Python's own parser."""

    def call(token):
        return f"number({token[0]!r})" if token[0][0].isdigit() else f"name({token[0]!r})"

    code = re.sub(r"(?<!\*\*)(?<!\w)\w+", call, text)
    return eval(code, {"number": Fraction, "name": value_of})


def value_of_tree(expression, value_of):
    """Return the value of an expression of SymPy or SymEngine, with no arithmetic left to them."""
    known = {}

    def walk(node):
        if node not in known:
            known[node] = compute(node)
        return known[node]

    def compute(node):
        if node.is_Integer or node.is_Rational:
            return Fraction(int(node.p), int(node.q))
        if node.is_Pow:
            return walk(node.args[0]) ** int(node.args[1])
        if node.is_Symbol:
            return value_of(node.name)
        if not node.args:  # It is I or, in SymEngine, any complex number.
            return value_of_text(str(node), value_of)
        assert node.is_Add or node.is_Mul, node
        value, *others = map(walk, node.args)
        for x in others:
            value = value + x if node.is_Add else value * x
        return value

    return walk(expression)
