"""The paper's algorithm and the baselines as rivals, so that `search` is never worse than they are."""

import dataclasses
import math
from collections.abc import Callable
from time import perf_counter

import numpy as np

from sinrgui.model import Bools, Cancelled, InputError, Instance, LinkBudget, Monitor, Options, Solution, Space
from sinrgui.model.arrays import blocks, groups
from sinrgui.model.interference_measure import load
from sinrgui.model.units import from_db
from sinrgui.solvers import baselines, kesselheim
from sinrgui.solvers.bounds.cheap_bounds import large_cliques
from sinrgui.solvers.graphs.paths import flattened
from sinrgui.solvers.kesselheim.literal import tau
from sinrgui.solvers.search.corridors import Corridors
from sinrgui.solvers.search.effort import Deadline, Effort
from sinrgui.solvers.search.incumbent import Candidate, Incumbent

_MOST_EDGES = 3_000  # for the bound, which looks at all pairs


class _Pace(Deadline):
    """Also ends work whose progress shows that it will miss the deadline."""

    def progress(self, doing: str, fraction: float | None = None) -> None:
        if fraction is not None and perf_counter() - self.started > self.seconds * (1.2 * fraction + 0.05):
            raise Cancelled
        self.check()


def offer_the_baselines(best: Incumbent, effort: Effort) -> None:
    for baseline in (baselines.uniform, baselines.square_root, baselines.linear, baselines.length_classes):
        offer_in_time(best, baseline, effort)


def offer_in_time(best: Incumbent, baseline: Callable[[Instance, Options, Monitor], Solution], effort: Effort) -> None:
    """Run a baseline if by itself it would finish within the time limit, or within the usual amount of work."""
    if best.optimal or (effort.time_limit is None and baselines.work(_transmissions(best)) > effort.work):
        return
    try:
        found = baseline(best.instance, best.options, _Pace(best.monitor, effort.time_limit or math.inf))
    except Cancelled:
        best.monitor.check()
    else:
        best.offer(Candidate(found.transmissions))


def _transmissions(best: Incumbent) -> int:
    return int(best.instance.demands.sum()) if best.options.goal.has_demands else best.instance.link_count


def the_papers(best: Incumbent, monitor: Monitor, powers: str = "minimal") -> Solution:
    return kesselheim.solve(best.instance, dataclasses.replace(best.options, powers=powers, start=None), monitor)


def offer_the_papers(best: Incumbent, monitor: Monitor) -> None:
    """Its powers are lowered only if it is ever reported."""
    best.offer(Candidate(the_papers(best, monitor, "recursive").transmissions))


def offer_the_papers_packets(best: Incumbent, corridors: Corridors, effort: Effort) -> None:
    """The linear program of routing takes seconds, so it is solved only if its schedule could be the shorter one."""
    if corridors.routing and len(corridors.edges) <= _MOST_EDGES:
        least = least_slots_of_the_paper(best.instance.space, corridors, best.options.channels, best.monitor)
        if best.value <= least:
            return
    try:
        offer_the_papers(best, Deadline(best.monitor, effort.seconds_left))
    except InputError:
        pass  # past the paper's own size limits there is nothing to be worse than
    except Cancelled:
        best.monitor.check()
        best.notes += ("The time limit came before the paper's algorithm finished, so it was not compared.",)


def least_slots_of_the_paper(space: Space, corridors: Corridors, channels: int, monitor: Monitor) -> int:
    """Slots that any routes need if every cell obeys Condition 1.

    Among edges of which no two obey it, each hop takes a cell of its own, and each packet has some fewest such hops.
    """
    from scipy.sparse.csgraph import dijkstra  # slow to import

    edges, paths = corridors.edges, corridors.paths.values()
    hops = flattened(space, paths)[0]
    use = np.bincount(corridors.find(hops.senders, hops.receivers), minlength=len(edges))
    weights = use.astype(float) + 0.2
    cliques = large_cliques(_overloading(space, edges, monitor), weights, monitor)
    inside = np.zeros(len(edges))
    inside[max(cliques, key=lambda clique: weights[clique].sum())] = 1
    graph = corridors.graph(inside)  # SciPy takes a stored zero for an edge of no length
    sources, destinations = np.array([(path[0], path[-1]) for path in paths]).T
    cells = 0.0
    for rows in groups(sources):
        monitor.check()
        cells += dijkstra(graph, indices=sources[rows[0]])[destinations[rows]].sum()
    return math.ceil(cells / channels)


def _overloading(space: Space, edges: LinkBudget, monitor: Monitor) -> Bools:
    """The pairs of edges that break Condition 1, in either order if their lengths are equal."""
    most = tau(space.alpha, from_db(float(edges.target_db.min())))  # no cell of the paper's bears more
    table = np.empty((len(edges), len(edges)), bool)
    for rows in blocks(len(edges), len(edges)):
        monitor.check()
        overloads = load(space, edges[rows, None], edges) > most * (1 + 1e-9)
        table[rows] = overloads | (edges.lengths[rows, None] > edges.lengths)
    both: Bools = table & table.T
    np.fill_diagonal(both, False)
    return both
