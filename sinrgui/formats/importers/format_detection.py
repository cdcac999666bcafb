"""Which format a file has, told from its content. A new format is one module and one line here."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from sinrgui.formats import native
from sinrgui.formats.importers import json_data, xml_stream
from sinrgui.formats.importers.archive import Archive
from sinrgui.formats.importers.graphs import (
    cooja,
    geojson,
    gpx,
    graphml,
    json_records,
    kml,
    meshviewer,
    mobility,
    tsplib,
)
from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.known_formats import UnknownFormat
from sinrgui.formats.importers.part import Part
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables import k7, tossim
from sinrgui.formats.importers.tables.contents import tables_in
from sinrgui.formats.importers.tables.literals import is_rows, keyed_rows, literal_rows
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.tables.table_detection import is_book, open_book, read_table, rows_table
from sinrgui.formats.importers.tables.workbook import Book, workbook_format
from sinrgui.formats.importers.vocabulary import is_header
from sinrgui.formats.importers.walls import dxf
from sinrgui.formats.loaded import LINK_GAINS, MEASURES, NATIVE, IsSolution, Loaded, ReadOptions
from sinrgui.formats.progress import cancellable
from sinrgui.model import InputError, Monitor

Content = Loaded | Part | Graph | list[Table]

_OF_TEXT, _OF_TABLES = frozenset({"encoding"}), frozenset({"encoding", "separator", "decimal"})
#: For each format of text, its module and the options that it has a use for.
_TEXT = {
    "K7": (k7, _OF_TABLES),
    "TOSSIM": (tossim, _OF_TABLES),
    "ns mobility": (mobility, _OF_TEXT),
    "TSPLIB": (tsplib, _OF_TEXT),
}
_JSON = {"GeoJSON": geojson, "meshviewer": meshviewer}
_XML = {"graphml": ("GraphML", graphml), "simconf": ("Cooja", cooja), "kml": ("KML", kml), "gpx": ("GPX", gpx)}

_START_CHARACTERS = 8192
_OWN = re.compile(r'"format"\s*:\s*"sinrgui-(instance|solution)"')
_JSON_START = re.compile(r'\{\s*(?:["}/\']|\w+\s*:|$)|\[\s*(?!\[[\w.]*[a-z][\w.]*\]\]\n)(?:[\[{\]]|$)')
_HTML = re.compile(r"<(?:!doctype\s+html|html|head|body|title|h1|div|p|br|table|script|meta)\b", re.IGNORECASE)
_XML_START = re.compile(r"<(?:[?!]|[\w:.-]+(?:\s+[\w:.-]+\s*=|\s*>\s*(?:<|$)))")
_XML_ROOT = re.compile(r"<!--.*?-->|<(?:\w+:)?([\w.-]+)", re.DOTALL)
# Lines of settings, programs and other graph formats: a = 1, [section], graph [, a -> b, key: value, - item
_CODE = re.compile(
    r"\s*[\w*$][^,;\t=]*=[^=]|\s*\[+[\w .]+\]+\s*$|[^,;]*[\[{]\s*$|\s*[\]}]\W*$|[^,;]*\s-[->]\s|[\s-]*\w+:(?:\s|$)"
)
# Pajek, LEMON, DXF, PDF, DIMACS and NMEA
_OTHER_FORMAT = re.compile(
    r"^\*(?:vertices|network)\b|^@nodes\b|^\s*0\nSECTION\n|^%PDF|^p (?:edge|sp) \d|^\$G[A-Z]{4},", re.I | re.M
)


@dataclass(frozen=True)
class Recognised:
    """A format's name, how to read the rest, and the fields of ReadOptions that apply whatever the file holds."""

    name: str
    read: Callable[[], Content]
    options: frozenset[str] = _OF_TEXT
    book: Book | None = None


def recognise(source: Source, options: ReadOptions, monitor: Monitor) -> Recognised:
    if source.is_zip and not workbook_format(archive := Archive(source)):
        for path in [path for path in archive.paths if path.lower().endswith(".kml")][:1]:
            return Recognised("KMZ", partial(_kmz, archive, path, options, monitor))
    if dxf.matches(source.data):
        raise InputError("this is a DXF drawing, not a network: take its walls with --walls")
    if is_book(source):
        book = open_book(source, monitor)
        return Recognised(book.format, partial(tables_in, book, options), frozenset({"sheet", "decimal"}), book)
    text = source.text(options)
    start = text[:_START_CHARACTERS].lstrip()
    if not text or text.isspace():
        raise InputError("the file is empty")
    if rows := literal_rows(text):
        plain = replace(options, separator="space", decimal="point", encoding=None)
        return Recognised("table", lambda: [read_table(Source.from_text(rows, source.name), plain, monitor)])
    own = source.name.lower().endswith(".sinr") and start.startswith(("{", "["))
    if not k7.matches(start) and (own or _JSON_START.match(json_data.uncommented(start).lstrip())):
        return _json(source, options, monitor)
    if start.startswith("version https://git-lfs"):
        raise InputError("this is a Git LFS pointer, not the data: fetch the file itself")
    if _XML_START.match(start) or _HTML.match(start):
        return _xml(text, monitor)
    for name, (module, heeded) in _TEXT.items():
        if module.matches(text[: 1 << 18] if module is mobility else start):  # a script may have a long start
            return Recognised(name, partial(module.read, source, options, monitor), heeded)
    return Recognised("table", partial(_table, source, options, monitor), _OF_TABLES)


def _table(source: Source, options: ReadOptions, monitor: Monitor) -> list[Table]:
    suspect = not options.separator and _is_code(source.text(options)[:_START_CHARACTERS])
    with suppress(*[InputError] * suspect):
        table = read_table(source, options, monitor)
        if not suspect or is_header(table.header):
            return [table]
    raise UnknownFormat("this is not a table, and seems to be settings, a script or a graph in another format")


def _is_code(start: str) -> bool:
    lines = [
        line[:200] for line in start.split("\n") if line.strip() and not line.lstrip().startswith(("#", "%", "/", ";"))
    ]
    later = lines[len(lines) // 2 :]  # the lines above a table may well be settings
    return bool(_OTHER_FORMAT.search(start)) or 5 * sum(bool(_CODE.match(line)) for line in later) > len(later) > 0


def _json(source: Source, options: ReadOptions, monitor: Monitor) -> Recognised:
    text = source.text(options)
    own = Recognised(NATIVE, lambda: native.loads(text, source.name, monitor))
    marked = _OWN.search(text, 0, _START_CHARACTERS) or _OWN.search(text, max(0, len(text) - _START_CHARACTERS))
    if marked and marked[1] == "solution" and f'"{native.FORMAT}"' not in text:  # an instance may keep one
        raise IsSolution
    if marked:
        return own
    data: Any = json_data.parse(text, monitor)
    rows, others = (data, []) if is_rows(data) else _matrix_in(data, options)
    if rows:
        return Recognised(
            "JSON rows", lambda: [replace(rows_table(source.name, rows, options, monitor), unread=others)]
        )
    if isinstance(data, list) and data and isinstance(data[0], dict) and isinstance(data[0].get("geometry"), dict):
        data = {"type": "FeatureCollection", "features": data} if "type" in data[0]["geometry"] else data
    name = "JSON records"
    if isinstance(data, dict):
        if data.get("format") == "sinrgui-solution":
            raise IsSolution
        if (
            data.get("format") == native.FORMAT
            or source.name.lower().endswith(".sinr")
            or "alpha" in json_data.member(data, "radio")
        ):
            return own
        if data.get("type") in json_records.NETJSON:
            return Recognised("NetJSON", partial(json_records.read, data, options, monitor))
        for name, module in _JSON.items():
            if module.matches(data):
                return Recognised(name, partial(module.read, data, options, monitor))
        name = "node-link JSON" if "nodes" in data else "JSON records"
    return Recognised(name, partial(json_records.read, data, options, monitor))


def _matrix_in(data: Any, options: ReadOptions) -> tuple[list[list[Any]], list[str]]:
    """The rows of a matrix that is keyed by id or, if one is asked for, that stands under a key; and the other keys."""
    if not isinstance(data, dict) or "nodes" in data:
        return [], []
    asked = options.holds in (LINK_GAINS, *MEASURES)
    square = [key for key, rows in data.items() if asked and is_rows(rows) and len(rows) == len(rows[0])]
    return (data[square[0]], [key for key in data if key != square[0]]) if len(square) == 1 else (keyed_rows(data), [])


def _xml(text: str, monitor: Monitor) -> Recognised:
    root = next((found[1] for found in _XML_ROOT.finditer(text, 0, 1 << 16) if found[1]), "")
    if root in ("Document", "Folder") and "Placemark" in text[: 1 << 16]:
        root = "kml"
    if root not in _XML:
        if _HTML.match(f"<{root}"):
            raise InputError("this is a web page (HTML), not a table: the download may have failed")
        raise UnknownFormat(f"this XML (<{root[:40]}>) is not GraphML, KML, GPX or a Cooja simulation")
    name, module = _XML[root]
    return Recognised(name, lambda: module.read(xml_stream.parse(text, module.LIMITS, monitor), monitor))


def _kmz(archive: Archive, path: str, options: ReadOptions, monitor: Monitor) -> Graph:
    text = Source(archive.name, b"".join(cancellable(archive.pieces(path), monitor))).text(options)
    graph = kml.read(xml_stream.parse(text, kml.LIMITS, monitor), monitor)
    graph.unused += [other for other in archive.paths if other != path]
    return graph
