"""The loop that works through a table, compiled for one precision and one processor."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy
from llvmlite import binding, ir

from ...algebra.double_doubles import DoubleDoubles
from ...algebra.fields import Element
from ...kinematics.momenta import Vector
from ..legs_in_arrays import Array
from .numbers import Complex, DoubleLanes, Lanes
from .table import AMPLITUDES, CURRENTS, MOST_OPERANDS, READ, Table

# A multiple of the size of any vector, in bytes.
_ALIGNMENT = 64
_INDEX, _ENTRY = ir.IntType(64), ir.IntType(32)


class Processor(NamedTuple):
    """What to compile for, in LLVM's words. By default, any processor of this machine's family."""

    name: str = ""
    features: str = ""

    def has(self, feature: str) -> bool:
        """Tell whether it has that feature."""
        return f"+{feature}" in self.features.split(",")

    def lanes(self, size: int) -> int:
        """Return how many floats of so many bytes to work on at once. Any number would be right,
        since LLVM splits a vector that the processor cannot hold."""
        return (32 if self.has("avx") else 16) // size


@cache
def this_processor() -> Processor:
    """Return the processor that runs this program."""
    with suppress(RuntimeError):  # LLVM cannot tell its features on every system.
        return Processor(binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten())
    return Processor()


class Machine:
    """Runs one table, in memory of its own."""

    def __init__(self, table: Table, real: str, parts: int, processor: Processor) -> None:
        """`real` is float32 or float64, and `parts` is 2 for double-doubles and else 1."""
        self._rows, size = table.rows, numpy.dtype(real).itemsize
        self._lanes, self._complex = processor.lanes(size), numpy.result_type(real, numpy.complex64)
        self._loop, _ = _compiled(size, parts, processor)
        length = table.places * 2 * parts * self._lanes * size
        self._memory = numpy.zeros(length + _ALIGNMENT, numpy.uint8)
        self._results = numpy.empty(0, self._complex)

    def __call__(self, inputs: Array | DoubleDoubles, shape: tuple[int, int]) -> Array:
        """Return what `Plan.run` does, for a plan of that shape. Double-doubles are rounded to
        doubles. The next call overwrites the result."""
        count = inputs.shape[1]
        width = count + -count % self._lanes
        layers = [inputs.high, inputs.low] if isinstance(inputs, DoubleDoubles) else [inputs]
        padded = numpy.zeros((inputs.shape[0], len(layers), width), self._complex)
        for k, layer in enumerate(layers):
            padded[:, k, :count] = layer
        if self._results.shape != (*shape, width):
            self._results = numpy.empty((*shape, width), self._complex)
        rows, memory, source, target = (
            x.ctypes.data for x in (self._rows, self._memory, padded, self._results)
        )
        memory += -memory % _ALIGNMENT
        blocks = width // self._lanes
        for start in range(0, width * padded.itemsize, self._lanes * padded.itemsize):
            self._loop(rows, memory, source + start, target + start, len(self._rows), blocks)
        return self._results[..., :count]


@cache
def _compiled(size: int, parts: int, processor: Processor) -> tuple[Callable[..., None], object]:
    """Return the loop as a function, and the object that owns its code."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    code = binding.parse_assembly(str(_Loop(size, parts, processor).module))
    code.verify()
    # A higher level compiles more slowly, and runs no faster.
    machine = target.create_target_machine(processor.name, processor.features, opt=1, jit=True)
    owner = binding.create_mcjit_compiler(code, machine)
    owner.finalize_object()
    signature = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 4, *[ctypes.c_int64] * 2)
    return signature(owner.get_function_address("loop")), owner


class _Loop:
    """Writes the function loop(table, memory, inputs, amplitudes, rows, blocks).

    A block is as many events as a vector has lanes. The inputs and the amplitudes are NumPy's
    complex arrays, with so many blocks in a row. In the memory a number is a vector for each part
    of its real part, and then the same for its imaginary part.
    """

    def __init__(self, size: int, parts: int, processor: Processor) -> None:
        self._size, self._parts, self._lanes = size, parts, processor.lanes(size)
        self._has_fma = processor.has("fma")
        real = ir.DoubleType() if size == 8 else ir.FloatType()
        vector, block = ir.VectorType(real, self._lanes), ir.VectorType(real, 2 * self._lanes)
        pointers = [x.as_pointer() for x in (_ENTRY, vector, block, block)]
        self.module = ir.Module()
        signature = ir.FunctionType(ir.VoidType(), [*pointers, _INDEX, _INDEX])
        function = ir.Function(self.module, signature, "loop")
        table, self._memory, self._inputs, self._amplitudes, rows, self._blocks = function.args
        self._builder = ir.IRBuilder(function.append_basic_block())
        for operation, result, operands in self._cases(table, rows):
            if operation == READ:
                self._store(result, [self._read(result)])
                continue
            # LLVM drops what is loaded and not used.
            vectors = [self._load(x) for x in operands]
            if operation in CURRENTS:
                self._store(result, CURRENTS[operation](vectors))
            else:
                self._write(result, *AMPLITUDES[operation](vectors))

    def _cases(
        self, table: ir.Value, rows: ir.Value
    ) -> Iterator[tuple[int, ir.Value, list[ir.Value]]]:
        """Write the loop over the rows. Yield each operation with the rest of its row, while the
        builder is where its instructions belong."""
        builder, width = self._builder, 2 + MOST_OPERANDS
        entry = builder.block
        start, end, done = (builder.append_basic_block() for _ in range(3))
        builder.branch(start)
        builder.position_at_end(start)
        row = builder.phi(_INDEX)
        entries = [builder.load(self._at(table, row, width, k)) for k in range(width)]
        chosen, result, *operands = (builder.zext(x, _INDEX) for x in entries)
        switch = builder.switch(chosen, end)
        for operation in (*CURRENTS, *AMPLITUDES, READ):
            switch.add_case(_INDEX(operation), case := builder.append_basic_block())
            builder.position_at_end(case)
            yield operation, result, operands
            builder.branch(end)
        builder.position_at_end(end)
        following = builder.add(row, _INDEX(1))
        row.add_incoming(_INDEX(0), entry)
        row.add_incoming(following, end)
        builder.cbranch(builder.icmp_signed("<", following, rows), start, done)
        builder.position_at_end(done)
        builder.ret_void()

    def _at(self, array: ir.Value, row: ir.Value, width: int, column: int) -> ir.Value:
        """Return the address of an entry of an array with rows of that width."""
        first = self._builder.gep(array, [self._builder.mul(row, _INDEX(width))])
        return self._builder.gep(first, [_INDEX(column)])

    def _number(self, values: Sequence[ir.Value]) -> Element:
        """Return the complex number with these vectors, in the order of the memory."""
        if self._parts == 1:
            return Complex(*(Lanes(x, self._builder, ("contract",)) for x in values))
        a, b, c, d = (Lanes(x, self._builder, ()) for x in values)
        return Complex(DoubleLanes((a, b), self._has_fma), DoubleLanes((c, d), self._has_fma))

    def _values(self, number: Element) -> list[ir.Value]:
        """Undo `_number`."""
        if self._parts == 1:
            return [number.real.value, number.imag.value]
        return [x.value for x in (*number.real.pair, *number.imag.pair)]

    def _load(self, place: ir.Value) -> Vector:
        """Return the four numbers from that place on."""
        width = 2 * self._parts
        first = self._at(self._memory, place, width, 0)
        addresses = [self._builder.gep(first, [_INDEX(k)]) for k in range(4 * width)]
        values = [self._builder.load(x) for x in addresses]
        return tuple(self._number(values[k : k + width]) for k in range(0, 4 * width, width))

    def _store(self, place: ir.Value, numbers: Sequence[Element]) -> None:
        first = self._at(self._memory, place, 2 * self._parts, 0)
        for k, value in enumerate(x for number in numbers for x in self._values(number)):
            self._builder.store(value, self._builder.gep(first, [_INDEX(k)]))

    def _read(self, row: ir.Value) -> Element:
        """Return a row of the inputs. NumPy has each real part beside its imaginary part."""
        builder, layers = self._builder, []
        for part in range(self._parts):
            line = builder.add(builder.mul(row, _INDEX(self._parts)), _INDEX(part))
            address = builder.gep(self._inputs, [builder.mul(line, self._blocks)])
            layers.append(builder.load(address, align=self._size))
        real, imag = (range(k, 2 * self._lanes, 2) for k in (0, 1))
        return self._number([self._picked(x, x, lanes) for lanes in (real, imag) for x in layers])

    def _write(self, row: ir.Value, number: Element) -> None:
        """Store a row of the amplitudes, without the low parts of a double-double."""
        real, imag = self._values(number)[:: self._parts]
        in_turn = [k + part for k in range(self._lanes) for part in (0, self._lanes)]
        address = self._builder.gep(self._amplitudes, [self._builder.mul(row, self._blocks)])
        self._builder.store(self._picked(real, imag, in_turn), address, align=self._size)

    def _picked(self, a: ir.Value, b: ir.Value, lanes: Sequence[int]) -> ir.Value:
        """Return a vector with those lanes, which count on from a into b."""
        return self._builder.shuffle_vector(a, b, ir.VectorType(_ENTRY, len(lanes))(list(lanes)))
