import math
import time

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from sinrgui import InputError, Instance, Radio, Solution, Transmissions, register_solver
from sinrgui.gui.features.compare import search_hint
from sinrgui.gui.features.compare.difference_layer import difference
from sinrgui.gui.features.compare.feature import Compare
from sinrgui.gui.features.compare.measures import MEASURES
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.appearance import theme
from sinrgui.model import Options
from sinrgui.solvers import run
from tests.plugins import own_solver_table  # noqa: F401

# Four links of 1 m. The first two share a receiver's spot almost, and cannot send together at β = 2; the third is
# 10 m away, which is too near for the paper's threshold and no harm in truth; the fourth is far from all.
RADIO = Radio(alpha=2, beta=2, noise_mw=1e-6, reference_loss_db=0)
FOUR = Instance.from_links([[0, 0], [2.1, 0], [0, 10], [900, 0]], [[1, 0], [1.1, 0], [1, 10], [901, 0]], radio=RADIO)


def sending(*links, bound=None):
    def solver(instance, options, monitor):
        return Solution(instance, options, Transmissions.of_links(instance, links, 0.0), bound=bound)

    return solver


def endless(instance, options, monitor):
    monitor.improved(Transmissions.of_links(instance, [0], 0.0))
    monitor.bounded(4)
    while True:
        monitor.progress("Thinking")
        time.sleep(0.002)


def tick_only(user, *names):
    panel = user.window.show_panel("Compare")
    user.settle()
    for name, row in panel.rows.items():
        if row.tick.isChecked() != (name in names):
            row.tick.click()
    user.settle()
    return panel


def compare(user, *names):
    panel = tick_only(user, *names)
    user.click(QPoint(9, 9), on=panel.button)
    user.settle()
    return panel


def figures(row):
    return [row.value.text(), *(cell.text() for cell in row.cells)]


def test_rows_give_value_gap_power_and_margin_and_a_click_shows_that_solution(user):
    register_solver("two", sending(0, 3))
    user.open(FOUR)
    panel = compare(user, "two", "exact")
    assert figures(panel.rows["exact"])[:2] == ["★ 3", "optimal"]
    margin_db = 10 * math.log10(1 / (1e-6 + 899**-2) / 2)
    assert figures(panel.rows["two"])[:4] == ["2", "33%", "3.0 dBm", f"{margin_db:.1f} dB"]
    assert (panel.rows["two"].bar.share, panel.rows["exact"].bar.share) == pytest.approx((2 / 3, 1))
    assert figures(panel.rows["search"]) == [""] * 5
    user.click(QPoint(9, 9), on=panel.rows["exact"].name)
    assert user.solution is user.window.feature(Compare).comparison.solution("exact")
    assert user.solving.options.solver == "exact"
    assert [name for name, row in panel.rows.items() if row.shown] == ["exact"]
    panel.bars.setCurrentText("Gap")
    assert (panel.rows["two"].bar.share, panel.rows["exact"].bar.share) == (1, 0)


def test_invalid_failing_and_unfit_solvers_are_told_in_their_rows_and_none_is_best(user):
    def refusing(instance, options, monitor):
        raise InputError("<b>too</b> small")

    register_solver("naive", sending(0, 1, 2, 3, bound=4))
    register_solver("broken", lambda *_: 1 / 0)
    register_solver("refusing", refusing)
    register_solver("planner", sending(0), problems=["schedule"])
    register_solver("one", sending(0))
    user.open(FOUR)
    panel = compare(user, "naive", "broken", "refusing", "one")
    rows = panel.rows
    assert figures(rows["naive"])[:2] == ["✗ 4", "–"]
    assert rows["naive"].remark.text().startswith("Not valid, with 2 violations: L1")
    assert "L2 in slot 1" in rows["naive"].remark.toolTip()
    assert figures(rows["one"])[:2] == ["★ 1", "–"]
    assert "ZeroDivisionError" in rows["broken"].remark.text()
    assert rows["refusing"].remark.text() == "<b>too</b> small"
    assert rows["planner"].isHidden()
    rows["naive"].setFocus()
    user.keys("Return")
    assert len(user.solution.verdict.violations) == 2


def test_a_bound_that_another_solver_beats_is_no_proof(user):
    register_solver("boastful", sending(0, bound=1))
    register_solver("two", sending(0, 3))
    user.open(FOUR)
    assert figures(compare(user, "boastful", "two").rows["boastful"])[:2] == ["1", "–"]


def test_an_edit_marks_the_results_out_of_date_and_undo_brings_them_back(user):
    user.open(FOUR)
    panel = compare(user, "exact")
    user.drag((900, 0), (700, 100))
    user.settle()
    user.click(QPoint(9, 9), on=panel.rows["exact"].name)
    assert panel.state.text().startswith("Out of date")
    assert user.solution.solver == "kesselheim"
    user.choose("undo")
    user.settle()
    assert panel.state.text().startswith("Proven: at most 3 fit")
    user.solving.set_options(channels=2)
    user.settle()
    assert panel.state.text().startswith("Out of date")
    user.open(Instance())
    assert not panel.isVisible()
    user.window.show_panel("Compare")
    assert (panel.rows["exact"].value.text(), panel.button.isEnabled()) == ("", False)


def test_a_partial_result_shows_while_running_and_stop_keeps_it(user, qtbot):
    register_solver("endless", endless)
    register_solver("later", sending(0))
    user.open(FOUR)
    panel = tick_only(user, "endless", "later")
    user.keys("F6")
    qtbot.waitUntil(lambda: figures(panel.rows["endless"])[:2] == ["★ 1", "75%"])
    assert [panel.rows[name].remark.text() for name in ("endless", "later")] == ["Running…", "Waiting"]
    user.click(QPoint(9, 9), on=panel.button)
    user.settle()
    assert panel.rows["endless"].value.text() == "★ 1"
    assert panel.rows["endless"].remark.text() == "Stopped early"
    assert panel.rows["later"].remark.text() == "Stopped before it had a result"
    user.keys("F6")
    user.drag((900, 0), (700, 100))
    user.settle(5)
    assert panel.state.text().startswith("Out of date")


def test_an_overlay_marks_what_only_one_of_two_results_sends(user):
    register_solver("a", sending(0, 2, 3))
    register_solver("b", sending(1, 3))
    user.open(FOUR)
    panel, layer = compare(user, "a", "b"), user.canvas.layer("difference")

    def legend():
        user.settle()
        user.canvas.grab()
        scene = user.editor.scene
        return [] if layer.refusal(scene) else [key.text for key in layer.legend(scene, theme())]

    panel.rows["a"].chosen.emit()
    assert legend() == []
    QTest.keyClick(panel.overlay, Qt.Key.Key_Down)
    assert legend() == ["only a: 2", "only b: 1"]
    panel.rows["b"].chosen.emit()
    assert legend() == ["only b: 1", "only a: 2"]
    user.drag((900, 0), (700, 100))
    assert legend() == []


def test_schedules_differ_in_the_chosen_slot_or_else_by_the_end_of_the_shorter():
    def schedule(*slots):
        return Solution(FOUR, Options(problem="schedule"), Transmissions.of_links(FOUR, range(4), 0.0, slot=slots))

    short, long = schedule(1, 2, 1, 1), schedule(2, 1, 3, 4)
    whole, first = difference(Scene(FOUR, short), long), difference(Scene(FOUR, short, slot=1), long)
    assert (whole.only_shown.tolist(), whole.only_other.tolist(), whole.when) == ([2, 3], [], " by slot 2")
    assert (first.only_shown.tolist(), first.only_other.tolist(), first.when) == ([0, 2, 3], [1], " in slot 1")


def test_total_power_counts_both_directions_and_does_not_overflow():
    sent = Transmissions.of_links(FOUR, [0], 4000.0, reverse_power_dbm=4000.0)
    power = next(measure for measure in MEASURES if measure.title == "Power")
    assert power.of(Solution(FOUR, Options(duplex=True), sent), None) == pytest.approx(4000 + 10 * np.log10(2))


@pytest.fixture
def no_pause(monkeypatch):
    monkeypatch.setattr(search_hint, "_PAUSE_MS", 1)


@pytest.mark.parametrize(("problem", "text"), [("capacity", "search fits 3"), ("schedule", "search needs 2 slots")])
def test_the_hint_offers_a_better_result_and_a_click_takes_that_very_one(no_pause, user, qtbot, problem, text):
    line = user.window.feature(Compare).hint
    user.open(FOUR, problem=problem)
    qtbot.waitUntil(line.isVisible)
    offered = line.better
    assert line.text() == text
    user.click(QPoint(9, 9), on=line)
    assert user.solution is offered
    assert (user.solving.options.solver, line.isVisible()) == ("search", False)


def test_no_search_runs_during_a_drag_or_on_a_large_network(no_pause, user, qtbot, monkeypatch):
    line, searched = user.window.feature(Compare).hint, []
    user.open(FOUR)
    qtbot.waitUntil(line.isVisible)
    monkeypatch.setattr(search_hint, "run", lambda instance, *_: searched.append(instance) or user.solving.solution)
    user.press((900, 0))
    user.move((700, 100))
    user.settle()
    qtbot.wait(30)
    assert (searched, line.isVisible()) == ([], False)
    user.release((700, 100))
    qtbot.waitUntil(lambda: searched == [user.instance])
    user.settle()
    assert not line.isVisible()  # that result was no better
    monkeypatch.setattr(search_hint, "_QUICK_SIZE", 3)
    user.open(FOUR)
    qtbot.wait(30)
    assert len(searched) == 1


def test_a_result_from_the_comparison_has_no_run_to_plot(user):
    user.open(FOUR)
    result = run(FOUR, Options(solver="search"))
    user.solving.solve()  # still running when the result is chosen
    user.solving.present(result)
    assert user.solution is result
    assert user.solving.samples == []


def test_progress_plots_the_steps_of_value_and_bound(user):
    def stepwise(instance, options, monitor):
        monitor.bounded(4)
        monitor.improved(Transmissions.of_links(instance, [0], 0.0))
        monitor.bounded(3)
        return Transmissions.of_links(instance, [0, 3], 0.0)

    register_solver("stepwise", stepwise, anytime=True)
    user.open(FOUR)
    panel = user.window.show_panel("Progress")
    assert panel.empty.isVisible()
    assert "search or exact" in panel.empty.text()
    user.solving.set_options(solver="stepwise")
    user.settle()
    assert panel.curves["value"].getData()[1].tolist() == [1, 1, 2, 2]
    assert panel.curves["bound"].getData()[1].tolist() == [4, 4, 3, 3]
    assert panel.outcome.text().startswith("stepwise · gap 33%")
    user.window.show_panel("Powers")
    assert "Progress" not in user.window.docks["bottom"].titles


def test_the_table_is_copied_and_exported(user, tmp_path, monkeypatch):
    user.open(FOUR)
    panel = compare(user, "kesselheim", "exact")
    panel.copy.click()
    header, *rows = (line.split("\t") for line in QGuiApplication.clipboard().text().splitlines())
    assert [[row[header.index(name)] for name in ("solver", "value", "bound")] for row in rows] == [
        ["kesselheim", "2", "3"],
        ["exact", "3", "3"],
    ]
    monkeypatch.setattr("sinrgui.gui.features.compare.panel.ask_save_path", lambda *_: tmp_path / "table.csv")
    panel.export.click()
    user.settle()
    assert (tmp_path / "table.csv").read_text().splitlines()[2].startswith("exact,capacity,1,yes,3,0,")
