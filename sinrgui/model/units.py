"""Numbers as people type and read them. The window and the command line share these."""

import math
import re

from sinrgui.model.errors import InputError

_QUANTITY = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*([^\d\s.,]*)", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_MILLIWATTS = {"": 1.0, "W": 1e3, "w": 1e3, "mW": 1.0, "mw": 1.0, "µW": 1e-3, "μW": 1e-3, "uW": 1e-3, "nW": 1e-6}
_MILLIWATTS |= {"pW": 1e-9, "fW": 1e-12}
_METRES = {"": 1.0, "m": 1.0, "km": 1e3, "cm": 1e-2, "mm": 1e-3}


def to_db(ratio: float) -> float:
    return 10 * math.log10(ratio) if ratio else -math.inf


def from_db(level_db: float) -> float:
    return math.inf if level_db > 3080 else float(10 ** (level_db / 10))


def _split(text: str, example: str, units: set[str]) -> tuple[float, str]:
    match = _QUANTITY.fullmatch(text.replace("−", "-").replace("\xa0", " ").strip())
    if not match or not {match[2], match[2].lower()} & units:
        raise InputError(f"{text!r} is not a number such as {example}")
    if _THOUSANDS.fullmatch(match[1]):
        whole, decimal = match[1].replace(",", ""), match[1].replace(",", ".")
        raise InputError(f"{text!r} can be read in two ways: write {whole} or {decimal}")
    return _finite(float(match[1].replace(",", ".")), text), match[2]


def _finite(value: float, text: str) -> float:
    if not math.isfinite(value):
        raise InputError(f"{text!r} is too large")
    return value


def parse_number(text: str) -> float:
    """A plain number, with a decimal point or comma."""
    return _split(text, "2.5 or 1e-9", {""})[0]


def parse_ratio(text: str) -> float:
    """A ratio, typed bare or in dB."""
    value, unit = _split(text, "2.5 or 10 dB", {"", "db"})
    return _finite(from_db(value), text) if unit else value


def parse_db(text: str) -> float:
    """A level in dB, typed with or without the unit."""
    return _split(text, "40 or 40 dB", {"", "db"})[0]


def parse_power_mw(text: str) -> float:
    """A power in mW, typed bare, in dBm, in dBW or in any multiple of the watt."""
    value, unit = _split(text, "1e-9, 100 mW or -90 dBm", {"dbm", "dbw", *_MILLIWATTS})
    if unit.lower() in ("dbm", "dbw"):
        return _finite(from_db(value + (30 if unit.lower() == "dbw" else 0)), text)
    if unit not in _MILLIWATTS:
        raise InputError(f"{text!r} has an unknown unit: write mW, W or dBm")
    return _finite(value * _MILLIWATTS[unit], text)


def parse_metres(text: str) -> float:
    """A length in metres, typed bare or in mm, cm, m or km."""
    value, unit = _split(text, "12.5 or 2 km", set(_METRES))
    return _finite(value * _METRES[unit.lower()], text)


def number_text(value: float, digits: int = 3) -> str:
    """A number with a few significant digits and a true minus; whole numbers below a million are kept whole."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    text = f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e6 else f"{value + 0.0:.{digits}g}"
    return re.sub(r"e\+?(-?)0*", r"e\1", text).replace("-", "−")


def whole_or_real(value: float) -> float:
    """An int where the value is whole, so that a count reads as one in files and in Python."""
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else float(value)


def value_text(value: float) -> str:
    """A solution's value or bound: '1,200', or '31.25'."""
    return f"{int(value):,}" if isinstance(whole_or_real(value), int) else number_text(value, 6)


def db_text(level: float, unit: str = "dB") -> str:
    """A level with one decimal, such as −22.0 dBm."""
    if math.isinf(level):
        return f"{number_text(level)} {unit}"
    return f"{round(level, 1) + 0.0:.1f} {unit}".replace("-", "−")


def gap_text(gap_db: float) -> str:
    """What is lacking, which never reads as 0.0 dB."""
    return db_text(gap_db) if gap_db >= 0.05 else f"{number_text(gap_db, 2)} dB"


def mbps_text(mbps: float, digits: int = 4) -> str:
    return "no rate" if math.isnan(mbps) else f"{number_text(mbps, digits)} Mb/s"


def metres_text(metres: float) -> str:
    return f"{number_text(metres / 1000)} km" if 1e3 <= abs(metres) < 1e9 else f"{number_text(metres)} m"


def seconds_text(seconds: float) -> str:
    return f"{max(1, round(seconds * 1000))} ms" if seconds < 0.9995 else f"{seconds:.1f} s"


def counted(count: float, noun: str) -> str:
    """'1 link', '2,000 links'."""
    return f"{value_text(count)} {noun}{'' if count == 1 else 's'}"
