import math

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from sinrgui.gui.canvas.layers.walls import WallsLayer
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.features.walls.feature import Walls
from sinrgui.gui.features.walls.form import WallForm
from sinrgui.gui.widgets.theme import LIGHT
from sinrgui.model import Instance, Wall, limits
from sinrgui.model.building.walls import MATERIALS
from tests.gui.user import SHIFT

CTRL = Qt.KeyboardModifier.ControlModifier
ROOM = Wall("room", ((0, 0), (6, 0), (6, 4), (0, 4), (0, 0)), 7, "brick")


def begin(user, *walls, instance=None, **options):
    """At 25 pixels to the metre."""
    user.open((instance or Instance()).replace(walls=walls), **options)
    user.canvas.set_view(Viewport(user.canvas.width(), user.canvas.height(), 3, 2, 25))
    user.canvas.setFocus()


def corners(user, wall=0):
    return np.array(user.instance.walls[wall].points)


def near(points):
    return pytest.approx(np.array(points, float), abs=0.05)


def choose(box, text):
    box.setCurrentText(text)
    box.textActivated.emit(text)


def test_clicks_make_one_wall_with_square_corners_in_one_undo_step(user):
    begin(user)
    user.keys("W")
    for place in ((0, 0), (6, 0.12), (5.88, 4), (0.1, 4.1), (0.15, -0.1)):
        user.click(place)
    (wall,) = user.instance.walls
    (left, bottom), _, (right, top), *_ = wall.points
    assert wall.points == ((left, bottom), (right, bottom), (right, top), (left, top), (left, bottom))
    assert corners(user) == near(ROOM.points)
    assert (wall.material, wall.loss_db, user.focus.selection.walls.tolist()) == ("drywall", 3, [0])
    user.keys("Ctrl+Z")
    assert not user.instance.walls and not user.document.history.can_undo()


@pytest.mark.parametrize(("back", "end"), [("Backspace", "Esc"), ("Ctrl+Z", "V")])
def test_a_corner_can_be_taken_back_and_ending_keeps_the_rest(user, back, end):
    begin(user)
    user.keys("W")
    for place in ((0, 0), (4, 1), (7, 5)):
        user.click(place)
    user.keys(back, end)
    user.click((-3, 5))
    assert len(user.instance.walls) == 1 and corners(user) == near([(0, 0), (4, 1)])


def test_a_drag_makes_a_room_of_the_chosen_material_and_esc_gives_one_up(user):
    begin(user)
    user.keys("W")
    options = user.window.feature(Walls).options
    choose(options.material, "brick")
    user.drag((0, 0), (6, 4))
    user.type_into(options.loss, "9,5")
    user.drag((6.1, 4.1), (9, 0))
    assert [(wall.material, wall.loss_db) for wall in user.instance.walls] == [("brick", 7), ("brick", 9.5)]
    assert corners(user) == near(ROOM.points) and user.instance.walls[1].points[0] == user.instance.walls[0].points[2]
    user.press((-4, 0))
    user.move((-2, 3))
    assert len(user.instance.walls) == 3
    user.keys("Esc")
    user.release((-2, 3))
    user.type_into(options.loss, "-1")
    assert len(user.instance.walls) == user.document.history.count() == 2 and "from 0" in options.loss.rejection


def test_a_wall_starts_on_a_slanted_one_and_leaves_it_at_a_right_angle(user):
    begin(user, Wall("slope", ((0, 0), (8, 4)), 3))
    user.keys("W")
    user.click((4, 2.15))
    user.click((2.1, 6))
    (x, y), (far_x, far_y) = corners(user, 1)
    assert y == pytest.approx(x / 2, abs=1e-12)
    assert 2 * (far_x - x) + (far_y - y) == pytest.approx(0, abs=1e-12)


def test_the_grid_and_shift_bind_a_corner_and_ctrl_frees_it(user):
    begin(user, ROOM)
    user.keys("W")
    user.click((6.2, 4.2), CTRL)
    user.click((9, 6.2), SHIFT)
    user.keys("G")
    user.click((10.3, 1.7))
    first, second, third = corners(user, 1)
    assert first == near((6.2, 4.2)) and math.degrees(math.atan2(*(second - first))) == pytest.approx(45)
    assert third.tolist() == [10, 2]


def test_a_door_lets_a_link_through(user):
    begin(user, ROOM, instance=Instance.from_links([(4, 2)], [(4, 7)]))
    gain = user.instance.space.gain_db(user.instance.senders, user.instance.receivers)
    user.keys("D")
    user.type_into(user.window.feature(Walls).options.door_width, "120 cm")
    user.click((4.2, 4))
    assert user.instance.walls[0].length_m == pytest.approx(20 - 1.2)
    assert user.instance.space.gain_db(user.instance.senders, user.instance.receivers) == pytest.approx(gain + 7)


def test_the_schedule_follows_a_wall_while_it_is_dragged(user):
    facing = Instance.from_links([(0, 0), (4, 1)], [(4, 0), (0, 1)])
    begin(user, Wall("screen", ((-2, 5), (6, 5)), 60, "metal"), instance=facing, problem="schedule", solver="exact")
    assert user.solution.value == 2
    user.press((2, 5))
    user.move((2, 0.5))
    assert user.solution.value == 1
    user.keys("Esc")
    assert user.solution.value == 2 and not user.document.history.can_undo()


def test_a_dragged_corner_keeps_walls_joined_unless_ctrl_is_held(user):
    begin(user, ROOM, Wall("spur", ((0, 0), (-3, -1)), 3))
    user.drag((0, 0), (-1, 1.5))
    room, spur = user.instance.walls
    assert room.closed and room.points[0] == spur.points[0] and corners(user)[0] == near((-1, 1.5))
    user.click((-2, 0.25))
    user.drag((-1, 1.5), (-4, 3), CTRL)
    assert user.instance.walls[0] is room and corners(user, 1) == near([(-4, 3), (-3, -1)])


def test_the_end_of_a_partition_slides_along_the_wall_that_it_touches(user):
    begin(user, ROOM, Wall("partition", ((3, 0), (3, 4)), 3))
    user.drag((3, 4.05), (4.5, 4.2))
    assert user.instance.walls[0] is ROOM and corners(user, 1).tolist() == [[3, 0], [pytest.approx(4.5, abs=0.05), 4]]


def test_a_double_click_adds_a_corner_and_removes_one(user):
    begin(user, ROOM)
    user.double_click((3, 4))
    assert corners(user) == near([(0, 0), (6, 0), (6, 4), (3, 4), (0, 4), (0, 0)])
    user.double_click((0, 0))
    assert corners(user) == near([(6, 0), (6, 4), (3, 4), (0, 4), (6, 0)])


def test_walls_are_selected_turned_copied_and_deleted_with_nodes(user):
    begin(user, ROOM, Wall("far", ((9, 0), (9, 4)), 3), instance=Instance.from_links([(2, 2)], [(4, 2)]))
    user.drag((-1, -1), (7, 5))
    assert user.focus.selection.walls.tolist() == [0]
    user.keys(*"]" * 6)
    assert corners(user) == near([(1, 5), (1, -1), (5, -1), (5, 5), (1, 5)])
    assert user.instance.positions == near([(3, 3), (3, 1)])
    user.drag((1, 2), (-2, 2))
    assert corners(user)[0] == near((-2, 5)) and user.instance.positions == near([(0, 3), (0, 1)])
    user.keys("Ctrl+C")
    user.settle()
    user.keys("Ctrl+V")
    user.settle()
    assert user.focus.selection.walls.tolist() == [2] and len(set(user.instance.wall_ids)) == 3
    assert corners(user, 2) - user.instance.positions[2] == near(corners(user) - user.instance.positions[0])
    user.keys("Del")
    assert (user.instance.wall_ids, user.instance.node_count) == (("room", "far"), 2)


def test_the_inspector_edits_the_selected_walls(user):
    begin(user, ROOM, Wall("far", ((9, 0), (9, 4)), 3), instance=Instance.from_links([(2, 2)], [(8, 2)]))
    user.click((3, 0))
    user.settle()
    panel = user.window.show_panel("Inspector")
    assert panel.page.subtitle == "20 m in 4 segments"
    assert ("L1", "crosses 1 brick wall: 7 dB") in [(entry.text, entry.value) for entry in panel.page.entries]
    user.type_into(panel.title, "lab")
    assert user.instance.wall_ids == ("lab", "far")
    user.click((9, 1), SHIFT)
    user.settle()
    form = panel.findChild(WallForm)
    choose(form.material, "glass")
    assert [wall.loss_db for wall in user.instance.walls] == [2, 2]
    user.type_into(form.loss, "5 dB")
    assert [(wall.material, wall.loss_db) for wall in user.instance.walls] == [("glass", 5)] * 2


def test_a_node_goes_beside_a_wall_on_the_side_of_the_mouse(user):
    begin(user, ROOM)
    user.keys("G", "N")
    for place in ((2, 0.3), (4, -0.3), (5.8, 3.8)):
        user.click(place)
    assert user.instance.positions.tolist() == [[2, 0.2], [4, -0.2], [5.8, 3.8]]
    user.keys("V")
    user.drag((2, 0.2), (-0.3, 2))
    assert user.instance.positions[0].tolist() == [-0.2, 2]


def test_hidden_walls_are_not_picked(user):
    begin(user, ROOM)
    user.choose("layer-walls")
    user.click((3, 0))
    user.drag((-1, -1), (7, 5))
    assert not len(user.focus.selection)


def test_beside_a_matrix_the_window_says_that_walls_are_only_drawn(user):
    matrix = Instance.from_gains([[-50.0]]).replace(positions=np.array([[0.0, 2], [6, 2]]))
    begin(user, instance=matrix)
    user.keys("W")
    user.drag((2, 0), (4, 4))
    assert "only drawn" in user.notice("remark")
    assert [key.text for key in WallsLayer().legend(user.editor.scene, LIGHT)] == ["drywall, only drawn"]
    user.keys("Ctrl+C")
    user.settle()
    user.keys("Ctrl+V")
    user.settle()
    assert (len(user.instance.walls), user.instance.node_count) == (2, 2)


def test_a_wall_past_the_limit_is_refused(user):
    far = Wall("long", tuple((100 + i, 0) for i in range(limits.WALL_SEGMENTS.most + 1)), 3)
    begin(user, far)
    user.keys("W")
    user.click((0, 0))
    user.click((4, 4))
    assert user.instance.walls == (far,) and "5,000 wall segments" in user.notice("error")


def test_every_material_looks_different_without_colour(user):
    begin(user, *(Wall(name, ((0, y), (6, y)), 1, name) for y, name in enumerate(MATERIALS)))
    user.choose("layer-grid")
    image, patterns = user.canvas.grab().toImage(), set()
    for y in range(len(MATERIALS)):
        at = user.pixel((1, y))
        paper = image.pixelColor(at + QPoint(0, 10))
        patterns.add(tuple(image.pixelColor(at + QPoint(x, up)) == paper for x in range(60) for up in range(-4, 5)))
    assert len(patterns) == len(MATERIALS)


def test_rooms_side_by_side_share_a_wall_and_its_door(user):
    begin(user, ROOM)
    user.keys("D")
    user.click((6, 2))
    user.keys("W")
    user.drag((6, 0), (10, 6))
    assert len(user.instance.walls) == 2 and corners(user, 1) == near([(6, 0), (10, 0), (10, 6), (6, 6), (6, 4)])
    before, steps = user.instance, user.document.history.count()
    user.click((1, 0))
    user.click((9, 0))
    user.keys("Return")
    assert (user.instance, user.document.history.count()) == (before, steps) and "already" in user.notice("remark")


def test_f2_renames_a_wall_and_gives_the_keys_back_to_the_canvas(user):
    begin(user, ROOM)
    user.window.show_panel("Radio")
    user.click((3, 0))
    user.keys("F2")
    user.type_into(user.window.focusWidget(), "lab")
    user.settle()
    assert user.instance.walls[0].id == "lab" and user.window.focusWidget() is user.canvas
