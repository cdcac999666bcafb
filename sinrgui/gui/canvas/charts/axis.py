"""A linear axis between values and pixels, with its ticks."""

import math
from dataclasses import dataclass
from typing import TypeVar

from sinrgui.gui.canvas.round_numbers import round_up
from sinrgui.model import Floats

Span = tuple[float, float]
T = TypeVar("T", float, Floats)


def within(span: Span | None, whole: Span) -> Span:
    """The span, moved and shortened until it lies in the whole. None stands for the whole."""
    if span is None or span[1] - span[0] >= whole[1] - whole[0]:
        return whole
    length = span[1] - span[0]
    low = min(max(span[0], whole[0]), whole[1] - length)
    return low, low + length


@dataclass(frozen=True)
class Axis:
    """The values of `span` lie between the pixels `start` and `end`. It may be zoomed in to `most_scale`, and out to
    `whole`.
    """

    span: Span
    start: float
    end: float
    whole: Span
    most_scale: float = 0.0

    @property
    def scale(self) -> float:
        """Pixels to one unit."""
        return abs(self.end - self.start) / (self.span[1] - self.span[0])

    def pixel(self, value: T) -> T:
        return self.start + (value - self.span[0]) * ((self.end - self.start) / (self.span[1] - self.span[0]))

    def value(self, pixel: float) -> float:
        return self.span[0] + (pixel - self.start) * (self.span[1] - self.span[0]) / (self.end - self.start)

    def ticks(self, apart: float) -> range:
        """Round whole values in the span, at least so many pixels apart."""
        step = round(round_up(max(1.0, apart / self.scale)))
        return range(math.ceil(self.span[0] / step) * step, math.floor(self.span[1]) + 1, step)

    def cells(self) -> range:
        """Which of the unit cells [0, 1], [1, 2], … can be seen."""
        return range(math.floor(self.span[0]), math.ceil(self.span[1]))

    def zoomed(self, factor: float, about: float) -> Span | None:
        """The span after zooming about a pixel, or None if that is the whole."""
        factor, fixed = min(factor, max(1.0, self.most_scale / self.scale)), self.value(about)
        return self._part((fixed + (self.span[0] - fixed) / factor, fixed + (self.span[1] - fixed) / factor))

    def shifted(self, by: float) -> Span | None:
        return self._part((self.span[0] + by, self.span[1] + by))

    def showing(self, low: float, high: float) -> Span | None:
        """The span, or if the stretch is not in it, one that has it near its start."""
        seen = self.span[0] <= low and high <= self.span[1]
        margin = max(0.0, self.span[1] - self.span[0] - (high - low)) / 10
        return self.shifted(0 if seen else low - margin - self.span[0])

    def _part(self, span: Span) -> Span | None:
        whole = span[1] - span[0] >= (self.whole[1] - self.whole[0]) * (1 - 1e-9)
        return None if whole else within(span, self.whole)
