"""Making two closed forms, or one and a number, fit for arithmetic, or refusing them."""

from dataclasses import replace
from importlib import import_module
from numbers import Number

from flint import fmpq, fmpz

from ..errors import ChyError
from ..expressions.expression import VanishingDivisor, names_in, symbol
from ..expressions.variables import Origin, Role, user_symbol
from ..formulas.derived import derived
from ..formulas.formulas import Formulas
from ..formulas.symbols import expressions_from_user
from ..kinematics.brackets import all_brackets
from ..words.alphabet import barred
from ..words.word import Word, listed
from .evaluation import in_invariants, renamed
from .rational.probing import probed_results

Axis = tuple[tuple[Word, ...], bool]
"""The words of the rows or columns, and whether they stand for the barred words as well."""


def is_operand(value: object) -> bool:
    return isinstance(value, Number | fmpq | fmpz) or hasattr(value, "free_symbols")


def as_operand(value: object, other: Formulas) -> Formulas:
    """A number, a SymPy expression, or a SymPy matrix, which takes the other's words."""
    if isinstance(value, complex):
        raise ChyError(f"{value} is not exact; write it with sympy.I")
    entries, like = [value], replace(other, rows=(), columns=())
    if getattr(value, "is_Matrix", False):
        matrix = import_module("sympy").Matrix(value)
        if matrix.shape != other.shape:
            raise ChyError(f"the shapes {other.shape} and {matrix.shape} differ")
        entries, like = list(matrix), other
    try:
        values, aliases = expressions_from_user(other, entries)
        operand = derived(replace(like, aliases=tuple(aliases.items())), (), values)
        probed_results(operand)
    except VanishingDivisor:
        raise ChyError("the expression divides by zero, by momentum conservation") from None
    return operand


def reconciled(left: Formulas, right: Formulas) -> tuple[Formulas, Formulas, Formulas]:
    """Both in the same variables, and the settings of what is made of them."""
    if left.points != right.points:
        raise ChyError(f"the operands have n = {left.points} and n = {right.points}")
    both = left, right
    leading = [x for x in both if x.subject.depends_on_pairs]
    if len({x.alphabet for x in leading}) > 1:
        raise ChyError(
            f"the operands have n_q = {left.alphabet.pairs} and n_q = {right.alphabet.pairs}"
        )
    if left.prime != right.prime:
        fields = (f"modulo {x.prime}" if x.prime else "not modulo a prime" for x in both)
        raise ChyError("one operand is {} and the other {}".format(*fields))
    if left.t and right.t and left.t != right.t:
        raise ChyError("t stands for a different sum of punctures in each operand")
    if None not in (left.line_masses, right.line_masses) and left.line_masses != right.line_masses:
        raise ChyError("the operands give their fermion lines different masses")
    first, second = (dict(x.substituted) for x in both)
    # A product of momenta means something only with its own result's lines and masses.
    if (
        left.invariants
        or right.invariants
        or left.mass_values != right.mass_values
        or left.alphabet != right.alphabet
    ):
        left, right = in_invariants(left), in_invariants(right)
    left, right = beside_spinors(left, right), beside_spinors(right, left)
    like = replace(
        (leading or both)[0],
        nested=left.nested or right.nested,
        t=left.t or right.t,
        line_masses=right.line_masses if left.line_masses is None else left.line_masses,
        rounded=left.rounded or right.rounded,
        substituted=tuple(x for x in first.items() if x in second.items()),
        aliases=tuple((dict(right.aliases) | dict(left.aliases)).items()),
    )
    return left, right, like


def beside_spinors(formulas: Formulas, other: Formulas) -> Formulas:
    """A function of spinors says what each mass is, and what a symbol such as a_1_2 means, in
    whatever it is combined with."""
    if formulas.line_masses is not None or other.line_masses is None:
        return formulas
    ours = [*all_brackets(other.points, other.leg_masses), *names_in(other.line_masses)]
    meanings = {user_symbol(Origin(str(x))): symbol(x) for x in ours if x.role is not Role.SYMBOL}
    known = {x: y for x, y in (meanings | other.mass_values).items() if x in formulas.free_names}
    return renamed(formulas, known) if known else formulas


def axes(formulas: Formulas) -> list[Axis]:
    return list(zip((formulas.rows, formulas.columns), formulas.subject.may_be_barred, strict=True))


def with_axes(formulas: Formulas, rows: Axis, columns: Axis) -> Formulas:
    subject = replace(formulas.subject, may_be_barred=(rows[1], columns[1]))
    return replace(formulas, subject=subject, rows=rows[0], columns=columns[0])


def common_axis(left: Axis, right: Axis, what: str, advice: str = "") -> Axis:
    for (words, may_be_barred), other in ((left, right), (right, left)):
        if words == other[0] or (may_be_barred and tuple(map(barred, words)) == other[0]):
            return other[0], left[1] and right[1]
    raise ChyError(f"the words of {what} differ: {listed(left[0])} and {listed(right[0])}{advice}")
