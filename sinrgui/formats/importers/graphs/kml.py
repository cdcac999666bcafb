"""KML, as Google Earth writes it: placemarks with points are nodes, and those with lines are edges."""

import re
from xml.etree.ElementTree import Element

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.graphs.map_features import MapFeatures, Spot
from sinrgui.formats.importers.json_data import as_number
from sinrgui.formats.importers.part import left_out
from sinrgui.formats.importers.tables.records import Record
from sinrgui.formats.importers.xml_stream import fields, tag
from sinrgui.model import Monitor, limits

LIMITS = {"Point": limits.NODES, "LineString": limits.LINKS}
_SHAPES = ("Point", "LineString", "MultiGeometry", "ExtendedData")
_FOLDERS = ("kml", "Document", "Folder")


def read(root: Element, monitor: Monitor) -> Graph:
    points, lines, shapeless = [], [], 0
    title = root.findtext("{*}Document/{*}name", "").strip()
    folders = [element for element in root.iter() if tag(element) in _FOLDERS]
    others = {
        tag(child): None for folder in folders for child in folder if tag(child) not in (*_FOLDERS, "Placemark", "name")
    }
    for mark in root.findall(".//{*}Placemark"):
        monitor.check()
        own = [spots[0] for point in mark.iterfind(".//{*}Point") if (spots := _spots(point))]
        paths = [spots for line in mark.iterfind(".//{*}LineString") if len(spots := _spots(line)) > 1]
        record = _record(mark)
        nameless = {key: value for key, value in record.items() if key != "name"}
        points += [(dict(record if len(own) == 1 else nameless), spot) for spot in own]
        lines += [(dict(record if len(paths) == 1 else nameless), path[0], path[-1], len(path)) for path in paths]
        shapeless += not own and not paths
        mark.clear()  # freeing a large tree all at once would stall the window
    notes = left_out(shapeless, "placemark", "with no point or line")
    return MapFeatures(points, lines, monitor, link_id="name", title=title, notes=notes, unused=list(others))


def _record(mark: Element) -> Record:
    # A placemark's own id is made up by the editor, and must not go before its name.
    record = {"(id)" if key == "id" else key: value for key, value in fields(mark).items() if key not in _SHAPES}
    for data in mark.iterfind("{*}ExtendedData//*[@name]"):
        record.setdefault(data.get("name", ""), (data.findtext("{*}value") or data.text or "").strip())
    return record


def _spots(shape: Element) -> list[Spot]:
    tuples = re.sub(r"\s+,\s*|,\s+", ",", " ".join(shape.findtext("{*}coordinates", "").split())).split()
    return [tuple(map(as_number, each.split(",")[:3])) for each in tuples if "," in each]
