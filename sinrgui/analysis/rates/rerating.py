"""The rates and the shares of time that suit a plan's slots, channels and powers."""

import numpy as np

from sinrgui.analysis.cells import audible_dbm
from sinrgui.model import Floats, Ints, LinkBudget, Monitor, Solution
from sinrgui.model.arrays import add_db

_LEAST_SHANNON_DB = -100.0
_WIDEST_RATIO = 1e8  # between two rates in the linear program


def rerated(solution: Solution, monitor: Monitor | None = None) -> Solution:
    """Each transmission at the best rate that its SINR supports, and the time shared out as fairly as these allow.

    One that supports none gets the slowest, so that the verifier says how much it lacks. The shares then
    stay, or the slot that is to be mended would shrink to nothing.
    """
    curve, sent = solution.instance.radio.rate_curve, solution.transmissions
    mbps = np.zeros(len(sent))
    for rows in sent.cells():
        mbps[rows] = carried_mbps(solution, solution.budget[rows], powers_of(solution, rows), monitor)
    slowest = curve.best_mbps(np.array([max(curve.least_db, _LEAST_SHANNON_DB) + curve.margin_db]))
    rated = solution.replace(transmissions=sent.replace(mbps=np.where((mbps > 0) & (mbps < np.inf), mbps, slowest)))
    if not solution.goal.has_shares:
        return rated
    shares_hold = len(solution.shares) == solution.slots and not mbps.all()
    return rated if shares_hold else rated.replace(shares=_fair_shares(rated))


def powers_of(solution: Solution, rows: Ints) -> Floats:
    """A line for each direction, and a column for each of the rows."""
    return audible_dbm(solution.powers_dbm[:, rows])


def disturbances_dbm(hops: LinkBudget, powers_dbm: Floats, monitor: Monitor | None) -> Floats:
    """Interference plus noise in one cell, in the shape of `powers_of`."""
    ways = zip(hops.directions(len(powers_dbm) > 1), powers_dbm, strict=True)
    with np.errstate(invalid="ignore"):
        return np.array([add_db(way.interference_dbm(each, monitor), way.noise_dbm) for way, each in ways])


def carried_mbps(solution: Solution, hops: LinkBudget, powers_dbm: Floats, monitor: Monitor | None) -> Floats:
    """The best rates of the links of one cell. The worse direction decides."""
    gain_db = np.array([way.gain_db for way in hops.directions(solution.duplex)])
    with np.errstate(invalid="ignore"):
        sinr_db = powers_dbm + gain_db - disturbances_dbm(hops, powers_dbm, monitor)
    return solution.instance.radio.rate_curve.best_mbps(sinr_db.min(axis=0))


def _fair_shares(solution: Solution) -> tuple[float, ...]:
    """Those that maximise the least weighted average, over the links that are sent at all."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    rows, slots = np.flatnonzero(solution.transmissions.slot >= 1), solution.slots
    if not len(rows):
        return ()
    sent = solution.transmissions[rows]
    links, link = np.unique(sent.item, return_inverse=True)
    worth, best = solution.mbps[rows] / solution.instance.weights[sent.item], np.zeros(len(links))
    np.maximum.at(best, link, worth)
    table = coo_array((-np.minimum(worth / best.min(), _WIDEST_RATIO), (link, sent.slot - 1)), (len(links), slots))
    # The least time in which every link carries one unit, scaled to fill the whole.
    found = linprog(np.ones(slots), table, -np.ones(len(links)))  # type: ignore[call-overload]
    times = np.maximum(found.x, 0) if found.success else np.ones(slots)
    return tuple(times / times.sum())
