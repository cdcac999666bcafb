from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QColor, QFont, QImage, QPainter

from sinrgui.analysis import manual_edits
from sinrgui.gui.canvas.charts import powers, timeline
from sinrgui.gui.canvas.charts.axis import Axis
from sinrgui.gui.canvas.charts.chart import paint_figure
from sinrgui.gui.canvas.charts.timeline_lanes import KINDS, Lanes
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import PAPER
from sinrgui.model import Instance, Options, Radio, verified
from sinrgui.model.editing import edits
from sinrgui.solvers import run
from tests.gui.chains import relay, star


def _pixels(paint, solution, **options):
    image = QImage(700, 400, QImage.Format.Format_RGB32)
    image.fill(QColor("black"))
    with QPainter(image) as painter:
        painter.fillRect(QRectF(50, 50, 600, 300), QColor("white"))
        paint(painter, QRectF(50, 50, 600, 300), Scene(solution.instance, solution), PAPER, QFont(), **options)
    return np.frombuffer(image.constBits(), np.uint32).reshape(400, 700).copy()


def test_ticks_are_round_and_apart():
    assert list(Axis((-43, 12), 110, 0, (-43, 12)).ticks(30)) == [-40, -20, 0]


def test_zoom_stops_at_the_closest_scale_and_at_the_whole():
    axis = Axis((0, 100), 0, 500, (0, 100), most_scale=50)
    assert axis.zoomed(1000, 250) == (45, 55)
    assert axis.zoomed(0.5, 250) is None


@pytest.mark.parametrize(
    ("kind", "count", "marks"), [("channels", 2, 3), ("links", 3, 3), ("nodes", 4, 6), ("packets", 1, 3)]
)
def test_each_kind_of_row_holds_every_hop_in_its_slot(kind, count, marks):
    solution = run(relay(), Options(problem="multihop", channels=2))
    lanes = Lanes(solution, kind)
    chart = timeline.Timeline(Scene(solution.instance, solution), QSizeF(600, 200), PAPER, QFont(), lanes)
    assert (lanes.count, len(lanes.marks.row)) == (count, marks)
    for mark, row in enumerate(lanes.marks.row):
        centre = chart.box_of(mark).center()
        assert (chart.mark_at(centre), chart.slot_at(centre)) == (mark, solution.transmissions.slot[row])


def test_a_packets_row_tells_where_it_waits_and_why_it_is_unserved():
    instance = edits.add_packets(star(), [(1, 0, (1, 0)), (2, 0, (2, 0)), (3, 0, ())])
    solution = run(instance, Options(problem="multihop"))
    lanes, (early, late) = Lanes(solution), solution.transmissions.item[np.argsort(solution.transmissions.slot)]
    assert lanes.whereabouts(late, 1) == f"waits at n{late + 2} in slot 1"
    assert lanes.whereabouts(early, 2) == "arrived at n1 in slot 1"
    assert "no fixed path" in lanes.remark(2)


@pytest.mark.parametrize("paint", [timeline.paint, partial(paint_figure, powers.Powers)])
def test_a_figure_keeps_to_its_rectangle_and_is_red_only_for_a_violation(paint):
    solution, red = run(star(), Options(problem="schedule")), QColor(PAPER.bad).rgb()
    valid, broken = _pixels(paint, solution), _pixels(paint, verified(manual_edits.set_power(solution, 0, -80)))
    assert (red in valid, red in broken) == (False, True)
    assert all(QColor(hue).rgb() in valid for hue in PAPER.hues[:3])
    broken[50:350, 50:650] = QColor("black").rgb()
    assert len(np.unique(broken)) == 1


@pytest.mark.parametrize("rows", KINDS)
def test_a_solution_with_no_transmission_is_drawn(rows):
    solution = run(edits.add_packets(star(), [(1, 0, ())]), Options(problem="multihop"))
    assert len(np.unique(_pixels(timeline.paint, solution, rows=rows))) > 2
    assert len(np.unique(_pixels(partial(paint_figure, powers.Powers), solution))) > 2


def test_an_infinite_sinr_stands_at_the_top():
    solution = run(Instance.from_links([(0, 0)], [(1, 0)], radio=Radio(noise_mw=0)), Options())
    plot = powers.Powers(Scene(solution.instance, solution), QSizeF(600, 200), PAPER, QFont()).plots[1]
    assert plot.points(np.array([0]), np.array([0]), 0)[0, 1] == pytest.approx(plot.area.top())
