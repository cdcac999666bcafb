"""Selection, hover and the current cell. They live here alone, and every view follows them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QObject, Signal

from sinrgui.gui.state.document import Document
from sinrgui.model import Instance, Ints, Solution

Kind = Literal["node", "link", "packet", "wall"]
KINDS: tuple[Kind, ...] = ("node", "link", "packet", "wall")


class Item(NamedTuple):
    """A node, link, packet or wall by its index. `row` is one of its transmissions in the solution that is shown."""

    kind: Kind
    number: int
    row: int | None = None


def _none() -> Ints:
    return np.empty(0, np.intp)


@dataclass(frozen=True, eq=False)
class Selection:
    """Sorted indices. `row` singles out one transmission, such as one hop of a selected packet."""

    nodes: Ints = field(default_factory=_none)
    links: Ints = field(default_factory=_none)
    packets: Ints = field(default_factory=_none)
    row: int | None = None
    walls: Ints = field(default_factory=_none)

    def __len__(self) -> int:
        return len(self.nodes) + len(self.links) + len(self.packets) + len(self.walls)

    def of(self, kind: Kind) -> Ints:
        return {"node": self.nodes, "link": self.links, "packet": self.packets, "wall": self.walls}[kind]

    def __contains__(self, item: Item) -> bool:
        return item.number in self.of(item.kind)

    @property
    def single(self) -> Item | None:
        """The selected item, if there is exactly one."""
        found = [Item(kind, int(self.of(kind)[0]), self.row) for kind in KINDS if len(self.of(kind))]
        return found[0] if len(self) == 1 else None

    @property
    def only(self) -> Item | None:
        """The same, if it is a part of the network, which a wall is not."""
        return None if len(self.walls) else self.single

    def all_nodes(self, instance: Instance) -> Ints:
        """The selected nodes and the ends of the selected links: what a drag moves."""
        chosen = np.zeros(instance.node_count, bool)
        chosen[self.nodes] = chosen[instance.senders[self.links]] = chosen[instance.receivers[self.links]] = True
        return np.flatnonzero(chosen)


def extends(ids: Sequence[str], earlier: Sequence[str]) -> bool:
    """Whether every index into the earlier ids still means the same."""
    return ids is earlier or ids[: len(earlier)] == earlier


def indices_hold(old: Instance, new: Instance) -> bool:
    """Whether what was computed for an earlier state of the instance still names the same nodes, links and packets."""
    return old is new or (
        extends(new.node_ids, old.node_ids)
        and extends(new.link_ids, old.link_ids)
        and (new.packets is old.packets or extends(new.packet_ids, old.packet_ids))
    )


class Focus(QObject):
    """`slot` and `channel` count from 1, and None means all. While a schedule plays, `phase` runs from 0 to 1."""

    selection_changed = Signal()
    hover_changed = Signal()
    cell_changed = Signal()
    phase_changed = Signal()
    reveal_requested = Signal(object)  # node indices that the canvas should bring into view

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._instance = document, document.instance
        self.selection = Selection()
        self.hover: Item | None = None
        self.slot: int | None = None
        self.channel: int | None = None
        self.phase: float | None = None
        document.replaced.connect(self._reset)

    def select(
        self,
        *,
        nodes: ArrayLike = (),
        links: ArrayLike = (),
        packets: ArrayLike = (),
        walls: ArrayLike = (),
        row: int | None = None,
    ) -> None:
        """Replace the selection; with no arguments, clear it."""
        self.selection = Selection(_distinct(nodes), _distinct(links), _distinct(packets), row, _distinct(walls))
        self.selection_changed.emit()

    def select_item(self, item: Item, *, reveal: bool = False) -> None:
        """Select one item alone. With `reveal`, the canvas goes to it."""
        node, link, packet, wall = ([item.number] if item.kind == kind else [] for kind in KINDS)
        self.select(nodes=node, links=link, packets=packet, walls=wall, row=item.row)
        if reveal:
            self.reveal_requested.emit(nodes_of(self._document.instance, item))

    def set_hover(self, item: Item | None) -> None:
        if item != self.hover:
            self.hover = item
            self.hover_changed.emit()

    def set_cell(self, slot: int | None, channel: int | None = None) -> None:
        if (slot, channel) != (self.slot, self.channel):
            self.slot, self.channel = slot, channel
            self.cell_changed.emit()

    def set_phase(self, phase: float | None) -> None:
        if phase != self.phase:
            self.phase = phase
            self.phase_changed.emit()

    def follow_rows(self, old: Solution | None, new: Solution | None) -> None:
        """Rows of transmissions mean nothing in another solution, so a selected hop is found again by its ends."""
        chosen, row = self.selection, None
        if chosen.row is not None and old is not None and new is not None and chosen.row < len(old.transmissions):
            hop, sent = old.transmissions[np.array([chosen.row])], new.transmissions
            same = (sent.item == hop.item) & (sent.sender == hop.sender) & (sent.receiver == hop.receiver)
            if same.any() and old.problem == new.problem:  # of a link's several transmissions, the nearest
                row = int(np.where(same, np.abs(np.arange(len(same)) - chosen.row), np.inf).argmin())
        self.selection = replace(chosen, row=row)
        self.hover = self.hover and self.hover._replace(row=None)

    def follow_edit(self) -> bool:
        """Keep the selection on the same ids after an edit, without a signal. Tells whether it changed."""
        old, new, chosen = self._instance, self._document.instance, self.selection
        self._instance = new
        if indices_hold(old, new) and (new.walls is old.walls or extends(new.wall_ids, old.wall_ids)):
            return False
        self.hover = None
        self.selection = Selection(
            _followed(chosen.nodes, old.node_ids, new.node_ids),
            _followed(chosen.links, old.link_ids, new.link_ids),
            _followed(chosen.packets, old.packet_ids, new.packet_ids),
            walls=_followed(chosen.walls, old.wall_ids, new.wall_ids),
        )
        return True

    def _reset(self) -> None:
        self._instance = self._document.instance
        self.selection, self.hover, self.slot, self.channel, self.phase = Selection(), None, None, None, None


def nodes_of(instance: Instance, item: Item) -> Ints:
    """The node itself, the ends of a link, or the stops of a packet. A wall has none."""
    if item.kind == "wall":
        return _none()
    if item.kind == "link":
        return np.array([instance.senders[item.number], instance.receivers[item.number]])
    if item.kind == "packet":
        packet = instance.packets[item.number]
        return np.array(packet.path or (packet.source, packet.destination))
    return np.array([item.number])


def _distinct(indices: ArrayLike) -> Ints:
    ascending = np.sort(np.asarray(indices, np.intp).ravel())
    return ascending[np.flatnonzero(np.diff(ascending, prepend=-1))]


def _followed(chosen: Ints, old: Sequence[str], new: Sequence[str]) -> Ints:
    if not len(chosen) or len(old) == len(new):  # with equal counts, an id that differs was renamed
        return chosen
    wanted = {old[i] for i in chosen.tolist()}
    return np.flatnonzero(np.fromiter(map(wanted.__contains__, new), bool, len(new)))
