"""The flavoured double-ordered amplitude m(w|v), by its recursion over any field."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from ..algebra.fields import Element, Rows
from ..kinematics.invariants import Invariants, letters_of, mask_of
from ..words.alphabet import Alphabet
from ..words.word import Letters, hung_from_n

Current = dict[Letters, Element]
"""For one word P, the value of phi(P|Q) at each word Q where it is not zero."""


def open_lines(alphabet: Alphabet, mask: int) -> list[int]:
    """Return the fermion lines that have exactly one end in a set of letters."""
    ends = (x for x in letters_of(mask) if not mask >> alphabet.partner(x) & 1)
    return [alphabet.line(x) for x in ends if not alphabet.is_gluon(x)]


def is_allowed(alphabet: Alphabet, mask: int) -> bool:
    """Return whether one gluon or quark can carry the flavour of a set of letters."""
    return len(open_lines(alphabet, mask)) <= 1


def double_ordered(
    alphabet: Alphabet, s: Invariants, rows: Sequence[Letters], columns: Sequence[Letters]
) -> Rows:
    """Return m(w|v) for each row w and column v, which may be any orderings.

    A current is a sum of commutators of shorter ones. Only the words Q that are stretches of some
    column are kept.
    """
    field, wanted = s.field, list(map(hung_from_n, columns))
    n = alphabet.points
    stretches = {v[i:j] for v in wanted for j in range(n) for i in range(j)}
    allowed = cache(lambda mask: is_allowed(alphabet, mask))

    def amputated(word: Letters) -> Current:
        terms = defaultdict[Letters, list[Element]](list)
        for cut in range(1, len(word)):
            for x, left in current(word[:cut]).items():
                for y, right in current(word[cut:]).items():
                    if x + y in stretches:
                        terms[x + y].append(left * right)
                    if y + x in stretches:
                        terms[y + x].append(-(left * right))
        return {q: parts[0] if len(parts) == 1 else field.sum(parts) for q, parts in terms.items()}

    @cache
    def current(word: Letters) -> Current:
        if len(word) == 1:
            return {word: field.one}
        mask = mask_of(word)
        sums = amputated(word) if allowed(mask) else {}
        if not sums:
            return {}
        propagator = field.one / s.divisor(mask, "m")
        return {q: x * propagator for q, x in sums.items()}

    found = (amputated(hung_from_n(w)) for w in rows)
    return [[row.get(v, field.zero) for v in wanted] for row in found]
