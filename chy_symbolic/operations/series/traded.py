"""Series and residues in a polynomial that is linear in one variable, and takes its place."""

from dataclasses import dataclass
from warnings import warn

from ...errors import ChyError
from ...expressions.expression import ZERO, Expression
from ...expressions.printing import Dialect
from ...expressions.variables import Role, Variable
from ...formulas.formulas import Formulas
from ...kinematics.brackets import OF_SPINORS
from ..replacing import renamed
from ..simplification import channels_with
from .expansion import PARAMETER, Expansion, Series, sum_of_powers
from .of_spinors import SpinorPath, expand_in_a_mass, expand_on_shell


@dataclass(frozen=True)
class TradedPole:
    """This is what goes to zero, with the variable that it replaces."""

    formulas: Formulas
    expression: Expression
    variable: Variable
    solved: Expression
    """That variable in terms of the `PARAMETER` and the others."""

    @property
    def text(self) -> str:
        """Return the pole in plain text."""
        return Dialect(self.formulas.spelling())(self.expression)

    def series(self, order: int, meaning: str) -> Formulas:
        """Return the series with the powers below the order."""
        return self._summed(self._expanded(order), meaning)

    def residue(self, meaning: str) -> Formulas:
        """Return the coefficient of 1/pole, as a function on the pole."""
        found, domain = self._expanded(0), self.formulas.domain.on_pole(self.variable, self._zero)
        return found.as_result(self.formulas, found.at(-1), [meaning, self._held_fixed], domain)

    @property
    def _zero(self) -> Expression:
        """Return the variable's value on the pole."""
        return self.solved.replace({PARAMETER: ZERO})

    def _expanded(self, order: int) -> Series:
        formulas, path = self.formulas, {self.variable: self.solved}
        if formulas.has_brackets:
            return expand_on_shell(formulas, SpinorPath(path, formulas.domain), order)
        avoided = channels_with(formulas.points, [self.variable])
        return Expansion(formulas, path, order, avoided).series()

    def _summed(self, found: Series, meaning: str) -> Formulas:
        values = [sum_of_powers(x, self.expression) for x in found.coefficients]
        formulas = self.formulas
        return found.as_result(formulas, values, [meaning, self._held_fixed], formulas.domain)

    @property
    def _held_fixed(self) -> str:
        formulas, spelt = self.formulas, self.formulas.spelling()
        replaced = {self.variable, *dict(formulas.domain.substituted)}
        others = [x for x in formulas.inputs if x not in replaced]
        groups = {Role.AMPLITUDE: "each A(w)"}
        if formulas.has_brackets:
            groups |= dict.fromkeys(OF_SPINORS, "the brackets and invariants")
        names = [spelt(x) for x in others if x.role not in groups]
        names += dict.fromkeys(groups[x.role] for x in others if x.role in groups)
        fixed = ", ".join(names) or "nothing"
        return f"It varies {spelt(self.variable)}, and holds {fixed} fixed."


class MassBesideBrackets(TradedPole):
    """The variable stands in a mass, to which momentum conservation ties the brackets."""

    def series(self, order: int, meaning: str) -> Formulas:
        """Return the series, with a warning if its coefficients are not unique."""
        found = self._expanded(order)
        if not self._is_unique(found, order):
            warn(
                "momentum conservation ties the brackets to the mass: the series is right to its "
                "order, but each coefficient depends on which brackets the result is written in",
                stacklevel=4,
            )
        return self._summed(found, meaning)

    def residue(self, meaning: str) -> Formulas:
        """Return the residue as a function of spinors with the new mass, if it is unique."""
        formulas, found, limit = self.formulas, self._expanded(0), {self.variable: self._zero}
        if not self._is_unique(found, 0):
            raise ChyError(
                "at a pole of this order the residue depends on which brackets the result is "
                "written in, since momentum conservation ties them to the mass; take the series "
                "instead"
            )
        sentences = [meaning, self._held_fixed]
        result = found.as_result(formulas, found.at(-1), sentences, formulas.domain)
        # Its sandwiches still hold the mass.
        return renamed(result, limit, formulas.domain.after(limit))

    def _expanded(self, order: int) -> Series:
        path = SpinorPath({self.variable: self.solved}, self.formulas.domain)
        return expand_in_a_mass(self.formulas, path, order, {self.variable: self._zero})

    def _is_unique(self, found: Series, order: int) -> bool:
        """Tell whether the series ends before the m^2 in momentum conservation changes."""
        masses = [x for x in self.formulas.domain.masses.values() if self.variable in x.names()]
        is_about_zero = not any(x.replace({self.variable: self._zero}).terms for x in masses)
        lowest = min((power for x in found.coefficients for power in x), default=order)
        return order - lowest <= (2 if is_about_zero else 1)
