"""Worker processes: each is a fresh interpreter that has one task at a time.

loky's pool, like the standard library's, loses all its tasks to one crash, lives on when its parent is killed, and
cannot start inside a Dask worker, which is a daemon.
"""

import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerDied(Exception):
    """A worker's process ended in the middle of a task."""


class WorkerProcess:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-m", "sinrgui.experiments.worker_process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            # Ctrl-C is for the parent alone, or interrupted runs would be recorded as failed.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def call(self, task: bytes) -> Any:
        """The result of a pickled function of no arguments."""
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(task, self.process.stdin)
            self.process.stdin.flush()
            succeeded, result = pickle.load(self.process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.close()
            raise WorkerDied(f"the worker's process ended with status {self.process.returncode}") from None
        if not succeeded:
            raise RuntimeError(result)
        return result

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()


class LocalProcesses:
    """Each thread hands its tasks to a process of its own, and replaces one that dies."""

    def __init__(self, workers: int) -> None:
        self._threads = ThreadPoolExecutor(workers, "sweep")
        self._workers: dict[int, WorkerProcess] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, task: bytes) -> Future[Any]:
        return self._threads.submit(self._call, task)

    def _call(self, task: bytes) -> Any:
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                raise WorkerDied("the sweep has ended")
            if thread not in self._workers or self._workers[thread].process.returncode is not None:
                self._workers[thread] = WorkerProcess()
        return self._workers[thread].call(task)

    def close(self) -> None:
        """Running tasks are ended too. No process outlives this call."""
        with self._lock:
            self._closed = True
            for worker in self._workers.values():
                worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.close()
