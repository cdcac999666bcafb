"""From metres to pixels. All drawing is done in pixels, so it holds at any scale and any distance from the origin."""

from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QMarginsF, QPointF

from sinrgui.gui.canvas.round_numbers import round_down
from sinrgui.model import Floats

_FAR = 1e12  # pixels; anything further out is only a direction


@dataclass(frozen=True)
class Viewport:
    """A picture of `width` × `height` pixels around the point (`x`, `y`), at `scale` pixels per metre. y points up."""

    width: float
    height: float
    x: float = 0.0
    y: float = 0.0
    scale: float = 6.0

    def to_pixels(self, xy: Floats) -> Floats:
        pixels = np.array(xy, float, order="C")
        pairs = pixels.view(complex)  # which lets one pass shift both coordinates
        with np.errstate(over="ignore"):
            pairs -= complex(self.x, self.y)
            pixels *= self.scale
        np.conjugate(pairs, out=pairs)
        pairs += complex(self.width / 2, self.height / 2)
        return np.clip(pixels, -1e300, 1e300, out=pixels)

    def point(self, x: float, y: float) -> QPointF:
        across, down = np.clip(self.to_pixels(np.array([x, y])), -_FAR, _FAR).tolist()
        return QPointF(across, down)

    def to_metres(self, pixel: QPointF) -> tuple[float, float]:
        across, up = pixel.x() - self.width / 2, self.height / 2 - pixel.y()
        return self.x + across / self.scale, self.y + up / self.scale

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top, in metres."""
        across, up = self.width / 2 / self.scale, self.height / 2 / self.scale
        return self.x - across, self.x + across, self.y - up, self.y + up

    def round_length(self, pixels: float) -> float:
        """The longest length of 1, 2 or 5 times a power of ten that spans at most so many pixels."""
        return round_down(pixels / self.scale)

    def panned(self, by: QPointF) -> "Viewport":
        return replace(self, x=self.x - by.x() / self.scale, y=self.y + by.y() / self.scale)

    def zoomed(self, factor: float, about: QPointF) -> "Viewport":
        x, y = self.to_metres(about)
        scale = _resolvable(self.scale * factor, x, y)
        shrink = self.scale / scale
        return replace(self, x=x + (self.x - x) * shrink, y=y + (self.y - y) * shrink, scale=scale)

    def fitted(self, xy: Floats, margins: QMarginsF) -> "Viewport":
        """The view that shows all the points inside the margins. A single spot keeps the scale."""
        if not len(xy):
            return Viewport(self.width, self.height)
        axes = np.ascontiguousarray(xy.T)  # NumPy reduces a long row ten times as fast as many short ones
        low, high = axes.min(axis=1) / 2, axes.max(axis=1) / 2  # halves cannot overflow
        (x, y), (half_x, half_y) = (low + high).tolist(), (high - low).tolist()
        room_x = max(self.width - margins.left() - margins.right(), self.width / 3)
        room_y = max(self.height - margins.top() - margins.bottom(), self.height / 3)
        needed = max(half_x / room_x, half_y / room_y) * 2
        centred = replace(self, x=x, y=y, scale=_resolvable(1 / needed if needed else self.scale, x, y))
        return centred.panned(QPointF(margins.left() - margins.right(), margins.top() - margins.bottom()) / 2)


def _resolvable(scale: float, x: float, y: float) -> float:
    """No closer than a double can tell pixels apart."""
    return max(1e-300, min(scale, 1e14 / max(abs(x), abs(y), 1e-200)))
