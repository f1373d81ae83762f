"""The shape of a certificate's cases, in Python and in JSON."""

from typing import NotRequired, TypedDict


class PointRecord(TypedDict):
    kinematics: str
    spinors: NotRequired[list[list[int]]]
    invariants: dict[str, int]


class BlockRecord(TypedDict):
    first_row: list[int]
    size: int
    copies: int
    determinant: int


class Case(TypedDict):
    """The last three keys are in certificates only, and `prime` for a point that has one."""

    points: int
    pairs: int
    rank: int
    basis_size: int
    prime: NotRequired[int]
    point: NotRequired[PointRecord]
    blocks: NotRequired[list[BlockRecord]]
