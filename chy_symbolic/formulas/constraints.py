"""Equations among the variables, each solved for one of them.

A substitution such as s_4_6 = x, and the pole of a residue, are both kept in this form. A solved
invariant is an independent one. The same equations can be solved for different variables, so two
sets are compared by their solutions, not by their text.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from ..expressions.expression import Expression, VanishingDivisor, names_in, symbol
from ..expressions.variables import Role, Variable, invariant
from ..kinematics.notation import in_independent_invariants, involved_invariants
from .random_points import PROBING_FIELD, probing_values

Solved = Mapping[Variable, Expression]
"""Each variable that is fixed, with its value in terms of the others."""


def consequences(
    points: int, solved: Solved, names: Iterable[Variable]
) -> dict[Variable, Expression]:
    """Return the value of each of the names that the equations change, dependent invariants too."""
    found = {}
    for name in names:
        if name in solved:
            found[name] = solved[name]
        elif not involved_invariants(points, [name]).isdisjoint(solved):
            found[name] = in_independent_invariants(points, name).replace(solved)
    return found


def variables_behind(points: int, names: Iterable[Variable]) -> set[Variable]:
    """Return the independent invariants on which those invariants or products of momenta depend,
    and the other names."""
    plain = {invariant(x.letters) if x.role is Role.PRODUCT else x for x in names}
    return involved_invariants(points, plain) | {x for x in plain if not x.is_invariant}


def carried_along(points: int, solved: Solved, further: Solved) -> dict[Variable, Expression]:
    """Return the equations after a further substitution into their values."""
    replacements = consequences(points, further, names_in(solved.values()))
    carried = {}
    for name, value in solved.items():
        with suppress(ZeroDivisionError):  # It went to infinity, and the result is finite there.
            carried[name] = value.replace(replacements)
    return carried


def implies(points: int, first: Solved, second: Solved) -> bool:
    """Tell whether the second equations hold at a random solution of the first."""
    differences = [symbol(name) - value for name, value in second.items()]
    known = consequences(points, first, names_in(differences))
    try:
        differences = [x.replace(known) for x in differences]
        values = probing_values(points, names_in(differences))
        return not any(x.evaluate(values.__getitem__, PROBING_FIELD) for x in differences)
    except VanishingDivisor:
        return False
