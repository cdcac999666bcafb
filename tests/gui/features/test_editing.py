import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sinrgui.gui.canvas.selection_handles import Frame
from sinrgui.gui.features.generate.feature import Generate
from sinrgui.gui.widgets.appearance import theme
from sinrgui.model import Instance, Radio
from sinrgui.model.editing import edits

TWO = Instance.from_links([(0, 0), (100, 50)], [(10, 0), (110, 50)])


def test_deleting_a_node_takes_its_links_and_packets_in_one_step(user):
    start = edits.add_packets(TWO, [(0, 1, (0, 1)), (2, 3, (2, 3))])
    user.open(start)
    user.click((0, 0))
    user.keys("Del")
    assert (user.instance.link_ids, user.instance.packet_ids) == (("L2",), ("P2",))
    assert user.instance.packets[0].path == (1, 2)
    assert user.solution.valid
    user.keys("Ctrl+Z")
    assert user.instance is start


def test_copy_and_paste_work_between_windows(new_user):
    first = new_user()
    first.open(TWO)
    first.click((105, 50))
    first.keys("Ctrl+X")
    first.settle()
    assert first.instance.link_ids == ("L1",)
    second = new_user()
    second.keys("Ctrl+V")
    second.settle()
    second.keys("Ctrl+V")
    second.settle()
    assert second.instance.link_count == len(set(second.instance.link_ids)) == 2
    assert second.instance.positions[:2].tolist() == [[100, 50], [110, 50]]
    assert second.instance.lengths == pytest.approx([10, 10])
    assert second.focus.selection.links.tolist() == [1]


def test_a_duplicate_lies_beside_its_original_and_is_selected(user):
    user.open(TWO)
    user.keys("Ctrl+A", "Ctrl+D")
    offsets = user.instance.positions[4:] - TWO.positions
    assert offsets.any()
    assert (offsets == offsets[0]).all()
    assert user.focus.selection.links.tolist() == [2, 3]


def test_r_reverses_the_selected_links(user):
    user.open(TWO)
    user.click((5, 0))
    user.keys("R")
    assert (user.instance.senders.tolist(), user.instance.receivers.tolist()) == ([1, 2], [0, 3])


def test_the_dialog_rotates_and_scales_about_the_centre_and_cancel_restores(user):
    user.open(TWO)
    user.click((5, 0))
    user.keys("Ctrl+T")
    dialog = QApplication.activeModalWidget()
    assert QTest.qWaitForWindowActive(dialog)
    user.type_into(dialog.angle, "nonsense")
    assert dialog.isVisible()
    dialog.angle.selectAll()
    QTest.keyClicks(dialog.angle, "90")
    dialog.angle.commit()
    user.type_into(dialog.factor, "200%")
    assert user.instance.positions[:2].tolist() == [[5, -10], [5, 10]]
    assert user.document.history.count() == 1
    user.choose("transform")
    dialog = QApplication.activeModalWidget()
    QTest.keyClicks(dialog.angle, "30")
    dialog.angle.commit()
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    assert user.instance.positions[:2].tolist() == [[5, -10], [5, 10]]
    assert user.document.history.count() == 1


def test_the_knob_of_the_frame_rotates_and_a_corner_scales(user):
    user.open(TWO)
    user.canvas.zoom(0.3)
    user.keys("Ctrl+A")
    centre, corner = user.pixel((55, 25)), user.pixel((110, 50)) + QPoint(14, -14)
    user.drag(corner, centre + (corner - centre) * 2)
    assert user.instance.lengths == pytest.approx([20, 20], rel=0.03)
    user.keys("Ctrl+Z", "G")
    user.drag(user.pixel((55, 50)) - QPoint(0, 32), centre - QPoint(80, 0))
    assert user.instance.positions[0] == pytest.approx([55 + 25, 25 - 55])
    assert user.document.history.undo_text() == "Rotate"


def test_the_context_menu_selects_what_is_under_it_and_acts_on_it(user):
    user.open(TWO)
    at = user.pixel((105, 50))
    QApplication.sendEvent(
        user.canvas, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, user.canvas.mapToGlobal(at))
    )
    menu = QApplication.activePopupWidget()
    QTest.mouseClick(
        menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(user.window.action_table["delete"]).center()
    )
    assert user.instance.link_ids == ("L1",)


@pytest.mark.parametrize(
    ("field", "typed", "value"),
    [("noise_mw", "1e-7 mW", 1e-7), ("alpha", "2,5", 2.5), ("beta", "10 dB", 10), ("max_power_mw", "-90 dBm", 1e-9)],
)
def test_radio_fields_read_numbers_as_people_type_them(user, field, typed, value):
    user.type_into(user.window.show_panel("Radio").widget().fields[field], typed)
    assert getattr(user.instance.radio, field) == pytest.approx(value)
    user.choose("undo")
    assert user.instance.radio == Radio()


@pytest.mark.parametrize("typed", ["abc", "-1", "nan", "1,000", ""])
def test_nonsense_in_a_field_changes_nothing(user, typed):
    field = user.window.show_panel("Radio").widget().fields["alpha"]
    user.type_into(field, typed)
    assert field.rejection
    assert user.document.history.count() == 0


def test_one_slide_is_one_undo_step_and_is_solved(user):
    user.open(TWO)
    slider = user.window.show_panel("Radio").widget().sliders["alpha"]
    user.settle()
    middle = slider.height() // 2
    user.drag(QPoint(int(slider.width() * 0.41), middle), QPoint(slider.width() - 1, middle), on=slider)
    assert user.solution.instance.radio.alpha == 6
    assert user.document.history.count() == 1


def test_the_generator_dialog_previews_what_it_inserts_beside_the_network(user):
    user.open(TWO)
    user.keys("Ctrl+G")
    dialog = user.window.feature(Generate).dialog
    dialog.form.fields["n"].selectAll()
    QTest.keyClicks(dialog.form.fields["n"], "7")
    user.settle()
    previewed = dialog.surface.scene.instance
    assert previewed.link_count == 7
    dialog.insert.click()
    assert user.instance.lengths[2:] == pytest.approx(previewed.lengths)
    assert np.all(user.instance.positions[4:, 0] > 110)
    assert user.document.history.count() == 1


def test_shadowing_replaces_the_network_by_its_gain_matrix(user):
    user.open(TWO)
    user.keys("Ctrl+G")
    dialog = user.window.feature(Generate).dialog
    dialog.kinds.setCurrentRow(dialog.kinds.count() - 1)
    user.settle()
    assert not dialog.insert.isEnabled()
    dialog.replace.click()
    assert user.instance.gains_db.shape == (4, 4)
    keys = user.canvas.layer("nodes").legend(user.editor.scene, theme())
    assert "the picture only approximates the gain matrix" in [key.text for key in keys]


def test_the_knob_moves_to_the_side_where_a_notice_would_hide_it():
    area, above, beside = QRectF(100, 60, 200, 100), QPointF(200, 42), QPointF(318, 110)
    assert [Frame(area, 0).handle_at(at) for at in (above, beside)] == ["Rotate", None]
    assert [Frame(area, 50).handle_at(at) for at in (above, beside)] == [None, "Rotate"]
