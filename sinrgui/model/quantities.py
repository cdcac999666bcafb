"""The kinds of value that attributes have: how each is checked, typed and shown."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

from sinrgui.model.errors import InputError
from sinrgui.model.rates import Rate
from sinrgui.model.units import number_text, parse_db, parse_number, parse_power_mw, parse_ratio, to_db

_MOST_LEVELS, _MOST_RATES = 1_024, 256
_SWITCH_WORDS = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0"), False)


@dataclass(frozen=True)
class Quantity:
    """`unit` is the one that is stored, and that `parse` gives a bare number. `show` may write another, `shown_unit`.

    `checked` gives a value in its stored form, or raises InputError with a cause that reads on from a name.
    """

    unit: str
    parse: Callable[[str], Any]
    show: Callable[[Any], str]
    checked: Callable[[Any], Any]
    shown_unit: str = ""


def _finite(value: Any) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and (abs(value) < 10**308 if isinstance(value, int) else math.isfinite(value))):
        raise InputError(f"must be a finite number, not {value!r:.40}")
    return float(value)


def _whole(value: Any) -> int:
    if _finite(value) % 1:
        raise InputError(f"must be a whole number, not {value!r:.40}")
    return int(value)


def _switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"must be true or false, not {value!r:.40}")
    return value


def _levels(values: Any) -> tuple[float, ...]:
    if isinstance(values, str | dict) or not isinstance(values, Iterable):
        raise InputError(f"must be a list of levels in dBm, not {values!r:.40}")
    levels = tuple(sorted({_finite(value) + 0.0 for value in values}))
    if len(levels) > _MOST_LEVELS:
        raise InputError(f"has {len(levels):,} entries, over the limit of {_MOST_LEVELS:,} levels")
    if any(abs(level) > 1_000 for level in levels):
        raise InputError(f"must lie within ±1,000 dBm, unlike {max(levels, key=abs):g}")
    return levels


def _rates(rows: Any) -> tuple[Rate, ...]:
    if isinstance(rows, str | Mapping) or not isinstance(rows, Iterable):
        raise InputError(f'must be a list such as [{{"sinr_db": 4, "mbps": 8.6}}], not {rows!r:.40}')
    rows = list(rows)
    if len(rows) > _MOST_RATES:
        raise InputError(f"has {len(rows):,} entries, over the limit of {_MOST_RATES:,} rates")
    return tuple(sorted({_rate(row, number) for number, row in enumerate(rows, 1)}))


def _rate(row: Any, number: int) -> Rate:
    """From an object with the two keys, or from a pair."""
    try:
        sinr_db, mbps = map(_finite, [row[key] for key in Rate._fields] if isinstance(row, Mapping) else row)
    except (InputError, KeyError, TypeError, ValueError):
        raise InputError(f'must have the numbers "sinr_db" and "mbps" in entry {number}, not {row!r:.40}') from None
    if abs(sinr_db) > 300 or not 0 < mbps < 1e100:
        raise InputError(f"must have an SINR within ±300 dB, and more than 0 Mb/s, unlike entry {number}")
    return Rate(sinr_db + 0.0, mbps)


def _parse_rates(text: str) -> tuple[Rate, ...]:
    """With semicolons between the rates, a comma is a decimal mark."""
    rows = [part.split(":") for part in re.sub(r"(?i)Mb/s|Mbps", "", text).split(";" if ";" in text else ",")]
    if any(len(row) != 2 for row in rows):
        raise InputError(f"{text!r:.60} is not a list of SINRs in dB with their Mb/s, such as 4:8.6, 7:17.2")
    return tuple(Rate(parse_db(sinr), parse_number(mbps)) for sinr, mbps in rows)


def _show_rates(rates: tuple[Rate, ...]) -> str:
    return ", ".join(f"{_digits(rate.sinr_db)} dB: {_digits(rate.mbps)} Mb/s" for rate in rates)


def _parse_power(text: str) -> float:
    power_mw = parse_power_mw(text)
    if power_mw < 0:
        bare = f", and a bare number is in mW: write {text}dBm for a level" if text.strip()[-1].isdigit() else ""
        raise InputError(f"{text!r} is negative{bare}")
    return power_mw


def _parse_levels(text: str) -> tuple[float, ...]:
    """With semicolons between the levels, a comma is a decimal mark."""
    parts = re.split(r"[;\s]+" if ";" in text else r"[,\s]+", re.sub(r"(?i)\s*dBm", "", text).strip())
    if not any(parts):
        raise InputError(f"{text!r} is not a list of levels such as -25, -15, 0")
    return tuple(parse_number(part) for part in parts if part)


def _parse_switch(text: str) -> bool:
    if text.strip().lower() not in _SWITCH_WORDS:
        raise InputError(f"{text!r} is neither true nor false")
    return _SWITCH_WORDS[text.strip().lower()]


def _show_ratio(ratio: float) -> str:
    """Bare or in dB, whichever is the rounder."""
    return min(_digits(ratio), f"{_digits(to_db(ratio))} dB", key=lambda text: len(text.removesuffix(" dB")))


def _show_power(power_mw: float) -> str:
    return f"{number_text(round(to_db(power_mw), 9), 5)} dBm" if power_mw else "0 mW"


_digits = partial(number_text, digits=6)

NUMBER = Quantity("", parse_number, _digits, _finite)
COUNT = Quantity("", parse_number, "{:.0f}".format, _whole)
RATIO = Quantity("", parse_ratio, _show_ratio, _finite)
DECIBELS = Quantity("dB", parse_db, lambda level: f"{_digits(level)} dB", _finite, "dB")
ANTENNA_GAIN = Quantity(
    "dBi", lambda text: parse_db(re.sub(r"(?i)dBi", "dB", text)), lambda level: f"{_digits(level)} dBi", _finite, "dBi"
)
POWER = Quantity("mW", _parse_power, _show_power, _finite, "dBm")
LEVELS = Quantity("dBm", _parse_levels, lambda levels: f"{', '.join(map(_digits, levels))} dBm", _levels, "dBm")
FREQUENCY = Quantity(
    "MHz", lambda text: parse_number(re.sub(r"(?i)MHz", "", text)), lambda mhz: f"{_digits(mhz)} MHz", _finite, "MHz"
)
RATES = Quantity("", _parse_rates, _show_rates, _rates)
SWITCH = Quantity("", _parse_switch, lambda on: "yes" if on else "no", _switch)
