"""The names in the text of a factor to which only a point gives a meaning."""

from ...errors import ChyError
from ...expressions.expression import ZERO, Expression, symbol
from ...expressions.variables import Origin, defined, user_symbol
from ...formulas.domain import Domain
from ...formulas.formulas import Formulas
from ...formulas.spinors.domain import SpinorDomain
from ...formulas.symbols import all_masses
from ...kinematics.brackets import looks_like_bracket
from ...kinematics.sandwiches import sandwich_named
from ...points.point import Point, reading_of
from ...words.alphabet import Alphabet
from ..factors import Factor
from ..sums.integrands import SUM


def kinematic_factor(name: str, point: Point) -> Factor | None:
    """Return the mass, the bracket or the sandwich of that name, or None for any other name."""
    alphabet = Alphabet(point.points, point.pairs or 0)
    masses = {str(x): symbol(x) for x in all_masses(alphabet)}
    if name in masses:
        return _factor(masses[name], Domain(alphabet))
    if not (looks_like_bracket(name) or sandwich_named(name)):
        return None
    legs = reading_of(point).legs(name)
    lines = zip(masses.values(), legs.masses, strict=True)
    domain = SpinorDomain(alphabet, line_masses=tuple(x if mass else ZERO for x, mass in lines))
    spelt = user_symbol(Origin(name))
    if (value := domain.meanings([spelt]).get(spelt)) is None:
        raise ChyError(f"{name} is no bracket of this point; a_i_j and b_i_j have i < j")
    return _factor(value, domain)


def _factor(value: Expression, domain: Domain) -> Factor:
    return Factor(Formulas(SUM, domain, ((defined("M"), value),)))
