"""Proofs of optimality for small instances, and proven bounds for larger ones."""

import dataclasses

from sinrgui.model import Instance, Monitor, Options, Solution
from sinrgui.model.limits import Limit
from sinrgui.solvers import search
from sinrgui.solvers.exact.capacity import close_capacity
from sinrgui.solvers.exact.optimality_gap import Gap, TimeUp
from sinrgui.solvers.exact.pivot_tables import Pivots
from sinrgui.solvers.exact.schedule import close_schedule
from sinrgui.solvers.search.channel_balance import balanced

LINKS = Limit(2_000, "links that exact can take; search takes more")
DEFAULT_SECONDS = 60.0


def solve(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    """Work until the bound meets the value or the time is up. For packets, this is `search` with its bounds."""
    options = dataclasses.replace(options, time_limit=options.time_limit or DEFAULT_SECONDS)
    if options.moves_packets:
        return search.solve(instance, options, monitor)
    LINKS.check(instance.link_count)
    gap = Gap(instance, options, monitor)
    try:
        if not gap.closed:
            with gap.undisturbed():
                pivots = Pivots.of(instance, options, gap)
            (close_capacity if options.goal.one_slot else close_schedule)(gap, pivots)
        if not gap.closed and not gap.borderline:
            gap.search(gap.seconds_left)
    except TimeUp:
        pass
    return balanced(gap.result(), monitor, gap.seconds_left)
