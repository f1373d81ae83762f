"""Numbers whose arithmetic writes LLVM's instructions. Each holds one value for several events."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from llvmlite import ir

from ...algebra import double_doubles


@dataclass(frozen=True)
class Lanes:
    """A vector of doubles or of singles, with a lane for each event."""

    value: ir.Value
    builder: ir.IRBuilder
    flags: tuple[str, ...]
    """With "contract", LLVM may round a product and a sum as one."""

    def __add__(self, other: Lanes) -> Lanes:
        return replace(self, value=self.builder.fadd(self.value, other.value, flags=self.flags))

    def __sub__(self, other: Lanes) -> Lanes:
        return replace(self, value=self.builder.fsub(self.value, other.value, flags=self.flags))

    def __mul__(self, other: Lanes | float) -> Lanes:
        kind = self.value.type
        factor = other.value if isinstance(other, Lanes) else kind([other] * kind.count)
        return replace(self, value=self.builder.fmul(self.value, factor, flags=self.flags))

    def __neg__(self) -> Lanes:
        return replace(self, value=self.builder.fneg(self.value))


@dataclass(frozen=True)
class DoubleLanes:
    """A double-double for each event. Its two parts must have no flags."""

    pair: tuple[Lanes, Lanes]
    has_fma: bool
    """Whether the processor can multiply and add with one rounding."""

    def __add__(self, other: DoubleLanes) -> DoubleLanes:
        return replace(self, pair=double_doubles.add(self.pair, other.pair))

    def __sub__(self, other: DoubleLanes) -> DoubleLanes:
        return self + -other

    def __mul__(self, other: DoubleLanes | float) -> DoubleLanes:
        if not isinstance(other, DoubleLanes):
            assert other == 0.5, "only a power of two scales both parts exactly"
            return replace(self, pair=(self.pair[0] * other, self.pair[1] * other))
        error = _fused_error if self.has_fma else double_doubles.product_error
        return replace(self, pair=double_doubles.multiply(self.pair, other.pair, error))

    def __neg__(self) -> DoubleLanes:
        return replace(self, pair=(-self.pair[0], -self.pair[1]))


def _fused_error(a: Lanes, b: Lanes, product: Lanes) -> Lanes:
    """Return what the rounded product of a and b lacks, in one instruction."""
    kind, module = a.value.type, a.builder.module
    name = f"llvm.fma.v{kind.count}f64"
    fma = module.globals.get(name) or ir.Function(module, ir.FunctionType(kind, [kind] * 3), name)
    return replace(a, value=a.builder.call(fma, [a.value, b.value, (-product).value]))


Real = TypeVar("Real", Lanes, DoubleLanes)


@dataclass(frozen=True)
class Complex(Generic[Real]):
    """A complex number for each event."""

    real: Real
    imag: Real

    def __add__(self, other: Complex[Real]) -> Complex[Real]:
        return Complex(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: Complex[Real]) -> Complex[Real]:
        return Complex(self.real - other.real, self.imag - other.imag)

    def __mul__(self, other: Complex[Real]) -> Complex[Real]:
        real = self.real * other.real - self.imag * other.imag
        return Complex(real, self.real * other.imag + self.imag * other.real)

    def __rmul__(self, factor: float) -> Complex[Real]:
        return Complex(self.real * factor, self.imag * factor)

    def __neg__(self) -> Complex[Real]:
        return Complex(-self.real, -self.imag)
