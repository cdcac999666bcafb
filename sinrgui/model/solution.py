"""Who transmits when, on which channel and at what power."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from sinrgui.model.arrays import Bools, Floats, Ints, frozen, groups
from sinrgui.model.errors import InputError
from sinrgui.model.instance import Instance
from sinrgui.model.interference_measure import Hops, interference_measure
from sinrgui.model.link_budget import LinkBudget
from sinrgui.model.options import Options
from sinrgui.model.problems import Problem
from sinrgui.model.radio import links_per_node
from sinrgui.model.units import whole_or_real
from sinrgui.model.verdict import Verdict


@dataclass(frozen=True, eq=False)
class Transmissions:
    """Parallel arrays with one row per transmission.

    `item` is the index of a link, or of a packet in the packet problems. Slots and channels count from 1.
    The rate problems, and only they, have `mbps`.
    """

    item: Ints
    sender: Ints
    receiver: Ints
    slot: Ints
    channel: Ints
    power_dbm: Floats
    reverse_power_dbm: Floats | None = None
    mbps: Floats | None = None

    def __post_init__(self) -> None:
        for name, values in self._columns():
            object.__setattr__(self, name, frozen(values, float if name.endswith(("dbm", "mbps")) else np.intp))
            if getattr(self, name).shape != (len(self.item),):
                raise InputError(f"there are {len(self.item)} transmissions, and {name} needs one value for each")

    @classmethod
    def of_links(
        cls,
        instance: Instance,
        links: ArrayLike,
        power_dbm: ArrayLike,
        *,
        slot: ArrayLike = 1,
        channel: ArrayLike = 1,
        reverse_power_dbm: ArrayLike | None = None,
        mbps: ArrayLike | None = None,
    ) -> Self:
        """Transmissions over links given by index. Every other argument is one value for all, or one for each."""
        item = np.asarray(links, np.intp)
        if len(item) and (item.min() < 0 or item.max() >= instance.link_count):
            raise InputError(f"links are given by index, from 0 to {instance.link_count - 1}")

        def each(values: ArrayLike | None) -> Any:
            return np.full(len(item), values) if values is not None and np.ndim(values) == 0 else values

        ends = instance.senders[item], instance.receivers[item]
        return cls(item, *ends, each(slot), each(channel), each(power_dbm), each(reverse_power_dbm), each(mbps))

    def _columns(self) -> Iterator[tuple[str, Any]]:
        columns = ((f.name, getattr(self, f.name)) for f in dataclasses.fields(self))
        return ((name, values) for name, values in columns if values is not None)

    def __len__(self) -> int:
        return len(self.item)

    def __getitem__(self, rows: Ints | Bools | slice) -> "Transmissions":
        return Transmissions(**{name: values[rows] for name, values in self._columns()})

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def cells(self) -> list[Ints]:
        """The rows of each cell in use, by slot and then by channel."""
        channel = self.channel - self.channel.min(initial=0)
        return groups(self.slot * (channel.max(initial=0) + 1) + channel)


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """An immutable answer to one problem on one instance. It counts as valid only through its `verdict`.

    `bound` is proven: no solution is better. `reasons` says by index why a link or packet is unserved, and
    `left_out` stands for those without an entry. `known_measures` and `trace` are what the solver found on its way.
    `source` tells a solver's result from one read from a file or edited by hand; `claims` is what the file said.
    In `fairness`, `shares` has each slot's part of the time.
    """

    instance: Instance
    options: Options
    transmissions: Transmissions
    bound: float | None = None
    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    reasons: Mapping[int, str] = field(default_factory=dict)
    left_out: str = "was not selected"
    known_measures: Mapping[str, float] = field(default_factory=dict)
    trace: object = None
    source: Literal["solver", "file", "hand"] = "solver"
    claims: Mapping[str, Any] = field(default_factory=dict)
    verdict: Verdict | None = None
    shares: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "shares", tuple(map(float, self.shares)))
        if self.bound is not None:
            object.__setattr__(self, "bound", whole_or_real(self.bound))

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed. The verdict is dropped if it might no longer hold."""
        if changes.keys() & {"instance", "options", "transmissions", "bound", "claims", "shares"}:
            changes.setdefault("verdict", None)
        return dataclasses.replace(self, **changes)

    @property
    def problem(self) -> str:
        return self.options.problem

    @property
    def goal(self) -> Problem:
        return self.options.goal

    @property
    def solver(self) -> str:
        return self.options.solver

    @property
    def channels(self) -> int:
        return self.options.channels

    @property
    def seed(self) -> int:
        return self.options.seed

    @property
    def duplex(self) -> bool:
        return self.options.duplex

    @property
    def slots(self) -> int:
        return int(self.transmissions.slot.max(initial=0))

    @property
    def weighted(self) -> bool:
        """Whether links of unequal worth enter the value."""
        return self.goal.has_weights and "weight" in self.instance.link_attributes

    @cached_property
    def value(self) -> float:
        """The served links' total weight for `capacity`, Mb/s for the rate problems, and slots for the others.

        A whole value is an int.
        """
        if self.goal.counts_slots:
            return self.slots
        if self.goal.has_shares:
            counting = self._usable | self.served
            return whole_or_real(min((self.link_mbps / self.instance.weights)[counting].tolist(), default=0))
        if self.goal.has_rates:
            return whole_or_real(float(f"{math.fsum((self.link_mbps * self.instance.weights).tolist()):.15g}"))
        if not self.weighted:
            return len(self.transmissions)
        return whole_or_real(math.fsum(self.instance.weights[self.transmissions.item].tolist()))

    @property
    def powers_dbm(self) -> Floats:
        """A new array with a row for each direction, forwards and with duplex back. A missing power is NaN."""
        sent = self.transmissions
        reverse_dbm = np.full(len(sent), np.nan) if sent.reverse_power_dbm is None else sent.reverse_power_dbm
        return np.array([sent.power_dbm, reverse_dbm][: 1 + self.duplex])

    @cached_property
    def mbps(self) -> Floats:
        """Each transmission's rate, and NaN if it has none."""
        sent = self.transmissions
        return np.full(len(sent), np.nan) if sent.mbps is None else sent.mbps

    @cached_property
    def airtime(self) -> Floats:
        """Each transmission's part of the time: its slot's share, or else an equal one."""
        slot = self.transmissions.slot
        if not self.goal.has_shares:
            return np.full(len(slot), 1 / max(1, self.slots))
        return np.append(self.shares, 0)[np.where((slot >= 1) & (slot <= len(self.shares)), slot - 1, -1)]

    @cached_property
    def link_mbps(self) -> Floats:
        """Each link's average rate, in the rate problems."""
        with np.errstate(invalid="ignore", over="ignore"):
            carried = np.nan_to_num(self.mbps * self.airtime).clip(0, 1e150)  # whatever a file says, sums stay finite
        return np.bincount(self.transmissions.item, carried, len(self.item_ids)).astype(float)

    @property
    def valid(self) -> bool:
        return self.verdict is not None and self.verdict.ok

    @property
    def optimal(self) -> bool:
        return self.valid and self.bound is not None and self.goal.meets(self.value, self.bound)

    def beats(self, other: "Solution") -> bool:
        return self.goal.better(self.value, other.value)

    @property
    def item_ids(self) -> tuple[str, ...]:
        """The ids that `transmissions.item` points into."""
        return self.instance.packet_ids if self.options.moves_packets else self.instance.link_ids

    @cached_property
    def budget(self) -> LinkBudget:
        """Of each transmission, forwards. In the rate problems, its threshold is that of its rate, if it has one."""
        instance, sent = self.instance, self.transmissions
        budget = instance.hop_budget(sent.sender, sent.receiver, None if self.options.moves_packets else sent.item)
        if self.goal.has_rates:
            needed_db = instance.radio.rate_curve.threshold_db(self.mbps)
            return budget.with_thresholds(np.where(needed_db < np.inf, needed_db, budget.threshold_db))
        return budget

    @property
    def link_budget(self) -> LinkBudget:
        """Of every link, at the least that this problem asks of it."""
        return self.instance.rate_budget if self.goal.has_rates else self.instance.budget

    @cached_property
    def served(self) -> Bools:
        """For each link, whether it transmits; for each packet, whether it is sent or is there already."""
        served = np.zeros(len(self.item_ids), bool)
        served[self.transmissions.item] = True
        if self.options.moves_packets:
            served |= np.array([packet.source == packet.destination for packet in self.instance.packets], bool)
        return served

    @cached_property
    def unserved(self) -> Mapping[str, str]:
        """The reason for each link or packet that is not served, by id."""
        ids = self.item_ids
        return {ids[item]: self.why_unserved(item) for item in np.flatnonzero(~self.served).tolist()}

    def why_unserved(self, item: int) -> str:
        if item in self.reasons or self.options.moves_packets:
            return self.reasons.get(item, self.left_out)
        instance = self.instance
        ends = int(instance.senders[item]), int(instance.receivers[item])
        if not self._usable[item]:
            return str(self.link_budget.why_unusable(item, instance.node_ids, self.duplex))
        for node in ends:
            if node in self._full_nodes:
                return f"shares node {instance.node_ids[node]} with {', '.join(self._full_nodes[node])}"
        return self.left_out

    @cached_property
    def _usable(self) -> Bools:
        return self.link_budget.usable(self.duplex)

    @cached_property
    def _full_nodes(self) -> Mapping[int, list[str]]:
        """The nodes that can take no further link in the one slot of `capacity`, with the links that fill them."""
        sent = self.transmissions
        users: dict[int, list[str]] = {}
        for item, *ends in zip(sent.item.tolist(), sent.sender.tolist(), sent.receiver.tolist(), strict=True):
            for node in ends:
                users.setdefault(node, []).append(self.item_ids[item])
        room = links_per_node(self.instance.radio, self.channels)
        return {node: ids for node, ids in users.items() if len(ids) >= room and self.goal.one_slot}

    @cached_property
    def measured_hops(self) -> Hops:
        """What W is taken over: the usable links, or every hop that is sent."""
        if self.options.moves_packets:
            return self.budget[np.lexsort((self.transmissions.slot, self.transmissions.item))]
        return self.instance.budget[self._usable]

    @cached_property
    def cheap_measures(self) -> Mapping[str, float]:
        """The measures that are at hand: D for packets, and whatever the solver found."""
        if not self.options.moves_packets:
            return self.known_measures
        return {"D": int(np.bincount(self.transmissions.item).max(initial=0)), **self.known_measures}

    @cached_property
    def measures(self) -> Mapping[str, float]:
        """W and, where they apply, D and z_star. W costs all pairs, so it is computed on first use."""
        if "W" in self.cheap_measures:
            return self.cheap_measures
        return {"W": interference_measure(self.instance.space, self.measured_hops), **self.cheap_measures}

    def __repr__(self) -> str:
        return f"<Solution of {self.problem} by {self.solver}: value {self.value}>"
