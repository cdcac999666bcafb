"""Transmit power as a disc round each sender, sized in dB."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF

from sinrgui.gui.canvas.colouring import by_colour
from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.layers.links import delivery, visible_rows
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme, translucent
from sinrgui.model import Floats
from sinrgui.model.units import db_text

_SMALLEST, _LARGEST = 1.7, 4.2  # radii, in node radii
_LEAST_SPAN_DB = 20  # so that nearly equal powers look nearly equal
_MOST_HALOS = 600


def _power_range(scene: Scene) -> tuple[float, float] | None:
    powers = scene.solution.transmissions.power_dbm if scene.solution else np.empty(0)
    powers = powers[np.isfinite(powers)]
    return (float(powers.min()), float(powers.max())) if len(powers) else None


def _radii(powers_dbm: Floats, low: float, high: float, node_radius: float) -> Floats:
    share = 0.5 + (powers_dbm - (low + high) / 2) / max(high - low, _LEAST_SPAN_DB)
    return node_radius * (_SMALLEST + (_LARGEST - _SMALLEST) * share)


class HalosLayer(Layer):
    name, title, z = "power", "Power", 20
    tip = "A disc round each sender, whose radius grows with its power in dB. It is not a range."

    def __init__(self) -> None:
        self._drawn_at: float | None = None  # the node radius of the last picture, which the legend must match

    def refusal(self, scene: Scene) -> str | None:
        packets = delivery(scene) is not None
        return (
            "A node sends packets at many powers. Choose a slot to see them." if packets and scene.all_slots else None
        )

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        span, rows, self._drawn_at = _power_range(scene), visible_rows(sketch, scene), None
        if scene.solution is None or span is None or not sketch.detailed or len(rows) > _MOST_HALOS:
            return
        self._drawn_at = sketch.projection.node_radius
        sent = scene.solution.transmissions
        rows = rows[np.isfinite(sent.power_dbm[rows]) & sketch.projection.sees(sent.sender[rows], sent.sender[rows])]
        if scene.solution.options.moves_packets:  # a node that sends many times gets one halo, of its highest power
            rows = rows[np.argsort(-sent.power_dbm[rows], kind="stable")]
            rows = rows[np.unique(sent.sender[rows], return_index=True)[1]]
        for colour, part in by_colour(sketch.theme, scene, rows, sketch.lit_rows):
            radii = _radii(sent.power_dbm[part], *span, self._drawn_at)
            sketch.discs(sketch.projection.at(sent.sender[part]), radii, translucent(colour, 0.2))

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
