"""The Steps panel: the paper's algorithm, one decision at a time, or a protocol, round by round."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSlider, QToolButton, QVBoxLayout

from sinrgui.analysis.paper.decision_table import why_no_steps
from sinrgui.analysis.paper.steps import Kind, Steps
from sinrgui.gui.features.steps import rounds
from sinrgui.gui.features.steps.explanation import Told
from sinrgui.gui.features.steps.stepping import Stepping
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.shell.explanation_page import Entry, Target, note
from sinrgui.gui.shell.explanation_sheet import Sheet
from sinrgui.gui.shell.explanation_targets import go_to, still_meant
from sinrgui.gui.shell.plots import PlotMaker
from sinrgui.gui.shell.window import Window
from sinrgui.gui.widgets.buttons import IconButton
from sinrgui.gui.widgets.text import ElidedLabel, label, tip
from sinrgui.model.units import counted
from sinrgui.solvers.protocols.history import History, history_of

if TYPE_CHECKING:
    from sinrgui.gui.features.steps.round_plots import RoundPlots

_STAGES: dict[Kind, tuple[str, str]] = {
    "select": ("Choice", "Go to the first candidate"),
    "power": ("Powers", "Go to where the powers begin to be set"),
    "scale": ("Scaling", "Go to the scaling for the noise"),
}
_INTRODUCTION = (
    "The paper's algorithm takes the links from short to long, and puts each into the first slot and channel where its "
    "load from "
    "shorter links is at most τ. Then it sets the powers from long to short, and scales them for the noise."
)


class StepsPanel(Panel):
    def __init__(self, window: Window, stepping: Stepping) -> None:
        super().__init__(window.editor)
        self._window, self._stepping = window, stepping
        self.back = IconButton("chevron-left", "Step back (Shift+S)", partial(stepping.step, -1))
        self.play = IconButton("play", "Play (Shift+K)", stepping.toggle)
        self.forward = IconButton("chevron-right", "Step forward (S)", partial(stepping.step, 1))
        self.slider, self.place = QSlider(Qt.Orientation.Horizontal), label(muted=True)
        self.slider.setAccessibleName("Step")
        self.slider.valueChanged.connect(self._slid)
        self.stages = {kind: _stage_button(*words) for kind, words in _STAGES.items()}
        self.result = _stage_button("Result", "Show the result again (Esc)")
        self.switch = QPushButton("Solve with the Paper's Algorithm")
        self.sheets = [Sheet(name) for name in ("This step", "Loads or powers", "Sources of the load")]
        self.film, self.sentence = _stage_button("GIF…", "Export the rounds as a film"), ElidedLabel()
        self.film.setCheckable(False)
        self.film.clicked.connect(self._export)
        self.plots: RoundPlots | None = None
        self._maker = PlotMaker(window.editor, self.refresh_soon)
        self._lay_out()
        for kind, button in self.stages.items():
            button.clicked.connect(partial(self._go_to_stage, kind))
        self.result.clicked.connect(partial(self._go_to_stage, None))
        self.switch.clicked.connect(self._switch)
        stepping.changed.connect(self.refresh_now)

    def _lay_out(self) -> None:
        bar, columns, stack = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        bar.setContentsMargins(4, 2, 6, 2)
        bar.setSpacing(2)
        for widget in (
            self.back,
            self.play,
            self.forward,
            self.slider,
            self.place,
            *self.stages.values(),
            self.result,
            self.film,
            self.switch,
        ):
            bar.addWidget(widget, int(widget is self.slider))
        self.place.setContentsMargins(8, 0, 8, 0)
        for sheet, share in zip(self.sheets, (5, 4, 4), strict=True):
            sheet.hovered.connect(self._hover)
            sheet.activated.connect(self._follow)
            columns.addWidget(sheet, share)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(0)
        stack.addLayout(bar)
        self.sentence.setContentsMargins(8, 0, 8, 2)
        stack.addWidget(self.sentence)
        stack.addLayout(columns, 1)
        self._columns = columns

    def refresh(self) -> None:
        scene, stepping = self.editor.scene, self._stepping
        history = history_of(scene.solution)
        self._show_rounds(history)
        if (
            scene.stale
            and scene.solution is not None
            and not scene.faded
            and not stepping.told
            and (history or self.sheets[0].entries)
        ):
            self._fill([] if history else self._why_not() if why_no_steps(scene.solution) else [[note(_INTRODUCTION)]])
            return
        stepping.prepare()
        steps, told, usable = stepping.steps, stepping.told, stepping.available
        count = 0 if steps is None else len(steps)
        for widget in (self.back, self.play, self.forward, self.slider, self.result, self.film):
            widget.setEnabled(usable)
        self.play.set_look(*(("pause", "Pause (Shift+K)") if stepping.playing else ("play", "Play (Shift+K)")))
        for kind, button in self.stages.items():
            button.setEnabled(usable and (not isinstance(steps, Steps) or steps.first(kind) is not None))
            now = told.step.kind if isinstance(told, Told) else None
            button.setChecked(now is not None and kind == (now if now in _STAGES else "scale"))
        self.result.setChecked(usable and told is None)
        mendable = scene.current and scene.current.goal.has_thresholds and why_no_steps(scene.current)
        self.switch.setVisible(bool(mendable) and not history)
        if not self.slider.isSliderDown():
            self.slider.blockSignals(True)
            self.slider.setRange(0, count)
            self.slider.setValue(count if stepping.number is None else stepping.number)
            self.slider.blockSignals(False)
        noun = "Round" if history else "Step"
        self.place.setMinimumWidth(
            self.fontMetrics().horizontalAdvance(f"{noun} {count:,} of {count:,}") + 22 if count else 0
        )
        self.place.setText(
            f"{noun} {told.number + 1:,} of {count:,}" if told else counted(count, noun.lower()) if count else ""
        )
        if isinstance(told, Told):
            self._fill(told.columns)
        else:
            self._fill([] if history else [[note(_INTRODUCTION)]] if usable else self._why_not())

    def _show_rounds(self, history: History | None) -> None:
        """A protocol has plots in place of the sheets, and no stages."""
        solution, told = self.editor.scene.solution, self._stepping.told
        if history and self.plots is None and (outcomes := self._maker.new_plot("Successes by round")) is not None:
            from sinrgui.gui.features.steps.round_plots import RoundPlots

            self.plots = RoundPlots(outcomes, self._maker.new_plot("Sending probabilities by round"))
            self.plots.chosen.connect(self._stepping.seek)
            self._columns.addWidget(self.plots)
        for widget in (self.film, self.sentence, self.plots):
            if widget is not None:
                widget.setVisible(bool(history))
        for button in self.stages.values():
            button.setVisible(not history)
        self.sentence.setText(told.sentence if isinstance(told, rounds.ToldRound) else rounds.INTRODUCTION)
        if history and solution and self.plots:
            self.plots.show_round(solution, history, told.number if told else None)

    def _export(self) -> None:
        self._stepping.leave()
        self.editor.requests.export_film.emit()

    def _why_not(self) -> list[list[Entry]]:
        solution = self.editor.scene.solution
        if solution is not None and (why := why_no_steps(solution)):
            return [[note(why)]]
        return [
            [
                note(
                    "Solve to see the steps."
                    if self.editor.scene.current is None
                    else "There is no link to choose from."
                )
            ]
        ]

    def _fill(self, columns: Sequence[list[Entry]]) -> None:
        for number, sheet in enumerate(self.sheets):
            sheet.setVisible(number < len(columns))
            sheet.show_entries(columns[number] if number < len(columns) else [])

    def showEvent(self, event: QShowEvent) -> None:
        self._stepping.set_in_panel(True)
        super().showEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        """Another tab means other work. If the whole dock goes, the steps go on, with their words on the canvas."""
        self._stepping.set_in_panel(False)
        if self._window.docks["bottom"].wanted and not event.spontaneous():
            self._stepping.leave()

    def _slid(self, number: int) -> None:
        self._stepping.leave() if number == self.slider.maximum() else self._stepping.seek(number)

    def _go_to_stage(self, kind: Kind | None, _: bool = False) -> None:
        self._stepping.leave() if kind is None else self._stepping.go_to_kind(kind)
        self.refresh()

    def _switch(self) -> None:
        solving = self.editor.solving
        if solving.options.solver == "kesselheim":
            solving.solve()
            return
        solving.set_options(solver="kesselheim")
        if not solving.live and solving.options.solver == "kesselheim":
            solving.solve()

    def _hover(self, target: Target | None) -> None:
        scene = self.editor.scene
        self.editor.focus.set_hover(still_meant(self.editor, scene.instance, None, target))

    def _follow(self, target: Target) -> None:
        go_to(self.editor, self.editor.scene.instance, None, target)


def _stage_button(text: str, hint: str) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setCheckable(True)
    button.setText(text)
    button.setToolTip(tip(hint))
    return button
