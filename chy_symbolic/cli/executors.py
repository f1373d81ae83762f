"""Where the blocks of a long run go."""

import multiprocessing
import os
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager

from ..errors import ChyError
from ..extras import require
from ..interrupts import stop_at_once_on_interrupt, tidy_interrupt

_CONNECT_SECONDS = 5
_RESUME = "run it again with the same --checkpoint to resume"


@contextmanager
def open_executor(jobs: int, scheduler: str | None) -> Iterator[Executor | None]:
    if not 1 <= jobs <= 256:
        raise ChyError(f"--jobs must be between 1 and 256, not {jobs}")
    if scheduler is not None and jobs > 1:
        raise ChyError("give either --jobs or --scheduler; the cluster sets its own size")
    if scheduler is None and jobs == 1:
        yield None
        return
    with _cluster(scheduler) if scheduler else _processes(jobs) as executor:
        yield executor


@contextmanager
def _processes(jobs: int) -> Iterator[Executor]:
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
    """A killed run cannot stop its workers, and they would wait for work for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    distributed = require("distributed", "cluster")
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
