"""Where the blocks of a long run go."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from warnings import warn

from ..errors import ChyError
from ..extras import require
from ..interrupts import stop_at_once_on_interrupt, tidy_interrupt

_CONNECT_SECONDS = 5
# Each worker is a Python process of its own, so more than these is surely a slip.
_MOST_JOBS = 256
# Windows waits for at most 63 objects at once, and a process pool needs two of them itself.
_MOST_JOBS_ON_WINDOWS = 61
_RESUME = "run it again with the same --checkpoint to resume"


@contextmanager
def open_executor(jobs: int, scheduler: str | None) -> Iterator[Executor | None]:
    """Give the Dask cluster or the pool of processes that was asked for, or None for one job."""
    if not 1 <= jobs <= _MOST_JOBS:
        raise ChyError(f"--jobs must be between 1 and {_MOST_JOBS}, not {jobs}")
    if scheduler is not None and jobs > 1:
        raise ChyError("give either --jobs or --scheduler; the cluster sets its own size")
    if scheduler is None and jobs == 1:
        yield None
        return
    with _cluster(scheduler) if scheduler else _processes(jobs) as executor:
        yield executor


@contextmanager
def _processes(jobs: int) -> Iterator[Executor]:
    if sys.platform == "win32" and jobs > _MOST_JOBS_ON_WINDOWS:
        warn(f"Windows allows {_MOST_JOBS_ON_WINDOWS} worker processes, not {jobs}", stacklevel=1)
        jobs = _MOST_JOBS_ON_WINDOWS
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker)
    try:
        with tidy_interrupt():
            yield pool
    except BrokenExecutor:
        raise ChyError(f"a worker process died, perhaps for lack of memory; {_RESUME}") from None
    finally:
        for worker in multiprocessing.active_children():
            worker.terminate()
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    stop_at_once_on_interrupt()
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """End this worker when its parent ends. A killed run cannot stop its workers itself."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    distributed = require("distributed", "cluster", "--scheduler")
    try:
        # A client made with an unknown scheme hangs when it is collected.
        distributed.comm.resolve_address(address)
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ChyError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            yield client.get_executor(pure=False)
        except (distributed.KilledWorker, CancelledError, OSError, ImportError) as error:
            raise ChyError(
                f"the cluster failed ({error}); each worker needs chy-symbolic installed; {_RESUME}"
            ) from None
