"""A proof that packets cannot be routed in so many slots, even in fractions.

In each slot, a clique of links that exclude each other carries at most one packet to a channel. Put prices that sum
to 1 on these constraints: any schedule then pays at most 1. So if the cheapest ways to deliver the packets in time cost
more, there is none. Column generation finds the prices, and the proof rests on the last sum alone.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from sinrgui.model import Bools, Floats, Instance, Ints, Monitor, Options
from sinrgui.model.radio import links_per_node
from sinrgui.solvers.bounds.cheap_bounds import conflicts
from sinrgui.solvers.graphs.paths import Path
from sinrgui.solvers.linear_programs.interior_point import least_maximum

_MOST_LINKS, _MOST_CLIQUES, _MOST_STATES = 1_500, 20_000, 3_000_000  # states are slots × links × packets
_NEW_ROWS = 6  # for each slot, in a round
_KEPT_ROWS, _KEPT_TRIPS = 450, 450
_MOST_ROUNDS = 150
_PROOF = 1 + 1e-6

_Trip = tuple[int, tuple[int, ...]]  # a packet, and each of its hops as slot × links + link


def routing_bounds(
    instance: Instance, paths: Collection[Path], options: Options, least: int, most_work: float, monitor: Monitor
) -> Iterator[int]:
    """Ever larger bounds above `least`, which is no less than any path's hops. Work is roughly in microseconds."""
    links = instance.budget[instance.route_links()]
    if len(links) > _MOST_LINKS:
        return
    table = conflicts(instance.hop_budget(links.senders, links.receivers), monitor=monitor)
    cliques = list(islice(_maximal_cliques(table, monitor), _MOST_CLIQUES))
    stars = [np.flatnonzero((links.senders == node) | (links.receivers == node)) for node in np.unique(links.senders)]
    room = np.repeat([options.channels, links_per_node(instance.radio, options.channels)], [len(cliques), len(stars)])
    shares = csr_array(_incidence([*cliques, *stars], len(links)) / room[:, None])
    program = _Program(links.senders, links.receivers, shares, paths, most_work, monitor)
    while least * len(links) * len(paths) <= _MOST_STATES and program.refutes(least):
        yield (least := least + 1)


class _Program:
    """`shares` has a row for each clique: the part of its room in a slot that a hop on each link takes."""

    def __init__(
        self, senders: Ints, receivers: Ints, shares: Any, paths: Collection[Path], work: float, monitor: Monitor
    ) -> None:
        self._shares, self._work, self._monitor = shares, work, monitor
        ends = np.array([(path[0], path[-1]) for path in paths]).T
        nodes, numbers = np.unique(np.concatenate([senders, receivers, *ends]), return_inverse=True)
        self._senders, receivers, self._sources, self._destinations = np.split(
            numbers, np.cumsum([len(senders), len(senders), len(paths)])
        )
        # The links into each node, filled up with one past the last, which costs infinitely much.
        self._inward = np.full((len(nodes), np.bincount(receivers).max()), len(senders))
        for node in np.unique(receivers).tolist():
            own = np.flatnonzero(receivers == node)
            self._inward[node, : len(own)] = own

    def refutes(self, slots: int) -> bool:
        links, rows = len(self._senders), set[tuple[int, int]]()
        trips, _ = self._cheapest(np.zeros((slots, links)))
        usage, amounts = _incidence([hops for _, hops in trips], slots * links), np.ones(len(trips))
        for _ in range(_MOST_ROUNDS):
            overfull = set(self._overfull((amounts @ usage).reshape(slots, links)))
            if not overfull or self._work < 0:
                return False
            slot, clique = np.array(sorted(rows | overfull)).T
            picked = self._shares[clique]
            at = picked.indices + links * np.repeat(slot, np.diff(picked.indptr))
            taken = csr_array((picked.data, at, picked.indptr), shape=(len(slot), slots * links))
            usage = _incidence([hops for _, hops in trips], slots * links)
            columns = (usage @ taken.T).toarray()
            point = least_maximum(columns, np.array([packet for packet, _ in trips]), 0.01, self._monitor)
            found, cost = self._cheapest((point.prices @ taken).reshape(slots, links))
            if cost > _PROOF:
                return True
            self._work -= 5_000 + columns.size * (0.2 + len(slot) / 2_000) + slots * links * len(found) / 50
            amounts, busy = point.amounts, np.argsort(-point.amounts @ columns, kind="stable")[:_KEPT_ROWS]
            rows = set(zip(slot[busy].tolist(), clique[busy].tolist(), strict=True))
            trips = sorted({*(trips[i] for i in np.argsort(-amounts, kind="stable")[:_KEPT_TRIPS].tolist()), *found})
        return False

    def _overfull(self, flows: Floats) -> Iterator[tuple[int, int]]:
        """By slot, the fullest cliques that are unlike each other. The large ones come first among equals."""
        for slot, flow in enumerate(flows):
            loads, weights = self._shares @ flow, flow + 1e-4
            for _ in range(_NEW_ROWS):
                if loads[clique := int(np.where(loads > 1, self._shares @ weights, 0).argmax())] <= 1:
                    break
                yield slot, clique
                loads[clique] = 0
                weights[self._shares.indices[slice(*self._shares.indptr[clique : clique + 2])]] *= 0.7

    def _cheapest(self, prices: Floats) -> tuple[list[_Trip], float]:
        """Each packet's cheapest way to arrive in time, at prices by slot and link, and what all these cost."""
        (slots, links), packets = prices.shape, np.arange(len(self._sources))
        prices = np.c_[prices + 1e-12, np.full(slots, np.inf)]  # no hop is quite free, so that none is made idly
        tails = np.append(self._senders, 0)[self._inward]
        cost = np.full((slots + 1, len(tails), len(packets)), np.inf)
        cost[0, self._sources, packets] = 0
        for slot in range(slots):
            self._monitor.check()
            cost[slot + 1] = np.minimum(cost[slot], (cost[slot, tails] + prices[slot, self._inward, None]).min(axis=1))
        at, hops = self._destinations.copy(), np.full((len(packets), slots), -1)
        for slot in reversed(range(slots)):
            moved = np.flatnonzero(cost[slot + 1, at, packets] < cost[slot, at, packets])
            inward = self._inward[at[moved]]
            best = (cost[slot, tails[at[moved]], moved[:, None]] + prices[slot, inward]).argmin(axis=1)
            link = inward[np.arange(len(moved)), best]
            hops[moved, slot], at[moved] = slot * links + link, self._senders[link]
        trips = [(packet, tuple(row[row >= 0].tolist())) for packet, row in enumerate(hops)]
        return trips, float(cost[slots, self._destinations, packets].sum()) - 1e-12 * slots * len(packets)


def _incidence(sets: Sequence[Any], width: int) -> Any:
    starts = np.cumsum([0, *map(len, sets)])
    return csr_array((np.ones(starts[-1]), np.concatenate(sets), starts), shape=(len(sets), width))


def _maximal_cliques(table: Bools, monitor: Monitor) -> Iterator[list[int]]:
    """Bron and Kerbosch's search with a pivot, on sets of bits."""
    rivals = [int.from_bytes(row.tobytes(), "little") for row in np.packbits(table, axis=1, bitorder="little")]
    stack: list[tuple[list[int], int, int]] = [([], (1 << len(table)) - 1, 0)]
    while stack:
        monitor.check()
        clique, open_, done = stack.pop()
        if not open_:
            if not done:
                yield clique
            continue
        pivot = max(_bits(open_ | done), key=lambda link: (open_ & rivals[link]).bit_count())
        for link in _bits(open_ & ~rivals[pivot]):
            stack.append(([*clique, link], open_ & rivals[link], done & rivals[link]))
            open_, done = open_ & ~(1 << link), done | 1 << link


def _bits(bits: int) -> Iterator[int]:
    while bits:
        yield (top := bits.bit_length() - 1)
        bits ^= 1 << top
