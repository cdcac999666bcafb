"""Nodes and links that are switched off: struck rings and faint dashes."""

from collections.abc import Iterator

import numpy as np

from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.legend import line_key, symbol_key
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme
from sinrgui.model import Bools, Instance
from sinrgui.model.attributes import Columns

_MOST_DASHED = 1_000


def _off(columns: Columns, count: int) -> Bools:
    return columns["off"] > 0 if "off" in columns else np.zeros(count, bool)


def off_nodes(instance: Instance) -> Bools:
    return _off(instance.node_attributes, instance.node_count)


def off_links(instance: Instance) -> Bools:
    """A link is off with either of its nodes."""
    links = _off(instance.link_attributes, instance.link_count)
    if "off" in instance.node_attributes:
        nodes = off_nodes(instance)
        return links | nodes[instance.senders] | nodes[instance.receivers]
    return links


class SwitchedOffLayer(Layer):
    name, z = "off", 31

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        projection, theme = sketch.projection, sketch.theme
        if "off" not in {*scene.instance.node_attributes, *scene.instance.link_attributes}:
            return
        if len(links := projection.links.compress(off_links(scene.instance).take(projection.links))):
            few = sketch.exact or len(links) <= _MOST_DASHED
            sketch.lines(projection.link_segments(links), theme.idle if few else theme.border, dashed=few, smooth=few)
        if len(nodes := projection.nodes.compress(off_nodes(scene.instance).take(projection.nodes))):
            sketch.symbols(projection.at(nodes), "off", projection.node_radius, theme.idle)

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        if off_nodes(scene.instance).any():
            yield symbol_key("node off", "off", theme.idle)
        if off_links(scene.instance).any():
            yield line_key("link off", theme.idle, dashed=True)
