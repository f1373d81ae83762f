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
from ...formulas.domain import Domain
from ...formulas.formulas import Change, Formulas
from ...formulas.symbols import SymbolReader, all_masses, all_products, spelt_in
from ...kinematics.invariants import Invariants
from ...operations.operands import unified
from ...operations.rewriting import in_invariants
from ...points.point import Point
from ...results.closed_form import ClosedForm, formulas_as_made
from ...words.alphabet import Alphabet
from ..factors import WordFactor
from ..in_brackets import FactorAtPoint
from ..polarisations import LEGEND, independent_products
from ..same_point import serves_at, warn_of_another_point
from .brackets import at_the_point
from .constants import moving_names
from .squares import warn_if_not_gravity
from .weights import require_weight

SUM = replace(
    DERIVED,
    kind="sum",
    title="The sum over the solutions $M$",
    depends_on_pairs=False,
    legends=(LEGEND,),
)
SUBJECTS = (SUM,)


@dataclass(frozen=True)
class Integrand:
    """What is to be summed: a product of factors with the Moebius weight 4."""

    words: tuple[WordFactor, ...]
    """The factors that are built of words: C, C-hat, E-hat, D, U and E."""
    rest: Formulas
    """The product of the other factors."""

    @property
    def is_of_words(self) -> bool:
        """Return whether all of its punctures are in those factors of words."""
        return moving_names(self.rest).isdisjoint(self.rest.results[0][1].names())

    def whole(self, s: Invariants | None) -> Formulas:
        """Return the product of all factors, with the coefficients of E-hat at the point if there
        is one."""
        return _product([*(x._at(s) for x in self.words), self.rest])  # noqa: SLF001


def read_integrand(
    alphabet: Alphabet, factors: Iterable[object], point: Point | None, s: Invariants | None
) -> Integrand:
    """Return the product of a user's factors. Refuse one that does not fit the process or the
    point, whose invariants are `s`, and a product of the wrong weight."""
    n, factors, prime = alphabet.points, list(factors), s.field.prime if s else None
    words = tuple(x for x in factors if isinstance(x, WordFactor))
    for word in words:
        word._require_sum(n, s)  # noqa: SLF001 - not public
    others = [x for x in factors if not isinstance(x, WordFactor)]
    forms = [_formulas(x, n, s, point) for x in others if isinstance(x, ClosedForm)]
    plain = [x for x in others if not isinstance(x, ClosedForm)]
    forms.append(plain_factors(alphabet, plain, forms))
    warn_if_not_gravity(words, forms)
    if point is not None:
        forms = [at_the_point(x, point, prime) for x in forms]
    rest = _product(list(map(in_invariants, forms)))
    if any(x.head in ("ee", "ep") for x in rest.free_names):
        limits.SUM_WITH_POLARISATIONS.require(n)
    require_weight(rest, sum(x._weight for x in words))  # noqa: SLF001
    return Integrand(words, rest)


def plain_factors(
    alphabet: Alphabet, factors: Sequence[object], forms: Sequence[Formulas]
) -> Formulas:
    """Multiply the numbers and SymPy expressions, whose names mean what they do in the forms."""
    n, plain_domain = alphabet.points, Domain(alphabet)
    domain = next((x.domain for x in forms if x.domain.needs_momenta), plain_domain)
    ours = [*map(puncture, alphabet.letters), *independent_products(n), *all_products(n)]
    ours += [name for x in forms for name in x.free_names if name.role is Role.MASS]
    if any(x.products for x in forms) or not spelt_in(factors).isdisjoint(all_products(n)):
        ours += all_masses(alphabet)
    reader = SymbolReader(domain, ours)
    total = multiply(_expression(x, reader) for x in factors)
    if meanings := domain.meanings(total.names()):
        total = total.replace(meanings)
    if not any(x.role in (Role.BRACKET, Role.MASS, Role.PRODUCT) for x in total.names()):
        domain = plain_domain
    return Formulas(SUM, domain, ((defined("M"), total),), aliases=tuple(reader.aliases.items()))


def _product(factors: Sequence[Formulas]) -> Formulas:
    """Multiply the factors. The last one has the sum's own particles."""
    parts, pattern = unified([as_factor(x) for x in reversed(factors)])
    chain = Chain()
    total = multiply(chain.adopt(x)[0] for x in reversed(parts))
    return pattern.changed(Change.SETTLED, [(defined("M"), total)], chain.chain.items())


def as_factor(formulas: Formulas) -> Formulas:
    """Keep of its domain and subject only what a sum respects.

    A sum works with integers in place of values modulo its prime, and with all the invariants.
    """
    if formulas.domain.pole_of_spinors:
        raise ChyError(
            "a residue in brackets holds only on its pole, where the sum may be singular; take the "
            "residue of the sum instead"
        )
    domain = replace(formulas.domain, prime=None, t=None, substituted=(), pole=())
    needs_its_pairs = domain.needs_momenta or any(
        x.role in (Role.AMPLITUDE, Role.MASS) for x in formulas.free_names
    )
    legends = tuple(dict.fromkeys(SUM.legends + formulas.subject.legends))
    subject = replace(SUM, depends_on_pairs=needs_its_pairs, legends=legends)
    return Formulas(
        subject,
        domain,
        formulas.results,
        formulas.definitions,
        nested=formulas.nested,
        aliases=formulas.aliases,
    )


def require_one_formula(factor: ClosedForm) -> None:
    """Refuse a list or a matrix of formulas as a factor."""
    if factor.shape not in ((), (1, 1)):
        raise ChyError(f"a factor is one formula, and this has the shape {factor.shape}")


def _formulas(
    factor: ClosedForm, points: int, s: Invariants | None, point: Point | None
) -> Formulas:
    if isinstance(factor, FactorAtPoint) and not serves_at(formulas_as_made(factor), s, point):
        raise ChyError(
            "E-hat or E was made for another point or prime than the sum; give the sum the same one"
        )
    require_one_formula(factor)
    formulas = formulas_as_made(factor)
    if formulas.points != points:
        raise ChyError(f"a factor has n = {formulas.points}, and the sum n = {points}")
    if formulas.prime not in (None, s.field.prime if s else None):
        raise ChyError(f"a factor is given modulo {formulas.prime}, and the sum is not")
    warn_of_another_point(formulas, s, point)
    return formulas


def _expression(factor: object, reader: SymbolReader) -> Expression:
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
