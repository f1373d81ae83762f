"""The warning that a sum with two sets of amplitudes looks like gravity, and is not."""

from collections.abc import Sequence
from warnings import warn

from ...expressions.definitions import needed
from ...expressions.expression import as_expression, names_in
from ...expressions.variables import Role, defined
from ...formulas.formulas import Formulas
from ..factors import WordFactor
from ..integrand import AmplitudeFactor, HattedIntegrand
from .constants import moving_names
from .expansion import top_factors

_HATTED, _FLAVOURED = "E-hat", "E"
# A higher power is no double copy either, and need not be counted.
_TOO_MANY = 3
_COPY_OF_KIND = {"integrand": _HATTED, "klt-integrand": _FLAVOURED}


def warn_if_not_gravity(words: Sequence[WordFactor], forms: Sequence[Formulas]) -> None:
    """Warn of two E-hat or E that lack the right weight, if they have two lines or more."""
    alphabets = [x._alphabet for x in words] + [x.alphabet for x in forms]  # noqa: SLF001
    pairs = max(alphabet.pairs for alphabet in alphabets)
    if pairs < 2:
        return
    linear = [x for x in words if isinstance(x, AmplitudeFactor)]
    copies = [_HATTED if isinstance(x, HattedIntegrand) else _FLAVOURED for x in linear]
    copies += [copy for x in forms for copy in _copies_in(x)]
    if len(copies) != 2:
        return
    # The power of U that makes gravity: with two lines, 1/U does it for two E-hat.
    wanted = {(_FLAVOURED, _FLAVOURED): 1, (_HATTED, _HATTED): -1 if pairs == 2 else None}
    right = wanted.get((copies[0], copies[1]))
    # Of the factors of words, only U has the weight 0.
    power = sum(not x._weight for x in words) + sum(map(_power_of_u, forms))  # noqa: SLF001
    if right is None or not (power == right or any(map(_has_own_punctures, forms))):
        what = f"two {copies[0]}" if copies[0] == copies[1] else "E-hat times E"
        warn(
            f"for n_q >= 2 this sum of {what} is not gravity; that is the sum of i U E E, with "
            "flavour_weight() and klt_integrand(), or use gravity() (chy gravity)",
            stacklevel=5,
        )
    elif pairs >= 4:
        warn("for n_q >= 4 the sum of U E E has a spurious pole, as gravity has", stacklevel=5)


def _copies_in(formulas: Formulas) -> list[str]:
    """Return the name of an integrand for each time that a product has it as a factor."""
    if copy := _COPY_OF_KIND.get(formulas.subject.kind):
        return [copy]
    moving, count = moving_names(formulas), 0
    for base, power in top_factors(formulas):
        factor = as_expression(base)
        names = names_in([factor, *(x for _, x in needed(formulas.definitions, [factor]))])
        # Of two copies in brackets, the second has its amplitudes under other names.
        is_in_brackets = not moving.isdisjoint(names) and formulas.domain.has_brackets(names)
        if is_in_brackets or any(x.head == "A" for x in names):
            count += power
    heads = {name.head for name in moving}
    if heads.isdisjoint(("C", "D")):
        return []
    return [_FLAVOURED if "D" in heads else _HATTED for _ in range(min(count, _TOO_MANY))]


def _power_of_u(formulas: Formulas) -> int:
    """Return the power of X_12 in a product, which is that of U."""
    _, powers = formulas.results[0][1].as_term()
    return dict(powers).get(defined("X", 1, 2), 0)


def _has_own_punctures(formulas: Formulas) -> bool:
    """Tell whether the user has written punctures, in which the right weight may hide."""
    others = (x for name, x in formulas.statements if name.head not in ("C", "D", "X"))
    return any(x.role is Role.PUNCTURE for x in names_in(others))
