"""What runs on a Dask worker. Its threads share one interpreter and cannot be ended, so each hands its task to a
process that belongs to one sweep alone."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from sinrgui.experiments.process_pool import WorkerProcess

_POLL_SECONDS, _IDLE_SECONDS = 0.05, 5

# By sweep and thread. Whoever pops a process owns it.
_idle: dict[tuple[str, int], tuple[WorkerProcess, threading.Timer]] = {}


def run_in_own_process(sweep: str, task: bytes) -> Any:
    """The scheduler cancels the task when its sweep is stopped or its client is gone, and that ends the process."""
    from distributed import get_worker

    worker = get_worker()
    state = worker.state.tasks[worker.get_current_task()]
    key = sweep, threading.get_ident()
    process, timer = _idle.pop(key, None) or (WorkerProcess(), None)
    if timer:
        timer.cancel()
    with ThreadPoolExecutor(1) as thread:
        call = thread.submit(process.call, task)
        while not wait([call], _POLL_SECONDS).done:
            if state.state in ("cancelled", "released", "forgotten") or worker.status.name in ("closing", "closed"):
                process.process.kill()
    if process.process.returncode is None:
        timer = threading.Timer(_IDLE_SECONDS, _retire, [key])
        timer.daemon = True
        _idle[key] = process, timer
        timer.start()
    return call.result()


def release(sweep: str) -> None:
    """End a finished sweep's processes. Those of a sweep that broke off end when they have been idle for a while."""
    for key in list(_idle):
        if key[0] == sweep:
            _retire(key)


def _retire(key: tuple[str, int]) -> None:
    if idle := _idle.pop(key, None):
        idle[1].cancel()
        idle[0].close()
