"""The hops that each packet may take: its fixed path, or the links near its paths of fewest hops."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from sinrgui.model import Floats, Instance, Ints
from sinrgui.model.arrays import groups
from sinrgui.solvers.graphs.paths import Path, flattened, traced
from sinrgui.solvers.search.effort import Effort

if TYPE_CHECKING:
    from scipy.sparse import csr_array

DETOUR = 3  # hops that a route may have beyond the fewest
_MOST_EDGES = 300


@dataclass(frozen=True, eq=False)
class Corridor:
    """Edges between states that are numbered from 0. A state is a node, or a position on a fixed path."""

    edges: Ints
    tails: Ints
    heads: Ints
    source: int
    destination: int

    def cheapest(self, costs: Floats) -> list[tuple[int, int]]:
        """The (slot, position in `edges`) of each hop of the cheapest journey, for costs by (slot, edge)."""
        best = np.full((len(costs) + 1, max(self.tails.max(), self.heads.max()) + 1), np.inf)
        best[0, self.source] = 0
        for slot, cost in enumerate(costs):
            best[slot + 1] = best[slot]
            np.minimum.at(best[slot + 1], self.heads, best[slot].take(self.tails) + cost)
        hops, state, slot = [], self.destination, len(costs)
        while state != self.source:
            slot = int(best[: slot + 1, state].argmin()) - 1
            entering = (self.heads == state).nonzero()[0]
            edge = int(entering[(best[slot, self.tails[entering]] + costs[slot, entering]).argmin()])
            hops.append((slot, edge))
            state = int(self.tails[edge])
        return hops[::-1]


class Corridors:
    """`edges` holds each pair of nodes that a packet may hop between, once."""

    def __init__(self, instance: Instance, paths: Mapping[int, Path], *, routing: bool) -> None:
        self.paths, self.routing, self._nodes = paths, routing, instance.node_count
        hops = instance.budget[instance.route_links()] if routing else flattened(instance.space, paths.values())[0]
        self._keys, first = np.unique(hops.senders * self._nodes + hops.receivers, return_index=True)
        self.edges = instance.hop_budget(hops.senders[first], hops.receivers[first])
        self._known: dict[int, Corridor] = {}

    def find(self, senders: Ints, receivers: Ints) -> Ints:
        """The edge of each hop, or −1 if there is none."""
        keys = senders * self._nodes + receivers
        found = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return np.where(self._keys[found] == keys, found, -1)

    def __getitem__(self, packet: int) -> Corridor:
        if packet not in self._known:
            nodes = np.array(self.paths[packet])
            edges, steps = self.find(nodes[:-1], nodes[1:]), np.arange(len(nodes))
            fixed = Corridor(edges, steps[:-1], steps[1:], 0, len(edges))
            self._known[packet] = self._around(edges) if self.routing else fixed
        return self._known[packet]

    def around_crowds(
        self, paths: Mapping[int, Path], shyness: float, random: np.random.Generator, effort: Effort, until: float
    ) -> dict[int, Path]:
        """New routes, source by source, until that share of the effort is used.

        With a `shyness` of 0, the square of the load around the nodes grows least. Up to 1, routes keep further away
        from the crowds, and prefer short hops, which disturb less.
        """
        from scipy.sparse.csgraph import dijkstra  # slow to import

        routes, packets = dict(paths), np.array(list(paths))
        senders, receivers = self.edges.senders, self.edges.receivers
        graph = self.graph(np.ones(len(self.edges)))
        neighbours = (graph + graph.T).astype(bool)
        load = np.bincount(np.concatenate(list(paths.values())), minlength=self._nodes).astype(float)
        reach = np.fmax(self.edges.lengths / self.edges.lengths.max(), 1e-6) ** shyness
        by_source = groups(np.array([path[0] for path in paths.values()]))
        for turn in random.permutation(len(by_source)).tolist():
            if effort.used >= until:
                break
            moving = packets[by_source[turn]].tolist()
            np.subtract.at(load, np.concatenate([routes[packet] for packet in moving]), 1)
            crowd = 1 + 2 * load + neighbours @ load
            graph.data = (crowd[senders] + crowd[receivers]) ** (1 + shyness) * reach
            source = routes[moving[0]][0]
            before = dijkstra(graph, indices=[source], return_predecessors=True)[1][0].astype(np.intp)
            for packet in moving:
                routes[packet] = traced(before, source, routes[packet][-1]) or routes[packet]
            np.add.at(load, np.concatenate([routes[packet] for packet in moving]), 1)
            effort.spend(150 + len(self.edges) / 25 + self._nodes / 10 + 10 * len(moving))
        return routes

    def graph(self, weights: Floats) -> "csr_array":
        from scipy.sparse import csr_array  # slow to import

        return csr_array((weights, (self.edges.senders, self.edges.receivers)), shape=(self._nodes, self._nodes))

    @cached_property
    def _both_ways(self) -> "tuple[csr_array, csr_array]":
        forwards = self.graph(np.ones(len(self.edges)))
        return forwards, forwards.T.tocsr()

    def _around(self, path: Ints) -> Corridor:
        from scipy.sparse.csgraph import dijkstra  # slow to import

        senders, receivers = self.edges.senders, self.edges.receivers
        ends = senders[path[0]], receivers[path[-1]]
        outward, inward = (
            dijkstra(graph, indices=end, limit=len(path) + DETOUR)
            for graph, end in zip(self._both_ways, ends, strict=True)
        )
        detour = outward[senders] + 1 + inward[receivers] - len(path)
        near = np.flatnonzero((detour <= DETOUR) & (receivers != ends[0]) & (senders != ends[1]))
        edges = np.union1d(path, near[np.lexsort((self.edges.lengths[near], detour[near]))[:_MOST_EDGES]])
        nodes, states = np.unique(np.append(senders[edges], receivers[edges]), return_inverse=True)
        return Corridor(edges, states[: len(edges)], states[len(edges) :], *np.searchsorted(nodes, ends).tolist())
