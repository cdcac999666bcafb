"""The candidate of a step of the paper's algorithm, and the links that were left out before it."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF

from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.layers.marks import Blame, above, blame_keys, encircle, outline_key, paint_blame, tag
from sinrgui.gui.canvas.legend import symbol_key
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.step_scene import StepScene
from sinrgui.gui.widgets.theme import Theme, translucent
from sinrgui.model.units import db_text, number_text

_CAPTION_INSET = 8
_MOST_OUTLINES = 60
_WRAP = int(Qt.TextFlag.TextWordWrap)


class StepLayer(Layer):
    """With a `caption_top`, the step's sentence is written that far down, for when its panel cannot be seen."""

    name, z, in_figures = "step", 57, True

    def __init__(self) -> None:
        self.blame: Blame | None = None
        self.caption_top: int | None = None

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        if not isinstance(scene, StepScene):
            return
        projection, step, theme = sketch.projection, scene.step, sketch.theme
        if sketch.detailed:
            instance = scene.instance
            rejected = step.rejected[
                projection.sees(instance.senders[step.rejected], instance.receivers[step.rejected])
            ]
            middles = np.clip(projection.link_segments(rejected).mean(axis=1), -1e5, 1e5)
            sketch.symbols(middles, "cross", projection.node_radius, theme.muted)
        if self.blame:
            paint_blame(sketch, self.blame)
        if step.ends:
            line = projection.segments(*np.array([step.ends]).T)
            encircle(sketch, line, theme.ink, translucent(theme.ink, 0.1))
            if step.cell is None:
                sketch.arrows(line, theme.ink, 2, gap=projection.node_radius)
            colour = theme.ink if step.decision is None else theme.bad if step.cell is None else theme.good
            tag(sketch, _verdict(scene), above(line[0]), colour)
        elif step.cell:
            sent = step.sent[(step.sent.slot == step.cell.slot) & (step.sent.channel == step.cell.channel)]
            sent = sent[projection.sees(sent.sender, sent.receiver)]
            if len(sent) <= _MOST_OUTLINES:
                encircle(
                    sketch, projection.segments(sent.sender, sent.receiver), theme.ink, translucent(theme.ink, 0.1)
                )

    def paint_on_top(self, sketch: Sketch, scene: Scene) -> None:
        if isinstance(scene, StepScene) and self.caption_top is not None:
            area = caption_area(scene, sketch.metrics, sketch.view.width).translated(0, self.caption_top)
            sketch.box(area.adjusted(-_CAPTION_INSET, -4, _CAPTION_INSET, 4), 0.94)
            sketch.painter.setPen(sketch.theme.ink)
            sketch.painter.drawText(area, _WRAP, _caption(scene))

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        if isinstance(scene, StepScene):
            yield outline_key(f"step {scene.number + 1:,} (Esc ends)", theme.ink, translucent(theme.ink, 0.1))
            if len(scene.step.rejected):
                yield symbol_key("left out", "cross", theme.muted)
            if self.blame:
                yield from blame_keys(self.blame, theme)


def caption_area(scene: StepScene, metrics: QFontMetricsF, width: float) -> QRectF:
    room = QRectF(2 * _CAPTION_INSET, _CAPTION_INSET, width - 4 * _CAPTION_INSET, 0)
    return metrics.boundingRect(room, _WRAP, _caption(scene)).adjusted(0, 0, 2, 0)


def _caption(scene: StepScene) -> str:
    return f"Step {scene.number + 1:,} of {scene.count:,}. {scene.step.sentence}"


def _verdict(scene: StepScene) -> str:
    step, sent = scene.step, scene.step.sent
    assert scene.solution is not None and step.item is not None and step.ends is not None
    name = scene.solution.item_ids[step.item]
    if step.decision is None:
        row = ((sent.item == step.item) & (sent.sender == step.ends[0]) & (sent.receiver == step.ends[1])).argmax()
        return f"{name}: {db_text(sent.power_dbm[row])}"
    tried = step.decision.cells[-1] if step.cell else step.decision.closest or step.decision.cells[-1]
    why = "radio taken" if tried.busy_node is not None else f"{number_text(tried.load, 2)} × τ"
    return f"{name}: {why}, {'in' if step.cell else 'out'}"
