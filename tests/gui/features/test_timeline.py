from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QScrollBar

from sinrgui.gui.features.timeline.playback import Playback
from sinrgui.model import Instance, Radio
from sinrgui.model.editing import edits
from tests.gui.chains import chain, relay, star


def _view(user, title="Timeline"):
    view = user.window.show_panel(title).view
    user.settle()
    user.settle()
    return view


def _mark(view, row):
    return view.chart.box_of(int(np.flatnonzero(view.chart.lanes.marks.row == row)[0])).center()


def _ruler(view, time):
    return QPointF(view.chart.x.pixel(time), 6)


def _clock(user):
    return user.canvas.layer("clock").lines(user.editor.scene)[:2]


def test_a_click_on_a_slot_shows_it_and_the_button_leads_back(user):
    user.open(star(), problem="schedule")
    view = _view(user)
    user.click(_ruler(view, 1.5), on=view)
    assert (user.canvas.scene.slot, len(user.canvas.scene.rows)) == (2, 1)
    user.settle()
    user.click(QPoint(8, 8), on=view.parent().show_all)
    assert (user.canvas.scene.slot, len(user.canvas.scene.rows)) == (None, 3)


def test_arrow_keys_step_on_the_canvas_unless_they_nudge(user):
    user.open(star(), problem="schedule")
    seen = []
    for key in ("Right", "Right", "End", "Right", "Left", "Home", "Esc"):
        user.keys(key)
        seen.append(user.focus.slot)
    assert seen == [1, 2, 3, 3, 2, 1, None]
    user.click((10, 0))
    user.keys("Right")
    assert user.focus.slot is None
    assert user.instance.positions[1, 0] > 10


def test_playing_delivers_the_packet_with_the_docks_hidden(user):
    user.open(relay())
    user.window.docks["bottom"].set_wanted(False)
    playback, seen = user.window.feature(Playback), []
    user.focus.cell_changed.connect(lambda: seen.append(user.focus.slot))
    playback.set_speed(25.0)
    user.choose("play")
    assert _clock(user) == ("Slot 1 of 3", "0 of 1 delivered")
    user.qtbot.waitUntil(lambda: not playback.playing)
    assert _clock(user) == ("Slot 3 of 3", "1 of 1 delivered")
    assert seen == sorted(seen)
    user.choose("play")
    assert (user.focus.slot, user.focus.phase) == (1, 0)
    user.open(star())
    assert not playback.playing


def test_scrubbing_moves_the_packet_along_its_hop(user):
    user.open(relay())
    view = _view(user)
    user.drag(_ruler(view, 0.2), _ruler(view, 1.5), on=view)
    assert (user.focus.slot, user.focus.phase) == (2, pytest.approx(0.5, abs=0.01))
    beside_middle = user.pixel((15, 0)) + QPoint(0, 2)
    with_packet = user.canvas.grab().toImage().pixelColor(beside_middle)
    user.drag(_ruler(view, 0.2), _ruler(view, 1.1), on=view)
    assert with_packet.name() == "#e69f00" != user.canvas.grab().toImage().pixelColor(beside_middle).name()


def test_hover_and_selection_are_shared_with_the_canvas(user):
    user.open(star(), problem="schedule")
    view, link = _view(user), user.solution.transmissions.item[1]
    user.move(_mark(view, 1), on=view)
    assert user.focus.hover == ("link", link, 1)
    user.move((5, 5))
    plain = view.grab().toImage()
    user.move((5, 0))
    assert user.focus.hover.number == 0
    assert view.grab().toImage() != plain
    user.click(_mark(view, 1), on=view)
    assert user.focus.selection.only == ("link", link, 1)


def test_dragging_a_transmission_is_one_undo_step_and_shows_the_violation(user):
    user.open(star(), problem="schedule")
    view, solved = _view(user), user.solution
    first, last = np.argsort(solved.transmissions.slot)[[0, -1]]
    user.drag(_mark(view, last), _mark(view, first), on=view)
    assert sorted(user.solution.transmissions.slot) == [1, 1, 2]
    assert "node" in {violation.kind for violation in user.solution.verdict.violations}
    assert view.scene.violated.any()
    assert user.document.history.count() == 1
    user.keys("Ctrl+Z")
    assert user.solution is solved


def test_one_of_a_links_several_transmissions_is_dragged_and_stays_chosen(user):
    user.open(chain(2).replace(link_attributes={"demand": [3]}), problem="schedule")
    view = _view(user)
    user.drag(_mark(view, 1), QPointF(view.chart.area.right() + 8, view.chart.area.center().y()), on=view)
    assert (user.solution.transmissions.slot.tolist(), user.solution.valid) == ([1, 4, 3], True)
    assert user.editor.focus.selection.row == 1


def test_escape_takes_a_drag_back(user):
    user.open(star(), problem="schedule")
    view, solved = _view(user), user.solution
    beyond = QPointF(view.chart.area.right() + 8, view.chart.area.center().y())
    user.press(_mark(view, 0), on=view)
    user.move(beyond, on=view)
    assert user.solution.slots == 4
    user.keys("Esc")
    user.release(beyond, on=view)
    assert user.solution is solved
    assert user.document.history.count() == 0


def test_capacity_links_are_dragged_out_and_in(user):
    user.open(Instance.from_links([(0, 0), (500, 0)], [(1, 0), (501, 0)]))
    view = _view(user)
    user.drag(_mark(view, 0), view.chart.cell_box(1, 1).center(), on=view)
    assert user.solution.value == 1
    assert [view.chart.lanes.name(lane) for lane in (0, 1)] == ["channel 1 (1)", "left out (1)"]
    user.drag(_mark(view, -1), view.chart.cell_box(1, 0).center(), on=view)
    assert (user.solution.value, user.solution.valid) == (2, True)


def test_the_wheel_zooms_about_the_mouse_and_the_view_follows_the_slot(user):
    user.open(edits.add_packets(chain(61), [(0, 60, range(61))]))
    view = _view(user)
    at, none = _ruler(view, 10.0), Qt.KeyboardModifier.NoModifier
    turn = QWheelEvent(
        at, at, QPoint(), QPoint(0, 360), Qt.MouseButton.NoButton, none, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(view, turn)
    assert view.chart.x.value(at.x()) == pytest.approx(10)
    assert view.across[1] - view.across[0] == pytest.approx(60 / 1.3**3)
    user.choose("last-slot")
    assert view.across[1] == pytest.approx(60)
    user.settle()
    next(bar for bar in view.parent().findChildren(QScrollBar) if bar.isVisible()).setValue(0)
    assert view.across[0] == pytest.approx(0)


@pytest.mark.parametrize("direction", [0, 1])
def test_a_power_dragged_down_lacks_what_it_lost(user, direction):
    user.open(Instance.from_links([(0, 0)], [(10, 0)], radio=Radio(beta=1)), powers="minimal", duplex=True)
    view = _view(user, "Powers")
    start = view.chart.point_of(0, direction)
    user.drag(start, start + QPointF(0, 4 * view.chart.y.scale), on=view)
    sent = user.solution.transmissions
    powers = sent.power_dbm[0], sent.reverse_power_dbm[0]
    # Alone, a link of 10 m needs −90 dBm of noise + 40 dB + 30 dB.
    assert powers[direction] == pytest.approx(-24, abs=0.3)
    assert powers[1 - direction] == pytest.approx(-20, abs=0.1)
    assert user.solution.verdict.violations[0].short_db == pytest.approx(-20 - powers[direction])
    assert user.document.history.count() == 1


def test_deleting_under_the_mouse_leaves_no_stale_index(user):
    user.open(star(), problem="schedule")
    view = _view(user)
    at = _mark(view, 2)
    user.click(at, on=view)
    user.document.edit("Delete", edits.delete(user.instance, links=[0, 1]))
    view.grab()
    user.click(at, on=view)
    user.settle()
    assert set(user.focus.selection.links) <= {0}
    assert view.chart.solution is user.solution


def test_packets_get_their_own_rows_only_where_there_is_room(user):
    user.window.resize(1280, 720)
    many = tuple(replace(relay().packets[0], id=f"P{number}") for number in range(30))
    for packets, kind in ((relay().packets, "packets"), (many, "channels")):
        user.open(relay().replace(packets=packets), problem="multihop")
        assert _view(user).chart.lanes.kind == kind
    _view(user).set_kind("packets")
    assert _view(user).chart.lanes.kind == "packets"
