"""The layers that are computed on demand. All start switched off."""

from typing import Any

from sinrgui.gui.canvas.layers.computed import ComputedLayer
from sinrgui.gui.canvas.layers.conflicts import ConflictsLayer, MeasureLayer
from sinrgui.gui.canvas.layers.maps import ConditionLayer, InterferenceLayer, LinkMapLayer, RateMapLayer, SinrMapLayer
from sinrgui.gui.state.focus import Focus


def analysis_layers(focus: Focus | None = None) -> list[ComputedLayer[Any]]:
    kinds = (SinrMapLayer, RateMapLayer, LinkMapLayer, InterferenceLayer, ConditionLayer, ConflictsLayer, MeasureLayer)
    return [kind(focus) for kind in kinds]
