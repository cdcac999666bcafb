"""Closing the gap of `schedule`: show that the crowded links need one more slot than the bound, or place them all."""

import math
from contextlib import suppress

import numpy as np

from sinrgui.model import Ints
from sinrgui.solvers.exact.backtracking import Backtracking, OutOfSteps
from sinrgui.solvers.exact.covering import COVERING_LINKS, Covering
from sinrgui.solvers.exact.demand_bound import close_by_prices
from sinrgui.solvers.exact.link_orders import crowded_first
from sinrgui.solvers.exact.optimality_gap import Gap
from sinrgui.solvers.exact.pivot_tables import Pivots
from sinrgui.solvers.link_cells import has_repeats

_CORE_LINKS = (40, 80, 200)
_FEW_RESTARTS = 8
_MOST_TWINS = 200  # among more transmissions, backtracking gets lost in slots that are alike


def close_schedule(gap: Gap, pivots: Pivots) -> None:
    if has_repeats(gap.instance, gap.options):
        close_by_prices(gap, pivots.links)
        demands = gap.instance.demands[pivots.links]
        if demands.sum() <= _MOST_TWINS:
            pivots = pivots.among(np.repeat(np.arange(len(pivots)), demands))
            _by_backtracking(gap, pivots, crowded_first(pivots.closeness**2, gap), math.inf)
        return
    order = crowded_first(pivots.closeness**2, gap)
    with suppress(OutOfSteps):
        _by_backtracking(gap, pivots, order, _FEW_RESTARTS)
        return
    _by_covering(gap, pivots.among(order[:COVERING_LINKS]), whole=len(order) <= COVERING_LINKS)
    _by_backtracking(gap, pivots, order, math.inf)


def _by_backtracking(gap: Gap, pivots: Pivots, order: Ints, most_restarts: float) -> None:
    for size in sorted({min(size, len(order)) for size in _CORE_LINKS}):
        core = pivots.among(order[:size])
        backtracking = Backtracking(core, gap.options.channels, gap)
        for slots in range(gap.bound, gap.value):
            found = backtracking.placements(slots, most_restarts)
            if not (gap.choose(core.links, found) if size == len(order) else any(True for _ in found)):
                gap.prove(slots + 1)
            elif size < len(order):
                break


def _by_covering(gap: Gap, core: Pivots, *, whole: bool) -> None:
    if not (covering := Covering.of(core, np.ones(len(core), np.intp), gap)):
        return
    channels = gap.options.channels
    while (cover := next(covering.covers(len(core), gap.bound * channels), None)) is None:
        gap.prove(gap.bound + 1)
        gap.check()
    if whole and (channels == 1 or not core.sharing.any()):
        gap.choose(core.links, core.passing([cover]))
