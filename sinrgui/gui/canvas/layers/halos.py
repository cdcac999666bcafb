"""Transmit power as a disc round each sender, sized in dB."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF

from sinrgui.gui.canvas.colouring import node_tints
from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.layers.links import delivery, visible_rows
from sinrgui.gui.canvas.projection import Projection
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme, translucent
from sinrgui.model import Floats
from sinrgui.model.units import db_text

_SMALLEST, _LARGEST, _LARGEST_IN_A_CROWD = 1.7, 4.2, 2.6  # radii, in node radii
_LEAST_SPAN_DB = 20  # so that nearly equal powers look nearly equal
_MOST_HALOS = 600


def _power_range(scene: Scene) -> tuple[float, float] | None:
    powers = scene.solution.transmissions.power_dbm if scene.solution else np.empty(0)
    powers = powers[np.isfinite(powers)]
    return (float(powers.min()), float(powers.max())) if len(powers) else None


def _reach(projection: Projection) -> tuple[float, float]:
    """The least and the greatest radius. In a dense mesh they shrink, so that neighbours' halos hardly meet."""
    radius = projection.node_radius
    greatest = min(_LARGEST * radius, max(_LARGEST_IN_A_CROWD * radius, projection.elbow_room * 0.4))
    return radius + (greatest - radius) * (_SMALLEST - 1) / (_LARGEST - 1), greatest


def _radii(powers_dbm: Floats, low: float, high: float, reach: tuple[float, float]) -> Floats:
    share = 0.5 + (powers_dbm - (low + high) / 2) / max(high - low, _LEAST_SPAN_DB)
    return reach[0] + (reach[1] - reach[0]) * share


class HalosLayer(Layer):
    name, title, z = "power", "Power", 20
    tip = "A disc round each sender, whose radius grows with its highest power in dB. It is not a range."

    def __init__(self) -> None:
        self._drawn_at: tuple[float, float] | None = None  # the reach of the last picture, which the legend must match

    def refusal(self, scene: Scene) -> str | None:
        packets = delivery(scene) is not None
        return (
            "A node sends packets at many powers. Choose a slot to see them." if packets and scene.all_slots else None
        )

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        self._drawn_at = None
        if scene.solution is None or not sketch.detailed:
            return
        span, rows = _power_range(scene), visible_rows(sketch, scene)
        if span is None or len(rows) > _MOST_HALOS:
            return
        projection, sent = sketch.projection, scene.solution.transmissions
        self._drawn_at = _reach(projection)
        rows = rows[np.isfinite(sent.power_dbm[rows]) & projection.sees(sent.sender[rows], sent.sender[rows])]
        if sketch.lit_rows is not None:
            rows = rows[sketch.lit_rows[rows]]
        colours, tints = node_tints(sketch.theme, scene, rows, sent.sender)
        rows = rows[np.argsort(-sent.power_dbm[rows], kind="stable")]
        centres = projection.at(sent.sender[rows])
        loudest = np.unique(np.rint(centres).view(complex), return_index=True)[1]  # one halo to a place
        tints, radii = tints[sent.sender[rows]], _radii(sent.power_dbm[rows], *span, self._drawn_at)
        for tint in np.unique(tints[loudest]).tolist():
            part = loudest[tints[loudest] == tint]
            sketch.discs(centres[part], radii[part], translucent(colours[tint], 0.2 if tint else 0.14))

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        span = _power_range(scene)
        if span is None or self._drawn_at is None:
            return
        low, high = (db_text(level, "dBm") for level in span)
        text = f"power {high}" if low == high else f"power {low.removesuffix(' dBm')} to {high}"
        radii = _radii(np.array(span), *span, self._drawn_at)
        yield Key(text, partial(_draw_halves, radii), 2 * float(radii[1]))


def _draw_halves(radii: Floats, sketch: Sketch, at: QPointF) -> None:
    """The smallest and the largest halo, true to size. Only their upper halves fit a line."""
    turns = np.linspace(0, np.pi, 32)
    rim = np.column_stack([np.cos(turns), -np.sin(turns)])
    base = np.array([at.x(), at.y() + min(radii[1] / 2, sketch.metrics.height() / 2)])
    sketch.polygons(base + radii[:, None, None] * rim, translucent(sketch.theme.muted, 0.25))
