"""In a plan with rates, a transmission's width shows its rate."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from sinrgui.gui.canvas.layer import Key
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.widgets.theme import Theme
from sinrgui.model import Floats, Solution
from sinrgui.model.units import mbps_text, number_text

_THINNEST, _WIDEST, _STEP = 1.0, 7.0, 0.25  # pixels


def top_mbps(solution: Solution) -> float:
    """The end of every scale of rates: the table's fastest, so that plans compare, or a round figure above all."""
    curve = solution.instance.radio.rate_curve
    if not curve.shannon:
        return float(curve.mbps[-1])
    known = solution.mbps[(solution.mbps > 1e-100) & (solution.mbps < 1e200)]
    highest = float(known.max()) if len(known) else 10 * curve.bandwidth_mhz
    step = 10.0 ** np.floor(np.log10(highest)) / 2
    return float(np.ceil(highest / step) * step)


def widths(solution: Solution, mbps: Floats) -> Floats:
    shares = np.clip(np.nan_to_num(mbps) / top_mbps(solution), 0, 1)
    return np.rint((_THINNEST + (_WIDEST - _THINNEST) * shares) / _STEP) * _STEP


def width_keys(solution: Solution, theme: Theme) -> Iterator[Key]:
    curve, top = solution.instance.radio.rate_curve, top_mbps(solution)
    samples = np.array([0.1, 0.5, 1]) * top
    if not curve.shannon:
        samples = np.unique(curve.mbps[[0, np.abs(curve.mbps - (curve.mbps[0] + top) / 2).argmin(), -1]])
    for mbps, width in zip(samples.tolist(), widths(solution, samples).tolist(), strict=True):
        yield Key(mbps_text(mbps) if mbps == top else number_text(mbps, 4), partial(_stroke, width, theme), 16)


def _stroke(width: float, theme: Theme, sketch: Sketch, at: QPointF) -> None:
    sketch.painter.fillRect(QRectF(at.x() - 8, at.y() - width / 2, 16, width), QColor(theme.muted))
