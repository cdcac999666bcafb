"""The left panel: the radio above, the layers below."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QScrollArea, QVBoxLayout, QWidget

from sinrgui.gui.canvas.editor_canvas import Canvas
from sinrgui.gui.canvas.layers.computed import ComputedLayer
from sinrgui.gui.features.setup.radio_form import RadioForm
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.text import label, tip


class LayerList(QWidget):
    """A layer that means nothing for the scene is disabled, with the reason as its tooltip."""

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
        column.setSpacing(2)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (label("Layers", bold=True), *plain):
            column.addWidget(widget)
        column.addSpacing(10)
        for widget in (label("Analysis", bold=True), self.map, *computed):
            column.addWidget(widget)

    def _choose_map(self, row: int) -> None:
        for place, layer in enumerate(self._maps, 1):
            if layer.on != (place == row):
                self._canvas.switch_layer(layer.name, place == row)

    def _refresh(self) -> None:
        scene, model = self._editor.scene, self.map.model()
        for layer, box in self.boxes.items():
            refusal = layer.refusal(scene)
            box.setChecked(layer.on and not refusal)
            box.setEnabled(not refusal)
            box.setToolTip(tip(refusal or layer.tip))
        assert isinstance(model, QStandardItemModel)
        shown = 0
        for row, layer in enumerate(self._maps, 1):
            refusal = layer.refusal(scene)
            model.item(row).setEnabled(not refusal)
            model.item(row).setToolTip(tip(refusal or layer.tip))
            shown = row if layer.on and not refusal else shown
        if not self.map.view().isVisible():  # a solve that ends must not move the highlight in the open list
            self.map.setCurrentIndex(shown)


class SetupPanel(QScrollArea):
    def __init__(self, editor: Editor, canvas: Canvas) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.radio, self.layers = RadioForm(editor), LayerList(editor, canvas)
        content = QWidget()
        column = QVBoxLayout(content)
        column.setSpacing(12)
        column.addWidget(self.radio)
        column.addWidget(self.layers)
        column.addStretch()
        self.setWidget(content)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumWidth(content.minimumSizeHint().width() + self.verticalScrollBar().sizeHint().width())
