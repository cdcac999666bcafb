"""The status bar: the result, work in progress, a hint for the tool or a notice, and what is under the cursor."""

from functools import cache

from PySide6.QtCore import QEvent, QSize, QTimer
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QSizePolicy, QStatusBar, QToolButton, QWidget

from sinrgui.gui.canvas.editor_canvas import Canvas
from sinrgui.gui.shell.notice_views import NoticeLine
from sinrgui.gui.shell.notices import Notices
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.appearance import appearance, icon, theme
from sinrgui.gui.widgets.buttons import LinkButton
from sinrgui.gui.widgets.text import ElidedLabel
from sinrgui.model.summary import summary

_PATIENCE_MS = 200  # work that is quicker than this shows no progress, which would only flicker
_FLASH_MS = 5000


@cache
def _sign(name: str, colour: str, size: float, density: float) -> QPixmap:
    """Kept, since a drag changes the sign twice a frame."""
    return icon(name, colour).pixmap(QSize(16, 16) * size, density)


class StatusBar(QStatusBar):
    def __init__(self, editor: Editor, canvas: Canvas, notices: Notices) -> None:
        super().__init__(sizeGripEnabled=False)
        self._editor, self._canvas, self._notices = editor, canvas, notices
        self.notice, self._notes_open = NoticeLine(notices), False
        self._sign, self._signed = QLabel(), ("", "", 0.0)
        self.result, self.hint, self.readout = ElidedLabel(), ElidedLabel(muted=True), ElidedLabel(muted=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedSize(110, 10)
        self.progress.setAccessibleName("Progress")
        self.stop = LinkButton("Stop", self.stop_work)
        self.stop.setToolTip("Stop, and keep the best result so far")
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._refresh)
        self._flash = QTimer(self, singleShot=True, interval=_FLASH_MS)
        self._flash.timeout.connect(self._refresh)
        self._busy, self._standing_hint = False, ""

        self._holder = holder = QWidget()
        self._row = QHBoxLayout(holder)
        self._row.setContentsMargins(6, 0, 6, 0)
        for widget in (self._sign, self.result, self.progress, self.stop):
            self._row.addWidget(widget)
        self._row.addSpacing(10)
        self._row.addWidget(self.hint, 1)
        self._row.addWidget(self.readout)
        self._row.addWidget(self.notice)
        self.result.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        holder.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.addPermanentWidget(holder, 1)

        editor.scene_changed.connect(self._refresh)
        editor.activity_changed.connect(self._refresh)
        canvas.scene_settled.connect(self._refresh)
        canvas.tool_changed.connect(self._refresh)
        canvas.pointed.connect(lambda text: self.readout.setText(text, steady=bool(text)))
        notices.changed.connect(self._refresh)
        appearance().changed.connect(self._refresh)
        self._fit_heights()
        self._refresh()

    def add_after_result(self, widget: QWidget) -> None:
        self._row.insertWidget(self._row.indexOf(self.result) + 1, widget)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            QTimer.singleShot(0, self, self._fit_heights)
        super().changeEvent(event)

    def _fit_heights(self) -> None:
        """One height for the row and its buttons, so that the canvas holds still while they come and go."""
        for widget in (self._holder, *self.findChildren(QToolButton)):
            widget.setFixedHeight(self.fontMetrics().height() + 5)

    def flash(self, text: str) -> None:
        """Say for a few seconds that something was done."""
        self.hint.setText(text)
        self._flash.start()
        self._refresh()

    def set_notes_open(self, is_open: bool) -> None:
        if is_open != self._notes_open:
            self._notes_open = is_open
            self._refresh()

    def shows_whole(self, text: str) -> bool:
        """Whether a notice of these words would fit beside a result."""
        return self.fontMetrics().horizontalAdvance(text[:500]) < self.width() // 2

    def set_standing_hint(self, text: str) -> None:
        """A hint in place of the tool's, until it is set to nothing."""
        self._standing_hint = text
        self._refresh()

    def stop_work(self) -> None:
        for worker in self._editor.activity:
            worker.stop()

    def _refresh(self) -> None:
        workers = self._editor.activity
        if workers and not self._busy:
            self._patience.start()
        self._busy = bool(workers)
        slow = self._busy and not self._patience.isActive()
        scene = self._editor.scene
        if self._canvas.dragging and not slow and scene.stale and scene.solution and not scene.faded:
            return  # between two frames of a drag, the sign would only flicker
        self.progress.setVisible(slow)
        self.stop.setVisible(slow)
        if slow:
            fraction = workers[-1].fraction
            # The bar repaints at once when it changes, and would take the canvas's pending frame along.
            self.progress.setUpdatesEnabled(False)
            self.progress.setRange(0, 0 if fraction is None else 1000)
            self.progress.setValue(round(1000 * (fraction or 0)))
            self.progress.setUpdatesEnabled(True)
            self.hint.setText(f"{workers[-1].doing}…")
            self._flash.stop()  # or these words would stay after the work
        hinting = self._standing_hint or self._canvas.tool is not self._canvas.default_tool
        brief = bool(slow or hinting or self._flash.isActive() or self._notes_open)
        self.notice.set_brief(brief)
        if not slow and not self._flash.isActive():
            taken = self._notices.shown and not brief
            self.hint.setText("" if taken else self._standing_hint or self._canvas.tool.hint)
        text, name, colour = self._result()
        self.result.setText(text, steady=self._canvas.dragging)
        if (name, colour, appearance().size) != self._signed:
            self._signed = name, colour, appearance().size
            self._sign.setPixmap(_sign(*self._signed, self.devicePixelRatioF()))

    def _result(self) -> tuple[str, str, str]:
        """The text, and the name and colour of its sign. Only a verified, current solution gets the tick."""
        solving, scene, colours = self._editor.solving, self._editor.scene, theme()
        if solving.error:
            return "Not solved", "alert-circle-outline", colours.bad
        if not (scene.instance.link_count or scene.instance.packets):
            return scene.awaited or "No links yet", "timer-sand" if scene.awaited else "circle-outline", colours.muted
        if scene.current and not scene.current.valid:
            return summary(scene.current), "close-circle", colours.bad
        if scene.current:
            return summary(scene.current), "check-circle", colours.good
        if not solving.worker.busy:
            return (
                "Out of date: press Solve" if scene.solution else "Not solved: press Solve",
                "circle-outline",
                colours.muted,
            )
        return summary(scene.solution) if scene.solution and not scene.faded else "Solving", "timer-sand", colours.muted
