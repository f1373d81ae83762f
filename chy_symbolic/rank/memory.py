"""Whether a case fits the memory at hand, decided before any word is generated."""

import os
import re
from math import factorial
from pathlib import Path

from ..errors import SizeLimitError
from ..words.alphabet import Alphabet

_GIGABYTE = 2**30
# The matrix, the copy that FLINT factors, and the work space of its fast products.
_BYTES_PER_ENTRY = 20
_BYTES_PER_WORD = 900


def largest_block(alphabet: Alphabet) -> int:
    """The size of the block with the head 12, which holds every gluon and every other line."""
    lines = alphabet.pairs - 2
    if lines < 1:
        return 1
    return factorial(alphabet.points - 4) // factorial(lines + 1)


def require_memory(alphabet: Alphabet, holds_blocks: bool = True) -> None:
    size = largest_block(alphabet)
    needed = _BYTES_PER_ENTRY * size**2 * holds_blocks + _BYTES_PER_WORD * alphabet.basis_size
    available = available_memory()
    if available is not None and needed > available:
        raise SizeLimitError(
            f"n = {alphabet.points}, "
            f"n_q = {alphabet.pairs} needs about {needed / _GIGABYTE:,.1f} GB "
            f"(its largest block is {size} x {size}), and {available / _GIGABYTE:.1f} GB is free; "
            "take more quark pairs, or send the blocks to a larger machine with --scheduler"
        )


def available_memory() -> int | None:
    """The least of the free memory, the container's limit and the process's limit, in bytes."""
    limits = []
    for path, pattern, unit in (
        ("/proc/meminfo", r"MemAvailable:\s+(\d+)", 1024),
        ("/sys/fs/cgroup/memory.max", r"(\d+)", 1),
        ("/sys/fs/cgroup/memory/memory.limit_in_bytes", r"(\d+)", 1),
        ("/proc/self/limits", r"Max address space\s+(\d+)", 1),
    ):
        if os.access(path, os.R_OK) and (found := re.search(pattern, Path(path).read_text())):
            limits.append(int(found[1]) * unit)
    if not limits and hasattr(os, "sysconf"):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    return min(limits, default=None)
