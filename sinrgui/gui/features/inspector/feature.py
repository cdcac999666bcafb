"""The Inspector, Report and Iteration panels. Each is made when it is first shown."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.canvas.layers.marks import BlameLayer
from sinrgui.gui.features.steps.stepping import Stepping
from sinrgui.gui.shell.window import Window


class Inspection:
    def __init__(self, window: Window) -> None:
        self._window, self.culprits = window, BlameLayer("culprits")
        window.canvas.add_layer(self.culprits)
        window.add_panel("right", "Inspector", 0, self._inspector)
        window.add_panel("right", "Report", 30, self._report)
        window.add_panel("bottom", "Iteration", 30, self._iteration)

    def _inspector(self) -> QWidget:
        from sinrgui.gui.features.inspector.panel import InspectorPanel

        return InspectorPanel(self._window, self.culprits, self._window.part(Stepping).go_to_item)

    def _report(self) -> QWidget:
        from sinrgui.gui.features.report.panel import ReportPanel

        return ReportPanel(self._window.editor)

    def _iteration(self) -> QWidget:
        from sinrgui.gui.features.iteration.panel import IterationPanel

        return IterationPanel(self._window.editor)
