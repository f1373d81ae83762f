"""Each result as one reduced and factored fraction, in the shortest invariants.

A sum over amplitudes A(w) or Parke-Taylor factors is reduced term by term too, and is given in
whichever way is shorter. Spinor brackets have no reduced form, and are left to `brackets`.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial

from ..algebra.rational_functions import RationalFunction
from ..algebra.sparse import NotPolynomial
from ..errors import SizeLimitError
from ..expressions.definitions import Definition
from ..expressions.expression import ZERO, Expression, add, number
from ..expressions.variables import Role, Variable, invariant
from ..formulas.formulas import Change, Formulas
from ..kinematics.invariants import Subset, channels
from ..kinematics.notation import Notation, involved_invariants, notation
from ..kinematics.regrouping import regrouped
from .brackets.simplification import simplify_brackets
from .probing import vanishing
from .rational.reducer import Reducer
from .replacing import modulo
from .rewriting import in_invariants

# Regrouping a factor takes some 20 ms at six points.
_MOST_REGROUPED = 24
_LONGEST_REGROUPED = 30
# With more particles, neither regrouping nor a common denominator for all amplitudes pays.
_SHORT_UP_TO = 6


def simplify(formulas: Formulas, avoided: frozenset[Subset] = frozenset()) -> Formulas:
    """Return each result reduced and factored, with none of the `avoided` channels in it."""
    formulas = in_invariants(formulas)
    if formulas.has_brackets:
        return simplify_brackets(_without_zeros_on_pole(formulas))
    writing = notation_for(formulas, avoided)
    kept = [x for x in formulas.definitions if {y.role for y in x[1].names()} == {Role.PUNCTURE}]
    has_amplitudes = any(x.role is Role.AMPLITUDE for x in formulas.free_names)
    forms = []
    if kept or has_amplitudes:
        with suppress(NotPolynomial):
            forms.append(_reduced(formulas, kept, writing, by_terms=True))
    if not forms:
        return _reduced(formulas, [], writing)
    with suppress(SizeLimitError):
        if not has_amplitudes:
            forms.append(_reduced(formulas, [], writing))
        elif formulas.points <= _SHORT_UP_TO:
            forms.append(_reduced(formulas, kept, writing))
    return min(forms, key=lambda form: form.length)


def _without_zeros_on_pole(formulas: Formulas) -> Formulas:
    """Put 0 for each result that vanishes on the pole, if they are made of a residue."""
    if not (pole := formulas.domain.pole_of_spinors):
        return formulas
    pairs = zip(formulas.results, vanishing(formulas, pole), strict=True)
    results = [(name, ZERO if all(zeros) else x) for (name, x), zeros in pairs]
    return formulas.changed(Change.VALUES, results)


def notation_for(formulas: Formulas, avoided: frozenset[Subset] = frozenset()) -> Notation:
    """Return the shortest notation that brings back no invariant that has been replaced."""
    n = formulas.points
    return notation(n, avoided | channels_with(n, formulas.domain.fixed_invariants))


def channels_with(points: int, names: Iterable[Variable]) -> frozenset[Subset]:
    """Return the channels that depend on any of those independent invariants."""
    wanted = {x for x in names if x.is_invariant}
    every = channels(points) if wanted else []
    return frozenset(x for x in every if involved_invariants(points, [invariant(x)]) & wanted)


def written_short(
    writing: Notation, values: Sequence[RationalFunction]
) -> tuple[list[Definition], list[Expression]]:
    """Return the shared denominators as definitions, and the values in terms of them."""
    short = {f for x in values for f in x.factors if len(f.polynomial) <= _LONGEST_REGROUPED}
    curved = [f for f in short if f.polynomial.total_degree() > 1]
    if writing.points > _SHORT_UP_TO or len(curved) > _MOST_REGROUPED:
        return writing.express_all(values)
    regroup = partial(regrouped, writing)
    return writing.express_all(values, lambda f: regroup(f) if f in short else writing.factor(f))


def _reduced(
    formulas: Formulas, kept: list[Definition], writing: Notation, by_terms: bool = False
) -> Formulas:
    """The `kept` definitions count as free names."""
    names = {name for name, _ in kept}
    others = tuple(x for x in formulas.definitions if x[0] not in names)
    outer = names | {x for x in formulas.free_names if x.role is Role.AMPLITUDE}
    reducer = Reducer(
        formulas.changed(Change.LABELS, definitions=others), outer=outer if by_terms else set()
    )
    sums = reducer.results_by_terms() if by_terms else [[(number(1), x)] for x in reducer.results()]
    shared, terms = written_short(
        writing, [reducer.with_real_divisor(x) for y in sums for _, x in y]
    )
    stream = iter(terms)
    values = [add([next(stream) * monomial for monomial, _ in parts]) for parts in sums]
    results = zip(dict(formulas.results), values, strict=True)
    return modulo(formulas.changed(Change.REDUCTION, results, [*kept, *shared]))
