"""The rules for packets: each that can be delivered is, hop after hop."""

from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import pairwise

import numpy as np

from sinrgui.model.arrays import groups
from sinrgui.model.instance import Packet
from sinrgui.model.monitor import Monitor
from sinrgui.model.solution import Solution
from sinrgui.model.verdict import Violation
from sinrgui.model.verifier.naming import place_of
from sinrgui.model.verifier.requirements import Requirements


def packet_violations(solution: Solution, rules: Requirements, monitor: Monitor) -> Iterator[Violation]:
    sent, instance = solution.transmissions, solution.instance
    routing = solution.goal.chooses_paths
    links = rules.first_links.keys() if routing else None
    for rows in groups(sent.item):
        monitor.check()
        hops = rows[np.argsort(sent.slot[rows], kind="stable")].tolist()
        yield from _journey(solution, instance.packets[sent.item[hops[0]]], hops, links)
    unsent = [instance.packets[i] for i in np.flatnonzero(~solution.served)]
    for packet in _routable(rules, unsent, monitor) if routing else _walkable(rules, unsent):
        yield Violation("missing", f"{packet.id} can be delivered but is not sent")


def _journey(
    solution: Solution, packet: Packet, hops: list[int], links: Container[tuple[int, int]] | None
) -> Iterator[Violation]:
    sent, ids = solution.transmissions, solution.instance.node_ids
    path = (packet.source, *sent.receiver[hops].tolist())
    for row, here, sender, receiver in zip(hops, path, sent.sender[hops].tolist(), path[1:], strict=False):
        if sender != here:
            cause = f"hops out of order: it leaves {ids[sender]} while it is at {ids[here]}"
            yield Violation("order", f"{place_of(solution, row)}: {cause}", row)
            return
        if links is not None and (sender, receiver) not in links:
            yield Violation(
                "link", f"{place_of(solution, row)}: no link runs from {ids[sender]} to {ids[receiver]}", row
            )
    for earlier, row in pairwise(hops):
        if sent.slot[row] == sent.slot[earlier]:
            yield Violation("order", f"{place_of(solution, row)}: it hops twice in one slot", row, earlier)
    if path[-1] != packet.destination:
        yield Violation("missing", f"{packet.id} ends at {ids[path[-1]]}, not at {ids[packet.destination]}", hops[-1])
    elif links is None and path != packet.path:
        yield Violation("order", f"{packet.id} leaves its fixed path", hops[0])


def _walkable(rules: Requirements, packets: list[Packet]) -> Iterator[Packet]:
    for packet in packets:
        path = np.array(packet.path, np.intp)
        if len(path) and rules.usable_hops(path[:-1], path[1:]).all():
            yield packet


def _routable(rules: Requirements, packets: list[Packet], monitor: Monitor) -> Iterator[Packet]:
    if not packets:
        return
    ends = np.array(list(rules.first_links), np.intp).reshape(-1, 2)
    onward = defaultdict(list)
    for sender, receiver in ends[rules.usable_hops(*ends.T)].tolist():
        onward[sender].append(receiver)
    for rows in groups(np.array([packet.source for packet in packets])):
        monitor.check()
        queue = [packets[rows[0]].source]
        reached = set(queue)
        for node in queue:
            fresh = set(onward[node]) - reached
            reached |= fresh
            queue += fresh
        yield from (packets[i] for i in rows if packets[i].destination in reached)
