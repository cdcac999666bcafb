"""What a silent link would carry if it were put in, and what that would cost the others."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sinrgui.analysis.cells import Cell, cell_text, row_name, rows_in
from sinrgui.analysis.newcomer import Newcomer
from sinrgui.analysis.rates.rerating import carried_mbps, disturbances_dbm, powers_of
from sinrgui.model import Floats, Ints, LinkBudget, Monitor, Solution
from sinrgui.model.arrays import sum_db
from sinrgui.model.phrases import listed
from sinrgui.model.units import db_text, mbps_text
from sinrgui.solvers.power.power_control import cell_powers_dbm

_SHANNON_STEPS_DB = np.arange(0.0, 61, 3)  # below 0 dB, the best try would be to whisper
_AMPLE_DB = 30  # with no limit, the others are raised by this much
_CONTROLLED_LINKS = 200  # in a larger cell, tries are fewer, and without power control


@dataclass(frozen=True, eq=False)
class RateTrial:
    """`plan` has the link as its last row, and powers that work once the `displaced` rows have left.

    The link then carries `mbps`. `slowed` are the rows that lose some of their rate, with the rates that they keep.
    `gain` is the change in the weighted sum of rates.
    """

    before: Solution
    plan: Solution
    cell: Cell
    mbps: float
    gain: float
    displaced: tuple[int, ...]
    slowed: dict[int, float]

    @property
    def sentence(self) -> str:
        before, sent = self.before, self.plan.transmissions
        where = f" in {cell_text(before, self.cell)}" if before.channels > 1 or not before.goal.one_slot else ""
        names = [listed([row_name(before, row) for row in rows], 3) for rows in (self.displaced, self.slowed)]
        text = f"In place of {names[0]}" if self.displaced else "Put in"
        text += f"{where}, at {db_text(sent.power_dbm[-1], 'dBm')}, it would carry {mbps_text(self.mbps)}"
        text += f" and slow {names[1]} down." if self.slowed else " and slow nobody down."
        if not before.goal.one_slot:
            return text
        total, change = "The weighted sum" if before.weighted else "The sum", mbps_text(abs(self.gain))
        if before.goal.meets(before.value, before.value + self.gain):
            return f"{text} {total} would stay the same."
        return f"{text} {total} would {'rise' if self.gain > 0 else 'fall'} by {change}."


def best_trial(solution: Solution, link: int, cell: Cell | None = None, monitor: Monitor | None = None) -> RateTrial:
    """The best of some tries, which is no proof. Unless a cell is given, a plan of many slots gets a further one."""
    cells = [cell or Cell(solution.slots + 1, 1)]
    if cell is None and solution.goal.one_slot:
        used = set(solution.transmissions.channel.tolist())
        free = [channel for channel in range(1, solution.channels + 1) if channel not in used]
        cells = [Cell(1, channel) for channel in free[:1] or range(1, solution.channels + 1)]
    new = Newcomer(link, solution.item_ids[link], solution.link_budget[[link]])
    tries = (each for cell in cells for each in _tries(solution, new, cell, monitor or Monitor()))
    return max(tries, key=lambda each: (each.mbps > 0, round(each.gain, 6), -len(each.displaced), -len(each.slowed)))


def _tries(solution: Solution, new: Newcomer, cell: Cell, monitor: Monitor) -> Iterator[RateTrial]:
    sent, weights, had = solution.transmissions, solution.instance.weights, np.nan_to_num(solution.mbps)
    rivals = (sent.slot == cell.slot) & (solution.instance.radio.single_radio | (sent.channel == cell.channel))
    out = np.flatnonzero(rivals & (np.isin(sent.sender, new.ends) | np.isin(sent.receiver, new.ends)))
    rows = np.setdiff1d(rows_in(solution, cell), out)
    drowning = _drowning(solution, new, rows)
    out, rows = np.append(out, drowning), np.setdiff1d(rows, drowning)
    hops, everyone = solution.budget[rows].joined(new.budget), np.arange(len(sent))
    worth = np.append(weights[sent.item[rows]], weights[new.item])
    lost = float(had[out] @ weights[sent.item[out]] + had[rows] @ worth[:-1])
    for powers_dbm in _powers(solution, new, rows, hops, monitor):
        mbps = carried_mbps(solution, hops, powers_dbm, monitor)
        if (silenced := np.append(mbps[:-1] == 0, False)).any():
            mbps = carried_mbps(solution, hops, np.where(silenced, -np.inf, powers_dbm), monitor)
        whole_dbm = np.column_stack([powers_of(solution, everyone), powers_dbm[:, -1]])
        whole_dbm[:, rows] = powers_dbm[:, :-1]
        rates = np.append(had, mbps[-1])
        plan = solution.replace(transmissions=new.added_to(sent, cell, *whole_dbm).replace(mbps=rates))
        slower = np.flatnonzero((mbps[:-1] < had[rows] * (1 - 1e-3)) & ~silenced[:-1])
        slower = slower[np.argsort((mbps[:-1] - had[rows])[slower], kind="stable")]
        slowed = dict(zip(rows[slower].tolist(), mbps[slower].tolist(), strict=True))
        displaced = *out.tolist(), *rows[silenced[:-1]].tolist()
        yield RateTrial(solution, plan, cell, float(mbps[-1]), float(mbps @ worth) - lost, displaced, slowed)


def _drowning(solution: Solution, new: Newcomer, rows: Ints) -> Ints:
    """The loudest of the rows, as many as must leave before the link carries anything at its highest power."""
    gone = np.zeros(len(rows), bool)
    ways = (budget.directions(solution.duplex) for budget in (new.budget, solution.budget[rows]))
    for own, others, powers_dbm in zip(*ways, powers_of(solution, rows), strict=True):
        with np.errstate(invalid="ignore"):
            heard_dbm = np.fmax(powers_dbm + own.space.gain_db(others.senders, own.receivers), -np.inf)
            for loudest in np.argsort(-heard_dbm).tolist():
                if not own.needed_dbm(sum_db(heard_dbm[None, ~gone], axis=1))[0] > own.highest_dbm[0]:
                    break
                gone[loudest] = True
    return rows[gone]


def _powers(solution: Solution, new: Newcomer, rows: Ints, hops: LinkBudget, monitor: Monitor) -> Iterator[Floats]:
    """For each rate that the link could aim at: the others as they are, all louder, and holding their rates."""
    curve, nodes, ways = solution.instance.radio.rate_curve, hops.nodes, hops.directions(solution.duplex)
    aims_db = _SHANNON_STEPS_DB if curve.shannon else curve.thresholds_db
    if len(rows) > _CONTROLLED_LINKS:  # each try costs all pairs
        aims_db = aims_db[[0, len(aims_db) // 2, -1]]
    present_dbm = np.column_stack([powers_of(solution, rows), np.full(len(ways), -np.inf)])
    starts, tied = [present_dbm], nodes.power_per_node
    if len(rows) and nodes.noisy and not tied:
        room_db = np.min(np.array([way.highest_dbm for way in ways])[:, :-1] - present_dbm[:, :-1])
        starts.append(present_dbm + min(max(float(room_db), 0), np.inf if nodes.limited else _AMPLE_DB))
    for start_dbm in starts:
        start_dbm = np.array([way.capped_dbm(each) for way, each in zip(ways, start_dbm, strict=True)])
        start_dbm[:, -1] = -np.inf
        gain_db = np.array([way.gain_db[-1] for way in ways])
        with np.errstate(invalid="ignore"):
            least_dbm = disturbances_dbm(hops, start_dbm, monitor)[:, -1] - gain_db + nodes.margin_db
        for own_dbm in np.unique([_allowed_dbm(solution, new, least_dbm + aim_db) for aim_db in aims_db], axis=0):
            monitor.check()
            yield np.column_stack([start_dbm[:, :-1], own_dbm])
    for aim_db in aims_db.tolist() if 0 < len(rows) <= _CONTROLLED_LINKS and not tied else ():
        aiming = hops.with_thresholds(np.append(hops.threshold_db[:-1], aim_db))
        usable = aiming.usable(solution.duplex).all()
        if not usable or (found := cell_powers_dbm(aiming, duplex=solution.duplex, monitor=monitor)) is None:
            break
        yield np.array(found[: len(ways)])


def _allowed_dbm(solution: Solution, new: Newcomer, wanted_dbm: Floats) -> Floats:
    """For each direction. With one power to a node, an end that sends already keeps its own."""
    sent, found = solution.transmissions, []
    senders = np.array([sent.sender, sent.receiver][: len(wanted_dbm)])
    for way, each_dbm in zip(new.budget.directions(solution.duplex), wanted_dbm.tolist(), strict=True):
        allowed_dbm = float(way.capped_dbm(np.array([each_dbm if np.isfinite(each_dbm) else 0.0]))[0])
        if way.nodes.power_per_node and (same := senders == way.senders[0]).any():
            allowed_dbm = float(powers_of(solution, np.arange(len(sent)))[same][0])
        found.append(allowed_dbm if np.isfinite(allowed_dbm) else 0.0)
    return np.array(found)
