"""Walking through the paper's algorithm, or a protocol's rounds. Meanwhile the canvas shows that, not the result."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QFontMetricsF, QKeyEvent

from sinrgui.analysis.paper.decision_table import why_no_steps
from sinrgui.analysis.paper.steps import Kind, Steps
from sinrgui.gui.features.steps.explanation import Told, tell
from sinrgui.gui.features.steps.layer import StepLayer, caption_area
from sinrgui.gui.features.steps.rounds import ToldRound, tell_round
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.focus import Item
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.step_scene import StepScene
from sinrgui.model import Monitor, Solution
from sinrgui.solvers.protocols.history import History, history_of

_SLOWEST_MS, _FASTEST_MS, _USUAL_MS = 900, 60, 60_000  # a step's time, and that of the whole play
_GRACE_SECONDS = 0.1


def has_steps(solution: Solution | None) -> bool:
    return solution is not None and (history_of(solution) is not None or not why_no_steps(solution))


class Stepping(QObject):
    """`number` is the step that is asked for, or None while the result is shown. `told` is the one that is shown."""

    changed = Signal()

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window, self._editor = window, window.editor
        self._worker = window.editor.new_worker()
        self._solution: Solution | None = None
        self.steps: Steps | History | None = None
        self.number: int | None = None
        self.told: Told | ToldRound | None = None
        self._in_panel = False
        self._layer = StepLayer()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._tick)
        window.canvas.add_layer(self._layer)
        window.canvas.key_handlers.insert(0, self._canvas_key)
        window.editor.requests.show_step.connect(self.go_to_item)
        window.closing.connect(self._timer.stop)
        self._editor.scene_changed.connect(self._scene_changed)
        self._add_actions()

    @property
    def available(self) -> bool:
        return has_steps(self._editor.scene.current) and (self.steps is None or len(self.steps) > 0)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def set_in_panel(self, in_panel: bool) -> None:
        self._in_panel = in_panel
        self._show()

    def prepare(self) -> None:
        """Count the steps, without showing any."""
        if self.steps is None and not self._worker.busy:
            self._ask(lambda _: None)

    def go(self, number: int) -> None:
        """Negative numbers count from the end."""
        self.number = number if self.steps is None or not len(self.steps) else number % len(self.steps)
        self._ask(lambda steps: number % len(steps))

    def go_to_kind(self, kind: Kind) -> None:
        self._timer.stop()
        self._ask(lambda steps: steps.first(kind) if isinstance(steps, Steps) else None)

    def go_to_item(self, item: Item) -> None:
        self._timer.stop()
        self._window.show_panel("Steps")

        def deciding(steps: Steps | History) -> int | None:
            if isinstance(steps, History):
                return None
            return steps.of_item(item.number) if item.row is None else steps.of_row(item.row)

        self._ask(deciding)

    def seek(self, number: int) -> None:
        self._timer.stop()
        self.go(number)

    def step(self, by: int) -> None:
        """The result stands after the last step, and before the first."""
        if self.number is None:
            self.seek(0 if by > 0 else -1)
        elif self.steps is not None and self.number + by >= len(self.steps):
            self.leave()
        else:
            self.seek(max(0, self.number + by))

    def toggle(self) -> None:
        if self.playing:
            self._timer.stop()
        elif self.available:
            self._timer.start(_SLOWEST_MS)
            self.go(self.number or 0)
        self._announce()

    def leave(self) -> None:
        if self.number is not None or self.told is not None:
            self._timer.stop()
            self._worker.cancel()
            self.number = self.told = None
            self._window.canvas.stand_in(None)
            self._make_room(None)
            self._announce()

    def _tick(self) -> None:
        if self.steps is None or self.number is None or self._worker.busy:
            return
        self._timer.setInterval(max(_FASTEST_MS, min(_SLOWEST_MS, _USUAL_MS // len(self.steps))))
        self.go(self.number + 1) if self.number + 1 < len(self.steps) else self.leave()

    def _ask(self, which: Callable[[Steps | History], int | None]) -> None:
        solution, known = self._editor.scene.current, self.steps
        if solution is None or not self.available:
            self.number = None
            return
        self._solution = solution

        def work(monitor: Monitor) -> tuple[Steps | History, Told | ToldRound | None]:
            steps = (history_of(solution) or Steps(solution)) if known is None else known
            number = which(steps) if len(steps) else None
            if number is None:
                return steps, None
            if isinstance(steps, History):
                return steps, tell_round(solution, steps, number, monitor)
            return steps, tell(solution, steps, number)

        self._worker.submit(work, self._arrived, grace=_GRACE_SECONDS)

    def _arrived(self, result: tuple[Steps | History, Told | ToldRound | None]) -> None:
        self.steps, told = result
        self.told = told or self.told
        if not self._worker.busy:
            self.number = self.told.number if self.told else None
        self._show()
        self._announce()
        if isinstance(told, Told) and told.step.ends:
            ends = np.array(told.step.ends)
            if not self._window.canvas.projection.sees(ends, ends).any():
                self._editor.focus.reveal_requested.emit(ends)

    def _show(self) -> None:
        told, solution = self.told, self._solution
        if isinstance(told, ToldRound):
            self._window.canvas.stand_in(replace(told.scene, look=self._editor.looking.look))
        elif told is not None and solution is not None and self.steps is not None:
            self._layer.blame = told.blame
            self._layer.caption_top = None if self._in_panel else 0
            so_far, result = (
                solution.replace(transmissions=told.step.sent, trace=None),
                Scene(solution.instance, solution),
            )
            scene = StepScene(
                solution.instance,
                so_far,
                look=self._editor.looking.look,
                result=result,
                step=told.step,
                number=told.number,
                count=len(self.steps),
            )
            self._window.canvas.stand_in(scene)
            self._make_room(None if self._in_panel else scene)

    def _make_room(self, captioned: StepScene | None) -> None:
        """The room is two lines at least and never shrinks between steps, so that the picture seldom moves."""
        canvas, height = self._window.canvas, 0
        if captioned is not None:
            metrics = QFontMetricsF(canvas.label_font)
            area = caption_area(captioned, metrics, canvas.width())
            bottom = area.top() + max(area.height(), 2 * metrics.lineSpacing())
            height = max(canvas.caption_height, round(bottom + metrics.height() / 2))  # the candidate's tag needs some
        if height != canvas.caption_height:
            canvas.caption_height = height
            if canvas.fitted:
                canvas.fit()

    def _announce(self) -> None:
        self._window.action_table.refresh()
        self.changed.emit()

    def _scene_changed(self) -> None:
        self.leave()
        if self._editor.scene.current is not self._solution:
            self._worker.cancel()
            self._solution = self.steps = None

    def _canvas_key(self, event: QKeyEvent) -> bool:
        if self.number is None or self._window.isFullScreen():
            return False
        keys: dict[Qt.Key, Callable[[], None]] = {
            Qt.Key.Key_Escape: self.leave,
            Qt.Key.Key_Right: partial(self.step, 1),
            Qt.Key.Key_Left: partial(self.step, -1),
        }
        if act := keys.get(Qt.Key(event.key())):
            act()
        return act is not None

    def _add_actions(self) -> None:
        action = partial(Action, menu="Solve/Steps of the Algorithm", enabled=lambda: self.available)
        self._window.action_table.add(
            action(
                "step-forward",
                "Step &Forward",
                order=310,
                run=partial(self.step, 1),
                shortcuts=("S",),
                icon="chevron-right",
                tip="The next step of the paper's algorithm, or round of a protocol",
            ),
            action(
                "step-back",
                "Step &Back",
                order=311,
                run=partial(self.step, -1),
                shortcuts=("Shift+S",),
                icon="chevron-left",
                tip="The step before",
            ),
            action(
                "play-steps",
                "&Play",
                order=312,
                run=self.toggle,
                shortcuts=("Shift+K",),
                tip="Play or pause the steps",
                label=lambda: "&Pause" if self.playing else "&Play",
            ),
            action(
                "leave-steps", "Show the &Result", order=313, run=self.leave, enabled=lambda: self.number is not None
            ),
        )
