"""GraphML. Keys are found by their attr.name. Their ids mean nothing, and count only where they are not declared."""

from xml.etree.ElementTree import Element

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.json_data import as_number
from sinrgui.formats.importers.part import left_out
from sinrgui.formats.importers.tables.records import Record, Records, flattened
from sinrgui.formats.importers.xml_stream import children, tag
from sinrgui.model import InputError, Monitor, limits

LIMITS = {"node": limits.NODES, "edge": limits.LINKS}
_ENDS = {"sender": "source", "receiver": "target"}


def read(root: Element, monitor: Monitor) -> Graph:
    graphs, keys = children(root, "graph"), children(root, "key")
    if not graphs:
        raise InputError("the GraphML has no graph")
    names = {key.get("id", ""): key.get("attr.name") or key.get("yfiles.type") or f"({key.get('id')})" for key in keys}
    defaults = {
        kind: {
            names[key.get("id", "")]: default.text
            for key in keys
            for default in children(key, "default")
            if key.get("for", "all") in (kind, "all")
        }
        for kind in ("node", "edge")
    }
    about = _data(graphs[0], names)
    records: dict[str, list[Record]] = {"node": [], "edge": []}
    directed, groups, hyperedges = [], [], 0
    for graph in list(graphs[0].iter(graphs[0].tag)):
        for element in graph:
            monitor.check()
            kind, own = tag(element), dict(element.attrib)
            hyperedges += kind == "hyperedge"
            if kind == "node" and "yfiles.foldertype" in own:
                groups.append(own.get("id", ""))
            elif kind in records:
                if kind == "edge":
                    usual = str(graph.get("edgedefault") == "directed")
                    directed.append(own.pop("directed", usual).lower() in ("true", "1"))
                data = defaults[kind] | _data(element, names)
                records[kind].append(flattened(own | {f"data.{key}" if key in own else key: data[key] for key in data}))
            element.clear()  # freeing a large tree all at once would stall the window
    notes = left_out(hyperedges, "hyperedge", "of several nodes") + left_out(
        len(graphs) - 1, "graph", "after the first"
    )
    return Graph(
        nodes=Records("node", records["node"], monitor, {"id": "id"}),
        edges=Records("edge", records["edge"], monitor, _ENDS),
        directed=directed,
        title=about.pop("name", None) or about.pop("label", None),
        crs=about.pop("crs", None),
        in_metres=any("graphics.x" in node for node in records["node"][:10]),
        notes=notes + left_out(len(groups), "group", "that only holds other nodes", groups),
        unused=[f"graph.{key}" for key in about],
    )


def _data(element: Element, names: dict[str, str]) -> Record:
    found: Record = {}
    label = None
    for data in element:
        if not data.tag.endswith("data"):
            continue
        if len(data) and (box := data.find(".//{*}Geometry")) is not None:
            # yEd gives the upper left corner, with y downward.
            x, y, width, height = (as_number(box.get(key, "0")) for key in ("x", "y", "width", "height"))
            found["graphics"] = [x + width / 2, -y - height / 2]
            label = data.findtext(".//{*}NodeLabel")
        else:
            key = data.get("key", "")
            found[names.get(key, key)] = (data.text or "").strip()
    if label:
        found["NodeLabel" if "label" in found else "label"] = label.strip()
    return found
