"""Spreading the transmissions of each slot over its channels, so that an equally good answer needs less power."""

from contextlib import suppress
from itertools import product

import numpy as np

from sinrgui.model import Cancelled, Floats, Ints, LinkBudget, Monitor, Options, Solution
from sinrgui.model.arrays import DB, groups, sum_db
from sinrgui.model.tolerances import ROUNDING_DB
from sinrgui.solvers.graphs.nearby_groups import nearby_groups
from sinrgui.solvers.power.fixed_powers import tied_nodes
from sinrgui.solvers.power.power_control import at_minimal_powers, minimal_powers_dbm, shares_node, with_powers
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
    tied = bool(tied_nodes(solution.budget, options).any())
    deadline = Deadline(monitor, max(seconds_left, 0) + _EXTRA_TIME * (1 + (options.time_limit or 0)))
    with suppress(Cancelled):
        for rows in groups(sent.slot):
            for _ in range(_ROUNDS):
                if not (
                    better := _improved(
                        solution.budget[rows], options, channel[rows], powers_dbm[:, rows], tied, deadline
                    )
                ):
                    break
                channel[rows], powers_dbm[:, rows] = better
    monitor.check()
    moved = solution.replace(transmissions=with_powers(solution, powers_dbm.ravel()).replace(channel=channel + 1))
    if tied and (channel + 1 != sent.channel).any() and (lowered := at_minimal_powers(moved, monitor)) is not None:
        return solution.replace(transmissions=lowered)
    return moved


def _improved(
    hops: LinkBudget, options: Options, channel: Ints, powers_dbm: Floats, tied: bool, monitor: Monitor
) -> tuple[Ints, Floats] | None:
    """Channels and powers for one slot. Pairs suggest the moves, and the exact test decides how many are made.

    Powers that are `tied` to those of other cells stay as they are.
    """
    sizes = np.bincount(channel, minlength=min(options.channels, len(hops)))
    if sizes.max() == 1 or (len(hops) > _GROUP and sizes.max() < 2 * sizes.min()):
        return None
    steady = options.start is not None and options.start.channels == options.channels
    moves = []
    for group in nearby_groups(hops.space, hops, _GROUP, monitor):
        costs = _pair_costs(hops[group], powers_dbm[0, group])
        found = _moves(costs, channel[group], len(sizes), _STEADY if steady else 0.99)
        moves += [(group[link], target) for link, target in found]
    most_dbm = np.inf if hops.nodes.only_ratios else sum_db(powers_dbm.ravel()[None], 1) + ROUNDING_DB
    while moves:
        moved = channel.copy()
        for link, target in moves:
            moved[link] = target
        new_dbm = _powers_dbm(hops.directions(options.duplex), moved, powers_dbm if tied else None, monitor)
        if new_dbm is not None and sum_db(new_dbm.ravel()[None], 1) <= most_dbm:
            return moved, new_dbm
        moves = moves[: len(moves) // (2 if len(hops) < _GROUP else 8)]
    return None


def _powers_dbm(ways: list[LinkBudget], channel: Ints, held_dbm: Floats | None, monitor: Monitor) -> Floats | None:
    """By (direction, link): the least powers of a slot, or the held ones, if they work."""
    powers_dbm = np.empty((len(ways), len(channel)))
    for rows, direction in product(groups(channel), range(len(ways))):
        cell = ways[direction][rows]
        found = minimal_powers_dbm(cell, monitor) if held_dbm is None else held_dbm[direction, rows]
        if found is None or (
            held_dbm is not None and (shares_node(cell) or cell.surplus_db(found).min() < -ROUNDING_DB)
        ):
            return None
        powers_dbm[direction, rows] = found
    return powers_dbm


def _pair_costs(links: LinkBudget, powers_dbm: Floats) -> Floats:
    """The power that two links would cost each other in one cell, in units of the highest."""
    table_db = np.clip(links.table_db(), -500, 500)
    cost = np.exp(np.clip((table_db + powers_dbm - powers_dbm.max()) / DB, -100, 7))
    room = np.maximum(-np.expm1((table_db + table_db.T) / DB), 1e-3)
    # The small constant spreads even links that do not hear each other.
    costs: Floats = np.where(links[:, None].excludes(links), 1e9, (cost + cost.T) / room) + 1e-9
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
