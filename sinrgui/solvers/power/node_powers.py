"""One power for each node, for a solution whose cells were made one by one."""

import numpy as np

from sinrgui.model import Floats, Ints, LinkBudget, Monitor, Solution
from sinrgui.model.arrays import groups
from sinrgui.model.tolerances import ROUNDING_DB
from sinrgui.model.units import counted
from sinrgui.solvers.power.power_control import at_minimal_powers, plan_layout, with_powers

_ONE_BY_ONE = 200  # in a larger cell, half of the failing links go at once


def with_one_power_per_node(solution: Solution, monitor: Monitor) -> Solution:
    """Make a solution that is otherwise valid heed `power_per_node`, if the radio asks for it.

    If no powers suit all cells, each node takes the largest that it had. What then fails is taken out of a single
    slot, and otherwise goes into a new slot right after its own, which keeps the hops of packets in order.
    """
    if not solution.instance.transceivers.power_per_node:
        return solution
    monitor.progress("Giving each node one power")
    if (sent := at_minimal_powers(solution, monitor)) is not None:
        note = "Each node has one power: the least that serves all its transmissions."
        return solution.replace(transmissions=sent, notes=(*solution.notes, note))
    sent, (links, layout) = solution.transmissions, plan_layout(solution)
    powers_dbm = layout.largest(solution.powers_dbm.ravel())
    sent, delay = with_powers(solution, powers_dbm), np.zeros(len(sent), np.intp)
    for rows in sent.cells():
        while len(rows := _failing(links, powers_dbm, rows, len(sent), monitor)):
            delay[rows] += 1
            if solution.goal.one_slot:
                break
    if solution.goal.one_slot:
        why = "was taken out, as no power suits both it and the other links of a node"
        reasons = {**solution.reasons, **dict.fromkeys(sent.item[delay > 0].tolist(), why)}
        mended, fate = solution.replace(transmissions=sent[delay == 0], reasons=reasons), "taken out"
    else:
        slot = np.empty(len(sent), np.intp)
        for number, rows in enumerate(groups(sent.slot * (delay.max() + 1) + delay), 1):
            slot[rows] = number
        mended, fate = solution.replace(transmissions=sent.replace(slot=slot)), "moved to a later slot"
    note = f"So that each node has one power, {counted(int((delay > 0).sum()), 'transmission')} had to be {fate}."
    lowered = at_minimal_powers(mended, monitor)
    sent = mended.transmissions if lowered is None else lowered
    return mended.replace(transmissions=sent, notes=(*solution.notes, note), trace=None)


def _failing(links: LinkBudget, powers_dbm: Floats, rows: Ints, count: int, monitor: Monitor) -> Ints:
    """Rows that must leave a cell for the rest to work at fixed powers. A row's answer stands `count` rows later."""
    kept = rows
    while len(kept) > 1:
        monitor.check()
        ways = [kept + offset for offset in range(0, len(links), count)]
        surplus_db = np.min([links[way].surplus_db(powers_dbm[way], monitor) for way in ways], axis=0)
        if not (short := int((surplus_db < -ROUNDING_DB).sum())):
            break
        kept = np.delete(
            kept, np.argsort(surplus_db, kind="stable")[: 1 if len(kept) <= _ONE_BY_ONE else -(-short // 2)]
        )
    return np.setdiff1d(rows, kept)
