"""Paths of fewest hops over the usable links, and which packets can be delivered at all."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sinrgui.model import PROBLEMS, Instance, Ints, Monitor, Packet, Space
from sinrgui.model.arrays import groups
from sinrgui.model.interference_measure import Hops
from sinrgui.model.limits import Limit

Path = tuple[int, ...]

PATH_HOPS = Limit(2_000_000, "hops on the paths of all packets")


class LinkGraph:
    """Directed hops between nodes, for breadth-first searches."""

    def __init__(self, node_count: int, senders: Ints, receivers: Ints) -> None:
        from scipy.sparse import csr_array  # slow to import

        self._matrix = csr_array((np.ones(len(senders)), (senders, receivers)), shape=(node_count, node_count))

    def search(self, start: int) -> tuple[Ints, Ints]:
        """The nodes that can be reached, `start` first, and for every node the one before it (negative if none)."""
        from scipy.sparse.csgraph import breadth_first_order

        reached, before = breadth_first_order(self._matrix, start)
        return reached.astype(np.intp), before.astype(np.intp)


def traced(before: Ints | Sequence[int], start: int, end: int) -> Path:
    """The path from `start` to `end` in the tree of a search from `start`. Empty if there is none."""
    nodes = [end]
    while nodes[-1] != start:
        if before[nodes[-1]] < 0:
            return ()
        nodes.append(int(before[nodes[-1]]))
    return tuple(nodes[::-1])


def fewest_hops(instance: Instance, source: int, destination: int) -> Path:
    """The nodes of a path of fewest usable links, both ends included. Empty if there is none."""
    return fewest_hops_between(instance, [(source, destination)])[0]


def fewest_hops_between(
    instance: Instance, pairs: Sequence[tuple[int, int]], monitor: Monitor | None = None
) -> list[Path]:
    """A path of fewest hops for each (source, destination). Pairs with a common end share one search."""
    usable = instance.route_links()
    starts, ends = np.array(pairs, np.intp).reshape(-1, 2).T
    tails, heads = instance.senders[usable], instance.receivers[usable]
    backwards = len(np.unique(ends)) < len(np.unique(starts))
    if backwards:
        starts, ends, tails, heads = ends, starts, heads, tails
    graph = LinkGraph(instance.node_count, tails, heads)
    paths: list[Path] = [()] * len(pairs)
    done = hops = 0
    for rows in groups(starts):
        start = int(starts[rows[0]])
        before = graph.search(start)[1]
        for row in rows.tolist():
            if monitor:
                monitor.progress("Finding paths", done / len(pairs))
            path = traced(before, start, int(ends[row]))
            paths[row] = path[::-1] if backwards else path
            done, hops = done + 1, hops + len(path[1:])
            PATH_HOPS.check(hops)
    return paths


@dataclass(frozen=True)
class Journeys:
    """By packet index: a usable path for each packet that has to travel and can, and why each other one cannot.

    A packet whose source is its destination has arrived, and is in neither.
    """

    paths: Mapping[int, Path]
    reasons: Mapping[int, str]


def journeys(instance: Instance, problem: str, monitor: Monitor | None = None) -> Journeys:
    """For `multihop` the fixed paths; for `routing` paths of fewest hops."""
    away = {i: packet for i, packet in enumerate(instance.packets) if packet.source != packet.destination}
    if PROBLEMS[problem].chooses_paths:
        found = fewest_hops_between(instance, [(p.source, p.destination) for p in away.values()], monitor)
        paths = {i: path for i, path in zip(away, found, strict=True) if path}
        return Journeys(paths, {i: _no_route(instance, packet) for i, packet in away.items() if i not in paths})
    reasons = {}
    for i, packet in away.items():
        if monitor:
            monitor.check()
        if reason := _why_not_walkable(instance, packet):
            reasons[i] = reason
    return Journeys({i: packet.path for i, packet in away.items() if i not in reasons}, reasons)


def _no_route(instance: Instance, packet: Packet) -> str:
    ids = instance.node_ids
    return f"has no route: no usable links lead from {ids[packet.source]} to {ids[packet.destination]}"


def _why_not_walkable(instance: Instance, packet: Packet) -> str | None:
    if not packet.path:
        return "has no fixed path: give it one, or solve routing"
    nodes = np.array(packet.path, np.intp)
    usable = instance.usable(nodes[:-1], nodes[1:])
    if usable.all():
        return None
    sender, receiver = packet.path[int(usable.argmin()) :][:2]
    ids = instance.node_ids
    return f"its hop from {ids[sender]} to {ids[receiver]} {instance.why_unusable(sender, receiver)}"


def flattened(space: Space, paths: Iterable[Path]) -> tuple[Hops, Ints, Ints]:
    """Every hop of every path, with the number of its path and the number of hops before it."""
    walks = [np.array(path, np.intp) for path in paths]
    counts = np.array([len(walk) - 1 for walk in walks], np.intp)
    none = np.empty(0, np.intp)
    ends = np.concatenate([none, *(walk[:-1] for walk in walks)]), np.concatenate([none, *(walk[1:] for walk in walks)])
    journey = np.repeat(np.arange(len(walks)), counts)
    return Hops.between(space, *ends), journey, np.arange(len(journey)) - (np.cumsum(counts) - counts)[journey]
