"""GraphML. Keys are found by their attr.name, since their ids mean nothing."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.json_data import as_number
from sinrgui.formats.importers.part import Part, left_out
from sinrgui.formats.importers.xml_stream import children, tag
from sinrgui.model import InputError, Monitor


def read(root: Element, monitor: Monitor) -> Part:
    graphs = children(root, "graph")
    if not graphs:
        raise InputError("the GraphML has no graph")
    keys = children(root, "key")
    names = {key.get("id"): key.get("attr.name", "") for key in keys}
    defaults = {
        key.get("attr.name", ""): default.text
        for key in keys
        for default in children(key, "default")
        if key.get("for", "all") in ("node", "all")
    }
    about = _attributes(graphs[0], names)
    graph = Graph(monitor, about.get("name") or about.get("label"), about.get("crs"))
    hyperedges = 0
    for element, kind, directed in _members(graphs[0]):
        if kind == "node":
            graph.add_node(element.get("id"), defaults | _attributes(element, names))
        elif kind == "edge":
            directed = element.get("directed", str(directed)).lower() in ("true", "1")
            name = element.get("id") or _attributes(element, names).get("id")
            graph.add_edge(element.get("source"), element.get("target"), directed=directed, name=name)
        hyperedges += kind == "hyperedge"
        element.clear()  # freeing a large tree all at once would stall the window
    graph.notes += left_out(hyperedges, "hyperedge", "of several nodes") + left_out(
        len(graphs) - 1, "graph", "after the first"
    )
    return graph.part()


def _members(top: Element) -> Iterator[tuple[Element, str, bool]]:
    """The members of a graph and of those within it: each with its tag, and whether edges are directed there."""
    for graph in list(top.iter(top.tag)):
        directed = graph.get("edgedefault") == "directed"
        yield from ((element, tag(element), directed) for element in graph)


def _attributes(element: Element, names: dict[str | None, str]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for data in element:
        if not data.tag.endswith("data"):
            continue
        if not len(data):
            found[names.get(data.get("key"), "")] = data.text
        elif (box := data.find(".//{*}Geometry")) is not None:
            # yEd gives the upper left corner, with y downward.
            x, y, width, height = (as_number(box.get(key, "0")) for key in ("x", "y", "width", "height"))
            found["graphics"] = [x + width / 2, -y - height / 2]
    return found
