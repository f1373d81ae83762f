"""The warning that a sum with two sets of amplitudes looks like gravity, and is not."""

from collections.abc import Sequence
from warnings import warn

from ...expressions.definitions import needed
from ...expressions.expression import as_expression, names_in
from ...expressions.variables import Role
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
    """Warn of two E-hat, or of two E with no U, if they have two fermion lines or more."""
    alphabets = [x._alphabet for x in words] + [x.alphabet for x in forms]  # noqa: SLF001
    pairs = max(alphabet.pairs for alphabet in alphabets)
    if pairs < 2:
        return
    linear = [x for x in words if isinstance(x, AmplitudeFactor)]
    copies = [_HATTED if isinstance(x, HattedIntegrand) else _FLAVOURED for x in linear]
    copies += [copy for x in forms for copy in _copies_in(x)]
    has_weight = len(linear) < len(words) or any(map(_has_other_punctures, forms))
    # Two E need a weight, and with two lines a cross-ratio makes gravity of two E-hat as well.
    if len(copies) != 2 or (has_weight and (pairs == 2 or _HATTED not in copies)):
        return
    what = f"two {copies[0]}" if copies[0] == copies[1] else "E-hat times E"
    warn(
        f"for n_q >= 2 a sum of {what} is not gravity; that is the sum of i U E E, with "
        "flavour_weight() and klt_integrand(), or use gravity() (chy gravity)",
        stacklevel=5,
    )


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


def _has_other_punctures(formulas: Formulas) -> bool:
    """Tell whether it depends on the punctures in any way but through factors C and D."""
    others = (x for name, x in formulas.statements if name.head not in ("C", "D", "X"))
    return any(x.role is Role.PUNCTURE or x.head == "X" for x in names_in(others))
