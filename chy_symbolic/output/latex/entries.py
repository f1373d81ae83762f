"""Which entries of a matrix are listed, and the sentence that accounts for the others."""

from collections.abc import Iterator
from math import factorial

from ...expressions.definitions import Definition
from ...formulas.formulas import Formulas, Words
from ...words.alphabet import Alphabet, barred
from ...words.word import spell
from .names import Names, typeset_statements


def listed_statements(formulas: Formulas, names: Names) -> tuple[list[Definition], list[str]]:
    """Return the statements but for the entries that are zero, and what to say if there are any."""
    statements = typeset_statements(formulas)
    zeros = {name for name, x in formulas.results if not x.terms}
    if not zeros or not formulas.rows or formulas.shape == (1, 1):
        return statements, []
    listed = [x for x in statements if x[0] not in zeros]
    return listed, [remark_on_zeros(formulas, names, every=len(zeros) == len(formulas.results))]


def remark_on_zeros(formulas: Formulas, names: Names, every: bool = False) -> str:
    """Say that the entries which are not shown vanish. That is true of certain words only."""
    rows, columns = (_described(formulas.alphabet, x) for x in names.words(formulas))
    entries = "All entries" if every else "All other entries"
    return names.caption(f"{entries} with rows {rows} and columns {columns} vanish.")


def _described(alphabet: Alphabet, words: Words) -> str:
    if len(words) > 1:
        for name, members in _known_sets(alphabet, len(words)):
            if set(words) == set(members):
                return f"in {name}"
    return ", ".join(f"${spell(word)}$" for word in words)


def _known_sets(alphabet: Alphabet, size: int) -> Iterator[tuple[str, Words]]:
    """Yield the sets of words that have a name and that size. No other is ever listed."""
    n, separator = alphabet.points, "," if alphabet.points > 9 else r"\,"
    if size == factorial(n - 3):
        yield rf"$B_0 = \{{1 \dots {n - 1}{separator}{n}\}}$", alphabet.gluon_basis
        words = tuple(map(barred, alphabet.gluon_basis))
        yield rf"$\bar{{B}}_0 = \{{1 \dots {n}{separator}{n - 1}\}}$", words
    if size == alphabet.basis_size:
        yield "the basis $B$", alphabet.basis
        yield "the mirror basis $B'$", alphabet.mirror_basis
    if size == factorial(n - 2) // factorial(alphabet.pairs):
        yield "the set $W_3$ of Dyck words", alphabet.word_set("W3")
