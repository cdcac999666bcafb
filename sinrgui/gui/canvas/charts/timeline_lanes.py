"""The rows of the timeline, and the marks in them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sinrgui.analysis.itinerary import Itinerary
from sinrgui.gui.state.focus import Item
from sinrgui.model import Bools, Ints, Solution

KINDS = ("channels", "links", "nodes", "packets")
_MOST_TO_EXPLAIN = 10_000


def kinds_for(solution: Solution) -> tuple[str, ...]:
    """What the rows can be. The first is the usual choice."""
    return ("packets", *KINDS[:3]) if solution.options.moves_packets else KINDS[:3]


@dataclass(frozen=True, eq=False)
class Marks:
    """Parallel arrays, by rising slot. `row` is −1 for a link that is left out, and `rank` counts within a cell."""

    row: Ints
    item: Ints
    slot: Ints
    lane: Ints
    rank: Ints
    receives: Bools


class Lanes:
    """One solution sorted into `count` lanes of a kind. For `capacity`, links left out follow the channels."""

    def __init__(self, solution: Solution, kind: str | None = None) -> None:
        self.solution, self.kind = solution, kind if kind and kind in kinds_for(solution) else kinds_for(solution)[0]
        self.single = solution.goal.one_slot and solution.slots <= 1
        self.out_lane = solution.channels if self.single and self.kind == "channels" else None
        self.out_text = "silent" if solution.goal.has_rates else "left out"
        sent, instance = solution.transmissions, solution.instance
        rows, items, lanes = np.arange(len(sent)), sent.item, sent.item
        self.count = len(solution.item_ids)
        self._pairs: Ints | None = None
        if self.kind == "channels":
            self.count, lanes = solution.channels, np.clip(sent.channel, 1, solution.channels) - 1
        elif self.kind == "nodes":
            self.count, lanes = instance.node_count, np.append(sent.sender, sent.receiver)
            rows, items = np.tile(rows, 2), np.tile(items, 2)
        elif self.kind == "links" and solution.options.moves_packets:  # a hop need not be a link
            self._pairs, lanes = np.unique(sent.sender * instance.node_count + sent.receiver, return_inverse=True)
            self.count = len(self._pairs)
        slots, receives = np.maximum(sent.slot[rows], 1), np.arange(len(rows)) >= len(sent)
        if self.out_lane is not None:
            out = np.flatnonzero(~solution.served)
            rows, items = np.append(rows, np.full(len(out), -1)), np.append(items, out)
            lanes, self.count = np.append(lanes, np.full(len(out), self.out_lane)), self.count + 1
            slots, receives = np.ones(len(rows), np.intp), np.zeros(len(rows), bool)
        order = np.lexsort((items, lanes, slots))
        slots, lanes, place = slots[order], lanes[order], np.arange(len(order))
        opens_cell = (np.diff(slots, prepend=0) != 0) | (np.diff(lanes, prepend=-1) != 0)
        ranks = place - np.maximum.accumulate(place * opens_cell)
        self.marks = Marks(rows[order], items[order], slots, lanes, ranks, receives[order])

    @cached_property
    def crowds(self) -> Ints:
        """For each lane, how many marks a cell must have room for."""
        crowds = np.ones(max(1, self.count), np.intp)
        np.maximum.at(crowds, self.marks.lane, self.marks.rank + 1)
        if self.kind == "channels":  # marks of one size, so that cells compare, unless the left out would dwarf them
            busiest = crowds[: self.solution.channels].max()
            crowds = np.maximum(crowds, crowds.max() if crowds.max() <= max(100, 4 * busiest) else busiest)
        return crowds

    @cached_property
    def itinerary(self) -> Itinerary:
        return Itinerary(self.solution)

    def name(self, lane: int) -> str:
        ids = self.solution.instance.node_ids
        if self.kind == "channels":
            name = self.out_text if lane == self.out_lane else f"channel {lane + 1}"
            if self.out_lane is None:
                return name
            first, last = np.searchsorted(self.marks.lane, (lane, lane + 1))
            return f"{name} ({last - first:,})"
        if self._pairs is not None:
            return " → ".join(ids[node] for node in divmod(int(self._pairs[lane]), len(ids)))
        return ids[lane] if self.kind == "nodes" else self.solution.item_ids[lane]

    def item(self, lane: int) -> Item | None:
        """The node, link or packet that a lane stands for."""
        instance = self.solution.instance
        if self._pairs is not None:
            links = np.flatnonzero(instance.senders * instance.node_count + instance.receivers == self._pairs[lane])
            return Item("link", int(links[0])) if len(links) else None
        return {"nodes": Item("node", lane), "links": Item("link", lane), "packets": Item("packet", lane)}.get(
            self.kind
        )

    def remark(self, lane: int) -> str:
        """Why the lane of a link or packet is empty."""
        if self.kind not in ("links", "packets") or self._pairs is not None:
            return ""
        if not self.solution.served[lane]:
            return self.reason(lane)
        return "starts at its destination" if self.kind == "packets" and not self.itinerary.hop_counts[lane] else ""

    def reason(self, item: int) -> str:
        """Why a link or packet is unserved, unless finding that out would stall the mouse."""
        slow = self.single and len(self.solution.transmissions) > _MOST_TO_EXPLAIN
        return "is left out" if slow else self.solution.why_unserved(item)

    def whereabouts(self, packet: int, slot: int) -> str:
        """What a packet does in a slot in which it does not hop."""
        moment, ids = self.itinerary.during(slot), self.solution.instance.node_ids
        if packet in moment.delivered:
            return f"arrived at {ids[moment.node[packet]]} in slot {self.itinerary.last_slots[packet]:,}"
        return f"waits at {ids[moment.node[packet]]} in slot {slot:,}"
