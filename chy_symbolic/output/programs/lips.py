"""One line for the `Particles` of lips, which takes no definitions.

lips evaluates the line as Python, with brackets and invariants in the field of the particles. The
only i that all its fields accept is Python's 1j. That is a double, so it must meet an element of
the field before it meets a fraction or a long integer.
"""

import re

from flint import fmpq, fmpz

from ...errors import ChyError, SizeLimitError
from ...expressions.depth import bracket_levels
from ...expressions.expression import Expression, Powers, add, symbol
from ...expressions.printing import Dialect
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable
from ...formulas.formulas import Formulas
from ...kinematics.brackets import ANGLE
from ...kinematics.sandwiches import Sandwich, sandwich_named
from ...limits import MOST_NAMES_FOR_LIPS
from .depth import in_groups, tree_depth

# lips reads each digit of s_123 as a particle.
_MOST_POINTS = 9
# Printing takes a dozen calls for each bracket inside another, and Python allows 1000 in all.
_DEEPEST_BRACKETS = 64
# lips recurses once for each level of the tree, within those 1000 calls.
_DEEPEST_TREE = 800
# Python reads no integer of more than 4300 digits.
_MOST_DIGITS = 4000
_LARGEST_EXACT_DOUBLE = 2**53
# Whatever is added to this becomes an element of the field.
_ZERO_OF_THE_FIELD = "s_12-s_12"


def program(formulas: Formulas) -> str:
    """Return the one result as a line that lips evaluates, exactly if its field is exact."""
    _require_massless_function(formulas)
    value = _written_out(formulas)
    if tree_depth(value) > _DEEPEST_TREE:
        value = in_groups(value)
        if tree_depth(value) > _DEEPEST_TREE:
            raise _too_large("deep")
    line = _Lips(_spelt, power="^", integer=_integer, constant=_constant)(value)
    # lips would take the 2/5 of x^12/5 for a fraction.
    return re.sub(r"(\^[0-9]{2,})/([0-9]+)", r"\1/(\2)", line) + "\n"


def _require_massless_function(formulas: Formulas) -> None:
    if len(formulas.results) > 1:
        raise ChyError("lips takes one formula; take one entry")
    if formulas.prime:
        raise ChyError("lips takes no result modulo a prime; export it as python")
    if formulas.points > _MOST_POINTS:
        raise ChyError(f"lips takes at most {_MOST_POINTS} particles; export it as python")
    if formulas.domain.leg_masses:
        raise ChyError("lips has no reference vectors for massive lines; export it as python")
    for name in formulas.free_names:
        if name.role not in (Role.BRACKET, Role.INVARIANT) or min(name.letters) < 0:
            raise ChyError(f"lips has no value for {name}; substitute one, or export it as python")


def _written_out(formulas: Formulas) -> Expression:
    """Return the result with each definition put in, but for the sandwiches that lips knows."""
    # With the same spinors, each bracket of lips has the opposite sign to ours.
    known = {x: -symbol(x) for x in formulas.free_names if x.role is Role.BRACKET}
    lengths: dict[Variable, int] = {}
    for name, value in (*formulas.definitions, *formulas.results):
        if (sandwich := sandwich_named(name)) and sandwich.in_brackets({}) == value:
            known[name] = symbol(name) if len(sandwich.sums) % 2 else -symbol(name)
            continue
        lengths[name] = sum(lengths.get(x, 1) for x in value.names())
        if lengths[name] > MOST_NAMES_FOR_LIPS:
            raise _too_large("long")
        known[name] = add(Expression((term,)).replace(known) for term in value.terms)
        if len(bracket_levels([known[name]])) > _DEEPEST_BRACKETS:
            raise _too_large("deep")
    return known[name]


def _too_large(how: str) -> SizeLimitError:
    return SizeLimitError(f"this chain is too {how} for one line of lips; export it as python")


class _Lips(Dialect):
    def term(self, coefficient: fmpq, powers: Powers) -> str:
        """Return the term with its power of i reduced to a sign, and to a first factor if odd."""
        others = tuple(power for power in powers if power[0] != IMAGINARY_UNIT)
        if len(others) == len(powers):
            return super().term(coefficient, powers)
        half_turns, is_imaginary = divmod(dict(powers)[IMAGINARY_UNIT], 2)
        if half_turns % 2:
            coefficient = -coefficient
        if not is_imaginary:
            return super().term(coefficient, others)
        stays_exact = others and abs(coefficient.p) <= _LARGEST_EXACT_DOUBLE
        unit = Variable("1j" if stays_exact else f"({_ZERO_OF_THE_FIELD}+1j)", Role.UNIT)
        return super().term(coefficient, ((unit, 1), *others))


def _integer(value: fmpz) -> str:
    """Return the digits or, if Python would not read so many, a sum in the field."""
    digits = str(value)
    if len(digits) <= _MOST_DIGITS:
        return digits
    terms = []
    for shift in range(0, len(digits), _MOST_DIGITS):
        part = digits[: len(digits) - shift][-_MOST_DIGITS:].lstrip("0")
        if part:
            terms.append(f"{part}*10^{shift}")
    return f"({_ZERO_OF_THE_FIELD}+{'+'.join(terms)})"


def _constant(value: fmpq) -> str:
    return _integer(value.p) if value.q == 1 else f"{_integer(value.p)}/{_integer(value.q)}"


def _spelt(name: Variable) -> str:
    if name.role is Role.UNIT:
        return name
    if name.is_invariant:
        return "s_" + "".join(map(str, name.letters))
    x = sandwich_named(name) or Sandwich(name.head, name.letters[0], (), name.letters[1])
    sums = (f"({'+'.join(map(str, letters))})" for letters in x.sums)
    inside = "|".join([str(x.first), *sums, str(x.last)])
    return ("<" if x.kind == ANGLE else "[") + inside + (">" if x.last_kind == ANGLE else "]")
