"""Local search with exact power control, for links and packets; the rate problems have their own."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from sinrgui.model import Cancelled, Instance, Ints, Monitor, Options, Solution, Transmissions
from sinrgui.model.limits import Limit
from sinrgui.model.monitor import Grace
from sinrgui.solvers import kesselheim
from sinrgui.solvers.bounds.cheap_bounds import packet_bound, proven_bound
from sinrgui.solvers.graphs.paths import Path, flattened, journeys
from sinrgui.solvers.link_cells import has_repeats, wanted_links
from sinrgui.solvers.search.channel_balance import balanced
from sinrgui.solvers.search.corridors import Corridors
from sinrgui.solvers.search.coupling import TABLE_LINKS
from sinrgui.solvers.search.effort import FULL_WORK_LINKS, Deadline, Effort
from sinrgui.solvers.search.incumbent import Candidate, Incumbent
from sinrgui.solvers.search.link_search import LinkSearch
from sinrgui.solvers.search.packet_search import PacketSearch
from sinrgui.solvers.search.pinned_powers import pinnings
from sinrgui.solvers.search.rivals import (
    offer_in_time,
    offer_the_baselines,
    offer_the_papers,
    offer_the_papers_packets,
    the_papers,
)

LINKS = Limit(50_000, "links that search can take; kesselheim takes more")
HOPS = Limit(200_000, "hops that search can schedule")
_QUICK_LINKS = 600
_BOUND_WORK = 400_000
_ROUTING_SHARE = 0.7  # of the usual work; paths and the comparison with the paper take the rest


def solve(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    best, effort = Incumbent(instance, options, monitor), Effort(monitor, options.time_limit)
    try:
        (_search_packets if options.moves_packets else _search_links)(best, effort)
        return balanced(best.result() or the_papers(best, monitor), monitor, effort.seconds_left)
    except Cancelled:
        if not monitor.abandoned:
            best.report(Grace(monitor))
        raise


def _search_links(best: Incumbent, effort: Effort) -> None:
    instance, options, monitor = best.instance, best.options, best.monitor
    LINKS.check(instance.link_count)
    usable = wanted_links(instance, options)
    effort.suit(len(usable))
    if has_repeats(instance, options) and 0 < len(np.unique(usable)) <= TABLE_LINKS:
        _search_demands(best, usable, effort)
        return
    # On many links the first own answer takes a while, and a Stop should find something to keep.
    paper_first = not 0 < len(usable) <= (TABLE_LINKS if options.start else _QUICK_LINKS)
    if paper_first:
        offer_the_papers(best, monitor)
    best.prove(proven_bound(instance, options, monitor))
    if best.optimal:
        return
    searches = pinnings(best, instance.budget[usable], effort)
    if len(usable) > TABLE_LINKS:
        from sinrgui.solvers.search.patch_search import PatchSearch  # SciPy is slow to import

        offer_the_baselines(best, effort)
        if not best.optimal:
            PatchSearch(best, usable, next(searches)[0], effort).run()
        return
    for turn, (pins_dbm, until) in enumerate(searches):
        search = LinkSearch(best, usable, pins_dbm, effort)
        search.begin()
        if not turn:
            if not (best.optimal or paper_first):
                offer_the_papers(best, monitor)
            offer_the_baselines(best, effort)
        _improve(best, search.steps(), effort, until)


def _search_demands(best: Incumbent, wanted: Ints, effort: Effort) -> None:
    """Whole slots are repeated first. Where a table holds all twins, they are then moved one by one."""
    from sinrgui.solvers.search.demand_search import DemandSearch  # HiGHS is slow to import

    best.prove(proven_bound(best.instance, best.options, best.monitor))
    few = len(wanted) <= TABLE_LINKS
    effort.suit(max(len(np.unique(wanted)), min(len(wanted), 2 * FULL_WORK_LINKS)))
    for turn, (pins_dbm, until) in enumerate(pinnings(best, best.instance.budget[wanted], effort)):
        if few and best.options.start and not turn:
            LinkSearch(best, wanted, pins_dbm, effort).resume()
        if best.optimal:
            return
        repeating = DemandSearch(best, np.unique(wanted), pins_dbm, effort)
        repeating.begin()
        if not turn:
            if few and not best.optimal:
                offer_the_papers(best, best.monitor)
            elif not few:
                offer_in_time(best, kesselheim.solve, effort)
            offer_the_baselines(best, effort)
        _improve(best, repeating.steps(), effort, (effort.used + until) / 2 if few else until)
        if few and not best.optimal and effort.used < until:
            search = LinkSearch(best, wanted, pins_dbm, effort)
            search.take_over()
            _improve(best, search.steps(), effort, until)


def _search_packets(best: Incumbent, effort: Effort) -> None:
    instance, options, monitor = best.instance, best.options, best.monitor
    found = journeys(instance, options.problem, monitor)
    hops = sum(len(path) - 1 for path in found.paths.values())
    HOPS.check(hops)
    best.reasons = found.reasons
    best.prove(packet_bound(instance, found.paths.values(), options, monitor))
    if not hops:
        best.offer(Candidate(Transmissions.of_links(instance, [], [])))
        return
    corridors = Corridors(instance, found.paths, routing=options.goal.chooses_paths)
    effort.suit(min(hops, max(len(corridors.edges), FULL_WORK_LINKS)), _ROUTING_SHARE if corridors.routing else 1)
    sent = corridors.edges if corridors.routing else flattened(instance.space, found.paths.values())[0]
    for turn, (pins_dbm, until) in enumerate(pinnings(best, instance.hop_budget(sent.senders, sent.receivers), effort)):
        search = PacketSearch(best, corridors, pins_dbm, effort)
        search.begin()
        steps = search.steps()
        if not turn:
            _improve(best, steps, effort, min(until, 0.3))
            if not best.optimal:
                offer_the_papers_packets(best, corridors, effort)
            if corridors.routing:
                _improve(best, steps, effort, min(until, 0.4))
                _raise_routing_bound(best, found.paths.values(), effort)
        _improve(best, steps, effort, until)


def _raise_routing_bound(best: Incumbent, paths: Collection[Path], effort: Effort) -> None:
    """It takes up to half of the time that is left, or else as much work as a search."""
    if best.optimal or effort.out_of_time:
        return
    from sinrgui.solvers.bounds.routing_bound import routing_bounds  # SciPy is slow to import

    best.report(best.monitor)
    work = _BOUND_WORK if effort.time_limit is None else math.inf
    deadline = Deadline(best.monitor, effort.seconds_left / 2)
    try:
        for bound in routing_bounds(best.instance, paths, best.options, best.least_slots, work, deadline):
            best.prove(bound)
            if best.optimal:
                return
    except Cancelled:
        best.monitor.check()


def _improve(best: Incumbent, steps: Iterator[None], effort: Effort, until: float) -> None:
    while not (best.optimal or effort.used >= until or next(steps, True)):
        best.report_if_due()
