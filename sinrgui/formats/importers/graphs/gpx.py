"""GPX, as GPS receivers write it: waypoints are nodes. Without any, the points of routes or else of tracks are."""

from xml.etree.ElementTree import Element

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.graphs.map_features import MapFeatures
from sinrgui.formats.importers.json_data import as_number
from sinrgui.formats.importers.part import left_out
from sinrgui.formats.importers.xml_stream import fields, tag
from sinrgui.model import Monitor, limits

LIMITS = {"wpt|rtept|trkpt": limits.NODES}


def read(root: Element, monitor: Monitor) -> Graph:
    kinds = {
        noun: root.findall(f".//{{*}}{name}")
        for noun, name in (("way", "wpt"), ("route ", "rtept"), ("track ", "trkpt"))
    }
    taken = next((noun for noun, found in kinds.items() if found), "way")
    notes = [] if taken == "way" else [f"There are no waypoints, so the {taken}points were taken as nodes."]
    points = []
    for element in kinds.pop(taken):
        monitor.check()
        record = fields(element)
        points.append((record, tuple(as_number(record.pop(key, None)) for key in ("lon", "lat", "ele"))))
    for noun, found in kinds.items():
        notes += left_out(len(found), f"{noun}point", "")
    others = [tag(child) for child in root if tag(child) not in ("wpt", "rte", "trk")]
    return MapFeatures(points, [], monitor, title=root.findtext("{*}metadata/{*}name"), notes=notes, unused=others)
