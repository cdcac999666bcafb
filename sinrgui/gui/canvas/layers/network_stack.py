"""The layers that every picture of a network has, in the window and in figures."""

from sinrgui.gui.canvas.layer import Layer
from sinrgui.gui.canvas.layers.attempts import AttemptsLayer
from sinrgui.gui.canvas.layers.floor_plan import FloorPlanLayer
from sinrgui.gui.canvas.layers.grid import GridLayer
from sinrgui.gui.canvas.layers.halos import HalosLayer
from sinrgui.gui.canvas.layers.links import IdleLinksLayer
from sinrgui.gui.canvas.layers.marks import ShortfallsLayer
from sinrgui.gui.canvas.layers.names import LinkNamesLayer, NodeNamesLayer
from sinrgui.gui.canvas.layers.nodes import NodesLayer
from sinrgui.gui.canvas.layers.packets import ClockLayer, PacketsLayer, PathsLayer
from sinrgui.gui.canvas.layers.switched_off import SwitchedOffLayer
from sinrgui.gui.canvas.layers.traffic import FlowLayer, TrafficLayer
from sinrgui.gui.canvas.layers.walls import WallsLayer


def network_layers() -> list[Layer]:
    """In the order of the legend."""
    packets, flow = PacketsLayer(), FlowLayer()
    return [
        AttemptsLayer(),
        TrafficLayer(flow),
        IdleLinksLayer(),
        NodesLayer(),
        SwitchedOffLayer(),
        HalosLayer(),
        packets,
        PathsLayer(packets),
        ClockLayer(packets),
        flow,
        ShortfallsLayer(),
        LinkNamesLayer(),
        NodeNamesLayer(),
        WallsLayer(),
        FloorPlanLayer(),
        GridLayer(),
    ]
