"""Edits of a solution by hand. Each gives a new solution without a verdict: `verified` supplies that.

Rates and shares of time stay as they were, until `rerated` suits them to the edit.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sinrgui.analysis.cells import Cell, cell_of, cell_text, directed, row_name, rows_of
from sinrgui.analysis.insertion import Placement, fit_in, forced_powers_dbm, prospect
from sinrgui.analysis.newcomer import lacking, newcomer
from sinrgui.analysis.obstacles import Obstacle, cause, condition, minimal_set, most_troubled, rounding_story
from sinrgui.analysis.rates.trials import best_trial
from sinrgui.model import InputError, Instance, Ints, Monitor, Solution, Transmissions
from sinrgui.model.arrays import groups
from sinrgui.model.phrases import listed
from sinrgui.model.units import counted
from sinrgui.solvers.power.power_control import at_minimal_powers, cell_powers_dbm


@dataclass(frozen=True, eq=False)
class Fixed:
    """The solution with minimal powers in every cell that has any, and an obstacle for each cell that has none."""

    solution: Solution
    sentence: str
    obstacles: tuple[Obstacle, ...]


def put_in(solution: Solution, item: int, cell: Cell | None = None, monitor: Monitor | None = None) -> Solution:
    """Add a link, or the hop that a packet lacks, as the last row, in the given cell or the best one.

    It gets powers that work if there are any. If there are none, the others are spared as far as can be.
    """
    monitor = monitor or Monitor()
    if not solution.options.moves_packets and not len(lacking(solution, np.array([item]))):
        solution = take_out(solution, rows_of(solution, item)[-1:])
    if (new := newcomer(solution, item)) is None:
        raise InputError(prospect(solution, item).sentence)
    if cell is not None:
        _check(solution, cell)
    if solution.goal.has_rates:
        return _by_hand(solution, best_trial(solution, item, cell, monitor).plan.transmissions)
    fit: Placement | Obstacle | None
    if cell is None:
        found = prospect(solution, item, monitor)
        fit, cell = found.fit, (found.fit or min(found.obstacles, key=lambda each: each.kind == "node")).cell
    else:
        fit = fit_in(solution, item, cell, monitor)
    sent, powers = solution.transmissions, []
    for reverse in (False, True)[: 1 + solution.duplex]:
        if isinstance(fit, Placement):
            powers.append(np.append(directed(solution, reverse).power_dbm, 0.0))
            powers[-1][np.append(fit.rows, len(sent))] = fit.reverse_powers_dbm if reverse else fit.powers_dbm
        else:
            powers.append(forced_powers_dbm(solution, new, cell, reverse, monitor))
    return _by_hand(solution, new.added_to(sent, cell, *powers))


def take_out(solution: Solution, rows: ArrayLike) -> Solution:
    sent = solution.transmissions
    return _by_hand(solution, sent[~np.isin(np.arange(len(sent)), rows)])


def move(solution: Solution, row: int, cell: Cell) -> Solution:
    """Move a transmission to another cell. It keeps its row and its power."""
    _check(solution, cell)
    sent = solution.transmissions
    slot, channel = sent.slot.copy(), sent.channel.copy()
    slot[row], channel[row] = cell
    return _by_hand(solution, sent.replace(slot=slot, channel=channel))


def set_power(solution: Solution, row: int, power_dbm: float, *, reverse: bool = False) -> Solution:
    if not math.isfinite(power_dbm):
        raise InputError(f"a power must be a finite number of dBm, not {power_dbm}")
    if reverse and not solution.duplex:
        raise InputError("only a duplex solution has reverse powers")
    powers_dbm = directed(solution, reverse).power_dbm.copy()
    powers_dbm[row] = power_dbm
    column = "reverse_power_dbm" if reverse else "power_dbm"
    return _by_hand(solution, solution.transmissions.replace(**{column: powers_dbm}))


def fix_powers(solution: Solution, monitor: Monitor | None = None) -> Fixed:
    """Give every cell its minimal powers. A cell that has none keeps its powers, and a minimal set says why."""
    monitor, instance, sent = monitor or Monitor(), solution.instance, solution.transmissions
    forward, backward = sent.power_dbm.copy(), directed(solution, True).power_dbm.copy()
    usable, cells = solution.budget.usable(solution.duplex), sent.cells()
    obstacles = []
    for done, rows in enumerate(cells):
        monitor.progress("Fixing powers", done / len(cells))
        powers = None
        if usable[rows].all():
            powers = cell_powers_dbm(solution.budget[rows], duplex=solution.duplex, monitor=monitor)
        if powers is None:
            obstacles.append(_shared_node(solution, rows) or _obstacle(solution, rows, monitor))
        else:
            forward[rows], backward[rows] = powers
    if instance.radio.single_radio:
        clashes = (_shared_node(solution, rows) for rows in groups(sent.slot))
        obstacles += [clash for clash in clashes if clash and clash not in obstacles]
    fixed = sent.replace(power_dbm=forward, reverse_power_dbm=backward if solution.duplex else None)
    sentence = "All powers are now the least that work."
    if solution.goal.has_rates:
        sentence = "Every link has the least power that carries its rate."
    if instance.transceivers.power_per_node and not obstacles:
        joint, sentence = (
            at_minimal_powers(solution, monitor),
            "Every node has the least power that serves all its links.",
        )
        fixed = sent if joint is None else joint
        if joint is None:
            why = "Each slot and channel can work alone, but not with one power for each node."
            obstacles.append(Obstacle("node power", cell_of(solution, 0), why))
    if obstacles:
        more = f" There {'is' if len(obstacles) == 2 else 'are'} {counted(len(obstacles) - 1, 'more obstacle')}."
        sentence = obstacles[0].sentence + (more if obstacles[1:] else "")
    return Fixed(_by_hand(solution, fixed), sentence, tuple(obstacles))


def carry_over(solution: Solution, instance: Instance) -> Solution:
    """The same cells and powers on an edited instance, matched by id. What no longer exists is dropped."""
    old, sent = solution.instance, solution.transmissions
    if solution.options.moves_packets:
        item = _renumbered(sent.item, old.packet_ids, instance.packet_ids)
        sender, receiver = (_renumbered(end, old.node_ids, instance.node_ids) for end in (sent.sender, sent.receiver))
    else:
        item = _renumbered(sent.item, old.link_ids, instance.link_ids)
        sender, receiver = (np.append(end, -1)[item] for end in (instance.senders, instance.receivers))
    moved = sent.replace(item=item, sender=sender, receiver=receiver)[(item >= 0) & (sender >= 0) & (receiver >= 0)]
    return _by_hand(solution.replace(instance=instance), moved)


def _renumbered(indices: Ints, old_ids: Sequence[str], new_ids: Sequence[str]) -> Ints:
    if old_ids is new_ids:
        return indices
    index = {name: i for i, name in enumerate(new_ids)}
    return np.array([index.get(old_ids[i], -1) for i in indices.tolist()], np.intp)


def _by_hand(solution: Solution, sent: Transmissions) -> Solution:
    left_out, shares = "is not in this solution", solution.shares
    return Solution(solution.instance, solution.options, sent, left_out=left_out, source="hand", shares=shares)


def _check(solution: Solution, cell: Cell) -> None:
    if not 1 <= cell.channel <= solution.channels:
        raise InputError(f"channels run from 1 to {solution.channels}, so there is no channel {cell.channel}")
    if cell.slot < 1 or (solution.goal.one_slot and cell.slot > 1):
        raise InputError(f"{solution.problem} has no slot {cell.slot}")


def _shared_node(solution: Solution, rows: Ints) -> Obstacle | None:
    """Two of the rows that use one node. Unusable ones are left to `_obstacle`, as each is a minimal set alone."""
    instance, sent = solution.instance, solution.transmissions
    rows = rows[solution.budget[rows].usable(solution.duplex)]
    user: dict[int, int] = {}
    for row, *ends in zip(rows.tolist(), sent.sender[rows].tolist(), sent.receiver[rows].tolist(), strict=True):
        for node in ends:
            if (first := user.setdefault(node, row)) != row:
                cell, names = cell_of(solution, row), f"{row_name(solution, first)} and {row_name(solution, row)}"
                where = cell_text(solution, cell) if cell == cell_of(solution, first) else f"slot {cell.slot}"
                sentence = f"In {where}, {names} share node {instance.node_ids[node]}."
                return Obstacle("node", cell, sentence, (first, row), node)
    return None


def _obstacle(solution: Solution, rows: Ints, monitor: Monitor) -> Obstacle:
    instance, duplex = solution.instance, solution.duplex
    hops, cell = solution.budget[rows], cell_of(solution, int(rows[0]))
    found = minimal_set(hops, most_troubled(hops, duplex, monitor), duplex, monitor)
    where = f"In {cell_text(solution, cell)},"
    if found is None:
        return Obstacle("unknown", cell, f"{where} no powers were found, nor a small set of links that is to blame.")
    kind, blamed = cause(hops[found], duplex, monitor), tuple(sorted(rows[found].tolist()))
    names = listed([row_name(solution, row) for row in blamed])
    if kind == "unusable":
        why = solution.budget.why_unusable(blamed[0], instance.node_ids, duplex)
        return Obstacle(kind, cell, f"{where} {names} {why}.", blamed)
    how = f" {condition(kind, hops[found])}" if kind == "power limit" else ""
    rates = " at their rates" if solution.goal.has_rates else ""
    sentence = f"{where} no powers{how} make {names} work together{rates}."
    if kind == "power level":
        story = rounding_story(hops[found], [row_name(solution, row) for row in rows[found]], duplex, monitor)
        sentence = f"{where} {names} do not work together {condition(kind, hops[found])}.{story}"
    return Obstacle(kind, cell, sentence, blamed)
