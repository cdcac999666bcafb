"""A person at the window, who clicks, drags and types. Places on the canvas are given in metres."""

import time

from PySide6.QtCore import QCoreApplication, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication
from shiboken6 import Shiboken

from sinrgui.gui.shell.docks import Panel

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier


class User:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.editor, self.canvas = window.editor, window.canvas
        self.document, self.focus, self.solving = self.editor.document, self.editor.focus, self.editor.solving
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(1280, 720)
        window.show()
        window.activateWindow()
        assert QTest.qWaitForWindowActive(window)

    @property
    def instance(self):
        return self.document.instance

    @property
    def solution(self):
        """The current solution, once all work has ended."""
        self.settle()
        return self.solving.current

    def open(self, instance, **options):
        self.editor.open(instance, chosen=options)
        self.settle()

    def settle(self, seconds=60):
        """Wait until no worker is busy and every panel is up to date."""
        deadline = time.monotonic() + seconds
        while True:
            QCoreApplication.processEvents()
            due = [panel for panel in self.window.findChildren(Panel) if panel.refresh_due]
            for panel in due:
                panel.refresh_now()
            if not due and not any(worker.busy for worker in self.editor.workers):
                return
            assert time.monotonic() < deadline, "the window is still busy"
            time.sleep(0.001)

    def pixel(self, place):
        return (
            QPointF(place).toPoint()
            if isinstance(place, QPoint | QPointF)
            else self.canvas.view.point(*place).toPoint()
        )

    def _send(self, act, place, widget, *arguments):
        """Through the window, as the system does, so that whatever lies on top gets the event."""
        widget = widget or self.canvas
        act(widget.window().windowHandle(), *arguments, widget.mapTo(widget.window(), self.pixel(place)))

    def press(self, place, modifiers=NONE, button=LEFT, *, on=None):
        self._send(QTest.mousePress, place, on, button, modifiers)

    def move(self, place, *, on=None):
        self._send(QTest.mouseMove, place, on)

    def release(self, place, modifiers=NONE, button=LEFT, *, on=None):
        self._send(QTest.mouseRelease, place, on, button, modifiers)

    def click(self, place, modifiers=NONE, button=LEFT, *, on=None):
        """On the canvas, or with `on`, at a QPoint of another widget."""
        self.move(place, on=on)
        self.press(place, modifiers, button, on=on)
        self.release(place, modifiers, button, on=on)

    def double_click(self, place):
        self.move(place)
        self._send(QTest.mouseDClick, place, None, LEFT, NONE)

    def drag(self, start, end, modifiers=NONE, button=LEFT, *, on=None):
        start, end = self.pixel(start), self.pixel(end)
        self.move(start, on=on)
        self.press(start, modifiers, button, on=on)
        for step in (1, 2, 3):
            self.move(start + (end - start) * step / 3, on=on)
        self.release(end, modifiers, button, on=on)

    def keys(self, *sequences):
        """Keys such as "L" or "Ctrl+Z", to whatever has the focus."""
        for sequence in sequences:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(sequence))

    def type_into(self, field, text):
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)

    def choose(self, action):
        """Pick a menu entry by the name of its action."""
        self.window.action_table.refresh()
        assert self.window.action_table[action].isEnabled(), f"{action} is disabled"
        self.window.action_table[action].trigger()

    def will_answer(self, button):
        """Click a button of the next modal dialog. Gives a list that receives the dialog's text."""
        asked, timer = [], QTimer(self.window, interval=1)

        def look():
            if dialog := QApplication.activeModalWidget():
                timer.stop()
                asked.append(dialog.text() if hasattr(dialog, "text") else dialog.windowTitle())
                next(b for b in dialog.findChildren(QAbstractButton) if b.text().replace("&", "") == button).click()

        timer.timeout.connect(look)
        timer.start()
        return asked

    def notice(self, topic):
        shown = self.window.notices.shown.get(topic)
        return shown.text if shown else ""

    def heed(self, topic, button):
        """Click a button of a notice, in the list of notes."""
        assert button in self.window.notices.shown[topic].buttons
        notes = self.window.show_panel("Notes")
        notes.refresh_now()
        next(each for each in notes.findChildren(QAbstractButton) if each.text() == button).click()

    def leave(self):
        if Shiboken.isValid(self.window) and self.window.isVisible():
            self.window.close_guards.clear()
            self.window.close()
