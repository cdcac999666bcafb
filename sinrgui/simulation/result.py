"""What a simulation found."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sinrgui.model import Floats, Ints, Solution
from sinrgui.simulation.air import DELIVERED
from sinrgui.simulation.queues import QueueLayout


@dataclass(frozen=True, eq=False)
class Traffic:
    """Each flow got `load` packets per frame on average. `offered` and `delivered` are per frame, over all flows.

    Latency runs from a packet's arrival to the end of the slot that delivers it, and is NaN if none was delivered.
    `waiting` has the length of each queue of `layout` at the end, and `recording` after each of the first frames.
    """

    load: float
    offered: float
    delivered: float
    latency_slots: float
    latency_95_slots: float
    layout: QueueLayout
    waiting: Ints
    recording: Ints

    @property
    def backlog(self) -> int:
        return int(self.waiting.sum())


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """Arrays have an entry for each transmission of `solution`, unless their name starts with `item`.

    `culprits` has the row of the transmission that was most often the loudest when an attempt failed. It is negative
    if nothing failed, or if more attempts would have failed even alone. `recording` has the outcomes of the first
    frames, as `air` numbers them. `item_end_to_end` is the share of frames in which all hops of a packet succeeded.
    Under a load there is `traffic` in its place.
    """

    solution: Solution
    fading: str
    frames: int
    seed: int
    attempts: Ints
    successes: Ints
    culprits: Ints
    recording: Ints
    item_end_to_end: Floats | None = None
    traffic: Traffic | None = None
    notes: tuple[str, ...] = ()

    @property
    def delivery(self) -> float:
        """The share of attempts whose SINR reached the threshold; NaN if there were none."""
        return float(_shares(self.successes.sum(), self.attempts.sum()))

    @cached_property
    def deliveries(self) -> Floats:
        return _shares(self.successes, self.attempts)

    @cached_property
    def item_deliveries(self) -> Floats:
        """For each link or packet, over all its transmissions; NaN for one that made no attempt."""
        items, count = self.solution.transmissions.item, len(self.solution.item_ids)
        return _shares(np.bincount(items, self.successes, count), np.bincount(items, self.attempts, count))

    @property
    def end_to_end(self) -> float | None:
        """The mean of `item_end_to_end` over the packets that are sent; None for links."""
        if self.item_end_to_end is None or np.isnan(self.item_end_to_end).all():
            return None
        return float(np.nanmean(self.item_end_to_end))

    @cached_property
    def _hops(self) -> Ints:
        """A number for each transmission's hop: those of one link serve one queue."""
        sent = self.solution.transmissions
        return np.arange(len(sent)) if self.solution.options.moves_packets else sent.item

    @property
    def chances_per_frame(self) -> Ints:
        """How many transmissions each one's hop has."""
        return np.bincount(self._hops)[self._hops]

    @cached_property
    def capacities(self) -> Floats:
        """The packets per frame that each one's hop could pass, at the delivery that was seen."""
        return np.bincount(self._hops, np.nan_to_num(self.deliveries, nan=1))[self._hops].astype(float)

    @property
    def least_capacity(self) -> float:
        return float(self.capacities.min(initial=np.inf))

    @property
    def bottleneck(self) -> int | None:
        """Under a load, a transmission of the hop with the least capacity; of equal ones, the one that was busiest."""
        if self.traffic is None or not self.attempts.any():
            return None
        return int(np.lexsort((-self.attempts, self.capacities))[0])

    def waiting_after(self, frame: int, slot: int) -> Ints:
        """Under a load, the queues after a slot of a recorded frame, with all that arrives in the frame among them."""
        assert self.traffic is not None
        layout = self.traffic.layout
        waiting: Ints = self.traffic.recording[frame].copy()
        later = layout.of_row[(self.recording[frame] == DELIVERED) & (self.solution.transmissions.slot > slot)]
        np.add.at(waiting, later, 1)
        np.add.at(waiting, layout.onward[later][layout.onward[later] >= 0], -1)
        return waiting

    def worst_first(self) -> Ints:
        return np.argsort(self.deliveries, kind="stable")

    def __repr__(self) -> str:
        return f"<Simulation of {self.frames} frames under {self.fading}: delivery {self.delivery:.3f}>"


def _shares(parts: Ints | Floats, wholes: Ints | Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.true_divide(parts, wholes)
