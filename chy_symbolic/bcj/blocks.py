"""The block-triangular square minor of F (appendix C), from the words alone.

The row 1 x (n-1) y n of B is paired with the column 1 x y^T (n-1) n. Its head is 1 x without the
gluons that end x, or all of 1 x if y is empty. A row meets only the columns whose head contains
its own as a subsequence, so ordering by the length of the head makes the minor block triangular,
with one block for each head. docs/rank.md has the proof.
"""

from collections import defaultdict
from dataclasses import dataclass

from ..words.alphabet import Alphabet
from ..words.word import Letters, Word, unchecked_word

Sector = tuple[int, int, int]
UNPAIRED: Sector = (-1, -1, -1)


@dataclass(frozen=True)
class Block:
    """One diagonal block: the words of B that share a head, in a process with so many quark
    pairs."""

    head: Letters
    rows: tuple[Word, ...]
    pairs: int

    @property
    def columns(self) -> list[Word]:
        """Return the words of B0 that are paired with the rows, in their order."""
        return [paired_column(row) for row in self.rows]

    @property
    def tails(self) -> tuple[Letters, ...]:
        """Return the rows without their head.

        Blocks with equal tails are equal matrices, since F sees a head only as a set of letters.
        """
        return tuple(row[len(self.head) :] for row in self.rows)


def paired_column(row: Letters) -> Word:
    """Return the column 1 x y^T (n-1) n for the row 1 x (n-1) y n."""
    n = len(row)
    split = row.index(n - 1)
    return unchecked_word((*row[:split], *row[-2:split:-1], n - 1, n))


def head(alphabet: Alphabet, row: Letters) -> Letters:
    """Return the beginning of a word of B that decides its block."""
    end = row.index(alphabet.points - 1)
    if end < alphabet.points - 2:
        while alphabet.is_gluon(row[end - 1]):
            end -= 1
    return row[:end]


def diagonal_blocks(alphabet: Alphabet) -> list[Block]:
    """Return the blocks, in an order that leaves only zeros under the diagonal."""
    groups = defaultdict(list)
    for row in alphabet.basis:
        groups[head(alphabet, row)].append(row)
    heads = sorted(groups, key=lambda h: (len(h), h))
    return [Block(key, tuple(groups[key]), alphabet.pairs) for key in heads]


def distinct_blocks(alphabet: Alphabet) -> list[tuple[Block, int]]:
    """Return one block of each kind, with the number of its copies on the diagonal."""
    kinds = defaultdict(list)
    for block in diagonal_blocks(alphabet):
        kinds[block.tails].append(block)
    return [(copies[0], len(copies)) for copies in kinds.values()]


def row_sector(alphabet: Alphabet, row: Letters) -> Sector:
    """Return N(w) for w in B.

    It counts the whole lines after the letter n-1, the other antiquarks there, and the gluons after
    n-1 or directly before it.
    """
    split = row.index(alphabet.points - 1)
    after = row[split + 1 : -1]
    antiquarks = [letter for letter in after if alphabet.is_antiquark(letter)]
    closed = sum(alphabet.partner(letter) in after for letter in antiquarks)
    start = split
    while start > 1 and alphabet.is_gluon(row[start - 1]):
        start -= 1
    return closed, len(antiquarks) - closed, split - start + sum(map(alphabet.is_gluon, after))


def sectors(alphabet: Alphabet) -> tuple[dict[Word, Sector], dict[Word, Sector]]:
    """Return N(w) for every w in B, and N'(w') for every w' in B0."""
    rows = {row: row_sector(alphabet, row) for row in alphabet.word_set("B")}
    paired = {paired_column(row): sector for row, sector in rows.items()}
    return rows, {column: paired.get(column, UNPAIRED) for column in alphabet.gluon_basis}
