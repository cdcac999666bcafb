"""The cheapest path for each request, at the prices that the routing program's duals put on edges and hops."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from sinrgui.model import Floats, Monitor
from sinrgui.model.arrays import groups
from sinrgui.model.interference_measure import Hops
from sinrgui.solvers.graphs.paths import Path, traced

_TIE_BREAK = 1e-14  # most edges are free, and of equally cheap paths the one of fewest hops is best


@dataclass(frozen=True, eq=False)
class Prices:
    """What one packet pays for each edge, and for each request what its packets pay on top for every hop."""

    edges: Floats
    hops: Floats

    def halfway_to(self, other: "Prices") -> "Prices":
        return Prices((self.edges + other.edges) / 2, (self.hops + other.hops) / 2)


class Pricer:
    def __init__(self, edges: Hops, firsts: Sequence[Path], monitor: Monitor) -> None:
        """`firsts` holds a path for each request."""
        self._ends, self._monitor = (edges.senders, edges.receivers), monitor
        self._edge = {hop: i for i, hop in enumerate(zip(*(ends.tolist() for ends in self._ends), strict=True))}
        self._sources, self._destinations = np.array([(path[0], path[-1]) for path in firsts]).T
        self._nodes = int(np.max(self._ends)) + 1

    def cheapest(self, prices: Prices) -> list[Path]:
        paths: list[Path] = [()] * len(self._sources)
        tolls, toll_of = np.unique(prices.hops, return_inverse=True)
        for toll, requests in zip(tolls, groups(toll_of), strict=True):
            graph = csr_array((prices.edges + toll + _TIE_BREAK, self._ends), shape=(self._nodes, self._nodes))
            self._monitor.check()
            sources, row = np.unique(self._sources[requests], return_inverse=True)
            before = dijkstra(graph, indices=sources, return_predecessors=True)[1]
            for request, at in zip(requests.tolist(), row.tolist(), strict=True):
                paths[request] = traced(before[at].tolist(), int(sources[at]), int(self._destinations[request]))
        return paths

    def incidence(self, paths: Sequence[Path]) -> Any:
        """A sparse table of paths × edges."""
        edges = np.array([self._edge[hop] for path in paths for hop in pairwise(path)])
        starts = np.cumsum([0, *(len(path) - 1 for path in paths)])
        return csr_array((np.ones(len(edges)), edges, starts), shape=(len(paths), len(self._edge)))
