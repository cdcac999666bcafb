"""Staying close to an earlier solution, so that the picture does not flicker while a node is dragged."""

from collections import Counter

import numpy as np

from sinrgui.model import Instance, Ints, Options
from sinrgui.model.arrays import groups
from sinrgui.solvers.graphs.paths import Path
from sinrgui.solvers.link_cells import OUT, cells_by_link
from sinrgui.solvers.search.assignment import Assignment
from sinrgui.solvers.search.corridors import Corridors


def earlier_cells(instance: Instance, options: Options, usable: Ints, channels: int) -> Ints | None:
    """For each usable link, the cell that the link of the same id had in `options.start`. None if that is no help."""
    start = options.start
    if start is None or start.problem != options.problem:
        return None
    sent, ids = start.transmissions, start.item_ids
    link = np.array([instance.link_index.get(ids[item], OUT) for item in sent.item.tolist()], np.intp)
    slot = np.unique(sent.slot, return_inverse=True)[1]
    kept = (link != OUT) & (sent.channel >= 1) & (sent.channel <= channels)
    cell = cells_by_link(usable, link[kept], (slot * channels + sent.channel - 1)[kept])
    return cell if (cell != OUT).any() else None


def earlier_journeys(
    instance: Instance, options: Options, corridors: Corridors, channels: int
) -> tuple[dict[int, Path], Ints] | None:
    """Paths, and for each of their hops its cell in `options.start` or OUT. A route is kept if it is still one."""
    start = options.start
    if start is None or start.problem != options.problem:
        return None
    sent = start.transmissions[np.argsort(start.transmissions.slot, kind="stable")]
    slot = np.unique(sent.slot, return_inverse=True)[1]
    cell = slot * channels + np.clip(sent.channel - 1, 0, channels - 1)
    node = np.array([instance.node_index.get(name, OUT) for name in start.instance.node_ids], np.intp)
    paths, cells = dict(corridors.paths), {}
    for rows in groups(sent.item):
        packet = instance.packet_index.get(start.item_ids[sent.item[rows[0]]], OUT)
        nodes = node[np.append(sent.sender[rows[0]], sent.receiver[rows])]
        if packet in paths and _may_take(corridors, packet, nodes):
            paths[packet], cells[packet] = tuple(nodes.tolist()), cell[rows]
    if not cells:
        return None
    return paths, np.concatenate([cells.get(packet, np.full(len(path) - 1, OUT)) for packet, path in paths.items()])


def _may_take(corridors: Corridors, packet: int, nodes: Ints) -> bool:
    path = corridors.paths[packet]
    if not corridors.routing:
        return path == tuple(nodes.tolist())
    same_ends = (nodes[0], nodes[-1]) == (path[0], path[-1])
    return bool(same_ends and nodes.min() >= 0 and corridors.find(nodes[:-1], nodes[1:]).min() >= 0)


def closest_to_earlier(found: Assignment, home: Ints) -> Ints:
    """Cells for at least as much weight in no more slots, with as many links as can easily be in their home cells."""
    if (found.cell_of == home).all():
        return home
    slots = np.unique(found.cell_of[found.cell_of != OUT] // found.channels)
    assignment = Assignment(found.coupling, len(slots) * found.channels, found.channels, found.effort)
    assignment.adopt(_renamed(found, slots, home))
    if len(assignment.waiting) > len(found.waiting):  # a cell at the very edge failed by rounding
        return found.cell_of
    for _ in range(3):
        astray = np.flatnonzero((home != OUT) & (home < len(assignment.cells)) & (assignment.cell_of != home))
        if not sum(_move_back(assignment, link, home) for link in astray.tolist()):
            break
    if len(assignment.waiting):
        assignment.place_all(assignment.fitting_anywhere(assignment.waiting), may_open=False)
    return assignment.cell_of


def _renamed(found: Assignment, slots: Ints, home: Ints) -> Ints:
    """The same cells, or with `single_radio` the same slots, each under the number that most of its links had."""
    placed = found.cell_of != OUT
    slot, channel = np.divmod(found.cell_of, found.channels)
    cell = np.searchsorted(slots, slot) * found.channels + channel
    step = found.channels if found.one_radio and len(slots) > 1 else 1
    count = len(slots) * found.channels // step
    both = placed & (home != OUT) & (home // step < count)
    names, taken = np.full(count, OUT), np.zeros(count, bool)
    for (old, new), _ in Counter(zip(cell[both] // step, home[both] // step, strict=True)).most_common():
        if names[old] == OUT and not taken[new]:
            names[old], taken[new] = new, True
    names[names == OUT] = np.flatnonzero(~taken)
    return np.where(placed, names[np.where(placed, cell // step, 0)] * step + cell % step, OUT)


def _move_back(assignment: Assignment, link: int, home: Ints) -> bool:
    """Move a link home if it fits there, or if it can change places with the stranger who is most in its way."""
    cell = int(home[link])
    if assignment.cell_of[link] == cell:
        return False
    trial = assignment.cells.trial(np.array([link]), slice(cell, cell + 1))
    moves = {link: cell}
    if not trial.fits[0, 0]:
        members = assignment.cells.links_in(cell)
        culprit = int(members[assignment.cells.blame(trial)[0, 0].argmax()])
        weights = assignment.coupling.weights
        loses = weights is not None and assignment.cell_of[link] == OUT and weights[link] < weights[culprit]
        if home[culprit] == cell or loses:
            return False
        moves[culprit] = int(assignment.cell_of[link])
    return assignment.rearrange(moves)
