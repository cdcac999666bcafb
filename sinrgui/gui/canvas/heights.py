"""The heights of a 3-D network, in the few bands that the filter offers."""

import math
from typing import NamedTuple

import numpy as np

from sinrgui.gui.canvas.round_numbers import round_up
from sinrgui.model import Instance
from sinrgui.model.units import metres_text, number_text

_MOST_BANDS = 10


class HeightBand(NamedTuple):
    """It reaches from the first of `heights` up to below the second."""

    text: str
    heights: tuple[float, float]


def height_bands(instance: Instance) -> list[HeightBand]:
    """From the top down: each height if there are few, or else round ranges. A flat network has none."""
    if instance.positions.shape[1] < 3 or instance.has_matrix:
        return []
    heights = np.unique(instance.positions[:, 2])
    if len(heights) < 2:
        return []
    if len(heights) <= _MOST_BANDS and len(set(map(metres_text, heights))) == len(heights):
        return [HeightBand(metres_text(z), (z, math.nextafter(z, math.inf))) for z in heights[::-1].tolist()]
    least = max((heights[-1] / 2 - heights[0] / 2) / (_MOST_BANDS - 1) * 2, np.abs(heights).max() * 1e-5, 1e-300)
    step = round_up(least)
    numbers = range(math.floor(heights[-1] / step) + 1, math.floor(heights[0] / step) - 2, -1)
    ranges = [(number * step, (number + 1) * step) for number in numbers]
    return [
        HeightBand(f"{number_text(low, 7)} to {number_text(high, 7)} m", (low, high))
        for low, high in ranges
        if ((heights >= low) & (heights < high)).any()
    ]
