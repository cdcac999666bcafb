import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import sinrgui
from sinrgui.gui.features.simulation import controls
from sinrgui.gui.features.simulation.expected import ExpectedDelivery
from sinrgui.gui.state.attempt_scene import AttemptScene
from tests.networks import on_a_line, plane, relay

CROWD = plane(0, 6, side=25)


def open_panel(user, instance, **options):
    user.open(instance, **{"problem": "schedule", "solver": "exact"} | options)
    panel = user.window.show_panel("Simulation")
    user.settle()
    return panel


def column(table, heading):
    model = table.model()
    headings = [model.headerData(each, Qt.Orientation.Horizontal) for each in range(model.columnCount())]
    return [model.index(row, headings.index(heading)).data() for row in range(model.rowCount())]


def test_a_link_with_no_margin_is_expected_to_deliver_half_and_a_click_opens_the_panel(user):
    expected = user.window.feature(ExpectedDelivery)
    user.open(on_a_line((0, 10)), solver="exact")
    user.qtbot.waitUntil(expected.isVisible)
    assert int(expected.text().partition("%")[0]) == pytest.approx(50, abs=4)
    expected.click()
    assert user.window.docks["bottom"].current.title == "Simulation"
    user.document.edit("Move", on_a_line((0, 20)))
    assert not expected.isVisible()


def test_the_worst_link_comes_first_and_a_click_selects_it(user):
    table = open_panel(user, CROWD).table
    deliveries = sinrgui.simulate(CROWD, user.solution).item_deliveries
    assert column(table, "Delivery") == [f"{share:.1%}" for share in np.sort(deliveries)]
    user.click(table.visualRect(table.model().index(0, 0)).center(), on=table.viewport())
    assert user.focus.selection.only.number == deliveries.argmin()


def test_playing_shows_the_losses_of_each_slot_until_esc_or_an_edit(user):
    panel, lost = open_panel(user, CROWD), []
    for _ in range(user.solution.slots):
        panel.forward.click()
        lost += user.canvas.scene.senders[user.canvas.scene.lost].tolist()
        user.canvas.repaint()
    first_frame = sinrgui.simulate(CROWD, user.solution, frames=1)
    assert sorted(lost) == sorted(user.solution.transmissions.sender[first_frame.successes == 0]) != []
    user.canvas.setFocus()
    user.keys("Esc")
    assert user.canvas.scene.current is user.solution
    panel.play.click()
    assert isinstance(user.canvas.scene, AttemptScene)
    user.document.edit("Move", CROWD.replace(positions=CROWD.positions * 2))
    user.settle()
    assert (panel.player.playing, panel.found.solution.instance) == (False, user.instance)


def test_without_fading_packets_arrive_end_to_end(user):
    panel = open_panel(user, relay(0, 6), problem="multihop", solver="kesselheim")
    user.type_into(panel.form.sigma, "0")
    user.settle()
    assert set(column(panel.table, "End to end")) == {"100%"}


def test_past_the_stable_load_the_queue_grows_by_the_excess(user):
    panel = open_panel(user, on_a_line((0, 10)).replace(settings={"load": 0.2}))
    assert panel.plot.limit.value() == pytest.approx(0.5, abs=0.04)
    QTest.keyClick(panel.form.slider, Qt.Key.Key_End)
    user.settle()
    for _ in range(2):
        panel.player.step(-1)  # to the first of 200 frames, and round to the last
    user.canvas.repaint()
    assert user.canvas.scene.waiting.tolist() == [pytest.approx(200 * (panel.form.load - 0.5), abs=35), 0]


def test_a_trace_is_replayed_and_one_of_another_site_is_refused(user, tmp_path, monkeypatch):
    panel, path = open_panel(user, on_a_line((0, 10))), tmp_path / "trace.csv"
    monkeypatch.setattr(controls, "ask_open_path", lambda *_: path)
    for names, said in ((user.instance.node_ids, "100% delivered"), ("yz", "no reading between")):
        path.write_text(f"src,dst,rssi\n{names[0]},{names[1]},-20\n")
        panel.form.mode.activated.emit(2)
        user.settle()
        assert said in panel.sheet.entries[0].text


def test_too_many_frames_are_refused_in_the_field(user):
    panel = open_panel(user, CROWD)
    user.type_into(panel.form.frames, "20")
    user.type_into(panel.form.frames, "2e6")
    user.settle()
    assert "1,000,000" in panel.form.frames.rejection
    assert panel.found.frames == 20


def test_a_plan_with_rates_is_simulated_with_no_load(user):
    panel = open_panel(
        user, on_a_line((0, 10), max_power_mw=1).replace(settings={"load": 0.2}), problem="throughput", solver="uniform"
    )
    assert (panel.form.traffic.isVisible(), panel.found.traffic) == (False, None)
    assert panel.found.delivery == pytest.approx(0.5, abs=0.1)  # Shannon's rate leaves no margin
