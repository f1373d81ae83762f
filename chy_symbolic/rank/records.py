"""The shape of a certificate's cases, in Python and in JSON."""

from typing import NotRequired, TypedDict


class PointRecord(TypedDict):
    """A point modulo the case's prime: its kind, its invariants, and the spinors that give them."""

    kinematics: str
    spinors: NotRequired[list[list[int]]]
    invariants: dict[str, int]


class BlockRecord(TypedDict):
    """One kind of diagonal block, with its determinant at the case's point."""

    first_row: list[int]
    size: int
    copies: int
    determinant: int


class Case(TypedDict):
    """The rank for one process.

    `point` and `blocks` are in certificates only, and `prime` also for a point that has one.
    """

    points: int
    pairs: int
    rank: int
    basis_size: int
    prime: NotRequired[int]
    point: NotRequired[PointRecord]
    blocks: NotRequired[list[BlockRecord]]
