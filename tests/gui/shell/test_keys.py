"""Shortcuts and menu roles, and the keys that fields leave to the window."""

import pytest
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest

from sinrgui.gui.features.solve.feature import Solve
from tests.gui.features.files.desk import pairs, start_python

# The offscreen platform has the keys of Windows, so this runs on a real X server.
ON_X11 = """
from collections import Counter
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication
from sinrgui.gui.app.application import application, new_window
from sinrgui.gui.features.solve.feature import Solve
from tests.gui.features.files.desk import pairs
from tests.gui.user import User

application()
user = User(new_window(), None)
keys = Counter(key.toString() for action in user.window.findChildren(QAction) for key in action.shortcuts())
print(QApplication.platformName(), [key for key, count in keys.items() if count > 1])
user.open(pairs(2))
user.focus.select(links=[0])
user.keys("Ctrl+D")
print(user.instance.link_count)
user.keys("Del")
print(user.instance.link_count)
exports = []
user.window.action_table["export-schedule.csv"].triggered.disconnect()
user.window.action_table["export-schedule.csv"].triggered.connect(lambda: exports.append(1))
for field in (user.window.show_panel("Radio").widget().fields["alpha"], user.window.feature(Solve).channels):
    user.type_into(field, "4")
    user.settle()
    user.keys("Ctrl+E")
print(len(exports))
user.leave()
"""


def test_on_x11_no_two_actions_share_a_key_and_fields_leave_ctrl_e_to_the_window(x_display):
    process = start_python(ON_X11, DISPLAY=x_display, QT_QPA_PLATFORM="", WAYLAND_DISPLAY="")
    out, errors = process.communicate(timeout=100)
    assert out.splitlines() == ["xcb []", "3", "2", "2"], errors


def test_every_action_keeps_the_keys_that_it_spells_out(user):
    for action, made in user.window.action_table:
        spelled = {key for key in action.shortcuts if isinstance(key, str)}
        assert all(key in made.shortcuts() for key in spelled), action.name
        assert bool(action.shortcuts) == bool(made.shortcuts()), action.name


def test_only_about_and_quit_move_to_the_application_menu_of_macos(user):
    def entries(menu):
        for action in menu.actions():
            yield from [] if action.isSeparator() else [action]
            yield from entries(action.menu()) if action.menu() else []

    listed = [entry for top in user.window.menuBar().actions() for entry in entries(top.menu())]
    roles = {entry.text(): entry.menuRole() for entry in listed if entry.menuRole() != QAction.MenuRole.NoRole}
    assert roles == {"&Quit": QAction.MenuRole.QuitRole, "&About sinrgui": QAction.MenuRole.AboutRole}


@pytest.fixture(params=["alpha", "channels"])
def field(request, user):
    user.open(pairs(2))
    channels = user.window.feature(Solve).channels
    return user.window.show_panel("Radio").widget().fields.get(request.param, channels)


def test_after_enter_undo_and_redo_reach_the_document(user, field):
    before = field.text()
    user.type_into(field, "4")
    user.keys("Ctrl+Z")
    assert (field.text(), user.document.modified) == (before, False)
    user.keys("Ctrl+Shift+Z")
    assert (field.text(), user.document.modified) == ("4", True)


def test_before_enter_undo_takes_back_only_the_typing(user, field):
    user.type_into(field, "4")
    field.selectAll()
    QTest.keyClicks(field, "5")
    user.keys("Ctrl+Z")
    assert (field.text(), user.document.modified) == ("4", True)
