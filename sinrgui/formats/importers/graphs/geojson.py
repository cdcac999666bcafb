"""GeoJSON (RFC 7946): points are nodes, and lines are edges between their ends."""

import math
from collections.abc import Iterator
from typing import Any

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.graphs.map_features import MapFeatures, Spot
from sinrgui.formats.importers.json_data import Json, as_id, as_number, member, objects
from sinrgui.formats.importers.part import left_out
from sinrgui.formats.importers.tables.records import Record, flattened
from sinrgui.formats.importers.vocabulary import role_name
from sinrgui.formats.loaded import ReadOptions
from sinrgui.formats.progress import cancellable
from sinrgui.model import Monitor, limits

_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "Point", "MultiPoint", "LineString", "MultiLineString")
_STRUCTURE = ("type", "properties", "geometry", "features", "geometries", "coordinates")
_MERCATOR_RADIUS_M = 6_378_137.0


def matches(data: Json) -> bool:
    return data.get("type") in (*_TYPES, "Polygon", "MultiPolygon")


def read(data: Json, options: ReadOptions, monitor: Monitor) -> Graph:
    # Files from before the RFC may name a projected coordinate system.
    system, title = as_id(member(member(data, "crs"), "properties").get("name")), as_id(data.get("name"))
    unused: dict[str, None] = {}
    spot = _from_mercator if system.endswith((":3857", ":900913")) else _spot
    shapes, points, lines = (
        list(_shapes({key: data[key] for key in data if key not in ("crs", "name")}, unused, monitor)),
        [],
        [],
    )
    for feature, kind, where in cancellable(shapes, monitor):
        if kind == "Point":
            points.append((_record(feature), spot(where)))
        elif kind == "LineString" and isinstance(where, list) and len(where) > 1:
            lines.append((_record(feature), spot(where[0]), spot(where[-1]), len(where)))
    for feature, _, _ in cancellable(shapes, monitor):
        feature.clear()  # freeing them all at once would stall the window
    notes = left_out(len(shapes) - len(points) - len(lines), "feature", "with no point or line")
    spots = [where for _, where in points] + [line[1] for line in lines[:100]]
    outside = (abs(where[0]) > 360 or abs(where[1]) > 90 for where in spots)
    plane = bool(system) and not system.endswith(("CRS84", ":4326")) and any(outside)
    if plane:
        notes.append(f"The coordinates are in {system[:60]}, and were taken as metres. If not, set --unit.")
    graph = MapFeatures(points, lines, monitor, plane=plane, title=title, notes=notes, unused=list(unused))
    graph.nodes.may_be_plane = True
    return graph


def _record(feature: Json) -> Record:
    record = flattened(member(feature, "properties"))
    for key in (key for key in feature if key not in _STRUCTURE):
        record[f"feature.{key}" if key in record else key] = feature[key]
    return record


def _nameless(feature: Json) -> Json:
    """A name cannot stand for several points or lines."""
    return {
        "properties": {f"({key})" if role_name(key) == "id" else key: value for key, value in _record(feature).items()}
    }


def _from_mercator(where: Any) -> Spot:
    east, north, *height = _spot(where)
    return (
        math.degrees(east / _MERCATOR_RADIUS_M),
        math.degrees(math.asin(math.tanh(north / _MERCATOR_RADIUS_M))),
        *height,
    )


def _shapes(data: Json, unused: dict[str, None], monitor: Monitor) -> Iterator[tuple[Json, Any, Any]]:
    """Each single geometry: its feature, its type and its coordinates. Foreign members go into `unused`."""
    waiting: list[tuple[Json, Json]] = [({}, data)]
    while waiting:
        monitor.check()
        feature, item = waiting.pop()
        kind, where = item.get("type"), item.get("coordinates", [])
        if len(item) > 2 and "geometry" not in item:
            unused |= dict.fromkeys(key for key in item if key not in _STRUCTURE)
        if kind in ("FeatureCollection", "GeometryCollection"):
            waiting += [
                (feature, inner) for inner in reversed(objects(item, "features") or objects(item, "geometries"))
            ]
        elif "geometry" in item:
            waiting.append((item, member(item, "geometry")))
        elif kind == "MultiLineString" and _is_cut_line(where):
            yield feature, "LineString", where[0][:-1] + where[1][1:]
        elif kind in ("MultiPoint", "MultiLineString") and isinstance(where, list):
            (limits.NODES if kind == "MultiPoint" else limits.LINKS).check(len(where))
            yield from (
                (feature if len(where) == 1 else _nameless(feature), kind.removeprefix("Multi"), inner)
                for inner in where
            )
        else:
            yield feature, kind, where


def _is_cut_line(where: Any) -> bool:
    """Whether two lines are one that was cut at the date line, as the RFC advises."""
    if not (isinstance(where, list) and len(where) == 2 and all(isinstance(line, list) and line for line in where)):
        return False
    end, start = _spot(where[0][-1]), _spot(where[1][0])
    return abs(end[0]) == 180 and (-end[0], end[1]) == start[:2]


def _spot(where: Any) -> Spot:
    return tuple(map(as_number, where[:3])) if isinstance(where, list) and len(where) > 1 else (math.nan, math.nan)
