"""Where runs are done: local processes or a Dask cluster."""

import os
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from sinrgui.experiments.dask_task import release, run_in_own_process
from sinrgui.experiments.process_pool import LocalProcesses
from sinrgui.model import InputError, Monitor

POLL_SECONDS = 0.05
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Pool:
    """A task is a pickled function, and `width` of them are kept in flight.

    CancelledError is the pool's own failure, not that of a task.
    """

    submit: Callable[[bytes], Future[Any]]
    width: int


def default_workers() -> int:
    """One core is left to the window, and to the rest of the machine."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, cores - 1)


@contextmanager
def local_pool(workers: int) -> Iterator[Pool]:
    with closing(LocalProcesses(workers)) as processes:
        yield Pool(processes.submit, 2 * workers)


@contextmanager
def dask_pool(address: str, workers: int | None, monitor: Monitor) -> Iterator[Pool]:
    """Without `workers`, enough tasks are in flight for the cluster as it is, and for it to grow."""
    client, sweep = _connected(address, monitor), uuid.uuid4().hex
    executor = client.get_executor(pure=False)

    def submit(task: bytes) -> Future[Any]:
        try:
            future: Future[Any] = executor.submit(run_in_own_process, sweep, task)
        except Exception:  # which one a closed client raises depends on the version of Dask
            if client.status != "running":
                raise CancelledError from None
            raise
        return future

    try:
        yield Pool(submit, workers or max(64, 4 * sum(client.nthreads().values())))
        with suppress(Exception):  # the rows are in, whatever has become of the cluster
            client.run(release, sweep, on_error="ignore")
    finally:
        client.close()


def _connected(address: str, monitor: Monitor) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'sinrgui[dask]'") from None
    if not address.strip():
        raise InputError("the scheduler's address is empty")
    thread = ThreadPoolExecutor(1)
    connecting = thread.submit(Client, address, timeout=_CONNECT_SECONDS, set_as_default=False)
    thread.shutdown(wait=False)
    try:
        while not wait([connecting], POLL_SECONDS).done:
            monitor.progress("Connecting to the scheduler")
    except BaseException:
        connecting.add_done_callback(_close)
        raise
    if error := connecting.exception():
        raise InputError(f"cannot connect to the Dask scheduler at {address}: {error}")
    return connecting.result()


def _close(connecting: Future[Any]) -> None:
    if not connecting.exception():
        connecting.result().close()
