"""A dot for a sender, a ring for a receiver, a square for a node with no link, a pile for nodes in one place."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from sinrgui.gui.canvas.colouring import dimmed, node_tints
from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.layers.links import visible_rows
from sinrgui.gui.canvas.layers.switched_off import off_nodes
from sinrgui.gui.canvas.legend import note_key, symbol_key
from sinrgui.gui.canvas.sketch import Colour, Sketch, Symbol
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme
from sinrgui.model import Floats, Ints
from sinrgui.model.units import counted

_MOST_KEPT_CLEAR = 1_000  # among more there are no labels
_MESH_LINKS = 30  # among so many, a node with none is a bystander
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
        self._stacked = self._hints = False
        self._outside = 0

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        projection, instance, theme = sketch.projection, scene.instance, sketch.theme
        roles = _roles(instance.node_count, instance.senders, instance.receivers)
        self._drawn, self._stacked, self._hints = [], False, sketch.editable
        self._outside = projection.outside if sketch.framed else 0
        if not sketch.detailed:
            lone = projection.nodes.compress(roles.take(projection.nodes) == 0)
            sketch.specks(projection.at(lone[~off_nodes(instance)[lone]]), theme.muted)
            return
        nodes, counts = sketch.stacks
        stacks, nodes = nodes.compress(counts > 1), nodes.compress(~off_nodes(instance).take(nodes))
        drawn = np.bincount(roles[nodes], minlength=len(_ROLES))
        colours = [QColor(theme.muted if scene.solution is None or not instance.link_count else theme.idle)]
        tint = np.zeros(len(roles), int)
        if scene.solution is not None:
            sent, rows = scene.solution.transmissions, visible_rows(sketch, scene)
            busy = _roles(instance.node_count, sent.sender[rows], sent.receiver[rows])
            roles = np.where(busy > 0, busy, roles)
            drawn += np.bincount(roles[nodes], minlength=len(_ROLES))
            more, tint = node_tints(theme, scene, rows, sent.sender, sent.receiver)
            colours, tint = colours + more, tint + 1
        if sketch.spotlight:
            tint += len(colours) * sketch.spotlight.nodes
            colours = [*(dimmed(colour, theme) for colour in colours), QColor(theme.muted), *colours[1:]]
        self._drawn, self._stacked = np.flatnonzero(drawn).tolist(), len(stacks) > 0
        for shade in set(tint[stacks].tolist()):
            _draw_stacks(sketch, projection.at(stacks[tint[stacks] == shade]), projection.node_radius, colours[shade])
        looks = tint[nodes] * len(_ROLES) + roles[nodes]
        for look in np.flatnonzero(np.bincount(looks)).tolist():
            shade, role = divmod(look, len(_ROLES))
            radius = projection.node_radius * (0.7 if role == 0 and instance.link_count >= _MESH_LINKS else 1)
            sketch.symbols(projection.at(nodes[looks == look]), _ROLES[role][0], radius, colours[shade])

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        for role in self._drawn:
            symbol, text = _ROLES[role]
            yield replace(symbol_key(text, symbol, theme.muted), minor=True)
        if self._stacked:
            yield Key("stack: click again for the next" if self._hints else "stack of nodes", _draw_stack_key, 14)
        if scene.instance.has_matrix:
            entries = "distance" if scene.instance.space.in_metres else "gain"
            yield note_key(f"the picture only approximates the {entries} matrix")
        if self._outside:
            yield note_key(f"{counted(self._outside, 'node')} further out{' (F)' if self._hints else ''}")


def _draw_stacks(sketch: Sketch, centres: Floats, radius: float, colour: Colour) -> None:
    """Two more rings peep out from behind the top node, like a pile of coins."""
    for depth in (2, 1):
        behind = centres + depth * 0.5 * radius
        sketch.symbols(behind, "ring", radius, colour)
        if len(centres) <= _MOST_KEPT_CLEAR:
            sketch.room.take_discs(behind, radius)


def _draw_stack_key(sketch: Sketch, at: QPointF) -> None:
    top = np.array([[at.x() - 2, at.y() - 2]])
    _draw_stacks(sketch, top, 4, sketch.theme.muted)
    sketch.symbols(top, "ring", 4, sketch.theme.muted)
