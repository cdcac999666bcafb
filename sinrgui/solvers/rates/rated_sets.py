"""Rates for a solver that knows only thresholds: it chooses the sets, and each link gets what its SINR supports."""

import dataclasses
from collections.abc import Callable

import numpy as np

from sinrgui.model import Floats, InputError, Instance, Ints, Monitor, Options, Solution
from sinrgui.model.arrays import DB, add_db
from sinrgui.model.monitor import Submonitor
from sinrgui.model.problems import link_problem
from sinrgui.model.units import counted, db_text
from sinrgui.solvers.power.fixed_powers import both_ways
from sinrgui.solvers.power.power_control import at_minimal_powers, plan_layout, with_powers

_AMPLE_DB = 60  # with no limit, this much more power makes the noise irrelevant
_ROOM_DB = 3


def rated_links(instance: Instance, options: Options) -> Ints:
    """The links that can carry something. An instance on which rates have no maximum is refused."""
    links = np.flatnonzero(instance.rate_budget.usable(options.duplex))
    if instance.radio.rate_curve.shannon:
        sent, endless = both_ways(instance.rate_budget[links], options.duplex), "Shannon rates have no maximum"
        table = "or a table of rates with --rates or --radio wifi6"
        if (sent.highest_dbm == np.inf).any():
            plain = f"{endless} without a power limit. In the Radio tab, set Max power or choose a Wi-Fi preset."
            raise InputError(f"{endless} without a power limit. Give one with --max-power, {table}", plain=plain)
        if (sent.noise_dbm == -np.inf).any():
            plain = f"{endless} without noise. In the Radio tab, set Noise N or choose a Wi-Fi preset."
            raise InputError(f"{endless} without noise. Give some with --noise, {table}", plain=plain)
    return links


def notes_on_rates(instance: Instance) -> tuple[str, ...]:
    unused = instance.radio.rates and "bandwidth_mhz" in instance.keys_in_use
    return ("The bandwidth plays no part beside a table of rates; --rates none drops the table.",) if unused else ()


def rated(
    solve: Callable[[Instance, Options, Monitor], Solution], instance: Instance, options: Options, monitor: Monitor
) -> Solution:
    """The sets of `capacity`, or of `schedule` with the fairest shares of time, as loud as the limits allow."""
    links, plain = rated_links(instance, options), link_problem(one_slot=options.goal.one_slot)
    selecting, moved = _with_thresholds(instance, links, options.duplex)
    found = solve(selecting, dataclasses.replace(options, problem=plain.name, start=None), Submonitor(monitor))
    powers_dbm, mbps = _loudest(found, monitor)
    sent = with_powers(found, powers_dbm).replace(mbps=mbps)[mbps > 0]
    note = f"The sets are those of {plain.name}, chosen for β = {db_text(instance.transceivers.usual_threshold_db)}"
    note += " or a link's own" if "beta" in instance.link_attributes else ""
    note += f" ({counted(moved, 'link')} had it moved within reach of a rate)" if moved else ""
    notes = (f"{note}. Each link has the best rate that its SINR supports.", *notes_on_rates(instance), *found.notes)
    solution = Solution(instance, options, sent, notes=notes, reasons=found.reasons, left_out=found.left_out)
    if options.goal.has_shares and len(sent):
        # Each link has one slot, which must last as long as its slowest link needs.
        needed = np.zeros(solution.slots)
        np.maximum.at(needed, sent.slot - 1, instance.weights[sent.item] / solution.mbps)
        solution = solution.replace(shares=needed / needed.sum())
    if options.powers == "minimal" and (least := at_minimal_powers(solution, monitor)) is not None:
        return solution.replace(transmissions=least)
    return solution


def _with_thresholds(instance: Instance, links: Ints, duplex: bool) -> tuple[Instance, int]:
    """The instance in which just these links are usable, and working means carrying something.

    A link's β is raised to the slowest rate, or lowered to what it can reach. Also says how many were changed.
    """
    budget, least_db = instance.budget[links], instance.radio.rate_curve.least_db
    reach_db = np.min([way.highest_dbm + way.gain_db - way.noise_dbm for way in budget.directions(duplex)], axis=0)
    lowered_db = np.where(budget.usable(duplex), budget.threshold_db, reach_db - budget.nodes.margin_db - _ROOM_DB)
    threshold_db = np.maximum(lowered_db, least_db)
    moved = threshold_db != budget.threshold_db
    columns = {name: column for name, column in instance.link_attributes.items() if name != "demand"}
    columns["beta"] = np.array(columns.get("beta", np.full(instance.link_count, np.nan)))
    columns["beta"][links[moved]] = np.exp(threshold_db[moved] / DB)
    columns["off"] = np.ones(instance.link_count)
    columns["off"][links] = 0
    return instance.replace(link_attributes=columns), int(moved.sum())


def _loudest(solution: Solution, monitor: Monitor) -> tuple[Floats, Floats]:
    """The powers of each cell raised by one factor, which lowers no SINR, and the rates at these powers.

    Levels spoil the proportions, so a cell keeps its powers where that is better for it.
    """
    sent, (links, layout) = solution.transmissions, plan_layout(solution)
    curve, count, tied = solution.instance.radio.rate_curve, len(sent), links.nodes.power_per_node
    had_dbm = solution.powers_dbm.ravel()
    cells = sent.cells()
    groups = [np.arange(count)] if tied and count else cells
    raised_dbm, both = had_dbm.copy(), np.arange(len(links)).reshape(1 + solution.duplex, count)
    for rows in groups if links.nodes.noisy else ():
        for way in [both.ravel()] if tied else both[:, rows]:
            room_db = float((links.highest_dbm[way] - had_dbm[way]).min())
            raised_dbm[way] += room_db if room_db < np.inf else _AMPLE_DB
    raised_dbm = links.capped_dbm(raised_dbm) if links.nodes.noisy else raised_dbm

    def rates(powers_dbm: Floats) -> Floats:
        heard_dbm = np.empty(len(links))
        for rows in layout.cells:
            heard_dbm[rows] = links[rows].interference_dbm(powers_dbm[rows], monitor)
        sinr_db = powers_dbm + links.gain_db - add_db(heard_dbm, links.noise_dbm)
        return curve.best_mbps(sinr_db[both].min(axis=0))

    mbps, weights = rates(raised_dbm), solution.instance.weights[sent.item]
    if len(links.nodes.levels_dbm) or not mbps.all():
        before = rates(had_dbm)
        for rows in groups:
            worth = [
                (
                    each[rows].all(),
                    each[rows] @ weights[rows] if solution.goal.one_slot else min(each[rows] / weights[rows]),
                )
                for each in (before, mbps)
            ]
            if worth[0] > worth[1]:
                raised_dbm[both[:, rows]], mbps[rows] = had_dbm[both[:, rows]], before[rows]
    return raised_dbm, mbps
