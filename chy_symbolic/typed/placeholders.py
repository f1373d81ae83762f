"""Factors in a text. The reader holds a place for each, which is filled once all are known."""

from ..errors import ChyError
from ..expressions.expression import Expression, symbol
from ..expressions.variables import Role, Variable
from ..formulas.derived import Chain, derived
from ..formulas.formulas import Change, Formulas
from ..operations.operands import unified
from ..representation.sums.integrands import as_factor
from ..results.closed_form import ClosedForm, formulas_as_made
from .factor_names import FactorNames


class Placeholders:
    """Called with a name such as Ehat, this gives a symbol that holds the place of that factor."""

    def __init__(self, names: FactorNames) -> None:
        self._names = names
        self.factors: dict[Variable, ClosedForm] = {}

    def __call__(self, name: str) -> Expression | None:
        place = Variable(f"factor {name}", Role.DEFINITION)
        if place not in self.factors and (factor := self._names(name)) is not None:
            self.factors[place] = factor
        return symbol(place) if place in self.factors else None

    def filled(self, formulas: Formulas, meaning: tuple[str, ...] = ()) -> Formulas:
        """Return the formulas with each factor's own in its place."""
        places = [x for x in self.factors if x in formulas.used_names]
        if not places:
            return formulas
        factors = (as_factor(formulas_as_made(self.factors[x])) for x in places)
        (own, *parts), pattern = unified([formulas, *factors])
        chain = Chain()
        known = {x: chain.adopt(part)[0] for x, part in zip(places, parts, strict=True)}
        try:
            for name, value in own.definitions:
                known[name] = chain.step(value.replace(known), name)
            values = [x.replace(known) for _, x in own.results]
        except ZeroDivisionError:
            raise ChyError("the formula divides by zero") from None
        pattern = pattern.changed(Change.LABELS, words=(own.rows, own.columns))
        return derived(pattern, chain.chain.items(), values, meaning)
