"""One line for the `Particles` of lips, which takes no definitions."""

from ...errors import ChyError, SizeLimitError
from ...expressions.expression import Expression, add, symbol
from ...expressions.printing import Dialect
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable
from ...formulas.formulas import Formulas
from ...kinematics.brackets import ANGLE
from ...kinematics.sandwiches import Sandwich, sandwich_named
from ...limits import MOST_NAMES_FOR_LIPS

_MOST_POINTS = 9


def program(formulas: Formulas) -> str:
    _require_massless_function(formulas)
    # With the same spinors, each bracket of lips has the opposite sign to ours.
    known = {x: -symbol(x) for x in formulas.free_names if x.role is Role.BRACKET}
    lengths: dict[Variable, int] = {}
    for name, value in (*formulas.definitions, *formulas.results):
        if (sandwich := sandwich_named(name)) and sandwich.in_brackets({}) == value:
            known[name] = symbol(name) if len(sandwich.sums) % 2 else -symbol(name)
            continue
        lengths[name] = sum(lengths.get(x, 1) for x in value.names())
        if lengths[name] > MOST_NAMES_FOR_LIPS:
            raise SizeLimitError("this chain is too long for one line of lips; export it as python")
        known[name] = add(Expression((term,)).replace(known) for term in value.terms)
    return Dialect(_spelt, power="^")(known[name]) + "\n"


def _require_massless_function(formulas: Formulas) -> None:
    if len(formulas.results) > 1:
        raise ChyError("lips takes one formula; take one entry")
    if formulas.prime or formulas.points > _MOST_POINTS:
        raise ChyError(f"lips takes no residues, and at most {_MOST_POINTS} particles")
    if formulas.leg_masses:
        raise ChyError("lips has no reference vectors for massive lines; export it as python")
    for name in formulas.free_names:
        if name.role not in (Role.BRACKET, Role.INVARIANT) or min(name.letters) < 0:
            raise ChyError(f"lips has no value for {name}; substitute one, or export it as python")


def _spelt(name: Variable) -> str:
    if name == IMAGINARY_UNIT:
        return "sqrt(-1)"  # It stays in the field, where 1j would make a double.
    if name.is_invariant:
        return "s_" + "".join(map(str, name.letters))
    x = sandwich_named(name) or Sandwich(name.head, name.letters[0], (), name.letters[1])
    sums = (f"({'+'.join(map(str, letters))})" for letters in x.sums)
    inside = "|".join([str(x.first), *sums, str(x.last)])
    return ("<" if x.kind == ANGLE else "[") + inside + (">" if x.last_kind == ANGLE else "]")
