from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetricsF
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QScrollBar,
    QWidget,
)

from sinrgui.gui.features.help.dialogs import ShortcutSheet
from sinrgui.gui.features.steps.layer import caption_area
from sinrgui.model import Instance

CLOSE = Instance.from_links([(0, 0), (0, 9), (0, 18)], [(10, 0), (11, 9), (12, 18)])


def test_presentation_hides_the_docks_steps_by_keys_and_comes_back(user):
    user.open(CLOSE, problem="schedule")
    usual = user.canvas.font().pointSizeF()
    user.keys("F11")
    assert user.window.isFullScreen()
    assert not any(dock.isVisible() for dock in user.window.docks.values())
    assert user.canvas.font().pointSizeF() > 1.5 * usual
    user.keys("Right", "PgDown")
    assert user.focus.slot == 2
    user.keys("Home")
    assert user.focus.slot is None
    user.keys("Esc")
    assert all(dock.isVisible() for dock in user.window.docks.values())
    assert user.canvas.font().pointSizeF() == usual


def test_with_one_slot_the_presentation_steps_through_the_algorithm(user):
    user.open(CLOSE)
    user.keys("F11", "Right")
    user.settle()
    assert user.canvas.scene is not user.editor.scene
    user.keys("Home")
    user.settle()
    assert user.canvas.scene is user.editor.scene


def test_a_click_in_a_presentation_says_why_a_link_is_out(user):
    user.open(CLOSE)
    user.keys("F11")
    user.click((6, 18))
    user.settle()
    assert user.notice("selected").startswith("L3 is left out")
    assert user.canvas.layer("culprits").blame.rays
    user.click((6, 4.5))
    assert not user.notice("selected")
    assert user.canvas.layer("culprits").blame is None


def test_the_shortcut_sheet_lists_the_keys_and_no_two_actions_share_one(user):
    keys = Counter(key.toString() for _, made in user.window.action_table for key in set(made.shortcuts()))
    assert [key for key, count in keys.items() if count > 1] == []
    user.keys("F1")
    text = user.window.findChild(ShortcutSheet).sheet.toPlainText()
    assert "Link Tool\nL\n" in text


def test_the_about_box_cites_the_paper(user):
    user.choose("about")
    assert "Kesselheim, “A Constant-Factor Approximation" in QApplication.activeModalWidget().text()
    assert not user.window.windowIcon().pixmap(32).isNull()


def test_every_control_that_takes_the_focus_has_a_name(user):
    user.open(CLOSE, problem="schedule")
    user.focus.select(links=[0])
    kinds, nameless = (QAbstractButton, QAbstractItemView, QAbstractSlider, QAbstractSpinBox, QComboBox, QLineEdit), []
    for page in (page for dock in user.window.docks.values() for page in dock.pages):
        user.window.show_panel(page.title)
        user.settle()
        for widget in user.window.findChildren(QWidget):
            inner = isinstance(widget, QScrollBar | QHeaderView) or isinstance(widget.parent(), QAbstractSpinBox)
            if (
                isinstance(widget, kinds)
                and widget.isVisible()
                and widget.focusPolicy() != Qt.FocusPolicy.NoFocus
                and not inner
            ):
                named = widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text())
                nameless += [] if named else [(page.title, type(widget).__name__)]
    assert nameless == []


def test_the_caption_of_a_step_leaves_the_network_free(user):
    user.open(CLOSE)
    user.keys("F11")
    user.settle()
    usual = user.canvas.view
    user.keys("Right")
    user.settle()
    canvas = user.canvas
    metrics = QFontMetricsF(canvas.label_font)
    caption = caption_area(canvas.scene, metrics, canvas.width())
    assert user.pixel((0, 18)).y() > caption.bottom() + 2 * metrics.height()
    user.keys("Home")
    assert canvas.view == usual


def test_a_presentation_says_why_there_is_nothing_to_step_through(user, monkeypatch):
    user.open(CLOSE, solver="uniform")
    said = []
    monkeypatch.setattr(user.window.status, "flash", said.append)
    user.keys("F11", "Right")
    assert said == ["Only the results of kesselheim and no-regret have steps"]
