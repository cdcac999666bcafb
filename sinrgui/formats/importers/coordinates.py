"""Positions as people write them: degrees, minutes and seconds, a pair in one cell, WKT, and UTM."""

import math
import re
from collections.abc import Sequence

import numpy as np

from sinrgui.formats.importers.numbers import numbers
from sinrgui.model import Floats

_PART, _SIDE = r"(\d+(?:\.\d*)?)", r"(?:([nsew])(?:orth|outh|ast|est)?)?"
_ANGLE = re.compile(rf"{_SIDE} *([-+]?) *{_PART}(?: +{_PART}(?: +{_PART})?)? *{_SIDE}", re.ASCII)
_MARKS = re.compile(r"""[°º˚*:'′’‘´`"″”“\xa0]|(?<=\d)-(?=\d|[nsew])""")
_LETTERS = re.compile(r"(?<=\d) ?(?:deg[a-z]*|min[a-z]*|sec[a-z]*|d)|(?<=\d)m(?: ?([\d.]+)s?)?")
_PLAIN = re.compile(r"[-+−]?(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:[eE][-+]?\d+)?")
_WKT = re.compile(r"(?:SRID=\d+;)?(?:MULTI)?(POINT|LINESTRING) ?(Z?M?) ?\(+([^()]*)\)+", re.IGNORECASE)
_BETWEEN = [
    re.compile(gap)
    for gap in (r"\s*[;|]\s*|\s+/\s+|/(?=-?\d+\.)", r",\s+", ",", r"\s+(?=[EW]\s*\d)", r"(?<=[NS])\s*(?=\d)")
]
UTM = re.compile(r"(\d\d? ?[A-Z])[ ,]+(\d{6}(?:\.\d+)?)(?: ?m? ?E)?[ ,]+(\d{1,8}(?:\.\d+)?)(?: ?m? ?N)?")
_ZONE = re.compile(r"0?([1-9]|[1-5]\d|60) ?(?:([C-X])(?:orth|outh)?)?", re.IGNORECASE)


def degrees(cells: Sequence[str], decimal: str, hemispheres: str) -> Floats:
    """Decimal degrees, or the likes of 52°31′12″N and 52-31-12N. `hemispheres` is "ns" or "ew"."""
    values = numbers(cells, decimal, {"°": 1.0})
    for row in np.flatnonzero(np.isnan(values)).tolist():
        values[row] = _angle(cells[row], hemispheres)
    return values


def _angle(cell: str, hemispheres: str) -> float:
    text = cell[:60].lower().replace(",", ".").replace("−", "-")
    text = _LETTERS.sub(r" \1 ", text) if "d" in text or "°" in text else text
    found = _ANGLE.fullmatch(_MARKS.sub(" ", text).strip())
    side = (found[1] or "") + (found[6] or "") if found else "?"
    if not found or side not in ("", *hemispheres):
        return math.nan
    parts = [float(part) for part in found.groups()[2:5] if part]
    if side and len(parts) == 1 and len(found[3].partition(".")[0]) > 3:  # run together: NMEA's 4807.038, or 480702
        for _ in range(1 if len(found[3].partition(".")[0]) < 6 else 2):
            parts[:1] = divmod(parts[0], 100)
    if any(part > 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return math.nan
    size = sum(part / 60**at for at, part in enumerate(parts))
    return -size if found[2] == "-" or side == hemispheres[1] else size


def wkt_kind(cell: str) -> str:
    """POINT, LINESTRING, or nothing."""
    found = _WKT.fullmatch(cell)
    return found[1].upper() if found else ""


def split_point(cell: str, end: int = 0) -> list[str]:
    """The two or three coordinates in a cell, with decimal points; none if it has none. `end` is a line's vertex."""
    if wkt := _WKT.fullmatch(cell):
        items = wkt[3].split(",")[end].split()[: 2 if wkt[2].upper() == "M" else 3]
        return items if len(items) > 1 else []
    if utm := UTM.fullmatch(cell):
        east, north = np.array([[utm[2]], [utm[3]]], float)
        return [f"{angle[0]:.9f}" for angle in from_utm(east, north, utm_zones([utm[1]]))]
    text = cell[:200].strip("()[]{}<>! ").removeprefix("geo:")
    if len(items := text.split()) in (2, 3) and all(map(_PLAIN.fullmatch, items)):
        return [item.replace(",", ".") for item in items]
    for gap in _BETWEEN:
        items = [item.strip().replace(",", ".") for item in gap.split(text)]
        if len(items) in (2, 3) and all(map(_is_coordinate, items)):
            return items
    return []


def _is_coordinate(item: str) -> bool:
    return bool(_PLAIN.fullmatch(item)) or any(not math.isnan(_angle(item, sides)) for sides in ("ns", "ew"))


def is_zone(cell: str) -> bool:
    return bool(_ZONE.fullmatch(cell))


def utm_zones(cells: Sequence[str]) -> Floats:
    """Each zone's number, negative in the south. S is south, unless the bands beside it show that it is a band."""
    found = {cell: zone for cell in set(cells) if (zone := _ZONE.fullmatch(cell))}
    letters = {cell: (zone[2] or "N").upper() for cell, zone in found.items()}
    south = "CDEFGHJKLM" + ("" if {"R", "T"} & set(letters.values()) else "S")
    signed = {cell: int(zone[1]) * (-1 if letters[cell] in south else 1) for cell, zone in found.items()}
    return np.array([signed.get(cell, np.nan) for cell in cells], float)


def from_utm(east: Floats, north: Floats, zones: Floats) -> list[Floats]:
    """Latitude and longitude on WGS 84, by Krüger's series to the second order: within half a metre."""
    n = 1 / (2 * 298.257223563 - 1)
    scale = 0.9996 * 6_378_137 / (1 + n) * (1 + n * n / 4)
    with np.errstate(all="ignore"):
        spot = (north - np.where(zones < 0, 1e7, 0) + 1j * (east - 500_000)) / scale
        spot = spot - (n / 2 - 2 * n * n / 3) * np.sin(2 * spot) - n * n / 48 * np.sin(4 * spot)
        conformal = np.arcsin(np.sin(spot.real) / np.cosh(spot.imag))
        lat = conformal + (2 * n - 2 * n * n / 3) * np.sin(2 * conformal) + 7 * n * n / 3 * np.sin(4 * conformal)
        lon = 6 * np.abs(zones) - 183 + np.degrees(np.arctan2(np.sinh(spot.imag), np.cos(spot.real)))
        return [np.degrees(lat), (lon + 180) % 360 - 180]
