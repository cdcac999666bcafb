"""How a solver hands over solutions and bounds while it runs."""

import time
from collections.abc import Callable

from sinrgui.model.progress import Progress
from sinrgui.model.solution import Solution


class Monitor(Progress):
    """Progress and cancellation, and a solver's results on its way. The callbacks run on the working thread."""

    def __init__(
        self,
        on_progress: Callable[[str, float | None], None] | None = None,
        on_solution: Callable[[Solution], None] | None = None,
        on_bound: Callable[[float], None] | None = None,
    ) -> None:
        super().__init__(on_progress)
        self.on_solution = on_solution
        self.on_bound = on_bound

    def improved(self, solution: Solution) -> None:
        """Hand over a solution that is better than any before it."""
        if self.on_solution:
            self.on_solution(solution)

    def bounded(self, bound: float) -> None:
        """Hand over a proven bound that is tighter than any before it."""
        if self.on_bound:
            self.on_bound(bound)


class Submonitor(Monitor):
    """A monitor for a part of the work: it ends with its parent, and has its own callbacks for results."""

    def __init__(
        self,
        parent: Monitor,
        on_solution: Callable[[Solution], None] | None = None,
        on_bound: Callable[[float], None] | None = None,
    ) -> None:
        super().__init__(parent.on_progress, on_solution, on_bound)
        self._parent = parent

    @property
    def interrupted(self) -> bool:
        return super().interrupted or self._parent.interrupted

    @property
    def abandoned(self) -> bool:
        return self.cancelled or self._parent.abandoned


class Grace(Submonitor):
    """A monitor for handing over a result: it outlasts a stop by a moment, but not a cancellation."""

    SECONDS = 0.15
    _deadline: float | None = None

    @property
    def interrupted(self) -> bool:
        if self._deadline is None and super().interrupted:
            self._deadline = time.perf_counter() + self.SECONDS
        return self._deadline is not None and (self.abandoned or time.perf_counter() > self._deadline)
