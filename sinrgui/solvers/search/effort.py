"""When a search ends: at its time limit, or else after a fixed amount of work, so that a seed repeats."""

import math
from time import perf_counter

from sinrgui.model import Monitor
from sinrgui.model.monitor import Submonitor

FULL_WORK_LINKS = 200
_FULL_WORK = 420_000
_PROGRESS_EVERY = 50_000


class Deadline(Submonitor):
    """Ends a part of the work after so many seconds."""

    def __init__(self, parent: Monitor, seconds: float) -> None:
        super().__init__(parent)
        self.seconds, self.started = seconds, perf_counter()

    @property
    def interrupted(self) -> bool:
        return super().interrupted or perf_counter() > self.started + self.seconds


class Effort:
    """Work is counted from the sizes of the arrays handled, in units of about a microsecond of a desktop processor."""

    def __init__(self, monitor: Monitor, time_limit: float | None) -> None:
        self.monitor = monitor
        self.time_limit = time_limit
        self.spent = 0.0
        self.work: float = _FULL_WORK
        self._started = perf_counter()
        self._shown = 0.0

    def suit(self, links: int, share: float = 1) -> None:
        """Set the amount of work: less for a few links, and for many more, up to a point."""
        self.work = share * _FULL_WORK * min(max(min(1, (links + 1) / 40), links / FULL_WORK_LINKS), 20)

    @property
    def used(self) -> float:
        """The fraction of the time or work that is gone."""
        if self.time_limit is None:
            return self.spent / self.work
        return (perf_counter() - self._started) / self.time_limit

    @property
    def seconds_left(self) -> float:
        return math.inf if self.time_limit is None else self.time_limit * (1 - self.used)

    @property
    def out_of_time(self) -> bool:
        """A first answer is finished whatever the amount of work, but hurried when a time limit has passed."""
        return self.time_limit is not None and self.used >= 1

    def spend(self, work: float) -> None:
        """Count work, and raise Cancelled if the search was stopped."""
        self.spent += work
        self.monitor.check()
        if self.spent > self._shown + _PROGRESS_EVERY:
            self._shown = self.spent
            self.monitor.progress("Searching", min(1.0, self.used))
