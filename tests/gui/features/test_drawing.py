import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from sinrgui.model import Instance
from tests.gui.user import SHIFT

TWO = Instance.from_links([(0, 0), (100, 50)], [(10, 0), (110, 50)])


def ends(instance):
    return list(zip(instance.senders.tolist(), instance.receivers.tolist(), strict=True))


def test_a_drag_with_the_link_tool_makes_a_link_that_is_solved_at_once(user):
    user.keys("L")
    user.drag((-20, 0), (10, 5))
    assert user.instance.positions == pytest.approx(np.array([[-20, 0], [10, 5]]), abs=0.2)
    assert user.solution.value == 1
    assert user.window.status.result.text().startswith("1 of 1 link on 1 channel")
    assert user.window.isWindowModified()


def test_two_clicks_make_a_link_and_reuse_the_node_under_the_cursor(user):
    user.keys("L")
    user.drag((-20, 0), (10, 5))
    user.click((10.3, 5))
    user.click((30, -10))
    assert ends(user.instance) == [(0, 1), (1, 2)]
    user.keys("Ctrl+Z")
    assert (user.instance.node_count, user.instance.link_count) == (2, 1)


def test_escape_drops_a_half_drawn_link_and_then_the_tool(user):
    user.keys("L")
    user.click((0, 0))
    user.keys("Esc")
    assert user.canvas.tool.name == "link"
    user.keys("Esc")
    user.click((20, 0))
    assert user.canvas.tool.name == "select"
    assert not user.instance.node_count


def test_the_node_tool_places_nodes_on_the_grid_when_snapping(user):
    user.canvas.snap = True
    user.keys("N")
    user.click((11, -18))
    user.click((12, -19))
    assert user.instance.positions.tolist() == [[10, -20]]


def test_a_drag_is_one_undo_step_and_the_solution_follows(user):
    user.open(TWO)
    assert user.solution.value == 2
    user.drag((100, 50), (12, 8))
    assert user.instance.positions[2] == pytest.approx([12, 8], abs=0.3)
    assert user.solution.value == 1
    assert (user.document.history.count(), user.window.action_table["undo"].text()) == (1, "&Undo Move node")
    user.keys("Ctrl+Z")
    assert user.instance is TWO
    assert user.solution.value == 2
    assert not user.window.isWindowModified()


def test_escape_cancels_a_drag_and_leaves_no_undo_step(user):
    user.open(TWO)
    user.press((5, 0))
    user.move((30, 20))
    user.move((40, 20))
    assert user.instance.positions[1] == pytest.approx([45, 20], abs=0.3)
    user.keys("Esc")
    user.release((40, 20))
    assert user.instance is TWO
    assert user.document.history.count() == 0


def test_click_shift_click_and_rubber_band_select(user):
    user.open(TWO)
    user.click((5, 0))
    user.click((110, 50), SHIFT)
    assert (user.focus.selection.links.tolist(), user.focus.selection.nodes.tolist()) == ([0], [3])
    user.click((5, 0), SHIFT)
    assert not len(user.focus.selection.links)
    user.drag((13, 10), (-3, -3))
    assert (user.focus.selection.links.tolist(), user.focus.selection.nodes.tolist()) == ([0], [0, 1])
    user.click((50, 25))
    assert not len(user.focus.selection)


def test_a_run_of_arrow_keys_is_one_undo_step(user):
    user.open(TWO)
    user.click((0, 0))
    user.canvas.snap = True
    user.keys("Left", "Left", "Up")
    step = user.canvas.snap_step
    assert user.instance.positions[0].tolist() == [-2 * step, step]
    assert user.document.history.count() == 1


def test_middle_drag_pans_and_f_fits_again(user):
    user.open(TWO)
    fitted = user.canvas.view
    user.drag(QPoint(200, 200), QPoint(260, 200), button=Qt.MouseButton.MiddleButton)
    assert user.canvas.view.x == pytest.approx(fitted.x - 60 / fitted.scale)
    user.keys("F")
    assert user.canvas.view == fitted
