"""A maximum matching: as many links as possible, of which no two share a node.

This is Edmonds' blossom algorithm. An integer program takes seconds on a few hundred links, where a drag allows
milliseconds, and SciPy matches only bipartite graphs.
"""

from collections import defaultdict

import numpy as np

from sinrgui.model import Ints, Monitor


def maximum_matching(senders: Ints, receivers: Ints, monitor: Monitor) -> Ints:
    """The positions of the matched links, in order. Earlier links are preferred where that costs nothing."""
    if np.bincount(np.append(senders, receivers)).max(initial=0) <= 1:
        return np.arange(len(senders))
    neighbours: defaultdict[int, dict[int, int]] = defaultdict(dict)  # with the first link to each
    mate: dict[int, int] = {}
    for link, (one, other) in enumerate(zip(senders.tolist(), receivers.tolist(), strict=True)):
        neighbours[one].setdefault(other, link)
        neighbours[other].setdefault(one, link)
        if one not in mate and other not in mate:
            mate[one], mate[other] = other, one
    settled: set[int] = set()
    for root in neighbours:
        if root not in mate:
            monitor.check()
            tree = _AlternatingTree(root, mate)
            if not tree.augment(neighbours, settled):
                settled.update(tree.outer, tree.before)  # no later augmenting path can enter this tree
    return np.sort(np.array([neighbours[one][other] for one, other in mate.items() if one < other], np.intp))


class _AlternatingTree:
    """Paths from an unmatched root whose links are in turn out of the matching and in it.

    A node is `outer` if such a path reaches it by a matched link. An odd cycle is shrunk into its base.
    """

    def __init__(self, root: int, mate: dict[int, int]) -> None:
        self.root, self.mate = root, mate
        self.outer, self._queue = {root}, [root]
        self.before: dict[int, int] = {}
        self._shrunk_into: dict[int, int] = {}

    def augment(self, neighbours: dict[int, dict[int, int]], settled: set[int]) -> bool:
        """Grow until another unmatched node is met, and match both. False if there is none."""
        for node in self._queue:
            for other in neighbours[node]:
                if other in self.outer:
                    if self._base(node) != self._base(other):
                        top = self._common_base(node, other)
                        self._shrink(node, other, top)
                        self._shrink(other, node, top)
                elif other not in self.before and other not in settled:
                    self.before[other] = node
                    if other not in self.mate:
                        self._flip(other)
                        return True
                    self._reach(self.mate[other])
        return False

    def _reach(self, node: int) -> None:
        if node not in self.outer:
            self.outer.add(node)
            self._queue.append(node)

    def _base(self, node: int) -> int:
        base = node
        while base in self._shrunk_into:
            base = self._shrunk_into[base]
        while node != base:
            self._shrunk_into[node], node = base, self._shrunk_into[node]
        return base

    def _common_base(self, one: int, other: int) -> int:
        """Both climb towards the root in turn, until one finds the other's trail."""
        trail, climbing = set(), [one, other]
        while (base := self._base(climbing.pop(0))) not in trail:
            trail.add(base)
            if base != self.root:
                climbing.append(self.before[self.mate[base]])
        return base

    def _shrink(self, node: int, across: int, top: int) -> None:
        """One side of an odd cycle. Its nodes can now be reached round the other side as well."""
        while self._base(node) != top:
            self.before[node], across = across, self.mate[node]
            self._reach(across)
            self._shrunk_into.setdefault(node, top)
            self._shrunk_into.setdefault(across, top)
            node = self.before[across]

    def _flip(self, end: int | None) -> None:
        while end is not None:
            node = self.before[end]
            onward = self.mate.get(node)
            self.mate[end], self.mate[node] = node, end
            end = onward
