"""The operators. They only write the formula down, so they are quick at any size; `simplify`
reduces it."""

from collections.abc import Callable

from ..algebra.decimals import LARGEST_EXPONENT
from ..algebra.dense import rows_of, transposed
from ..algebra.fields import RATIONALS, PrimeField
from ..algebra.gaussian import GAUSSIAN_RATIONALS
from ..errors import ChyError, SizeLimitError, is_integer
from ..expressions.expression import EXPRESSIONS, Expression, VanishingDivisor, names_in, scaled
from ..expressions.variables import IMAGINARY_UNIT
from ..formulas.derived import DERIVED, Chain, derived
from ..formulas.domain import Location
from ..formulas.formulas import Change, Formulas
from ..limits import MOST_PRODUCTS
from .operands import axes, common_axis, unified, with_axes
from .probing import is_zero, is_zero_where, require_divisors, vanishing
from .removable.driver import with_values
from .replacing import constant, modulo


def _times(left: Expression, right: Expression) -> Expression:
    """Multiply. A number goes inside a sum, where like terms can then cancel."""
    for x, y in ((left, right), (right, left)):
        coefficient, powers = x.as_term()
        if not powers:
            return scaled(coefficient, y)
    return left * right


_OPERATORS: dict[str, Callable[[Expression, Expression], Expression]] = {
    "+": lambda x, y: x + y,
    "-": lambda x, y: x - y,
    "*": _times,
    "/": lambda x, y: _times(x, y**-1),
}


def entrywise(operator: str, left: Formulas, right: Formulas) -> Formulas:
    """Apply + - * or / entry by entry. An operand with one entry goes with each of the other's."""
    (left, right), like = unified([left, right])
    advice = "; @ is the matrix product" if operator == "*" else ""
    like = _with_common_words(like, left, right, advice)
    pole = dict(like.domain.pole)
    if any(is_zero_where(x, pole) and not is_zero(x) for x in (left, right)):
        # Whoever brings in what vanishes on the pole, as in a + b*x, means to leave it.
        like = like.changed(Change.LABELS, domain=like.domain.without_pole())
    if operator == "/":
        _require_nonzero(right)
    chain, count = Chain(), max(len(left.results), len(right.results))
    entries = [
        chain.adopt(x) if len(x.results) == count else _repeatable(chain, x) * count
        for x in (left, right)
    ]
    return _finished(like, chain, list(map(_OPERATORS[operator], *entries)))


def power(formulas: Formulas, exponent: int) -> Formulas:
    """Raise one formula to a whole power."""
    if len(formulas.results) > 1:
        raise ChyError("** takes one formula; use * for each entry, or @ for the matrix product")
    if not is_integer(exponent) or not 0 < abs(int(exponent)) <= LARGEST_EXPONENT:
        raise ChyError(f"** takes a whole number from 1 to {LARGEST_EXPONENT}, of either sign")
    if int(exponent) < 0:
        _require_nonzero(formulas)
    chain = Chain()
    return _finished(formulas, chain, [chain.adopt(formulas)[0] ** int(exponent)])


def matrix_product(left: Formulas, right: Formulas) -> Formulas:
    """Multiply two matrices whose inner words agree."""
    if not (left.rows and right.rows):
        raise ChyError("@ takes two matrices that are indexed by words; use * for one formula")
    (left, right), like = unified([left, right])
    (rows, inner), (other, columns) = axes(left), axes(right)
    common_axis(inner, other, "the left columns and the right rows")
    chain = Chain()
    a, b = (rows_of(_repeatable(chain, x), len(x.columns)) for x in (left, right))
    if names_in(x for row in a + b for x in row):
        b = transposed(b)
        _require_few_products(a, b)
        values = [EXPRESSIONS.dot(row, column) for row in a for column in b]
    else:
        field = PrimeField(like.prime) if like.prime else RATIONALS
        numbers = ([[field(x.as_term()[0]) for x in row] for row in y] for y in (a, b))
        values = [constant(x) for row in field.multiply(*numbers) for x in row]
    return _finished(with_axes(like, rows, columns), chain, values)


def transpose(formulas: Formulas) -> Formulas:
    """Return the transpose of a matrix, and anything else as it is."""
    if not formulas.rows:
        return formulas
    chain, (rows, columns) = Chain(), axes(formulas)
    entries = transposed(rows_of(chain.adopt(formulas), len(formulas.columns)))
    return derived(
        with_axes(formulas, columns, rows), chain.chain.items(), [x for row in entries for x in row]
    )


def _with_common_words(like: Formulas, left: Formulas, right: Formulas, advice: str) -> Formulas:
    if larger := [x for x in (left, right) if len(x.results) > 1]:
        left, right = larger[0], larger[-1]
    elif not (left.rows and right.rows):
        left = right = left if left.rows else right
    elif (left.rows, left.columns) != (right.rows, right.columns):
        return with_axes(like, ((), False), ((), False))
    if left.rows and right.rows:
        pairs = zip(axes(left), axes(right), ("the rows", "the columns"), strict=True)
        return with_axes(like, *(common_axis(*x, advice) for x in pairs))
    if left.shape != right.shape:
        raise ChyError(f"the shapes {left.shape} and {right.shape} differ")
    names = {
        tuple(x.head for x, _ in y.results) for y in (left, right) if y.subject.kind != DERIVED.kind
    }
    if len(names) > 1:
        raise ChyError(
            f"the operands list different things: {' and '.join(x[0] for x in sorted(names))}"
        )
    return with_axes(like, *axes(left))


def _require_nonzero(divisor: Formulas) -> None:
    for (name, _), zeros in zip(divisor.results, vanishing(divisor), strict=True):
        if all(zeros):
            which = f": the entry {name} is zero" if len(divisor.results) > 1 else ""
            raise ChyError(f"division by zero{which}")
        if any(zeros):
            raise ChyError(
                f"division by zero: modulo {divisor.prime}, the divisor vanishes for one of the "
                "two roots of -1 that I stands for; use a prime that is 3 modulo 4"
            )


def _repeatable(chain: Chain, formulas: Formulas) -> list[Expression]:
    return [
        chain.short(x, name if formulas.rows else None)
        for (name, _), x in zip(formulas.results, chain.adopt(formulas), strict=True)
    ]


def _require_few_products(rows: list[list[Expression]], columns: list[list[Expression]]) -> None:
    left, right = ([sum(bool(x.terms) for x in y) for y in transposed(z)] for z in (rows, columns))
    if (count := sum(a * b for a, b in zip(left, right, strict=True))) > MOST_PRODUCTS:
        raise SizeLimitError(
            f"this product would have {count:,} terms; evaluate both matrices at a real point, "
            "or modulo a prime, first"
        )


def _finished(like: Formulas, chain: Chain, values: list[Expression]) -> Formulas:
    result = derived(like, chain.chain.items(), values)
    if pole := dict(result.domain.pole):
        try:
            require_divisors(result, where=pole)
        except VanishingDivisor:  # As residue / pole is: a function away from the pole.
            result = result.changed(Change.LABELS, domain=result.domain.without_pole())
    if not result.prime and result.used_names == {IMAGINARY_UNIT}:
        return with_values(result, Location(GAUSSIAN_RATIONALS, {}), result.domain)
    return modulo(result)
