"""Where distances and gains come from: coordinates, a distance matrix or a gain matrix.

Methods take arrays of node indices, which broadcast: `senders[:, None]` against `receivers` gives a block.
A node is at distance 0 from itself, whatever a matrix's diagonal says.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from sinrgui.model.arrays import DB, Floats, Ints, blocks, sum_db
from sinrgui.model.monitor import Monitor
from sinrgui.model.propagation.power_sums import raised, squared_distances, summed_ratios
from sinrgui.model.radio import Radio


class Space(ABC):
    #: Whether symmetry and the triangle inequality are known to hold.
    is_metric = False

    def __init__(self, radio: Radio) -> None:
        self.radio = radio

    @abstractmethod
    def distance(self, senders: Ints, receivers: Ints) -> Floats:
        """Metres; infinite where there is no coupling. For a gain matrix, g^(−1/α)."""

    def gain_db(self, senders: Ints, receivers: Ints) -> Floats:
        """Received power less transmitted power."""
        with np.errstate(divide="ignore"):
            return -self.radio.reference_loss_db - DB * self.radio.alpha * np.log(self.distance(senders, receivers))

    def ratio(self, lengths: Floats, senders: Ints, receivers: Ints) -> Floats:
        """(length / distance)^α: how loud a sender is, in units of its signal over the given length."""
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return raised(lengths / self.distance(senders, receivers), self.radio.alpha)

    def summed_ratios(
        self, lengths: Floats, sources: Ints, targets: Ints, *, inward: bool = False, monitor: Monitor | None = None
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

    def received_dbm(
        self,
        senders: Ints,
        powers_dbm: Floats,
        receivers: Ints,
        skip: Ints | None = None,
        monitor: Monitor | None = None,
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

    def sinr_db(self, senders: Ints, receivers: Ints, powers_dbm: Floats, monitor: Monitor | None = None) -> Floats:
        """The SINR of each link, when all of them transmit in one cell."""
        others = self.received_dbm(senders, powers_dbm, receivers, np.arange(len(senders)), monitor)
        with np.errstate(invalid="ignore"):
            disturbance = DB * np.logaddexp(others / DB, self.radio.noise_dbm / DB)
            signal = powers_dbm + self.gain_db(senders, receivers)
            sinr = signal - disturbance
        return np.where(np.isfinite(signal) & ~np.isnan(sinr), sinr, -np.inf)


class Coordinates(Space):
    is_metric = True

    def __init__(self, radio: Radio, positions: Floats) -> None:
        super().__init__(radio)
        self._positions = positions
        self._axes = np.ascontiguousarray(positions.T)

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
        if not self._squares_fit:
            return super().ratio(lengths, senders, receivers)
        squares = squared_distances(self._axes.take(senders, axis=1), self._axes.take(receivers, axis=1))
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return raised(np.divide(lengths * lengths, squares, out=squares), self.radio.alpha / 2)

    def received_dbm(
        self,
        senders: Ints,
        powers_dbm: Floats,
        receivers: Ints,
        skip: Ints | None = None,
        monitor: Monitor | None = None,
    ) -> Floats:
        """Sums in milliwatts, several times faster than in decibels, wherever that stays within a double's range."""
        alpha = self.radio.alpha
        if not (len(senders) and self._squares_fit and np.ptp(powers_dbm) < 500 * alpha):
            return super().received_dbm(senders, powers_dbm, receivers, skip, monitor)
        peak_dbm = powers_dbm.max()
        reach = np.exp((powers_dbm - peak_dbm) / (DB * alpha))
        total = self._summed(reach, senders, receivers, skip, monitor)
        with np.errstate(divide="ignore"):
            level: Floats = peak_dbm - self.radio.reference_loss_db + DB * np.log(total)
        extreme = np.flatnonzero(~((total > 1e-100) & (total < 1e250)))
        if len(extreme):
            skipped = None if skip is None else skip[extreme]
            level[extreme] = super().received_dbm(senders, powers_dbm, receivers[extreme], skipped, monitor)
        return level

    def summed_ratios(
        self, lengths: Floats, sources: Ints, targets: Ints, *, inward: bool = False, monitor: Monitor | None = None
    ) -> Floats:
        if not self._squares_fit:
            return super().summed_ratios(lengths, sources, targets, inward=inward, monitor=monitor)
        return self._summed(lengths, sources, targets, None, monitor)

    def _summed(
        self, reach: Floats, sources: Ints, targets: Ints, skip: Ints | None, monitor: Monitor | None
    ) -> Floats:
        here, there = self._axes.take(sources, axis=1), self._axes.take(targets, axis=1)
        return summed_ratios(here, reach, there, self.radio.alpha, skip, monitor)

    def abscissas(self, nodes: Ints) -> Floats | None:
        axes = self._axes.take(nodes, axis=1)
        widest: Floats = axes[(axes.max(axis=1) / 2 - axes.min(axis=1) / 2).argmax()]
        return widest


class Distances(Space):
    def __init__(self, radio: Radio, metres: Floats) -> None:
        super().__init__(radio)
        self._metres = metres

    def distance(self, senders: Ints, receivers: Ints) -> Floats:
        return np.where(senders == receivers, 0.0, self._metres[senders, receivers])


class Gains(Space):
    def __init__(self, radio: Radio, gains_db: Floats) -> None:
        super().__init__(radio)
        self._gains_db = gains_db

    def gain_db(self, senders: Ints, receivers: Ints) -> Floats:
        return np.where(senders == receivers, np.inf, self._gains_db[senders, receivers])

    def distance(self, senders: Ints, receivers: Ints) -> Floats:
        with np.errstate(over="ignore"):
            return 10 ** (self.gain_db(senders, receivers) / (-10 * self.radio.alpha))
