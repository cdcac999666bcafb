"""A dot for a sender, a ring for a receiver, a square for a node with no link."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sinrgui.gui.canvas.colouring import by_colour, dimmed
from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.layers.links import visible_rows
from sinrgui.gui.canvas.layers.switched_off import off_nodes
from sinrgui.gui.canvas.legend import symbol_key
from sinrgui.gui.canvas.sketch import Sketch, Symbol
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme
from sinrgui.model import Ints

_ROLES: tuple[tuple[Symbol, str], ...] = (
    ("square", "node"),
    ("dot", "sender"),
    ("ring", "receiver"),
    ("both", "sends and receives"),
)


def _roles(node_count: int, senders: Ints, receivers: Ints) -> Ints:
    """For each node, its place in _ROLES."""
    sends, receives = np.zeros((2, node_count), np.int8)
    sends[senders], receives[receivers] = 1, 2
    return sends + receives


class NodesLayer(Layer):
    name, z = "nodes", 50

    def __init__(self) -> None:
        self._drawn: list[int] = []

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        projection, instance, theme = sketch.projection, scene.instance, sketch.theme
        roles, nodes = _roles(instance.node_count, instance.senders, instance.receivers), projection.nodes
        nodes = nodes.compress(~off_nodes(instance).take(nodes))
        if not sketch.detailed:
            self._drawn = []
            sketch.specks(projection.at(nodes[roles.take(nodes) == 0]), theme.muted)
            return
        self._drawn = np.flatnonzero(np.bincount(roles[nodes])).tolist()
        colours, tint = (
            [theme.muted if scene.solution is None or not instance.link_count else theme.idle],
            np.zeros(len(roles), int),
        )
        if scene.solution is not None:
            sent, rows = scene.solution.transmissions, visible_rows(sketch, scene)
            busy = _roles(instance.node_count, sent.sender[rows], sent.receiver[rows])
            roles = np.where(busy > 0, busy, roles)
            self._drawn = sorted({*self._drawn, *np.flatnonzero(np.bincount(roles[nodes])).tolist()})
            for colour, part in by_colour(theme, scene, rows):
                tint[sent.receiver[part][busy[sent.receiver[part]] == 2]] = tint[sent.sender[part]] = len(colours)
                colours.append(colour.name())
        if sketch.spotlight:
            tint += len(colours) * sketch.spotlight.nodes
            colours = [*(dimmed(colour, theme).name() for colour in colours), theme.muted, *colours[1:]]
        looks = tint[nodes] * len(_ROLES) + roles[nodes]
        for look in np.flatnonzero(np.bincount(looks)).tolist():
            shade, role = divmod(look, len(_ROLES))
            sketch.symbols(projection.at(nodes[looks == look]), _ROLES[role][0], projection.node_radius, colours[shade])

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        if scene.instance.has_matrix:
            entries = "distance" if scene.instance.space.in_metres else "gain"
            yield Key(f"the picture only approximates the {entries} matrix", lambda sketch, at: None, 0)
        for role in self._drawn:
            symbol, text = _ROLES[role]
            yield replace(symbol_key(text, symbol, theme.muted), minor=True)
