"""Which format a file has, told from its content. A new format is one module and one line here."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from sinrgui.formats import native
from sinrgui.formats.importers import json_data, xml_stream
from sinrgui.formats.importers.graphs import cooja, geojson, graphml, meshviewer, netjson, node_link, tsplib
from sinrgui.formats.importers.part import Part
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables import k7, tossim
from sinrgui.formats.importers.tables.length_units import chosen_unit
from sinrgui.formats.importers.vocabulary import DEGREES, LENGTHS
from sinrgui.formats.loaded import IsSolution, Loaded, ReadOptions
from sinrgui.model import InputError, Monitor

NATIVE = "sinrgui instance"
_MEASUREMENTS = {"K7": k7, "TOSSIM": tossim}
_JSON = {"GeoJSON": geojson, "NetJSON": netjson, "meshviewer": meshviewer, "node-link JSON": node_link}
_XML = {"graphml": ("GraphML", graphml), "simconf": ("Cooja", cooja)}

_START_CHARACTERS = 8192
_OWN = re.compile(r'"format"\s*:\s*"sinrgui-(instance|solution)"')
_JSON_START = re.compile(r'\{\s*(?:["}/\']|\w+\s*:|$)|\[\s*(?:[\[{\]]|$)')
_HTML = re.compile(r"<(?:!doctype\s+html|html|head|body|title|h1|div|p|br|table|script|meta)\b", re.IGNORECASE)
_XML_START = re.compile(r"<(?:[?!]|[\w:.-]+(?:\s+[\w:.-]+\s*=|\s*>\s*(?:<|$)))")


@dataclass(frozen=True)
class Recognised:
    """A format's name, and how to read the rest."""

    name: str
    read: Callable[[], Part | Loaded]


def recognise(source: Source, options: ReadOptions, monitor: Monitor) -> Recognised | None:
    """None for a table, or for what can only be one."""
    if source.is_zip:
        return None
    text = source.text(options)
    start = text[:_START_CHARACTERS].lstrip()
    if not text or text.isspace():
        raise InputError("the file is empty")
    for name, module in _MEASUREMENTS.items():
        if module.matches(start):
            return Recognised(name, partial(module.read, source, options, monitor))
    if _JSON_START.match(json_data.uncommented(start).lstrip()) or (
        source.name.lower().endswith(".sinr") and start.startswith(("{", "["))
    ):
        return _json(source, options, monitor)
    if start.startswith("version https://git-lfs"):
        raise InputError("this is a Git LFS pointer, not the data: fetch the file itself")
    if _XML_START.match(start) or _HTML.match(start):
        return _xml(source, options, monitor)
    if tsplib.matches(start):
        return _foreign("TSPLIB", lambda: tsplib.read(text, monitor), source, options)
    return None


def _json(source: Source, options: ReadOptions, monitor: Monitor) -> Recognised:
    text = source.text(options)
    own = Recognised(NATIVE, lambda: native.loads(text, source.name, monitor))
    marked = _OWN.search(text, 0, _START_CHARACTERS) or _OWN.search(text, max(0, len(text) - _START_CHARACTERS))
    if marked and marked[1] == "solution":
        raise IsSolution
    if marked:
        return own
    data: Any = json_data.parse(text, monitor)
    if isinstance(data, list) and data and all(isinstance(entry, dict) for entry in data):
        data = {"type": "FeatureCollection", "features": data} if "geometry" in data[0] else _records(data)
    if isinstance(data, dict):
        if data.get("format") == "sinrgui-solution":
            raise IsSolution
        if data.get("format") == native.FORMAT or "radio" in data or source.name.lower().endswith(".sinr"):
            return own
        for name, module in _JSON.items():
            if module.matches(data):
                return _foreign(name, partial(module.read, data, monitor), source, options)
    raise InputError(f"this JSON is not a {NATIVE}, nor {', '.join(_JSON)}")


def _records(entries: list[json_data.Json]) -> json_data.Json:
    """A bare list is of edges or of nodes."""
    return {"nodes": [], "edges": entries} if node_link.is_edge(entries[0]) else {"nodes": entries}


def _xml(source: Source, options: ReadOptions, monitor: Monitor) -> Recognised:
    text = source.text(options)
    start = text[:_START_CHARACTERS]
    if _HTML.search(start) and not any(f"<{tag}" in start for tag in (*_XML, "gexf", "kml")):
        raise InputError("this is a web page (HTML), not a table: the download may have failed")
    root = xml_stream.parse(text, monitor)
    if xml_stream.tag(root) not in _XML:
        raise InputError(f"this XML (<{xml_stream.tag(root)[:40]}>) is not GraphML, a Cooja simulation or a table")
    name, module = _XML[xml_stream.tag(root)]
    return _foreign(name, lambda: module.read(root, monitor), source, options)


def _foreign(name: str, read: Callable[[], Part], source: Source, options: ReadOptions) -> Recognised:
    def finished() -> Part:
        part = read()
        part.notes[:0] = source.decoded(options).notes
        _apply_unit(part, chosen_unit(options))
        return part

    return Recognised(name, finished)


def _apply_unit(part: Part, unit: str | None) -> None:
    if unit is None:
        return
    if part.positions is not None and not part.geographic:
        if unit == DEGREES:
            part.positions, part.geographic = part.positions[:, [1, 0, 2][: part.positions.shape[1]]], True
        else:
            with np.errstate(over="ignore"):
                part.positions = part.positions * LENGTHS[unit]
    if part.distances is not None and unit != DEGREES:
        with np.errstate(over="ignore"):
            part.distances *= LENGTHS[unit]
