"""An instance as a directed graph: GraphML, NetworkX's node-link JSON, and GeoJSON."""

import math
from collections.abc import Iterator
from html import escape

import numpy as np

from sinrgui.formats.exporters.network_tables import each_link
from sinrgui.formats.geo import to_lat_lon
from sinrgui.formats.native.strict_json import Json, composed, encoded
from sinrgui.formats.progress import reported
from sinrgui.formats.spreadsheets import xml_safe
from sinrgui.model import Floats, Instance, Monitor

_PLACE = ("latitude", "longitude")
_KEPT_SPACE = str.maketrans({"\t": "&#9;", "\n": "&#10;", "\r": "&#13;"})


def _points(positions: Floats) -> Iterator[list[float]]:
    """Each node's coordinates; none where they are unknown."""
    return ([] if any(map(math.isnan, point)) else list(point) for point in zip(*positions.T.tolist(), strict=True))


def _places(instance: Instance) -> Iterator[dict[str, float]]:
    """Each node's latitude and longitude, where it has them."""
    known = np.full((instance.node_count, 2), np.nan) if instance.origin is None else to_lat_lon(instance)
    return (dict(zip(_PLACE, point, strict=False)) for point in _points(known))


def _measures(instance: Instance) -> Iterator[dict[str, float]]:
    """For each link, its gain and, unless only gains are known, its length."""
    columns = {"gain_db": instance.space.gain_db(instance.senders, instance.receivers).tolist()}
    if instance.gains_db is None:
        columns["length_m"] = instance.lengths.tolist()
    for values in zip(*columns.values(), strict=True):
        yield {name: value for name, value in zip(columns, values, strict=True) if math.isfinite(value)}


def as_node_link(instance: Instance, monitor: Monitor) -> str:
    ids = instance.node_ids
    repeats = len(np.unique(instance.senders * len(ids) + instance.receivers)) < instance.link_count
    nodes = zip(ids, _points(instance.positions), _places(instance), strict=True)
    links = zip(each_link(instance), _measures(instance), strict=True)
    fields: dict[str, str | Iterator[str]] = {
        "directed": "true",
        "multigraph": encoded(repeats),
        "graph": encoded({"name": instance.title} if instance.title else {}),
        "nodes": (
            encoded({"id": name, "pos": point, **place} if point else {"id": name}) for name, point, place in nodes
        ),
        "edges": (
            encoded({"id": name, "source": ids[sender], "target": ids[receiver], **measures})
            for (name, sender, receiver), measures in links
        ),
    }
    return composed(fields, monitor)


def as_graphml(instance: Instance, monitor: Monitor) -> str:
    return "".join(f"{line}\n" for line in reported(_graphml_lines(instance), monitor))


def _xml(text: str) -> str:
    return escape(xml_safe(text)).translate(_KEPT_SPACE)


def _data(values: dict[str, float]) -> str:
    return "".join(f'<data key="{key}">{value!r}</data>' for key, value in values.items())


def _graphml_lines(instance: Instance) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    yield ' <key id="name" for="graph" attr.name="name" attr.type="string"/>'
    axes = (*"xyz"[: instance.positions.shape[1]], *(_PLACE if instance.origin else ()))
    for owner, keys in (("node", axes), ("edge", ("gain_db", "length_m"))):
        yield from (f' <key id="{key}" for="{owner}" attr.name="{key}" attr.type="double"/>' for key in keys)
    yield ' <graph edgedefault="directed">'
    if instance.title:
        yield f'  <data key="name">{_xml(instance.title)}</data>'
    ids = [_xml(name) for name in instance.node_ids]
    for name, point, place in zip(ids, _points(instance.positions), _places(instance), strict=True):
        yield f'  <node id="{name}">{_data(dict(zip("xyz", point, strict=False)) | place)}</node>'
    for (name, sender, receiver), measures in zip(each_link(instance), _measures(instance), strict=True):
        yield f'  <edge id="{_xml(name)}" source="{ids[sender]}" target="{ids[receiver]}">{_data(measures)}</edge>'
    yield " </graph>\n</graphml>"


def as_geojson(instance: Instance, monitor: Monitor) -> str:
    """A point for each node and a line for each link, where they are on the map."""
    points = list(_points(np.column_stack([to_lat_lon(instance)[:, ::-1], instance.positions[:, 2:]])))
    return composed({"type": '"FeatureCollection"', "features": map(encoded, _features(instance, points))}, monitor)


def _features(instance: Instance, points: list[list[float]]) -> Iterator[Json]:
    ids = instance.node_ids
    for name, point in zip(ids, points, strict=True):
        geometry = {"type": "Point", "coordinates": point} if point else None
        yield {"type": "Feature", "properties": {"id": name}, "geometry": geometry}
    for (name, sender, receiver), measures in zip(each_link(instance), _measures(instance), strict=True):
        ends = [points[sender], points[receiver]]
        properties = {"id": name, "sender": ids[sender], "receiver": ids[receiver], **measures}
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
