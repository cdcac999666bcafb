"""Timetables for packets on given paths: slot after slot is filled with the hops that wait."""

from collections.abc import Mapping

import numpy as np

from sinrgui.model import Floats, Ints
from sinrgui.solvers.graphs.paths import Path, flattened
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.search.assignment import Assignment
from sinrgui.solvers.search.corridors import Corridors
from sinrgui.solvers.search.coupling import TABLE_LINKS, Coupling
from sinrgui.solvers.search.effort import Effort
from sinrgui.solvers.search.incumbent import Candidate

_LOOK_AHEAD = 1_024  # waiting hops that are tried in one slot
_NOISE = 0.1


class Dispatcher:
    """A hop is the more urgent the more hops remain around it, and the more of its own packet follow it."""

    def __init__(
        self, corridors: Corridors, paths: Mapping[int, Path], pins_dbm: Floats | None, channels: int, effort: Effort
    ) -> None:
        self.channels, self.effort = channels, effort
        self.hops, journey, self._before = flattened(corridors.edges.space, paths.values())
        self._after = np.bincount(journey)[journey] - 1 - self._before
        self._packet = np.array(list(paths), np.intp)[journey]
        self._per_node = 1 if corridors.edges.nodes.single_radio else channels
        self._ends = np.unique([self.hops.senders, self.hops.receivers], return_inverse=True)[1].reshape(2, -1)
        used, self._edge = np.unique(corridors.find(self.hops.senders, self.hops.receivers), return_inverse=True)
        self._coupling = Coupling(corridors.edges[used], pins_dbm=pins_dbm)
        self._exclusion: Floats | None = None
        if len(used) <= TABLE_LINKS:
            edges = np.arange(len(used))
            self._exclusion = self._coupling.tabulate(effort.monitor).closeness(edges, edges) ** 2
        self._lateness = np.zeros(len(journey))

    def plan(self, home: Ints | None = None) -> Candidate:
        """A hop with a cell in `home` waits for it, and has the first right to it."""
        cell = self._cells(np.full(len(self.hops), OUT) if home is None else home, np.ones(len(self.hops)))
        return Candidate.of(self._packet, self.hops, cell, self.channels)

    def retry(self, slots: int, random: np.random.Generator) -> Candidate:
        """Another plan. Hops that come close to missing the given number of slots are more urgent the next time."""
        cell = self._cells(np.full(len(self.hops), OUT), random.uniform(1, 1 + _NOISE, len(self.hops)))
        overdue = cell // self.channels + self._after + 3 - slots
        self._lateness = 0.97 * self._lateness + np.maximum(0, overdue) / 5
        return Candidate.of(self._packet, self.hops, cell, self.channels)

    def _cells(self, home: Ints, stress: Floats) -> Ints:
        channels, after = self.channels, self._after
        cell, waiting = np.full(len(self.hops), OUT), np.flatnonzero(self._before == 0)
        load = np.bincount(self._ends.ravel()) / self._per_node
        crowd = np.zeros(self._coupling.count)
        if self._exclusion is not None:
            crowd += np.bincount(self._edge) @ self._exclusion / channels
        slot = 0
        while len(waiting):
            due = waiting[home[waiting] // channels <= slot]
            around = np.maximum(crowd[self._edge[due]], load[self._ends[:, due]].max(axis=0))
            urgency = (around + after[due] + self._lateness[due]) * stress[due]
            urgency[home[due] // channels == slot] = np.inf
            due = due[_foremost(self._ends[0, due], urgency, self._per_node + 2)]
            channel = self._one_slot(due, home[due] - slot * channels)
            sent = due[channel != OUT]
            cell[sent] = slot * channels + channel[channel != OUT]
            np.subtract.at(load, self._ends[:, sent], 1 / self._per_node)
            if self._exclusion is not None:
                crowd -= self._exclusion[self._edge[sent]].sum(axis=0) / channels
            waiting = np.append(waiting[cell[waiting] == OUT], sent[after[sent] > 0] + 1)
            self.effort.spend(200 + len(waiting) / 10)
            slot += 1
        return cell

    def _one_slot(self, due: Ints, home: Ints) -> Ints:
        """The channel of each hop, or OUT."""
        assignment = Assignment(self._coupling.among(self._edge[due]), self.channels, self.channels, self.effort)
        assignment.adopt(np.maximum(home, OUT))
        for channel in range(self.channels):
            assignment.fill_in_order(channel, assignment.waiting)
            if not assignment.cells.sizes[channel]:  # all that still wait are short of a radio
                break
        return assignment.cell_of


def _foremost(senders: Ints, urgency: Floats, per_sender: int) -> Ints:
    """Positions by falling urgency. Only a few of each sender's queue are taken, since no more can go at once."""
    order = np.argsort(-urgency, kind="stable")
    queues = np.argsort(senders[order], kind="stable")
    sorted_senders = senders[order][queues]
    place = np.arange(len(order)) - np.searchsorted(sorted_senders, sorted_senders)
    return order[np.sort(queues[place < per_sender])][:_LOOK_AHEAD]
