"""Minimal powers for a cell, which in one too large for a dense solve come from powers that are known to work."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from sinrgui.model import Floats, LinkBudget, Monitor
from sinrgui.model.arrays import DB, blocks
from sinrgui.solvers.power.power_control import HAIR, minimal_powers_dbm

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_DENSE_LINKS = 1_200
_TOLERANCE = 1e-7
_CLOSE_ENOUGH = 1e-4  # the share by which an SINR may exceed β
_MOST_ROUNDS = 6
_NEAR = 2e-4  # a sender is near if it uses up this share of the interference that a link can bear


def lowered_powers_dbm(
    links: LinkBudget, working_dbm: Floats, monitor: Monitor, spend: Callable[[float], None] = lambda _: None
) -> Floats:
    """The least powers that can be found for a cell. `working_dbm` may be NaN, and is given back if there are none."""
    if len(links) <= _DENSE_LINKS or not links.nodes.continuous or np.isnan(working_dbm).any():
        spend(300 + len(links) ** 2 / 15)
        least_dbm = minimal_powers_dbm(links, monitor)
        if least_dbm is not None:
            return least_dbm
    if not links.nodes.continuous or np.isnan(working_dbm).any():
        return working_dbm
    if links.nodes.only_ratios:
        return links.without_noise(working_dbm)
    # One round is enough, unless some working powers are many orders of magnitude too high.
    for _ in range(_MOST_ROUNDS):
        working_dbm, minimal = _lowered_once(links.with_margin(DB * HAIR), working_dbm, monitor, spend)
        if minimal:
            break
    return working_dbm


def _lowered_once(
    links: LinkBudget, working_dbm: Floats, monitor: Monitor, spend: Callable[[float], None]
) -> tuple[Floats, bool]:
    """GMRES on (I − F) p = u, in units of the working powers. What it leaves short is made up by a share of those."""
    from scipy.sparse.linalg import LinearOperator, bicgstab, gmres  # slow to import

    def demand(powers: Floats) -> Floats:
        """F p for positive powers."""
        spend(len(links) ** 2 / 400)
        heard_dbm = links.interference_dbm(working_dbm + DB * np.log(powers), monitor)
        return np.exp((links.factor_db + heard_dbm - working_dbm) / DB)

    floor, base = np.exp((links.floor_dbm - working_dbm) / DB), demand(np.ones(len(links)))

    def surplus(powers: Floats) -> Floats:
        """(I − F) p. Decibels cannot be negative amounts, so p is first lifted."""
        lift = 2 * np.abs(powers).max() or 1
        return powers - demand(powers + lift) + lift * base

    near = _near_field(links, working_dbm, monitor, spend)

    def near_surplus(powers: Floats) -> Floats:
        monitor.check()
        spend(near.nnz / 700)
        left: Floats = powers - near @ powers
        return left

    def operator(function: Callable[[Floats], Floats]) -> LinearOperator:
        return LinearOperator(near.shape, function, dtype=float)

    # The near field is cheap to solve for, and leaves only a few of the sums over all pairs to be done.
    guess = operator(lambda right: bicgstab(operator(near_surplus), right, rtol=1e-8, maxiter=500)[0])
    with np.errstate(all="ignore"):  # whatever comes out is only a guess, and is checked below
        powers = gmres(operator(surplus), floor, rtol=_TOLERANCE, restart=60, maxiter=2, M=guess)[0]
    powers = np.maximum(demand(np.clip(np.nan_to_num(powers, nan=1), 1e-100, 1)) + floor, 1e-100)
    needed = demand(powers) + floor
    share = max(0, ((needed - powers) / np.maximum(1 - base, 1e-200)).max())
    minimal = bool((powers + share <= (needed + share * base) * (1 + _CLOSE_ENOUGH)).all())
    return working_dbm + DB * np.log(np.minimum(powers + share, 1)), minimal


def _near_field(
    links: LinkBudget, working_dbm: Floats, monitor: Monitor, spend: Callable[[float], None]
) -> "csr_array":
    """The large entries of F in units of the working powers. Each row adds up to less than 1, so they are few."""
    from scipy.sparse import csr_array

    columns, shares, counts = [], [], [np.zeros(1, np.intp)]
    for rows in blocks(len(links), len(links)):
        monitor.check()
        share = links[rows, None].loads(working_dbm[rows, None], links, working_dbm)
        share[np.arange(len(share)), np.arange(len(links))[rows]] = 0
        near = (share > _NEAR) & (share < 1)
        columns.append(near.ravel().nonzero()[0] % len(links))
        shares.append(share[near])
        counts.append(near.sum(axis=1))
        spend(share.size / 120)
    entries = np.concatenate(shares), np.concatenate(columns), np.cumsum(np.concatenate(counts))
    return csr_array(entries, shape=(len(links), len(links)))
