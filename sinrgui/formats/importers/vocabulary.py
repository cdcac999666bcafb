"""What the names of columns and keys mean, under their many spellings. Every format asks here."""

import re
import unicodedata
from collections.abc import Container, Sequence
from functools import lru_cache

#: Metres in each unit of length.
LENGTHS = {"m": 1.0, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "ft": 0.3048, "in": 0.0254, "yd": 0.9144, "mi": 1609.344}
MILLIWATTS = {"w": 1e3, "mw": 1.0, "uw": 1e-3, "nw": 1e-6, "pw": 1e-9}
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
    "w": "w watt watts",
    "mw": "mw milliwatt milliwatts",
    "uw": "uw μw",
} | {unit: unit for unit in ("db", "dbm", "dbi", "nw", "pw")}
UNIT_NAMES = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}

# Within a role, earlier spellings win when a table has several.
_SPELLINGS = {
    "id": "id nodeid linkid moteid sensorid deviceid stationid siteid edgeid node link mote name nodename label sensor "
    "device station site ap hostname host mac eui64 point city place location knoten punkt bezeichnung nom noeud "
    "nombre nodo nome naam nazwa имя название узел 名称 名前 节点 identifier uid key index idx no nr number num "
    "sitename stationname devicename sensorname bssid",
    "x": "x easting east rechtswert ost utmx utme abscisse xdata х utmeasting",
    "y": "y northing north hochwert nord utmy utmn ordonnee ydata у utmnorthing",
    "z": "z altitude alt elevation elev ele groundelevation groundlevel ground siteelevation terrain asl amsl "
    "groundheight groundaltitude elevationasl elevationamsl",
    "antenna_height": "antennaheight antheight mastheight towerheight poleheight heightagl agl heightaboveground "
    "antennaagl antennaheightagl antennenhohe height hohe hoehe hauteur altura",
    "latitude": "latitude lat breite breitengrad latitud latitudine широта 纬度 緯度 latd latitudei latitudee7 late7",
    "longitude": "longitude lon lng long langengrad laengengrad lange laenge longitud longitudine долгота 经度 経度 "
    "lond longd longitudei longitudee7 lone7 lnge7",
    "position": "coordinates coordinate coords coord wkt geometry geom thegeom latlon latlng latlong lonlat lnglat "
    "longlat latitudelongitude longitudelatitude koordinaten gps geo position pos xy xyz utm",
    "zone": "utmzone zone gridzone zonenumber",
    "zone_letter": "zoneletter utmzoneletter utmband latitudeband hemisphere utmhemisphere",
    "sender": "sender src source from tx transmitter origin start von quelle emetteur origen local "
    "node1 nodea endnodes1 u s a",
    "receiver": "receiver dst dest destination target to rx recv end nach ziel empfanger empfaenger recepteur "
    "destino remote node2 nodeb endnodes2 v r b",
    "distance": "distance dist entfernung abstand distanz distancia",
    "gain": "gain pathgain linkgain channelgain",
    "loss": "loss pathloss attenuation pl dampfung",
    "rssi": "rssi meanrssi rssimean avgrssi rssiavg averagerssi medianrssi rss rxpower receivedpower signal "
    "signalstrength rsrp prx receivepower rxrssi",
    "tx_power": "txpower transmitpower ptx",
    "value": "value val wert",
}
_ROLES = {word: (role, rank) for role, words in _SPELLINGS.items() for rank, word in enumerate(words.split())}
AXES = ("x", "y", "z", "latitude", "longitude")
#: Every role that says something of where a node is.
PLACES = (*AXES, "antenna_height", "position", "zone", "zone_letter")
ENDS = ("sender", "receiver")
#: From this rank on, a name only ends like a role's, or stands below a key that says nothing of it.
LOOSE = 1000
_FILLERS = "coordinates|coordinate|koordinate|coords|coord|position|location|geo|gps|pos|loc|node|axis|decimal"
_FILLER = re.compile(f"^(?:{_FILLERS})|(?:{_FILLERS})$")
_HOLDER = re.compile(f"{_FILLERS}|properties|graphics|attributes|attrs|data|nodeinfo|geometry")
_NO_PLACE = re.compile("vel|speed|acc|size|scale|rot|orient|dir|offset|dim|gyro|mag|err")
_NAMING = re.compile("(?:nodeid|node|id|name|mac|addr|address|site|station)$")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_END_MARKS = {"1": "sender", "2": "receiver", "a": "sender", "b": "receiver"}


def words_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])(?!(?<=d)B[mi]\b)", " ", text[:200]).casefold()
    bare = "".join(char for char in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(char))
    return re.findall(r"[^\W_]+|°", unicodedata.normalize("NFC", bare))


@lru_cache(maxsize=4096)
def name_and_unit(header: str) -> tuple[str, str | None]:
    """A header in lower case without punctuation, and its unit: "Pos X (km)" gives "posx" and "km"."""
    header = header[:200]
    words = words_of(_BRACKETS.sub(" ", header))
    inside = [word for text in _BRACKETS.findall(header) for word in words_of(text)]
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


def _end_role(name: str) -> tuple[str, int] | None:
    """For the likes of "tx", "sourceid" and "sitename2"."""
    for found in (_ROLES.get(name), _ROLES.get(_NAMING.sub("", name)), _ROLES.get(name.removeprefix("id"))):
        if found and found[0] in ENDS:
            return found
    stem = name if name[-1:] in _END_MARKS else _NAMING.sub("", name)
    if stem[-1:] in _END_MARKS and len(stem) > 2 and _ROLES.get(stem[:-1], ("",))[0] == "id":
        return _END_MARKS[stem[-1]], 99
    return None


def end_named(mark: str) -> str:
    """The end of a link that the likes of "a", "2" and "tx" stand for within a name; empty for none."""
    return _END_MARKS.get(mark) or (_end_role(mark) or ("",))[0]


@lru_cache(maxsize=4096)
def role_of(header: str) -> tuple[str, int] | None:
    """The role that a header names, and its rank among the spellings of that role. Dots mark keys within keys."""
    name, unit = name_and_unit(header)
    if not name:
        if header.strip() == "#":
            return "id", 99
        by_unit = {"db": "value", "dbm": "rssi"} | dict.fromkeys(("m", "km"), "distance")
        return (by_unit[unit], 99) if unit in by_unit else None
    if found := _simple_role(name) or _end_role(name):
        minutes = unit == "m" and found[0] in AXES[3:]  # as in lat_d, lat_m, lat_s
        return found[0], found[1] + 99 * minutes
    for cut in range(1, min(len(name), 30)):
        for side, place in ((name[:cut], name[cut:]), (name[cut:], name[:cut])):
            found, end = _simple_role(place), end_named(side)
            if found and end and found[0] in (AXES if side in "suvr" else PLACES):
                return f"{end}_{found[0]}", found[1]
    return _nested_role(header[-200:]) or _last_word_role(header)


def _nested_role(header: str) -> tuple[str, int] | None:
    *keys, last = header.split(".")
    found = role_of(last) if keys and all(keys) else None
    if found is None:
        return None
    (role, rank), names = found, [name_and_unit(key)[0] for key in keys]
    end = next((end[0] for name in names if len(name) > 1 and (end := _end_role(name))), None)
    if end:
        return (f"{end}_{role}", rank) if role in PLACES else (end, rank + 100) if role == "id" else None
    if _HOLDER.fullmatch(names[-1]):
        return role, rank + 100 * min(len(keys), 8)
    return (role, rank + LOOSE) if role in (*AXES, "position") and not _NO_PLACE.match(names[-1]) else None


def _last_word_role(header: str) -> tuple[str, int] | None:
    """For the likes of "last_lat" and "CurrentLongitude (deg)"."""
    words = [word for word in words_of(_BRACKETS.sub(" ", header)) if UNIT_NAMES.get(word) != DEGREES]
    found = _ROLES.get(words[-1]) if words else None
    if found is None or found[0] not in AXES[3:] or words[0] in ("min", "max", "delta"):
        return None
    end = next((end[0] for word in words[:-1] if len(word) > 1 and (end := _end_role(word))), None)
    return f"{end}_{found[0]}" if end else found[0], found[1] + LOOSE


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
    # A loose name does not count beside a position that is named for certain.
    loose = {column for rank, column, _ in found if rank >= LOOSE}
    certain = {role: column for role, column in roles.items() if column not in loose}
    return certain if _has_axes(certain) else roles


def _has_axes(roles: Container[str], prefix: str = "") -> bool:
    return any(f"{prefix}{one}" in roles and f"{prefix}{two}" in roles for one, two in (AXES[:2], AXES[3:]))


def has_position(roles: Container[str], prefix: str = "") -> bool:
    return f"{prefix}position" in roles or _has_axes(roles, prefix)


def has_end_positions(roles: Container[str]) -> bool:
    return all(has_position(roles, f"{end}_") for end in ENDS)


def has_ends(roles: Container[str]) -> bool:
    return all(end in roles for end in ENDS)


def is_header(cells: Sequence[str]) -> bool:
    """Whether a row names enough roles to be a header for certain. Single letters may as well be nodes."""
    roles = named_roles(cells[:200])
    if _has_axes(roles) or all(_has_axes(roles, f"{end}_") for end in ENDS):
        return True
    return has_ends(roles) and all(names_an_end(cells[roles[end]]) for end in ENDS)


def names_an_end(cell: str) -> bool:
    """Unlike "a" or "sensor1", which are more often the names of nodes."""
    found = role_of(cell)
    return found is not None and found[0] in ENDS and len(cell) > 1 and (found[1] != 99 or len(words_of(cell)) > 2)
