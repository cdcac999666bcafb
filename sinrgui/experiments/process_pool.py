"""An executor over local processes.

The standard library's pool would run the user's script again in every worker, could not stop a running solver, and
would lose all its tasks to one crash. Here a worker is a fresh interpreter that has one task at a time.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar

import cloudpickle

P = ParamSpec("P")
T = TypeVar("T")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerDied(Exception):
    """A worker's process ended in the middle of a task."""


class _Worker:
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


class LocalProcesses(ThreadPoolExecutor):
    """Each thread hands its tasks to a process of its own, and replaces one that dies."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers, "sweep")
        self._workers: dict[int, _Worker] = {}
        self._lock = threading.Lock()
        self._abandoned = False

    def submit(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        return super().submit(lambda: self._call(cloudpickle.dumps((function, args, kwargs))))

    def _call(self, task: bytes) -> Any:
        thread = threading.get_ident()
        with self._lock:
            if self._abandoned:
                raise WorkerDied("the executor was shut down")
            if thread not in self._workers or self._workers[thread].process.returncode is not None:
                self._workers[thread] = _Worker()
        return self._workers[thread].call(task)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """With `cancel_futures`, running tasks are ended too. No process outlives this call."""
        if cancel_futures:
            with self._lock:
                self._abandoned = True
                for worker in self._workers.values():
                    worker.process.kill()
        super().shutdown(cancel_futures=cancel_futures)
        for worker in self._workers.values():
            worker.close()
