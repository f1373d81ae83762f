"""A sum that a theorem gives, where its coefficients are too long to multiply out."""

from dataclasses import replace

from ...bcj.reduction import reduction_of
from ...expressions.expression import symbol
from ...expressions.variables import IMAGINARY_UNIT
from ...formulas.formulas import Change, Formulas
from ..integrand import AmplitudeFactor
from .integrands import SUM, Integrand

# For fewer particles the trees are quick, and their sum is a check of the theorem.
_FEWEST_POINTS = 7


def by_the_theorem(integrand: Integrand) -> Formulas | None:
    """Return the sum as the reduction to B, or None unless it is E-hat times Parke-Taylor factors
    of Dyck words, or U D(w) E."""
    rest, linear = integrand.rest, [x for x in integrand.words if isinstance(x, AmplitudeFactor)]
    if rest.points < _FEWEST_POINTS or len(linear) != 1 or not integrand.is_of_words:
        return None
    factor = linear[0]
    words = factor._by_its_theorem([x for x in integrand.words if x is not factor])  # noqa: SLF001
    if words is None:
        return None
    alphabet = factor._alphabet  # noqa: SLF001 - not public
    ((name, scale),) = rest.results
    unit = symbol(IMAGINARY_UNIT)
    has_unit = (IMAGINARY_UNIT, 1) in scale.as_term()[1]
    total = (scale / unit if has_unit else -unit * scale) * reduction_of(alphabet, words)
    domain = replace(rest.domain, alphabet=alphabet)
    note = f"This is the reduction to B, by {factor._theorem}."  # noqa: SLF001
    subject = replace(SUM, depends_on_pairs=True, meaning=(note,))
    return rest.changed(Change.VALUES, [(name, total)], domain=domain, subject=subject)
