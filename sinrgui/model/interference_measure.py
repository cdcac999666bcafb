"""The paper's weights between links, and its interference measure W (Kesselheim, Equation 2)."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from sinrgui.model.arrays import Floats, Ints, blocks
from sinrgui.model.progress import Progress
from sinrgui.model.propagation.spaces import Space


@dataclass(frozen=True, eq=False)
class Hops:
    """Links or hops as parallel arrays, indexed like one array: `hops[rows, None]` against `hops` gives a block.

    `lengths` are effective distances, so that the paper's algorithms see any loss as they see a gain matrix.
    """

    senders: Ints
    receivers: Ints
    lengths: Floats

    @classmethod
    def between(cls, space: Space, senders: Ints, receivers: Ints) -> Self:
        return cls(senders, receivers, space.effective_distance(senders, receivers))

    def __len__(self) -> int:
        return len(self.senders)

    def __getitem__(self, key: Any) -> "Hops":
        return Hops(self.senders[key], self.receivers[key], self.lengths[key])

    def short_to_long(self) -> Ints:
        """The one order that every pass uses: by length, then by position."""
        return np.argsort(self.lengths, kind="stable")


def load(space: Space, short: Hops, long: Hops) -> Floats:
    """(d(s,r) / d(s,r′))^α + (d(s,r) / d(s′,r))^α: what (s, r) adds to the sum of Condition 1 for (s′, r′)."""
    total = space.ratio(short.lengths, short.senders, long.receivers)
    total += space.ratio(short.lengths, long.senders, short.receivers)
    return total


def total_load(space: Space, short: Hops, long: Hops, monitor: Progress | None = None) -> Floats:
    """The sum of Condition 1 over all the short links, for each long one."""
    total = space.summed_ratios(short.lengths, short.senders, long.receivers, monitor=monitor)
    total += space.summed_ratios(short.lengths, short.receivers, long.senders, inward=True, monitor=monitor)
    return total


def weight(space: Space, short: Hops, long: Hops) -> Floats:
    """w(ℓ, ℓ′) for ℓ before ℓ′: the load, with each of its two terms capped at 1."""
    total: Floats = np.fmin(1, space.ratio(short.lengths, short.senders, long.receivers))
    total += np.fmin(1, space.ratio(short.lengths, long.senders, short.receivers))
    return total


def interference_per_link(space: Space, hops: Hops, monitor: Progress | None = None) -> Floats:
    """W_ℓ for each ℓ: its weights on all that come after it. The largest is W. Costs all pairs."""
    order = hops.short_to_long()
    ranked = hops[order]
    measure = np.zeros(len(hops))
    for rows in blocks(len(hops), len(hops)):
        if monitor:
            monitor.progress("Measuring W", 1 - (1 - rows.start / len(hops)) ** 2)
        weights = weight(space, ranked[rows, None], ranked[rows.start :])
        own = rows.stop - rows.start
        weights[:, :own] = np.triu(weights[:, :own], 1)
        measure[order[rows]] = weights.sum(axis=1)
    return measure


def interference_measure(space: Space, hops: Hops, monitor: Progress | None = None) -> float:
    """W: how much the worst-placed link is in the way of longer ones."""
    return float(interference_per_link(space, hops, monitor).max(initial=0))
