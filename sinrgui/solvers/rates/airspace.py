"""The usable links as dense tables of plain numbers, and batches of candidate slots over them.

Arrays have the direction as their first axis where it matters: one, or two with duplex.
"""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from sinrgui.model import Bools, Floats, InputError, Instance, Ints, LinkBudget, Options
from sinrgui.model.arrays import DB
from sinrgui.model.rates import RateCurve
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.power.fixed_powers import both_ways, fixed_powers_dbm

_RANGE_DB = 1_000  # products of three such numbers are still doubles
_NO_NOISE_DB = 200  # under the least power


@dataclass(frozen=True, eq=False)
class Slots:
    """A batch of slots. `channel[slot, link]` is OUT for a silent link, whose `power[way, slot, link]` is 0 mW."""

    channel: Ints
    power: Floats

    def __len__(self) -> int:
        return len(self.channel)

    def __getitem__(self, rows: Any) -> "Slots":
        return Slots(self.channel[rows], self.power[:, rows])

    def joined(self, other: "Slots") -> "Slots":
        return Slots(np.vstack([self.channel, other.channel]), np.concatenate([self.power, other.power], axis=1))

    def only(self, kept: Bools) -> "Slots":
        return Slots(np.where(kept, self.channel, OUT), self.power * kept)


@dataclass(frozen=True, eq=False)
class Airspace:
    """Link i has the SINR p[i] / (`noise`[i] + Σ `coupling`[i, j] · p[j]) over the links j on its channel.

    `rivals` cannot share a channel, and `exclusive` links cannot share a slot; both hold of a link with itself.
    Powers lie between `lowest` and `highest`, which may be infinite, and are among the `levels` if there are any.
    """

    links: Ints
    channels: int
    curve: RateCurve
    coupling: Floats
    noise: Floats
    lowest: Floats
    highest: Floats
    levels: Floats
    rivals: Bools
    exclusive: Bools

    @classmethod
    def of(cls, instance: Instance, options: Options, links: Ints) -> Self:
        budget, channels = instance.rate_budget[links], min(options.channels, len(links))
        ways, nodes = budget.directions(options.duplex), budget.nodes
        coupling_db = np.array([way[:, None].crosstalk_db(way) for way in ways])
        ends = budget.senders, budget.receivers
        sharing = np.any([one[:, None] == other for one in ends for other in ends], axis=0)
        drowned = (coupling_db == np.inf).any(axis=0)
        rivals = sharing | drowned | drowned.T
        coupling_db[:, rivals] = -np.inf
        noise_db = np.array([_noise_db(way) for way in ways])
        if max(coupling_db.max(), np.abs(noise_db).max()) > _RANGE_DB:
            raise InputError(f"gains and noise differ by more than the limit of {_RANGE_DB:,} dB for rates")
        highest_db = np.array([np.full(len(links), np.inf) if nodes.only_ratios else way.highest_dbm for way in ways])
        one_each = sharing if nodes.single_radio else np.eye(len(links), dtype=bool)
        return cls(
            links,
            channels,
            instance.radio.rate_curve,
            np.exp(coupling_db / DB),
            np.exp(noise_db / DB),
            np.full(highest_db.shape, np.exp(nodes.lowest_dbm / DB)),
            np.exp(highest_db / DB),
            np.exp(nodes.levels_dbm / DB),
            rivals,
            rivals if channels == 1 else one_each,
        )

    def pinned(self, budget: LinkBudget, tied: Bools) -> "Airspace":
        """The same, with each of the `tied` nodes held at one loud power."""
        sent = both_ways(budget, duplex=self.ways == 2)
        fastest_db = self.curve.thresholds_db.max(initial=0)
        sent = sent.with_thresholds(fastest_db)
        pins_dbm = np.where(sent.highest_dbm < np.inf, sent.highest_dbm, fixed_powers_dbm(sent, np.zeros(len(sent))))
        held, pins = (each.reshape(self.ways, -1) for each in (tied[sent.senders], np.exp(pins_dbm / DB)))
        noise = self.noise
        if budget.nodes.only_ratios:
            noise = noise / noise.max() * pins.min() * 10 ** (-_NO_NOISE_DB / 10)
        lowest, highest = np.where(held, pins, self.lowest), np.where(held, pins, self.highest)
        return dataclasses.replace(self, lowest=lowest, highest=highest, noise=noise)

    def __len__(self) -> int:
        return len(self.links)

    def __getitem__(self, rows: Ints) -> "Airspace":
        pairs = rows[:, None], rows
        own: dict[str, Any] = {name: getattr(self, name)[:, rows] for name in ("noise", "lowest", "highest")}
        own |= {"coupling": self.coupling[:, *pairs], "rivals": self.rivals[pairs], "exclusive": self.exclusive[pairs]}
        return dataclasses.replace(self, links=self.links[rows], **own)

    @property
    def ways(self) -> int:
        return len(self.noise)

    @cached_property
    def loudest(self) -> Floats:
        """The highest powers. Where there is no limit, it is one at which the noise no longer matters."""
        fastest = 10 ** ((self.curve.thresholds_db.max(initial=0) + self.curve.margin_db) / 10)
        ample = 1e4 * max(float(self.noise.max()) * fastest, float(self.lowest.max()))
        return np.where(self.highest < np.inf, self.highest, ample)

    def allowed(self, powers: Floats, links: Ints | int) -> Floats:
        """The allowed powers nearest above, or else the highest. Infinity stands for the loudest.

        `links` index the second axis of the limits.
        """
        if len(self.levels):
            powers = self.levels[np.minimum(np.searchsorted(self.levels, powers * (1 - 1e-10)), len(self.levels) - 1)]
        shape = self.ways, *[1] * (powers.ndim - 2), -1
        lowest, loudest = (limit[:, links].reshape(shape) for limit in (self.lowest, self.loudest))
        highest = self.highest[:, links].reshape(shape)
        return np.minimum(np.maximum(np.where(powers < np.inf, powers, loudest), lowest), highest)

    def alone(self, links: Ints) -> Slots:
        """A slot for each of these links, in which it has the air to itself."""
        own = links[:, None] == np.arange(len(self))
        return Slots(np.where(own, 0, OUT), self.loudest[:, None] * own)

    def without_clashes(self, slots: Slots) -> Slots:
        """Of two links that cannot send together, the later falls silent."""
        kept = slots.channel != OUT
        for row, channel in enumerate(slots.channel):
            on = np.flatnonzero(kept[row])
            pairs = on[:, None], on
            clash = self.exclusive[pairs] | (self.rivals[pairs] & (channel[on, None] == channel[on]))
            kept[row, on[np.tril(clash, -1).any(axis=1)]] = False
        return slots.only(kept)

    def alone_mbps(self) -> Floats:
        return self.curve.best_mbps(DB * np.log((self.loudest / self.noise).min(axis=0)))

    def heard(self, slots: Slots) -> Floats:
        """The noise and interference of each link that is on."""
        heard = np.broadcast_to(self.noise[:, None], slots.power.shape).copy()
        on = np.flatnonzero((slots.channel != OUT).any(axis=0))
        for channel in np.unique(slots.channel[:, on]).tolist():
            if channel != OUT:
                mine = slots.channel == channel
                used = np.flatnonzero(mine.any(axis=0))
                table = self.coupling[:, used, used[:, None]]
                heard[:, :, used] += mine[:, used] * ((slots.power[:, :, used] * mine[:, used]) @ table)
        return heard

    def mbps(self, slots: Slots) -> Floats:
        """The best rate of each link in each slot."""
        with np.errstate(divide="ignore"):
            return self.curve.best_mbps(DB * np.log((slots.power / self.heard(slots)).min(axis=0)))

    @cached_property
    def nearness(self) -> Floats:
        """How much each pair is in each other's way, whatever the powers, as a logarithm."""
        table = np.log(self.coupling.max(axis=0) + 1e-30)
        return np.where(self.rivals, 1e3, table + table.T)


def _noise_db(links: LinkBudget) -> Floats:
    """Over the link's own gain. Where there is none, a stand-in that changes nothing."""
    if links.nodes.only_ratios:  # powers are then unlimited, and scaled down afterwards
        return -links.gain_db / 2
    if not links.nodes.noisy:
        return np.full(len(links), links.nodes.lowest_dbm - _NO_NOISE_DB)
    return np.where(links.noise_dbm > -np.inf, links.noise_dbm, links.nodes.quietest_dbm - _NO_NOISE_DB) - links.gain_db
