"""A network: nodes in a space, links between them, and packets to carry."""

import dataclasses
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from sinrgui.model import attributes, limits
from sinrgui.model.arrays import Bools, Floats, Ints, frozen
from sinrgui.model.attributes import Columns
from sinrgui.model.building.background import Background
from sinrgui.model.building.walls import Wall, segment_count, segments_of
from sinrgui.model.errors import InputError
from sinrgui.model.link_budget import LinkBudget, Transceivers, own_levels_db
from sinrgui.model.propagation.crossings import Segments
from sinrgui.model.propagation.spaces import Coordinates, Distances, Gains, Space
from sinrgui.model.radio import Radio

_ARRAYS = {"positions": float, "senders": np.intp, "receivers": np.intp, "distances": float, "gains_db": float}


@dataclass(frozen=True)
class Packet:
    """Nodes are given by index. `path` runs from source to destination, or is empty when none is fixed."""

    id: str
    source: int
    destination: int
    path: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """An immutable network. Nodes, links and packets are referred to by their index.

    `positions` is n × 2 or n × 3, in metres. With a matrix it serves only for drawing, and unknown rows are NaN.
    `distances` is infinite, and `gains_db` is minus infinite, where there is no coupling.
    `origin` is the latitude and longitude of the point (0, 0), for positions that came from a map.
    `node_attributes` and `link_attributes` hold a column for each attribute in use, with NaN where it is not set.
    `walls` act on coordinates, and are only drawn beside a matrix. `background` is a floor plan to draw on.
    """

    node_ids: tuple[str, ...] = ()
    positions: Floats = field(default_factory=lambda: np.empty((0, 2)))
    link_ids: tuple[str, ...] = ()
    senders: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    receivers: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    packets: tuple[Packet, ...] = ()
    radio: Radio = field(default_factory=Radio)
    distances: Floats | None = None
    gains_db: Floats | None = None
    title: str = ""
    description: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)
    origin: tuple[float, float] | None = None
    node_attributes: Columns = field(default_factory=dict)
    link_attributes: Columns = field(default_factory=dict)
    walls: tuple[Wall, ...] = ()
    background: Background | None = None

    def __post_init__(self) -> None:
        (limits.MATRIX_NODES if self.has_matrix else limits.NODES).check(len(self.node_ids))
        limits.LINKS.check(len(self.link_ids))
        limits.PACKETS.check(len(self.packets))
        for name in ("node_ids", "link_ids", "packets", "walls"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if self.walls:
            limits.WALL_NODES.check(len(self.node_ids))
            limits.WALL_SEGMENTS.check(segment_count(self.walls))
        if self.has_matrix and not len(self.positions):
            object.__setattr__(self, "positions", np.full((self.node_count, 2), np.nan))
        for name, dtype in _ARRAYS.items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, frozen(getattr(self, name), dtype))
        for owner in attributes.OF:
            columns = attributes.normal_columns(
                owner, getattr(self, f"{owner}_attributes"), getattr(self, f"{owner}_ids")
            )
            object.__setattr__(self, f"{owner}_attributes", columns)
        self._check_shapes()

    @classmethod
    def from_links(cls, senders: ArrayLike, receivers: ArrayLike, *, radio: Radio | None = None) -> Self:
        """Links L1, L2, … from two n × 2 (or n × 3) arrays of metres. Each has nodes of its own: s1, r1, s2, …"""
        try:
            tails, heads = np.asarray(senders, float), np.asarray(receivers, float)
        except (TypeError, ValueError) as error:
            raise InputError(f"senders and receivers must be arrays of numbers ({error})") from None
        if not tails.size and not heads.size:
            return cls(radio=radio or Radio())
        if tails.shape != heads.shape or tails.ndim != 2 or tails.shape[1] not in (2, 3):
            raise InputError(f"senders and receivers must both be n × 2 or n × 3, not {tails.shape} and {heads.shape}")
        count = len(tails)
        limits.LINKS.check(count)
        return cls(
            node_ids=tuple(f"{end}{i}" for i in range(1, count + 1) for end in "sr"),
            positions=np.stack([tails, heads], axis=1).reshape(2 * count, -1),
            link_ids=tuple(f"L{i}" for i in range(1, count + 1)),
            senders=np.arange(0, 2 * count, 2),
            receivers=np.arange(1, 2 * count, 2),
            radio=radio or Radio(),
        )

    @classmethod
    def from_gains(cls, matrix: ArrayLike, *, radio: Radio | None = None) -> Self:
        """Links L1, L2, … from their gains, [sender's link][receiver's link], with the direct gains on the diagonal.

        The gains are in dB if any is negative, and ratios otherwise. A ratio of 0 and NaN mean no coupling. Each link
        has nodes of its own, s1, r1, s2, …, and only the ways from senders to receivers have a gain.
        """
        try:
            gains = np.asarray(matrix)
            gains = gains.astype(float, casting="unsafe" if gains.dtype.kind == "O" else "same_kind", copy=False)
        except (TypeError, ValueError) as error:
            raise InputError(f"the gains must be a matrix of real numbers ({error})") from None
        if gains.ndim != 2 or gains.shape[0] != gains.shape[1]:
            raise InputError(f"the gains must be a square matrix, with a row and a column per link, not {gains.shape}")
        count = len(gains)
        limits.MATRIX_NODES.check(2 * count)
        if (gains == np.inf).any():
            raise InputError("a gain is infinite")
        gains_db = np.full((2 * count, 2 * count), -np.inf)
        with np.errstate(divide="ignore"):
            gains_db[::2, 1::2] = np.fmax(gains if (gains < 0).any() else 10 * np.log10(gains), -np.inf)
        np.fill_diagonal(gains_db, 0)
        gains_db.flags.writeable = False
        links = cls.from_links(np.zeros((count, 2)), np.zeros((count, 2)), radio=radio)
        return links.replace(positions=np.empty((0, 2)), gains_db=gains_db)

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed. It shares the rest, and the look-up tables that still hold."""
        copy = dataclasses.replace(self, **changes)
        for table, ids in (("node_index", "node_ids"), ("link_index", "link_ids"), ("wall_segments", "walls")):
            if table in vars(self) and ids not in changes:
                vars(copy)[table] = vars(self)[table]
        if "space" in vars(self) and changes.keys() == {"link_attributes"}:  # gains through walls are costly
            vars(copy)["space"] = self.space
        return copy

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @property
    def link_count(self) -> int:
        return len(self.link_ids)

    @property
    def has_matrix(self) -> bool:
        return self.distances is not None or self.gains_db is not None

    @cached_property
    def node_index(self) -> Mapping[str, int]:
        return {name: i for i, name in enumerate(self.node_ids)}

    @cached_property
    def link_index(self) -> Mapping[str, int]:
        return {name: i for i, name in enumerate(self.link_ids)}

    @cached_property
    def packet_ids(self) -> tuple[str, ...]:
        return tuple(packet.id for packet in self.packets)

    @cached_property
    def packet_index(self) -> Mapping[str, int]:
        return {name: i for i, name in enumerate(self.packet_ids)}

    @cached_property
    def wall_ids(self) -> tuple[str, ...]:
        return tuple(wall.id for wall in self.walls)

    @cached_property
    def wall_segments(self) -> Segments:
        return segments_of(self.walls)

    @cached_property
    def space(self) -> Space:
        if self.gains_db is not None:
            return Gains(self.radio, self.gains_db)
        if self.distances is not None:
            return Distances(self.radio, self.distances, self.node_attributes)
        return Coordinates(self.radio, self.positions, self.node_attributes, self.wall_segments if self.walls else None)

    @cached_property
    def lengths(self) -> Floats:
        return frozen(self.space.distance(self.senders, self.receivers), float)

    @cached_property
    def weights(self) -> Floats:
        """Of every link."""
        return attributes.filled(self.link_attributes, "weight", self.link_count, 1)

    @cached_property
    def demands(self) -> Ints:
        """How many slots a schedule gives each link."""
        return frozen(attributes.filled(self.link_attributes, "demand", self.link_count, 1), np.intp)

    @cached_property
    def transceivers(self) -> Transceivers:
        return Transceivers.of(self.radio, self.node_attributes, self.node_count)

    @cached_property
    def budget(self) -> LinkBudget:
        """Of every link."""
        ends = self.senders, self.receivers
        return LinkBudget.of(self.space, self.transceivers, *ends, self._thresholds_db, self._links_off)

    @cached_property
    def rate_budget(self) -> LinkBudget:
        """Of every link at the slowest rate, which takes the place of β."""
        return self.budget.with_thresholds(self.radio.rate_curve.least_db)

    def hop_budget(self, senders: Ints, receivers: Ints, links: Ints | None = None) -> LinkBudget:
        """Of transmissions over the given `links`, or else of packets' hops, which need not be links.

        A hop takes the threshold of the first link with its ends that is on, and otherwise the radio's.
        """
        own, off = np.array(self.radio.beta_db), False if links is None else self._links_off[links]
        if "beta" in self.link_attributes:
            links = self.links_between(senders, receivers) if links is None else links
            own = np.append(self._thresholds_db, own)[links]
        return LinkBudget.of(self.space, self.transceivers, senders, receivers, own, off)

    def links_between(self, senders: Ints, receivers: Ints) -> Ints:
        """For each pair of nodes, the first link between them that is on, or −1."""
        on, count = np.flatnonzero(~self._links_off), self.node_count
        keys, first = np.unique(self.senders[on] * count + self.receivers[on], return_index=True)
        found = np.searchsorted(keys, senders * count + receivers)
        return np.where(np.append(keys, -1)[found] == senders * count + receivers, np.append(on[first], -1)[found], -1)

    @cached_property
    def _thresholds_db(self) -> Floats:
        return own_levels_db(self.link_attributes, "beta", self.radio.beta_db)

    @cached_property
    def _links_off(self) -> Bools:
        return attributes.filled(self.link_attributes, "off", self.link_count, 0) > 0

    def usable(self, senders: Ints, receivers: Ints, *, duplex: bool = False) -> Bools:
        """Whether each hop works when nobody else is on the air; with `duplex`, in both directions."""
        return self.hop_budget(senders, receivers).usable(duplex)

    def usable_links(self, *, duplex: bool = False) -> Ints:
        return np.flatnonzero(self.budget.usable(duplex))

    def route_links(self) -> Ints:
        """The links that a packet can take. Of repeated ones, the first that is on decides for all."""
        return np.flatnonzero(self.usable(self.senders, self.receivers) & ~self._links_off)

    def why_unusable(self, sender: int, receiver: int) -> str | None:
        """Why a hop fails even alone, or None if it works."""
        return self.hop_budget(np.array([sender]), np.array([receiver])).why_unusable(0, self.node_ids)

    @cached_property
    def keys_in_use(self) -> Mapping[str, int]:
        """Each attribute that is not at its default, and any walls, with the format version that it needs."""
        used = [each for name, each in attributes.RADIO.items() if getattr(self.radio, name) != each.default]
        used += [table[name] for owner, table in attributes.OF.items() for name in getattr(self, f"{owner}_attributes")]
        versions = {each.name: each.version for each in sorted(used, key=lambda each: each.version)}
        return versions | ({"walls": 2} if self.walls else {})

    def validate(self) -> None:
        """The checks that cost too much to repeat at every edit: ids, matrix entries and packets."""
        _check_ids("node", self.node_ids)
        _check_ids("link", self.link_ids)
        _check_ids("packet", self.packet_ids)
        _check_ids("wall", self.wall_ids)
        if self.distances is not None and not self.distances.min(initial=0) >= 0:
            raise InputError("distances must be 0 or more")
        if self.gains_db is not None and not self.gains_db.max(initial=0) < np.inf:
            raise InputError("gains must be numbers, or minus infinity for no coupling")
        for packet in self.packets:
            nodes = (packet.source, packet.destination, *packet.path)
            if min(nodes) < 0 or max(nodes) >= self.node_count:
                raise InputError(f"packet {packet.id!r} names a node that does not exist")
            if packet.path and (packet.path[0], packet.path[-1]) != (packet.source, packet.destination):
                raise InputError(f"the path of packet {packet.id!r} does not run from its source to its destination")

    def _check_shapes(self) -> None:
        count = self.node_count
        if self.positions.shape not in ((count, 2), (count, 3)):
            raise InputError(f"positions must be {count} × 2 or {count} × 3, not {self.positions.shape}")
        if np.isinf(self.positions).any() or (not self.has_matrix and np.isnan(self.positions).any()):
            bad = np.flatnonzero(~np.isfinite(self.positions).all(axis=1))[0]
            raise InputError(f"the position of node {self.node_ids[bad]!r} is not finite")
        if self.distances is not None and self.gains_db is not None:
            raise InputError("an instance has distances or gains, not both")
        for matrix in (self.distances, self.gains_db):
            if matrix is not None and matrix.shape != (count, count):
                raise InputError(f"the matrix must be {count} × {count}, not {matrix.shape}")
        for ends in (self.senders, self.receivers):
            if ends.shape != (self.link_count,):
                raise InputError("each link needs one id, one sender and one receiver")
            if len(ends) and (ends.min() < 0 or ends.max() >= count):
                raise InputError("a link names a node that does not exist")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return all(_same(getattr(self, f.name), getattr(other, f.name)) for f in dataclasses.fields(self))

    def __repr__(self) -> str:
        return f"<Instance of {self.node_count} nodes, {self.link_count} links and {len(self.packets)} packets>"


def _same(first: Any, second: Any) -> bool:
    if first is second:
        return True
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(_same(first[key], second[key]) for key in first)
    if isinstance(first, np.ndarray) != isinstance(second, np.ndarray):
        return False
    return np.array_equal(first, second, equal_nan=True) if isinstance(first, np.ndarray) else bool(first == second)


def _check_ids(kind: str, ids: Sequence[str]) -> None:
    if len(set(ids)) < len(ids):
        raise InputError(f"the {kind} id {Counter(ids).most_common(1)[0][0]!r} is used more than once")
