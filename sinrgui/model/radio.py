"""The physical parameters that all links share."""

import math
from dataclasses import dataclass
from typing import Any, Self

from sinrgui.model.attributes import RADIO
from sinrgui.model.errors import InputError
from sinrgui.model.presets import PRESETS, Preset, find_preset
from sinrgui.model.rates import Rate, RateCurve
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.model.units import number_text, to_db


def _default(name: str) -> Any:
    return RADIO[name].default


@dataclass(frozen=True)
class Radio:
    """A sender at power p is heard at distance d with p · 10^(−reference_loss_db/10) / d^alpha.

    A link works when its signal is at least `beta` (a ratio) times interference plus `noise_mw`, with `margin_db` to
    spare. With `single_radio`, a node takes part in one link per slot; without, in one per channel. Each power lies
    between the minimum and the limit, and is one of the levels if there are any. `rates` are pairs of an SINR in
    dB and the Mb/s that it carries; without them, Shannon's formula holds for `bandwidth_mhz`.
    """

    alpha: float = _default("alpha")
    beta: float = _default("beta")
    noise_mw: float = _default("noise_mw")
    reference_loss_db: float = _default("reference_loss_db")
    max_power_mw: float | None = None
    single_radio: bool = _default("single_radio")
    margin_db: float = _default("margin_db")
    min_power_mw: float | None = None
    power_levels_dbm: tuple[float, ...] | None = None
    power_per_node: bool = _default("power_per_node")
    fading_db: float = _default("fading_db")
    rates: tuple[Rate, ...] | None = None
    bandwidth_mhz: float = _default("bandwidth_mhz")

    def __post_init__(self) -> None:
        for name, attribute in RADIO.items():
            object.__setattr__(self, name, attribute.checked(getattr(self, name)))
        object.__setattr__(self, "min_power_mw", self.min_power_mw or None)
        self._check_some_power_is_allowed()

    @classmethod
    def preset(cls, name: str, **changes: Any) -> Self:
        """A real chip, such as "cc2420", at a typical site. Keywords override its fields."""
        return cls(**{**find_preset(name).values(with_site=True), **changes})

    @property
    def chip(self) -> Preset | None:
        """The preset whose chip this radio has. Of two with one chip, the one whose α is closer."""
        same = [each for each in PRESETS.values() if all(getattr(self, key) == v for key, v in each.chip.items())]
        return min(same, key=lambda preset: abs(preset.site["alpha"] - self.alpha), default=None)

    def _check_some_power_is_allowed(self) -> None:
        least, most, levels = self.min_power_dbm, self.max_power_dbm, self.power_levels_dbm
        minimum, limit = f"the minimum of {_dbm(least)}", f"the limit of {_dbm(most)}"
        if least > most + TOLERANCE_DB:
            raise InputError(f"no power is allowed: {minimum} is above {limit}")
        if levels and not any(least - TOLERANCE_DB <= level <= most + TOLERANCE_DB for level in levels):
            span = f"between {minimum} and {limit}"
            span = f"within {limit}" if least == -math.inf else f"at or above {minimum}" if most == math.inf else span
            raise InputError(f"no power level lies {span}: they are {RADIO['power_levels_dbm'].show(levels):.120}")

    @property
    def rate_curve(self) -> RateCurve:
        return RateCurve(self.rates or (), self.bandwidth_mhz, self.margin_db)

    @property
    def beta_db(self) -> float:
        return to_db(self.beta)

    @property
    def noise_dbm(self) -> float:
        return to_db(self.noise_mw)

    @property
    def min_power_dbm(self) -> float:
        return to_db(self.min_power_mw or 0)

    @property
    def max_power_dbm(self) -> float:
        return math.inf if self.max_power_mw is None else to_db(self.max_power_mw)


def _dbm(level: float) -> str:
    return f"{number_text(round(level, 9), 6)} dBm"


def links_per_node(radio: Radio, channels: int) -> int:
    """How many links a node can take part in during one slot."""
    return 1 if radio.single_radio else channels
