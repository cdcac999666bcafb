"""Real radios, as starting points: thresholds vary by chip and packet length."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from sinrgui.model.errors import InputError
from sinrgui.model.rates import Rate
from sinrgui.model.units import from_db

# The sensitivities that 802.11ax asks for, less a noise of −86 dBm.
_WIFI_DB = 4, 7, 9, 12, 16, 20, 21, 22, 27, 29, 32, 34
_WIFI_MBPS = 8.6, 17.2, 25.8, 34.4, 51.6, 68.8, 77.4, 86.0, 103.2, 114.7, 129.0, 143.4


@dataclass(frozen=True)
class Preset:
    """Fields of Radio: those of the `chip`, and α and the loss at 1 m of a `site` that is typical of it.

    `channels` is how many its networks use as a rule.
    """

    name: str
    title: str
    standard: str
    chip: Mapping[str, Any]
    site: Mapping[str, float]
    channels: int = 1

    def values(self, *, with_site: bool) -> dict[str, Any]:
        """What to replace in a radio. A site's own figures, the margin and the fading are the user's."""
        return {**self.chip, **(self.site if with_site else {})}


def _chip(levels_dbm: Iterable[float], noise_dbm: float, beta_db: float) -> dict[str, Any]:
    powers = {"power_levels_dbm": tuple(sorted(map(float, levels_dbm))), "min_power_mw": None, "max_power_mw": None}
    return {"beta": from_db(beta_db), "noise_mw": from_db(noise_dbm), "single_radio": True, "rates": None, **powers}


def _mote(name: str, title: str, levels_dbm: Iterable[float], noise_dbm: float) -> Preset:
    """The noise is the quoted sensitivity less β. Contiki-NG hops over four channels unless told otherwise."""
    site = {"alpha": 3.0, "reference_loss_db": 40.0}
    return Preset(name, title, "IEEE 802.15.4", _chip(levels_dbm, noise_dbm, 5), site, channels=4)


def _wifi(name: str, title: str, alpha: float, loss_db: float) -> Preset:
    """802.11ax with one stream of 20 MHz."""
    chip = _chip(range(21), -94, 10) | {"rates": tuple(map(Rate, map(float, _WIFI_DB), _WIFI_MBPS))}
    return Preset(name, title, "Wi-Fi", chip, {"alpha": alpha, "reference_loss_db": loss_db})


# The levels are those of Contiki-NG's drivers (TI), Linux's driver (Atmel) and Nordic's register list.
_ALL = (
    _mote("cc2420", "TI CC2420", (-25, -15, -10, -7, -5, -3, -1, 0), -100),
    _mote("cc2538", "TI CC2538", (-24, *range(-15, 8, 2), 0), -102),
    _mote("cc2650", "TI CC2650", (*range(-21, 1, 3), *range(1, 6)), -105),
    _mote("at86rf231", "Atmel AT86RF231", (-17, -12, -9, -7, *range(-5, 1), 0.7, 1.3, 1.8, 2.3, 2.8, 3), -106),
    _mote("nrf52840", "Nordic nRF52840", (-40, *range(-20, 1, 4), *range(2, 9)), -105),
    _wifi("wifi6", "Wi-Fi 6, indoors", 3.5, 46.7),
    _wifi("wifi6-outdoor", "Wi-Fi 6, outdoors", 2.2, 16.7),  # the loss allows for two antennas of 15 dBi
)
PRESETS = {preset.name: preset for preset in _ALL}


def find_preset(name: str) -> Preset:
    if not isinstance(name, str) or name.lower() not in PRESETS:
        raise InputError(f"there is no radio {name!r:.40}; choose from {', '.join(PRESETS)}")
    return PRESETS[name.lower()]
