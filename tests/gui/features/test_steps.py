import numpy as np

from sinrgui.gui.features.steps.stepping import Stepping
from tests.networks import on_a_line

# L2 bears 1.05 τ from L1 and is left out. There are three candidates, two powers and one scaling.
CLOSE_CALL = on_a_line((0, 1), (10, 12), (100, 103))
CROSSED = on_a_line((0, 10), (11, 0.5))


def opened(user, title, instance=CLOSE_CALL, **options):
    user.open(instance, **options)
    panel = user.window.show_panel(title)
    user.settle()
    return panel


def drawn(user):
    user.settle()
    return user.canvas.scene.solution.transmissions


def test_the_canvas_shows_each_step_and_then_the_result(user):
    panel = opened(user, "Steps")
    assert user.canvas.scene is user.editor.scene
    placed, powered = [], []
    for _ in range(6):
        panel.forward.click()
        placed.append(drawn(user).item.tolist())
        powered.append(int(np.isfinite(drawn(user).power_dbm).sum()))
    assert placed == [[0], [0], [0, 2], [0, 2], [0, 2], [0, 2]]
    assert powered == [0, 0, 0, 1, 2, 2]
    assert drawn(user).power_dbm.tolist() == user.solution.transmissions.power_dbm.tolist()
    panel.forward.click()
    assert user.canvas.scene is user.editor.scene


def test_the_slider_goes_to_a_step_with_its_verdict(user):
    panel = opened(user, "Steps")
    panel.slider.setValue(1)
    user.settle()
    assert "L2 is left out" in panel.sheets[0].text and "1.1 × τ" in panel.sheets[1].text
    assert user.canvas.scene.step.rejected.tolist() == [1]


def test_keys_step_with_the_dock_hidden_and_escape_ends(user):
    user.open(CLOSE_CALL)
    user.window.docks["bottom"].set_wanted(False)
    user.canvas.setFocus()
    user.keys("S", "S", "S", "Shift+S")
    user.settle()
    assert user.canvas.scene.number == 1 and user.canvas.layer("step").caption_top is not None
    user.keys("Escape")
    assert user.canvas.scene is user.editor.scene


def test_an_edit_or_another_tab_brings_the_result_back(user):
    opened(user, "Steps")
    for leave in (lambda: user.window.show_panel("Iteration"), lambda: user.document.edit("Edit", CROSSED)):
        user.choose("step-forward")
        assert len(drawn(user)) == 1
        leave()
        user.settle()
        assert user.canvas.scene is user.editor.scene


def test_play_goes_on_by_itself(user, qtbot):
    opened(user, "Steps")
    user.choose("play-steps")
    qtbot.waitUntil(lambda: user.window.feature(Stepping).number == 1, timeout=20_000)
    user.choose("play-steps")
    assert not user.window.feature(Stepping).playing


def test_another_solver_has_no_steps_and_the_switch_is_offered(user):
    panel = opened(user, "Steps", solver="uniform")
    assert "comes from uniform" in panel.sheets[0].text and not panel.forward.isEnabled()
    panel.switch.click()
    assert user.solution.solver == "kesselheim" and panel.forward.isEnabled()


def test_the_axis_of_a_lone_link_does_not_magnify_rounding_errors(user):
    panel = opened(user, "Iteration", on_a_line((0, 10)))
    low, high = panel.plot.viewRange()[1]
    assert low + 1 <= 10 * np.log10(2 * 1e-6 * 10**3) <= high - 1


def test_the_iteration_converges_for_a_cell_and_diverges_once_a_rival_joins(user):
    panel = opened(user, "Iteration", CROSSED)
    assert panel.run.found.outcome == "converges"
    for links in ([1], [0, 1]):
        user.focus.select(links=links)
        user.settle()
        assert panel.run.found.outcome == "diverges"
        # In two rounds, a power grows by the product of the two couplings.
        growth_db = panel.run.found.powers_dbm[-1] - panel.run.found.powers_dbm[-3]
        assert np.allclose(growth_db, 10 * np.log10(2 * (10 / 1) ** 3 * 2 * (10.5 / 0.5) ** 3))
