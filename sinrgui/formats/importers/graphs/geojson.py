"""GeoJSON (RFC 7946): points are nodes, and lines are edges between their ends."""

import math
from collections.abc import Iterator
from typing import Any

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.json_data import Json, as_id, as_number, member, objects
from sinrgui.formats.importers.part import Part, left_out
from sinrgui.formats.progress import cancellable
from sinrgui.model import Monitor
from sinrgui.model.units import counted

_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "Point", "MultiPoint", "LineString", "MultiLineString")
_MERCATOR_RADIUS_M = 6_378_137.0
Spot = tuple[float, ...]


def matches(data: Json) -> bool:
    return data.get("type") in (*_TYPES, "Polygon", "MultiPolygon")


def read(data: Json, monitor: Monitor) -> Part:
    shapes = list(_shapes(data, monitor))
    points = [(feature, _spot(where)) for feature, kind, where in cancellable(shapes, monitor) if kind == "Point"]
    lines = [
        (feature, where)
        for feature, kind, where in shapes
        if kind == "LineString" and isinstance(where, list) and len(where) > 1
    ]
    graph = Graph(monitor, data.get("name"))
    ids = _point_ids([feature for feature, _ in points], monitor)
    nodes = _Nodes(
        graph,
        _system(data, [spot for _, spot in points] + [_spot(where[0]) for _, where in lines[:100]], graph),
        set(ids),
    )
    for name, (_, spot) in zip(ids, points, strict=True):
        nodes.add(name, spot)
    for feature, where in lines:
        about = member(feature, "properties")
        keys = ("sender", "receiver") if "sender" in about and "receiver" in about else ("source", "target")
        source, target = (
            nodes.end(as_id(about.get(key)), _spot(end)) for key, end in zip(keys, (where[0], where[-1]), strict=True)
        )
        graph.add_edge(source, target, directed=keys[0] == "sender", name=about.get("id", feature.get("id")))
    graph.notes += left_out(len(shapes) - len(points) - len(lines), "feature", "with no point or line")
    if bent := sum(len(where) > 2 for _, where in lines):
        graph.notes.append(f"Only the two ends were used of {counted(bent, 'line')} with more points.")
    for feature, _, _ in cancellable(shapes, monitor):
        feature.clear()  # freeing them all at once would stall the window
    part = graph.part()
    part.numbered = not any(ids)
    return part


def _shapes(data: Json, monitor: Monitor) -> Iterator[tuple[Json, Any, Any]]:
    """Each single geometry: its feature, its type and its coordinates."""
    waiting: list[tuple[Json, Json]] = [({}, data)]
    while waiting:
        monitor.check()
        feature, item = waiting.pop()
        kind, where = item.get("type"), item.get("coordinates", [])
        if kind in ("FeatureCollection", "GeometryCollection"):
            waiting += [
                (feature, inner) for inner in reversed(objects(item, "features") or objects(item, "geometries"))
            ]
        elif "geometry" in item:
            waiting.append((item, member(item, "geometry")))
        elif kind == "MultiLineString" and _is_cut_line(where):
            yield feature, "LineString", where[0][:-1] + where[1][1:]
        elif kind in ("MultiPoint", "MultiLineString") and isinstance(where, list):
            yield from ((feature if len(where) == 1 else {}, kind.removeprefix("Multi"), inner) for inner in where)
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


def _point_ids(features: list[Json], monitor: Monitor) -> list[str]:
    """The ids of the features or, failing those, their names if no two are alike. Empty where there is none."""
    ids = [
        as_id(member(feature, "properties").get("id", feature.get("id"))) for feature in cancellable(features, monitor)
    ]
    for key in ("node_id", "ID", "name", "Name", "NAME", "label"):
        if not any(ids):
            names = [as_id(member(feature, "properties").get(key)) for feature in cancellable(features, monitor)]
            ids = names if len(set(names) - {""}) == sum(map(bool, names)) else ids
    return ids


def _system(data: Json, spots: list[Spot], graph: Graph) -> str:
    """Files from before the RFC may name a projected coordinate system."""
    name = as_id(member(member(data, "crs"), "properties").get("name"))
    if name.endswith((":3857", ":900913")):
        return "mercator"
    if (
        name
        and not name.endswith(("CRS84", ":4326"))
        and any(abs(spot[0]) > 360 or abs(spot[1]) > 90 for spot in spots)
    ):
        graph.notes.append(f"The coordinates are in {name[:60]}, and were taken as metres. If not, set --unit.")
        return "plane"
    return "degrees"


class _Nodes:
    """Finds the node at the end of a line, and makes one where there is none."""

    def __init__(self, graph: Graph, system: str, named: set[str]) -> None:
        self._graph, self._system, self._named = graph, system, named - {""}
        self._at: dict[Spot, str] = {}
        self._count = 0

    def add(self, name: str, spot: Spot) -> str:
        if not name:
            self._count += 1
            while (name := f"n{self._count}") in self._named:
                self._count += 1
        self._at.setdefault(spot, name)
        self._at.setdefault(spot[:2], name)
        if self._system == "mercator":
            east, north = (metres / _MERCATOR_RADIUS_M for metres in spot[:2])
            spot = (math.degrees(east), math.degrees(math.asin(math.tanh(north))), *spot[2:])
        self._graph.add_node(
            name, dict(zip("xyz" if self._system == "plane" else ("lon", "lat", "z"), spot, strict=False))
        )
        return name

    def end(self, name: str, spot: Spot) -> str:
        if name in self._named:
            return name
        return self._at.get(spot) or (self._at.get(spot[:2]) if not any(spot[2:]) else None) or self.add("", spot)
