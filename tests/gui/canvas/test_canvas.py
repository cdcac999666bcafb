"""The canvas's quick ways of drawing and picking, against plain ones."""

import gc
import weakref

import numpy as np
import pytest
from PySide6.QtCore import QMarginsF, QPointF
from PySide6.QtGui import QFont, QImage, QPainter
from scipy.ndimage import binary_dilation

from sinrgui.gui.canvas.first_view import bulk
from sinrgui.gui.canvas.hairlines import hairlines
from sinrgui.gui.canvas.projection import Projection, clipped
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.widgets.theme import LIGHT
from sinrgui.model import Instance
from sinrgui.model.editing import edits

random = np.random.default_rng(0)
SENDERS = random.uniform(-450, 450, (9000, 2))
CROWD = Instance.from_links(SENDERS, SENDERS + random.normal(0, 3, SENDERS.shape))
VIEW = Viewport(800, 700, scale=1)


def inked(draw):
    image = QImage(800, 700, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        draw(Sketch(painter, Projection(CROWD, VIEW), LIGHT, QFont()))
    return np.frombuffer(bytes(image.constBits()), np.uint32).reshape(700, 800) != 0xFFFFFFFF


def test_a_crowd_is_drawn_where_its_lines_are():
    quick = inked(lambda sketch: hairlines(sketch, CROWD.senders, CROWD.receivers, "black"))
    plain = inked(lambda sketch: sketch.lines(sketch.projection.link_segments(np.arange(9000)), "black", 1.01))
    near, inner = np.ones((5, 5), bool), np.s_[4:-4, 4:-4]
    assert plain.sum() > 20_000
    assert not (plain & ~binary_dilation(quick, near))[inner].any()
    assert not (quick & ~binary_dilation(plain, near))[inner].any()


def test_a_click_picks_the_nearest_link():
    projection, shares = Projection(CROWD, VIEW), np.linspace(0, 1, 60)[:, None, None]
    along = VIEW.to_pixels(SENDERS * (1 - shares) + CROWD.positions[CROWD.receivers] * shares)
    for x, y in np.random.default_rng(1).uniform(0, 700, (25, 2)):
        away = np.hypot(along[..., 0] - x, along[..., 1] - y).min(axis=0)
        picked = projection.link_at(QPointF(x, y))
        assert away.min() > 5.9 if picked is None else away[picked] == pytest.approx(away.min(), abs=0.1)


def test_a_line_to_a_very_far_node_keeps_its_direction():
    (start, end), (back, there) = clipped(np.array([[[10, 20], [2e90, 1e90]], [[2e90, 1e90], [10, 20.0]]]), VIEW)
    assert start.tolist() == there.tolist() == [10, 20]
    assert end.tolist() == back.tolist()
    assert 800 < end[0] < 1e4
    assert (end[1] - 20) / (end[0] - 10) == pytest.approx(0.5)


def test_a_far_outlier_does_not_shrink_the_first_view():
    view = VIEW.fitted(bulk(Instance.from_links(SENDERS[:15], np.vstack([SENDERS[15:29], [4e6, 0]]))), QMarginsF())
    assert view == VIEW.fitted(SENDERS[:29], QMarginsF())


def test_a_long_drag_keeps_two_states_and_they_share_all_but_positions(user):
    user.solving.set_live(False)
    user.open(CROWD)
    gesture, states = object(), []
    for step in range(50):
        user.document.edit(
            "Move", edits.move_nodes(user.instance, np.array([0]), np.array([[step, 0.0]])), gesture=gesture
        )
        states.append(weakref.ref(user.instance))
    user.settle()
    gc.collect()
    assert sum(state() is not None for state in states) == 1
    assert user.instance.senders is CROWD.senders
    assert user.instance.node_ids is CROWD.node_ids


def test_a_panel_that_opens_cuts_no_network_that_was_wholly_in_view(user):
    user.open(Instance.from_links([(0, 0), (0, 100)], [(10, 0), (10, 100)]))
    user.click((40, 50))
    height = user.canvas.height()
    user.window.show_panel("Powers")
    user.settle()
    rows = user.canvas.view.to_pixels(user.instance.positions)[:, 1]
    assert user.canvas.height() < height - 50
    assert rows.min() > 0 and rows.max() < user.canvas.height() - 20
