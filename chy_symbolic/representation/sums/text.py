"""Factors from text, as the command takes them. Nothing here evaluates code."""

from collections.abc import Callable, Iterable
from functools import cache

from ...errors import ChyError
from ...expressions.expression import as_expression, multiply, number
from ...expressions.parsing import parse_expression
from ...expressions.variables import IMAGINARY_UNIT, Origin, Role, Variable, defined, puncture
from ...formulas.derived import Chain
from ...formulas.domain import Domain
from ...formulas.formulas import Change, Formulas
from ...formulas.symbols import SymbolReader
from ...operations.operands import unified
from ...results.closed_form import ClosedForm, formulas_as_made
from ...words.alphabet import Alphabet
from ..factors import Factor, WordFactor
from .integrands import SUM, as_factor


def factors_in(
    texts: Iterable[str], points: int, factor: Callable[[str], Factor]
) -> list[ClosedForm]:
    """Return the product of the texts, as factors for a sum. `factor` gives the meaning of each
    name that is no puncture or invariant."""
    domain = Domain(Alphabet(points, 0))
    reader = SymbolReader(domain, [IMAGINARY_UNIT, *map(puncture, range(1, points + 1))])
    factor = cache(factor)

    def variable(name: str) -> Variable:
        return reader.find(Origin(name)) or Variable(name, Role.DEFINITION)

    total = multiply(parse_expression(text.replace("^", "**"), variable) for text in texts)
    named = {x: factor(x) for x in total.names() if x.role is Role.DEFINITION}
    coefficient, powers = total.as_term()
    # C, C-hat and E-hat stay as they are, since a sum may not need their formulas.
    words, rest = list[ClosedForm](), number(coefficient)
    for base, k in powers:
        if isinstance(base, str) and isinstance(named.get(base), WordFactor) and k in (1, 2):
            words += [named[base]] * k
        else:
            rest *= as_expression(base) ** k
    names = list(dict.fromkeys(x for x in rest.names() if x in named))
    empty = Formulas(SUM, domain, ((defined("M"), number(1)),))
    parts, pattern = unified([*(as_factor(formulas_as_made(named[x])) for x in names), empty])
    chain = Chain()
    try:
        value = rest.replace(
            {x: chain.adopt(part)[0] for x, part in zip(names, parts, strict=False)}
        )
    except ZeroDivisionError:
        raise ChyError("the integrand divides by zero") from None
    product = pattern.changed(Change.SETTLED, [(defined("M"), value)], chain.chain.items())
    return [*words, ClosedForm(product)]
