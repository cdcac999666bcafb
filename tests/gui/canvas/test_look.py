"""Colours, labels, heights and framing, as a person at the window or a reader of a figure meets them."""

import re
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QFontMetricsF

import sinrgui
from sinrgui.cli import main
from sinrgui.generators import generate
from sinrgui.gui.canvas import labels
from sinrgui.gui.canvas.charts.powers import Powers
from sinrgui.gui.canvas.colouring import by_colour
from sinrgui.gui.canvas.first_view import bulk
from sinrgui.gui.canvas.heights import height_bands
from sinrgui.gui.canvas.image_files import image
from sinrgui.gui.canvas.layer import shown
from sinrgui.gui.features.figures.figure import Figure, Plane
from sinrgui.gui.features.timeline.powers_panel import PowersView
from sinrgui.gui.state.focus import Item
from sinrgui.gui.state.look import Look
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.text import shortened
from sinrgui.gui.widgets.theme import LIGHT, PAPER
from sinrgui.model import Instance, Monitor, Radio


def network(positions, links, **more):
    senders, receivers = np.array(links).T
    ids = {
        "node_ids": tuple(f"n{i}" for i in range(len(positions))),
        "link_ids": tuple(f"L{i}" for i in range(len(links))),
    }
    return Instance(positions=np.array(positions, float), senders=senders, receivers=receivers, **ids, **more)


def poles():
    """Three nodes above one another, whose lowest sends to the highest and to a node 10 m away."""
    return network([(0, 0, 1), (0, 0, 3), (0, 0, 2), (10, 0, 1)], [(0, 1), (0, 3)])


def star(**more):
    return network([(0, 0), (10, 0), (0, 10), (-10, 0), (0, -10)], [(1, 0), (2, 0), (3, 0), (4, 0)], **more)


def legend_of(layers, scene):
    return [entry.text for layer in shown(layers, scene) for entry in layer.legend(scene, PAPER)]


def written(figure, monkeypatch):
    """The labels of a figure with their areas, and its legend."""
    plane, found = Plane(figure, Monitor()), []
    monkeypatch.setattr(labels, "paint_label", lambda sketch, label, area: found.append((label, area, sketch.view)))
    image(plane.page(figure.scene), 24)
    return found, legend_of(plane.layers, figure.scene)


@pytest.mark.parametrize("word", [None, "channel", "slot", "margin", "power"])
def test_a_transmission_keeps_its_colour_when_one_slot_is_shown(word):
    solution = sinrgui.solve(generate("pairs", n=40), problem="schedule", channels=2)

    def colours(slot):
        scene = Scene(solution.instance, solution, slot, look=Look(word))
        return {row: colour.name() for colour, rows in by_colour(LIGHT, scene, scene.rows) for row in rows.tolist()}

    assert len(set(colours(None).values())) > 1
    assert colours(2) and colours(2).items() <= colours(None).items()


def test_colour_by_is_chosen_on_the_canvas_and_outlasts_the_document(user, qtbot):
    user.open(star(), problem="schedule")
    assert "slot 4" in legend_of(user.canvas.layers, user.canvas.scene)
    qtbot.keyClick(user.canvas.controls.colour_by, Qt.Key.Key_Down)
    user.canvas.switch_layer("sinr-map", True)
    user.open(star())
    assert "margin" in legend_of(user.canvas.layers, user.canvas.scene)
    assert not user.canvas.layer("sinr-map").on


def test_a_selection_dims_the_other_links(user):
    user.open(network([(0, 0), (10, 0), (0, 300), (300, 300)], [(0, 1), (2, 3)]), problem="schedule")

    def lightness():
        picture = user.canvas.grab().toImage()
        return min(picture.pixelColor(user.pixel((150, 300)) + QPoint(0, d)).lightness() for d in (-1, 0, 1))

    before = lightness()
    user.click((0, 0))
    assert lightness() > before + 40
    user.keys("Esc")
    assert lightness() == before


def test_labels_touch_no_node_no_link_and_no_other_label_and_all_are_accounted_for(monkeypatch):
    instance = generate("mesh", n=45, packet_count=0)
    instance = network(
        instance.positions, [(a, b) for a, b in zip(instance.senders, instance.receivers, strict=True) if a < b][:60]
    )
    solution = sinrgui.solve(instance, problem="schedule", channels=2)
    found, legend = written(Figure(Scene(instance, solution)), monkeypatch)
    assert len(found) > 60
    shares = np.linspace(0, 1, 200)[:, None, None]
    ink = instance.positions[instance.senders] * shares + instance.positions[instance.receivers] * (1 - shares)
    x, y = found[0][2].to_pixels(np.vstack([ink.reshape(-1, 2), instance.positions])).T
    for _, area, _ in found:
        assert not ((x > area.left()) & (x < area.right()) & (y > area.top()) & (y < area.bottom())).any()
    assert not any(one[1].intersects(other[1]) for one, other in combinations(found, 2))
    for noun, count, has in (
        ("node name", 45, lambda label: label.text.startswith("n")),
        ("link name", instance.link_count, lambda label: label.text.startswith("L")),
        ("slot/channel label", instance.link_count, lambda label: label.badge),
    ):
        missing = count - sum(bool(has(label)) for label, _, _ in found)
        assert (f" {missing} {noun}" in " ".join(legend)) == (missing > 0)


def test_a_figure_of_a_schedule_gives_each_link_its_slot_and_channel(monkeypatch):
    solution = sinrgui.solve(star(), problem="schedule", channels=2)
    found, legend = written(Figure(Scene(solution.instance, solution)), monkeypatch)
    sent = solution.transmissions
    wanted = {f"L{link}": f"{s}/{c}" for link, s, c in zip(sent.item, sent.slot, sent.channel, strict=True)}
    assert {label.text: label.badge for label, _, _ in found if label.badge} == wanted
    assert "slot/channel" in legend


def test_repeated_clicks_go_down_a_stack_and_the_chosen_node_is_the_one_dragged(user):
    user.open(poles())
    seen = []
    for _ in range(6):
        user.click((0, 0))
        seen.append(user.focus.selection.only)
    assert seen == [
        Item(*each) for each in [("node", 1), ("node", 2), ("node", 0), ("link", 0), ("node", 1), ("node", 2)]
    ]
    user.canvas.grab()
    assert any(text.startswith("stack") for text in legend_of(user.canvas.layers, user.canvas.scene))
    user.drag((0, 0), (3, 0))
    assert user.instance.positions[:3, 0] == pytest.approx([0, 0, 3], abs=0.1)


def test_the_height_filter_leaves_one_floor_to_click_on(user):
    user.open(star())
    assert not user.canvas.controls.heights.isVisible()
    user.open(poles())
    heights = user.canvas.controls.heights
    assert heights.isVisible()
    heights.activated.emit(heights.findText("Height 2 m"))
    assert user.canvas.projection.nodes.tolist() == [2]
    user.click((0, 0))
    assert user.focus.selection.only == Item("node", 2)


def test_many_heights_are_offered_in_bands_that_hold_each_node_once():
    positions = np.random.default_rng(0).uniform(-3, 17, (200, 3))
    bands = height_bands(network(positions, [(0, 1)]))
    assert 2 <= len(bands) <= 11
    assert (sum((low <= positions[:, 2]) & (positions[:, 2] < high) for _, (low, high) in bands) == 1).all()


def test_the_first_view_frames_the_mesh_and_says_what_it_leaves_out(user):
    mesh = np.random.default_rng(0).uniform(0, 100, (60, 2))
    instance = network([*mesh, *((300 + 20 * i, 50) for i in range(20))], [(i, i + 1) for i in range(0, 60, 2)])
    assert bulk(instance).tolist() == mesh.tolist()
    user.open(instance)
    user.canvas.grab()
    assert "20 nodes further out (F)" in legend_of(user.canvas.layers, user.canvas.scene)
    pixels = user.canvas.view.to_pixels(mesh)
    for controls in (user.canvas.controls, user.canvas.zoom_buttons):
        assert not any(QRectF(controls.geometry()).contains(x, y) for x, y in pixels)
    user.click(QPoint(8, 8), on=user.canvas.zoom_buttons.fit)
    assert user.canvas.projection.outside == 0
    scale = user.canvas.view.scale
    user.click(QPoint(8, 8), on=user.canvas.zoom_buttons.zoom_in)
    assert user.canvas.view.scale == pytest.approx(1.5 * scale)


def test_what_is_off_is_named_in_the_legend(user):
    user.open(star(node_attributes={"off": np.array([0, 1, 0, 0, 0.0])}))
    assert {"node off", "link off"} <= set(legend_of(user.canvas.layers, user.canvas.scene))


def test_the_powers_chart_holds_levels_and_what_is_a_links_or_nodes_own():
    nan = np.nan
    instance = star(
        radio=Radio(alpha=3, beta=2, noise_mw=1e-9, power_levels_dbm=(-25, -10, 0)),
        node_attributes={"max_power_mw": np.array([nan, 0.1, nan, nan, nan])},
        link_attributes={"beta": np.array([nan, 100, nan, nan])},
    )
    solution = sinrgui.solve(instance, problem="schedule", solver="search")
    chart = Powers(Scene(instance, solution), QSizeF(900, 300), PAPER, QFont())
    (power, sinr), links = chart.plots, solution.transmissions.item
    assert power.y.span[0] < -25 and power.y.span[1] > 0
    assert power.bounds.each[0, links == 0] == pytest.approx(-10)
    assert sinr.bounds.each[0, links == 1] == pytest.approx(20)
    assert {"power levels", "node's own limit", "link's own β"} <= {key.text for key in list(chart.keys())}


def test_long_ids_lose_their_middle():
    metrics = QFontMetricsF(QFont())
    for room, measure in ((9, None), (70, metrics)):
        one, other = (shortened(f"05-43-32-ff-03-d9-89-{end}", room, measure) for end in ("a1", "b2"))
        assert one.startswith("05") and one.endswith("a1") and other.endswith("b2") and "…" in one


def test_a_dragged_power_takes_one_of_the_radios_levels(user):
    radio = Radio(alpha=3, beta=2, noise_mw=1e-9, power_levels_dbm=(-25, -10, 0))
    user.open(network([(0, 0), (10, 0)], [(0, 1)], radio=radio), solver="search")
    user.window.show_panel("Powers")
    user.settle()
    view = user.window.findChild(PowersView)
    start = view.chart.point_of(0)
    user.drag(start, QPointF(start.x(), view.chart.y.pixel(-13.0)), on=view)
    assert user.solution.transmissions.power_dbm.tolist() == [-10]


def test_the_reverse_map_is_loudest_at_the_receiver(user):
    user.open(network([(0, 0), (10, 0)], [(0, 1)]), duplex=True)
    layer, reverse = user.canvas.layer("sinr-map"), user.canvas.controls.reverse
    assert not reverse.isVisible()
    user.canvas.switch_layer("sinr-map", True)

    def louder_end():
        user.canvas.grab()
        user.settle()
        said = [layer.readout(user.canvas.scene, x, 0) for x in (1, 9)]
        return np.argmax([float(re.search(r"−?[\d.]+", text)[0].replace("−", "-")) for text in said])

    assert louder_end() == 0
    user.click(QPoint(8, reverse.height() // 2), on=reverse)
    assert louder_end() == 1


def test_render_colours_by_what_is_asked(tmp_path):
    sinrgui.save(star(), tmp_path / "star.sinr")
    assert main(["render", str(tmp_path / "star.sinr"), "--colour-by", "margin", "-o", str(tmp_path / "a.svg")]) == 0
    assert "margin 0" in (tmp_path / "a.svg").read_text()
