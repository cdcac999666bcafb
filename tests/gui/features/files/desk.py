"""What the tests of files share: small networks, and a user's answers to file dialogs and questions."""

import os
import subprocess
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from sinrgui import formats
from sinrgui.gui.features.files.feature import Files
from sinrgui.gui.features.plan.sheet import PlanSheet
from sinrgui.model import Instance

ROOT = Path(__file__).parents[4]


def pairs(count):
    """Links of 1 m, 100 m apart, so that all can send at once."""
    return Instance.from_links([[100 * i, 0] for i in range(count)], [[100 * i + 1, 0] for i in range(count)])


def saved(path, count=2):
    formats.write_instance(pairs(count), path)
    return path


def links_in(path):
    return formats.read([path]).instance.link_count


def open_files(user, *paths):
    """As they are read: the sheet after an import is skipped."""
    user.window.feature(Files).open_paths(paths)
    user.settle()
    skip_plan(user)


def skip_plan(user):
    if isinstance(sheet := QApplication.activeModalWidget(), PlanSheet):
        sheet.reject()
        user.settle()


def will_pick(monkeypatch, *paths):
    """Answer the system's file dialogs. Gives a list that receives the names that they suggest."""
    suggested, names = [], [str(path) for path in paths]

    def save(parent, title, start, filters, chosen):
        suggested.append(start)
        return (names or [""])[0], chosen

    monkeypatch.setattr(QFileDialog, "getSaveFileName", save)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (names[0], ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (names, ""))
    return suggested


def will_say(user, *answers):
    """Answer the next questions in turn. Gives a list that receives their texts."""
    asked, timer = [], QTimer(user.window, interval=1)

    def look():
        box = QApplication.activeModalWidget()
        if isinstance(box, QMessageBox):
            asked.append(box.text())
            if len(asked) == len(answers):
                timer.stop()
            next(each for each in box.buttons() if each.text().replace("&", "") == answers[len(asked) - 1]).click()

    timer.timeout.connect(look)
    timer.start()
    return asked


def start_python(code, *arguments, **environment):
    """Another process, whose output is read as text. An empty value takes a variable away."""
    variables = {name: value for name, value in (os.environ | environment).items() if value}
    command = [sys.executable, "-u", "-c", code, *map(str, arguments)]
    return subprocess.Popen(command, cwd=ROOT, env=variables, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
