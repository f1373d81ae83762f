"""Balls as decimal strings, rounded exactly."""

from decimal import Decimal

from flint import acb, arb, fmpq


def decimal_exponent(value: arb) -> int:
    """About the power of ten of the leading digit."""
    return int((value.abs_upper().log() / arb(10).log()).mid().floor().unique_fmpz() or 0)


def rounded(value: arb, exponent: int) -> Decimal:
    """The nearest multiple of 10^exponent."""
    mantissa, binary = value.mid().man_exp()
    scaled = (mantissa * fmpq(2) ** int(binary) / fmpq(10) ** exponent + fmpq(1, 2)).floor()
    return Decimal(f"{scaled}e{exponent}") if scaled else Decimal(0)


def fixed_point(value: acb, places: int) -> list[str]:
    texts = [f"{rounded(part, -places):f}" for part in (value.real, value.imag)]
    return [text.rstrip("0").rstrip(".") if "." in text else text for text in texts]


def scientific(value: acb, digits: int) -> list[str]:
    """Both parts, to `digits` digits of the modulus."""
    exponent = decimal_exponent(abs(value)) + 1 - digits if value != 0 else 0
    parts = (rounded(part, exponent) for part in (value.real, value.imag))
    return [f"{part:e}" if part else "0" for part in parts]


def complex_text(parts: list[str]) -> str:
    real, imaginary = parts
    if imaginary == "0":
        return real
    return f"{real} {'-' if imaginary[0] == '-' else '+'} {imaginary.lstrip('-')}i"
