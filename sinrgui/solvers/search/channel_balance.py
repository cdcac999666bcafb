"""Spreading the transmissions of each slot over its channels, so that an equally good answer needs less power."""

from contextlib import suppress

import numpy as np

from sinrgui.model import Cancelled, Floats, Ints, Monitor, Solution
from sinrgui.model.arrays import DB, groups, sum_db
from sinrgui.model.measure import Hops
from sinrgui.solvers.nearby_groups import nearby_groups
from sinrgui.solvers.power_control import cell_powers_dbm
from sinrgui.solvers.search.coupling import Coupling
from sinrgui.solvers.search.effort import Deadline

_GROUP = 1_000  # links whose pairs are weighed together
_PASSES = 4
_ROUNDS = 3
_EXTRA_TIME = 0.1  # of a time limit
_STEADY = 0.5  # after a drag, a link moves only if that leaves this share of its cost, or the picture would flicker


def balanced(solution: Solution, monitor: Monitor, seconds_left: float) -> Solution:
    """The same slots, with links moved between channels where the cells still work and need no more power in all."""
    options, sent = solution.options, solution.transmissions
    if options.channels == 1 or not len(sent):
        return solution
    channel = sent.channel - 1
    powers_dbm = np.array([each for each in (sent.power_dbm, sent.reverse_power_dbm) if each is not None])
    hops = Hops.between(solution.instance.space, sent.sender, sent.receiver)
    deadline = Deadline(monitor, max(seconds_left, 0) + _EXTRA_TIME * (1 + (options.time_limit or 0)))
    with suppress(Cancelled):
        for rows in groups(sent.slot):
            for _ in range(_ROUNDS):
                if not (better := _improved(solution, hops[rows], channel[rows], powers_dbm[:, rows], deadline)):
                    break
                channel[rows], powers_dbm[:, rows] = better
    monitor.check()
    reverse_dbm = powers_dbm[1] if options.duplex else None
    return solution.replace(
        transmissions=sent.replace(channel=channel + 1, power_dbm=powers_dbm[0], reverse_power_dbm=reverse_dbm)
    )


def _improved(
    solution: Solution, hops: Hops, channel: Ints, powers_dbm: Floats, monitor: Monitor
) -> tuple[Ints, Floats] | None:
    """Channels and powers for one slot. Pairs suggest the moves, and the exact test decides how many are made."""
    space, options = solution.instance.space, solution.options
    sizes = np.bincount(channel, minlength=min(options.channels, len(hops)))
    if sizes.max() == 1 or (len(hops) > _GROUP and sizes.max() < 2 * sizes.min()):
        return None
    steady = options.start is not None and options.start.channels == options.channels
    moves = [
        (group[link], target)
        for group in nearby_groups(space, hops, _GROUP, monitor)
        for link, target in _moves(
            _pair_costs(Coupling(space, hops[group], options.duplex).tabulate(monitor), powers_dbm[0, group]),
            channel[group],
            len(sizes),
            _STEADY if steady else 0.99,
        )
    ]
    while moves:
        moved, new_dbm = channel.copy(), powers_dbm.copy()
        for link, target in moves:
            moved[link] = target
        for rows in groups(moved):
            cell = solution.instance.hop_budget(hops.senders[rows], hops.receivers[rows])
            if not (least := cell_powers_dbm(cell, duplex=options.duplex, monitor=monitor)):
                break
            new_dbm[:, rows] = least[: len(new_dbm)]
        else:
            if (
                not space.radio.noise_mw
                or sum_db(new_dbm.ravel()[None], 1) <= sum_db(powers_dbm.ravel()[None], 1) + 1e-6
            ):
                return moved, new_dbm
        moves = moves[: len(moves) // (2 if len(hops) < _GROUP else 8)]
    return None


def _pair_costs(coupling: Coupling, powers_dbm: Floats) -> Floats:
    """The power that two links would cost each other in one cell, in units of the highest."""
    everyone = np.arange(coupling.count)
    heard, caused = coupling.around(everyone, everyone)[:, 0]
    unit_db, powers_db = coupling.unit_dbm[0], powers_dbm - powers_dbm.max()
    cost = heard * np.exp(np.clip(((unit_db[:, None] - unit_db) + powers_db) / DB, -100, 10))
    room = 1 - heard * caused
    # The small constant spreads even links that do not hear each other.
    costs: Floats = np.where(room > 0, np.minimum((cost + cost.T) / np.maximum(room, 1e-3), 1e3), 1e6) + 1e-9
    np.fill_diagonal(costs, 0)
    return costs


def _moves(costs: Floats, channel: Ints, channels: int, share: float) -> list[tuple[int, int]]:
    """Link after link goes to the channel where it costs least, if that is less than this share of its cost."""
    moves: list[tuple[int, int]] = []
    for _ in range(_PASSES):
        before = len(moves)
        for link in np.argsort(-(costs * (channel[:, None] == channel)).sum(axis=1), kind="stable").tolist():
            by_channel = np.bincount(channel, costs[link], channels)
            if by_channel.min() < share * by_channel[channel[link]]:
                channel[link] = by_channel.argmin()
                moves.append((link, int(channel[link])))
        if len(moves) == before:
            break
    return moves
