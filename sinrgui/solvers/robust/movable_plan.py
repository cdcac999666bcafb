"""A plan whose transmissions can be taken out and put in elsewhere, with every load kept up to date."""

import numpy as np

from sinrgui.model import Floats, Ints, Monitor, Solution, Transmissions
from sinrgui.model.arrays import DB, blocks
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.robust.candidate_powers import drawn, powers_to_try
from sinrgui.solvers.robust.objective import FULL_LOAD, Risk

_LOUDEST = 12.0  # a load is cut off at e to this power, or taking it away again would leave too few digits
Snapshot = tuple[Ints, Floats, Floats]


class MovablePlan:
    """`cell` counts from 0, slot by slot. `power_dbm` and `load` have a row for each direction."""

    def __init__(self, solution: Solution, channels: int, random: np.random.Generator, monitor: Monitor) -> None:
        sent, radio = solution.transmissions, solution.instance.radio
        self.channels, self.risk = channels, Risk.of(radio)
        self._sent, self._random, self._monitor = sent, random, monitor
        self._ways = solution.budget.directions(solution.duplex)
        self._levels_dbm, self._lowest_dbm = solution.budget.nodes.levels_dbm, solution.budget.nodes.lowest_dbm
        self._highest_dbm = np.array([way.highest_dbm for way in self._ways])
        self._floor_dbm = np.array([way.floor_dbm for way in self._ways])
        self.cell = (sent.slot - 1) * channels + sent.channel - 1
        self.power_dbm = solution.powers_dbm
        self.load = np.empty_like(self.power_dbm)
        senders = np.array([way.senders for way in self._ways])
        #: Whether a power is that of other transmissions too, and so stays when this one moves.
        self.tied = (np.bincount(senders.ravel())[senders] > 1) & radio.power_per_node
        # Packets take the same hops again and again, so the table has a row and a column for each distinct one.
        hops = sent.sender * solution.instance.node_count + sent.receiver
        _, firsts, self._hop = np.unique(hops, return_index=True, return_inverse=True)
        self._factor_db = np.array([way.factor_db for way in self._ways])
        self._gain_db = np.empty((len(self._ways), len(firsts), len(firsts)))
        for table_db, way in zip(self._gain_db, self._ways, strict=True):
            for rows in blocks(len(firsts), len(firsts)):
                monitor.check()
                table_db[rows] = way.space.gain_db(way.senders[firsts], way.receivers[firsts[rows], None])
        self.refresh()

    def transmissions(self) -> Transmissions:
        """With the empty slots left out."""
        slot, channel = np.divmod(self.cell, self.channels)
        forward, *reverse = self.power_dbm.copy()
        slot = np.unique(slot, return_inverse=True)[1]
        powers = {"power_dbm": forward, "reverse_power_dbm": reverse[0] if reverse else None}
        return self._sent.replace(slot=slot + 1, channel=channel + 1, **powers)

    def snapshot(self) -> Snapshot:
        return self.cell.copy(), self.power_dbm.copy(), self.load.copy()

    def restore(self, snapshot: Snapshot) -> None:
        self.cell, self.power_dbm, self.load = snapshot

    @property
    def works(self) -> bool:
        return bool(self.load.max() <= FULL_LOAD)

    def cost(self, penalty: float) -> float:
        return float(self.risk.at_load(self.load, penalty).sum())

    def cost_alone(self) -> float:
        """What no plan can beat: each transmission in a cell of its own, at its highest power."""
        return float(self.risk.at_load(np.exp((self._floor_dbm - self._highest_dbm) / DB), 0).sum())

    def refresh(self) -> None:
        """Sum the loads afresh, which rids them of rounding errors."""
        for row in range(len(self.cell)):
            self._monitor.check()
            others = self._beside(row)
            for way, power_dbm in enumerate(self.power_dbm[:, row]):
                heard = _load(self._heard_db(way, row, others) - power_dbm).sum()
                self.load[way, row] = heard + _load(self._floor_dbm[way, row] - power_dbm)

    def loudest(self, row: int, others: Ints) -> int:
        """Which of some other transmissions would be most in this one's way."""
        return int(others[(self._heard_db(0, row, others) + self._caused_db(0, row, others)).argmax()])

    def take_out(self, row: int) -> None:
        others = self._beside(row)
        self.cell[row] = OUT
        for way, load in enumerate(self.load):
            load[others] = np.maximum(
                load[others] - _load(self._caused_db(way, row, others) + self.power_dbm[way, row]), 0
            )

    def put_in(self, row: int, cells: Ints, temperature: float, penalty: float) -> None:
        """Into one of some cells, in ascending order. Each is tried at several powers, all at once."""
        place = cells.searchsorted(self.cell)
        others = (cells.take(place, mode="clip") == self.cell).nonzero()[0]
        place, costs, trials = place[others], np.zeros(len(cells)), []
        for way, load in enumerate(self.load):
            tried_dbm = self._to_try(way, row)[:, None]
            heard = _load(self._heard_db(way, row, others) - tried_dbm)
            loads = load[others] + _load(self._caused_db(way, row, others) + tried_dbm)
            bins = (place + len(cells) * np.arange(len(tried_dbm))[:, None]).ravel()
            size = len(cells) * len(tried_dbm)
            noise = _load(self._floor_dbm[way, row] - tried_dbm)
            own = noise + np.bincount(bins, heard.ravel(), size).reshape(-1, len(cells))
            risks = self.risk.at_load(np.concatenate([own.ravel(), loads.ravel(), load[others]]), penalty)
            added = risks[size : size + loads.size].reshape(loads.shape) - risks[size + loads.size :]
            cost = (risks[:size] + np.bincount(bins, added.ravel(), size)).reshape(own.shape)
            costs += cost.min(axis=0)
            trials.append((tried_dbm, own, loads, cost))
        chosen = drawn(costs, temperature, self._random)
        self.cell[row], beside = cells[chosen], place == chosen
        for way, (tried_dbm, own, loads, cost) in enumerate(trials):
            power = drawn(cost[:, chosen], temperature / 4, self._random)
            self.power_dbm[way, row], self.load[way, row] = tried_dbm[power, 0], own[power, chosen]
            self.load[way, others[beside]] = loads[power, beside]

    def _to_try(self, way: int, row: int) -> Floats:
        if self.tied[way, row]:
            return self.power_dbm[way, row : row + 1].copy()
        span_dbm = self._lowest_dbm, self._highest_dbm[way, row]
        return powers_to_try(self.power_dbm[way, row], *span_dbm, self._levels_dbm, self._random)

    def _beside(self, row: int) -> Ints:
        together = self.cell == self.cell[row]
        together[row] = False
        return np.flatnonzero(together)

    def _heard_db(self, way: int, row: int, others: Ints) -> Floats:
        """The power that this transmission needs against each of the others."""
        gain_db = self._gain_db[way, self._hop[row]].take(self._hop[others])
        heard_db: Floats = gain_db + self.power_dbm[way].take(others) + self._factor_db[way, row]
        return heard_db

    def _caused_db(self, way: int, row: int, others: Ints) -> Floats:
        """The load that this transmission puts on each of the others, at 0 dBm."""
        gain_db = self._gain_db[way, :, self._hop[row]][self._hop[others]]
        caused_db: Floats = gain_db + (self._factor_db[way] - self.power_dbm[way]).take(others)
        return caused_db


def _load(level_db: Floats) -> Floats:
    return np.exp(np.minimum(level_db / DB, _LOUDEST))
