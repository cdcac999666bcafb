import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from sinrgui import Radio
from sinrgui.gui.features.solve.feature import Solve
from sinrgui.gui.shell.preset_box import PresetBox
from sinrgui.gui.state import stoppable_run
from sinrgui.gui.state.radio_choice import radio_named
from sinrgui.model.presets import PRESETS
from sinrgui.solvers.robust import annealing
from tests.networks import on_a_line, plane

CROWD = plane(0, 6, side=25)


@pytest.fixture(autouse=True)
def _brief(monkeypatch):
    monkeypatch.setattr(annealing, "_MOVES_EACH", 20)


@pytest.fixture
def panel(user):
    user.open(CROWD, problem="schedule", solver="search")
    panel = user.window.show_panel("Robustness")
    user.settle()
    return panel


def test_a_click_adopts_that_very_plan_and_undo_takes_it_back(user, panel):
    before, point = user.solution, panel.curve.points[2]
    user.click(panel.plot.place_of(point), on=panel.plot.widget)
    assert user.solution is point.plan
    assert user.solving.options.slots == before.slots + 1
    assert panel.curve.points[2] is point
    QTest.keyClick(panel.plot.widget, Qt.Key.Key_Left)
    assert user.solution is panel.curve.points[1].plan
    user.choose("undo")
    user.choose("undo")
    assert (user.solution.slots, user.solving.options.slots) == (before.slots, None)


def test_an_edit_brings_new_points_and_with_live_off_the_old_ones_cannot_be_chosen(user, panel):
    user.document.edit("Move", CROWD.replace(positions=CROWD.positions * 2))
    user.settle()
    assert {point.plan.instance is user.instance for point in panel.curve.points} == {True}
    user.solving.set_live(False)
    user.choose("undo")
    user.settle()
    user.click(panel.plot.place_of(panel.curve.points[2]), on=panel.plot.widget)
    assert user.solving.options.slots is None
    panel.button.click()
    user.settle()
    assert panel.curve.points[0].plan.instance is CROWD


def test_stop_ends_the_curve_until_it_is_asked_for_again(user, panel):
    count = len(panel.curve.points)
    panel.curve.compute()
    panel.refresh()
    panel.button.click()
    user.settle()
    assert len(panel.curve.points) < count
    assert panel.button.isVisible()
    panel.button.click()
    user.settle()
    assert len(panel.curve.points) == count


def test_too_few_slots_show_the_shortest_and_say_so(user):
    user.open(on_a_line((0, 10), (20, 10)), problem="schedule")
    form = user.window.feature(Solve).options
    user.type_into(form.slots, "1")
    assert user.solution.slots == 2
    assert "No solution in 1 slot exists" in user.solution.notes[0]
    assert form.powers.currentText() == "robust"
    user.solving.set_options(problem="capacity")
    assert (user.solving.options.slots, form.slots.isHidden()) == (None, True)


@pytest.mark.parametrize("options", [{"powers": "robust"}, {"slots": 6}])
def test_a_drag_gets_quick_answers_and_the_robust_plan_waits_for_its_end(user, monkeypatch, options):
    user.open(CROWD, problem="schedule", **options)
    made, make = [], stoppable_run.made_robust
    monkeypatch.setattr(stoppable_run, "made_robust", lambda *args, **more: made.append(1) or make(*args, **more))
    monkeypatch.setattr(stoppable_run, "_REST_SECONDS", 60)
    for step in range(1, 4):
        user.document.edit("Move", CROWD.replace(positions=CROWD.positions * (1 + step / 1000)), gesture="drag")
        user.qtbot.waitUntil(lambda: user.solving.current is not None)
    assert not made
    monkeypatch.setattr(stoppable_run, "_REST_SECONDS", 0)
    user.document.edit("Move", CROWD.replace(), gesture="drag")
    assert user.solution.valid
    assert made == [1]


def test_a_real_chip_chooses_robust_powers_in_the_same_undo_step(user):
    user.open(CROWD)
    box = user.window.findChild(PresetBox) or user.window.show_panel("Radio").findChild(PresetBox)
    box.textActivated.emit("TI CC2420")
    assert (user.solution.options.powers, user.instance.radio.chip.name) == ("robust", "cc2420")
    assert box.currentText() == "TI CC2420"
    user.choose("undo")
    assert (user.instance, user.solving.options.powers, box.currentIndex()) == (CROWD, "recursive", -1)


def test_a_chip_keeps_a_site_that_the_user_has_set():
    assert radio_named(PRESETS["wifi6"].title, Radio(alpha=3.7, margin_db=2)) == Radio.preset(
        "wifi6", alpha=3.7, reference_loss_db=40, margin_db=2
    )
    assert radio_named(PRESETS["wifi6"].title, Radio()) == Radio.preset("wifi6")
    assert radio_named(PRESETS["wifi6-outdoor"].title, Radio(alpha=3.7)) == Radio.preset("wifi6-outdoor")
