"""Bringing closed forms, numbers and SymPy expressions onto one domain, or refusing them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from importlib import import_module
from itertools import permutations
from numbers import Number
from warnings import warn

from flint import fmpq, fmpz

from ..errors import ChyError, excerpt
from ..expressions.bridges import is_symbolic
from ..expressions.expression import VanishingDivisor, names_in, symbol
from ..expressions.printing import plain
from ..expressions.variables import Role, line_mass
from ..formulas.derived import Derived, derived
from ..formulas.domain import Domain
from ..formulas.formulas import Change, Formulas
from ..formulas.symbols import read_operand
from ..words.alphabet import barred
from ..words.word import Word, listed, numbered
from .probing import checked_input, require_divisors
from .removable.driver import with_expressions
from .rewriting import in_invariants
from .substitution import restricted

Axis = tuple[tuple[Word, ...], bool | None]
"""The words of the rows or columns, and whether they stand for the barred words as well."""


def is_operand(value: object) -> bool:
    """Tell whether it is a number, text, or an expression or matrix of SymPy or SymEngine."""
    return isinstance(value, str | Number | fmpq | fmpz) or is_symbolic(value)


def as_operand(value: object, other: Formulas) -> Formulas:
    """Return a number, text, or anything that `to_sympy` gives, in the other's names."""
    if isinstance(value, str):
        from .from_text import text_operand

        return text_operand(value, other)
    entries, like = _entries(value, other)
    try:
        values, aliases = read_operand(other, entries)
    except ZeroDivisionError:  # As 1/m_1 does beside a massless line.
        raise ChyError("the expression divides by zero") from None
    like = like.changed(Change.LABELS, aliases=aliases)
    domain = other.domain.using(names_in(values)).without_pole()
    operand = checked_input(derived(like, other.definitions, values, domain=domain))
    if operand.nested:
        step = operand.definitions[-1][0]
        warn(f"{step} is read as this result's definition, and no other's", stacklevel=5)
    return operand


def _entries(value: object, other: Formulas) -> tuple[list[object], Formulas]:
    """List the entries of an operand, and give the other with the words that they take."""
    if getattr(value, "is_Matrix", False):
        matrix = import_module("sympy").Matrix(value)
        if matrix.shape not in (other.shape, (*other.shape, 1)):
            raise ChyError(f"the shapes {other.shape} and {matrix.shape} differ")
        return list(matrix), other
    if isinstance(value, Mapping):
        names = [str(name) for name, _ in other.results]
        if isinstance(other.subject, Derived) and len(value) == len(names):
            return list(value.values()), other  # Its results have lost their names.
        if set(value) != set(names):
            raise ChyError(f"a dictionary needs the results' names, {excerpt(', '.join(names))}")
        return [value[name] for name in names], other
    return [value], other.changed(Change.LABELS, words=((), ()))


def unified(parts: Sequence[Formulas]) -> tuple[list[Formulas], Formulas]:
    """Return the parts in the same variables, and a pattern for what is made of them.

    The pattern has their common domain, and the subject and words of the leading part: the first
    one that depends on the quark pairs.
    """
    with_pairs = [x for x in parts if x.subject.depends_on_pairs]
    leading = (with_pairs or [x for x in parts if _holds_masses(x)] or parts)[0]
    for other in with_pairs:
        if other.points == leading.points and other.alphabet != leading.alphabet:
            raise ChyError(
                f"the operands have n_q = {leading.alphabet.pairs} and n_q = {other.alphabet.pairs}"
            )
    others = (x.domain for x in parts if x is not leading)
    domain = reduce(Domain.unified, others, leading.domain)
    for one, other in permutations(parts, 2):
        _require_same_products(one, other)
    # A product of momenta means something only with its own result's lines and masses.
    if any(
        x.invariants or x.domain.masses != domain.masses or x.alphabet != domain.alphabet
        for x in parts
    ):
        parts = list(map(in_invariants, parts))
    pattern = leading.changed(Change.LABELS, domain=domain, made_of=parts[::-1])
    return [moved_onto(domain, x) for x in parts], pattern


def _holds_masses(formulas: Formulas) -> bool:
    return any(x.role in (Role.MASS, Role.PRODUCT) for x in formulas.free_names)


def _require_same_products(one: Formulas, other: Formulas) -> None:
    """Refuse a product between the ends of a line, if the other has that line with another mass."""
    for product in one.products:
        mass, theirs = one.domain.mass_in(product), other.domain.mass_in(product)
        # Beside spinors, a mass that is still a symbol takes their value.
        is_open = mass == symbol(line_mass(product.letters[0]))
        is_stated = product in other.free_names or (other.domain.needs_momenta and not is_open)
        if is_stated and mass != theirs:
            i, j = product.letters
            raise ChyError(
                f"the operands give the particles {i} and {j} different masses, {plain(mass)} and "
                f"{plain(theirs)}, and {product} cannot be the same in both, by momentum "
                'conservation; take rewrite("independent") of each to hold the invariants fixed'
            )


def moved_onto(domain: Domain, formulas: Formulas) -> Formulas:
    """Eliminate the invariants that the domain does, and let it say what foreign names mean."""
    fixed = domain.fixed_invariants
    if not fixed.keys() <= formulas.domain.fixed_invariants.keys():
        formulas = restricted(formulas, fixed)
    if formulas.domain.needs_momenta == domain.needs_momenta:
        return formulas
    # Spinors obey more relations, by which a divisor may vanish.
    if meanings := domain.meanings(formulas.free_names):
        formulas = with_expressions(formulas, meanings, domain)
    try:
        return require_divisors(formulas.changed(Change.LABELS, domain=domain))
    except VanishingDivisor:
        raise ChyError("an operand divides by zero, for momenta in four dimensions") from None


def axes(formulas: Formulas) -> list[Axis]:
    """Return the rows and the columns."""
    return list(zip((formulas.rows, formulas.columns), formulas.subject.may_be_barred, strict=True))


def with_axes(formulas: Formulas, rows: Axis, columns: Axis) -> Formulas:
    """Return the formulas with those rows and columns, as a pattern for a new result."""
    subject = replace(formulas.subject, may_be_barred=(rows[1], columns[1]))
    return formulas.changed(Change.LABELS, subject=subject, words=(rows[0], columns[0]))


def common_axis(left: Axis, right: Axis, what: str, advice: str = "") -> Axis:
    """Return the axis that the two are, up to bars, or refuse them. `what` names them.

    Numbered rows or columns take the words of the other's.
    """
    for (words, _), other in ((left, right), (right, left)):
        if words == numbered(len(other[0])):
            return other
    for (words, may_be_barred), other in ((left, right), (right, left)):
        if words == other[0] or (may_be_barred and tuple(map(barred, words)) == other[0]):
            return other[0], None if None in (left[1], right[1]) else left[1] and right[1]
    raise ChyError(f"the words of {what} differ: {listed(left[0])} and {listed(right[0])}{advice}")
