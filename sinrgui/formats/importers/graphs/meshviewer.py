"""The meshviewer files of Freifunk networks."""

from sinrgui.formats.importers.graphs import json_records
from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.json_data import Json, as_id
from sinrgui.formats.importers.part import left_out
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import Monitor
from sinrgui.model.units import counted


def matches(data: Json) -> bool:
    """The first version keeps its nodes under their ids."""
    nodes = data.get("nodes")
    first = (list(nodes.values()) if isinstance(nodes, dict) else nodes if isinstance(nodes, list) else [])[:10]
    return any(
        isinstance(node, dict) and ("nodeinfo" in node or ("node_id" in node and "id" not in node)) for node in first
    )


def read(data: Json, options: ReadOptions, monitor: Monitor) -> Graph:
    graph = json_records.read(data, options, monitor)
    edges = graph.edges
    kinds = ["vpn" if link.get("vpn") is True else as_id(link.get("type")).lower() for link in edges.entries]
    edges.entries[:] = [link for link, kind in zip(edges.entries, kinds, strict=True) if kind != "vpn"]
    edges.used.update(at for at, key in enumerate(edges.header) if key in ("vpn", "type"))
    graph.directed = ()
    graph.notes += left_out(kinds.count("vpn"), "link", "through a VPN, not by radio,")
    # Some networks mark no link as wifi, so the others cannot be dropped.
    if unmarked := len(kinds) - kinds.count("vpn") - kinds.count("wifi"):
        graph.notes.append(f"Not marked as wifi, but taken as radio: {counted(unmarked, 'link')}.")
    return graph
