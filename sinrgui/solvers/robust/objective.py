"""What a robust plan minimises: its risk, −Σ log Φ(m / σ), where m is an SINR over its threshold and σ the fading.

A transmission is described by its load, (F p + u) / p, which is at most 1 where it works with the radio's margin.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from sinrgui.model import Floats, Radio
from sinrgui.model.arrays import DB
from sinrgui.model.tolerances import ROUNDING_DB

AS_GOOD = 1e-3  # of two plans whose risks are this close, the one with less power is better
FULL_LOAD = float(np.exp(ROUNDING_DB / DB))
_SAFE_SIGMAS = 7  # from here on, a margin changes the risk by less than 1e-11
_TABLE_ROWS = 1 << 15


@dataclass(frozen=True)
class Risk:
    """Each method takes the surplus in dB over threshold and margin, unless it names the load."""

    margin_db: float
    fading_db: float

    @classmethod
    def of(cls, radio: Radio) -> "Risk":
        return cls(radio.margin_db, radio.fading_db)

    @property
    def ample_db(self) -> float:
        """A surplus that leaves nothing to gain, or that is as large as doubles can safely carry."""
        return min(max(_SAFE_SIGMAS * self.fading_db - self.margin_db, self.fading_db, 1e-3), 300.0)

    def __call__(self, surplus_db: Floats) -> Floats:
        risk: Floats = -log_ndtr((surplus_db + self.margin_db) / self.fading_db)
        return risk

    def with_slope(self, surplus_db: Floats) -> tuple[Floats, Floats]:
        """The risk and its derivative. Below the threshold, which no plan ends at, it goes on as a straight line."""
        sigmas = (surplus_db + self.margin_db) / self.fading_db
        inside = np.clip(sigmas, 0, 30)
        risk = -log_ndtr(inside)
        slope = -np.exp(risk - inside * inside / 2) / np.sqrt(2 * np.pi)
        return risk + slope * np.minimum(sigmas, 0), slope / self.fading_db

    def surplus_at(self, risk: Floats) -> Floats:
        surplus_db: Floats = ndtri_exp(-risk) * self.fading_db - self.margin_db
        return surplus_db

    @cached_property
    def _table(self) -> Floats:
        return self(np.linspace(self.ample_db, 0, _TABLE_ROWS))

    def at_load(self, load: Floats, penalty: float) -> Floats:
        """The risk from a table, several times faster. An overload adds the penalty, and as much again for each dB."""
        over_db = DB * np.log(load + 1e-300)
        risk = self._table.take((over_db * (_TABLE_ROWS / self.ample_db) + _TABLE_ROWS).astype(np.intp), mode="clip")
        return np.where(load > FULL_LOAD, risk + penalty * (1 + over_db), risk)
