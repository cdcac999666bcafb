"""The verifier's own reading of the radio and the attributes. A slip in `link_budget` must not reach it."""

import math
from functools import cached_property

import numpy as np

from sinrgui.model.arrays import Bools, Floats, Ints
from sinrgui.model.attributes import filled
from sinrgui.model.instance import Instance
from sinrgui.model.tolerances import TIE_DB, TOLERANCE_DB


class Requirements:
    """Arrays by node, and by link for `thresholds_db` and `links_off`."""

    def __init__(self, instance: Instance) -> None:
        radio, self._instance = instance.radio, instance
        nodes, links = instance.node_attributes, instance.link_attributes

        def level_db(own: Floats | None, count: int, shared_db: float) -> Floats:
            with np.errstate(divide="ignore"):
                levels_db = shared_db if own is None else np.where(np.isnan(own), shared_db, 10 * np.log10(own))
            return np.broadcast_to(levels_db, count)

        self.noise_dbm = level_db(nodes.get("noise_mw"), instance.node_count, radio.noise_dbm)
        self.limit_dbm = level_db(nodes.get("max_power_mw"), instance.node_count, radio.max_power_dbm)
        self.thresholds_db = level_db(links.get("beta"), instance.link_count, radio.beta_db)
        self.nodes_off = filled(nodes, "off", instance.node_count, 0) > 0
        self.links_off = filled(links, "off", instance.link_count, 0) > 0
        self._levels_dbm = np.array(radio.power_levels_dbm or (), float)

    @cached_property
    def first_links(self) -> dict[tuple[int, int], int]:
        """By its ends, the first link that is on."""
        instance, on = self._instance, np.flatnonzero(~self.links_off)[::-1]
        ends = zip(instance.senders[on].tolist(), instance.receivers[on].tolist(), strict=True)
        return dict(zip(ends, on.tolist(), strict=True))

    def hop_thresholds_db(self, senders: Ints, receivers: Ints) -> Floats:
        shared_db = self._instance.radio.beta_db
        if "beta" not in self._instance.link_attributes:
            return np.full(len(senders), shared_db)
        links = (self.first_links.get(hop) for hop in zip(senders.tolist(), receivers.tolist(), strict=True))
        return np.array([shared_db if link is None else self.thresholds_db[link] for link in links], float)

    def rate_thresholds_db(self, mbps: Floats) -> Floats:
        """What each rate needs, before the margin. It is NaN for one that the radio does not have."""
        radio = self._instance.radio
        if not radio.rates:
            with np.errstate(all="ignore"):
                bits = np.where((mbps > 0) & (mbps < np.inf), mbps / radio.bandwidth_mhz, np.nan)
                return 10 * (bits * math.log10(2) + np.log10(-np.expm1(-bits * math.log(2))))
        used, which = np.unique(mbps, return_inverse=True)
        fitting = ([rate.sinr_db for rate in radio.rates if math.isclose(rate.mbps, each)] for each in used.tolist())
        return np.array([min(needs, default=np.nan) for needs in fitting], float)[which]

    def nearest_level_dbm(self, powers_dbm: Floats) -> Floats:
        levels_dbm = self._levels_dbm
        nearest: Floats = levels_dbm[np.searchsorted((levels_dbm[1:] + levels_dbm[:-1]) / 2, powers_dbm)]
        return nearest

    def usable_links(self, duplex: bool, *, at_any_rate: bool = False) -> Bools:
        ends, needed_db = (self._instance.senders, self._instance.receivers), self.thresholds_db
        if at_any_rate:
            slowest_db = min((rate.sinr_db for rate in self._instance.radio.rates or ()), default=-np.inf)
            needed_db = np.broadcast_to(slowest_db, len(needed_db))
        works = ~self.links_off & self._usable(*ends, needed_db)
        return works & self._usable(ends[1], ends[0], needed_db) if duplex else works

    def usable_hops(self, senders: Ints, receivers: Ints) -> Bools:
        return self._usable(senders, receivers, self.hop_thresholds_db(senders, receivers))

    def _usable(self, senders: Ints, receivers: Ints, threshold_db: Floats) -> Bools:
        radio, top_dbm = self._instance.radio, self.limit_dbm[senders]
        if len(self._levels_dbm):
            count = np.searchsorted(self._levels_dbm, top_dbm + TOLERANCE_DB, side="right")
            top_dbm = np.where(count > 0, self._levels_dbm[count - 1], np.nan)
        gain_db = self._instance.space.gain_db(senders, receivers)
        with np.errstate(invalid="ignore"):
            reaches = threshold_db + radio.margin_db - gain_db + self.noise_dbm[receivers] <= top_dbm + TIE_DB
        sends = (top_dbm >= radio.min_power_dbm - TOLERANCE_DB) & ~self.nodes_off[senders]
        usable: Bools = np.isfinite(gain_db) & reaches & sends & ~self.nodes_off[receivers]
        return usable
