"""The loads from a cell of thousands of links, in a time that hardly grows with their number."""

from typing import Self

import numpy as np

from sinrgui.model import Floats, Ints, Monitor, Space
from sinrgui.model.interference_measure import Hops, total_load
from sinrgui.model.propagation.grouped_sums import GroupedSum

_ERROR = 0.001  # of τ. Less makes each sum slower, and more makes close calls common


class CrowdedCell:
    """It holds the cell's members before the link `first`, and the bounds on their load on each link from there."""

    def __init__(self, space: Space, links: Hops, senders: GroupedSum, receivers: GroupedSum) -> None:
        self._space, self._links = space, links
        self._sums = ((senders, links.receivers), (receivers, links.senders))
        self.first = self.known_to = 0
        self.least: Floats = np.zeros(len(links))
        self.doubt: Floats = np.zeros(len(links))

    @classmethod
    def of(cls, space: Space, links: Hops) -> Self | None:
        """None if the space cannot sum in groups."""
        senders = space.grouped_sum(links.senders)
        receivers = space.grouped_sum(links.receivers) if senders and senders.takes(links.lengths) else None
        return cls(space, links, senders, receivers) if senders and receivers else None

    def look_ahead(self, members: Ints, coming: Ints, tau: float, monitor: Monitor) -> None:
        """Take in the members so far. The load on a coming link then lies from `least` to `least` + `doubt`."""
        new = members[members >= self.first]
        self.first, self.known_to = int(coming[0]), int(coming[-1]) + 1
        total, error = np.zeros((2, len(coming)))
        for grouped, ends in self._sums:
            grouped.add(new, self._links.lengths[new])
            found = grouped.within(ends[coming], np.full(len(coming), _ERROR * tau), monitor)
            total, error = total + found.total, error + found.error
        if (left := ~np.isfinite(error)).any():
            plain = total_load(self._space, self._links[members], self._links[coming[left]], monitor)
            total[left], error[left] = plain, 0
        self.least[coming], self.doubt[coming] = np.maximum(total - error, 0), 2 * error
