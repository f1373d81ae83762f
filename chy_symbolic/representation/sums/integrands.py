"""The arguments of a sum, read and checked."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ... import limits
from ...errors import ChyError
from ...expressions.bridges import from_library
from ...expressions.expression import Expression, multiply
from ...expressions.variables import Origin, Role, UserSymbol, Variable, defined, puncture
from ...formulas.derived import DERIVED, Chain
from ...formulas.formulas import Formulas
from ...formulas.symbols import BracketReader, SymbolReader
from ...kinematics.invariants import Invariants
from ...operations.evaluation import in_invariants
from ...operations.operands import beside_spinors
from ...results.closed_form import ClosedForm, formulas_as_made
from ...words.alphabet import Alphabet
from ..factors import WordFactor
from ..polarisations import independent_products
from .constants import moving_names
from .weights import require_weight

SUM = replace(DERIVED, kind="sum", title="The sum over the solutions $M$", depends_on_pairs=False)
SUBJECTS = (SUM,)


@dataclass(frozen=True)
class Integrand:
    words: tuple[WordFactor, ...]
    """C, C-hat and E-hat."""
    rest: Formulas
    """The product of the other factors."""

    @property
    def is_of_words(self) -> bool:
        return moving_names(self.rest).isdisjoint(self.rest.results[0][1].names())

    def whole(self, s: Invariants | None) -> Formulas:
        """With the coefficients of E-hat at the point, if there is one."""
        return _product(self.rest, [*(x._at(s) for x in self.words), self.rest])  # noqa: SLF001


def read_integrand(
    alphabet: Alphabet, factors: Iterable[object], s: Invariants | None
) -> Integrand:
    n, factors, prime = alphabet.points, list(factors), s.field.prime if s else None
    ours = [*map(puncture, alphabet.letters), *independent_products(n)]
    reader = SymbolReader(n, ours, {})
    words = tuple(x for x in factors if isinstance(x, WordFactor))
    for word in words:
        word._require_sum(n, s)  # noqa: SLF001 - not public
    others = [x for x in factors if not isinstance(x, WordFactor)]
    forms = [_formulas(x, n, prime) for x in others if isinstance(x, ClosedForm)]
    if spinors := [x for x in forms if x.line_masses is not None]:
        reader = BracketReader(spinors[0], ours, {})
    plain = [_expression(x, reader) for x in others if not isinstance(x, ClosedForm)]
    given = Formulas(SUM, alphabet, ((defined("M"), multiply(plain)),))
    rest = _product(replace(given, aliases=tuple(reader.aliases.items())), [*forms, given])
    if any(x.head in ("ee", "ep") for x in rest.free_names):
        limits.SUM_WITH_POLARISATIONS.require(n)
    require_weight(rest, 2 * len(words))
    return Integrand(words, rest)


def _product(like: Formulas, parts: Sequence[Formulas]) -> Formulas:
    spinors = [x for x in parts if x.line_masses is not None]
    if len({(x.alphabet, x.line_masses) for x in spinors}) > 1:
        raise ChyError("the factors have different fermion lines or masses")
    chain = Chain()
    total = multiply(chain.adopt(beside_spinors(x, (spinors or parts)[0]))[0] for x in parts)
    leading = next(iter(spinors or filter(_needs_its_pairs, parts)), None)
    return replace(
        like,
        subject=replace(SUM, depends_on_pairs=leading is not None),
        alphabet=(leading or like).alphabet,
        results=((defined("M"), total),),
        definitions=tuple(chain.chain.items()),
        nested=any(x.nested for x in parts),
        line_masses=spinors[0].line_masses if spinors else None,
        rounded=any(x.rounded for x in parts),
        aliases=tuple(dict(alias for x in (*parts, like) for alias in x.aliases).items()),
    )


def _needs_its_pairs(formulas: Formulas) -> bool:
    return any(x.role in (Role.AMPLITUDE, Role.MASS) for x in formulas.free_names)


def _formulas(factor: ClosedForm, points: int, prime: int | None) -> Formulas:
    if factor.shape not in ((), (1, 1)):
        raise ChyError(f"a factor is one formula, and this has the shape {factor.shape}")
    formulas = in_invariants(formulas_as_made(factor))
    if formulas.points != points:
        raise ChyError(f"a factor has n = {formulas.points}, and the sum n = {points}")
    if formulas.prime not in (None, prime):
        raise ChyError(f"a factor is given modulo {formulas.prime}, and the sum is not")
    return formulas


def _expression(factor: object, reader: SymbolReader) -> Expression:
    if isinstance(factor, str):
        raise ChyError(
            "text is never evaluated; give a SymPy expression, or process.parke_taylor(word)"
        )
    if isinstance(factor, list | tuple):
        raise ChyError("give each factor as an argument of its own, as in sum(*factors)")
    try:
        return from_library(factor, partial(_variable, reader))
    except ZeroDivisionError:
        raise ChyError("the integrand divides by zero") from None


def _variable(reader: SymbolReader, origin: Origin) -> Variable:
    variable = reader(origin)
    is_like_ours = re.fullmatch(
        r"z_?[0-9]+|s_?[0-9]{2,}|(s|e[PM]?(p|e[PM]?))(_[0-9]+){2,}", origin.name
    )
    if isinstance(variable, UserSymbol) and is_like_ours and origin.dummy is None:
        raise ChyError(
            f"the integrand holds {origin}, which is no puncture, invariant or independent "
            "product of polarisations of this process"
        )
    return variable
