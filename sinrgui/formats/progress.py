"""Long reading and writing that keep the window alive."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import TypeVar

from sinrgui.model import Monitor

T = TypeVar("T")


def cancellable(items: Iterable[T], monitor: Monitor) -> Iterator[T]:
    """The same items, with a check of the monitor every few thousand."""
    remaining = iter(items)

    def batch() -> list[T]:
        monitor.check()
        return list(islice(remaining, 4096))

    return chain.from_iterable(iter(batch, []))


def reported(entries: Iterable[T], monitor: Monitor) -> Iterator[T]:
    """The same entries, with a report to the monitor now and then."""
    for count, entry in enumerate(entries):
        if count % 256 == 0:
            monitor.progress("Writing")
        yield entry


@contextmanager
def without_collection() -> Iterator[None]:
    """Parsed data has no cycles, and each sweep of the cycle collector over it would stall every thread."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
