"""How long work reports progress and learns that it should end."""

from collections.abc import Callable


class Cancelled(Exception):
    """Raised by `check` to unwind work that nobody waits for."""


class Progress:
    """The line between a piece of work and whoever started it. Any thread may stop or cancel.

    Work calls `check` or `progress` at least ten times a second. The callback runs on the working thread.
    """

    def __init__(self, on_progress: Callable[[str, float | None], None] | None = None) -> None:
        self.on_progress = on_progress
        self.stopped = False
        self.cancelled = False

    def stop(self) -> None:
        """End the work, and keep the best result so far."""
        self.stopped = True

    def cancel(self) -> None:
        """End the work, and drop its result."""
        self.cancelled = True

    @property
    def interrupted(self) -> bool:
        return self.stopped or self.cancelled

    @property
    def abandoned(self) -> bool:
        """Whether nobody wants even the best result so far."""
        return self.cancelled

    def check(self) -> None:
        if self.interrupted:
            raise Cancelled

    def progress(self, doing: str, fraction: float | None = None) -> None:
        """Say what is being done and, if known, what fraction of it is finished. Also checks."""
        self.check()
        if self.on_progress:
            self.on_progress(doing, fraction)
