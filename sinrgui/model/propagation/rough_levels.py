"""What receivers hear of very many senders, to within ROUGH_DB."""

import numpy as np

from sinrgui.model.arrays import DB, Floats, Ints
from sinrgui.model.progress import Progress
from sinrgui.model.propagation import grouped_sums
from sinrgui.model.propagation.spaces import Space

ROUGH_DB = 0.005  # a little more than ROUGH_ERROR


class RoughLevels:
    """`Space.received_dbm` for the first so many of some senders, whose powers may become known bit by bit.

    It is exact for fewer than twice GROUPED_FROM senders, and wherever they cannot be summed in groups.
    """

    def __init__(self, space: Space, senders: Ints, monitor: Progress) -> None:
        self._space, self._senders, self._monitor = space, senders, monitor
        self._grouped = space.grouped_sum(senders) if len(senders) >= 2 * grouped_sums.GROUPED_FROM else None
        self._held, self._unit_dbm = 0, 0.0

    @property
    def exact(self) -> bool:
        return self._grouped is None

    def received_dbm(self, powers_dbm: Floats, receivers: Ints, skip: Ints | None = None) -> Floats:
        """`powers_dbm` begins with those of every earlier call."""
        space, senders, grouped = self._space, self._senders[: len(powers_dbm)], self._grouped
        if grouped and len(powers_dbm) >= max(grouped_sums.GROUPED_FROM, self._held + 1):
            self._unit_dbm = self._unit_dbm if self._held else float(powers_dbm.max())
            with np.errstate(invalid="ignore"):
                reach = space.as_length(powers_dbm[self._held :] - self._unit_dbm)
            if grouped.takes(reach):
                grouped.add(np.arange(self._held, len(powers_dbm)), reach)
                self._held = len(powers_dbm)
        if not grouped or self._held < len(powers_dbm):
            return space.received_dbm(senders, powers_dbm, receivers, skip, self._monitor)
        levels_dbm = (
            self._unit_dbm + space.plain_gain_db(1) + DB * np.log(grouped.rough(receivers, self._monitor, skip))
        )
        if len(rest := np.flatnonzero(np.isnan(levels_dbm))):
            skipped = None if skip is None else skip[rest]
            levels_dbm[rest] = space.received_dbm(senders, powers_dbm, receivers[rest], skipped, self._monitor)
        return levels_dbm
