"""The process behind WorkerProcess: tasks come in on standard input, and results go out on standard output."""

import os
import pickle
import threading
from contextlib import suppress
from queue import SimpleQueue

from sinrgui.solvers.plugins import described


def serve() -> None:
    results = os.fdopen(os.dup(1), "wb")
    tasks: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(os.dup(0), tasks), daemon=True).start()
    # A solver that prints or asks must not touch the two pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    while True:
        try:
            answer = pickle.dumps((True, pickle.loads(tasks.get())()))
        except Exception as error:
            answer = pickle.dumps((False, described(error)))
        results.write(answer)
        results.flush()


def _listen(descriptor: int, tasks: SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, however it ends; the worker then ends too, even in mid-solve."""
    with os.fdopen(descriptor, "rb") as pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            tasks.put(pickle.load(pipe))
    os._exit(0)


if __name__ == "__main__":
    serve()
