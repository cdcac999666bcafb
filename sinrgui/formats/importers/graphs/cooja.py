"""Simulations of Cooja, the Contiki simulator. Their commands and scripts are never looked at."""

import math
from xml.etree.ElementTree import Element

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.json_data import as_number
from sinrgui.formats.importers.tables.records import Record, Records
from sinrgui.formats.importers.xml_stream import fields
from sinrgui.model import InputError, Monitor, limits

LIMITS = {"edge": limits.LINKS, "mote": limits.NODES}
_READ = ("simulation", "title", "mote", "motetype", "radiomedium", "edge", "transmitting_range")


def read(root: Element, monitor: Monitor) -> Graph:
    simulation = root.find("simulation")
    if simulation is None:
        raise InputError("the Cooja file has no simulation")
    motes = simulation.findall("mote") + simulation.findall("motetype/mote")
    nodes = [_mote(mote, f"mote {number}") for number, mote in enumerate(motes, 1)]
    edges = [_edge(edge) for edge in simulation.iterfind("radiomedium/edge")]
    range_m = as_number(simulation.findtext("radiomedium/transmitting_range"))
    holders = (root, simulation, *simulation.findall("radiomedium"), *simulation.findall("motetype"))
    return Graph(
        nodes=Records("mote", nodes, monitor, {"id": "id"}),
        edges=Records("edge", edges, monitor, {"sender": "source", "receiver": "radio"}),
        directed=[True] * len(edges),
        title=simulation.findtext("title", "").strip(),
        in_metres=True,
        suggested_links=f"range:{range_m!r}".removesuffix(".0") if 0 < range_m < math.inf else None,
        unused=[child.tag for holder in holders for child in holder if child.tag not in _READ],
    )


def _mote(mote: Element, unnamed: str) -> Record:
    record = {key: value for key, value in fields(mote).items() if key != "interface_config"}
    for config in mote.iterfind("interface_config"):
        record |= fields(config) | next((dict(newer.attrib) for newer in config.iterfind("pos")), {})
    record.pop("pos", None)
    return record | {"id": record.get("id") or unnamed}


def _edge(edge: Element) -> Record:
    record = fields(edge) | next(map(fields, edge.iterfind("dest")), {})
    return {key: value for key, value in record.items() if key != "dest"}
