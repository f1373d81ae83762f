"""Formulas in brackets as products of known factors.

Brackets obey the Schouten identity and conserve momentum, so no formal factorisation finds what
cancels. Along a random curve of spinors each formula is a fraction in one variable, where division
shows it.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from flint import nmod_poly

from ...algebra.univariate import Ratio
from ...expressions.definitions import Definition, values_of
from ...expressions.expression import Expression, multiply, symbol
from ...expressions.variables import Role, invariant
from ...formulas.formulas import Formulas
from ...kinematics.brackets import ANGLE, SQUARE, all_brackets, bracket
from ...kinematics.invariants import channels
from ...kinematics.sandwiches import Sandwich, Sandwiches, sandwiches_among
from ..rational.poles import unsigned
from .sandwich_values import short_sandwiches

Powers = Mapping[int, int]
"""The exponent of each known factor, by its place in the list of those."""


@dataclass(frozen=True)
class Factor:
    """A factor is what a `source` has beyond the factors that were known before it."""

    on_line: nmod_poly
    source: Expression
    powers: Powers
    """The factors of the source, this one among them."""
    is_unit: bool
    """Whether it vanishes nowhere, but for the scale of some spinors."""


class KnownFactors:
    """The brackets, invariants, sandwiches and other names are known, and more can be learnt."""

    def __init__(self, formulas: Formulas) -> None:
        """The formulas hold no product of momenta."""
        self._points, self._masses = formulas.points, formulas.domain.leg_masses
        self.sandwiches = Sandwiches(self._points, self._masses)
        # At four points two brackets are one factor, which takes the name that the formulas use.
        own = [x for x in formulas.free_names if x.role is Role.BRACKET]
        brackets = [*own, *all_brackets(self._points, self._masses)]
        others = [x for x in formulas.free_names if not (x.is_invariant or x in own)]
        masses = [x for mass in self._masses.values() for x in mass.names()]
        names = dict.fromkeys(
            [*masses, *others, *brackets, *map(invariant, channels(self._points))]
        )
        self.free_names = [*names, *formulas.invariants]
        self.line = formulas.domain.random_line(self.free_names)
        self.line.values = values_of(formulas.definitions, self.line.values, self.line.field)
        self.factors: list[Factor] = []
        self.names: dict[Expression, Powers] = {}
        """The factors of each bracket, invariant, sandwich and symbol that is known."""
        for unit in self._units():
            self._add(unit, self.line.value(unit), is_unit=True)
        for name in names:
            self._add_name(symbol(name))
        for name in sandwiches_among(formulas.definitions):
            self._add_name(symbol(name))
            if self.is_product(symbol(name)):
                self.names.pop(symbol(name), None)

    def _units(self) -> list[Expression]:
        """List <k r_k> and [k r_k], by which m^2 is divided. Four massless legs have one too."""
        if not self._masses and self._points == 4:
            return [bracket(SQUARE, 1, 2) / bracket(ANGLE, 3, 4)]
        return [bracket(kind, k, -k) for k in self._masses for kind in (ANGLE, SQUARE)]

    def value(self, expression: Expression) -> Ratio:
        """Return an expression in the formulas' names, or in known ones, along the curve."""
        return self.line.value(expression)

    def powers(self, value: Ratio, is_thorough: bool = False) -> Powers | None:
        """Return the factors of a function that is a constant times known ones, or else None.

        A short sandwich becomes known when it turns up.
        """
        powers, above, below = self._divided(value)
        if self._learn_sandwiches(above * below, is_thorough):
            powers, above, below = self._divided(value)
        return powers if above.degree() == below.degree() == 0 else None

    def learn(self, source: Expression, value: Ratio) -> None:
        """Know from now on what is new in the numerator of the source, which has that value."""
        self._add(source, value)

    def is_product(self, name: Expression) -> bool:
        """Tell whether a sandwich is no more than a product of other factors."""
        return all(factor.source != name for factor in self.factors)

    def product(self, powers: Powers) -> Expression:
        """Return a short product with those factors. Its constant is of no meaning."""
        left, chosen = Counter(powers), list[Expression]()

        def take(source: Expression, its_powers: Powers, exponent: int) -> None:
            left.subtract({k: exponent * x for k, x in its_powers.items()})
            chosen.append(source**exponent)

        def take_sources(wanted: list[int]) -> None:
            # The last go first, since a source brings in only earlier factors.
            for k in reversed(wanted):
                if left[k]:
                    take(self.factors[k].source, self.factors[k].powers, left[k])

        take_sources([k for k, x in enumerate(self.factors) if x.source not in self.names])
        while best := self._best_composite(left):
            take(best[0], self.names[best[0]], best[1])
        take_sources(list(range(len(self.factors))))
        return multiply(chosen)

    def _best_composite(self, left: Powers) -> tuple[Expression, int] | None:
        """Find the name of several factors, such as s_12, that accounts for most of those left."""
        best, most = None, 0
        for name, powers in self.names.items():
            if len(powers) > 1:
                for sign in (1, -1):
                    saved = sum(abs(left[k]) - abs(left[k] - sign * x) for k, x in powers.items())
                    if saved > most:
                        best, most = (name, sign), saved
        return best

    def alone(self, place: int) -> Expression:
        """Return one factor as its source, less whatever else in that can vanish."""
        factor = self.factors[place]
        others = {k: x for k, x in factor.powers.items() if not self.factors[k].is_unit}
        del others[place]
        return factor.source / self.product(others)

    @property
    def definitions(self) -> list[Definition]:
        """Return those of the sandwiches that have been learnt."""
        return self.sandwiches.definitions

    def _divided(self, value: Ratio) -> tuple[dict[int, int], nmod_poly, nmod_poly]:
        powers: dict[int, int] = {}
        parts = [value.above, value.below]
        for side, sign in enumerate((1, -1)):
            for place, factor in enumerate(self.factors):
                if parts[side].degree() < 1:
                    break
                while (parts[side] % factor.on_line).is_zero():
                    parts[side] //= factor.on_line
                    powers[place] = powers.get(place, 0) + sign
        return powers, parts[0], parts[1]

    def _add(self, source: Expression, value: Ratio, is_unit: bool = False) -> Powers | None:
        """Return the factors of the source, one of which may be new, unless it has none."""
        powers, above, below = self._divided(value)
        if above.is_zero() or below.degree() > 0:
            return None
        if above.degree() > 0:
            powers[len(self.factors)] = 1
            self.factors.append(Factor(above, source, powers, is_unit))
        return powers

    def _add_name(self, name: Expression) -> None:
        if name not in self.names and (powers := self._add(name, self.value(name))):
            self.names[name] = powers

    def _learn_sandwiches(self, rest: nmod_poly, is_thorough: bool) -> bool:
        """Learn the short sandwiches that divide the polynomial, and tell whether there are any.

        They are too many to divide by each time. Unless the search `is_thorough`, it finds only
        those whose power no other factor of the polynomial has.
        """
        if rest.degree() < 1:
            return False
        table = self._short_sandwiches
        if is_thorough:
            found = [x for x, value in table.values() if (rest % value).is_zero()]
        else:
            keys = (_key(part) for part, _ in rest.factor_squarefree()[1])
            found = [table[key][0] for key in keys if key in table]
        for x in found:
            name = unsigned(self.sandwiches(x.kind, x.first, x.sums, x.last))
            fresh = [step for step in self.definitions if step[0] not in self.line.values]
            self.line.values.update(values_of(fresh, self.line.values, self.line.field))
            self._add_name(name)
        return bool(found)

    @cached_property
    def _short_sandwiches(self) -> dict[tuple[int, ...], tuple[Sandwich, nmod_poly]]:
        """Return each with its value on the curve, less the units, by the key of that."""
        units = [x.on_line for x in self.factors if x.is_unit]
        table: dict[tuple[int, ...], tuple[Sandwich, nmod_poly]] = {}
        for sandwich, value in short_sandwiches(self._points, self._masses, self.line):
            for unit in units:
                while value.degree() > 0 and (value % unit).is_zero():
                    value //= unit
            if value.degree() > 0:
                table.setdefault(_key(value), (sandwich, value))
        return table


def _key(polynomial: nmod_poly) -> tuple[int, ...]:
    """Return what tells a polynomial on the curve from all others but its multiples."""
    return polynomial.degree(), int(polynomial[0] / polynomial[polynomial.degree()])
