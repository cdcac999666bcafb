"""Each field of the radio, of a node and of a link, once.

Files, importers, the command line, tables and forms are made from these lines.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from sinrgui.model import limits
from sinrgui.model.arrays import Floats, frozen
from sinrgui.model.errors import InputError
from sinrgui.model.quantities import (
    ANTENNA_GAIN,
    COUNT,
    DECIBELS,
    FREQUENCY,
    LEVELS,
    NUMBER,
    POWER,
    RATES,
    RATIO,
    SWITCH,
    Quantity,
)

Owner = Literal["node", "link"]
Columns = Mapping[str, Floats]


@dataclass(frozen=True)
class Attribute:
    """`name` is the key in files and the field in Python, `caption` the window's word, and `flag` the option.

    `absent` says in words what None means, where the value may be None. `version` is the first file format that may
    hold it: a key that changes what is valid must not be ignored by an older release. In other people's files, a field
    with the name of an `on_request` attribute may mean anything, and is read only when the user says so.
    """

    name: str
    caption: str
    quantity: Quantity
    help: str
    default: Any = None
    absent: str = ""
    least: Literal["any", "zero", "positive"] = "any"
    flag: str = ""
    version: int = 2
    on_request: bool = False
    most: float | None = None
    in_gains: bool = False  # a gain matrix has it built in

    def applies(self, in_metres: bool) -> bool:
        return in_metres or not self.in_gains

    def checked(self, value: Any, called: str = "") -> Any:
        """The value as it is stored. An error speaks of the name, or of what it is `called` instead."""
        if value is None and self.absent:
            return None
        try:
            value = self.quantity.checked(value)
            if self.least == "zero" and value < 0:
                raise InputError(f"must be 0 or more, not {value:g}")
            if self.least == "positive" and value <= 0:
                raise InputError(f"must be more than 0, not {value:g}")
            if self.most is not None and value > self.most:
                raise InputError(f"is {value:,.12g}, over the limit of {self.most:,.12g}")
        except InputError as error:
            raise InputError(f"{called or self.name} {error.cause}") from None
        return None if value == () else value

    def parse(self, text: str, called: str = "") -> Any:
        """A value as the command line and tables give it: a bare number has the stored unit."""
        if self.absent and text.strip().lower() == "none":
            return None
        return self.checked(self.quantity.parse(text), called)

    def show(self, value: Any) -> str:
        return self.absent if value is None else self.quantity.show(value)


def _by_name(*attributes: Attribute) -> Mapping[str, Attribute]:
    return {attribute.name: attribute for attribute in attributes}


_RADIOS = "the radio's"

# fmt: off
RADIO = _by_name(
    Attribute("alpha", "Path loss α", NUMBER, flag="alpha", default=3.0, least="positive", version=1,
              help="The path-loss exponent: a signal fades as 1 / distance^α. It is 2 in free space, 3 to 4 indoors"),
    Attribute("beta", "Threshold β", RATIO, flag="beta", default=2.0, least="positive", version=1,
              help="The SINR that a link needs, signal / (interference + noise): a ratio, or a level such as 10 dB"),
    Attribute("noise_mw", "Noise N", POWER, flag="noise", default=1e-9, least="zero", version=1,
              help="The noise at every receiver, such as -90 dBm, or 0 mW for none"),
    Attribute("reference_loss_db", "Loss at 1 m", DECIBELS, flag="reference-loss", default=40.0, version=1,
              in_gains=True, help="The loss over the first metre: 40 dB at 2.4 GHz. A gain matrix has it built in"),
    Attribute("min_power_mw", "Min power", POWER, flag="min-power", absent="no minimum", least="zero",
              help="The least that a sender can give, such as -25 dBm"),
    Attribute("max_power_mw", "Max power", POWER, flag="max-power", absent="no limit", least="positive", version=1,
              help="The most that a sender can give, such as 20 dBm or 100 mW"),
    Attribute("power_levels_dbm", "Power levels", LEVELS, flag="power-levels", absent="any power",
              help="The powers that a sender can be set to, in dBm, such as -25, -15, 0"),
    Attribute("power_per_node", "One power per node", SWITCH, flag="power-per-node", default=False,
              help="A node sends at the same power in all its slots, as most firmware does"),
    Attribute("single_radio", "One radio per node", SWITCH, flag="single-radio", default=False, version=1,
              help="A node takes part in one link per slot, and not in one on every channel"),
    Attribute("margin_db", "Margin", DECIBELS, flag="margin", default=0.0, least="zero",
              help="How many dB every SINR must have to spare above its threshold"),
    Attribute("fading_db", "Fading", DECIBELS, flag="fading", default=4.0, least="positive", version=1,
              help="The standard deviation of each gain, for robust plans and the simulation"),
    Attribute("rates", "Rates", RATES, flag="rates", absent="Shannon's formula",
              help="For throughput and fairness: each SINR in dB with the Mb/s that it carries, such as 4:8.6, 7:17.2"),
    Attribute("bandwidth_mhz", "Bandwidth", FREQUENCY, flag="bandwidth", default=1.0, least="positive", most=1e100,
              help="Without a table of rates, a link carries this many MHz × log₂(1 + SINR), in Mb/s"),
)
NODE = _by_name(
    Attribute("antenna_dbi", "Antenna", ANTENNA_GAIN, default=0.0, in_gains=True,
              help="Added to every gain from and to this node. A gain matrix has it built in"),
    Attribute("noise_mw", "Noise", POWER, absent=_RADIOS, least="zero",
              help="The noise at this node's receiver, in place of the radio's"),
    Attribute("max_power_mw", "Max power", POWER, absent=_RADIOS, least="positive",
              help="The most that this node can give, in place of the radio's limit"),
    Attribute("off", "Off", SWITCH, default=False, on_request=True,
              help="The node stays in the file and takes no part: it is neither served nor a relay"),
)
LINK = _by_name(
    Attribute("weight", "Weight", NUMBER, default=1.0, least="positive", most=1e100, on_request=True,
              help="How much this link is worth, where not all can be served"),
    Attribute("demand", "Demand", COUNT, default=1, least="positive", most=limits.DEMAND.most, on_request=True,
              help="How many slots a schedule gives this link"),
    Attribute("beta", "Threshold β", RATIO, absent=_RADIOS, least="positive", on_request=True,
              help="The SINR that this link needs, in place of the radio's"),
    Attribute("off", "Off", SWITCH, default=False, on_request=True,
              help="The link stays in the file and is not served"),
)
# fmt: on
OF: Mapping[Owner, Mapping[str, Attribute]] = {"node": NODE, "link": LINK}
BESIDE_RATES = ("beta", "demand")  # they decide nothing about whether a plan with rates is valid, or how good


def normal_columns(owner: Owner, columns: Mapping[str, Any], ids: tuple[str, ...]) -> Columns:
    """Checked, read-only columns in the order of the table: NaN for a default, and none that holds only defaults."""
    for name in columns.keys() - OF[owner].keys():
        raise InputError(f"a {owner} has no {name!r:.40}; it has {', '.join(OF[owner])}")
    found = {name: _column(owner, each, columns[name], ids) for name, each in OF[owner].items() if name in columns}
    return {name: values for name, values in found.items() if not np.isnan(values).all()}


def _column(owner: Owner, attribute: Attribute, given: Any, ids: tuple[str, ...]) -> Floats:
    try:
        values = frozen(given, float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{attribute.name} must hold numbers") from None
    if values.shape != (len(ids),):
        raise InputError(f"{attribute.name} needs one value for each of the {len(ids):,} {owner}s")
    if np.isnan(values).all():
        return values
    with np.errstate(invalid="ignore"):
        suspects = np.nanargmin(values), np.nanargmax(values), *np.flatnonzero(values % 1 > 0)[:1]
    for row in suspects:
        value = float(values[row])
        try:
            attribute.checked(bool(value) if attribute.quantity is SWITCH and value in (0, 1) else value)
        except InputError as error:
            raise InputError(error.cause, place=f"{owner} {ids[row]!r:.40}") from None
    plain = values == (np.nan if attribute.default is None else attribute.default)
    return frozen(np.where(plain, np.nan, values), float) if plain.any() else values


def filled(columns: Columns, name: str, count: int, default: float) -> Floats:
    """A column with the default in its gaps. One that is absent takes no memory."""
    if name not in columns:
        return np.broadcast_to(float(default), count)
    return np.where(np.isnan(columns[name]), default, columns[name])
