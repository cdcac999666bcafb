"""Simulations of Cooja, the Contiki simulator. Their commands and scripts are never looked at."""

import math
from typing import Any
from xml.etree.ElementTree import Element

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.json_data import as_number
from sinrgui.formats.importers.part import Part
from sinrgui.model import InputError, Monitor


def read(root: Element, monitor: Monitor) -> Part:
    simulation = root.find("simulation")
    if simulation is None:
        raise InputError("the Cooja file has no simulation")
    graph = Graph(monitor, simulation.findtext("title", "").strip())
    for number, mote in enumerate(simulation.findall("mote") + simulation.findall("motetype/mote"), 1):
        graph.add_node(mote.findtext("interface_config/id", "").strip() or f"mote {number}", _position(mote))
    for edge in simulation.iterfind("radiomedium/edge"):
        source, target = (edge.findtext(path, "").strip() for path in ("source", "dest/radio"))
        graph.add_edge(source, target, directed=True)
    part = graph.part()
    range_m = as_number(simulation.findtext("radiomedium/transmitting_range"))
    if 0 < range_m < math.inf:
        part.suggested_links = f"range:{range_m!r}".removesuffix(".0")
    return part


def _position(mote: Element) -> dict[str, Any]:
    for config in mote.iterfind("interface_config"):
        if (config.text or "").strip().endswith("Position"):
            newer = config.find("pos")
            return dict(newer.attrib) if newer is not None else {axis: config.findtext(axis) for axis in "xyz"}
    return {}
