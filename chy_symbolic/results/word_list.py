"""A set of words as a table."""

from ..output.tables import Table
from ..words.alphabet import Alphabet
from .result import TabularResult


def word_list(points: int, pairs: int, name: str) -> TabularResult:
    """Return the set of words with that name, such as B or W3, as a table."""
    alphabet = Alphabet(points, pairs)
    words = alphabet.word_set(name)
    title = f"The {len(words)} words of {name}, $n = {points}$, $n_q = {pairs}$"
    names = ", ".join(f"{k} = {alphabet.name(k)}" for k in alphabet.letters)
    record = {"points": points, "pairs": pairs, "set": name, "basis": words}
    return TabularResult(Table("words", title, (), [(word,) for word in words], record, [names]))
