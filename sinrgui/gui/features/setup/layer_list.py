"""The Layers panel."""

from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QComboBox, QListView, QVBoxLayout, QWidget

from sinrgui.gui.canvas.editor_canvas import Canvas
from sinrgui.gui.canvas.layers.computed import ComputedLayer
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.text import label, tip

_OF_THE_PAPER = ("measure", "condition")  # layers that show W and τ


class LayerList(QWidget):
    """A layer that means nothing for the scene is left out, and such a map is disabled, with the reason."""

    def __init__(self, editor: Editor, canvas: Canvas) -> None:
        super().__init__()
        self._editor, self._canvas = editor, canvas
        self._maps = [layer for layer in canvas.layers if layer.exclusive]
        self.boxes = {layer: QCheckBox(layer.title) for layer in canvas.layers if layer.title and not layer.exclusive}
        self.map = QComboBox()
        self.map.addItems(["No map", *(layer.title for layer in self._maps)])
        self.map.setAccessibleName("Map")
        self.map.setToolTip("A heat map under the network")
        self._lay_out()
        for layer, box in self.boxes.items():
            box.clicked.connect(lambda on, name=layer.name: canvas.switch_layer(name, on))
        self.map.activated.connect(self._choose_map)
        canvas.scene_settled.connect(self._refresh)
        canvas.layers_changed.connect(self._refresh)
        self._refresh()

    def _lay_out(self) -> None:
        plain = [box for layer, box in self.boxes.items() if not isinstance(layer, ComputedLayer)]
        computed = [box for box in self.boxes.values() if box not in plain]
        column = QVBoxLayout(self)
        column.setSpacing(5)
        for widget in (label("Drawing", bold=True), *plain):
            column.addWidget(widget)
        column.addSpacing(10)
        for widget in (label("Analysis", bold=True), self.map, *computed):
            column.addWidget(widget)
        column.addStretch()

    def _choose_map(self, row: int) -> None:
        for place, layer in enumerate(self._maps, 1):
            if layer.on != (place == row):
                self._canvas.switch_layer(layer.name, place == row)

    def _refresh(self) -> None:
        scene, model = self._editor.scene, self.map.model()
        follows_paper = self._editor.solving.follows_paper
        for layer, box in self.boxes.items():
            refusal = layer.refusal(scene)
            box.setChecked(layer.on and not refusal)
            box.setHidden(bool(refusal) or (layer.name in _OF_THE_PAPER and not (layer.on or follows_paper)))
            box.setToolTip(tip(layer.tip))
        rows = self.map.view()
        assert isinstance(model, QStandardItemModel) and isinstance(rows, QListView)
        shown = 0
        for row, layer in enumerate(self._maps, 1):
            refusal = layer.refusal(scene)
            model.item(row).setEnabled(not refusal)
            model.item(row).setToolTip(tip(refusal or layer.tip))
            rows.setRowHidden(row, layer.name in _OF_THE_PAPER and not (layer.on or follows_paper))
            shown = row if layer.on and not refusal else shown
        if not self.map.view().isVisible():  # a solve that ends must not move the highlight in the open list
            self.map.setCurrentIndex(shown)
