import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sinrgui.gui.features.rules.feature import Rules
from sinrgui.gui.features.rules.link_dialog import LinkRuleDialog
from sinrgui.model import Instance
from sinrgui.model.editing import edits
from tests.gui.chains import chain
from tests.gui.user import LEFT, NONE


def _dialog(user):
    user.settle()
    return QApplication.activeModalWidget()


def test_clicks_make_a_fixed_path_and_the_problem_follows(user):
    user.open(chain())
    user.keys("P")
    for x in (0, 10, 30):
        user.click((x, 0))
    user.keys("Backspace")
    user.click((20, 0))
    user.keys("Return")
    assert [packet.path for packet in user.instance.packets] == [(0, 1, 2)]
    assert (user.solution.problem, user.solution.slots) == ("multihop", 2)
    user.click((10, 0))
    QTest.mouseDClick(user.canvas, LEFT, NONE, user.pixel((30, 0)))
    assert user.instance.packets[1].path == (1, 3)
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert not user.instance.packets


def test_a_drag_gets_a_path_of_fewest_hops_or_says_that_there_is_none(user):
    user.open(edits.add_links(chain(), [0], [2]))
    user.keys("P")
    user.drag((0, 0), (30, 0))
    user.settle()  # the timeline opens, and takes room from the canvas
    user.drag((30, 0), (0, 0))
    user.settle()
    assert [(p.source, p.destination, p.path) for p in user.instance.packets] == [(0, 3, (0, 2, 3)), (3, 0, ())]
    assert "P2: has no fixed path" in user.notice("unserved")


def test_connecting_starts_from_the_least_range_that_joins_all_and_previews(user):
    user.open(chain(linked=False))
    user.window.feature(Rules).offer_links(None)
    user.heed("links", "Connect…")
    dialog = _dialog(user)
    assert (dialog.range.text(), dialog.preview.scene.instance.link_count, user.instance.link_count) == ("10", 6, 0)
    user.type_into(dialog.range, "ten")
    user.settle()
    assert not dialog.ok.isEnabled()
    assert "not a number" in dialog.outcome.text()
    user.type_into(dialog.range, "20")
    user.settle()
    assert (user.instance.link_count, user.document.history.count(), user.notice("links")) == (10, 1, "")


def test_a_tree_to_the_clicked_root_replaces_the_links_and_packets_collect_there(user):
    user.open(chain())
    user.choose("connect")
    dialog = _dialog(user)
    dialog.choices["mst"].click()
    dialog.replace.click()
    user.click(dialog.preview.view.point(10, 0), on=dialog.preview)
    user.click(QPoint(8, 8), on=dialog.ok)
    user.settle()
    assert sorted(zip(user.instance.senders, user.instance.receivers, strict=True)) == [(0, 1), (2, 1), (3, 2)]
    user.choose("packets")
    user.type_into(_dialog(user).node, "n2")
    user.settle()
    assert [packet.path for packet in user.instance.packets] == [(0, 1), (2, 1), (3, 2, 1)]
    assert user.solution.problem == "multihop"


def test_the_flow_follows_the_selection_and_a_new_draw_keeps_it(user):
    diamond = edits.add_nodes(Instance(), [(0, 0), (10, 10), (10, -10), (20, 0)])
    diamond = edits.add_packets(edits.add_links(diamond, [0, 0, 1, 2], [1, 2, 3, 3]), [(0, 3, ())] * 3)
    user.open(diamond)
    flow, first = user.canvas.layer("flow"), user.solution
    assert flow.amounts(user.editor.scene)[:2].sum() == pytest.approx(3)
    user.focus.select(packets=[1])
    assert flow.amounts(user.editor.scene)[:2].sum() == pytest.approx(1)
    user.canvas.grab()
    user.choose("reseed")
    assert user.solution.seed == 1
    assert user.solution.trace.relaxation is first.trace.relaxation


def test_the_suggested_range_of_a_gain_matrix_is_where_the_radio_has_its_weakest_needed_gain(user):
    positions = [(0, 0), (5, 0), (0, 5)]
    gains_db = [[0, -70, -120], [-70, 0, -100], [-120, -100, 0]]
    user.open(edits.add_nodes(Instance(), positions).replace(gains_db=gains_db))
    user.choose("connect")
    user.settle()
    dialog = user.window.findChild(LinkRuleDialog)
    assert (dialog.range.value, dialog.gain.value) == (100, -100)  # 40 dB + 30 dB a decade
    dialog.reject()


def test_one_command_turns_packets_into_demands_and_one_undo_takes_it_back(user):
    user.open(edits.add_packets(chain(), [(0, 2, (0, 1, 2)), (1, 2, (1, 2))]), problem="multihop")
    user.choose("demands")
    user.settle()
    assert (user.solution.problem, user.solution.transmissions.item.tolist(), user.solution.slots) == (
        "schedule",
        [0, 1, 1],
        3,
    )
    assert "3 transmissions of 2 links" in user.notice("demands")
    user.keys("Ctrl+Z")
    user.settle()
    assert (user.instance.link_attributes, user.solution.problem) == ({}, "multihop")
