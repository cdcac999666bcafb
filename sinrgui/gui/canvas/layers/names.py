"""Names of links and nodes, as far as there is room for them."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from sinrgui.gui.canvas.layer import Layer
from sinrgui.gui.canvas.layers.links import delivery
from sinrgui.gui.canvas.layers.marks import points_along
from sinrgui.gui.canvas.projection import clipped, directions
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.scene import Scene

_MOST_NAMES = 120
_FEW_LINKS = 15  # among more, a name that stands far from its link would mislead
_SHORT_NAME = 10  # characters
_WAITING = np.array([(across, down) for across in (-18, -8, 8, 18) for down in (5, 10)])
_AROUND = ((0.0, -1.0), (0.0, 1.0), (1.0, 0.0), (-1.0, 0.0), (0.7, -0.7), (-0.7, 0.7), (-0.7, -0.7), (0.7, 0.7))


def _reserve_network(sketch: Sketch) -> None:
    """Keep names off the nodes, and off the links while these are few."""
    projection = sketch.projection
    sketch.reserve(projection.at(projection.nodes))
    if len(projection.links) <= _MOST_NAMES:
        sketch.reserve(points_along(sketch, projection.link_segments(projection.links)))


def _write(
    sketch: Sketch, text: str, at: list[float], sides: Sequence[tuple[float, float]], gaps: Sequence[float], colour: str
) -> None:
    """As close as there is room. A long name that fits nowhere is cut short."""
    texts = [text, f"{text[:_SHORT_NAME]}…"] if len(text) > 2 * _SHORT_NAME else [text]
    for each, gap in product(texts, gaps):
        if sketch.label(each, at, sides, gap, colour):
            return


class LinkNamesLayer(Layer):
    name, title, z = "link-names", "Link names", 60
    tip = "With the channel or slot, so that colour is not the only sign. Zoom in to see more of them."

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        projection, theme = sketch.projection, sketch.theme
        if delivery(scene) is not None or len(projection.links) > _MOST_NAMES:
            return
        _reserve_network(sketch)
        links = projection.links[np.argsort(~scene.link_shown[projection.links], kind="stable")]
        lines = clipped(projection.link_segments(links), sketch.view)
        along, length = directions(lines)
        for link, middle, (x, y), pixels in zip(
            links.tolist(), lines.mean(axis=1).tolist(), along.tolist(), length, strict=True
        ):
            text, shown = scene.instance.link_ids[link], scene.link_shown[link]
            if len(links) > 25 and pixels < (12 if shown else 40):
                continue
            sides = ((-y, x), (y, -x)) if pixels else _AROUND
            colour = theme.ink if shown else theme.muted
            _write(sketch, text, middle, sides, (8, 14, 18) if len(links) <= _FEW_LINKS else (8, 14), colour)


class NodeNamesLayer(Layer):
    name, title, z = "node-names", "Node names", 61
    tip = "Zoom in to see more of them"

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        projection, instance = sketch.projection, scene.instance
        # Where every link has two nodes of its own, the link's name says enough until there is plenty of room.
        most = _MOST_NAMES // 4 if instance.node_count == 2 * instance.link_count else _MOST_NAMES
        if len(projection.nodes) > most:
            return
        _reserve_network(sketch)
        if instance.packets:  # they wait below their nodes, to the left and right
            sketch.reserve(
                (projection.at(projection.nodes)[:, None] + _WAITING * projection.symbol_size).reshape(-1, 2)
            )
        gaps = [projection.node_radius + 4]
        if len(projection.nodes) <= 2 * _FEW_LINKS:
            gaps.append(projection.node_radius + 13)
        sides = [side for side in _AROUND if side[1] <= 0 or not instance.packets]
        for node, at in zip(projection.nodes.tolist(), projection.at(projection.nodes).tolist(), strict=True):
            _write(sketch, instance.node_ids[node], at, sides, gaps, sketch.theme.muted)
