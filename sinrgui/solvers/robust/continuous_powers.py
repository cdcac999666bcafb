"""The powers of least risk between a minimum and a limit. In decibels this is a convex problem."""

from typing import Any

import numpy as np
from scipy.optimize import Bounds, minimize

from sinrgui.model import Floats, Monitor
from sinrgui.model.arrays import DB
from sinrgui.solvers.robust.fixed_cells import FixedCells

_AIM_DB = 2e-4  # the constraints are met only in the limit, so they are set a little high
_AIM_RISK = 5e-5  # but no higher than costs this much at their prices
_ROUNDS, _STEPS, _LEAST_STEPS = 12, 600, 40
_FEW_ROUNDS = 8  # for a large plan, or for a rough answer
_WORK = 1_500_000_000  # entries of the table that all steps of one round may visit


def continuous_shift_db(plan: FixedCells, monitor: Monitor, *, rough: bool = False) -> Floats:
    """L-BFGS-B on an augmented Lagrangian, which keeps each SINR above its target. Levels are ignored."""
    prices, stiffness = np.zeros(len(plan.dial)), 1 / min(plan.risk.fading_db, 1)
    aim_db = _AIM_DB
    affordable = 0 if rough else _WORK // 100 // (plan.table.nnz + 100 * len(prices))
    steps = int(np.clip(_WORK // (plan.table.nnz + 100 * len(prices)), _LEAST_STEPS, _STEPS // (3 if rough else 1)))

    def cost(shift_db: Floats) -> tuple[float, Floats]:
        monitor.check()
        needed = plan.needed(shift_db)
        surplus_db = shift_db[plan.dial] - DB * np.log(needed)
        risk, slope = plan.risk.with_slope(surplus_db)
        push = np.maximum(prices + stiffness * (aim_db - surplus_db), 0)
        slope -= push
        caused = np.exp(shift_db / DB) * (plan.table.T @ (slope / needed))
        return float(risk.sum() + (push * push).sum() / (2 * stiffness)), np.bincount(plan.dial, slope) - caused

    shift_db, bounds = _raised_together_db(plan), Bounds(plan.lowest_db, plan.highest_db)
    best_db = plan.better_of(np.zeros(len(shift_db)), shift_db)
    for _ in range(_ROUNDS if affordable > _STEPS else _FEW_ROUNDS):
        settings: Any = {"maxiter": steps, "maxfun": 2 * steps, "ftol": 1e-10, "gtol": 1e-7}
        shift_db = minimize(cost, shift_db, jac=True, method="L-BFGS-B", bounds=bounds, options=settings).x
        best_db, surplus_db = plan.better_of(best_db, shift_db), plan.surplus_db(shift_db)
        before, prices = prices, np.maximum(prices + stiffness * (aim_db - surplus_db), 0)
        if surplus_db.min() >= 0 and np.abs(prices - before).max() <= 10 * stiffness * aim_db:
            return best_db
        aim_db = min(_AIM_DB, max(_AIM_RISK / (prices.sum() + 1e-9), _AIM_DB / 100))
        stiffness, steps = 3 * stiffness, max(_LEAST_STEPS, 2 * steps // 3, min(steps, affordable // 30))
    # What works is a convex set, so a part of the way to powers that just fail may still work.
    for share in (0.999, 0.99, 0.9, 0.5):
        best_db = plan.better_of(best_db, best_db + share * (shift_db - best_db))
    return best_db


def _raised_together_db(plan: FixedCells) -> Floats:
    """Raising a whole part harms nobody. The gradient hardly points that way once interference outweighs noise."""
    room_db = np.full(plan.part.max() + 1, np.inf)
    np.minimum.at(room_db, plan.dial_part, plan.highest_db)
    wanted_db = np.zeros(len(room_db))
    with np.errstate(divide="ignore"):
        np.maximum.at(wanted_db, plan.part, DB * np.log(plan.floor) + plan.risk.ample_db + 20)
    return np.minimum(room_db, wanted_db)[plan.dial_part]
