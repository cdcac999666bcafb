"""The Compare and Progress panels, the overlay of two solutions, and the hint that search does better."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.features.compare.comparison import Comparison
from sinrgui.gui.features.compare.difference_layer import DifferenceLayer
from sinrgui.gui.features.compare.search_hint import SearchHint
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.solvers import find_solver

_LONG_SECONDS = 2  # a run whose result or bound still moves after this has a history worth a tab


class Compare:
    def __init__(self, window: Window) -> None:
        self._window, self._ran_long = window, False
        self.comparison, self.layer, self.hint = Comparison(window.editor), DifferenceLayer(), SearchHint(window.editor)
        window.add_panel("right", "Compare", 20, self._compare_panel, lambda: self.comparison.entries)
        window.add_panel("bottom", "Progress", 40, self._progress_panel, self._improves)
        window.canvas.add_layer(self.layer)
        window.status.add_after_result(self.hint)
        window.action_table.add(
            Action(
                "compare",
                "&Compare Solvers",
                "Solve",
                110,
                self._compare,
                ("F6",),
                "poll",
                "Run all solvers on this network, side by side",
                enabled=lambda: self.comparison.has_network,
            )
        )
        window.action_table["compare"].setIconText("Compare")
        window.toolbar.addAction(window.action_table["compare"])
        window.toolbar.minor.append(window.action_table["compare"])
        window.editor.solving.samples_changed.connect(self._time_run)
        window.editor.document.replaced.connect(self._forget_runs)
        self.comparison.changed.connect(self._show_overlay)
        window.editor.scene_changed.connect(self._show_overlay)

    def _improves(self) -> bool:
        solving = self._window.editor.solving
        return self._ran_long and solving.has_work and find_solver(solving.options.solver).anytime

    def _time_run(self) -> None:
        samples = self._window.editor.solving.samples
        if not self._ran_long and len(samples) > 1 and samples[-1].seconds >= _LONG_SECONDS:
            self._ran_long = True
            self._window.follow_rules()

    def _forget_runs(self) -> None:
        self._ran_long = False

    def _compare(self) -> None:
        self._window.show_panel("Compare")
        if self.comparison.can_start:
            self.comparison.start()

    def _show_overlay(self) -> None:
        other = self.comparison.solution(self.comparison.overlaid)
        if other is not self.layer.other:
            self.layer.other = other
            self._window.canvas.redraw()

    def _compare_panel(self) -> QWidget:
        from sinrgui.gui.features.compare.panel import ComparePanel

        return ComparePanel(self._window, self.comparison)

    def _progress_panel(self) -> QWidget:
        from sinrgui.gui.features.compare.progress_panel import ProgressPanel

        return ProgressPanel(self._window.editor)
