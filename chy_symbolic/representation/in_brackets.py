"""E-hat for one choice of helicities, with each A(w) written in spinor brackets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from .. import limits
from ..amplitudes.formulas import OfHelicities, mass_symbols, read_one_choice
from ..amplitudes.helicities import helicity_text
from ..bcj.inverses import InverseLike
from ..errors import ChyError
from ..expressions.expression import ZERO, Expression
from ..expressions.variables import amplitude_of, defined
from ..formulas.formulas import Change, Formulas
from ..formulas.spinors.domain import SpinorDomain
from ..operations.evaluation import evaluate_at_point
from ..operations.replacing import renamed
from ..points.point import Point, PointLike, as_point, reading_of
from ..results.closed_form import ClosedForm, formulas_as_made
from ..words.alphabet import Alphabet
from ..words.massive_lines import MassiveLines
from .factors import Factor
from .integrand import AmplitudeFactor, integrand
from .point_masses import massive_lines_at


@dataclass(frozen=True)
class Recipe:
    """What a factor at a point was made of. Its own numbers may be rounded, and these are not."""

    factor: AmplitudeFactor
    helicities: str
    point: Point


class FactorAtPoint(Factor):
    """E-hat or E with the values of its amplitudes. It remembers its point, so that a sum at
    another one can be refused."""

    def __init__(self, formulas: Formulas, prime: int | None, recipe: Recipe) -> None:
        s = reading_of(recipe.point).invariants(prime)
        super().__init__(formulas.made_for(s, recipe.point))
        self._recipe = recipe


def integrand_for(
    alphabet: Alphabet,
    inverse: InverseLike,
    form: str,
    at: PointLike | None,
    prime: int | None,
    helicities: str | None,
    massive: MassiveLines,
) -> Factor:
    """Return E-hat with each A(w) as a symbol or, with helicities, in spinor brackets.

    At a point, the massive lines are those of the point.
    """
    if helicities is None:
        refuse_masses_of_symbols(massive)
        return integrand(alphabet, inverse, form, at, prime)
    limits.AMPLITUDE_IN_BRACKETS.require(alphabet.points)
    signs = read_one_choice(alphabet, helicities)
    plain = integrand(alphabet, inverse, form, None, prime if at is None else None)
    if at is None:
        return Factor(partial(_formulas, plain, signs, mass_symbols(alphabet, massive)))
    point = as_point(at, alphabet.points, alphabet.pairs, prime)
    masses = mass_symbols(alphabet, massive_lines_at(alphabet, massive, point))
    evaluated = evaluate_at_point(_formulas(plain, signs, masses), point, prime)
    return FactorAtPoint(evaluated, prime, Recipe(plain, helicities, point))


def refuse_masses_of_symbols(massive: MassiveLines) -> None:
    """Refuse massive lines for a result in which the amplitudes are symbols."""
    if massive is not False:
        raise ChyError("massive lines show only in brackets; give the helicities as well")


def _formulas(plain: ClosedForm, signs: Sequence[int], masses: tuple[Expression, ...]) -> Formulas:
    return with_brackets(formulas_as_made(plain), signs, masses)


def with_brackets(
    given: Formulas, signs: Sequence[int], masses: tuple[Expression, ...]
) -> Formulas:
    """Return the formulas with each symbol A(w) of B defined in spinor brackets."""
    from ..amplitudes.closed.derivation import Derivation

    assert isinstance(given.subject, OfHelicities)
    derivation, basis = Derivation(given.alphabet, signs, masses), given.alphabet.basis
    amplitudes = [(defined("A", word), derivation.amplitude(word)) for word in basis]
    if zeros := {amplitude_of(name.letters): ZERO for name, x in amplitudes if not x.terms}:
        given = renamed(given, zeros)
    steps = derivation.definitions([x for _, x in amplitudes])
    chain = [*steps, *amplitudes, *given.definitions]
    subject = replace(given.subject, helicities=helicity_text(signs))  # type: ignore[call-arg]
    domain = SpinorDomain(given.alphabet, line_masses=masses)
    change = Change.VALUES if zeros else Change.SETTLED
    return given.changed(change, definitions=chain, domain=domain, subject=subject)
