"""The KLT kernel Q, which inverts the flavoured m on B' x B, over any field.

For n_q <= 2 it is a product. For n_q = 3 it is the kernel of six quarks with matrices in place of
its invariants, times such a product. Beyond, m is inverted at the point. See docs/kernel.md.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from warnings import warn

from ..algebra.dense import transposed
from ..algebra.fields import BALLS, Element, Field, Rows
from ..errors import PoleError
from ..kinematics.invariants import Invariants
from ..words.alphabet import Alphabet
from ..words.relations import reduce_to_dyck
from ..words.word import Letters
from .blocks import Block
from .insertions import Insertions
from .recursion import double_ordered

_SIX_QUARKS = Alphabet(6, 3)


def is_polynomial(alphabet: Alphabet) -> bool:
    """Return whether the kernel is a polynomial. With four lines it has a pole in every basis."""
    return alphabet.pairs <= 3


def warn_of_spurious_pole(alphabet: Alphabet, subject: str) -> None:
    """Warn of the kernel's spurious pole, if there are four lines or more. `subject` says what has
    it, as in "gravity has"."""
    if not is_polynomial(alphabet):
        warn(
            f"for n_q >= 4 {subject} a spurious pole, where the flavoured m loses rank; it cuts "
            "through real phase space, so this double copy is not a physical amplitude",
            stacklevel=4,
        )


def kernel_rows(
    alphabet: Alphabet, s: Invariants, rows: Sequence[Letters], out: Field | None = None
) -> Rows:
    """Return the rows of Q for some words of B. Their entries are in the field `out`, which by
    default is that of the invariants; `Block` says what else it may be."""
    out = out or s.field
    units = [[out.one if w == row else out.zero for row in rows] for w in alphabet.basis]
    return transposed(_times_kernel(alphabet, s, Block(out, units)))


def weights_of(
    alphabet: Alphabet, s: Invariants, amplitudes: Sequence[Element], out: Field | None = None
) -> list[Element]:
    """Return the weight (AQ)_v, the sum of A(u) Q[u|v] over u in B, for each v in B'."""
    column = Block(out or s.field, [[x] for x in amplitudes])
    return [weight for (weight,) in _times_kernel(alphabet, s, column)]


def _times_kernel(alphabet: Alphabet, s: Invariants, given: Block) -> Rows:
    """Return Q^T times a block with a row for each word of B."""
    if not is_polynomial(alphabet):
        return _solved(alphabet, s, given.rows)
    n = alphabet.points
    if alphabet.pairs == 3:
        skeleton: Letters = (1, 2, 3, n - 2, n - 1, n)
        orders = [tuple(skeleton[k - 1] for k in word) for word in _SIX_QUARKS.basis]
    else:
        skeleton = (1, n - 1, n)
        orders = [skeleton]
    insertions = Insertions(skeleton)
    parts = [given.sums(_from_basis(alphabet, insertions, order)) for order in orders]
    if alphabet.pairs == 3:
        parts = _six_quark_kernel(insertions, s, parts)
    products = insertions.product_kernel(s)
    stacked = Block(given.field, [row for part in parts for row in part.after(products).rows])
    return stacked.sums(_to_mirror_basis(alphabet, insertions, orders)).rows


def _from_basis(
    alphabet: Alphabet, insertions: Insertions, order: Letters
) -> list[Mapping[int, int]]:
    """Return, for each dressing, the places in B of the words that it stands for."""
    places: dict[Letters, int] = {word: k for k, word in enumerate(alphabet.basis)}
    return [
        Counter(places[word] for word in insertions.before_legs(order, dressing))
        for dressing in insertions.dressings
    ]


def _to_mirror_basis(
    alphabet: Alphabet, insertions: Insertions, orders: Sequence[Letters]
) -> list[Mapping[int, int]]:
    """Return, for each word of B', its coefficient in each order and dressing."""
    counts = defaultdict[Letters, Counter[int]](Counter)
    pairs = ((order, dressing) for order in orders for dressing in insertions.dressings)
    for place, (order, dressing) in enumerate(pairs):
        for word in insertions.after_legs(order, dressing):
            # Only at n_q = 2 is there anything to reduce: the product has the line 2 reversed.
            for dyck, count in reduce_to_dyck(alphabet, word).items():
                counts[dyck][place] += int(count)
    return [counts[word] for word in alphabet.mirror_basis]


def _six_quark_kernel(insertions: Insertions, s: Invariants, parts: list[Block]) -> list[Block]:
    """Apply the kernel of six quarks, whose letters 1, ..., 6 are the places in the skeleton. Its
    matrices do not all commute, so the order of the factors matters."""

    def channel(*places: int) -> Rows:
        return insertions.channel(s, tuple(insertions.skeleton[k - 1] for k in places))

    a, b, c = channel(2, 3, 4, 5), channel(2, 5), channel(3, 4)
    e125, e134, e234, e235 = channel(1, 2, 5), channel(1, 3, 4), channel(2, 3, 4), channel(2, 3, 5)
    a1, a2, a3, a4 = parts

    x = (a2 + a3).after(e125) - (a1 + a4).after(e134)
    y, z = a1.after(e234), a3.after(e235)
    p, q, r = (x - y + z).after(a), (x - y - z).after(b), (x + y + z).after(c)
    by_x, by_y, by_z = (
        (p + q + r).divided_by(4),
        (r - p - q).divided_by(4),
        (p - q + r).divided_by(4),
    )

    w2 = ((a2 + a3).after(c, b) - by_x).after(e125)
    w4 = ((a1 + a4).after(c, b) + by_x).after(e134)
    w1 = w4 + (a1.after(c, a) - by_y).after(e234)
    w3 = w2 + (a3.after(b, a) - by_z).after(e235)
    return [w1, w2, w3, w4]


def _solved(alphabet: Alphabet, s: Invariants, block: Rows) -> Rows:
    """Return Q^T times the block by solving with m, as four lines or more need."""
    field = s.field
    try:
        m = field.matrix(double_ordered(alphabet, s, alphabet.basis, alphabet.mirror_basis))
    except PoleError as error:
        raise PoleError(f"{error}, and for n_q >= 4 the kernel is found by inverting m") from None
    try:
        return list(m.solve(field.matrix(block)).tolist())
    except ZeroDivisionError:
        if field is BALLS:
            found = "to the working precision"
        else:
            modulo = f" modulo {field.prime}" if field.prime else ""
            found = f"which is {m.rank()} of {alphabet.basis_size} at this point{modulo}"
        raise PoleError(
            f"the flavoured m has lost rank, {found}; that is the spurious pole of the kernel Q, "
            "E, the numerators and gravity for n_q >= 4"
        ) from None
