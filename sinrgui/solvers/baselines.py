"""Baselines without power control: a link's power depends on its length alone, up to one factor for each cell.

Links go from short to long into the first cell that some factor within the power limit still makes work.
"""

from collections import defaultdict
from functools import partial

import numpy as np

from sinrgui.model import Bools, Floats, Instance, Ints, Monitor, Options, Solution, Space, Transmissions
from sinrgui.model.arrays import DB, groups
from sinrgui.model.measure import Hops
from sinrgui.model.radio import limit_binds
from sinrgui.solvers.link_cells import OUT, placed_links
from sinrgui.solvers.power_control import HAIR, without_noise

_ROUNDING = 1e-12


def uniform(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    return _oblivious(instance, options, monitor, 0.0, "uniform")


def square_root(instance: Instance, options: Options, monitor: Monitor, among: Ints | None = None) -> Solution:
    return _oblivious(instance, options, monitor, 0.5, "square-root", among)


def linear(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    return _oblivious(instance, options, monitor, 1.0, "linear")


def length_classes(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    """Uniform powers, with one class ⌊log₂ length⌋ to a cell. For `capacity`, the fullest cells get the channels."""
    links = _short_to_long(instance, options)
    cell = np.full(len(links), OUT)
    taken: defaultdict[int, list[int]] = defaultdict(list)
    for rows in groups(np.frexp(instance.lengths[links])[1].astype(np.intp)):
        if options.problem == "capacity":
            taken.clear()  # each class has all channels to itself, until the fullest cells are chosen
        cell[rows] = _first_fit(instance, options, links[rows], 0.0, int(cell.max()) + 1, taken, monitor)
    if options.problem == "capacity":
        cell = _fullest_cells(instance, links, cell, options.channels)
    sent = _transmissions(instance, options, links, cell, 0.0, monitor)
    return Solution(instance, options, sent, left_out="got no place on a channel of its length class")


def work(links: int) -> float:
    """About how many microseconds it takes to place so many links."""
    return links * (50 + links / 150)


def _oblivious(
    instance: Instance, options: Options, monitor: Monitor, exponent: float, name: str, among: Ints | None = None
) -> Solution:
    """Powers proportional to length^(α · exponent)."""
    links = _short_to_long(instance, options)
    links = links if among is None else links[np.isin(links, among)]
    cell = _first_fit(instance, options, links, exponent, 0, defaultdict(list), monitor)
    sent = _transmissions(instance, options, links, cell, exponent, monitor)
    return Solution(instance, options, sent, left_out=f"does not fit beside the shorter links at {name} powers")


def _short_to_long(instance: Instance, options: Options) -> Ints:
    usable = instance.usable_links(duplex=options.duplex)
    return usable[Hops.of_links(instance)[usable].short_to_long()]


class _Loads:
    """For each placed link, in one direction, the share of its signal / β that interference takes."""

    def __init__(self, space: Space, senders: Ints, receivers: Ints, exponent: float) -> None:
        self._space, self._count = space, 0
        radio, lengths, loss_db = space.radio, space.distance(senders, receivers), -space.gain_db(senders, receivers)
        self._limited = limit_binds(radio)
        # Under noise, interference must leave some room, or no finite power would do.
        self._most = 1 - HAIR if radio.noise_mw else 1 + _ROUNDING
        self._ends = np.stack([senders, receivers])
        # Link j loads link i with β · (reach[j] · need[i] / distance)^α.
        reach, need = lengths**exponent, lengths ** (1 - exponent)
        noise_db = radio.beta_db + radio.noise_dbm + (1 - exponent) * loss_db - radio.max_power_dbm
        self._facts = np.stack([reach, need, exponent * loss_db, noise_db, np.zeros(len(senders))])
        self._tried: tuple[Floats, Floats] = np.empty(0), np.empty(0)

    def refusing(self, link: int, cell: Ints, cells: int) -> Bools:
        """Which cells would not work with this link. `cell` holds the cell of each placed link."""
        space, beta = self._space, self._space.radio.beta
        senders, receivers = self._ends[:, : self._count]
        reach, need, shape_db, noise_db, load = self._facts[:, : self._count]
        own_reach, own_need, own_shape_db, own_noise_db, _ = self._facts[:, link]
        sender, receiver = self._ends[:, link, None]
        own = beta * np.bincount(cell, space.ratio(reach * own_need, senders, receiver), cells).astype(float)
        others = load + beta * space.ratio(need * own_reach, sender, receivers)
        self._tried = own, others
        if self._limited:  # noise counts least when the cell's loudest sender is at the limit
            loudest_db = np.full(cells, own_shape_db)
            np.maximum.at(loudest_db, cell, shape_db)
            own = own + np.exp((own_noise_db + loudest_db) / DB)
            others = others + np.exp((noise_db + loudest_db[cell]) / DB)
        refused: Bools = ~(own <= self._most)
        refused[cell[~(others <= self._most)]] = True
        return refused

    def place(self, link: int, chosen: int, members: Bools) -> None:
        """Accept the link that was tried last. Placed links move to the front, where slices reach them."""
        own, others = self._tried
        np.copyto(self._facts[-1, : self._count], others, where=members)
        self._ends[:, self._count], self._facts[:, self._count] = self._ends[:, link], self._facts[:, link]
        self._facts[-1, self._count] = own[chosen] if chosen < len(own) else 0
        self._count += 1


def _first_fit(
    instance: Instance,
    options: Options,
    links: Ints,
    exponent: float,
    first_cell: int,
    taken: defaultdict[int, list[int]],
    monitor: Monitor,
) -> Ints:
    """Each link's cell, from `first_cell` up. `taken` lists for each node the cells in which it is used."""
    ends = instance.senders[links], instance.receivers[links]
    loads = [_Loads(instance.space, *way, exponent) for way in ([ends, ends[::-1]] if options.duplex else [ends])]
    one_slot = options.problem == "capacity"
    span = options.channels if instance.radio.single_radio else 1  # how many cells one use of a node blocks
    cell, placed_cell = np.full(len(links), OUT), np.empty(len(links), np.intp)
    placed = cells = 0
    with np.errstate(over="ignore", invalid="ignore"):
        for link, nodes in enumerate(np.column_stack(ends).tolist()):
            if not link % 32:
                monitor.progress("Placing links", work(link) / work(len(links)))
            refused = np.any([each.refusing(link, placed_cell[:placed], cells) for each in loads], axis=0)
            used = {other // span for node in nodes for other in taken[node]}
            if one_slot and span > 1 and used:
                continue
            chosen = _first_free(refused, used, first_cell, span)
            if one_slot and chosen >= options.channels:
                continue
            for each in loads:
                each.place(link, chosen, placed_cell[:placed] == chosen)
            for node in nodes:
                taken[node].append(first_cell + chosen)
            cell[link], placed_cell[placed] = first_cell + chosen, chosen
            placed, cells = placed + 1, max(cells, chosen + 1)
    return cell


def _first_free(refused: Bools, used: set[int], first_cell: int, span: int) -> int:
    """The first cell, old or new, that does not refuse the link and lies in no span that its nodes have used."""
    for chosen in np.flatnonzero(~refused).tolist():
        if (first_cell + chosen) // span not in used:
            return int(chosen)
    chosen = len(refused)
    while (first_cell + chosen) // span in used:
        chosen += 1
    return chosen


def _fullest_cells(instance: Instance, links: Ints, cell: Ints, channels: int) -> Ints:
    placed = np.flatnonzero(cell != OUT)
    fullest = sorted((placed[rows] for rows in groups(cell[placed])), key=len, reverse=True)[:channels]
    channel, busy = np.full(len(links), OUT), np.zeros(instance.node_count, bool)
    for number, rows in enumerate(fullest):
        ends = np.stack([instance.senders[links[rows]], instance.receivers[links[rows]]])
        free = ~busy[ends].any(axis=0)
        channel[rows[free]] = number
        busy[ends[:, free]] = instance.radio.single_radio
    return channel


def _transmissions(
    instance: Instance, options: Options, links: Ints, cell: Ints, exponent: float, monitor: Monitor
) -> Transmissions:
    scaled_dbm = partial(_scaled_dbm, instance.space, exponent=exponent, monitor=monitor)
    return placed_links(instance, options, links, cell, scaled_dbm)


def _scaled_dbm(space: Space, senders: Ints, receivers: Ints, exponent: float, monitor: Monitor) -> Floats:
    """A cell's powers at the smallest factor that overcomes the noise."""
    radio, gain_db = space.radio, space.gain_db(senders, receivers)
    shape_db = -exponent * gain_db
    if not radio.noise_mw:
        return without_noise(space, shape_db)
    bearable_db = shape_db + gain_db - radio.beta_db
    load = np.exp(
        (space.received_dbm(senders, shape_db, receivers, np.arange(len(senders)), monitor) - bearable_db) / DB
    )
    factor_db = float((radio.noise_dbm - bearable_db - DB * np.log1p(-load)).max()) + DB * HAIR
    return shape_db + min(factor_db, radio.max_power_dbm - float(shape_db.max()))
