"""Selection: from short to long, each link joins the first cell where Condition 1 holds.

This is `literal.select` made fast. Read that first.
"""

from collections import defaultdict

import numpy as np

from sinrgui.model import Bools, Floats, Instance, Ints, Monitor
from sinrgui.model.arrays import blocks, groups
from sinrgui.model.interference_measure import Hops, load, total_load
from sinrgui.model.propagation import grouped_sums
from sinrgui.model.propagation.power_sums import SUM_ERROR
from sinrgui.model.units import from_db
from sinrgui.solvers.kesselheim import literal
from sinrgui.solvers.kesselheim.crowded_cell import CrowdedCell

DROPPED = -1
_BATCH = 64  # links that are placed one by one, with their loads on each other at hand
_WAVE_FROM, _WAVE_TO = 1_024, 8_192  # links of one slot whose loads are kept up to date together
_WAVE_LOADS = 1 << 16
_CELL_SUM_FROM = 4_000  # pairs per cell from which it pays to sum cell by cell
_SIFT_FROM = 300  # members of a cell from which it pays to look at those nearby first
_SIFT_RATIO = 4  # members to a waiting link, past which a strip holds too many
_STRIP = 256  # waiting links that share one set of nearby members
_AHEAD = 1_536  # links for which the loads of a crowded cell are found together
_GUESSES = 8
_CLOSE_CALL = 10 * SUM_ERROR


def threshold(instance: Instance) -> float:
    """The load τ that a link may bear from shorter links (Condition 1), for the largest target of any link."""
    links = instance.budget
    targets_db = links.target_db[~links.off]
    return literal.tau(
        instance.space.alpha, from_db(targets_db.max() if len(targets_db) else links.nodes.usual_target_db)
    )


def select(
    instance: Instance,
    links: Hops,
    channels: int,
    tau: float,
    *,
    one_slot: bool,
    monitor: Monitor,
    twins: Ints | None = None,
) -> Ints:
    """The cell of each link, counted from 0, for links that are sorted from short to long.

    With `one_slot`, a link that fits no channel is DROPPED. Loads only grow, so that happens as soon as it is
    overloaded everywhere, even before its turn. Links with the same entry in `twins` never share a slot.
    """
    cells = _Cells(instance, links, channels, tau, monitor, twins)
    start, taken = 0, 1.0  # the share of the last wave that found a place
    while start < len(links):
        size = int(min(max(start, _WAVE_FROM), _WAVE_TO, _WAVE_LOADS // channels, _AHEAD / max(taken, 1e-3)))
        wave = waiting = np.arange(start, min(start + (size if one_slot else _BATCH), len(links)))
        members, start = np.flatnonzero(cells.cell[:start] != DROPPED), start + len(wave)
        if one_slot:
            room = channels
            if taken < 1 / 3 and len(members) < _SIFT_RATIO * len(wave) * channels:
                waiting = wave[cells.hopeful_nearby(members, wave)]
        else:  # each link may open a cell, or a whole slot if its nodes are busy
            room = int(cells.cell.max()) + 1 + (len(waiting) + 1) * (channels if len(cells.claims) else 1)
        loads = np.zeros((room + -room % channels, len(waiting)))
        members = cells.add_crowds(loads, members, waiting, one_slot)
        while len(waiting):
            monitor.progress("Selecting links", waiting[0] / len(links))
            cells.add_loads(loads, members, waiting)
            hopeful = (loads <= cells.most).any(axis=0)
            waiting, loads = waiting[hopeful], loads[:, hopeful]
            members = cells.place(waiting[:_BATCH], loads[:, :_BATCH])
            waiting, loads = waiting[_BATCH:], loads[:, _BATCH:]
        taken = float((cells.cell[wave] != DROPPED).mean())
    return cells.cell


class _Cells:
    """The cells as they fill. Loads have a row per cell and a column per waiting link."""

    def __init__(
        self, instance: Instance, links: Hops, channels: int, tau: float, monitor: Monitor, twins: Ints | None
    ) -> None:
        self._space, self._links, self._channels, self._monitor = instance.space, links, channels, monitor
        self._tau = tau
        #: What each link holds for its whole slot, and the slots in which each such thing is held.
        self.claims = (
            [links.senders, links.receivers] if instance.radio.single_radio else [] if twins is None else [twins]
        )
        self._busy: dict[int, Ints] = defaultdict(lambda: np.empty(0, np.intp))
        self.most = self._tau * (1 + _CLOSE_CALL)
        self.cell = np.full(len(links), DROPPED)
        self._crowds: dict[int, CrowdedCell | None] = {}

    def place(self, batch: Ints, loads: Floats) -> Ints:
        """Give each link of a batch, in turn, the first cell that it fits. Returns those that got one."""
        links, channels = self._links, self._channels
        among = load(self._space, links[batch, None], links[batch])
        if len(loads) == 1 and not self.claims and self._place_at_once(batch, loads[0], among):
            return np.compress(self.cell[batch] != DROPPED, batch)
        for i, link in enumerate(batch.tolist()):
            fits = loads[:, i] <= self.most
            ends = [int(claim[link]) for claim in self.claims]
            for node in ends:
                fits.reshape(-1, channels)[self._busy[node]] = False
            while fits[chosen := int(fits.argmax())]:
                if self._bears(link, chosen, loads[chosen, i]):
                    loads[chosen] += among[i]
                    for node in ends:
                        self._busy[node] = np.append(self._busy[node], chosen // channels)
                    break
                fits[chosen] = False
        return np.compress(self.cell[batch] != DROPPED, batch)

    def _place_at_once(self, batch: Ints, loads: Floats, among: Floats) -> bool:
        """With one cell, guess who fits and correct the guess: each round settles at least one more link.

        False, with nothing placed, if that takes long or there is a close call.
        """
        among, fits = np.triu(np.minimum(among, 2 * self._tau), 1), np.ones(len(batch), bool)
        for _ in range(_GUESSES):
            borne = loads + fits @ among
            guess, fits = fits, borne <= self.most
            if (guess == fits).all():
                doubt = crowd.doubt[batch] if (crowd := self._crowds.get(0)) else 0
                if (fits & (borne + doubt > self._tau * (1 - _CLOSE_CALL))).any():
                    return False
                self.cell[batch[fits]] = 0
                return True
        return False

    def _bears(self, link: int, cell: int, borne: float) -> bool:
        """Put a link into a cell if Condition 1 holds. A close call is settled by the plain sum."""
        crowd = self._crowds.get(cell)
        if borne + (crowd.doubt[link] if crowd else 0) > self._tau * (1 - _CLOSE_CALL):
            borne = load(self._space, self._links[self.cell == cell], self._links[[link]]).sum()
        if borne > self._tau:
            return False
        self.cell[link] = cell
        return True

    def add_crowds(self, loads: Floats, members: Ints, waiting: Ints, one_slot: bool) -> Ints:
        """Add the least that the members of crowded cells can weigh. Gives the members that are left to add."""
        if len(members) < grouped_sums.GROUPED_FROM or not len(waiting):
            return members
        cells, left = self.cell[members], np.ones(len(members), bool)
        for cell in np.flatnonzero(np.bincount(cells) >= grouped_sums.GROUPED_FROM).tolist():
            if cell not in self._crowds:
                self._crowds[cell] = CrowdedCell.of(self._space, self._links)
            if crowd := self._crowds[cell]:
                if crowd.known_to <= waiting[-1]:
                    coming = waiting if one_slot else np.arange(waiting[0], min(waiting[0] + _AHEAD, len(self._links)))
                    crowd.look_ahead(members[cells == cell], coming, self._tau, self._monitor)
                loads[cell] += crowd.least[waiting]
                left &= (cells != cell) | (members >= crowd.first)
        return np.compress(left, members)

    def add_loads(self, loads: Floats, members: Ints, waiting: Ints) -> None:
        """Add the members' terms of Condition 1."""
        if not len(members):
            return
        members = members[np.argsort(self.cell[members], kind="stable")]
        cells, candidates = self.cell[members], self._links[waiting]
        if len(members) * len(waiting) >= _CELL_SUM_FROM * (cells[-1] - cells[0] + 1):
            for same in groups(cells):
                loads[cells[same[0]]] += total_load(self._space, self._links[members[same]], candidates, self._monitor)
            return
        # Long rows suit NumPy, so the members run along them, a few thousand at a time.
        for part in blocks(len(members), 8):
            self._monitor.check()
            starts, some = np.flatnonzero(np.diff(cells[part], prepend=-1)), self._links[members[part]]
            for rows in blocks(len(candidates), len(some)):
                each = load(self._space, some, candidates[rows, None])
                loads[cells[part][starts], rows] += np.add.reduceat(each, starts, axis=1).T

    def hopeful_nearby(self, members: Ints, waiting: Ints) -> Bools:
        """Which waiting links some cell does not overload by its members in their own strip of the plane alone."""
        across = None
        if len(members) >= _SIFT_FROM * self._channels:
            across = self._space.abscissas(self._links.senders[: waiting[-1] + 1])
        if across is None:
            return np.ones(len(waiting), bool)
        hopeful, order = np.zeros(len(waiting), bool), np.argsort(across[waiting])
        members = members[np.argsort(across[members])]
        for cell in range(self._channels):
            inside = members[self.cell[members] == cell]
            beside = np.searchsorted(across[inside], across[waiting[order]])
            for first in range(0, len(order), _STRIP):
                strip = order[first : first + _STRIP]
                low, high = beside[first], beside[first + len(strip) - 1]
                margin = (high - low) // 4 + 1
                nearby = self._links[inside[max(0, low - margin) : high + margin]]
                least = total_load(self._space, nearby, self._links[waiting[strip]], self._monitor)
                hopeful[strip] |= least <= self.most
        return hopeful
