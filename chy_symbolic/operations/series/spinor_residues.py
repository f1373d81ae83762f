"""Series and residues of formulas in brackets, in a bracket, an invariant or a sandwich.

No variable can be traded for such a pole. The spinors are shifted instead, so that the pole is
linear in the amount.
"""

from typing import NamedTuple

from ...errors import ChyError, PoleError
from ...expressions.expression import ZERO, Expression, number, symbol
from ...expressions.printing import Dialect, plain
from ...expressions.variables import Variable
from ...formulas.derived import derived
from ...formulas.domain import Domain
from ...formulas.formulas import Change, Formulas
from ...kinematics.brackets import OF_SPINORS
from ...kinematics.notation import in_independent_invariants
from ...kinematics.tidying import in_order
from ..brackets.factors import KnownFactors
from ..brackets.shifts import has_shift, shift_for
from ..brackets.simplification import simplify_brackets
from .expansion import PARAMETER, listed_values, sum_of_powers
from .of_spinors import SpinorPath, expand_into_steps, expand_on_shell, path_of


class SpinorPole:
    """This is a pole that is one factor, with the shift that leads to it."""

    def __init__(self, formulas: Formulas, pole: Expression) -> None:
        """The pole is in plain brackets, invariants and symbols."""
        self._formulas, self._pole = formulas, pole
        domain = formulas.domain.without_pole()
        self._written = _alone(formulas, pole)
        self._factor = _one_factor(self._written)
        self._shift = shift_for(domain, pole)
        self._slope = self._shift.slope(domain, pole)

    @property
    def short(self) -> Expression:
        """Return the pole as it is shown, which may be by the name of a sandwich."""
        return self._written.results[0][1]

    @property
    def text(self) -> str:
        """Return the pole in plain text."""
        return Dialect(self._written.spelling())(self.short)

    @property
    def _on_shift(self) -> str:
        return f"It shifts {self._shift}, and holds all else fixed."

    def series(self, order: int, meaning: str) -> Formulas:
        """Return the series with the powers below the order, as a function of any spinors."""
        found = expand_on_shell(self._formulas, self._path_from_anywhere(), order)
        values = [in_order(sum_of_powers(x, self.short)) for x in found.coefficients]
        chain = dict(self._written.definitions + found.steps.definitions)
        sentences = [meaning, self._on_shift]
        return derived(self._formulas, chain.items(), values, sentences, made_of=[found.steps])

    def residue(self, meaning: str) -> Formulas:
        """Return the coefficient of 1/pole, in spinors that are on the pole."""
        formulas = self._formulas
        domain = formulas.domain.only_where(*_equation(formulas.domain, self._factor))
        motion = self._shift.motion(domain, symbol(PARAMETER) / self._slope)
        found = expand_on_shell(formulas, path_of(formulas, motion, domain), 0)
        return found.as_result(formulas, found.at(-1), [meaning, self._on_shift], domain)

    def limit(self) -> Formulas:
        """Return the formulas at spinors that are shifted onto the pole, if they are finite."""
        found, _ = expand_into_steps(self._formulas, self._path_from_anywhere(), 1)
        if any(power < 0 for x in found.coefficients for power in x):
            raise PoleError(f"this result has a pole at {plain(self.short)} = 0")
        return found.as_result(self._formulas, found.at(0), [], self._formulas.domain)

    def _path_from_anywhere(self) -> SpinorPath:
        domain = self._formulas.domain.without_pole()
        motion = self._shift.motion(domain, (symbol(PARAMETER) - self._pole) / self._slope)
        return path_of(self._formulas, motion, domain)


def factors_of(formulas: Formulas, pole: Expression) -> list[Expression]:
    """Return the factors by which a pole on the formulas' domain vanishes, in plain brackets."""
    return [x.in_brackets for x in _zeros(_alone(formulas, pole))]


class _Zero(NamedTuple):
    """A factor by which a pole vanishes, to some order."""

    short: Expression
    in_brackets: Expression
    order: int


def _alone(formulas: Formulas, pole: Expression) -> Formulas:
    """Return the pole as a result of its own, written short."""
    return simplify_brackets(listed_values(formulas, Change.LABELS, [pole], ()))


def _zeros(pole: Formulas) -> list[_Zero]:
    known, ((_, written),) = KnownFactors(pole), pole.results
    if known.powers(value := known.value(written), is_thorough=True) is None:
        known.learn(written, value)
    powers = known.powers(value) or {}
    orders = {known.alone(k): x for k, x in powers.items() if not known.factors[k].is_unit}
    sandwiches = dict([*pole.definitions, *known.definitions])
    return [_Zero(x, x.replace(sandwiches), k) for x, k in orders.items() if k > 0]


def _one_factor(pole: Formulas) -> Expression:
    """Return the factor by which the pole vanishes, in plain brackets, or refuse several."""
    zeros, text = _zeros(pole), plain(pole.results[0][1])
    if len(zeros) > 1:
        ways = " or ".join(plain(x.short) for x in zeros)
        raise ChyError(f"{text} vanishes in several ways, where {ways} does; give one of those")
    if [x.order for x in zeros] != [1]:
        raise ChyError(f"{text} has no simple zero, and cannot be the small quantity")
    return zeros[0].in_brackets


def _equation(domain: Domain, factor: Expression) -> tuple[Variable, Expression]:
    """Solve factor = 0 for a bracket or an independent invariant, as a domain keeps its pole."""
    invariants = (x for x in factor.names() if x.is_invariant)
    factor = factor.replace({x: in_independent_invariants(domain.points, x) for x in invariants})
    names = [x for x in reversed(factor.names()) if x.role in OF_SPINORS]
    slopes = {x: factor.derivative({x: number(1)}) for x in names}
    # A slope that holds a symbol comes last, since a later substitution may make it zero.
    for name in sorted(slopes, key=lambda x: any(y not in names for y in slopes[x].names())):
        if slopes[name].terms and name not in slopes[name].names():
            value = -factor.replace({name: ZERO}) / slopes[name]
            if has_shift(domain, symbol(name) - value):
                return name, value
    raise ChyError(
        f"{plain(factor)} is linear in none of its brackets and invariants; take its series instead"
    )
