"""Minimal powers for a cell too large for a dense solve, from powers that are known to work."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator, bicgstab, gmres

from sinrgui.model import Floats, Space
from sinrgui.model.arrays import DB, blocks
from sinrgui.model.link_budget import LinkBudget, Transceivers
from sinrgui.model.measure import Hops
from sinrgui.solvers.power_control import HAIR, minimal_powers_dbm, without_noise
from sinrgui.solvers.search.effort import Effort

_DENSE_LINKS = 1_200
_TOLERANCE = 1e-7
_CLOSE_ENOUGH = 1e-4  # the share by which an SINR may exceed β
_MOST_ROUNDS = 6
_NEAR = 2e-4  # a sender is near if it uses up this share of the interference that a link can bear


def lowered_powers_dbm(space: Space, links: Hops, working_dbm: Floats, effort: Effort) -> Floats:
    if len(links) <= _DENSE_LINKS:
        effort.spend(300 + len(links) ** 2 / 15)
        nodes = Transceivers.of(space.radio, {}, int(max(links.senders.max(), links.receivers.max())) + 1)
        cell = LinkBudget.of(space, nodes, links.senders, links.receivers, np.array(space.radio.beta_db), False)
        least_dbm = minimal_powers_dbm(cell, effort.monitor)
        if least_dbm is not None:
            return least_dbm
    if not space.radio.noise_mw:
        return without_noise(space, working_dbm)
    # One round is enough, unless some working powers are many orders of magnitude too high.
    for _ in range(_MOST_ROUNDS):
        working_dbm, minimal = _lowered_once(space, links, working_dbm, effort)
        if minimal:
            break
    return working_dbm


def _lowered_once(space: Space, links: Hops, working_dbm: Floats, effort: Effort) -> tuple[Floats, bool]:
    """GMRES on (I − F) p = u, in units of the working powers. What it leaves short is made up by a share of those."""
    radio, own = space.radio, np.arange(len(links))
    needed_db = radio.beta_db + DB * HAIR - space.gain_db(links.senders, links.receivers) - working_dbm

    def demand(powers: Floats) -> Floats:
        """F p for positive powers."""
        effort.spend(len(links) ** 2 / 400)
        powers_dbm = working_dbm + DB * np.log(powers)
        heard_dbm = space.received_dbm(links.senders, powers_dbm, links.receivers, own, effort.monitor)
        return np.exp((needed_db + heard_dbm) / DB)

    floor, base = np.exp((needed_db + radio.noise_dbm) / DB), demand(np.ones(len(links)))

    def surplus(powers: Floats) -> Floats:
        """(I − F) p. Decibels cannot be negative amounts, so p is first lifted."""
        lift = 2 * np.abs(powers).max() or 1
        return powers - demand(powers + lift) + lift * base

    near = _near_field(space, links, working_dbm, effort)

    def near_surplus(powers: Floats) -> Floats:
        effort.spend(near.nnz / 700)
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


def _near_field(space: Space, links: Hops, working_dbm: Floats, effort: Effort) -> csr_array:
    """The large entries of F in units of the working powers. Each row adds up to less than 1, so they are few."""
    powers = np.exp(np.maximum(working_dbm - working_dbm.max(), -1_000) / DB)
    columns, shares, counts = [], [], [np.zeros(1, np.intp)]
    for rows in blocks(len(links), len(links)):
        with np.errstate(over="ignore"):
            share = space.ratio(links.lengths[rows, None], links.senders, links.receivers[rows, None])
            share *= powers
            share *= space.radio.beta / powers[rows, None]
        share[np.arange(len(share)), np.arange(len(links))[rows]] = 0
        near = (share > _NEAR) & (share < 1)
        columns.append(near.ravel().nonzero()[0] % len(links))
        shares.append(share[near])
        counts.append(near.sum(axis=1))
        effort.spend(share.size / 120)
    entries = np.concatenate(shares), np.concatenate(columns), np.cumsum(np.concatenate(counts))
    return csr_array(entries, shape=(len(links), len(links)))
