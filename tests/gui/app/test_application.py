import json
import signal
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from sinrgui.gui.app.application import open_window
from sinrgui.gui.app.failures import reporting_failures
from sinrgui.gui.app.launch import show
from sinrgui.gui.canvas.layer import Layer
from sinrgui.gui.features.files.recovery_snapshot import read_snapshot
from sinrgui.gui.features.files.recovery_store import left_behind
from sinrgui.gui.features.preferences.feature import Preferences, restore_appearance
from sinrgui.gui.state.preference_store import log_path, preferences_path
from sinrgui.gui.widgets.appearance import appearance
from sinrgui.model import Monitor
from tests.gui.features.files.desk import links_in, pairs, saved, start_python, will_pick
from tests.gui.user import User

# Runs the command, and calls `look(window)` every 50 ms. Its window is the only one.
COMMAND = """
import sys
from PySide6.QtCore import QPoint, QTimer
from PySide6.QtWidgets import QApplication
from sinrgui.cli import main
from sinrgui.gui.app import application

def open_and_look(open_window=application.open_window):
    window = open_window()
    timer = QTimer(window, interval=50)
    timer.timeout.connect(lambda: look(window))
    timer.start()
    return window

application.open_window = open_and_look
sys.exit(main(sys.argv[1:]))
"""
SEE_SOLVED = """
def look(window):
    solution = window.editor.scene.current
    if solution and window.windowHandle().isExposed():
        print(QApplication.platformName(), window.editor.document.name, solution.valid and solution.value > 0)
        window.close()
"""
ANSWER_AND_EDIT = """
def look(window):
    dialog, document = QApplication.activeModalWidget(), window.editor.document
    if hasattr(dialog, "answers"):
        dialog.ok.click() if dialog.ok.isEnabled() else dialog.answers[0].isVisible() and dialog.answers[0].click()
    elif document.instance.node_count and not document.modified:
        document.edit("Rename", document.instance.replace(title="edited"))
        QTimer.singleShot(0, lambda: print("asking") or window.close())
"""
SHOW_TWICE = """
import gc, sys, sinrgui, threadpoolctl
from PySide6.QtCore import QPoint, QTimer
from PySide6.QtWidgets import QApplication
from sinrgui.analysis.manual_edits import set_power
from sinrgui.gui.shell.window import Window
from tests.gui.features.files.desk import pairs

def process():
    threads = {each["filepath"]: each["num_threads"] for each in threadpoolctl.threadpool_info()}
    return gc.isenabled(), gc.get_freeze_count(), sys.getswitchinterval(), sys.excepthook, threads[blas]

def look():
    windows = [each for each in app.topLevelWidgets() if isinstance(each, Window) and each.isVisible()]
    if windows and not windows[0].editor.activity:
        shown = windows[0].editor.scene.current
        print(shown.solver, shown.channels, shown.valid, len(windows))
        windows[0].close_guards.clear()
        windows[0].close()

solution = sinrgui.solve(pairs(3), channels=2).replace(options=sinrgui.model.Options(solver="unheard-of", channels=2))
blas = threadpoolctl.threadpool_info()[0]["filepath"]
threadpoolctl.threadpool_limits(3)
app, timer, before = QApplication([]), QTimer(interval=50), process()
timer.timeout.connect(look)
timer.start()
for each in (solution, set_power(solution, 0, -200)):
    sinrgui.show(each.instance, each)
    print(process() == before)
QTimer.singleShot(0, lambda: sinrgui.show(solution=solution) or print("returned"))
app.exec()
"""


def finished(process):
    try:
        out, errors = process.communicate(timeout=120)
    finally:
        process.kill()
    assert "Traceback" not in errors
    return process.returncode, out.splitlines()


def switches(user):
    return appearance().mode, user.solving.live, user.canvas.snap, user.canvas.layer("grid").on


def test_layout_and_switches_come_back_until_they_are_reset(new_user):
    first = new_user()
    defaults, width = switches(first), first.window.docks["right"].width()
    for action in ("appearance-dark", "live", "layer-grid", "Bottom panels"):
        first.choose(action)
    first.canvas.snap = True
    first.window.resize(790, 600)
    first.settle()
    edge = first.canvas.parent().handle(1)
    first.drag(QPoint(2, 50), QPoint(-38, 50), on=edge)
    chosen = first.window.docks["right"].width()
    assert chosen > width
    first.settle()
    first.window.close()
    appearance().set_mode("system")
    second = new_user()
    restore_appearance()
    second.window.feature(Preferences).restore()
    second.settle()
    assert switches(second) == ("dark", False, True, False)
    assert (second.window.height(), second.window.docks["right"].width()) == (600, chosen)
    assert not second.window.docks["bottom"].wanted
    second.choose("reset-preferences")
    assert switches(second) == defaults
    assert second.window.docks["bottom"].wanted


def test_the_first_releases_preferences_come_back(user):
    preferences_path().parent.mkdir(parents=True, exist_ok=True)
    preferences_path().write_bytes((Path(__file__).parents[2] / "released" / "preferences.json").read_bytes())
    assert user.window.feature(Preferences).restore()
    assert switches(user) == ("system", True, True, False)
    assert (user.window.workspace.chosen_width, user.window.docks["bottom"].wanted) == (308, False)


def test_damaged_or_unwritable_preferences_do_not_matter(user):
    odd = {"appearance": "pink", "geometry": "ü01d9", "live": 0, "layers": {"grid": 3}, "recent": [1, [2], []]}
    odd |= {"size": 77.0, "panels": {"width": 10**30, "Timeline": [], "right": 4}}
    defaults = switches(user)
    for content in (b"\xff\x00{", b"[]", b"[" * 100_000, json.dumps(odd).encode()):
        preferences_path().write_bytes(content)
        restore_appearance()
        assert not user.window.feature(Preferences).restore()
        user.window.action_table.menu("File/Open &Recent").aboutToShow.emit()
        assert switches(user) == defaults
    preferences_path().unlink()
    preferences_path().mkdir()
    assert user.window.close()


@pytest.mark.qt_no_exception_capture
def test_a_painter_that_throws_is_reported_once_and_the_user_can_save(user, tmp_path, monkeypatch, qtbot):
    class Broken(Layer):
        def paint(self, sketch, scene):
            raise ZeroDivisionError("<b>oops</b>")

    monkeypatch.setattr(sys, "excepthook", lambda *_: None)
    user.document.edit("Add", pairs(2))
    with reporting_failures():
        user.canvas.add_layer(Broken())
        for _ in range(5):
            user.canvas.redraw()
            qtbot.wait(10)
        assert "<b>oops</b>" in user.notice("failure")
        assert log_path().read_text().count("Traceback") == 1
        will_pick(monkeypatch, tmp_path / "rescued.sinr")
        user.heed("failure", "Save As…")
        assert user.window.close()
    assert links_in(tmp_path / "rescued.sinr") == 2


def test_quit_closes_every_window_even_in_mid_solve(qtbot):
    def endless(monitor):
        while True:
            monitor.check()

    user = User(open_window(), qtbot)
    user.choose("new-window")
    user.solving.worker.submit(endless, print)
    user.choose("quit")
    assert not user.solving.worker.busy
    assert not any(widget.isVisible() for widget in QApplication.topLevelWidgets())


def test_show_blocks_only_without_a_running_loop_and_leaves_the_process_as_it_was():
    valid, invalid = "unheard-of 2 True 1", "unheard-of 2 False 1"
    assert finished(start_python(SHOW_TWICE)) == (0, [valid, "True", invalid, "True", "returned", valid])


def test_show_has_ipython_run_the_loop_and_returns(monkeypatch):
    loops = []
    shell = SimpleNamespace(parent=None, enable_gui=loops.append)
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    show(pairs(2))
    (window,) = (widget for widget in QApplication.topLevelWidgets() if widget.isVisible())
    assert (loops, window.editor.document.instance.link_count) == (["qt"], 2)
    window.close()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
def test_an_ambiguous_file_is_asked_about_and_sigterm_keeps_the_work(tmp_path):
    (tmp_path / "m.csv").write_text(",a,b,c\na,,-60,-70\nb,-60,,-65\nc,-70,-65,\n")
    editor = start_python(ANSWER_AND_EDIT + COMMAND, tmp_path / "m.csv", "--links", "mst")
    assert editor.stdout.readline() == "asking\n"
    editor.terminate()
    assert finished(editor)[0] == 128 + signal.SIGTERM
    (folder,) = left_behind()
    instance = read_snapshot(folder, Monitor()).instance
    assert (instance.title, instance.link_count) == ("edited", 2)


def test_the_command_opens_on_a_solved_example_on_a_real_x_server(x_display):
    editor = start_python(SEE_SOLVED + COMMAND, DISPLAY=x_display, QT_QPA_PLATFORM="", WAYLAND_DISPLAY="")
    assert finished(editor) == (0, ["xcb first-steps.sinr True"])


SEE_READING = """
import threading
from sinrgui.gui.features.files import opening

seen, read = threading.Event(), opening.read_request
opening.read_request = lambda *given: seen.wait(60) and read(*given)

def look(window):
    said = window.show_panel("Inspector").title.text()
    if not seen.is_set() and window.status.stop.isVisible() and said == "Reading…":
        print(window.status.hint.text(), window.canvas.scene.awaited)
        seen.set()
    elif window.editor.document.instance.link_count:
        print(window.editor.document.name)
        window.close()
"""


def test_a_file_on_the_command_line_is_read_with_progress_in_the_window(tmp_path):
    editor = start_python(SEE_READING + COMMAND, saved(tmp_path / "slow.sinr"))
    assert finished(editor) == (0, ["Reading… Reading", "slow.sinr"])


def test_a_bad_file_on_the_command_line_ends_with_its_error(tmp_path):
    (tmp_path / "bad.sinr").write_text('{"format": "sinrgui-instance", ')
    editor = start_python("def look(window): pass" + COMMAND, tmp_path / "bad.sinr")
    errors = editor.communicate(timeout=100)[1]
    assert (editor.returncode, "Traceback" in errors) == (2, False)
    assert "sinrgui: bad.sinr: line 1, column 32: the file is cut short" in errors
