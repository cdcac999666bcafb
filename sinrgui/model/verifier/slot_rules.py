"""The rules for who sends when: slots and channels, busy nodes, what is off, and how often a link is served."""

from collections.abc import Iterator

import numpy as np

from sinrgui.model.arrays import Ints
from sinrgui.model.solution import Solution
from sinrgui.model.verdict import Violation
from sinrgui.model.verifier.naming import name_of, place_of
from sinrgui.model.verifier.requirements import Requirements


def grid_violations(solution: Solution) -> Iterator[Violation]:
    sent = solution.transmissions
    for row in np.flatnonzero((sent.channel < 1) | (sent.channel > solution.channels)).tolist():
        yield Violation("grid", f"{place_of(solution, row)}: channels run from 1 to {solution.channels}", row)
    single = solution.goal.one_slot
    for row in np.flatnonzero(sent.slot != 1 if single else sent.slot < 1).tolist():
        rule = f"{solution.problem} has only slot 1" if single else "slots count from 1"
        yield Violation("grid", f"{place_of(solution, row)}: {rule}", row)


def _repeats(*keys: Ints) -> Iterator[tuple[int, int]]:
    """The positions whose keys equal those of an earlier one, each with that earlier position."""
    order = np.lexsort(keys)
    same = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
    return zip(order[1:][same].tolist(), order[:-1][same].tolist(), strict=True)


def node_violations(solution: Solution) -> Iterator[Violation]:
    sent, instance = solution.transmissions, solution.instance
    nodes = np.column_stack([sent.sender, sent.receiver]).ravel()
    where = [sent.slot] if instance.radio.single_radio else [sent.slot, sent.channel]
    for use, earlier in _repeats(nodes, *(np.repeat(key, 2) for key in where)):
        row, other = use // 2, earlier // 2
        cause = f"node {instance.node_ids[nodes[use]]} is also used by {name_of(solution, other)}"
        yield Violation("node", f"{place_of(solution, row)}: {cause}", row, other)


def off_violations(solution: Solution, rules: Requirements) -> Iterator[Violation]:
    sent, ids = solution.transmissions, solution.instance.node_ids
    for ends in (sent.sender, sent.receiver):
        for row in np.flatnonzero(rules.nodes_off[ends]).tolist():
            yield Violation("node", f"{place_of(solution, row)}: node {ids[ends[row]]} is switched off", row)
    if not solution.options.moves_packets:
        for row in np.flatnonzero(rules.links_off[sent.item]).tolist():
            yield Violation("link", f"{place_of(solution, row)}: the link is switched off", row)


def link_violations(solution: Solution, rules: Requirements) -> Iterator[Violation]:
    sent, instance = solution.transmissions, solution.instance
    astray = (sent.sender != instance.senders[sent.item]) | (sent.receiver != instance.receivers[sent.item])
    for row in np.flatnonzero(astray).tolist():
        ends = (instance.node_ids[end[sent.item[row]]] for end in (instance.senders, instance.receivers))
        yield Violation("link", f"{place_of(solution, row)}: the link runs from {' to '.join(ends)}", row)
    for row, earlier in _repeats(sent.item, sent.slot):
        yield Violation("link", f"{place_of(solution, row)}: the link is served twice", row, earlier)
    if solution.goal.has_demands:
        yield from _demands(solution, rules)


def _demands(solution: Solution, rules: Requirements) -> Iterator[Violation]:
    sent, ids, demands = solution.transmissions, solution.instance.link_ids, solution.instance.demands
    order = np.lexsort((sent.slot, sent.item))
    items, slots = sent.item[order], sent.slot[order]
    rank = np.arange(len(items)) - np.searchsorted(items, items)
    for at in np.flatnonzero(rank >= demands[items]).tolist():
        if slots[at] != slots[at - 1]:  # or it is reported already
            row, demand = int(order[at]), demands[items[at]]
            cause = "twice" if demand == 1 else f"more often than its demand of {demand:,}"
            yield Violation("link", f"{place_of(solution, row)}: the link is served {cause}", row, int(order[at - 1]))
    counts = np.bincount(items, minlength=len(ids))
    for link in np.flatnonzero(rules.usable_links(solution.duplex) & (counts < demands)).tolist():
        short = f"has {counts[link]:,} of the {demands[link]:,} slots that it demands"
        yield Violation("missing", f"{ids[link]} {short if counts[link] else 'is usable but not scheduled'}")
