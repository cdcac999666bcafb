"""Whether a link or hop that is out would in truth fit, whichever algorithm left it out."""

from dataclasses import dataclass

import numpy as np

from sinrgui.analysis.cells import Cell, audible_dbm, budget_of, cell_text, directed, row_name, rows_in
from sinrgui.analysis.newcomer import Newcomer, newcomer
from sinrgui.analysis.obstacles import MOST_SUSPECTS, Obstacle, cause, condition, minimal_set, rounding_story
from sinrgui.analysis.reception import disturbance_dbm, verdict_of
from sinrgui.model import Floats, Ints, LinkBudget, Monitor, Solution
from sinrgui.model.arrays import DB, add_db, sum_db
from sinrgui.model.phrases import listed
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.model.units import counted, db_text
from sinrgui.solvers.power.power_control import at_minimal_powers, minimal_powers_dbm, plan_layout, shares_node
from sinrgui.solvers.power.power_iteration import NeededPowers

MOST_OBSTACLES = 16
_CLOSE_SUSPECTS = 32
_LARGE_CELL = 500  # beyond this, raising a few powers is tried before all are computed afresh
_RAISING_ROUNDS = 30
_HEADROOM_DB = 0.01


@dataclass(frozen=True, eq=False)
class Placement:
    """Powers at which a link works in a cell: one for each of the `rows` that it affects, and then its own."""

    cell: Cell
    sentence: str
    rows: Ints
    powers_dbm: Floats
    reverse_powers_dbm: Floats | None

    @property
    def power_dbm(self) -> float:
        return float(self.powers_dbm[-1])


@dataclass(frozen=True, eq=False)
class Prospect:
    """The best cell for a link that is out or, if there is none, the obstacles in the first MOST_OBSTACLES cells."""

    sentence: str
    fit: Placement | None = None
    obstacles: tuple[Obstacle, ...] = ()

    @property
    def rows(self) -> tuple[int, ...]:
        """The transmissions to blame."""
        return tuple(dict.fromkeys(row for obstacle in self.obstacles for row in obstacle.rows))


def prospect(solution: Solution, item: int, monitor: Monitor | None = None) -> Prospect:
    """Explain a link that is out, or the hop that a packet lacks.

    The best cell is the first in which no other power must change, or else the first that it fits at all.
    A schedule gets a further slot only if no cell of its own will do.
    """
    monitor = monitor or Monitor()
    if (new := newcomer(solution, item)) is None:
        why = "is at its destination" if solution.served[item] else solution.why_unserved(item)
        return Prospect(f"{solution.item_ids[item]} {why}.")
    if unusable := _unusable(solution, new, Cell(new.after + 1, 1)):
        return Prospect(unusable.sentence, obstacles=(unusable,))
    solution = solution.replace(verdict=verdict_of(solution, monitor))
    cells = _open_cells(solution, new)
    for repower in (False, True):
        for cell in cells:
            if fit := _fit(solution, new, cell, repower, monitor):
                return Prospect(fit.sentence, fit)
    further = Cell(solution.slots + 1, 1)
    if not solution.goal.one_slot and new.may_take(further.slot):
        if fit := _fit(solution, new, further, True, monitor):
            return Prospect(f"{fit.sentence} That is a new slot.", fit)
        cells = cells or [further]
    obstacles = tuple(_obstacle(solution, new, cell, monitor) for cell in cells[:MOST_OBSTACLES])
    sentences = list(dict.fromkeys(obstacle.sentence for obstacle in obstacles))
    if len(sentences) > 1 and all(obstacle.kind != "unknown" for obstacle in obstacles):
        sentences = [f"{new.name} is blocked on every channel.", *sentences]
    return Prospect(" ".join(sentences[:3]), obstacles=obstacles)


def fit_in(solution: Solution, item: int, cell: Cell, monitor: Monitor | None = None) -> Placement | Obstacle:
    """The powers at which a link or hop that is out would work in one cell, or why there are none."""
    monitor, new = monitor or Monitor(), newcomer(solution, item)
    assert new is not None, "the packet lacks no hop"
    solution = solution.replace(verdict=verdict_of(solution, monitor))
    return (
        _unusable(solution, new, cell)
        or _fit(solution, new, cell, False, monitor)
        or _fit(solution, new, cell, True, monitor)
        or _obstacle(solution, new, cell, monitor)
    )


def forced_powers_dbm(solution: Solution, new: Newcomer, cell: Cell, reverse: bool, monitor: Monitor) -> Floats:
    """Powers for all rows and then for a newcomer that does not fit, such that the fault shows on the newcomer.

    It sends as if it were alone, and the others of the cell rise above it if they can.
    """
    sent, rows = directed(solution, reverse), rows_in(solution, cell)
    hops = _joined(solution, rows, new, reverse)
    own_dbm = _allowed_dbm(hops[-1:], float(hops.floor_dbm[-1]))
    if hops.nodes.power_per_node and (sent.sender == hops.senders[-1]).any():
        own_dbm = float(sent.power_dbm[sent.sender == hops.senders[-1]][0])
    powers_dbm = np.append(sent.power_dbm, own_dbm)
    rows = np.append(rows, len(sent))
    held = np.isin(hops.senders, new.ends) | np.isin(hops.receivers, new.ends) | ~hops.usable()
    if hops.nodes.power_per_node or held.all() or not np.isfinite(powers_dbm[rows]).all():
        return powers_dbm
    heard_dbm = hops.space.received_dbm(
        hops.senders[held], powers_dbm[rows[held]], hops.receivers[~held], None, monitor
    )
    others = hops[~held].disturbed_by(heard_dbm)
    if others.usable().all() and (others.surplus_db(powers_dbm[rows[~held]], monitor) < 0).any():
        raised_dbm = minimal_powers_dbm(others, monitor)
        powers_dbm[rows[~held]] = powers_dbm[rows[~held]] if raised_dbm is None else raised_dbm
    return powers_dbm


def _needed_dbm(solution: Solution, new: Newcomer, cell: Cell, reverse: bool) -> float:
    """The power that a newcomer needs against a cell as it is. It is minus infinite if nothing disturbs it."""
    space, sent = solution.instance.space, directed(solution, reverse)[rows_in(solution, cell)]
    own = new.budget.reversed() if reverse else new.budget
    with np.errstate(invalid="ignore"):
        heard_dbm = audible_dbm(sent.power_dbm) + space.gain_db(sent.sender, own.receivers)
        return float(own.needed_dbm(sum_db(np.fmax(heard_dbm, -np.inf)[None], axis=1))[0])


def _own_power_dbm(solution: Solution, new: Newcomer, cell: Cell, reverse: bool) -> float:
    own = new.budget.reversed() if reverse else new.budget
    return _allowed_dbm(own, _needed_dbm(solution, new, cell, reverse))


def _allowed_dbm(own: LinkBudget, wanted_dbm: float) -> float:
    """The allowed power that comes closest to what one link wants."""
    if not np.isfinite(wanted_dbm):
        wanted_dbm = 0.0 if own.nodes.continuous else own.nodes.lowest_dbm
    allowed_dbm = float(own.capped_dbm(np.array([wanted_dbm]))[0])
    return allowed_dbm if np.isfinite(allowed_dbm) else wanted_dbm


def _open_cells(solution: Solution, new: Newcomer) -> list[Cell]:
    """The cells in use and, of the empty ones, which are all alike, the first in each slot that is in use."""
    sent = solution.transmissions
    used = set(zip(sent.slot.tolist(), sent.channel.tolist(), strict=True))
    slots = [1] if solution.goal.one_slot else sorted({new.after + 1, *sent.slot.tolist()})
    cells: list[Cell] = []
    for slot in filter(new.may_take, slots):
        row = [Cell(slot, channel) for channel in range(1, solution.channels + 1)]
        empty = next((cell for cell in row if cell not in used), None)
        cells += [cell for cell in row if cell in used or cell == empty]
    return cells


def _joined(solution: Solution, rows: Ints, new: Newcomer, reverse: bool = False) -> LinkBudget:
    hops = budget_of(solution, rows).joined(new.budget)
    return hops.reversed() if reverse else hops


def _unusable(solution: Solution, new: Newcomer, cell: Cell) -> Obstacle | None:
    why = new.budget.why_unusable(0, solution.instance.node_ids, solution.duplex)
    return Obstacle("unusable", cell, f"{new.name} {why}.") if why else None


def _busy_node(solution: Solution, new: Newcomer, cell: Cell) -> Obstacle | None:
    instance, sent = solution.instance, solution.transmissions
    single = instance.radio.single_radio
    rivals = (sent.slot == cell.slot) & (single | (sent.channel == cell.channel))
    for node in new.ends:
        for row in np.flatnonzero(rivals & ((sent.sender == node) | (sent.receiver == node))).tolist():
            shared = f"{new.name} shares node {instance.node_ids[node]} with {row_name(solution, row)}"
            where = ", and a node has only one radio" if single else f" in {cell_text(solution, cell)}"
            return Obstacle("node", cell, f"{shared}{where}.", (row,), node)
    return None


def _fit(solution: Solution, new: Newcomer, cell: Cell, repower: bool, monitor: Monitor) -> Placement | None:
    """Without `repower`, the other links keep their powers."""
    monitor.check()
    rows = rows_in(solution, cell)
    hops = _joined(solution, rows, new)
    if _busy_node(solution, new, cell) or shares_node(hops) or not hops.usable(solution.duplex).all():
        return None
    alone = not len(rows)
    if hops.nodes.power_per_node:
        rows, found = np.arange(len(solution.transmissions)), _node_powers(solution, new, cell, repower, monitor)
    else:
        found = _cell_powers(solution, new, cell, repower, monitor)
    if found is None:
        return None
    sentence = f"{new.name} would fit in {cell_text(solution, cell)} at {db_text(found[0][-1], 'dBm')}"
    if solution.duplex:
        sentence += f" ({db_text(found[1][-1], 'dBm')} in reverse)"
    if repower and hops.nodes.power_per_node:
        sentence += ", if the powers of nodes are adjusted"
    elif not alone:
        sentence += ", if other powers there are adjusted" if repower else ", with no other power changed"
    return Placement(cell, f"{sentence}.", rows, found[0], found[1] if solution.duplex else None)


def _node_powers(solution: Solution, new: Newcomer, cell: Cell, repower: bool, monitor: Monitor) -> list[Floats] | None:
    """With one power to a node, a link's ends may have theirs already, and a change reaches every cell."""
    ways = (False, True)[: 1 + solution.duplex]
    given = [np.append(directed(solution, reverse).power_dbm, np.nan) for reverse in ways]
    tried = solution.replace(transmissions=new.added_to(solution.transmissions, cell, *given))
    if not tried.budget.usable(solution.duplex).all():
        return None
    if repower:
        sent = at_minimal_powers(tried, monitor)
        return None if sent is None else [directed(tried.replace(transmissions=sent), way).power_dbm for way in ways]
    links, layout = plan_layout(tried)
    powers_dbm = layout.largest(audible_dbm(np.concatenate(given))).reshape(len(ways), -1)
    for reverse, each in zip(ways, powers_dbm, strict=True):
        if each[-1] == -np.inf:
            each[-1] = _own_power_dbm(solution, new, cell, reverse)
    if not np.isfinite(powers_dbm).all():
        return None
    short_db = (NeededPowers(links, layout, monitor)(powers_dbm.ravel()) - powers_dbm.ravel()).reshape(len(ways), -1)
    return list(powers_dbm) if short_db[:, rows_in(tried, cell)].max() <= TOLERANCE_DB / 2 else None


def _cell_powers(solution: Solution, new: Newcomer, cell: Cell, repower: bool, monitor: Monitor) -> list[Floats] | None:
    rows = rows_in(solution, cell)
    hops = _joined(solution, rows, new)
    large = len(rows) > _LARGE_CELL
    if repower and large and minimal_set(hops, len(rows), solution.duplex, monitor, _CLOSE_SUSPECTS):
        return None
    found = []
    for reverse in (False, True)[: 1 + solution.duplex]:
        powers_dbm = _adapted(solution, new, cell, reverse, _RAISING_ROUNDS if repower and large else 1, monitor)
        if powers_dbm is None and repower:
            powers_dbm = minimal_powers_dbm(_joined(solution, rows, new, reverse), monitor)
        if powers_dbm is None:
            return None
        found.append(powers_dbm)
    return found


def _adapted(
    solution: Solution, new: Newcomer, cell: Cell, reverse: bool, rounds: int, monitor: Monitor
) -> Floats | None:
    """Switch the link on at the power that it needs; in further rounds, those who fall short raise theirs."""
    rows = rows_in(solution, cell)
    hops = _joined(solution, rows, new, reverse)
    powers_dbm = np.append(directed(solution, reverse).power_dbm[rows], -np.inf)
    own_dbm = _needed_dbm(solution, new, cell, reverse)
    if not np.isfinite(powers_dbm[:-1]).all() or (powers_dbm > hops.highest_dbm + TOLERANCE_DB).any():
        return None
    disturbed_dbm = disturbance_dbm(solution, verdict_of(solution, monitor), rows, reverse, monitor)
    own_dbm = _own_power_dbm(solution, new, cell, reverse) if own_dbm == -np.inf else own_dbm
    wanted_dbm = np.append(disturbed_dbm + hops.factor_db[:-1], own_dbm)
    short = np.array([len(rows)])
    for done in range(rounds):
        if not (wanted_dbm[short] < hops[short].highest_dbm + TOLERANCE_DB / 2).all():
            return None
        raised_dbm = hops[short].capped_dbm(wanted_dbm[short] + (_HEADROOM_DB if done else 0))
        added_dbm = raised_dbm + DB * np.log(-np.expm1((powers_dbm[short] - raised_dbm) / DB) + 1e-300)
        powers_dbm[short] = raised_dbm
        wanted_dbm = add_db(wanted_dbm, hops.factor_db + _heard_dbm(hops, short, added_dbm, monitor))
        short = np.flatnonzero(wanted_dbm > powers_dbm + TOLERANCE_DB / 2)
        if not len(short):
            return powers_dbm
    return None


def _heard_dbm(hops: LinkBudget, sending: Ints, powers_dbm: Floats, monitor: Monitor) -> Floats:
    """The interference that some of the hops cause at the receivers of all."""
    space, heard_dbm, senders = hops.space, np.empty(len(hops)), hops.senders[sending]
    silent = np.setdiff1d(np.arange(len(hops)), sending)
    heard_dbm[silent] = space.received_dbm(senders, powers_dbm, hops.receivers[silent], monitor=monitor)
    heard_dbm[sending] = space.received_dbm(
        senders, powers_dbm, hops.receivers[sending], np.arange(len(senders)), monitor
    )
    return heard_dbm


def _obstacle(solution: Solution, new: Newcomer, cell: Cell, monitor: Monitor) -> Obstacle:
    if busy := _busy_node(solution, new, cell):
        return busy
    rows = rows_in(solution, cell)
    name, where, hops = new.name, cell_text(solution, cell), _joined(solution, rows, new)
    found = minimal_set(hops, len(rows), solution.duplex, monitor)
    if found is None and hops.nodes.power_per_node and len(rows) <= MOST_SUSPECTS:
        sentence = f"{name} could share {where} at other powers, but each node keeps one power for all its slots."
        return Obstacle("node power", cell, sentence)
    if found is None:
        nearest = counted(min(len(rows), MOST_SUSPECTS), "link")
        sentence = f"No powers were found for {name} in {where}, though it can join the {nearest} closest to it."
        return Obstacle("unknown", cell, sentence)
    blamed = tuple(int(rows[i]) for i in found if i < len(rows))
    names = listed([row_name(solution, row) for row in blamed])
    if len(blamed) == len(found):
        return Obstacle("broken cell", cell, f"In {where}, no powers make {names} work, even without {name}.", blamed)
    kind = cause(hops[found], solution.duplex, monitor)
    sentence = (
        f"{name} cannot share {where} with {names}{' together' * (len(blamed) > 1)} {condition(kind, hops[found])}."
    )
    if kind == "power level":
        each = [row_name(solution, rows[i]) if i < len(rows) else name for i in found]
        sentence += rounding_story(hops[found], each, solution.duplex, monitor)
    return Obstacle(kind, cell, sentence, blamed)
