"""Data rates: what an SINR supports, by a radio's table or by Shannon's formula."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sinrgui.model.arrays import DB, Floats, frozen
from sinrgui.model.tolerances import ROUNDING_DB


class Rate(NamedTuple):
    """A row of a rate table: the SINR that is needed, before the margin, for so many Mb/s."""

    sinr_db: float
    mbps: float


class RateCurve:
    """`thresholds_db` and `mbps` both rise. They leave out each rate that a faster one dominates.

    Without a table they are empty, and a link carries `bandwidth_mhz` · log₂(1 + SINR / margin).
    """

    def __init__(self, table: Sequence[Rate], bandwidth_mhz: float, margin_db: float) -> None:
        self.bandwidth_mhz, self.margin_db, self._table = bandwidth_mhz, margin_db, table
        steps: list[Rate] = []
        for rate in sorted(table, key=lambda rate: (rate.sinr_db, -rate.mbps)):
            if not steps or rate.mbps > steps[-1].mbps:
                steps.append(rate)
        self.thresholds_db = frozen([rate.sinr_db for rate in steps], float)
        self.mbps = frozen([rate.mbps for rate in steps], float)

    @property
    def shannon(self) -> bool:
        return not self._table

    @property
    def least_db(self) -> float:
        """The threshold of the slowest rate. By Shannon's formula, any signal carries something."""
        return -math.inf if self.shannon else float(self.thresholds_db[0])

    def best_mbps(self, sinr_db: Floats) -> Floats:
        """The fastest rate that each SINR supports with the margin to spare, or 0."""
        spare_db = np.fmax(sinr_db - self.margin_db, -np.inf)
        if self.shannon:
            return self.bandwidth_mhz / math.log(2) * np.logaddexp(0, spare_db / DB)
        return np.append(0, self.mbps)[np.searchsorted(self.thresholds_db, spare_db + 2 * ROUNDING_DB, "right")]

    def threshold_db(self, mbps: Floats) -> Floats:
        """The SINR that each rate needs, before the margin. It is infinite for a rate that the radio does not have."""
        if self.shannon:
            with np.errstate(all="ignore"):
                nats = mbps * (math.log(2) / self.bandwidth_mhz)
                return np.where(nats > 0, DB * (nats + np.log(-np.expm1(-nats))), np.inf)
        needed_db = np.full(np.shape(mbps), np.inf)
        for rate in sorted(self._table, reverse=True):
            needed_db[np.abs(mbps - rate.mbps) <= 1e-9 * rate.mbps] = rate.sinr_db
        return needed_db

    def faster(self, mbps: float) -> Rate | None:
        """The table's next rate above this one, if there is one."""
        step = int(np.searchsorted(self.mbps, mbps * (1 + 1e-9), "right"))
        return Rate(float(self.thresholds_db[step]), float(self.mbps[step])) if step < len(self.mbps) else None
