"""Choosing a drawing's layers, materials and unit, with a live preview."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QPointF, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QVBoxLayout,
    QWidget,
)

from sinrgui.formats.importers.vocabulary import LENGTHS
from sinrgui.formats.importers.walls.tracing import USUAL_UNITS, likely_unit, size_text, trace
from sinrgui.formats.wall_reading import Drawing, TracedWalls, WallOptions
from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.surface import Surface
from sinrgui.gui.features.wall_import.drawing_layer_list import DrawingLayerList
from sinrgui.gui.state.document import Document
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.worker import Worker, error_text
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.text import colour_text, label, tip
from sinrgui.gui.widgets.theme import Theme
from sinrgui.model import Floats, Instance, Monitor

_MOST_DRAWN = 50_000


class _DrawnLines(Layer):
    """The lines of the layer whose row is current, as the file has them."""

    name, z = "drawn lines", 9

    def __init__(self) -> None:
        self.ends: Floats | None = None
        self.text = ""

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        if self.ends is not None:
            pixels = sketch.view.to_pixels(self.ends[:_MOST_DRAWN].reshape(-1, 2)).reshape(-1, 2, 2)
            sketch.lines(pixels, sketch.theme.accent, smooth=len(pixels) < 2_000)

    def legend(self, scene: Scene, theme: Theme) -> Iterable[Key]:
        def sample(sketch: Sketch, at: QPointF) -> None:
            sketch.painter.setPen(theme.accent)
            sketch.painter.drawLine(at - QPointF(9, 0), at + QPointF(9, 0))

        return [Key(self.text, sample)]


class _Preview(Surface):
    def __init__(self) -> None:
        super().__init__()
        self.drawn = _DrawnLines()
        self.layers.append(self.drawn)
        self.setAccessibleName("Preview")

    def fit(self) -> None:
        if self.scene.instance.walls or self.drawn.ends is None:
            super().fit()
        else:
            self.set_view(self._fitted_to(self.drawn.ends.reshape(-1, 2)), fitted=True)


def _previewed(
    drawing: Drawing, options: WallOptions, base: Instance, monitor: Monitor
) -> tuple[TracedWalls, Instance]:
    traced = trace(drawing, options, monitor)
    return traced, traced.add_to(base)[0]


class WallImportDialog(QDialog):
    chosen = Signal(object, bool)  # the TracedWalls, and whether to add them to the network

    def __init__(self, parent: QWidget, drawing: Drawing, document: Document, worker: Worker) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Walls from {drawing.name}")
        self._drawing, self._document, self._worker = drawing, document, worker
        self._traced: TracedWalls | None = None
        self._unit_chosen = False
        self.layers, self.unit, self.surface = (
            DrawingLayerList(drawing, document.instance.radio.chip),
            QComboBox(),
            _Preview(),
        )
        for unit in dict.fromkeys([*USUAL_UNITS, drawing.unit or "m"]):
            self.unit.addItem(unit, unit)
        self.unit.setToolTip(tip("What the file's numbers are in, and how large that makes the building"))
        self.adding = QCheckBox("&Add to the open network")
        self.adding.setToolTip(tip("Otherwise the walls start a new one"))
        example = document.instance.description and not document.path and not document.modified
        self.adding.setChecked(not (example or Scene(document.instance).empty))
        self.warning, self.outcome = label(wrap=True), label(muted=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.take = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out(buttons)
        self.layers.changed.connect(self._preview)
        self.layers.currentItemChanged.connect(self._show_lines)
        self.unit.activated.connect(self._choose_unit)
        self.adding.toggled.connect(self._preview)
        buttons.accepted.connect(self._finish)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self._let_go)
        self._preview()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        side, row, foot, column, form = QVBoxLayout(), QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self), QFormLayout()
        form.addRow("&Unit", self.unit)
        side.addWidget(self.layers, 1)
        side.addLayout(form)
        side.addWidget(self.warning)
        side.addWidget(self.adding)
        row.addLayout(side, 2)
        row.addWidget(self.surface, 3)
        foot.addWidget(self.outcome, 1)
        foot.addWidget(buttons)
        column.addLayout(row, 1)
        column.addLayout(foot)
        self.resize(1000, 560)

    def _choose_unit(self) -> None:
        self._unit_chosen = True
        self._preview()

    def _preview(self) -> None:
        drawing, chosen, self._traced = self._drawing, self.layers.chosen(), None
        measured = list(chosen) or drawing.layers
        for at in range(self.unit.count()):
            unit = self.unit.itemData(at)
            self.unit.setItemText(at, f"{USUAL_UNITS.get(unit, unit)}: {size_text(measured, unit)}")
        if not self._unit_chosen:
            self.unit.setCurrentIndex(self.unit.findData(likely_unit(measured, drawing.unit)))
        self.adding.setVisible(not Scene(self._document.instance).empty)
        self.take.setEnabled(False)
        if not chosen:
            self._worker.cancel()
            self._show_scene(Instance(), "Tick the layers that hold the walls.", [])
            return
        base = self._document.instance if self.adding.isChecked() else Instance()
        materials = {layer.name: material for layer, material in chosen.items()}
        options = WallOptions(layers=materials, unit=self.unit.currentData())
        self._worker.submit(partial(_previewed, drawing, options, base), partial(self._show, base), failed=self._fail)

    def _show(self, base: Instance, found: tuple[TracedWalls, Instance]) -> None:
        (traced, made), named = found, self._drawing.unit
        self._traced, warnings = traced, [traced.doubt, *traced.remarks_on(base)]
        if not self._unit_chosen and traced.unit != (named or "m"):
            size = size_text(list(self.layers.chosen()), named or "m").replace(" ", "\N{NO-BREAK SPACE}")
            said = f"says {USUAL_UNITS.get(named, named)}, which would make it {size}" if named else "names no unit"
            warnings.insert(
                0, f"The file {said}. {USUAL_UNITS[traced.unit].capitalize()} are likelier: check the size."
            )
        self._show_scene(made, traced.summary, warnings)
        self.take.setEnabled(True)
        self.take.setDefault(True)

    def _fail(self, error: Exception) -> None:
        self._show_scene(Instance(), "", [f"No walls can be made: {error_text(error)}."])

    def _show_scene(self, instance: Instance, outcome: str, warnings: list[str]) -> None:
        self.outcome.setText(outcome)
        self.warning.setText(" ".join(filter(None, warnings)))
        self.warning.setVisible(any(warnings))
        colour_text(self.warning, theme().warning)
        self.surface.show_scene(Scene(instance))
        self._show_lines()
        self.surface.fit()

    def _show_lines(self) -> None:
        layer, surface = self.layers.current(), self.surface
        surface.drawn.ends = layer.ends * LENGTHS[self.unit.currentData()]
        surface.drawn.text = f"lines of {layer.short_name[:40]}"
        surface.redraw()
        if surface.fitted:
            surface.fit()

    def _finish(self) -> None:
        if (traced := self._traced) is not None:
            self.accept()
            self.chosen.emit(traced, self.adding.isChecked())

    def _let_go(self) -> None:
        self._worker.cancel()
        self.deleteLater()
