"""What the headers of columns mean, under their many spellings."""

import re
import unicodedata
from collections.abc import Container, Sequence
from functools import lru_cache

#: Metres in each unit of length.
LENGTHS = {"m": 1.0, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "ft": 0.3048, "in": 0.0254, "yd": 0.9144, "mi": 1609.344}
DEGREES = "degrees"
UNITS = (*LENGTHS, DEGREES)

_UNIT_WORDS = {
    "m": "m meter meters metre metres metros metri м 米",
    "km": "km kms kilometer kilometers kilometre kilometres км",
    "cm": "cm centimeter centimeters centimetre centimetres",
    "mm": "mm millimeter millimeters millimetre millimetres",
    "ft": "ft feet foot",
    "in": "in inch inches",
    "yd": "yd yard yards",
    "mi": "mi mile miles",
    DEGREES: "deg degree degrees grad dd wgs84 °",
    "db": "db",
    "dbm": "dbm",
}
UNIT_NAMES = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}

# Within a role, earlier spellings win when a table has several.
_SPELLINGS = {
    "id": "id nodeid linkid moteid sensorid deviceid stationid siteid edgeid node link mote name nodename label sensor "
    "device station site ap hostname host mac eui64 point city place location knoten punkt bezeichnung nom noeud "
    "nombre nodo nome naam nazwa имя название узел 名称 名前 节点 identifier uid key index idx no nr number num",
    "x": "x easting east rechtswert ost utmx utme abscisse xdata х",
    "y": "y northing north hochwert nord utmy utmn ordonnee ydata у",
    "z": "z height altitude alt elevation elev ele hohe hoehe hauteur altura",
    "latitude": "latitude lat breite breitengrad latitud latitudine широта 纬度 緯度",
    "longitude": "longitude lon lng long langengrad laengengrad longitud longitudine долгота 经度 経度",
    "sender": "sender src source from tx transmitter origin start von quelle emetteur origen "
    "node1 nodea endnodes1 u s a",
    "receiver": "receiver dst dest destination target to rx recv end nach ziel empfanger empfaenger recepteur "
    "destino node2 nodeb endnodes2 v r b",
    "distance": "distance dist entfernung abstand distanz distancia",
    "gain": "gain pathgain linkgain channelgain",
    "loss": "loss pathloss attenuation pl dampfung",
    "rssi": "rssi meanrssi rssimean avgrssi rssiavg averagerssi medianrssi rss rxpower receivedpower signal "
    "signalstrength rsrp",
    "tx_power": "txpower transmitpower ptx",
    "value": "value val wert",
}
_ROLES = {word: (role, rank) for role, words in _SPELLINGS.items() for rank, word in enumerate(words.split())}
AXES = ("x", "y", "z", "latitude", "longitude")
ENDS = ("sender", "receiver")
_FILLERS = "coordinates|coordinate|koordinate|coords|coord|position|location|geo|gps|pos|loc|node|axis|decimal"
_FILLER = re.compile(f"^(?:{_FILLERS})|(?:{_FILLERS})$")
_NAMING = re.compile("(?:nodeid|node|id|name|mac|addr|address)$")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_END_NUMBERS = {"1": "sender", "2": "receiver"}


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text).casefold()
    bare = "".join(char for char in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(char))
    return re.findall(r"[^\W_]+|°", unicodedata.normalize("NFC", bare))


@lru_cache(maxsize=4096)
def name_and_unit(header: str) -> tuple[str, str | None]:
    """A header in lower case without punctuation, and its unit: "Pos X (km)" gives "posx" and "km"."""
    header = header[:200]
    words = _words(_BRACKETS.sub(" ", header))
    inside = [word for text in _BRACKETS.findall(header) for word in _words(text)]
    unit = next((UNIT_NAMES[word] for word in sorted(inside, key="in".__eq__) if word in UNIT_NAMES), None)
    if unit is None and words and words[-1] in UNIT_NAMES:
        unit = UNIT_NAMES[words.pop()]
        words = words[:-1] if words[-1:] in (["in"], ["en"]) else words
    return "".join(words), unit


def bracketed(header: str) -> str | None:
    found = _BRACKETS.search(header)
    return found[1] if found else None


def _simple_role(name: str) -> tuple[str, int] | None:
    return _ROLES.get(name) or _ROLES.get(_FILLER.sub("", name))


@lru_cache(maxsize=4096)
def role_of(header: str) -> tuple[str, int] | None:
    """The role that a header names, and its rank among the spellings of that role."""
    name, unit = name_and_unit(header)
    if not name:
        if header.strip() == "#":
            return "id", 99
        by_unit = {"db": "value", "dbm": "rssi"} | dict.fromkeys(("m", "km"), "distance")
        return (by_unit[unit], 99) if unit in by_unit else None
    found = _simple_role(name)
    if found:
        return found
    end = _ROLES.get(_NAMING.sub("", name)) or _ROLES.get(name.removeprefix("id"))
    if end and end[0] in ENDS:
        return end
    for cut in range(1, min(len(name), 30)):
        for side, axis in ((name[:cut], name[cut:]), (name[cut:], name[:cut])):
            end_role, axis_role = _END_NUMBERS.get(side) or _ROLES.get(side, ("", 0))[0], _simple_role(axis)
            if end_role in ENDS and axis_role and axis_role[0] in AXES:
                return f"{end_role}_{axis_role[0]}", axis_role[1]
    return None


def role_name(header: str) -> str:
    """The role that a header names; empty if it names none."""
    found = role_of(header)
    return found[0] if found else ""


def named_roles(header: Sequence[str]) -> dict[str, int]:
    """For each role that the header names, its column."""
    found = sorted((role[1], column, role[0]) for column, cell in enumerate(header) if (role := role_of(cell)))
    roles = {role: column for _, column, role in reversed(found)}
    # Beside ty and ry, tx and rx are coordinates.
    if "receiver_y" in roles and "receiver_x" not in roles and "receiver" in roles:
        names = {name_and_unit(cell)[0]: column for column, cell in enumerate(header)}
        ends = {"receiver_x": "rx", "sender_x": "tx", "sender_y": "ty"}
        moved = {role: names[name] for role, name in ends.items() if name in names and "rx" in names}
        roles = {role: column for role, column in roles.items() if column not in moved.values()} | moved
    return roles


def has_position(roles: dict[str, int], prefix: str = "") -> bool:
    return any(f"{prefix}{one}" in roles and f"{prefix}{two}" in roles for one, two in (AXES[:2], AXES[3:]))


def has_end_positions(roles: dict[str, int]) -> bool:
    return all(has_position(roles, f"{end}_") for end in ENDS)


def has_ends(roles: Container[str]) -> bool:
    return all(end in roles for end in ENDS)


def is_header(cells: Sequence[str]) -> bool:
    """Whether a row names enough roles to be a header for certain. Single letters may as well be nodes."""
    roles = named_roles(cells[:200])
    if has_position(roles) or has_end_positions(roles):
        return True
    return has_ends(roles) and all(len(cells[roles[end]]) > 1 for end in ENDS)
