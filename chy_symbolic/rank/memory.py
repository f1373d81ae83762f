"""Whether a case fits the memory at hand, decided before any word is generated."""

from math import factorial

from ..errors import SizeLimitError
from ..words.alphabet import Alphabet
from . import free_memory

_GIGABYTE = 2**30
# The matrix, the copy that FLINT factors, and the work space of its fast products.
_BYTES_PER_ENTRY = 20
# A word of B, with its share of the blocks and their columns.
_BYTES_PER_WORD = 900
# An interpreter with NumPy and FLINT loaded.
_BYTES_PER_WORKER = 50 * 2**20


def largest_blocks(alphabet: Alphabet) -> tuple[int, int]:
    """Return the size of the largest block, and a bound on the size of the others.

    The largest has the head 12, and holds every gluon and every other line.
    """
    n, lines = alphabet.points, alphabet.pairs - 2
    largest = factorial(n - 4) // factorial(lines + 1) if lines > 0 else 1
    return largest, max(1, 2 * largest // max(2, n - 4))


def require_memory(alphabet: Alphabet, holds_blocks: bool = True, workers: int = 0) -> None:
    """Refuse a case that would not fit the free memory.

    `holds_blocks` says whether a block's matrix is built on this machine. `workers` counts the
    workers here, each of which holds a block of its own.
    """
    size, other = largest_blocks(alphabet) if holds_blocks else (0, 0)
    workers = min(workers, alphabet.basis_size)
    words, block = _BYTES_PER_WORD * alphabet.basis_size, _BYTES_PER_ENTRY * size**2
    others = _BYTES_PER_WORKER * workers + _BYTES_PER_ENTRY * other**2 * max(0, workers - 1)
    case = f"n = {alphabet.points}, n_q = {alphabet.pairs}"
    if holds_blocks:
        case += f" (its largest block is {size} x {size})"
    advice = "take more quark pairs, or send the blocks to a larger machine with --scheduler"
    in_one = max(words, block) if workers else words + block
    _require(case, in_one, free_memory.left_to_this_process(), advice)
    _require(case, words + block, free := free_memory.shared_by_processes(), advice)
    _require(f"{case} with {workers} workers", words + block + others, free, "take fewer --jobs")


def require_memory_on_worker(size: int) -> None:
    """Refuse a block of that size if it would not fit the machine of this worker."""
    free = min(free_memory.shared_by_processes(), free_memory.left_to_this_process())
    work = f"on its worker, a block of {size} x {size}"
    _require(work, _BYTES_PER_ENTRY * size**2, free, "give the workers more memory")


def _require(work: str, needed: int, free: float, advice: str) -> None:
    if needed > free:
        raise SizeLimitError(
            f"{work} needs about {needed / _GIGABYTE:,.1f} GB, "
            f"and {max(0, free) / _GIGABYTE:.1f} GB is free; {advice}"
        )
