"""A set of words as a table."""

from ..formats.documents import Table
from ..words.alphabet import Alphabet
from .process import Process
from .result import TabularResult


class WordList(TabularResult):
    def __init__(self, process: Process, name: str) -> None:
        self._alphabet = Alphabet(process.points, process.pairs)
        self._name, self._words = name, process.words(name)

    def _document(self) -> Table:
        n, pairs = self._alphabet.points, self._alphabet.pairs
        title = f"The {len(self._words)} words of {self._name}, $n = {n}$, $n_q = {pairs}$"
        names = ", ".join(f"{k} = {self._alphabet.name(k)}" for k in self._alphabet.letters)
        record = {"points": n, "pairs": pairs, "set": self._name, "basis": self._words}
        return Table("words", title, (), [(word,) for word in self._words], record, [names])
