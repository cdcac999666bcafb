"""The line in the status bar that tells when a quick search beats the paper's algorithm."""

import dataclasses
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication, QToolButton

from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.appearance import appearance, theme
from sinrgui.gui.widgets.text import tip
from sinrgui.model import Solution
from sinrgui.model.units import value_text
from sinrgui.solvers import run

_PAUSE_MS = 600
_QUICK_SIZE = 500  # links, or hops of packets
_QUICK_NETWORK = 5_000  # links that packets may take


def _worth_a_search(solution: Solution) -> bool:
    if solution.solver != "kesselheim" or solution.source != "solver" or solution.optimal:
        return False
    links = solution.instance.link_count
    if solution.options.moves_packets:
        return 0 < len(solution.transmissions) <= _QUICK_SIZE and links <= _QUICK_NETWORK
    return 1 < links <= _QUICK_SIZE and (
        solution.goal.has_rates or not (solution.goal.one_slot and solution.served.all())
    )


class SearchHint(QToolButton):
    """The search starts only once the user has paused, and ends at the next change."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(autoRaise=True)
        self._solving, self._worker = editor.solving, editor.new_worker()
        self._shown: Solution | None = None
        self.better: Solution | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._search)
        self.setToolTip(tip("The solver search does better than the paper's algorithm here. Click to switch to it."))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setFixedHeight(self.fontMetrics().height() + 5)
        self.hide()
        self.clicked.connect(self._switch)
        editor.scene_changed.connect(self._follow)
        appearance().changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.ButtonText, theme().accent)
        self.setPalette(palette)

    def _follow(self) -> None:
        shown = self._solving.current
        if shown is self._shown:
            return
        self._shown, self.better = shown, None
        self.hide()
        self._worker.cancel()
        if shown and _worth_a_search(shown):
            self._pause.start()
        else:
            self._pause.stop()

    def _search(self) -> None:
        if QApplication.mouseButtons() != Qt.MouseButton.NoButton:  # a drag that only rests
            self._pause.start()
        elif shown := self._shown:
            options = dataclasses.replace(shown.options, solver="search", time_limit=None)
            self._worker.submit(partial(run, shown.instance, options), self._offer, failed=lambda _: None)

    def _offer(self, found: Solution) -> None:
        if self._shown and found.beats(self._shown):
            self.better, goal = found, found.goal
            value = value_text(found.value) if goal.maximised and not goal.has_rates else goal.amount(found.value)
            verb = "reaches" if found.weighted or goal.has_rates else "fits" if goal.maximised else "needs"
            self.setText(f"search {verb} {value}")
            self.show()

    def _switch(self) -> None:
        if self.better:
            self._solving.present(self.better)
