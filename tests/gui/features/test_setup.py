"""The toolbar, the side panels and the legend, used in any order."""

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtGui import QFontMetricsF
from PySide6.QtWidgets import QApplication

from sinrgui.generators import KINDS, generate
from sinrgui.gui.canvas.layer import shown
from sinrgui.gui.canvas.legend import Legend
from sinrgui.gui.features.solve.feature import Solve
from sinrgui.gui.widgets.theme import PAPER
from sinrgui.model import Instance, Radio, attributes

CLOSE = Instance.from_links([(0, 0), (0, 9), (0, 18)], [(10, 0), (11, 9), (12, 18)])


def test_an_empty_document_claims_no_result(user):
    user.open(Instance())
    assert user.window.status.result.text() == "No links yet"


def test_the_list_of_maps_switches_one_on_at_a_time(user):
    user.open(CLOSE)
    choice, seen = user.window.show_panel("Layers").widget().map, []
    choice.setFocus()
    for key in ("Down", "End", "Home"):
        user.keys(key)
        seen.append([layer.name for layer in user.canvas.layers if layer.exclusive and layer.on])
    assert seen == [["sinr-map"], ["condition"], []]
    user.choose("layer-interference")
    assert choice.currentText() == "Interference"


def test_tool_keys_work_after_changing_the_channels(user):
    user.open(CLOSE)
    user.window.feature(Solve).channels.setFocus()
    user.keys("Up", "L")
    assert (user.solution.channels, user.canvas.tool.name) == (2, "link")


def test_tab_leads_from_the_canvas_through_each_dock_in_turn_and_back(user):
    user.open(CLOSE, problem="schedule")
    names = []
    while "Canvas" not in names and len(names) < 100:
        user.keys("Tab")
        names.append(QApplication.focusWidget().accessibleName())
    landmarks = ["Side panels", "Explanation", "Bottom panels", "Timeline", "Goal", "Canvas"]
    assert [name for name in names if name in landmarks] == landmarks


def test_escape_leaves_a_field(user):
    user.open(CLOSE)
    user.keys("Ctrl+F", "Esc", "L")
    assert user.canvas.tool.name == "link"


def test_another_problem_is_shown_whole(user):
    user.open(CLOSE, problem="schedule")
    user.keys(".", ".")
    assert user.focus.slot == 2
    user.editor.solving.set_options(problem="capacity")
    user.settle()
    assert user.focus.slot is None


def test_the_remark_on_a_change_of_problem_goes_with_that_problem(user):
    user.open(CLOSE)
    user.editor.turn_to_packets()
    assert "now “Deliver packets”" in user.notice("remark")
    user.editor.solving.set_options(problem="capacity")
    assert not user.notice("remark")


def test_a_remark_goes_with_its_tool(user):
    user.open(CLOSE)
    user.keys("P")
    user.click((5, 4.5))
    assert "starts at a node" in user.notice("remark")
    user.keys("V")
    assert not user.notice("remark")


def test_a_selected_link_shows_however_short_it_is(user):
    user.open(Instance.from_links([(0, 0), (500, 0)], [(1, 0), (501, 0)]))
    user.window.show_panel("Tables")  # the Inspector would outline it
    user.settle()
    beside = user.canvas.view.point(0.5, 0).toPoint() + QPoint(0, 8)
    before = user.canvas.grab().toImage().pixelColor(beside)
    user.focus.select(links=[0])
    after = user.canvas.grab().toImage().pixelColor(beside)
    assert abs(after.red() - before.red()) > 20


def test_the_table_of_links_hides_results_that_the_problem_does_not_have(user):
    panel, visible = user.window.show_panel("Tables"), {}
    for problem in ("multihop", "capacity", "schedule"):
        user.open(generate("mesh", n=4, packet_count=1), problem=problem)
        user.settle()
        titles = {each.title for i, each in enumerate(panel.model.listing.columns) if not panel.view.isColumnHidden(i)}
        visible[problem] = titles & {"Slot", "Ch", "From"}
    assert visible == {"multihop": {"From"}, "capacity": {"Ch", "From"}, "schedule": {"Slot", "Ch", "From"}}


def test_the_legend_drops_the_signs_of_nodes_rather_than_take_another_line(user):
    user.open(CLOSE)
    user.canvas.repaint()
    parts = (
        shown(user.canvas.layers, user.canvas.scene),
        user.canvas.scene,
        PAPER,
        QFontMetricsF(user.canvas.label_font),
    )
    one_line = Legend(*parts, 5000).height
    too_narrow = next(width for width in range(1000, 0, -10) if Legend(*parts, width).height > one_line)
    assert Legend(*parts, too_narrow, terse=True).height == one_line


def test_a_generator_offers_a_seed_only_if_it_matters():
    for name, kind in KINDS.items():
        first, second = (generate(name, seed=seed, base=CLOSE) for seed in (1, 2))
        assert kind.random != np.array_equal(first.lengths, second.lengths), name


def test_the_radio_form_has_a_row_for_each_attribute_and_refuses_contradictions(user):
    user.open(CLOSE)
    fields = user.window.show_panel("Radio").widget().fields
    assert list(fields) == list(attributes.RADIO)
    user.type_into(fields["power_levels_dbm"], "0, -25, -10")
    user.type_into(fields["margin_db"], "3")
    fields["power_per_node"].click()
    expected = Radio(power_levels_dbm=(-25, -10, 0), margin_db=3, power_per_node=True)
    assert (user.instance.radio, fields["power_levels_dbm"].text()) == (expected, "−25, −10, 0 dBm")
    user.type_into(fields["min_power_mw"], "5")
    assert "the minimum of 5 dBm" in fields["min_power_mw"].rejection
    assert user.instance.radio == expected
    user.keys("Esc", "Ctrl+Z")
    assert not fields["power_per_node"].isChecked()
