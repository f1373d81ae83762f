"""The determinants found so far, saved after every block."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path

from ..bcj.blocks import Block
from ..errors import ChyError
from ..files import FilePath, check_writable, is_stream, read_record, stamp, write_atomically

VERSION = 1


class Checkpoint:
    """The determinants of a run by `block_key`, kept in a file unless the path is None."""

    def __init__(self, path: FilePath | None) -> None:
        self.path = path
        self.determinants: dict[str, int] = {}
        if path is None:
            return
        check_writable(path)
        if is_stream(path):
            raise ChyError(f"a checkpoint is rewritten and read back, so {path} cannot be one")
        if Path(path).exists():
            saved = read_record(path, "checkpoint", VERSION, megabytes=16).get("determinants")
            if not isinstance(saved, dict) or any(type(x) is not int for x in saved.values()):
                raise ChyError(f"the checkpoint {path} is damaged; give another file to start anew")
            self.determinants = saved

    def add(self, key: str, determinant: int) -> None:
        """Record one determinant, and rewrite the file."""
        self.determinants[key] = determinant
        if self.path is not None:
            record = stamp("checkpoint", VERSION) | {"determinants": self.determinants}
            write_atomically(self.path, json.dumps(record, indent=0))


def block_key(block: Block, pairs: int, prime: int, independent: Sequence[int]) -> str:
    """Name all that a determinant depends on, so that one file can serve runs with other
    options."""
    point = hashlib.sha256(json.dumps([prime, *independent]).encode()).hexdigest()[:16]
    return f"{point} {pairs} {block.rows[0]}"
