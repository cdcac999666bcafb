"""An instance or a solution as a directed graph: GraphML, NetworkX's node-link JSON, and GeoJSON."""

import math
from collections.abc import Iterator, Mapping
from html import escape

import numpy as np

from sinrgui.formats.exporters.columns import Columns, attribute_columns
from sinrgui.formats.exporters.edges import Edges, edges_of
from sinrgui.formats.geo import to_lat_lon
from sinrgui.formats.native.strict_json import Json, composed, encoded
from sinrgui.formats.progress import reported
from sinrgui.formats.spreadsheets import Cell, xml_safe
from sinrgui.model import Floats, Instance, Monitor, Solution

_KEPT_SPACE = str.maketrans({"\t": "&#9;", "\n": "&#10;", "\r": "&#13;"})
_XML_TYPES = {bool: "boolean", int: "int", float: "double", str: "string"}


def _points(positions: Floats) -> Iterator[list[float]]:
    """Each node's coordinates; none where they are unknown."""
    return ([] if any(map(math.isnan, point)) else list(point) for point in zip(*positions.T.tolist(), strict=True))


def _node_columns(instance: Instance) -> Columns:
    """Each node's latitude and longitude, where it has them, and its attributes."""
    places = () if instance.origin is None else to_lat_lon(instance).T.tolist()
    return dict(zip(("latitude", "longitude"), places, strict=False)) | attribute_columns(instance, "node")


def _is_given(value: Cell) -> bool:
    return math.isfinite(value) if isinstance(value, float) else value is not None


def _records(columns: Columns, count: int) -> Iterator[dict[str, Cell]]:
    return ({key: values[row] for key, values in columns.items() if _is_given(values[row])} for row in range(count))


def _each_edge(edges: Edges) -> Iterator[tuple[str, int, int, dict[str, Cell]]]:
    records = _records(edges.columns, len(edges.ids))
    return zip(edges.ids, edges.senders.tolist(), edges.receivers.tolist(), records, strict=True)


def as_node_link(thing: Instance | Solution, monitor: Monitor) -> str:
    edges = edges_of(thing)
    instance, ids = edges.instance, edges.instance.node_ids
    nodes = zip(ids, _points(instance.positions), _records(_node_columns(instance), len(ids)), strict=True)
    fields: dict[str, str | Iterator[str]] = {
        "directed": "true",
        "multigraph": encoded(len(np.unique(edges.senders * len(ids) + edges.receivers)) < len(edges.ids)),
        "graph": encoded(edges.about),
        "nodes": (encoded({"id": name, **({"pos": point} if point else {}), **more}) for name, point, more in nodes),
        "edges": (
            encoded({"id": name, "source": ids[sender], "target": ids[receiver], **more})
            for name, sender, receiver, more in _each_edge(edges)
        ),
    }
    return composed(fields, monitor)


def as_graphml(thing: Instance | Solution, monitor: Monitor) -> str:
    return "".join(f"{line}\n" for line in reported(_graphml_lines(edges_of(thing)), monitor))


def _xml(value: Cell) -> str:
    return escape(xml_safe(value)).translate(_KEPT_SPACE) if isinstance(value, str) else repr(value).lower()


def _graphml_lines(edges: Edges) -> Iterator[str]:
    instance = edges.instance
    nodes: Columns = dict(zip("xyz", instance.positions.T.tolist(), strict=False)) | _node_columns(instance)
    about: Columns = {key: [value] for key, value in edges.about.items()}
    tables = {"graph": about, "node": nodes, "edge": edges.columns}
    keys: dict[tuple[str, str], str] = {}
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for owner, columns in tables.items():
        for name, values in columns.items():
            key = keys[owner, name] = f"{owner}_{name}" if name in keys.values() else name
            kind = _XML_TYPES[next((type(value) for value in values if value is not None), float)]
            yield f' <key id="{key}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>'

    def data(owner: str, record: Mapping[str, Cell]) -> str:
        return "".join(f'<data key="{keys[owner, name]}">{_xml(value)}</data>' for name, value in record.items())

    yield ' <graph edgedefault="directed">'
    if edges.about:
        yield f"  {data('graph', edges.about)}"
    ids = [_xml(name) for name in instance.node_ids]
    for name, record in zip(ids, _records(nodes, len(ids)), strict=True):
        yield f'  <node id="{name}">{data("node", record)}</node>'
    for name, sender, receiver, record in _each_edge(edges):
        ends = f'source="{ids[sender]}" target="{ids[receiver]}"'
        yield f'  <edge id="{_xml(name)}" {ends}>{data("edge", record)}</edge>'
    yield " </graph>\n</graphml>"


def as_geojson(thing: Instance | Solution, monitor: Monitor) -> str:
    """A point for each node and a line for each edge, where they are on the map."""
    edges = edges_of(thing)
    instance = edges.instance
    points = list(_points(np.column_stack([to_lat_lon(instance)[:, ::-1], instance.positions[:, 2:]])))
    about = {"solution": encoded(edges.about)} if isinstance(thing, Solution) else {}
    features = map(encoded, _features(edges, points))
    return composed({"type": '"FeatureCollection"', **about, "features": features}, monitor)


def _features(edges: Edges, points: list[list[float]]) -> Iterator[Json]:
    ids = edges.instance.node_ids
    records = _records(attribute_columns(edges.instance, "node"), len(ids))
    for name, point, record in zip(ids, points, records, strict=True):
        geometry = {"type": "Point", "coordinates": point} if point else None
        yield {"type": "Feature", "properties": {"id": name, **record}, "geometry": geometry}
    for name, sender, receiver, record in _each_edge(edges):
        ends = [points[sender], points[receiver]]
        properties = {"id": name, "sender": ids[sender], "receiver": ids[receiver], **record}
        geometry = _line(*ends) if all(ends) else None
        yield {"type": "Feature", "properties": properties, "geometry": geometry}


def _line(start: list[float], end: list[float]) -> Json:
    """The short way round, cut in two where it crosses the date line (RFC 7946, section 3.1.9)."""
    if abs(end[0] - start[0]) > 180:
        edge = math.copysign(180, start[0])
        if start[0] == edge:
            start = [-edge, *start[1:]]
        elif end[0] == -edge:
            end = [edge, *end[1:]]
        else:
            share = (edge - start[0]) / (end[0] + 2 * edge - start[0])
            cut = [one + share * (other - one) for one, other in zip(start[1:], end[1:], strict=True)]
            return {"type": "MultiLineString", "coordinates": [[start, [edge, *cut]], [[-edge, *cut], end]]}
    return {"type": "LineString", "coordinates": [start, end]}
