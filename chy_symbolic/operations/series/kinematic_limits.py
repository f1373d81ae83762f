"""Soft and collinear limits.

Each is a path through the invariants that starts, at e = 1, from a general point. Three other
particles a < b < c take the recoil: the first and the last two. All s_ij without c, but for s_ab,
are free, and momentum conservation fixes the rest at every e. Formulas in brackets take the paths
of `spinor_limits` instead.
"""

from collections.abc import Callable, Sequence
from importlib import import_module

from ...errors import ChyError, excerpt, is_integer, warn_unused
from ...expressions.expression import EXPRESSIONS, Expression, names_in, number, symbol
from ...expressions.printing import Dialect
from ...expressions.spelling import identifier
from ...expressions.variables import Role, UserSymbol, invariant
from ...formulas.constraints import consequences
from ...formulas.formulas import Formulas
from ...formulas.symbols import read_expressions
from ...kinematics.invariants import Invariants, Subset, channels, independent_pairs
from ..rational.reducer import reducer_for
from ..rewriting import in_invariants
from .expansion import PARAMETER, Expansion, Path, Series, sum_of_powers
from .of_spinors import expand_on_shell
from .shared import described, read_order, require_expandable, require_off_pole
from .spinor_limits import collinear_path, soft_path

_E = symbol(PARAMETER)
_RECOILING = 3


def soft_limit(
    formulas: Formulas, particles: Sequence[object], order: int | None, name: object
) -> Formulas:
    """Return the expansion as the particles' momenta are scaled by the symbol `name`."""
    formulas, soft = _prepared(formulas, particles)
    order = None if order is None else read_order(order)
    small = _new_symbol(formulas, name)
    meaning = f"The momenta of {_listed(soft)} are scaled by {_spelt(small)}."
    if _moves_spinors(formulas):
        on_shell, recoil = soft_path(formulas, soft)
        series = expand_on_shell(formulas, on_shell, order)
    else:
        path, recoil = _path(formulas, soft, lambda i, j: _s(i, j) * _E ** len({i, j} & set(soft)))
        series = Expansion(formulas, path, order, _not_scaled(formulas, path)).series()
    return _limit(formulas, series, order, small, f"{meaning} {recoil}")


def collinear_limit(
    formulas: Formulas, particles: Sequence[object], order: int | None, name: object, share: object
) -> Formulas:
    """Return the expansion as the angle between two particles is scaled by the symbol `name`.

    The first keeps the `share` of their momentum.
    """
    formulas, (first, second) = _prepared(formulas, particles)
    order = None if order is None else read_order(order)
    small = _new_symbol(formulas, name)
    is_symbol = isinstance(share, str) and share.isidentifier()
    if is_symbol or getattr(share, "is_Symbol", False):
        x = _new_symbol(formulas, share)
    elif (x := read_expressions(formulas, [share])[0][0]).names():
        raise ChyError(f"the fraction must be a number or a new symbol, not {excerpt(share)}")
    if _spelt(x) == _spelt(small):
        raise ChyError("the fraction and the small parameter need different symbols")
    meaning = (
        f"The angle between {first} and {second} is scaled by {_spelt(small)}, and {first} "
        f"carries the fraction {_spelt(x)} of their momentum."
    )
    if _moves_spinors(formulas):
        on_shell, recoil = collinear_path(formulas, first, second, x)
        series = expand_on_shell(formulas, on_shell, order)
    else:
        path, recoil = _collinear_path(formulas, first, second, x)
        # Only the sums s_ik + s_jk are left in the limit, and they read best as such.
        hidden = _not_scaled(formulas, path)
        avoided = frozenset(y for y in hidden if len(y) > 2 or not {*y} & {first, second})
        series = Expansion(formulas, path, order, avoided).series()
    return _limit(formulas, series, order, small, f"{meaning} {recoil}")


def _collinear_path(formulas: Formulas, first: int, second: int, x: Expression) -> tuple[Path, str]:
    def moved(i: int, j: int) -> Expression:
        if {i, j} == {first, second}:
            return _E**2 * _s(i, j)
        if not {i, j} & {first, second}:
            return _s(i, j)
        inside, k = (i, j) if i in (first, second) else (j, i)
        along = (x if inside == first else number(1) - x) * (_s(first, k) + _s(second, k))
        return along + _E * (_s(i, j) - along)

    return _path(formulas, (first, second), moved)


def _prepared(formulas: Formulas, particles: Sequence[object]) -> tuple[Formulas, list[int]]:
    """Return the formulas in invariants and the particles' labels, or refuse the limit."""
    require_expandable(formulas, "a kinematic limit")
    n, formulas = formulas.points, in_invariants(formulas)
    labels = [int(x) for x in particles if is_integer(x)]
    if not particles or len(set(labels) & set(range(1, n + 1))) < len(particles):
        raise ChyError(f"give distinct labels out of 1..{n}, not {excerpt(list(particles))}")
    if n - len(labels) < _RECOILING:
        raise ChyError("three other particles must be left to take the recoil")
    if any(x.role is Role.POLARISATION for x in formulas.free_names):
        raise ChyError("products of polarisations change in this limit too; use subs and series")
    require_off_pole(formulas, "a kinematic limit")
    if not formulas.invariants and not formulas.has_brackets:
        warn_unused("the limit", "this result holds no invariant")
    return formulas, labels


def _moves_spinors(formulas: Formulas) -> bool:
    """Tell whether they are functions of spinors, whether or not a bracket is left in them."""
    domain = formulas.domain
    return formulas.has_brackets or (domain.needs_momenta and not domain.fixed_invariants)


def _s(i: int, j: int) -> Expression:
    return symbol(invariant(sorted((i, j))))


def _path(
    formulas: Formulas, special: Sequence[int], moved: Callable[[int, int], Expression]
) -> tuple[Path, str]:
    """Give the independent invariants that move, and a sentence on the recoil."""
    n, pairs = formulas.points, independent_pairs(formulas.points)
    a, *rest, b, c = (k for k in range(1, n + 1) if k not in special)
    labels = [a, *special, *rest, b, c]
    s = Invariants(n, EXPRESSIONS, (moved(labels[i - 1], labels[j - 1]) for i, j in pairs))
    every = {invariant(x): s[labels.index(x[0]) + 1, labels.index(x[1]) + 1] for x in pairs}
    reducer = reducer_for(formulas, every.values())
    path = {x: y for x, y in every.items() if reducer.polynomial(y) != reducer.generator(x)}
    replaced = formulas.domain.fixed_invariants
    for name, value in replaced.items():
        if name in path or consequences(formulas.points, path, value.names()):
            raise ChyError(
                f"this limit moves {name}, which has been replaced; take the limit first"
            )
    fixed = consequences(formulas.points, replaced, list(names_in(path.values())))
    recoil = f"Particle {c} and {invariant((a, b))} take the recoil."
    return {x: y.replace(fixed) for x, y in path.items()}, recoil


def _not_scaled(formulas: Formulas, path: Path) -> frozenset[Subset]:
    """Find the channels that are no multiple of one power, and hide what a limit depends on."""
    moved = consequences(formulas.points, path, list(map(invariant, channels(formulas.points))))
    reducer = reducer_for(formulas, moved.values())
    place = reducer.variables.index(PARAMETER)
    powers = {x: {m[place] for m in reducer.polynomial(y).monoms()} for x, y in moved.items()}
    return frozenset(x.letters for x in moved if len(powers[x]) > 1)


def _limit(
    formulas: Formulas, series: Series, order: int | None, small: Expression, meaning: str
) -> Formulas:
    which = "the leading term" if order is None else f"the series, below the power {order},"
    sentences = [f"M is {which} of {described(formulas)}.", meaning]
    variables = "brackets and invariants" if _moves_spinors(formulas) else "invariants"
    sentences.append(f"The {variables} in M are those at {_spelt(small)} = 1.")
    if any(x.role in (Role.AMPLITUDE, Role.PUNCTURE) for x in formulas.free_names):
        sentences.append("Each A(w) and z is held fixed.")
    values = [sum_of_powers(x, small) for x in series.coefficients]
    return series.as_result(formulas, values, sentences, formulas.domain.without_pole())


def _new_symbol(formulas: Formulas, given: object) -> Expression:
    value = import_module("sympy").Symbol(given) if isinstance(given, str) else given
    if not getattr(value, "is_Symbol", False):
        raise ChyError(f"{excerpt(given)} is not a name or a symbol")
    (found,), _ = read_expressions(formulas, [value])
    (name,) = found.names()
    if not isinstance(name, UserSymbol) or str(name) in map(str, formulas.own_symbols):
        raise ChyError(f"{name} is a variable of this result already; give another symbol")
    return found


def _spelt(expression: Expression) -> str:
    return Dialect(lambda name: identifier(str(name)))(expression)


def _listed(labels: Sequence[int]) -> str:
    return " and ".join(map(str, labels))
