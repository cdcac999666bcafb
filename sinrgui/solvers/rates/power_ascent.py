"""Search over powers: link after link takes the channel and the power, or the silence, that is best for all.

It suits Shannon's formula, and gives a quick start for a table, whose steps it first smooths into a slope.
"""

from collections.abc import Callable

import numpy as np

from sinrgui.model import Floats, Ints
from sinrgui.model.arrays import DB
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.rates.airspace import Airspace, Slots
from sinrgui.solvers.search.effort import Effort

Worth = Callable[[Floats], Floats]
_SHANNON_AIMS_DB = np.array([-3, 5, 13, 21, 30, 40])
_MOST_AIMS = 12


class PowerAscent:
    """Improves a batch of slots side by side. `best` has the best state that each of them has been in."""

    def __init__(self, air: Airspace, effort: Effort, random: np.random.Generator) -> None:
        self._air, self._effort, self._random = air, effort, random
        self._margin = 10 ** (air.curve.margin_db / 10)
        self._thresholds = 10 ** (air.curve.thresholds_db / 10) * self._margin
        self._stairs_mbps = np.append(0, air.curve.mbps)

    def start(self, slots: Slots, weights: Floats) -> None:
        self.best, self._weights = slots, weights
        self.values = self._air.mbps(slots) @ weights
        self._fresh = True

    def step(self, heat: float) -> None:
        """Force a link on in each slot, let the others answer, and keep what is better. The first step only climbs."""
        slots = self.best if self._fresh else self._kicked(self.best)
        self._fresh = False
        slots = self.climbed(slots, self._weights, sweeps=2)
        values = self._air.mbps(slots) @ self._weights
        kept = np.arange(len(slots)) + len(slots) * (values > self.values)
        self.best, self.values = self.best.joined(slots)[kept], np.maximum(values, self.values)

    def climbed(self, slots: Slots, weights: Floats, sweeps: int, order: Ints | None = None) -> Slots:
        shannon = self._air.curve.shannon
        for _ in range(sweeps):
            turns = self._random.permutation(len(self._air)) if order is None else order
            slots = self._swept(slots, weights, self._shannon if shannon else self._slope, turns)
        if not shannon:  # what a link has above its step is of no use to it
            on = np.flatnonzero((slots.channel != OUT).any(axis=0))
            slots = self._swept(slots, weights, self._stairs, np.tile(self._random.permutation(on), 2))
        return slots.only(self._air.mbps(slots) > 0)

    def _shannon(self, sinr: Floats) -> Floats:
        return np.log1p(sinr / self._margin)

    def _slope(self, sinr: Floats) -> Floats:
        knees = np.log(np.append(self._thresholds[0] / 2, self._thresholds))
        mbps: Floats = np.interp(np.log(sinr + 1e-300), knees, self._stairs_mbps)
        return mbps

    def _stairs(self, sinr: Floats) -> Floats:
        return self._stairs_mbps[np.searchsorted(self._thresholds, sinr * (1 + 1e-9), "right")]

    def _kicked(self, slots: Slots) -> Slots:
        air, random, rows = self._air, self._random, np.arange(len(slots))
        link = random.integers(len(air), size=len(slots))
        near = np.where(slots.channel != OUT, air.nearness[link] + random.gumbel(0, 2, slots.channel.shape), -np.inf)
        rank = np.argsort(np.argsort(-near, axis=1), axis=1)
        slots = slots.only((rank >= random.integers(4, size=(len(slots), 1))) & ~air.rivals[link])
        slots.channel[rows, link] = random.integers(air.channels, size=len(slots))
        slots.power[:, rows, link] = air.loudest[:, link]
        return slots

    def _aims(self) -> tuple[Floats, Floats]:
        """The SINRs that a link tries to reach, and the factors that it tries on its present power."""
        random = self._random
        if self._air.curve.shannon:
            aims = self._margin * np.exp((_SHANNON_AIMS_DB + random.uniform(-4, 4)) / DB)
            return np.append(aims, np.inf), np.exp(np.array([-1, -0.2, 0.2, 1]) * 10 ** random.uniform(-1, 0.6) / DB)
        aims = random.permutation(self._thresholds)[:_MOST_AIMS]
        return np.append(aims, np.inf), np.empty(0)

    def _swept(self, slots: Slots, weights: Floats, worth: Worth, order: Ints) -> Slots:
        air, (aims, factors) = self._air, self._aims()
        channel, power, heard = slots.channel.copy(), slots.power.copy(), air.heard(slots)
        totals, each_channel = worth((power / heard).min(axis=0)) @ weights, np.arange(air.channels)
        batch, tries = np.arange(len(slots)), len(aims) + len(factors)
        for link in order.tolist():
            if self._effort.out_of_time:
                break
            # The slots without this link, and without those that it would displace.
            on = np.flatnonzero((channel != OUT).any(axis=0))
            self._effort.spend(220 + 0.03 * air.ways * len(slots) * len(on) * (tries + air.channels))
            their_channel, their_power, their_heard = channel[:, on], power[:, :, on], heard[:, :, on]
            if len(gone := np.flatnonzero(air.exclusive[link, on])):
                beside = their_channel[:, :, None] == their_channel[:, None, gone]
                relief = air.coupling[:, on[:, None], on[gone]][:, None] * their_power[:, :, None, gone] * beside
                their_heard = np.maximum(their_heard - relief.sum(axis=3), air.noise[:, None, on])
                their_channel[:, gone], their_power[:, :, gone] = OUT, 0
            left = worth((their_power / their_heard).min(axis=0)) * weights[on]

            # What each channel and power would bring to the link, and cost the others.
            member = (their_channel[:, None] == each_channel[:, None]).astype(float)
            own_heard = (member @ (air.coupling[:, link, on][:, None] * their_power)[..., None])[..., 0]
            own_heard += air.noise[:, link, None, None]
            tried = own_heard[..., None] * aims
            if len(factors):
                nudged = np.broadcast_to(power[:, :, link, None, None] * factors, (*own_heard.shape, len(factors)))
                tried = np.concatenate([tried, nudged], axis=3)
            tried = air.allowed(tried, link)
            caused = air.coupling[:, on, link][:, None, :, None] * tried[:, batch[:, None], their_channel]
            after = worth((their_power[..., None] / (their_heard[..., None] + caused)).min(axis=0))
            gains = weights[link] * worth((tried / own_heard[..., None]).min(axis=0))
            gains += member @ (after * weights[on, None] - left[..., None])
            gains[member @ air.rivals[link, on] > 0] = -np.inf
            chosen, way = np.divmod(gains.reshape(len(slots), -1).argmax(axis=1), tries)
            gain = gains[batch, chosen, way]
            reached = left.sum(axis=1) + np.maximum(gain, 0)
            if not len(rows := np.flatnonzero(reached > totals * (1 + 1e-12))):
                continue
            chosen, way, sends, cells = chosen[rows], way[rows], gain[rows] > 0, (rows[:, None], on)
            channel[cells], power[:, *cells] = their_channel[rows], their_power[:, rows]
            beside = (their_channel[rows] == chosen[:, None]) & sends[:, None]
            heard[:, *cells] = (
                their_heard[:, rows] + beside * caused[:, rows[:, None], np.arange(len(on)), way[:, None]]
            )
            channel[rows, link], power[:, rows, link] = (
                np.where(sends, chosen, OUT),
                sends * tried[:, rows, chosen, way],
            )
            heard[:, rows, link], totals[rows] = own_heard[:, rows, chosen], reached[rows]
        return Slots(channel, power)
