"""All solutions at once, as the roots of one polynomial: P(t) = 0 and z_k = N_k(t) / P'(t).

The pencil gives the matrix of multiplication by z_{n-1} in the quotient algebra. The powers of t,
written in that basis, give P and each z_k.
"""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, TypeAlias

from ..algebra.dense import identity, transposed
from ..algebra.fields import Polynomial, Rows
from ..errors import CheckError, PoleError
from ..kinematics.invariants import Invariants, Subset
from .pencil import pencil

Form = tuple[int, ...]
"""The integer weights of z_3, ..., z_{n-1} in t."""
Matrix: TypeAlias = Any
"""What `Field.matrix` gives. Each field has a type of its own, and those share no class."""

# Each form has random weights of one more digit than the last, so the first that works is short.
_FORMS_TRIED = 6


@dataclass(frozen=True)
class Parametrisation:
    """The solutions as z_k = N_k(t) / P'(t), at the roots of P."""

    form: Form
    """t as a combination of z_3, ..., z_{n-1}."""
    eliminant: Polynomial
    """P, monic."""
    numerators: list[Polynomial]
    """N_3, ..., N_{n-1}."""
    products: Mapping[Subset, Polynomial] = dataclasses.field(default_factory=dict, compare=False)
    """The numerators of some z_j z_k over P', by (j, k). They shorten the proof."""


class RepeatedSolution(PoleError):
    """Two solutions coincide. Their z for that letter is a root of the polynomial `factor`."""

    def __init__(self, letter: int, factor: Polynomial, where: str = "") -> None:
        super().__init__(
            f"the scattering equations have a repeated solution at this point{where}; "
            "J is infinite there, so move the point slightly"
        )
        self.letter, self.factor = letter, factor

    def __reduce__(self) -> tuple[type[PoleError], tuple[object, ...]]:
        return PoleError, self.args  # A process pool sends errors back by pickling them.


def plain_form(points: int) -> Form:
    """Return the form for t = z_{n-1}."""
    return (0,) * (points - 4) + (1,)


def over_field(s: Invariants, form: Form | None = None) -> Parametrisation:
    """Return the parametrisation in the point's own field, by the given form or one that works."""
    field, layout = s.field, pencil(s.points)
    parts = [[[field.zero] * layout.size for _ in range(layout.size)] for _ in range(2)]
    for power, row, column, mask in layout.entries:
        parts[power][row][column] += s.of(mask) if power else -s.of(mask)
    last = field.matrix(parts[1]).solve(field.matrix(parts[0]))
    plain = plain_form(s.points)
    if form in (None, plain) and (found := _in_powers_of(s, last, last, plain)):
        return found
    # Two solutions share z_{n-1}, so t has to mix the unknowns.
    matrices = [*_multiplication_matrices(s, last), last]
    tables = [matrix.tolist() for matrix in matrices]
    for attempt, candidate in enumerate([form] if form else _forms(len(matrices))):
        weights = list(map(field, candidate))
        mixed = [
            [field.dot(weights, entries) for entries in zip(*rows, strict=True)]
            for rows in zip(*tables, strict=True)
        ]
        if found := _in_powers_of(s, field.matrix(mixed), last, candidate):
            return found
        if not attempt and field.has_flint_matrices:
            _require_diagonalisable(matrices)
    raise PoleError(
        "no linear form in z separates the solutions at this point; "
        "if it is modulo a prime, use a larger one"
    )


def _forms(unknowns: int) -> Iterator[Form]:
    generator = Random(0)
    for attempt in range(1, _FORMS_TRIED + 1):
        yield (*generator.sample(range(2, 10**attempt), unknowns - 1), 1)


def _in_powers_of(s: Invariants, t: Matrix, last: Matrix, form: Form) -> Parametrisation | None:
    """Return the parametrisation by the element with the matrix `t`, if it tells solutions
    apart."""
    field, layout = s.field, pencil(s.points)
    units = identity(field, layout.size)
    power, powers = field.matrix(units[:1]), []
    for _ in range(layout.size):
        powers.append(power.entries())
        power = power * t
    wanted = [power.entries(), *(units[k] for k in layout.unknown_columns())]
    wanted.append((field.matrix(units[:1]) * last).entries())
    try:
        solved = field.matrix(powers).transpose().solve(field.matrix(wanted).transpose())
    except ZeroDivisionError:
        return None
    top, *unknowns = transposed(solved.tolist())
    eliminant = field.polynomial([*(-c for c in top), field.one])
    if not is_squarefree(eliminant):
        return None
    derivative = eliminant.derivative()
    return Parametrisation(
        form, eliminant, [field.polynomial(z) * derivative % eliminant for z in unknowns]
    )


def _multiplication_matrices(s: Invariants, last: Matrix) -> list[Matrix]:
    """Return the matrices of multiplication by z_3, ..., z_{n-2}.

    Each commutes with `last`, and on the pencil's multipliers it only shifts an exponent. Those,
    times powers of z_{n-1}, span the algebra.
    """
    field, layout = s.field, pencil(s.points)
    size, units = layout.size, identity(field, layout.size)
    shifts = [(), *((k,) for k in range(3, s.points - 1))]
    parts = [
        field.matrix([units[layout.column(m, shift)] for m in layout.multipliers])
        for shift in shifts
    ]
    rows: Rows = []
    while len(rows) < size or field.matrix([row[:size] for row in rows]).rank() < size:
        if len(rows) > size * len(layout.multipliers):
            raise CheckError("the pencil's multipliers do not generate the quotient algebra")
        tables = [part.tolist() for part in parts]
        rows += [[x for row in same for x in row] for same in zip(*tables, strict=True)]
        parts = [part * last for part in parts]
    reduced = field.matrix(rows).rref()[0].tolist()[:size]
    return [
        field.matrix([row[k * size : (k + 1) * size] for row in reduced])
        for k in range(1, len(shifts))
    ]


def is_squarefree(polynomial: Polynomial) -> bool:
    """Return whether a polynomial in one variable has no repeated root."""
    return bool(polynomial.gcd(polynomial.derivative()).degree() == 0)


def _require_diagonalisable(matrices: Sequence[Matrix]) -> None:
    for letter, matrix in reversed(list(enumerate(matrices, 3))):
        minimal = matrix.minpoly()
        if not is_squarefree(minimal):
            raise RepeatedSolution(letter, minimal.gcd(minimal.derivative()))
