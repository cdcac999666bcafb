"""Where distances and gains come from: coordinates, a distance matrix or a gain matrix.

Methods take arrays of node indices, which broadcast: `senders[:, None]` against `receivers` gives a block.
A node is at distance 0 from itself, whatever a matrix's diagonal says.

`gain_db` is the truth. Every other method is a faster way to what follows from it, and is tested against it.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from sinrgui.model.arrays import DB, Floats, Ints, blocks, sum_db
from sinrgui.model.attributes import Columns
from sinrgui.model.errors import InputError
from sinrgui.model.progress import Progress
from sinrgui.model.propagation.coverage import Sources
from sinrgui.model.propagation.crossings import Segments, crossed
from sinrgui.model.propagation.grouped_sums import GroupedSum
from sinrgui.model.propagation.power_sums import raised, squared_distances, summed_ratios
from sinrgui.model.propagation.wall_losses import WallLosses
from sinrgui.model.radio import Radio
from sinrgui.model.units import from_db, to_db

_NODE_TERMS = ("antenna_dbi",)  # attributes in dB that add to every gain from and to their node


class Space(ABC):
    #: What the gains come from, in words.
    description: str
    #: Whether `distance` is in metres, and the radio's α and loss at 1 m turn it into a gain.
    in_metres = True

    def __init__(self, radio: Radio, node_attributes: Columns) -> None:
        self.alpha, self._reference_loss_db = radio.alpha, radio.reference_loss_db
        # What each node adds to every gain from and to it, or None if no node adds anything.
        terms = [np.nan_to_num(node_attributes[name]) for name in _NODE_TERMS if name in node_attributes]
        self._node_gain_db: Floats | None = np.sum(terms, axis=0) if terms else None

    @property
    def is_plain(self) -> bool:
        """Whether a gain follows from the distance in metres alone."""
        return self.in_metres and self._node_gain_db is None

    @property
    def is_metric(self) -> bool:
        """Whether effective distances are known to be symmetric and to obey the triangle inequality."""
        return False

    @property
    def is_symmetric(self) -> bool:
        """Whether every gain is known to be the same both ways."""
        return False

    def prepare(self, monitor: Progress) -> None:
        """Do now, with progress, any long work that many gains would need."""
        return

    def walls_between(self, sender: int, receiver: int) -> Ints:
        """The walls that take from a gain, by index, each as often as the path crosses it."""
        return np.empty(0, np.intp)

    @abstractmethod
    def distance(self, senders: Ints, receivers: Ints) -> Floats:
        """Metres; infinite where there is no coupling. For a gain matrix, g^(−1/α)."""

    def gain_db(self, senders: Ints, receivers: Ints) -> Floats:
        """Received power less transmitted power."""
        with np.errstate(divide="ignore"):
            gain_db = -self._reference_loss_db - DB * self.alpha * np.log(self.distance(senders, receivers))
        excess_db = self._excess_db(senders, receivers)
        return gain_db if excess_db is None else gain_db + excess_db

    def _excess_db(self, senders: Ints, receivers: Ints) -> Floats | None:
        """All that a gain has over the power law, or None if that is nothing."""
        return None if self._node_gain_db is None else self._node_gain_db[senders] + self._node_gain_db[receivers]

    def effective_distance(self, senders: Ints, receivers: Ints) -> Floats:
        """The distance at which the power law alone would give the same gain."""
        distance, excess_db = self.distance(senders, receivers), self._excess_db(senders, receivers)
        return distance if excess_db is None else distance * self.as_length(-excess_db)

    def plain_gain_db(self, metres: float) -> float:
        """The gain of the power law alone over so many metres."""
        return -self._reference_loss_db - self.alpha * to_db(metres)

    def reach(self, gain_db: float) -> float:
        """The effective distance that has this gain."""
        return from_db((-gain_db - self._reference_loss_db * self.in_metres) / self.alpha)

    @property
    def metres_per_distance(self) -> float:
        """What turns a `distance` into the metres over which the radio would have that gain."""
        return 1.0 if self.in_metres else 10.0 ** min(max(-self._reference_loss_db / (10 * self.alpha), -50), 50)

    def as_length(self, levels_db: Floats) -> Floats:
        """The factor on a distance that is worth so many decibels."""
        return np.exp(np.clip(levels_db / (DB * self.alpha), -700, 700))

    def ratio(self, lengths: Floats, senders: Ints, receivers: Ints) -> Floats:
        """(length / effective distance)^α: how loud a sender is, in units of its signal over the given length."""
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return raised(lengths / self.effective_distance(senders, receivers), self.alpha)

    def summed_ratios(
        self, lengths: Floats, sources: Ints, targets: Ints, *, inward: bool = False, monitor: Progress | None = None
    ) -> Floats:
        """The sum of the sources' ratios at each target. With `inward`, distances run from target to source."""
        total = np.empty(len(targets))
        for rows in blocks(len(targets), len(sources)):
            if monitor:
                monitor.check()
            ends = (targets[rows, None], sources) if inward else (sources, targets[rows, None])
            with np.errstate(over="ignore"):
                total[rows] = self.ratio(lengths, *ends).sum(axis=1)
        return total

    def abscissas(self, nodes: Ints) -> Floats | None:
        """The nodes' places along the axis on which they spread most, if the space has axes."""
        return None

    def grouped_sum(self, sources: Ints) -> GroupedSum | None:
        """A faster and less exact `summed_ratios`, for very many sources under the plain power law."""
        return None

    def received_dbm(
        self,
        senders: Ints,
        powers_dbm: Floats,
        receivers: Ints,
        skip: Ints | None = None,
        monitor: Progress | None = None,
    ) -> Floats:
        """The summed power that each receiver hears, leaving out the sender at its position in `skip`."""
        total = np.empty(len(receivers))
        for rows in blocks(len(receivers), len(senders)):
            if monitor:
                monitor.check()
            heard = powers_dbm + self.gain_db(senders, receivers[rows, None])
            if skip is not None:
                heard[np.arange(len(heard)), skip[rows]] = -np.inf
            total[rows] = sum_db(heard, axis=1)
        return total

    def sources(self, senders: Ints, powers_dbm: Floats, listener: int | None = None) -> Sources:
        """Senders as they are heard between the nodes: by a plain receiver, or by one like the node `listener`."""
        raise InputError(str(self.why_no_map))

    @property
    def why_no_map(self) -> str | None:
        return f"{self.description.capitalize()} says nothing about places between nodes."


class Coordinates(Space):
    def __init__(
        self, radio: Radio, positions: Floats, node_attributes: Columns, walls: Segments | None = None
    ) -> None:
        super().__init__(radio, node_attributes)
        self.description = f"coordinates in {positions.shape[1]}-D{' with walls' if walls else ''}"
        self._positions = positions
        self._axes = np.ascontiguousarray(positions.T)
        self._walls = WallLosses(positions, walls) if walls else None

    @property
    def is_plain(self) -> bool:
        return super().is_plain and not self._walls

    @property
    def is_metric(self) -> bool:
        return self.is_plain

    @property
    def is_symmetric(self) -> bool:
        return True

    @property
    def why_no_map(self) -> str | None:
        return None

    def prepare(self, monitor: Progress) -> None:
        if self._walls:
            self._walls.table(monitor)

    def walls_between(self, sender: int, receiver: int) -> Ints:
        if not self._walls:
            return super().walls_between(sender, receiver)
        segments = self._walls.segments
        return segments[crossed(self._positions[[sender]], self._positions[[receiver]], segments)[0]].wall

    def _excess_db(self, senders: Ints, receivers: Ints) -> Floats | None:
        own_db = super()._excess_db(senders, receivers)
        if not self._walls:
            return own_db
        return (0.0 if own_db is None else own_db) - self._walls.between(senders, receivers)

    def _own_db(self, nodes: Ints) -> Floats | float:
        return 0.0 if self._node_gain_db is None else self._node_gain_db[nodes]

    def sources(self, senders: Ints, powers_dbm: Floats, listener: int | None = None) -> Sources:
        heard_db = 0.0 if listener is None else self._own_db(np.array([listener]))
        levels_db = powers_dbm + self._own_db(senders) + heard_db - self._reference_loss_db
        return Sources(self._positions[senders], levels_db, self.alpha, self._walls.segments if self._walls else None)

    @cached_property
    def _squares_fit(self) -> bool:
        """Whether squared distances can neither overflow nor underflow."""
        sizes = np.abs(self._positions)
        return bool(((sizes < 1e100) & ((sizes > 1e-80) | (sizes == 0))).all())

    def distance(self, senders: Ints, receivers: Ints) -> Floats:
        with np.errstate(over="ignore"):
            dx, dy, *dz = (axis[senders] - axis[receivers] for axis in self._axes)
            flat: Floats = np.hypot(dx, dy)
            return np.hypot(flat, dz[0]) if dz else flat

    def ratio(self, lengths: Floats, senders: Ints, receivers: Ints) -> Floats:
        if not (self._squares_fit and self.is_plain):
            return super().ratio(lengths, senders, receivers)
        squares = squared_distances(self._axes.take(senders, axis=1), self._axes.take(receivers, axis=1))
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return raised(np.divide(lengths * lengths, squares, out=squares), self.alpha / 2)

    def received_dbm(
        self,
        senders: Ints,
        powers_dbm: Floats,
        receivers: Ints,
        skip: Ints | None = None,
        monitor: Progress | None = None,
    ) -> Floats:
        """Sums in milliwatts, several times faster than in decibels, wherever that stays within a double's range."""
        levels_dbm = powers_dbm + self._own_db(senders)
        if self._walls or not (len(senders) and self._squares_fit and np.ptp(levels_dbm) < 500 * self.alpha):
            return super().received_dbm(senders, powers_dbm, receivers, skip, monitor)
        peak_dbm = levels_dbm.max()
        reach = np.exp((levels_dbm - peak_dbm) / (DB * self.alpha))
        total = self._summed(reach, senders, receivers, skip, monitor)
        with np.errstate(divide="ignore"):
            level: Floats = peak_dbm - self._reference_loss_db + DB * np.log(total) + self._own_db(receivers)
        extreme = np.flatnonzero(~((total > 1e-100) & (total < 1e250)))
        if len(extreme):
            skipped = None if skip is None else skip[extreme]
            level[extreme] = super().received_dbm(senders, powers_dbm, receivers[extreme], skipped, monitor)
        return level

    def summed_ratios(
        self, lengths: Floats, sources: Ints, targets: Ints, *, inward: bool = False, monitor: Progress | None = None
    ) -> Floats:
        if self._walls or not self._squares_fit:
            return super().summed_ratios(lengths, sources, targets, inward=inward, monitor=monitor)
        if self._node_gain_db is None:
            return self._summed(lengths, sources, targets, None, monitor)
        total = self._summed(lengths * self.as_length(self._node_gain_db[sources]), sources, targets, None, monitor)
        with np.errstate(over="ignore"):
            return total * np.exp(np.clip(self._node_gain_db[targets] / DB, -700, 700))

    def _summed(
        self, reach: Floats, sources: Ints, targets: Ints, skip: Ints | None, monitor: Progress | None
    ) -> Floats:
        here, there = self._axes.take(sources, axis=1), self._axes.take(targets, axis=1)
        return summed_ratios(here, reach, there, self.alpha, skip, monitor)

    def grouped_sum(self, sources: Ints) -> GroupedSum | None:
        return GroupedSum.of(self._axes, sources, self.alpha) if self.is_plain and self._squares_fit else None

    def abscissas(self, nodes: Ints) -> Floats | None:
        axes = self._axes.take(nodes, axis=1)
        widest: Floats = axes[(axes.max(axis=1) / 2 - axes.min(axis=1) / 2).argmax()]
        return widest


class Distances(Space):
    description = "a distance matrix"

    def __init__(self, radio: Radio, metres: Floats, node_attributes: Columns) -> None:
        super().__init__(radio, node_attributes)
        self._metres = metres

    def distance(self, senders: Ints, receivers: Ints) -> Floats:
        return np.where(senders == receivers, 0.0, self._metres[senders, receivers])


class Gains(Space):
    description = "a gain matrix"
    in_metres = False

    def __init__(self, radio: Radio, gains_db: Floats) -> None:
        super().__init__(radio, {})  # the matrix is complete
        self._gains_db = gains_db

    def gain_db(self, senders: Ints, receivers: Ints) -> Floats:
        return np.where(senders == receivers, np.inf, self._gains_db[senders, receivers])

    def distance(self, senders: Ints, receivers: Ints) -> Floats:
        with np.errstate(over="ignore"):
            return 10 ** (self.gain_db(senders, receivers) / (-10 * self.alpha))
