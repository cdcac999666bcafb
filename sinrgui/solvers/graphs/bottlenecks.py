"""The nodes and hops that every route of a packet must take."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise

import numpy as np

from sinrgui.model import Bools, Ints, Monitor
from sinrgui.solvers.graphs.paths import Path

_ONE_WAY_WORK = 1_000_000  # links that are followed in all, in the search for one-way bottlenecks

_Hop = tuple[int, int]


def unavoidable(senders: Ints, receivers: Ints, paths: Iterable[Path], monitor: Monitor) -> tuple[Bools, Bools, Bools]:
    """For each hop of the paths: whether every route over these links passes its sender, its receiver, and itself.

    A route leaves a block of the network only through the node that joins it to the next. Inside a block of two-way
    links there is always another way; one with one-way links is searched.
    """
    hops = set(zip(senders.tolist(), receivers.tolist(), strict=True))
    block_of = _blocks(hops, monitor)
    onward: defaultdict[int, defaultdict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for hop, block in block_of.items():
        if hop in hops:
            onward[block][hop[0]].append(hop[1])
    size = dict.fromkeys(onward, 0)
    for block in block_of.values():
        size[block] += 1
    one_way = {block_of[hop] for hop in hops if hop[::-1] not in hops}
    known: dict[Path, list[tuple[bool, bool, bool]]] = {}
    found, work = [], 0
    for path in paths:
        monitor.check()
        at = 0
        for block, run in groupby(map(block_of.__getitem__, pairwise(path))):
            count = len(list(run))
            part, at = path[at : at + count + 1], at + count
            if part not in known:
                if size[block] == 2 or (block in one_way and (work := work + size[block]) < _ONE_WAY_WORK):
                    known[part] = list(_searched(part, onward[block]))
                else:
                    known[part] = [(step == 0, step == count - 1, False) for step in range(count)]
            found += known[part]
    leaves, enters, takes = np.array(found, bool).reshape(-1, 3).T
    return leaves, enters, takes


def _searched(path: Path, onward: dict[int, list[int]]) -> Iterator[tuple[bool, bool, bool]]:
    """Keeps track of the furthest node of the path that a detour from the nodes so far rejoins."""
    position, seen, furthest = {node: step for step, node in enumerate(path)}, set(path), 0
    for step, hop in enumerate(pairwise(path)):
        leaves, stack = furthest <= step, [hop[0]]
        while stack and furthest < len(path) - 1:
            node = stack.pop()
            for other in onward[node]:
                if other not in seen:
                    seen.add(other)
                    stack.append(other)
                elif (node, other) != hop:
                    furthest = max(furthest, position.get(other, 0))
        yield leaves, furthest <= step + 1, furthest <= step


def _blocks(hops: set[_Hop], monitor: Monitor) -> dict[_Hop, int]:
    """The biconnected component of each hop and of its reverse, by Hopcroft and Tarjan's depth-first search."""
    neighbours = defaultdict(list)
    for one, other in hops:
        neighbours[one].append(other)
        neighbours[other].append(one)
    rank: dict[int, int] = {}
    parent: dict[int, int] = {}
    stack = [(node, node) for node in neighbours]
    while stack:
        node, before = stack.pop()
        if node not in rank:
            monitor.check()
            rank[node], parent[node] = len(rank), before
            stack += [(other, node) for other in neighbours[node] if other not in rank]
    low = {node: min(map(rank.__getitem__, neighbours[node])) for node in rank}
    for node in reversed(rank):
        low[parent[node]] = min(low[parent[node]], low[node])
    block: dict[int, int] = {}
    for node in rank:
        block[node] = node if low[node] >= rank[parent[node]] else block[parent[node]]
    return {way: block[max(hop, key=rank.__getitem__)] for hop in hops for way in (hop, hop[::-1])}
