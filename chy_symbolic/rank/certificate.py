"""Certificates of full rank: a point at which no diagonal block is singular."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from random import Random

from ..algebra.fields import PrimeField
from ..bcj.blocks import Block, distinct_blocks
from ..errors import CheckError
from ..progress import Progress, silent
from ..words.alphabet import Alphabet
from .checkpoint import Checkpoint, block_key
from .determinants import block_determinant, vectorised_matrix
from .isolation import in_own_process
from .memory import require_memory_on_worker
from .records import BlockRecord, Case, PointRecord
from .sample import draw_point, recorded_invariants

PRIME = 2**31 - 1
"""The largest prime that `vectorised_matrix` takes."""
# A block is singular by chance at about one point in PRIME/degree, so a few draws are plenty.
_DRAWS = 8
# While it costs nothing, every entry of F is computed as well, with no appeal to its structure.
_WHOLE_MATRIX_UP_TO = 8
# A smaller determinant is over sooner than a process starts.
_ISOLATED_FROM = 500


def certify(
    alphabet: Alphabet,
    seed: int = 1,
    kinematics: str = "massless-4d",
    executor: Executor | None = None,
    checkpoint: Checkpoint | None = None,
    progress: Progress = silent,
    prime: int = PRIME,
) -> Case:
    """Return the record that proves full rank for one process.

    A singular block proves nothing, so another point is drawn then.
    """
    n, pairs = alphabet.points, alphabet.pairs
    checkpoint = checkpoint or Checkpoint(None)
    kinds = distinct_blocks(alphabet)
    generator = Random(seed)
    for _ in range(_DRAWS):
        point = draw_point(n, PrimeField(prime), kinematics, generator)
        independent = list(point["invariants"].values())
        keys = {block: block_key(block, pairs, prime, independent) for block, _ in kinds}
        known = checkpoint.determinants
        missing = [block for block in keys if keys[block] not in known]
        task = f"n = {n}, n_q = {pairs}: blocks"
        progress(task, len(keys) - len(missing), len(keys))
        results = _determinants(missing, prime, independent, executor)
        for done, (block, determinant) in enumerate(results, len(keys) - len(missing) + 1):
            checkpoint.add(keys[block], determinant)
            progress(task, done, len(keys))
        if all(known[key] for key in keys.values()):
            rank = sum(len(block.rows) * copies for block, copies in kinds)
            if n <= _WHOLE_MATRIX_UP_TO and rank != _whole_rank(alphabet, prime, point):
                raise CheckError(f"{task} disagree with the rank of the whole of F")
            blocks: list[BlockRecord] = [
                {
                    "first_row": list(block.rows[0]),
                    "size": len(block.rows),
                    "copies": copies,
                    "determinant": known[keys[block]],
                }
                for block, copies in kinds
            ]
            return {
                "points": n,
                "pairs": pairs,
                "rank": rank,
                "basis_size": alphabet.basis_size,
                "prime": prime,
                "point": point,
                "blocks": blocks,
            }
    raise CheckError(
        f"n = {n}, n_q = {pairs} is undecided: a block was singular at each of {_DRAWS} points. "
        "That is no counterexample; try another seed"
    )


def _whole_rank(alphabet: Alphabet, prime: int, point: PointRecord) -> int:
    s = recorded_invariants(alphabet.points, PrimeField(prime), point)
    return vectorised_matrix(s, prime, alphabet.basis, alphabet.gluon_basis).rank()


def _determinants(
    blocks: list[Block], prime: int, independent: Sequence[int], executor: Executor | None
) -> Iterator[tuple[Block, int]]:
    blocks = sorted(blocks, key=lambda block: len(block.rows))
    if executor is None:
        for block in blocks:
            yield block, block_determinant(block, prime, independent)
        return
    work = block_determinant if isinstance(executor, ProcessPoolExecutor) else _beside_threads
    # The largest goes first, so that the others fill the time that it takes.
    futures = {
        executor.submit(work, block, prime, independent): block for block in reversed(blocks)
    }
    try:
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        for future in futures:
            future.cancel()


def _beside_threads(block: Block, prime: int, independent: Sequence[int]) -> int:
    """Compute a determinant so that the worker's other threads go on, as Dask's heartbeat must."""
    if block.pairs == 3 or len(block.rows) < _ISOLATED_FROM:
        return block_determinant(block, prime, independent)
    require_memory_on_worker(len(block.rows))
    return in_own_process(block_determinant, block, prime, independent)
