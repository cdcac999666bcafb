"""A protocol's rounds in the Steps panel."""

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

from sinrgui.gui.features.figures import feature as figures
from tests.networks import plane

CROWD = plane(0, 14, side=20)


@pytest.fixture
def panel(user):
    user.open(CROWD, problem="schedule", solver="contention")
    assert "Steps" in user.window.docks["bottom"].titles
    panel = user.window.show_panel("Steps")
    user.settle()
    return panel


def test_each_round_shows_its_slots_links_as_through_and_the_earlier_ones_as_done(user, panel):
    sent, collisions = user.solution.transmissions, 0
    for slot in range(1, user.solution.slots + 1):
        user.choose("step-forward")
        user.settle()
        scene = user.canvas.scene
        assert sorted(scene.senders[~scene.lost]) == sorted(sent.sender[sent.slot == slot])
        assert scene.settled.tolist() == sorted(sent.item[sent.slot < slot])
        assert np.isin(scene.culprits[scene.lost], scene.senders).all()
        assert user.canvas.controls.colour_by.isHidden()
        collisions += scene.lost.sum()
    assert collisions
    user.choose("step-forward")
    assert user.canvas.scene.current is user.solution
    assert user.canvas.controls.colour_by.isVisible()


def test_the_plot_counts_each_slots_links_and_a_click_goes_to_a_round(user, panel):
    plots = panel.plots
    assert plots.through.yData.tolist() == np.bincount(user.solution.transmissions.slot)[1:].tolist()
    assert (plots.bound.value(), plots.mean.yData[0]) == (user.solution.bound, 1 / 4)
    place = plots.outcomes.mapFromScene(plots.outcomes.getViewBox().mapViewToScene(QPointF(3, 1)))
    user.click(place, on=plots.outcomes)
    user.settle()
    assert user.canvas.scene.moment == f"round 3 of {user.solution.slots}"
    user.solving.set_options(solver="kesselheim")
    user.settle()
    assert (plots.isVisible(), panel.sheets[0].isVisible()) == (False, True)


def test_the_gif_has_a_frame_for_each_round(user, panel, tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "ask_save_path", lambda *_: tmp_path / "rounds.gif")
    user.choose("step-forward")
    user.settle()
    panel.film.click()
    QApplication.activeModalWidget().save.click()
    user.settle()
    with Image.open(tmp_path / "rounds.gif") as film:
        assert film.n_frames == user.solution.slots
