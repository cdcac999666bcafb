"""The meshviewer files of Freifunk networks."""

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.json_data import Json, as_id, member, objects
from sinrgui.formats.importers.part import Part, left_out
from sinrgui.model import Monitor
from sinrgui.model.units import counted


def _nodes(data: Json) -> list[object]:
    """The first version keeps its nodes under their ids."""
    nodes = data.get("nodes")
    return list(nodes.values()) if isinstance(nodes, dict) else nodes if isinstance(nodes, list) else []


def matches(data: Json) -> bool:
    return any(isinstance(node, dict) and ("node_id" in node or "nodeinfo" in node) for node in _nodes(data)[:10])


def read(data: Json, monitor: Monitor) -> Part:
    graph = Graph(monitor)
    for entry in objects({"nodes": _nodes(data)}, "nodes"):
        node = member(entry, "nodeinfo") or entry
        graph.add_node(node.get("node_id"), member(node, "location") or node)
    links = objects(data, "links")
    kinds = ["vpn" if link.get("vpn") is True else as_id(link.get("type")).lower() for link in links]
    for link, kind in zip(links, kinds, strict=True):
        if kind != "vpn":
            graph.add_edge(link.get("source"), link.get("target"))
    graph.notes += left_out(kinds.count("vpn"), "link", "through a VPN, not by radio,")
    # Some networks mark no link as wifi, so the others cannot be dropped.
    if unmarked := len(kinds) - kinds.count("vpn") - kinds.count("wifi"):
        graph.notes.append(f"Not marked as wifi, but taken as radio: {counted(unmarked, 'link')}.")
    return graph.part()
