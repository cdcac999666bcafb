"""Which nodes are near each other, by looking at all pairs: for any gains, and for small sets of coordinates."""

from typing import Protocol

import numpy as np

from sinrgui.model import Floats, InputError, Instance, Ints, Monitor, limits
from sinrgui.model.arrays import blocks
from sinrgui.model.stand_ins import unheard_gain_db

Pairs = tuple[Ints, Ints]

SLACK = 1e-9  # a range of 0.3 m takes in nodes that lie 0.1 + 0.2 m apart


class Neighbours(Protocol):
    """Each method gives senders and receivers. No pair is on one spot, or without coupling."""

    def nearest(self) -> Pairs:
        """Each node to its nearest neighbour."""

    def tree(self, root: int) -> Pairs:
        """Each node to its parent in a minimum spanning tree, or forest."""

    def within(self, distance: float) -> Pairs:
        """All pairs that are at most this far apart, as the instance's space measures it."""


def check_pair_count(count: float) -> None:
    if count > limits.LINKS.most:
        raise InputError(f"it would make more than the limit of {limits.LINKS.most:,} links")


class AllPairs:
    """With `by_gain`, distances are the effective ones, so that nearest means strongest."""

    def __init__(self, instance: Instance, monitor: Monitor, *, by_gain: bool = True) -> None:
        self._space, self._monitor = instance.space, monitor
        self._measure = self._space.effective_distance if by_gain else self._space.distance
        self._nodes = np.arange(instance.node_count)
        self._unheard_db = unheard_gain_db(instance)

    def _distance(self, senders: Ints, receivers: Ints) -> Floats:
        """Infinite for a pair that can be no link."""
        distance = self._measure(senders, receivers)
        distance[distance == 0] = np.inf
        if self._unheard_db > -np.inf:
            distance[self._space.gain_db(senders, receivers) <= self._unheard_db] = np.inf
        return distance

    def _from(self, senders: slice) -> Floats:
        self._monitor.progress("Making links", senders.start / len(self._nodes))
        return self._distance(self._nodes[senders, None], self._nodes)

    def nearest(self) -> Pairs:
        nodes = self._nodes
        found = np.concatenate([self._from(rows).argmin(axis=1) for rows in blocks(len(nodes), len(nodes))])
        heard = np.isfinite(self._distance(nodes, found))
        return nodes[heard], found[heard]

    def tree(self, root: int) -> Pairs:
        """Prim's algorithm on the distances towards the root. If they are asymmetric, it minimises the longest link."""
        nodes = self._nodes
        parent, cost, outside = np.full(len(nodes), -1), np.full(len(nodes), np.inf), np.ones(len(nodes), bool)
        joined = root
        for done in range(len(nodes) - 1):
            if done % 64 == 0:
                self._monitor.progress("Making links", done / len(nodes))
            outside[joined], cost[joined] = False, np.inf
            distance = self._distance(nodes, nodes[joined : joined + 1])
            closer = outside & (distance < cost)
            parent[closer], cost[closer] = joined, distance[closer]
            joined = int(cost.argmin() if cost.min() < np.inf else outside.argmax())
        return nodes[parent >= 0], parent[parent >= 0]

    def within(self, distance: float) -> Pairs:
        senders, receivers, count = [], [], 0
        for rows in blocks(len(self._nodes), len(self._nodes)):
            apart = self._from(rows)
            tails, heads = np.nonzero(np.isfinite(apart) & (apart <= distance * (1 + SLACK)))
            count += len(tails)
            check_pair_count(count)
            senders.append(tails + rows.start)
            receivers.append(heads)
        return np.concatenate(senders), np.concatenate(receivers)
