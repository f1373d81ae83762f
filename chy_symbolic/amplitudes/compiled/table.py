"""The table of operations that computes the amplitudes of a plan.

A row is: the operation, where its result goes, and where its operands are. Those are places in a
list of complex numbers, which starts with a copy of the inputs. A vector takes four places.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy

from ...algebra.fields import Element
from ...kinematics.momenta import Vector, plus, scaled, twice_dot
from ..batched import RULES, Plan, Rule, Vertex, entering, mirrored_helicities
from ..legs_in_arrays import Array
from ..vertices import fermion_propagator
from ..wave_functions import bilinear

MOST_OPERANDS = 5
Formula = Callable[[Sequence[Vector]], Sequence[Element]]
"""A function of the operands. Each comes as a vector, and a number as the first entry of one."""


def _adding(rule: Rule) -> Formula:
    return lambda x: plus(x[0], rule(x[1:], 0.5))


_VERTICES = {rule: k for k, rule in enumerate(RULES)}
_GLUON, _FERMION, _LAST_GLUON, _LAST_ANTIQUARK, READ = range(len(RULES), len(RULES) + 5)

CURRENTS: dict[int, Formula] = {
    **{operation: _adding(RULES[rule]) for rule, operation in _VERTICES.items()},
    _GLUON: lambda x: scaled(x[1][0], x[0]),
    _FERMION: lambda x: fermion_propagator(x[0], x[1], x[2][0], x[3][0]),
}
"""The operations whose result is a vector in the list."""
AMPLITUDES: dict[int, Formula] = {
    _LAST_GLUON: lambda x: [twice_dot(x[0], x[1])],
    _LAST_ANTIQUARK: lambda x: [-bilinear(x[0], x[1])],
}
"""Those whose result is a row of the amplitudes. The operation READ copies a row of the inputs."""


class Table(NamedTuple):
    """The operations for one plan."""

    rows: Array
    places: int
    """How long its list of numbers is. That must start as zeros."""


def table_of(plan: Plan) -> Table:
    """Return the table. It finishes one current before the next, so that the sum stays at hand."""
    zero, total, free = (plan.input_count + 4 * k for k in range(3))
    parts = [_rows([(READ, numpy.arange(plan.input_count))])]
    currents = dict(plan.legs)
    for pattern, step in plan.steps.items():
        operations, (helicities, words) = _vertices(step.vertices, currents, zero, total)
        copies = 1 if step.mirrored_inverses is None else 2
        places = free + 4 * numpy.arange(copies * words * helicities).reshape(-1, helicities).T
        currents[pattern], free = places, free + 4 * places.size
        if step.masses is None:
            operations.append((_GLUON, places[:, ::copies], total, step.inverses))
        else:
            operations.append((_FERMION, places, total, step.momenta, step.masses, step.inverses))
        if step.mirrored_inverses is not None:
            images = places[mirrored_helicities(helicities), 1::2]
            operations.append((_GLUON, images, total, step.mirrored_inverses))
        parts.append(_rows(operations))
    closing = _LAST_ANTIQUARK if plan.alphabet.pairs else _LAST_GLUON
    for last in plan.last_steps:
        operations, _ = _vertices(last.vertices, currents, zero, total)
        operations += [(closing, last.places[k::2], total, last.last_leg[k]) for k in (0, 1)]
        parts.append(_rows(operations))
    return Table(numpy.concatenate(parts), free)


_Operation = tuple[int | Array, ...]
"""A row, whose entries may be arrays by helicities and sub-word."""


def _vertices(
    vertices: list[Vertex], currents: dict[str, Array], zero: int, total: int
) -> tuple[list[_Operation], tuple[int, int]]:
    """Return the operations that sum the vertices at the place `total`, and the shape of their
    arrays. `currents` has the place of each earlier current."""
    operations: list[_Operation] = []
    for rule, parts, momenta in vertices:
        arrays = [
            entering(currents[pattern], places, len(parts) - k)
            for k, (pattern, places) in enumerate(parts, 1)
        ]
        operands = [x.reshape(-1, x.shape[-1]) for x in numpy.broadcast_arrays(*arrays)]
        earlier = total if operations else zero
        operations.append((_VERTICES[rule], total, earlier, *operands, *momenta))
    return operations, operands[0].shape


def _rows(operations: list[_Operation]) -> Array:
    """Return the rows of all these operations for each entry of their arrays in turn."""
    shape = numpy.broadcast_shapes(*(numpy.shape(x) for row in operations for x in row))
    rows = numpy.zeros((*shape[::-1], len(operations), 2 + MOST_OPERANDS), numpy.int32)
    for k, operation in enumerate(operations):
        for column, entry in enumerate(operation):
            rows[..., k, column].T[...] = entry
    return rows.reshape(-1, rows.shape[-1])
