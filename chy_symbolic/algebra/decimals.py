"""Decimal text: read as exact rationals, and written from balls with exact rounding."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Rational

from flint import acb, arb, fmpq, fmpz

from ..errors import ChyError, excerpt

DECIMAL = r"([+-]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eEdD]([+-]?[0-9]+))?"

# These keep a typed number under the 4300 digits that Python converts between text and int.
_LONGEST_NUMBER = 2000
LARGEST_EXPONENT = 1000


def exact_number(value: object) -> fmpq:
    """Return the rational that an exact type, a fraction in text, or a decimal as typed stands
    for."""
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
    if abs(int(exponent or 0)) > LARGEST_EXPONENT:
        raise ChyError(f"the exponent of {excerpt(value)} is beyond {LARGEST_EXPONENT}")
    return int(sign + whole + decimals) * fmpq(10) ** (int(exponent or 0) - len(decimals))


def decimal_exponent(value: arb) -> int:
    """Return the power of ten of the leading digit. Next to a power of ten it may be off by one."""
    return int((value.abs_upper().log() / arb(10).log()).mid().floor().unique_fmpz() or 0)


def rounded(value: arb, exponent: int) -> Decimal:
    """Return the multiple of 10^exponent that is nearest to the ball's midpoint."""
    mantissa, binary = value.mid().man_exp()
    scaled = (mantissa * fmpq(2) ** int(binary) / fmpq(10) ** exponent + fmpq(1, 2)).floor()
    return Decimal(f"{scaled}e{exponent}") if scaled else Decimal(0)


def fixed_point(value: acb, places: int) -> list[str]:
    """Write the real and imaginary parts to so many decimal places, without final zeros."""
    texts = [f"{rounded(part, -places):f}" for part in (value.real, value.imag)]
    return [text.rstrip("0").rstrip(".") if "." in text else text for text in texts]


def scientific(value: acb, digits: int) -> list[str]:
    """Write the real and imaginary parts with exponents, to `digits` digits of the modulus."""
    exponent = decimal_exponent(abs(value)) + 1 - digits if value != 0 else 0
    parts = (rounded(part, exponent) for part in (value.real, value.imag))
    return [f"{part:e}" if part else "0" for part in parts]


def complex_text(parts: list[str]) -> str:
    """Join the written real and imaginary parts, as in "1.5 - 2i"."""
    real, imaginary = parts
    if imaginary == "0":
        return real
    return f"{real} {'-' if imaginary[0] == '-' else '+'} {imaginary.lstrip('-')}i"
