"""The glow on what is selected, and on what the cursor is over in any view."""

import numpy as np

from sinrgui.gui.canvas.layer import Layer
from sinrgui.gui.canvas.layers.links import delivery
from sinrgui.gui.canvas.layers.marks import reserve_outlines
from sinrgui.gui.canvas.layers.walls import wall_lines
from sinrgui.gui.canvas.projection import directions
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.spotlight import Spotlight, on_selection
from sinrgui.gui.state.focus import Focus, Item, nodes_of
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.step_scene import StepScene
from sinrgui.gui.widgets.theme import translucent
from sinrgui.model import Ints

_GLOWING = 300  # more than this are marked with hairlines


def stops_of(scene: Scene, packet: int) -> Ints:
    """The nodes that a packet passes in the solution, or else by its own path."""
    if (solution := delivery(scene)) is not None:
        sent = solution.transmissions
        rows = np.flatnonzero(sent.item == packet)
        if len(rows):
            rows = rows[np.argsort(sent.slot[rows])]
            return np.append(sent.sender[rows[:1]], sent.receiver[rows])
    return nodes_of(scene.instance, Item("packet", packet))


def glow(sketch: Sketch, nodes: Ints, senders: Ints, receivers: Ints, opacity: float) -> None:
    """Mark nodes, and the lines between pairs of nodes."""
    projection, accent = sketch.projection, sketch.theme.accent
    seen = projection.sees(senders, receivers)
    lines = projection.segments(senders[seen], receivers[seen])
    if len(lines) <= _GLOWING:
        short = directions(lines)[1] < 5 * projection.node_radius  # their own nodes would cover a narrow glow
        sketch.lines(lines[~short], translucent(accent, opacity), 9)
        sketch.lines(lines[short], translucent(accent, opacity), 2 * projection.node_radius + 11)
    else:
        sketch.lines(lines + 1, sketch.theme.ink, smooth=False)  # beside the links, which would cover them
    centres = projection.at(nodes[projection.sees(nodes, nodes)])
    if len(centres) <= 2 * _GLOWING:
        rim = translucent(accent, min(1.0, 3 * opacity))
        sketch.discs(centres, projection.node_radius + 4, translucent(accent, opacity / 2), rim, 1.5)
    elif sketch.detailed:
        sketch.symbols(centres, "dot", projection.node_radius + 2, translucent(accent, 0.4))
    else:
        sketch.specks(centres, sketch.theme.ink)


def _glow_walls(sketch: Sketch, scene: Scene, walls: Ints, opacity: float) -> None:
    lines, owners = wall_lines(scene.instance, sketch.view)
    lines = lines[np.isin(owners, walls)]
    if len(lines) <= _GLOWING // 3:
        sketch.lines(lines, translucent(sketch.theme.accent, opacity), 12)
    else:
        sketch.lines(lines, sketch.theme.accent, smooth=False)


class _FocusLayer(Layer):
    def __init__(self, focus: Focus) -> None:
        self._focus = focus


class SelectionLayer(_FocusLayer):
    """While `dims` is set, all else is dimmed."""

    name, z = "selection", 25  # under the links, so that they keep their colours
    dims = True

    def spotlight(self, scene: Scene) -> Spotlight | None:
        chosen = self._focus.selection
        dims = self.dims and len(chosen) > len(chosen.walls)
        return on_selection(scene, chosen) if dims and not isinstance(scene, StepScene) else None

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        chosen, instance = self._focus.selection, scene.instance
        if not len(chosen):
            return
        if len(chosen.walls):
            _glow_walls(sketch, scene, chosen.walls, 0.3)
        paths = [stops_of(scene, packet) for packet in chosen.packets[:_GLOWING].tolist()]
        senders = np.concatenate([instance.senders[chosen.links], *(path[:-1] for path in paths)])
        receivers = np.concatenate([instance.receivers[chosen.links], *(path[1:] for path in paths)])
        glow(sketch, chosen.nodes, senders, receivers, 0.3)
        if len(chosen) == len(chosen.links) == 1:  # its explanation is an overlay, which comes too late for the names
            reserve_outlines(sketch, sketch.projection.segments(senders, receivers))


class HoverLayer(_FocusLayer):
    name, z, overlay = "hover", 80, True

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        item = self._focus.hover
        if item is None:
            return
        if item.kind == "wall":
            _glow_walls(sketch, scene, np.array([item.number]), 0.18)
            return
        stops = stops_of(scene, item.number) if item.kind == "packet" else nodes_of(scene.instance, item)
        glow(sketch, stops if item.kind == "node" else stops[:0], stops[:-1], stops[1:], 0.18)
        if item.kind == "packet" and item.row is not None and scene.solution and not isinstance(scene, StepScene):
            hop = scene.solution.transmissions[np.array([item.row])]
            glow(sketch, stops[:0], hop.sender, hop.receiver, 0.3)
