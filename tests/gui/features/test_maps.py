import numpy as np
import pytest
from PySide6.QtCore import QMarginsF, QPointF
from PySide6.QtGui import QFont, QImage, QPainter

import sinrgui
from sinrgui.gui.canvas.layer import paint_layers
from sinrgui.gui.canvas.layers.analysis_stack import analysis_layers
from sinrgui.gui.canvas.projection import Projection
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.state.editor import with_picture
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import PAPER
from sinrgui.model.units import db_text
from tests.networks import on_a_line, plane, solved, tree
from tests.reference import REFERENCE, needs_reference

MAPS = ("sinr-map", "link-map", "interference", "condition")


def shown(user, name):
    """Layers ask for their content when they are painted."""
    user.canvas.switch_layer(name, True)
    user.canvas.grab()
    user.settle()
    user.canvas.grab()
    return user.canvas.layer(name)


def legend(user, layer):
    return " ".join(entry.text for entry in layer.legend(user.canvas.scene, PAPER))


@pytest.mark.parametrize("dimensions", [2, 3])
def test_the_read_out_at_a_receiver_is_that_links_sinr(user, dimensions):
    user.open(plane(1, 8, dimensions=dimensions), channels=2)
    solution, sent = user.solution, user.solution.transmissions
    row = int(np.flatnonzero(sent.channel == 2)[0])
    user.focus.select(links=[sent.item[row]])
    x, y, *_ = user.instance.positions[sent.receiver[row]]
    for name in MAPS[:2]:
        assert (
            shown(user, name)
            .readout(user.canvas.scene, x, y)
            .startswith(f"SINR {db_text(solution.verdict.sinr_db[row])}")
        )
    assert not user.canvas.layer("sinr-map").on
    text = legend(user, shown(user, "sinr-map"))
    assert "channel 2" in text and ("at a height of" in text) == (dimensions == 3)


def test_the_read_out_does_not_carry_over_to_the_next_document(user):
    user.open(on_a_line((0, 10)))
    shown(user, "sinr-map")
    user.move((5, 0))
    assert user.window.status.readout.text().startswith("SINR")
    user.open(on_a_line((0, 30)))
    assert user.window.status.readout.text() == ""


def test_a_map_stays_in_place_until_that_of_the_new_view_arrives(user):
    user.open(on_a_line((0, 10)))
    layer = shown(user, "sinr-map")
    old = layer.result
    user.canvas.set_view(user.canvas.view.panned(QPointF(100, 0)))
    user.canvas.grab()
    assert layer.result is old
    user.settle()
    assert layer.result.grid.left == user.canvas.view.bounds[0]


def test_the_contour_of_condition_1_lies_where_one_end_bears_tau(user):
    user.open(on_a_line((0, 1)))
    user.canvas.zoom(0.02)
    outline = shown(user, "condition").result.outline.reshape(-1, 2)
    nearest = np.minimum(np.hypot(*outline.T), np.hypot(*(outline - (1, 0)).T))
    assert nearest == pytest.approx(540 ** (1 / 3), rel=0.01)


def test_a_matrix_disables_the_maps_with_the_reason(user):
    user.open(with_picture(tree(0, 4)))
    for name in MAPS:
        assert not user.window.action_table[f"layer-{name}"].isEnabled()
        assert "matrix" in user.canvas.layer(name).refusal(user.editor.scene)


def test_conflicts_and_w_are_read_out_under_the_cursor(user):
    user.open(on_a_line((0, 10), (10, 30), (500, 530)))
    scene = user.canvas.scene
    assert shown(user, "conflicts").result.pairs.tolist() == [[0, 1]]
    assert user.canvas.layer("conflicts").readout(scene, 22, 0) == "L2 has 1 conflict"
    assert shown(user, "measure").result.worst == 0
    assert user.canvas.layer("measure").readout(scene, 2, 0) == f"W of L1 is {1 + 1 / 27:.3g}"


def test_each_layer_paints_a_figure_with_no_window(qapp):
    solution = solved(on_a_line((0, 10), (10, 30), (60, 65)))
    scene = Scene(solution.instance, solution)
    projection = Projection(scene.instance, Viewport(160, 100).fitted(scene.xy, QMarginsF(20, 20, 20, 20)))
    for layer in analysis_layers():
        image = QImage(160, 100, QImage.Format.Format_RGB32)
        image.fill(PAPER.paper)
        blank = image.copy()
        with QPainter(image) as painter:
            paint_layers(Sketch(painter, projection, PAPER, QFont(), exact=True), scene, [layer])
        assert image != blank and list(layer.legend(scene, PAPER)), layer.name


@needs_reference
@pytest.mark.parametrize("name", ["pairs-50", "intel-tree", "intel-collect", "shadowed-60"])
def test_everything_works_on_the_reference_instances(user, name):
    user.open(with_picture(sinrgui.load(REFERENCE / "bench" / f"{name}.sinr")))
    solution, failures = user.solution, []
    user.editor.failed.connect(failures.append)
    sent, row = solution.transmissions, len(solution.transmissions) // 2
    kind = "packets" if solution.options.moves_packets else "links"
    user.focus.select(**{kind: [sent.item[row]]}, row=row)
    for layer in ("conflicts", "measure", *(() if user.instance.has_matrix else MAPS)):
        assert shown(user, layer).result is not None
    if not user.instance.has_matrix:
        readout = shown(user, "link-map").readout(user.canvas.scene, *user.instance.positions[sent.receiver[row]])
        assert readout == f"SINR {db_text(solution.verdict.sinr_db[row])}"
    user.choose("step-back")
    for title, words in (("Inspector", "works in"), ("Report", "Guarantee"), ("Iteration", "admissible")):
        panel = user.window.show_panel(title)
        user.settle()
        assert words in panel.sheet.text and "not admissible" not in panel.sheet.text
    user.choose("fix-powers")
    assert user.solution.valid and not failures
