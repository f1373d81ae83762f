"""Rechecking a certificate by the plain formula, with none of the vectorised code."""

from flint import nmod_mat

from ..algebra.fields import PrimeField
from ..bcj.blocks import Block, distinct_blocks
from ..bcj.relations import BcjRow
from ..errors import CheckError, ChyError
from ..kinematics.invariants import Invariants
from ..progress import Progress, silent
from ..words.alphabet import Alphabet
from .records import Case
from .sample import recorded_invariants


def check_case(alphabet: Alphabet, case: Case, progress: Progress = silent) -> None:
    """Return only if the record proves that F has full rank."""
    name = f"n = {alphabet.points}, n_q = {alphabet.pairs}"
    try:
        _check(alphabet, case, lambda _, done, total: progress(f"{name}: rows", done, total))
    except ChyError as error:
        raise CheckError(f"the certificate for {name} is rejected: {error}") from None
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise CheckError(
            f"the certificate for {name} is rejected: a field is missing or malformed ({error})"
        ) from None


def _check(alphabet: Alphabet, case: Case, progress: Progress) -> None:
    field = PrimeField(case["prime"])
    s = recorded_invariants(alphabet.points, field, case["point"])
    records = {tuple(record["first_row"]): record for record in case["blocks"]}
    kinds = distinct_blocks(alphabet)
    for block, copies in kinds:
        record = records.get(block.rows[0])
        if record is None:
            raise CheckError(f"the blocks do not cover B: that of {block.rows[0]} is missing")
        if (record["size"], record["copies"]) != (len(block.rows), copies):
            raise CheckError(f"the block of {block.rows[0]} has the wrong size or count")
    if len(case["blocks"]) != len(kinds):
        raise CheckError("a block is listed twice, or is not a block of F")
    covered = sum(len(block.rows) * copies for block, copies in kinds)
    if not covered == alphabet.basis_size == case["basis_size"] == case["rank"]:
        raise CheckError(f"the blocks cover {covered} words, which is not the stated rank and size")
    for block, _ in sorted(kinds, key=lambda kind: len(kind[0].rows)):
        determinant = _plain_determinant(s, field.prime, block, progress)
        stated = records[block.rows[0]]["determinant"]
        if determinant != stated:
            raise CheckError(
                f"the block of {block.rows[0]} has the determinant {determinant}, not {stated}"
            )
        if not determinant:
            raise CheckError(f"the block of {block.rows[0]} is singular")


def _plain_determinant(s: Invariants, prime: int, block: Block, progress: Progress) -> int:
    columns = block.columns
    matrix = nmod_mat(len(columns), len(columns), prime)
    for i, word in enumerate(block.rows):
        progress("rows", i, len(columns))
        for j, entry in enumerate(map(BcjRow(s, word).entry, columns)):
            matrix[i, j] = entry
    return int(matrix.det())
