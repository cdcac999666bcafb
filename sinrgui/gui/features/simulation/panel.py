"""The Simulation panel: how much arrives, who loses most and to whom, and under traffic how long it takes."""

from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QGuiApplication, QHideEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout

from sinrgui.gui.features.simulation.controls import Conditions, Controls
from sinrgui.gui.features.simulation.delivery_table import DeliveryTable
from sinrgui.gui.features.simulation.expected import playable, same_plan
from sinrgui.gui.features.simulation.player import Player
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.shell.explanation_page import Entry, note
from sinrgui.gui.shell.explanation_sheet import Sheet
from sinrgui.gui.shell.plots import PlotMaker
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.worker import error_text
from sinrgui.gui.widgets.buttons import IconButton
from sinrgui.gui.widgets.text import tip
from sinrgui.model import Monitor, Solution
from sinrgui.model.phrases import capitalised
from sinrgui.simulation import Simulation, simulate, wording
from sinrgui.simulation.load_curve import LoadCurve, load_curve

if TYPE_CHECKING:
    from sinrgui.gui.features.simulation.latency_plot import LatencyPlot


class SimulationPanel(Panel):
    """While it is on show, it simulates each new solution, once the mouse has let go of the canvas."""

    def __init__(self, window: Window) -> None:
        editor = window.editor
        super().__init__(editor)
        self._window = window
        self._runner, self._sweeper = editor.new_worker("Simulating"), editor.new_worker("Trying loads")
        self.found: Simulation | None = None
        self.curve: LoadCurve | None = None
        self._solution: Solution | None = None
        self._run: tuple[Conditions, float | None] | None = None  # what was last asked of the two workers
        self._answered: object = None
        self._swept: Conditions | None = None
        self._error = ""
        self.player, self.form = Player(window, self), Controls(editor)
        self.play = IconButton("play", "Play the losses", self.player.toggle)
        self.forward = IconButton("chevron-right", "Step forward", partial(self.player.step, 1))
        self.leave = IconButton("stop", "Show the solution again (Esc)", self.player.leave)
        self.pace = QComboBox()
        self.pace.addItems(["By slot", "By frame"])
        self.pace.setAccessibleName("Pace")
        self.pace.setToolTip(tip("Play one slot at a time, or all slots of a frame at once"))
        self.sheet, self.table = Sheet("Outcome of the simulation"), DeliveryTable(editor)
        self.plot: LatencyPlot | None = None
        self._maker = PlotMaker(editor, self.refresh_soon)
        self._arrange()
        self.pace.currentIndexChanged.connect(lambda index: self.player.set_by_slot(not index))
        self.form.traffic.toggled.connect(self.pace.setCurrentIndex)  # queues grow over frames
        self.pace.setCurrentIndex(self.form.traffic.isChecked())
        self.player.changed.connect(self._show_player)
        editor.scene_changed.connect(self._follow)
        for signal in (self.form.changed, self._runner.changed, self._sweeper.changed, editor.solving.worker.changed):
            signal.connect(self.refresh_soon)
        self._follow()

    def _arrange(self) -> None:
        bar, self._columns, stack = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        bar.setContentsMargins(4, 2, 6, 2)
        bar.setSpacing(2)
        for widget in (self.play, self.forward, self.leave, self.pace):
            bar.addWidget(widget)
        bar.addSpacing(4)
        bar.addWidget(self.form, 1)
        self._columns.addWidget(self.sheet, 4)
        self._columns.addWidget(self.table, 4)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(0)
        stack.addLayout(bar)
        stack.addLayout(self._columns, 1)

    def _follow(self) -> None:
        """At once, and also while hidden: nothing may be shown of a solution that is gone."""
        solution = self.editor.scene.current
        if not same_plan(solution, self._solution):
            self._solution = solution
            self._runner.cancel()
            self._sweeper.cancel()
            self.curve = self._run = self._swept = None
            self._arrived(None)

    def refresh(self) -> None:
        self.form.refresh(self.curve.stable_load if self.curve else 0)
        if self._solution is not None and playable(self._solution):
            if QGuiApplication.mouseButtons() and not self.form.slider.isSliderDown():
                self.refresh_soon()
            else:
                self._ask(self._solution, self.form.conditions, self.form.load)
        if self._answered is not self._run and not self._runner.busy:  # it was stopped
            self._arrived(None)
        self._show()

    def _ask(self, solution: Solution, conditions: Conditions, load: float | None) -> None:
        if (conditions, load) != self._run:
            self._run = conditions, load
            self._runner.submit(partial(_simulate, solution, conditions, load), self._arrived, failed=self._failed)
        if self._swept is not None and (conditions != self._swept or (load is None and self.curve is None)):
            self._sweeper.cancel()
            self.curve = self._swept = None
        resting = not (self._runner.busy or self.editor.solving.worker.busy)
        if load is not None and self._swept is None and self.found is not None and resting:
            self._swept = conditions
            self._sweeper.submit(partial(_sweep, solution, conditions), self._swept_arrived)

    def _arrived(self, found: Simulation | None) -> None:
        self.found, self._error, self._answered = found, "", self._run
        self.player.use(found)
        self.table.show_result(found)
        self._show() if found is not None else self.sheet.show_entries(self._entries())

    def _failed(self, error: Exception) -> None:
        self._arrived(None)
        self._error = error_text(error)
        self._show()

    def _swept_arrived(self, curve: LoadCurve) -> None:
        self.curve = curve
        self.refresh_now()

    def _show(self) -> None:
        self.sheet.show_entries(self._entries())
        self._show_player()
        wanted = self.form.load is not None and self.found is not None
        if wanted and self.plot is None:
            self._add_plot()
        if self.plot is not None:
            self.plot.widget.setVisible(wanted)
            self.plot.show(self.curve, self.found, self._sweeper.busy or self._swept is None)

    def _entries(self) -> list[Entry]:
        found = self.found
        if self._error:
            return [Entry("sentence", capitalised(self._error), tone="bad")]
        if self._solution is None or not playable(self._solution):
            return [note("There is no current solution to play." if self._solution is None else "Nothing is sent.")]
        if found is None:
            waiting = self._runner.busy or self._run is None
            return [note("Simulating…" if waiting else "Stopped. Change a setting to simulate again.")]
        facts = [Entry("fact", name.capitalize(), fact) for name, fact in wording.traffic_facts(found).items()]
        lines = [Entry("heading", wording.headline(found).capitalize()), *facts, note(f"{wording.conditions(found)}.")]
        return lines + [Entry("sentence", text, tone="warning") for text in found.notes]

    def _show_player(self) -> None:
        player = self.player
        self.play.set_look(*(("pause", "Pause") if player.playing else ("play", "Play the losses")))
        self.play.setEnabled(player.found is not None)
        self.forward.setEnabled(player.found is not None)
        self.leave.setEnabled(player.place is not None)
        self.pace.setVisible(self._solution is not None and self._solution.slots > 1)

    def _add_plot(self) -> None:
        widget: Any = self._maker.new_plot("Latency against load", "load", "latency (slots)")
        if widget is not None:
            from sinrgui.gui.features.simulation.latency_plot import LatencyPlot

            self.plot = LatencyPlot(widget)
            self._columns.addWidget(widget, 5)

    def hideEvent(self, event: QHideEvent) -> None:
        """Another tab means other work. If the whole dock goes, as in a presentation, the play goes on."""
        if self._window.docks["bottom"].isVisible() and not event.spontaneous():
            self.player.leave()


def _simulate(solution: Solution, conditions: Conditions, load: float | None, monitor: Monitor) -> Simulation:
    fading = conditions.fading(solution, monitor)
    return simulate(solution, fading, frames=conditions.frames, seed=conditions.seed, load=load, monitor=monitor)


def _sweep(solution: Solution, conditions: Conditions, monitor: Monitor) -> LoadCurve:
    return load_curve(solution, conditions.fading(solution, monitor), conditions.frames, conditions.seed, monitor)
