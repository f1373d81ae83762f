"""The determinant of a diagonal block at n_q = 3, as a product of linear forms.

The largest block at n = 12 has 20160 rows, and its determinant under a thousand factors.
docs/rank.md states the formula and how far it has been checked.
"""

from collections.abc import Iterator
from math import factorial

from ..algebra.fields import Element
from ..kinematics.invariants import Invariants, mask_of
from .blocks import Block


def product_determinant(block: Block, s: Invariants) -> Element:
    """Return the determinant of a block of a process with three quark pairs, at the point."""
    n, field, head = s.points, s.field, mask_of(block.head)
    x, y, last = 1 << 3, 1 << n - 2, 1 << n
    if head & y:
        return field.one
    gluons = mask_of(range(4, n - 2)) & ~head
    r, holds_x = gluons.bit_count(), bool(head & x)
    factors = [field(-1 if holds_x and r == 1 else 1)]
    for first in _subsets(gluons):
        t = first.bit_count()
        ratio = (s.of(head | first | y) - s.of(head)) / s.divisor(first | y | last)
        if holds_x:
            factors.append(ratio ** (factorial(t) * factorial(r - t)))
            continue
        factors.append(ratio ** (factorial(t) * factorial(r - t + 1)))
        factors.append(s.divisor(first | x | y | last) ** -(factorial(t + 1) * factorial(r - t)))
        for second in _subsets(gluons & ~first):
            w = second.bit_count()
            form = s.of(head | first | x) - s.of(head) - s.of(second | y | last)
            factors.append(form ** (factorial(t) * factorial(w) * factorial(r - t - w)))
    return field.product(factors)


def _subsets(mask: int) -> Iterator[int]:
    return (part for part in range(mask + 1) if part & mask == part)
