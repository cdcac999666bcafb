"""A preview in which a node can be clicked, such as the root of a tree."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent

from sinrgui.gui.canvas.layers.highlight import glow
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.surface import Surface
from sinrgui.gui.widgets.appearance import appearance


class NodePicker(Surface):
    node_clicked = Signal(int)
    marked: int | None = None

    def __init__(self) -> None:
        super().__init__()
        self.symbol_size = appearance().size
        self.setAccessibleName("Preview")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (node := self.projection.node_at(event.position())) is not None:
            self.node_clicked.emit(node)

    def paint_over(self, sketch: Sketch) -> None:
        if self.marked is not None:
            nodes = np.array([self.marked])
            glow(sketch, nodes, nodes[:0], nodes[:0], 0.4)
