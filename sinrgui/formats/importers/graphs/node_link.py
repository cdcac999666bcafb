"""Node-link JSON, as NetworkX and D3 write it."""

from typing import Any

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.json_data import Json, member, objects
from sinrgui.formats.importers.part import Part
from sinrgui.model import InputError, Monitor

_ENDS = (("source", "target"), ("from", "to"), ("sender", "receiver"), ("src", "dst"))


def matches(data: Json) -> bool:
    return "nodes" in data


def is_edge(entry: Json) -> bool:
    return any(source in entry and target in entry for source, target in _ENDS)


def read(data: Json, monitor: Monitor) -> Part:
    about = member(data, "graph")
    graph = Graph(monitor, about.get("name"), about.get("crs"))
    nodes, edges = objects(data, "nodes"), objects(data, "edges") or objects(data, "links")
    key = next((key for key in ("id", "key", "name", "label") if any(key in node for node in nodes)), None)
    ids = [node.get(key) for node in nodes] if key else list(range(len(nodes)))
    for name, node in zip(ids, nodes, strict=True):
        graph.add_node(name, node)
    directed = data.get("directed") in (True, "true")
    for sender, neighbours in zip(ids, _adjacency(data, len(ids)), strict=False):
        edges += [
            {"source": sender, "target": other.get("id")} for other in objects({"adjacency": neighbours}, "adjacency")
        ]
    source, target = next((ends for ends in _ENDS if not edges or ends[0] in edges[0]), _ENDS[0])
    ends = [edge.get(end) for edge in edges for end in (source, target)]
    if _are_places(ends, graph.ids, len(ids)):
        ends = [ids[end] for end in ends if end is not None]
        graph.notes.append(
            "The edges give numbers that are no ids, so these were taken as places in the list of nodes."
        )
    for edge, sender, receiver in zip(edges, ends[::2], ends[1::2], strict=True):
        graph.add_edge(sender, receiver, directed=directed or source == "sender", name=edge.get("id"))
    return graph.part()


def _adjacency(data: Json, count: int) -> list[Any]:
    lists = data.get("adjacency", [])
    if not isinstance(lists, list) or len(lists) not in (0, count):
        raise InputError('"adjacency" must have a list for each node')
    return lists


def _are_places(ends: list[Any], ids: list[str], count: int) -> bool:
    """D3 and early NetworkX refer to a node by its place in the list."""
    return bool(ends) and all(type(end) is int and 0 <= end < count for end in ends) and not any(map(str.isdigit, ids))
