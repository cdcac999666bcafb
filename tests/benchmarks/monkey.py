"""Seeded random use of a window. It finds the menu entries and controls by itself, so that a new one is in the mix."""

import random
from functools import partial

from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QWidget,
)

from sinrgui.gui.features.files.feature import Files
from sinrgui.model import PROBLEMS
from sinrgui.solvers import solvers
from tests.benchmarks.driving import pause

_USUAL = (
    *("undo", "undo", "redo", "delete", "duplicate", "reverse", "copy", "paste", "fit", "solve", "stop", "next-slot"),
    *("put-in", "take-out", "tool-select", "tool-select", "tool-link", "tool-node", "tool-wall", "tool-door"),
)
_NEVER = {"quit", "close", "new-window", "sweep"}  # these leave the window, or start other processes
_TEXTS = ("", "0", "1", "2", "3", "6", "12", "0.5", "-20", "-25, -10, 0", "4:6, 12:24", "<b>x")
_CONTROLS = (QAbstractButton, QComboBox, QLineEdit, QAbstractSlider, QAbstractSpinBox, QAbstractItemView)
_MOST_NODES = 3000


def _as_an_event(act):
    """Outside an event loop, Qt would delete a closed dialog as soon as its handler asks a question."""
    loop = QEventLoop()

    def run():
        try:
            act()
        finally:
            loop.quit()

    QTimer.singleShot(0, run)
    loop.exec()


class Monkey:
    def __init__(self, user, seed, files):
        self.user, self.random, self.files = user, random.Random(seed), files
        self.actions = {action.name: made for action, made in user.window.action_table if action.name not in _NEVER}
        user.solving.may_drop_override = lambda: True
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
        self._answering = QTimer(user.window, interval=30, timeout=self._answer)
        self._answering.start()

    def _answer(self):
        """No file is chosen, and a question that blocks gets any answer."""
        for asking in self._dialogs():
            if isinstance(asking, QFileDialog):
                asking.reject()
            elif isinstance(asking, QMessageBox):
                self.random.choice(asking.buttons()).click()
        if menu := QApplication.activePopupWidget():
            menu.close()

    def place(self):
        """Mostly on a node or a wall, as a person would."""
        canvas, pick = self.user.canvas, self.random
        if len(ends := canvas.scene.instance.wall_segments.ends) and pick.random() < 0.4:
            start, end = canvas.view.to_pixels(pick.choice(ends).reshape(2, 2)).clip(-1e6, 1e6)
            x, y = (start + (end - start) * pick.choice((0, 0.5))).astype(int).tolist()
        elif len(canvas.projection.nodes) and pick.random() < 0.6:
            x, y = canvas.projection.pixels[pick.choice(canvas.projection.nodes)].astype(int).tolist()
        else:
            return self._point_on(canvas)
        return QPoint(min(max(x, 0), canvas.width() - 1), min(max(y, 0), canvas.height() - 1))

    def _point_on(self, widget):
        seen = widget.visibleRegion().boundingRect()
        return seen.topLeft() + QPoint(*(self.random.randrange(max(1, size)) for size in seen.size().toTuple()))

    def trigger(self, names):
        self.user.window.action_table.refresh()
        names = names if self.user.instance.node_count < _MOST_NODES else ("undo",)
        if enabled := [name for name in names if self.actions[name].isEnabled()]:
            self.actions[self.random.choice(enabled)].trigger()

    def work_a_control(self, within):
        pick, shared = self.random, set(self.actions.values())
        controls = [
            each
            for each in within.findChildren(QWidget)
            if isinstance(each, _CONTROLS)
            and each.isVisible()
            and each.isEnabled()
            and not set(each.actions()) & shared
        ]
        control = pick.choice(controls or [None])
        if isinstance(control, QAbstractButton):
            control.click()
        elif isinstance(control, QComboBox):
            QTest.keyClick(control, pick.choice((Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Up, Qt.Key.Key_End)))
        elif isinstance(control, QAbstractSlider):
            control.setValue(pick.randint(control.minimum(), control.maximum()))
        elif isinstance(control, QAbstractItemView):
            QTest.mouseClick(control.viewport(), Qt.MouseButton.LeftButton, pos=self._point_on(control.viewport()))
        elif control:
            self.user.type_into(control, pick.choice(_TEXTS))

    def drag_in_a_panel(self):
        """On a chart. Dragging a label's text would start the system's drag and drop, which waits for a real mouse."""
        dock = self.user.window.docks["bottom"]
        chart = dock.childAt(self._point_on(dock)) if dock.isVisible() else None
        if chart and not chart.inherits("QLabel"):
            self.user.drag(self._point_on(chart), self._point_on(chart), on=chart)

    def fill_in_dialogs(self):
        for _ in range(self.random.randint(1, 8)):
            if dialogs := self._dialogs():
                _as_an_event(partial(self.work_a_control, dialogs[-1]))
                pause(0.05)
        for dialog in self._dialogs()[-1:]:
            default = [button for button in dialog.findChildren(QPushButton) if button.isDefault()]
            if default and self.random.random() < 0.5:
                _as_an_event(default[0].click)
                pause(0.1)
        self.close_dialogs()

    def close_dialogs(self):
        for dialog in self._dialogs():
            dialog.close()

    def _dialogs(self):
        return [each for each in QApplication.topLevelWidgets() if isinstance(each, QDialog) and each.isVisible()]

    def step(self):
        user, pick = self.user, self.random
        acts = {
            lambda: user.drag(self.place(), self.place()): 4,
            lambda: user.click(self.place()): 3,
            lambda: user.move(self.place()): 2,
            lambda: user.double_click(self.place()): 1,
            lambda: self.trigger(_USUAL): 5,
            lambda: self.trigger(self.actions): 3,
            lambda: self.trigger([name for name in self.actions if name.startswith(("layer-", "panel-"))]): 3,
            lambda: self.work_a_control(user.window): 4,
            lambda: self.work_a_control(pick.choice(list(user.window.docks.values()))): 3,
            self.drag_in_a_panel: 2,
            lambda: user.window.feature(Files).open_paths(pick.choice(self.files)): 0.3,
            lambda: user.solving.set_options(**pick.choice(self.options())): 2,
            lambda: user.instance.link_count and user.focus.select(links=[pick.randrange(user.instance.link_count)]): 2,
        }
        _as_an_event(pick.choices(list(acts), list(acts.values()))[0])
        QCoreApplication.processEvents()
        self.fill_in_dialogs()
        if pick.random() < 0.3:
            pause(pick.random() * 0.08)
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def options(self):
        pick = self.random
        return [
            {"problem": pick.choice(list(PROBLEMS))},
            {"solver": pick.choice(list(solvers()))},
            {"channels": pick.randint(1, 4)},
        ]
