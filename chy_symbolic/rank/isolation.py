"""A call in a process of its own.

FLINT holds Python's lock for a whole determinant, so a Dask worker could send no heartbeat and
would be declared dead. Waiting for a child frees the lock. The child is not made by
`multiprocessing`, which refuses that in a daemon, as Dask's workers are by default.
"""

import ctypes
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable

from ..errors import ChyError

_PR_SET_PDEATHSIG = 1


def in_own_process(function: Callable[..., int], *arguments: object) -> int:
    """Call a function that can be pickled in a new Python process, and return its integer."""
    run = subprocess.run(
        [sys.executable, "-P", "-m", __name__],
        input=pickle.dumps((function, arguments)),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
    )
    if run.returncode:
        said = run.stderr.decode(errors="replace").splitlines() or ["perhaps for lack of memory"]
        raise ChyError(f"the process of a block died ({said[-1]}); a --checkpoint keeps the others")
    return int(run.stdout)


if __name__ == "__main__":
    if sys.platform == "linux":  # A worker that is killed takes its child with it.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    function, arguments = pickle.load(sys.stdin.buffer)
    print(function(*arguments))
