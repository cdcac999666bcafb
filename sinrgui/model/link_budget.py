"""What links need in order to work, and which powers they may use: the SINR inequality, for all but the verifier.

With F[i, j] = βᵢ · g(s_j → r_i) / g(s_i → r_i) and u[i] = βᵢ Nᵢ / g(s_i → r_i), where βᵢ includes the margin, links
work in one cell at powers p exactly when p ≥ F p + u and each power is allowed. All is in decibels.
"""

import dataclasses
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from sinrgui.model.arrays import DB, Bools, Floats, Ints, add_db
from sinrgui.model.attributes import Columns, filled
from sinrgui.model.interference_measure import Hops
from sinrgui.model.progress import Progress
from sinrgui.model.propagation.spaces import Space
from sinrgui.model.radio import Radio
from sinrgui.model.tolerances import ROUNDING_DB, TIE_DB, TOLERANCE_DB
from sinrgui.model.units import db_text, number_text

_NEGLIGIBLE_DB = 100.0
_EXACT_DB = 1e-11


@dataclass(frozen=True, eq=False)
class Transceivers:
    """For each node, its noise and the highest power that it can be set to, which is minus infinite if there is none.

    `levels_dbm` are the radio's levels from its minimum up, and empty if any power goes. `lowest_dbm` is the first of
    them, or the minimum, or minus infinite. `quietest_dbm` is the least noise above none. `usual_noise_dbm` and
    `usual_threshold_db` hold for a receiver that has none of its own.
    """

    noise_dbm: Floats
    highest_dbm: Floats
    off: Bools
    lowest_dbm: float
    levels_dbm: Floats
    margin_db: float
    power_per_node: bool
    single_radio: bool
    quietest_dbm: float
    limited: bool
    usual_noise_dbm: float
    usual_threshold_db: float

    @classmethod
    def of(cls, radio: Radio, attributes: Columns, count: int) -> Self:
        # What all nodes share is worked out once, and takes no memory.
        noise_dbm = own_levels_db(attributes, "noise_mw", radio.noise_dbm)
        highest_dbm = own_levels_db(attributes, "max_power_mw", radio.max_power_dbm)
        levels_dbm, lowest_dbm = np.array(radio.power_levels_dbm or (), float), radio.min_power_dbm
        if len(levels_dbm):
            levels_dbm = levels_dbm[levels_dbm >= lowest_dbm - TOLERANCE_DB]
            lowest_dbm = float(levels_dbm[0])
            highest_dbm = np.append(-np.inf, levels_dbm)[
                np.searchsorted(levels_dbm, highest_dbm + TOLERANCE_DB, "right")
            ]
        highest_dbm = np.where(highest_dbm >= lowest_dbm - TOLERANCE_DB, highest_dbm, -np.inf)
        return cls(
            noise_dbm=np.broadcast_to(noise_dbm, count),
            highest_dbm=np.broadcast_to(highest_dbm, count),
            off=filled(attributes, "off", count, 0) > 0,
            lowest_dbm=lowest_dbm,
            levels_dbm=levels_dbm,
            margin_db=radio.margin_db,
            power_per_node=radio.power_per_node,
            single_radio=radio.single_radio,
            quietest_dbm=_quietest_dbm(noise_dbm),
            limited=bool((highest_dbm < np.inf).any()),
            usual_noise_dbm=radio.noise_dbm,
            usual_threshold_db=radio.beta_db,
        )

    @property
    def noisy(self) -> bool:
        return self.quietest_dbm > -np.inf

    @property
    def limit_binds(self) -> bool:
        """Whether a limit can rule out links whose powers are free. Without noise, these can be scaled down to it."""
        return self.noisy and self.limited

    @property
    def continuous(self) -> bool:
        """Whether every power up to the limit is allowed: there are no levels and no minimum."""
        return self.lowest_dbm == -np.inf

    @property
    def only_ratios(self) -> bool:
        """Whether all powers can be scaled down at no cost, so that there are no least ones."""
        return self.continuous and not self.noisy

    @property
    def usual_target_db(self) -> float:
        return self.usual_threshold_db + self.margin_db

    def without_limits(self) -> "Transceivers":
        """The same receivers, with senders that can be set to any power."""
        highest_dbm = np.broadcast_to(np.inf, len(self.off))
        free: dict[str, Any] = {"lowest_dbm": -np.inf, "levels_dbm": np.empty(0), "power_per_node": False}
        return dataclasses.replace(self, highest_dbm=highest_dbm, limited=False, **free)


def _quietest_dbm(noise_dbm: Floats) -> float:
    audible_dbm = noise_dbm[noise_dbm > -np.inf]
    return float(audible_dbm.min()) if len(audible_dbm) else -np.inf


def own_levels_db(attributes: Columns, name: str, shared_db: float) -> Floats:
    """A column of linear values in decibels, with the radio's level in its gaps; that alone if there is no column."""
    if name not in attributes:
        return np.array([shared_db])
    with np.errstate(divide="ignore"):
        return np.where(np.isnan(attributes[name]), shared_db, 10 * np.log10(attributes[name]))


@dataclass(frozen=True, eq=False)
class LinkBudget(Hops):
    """Links or hops with their own gain and threshold. Like Hops, it is indexed as one array, and broadcasts."""

    gain_db: Floats
    threshold_db: Floats
    off: Bools
    space: Space
    nodes: Transceivers

    @classmethod
    def of(
        cls, space: Space, nodes: Transceivers, senders: Ints, receivers: Ints, threshold_db: Floats, off: Bools | bool
    ) -> Self:
        lengths, gain_db = space.effective_distance(senders, receivers), space.gain_db(senders, receivers)
        off = nodes.off[senders] | nodes.off[receivers] | off
        return cls(senders, receivers, lengths, gain_db, np.broadcast_to(threshold_db, off.shape), off, space, nodes)

    def __getitem__(self, key: Any) -> "LinkBudget":
        ends = self.senders[key], self.receivers[key], self.lengths[key]
        return LinkBudget(*ends, self.gain_db[key], self.threshold_db[key], self.off[key], self.space, self.nodes)

    def reversed(self) -> "LinkBudget":
        """The answers of duplex links, which keep their thresholds."""
        return self.of(self.space, self.nodes, self.receivers, self.senders, self.threshold_db, self.off)

    def directions(self, duplex: bool) -> list["LinkBudget"]:
        return [self, self.reversed()] if duplex else [self]

    def joined(self, other: "LinkBudget") -> "LinkBudget":
        names = "senders", "receivers", "lengths", "gain_db", "threshold_db", "off"
        arrays: dict[str, Any] = {name: np.append(getattr(self, name), getattr(other, name)) for name in names}
        return dataclasses.replace(self, **arrays)

    def with_thresholds(self, threshold_db: Floats | float) -> "LinkBudget":
        return dataclasses.replace(self, threshold_db=np.broadcast_to(threshold_db, self.off.shape))

    def with_margin(self, extra_db: float) -> "LinkBudget":
        """The same links with a higher target, or with a lower one for a proof."""
        nodes = dataclasses.replace(self.nodes, margin_db=self.nodes.margin_db + extra_db)
        return dataclasses.replace(self, nodes=nodes)

    def disturbed_by(self, interference_dbm: Floats) -> "LinkBudget":
        """The same links, whose receivers hear this from other senders. It counts as noise."""
        noise_dbm = np.array(self.nodes.noise_dbm)
        noise_dbm[self.receivers] = add_db(self.noise_dbm, interference_dbm)
        quietest_dbm = _quietest_dbm(noise_dbm)
        nodes = dataclasses.replace(self.nodes, noise_dbm=noise_dbm, quietest_dbm=quietest_dbm)
        return dataclasses.replace(self, nodes=nodes)

    def without_limits(self) -> "LinkBudget":
        return dataclasses.replace(self, nodes=self.nodes.without_limits())

    # What each link needs.

    @property
    def target_db(self) -> Floats:
        """The SINR to reach: the threshold and the margin."""
        return self.threshold_db + self.nodes.margin_db

    @property
    def factor_db(self) -> Floats:
        """The power that a link needs, over the interference and noise at its receiver."""
        return self.target_db - self.gain_db

    @property
    def noise_dbm(self) -> Floats:
        return self.nodes.noise_dbm[self.receivers]

    @property
    def floor_dbm(self) -> Floats:
        """u: what each usable link needs alone. It is minus infinite only if no node has any noise.

        A noiseless receiver among noisy ones gets a negligible floor, so that solvers have no third case.
        """
        with np.errstate(invalid="ignore"):  # NaN for an unusable link with no gain and no noise
            floor_dbm = self.factor_db + self.noise_dbm
        if not self.nodes.noisy or not (silent := floor_dbm == -np.inf).any():
            return floor_dbm
        usual_dbm = np.minimum(self.factor_db + self.nodes.quietest_dbm, self.highest_dbm)
        return np.where(silent, usual_dbm - _NEGLIGIBLE_DB, floor_dbm)

    def coupling_db(self, others: Hops) -> Floats:
        """F[self, others], as the two broadcast. The entry of a link with itself is its target, and not blank."""
        return self.factor_db + self.space.gain_db(others.senders, self.receivers)

    def crosstalk_db(self, others: Hops) -> Floats:
        """F without the targets, for links whose rates are yet to be chosen."""
        return self.space.gain_db(others.senders, self.receivers) - self.gain_db

    def loads(self, powers_dbm: Floats, others: Hops, others_dbm: Floats) -> Floats:
        """F[i, j] · p[j] / p[i] as plain numbers, and faster: the share that each other takes of what a link bears."""
        reach = self.lengths * self.space.as_length(self.target_db - powers_dbm) * self.space.as_length(others_dbm)
        return self.space.ratio(reach, others.senders, self.receivers)

    def table_db(self) -> Floats:
        """F for these links in one cell."""
        table_db = self[:, None].coupling_db(self)
        np.fill_diagonal(table_db, -np.inf)
        return table_db

    def interference_dbm(self, powers_dbm: Floats, monitor: Progress | None = None) -> Floats:
        """What each receiver hears of the others, when all these links share a cell."""
        return self.space.received_dbm(self.senders, powers_dbm, self.receivers, np.arange(len(self)), monitor)

    def needed_dbm(self, interference_dbm: Floats) -> Floats:
        """F p + u, given what each receiver hears."""
        return add_db(self.factor_db + interference_dbm, self.floor_dbm)

    def surplus_db(self, powers_dbm: Floats, monitor: Progress | None = None) -> Floats:
        """By how much each SINR exceeds its target, when all these links share a cell."""
        with np.errstate(invalid="ignore"):
            return np.fmax(powers_dbm - self.needed_dbm(self.interference_dbm(powers_dbm, monitor)), -np.inf)

    # Which powers are allowed.

    @property
    def highest_dbm(self) -> Floats:
        return self.nodes.highest_dbm[self.senders]

    def raised_dbm(self, powers_dbm: Floats) -> Floats:
        """⌈p⌉: the least allowed power that is no less, rounding aside. It is infinite where there is none."""
        levels_dbm, highest_dbm = self.nodes.levels_dbm, self.highest_dbm
        if len(levels_dbm):
            powers_dbm = np.append(levels_dbm, np.inf)[np.searchsorted(levels_dbm, powers_dbm - ROUNDING_DB)]
        raised_dbm = np.minimum(np.maximum(powers_dbm, self.nodes.lowest_dbm), highest_dbm)
        return np.where((powers_dbm <= highest_dbm + ROUNDING_DB) & (highest_dbm > -np.inf), raised_dbm, np.inf)

    def capped_dbm(self, powers_dbm: Floats) -> Floats:
        """⌈p⌉, or the highest power where that is too little."""
        return np.minimum(self.raised_dbm(powers_dbm), self.highest_dbm)

    def allows(self, powers_dbm: Floats) -> Bools:
        with np.errstate(invalid="ignore"):
            return np.abs(self.raised_dbm(powers_dbm) - powers_dbm) <= ROUNDING_DB

    def without_noise(self, powers_dbm: Floats) -> Floats:
        """With N = 0 only ratios matter: the strongest sender gets 0 dBm, or less if a limit asks for it."""
        return powers_dbm + min(-float(powers_dbm.max()), float((self.highest_dbm - powers_dbm).min()))

    # Which links can work at all, and which pairs.

    def usable(self, duplex: bool = False) -> Bools:
        """Whether each link works when nobody else is on the air; with `duplex`, in both directions."""
        highest_dbm = self.highest_dbm
        with np.errstate(invalid="ignore"):
            reaches = (self.factor_db + self.noise_dbm <= highest_dbm + TIE_DB) & (highest_dbm > -np.inf)
        works: Bools = reaches & np.isfinite(self.gain_db) & ~self.off
        return works & self.reversed().usable() if duplex else works

    def why_unusable(self, index: int, node_ids: tuple[str, ...], duplex: bool = False) -> str | None:
        """Why a link fails even alone, or None if it works."""
        forward, *backward = self[[index]].directions(duplex)
        if why := forward._why_unusable(node_ids):
            return why
        return next((f"in reverse, {why}" for way in backward if (why := way._why_unusable(node_ids))), None)

    def _why_unusable(self, node_ids: tuple[str, ...]) -> str | None:
        if self.usable()[0]:
            return None
        sender, receiver, highest_dbm = int(self.senders[0]), int(self.receivers[0]), float(self.highest_dbm[0])
        if self.off[0]:
            node = next((node for node in (sender, receiver) if self.nodes.off[node]), None)
            return "is switched off" if node is None else f"needs node {node_ids[node]}, which is switched off"
        if self.gain_db[0] == np.inf:
            return "has length zero"
        if self.gain_db[0] == -np.inf:
            return "has no gain: its receiver cannot hear its sender"
        if highest_dbm == -np.inf:
            least = db_text(self.nodes.lowest_dbm, "dBm")
            return f"cannot send: node {node_ids[sender]} can use no power, as its limit is below the least, {least}"
        needed_dbm = float((self.factor_db + self.noise_dbm)[0])
        needed, highest = db_text(needed_dbm, "dBm"), db_text(highest_dbm, "dBm")
        if needed == highest:
            needed = f"{number_text(needed_dbm - highest_dbm, 2)} dB more than the limit"
        return f"is too long for the power limit: needs {needed} of {highest}"

    def excludes(self, others: "LinkBudget", slack_db: float = 0.0) -> Bools:
        """For usable links, as the two broadcast: whether no powers let the pair share a cell, in this direction.

        The test is exact for continuous powers and for a minimum. With levels, it may pass a pair that they rule out.
        `slack_db` lowers the targets and raises the limits, for a bound that must hold for all that is valid.
        """
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            heard_db, caused_db = self.coupling_db(others) - slack_db, others.coupling_db(self) - slack_db
            echo_db = heard_db + caused_db  # NaN, for a sender on a receiver, fails every test
            # Without noise an SINR of exactly β can be reached; with it, not quite.
            works = echo_db < (-TIE_DB if self.nodes.noisy and not slack_db else _EXACT_DB)
            each_way = (self, others, heard_db), (others, self, caused_db)
            for link, other, inward_db in each_way if self.nodes.limited else ():
                # The pair's least powers: p = (u + F u′) / (1 − F F′), or u + F p′ where p′ is at the minimum.
                floor_dbm, lowest_dbm = link.floor_dbm - slack_db, self.nodes.lowest_dbm - slack_db
                most_dbm = link.highest_dbm + max(slack_db, ROUNDING_DB)
                if self.nodes.noisy:
                    alone_dbm = add_db(floor_dbm, inward_db + other.floor_dbm - slack_db)
                    works &= alone_dbm - DB * np.log(-np.expm1(echo_db / DB)) <= most_dbm
                if not self.nodes.continuous:
                    works &= add_db(floor_dbm, inward_db + lowest_dbm) <= most_dbm
        # A sender on the other's receiver has infinite gain, so only like ends need comparing.
        excluded: Bools = ~works | (self.senders == others.senders) | (self.receivers == others.receivers)
        return excluded
