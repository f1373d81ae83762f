"""A gravity amplitude in spinor brackets: M = i (-1)^n A Q A', with kappa = 2."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from functools import partial

from .. import limits
from ..amplitudes.formulas import mass_symbols
from ..amplitudes.helicities import helicities_in_latex, helicity_text, read_helicities
from ..expressions.expression import EXPRESSIONS, Expression, number, symbol
from ..expressions.variables import IMAGINARY_UNIT, defined
from ..files import Record
from ..formulas.derived import Chain
from ..formulas.domain import Domain
from ..formulas.formulas import Change, Formulas, Subject
from ..points.point import refuse_lone_prime
from ..representation.in_brackets import with_brackets
from ..results.closed_form import ClosedForm
from ..words.alphabet import Alphabet
from ..words.massive_lines import MassiveLines
from .legend import THEORY, DoubleCopy
from .weights import in_symbols

Signs = tuple[int, ...]


@dataclass(frozen=True)
class _Gravity(DoubleCopy):
    other: str = ""
    """The helicities of the second copy."""

    def qualifiers(self) -> list[str]:
        return [*super().qualifiers(), f"second copy {helicities_in_latex(self.other)}"]

    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        return [*super().notes(alphabet, heads), THEORY]

    def settings(self) -> dict[str, object]:
        return super().settings() | {"other": self.other}

    def restored(self, alphabet: Alphabet, record: Record) -> Subject:
        other = helicity_text(read_helicities(alphabet.points, record["other"]))
        return DoubleCopy.restored(replace(self, other=other), alphabet, record)


_GRAVITY = _Gravity("gravity", "The gravity amplitude $M$", uses_amplitudes=True)
SUBJECTS = (_GRAVITY,)


def read_copies(alphabet: Alphabet, helicities: str, other: str | None) -> tuple[Signs, Signs]:
    """Return the helicities of both copies. The second has those of the first, unless given."""
    first = read_helicities(alphabet.points, helicities)
    return first, first if other is None else read_helicities(alphabet.points, other)


def closed_gravity(
    alphabet: Alphabet, helicities: str, other: str | None, prime: int | None, massive: MassiveLines
) -> ClosedForm:
    """Return M in spinor brackets. It is derived when it is first needed."""
    limits.GRAVITY_IN_BRACKETS.require(alphabet.points)
    refuse_lone_prime(prime)
    first, second = read_copies(alphabet, helicities, other)
    return ClosedForm(partial(_formulas, alphabet, first, second, mass_symbols(alphabet, massive)))


def _formulas(
    alphabet: Alphabet, first: Signs, second: Signs, masses: tuple[Expression, ...]
) -> Formulas:
    from ..amplitudes.closed.derivation import Derivation

    left = with_brackets(in_symbols(_listed, alphabet, None), first, masses)
    derivation, words = Derivation(alphabet, second, masses), alphabet.mirror_basis
    amplitudes = [(defined("Asecond", v), derivation.amplitude(v)) for v in words]
    steps = derivation.definitions([x for _, x in amplitudes])
    right = left.changed(Change.SETTLED, amplitudes, steps)

    # The two copies may use one name for different steps, which a chain tells apart.
    chain = Chain()
    weights, values = chain.adopt(left), chain.adopt(right)
    names = [chain.step(x, name) for x, (name, _) in zip(values, amplitudes, strict=True)]
    total = (
        number((-1) ** alphabet.points) * symbol(IMAGINARY_UNIT) * EXPRESSIONS.dot(weights, names)
    )
    subject = replace(_GRAVITY, helicities=helicity_text(first), other=helicity_text(second))
    return left.changed(
        Change.VALUES, [(defined("M"), total)], chain.chain.items(), subject=subject
    )


def _listed(alphabet: Alphabet, weights: Sequence[Expression], i: Expression) -> Formulas:
    """Return the weights as they are. The factor i comes in later, with the second copy."""
    results = tuple((defined("M", k), x) for k, x in enumerate(weights))
    return Formulas(_GRAVITY, Domain(alphabet), results)
