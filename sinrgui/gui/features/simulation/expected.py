"""The status bar's word on how much of the solution would arrive under fading."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QToolButton

from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.text import tip
from sinrgui.model import Solution
from sinrgui.simulation import Shadowing, expected_delivery
from sinrgui.simulation.wording import expected_text

_PAUSE_MS = 150
_SAFE = 0.9


def playable(solution: Solution | None) -> bool:
    return solution is not None and len(solution.transmissions) > 0


def same_plan(first: Solution | None, second: Solution | None) -> bool:
    """A tighter bound makes a new Solution, but no new plan."""
    if first is None or second is None:
        return first is second
    return first.instance is second.instance and first.transmissions is second.transmissions


class ExpectedDelivery(QToolButton):
    """It is hidden at the first change, and worked out again once the mouse is released and the solutions rest."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(autoRaise=True)
        self._editor, self._worker = editor, editor.new_worker()
        self._solution: Solution | None = None
        self.panel = "Simulation"  # where a click leads
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._compute)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setFixedHeight(self.fontMetrics().height() + 5)
        self.hide()
        editor.scene_changed.connect(self._follow)

    def _follow(self) -> None:
        solution = self._editor.scene.current
        solution = solution if solution is not None and solution.valid and playable(solution) else None
        if not same_plan(solution, self._solution):
            self._solution = solution
            self.hide()
            self._worker.cancel()
            self._pause.start()

    def _compute(self) -> None:
        if (solution := self._solution) is None:
            return
        if QGuiApplication.mouseButtons():
            self._pause.start()
        else:
            self._worker.submit(partial(expected_delivery, solution), partial(self._show, solution))

    def _show(self, solution: Solution, delivery: float) -> None:
        fading = Shadowing(solution.instance.radio.fading_db).description
        fragile = delivery < _SAFE and solution.goal.counts_slots
        self.panel, offer = ("Robustness", "safer plans") if fragile else ("Simulation", "the simulation")
        self.setText(expected_text(delivery))
        self.setToolTip(tip(f"The share of attempts that get through, with {fading}. Click for {offer}."))
        self.show()
