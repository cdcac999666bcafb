"""The fit of the open network's measurements. It stays beside the window, and follows every edit."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from sinrgui.analysis.crossed_walls import crossing_text
from sinrgui.analysis.fitting import Fit, fit
from sinrgui.gui.canvas.layer import Layer
from sinrgui.gui.canvas.layers.walls import WallsLayer
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.surface import Surface
from sinrgui.gui.shell.plots import PlotMaker
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.worker import error_text
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.text import colour_text, label, tip
from sinrgui.model import Instance
from sinrgui.model.phrases import as_sentence
from sinrgui.model.units import counted

if TYPE_CHECKING:
    from sinrgui.gui.features.fit.plot import FitPlot

_HINT = "Click a point to see its pair. The arrow keys step through the outliers."
_EXPLAINED = (
    "The path-loss exponent: a signal fades as 1 / distance^α",
    "The loss over the first metre",
    "The standard deviation of the readings about the model. It becomes the radio's fading",
)


class _Pair(Layer):
    """All nodes as plain dots, and an arrow between the two that are chosen."""

    name, z = "pair", 100
    nodes: tuple[int, ...] = ()

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        sketch.discs(sketch.view.to_pixels(scene.xy), 2.5, sketch.theme.idle)
        if self.nodes:
            ends = sketch.view.to_pixels(scene.xy[list(self.nodes)])
            sketch.discs(ends, 5, sketch.theme.accent)
            sketch.arrows(ends[None], sketch.theme.accent, 2.5, gap=5)
            for node, end, other in zip(self.nodes, ends, ends[::-1], strict=True):
                away = 1 if end[1] > other[1] or (end[1] == other[1] and node == self.nodes[0]) else -1
                sketch.label(
                    scene.instance.node_ids[node], end, [(0, away), (1, 0), (-1, 0), (0, -away)], 8, sketch.theme.ink
                )


class FitDialog(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.setWindowTitle("Fit to Measurements")
        self._window, self._editor = window, window.editor
        self._worker, self._plots = window.editor.new_worker(), PlotMaker(window.editor, self._add_plot)
        self.found: Fit | None = None
        self.plot: FitPlot | None = None
        self._fitted: Instance | None = None
        self._pair, self.surface, self._figures = _Pair(), Surface(), QFormLayout()
        self.surface.layers = [WallsLayer(), self._pair]
        self._figures.setHorizontalSpacing(18)
        self.surface.setAccessibleName("Map")
        self.message, self.pair = label(wrap=True, muted=True), label(_HINT, wrap=True)
        self.counts, self.doubts, self.notes = label(bold=True), label(wrap=True), label(wrap=True, muted=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.add = buttons.addButton("Add &File…", QDialogButtonBox.ButtonRole.ActionRole)
        self.add.setToolTip(tip("Add a table of measurements or of positions to the network"))
        self.apply = buttons.addButton("&Apply", QDialogButtonBox.ButtonRole.AcceptRole)
        self.apply.setToolTip(tip("Replace the measurements by this model, in which nodes can be moved and added"))
        self._lay_out(buttons)
        self.add.clicked.connect(window.action_table["add-files"].trigger)
        buttons.accepted.connect(self._apply)
        buttons.rejected.connect(self.reject)
        self._editor.document.changed.connect(self._refit)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        self._results, facts, scroll = QWidget(), QWidget(), QScrollArea(widgetResizable=True)
        row, self._left, side, listed = QHBoxLayout(self._results), QVBoxLayout(), QVBoxLayout(), QVBoxLayout(facts)
        for layout in (row, listed):
            layout.setContentsMargins(0, 0, 0, 0)
        listed.addWidget(self.counts)
        listed.addLayout(self._figures)
        listed.addWidget(self.doubts)
        listed.addWidget(self.notes)
        listed.addStretch()
        scroll.setWidget(facts)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        side.addWidget(scroll, 1)
        side.addWidget(self.surface, 1)
        self.pair.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 4)
        self.pair.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._left.addWidget(self.pair, alignment=Qt.AlignmentFlag.AlignBottom)
        row.setSpacing(12)
        row.addLayout(self._left, 8)
        row.addLayout(side, 5)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column = QVBoxLayout(self)
        column.addWidget(self.message, 1)
        column.addWidget(self._results, 1)
        column.addWidget(buttons)
        self.resize(940, 560)

    def showEvent(self, event: QShowEvent) -> None:
        self._add_plot()
        self._refit()

    def hideEvent(self, event: QHideEvent) -> None:
        self._worker.cancel()
        self.found = self._fitted = None

    def _add_plot(self) -> None:
        if self.plot is None and (widget := self._plots.new_plot("Gain against distance", "Distance (m)")):
            from sinrgui.gui.features.fit.plot import FitPlot

            self.plot = FitPlot(widget)
            self.plot.chosen.connect(self._choose)
            self._left.insertWidget(0, widget, 1)
            if self.found:
                self._show(self.found)

    def _refit(self) -> None:
        instance = self._editor.document.instance
        if not self.isVisible() or instance is self._fitted:
            return
        self._fitted = instance
        self.apply.setEnabled(False)
        if self.found is None:
            self._say("Fitting…")
        self._worker.submit(lambda monitor: fit(instance, monitor=monitor), self._arrived, failed=self._fail)

    def _say(self, message: str, *, lacking: bool = False) -> None:
        self.message.setText(message)
        self.message.setVisible(bool(message))
        self._results.setVisible(not message)
        self.add.setVisible(lacking)

    def _fail(self, error: Exception) -> None:
        self.found = None
        self._say(as_sentence(error_text(error)), lacking=True)

    def _arrived(self, found: Fit) -> None:
        self._show(found)
        self.apply.setEnabled(True)
        self.apply.setDefault(True)

    def _show(self, found: Fit) -> None:
        first, self.found, self._pair.nodes = self.found is None, found, ()
        self._say("")
        self.counts.setText(f"{counted(found.pairs, 'pair')} heard" + f", {found.unheard:,} not" * bool(found.unheard))
        while self._figures.rowCount():
            self._figures.removeRow(0)
        for at, term in enumerate(found.terms):
            name, value = label(term.name[:30]), label(str(term))
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            name.setToolTip(tip(_EXPLAINED[at] if at < len(_EXPLAINED) else "The loss of one such wall"))
            value.setToolTip(tip("The data do not tell" if term.error is None else "± one standard error"))
            self._figures.addRow(name, value)
        for text, lines in ((self.doubts, found.doubts), (self.notes, found.notes)):
            text.setText("\n".join(lines))
            text.setVisible(bool(lines))
        colour_text(self.doubts, theme().warning)
        self.pair.setText(_HINT)
        model = found.instance
        self.surface.show_scene(Scene(Instance(model.node_ids, model.positions, walls=model.walls)))
        self.surface.fit()
        if self.plot:
            self.plot.show(found)
            if first:
                self.plot.widget.setFocus()

    def _choose(self, row: int) -> None:
        if (found := self.found) is None:
            return
        model, index = found.instance, self._editor.document.instance.node_index
        ends = self._pair.nodes = int(found.readings.senders[row]), int(found.readings.receivers[row])
        walls = crossing_text(model, *ends)
        self.pair.setText(f"{found.pair_text(row)}." + f"\nIt {walls}." * bool(walls))
        self.surface.redraw()
        self._editor.focus.select(nodes=[index[name] for end in ends if (name := model.node_ids[end]) in index])

    def _apply(self) -> None:
        if (found := self.found) is None:
            return
        self.accept()
        self._editor.focus.select()
        self._editor.document.edit("Apply fitted model", found.instance)
        figures = ", ".join(f"{term.name} {term}" for term in found.terms)
        self._window.notices.show("fitted", f"Gains now follow from the positions: {figures}.")
