"""Safe names for a user's symbols.

A symbol may be called anything, and each format has its own alphabet and reserved words. So the
name is reduced to letters and digits, and gains the prefix u until nothing else is spelt like it.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable

from .variables import UserSymbol, Variable

Spelling = Callable[[Variable], str]

# In the order of Unicode.
_LETTERS = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi
rho varsigma sigma tau upsilon phi chi psi omega"""
GREEK = _LETTERS.split()
_TRANSCRIPT = {0x3B1 + k: name for k, name in enumerate(GREEK)} | {ord("'"): "p"}
_TRANSCRIPT |= {0x391 + k: name.capitalize() for k, name in enumerate(GREEK)}


def identifier(name: str) -> str:
    """Reduce a name to runs of ASCII letters and digits, joined by underscores, a letter first."""
    text = unicodedata.normalize("NFKD", name).translate(_TRANSCRIPT)
    joined = "_".join(re.findall("[A-Za-z0-9]+", text))
    return joined if joined[:1].isalpha() else f"u{joined}"


def distinct_names(
    symbols: Iterable[UserSymbol],
    others: Iterable[str],
    spell: Callable[[str], str],
    reserved: str = "(?!)",
) -> dict[Variable, str]:
    """Give each symbol a name that is none of the `others` and does not match `reserved`."""
    # Of two rivals, the one that needs no change keeps the name, and then the simpler one.
    waiting = sorted(symbols, key=lambda x: (spell(str(x)) != str(x), not x.origin.is_plain, x))
    names: dict[Variable, str] = {}
    taken, prefix = set(others) if waiting else set(), ""
    while waiting:
        for symbol in waiting:
            name = spell(prefix + str(symbol))
            if name not in taken and not re.fullmatch(reserved, name):
                names[symbol] = name
                taken.add(name)
        waiting, prefix = [x for x in waiting if x not in names], prefix + "u"
    return names
