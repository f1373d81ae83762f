"""The right inverses G of F, and how one is chosen.

Each is an `Inverse` in a module of its own, which computes it at a point and in closed form and
states its limits. Other code asks the object, and never its name.
"""

from collections.abc import Sequence

from ... import limits
from ...errors import ChyError, check_choice, excerpt, is_list
from ...files import Record
from ...words.alphabet import Alphabet, WordLike
from ...words.word import Word
from .compact import CompactInverse
from .completion import Completion, require_completion
from .inverse import Inverse as Inverse
from .paper import PaperInverse
from .recursive import RecursiveInverse

InverseLike = str | Sequence[WordLike]

PAPER: Inverse = PaperInverse()
COMPACT: Inverse = CompactInverse()
RECURSIVE: Inverse = RecursiveInverse()
NAMED = {inverse.name: inverse for inverse in (PAPER, COMPACT, RECURSIVE)}
DEFAULT_INVERSE = PAPER


def read_inverse(alphabet: Alphabet, given: InverseLike) -> Inverse:
    """Return the inverse of that name, or the completion by a list of words."""
    if isinstance(given, str) and given in NAMED:
        return NAMED[given]
    if isinstance(given, Word) or not is_list(given):
        raise ChyError(
            f"unknown inverse {excerpt(given)}; choose from {', '.join(NAMED)}, "
            "or give a list of words that vanish (--vanish)"
        )
    limits.COMPLETION.require(alphabet.points)
    vanish = tuple(map(alphabet.word, given))
    require_completion(alphabet, vanish)
    return Completion(vanish)


def saved_inverse(alphabet: Alphabet, record: Record) -> Inverse:
    """Return the inverse whose `record` is among the keys of a saved result."""
    name = record["inverse"]
    check_choice("inverse", name, (*NAMED, Completion.name))
    return NAMED.get(name) or Completion(tuple(map(alphabet.word, record["vanish"])))
