"""Cheap proven bounds, from links that exclude each other in pairs and from nodes that many links share."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from sinrgui.model import Bools, Floats, Instance, Ints, LinkBudget, Monitor, Options
from sinrgui.model.arrays import blocks, groups
from sinrgui.model.interference_measure import Hops
from sinrgui.model.radio import links_per_node
from sinrgui.model.tolerances import SLACK_DB
from sinrgui.model.units import whole_or_real
from sinrgui.solvers.graphs.bottlenecks import unavoidable
from sinrgui.solvers.graphs.matching import maximum_matching
from sinrgui.solvers.graphs.nearby_groups import nearby_groups
from sinrgui.solvers.graphs.paths import Path, flattened, journeys

_GROUP = 1_000  # links whose pairs are looked at together
_CLIQUE_WORK = 600_000  # pairs of links looked at in the search for large cliques
_BUSIEST_NODES = 16


def proven_bound(instance: Instance, options: Options, monitor: Monitor) -> float:
    """No solution has more weight (`capacity`) or fewer slots (the other problems)."""
    if options.moves_packets:
        return packet_bound(instance, journeys(instance, options.problem, monitor).paths.values(), options, monitor)
    usable = instance.usable_links(duplex=options.duplex)
    if not len(usable):
        return 0
    links, per_node = instance.budget[usable], links_per_node(instance.radio, options.channels)
    tables = (
        (group, conflicts(links[group], duplex=options.duplex, monitor=monitor))
        for group in nearby_groups(instance.space, links, _GROUP, monitor)
    )
    ends, in_one_slot = np.append(links.senders, links.receivers), _in_one_slot(links, per_node, monitor)
    if options.goal.one_slot:
        weights, degree = instance.weights[usable], np.bincount(ends)
        busier_end = np.where(degree[links.senders] > degree[links.receivers], links.senders, links.receivers)
        by_cliques = sum(_covered(table, weights[group], options.channels, monitor) for group, table in tables)
        by_nodes = _heaviest_of_each(weights, busier_end, per_node)
        return whole_or_real(min(by_cliques, by_nodes, _heaviest(weights, in_one_slot)))
    demands = instance.demands[usable].astype(float)
    least = max(demands.max(), demands.sum() / in_one_slot, np.bincount(ends, np.tile(demands, 2)).max() / per_node)
    for group, table in tables:
        heaviest = max(demands[group[clique]].sum() for clique in large_cliques(table, demands[group], monitor))
        least = max(least, heaviest / options.channels)
    return math.ceil(float(least))


def _heaviest(weights: Floats, count: int) -> float:
    return math.fsum(sorted(weights.tolist())[-count:])


def _heaviest_of_each(weights: Floats, group: Ints, count: int) -> float:
    order = np.lexsort((-weights, group))
    rank = np.arange(len(order)) - np.searchsorted(group[order], group[order])
    return math.fsum(weights[order[rank < count]].tolist())


def packet_bound(instance: Instance, paths: Collection[Path], options: Options, monitor: Monitor) -> int:
    """The least slots for the fixed paths of `multihop`, or for `routing`, given its paths of fewest hops."""
    space = instance.space
    hops, journey, before = flattened(space, paths)
    if not len(hops):
        return 0
    after = np.bincount(journey)[journey] - 1 - before
    per_node = links_per_node(instance.radio, options.channels)
    edges, (leaving, entering, taken) = hops, np.ones((3, len(hops)), bool)
    if options.goal.chooses_paths:
        edges = instance.budget[instance.route_links()]
        leaving, entering, taken = unavoidable(edges.senders, edges.receivers, paths, monitor)
    least = max(int(before.max()) + 1, math.ceil(len(hops) / _in_one_slot(edges, per_node, monitor)))
    # No route reaches an unavoidable node sooner than a path of fewest hops does, or has less far to go from it.
    rows = np.append(np.flatnonzero(leaving), np.flatnonzero(entering))
    uses = groups(np.append(hops.senders[leaving], hops.receivers[entering]))
    for use in sorted(uses, key=len)[-_BUSIEST_NODES:]:
        least = max(least, _slots_for(before[rows[use]], after[rows[use]], per_node))
    for clique in _hop_cliques(instance, hops[taken], monitor) if taken.any() else ():
        least = max(least, _slots_for(before[taken][clique], after[taken][clique], options.channels))
    return least


def _in_one_slot(links: Hops, per_node: int, monitor: Monitor) -> int:
    """The links of a cell form a matching, and with a single radio those of a whole slot do."""
    _, distinct = np.unique(links.senders * (links.receivers.max() + 1) + links.receivers, return_index=True)
    return per_node * len(maximum_matching(links.senders[distinct], links.receivers[distinct], monitor))


def conflicts(links: LinkBudget, *, duplex: bool = False, monitor: Monitor | None = None) -> Bools:
    """For each pair of usable links, whether no powers let the two share a cell. The diagonal is false."""
    table = np.zeros((len(links), len(links)), bool)
    for way in links.directions(duplex):
        for rows in blocks(len(links), len(links)):
            if monitor:
                monitor.check()
            table[rows, rows.start :] |= way[rows, None].excludes(way[rows.start :], SLACK_DB)
    np.fill_diagonal(table, False)
    either: Bools = table | table.T
    return either


def large_cliques(table: Bools, weights: Floats, monitor: Monitor) -> Iterator[Ints]:
    """Heavy sets of links that all exclude each other, grown greedily from the links with the most conflicts."""
    work = 0
    for first in np.argsort(-(table @ weights + weights), kind="stable").tolist():
        monitor.check()
        others = np.flatnonzero(table[first])
        yield _grown(table, first, others, weights)
        work += 10_000 + len(others) ** 2
        if work > _CLIQUE_WORK:
            return


def _grown(table: Bools, first: int, others: Ints, weights: Floats) -> Ints:
    """A clique of `first` and some of the others, which all conflict with it."""
    clique, among, weights = [first], table[others[:, None], others], weights[others]
    reach, alive = among @ weights + weights, np.ones(len(others), bool)
    while alive.any():
        best = int(np.where(alive, reach, -np.inf).argmax())
        clique.append(int(others[best]))
        lost = alive & ~among[best]
        reach -= weights[lost] @ among[lost]
        alive &= among[best]
    return np.array(clique)


def _covered(table: Bools, weights: Floats, each: int, monitor: Monitor) -> float:
    """Split the links into cliques, of which each contributes at most its `each` heaviest links."""
    left, degree, shares = np.ones(len(table), bool), table.sum(axis=1), weights / weights.max()
    # The heaviest links come first, as each of them covers any lighter one for nothing.
    later, total = np.unique(-weights, return_inverse=True)[1] * 2 * len(table), 0.0
    while left.any():
        monitor.check()
        # A clique saves something only if it has more than `each` links, so larger values start among the crowd.
        first = int(np.where(left, later + (degree if each == 1 else -degree), np.inf).argmin())
        clique = _grown(table, first, np.flatnonzero(table[first] & left), shares)
        left[clique] = False
        degree -= table[clique].sum(axis=0)
        total += _heaviest(weights[clique], each)
    return total


def _hop_cliques(instance: Instance, hops: Hops, monitor: Monitor) -> Iterator[Ints]:
    """Sets of hops that all exclude each other, among those between the most used pairs of nodes."""
    repeats = sorted(groups(hops.senders * (hops.receivers.max() + 1) + hops.receivers), key=len)[-_GROUP:]
    edges = hops[np.array([rows[0] for rows in repeats])]
    table = conflicts(instance.hop_budget(edges.senders, edges.receivers), monitor=monitor)
    for clique in large_cliques(table, np.array([len(rows) for rows in repeats], float), monitor):
        yield np.concatenate([repeats[i] for i in clique])


def _slots_for(before: Ints, after: Ints, per_slot: int) -> int:
    """The least slots for hops that go `per_slot` at a time, where each has some hops before and after it.

    All hops that have at least b before them and a after them need b + ⌈their number / per_slot⌉ + a slots.
    """
    least = 0
    for first, second in ((before, after), (after, before)):
        order = np.argsort(-second, kind="stable")
        for wait in np.unique(first)[:8].tolist():
            rest = second[order][first[order] >= wait]
            least = max(least, wait + int((np.arange(len(rest)) // per_slot + 1 + rest).max()))
    return least
