"""The sum of J times an integrand, by whichever route can give it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from flint import fmpq

from ... import limits
from ...algebra.fields import RATIONALS
from ...algebra.gaussian import Gaussian
from ...errors import ChyError, PoleError, SizeLimitError
from ...expressions.expression import ZERO, add
from ...expressions.variables import Role, Variable
from ...formulas.formulas import Formulas
from ...kinematics.invariants import Invariants
from ...output.conversion import written_out
from ...points.point import Point, PointLike, as_point, invariants_at
from ...progress import Progress, silent
from ...scattering.support import Support
from ...words.alphabet import Alphabet
from ..factors import TextReader
from ..integrand import AmplitudeFactor
from ..polarisations import helicity_values, with_helicities
from ..same_point import is_same_point
from .brackets import simplify_around_amplitudes
from .channel_sums import channel_sum, denominator
from .constants import Separation
from .expansion import ForeignPole, as_one_product, pieces_of
from .integrands import Integrand, read_integrand
from .numbers import at_point, require_finite_coefficients
from .pieces import BeyondTrees
from .residues import residues
from .ring import Ring
from .shortcut import by_the_theorem
from .traces import traced, traced_in_closed_form

if TYPE_CHECKING:
    import sympy

Values = Mapping[Variable, Gaussian]

# Past this n, rational coefficients are too long to multiply out. Nested ones are so at this n.
_SIMPLIFIED_UP_TO = 7
# At a point, the series for a higher pole take longer than a trace does.
_HIGHEST_ORDER_BESIDE_A_TRACE = 8
# With more terms, a high power that holds no puncture stays a factor of the result.
_MOST_TERMS_OF_A_POWER = 200_000


def summed(
    alphabet: Alphabet,
    factors: Iterable[object],
    at: PointLike | None,
    prime: int | None,
    progress: Progress,
    read: TextReader,
) -> Formulas:
    """Return the sum of J times the factors, in closed form or exactly at a point."""
    limits.SUM_OVER_TREES.require(alphabet.points)
    point = None if at is None else as_point(at, alphabet.points, alphabet.pairs or None, prime)
    s, values = invariants_at(point, prime, alphabet.points, None), dict[Variable, Gaussian]()
    integrand = read_integrand(alphabet, read(factors, point), point, s)
    if names := with_helicities(integrand.rest.free_names):
        s, values = helicity_values(point, s.field.prime if s else None, names)
        if not s.field.prime:
            limits.SUM_WITH_HELICITIES.require(s.points)
    if s is None:
        return closed_form(integrand, progress)
    if not s.is_generic:
        # Numbers would hide what cancels a vanishing channel.
        return at_point(closed_form(integrand, progress), s, {})
    return at_point(_at_generic_point(integrand, s, values, progress), s, values)


def _at_generic_point(
    integrand: Integrand, s: Invariants, values: Values, progress: Progress
) -> Formulas:
    """Choose between the trees and the trace.

    Modulo a prime the trace is quick. Over the rationals its numbers are far longer than those of
    the trees, so there it serves only for what they cannot do, or for high poles. Factors of words
    have few trees, unless both hold a whole basis.
    """
    is_square = sum(isinstance(x, AmplitudeFactor) for x in integrand.words) > 1
    if integrand.is_of_words and not (is_square and s.field.prime):
        return over_trees(integrand.whole(s), s, values, progress)
    if not s.field.prime:
        is_traceable = _limit_of_trace(s).allows(s.points)
        order = _HIGHEST_ORDER_BESIDE_A_TRACE if is_traceable else limits.MOST_SERIES_TERMS
        try:
            return over_trees(integrand.whole(s), s, values, progress, order)
        except ForeignPole:
            return traced(_support(s, progress), integrand, values)
        except SizeLimitError as error:
            # A trace is no shorter than the trees if it is the symbols that make them long.
            is_of_use = isinstance(error, BeyondTrees) or not _has_symbols(integrand, values)
            if not (is_traceable and is_of_use):
                raise
    try:
        return traced(_support(s, progress), integrand, values)
    except (PoleError, SizeLimitError) as failure:
        try:  # The trees need no distinct solutions.
            return over_trees(integrand.whole(s), s, values, progress)
        except ForeignPole:
            raise failure from None


def _has_symbols(integrand: Integrand, values: Values) -> bool:
    numbers = (Role.INVARIANT, Role.PUNCTURE, Role.UNIT)
    return any(x.role not in numbers and x not in values for x in integrand.rest.free_names)


def on_support(
    alphabet: Alphabet, factors: Iterable[object], support: Support | None, point: Point | None
) -> Formulas:
    """Return the sum for `Elimination.sum`: a trace wherever there is one, and else the closed
    form."""
    n, s = alphabet.points, support.point if support else None
    if s is not None:
        _limit_of_trace(s).require(s.points)
    integrand, values = read_integrand(alphabet, factors, point, s), dict[Variable, Gaussian]()
    if names := with_helicities(integrand.rest.free_names):
        exact, values = helicity_values(point, s.field.prime if s else None, names)
        if s is None or not is_same_point(exact, s):
            raise ChyError("these momenta are not exactly on shell; use Process.sum for helicities")
    if support is not None:
        return at_point(traced(support, integrand, values), support.point, values)
    if not limits.SYMBOLIC_TRACE.allows(n):
        return closed_form(integrand)
    return traced_in_closed_form(integrand)


def in_sympy(formulas: Formulas) -> sympy.Expr:
    """Return a sum as one SymPy expression, with its definitions written out."""
    return written_out(formulas, "sum_formula() gives it with its definitions")[0]


def closed_form(integrand: Integrand, progress: Progress = silent) -> Formulas:
    """Return the sum as a function of the invariants: by the theorem, the trees or a trace."""
    n = integrand.rest.points
    try:
        return by_the_theorem(integrand) or over_trees(integrand.whole(None), None, {}, progress)
    except ForeignPole:
        if not limits.SYMBOLIC_TRACE.allows(n):
            raise
    except SizeLimitError as error:
        # With the one solution of n = 4, a trace is a mere substitution.
        if n == 4 or (isinstance(error, BeyondTrees) and limits.SYMBOLIC_TRACE.allows(n)):
            with suppress(SizeLimitError):
                return traced_in_closed_form(integrand)
        raise
    return traced_in_closed_form(integrand)


def over_trees(
    formulas: Formulas,
    s: Invariants | None,
    values: Values,
    progress: Progress = silent,
    highest_order: int = limits.MOST_SERIES_TERMS,
) -> Formulas:
    """Return the sum over the trees, if no pole is above the `highest_order`.

    At a point, the numerators are numbers, and the channels that divide them are still names.
    """
    formulas = as_one_product(formulas)
    summing = partial(_of_parts, s, values, progress, highest_order)
    # At a point the result is multiplied out afterwards, and modulo the prime if there is one.
    parts = Separation(formulas, high_powers=s is not None)
    if s is not None or not parts.has_high_powers:
        return summing(parts)
    with suppress(SizeLimitError):
        return summing(parts, most_terms=_MOST_TERMS_OF_A_POWER)
    return summing(Separation(formulas, high_powers=True))


def _of_parts(
    s: Invariants | None,
    values: Values,
    progress: Progress,
    highest_order: int,
    parts: Separation,
    most_terms: int | None = None,
) -> Formulas:
    """Return the sum over the trees of an integrand whose constants are set apart."""
    n = parts.integrand.points
    if s is not None:
        require_finite_coefficients(parts, s, values)
    ring, total = Ring(n, parts.integrand.free_names, s and _lifted(s), values, most_terms), ZERO
    if pieces := pieces_of(ring, parts.integrand):
        fractions = residues(ring, pieces, progress, highest_order)
        if s is None:
            total = channel_sum(ring, fractions)
        else:
            total = add(ring.written(x) / denominator(n, poles) for poles, x in fractions.items())
    result = parts.restored(total)
    if parts.constants and s is None and n <= _SIMPLIFIED_UP_TO - result.nested:
        with suppress(SizeLimitError):
            return min(simplify_around_amplitudes(result), result, key=lambda x: x.length)
    return result


def _limit_of_trace(s: Invariants) -> limits.SizeLimit:
    if s.field.prime:
        return limits.MODULAR_ELIMINATION
    return limits.COMPLEX_ELIMINATION if s.is_complex else limits.RATIONAL_TRACE


def _support(s: Invariants, progress: Progress) -> Support:
    _limit_of_trace(s).require(s.points)
    return Support(s, progress)


def _lifted(s: Invariants) -> Invariants:
    """Return a point modulo a prime as one with integers, which the trees can work with."""
    return s.over(RATIONALS, lambda x: fmpq(int(x))) if s.field.prime else s
