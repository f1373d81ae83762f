"""C-hat times E-hat in closed form, where the coefficients c are too long to multiply out."""

from dataclasses import replace

from ...bcj.reduction import reduction_of
from ...expressions.expression import symbol
from ...expressions.variables import IMAGINARY_UNIT
from ...formulas.formulas import Change, Formulas
from ...words.relations import kleiss_kuijf
from ...words.word import WordSum
from ..factors import CyclicFactor
from ..integrand import HattedIntegrand
from .integrands import SUM, Integrand

# For fewer particles the trees are quick, and their sum is a check of the theorem.
_FROM = 7
_NOTE = "This is the reduction to B, by the theorem of the paper."


def by_the_theorem(integrand: Integrand) -> Formulas | None:
    """Return the sum as the reduction to B, or None unless it is E-hat times Parke-Taylor factors
    of Dyck words."""
    rest, cyclic = integrand.rest, [x for x in integrand.words if isinstance(x, CyclicFactor)]
    hatted = [x for x in integrand.words if isinstance(x, HattedIntegrand)]
    if rest.points < _FROM or not (len(cyclic) == len(hatted) == 1 and integrand.is_of_words):
        return None
    alphabet = hatted[0]._alphabet  # noqa: SLF001 - not public
    words = WordSum(
        (term, k * sign)
        for word, k in cyclic[0].terms.items()
        for term, sign in kleiss_kuijf(word[word.index(1) :] + word[: word.index(1)])
    )
    if not all(map(alphabet.is_dyck, words)):
        return None
    ((name, scale),) = rest.results
    unit = symbol(IMAGINARY_UNIT)
    has_unit = (IMAGINARY_UNIT, 1) in scale.as_term()[1]
    total = (scale / unit if has_unit else -unit * scale) * reduction_of(alphabet, words)
    domain = replace(rest.domain, alphabet=alphabet)
    subject = replace(SUM, depends_on_pairs=True, meaning=(_NOTE,))
    return rest.changed(Change.VALUES, [(name, total)], domain=domain, subject=subject)
