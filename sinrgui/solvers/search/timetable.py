"""Packets in a fixed number of slots. A waiting packet takes its cheapest journey, and evicts those in its way."""

import numpy as np

from sinrgui.model import Floats, Ints
from sinrgui.model.arrays import blocks, groups
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.search.admissible_cells import Cells
from sinrgui.solvers.search.corridors import Corridors
from sinrgui.solvers.search.coupling import Coupling
from sinrgui.solvers.search.effort import Effort
from sinrgui.solvers.search.incumbent import Candidate

Journey = list[tuple[int, int]]  # the cell and the edge of each hop

_HOP_COST = 0.1  # of a hop that fits, in mean weights of a packet
_NOISE = 0.3


class Timetable:
    """A packet gains weight whenever it is evicted, so that the hard ones come to keep their places."""

    def __init__(
        self, corridors: Corridors, coupling: Coupling, channels: int, effort: Effort, random: np.random.Generator
    ) -> None:
        self.corridors, self.coupling, self.channels = corridors, coupling, channels
        self.effort, self.random = effort, random
        self.one_radio = coupling.links.nodes.single_radio and channels > 1
        self.cells = Cells(coupling, 0, effort)
        self.slots = 0
        self.journeys: dict[int, Journey] = {}
        self.waiting: list[int] = []
        self._home: dict[int, Journey] = {}
        self._weight = np.ones(max(corridors.paths) + 2)  # the last entry belongs to OUT
        self._weight[OUT] = 0
        self._owner = np.empty((0, 0), np.intp)  # by (cell, seat)

    def load(self, plan: Candidate, slots: int, *, mending: bool = False) -> None:
        """Take over a plan in fewer slots. The packets that used its emptiest slots have to wait.

        For `mending`, the last slots go instead, and a packet prefers the cells that it has in the plan.
        """
        sent = plan.sent[np.lexsort((plan.sent.slot, plan.sent.item))]
        kept = np.arange(slots) if mending else np.sort(np.argsort(-np.bincount(sent.slot - 1), kind="stable")[:slots])
        cell = np.searchsorted(kept, sent.slot - 1) * self.channels + sent.channel - 1
        edge = self.corridors.find(sent.sender, sent.receiver)
        homeless = set(sent.item[~np.isin(sent.slot - 1, kept) | (sent.channel > self.channels)].tolist())
        self.slots, self.cells = slots, Cells(self.coupling, slots * self.channels, self.effort)
        self.journeys, self.waiting = {}, sorted(homeless)
        self._owner = np.full(self.cells.members.shape, OUT)
        self._weight[:-1] = 1
        self._home = {}
        for rows in groups(sent.item):
            packet = int(sent.item[rows[0]])
            journey = list(zip(cell[rows].tolist(), edge[rows].tolist(), strict=True))
            if packet not in homeless:
                self.journeys[packet] = journey
            if mending:
                self._home[packet] = [hop for hop in journey if hop[0] < len(self.cells)]
        for rows in groups(cell):
            rows = rows[[packet in self.journeys for packet in sent.item[rows].tolist()]]
            if len(rows):
                self._seat_all(int(cell[rows[0]]), edge[rows], sent.item[rows])

    def plan(self) -> Candidate:
        rows = [(packet, *hop) for packet, journey in sorted(self.journeys.items()) for hop in journey]
        packet, cell, edge = np.array(rows).T
        return Candidate.of(packet, self.corridors.edges[edge], cell, self.channels)

    def step(self) -> None:
        packet = self.waiting.pop(int(self.random.integers(len(self.waiting))))
        corridor = self.corridors[packet]
        parts = blocks(len(self.cells), len(corridor.edges) * self._owner.shape[1] // 8)
        costs = np.concatenate([self._costs(corridor.edges, cells) for cells in parts])
        for cell, edge in self._home.get(packet, ()):
            costs[cell, corridor.edges == edge] -= 0.9 * _HOP_COST * self._weight[:-1].mean()
        costs = costs.reshape(self.slots, self.channels, -1)
        if self.one_radio:
            costs += self._radio_costs(corridor.edges)[:, None]
        costs *= self.random.uniform(1, 1 + _NOISE, costs.shape)
        self.effort.spend(150 + 4 * self.slots + costs.size / 50)
        self.journeys[packet] = []
        for slot, position in corridor.cheapest(costs.min(axis=1)):
            cell = slot * self.channels + int(costs[slot, :, position].argmin())
            self._force(packet, cell, int(corridor.edges[position]))

    def _costs(self, edges: Ints, cells: slice) -> Floats:
        """By (cell, edge): a little for a hop that fits, and otherwise about the weight that has to give way."""
        trial = self.cells.trial(edges, cells)
        blame = np.minimum(self.cells.blame(trial), 1) ** 2
        weights = self._weight[self._owner[cells, : blame.shape[2]]]
        evicted = np.vecdot(blame, weights[:, None]) / np.clip(blame.sum(axis=2), 1e-300, 1)
        self.effort.spend(30 + blame.size / 100)
        hop = _HOP_COST * (1 + 2 * np.minimum(trial.echo[0], 1))
        costs: Floats = np.where(trial.fits, 0, np.maximum(evicted, 1)) + hop * self._weight[:-1].mean()
        return costs

    def _radio_costs(self, edges: Ints) -> Floats:
        """By (slot, edge): the weight of the packets that hold the radios of the edge's nodes."""
        hops, (cell, seat) = self.corridors.edges, (self._owner != OUT).nonzero()
        nodes, ends = np.unique(np.append(hops.senders[edges], hops.receivers[edges]), return_inverse=True)
        held = np.zeros((self.slots, len(nodes)))
        for node in (hops.senders[self.cells.members[cell, seat]], hops.receivers[self.cells.members[cell, seat]]):
            column = np.minimum(np.searchsorted(nodes, node), len(nodes) - 1)
            hit = nodes[column] == node
            held[cell[hit] // self.channels, column[hit]] = self._weight[self._owner[cell[hit], seat[hit]]]
        self.effort.spend(60 + self._owner.size / 50)
        return held[:, ends[: len(edges)]] + held[:, ends[len(edges) :]]

    def _force(self, packet: int, cell: int, edge: int) -> None:
        for rival in self._rivals(cell // self.channels, edge) if self.one_radio else ():
            self._evict(rival)
        while not (trial := self.cells.trial(np.array([edge]), slice(cell, cell + 1))).fits[0, 0]:
            blame = self.cells.blame(trial)[0, 0]
            owners = self._owner[cell, : len(blame)]
            self._evict(int(owners[(blame / self._weight[owners] ** 0.25).argmax()]))
        self.cells.accept(trial, 0, 0)
        self._owners_of(cell)[-1] = packet
        self.journeys[packet].append((cell, edge))

    def _rivals(self, slot: int, edge: int) -> list[int]:
        cells, hops = slice(slot * self.channels, (slot + 1) * self.channels), self.corridors.edges
        taken = self._owner[cells] != OUT
        edges, ends = self.cells.members[cells][taken], np.array([[hops.senders[edge]], [hops.receivers[edge]]])
        rivals: list[int] = self._owner[cells][taken][
            ((hops.senders[edges] == ends) | (hops.receivers[edges] == ends)).any(axis=0)
        ].tolist()
        return rivals

    def _evict(self, packet: int) -> None:
        for cell, _ in self.journeys.pop(packet):
            owners = self._owners_of(cell)
            for seat in (owners == packet).nonzero()[0].tolist():
                self.cells.leave(cell, seat)
                owners[seat], owners[-1] = owners[-1], OUT
        self._weight[packet] += 2
        self.waiting.append(packet)

    def _seat_all(self, cell: int, edges: Ints, packets: Ints) -> None:
        if self.cells.assign(cell, edges):
            self._owners_of(cell)[:] = packets
            return
        for packet in packets.tolist():  # a cell at the very edge failed by rounding
            if packet in self.journeys:
                self._evict(packet)

    def _owners_of(self, cell: int) -> Ints:
        if missing := self.cells.members.shape[1] - self._owner.shape[1]:
            self._owner = np.pad(self._owner, ((0, 0), (0, missing)), constant_values=OUT)
        return self._owner[cell, : self.cells.sizes[cell]]
