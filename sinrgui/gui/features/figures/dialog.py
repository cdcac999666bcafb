"""Choosing what a figure shows and how large it is, with a preview."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from sinrgui.analysis.maps import why_no_map
from sinrgui.gui.canvas.image_files import PIXELS_PER_INCH, image
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.features.figures.figure import Figure
from sinrgui.gui.features.figures.round_pages import round_pages
from sinrgui.gui.state.worker import Worker, error_text
from sinrgui.gui.widgets.text import label, tip
from sinrgui.model import Monitor
from sinrgui.solvers.protocols.history import history_of

_VIEWS = {"Plane": "plane", "Timeline": "timeline", "Powers": "powers", "Rates": "rates"}
_MAPS = ("sinr-map", "rate-map", "link-map", "interference", "condition")
_PREVIEW = 620, 440
_MM_PER_PIXEL = 25.4 / PIXELS_PER_INCH


class FigureDialog(QDialog):
    """`shown` is the figure of what the canvas shows now, and `seen` the part of the plane that it shows."""

    save_requested = Signal()
    copy_requested = Signal()

    def __init__(self, parent: QWidget, worker: Worker, shown: Figure, seen: Viewport) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export Figure")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._worker, self._shown, self._seen = worker, shown, seen
        solution = shown.scene.solution
        self.view, self.extent = QComboBox(), QComboBox()
        self.view.addItems(list(_VIEWS)[: 1 if solution is None else None if solution.goal.has_rates else -1])
        if solution is not None and (history_of(solution) or not solution.goal.one_slot):
            self.view.addItem(f"{'Rounds' if history_of(solution) else 'Schedule'} playing (GIF)")
        self.extent.addItems(["The whole network", "What the canvas shows"])
        self.heat_map = QCheckBox("Heat map")
        self.heat_map.setChecked(any(shown.layers.get(name) for name in _MAPS))
        self._no_map = why_no_map(shown.scene.instance) or ("There is no solution" if solution is None else None)
        self._usual_map, usual = ("rate-map", "rate") if solution and solution.goal.has_rates else ("sinr-map", "SINR")
        self.heat_map.setToolTip(tip(self._no_map or f"The map that the canvas shows, or else the {usual} map"))
        self.width_mm = QSpinBox(minimum=60, maximum=2000, value=190, singleStep=10, suffix=" mm")
        self.width_mm.setToolTip(tip("Text is always 9 pt, so choose the width at which the figure will be printed"))
        self.dpi = QSpinBox(minimum=24, maximum=9600, value=300, singleStep=50, suffix=" dpi")
        self.dpi.setToolTip(tip("For PNG. SVG and PDF are vector drawings."))
        self.preview, self._pixels = label(wrap=True), label(muted=True)
        self.preview.setFixedSize(*_PREVIEW)
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.save = buttons.addButton("Save…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.copy = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
        self._form = QFormLayout()
        self._lay_out(buttons)
        self.save.setDefault(True)
        for signal in (
            self.view.currentIndexChanged,
            self.extent.currentIndexChanged,
            self.heat_map.toggled,
            self.width_mm.valueChanged,
            self.dpi.valueChanged,
        ):
            signal.connect(self._refresh)
        self.save.clicked.connect(self.save_requested)
        self.copy.clicked.connect(self.copy_requested)
        buttons.rejected.connect(self.reject)
        self.finished.connect(worker.cancel)
        self._refresh()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        form, row, column = self._form, QHBoxLayout(), QVBoxLayout(self)
        fields = {
            "Figure": self.view,
            "Of": self.extent,
            "": self.heat_map,
            "Width": self.width_mm,
            "Resolution": self.dpi,
        }
        for caption, field in fields.items():
            field.setAccessibleName(caption or "Heat map")
            form.addRow(caption, field)
        form.addRow("", self._pixels)
        row.addLayout(form)
        row.addSpacing(12)
        row.addWidget(self.preview)
        column.addLayout(row)
        column.addWidget(buttons)

    @property
    def film(self) -> bool:
        return self.view.currentText() not in _VIEWS

    def choose_film(self) -> None:
        self.view.setCurrentIndex(self.view.count() - 1)

    @property
    def resolution(self) -> int:
        return PIXELS_PER_INCH if self.film else self.dpi.value()

    @property
    def figure(self) -> Figure:
        layers = dict(self._shown.layers)
        if self.heat_map.isChecked() != any(layers.get(name) for name in _MAPS):
            layers |= dict.fromkeys(_MAPS, False) | {self._usual_map: self.heat_map.isChecked()}
        return replace(
            self._shown,
            scene=replace(self._shown.scene, slot=1, channel=None) if self.film else self._shown.scene,
            view="plane" if self.film else _VIEWS[self.view.currentText()],
            width=round(self.width_mm.value() / _MM_PER_PIXEL),
            layers=layers,
            seen=self._seen if self.extent.currentIndex() else None,
        )

    def _refresh(self) -> None:
        figure, density, scale = self.figure, self.devicePixelRatioF(), self.resolution / PIXELS_PER_INCH
        film = self.film
        self.extent.setEnabled(figure.view == "plane")
        rounds = film and history_of(figure.scene.solution) is not None
        self.heat_map.setEnabled(figure.view == "plane" and not self._no_map and not rounds)
        self._form.setRowVisible(self.dpi, not self.film)
        self.copy.setEnabled(not self.film)

        def draw(monitor: Monitor) -> tuple[QImage, str]:
            page = figure.page(monitor)
            if film and figure.scene.solution and (history := history_of(figure.scene.solution)):
                page = round_pages(figure, figure.scene.solution, history, monitor)(len(history) // 4)
            fit = min(1.0, _PREVIEW[0] / page.size.width(), _PREVIEW[1] / page.size.height())
            pixels = (page.size * scale).toSize()
            return image(page, PIXELS_PER_INCH * fit * density), f"{pixels.width():,} × {pixels.height():,} pixels"

        def show(drawn: tuple[QImage, str]) -> None:
            drawn[0].setDevicePixelRatio(density)
            self.preview.setPixmap(QPixmap.fromImage(drawn[0]))
            self._pixels.setText(drawn[1])

        self._worker.submit(draw, show, failed=lambda error: self.preview.setText(error_text(error)))
