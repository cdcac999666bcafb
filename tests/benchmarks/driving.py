"""A real window, driven and timed from outside."""

import contextlib
import time
from itertools import pairwise

from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, QObject, Qt, QTimer
from PySide6.QtTest import QTest

from sinrgui.gui.app.application import application, open_window
from sinrgui.gui.app.memory import share_one_heap
from tests.gui.user import User


def wait_until(condition, seconds=300):
    """Run the event loop, asleep between events as in the editor, so that the waiting takes nothing from a worker."""
    deadline, ticker = time.monotonic() + seconds, QTimer(interval=20)
    ticker.start()
    while not condition():
        assert time.monotonic() < deadline, "the window does not get there"
        QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    ticker.stop()


def pause(seconds):
    end = time.monotonic() + seconds
    wait_until(lambda: time.monotonic() > end)


class Paints(QObject):
    """Counts a widget's paint events, and notes what `state` gave at the last. An unexposed window has none."""

    def __init__(self, widget, state=lambda: None):
        super().__init__(widget)
        self.count, self.painted, self._state = 0, None, state
        assert QTest.qWaitForWindowExposed(widget.window())
        widget.installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            self.count, self.painted = self.count + 1, self._state()
        return False

    def after(self, act):
        """Seconds from an act until the widget has been painted."""
        count, start = self.count, time.perf_counter()
        act()
        wait_until(lambda: self.count > count, 20)
        return time.perf_counter() - start


def longest_stall(act, done):
    """The longest time for which the GUI thread did not answer a 2 ms timer."""
    ticks, timer = [time.perf_counter()], QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    act()
    wait_until(done)
    pause(0.5)  # panels follow a little later
    timer.stop()
    return max(later - earlier for earlier, later in pairwise(ticks))


def idle(user):
    return lambda: not user.editor.activity


@contextlib.contextmanager
def editor_on(instance, **options):
    share_one_heap()
    application()
    user = User(open_window(), None)
    pause(0.1)
    user.window.resize(1280, 720)  # once it is no longer maximised
    user.window.workspace.reset()
    try:
        user.editor.open(instance, chosen=options)
        wait_until(idle(user))
        pause(0.3)
        yield user
    finally:
        user.leave()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
