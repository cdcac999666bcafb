"""Latency against load, with the largest stable load marked."""

from typing import Any

import numpy as np
import pyqtgraph as pg

from sinrgui.gui.widgets.appearance import theme
from sinrgui.model.units import number_text
from sinrgui.simulation import Simulation
from sinrgui.simulation.load_curve import LoadCurve


class LatencyPlot:
    def __init__(self, widget: Any) -> None:
        self.widget = widget
        widget.setMinimumSize(160, 60)
        widget.getAxis("bottom").setStyle(maxTickLevel=0)
        widget.getAxis("left").setWidth(10 * widget.fontMetrics().horizontalAdvance("0"))
        widget.getPlotItem().setContentsMargins(2, 4, 8, 0)
        widget.setLogMode(y=True)
        self.mean, self.high, self.here = (widget.plot(connect="finite") for _ in range(3))
        self.limit, self._limit_text = pg.InfiniteLine(), pg.TextItem(anchor=(0, 1))
        self._key = pg.TextItem(anchor=(0, 0))
        for item in (self.limit, self._limit_text, self._key):
            widget.addItem(item, ignoreBounds=True)

    def show(self, curve: LoadCurve | None, found: Simulation | None, coming: bool) -> None:
        colours, traffic, none = theme(), found and found.traffic, np.empty(0)
        loads, mean, high = (curve.loads, curve.latency_slots, curve.latency_95_slots) if curve else (none,) * 3
        self.mean.setData(loads, mean, pen={"color": colours.accent, "width": 2}, connect="finite")
        self.high.setData(loads, high, pen={"color": colours.accent, "dash": [3, 3]}, connect="finite")
        here = ([traffic.load], [traffic.latency_slots]) if traffic and traffic.delivered else ([], [])
        self.here.setData(*here, pen=None, symbol="o", symbolSize=8, symbolPen=None, symbolBrush=colours.ink)
        latencies = np.concatenate([mean, high, here[1]])
        latencies = np.log10(latencies[np.isfinite(latencies)] if np.isfinite(latencies).any() else [1, 10])
        low, top = float(latencies.min()) - 0.1, float(latencies.max()) + 0.1
        right = max([1.7 * curve.stable_load if curve else 0, *(1.05 * load for load in here[0])]) or 1
        self.widget.setRange(xRange=(0, right), yRange=(low, top), padding=0)
        self.widget.getAxis("left").setTicks([_ticks(low, top)])
        self._key.setText("mean\n95% dashed" if curve else "trying loads…" if coming else "stopped", colours.muted)
        self._key.setPos(0, top)
        self.limit.setVisible(curve is not None)
        self._limit_text.setText(f"stable\nto {number_text(curve.stable_load, 2)}" if curve else "", colours.bad)
        if curve:
            self.limit.setPen(colours.bad)
            self.limit.setPos(curve.stable_load)
            self._limit_text.setPos(curve.stable_load, low)


def _ticks(low: float, high: float) -> list[tuple[float, str]]:
    """At most four round numbers on a logarithmic axis."""
    steps = (1,) if high - low > 2 else (1, 3)
    values = [step * 10**power for power in range(int(high) + 1) for step in steps]
    inside = [value for value in values if low <= np.log10(value) <= high]
    return [(np.log10(value), f"{value:,}") for value in inside[:: 1 + len(inside) // 5]]
