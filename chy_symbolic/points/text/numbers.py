"""A number as it was given: its exact value, and the digits that it shows."""

import re
import struct
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal
from functools import lru_cache
from numbers import Rational

from flint import fmpq, fmpz

from ...algebra.decimals import exact_number
from ...algebra.gaussian import Gaussian
from ...errors import ChyError, excerpt
from .spelling import REAL, plain_numbers

NUMBER = rf"(?:[+-]?{REAL}(?:j|[+-]{REAL}j)?+)"
_PART = re.compile(rf"([+-]?{REAL})(j?)")
_WHOLE = re.compile(NUMBER)
_SHORT_DECIMAL = re.compile(r"([+-]?[0-9]{1,30})(?:\.([0-9]{0,30}))?(?:[eE]([+-]?[0-9]{1,3}))?")
_ZERO = fmpq(0)
# A double holds 15 digits. Printed with more, a shorter decimal is followed by its round-off.
_DOUBLE_DIGITS, _SHORT_DIGITS = 15, 13
_DOUBLE_ROUND_OFF = 1e-15
SINGLE_DIGITS = 7
# With more digits than these, a decimal that is exact in single precision is so by no accident.
_ACCIDENTAL_DIGITS = 12
# Single precision holds all its digits between these powers of ten.
_SINGLE_EXPONENTS = range(-29, 30)
# A fraction is looked at as a decimal if it has so many places at most, and is not too long.
_MOST_PLACES, _MOST_BITS = 120, 400
_LONGEST_TEXT = 10_000


@dataclass(frozen=True, slots=True)
class Number:
    """An exact value, with the digits that it was written with."""

    value: Gaussian
    digits: int = 0
    """The significant ones, without trailing zeros; 0 for zero and for an endless decimal."""
    leading: int = 0
    """The power of ten above its first digit."""

    @property
    def whole(self) -> int | None:
        """Return the value as an int, or None if it is no integer."""
        real = self.value.real
        return int(real.p) if real.q == 1 and not self.value.imag else None

    @property
    def unit(self) -> fmpq:
        """Return the unit of its last significant digit, or 0 if it shows none."""
        return fmpq(10) ** (self.leading - self.digits) if self.digits else _ZERO


def read_number(given: object) -> Number:
    """Return the number that is given as any type of number, as text in any spelling, or as a pair
    [re, im]."""
    if isinstance(given, Number):
        return given
    if isinstance(given, str) and (short := _short_decimal(given)):
        return short
    if isinstance(given, list | tuple) and len(given) == 2 and not _is_nested(given):
        real, imag = map(read_number, given)
        if real.value.imag or imag.value.imag:
            raise ChyError(f"the pair {excerpt(given)} must be a real and an imaginary part")
        return _joined(Gaussian(real.value.real, imag.value.real), [real, imag])
    if given is None:
        raise ChyError("it is null, and a number is needed")
    if isinstance(given, Rational | fmpq | fmpz) and not isinstance(given, bool):
        value = exact_number(given)
        return _real(value, str(value))
    text = str(given).strip()
    if not _WHOLE.fullmatch(text):
        text = plain_numbers(text.replace("\u2212", "-")[:_LONGEST_TEXT]).strip()
        text = text[1:-1] if re.fullmatch(r"\(.*\)", text) else text
    if not _WHOLE.fullmatch(text):
        raise ChyError(f"{excerpt(given)} is not a number; write it as 3, -3/4, 1.5e2 or 1+2j")
    return plain_number(text)


def plain_number(text: str) -> Number:
    """Return the number of a text that matches `NUMBER`."""
    if short := _short_decimal(text):
        return short
    parts = [(_real(_value(part), part), bool(unit)) for part, unit in _PART.findall(text)]
    if not parts[-1][1]:
        return parts[0][0]
    real = parts[0][0].value.real if len(parts) == 2 else _ZERO
    return _joined(Gaussian(real, parts[-1][0].value.real), [x for x, _ in parts])


@lru_cache(maxsize=64)  # Zeros, masses and the beams come again in each event.
def _short_decimal(text: str) -> Number | None:
    """Return the number of a text as generators write it, or None for another. Nearly all numbers
    of an event file are so, and this way is several times quicker."""
    if not (parts := _SHORT_DECIMAL.fullmatch(text)):
        return None
    whole, decimals, exponent = parts.groups("")
    if not (mantissa := int(whole + decimals)):
        return Number(Gaussian(_ZERO, _ZERO))
    shown, place = str(abs(mantissa)), int(exponent or 0) - len(decimals)
    value = fmpq(mantissa * 10**place) if place > 0 else fmpq(mantissa, 10**-place)
    if (digits := len(shown.rstrip("0"))) > _ACCIDENTAL_DIGITS:
        digits = _meant_digits(Decimal(text))
    return Number(Gaussian(value, _ZERO), digits, len(shown) + place)


def plain_floats(texts: list[str]) -> list[float]:
    """Return plain decimals as doubles, or raise `ValueError`. Python alone would take "nan" and
    "1_0", which the exact reader does not."""
    if re.search("[^0-9eEdD.+-]", joined := "".join(texts)):
        raise ValueError("not plain decimals")
    if "d" in joined.lower():
        texts = [x.lower().replace("d", "e") for x in texts]
    return list(map(float, texts))


def named_number(given: object, what: str) -> Number:
    """Return what `read_number` does. An error says `what` the number was to be."""
    try:
        return read_number(given)
    except ChyError as error:
        raise ChyError(f"{what}: {error}") from None


def real_number(given: object, what: str) -> fmpq:
    """Return the exact value of a real number. An error says `what` it was to be."""
    value = named_number(given, what).value
    if value.imag:
        raise ChyError(f"{what} must be real, not {excerpt(given)}")
    return value.real


def _is_nested(items: list[object] | tuple[object, ...]) -> bool:
    return any(isinstance(x, list | tuple) for x in items)


def _value(text: str) -> fmpq:
    above, _, below = text.partition("/")
    if below and not exact_number(below):
        raise ChyError(f"{excerpt(text)} divides by zero")
    return exact_number(above) / exact_number(below) if below else exact_number(above)


def _real(value: fmpq, text: str) -> Number:
    if "/" in text and value.height_bits() < _MOST_BITS and not 10**_MOST_PLACES % value.q:
        # It may be a rounded decimal, made a fraction.
        text = f"{value * 10**_MOST_PLACES}e-{_MOST_PLACES}"
    if not value or "/" in text:
        return Number(Gaussian(value, _ZERO))
    decimal = Decimal(text)
    return Number(Gaussian(value, _ZERO), _meant_digits(decimal), decimal.adjusted() + 1)


def _joined(value: Gaussian, parts: list[Number]) -> Number:
    shown = [x for x in parts if x.digits] or parts
    return Number(value, max(x.digits for x in shown), max(x.leading for x in shown))


def _meant_digits(number: Decimal) -> int:
    """Count the digits, without those that only show how a float stores a shorter number. Floats
    are used to count digits, and never for a value."""
    count = len("".join(map(str, number.as_tuple().digits)).strip("0"))
    if count <= _ACCIDENTAL_DIGITS or number.adjusted() not in _SINGLE_EXPONENTS:
        return count
    double, short = float(number), _shortened(number, _SHORT_DIGITS)
    if count > _DOUBLE_DIGITS and abs(float(short) - double) < _DOUBLE_ROUND_OFF * abs(double):
        return len(short.as_tuple().digits)
    if _as_single(double) == double and number != int(number):
        return _meant_digits(_shortened(number, SINGLE_DIGITS))
    return count


def _shortened(number: Decimal, digits: int) -> Decimal:
    return Context(digits, ROUND_HALF_EVEN, traps=[]).normalize(number)


def _as_single(double: float) -> float:
    return float(struct.unpack("f", struct.pack("f", double))[0])


def nearest_single(value: fmpq) -> fmpq:
    """Return the nearest number of single precision, or 0 if the value is beyond their range."""
    try:
        return fmpq(*_as_single(float(value)).as_integer_ratio())
    except OverflowError:
        return _ZERO
