"""Formulas in the weights (AQ)_v, which is what E, the numerators and gravity are.

The amplitudes A(u) in the weights are symbols, formulas in brackets, or numbers at a point.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from .. import limits
from ..algebra.dense import transposed
from ..algebra.fields import BALLS
from ..algebra.precision import bits_for, working_precision
from ..amplitudes.formulas import OfHelicities, mass_symbols, read_one_choice
from ..amplitudes.helicities import helicity_text
from ..amplitudes.recursion import Recursion
from ..expressions.definitions import Definitions
from ..expressions.expression import EXPRESSIONS, Expression, number, symbol
from ..expressions.variables import IMAGINARY_UNIT, Variable, amplitude_of, defined
from ..formulas.domain import ROUNDED_DIGITS, Domain, Location
from ..formulas.formulas import Change, Formulas
from ..formulas.spinors.domain import WORKING_DIGITS, SpinorDomain
from ..kinematics.invariants import Invariants, symbolic_invariants
from ..operations.evaluation import evaluate_at_locations
from ..operations.replacing import constant
from ..points.point import Point, kinematics_at
from ..representation.in_brackets import with_brackets
from ..representation.point_masses import massive_lines_at
from ..results.closed_form import formulas_as_made
from ..words.alphabet import Alphabet
from ..words.massive_lines import MassiveLines
from .blocks import WrittenSteps
from .kernel import kernel_rows, weights_of
from .matrices import klt_kernel
from .sizes import require_kernel

Builder = Callable[[Alphabet, Sequence[Expression], Expression], Formulas]
"""It writes a result in the given weights, one for each word of B'. Its last argument is what
stands for the result's factor i."""

# Past this n, the steps of applying Q are far shorter than its entries.
_ENTRIES_UP_TO = 6


def in_symbols(build: Builder, alphabet: Alphabet, s: Invariants | None) -> Formulas:
    """Return the result in the symbols A(u), in closed form or at the invariants `s`."""
    require_kernel(alphabet, s)
    n, amplitudes = alphabet.points, [symbol(amplitude_of(u)) for u in alphabet.basis]
    nested = s is None and n > _ENTRIES_UP_TO
    steps = WrittenSteps(n) if nested else Definitions()
    if nested:
        sums = weights_of(alphabet, symbolic_invariants(n), amplitudes, steps)
    else:
        sums = [EXPRESSIONS.dot(column, amplitudes) for column in _columns(alphabet, s, steps)]
    pairs = zip(alphabet.mirror_basis, sums, strict=True)
    weights = [steps.define(defined("AQ", v), x) if len(x.terms) > 1 else x for v, x in pairs]
    made, domain = build(alphabet, weights, symbol(IMAGINARY_UNIT)), Domain(alphabet)
    return replace(made, nested=nested).changed(
        Change.SETTLED,
        definitions=[*steps.chain.items(), *made.definitions],
        domain=domain if s is None else domain.evaluated(s.field.prime),
    )


def _columns(
    alphabet: Alphabet, s: Invariants | None, steps: Definitions
) -> list[list[Expression]]:
    """Return the columns of Q: numbers, or entries that are defined among the steps."""
    if s is not None:
        return transposed(
            [list(map(constant, x)) for x in kernel_rows(alphabet, s, alphabet.basis)]
        )
    entries = [steps.define(*x) for x in formulas_as_made(klt_kernel(alphabet, None, None)).results]
    return [entries[k :: alphabet.basis_size] for k in range(alphabet.basis_size)]


def in_brackets(
    build: Builder, alphabet: Alphabet, helicities: str, massive: MassiveLines
) -> Callable[[], Formulas]:
    """Check the arguments, and return a recipe for the result in spinor brackets."""
    require_kernel(alphabet, None)
    limits.AMPLITUDE_IN_BRACKETS.require(alphabet.points)
    signs, masses = read_one_choice(alphabet, helicities), mass_symbols(alphabet, massive)
    return partial(_in_brackets, build, alphabet, signs, masses)


def _in_brackets(
    build: Builder, alphabet: Alphabet, signs: Sequence[int], masses: tuple[Expression, ...]
) -> Formulas:
    return with_brackets(in_symbols(build, alphabet, None), signs, masses)


def in_numbers(
    build: Builder,
    alphabet: Alphabet,
    helicities: str,
    massive: MassiveLines,
    point: Point,
    prime: int | None,
) -> Formulas:
    """Return the result with the amplitudes of the recursion at the point: exact at exact spinors,
    and else rounded."""
    limits.AMPLITUDE.require(alphabet.points)
    signs = read_one_choice(alphabet, helicities)
    massive_lines_at(alphabet, massive, point)
    names = [Variable(f"weight {k}") for k in range(alphabet.basis_size)]

    def locations() -> Iterator[Location]:
        for digits in WORKING_DIGITS:
            with working_precision(bits_for(digits)):
                kinematics = kinematics_at(point, alphabet, prime, digits + ROUNDED_DIGITS)
                recursion, field = Recursion(kinematics), kinematics.field
                amplitudes = [recursion.amplitude(u, signs) for u in alphabet.basis]
                weights = weights_of(alphabet, kinematics.invariants, amplitudes)
            values = dict(zip(names, weights, strict=True))
            bits = bits_for(digits) if field is BALLS else None
            yield Location(field, values, kinematics=kinematics, bits=bits)

    # The recursion leaves out the factor i of each amplitude, which joins that of the result.
    made = build(alphabet, list(map(symbol, names)), number(-1))
    assert isinstance(made.subject, OfHelicities)
    subject = replace(made.subject, helicities=helicity_text(signs))
    made = made.changed(Change.LABELS, domain=SpinorDomain(alphabet), subject=subject)
    return evaluate_at_locations(made, locations())
