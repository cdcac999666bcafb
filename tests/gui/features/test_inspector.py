import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from sinrgui.gui.features.solve.feature import Solve
from sinrgui.gui.state.focus import Item
from sinrgui.model import Instance, Options, Packet, Solution, Transmissions
from tests.networks import RADIO, on_a_line

# At α = 3 and β = 2, τ is 1/540. L2 bears (1/12)³ + (1/9)³ = 1.05 τ from L1, so the paper's algorithm leaves it out.
CLOSE_CALL = on_a_line((0, 1), (10, 12), (100, 103))
# Each sender is nearer to the other's receiver than to its own.
CROSSED = on_a_line((0, 10), (11, 0.5), (100, 101))


def inspect(user, instance, link=None, **options):
    user.open(instance, **options)
    panel = user.window.show_panel("Inspector")
    if link is not None:
        user.focus.select(links=[link])
    user.settle()
    return panel


def value(panel, text):
    return next(entry.value for entry in panel.sheet.entries if entry.text == text)


def spot(panel, text):
    return panel.sheet.area_of(next(i for i, each in enumerate(panel.sheet.entries) if each.text == text)).center()


def culprits(user):
    return user.canvas.layer("culprits").blame


def test_a_click_on_a_link_that_is_in_gives_its_budget(user):
    panel = inspect(user, CLOSE_CALL)
    user.click((101.5, 0))
    user.settle()
    first, third = 10 ** (user.solution.transmissions.power_dbm / 10)
    signal, heard, noise = third / 3**3, first / 103**3, 1e-6
    assert (panel.title.text(), panel.state.text()) == ("L3", "In")
    assert value(panel, "SINR") == f"{10 * np.log10(signal / (heard + noise)):.1f} dB"
    assert value(panel, "Noise") == "−60.0 dBm"
    assert value(panel, "noise") == f"{noise / (heard + noise):.0%}"


def test_a_link_that_was_left_out_shows_its_load_and_that_it_would_fit(user):
    panel = inspect(user, CLOSE_CALL, 1)
    assert value(panel, "channel 1") == f"{540 * (1 / 12**3 + 1 / 9**3):.2g} × τ ✗"
    assert value(panel, "L1") == "100%"
    assert "There is room: L2 would fit in channel 1" in panel.sheet.text
    assert [(ray.link, ray.share) for ray in culprits(user).rays] == [((0, 1), 1.0)]


def test_a_link_that_cannot_fit_names_and_marks_what_blocks_it(user):
    panel = inspect(user, CROSSED, 1)
    assert "L2 cannot share channel 1 with L1 at any powers." in panel.sheet.text
    assert culprits(user).blockers == ((CROSSED.senders[0], CROSSED.receivers[0]),)


def test_violations_come_first_and_the_worst_of_them_leads(user):
    panel = inspect(user, CROSSED)
    sent = Transmissions.of_links(CROSSED, [0, 1], 0.0)
    user.document.edit_solution("Open", Solution(CROSSED, Options(), sent, source="file"))
    user.settle()
    assert [each.text for each in panel.sheet.entries][3:6] == ["2 violations", "L2", "L1"]
    assert value(panel, "L2") == f"{10 * np.log10(2 * (10.5 / 0.5) ** 3):.1f} dB short; worst interferer L1"


def test_a_bar_lights_its_link_and_a_click_goes_there(user):
    panel = inspect(user, CLOSE_CALL, 1)
    user.move(spot(panel, "L1"), on=panel.sheet.viewport())
    assert user.focus.hover == Item("link", 0, 0)
    user.click(spot(panel, "L1"), on=panel.sheet.viewport())
    user.settle()
    assert panel.title.text() == "L1"


def test_the_keyboard_reaches_the_bars(user):
    panel = inspect(user, CLOSE_CALL, 1)
    panel.sheet.setFocus()
    user.keys("Down", "Return")
    assert user.focus.selection.links.tolist() == [0]


def test_a_page_from_before_a_deletion_selects_nothing_wrong(user):
    panel = inspect(user, CLOSE_CALL, 1)
    user.document.edit("Replace", on_a_line((5, 6)).replace(link_ids=("other",)))
    panel.sheet.activated.emit(Item("link", 2, 1))
    assert not len(user.focus.selection)


def test_with_nothing_selected_it_gives_w_and_the_links_that_are_out(user):
    panel = inspect(user, CLOSE_CALL)
    measure = 1 / 12**3 + 1 / 9**3 + 1 / 103**3 + 1 / 99**3
    assert "2 of 3 links" in panel.sheet.text
    assert value(panel, "W") == f"{measure:.3g}, at L1"
    user.click(spot(panel, "L2"), on=panel.sheet.viewport())
    assert user.focus.selection.links.tolist() == [1]


def test_several_links_are_asked_whether_they_could_share_a_cell(user):
    panel = inspect(user, CROSSED)
    for links, answer in (([0, 2], "Yes"), ([0, 1, 2], "No: no powers make L1 and L2 work together.")):
        user.focus.select(links=links)
        user.settle()
        assert answer in panel.sheet.text


def test_a_packet_is_followed_hop_by_hop_and_keeps_its_hop_through_an_edit(user):
    chain = on_a_line((0, 5), (5, 10), (10, 15)).replace(packets=(Packet("P", 0, 3, (0, 1, 2, 3)),))
    panel = inspect(user, chain)
    user.focus.select(packets=[0])
    user.settle()
    panel.later.click()
    user.settle()
    user.type_into(panel.form.powers[0], "7")
    user.settle()
    sent = user.solution.transmissions
    assert panel.subtitle.text().startswith("hop 2 of 3 · at5 → at10")
    assert sent.power_dbm[sent.sender == 1].tolist() == [7]


def test_putting_in_and_taking_out_are_undoable_hand_edits_that_pause_live(user):
    panel, live = inspect(user, CLOSE_CALL, 1), user.window.feature(Solve).live
    panel.form.buttons["put-in"].click()
    assert (user.solution.value, user.solution.valid, user.solution.source) == (3, True, "hand")
    assert "Live is paused" in user.notice("hand") and not live.isEnabled()
    user.focus.select(links=[0, 2])
    user.choose("take-out")
    assert user.solution.transmissions.item.tolist() == [1]
    user.document.history.undo()
    assert user.solution.value == 3
    user.choose("back-to-solver")
    assert (user.solution.value, user.solution.source, user.notice("hand")) == (2, "solver", "")
    user.document.history.undo()
    user.open(CROSSED)
    assert live.isEnabled()


def test_an_edit_of_the_network_does_not_make_an_opened_solution_hand_edited(user):
    panel = inspect(user, CROSSED)
    sent = Transmissions.of_links(CROSSED, [0], 0.0)
    user.document.edit_solution("Open", Solution(CROSSED, Options(), sent, bound=2, source="file"))
    user.document.edit("Edit", CLOSE_CALL)
    assert (user.solution.instance, user.solution.bound) == (CLOSE_CALL, None)
    assert panel.subtitle.text() == "from a file"


def test_too_little_power_is_a_violation_that_fix_powers_mends(user):
    panel = inspect(user, on_a_line((0, 10)), 0)
    needed_dbm = 10 * np.log10(2 * 1e-6 * 10**3)
    user.type_into(panel.form.powers[0], "1 uW")
    assert user.solution.verdict.violations[0].short_db == pytest.approx(needed_dbm + 30)
    assert panel.state.text() == "Violation" and "3.0 dB short of β" in panel.sheet.text
    user.choose("fix-powers")
    assert user.solution.valid and user.solution.transmissions.power_dbm[0] == pytest.approx(needed_dbm, abs=1e-3)


def test_fix_powers_marks_the_minimal_set_until_the_next_edit(user):
    inspect(user, CROSSED, 1)
    user.choose("put-in")
    assert not user.solution.valid
    user.choose("fix-powers")
    user.settle()
    assert "no powers make L1 and L2 work together" in user.notice("impossible")
    assert len(user.canvas.layer("impossible").blame.blockers) == 2
    user.choose("take-out")
    assert user.canvas.layer("impossible").blame is None and not user.notice("impossible")


def test_a_drag_of_the_power_is_one_undo_step_and_escape_takes_it_back(user):
    slider = inspect(user, CLOSE_CALL, 0).form.sliders[0]
    before, middle = user.solution.transmissions.power_dbm[0], slider.rect().center()
    user.drag(middle, middle + QPoint(30, 0), on=slider)
    assert user.solution.transmissions.power_dbm[0] > before + 5 and user.document.history.count() == 1
    user.document.history.undo()
    user.settle()
    user.press(middle, on=slider)
    user.move(middle - QPoint(30, 0), on=slider)
    assert user.solution.transmissions.power_dbm[0] < before - 5
    QTest.keyClick(slider, Qt.Key.Key_Escape)
    user.release(middle - QPoint(30, 0), on=slider)
    assert user.document.override is None


def test_nudges_of_the_power_are_one_undo_step(user):
    slider = inspect(user, CLOSE_CALL, 0).form.sliders[0]
    before = user.solution.transmissions.power_dbm[0]
    slider.setFocus()
    for _ in range(2):
        user.keys("Right")
        user.settle()
    assert user.solution.transmissions.power_dbm[0] == pytest.approx(before + 1, abs=0.051)
    assert user.document.history.count() == 1


def test_a_link_is_moved_to_another_channel(user):
    panel = inspect(user, CROSSED, 1, channels=2)
    user.type_into(panel.form.cell.channel, "1")
    assert user.solution.transmissions.channel.tolist() == [1, 1, 1] and not user.solution.valid


def test_the_report_leads_to_the_worst_triple(user):
    distances = np.array([[0, 1, 10], [1, 0, 1], [10, 1, 0]], float)
    positions = np.array([[0, 0], [1, 1], [2, 0]], float)
    user.open(Instance(("a", "b", "c"), positions, ("L",), [0], [1], radio=RADIO, distances=distances))
    panel = user.window.show_panel("Report")
    user.settle()
    assert "5 times as long as" in value(panel, "Triangle inequality")
    user.click(spot(panel, "Triangle inequality"), on=panel.sheet.viewport())
    assert user.focus.selection.nodes.tolist() == [0, 1, 2]


def test_a_blocked_link_is_swapped_with_its_blocker(user):
    panel = inspect(user, CROSSED, 1)
    assert panel.form.swap.text() == "Swap with L1"
    user.click(panel.form.swap.rect().center(), on=panel.form.swap)
    user.settle()
    assert user.solution.valid and sorted(user.solution.transmissions.item) == [1, 2]
    assert not panel.form.swap.isVisible() and panel.state.text() == "In"


def test_a_hop_is_taken_out_and_put_in_again_between_its_neighbours(user):
    chain = on_a_line((0, 5), (5, 10), (10, 15)).replace(packets=(Packet("P", 0, 3, (0, 1, 2, 3)),))
    panel = inspect(user, chain, solver="search")
    user.focus.select(packets=[0])
    user.settle()
    panel.later.click()
    user.choose("take-out")
    user.settle()
    assert len(user.solution.transmissions) == 2 and "The hop P (at5 → at10) is missing." in panel.sheet.text
    user.choose("put-in")
    user.settle()
    sent = user.solution.transmissions
    assert user.solution.valid and sent.slot[np.argsort(sent.sender)].tolist() == [1, 2, 3]


def test_the_slider_goes_from_level_to_level(user):
    slider = inspect(user, on_a_line((0, 10), power_levels_dbm=(-25, -15, 0)), 0).form.sliders[0]
    slider.setFocus()
    for expected_dbm in (-15, 0):
        user.keys("Right")
        user.settle()
        assert user.solution.transmissions.power_dbm.tolist() == [expected_dbm] and user.solution.valid


def test_a_node_is_renamed_moved_and_given_an_antenna(user):
    panel = inspect(user, CLOSE_CALL)
    user.click((100, 0))
    user.settle()
    user.type_into(panel.title, "<b>gate")
    for name, text in (("y", "2"), ("z", "150 cm"), ("antenna_dbi", "3"), ("max_power_mw", "-5")):
        user.type_into(panel.properties["node"].fields[name], text)
    user.settle()
    node = user.instance.node_index["<b>gate"]
    assert user.instance.positions[node].tolist() == [100, 2, 1.5] and panel.title.text() == "<b>gate"
    assert user.instance.node_attributes["antenna_dbi"][node] == 3
    assert user.instance.node_attributes["max_power_mw"][node] == pytest.approx(10**-0.5)
    assert user.document.history.count() == 5 and not panel.properties["link"].isVisible()


def test_a_name_that_is_taken_changes_nothing(user):
    panel = inspect(user, CLOSE_CALL, 0)
    user.type_into(panel.title, "L2")
    assert user.instance.link_ids == CLOSE_CALL.link_ids and panel.title.text() == "L1"


def test_several_links_show_what_they_share_and_are_edited_together(user):
    panel = inspect(user, CLOSE_CALL.replace(link_attributes={"beta": [4, np.nan, np.nan]}))
    user.focus.select(links=[0, 1])
    user.settle()
    fields = panel.properties["link"].fields
    assert (fields["beta"].text(), fields["beta"].placeholderText(), fields["weight"].text()) == ("", "mixed", "1")
    user.type_into(fields["beta"], "10 dB")
    assert user.instance.link_attributes["beta"][:2].tolist() == [10, 10]
    user.click(QPoint(6, panel.on.height() // 2), on=panel.on)
    user.settle()
    assert user.solution.transmissions.item.tolist() == [2] and not panel.on.isChecked()
    user.focus.select(links=[1, 2])
    user.settle()
    assert panel.on.checkState() == Qt.CheckState.PartiallyChecked
    user.click(QPoint(6, panel.on.height() // 2), on=panel.on)
    assert user.instance.budget.off.tolist() == [True, False, False]
