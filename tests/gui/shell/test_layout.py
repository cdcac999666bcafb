"""Room for the canvas, tabs that apply, and notices."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint

from sinrgui.gui.state.solving import Sample
from sinrgui.gui.widgets.appearance import appearance
from sinrgui.model import Instance
from sinrgui.model.editing import edits
from tests.gui.chains import chain


@pytest.mark.parametrize("size", [(1280, 720), (1600, 900)])
def test_the_canvas_keeps_three_fifths_beside_a_timeline_of_many_rows(user, size):
    user.window.resize(*size)
    user.open(chain(6), problem="schedule", channels=16)
    user.window.notices.show("long", "word " * 200)
    user.settle()
    assert user.window.docks["bottom"].current.title == "Timeline"
    assert (user.window.width(), user.window.height()) == size
    assert user.canvas.width() * user.canvas.height() >= 0.6 * size[0] * size[1]


def test_the_timeline_is_as_tall_as_its_rows_need(user):
    user.window.resize(1920, 1200)
    heights = []
    for channels in (1, 4):
        user.open(chain(), problem="schedule", channels=channels)
        heights.append(user.window.docks["bottom"].height())
    assert heights[0] < heights[1] < 200


def test_tabs_come_and_go_with_what_they_show(user):
    side, bottom = user.window.docks.values()
    assert (side.titles, bottom.isVisible()) == (["Inspector", "Radio", "Layers"], False)
    user.open(chain())
    assert ("Steps" in bottom.titles, "Matrix" in bottom.titles, bottom.current) == (True, False, None)
    user.window.show_panel("Steps")
    user.solving.set_options(solver="search")
    user.settle()
    assert ("Steps" in bottom.titles, "Report" in side.titles, bottom.current) == (False, False, None)
    user.open(chain().replace(gains_db=np.full((4, 4), -70.0)))
    assert "Matrix" in bottom.titles


def test_a_click_on_the_tab_in_front_folds_the_dock_and_edits_leave_it_so(user):
    user.open(chain(), problem="schedule")
    bottom = user.window.docks["bottom"]
    user.click(bottom.tabs.tabRect(0).center(), on=bottom.tabs)
    user.document.edit("Add", edits.add_links(user.instance, [0], [2]))
    user.settle()
    assert (bottom.current, bottom.height()) == (None, bottom.row_height)


def test_a_notice_opens_into_a_list_and_goes_with_its_step(user):
    user.open(chain())
    notices, line, bottom = user.window.notices, user.window.status.notice, user.window.docks["bottom"]
    notices.show("before", "Older.")
    user.document.edit("Add", edits.add_links(user.instance, [0], [2]))
    notices.show("step", ["<b>One.</b>", "Two."])
    user.settle()
    assert (line.fact.text(), line.count.text()) == ("<b>One.</b>", "3 notes")
    user.click(QPoint(5, 5), on=line.count)
    assert bottom.current.title == "Notes"
    user.choose("undo")
    assert list(notices.shown) == ["before"]


def test_a_long_error_opens_the_list_by_itself(user):
    user.open(Instance())
    user.window.notices.error("A cause. " * 40)
    user.settle()
    assert user.window.docks["bottom"].current.title == "Notes"


def test_iteration_and_progress_wait_until_they_have_something_to_show(user):
    user.open(chain(), problem="schedule", solver="search")
    bottom = user.window.docks["bottom"]
    assert not {"Iteration", "Progress"} & set(bottom.titles)
    user.solving.samples[:] = Sample(0.1, 3, 1), Sample(5.0, 2, 1)
    user.solving.samples_changed.emit()
    assert "Progress" in bottom.titles
    user.focus.select(links=[0])
    user.choose("take-out")
    user.settle()
    assert "Iteration" in bottom.titles


def test_no_button_falls_off_the_toolbar_when_live_is_paused(user):
    user.open(chain())
    user.focus.select(links=[0])
    toolbar = user.window.toolbar
    for width in range(1200, 1400, 20):
        user.window.resize(width, 720)
        user.settle()
        user.choose("take-out")
        user.settle()
        assert toolbar.widgetForAction(user.window.action_table["examples"]).isVisible(), width
        user.choose("undo")


def test_the_inspectors_title_follows_the_interface_size(user):
    title = user.window.show_panel("Inspector").title
    user.settle()
    usual = title.font().pointSizeF()
    user.choose("size-200%")
    user.settle()
    assert title.font().pointSizeF() == pytest.approx(2 * usual, abs=1)


def test_a_presentation_enlarges_the_chosen_size(user):
    usual = user.canvas.font().pointSizeF()
    user.choose("size-150%")
    assert (appearance().size, user.canvas.font().pointSizeF()) == (1.5, pytest.approx(1.5 * usual))
    user.keys("F11")
    assert user.canvas.font().pointSizeF() == pytest.approx(1.7 * 1.5 * usual)
    assert user.canvas.symbol_size == pytest.approx(1.7 * 1.5)
