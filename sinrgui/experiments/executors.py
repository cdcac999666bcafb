"""Where runs are done: local processes or a Dask cluster, behind the standard library's Executor."""

import os
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from sinrgui.model import InputError, Monitor

POLL_SECONDS = 0.05
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Pool:
    """`width` tasks are kept in flight. An exception among `lost` is the pool's own failure, not that of a task."""

    executor: Executor
    width: int
    lost: tuple[type[BaseException], ...] = (CancelledError,)


def default_workers() -> int:
    """One core is left to the window, and to the rest of the machine."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, cores - 1)


@contextmanager
def local_pool(workers: int) -> Iterator[Pool]:
    from sinrgui.experiments.process_pool import LocalProcesses

    executor = LocalProcesses(workers)
    try:
        yield Pool(executor, 2 * workers)
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def dask_pool(address: str, workers: int | None, monitor: Monitor) -> Iterator[Pool]:
    """Without `workers`, enough tasks are in flight for the cluster as it is, and for it to grow."""
    client = _connected(address, monitor)
    try:
        from distributed.client import ClosedClientError

        width = workers or max(64, 4 * sum(client.nthreads().values()))
        yield Pool(client.get_executor(pure=False), width, (CancelledError, ClosedClientError))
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
