"""Packets that arrive at random, wait at each hop, and try again after a failure."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat
from random import Random
from typing import Self

import numpy as np

from sinrgui.model import Floats, Ints, Solution
from sinrgui.model.arrays import groups
from sinrgui.model.progress import Progress
from sinrgui.simulation.air import DELIVERED, SILENT, Air, Frames

_BINS_PER_OCTAVE = 128  # of the latencies, whose 95th percentile is then right to 0.6%


@dataclass(frozen=True, eq=False)
class QueueLayout:
    """A flow is a link or packet that is switched on. It has a queue at each hop, or only one if it is not served.

    For each queue, `nodes` says where it stands, `items` whose it is, and `onward` which comes next, or −1.
    `entries` is the first queue of each flow, and `of_row` the one that each transmission serves. A packet that starts
    at its destination is no flow.
    """

    nodes: Ints
    items: Ints
    onward: Ints
    entries: Ints
    of_row: Ints

    @classmethod
    def of(cls, solution: Solution) -> Self:
        instance, sent = solution.instance, solution.transmissions
        if not solution.options.moves_packets:
            items = np.flatnonzero(~instance.budget.off | solution.served)
            onward, of_row = np.full(len(items), -1), np.searchsorted(items, sent.item)
            return cls(instance.senders[items], items, onward, np.arange(len(items)), of_row)
        ends = np.array([(packet.source, packet.destination) for packet in instance.packets], np.intp).reshape(-1, 2)
        stuck = np.flatnonzero(~solution.served & ~instance.transceivers.off[ends].any(axis=1))
        order = np.lexsort((sent.slot, sent.item))
        items = np.append(sent.item[order], stuck)
        onward = np.where(np.diff(items, append=-1) == 0, np.arange(len(items)) + 1, -1)
        entries = np.flatnonzero(np.diff(items, prepend=-1))
        return cls(np.append(sent.sender[order], ends[stuck, 0]), items, onward, entries, np.argsort(order))


def _arrivals(seed: int, item: int, per_slot: float) -> Iterator[float]:
    """The times of one flow's Poisson process, in slots."""
    random, time = Random(f"{seed} {item}"), 0.0
    while True:
        time += random.expovariate(per_slot) if per_slot else math.inf
        yield time


class Queues:
    """A queue is only a count. Flows keep their order, so a second copy of a flow's arrivals dates each delivery."""

    def __init__(self, solution: Solution, load: float, seed: int, recorded_frames: int) -> None:
        sent = solution.transmissions
        self.layout = layout = QueueLayout.of(solution)
        self.load = load
        self._frame_slots = max(1, solution.slots)
        self.waiting = [0] * len(layout.nodes)
        self.recording = np.zeros((recorded_frames, len(self.waiting)), np.intp)
        self.frame = self.arrived = self.delivered = 0
        self._latency_sum, self._latency_bins = 0.0, np.zeros(64 * _BINS_PER_OCTAVE, np.intp)
        flows = list(zip(layout.items[layout.entries].tolist(), layout.entries.tolist(), strict=True))
        per_slot = load / self._frame_slots
        self._coming = heapq.merge(*(zip(_arrivals(seed, item, per_slot), repeat(entry)) for item, entry in flows))
        self._next = next(self._coming, (math.inf, 0))
        self._born = {item: _arrivals(seed, item, per_slot) for item, _ in flows}
        self._slots = [
            (int(sent.slot[rows[0]]), list(zip(rows.tolist(), layout.of_row[rows].tolist(), strict=True)))
            for rows in groups(sent.slot)
        ]

    def play(self, air: Air, frames: Frames, monitor: Progress) -> Ints:
        """The outcomes of some more frames, as `Air.outcomes` gives them, with SILENT where a queue was empty."""
        waiting, onward, items = self.waiting, self.layout.onward.tolist(), self.layout.items.tolist()
        played, latencies = [], []
        for frame, if_all_send in enumerate(air.outcomes(frames).tolist()):
            monitor.check()
            start, outcomes = self.frame * self._frame_slots, [SILENT] * len(if_all_send)
            for slot, rows in self._slots:
                if self._next[0] <= start + slot - 1:
                    self._admit(start + slot - 1)
                sending = {row: queue for row, queue in rows if waiting[queue]}
                for row, queue in sending.items():
                    outcome = if_all_send[row]
                    if outcome >= 0 and len(sending) < len(rows):  # silence may spare it
                        outcome = air.outcome_among(frames, frame, row, sending)
                    outcomes[row] = outcome
                    if outcome == DELIVERED:
                        waiting[queue] -= 1
                        if onward[queue] >= 0:
                            waiting[onward[queue]] += 1
                        else:
                            latencies.append(start + slot - next(self._born[items[queue]]))
            self._admit(start + self._frame_slots)
            if self.frame < len(self.recording):
                self.recording[self.frame] = waiting
            self.frame += 1
            played.append(outcomes)
        self._count(np.array(latencies))
        return np.array(played, np.intp)

    def _admit(self, until: float) -> None:
        time, queue = self._next
        while time <= until:
            self.waiting[queue] += 1
            self.arrived += 1
            time, queue = next(self._coming)
        self._next = time, queue

    def _count(self, latencies: Floats) -> None:
        self.delivered += len(latencies)
        self._latency_sum += float(latencies.sum())
        np.add.at(self._latency_bins, (np.log2(np.maximum(latencies, 1)) * _BINS_PER_OCTAVE).astype(np.intp), 1)

    @property
    def mean_latency_slots(self) -> float:
        return self._latency_sum / self.delivered if self.delivered else math.nan

    def latency_slots_below(self, share: float) -> float:
        """The latency that this share of the delivered packets did not exceed."""
        place = int(np.searchsorted(np.cumsum(self._latency_bins), share * self.delivered))
        return float(2 ** ((place + 0.5) / _BINS_PER_OCTAVE)) if self.delivered else math.nan
