"""NetJSON: a NetworkGraph, alone or in a NetworkCollection. A link's cost is no distance, and is not used."""

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.json_data import Json, objects
from sinrgui.formats.importers.part import Part, left_out
from sinrgui.model import InputError, Monitor


def matches(data: Json) -> bool:
    return data.get("type") in ("NetworkGraph", "NetworkCollection")


def read(data: Json, monitor: Monitor) -> Part:
    graph = Graph(monitor, data.get("label"))
    waiting, others = [data], 0
    while waiting:
        item = waiting.pop()
        if item.get("type") == "NetworkCollection":
            waiting += reversed(objects(item, "collection"))
        elif item.get("type") == "NetworkGraph":
            for node in objects(item, "nodes"):
                graph.add_node(node.get("id"), node)
            for link in objects(item, "links"):
                graph.add_edge(link.get("source"), link.get("target"))
        else:
            others += 1
    if others and not graph.ids:
        raise InputError("the collection has no NetworkGraph with nodes")
    graph.notes += left_out(others, "object", "other than a NetworkGraph")
    return graph.part()
