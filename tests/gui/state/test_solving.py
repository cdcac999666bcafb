import threading
import time

import numpy as np
import pytest

from sinrgui.gui.features.solve.feature import Solve
from sinrgui.model import Instance, Options
from sinrgui.model.editing import edits
from sinrgui.solvers import Solver, run, solvers

rng = np.random.default_rng(1)
SENDERS = rng.uniform(0, 600, (300, 2))
MANY = Instance.from_links(SENDERS, SENDERS + rng.uniform(2, 15, (300, 2)))


@pytest.fixture
def plug_in(monkeypatch):
    return lambda function: monkeypatch.setitem(solvers(), "mine", Solver("mine", "", function, built_in=False))


def endless(started):
    def solve(instance, options, monitor):
        monitor.improved(run(instance, Options()))
        started.set()
        while True:
            monitor.progress("Thinking", 0.5)
            time.sleep(0.002)

    return solve


def test_a_burst_of_edits_ends_on_the_solution_of_the_last(user, qapp):
    user.open(MANY, problem="schedule")
    seen = []
    user.editor.scene_changed.connect(lambda: seen.append(user.editor.scene))
    for step in range(40):
        user.document.edit("Move", edits.move_nodes(user.instance, np.array([step]), np.array([[step * 7.0, 3.0]])))
        if step % 7 == 0:
            user.document.edit("Delete", edits.delete(user.instance, links=[step]))
        time.sleep(0.001 * (step % 5))
        qapp.processEvents()
    expected = run(user.instance, Options(problem="schedule"))
    assert user.solution.transmissions.slot.tolist() == expected.transmissions.slot.tolist()
    assert all(scene.current is None or scene.current.instance is scene.instance for scene in seen)


def test_with_live_off_an_edit_marks_the_result_out_of_date_until_solve(user):
    user.open(MANY)
    user.choose("live")
    user.document.edit("Move", edits.move_nodes(MANY, np.array([0]), np.array([[1.0, 1.0]])))
    assert user.solution is None
    assert user.window.status.result.text().startswith("Out of date")
    user.keys("F5")
    assert user.solution.instance is user.instance


def test_a_failing_solver_is_shown_and_the_document_survives(user, plug_in):
    plug_in(lambda *_: 1 / 0)
    user.open(MANY, solver="mine")
    assert "ZeroDivisionError" in user.notice("solver")
    assert (user.solution, user.instance) == (None, MANY)
    user.solving.set_options(solver="kesselheim")
    assert user.solution.valid
    assert not user.notice("solver")


def test_stop_keeps_the_best_so_far(user, plug_in, qtbot):
    plug_in(endless(threading.Event()))
    user.editor.open(MANY, chosen={"solver": "mine"})
    qtbot.waitUntil(user.window.status.stop.isVisible, timeout=30_000)
    user.window.status.stop.click()
    assert user.solution.value == run(MANY, Options()).value
    assert "Stopped early" in user.notice("solver")


def test_a_tighter_bound_reaches_the_status_bar_while_the_solver_runs(user, plug_in, qtbot):
    def solve(instance, options, monitor):
        monitor.improved(run(instance, Options()).replace(bound=290))
        monitor.bounded(250)
        while True:
            monitor.check()
            time.sleep(0.002)

    plug_in(solve)
    user.editor.open(MANY, chosen={"solver": "mine"})
    qtbot.waitUntil(lambda: "at most 250 fit" in user.window.status.result.text(), timeout=30_000)
    assert user.solving.worker.busy


def test_closing_in_mid_solve_ends_the_thread(user, plug_in, qtbot):
    started = threading.Event()
    plug_in(endless(started))
    user.editor.open(MANY, chosen={"solver": "mine"})
    qtbot.waitUntil(started.is_set, timeout=30_000)
    user.leave()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("sinrgui")]


def test_a_solver_is_disabled_with_the_reason_for_a_problem_that_it_does_not_handle(user):
    user.open(MANY, solver="uniform")
    bar = user.window.feature(Solve)
    bar.problem.setFocus()
    user.keys("R")
    entry = bar.solver.model().item(bar.solver.findText("uniform"))
    assert (user.solving.options.problem, user.solving.options.solver) == ("routing", "kesselheim")
    assert not entry.isEnabled()
    assert "not routing" in entry.toolTip()
    user.settle()
    assert "packet tool" in user.notice("solver")


@pytest.mark.parametrize("stuck_in", ["Python", "C"])
def test_stop_gives_the_window_back_from_a_plug_in_that_never_calls_its_monitor(user, plug_in, qtbot, stuck_in):
    threads, released = [], threading.Event()

    def deaf(*_):
        threads.append(threading.current_thread())
        while not released.wait(0.001 if stuck_in == "Python" else None):
            pass

    plug_in(deaf)
    user.editor.open(MANY, chosen={"solver": "mine"})
    qtbot.waitUntil(user.window.status.stop.isVisible, timeout=30_000)
    user.window.status.stop.click()
    assert (user.solution, user.window.status.result.text()) == (None, "Not solved: press Solve")
    user.solving.set_options(solver="uniform")
    assert user.solution.valid
    user.leave()
    if stuck_in == "C":
        released.set()
    threads[0].join(30)
    assert not threads[0].is_alive()


def test_during_the_first_solve_the_panels_say_so_and_after_stop_they_do_not(user, plug_in, qtbot):
    def slow(instance, options, monitor):
        while True:
            monitor.check()
            time.sleep(0.002)

    plug_in(slow)
    timeline, inspector = user.window.show_panel("Timeline"), user.window.show_panel("Inspector")
    user.editor.open(MANY, chosen={"solver": "mine"})
    assert timeline.view.scene.instance is MANY
    qtbot.waitUntil(lambda: (timeline.view.scene.awaited, inspector.title.text()) == ("Solving", "Solving…"))
    user.window.status.stop_work()
    qtbot.waitUntil(lambda: (timeline.view.scene.awaited, inspector.title.text()) == ("", "No solution yet"))


def test_with_live_off_the_inspector_follows_a_dragged_node(user):
    user.open(Instance.from_links([(0, 0), (0, 20)], [(10, 0), (10, 20)]))
    user.choose("live")
    user.click((0, 0))
    user.settle()
    user.drag((0, 0), (2, 5))
    user.settle()
    x, y = user.instance.positions[0][:2]
    assert y > 4
    fields = user.window.show_panel("Inspector").properties["node"].fields
    shown = [float(fields[axis].text().removesuffix("m")) for axis in "xy"]
    assert shown == pytest.approx([x, y], abs=0.01)
