"""Whether a link that is out would in truth fit, whichever algorithm left it out."""

from dataclasses import dataclass

import numpy as np

from sinrgui.analysis.cells import Cell, audible_dbm, cell_text, directed, listed, row_name, rows_in
from sinrgui.analysis.obstacles import MOST_SUSPECTS, Obstacle, cause, minimal_set
from sinrgui.analysis.reception import disturbance_dbm, verdict_of
from sinrgui.model import Floats, Ints, Monitor, Solution, Space
from sinrgui.model.arrays import DB, add_db, sum_db
from sinrgui.model.measure import Hops
from sinrgui.model.units import counted, db_text
from sinrgui.model.verifier import TOLERANCE_DB
from sinrgui.solvers.power_control import minimal_powers_dbm, shares_node

MOST_OBSTACLES = 16
_CLOSE_SUSPECTS = 32
_LARGE_CELL = 500  # beyond this, raising a few powers is tried before all are computed afresh
_RAISING_ROUNDS = 30
_HEADROOM_DB = 0.01


@dataclass(frozen=True, eq=False)
class Fit:
    """Powers at which a link works in a cell: one for each of the cell's `rows`, and then the link's own."""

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
    fit: Fit | None = None
    obstacles: tuple[Obstacle, ...] = ()

    @property
    def rows(self) -> tuple[int, ...]:
        """The transmissions to blame."""
        return tuple(dict.fromkeys(row for obstacle in self.obstacles for row in obstacle.rows))


def prospect(solution: Solution, item: int, monitor: Monitor | None = None) -> Prospect:
    """Explain a link that is out, or a packet that is not sent.

    The best cell is the first in which no other power must change, or else the first that it fits at all.
    A schedule gets a further slot only if no cell of its own will do.
    """
    monitor, name = monitor or Monitor(), solution.item_ids[item]
    if solution.options.moves_packets:
        why = "is at its destination" if solution.served[item] else solution.why_unserved(item)
        return Prospect(f"{name} {why}.")
    if unusable := _unusable(solution, item, Cell(1, 1)):
        return Prospect(unusable.sentence, obstacles=(unusable,))
    solution = solution.replace(verdict=verdict_of(solution, monitor))
    cells = _open_cells(solution)
    for repower in (False, True):
        for cell in cells:
            if fit := _fit(solution, item, cell, repower, monitor):
                return Prospect(fit.sentence, fit)
    if solution.problem != "capacity" and (fit := _fit(solution, item, Cell(solution.slots + 1, 1), True, monitor)):
        return Prospect(f"{fit.sentence} That is a new slot.", fit)
    obstacles = tuple(_obstacle(solution, item, cell, monitor) for cell in cells[:MOST_OBSTACLES])
    sentences = list(dict.fromkeys(obstacle.sentence for obstacle in obstacles))
    if len(sentences) > 1 and all(obstacle.kind != "unknown" for obstacle in obstacles):
        sentences = [f"{name} fits none of the {len(cells):,} channels.", *sentences]
    return Prospect(" ".join(sentences[:3]), obstacles=obstacles)


def fit_in(solution: Solution, link: int, cell: Cell, monitor: Monitor | None = None) -> Fit | Obstacle:
    """The powers at which a link that is out would work in one cell, or why there are none."""
    monitor = monitor or Monitor()
    solution = solution.replace(verdict=verdict_of(solution, monitor))
    return (
        _unusable(solution, link, cell)
        or _fit(solution, link, cell, False, monitor)
        or _fit(solution, link, cell, True, monitor)
        or _obstacle(solution, link, cell, monitor)
    )


def needed_dbm(solution: Solution, link: int, cell: Cell, reverse: bool = False) -> float:
    """The power that a link needs against a cell as it is. It is minus infinite if nothing disturbs it."""
    space, sent = solution.instance.space, directed(solution, reverse)[rows_in(solution, cell)]
    own = _joined(solution, np.empty(0, np.intp), link, reverse)
    with np.errstate(invalid="ignore"):
        heard_dbm = audible_dbm(sent.power_dbm) + space.gain_db(sent.sender, own.receivers)
        disturbed_dbm = add_db(sum_db(np.fmax(heard_dbm, -np.inf)[None], axis=1), space.radio.noise_dbm)
        return float((space.radio.beta_db + disturbed_dbm - space.gain_db(own.senders, own.receivers))[0])


def _open_cells(solution: Solution) -> list[Cell]:
    """The cells in use and, of the empty ones, which are all alike, the first in each slot that is in use."""
    sent = solution.transmissions
    used = set(zip(sent.slot.tolist(), sent.channel.tolist(), strict=True))
    slots = [1] if solution.problem == "capacity" else sorted({1, *sent.slot[sent.slot > 0].tolist()})
    cells: list[Cell] = []
    for slot in slots:
        row = [Cell(slot, channel) for channel in range(1, solution.channels + 1)]
        empty = next((cell for cell in row if cell not in used), None)
        cells += [cell for cell in row if cell in used or cell == empty]
    return cells


def _joined(solution: Solution, rows: Ints, link: int, reverse: bool = False) -> Hops:
    instance, sent = solution.instance, solution.transmissions
    senders = np.append(sent.sender[rows], instance.senders[link])
    receivers = np.append(sent.receiver[rows], instance.receivers[link])
    return Hops.between(instance.space, *((receivers, senders) if reverse else (senders, receivers)))


def _unusable(solution: Solution, link: int, cell: Cell) -> Obstacle | None:
    instance = solution.instance
    why = instance.why_unusable(instance.senders[link], instance.receivers[link], duplex=solution.duplex)
    return Obstacle("unusable", cell, f"{instance.link_ids[link]} {why}.") if why else None


def _busy_node(solution: Solution, link: int, cell: Cell) -> Obstacle | None:
    instance, sent = solution.instance, solution.transmissions
    single = instance.radio.single_radio
    rivals = (sent.slot == cell.slot) & (single | (sent.channel == cell.channel))
    for node in (int(instance.senders[link]), int(instance.receivers[link])):
        for row in np.flatnonzero(rivals & ((sent.sender == node) | (sent.receiver == node))).tolist():
            shared = f"{instance.link_ids[link]} shares node {instance.node_ids[node]} with {row_name(solution, row)}"
            where = ", and a node has only one radio" if single else f" in {cell_text(solution, cell)}"
            return Obstacle("node", cell, f"{shared}{where}.", (row,), node)
    return None


def _fit(solution: Solution, link: int, cell: Cell, repower: bool, monitor: Monitor) -> Fit | None:
    """Without `repower`, the other links keep their powers."""
    monitor.check()
    instance, rows = solution.instance, rows_in(solution, cell)
    hops = _joined(solution, rows, link)
    if _busy_node(solution, link, cell) or shares_node(hops.senders, hops.receivers):
        return None
    if not instance.usable(hops.senders, hops.receivers, duplex=solution.duplex).all():
        return None
    large = len(rows) > _LARGE_CELL
    if repower and large and minimal_set(instance, hops, len(rows), solution.duplex, monitor, _CLOSE_SUSPECTS):
        return None
    found = []
    for reverse in (False, True)[: 1 + solution.duplex]:
        powers_dbm = _adapted(solution, link, cell, reverse, _RAISING_ROUNDS if repower and large else 1, monitor)
        if powers_dbm is None and repower:
            hops = _joined(solution, rows, link, reverse)
            powers_dbm = minimal_powers_dbm(instance.space, hops.senders, hops.receivers, monitor)
        if powers_dbm is None:
            return None
        found.append(powers_dbm)
    sentence = f"{instance.link_ids[link]} would fit in {cell_text(solution, cell)} at {db_text(found[0][-1], 'dBm')}"
    if solution.duplex:
        sentence += f" ({db_text(found[1][-1], 'dBm')} in reverse)"
    if len(rows):
        sentence += ", if other powers there are adjusted" if repower else ", with no other power changed"
    return Fit(cell, f"{sentence}.", rows, found[0], found[1] if solution.duplex else None)


def _adapted(solution: Solution, link: int, cell: Cell, reverse: bool, rounds: int, monitor: Monitor) -> Floats | None:
    """Switch the link on at the power that it needs; in further rounds, those who fall short raise theirs."""
    space, rows = solution.instance.space, rows_in(solution, cell)
    hops, limit_dbm = _joined(solution, rows, link, reverse), space.radio.max_power_dbm
    powers_dbm = np.append(directed(solution, reverse).power_dbm[rows], -np.inf)
    own_dbm = needed_dbm(solution, link, cell, reverse)
    if not np.isfinite(powers_dbm[:-1]).all() or powers_dbm.max() > limit_dbm + TOLERANCE_DB:
        return None
    disturbed_dbm = disturbance_dbm(solution, verdict_of(solution, monitor), rows, reverse, monitor)
    factor_db = space.radio.beta_db - space.gain_db(hops.senders, hops.receivers)
    wanted_dbm = np.append(disturbed_dbm + factor_db[:-1], min(0.0, limit_dbm) if own_dbm == -np.inf else own_dbm)
    short = np.array([len(rows)])
    for done in range(rounds):
        if not wanted_dbm[short].max() < limit_dbm + TOLERANCE_DB / 2:
            return None
        raised_dbm = np.minimum(wanted_dbm[short] + (_HEADROOM_DB if done else 0), limit_dbm)
        added_dbm = raised_dbm + DB * np.log(-np.expm1((powers_dbm[short] - raised_dbm) / DB) + 1e-300)
        powers_dbm[short] = raised_dbm
        wanted_dbm = add_db(wanted_dbm, factor_db + _heard_dbm(space, hops, short, added_dbm, monitor))
        short = np.flatnonzero(wanted_dbm > powers_dbm + TOLERANCE_DB / 2)
        if not len(short):
            return powers_dbm
    return None


def _heard_dbm(space: Space, hops: Hops, sending: Ints, powers_dbm: Floats, monitor: Monitor) -> Floats:
    """The interference that some of the hops cause at the receivers of all."""
    heard_dbm, senders = np.empty(len(hops)), hops.senders[sending]
    silent = np.setdiff1d(np.arange(len(hops)), sending)
    heard_dbm[silent] = space.received_dbm(senders, powers_dbm, hops.receivers[silent], monitor=monitor)
    heard_dbm[sending] = space.received_dbm(
        senders, powers_dbm, hops.receivers[sending], np.arange(len(senders)), monitor
    )
    return heard_dbm


def _obstacle(solution: Solution, link: int, cell: Cell, monitor: Monitor) -> Obstacle:
    if busy := _busy_node(solution, link, cell):
        return busy
    instance, rows = solution.instance, rows_in(solution, cell)
    name, where, hops = instance.link_ids[link], cell_text(solution, cell), _joined(solution, rows, link)
    found = minimal_set(instance, hops, len(rows), solution.duplex, monitor)
    if found is None:
        nearest = counted(min(len(rows), MOST_SUSPECTS), "link")
        sentence = f"No powers were found for {name} in {where}, though it can join the {nearest} closest to it."
        return Obstacle("unknown", cell, sentence)
    blamed = tuple(int(rows[i]) for i in found if i < len(rows))
    names = listed([row_name(solution, row) for row in blamed])
    if len(blamed) == len(found):
        return Obstacle("broken cell", cell, f"In {where}, no powers make {names} work, even without {name}.", blamed)
    kind = cause(instance, hops[found], solution.duplex, monitor)
    how = f"within the limit of {db_text(instance.radio.max_power_dbm, 'dBm')}"
    together = f"{names}{' together' if len(blamed) > 1 else ''} {how if kind == 'power limit' else 'at any powers'}"
    return Obstacle(kind, cell, f"{name} cannot share {where} with {together}.", blamed)
