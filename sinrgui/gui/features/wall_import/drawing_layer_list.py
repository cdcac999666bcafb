"""A drawing's layers, each with a tick and, once ticked, a material."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QTreeWidget, QTreeWidgetItem

from sinrgui.formats.importers.walls.drawing import Drawing, DrawingLayer
from sinrgui.gui.widgets.text import tip
from sinrgui.model.building.walls import MATERIALS, USUAL_MATERIAL, material_loss_db
from sinrgui.model.presets import Preset

_NAME, _LINES, _MATERIAL = range(3)


class DrawingLayerList(QTreeWidget):
    """The layers that are named like walls come first, and are ticked."""

    changed = Signal()

    def __init__(self, drawing: Drawing, chip: Preset | None) -> None:
        super().__init__()
        likely, self._chip = set(drawing.likely_layers()), chip
        self._layers = sorted(drawing.layers, key=lambda layer: (layer not in likely, layer.short_name.casefold()))
        self.setAccessibleName("Layers")
        self.setHeaderLabels(["Layer", "Lines ", " Material"])
        self.headerItem().setTextAlignment(_LINES, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setRootIsDecorated(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(_LINES, QHeaderView.ResizeMode.ResizeToContents)
        self.setColumnWidth(_MATERIAL, self.fontMetrics().horizontalAdvance("concrete, 12 dB") + 40)
        for layer in self._layers:
            item = QTreeWidgetItem(self, [layer.short_name, f"{len(layer.ends):,} "])
            item.setSizeHint(_MATERIAL, QSize(0, self.fontMetrics().height() + 10))  # so that a tick moves no row
            item.setToolTip(_NAME, tip(layer.name + " (hidden in the drawing)" * layer.hidden))
            item.setTextAlignment(_LINES, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            item.setCheckState(_NAME, Qt.CheckState.Checked if layer in likely else Qt.CheckState.Unchecked)
            self._offer_material(item)
        self.setCurrentIndex(self.model().index(0, _NAME))
        self.itemChanged.connect(self._ticked)

    def current(self) -> DrawingLayer:
        return self._layers[max(0, self.currentIndex().row())]

    def material_box(self, row: int) -> QComboBox | None:
        box = self.indexWidget(self.model().index(row, _MATERIAL))
        return box if isinstance(box, QComboBox) else None

    def chosen(self) -> dict[DrawingLayer, str | None]:
        """None leaves the rows of a table the material and loss that they state."""
        return {layer: box.currentData() for row, layer in enumerate(self._layers) if (box := self.material_box(row))}

    def _ticked(self, item: QTreeWidgetItem) -> None:
        self._offer_material(item)
        self.setCurrentItem(item)
        self.changed.emit()

    def _offer_material(self, item: QTreeWidgetItem) -> None:
        if item.checkState(_NAME) != Qt.CheckState.Checked:
            self.removeItemWidget(item, _MATERIAL)
            return
        layer, box = self._layers[self.indexOfTopLevelItem(item)], QComboBox()
        box.setAccessibleName(f"Material of {layer.short_name}")
        if stated := any(each.material or each.loss_db is not None for each in layer.stated):
            box.addItem("as in the file", None)
        for material in MATERIALS:
            box.addItem(f"{material}, {material_loss_db(material, self._chip):g} dB", material)
        box.setCurrentIndex(0 if stated else box.findData(layer.material or USUAL_MATERIAL))
        box.currentIndexChanged.connect(self.changed)
        self.setItemWidget(item, _MATERIAL, box)
