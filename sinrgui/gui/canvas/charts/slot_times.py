"""Where slots begin and end in time. All last equally long, unless the plan gives each its share."""

import numpy as np

from sinrgui.model import Floats, Solution

_LEAST_SHARE = 0.004  # a slot with less is shown this long, so that it can be seen and clicked


class SlotTimes:
    """A `position` counts slots: 2.5 is the middle of the third. A `time` runs over the same range, in equal steps.

    Beyond the last slot, the two are the same.
    """

    def __init__(self, solution: Solution | None) -> None:
        self.slots = max(1, solution.slots) if solution else 1
        self._edges: Floats | None = None
        if solution and solution.goal.has_shares and solution.shares:
            shares = np.clip(np.nan_to_num([*solution.shares, *[0] * self.slots][: self.slots]), 0, 1)
            lengths = np.cumsum(np.maximum(shares, min(_LEAST_SHARE, 0.1 / self.slots)))
            self._edges = np.append(0, lengths / lengths[-1] * self.slots)

    @property
    def even(self) -> bool:
        return self._edges is None

    def times(self, positions: Floats) -> Floats:
        if self._edges is None:
            return positions
        return np.where(positions < self.slots, np.interp(positions, np.arange(self.slots + 1), self._edges), positions)

    def time(self, position: float) -> float:
        return float(self.times(np.array([position], float))[0])

    def position(self, time: float) -> float:
        if self._edges is None or not 0 < time < self.slots:
            return time
        return float(np.interp(time, self._edges, np.arange(self.slots + 1)))
