"""Robust powers for the cells of a solution."""

import dataclasses

import numpy as np

from sinrgui.model import Floats, LinkBudget, Monitor, Solution, Transmissions
from sinrgui.solvers.power.power_control import (
    DENSE_LINKS,
    least_powers_dbm,
    minimal_powers_dbm,
    plan_layout,
    with_powers,
)
from sinrgui.solvers.power.power_iteration import PowerLayout
from sinrgui.solvers.robust.continuous_powers import continuous_shift_db
from sinrgui.solvers.robust.dial_search import level_shift_db
from sinrgui.solvers.robust.fixed_cells import FixedCells
from sinrgui.solvers.robust.objective import AS_GOOD, Risk

_GIVEN_UP = 0.9 * AS_GOOD  # the rest is left for the optimiser's own error
_ROUNDING_DB = 1e-8


def robust_powers(solution: Solution, monitor: Monitor) -> Transmissions:
    """The cells of a valid solution at the powers of least risk, lowered as far as that leaves them as good."""
    monitor.progress("Choosing robust powers")
    links, layout = plan_layout(solution)
    plan = FixedCells.of(links, layout, solution.powers_dbm.ravel(), Risk.of(solution.instance.radio), monitor)
    stepped = bool(len(plan.levels_dbm))
    shift_db = continuous_shift_db(plan, monitor, rough=stepped)
    if stepped:
        shift_db = level_shift_db(plan, shift_db, np.random.default_rng(solution.seed), monitor)
    powers_dbm = _lowered_dbm(links, layout, plan, shift_db, monitor)
    return with_powers(solution, links.capped_dbm(powers_dbm))


def _lowered_dbm(
    links: LinkBudget, layout: PowerLayout, plan: FixedCells, shift_db: Floats, monitor: Monitor
) -> Floats:
    """The least powers at which no transmission's risk is higher by more than its share of what is given up."""
    surplus_db, powers_dbm = plan.surplus_db(shift_db), plan.powers_dbm(shift_db)
    kept_db = plan.risk.surplus_at(plan.risk(surplus_db) + _GIVEN_UP / len(links))
    kept_db = np.minimum(np.clip(kept_db, 0, plan.risk.ample_db), surplus_db - _ROUNDING_DB).clip(0)
    links = dataclasses.replace(links, threshold_db=links.threshold_db + kept_db)
    if links.nodes.power_per_node:
        least_dbm = least_powers_dbm(links, layout, monitor) if len(shift_db) <= DENSE_LINKS else None
        return _lowered_together_dbm(links, powers_dbm, surplus_db, kept_db) if least_dbm is None else least_dbm
    for rows in layout.cells:
        least_dbm = minimal_powers_dbm(links[rows], monitor) if len(rows) <= DENSE_LINKS else None
        if least_dbm is None:
            least_dbm = _lowered_together_dbm(links[rows], powers_dbm[rows], surplus_db[rows], kept_db[rows])
        powers_dbm[rows] = least_dbm
    return powers_dbm


def _lowered_together_dbm(links: LinkBudget, powers_dbm: Floats, surplus_db: Floats, kept_db: Floats) -> Floats:
    """Where the least powers are out of reach: all go down by one step, until the noise uses up what is spare."""
    if links.nodes.only_ratios:
        return links.without_noise(powers_dbm)
    if len(links.nodes.levels_dbm):
        return powers_dbm
    spare = 1 - 10 ** ((kept_db - surplus_db) / 10)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        room_db = 10 * np.log10(1 + spare.clip(0) * 10 ** ((powers_dbm - links.floor_dbm) / 10))
    return powers_dbm - min(float(np.nan_to_num(room_db).min()), float(powers_dbm.min()) - links.nodes.lowest_dbm)
