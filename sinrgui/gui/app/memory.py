"""What keeps a process with open windows small: collecting garbage, and returning freed memory to the system."""

import ctypes
import gc
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from PySide6.QtCore import QTimer

_TICK_MS = 500
_RESTING_SECONDS = 0.05  # of processor time in a tick
_WORKED_SECONDS = 0.5
_M_ARENA_MAX = -8


def _call_glibc(name: str, *arguments: int) -> None:
    """Other C libraries lack these functions, and do not need them."""
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):
            getattr(ctypes.CDLL(None), name)(*arguments)


def share_one_heap() -> None:
    """glibc gives each thread a heap, which stays near the size of its largest job; a window has dozens of workers.

    This cannot be undone, so it is not for a script's process. Under Python's lock, threads rarely allocate at once.
    """
    _call_glibc("mallopt", _M_ARENA_MAX, 1)


def return_freed_memory() -> None:
    _call_glibc("malloc_trim", 0)


@contextmanager
def tidying() -> Iterator[None]:
    """Collect on this thread alone, since the collector would destroy Qt objects on a worker's. Trim at the next rest.

    The timer also lets Python see signals, which it cannot while Qt waits.
    """
    ticked = trimmed = time.process_time()

    def tick() -> None:
        nonlocal ticked, trimmed
        counts, thresholds = gc.get_count(), gc.get_threshold()
        if counts[0] > thresholds[0]:
            gc.collect(max(age for age in range(3) if counts[age] > thresholds[age]))
        before, ticked = ticked, time.process_time()
        if ticked - before < _RESTING_SECONDS and ticked - trimmed > _WORKED_SECONDS:
            return_freed_memory()
            trimmed = ticked

    was_enabled, timer = gc.isenabled(), QTimer(interval=_TICK_MS)
    gc.disable()
    gc.freeze()  # what the imports made lives as long as the windows, and need not be looked at again
    timer.timeout.connect(tick)
    timer.start()
    try:
        yield
    finally:
        timer.stop()
        gc.unfreeze()
        if was_enabled:
            gc.enable()
