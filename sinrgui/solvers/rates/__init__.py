"""Solvers for the rate problems: the largest sum of rates in one slot, and fair shares of time."""

import dataclasses

import numpy as np

from sinrgui.model import Cancelled, InputError, Instance, Monitor, Options, Solution, Transmissions
from sinrgui.model.limits import Limit
from sinrgui.model.monitor import Grace
from sinrgui.solvers.rates.fairness import share_fairly
from sinrgui.solvers.rates.rated_sets import rated, rated_links
from sinrgui.solvers.rates.task import Task, tied_senders
from sinrgui.solvers.rates.throughput import fill_one_slot

__all__ = ["exact", "rated", "search"]

ONE_SLOT_LINKS = Limit(2_000, "links that search can take for throughput; the baselines take more")
SHARED_LINKS = Limit(500, "links that search can take for fairness; the baselines take more")
EXACT_LINKS = Limit(200, "links that exact can take for rates; search takes more")
PLACES = Limit(32_000, "links × channels that search and exact can take for rates")
EXACT_SECONDS = 60.0


def search(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    (ONE_SLOT_LINKS if options.goal.one_slot else SHARED_LINKS).check(instance.link_count)
    return _solved(instance, options, monitor, proving=False)


def exact(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    """Like `search`, but most of the time goes into one proof for all links."""
    EXACT_LINKS.check(instance.link_count)
    if instance.radio.rate_curve.shannon:
        raise InputError(
            "exact needs a table of rates, since Shannon's formula has no steps to go through. "
            "Give one with --rates or --radio wifi6, or use search",
            plain="exact needs a table of rates, not Shannon's formula. Choose one in the Radio tab, or use search.",
        )
    if tied_senders(instance, options, rated_links(instance, options)).any():
        raise InputError(
            f"exact cannot prove {options.problem} with one power per node, which ties slots and channels together. "
            "Use search, or --no-power-per-node",
            plain="exact cannot prove rates with one power per node. Use search, or untick that in the Radio tab.",
        )
    options = dataclasses.replace(options, time_limit=options.time_limit or EXACT_SECONDS)
    return _solved(instance, options, monitor, proving=True)


def _solved(instance: Instance, options: Options, monitor: Monitor, *, proving: bool) -> Solution:
    PLACES.check(instance.link_count * min(options.channels, instance.link_count))
    if not len(links := rated_links(instance, options)):
        reverse = np.empty(0) if options.duplex else None
        sent = Transmissions.of_links(instance, [], [], reverse_power_dbm=reverse, mbps=[])
        return Solution(instance, options, sent, bound=0)
    task = Task(instance, options, links, monitor)
    try:
        (fill_one_slot if options.goal.one_slot else share_fairly)(task, proving=proving)
    except Cancelled:
        if not monitor.abandoned:
            task.report()
        raise
    return task.result(Grace(monitor))
