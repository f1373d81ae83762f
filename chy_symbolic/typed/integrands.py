"""The factors of a sum, or of values on the solutions, that are given as text."""

from collections.abc import Sequence
from dataclasses import replace

from ..errors import ChyError
from ..expressions.expression import as_expression, multiply, number
from ..formulas.derived import DERIVED
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas
from ..operations.from_text import typed_formulas
from ..operations.probing import checked_input
from ..points.point import Point, reading_of
from ..reader.scope import Scope, masses_of_lines
from ..reader.statements import Entries, read_entries
from ..representation.factors import WordFactor
from ..representation.sums.integrands import as_factor
from ..results.closed_form import ClosedForm
from ..words.alphabet import Alphabet
from .factor_names import FactorNames
from .placeholders import Placeholders


def with_texts_read(
    alphabet: Alphabet, factors: Sequence[object], point: Point | None, has_jacobian: bool
) -> list[object]:
    """Return the factors, with closed forms in place of those that are text."""
    names = FactorNames(alphabet, has_jacobian=has_jacobian)
    texts = [x for x in factors if isinstance(x, str)]
    others = [x for x in factors if not isinstance(x, str)]
    return [*factors_in(names, texts, point), *others]


def factors_in(names: FactorNames, texts: Sequence[str], point: Point | None) -> list[ClosedForm]:
    """Return the product of the texts, as factors. A point says which lines are massive."""
    alphabet, places = names.alphabet, Placeholders(names)
    masses = None if point is None else reading_of(point).mass_values
    if point is not None and masses is not None:
        alphabet = replace(alphabet, pairs=len(masses) or alphabet.pairs)
    lines = names.massive if masses is None else [k for k, x in enumerate(masses, 1) if x]
    scope = Scope(
        alphabet,
        masses_of_lines(alphabet, lines),
        factor=places,
        refusal=names.unknown,
        plain_is_hatted=True,
        masses_are_settled=masses is not None,
    )
    values = [read_entries(text, scope).values for text in texts]
    if any(len(x) > 1 for x in values):
        raise ChyError("a factor is one formula, and this text has several")
    coefficient, powers = multiply(x[0] for x in values).as_term()
    # C, C-hat and E-hat stay as they are, since a sum may not need their formulas.
    words, rest = list[ClosedForm](), [number(coefficient)]
    for base, k in powers:
        factor = places.factors.get(base) if isinstance(base, str) else None
        if isinstance(factor, WordFactor) and k in (1, 2):
            words += [factor] * k
        else:
            rest.append(as_expression(base) ** k)
    like = Formulas(DERIVED, Domain(alphabet))
    product = as_factor(typed_formulas(Entries([multiply(rest)]), scope, like))
    return [*words, ClosedForm(as_factor(checked_input(places.filled(product))))]
