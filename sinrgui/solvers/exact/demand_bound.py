"""A bound for `schedule` with demands, from prices on the links.

If no slot is worth more than W at some prices, the demands need their total price over W slots. That holds for any
prices. The best come from the linear program over slots, and W is a weighted `capacity` problem.
"""

import dataclasses
import math
from contextlib import suppress

import numpy as np

from sinrgui.model import Cancelled, Floats, Ints, Monitor, Solution
from sinrgui.model.arrays import groups
from sinrgui.model.problems import CAPACITY
from sinrgui.solvers.exact.capacity import close_capacity
from sinrgui.solvers.exact.optimality_gap import Gap, TimeUp
from sinrgui.solvers.exact.pivot_tables import Pivots
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.search.demand_search import TRIES, DemandSearch
from sinrgui.solvers.search.effort import Effort
from sinrgui.solvers.search.incumbent import Incumbent
from sinrgui.solvers.search.slot_program import SlotProgram

_DIVES = 4
_ROUNDS = 50  # of looking for a slot, between two dives
_ROUNDING = 1e-6
_PRICING_SHARE = 0.3  # of the time that is left, for one proof of what a slot can be worth


def close_by_prices(gap: Gap, links: Ints) -> None:
    best = Incumbent(gap.instance, gap.options, Monitor(on_solution=gap.keep))
    search = DemandSearch(best, links, None, Effort(gap, None))
    if not (program := search.program):
        return
    search.begin()
    sent = gap.best.transmissions
    for rows in groups(sent.slot):
        gap.check()
        program.add(search.slot_of(sent[rows]))
    dives_left = _DIVES  # once the program has settled
    while dives_left:
        for _ in search.dive(program):
            pass
        best.report(gap)
        for _ in search.settle(program, search.demands, TRIES, _ROUNDS):
            pass
        while search.settled and _finds_a_slot(gap, search, program):
            for _ in search.settle(program, search.demands, TRIES, _ROUNDS):
                pass
        dives_left -= search.settled


def _finds_a_slot(gap: Gap, search: DemandSearch, program: SlotProgram) -> bool:
    """Try to prove the program's value, unless that is known. True if a slot turned up that lowers it."""
    prices = program.solve(search.demands)[1]
    prices[prices <= _ROUNDING] = 0
    if _slots_for(float(prices @ search.demands), 1) <= gap.bound:
        return False
    slot = search.slot_of(_dearest_slot(gap, search.links, prices).transmissions)
    return bool(prices[slot != OUT].sum() > 1 + _ROUNDING) and program.add(slot)


def _slots_for(total_price: float, dearest: float) -> int:
    return math.ceil(total_price / dearest * (1 - 1e-9))


def _dearest_slot(gap: Gap, links: Ints, prices: Floats) -> Solution:
    """The best slot at these prices. Each bound on its worth proves a number of slots."""
    instance, weights = gap.instance, np.full(gap.instance.link_count, np.nan)
    weights[links[prices > 0]] = prices[prices > 0]
    priced = instance.replace(link_attributes={**instance.link_attributes, "weight": weights, "off": np.isnan(weights)})
    gap.check()
    seconds, total = max(_PRICING_SHARE * gap.seconds_left, 1e-3), float(prices @ instance.demands[links])
    options = dataclasses.replace(gap.options, problem=CAPACITY.name, time_limit=seconds, start=None)

    def bounded(dearest: float) -> None:
        gap.prove(_slots_for(total, dearest))
        if pricing and (gap.bound >= _slots_for(total, 1) or pricing.best.value > 1 + _ROUNDING):
            turn.stop()

    pricing, turn = None, gap.aside(bounded)
    pricing = Gap(priced, options, turn)
    with suppress(TimeUp, Cancelled):
        if not pricing.closed and pricing.best.value <= 1 + _ROUNDING:
            close_capacity(pricing, Pivots.of(priced, options, pricing))
    gap.check()
    return pricing.best
