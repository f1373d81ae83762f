"""Amplitudes in brackets for one choice of helicities, each checked before it is given out."""

from collections import Counter
from collections.abc import Sequence
from random import Random

from ...errors import CheckError
from ...expressions.definitions import Definition, needed, values_of
from ...expressions.expression import EXPRESSIONS, ZERO, Expression, add, names_in, symbol
from ...expressions.variables import IMAGINARY_UNIT, Variable
from ...formulas.derived import Chain
from ...formulas.random_points import PROBING_FIELD
from ...kinematics.brackets import bracket, leg_masses, value_at
from ...kinematics.momenta import random_kinematics
from ...kinematics.sandwiches import Sandwiches
from ...kinematics.tidying import in_order, length, with_invariants
from ...words.alphabet import Alphabet
from ...words.word import Letters, Word
from ..recursion import Recursion
from .massive import WEIGHT, massive_amplitude
from .naming import Naming
from .on_shell import OnShellRecursion, external
from .products import Products
from .shifts import State, is_allowed, is_one_term

# A step whose names have more characters than about a line holds keeps a name of its own.
_LONGEST_INLINE = 70


class Derivation:
    """The amplitudes in brackets for one choice of helicities and masses, which share their
    definitions."""

    def __init__(
        self, alphabet: Alphabet, helicities: Sequence[int], masses: Sequence[Expression]
    ) -> None:
        """`masses` has 0 or a symbol for each line."""
        self._alphabet, self._helicities = alphabet, helicities
        heavy = leg_masses(alphabet, masses)
        self._massless = set(alphabet.letters).difference(heavy)
        self._sandwiches, self._steps = Sandwiches(alphabet.points, heavy), Chain()
        field, generator = PROBING_FIELD, Random()
        values = [field.random(generator) if x.terms else field.zero for x in masses]
        self._check = Recursion(random_kinematics(alphabet, field, generator, masses=values))

    def definitions(self, results: Sequence[Expression]) -> list[Definition]:
        """Return the sandwiches and named steps that those amplitudes need."""
        return needed([*self._sandwiches.definitions, *self._steps.chain.items()], results)

    def amplitude(self, word: Letters) -> Expression:
        """Return A(word), or raise a `CheckError` if it differs from the recursion at a random
        point."""
        total = self._massive(word) if self._sandwiches.masses else self._on_shell(word)
        self._require_right(word, total)
        return in_order(add(symbol(IMAGINARY_UNIT) * Expression((x,)) for x in total.terms))

    def _on_shell(self, word: Letters) -> Expression:
        alphabet, legs = self._alphabet, list(map(external, word))
        states = tuple(
            State(alphabet.line(k) * (1 if alphabet.is_quark(k) else -1), self._helicities[k - 1])
            for k in word
        )
        if not is_allowed(states):
            return ZERO
        if is_one_term(states):
            return add(OnShellRecursion(EXPRESSIONS, bracket).terms(states, legs))
        field = Products(alphabet.points)
        terms = OnShellRecursion(field, field.bracket).terms(states, legs)
        return self._tidy(add(map(Naming(field, word, self._sandwiches), terms)))

    def _massive(self, word: Letters) -> Expression:
        """Return A(word) / i by the Feynman rules. A short step that is used once goes back into
        its place."""
        steps, total = massive_amplitude(self._alphabet, word, self._helicities, self._sandwiches)
        uses = Counter(x for value in (total, *dict(steps).values()) for x in value.names())
        written: dict[Variable, Expression] = {}
        for name, step in sorted(steps, key=_weights_first):
            written[name] = value = self._tidy(step.replace(written))
            if name.head == WEIGHT:
                written[name] = self._steps.step(value, name)
            elif uses[name] > 1 or length(value) > _LONGEST_INLINE:
                written[name] = self._steps.step(in_order(value))
        return self._tidy(total.replace(written))

    def _tidy(self, value: Expression) -> Expression:
        return with_invariants(value, self._massless)

    def _require_right(self, word: Letters, total: Expression) -> None:
        """Compare with the Feynman rules, at another point than the one where the factors were
        recognised."""
        point, chain = self._check.kinematics, dict(self.definitions([total]))
        free = names_in([total, *chain.values()]).difference(chain)
        values = values_of(chain.items(), {x: value_at(point, x) for x in free}, point.field)
        found = total.evaluate(values.__getitem__, point.field)
        if found != self._check.amplitude(word, self._helicities):
            raise CheckError(f"the closed form of A({Word(word)}) differs from the recursion")


def _weights_first(step: Definition) -> tuple[bool, str]:
    """Return a key that puts the weights first, by name, and leaves the other steps in order."""
    name = step[0]
    return (False, name) if name.head == WEIGHT else (True, "")
