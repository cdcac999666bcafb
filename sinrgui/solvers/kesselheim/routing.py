"""Routing: solve the linear relaxation, and drop the long paths of its flow."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from sinrgui.model import Floats, Instance, Monitor, Options
from sinrgui.model.arrays import blocks
from sinrgui.model.interference_measure import Hops, weight
from sinrgui.model.limits import Limit
from sinrgui.solvers.graphs.paths import Path, journeys
from sinrgui.solvers.kesselheim.column_generation import least_congestion
from sinrgui.solvers.kesselheim.flow import FractionalFlow, PathShare
from sinrgui.solvers.kesselheim.multihop import Delivery

_WHERE = "in kesselheim's routing program; multihop on paths of fewest hops takes far more"
NODES = Limit(1_000, f"nodes {_WHERE}")
LINKS = Limit(3_000, f"links {_WHERE}")
REQUESTS = Limit(300, f"pairs of source and destination {_WHERE}")
WEIGHTS = Limit(20_000_000, f"weights (links × pairs of nodes within the longest link's length) {_WHERE}")
_SAME_LENGTH = 1 - 1e-9


def relaxed(instance: Instance, options: Options, monitor: Monitor) -> tuple[FractionalFlow, Mapping[int, str]]:
    """The flow to draw paths from, and why each packet without one has none."""
    NODES.check(instance.node_count)
    found = journeys(instance, options.problem, monitor)
    earlier = options.start.trace if options.start else None
    relaxation = earlier.relaxation if isinstance(earlier, Delivery) else None
    if relaxation is None or not relaxation.holds_for(instance):
        relaxation = _relax(instance, found.paths, monitor)
    return relaxation, found.reasons


def _relax(instance: Instance, paths: Mapping[int, Path], monitor: Monitor) -> FractionalFlow:
    """Packets with the same ends have the same first path, and share one flow: averaging theirs loses nothing."""
    if not paths:
        return FractionalFlow(instance, 0.0, {})
    demands = Counter(paths.values())
    REQUESTS.check(len(demands))
    usable = instance.route_links()
    keys = np.unique(instance.senders[usable] * instance.node_count + instance.receivers[usable])
    LINKS.check(len(keys))
    edges = Hops.between(instance.space, *np.divmod(keys, instance.node_count))
    z_star, flows = least_congestion(edges, _weights(instance, edges, monitor), demands, monitor)
    shares = {
        first: tuple(PathShare(path, amount, len(path) - 1 > 2 * z_star) for path, amount in flow.items())
        for first, flow in zip(demands, flows, strict=True)
    }
    return FractionalFlow(instance, z_star, {packet: shares[first] for packet, first in paths.items()})


def _weights(instance: Instance, edges: Hops, monitor: Monitor) -> Floats:
    """w(ℓ, e) for each pair of nodes ℓ (row) and edge e (column). Pairs longer than every edge have no row."""
    nodes = np.arange(instance.node_count)
    apart = instance.space.effective_distance(nodes[:, None], nodes)
    pairs = Hops.between(instance.space, *np.nonzero((apart > 0) & (apart * _SAME_LENGTH <= edges.lengths.max())))
    WEIGHTS.check(len(pairs) * len(edges))
    weights = np.empty((len(pairs), len(edges)))
    for rows in blocks(len(pairs), len(edges)):
        monitor.progress("Weighing links", rows.start / len(pairs))
        some = pairs[rows, None]
        weights[rows] = weight(instance.space, some, edges) * (edges.lengths >= some.lengths * _SAME_LENGTH)
    return weights
