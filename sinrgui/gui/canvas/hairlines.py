"""Very many links at once, seen from so far that most are only a few pixels long."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage

from sinrgui.gui.canvas.sketch import Colour, Sketch
from sinrgui.model import Bools, Ints

_CROWD = 8_000
_SHORT_PIXELS = 4


def hairlines(sketch: Sketch, senders: Ints, receivers: Ints, colour: Colour) -> None:
    """Thin lines between nodes. In a crowd, a short one only sets the pixels of its ends and middle."""
    if len(senders) >= _CROWD and not sketch.exact:
        long = np.flatnonzero(~_paint_short(sketch, senders, receivers, colour))
        senders, receivers = senders[long], receivers[long]
    sketch.lines(sketch.projection.segments(senders, receivers), colour, smooth=False)


def _paint_short(sketch: Sketch, senders: Ints, receivers: Ints, colour: Colour) -> Bools:
    """Tells which of the lines were short."""
    width, height = int(sketch.view.width) + 2, int(sketch.view.height) + 2  # with a rim for what lies outside
    ends = [[axis.take(nodes) for nodes in (senders, receivers)] for axis in sketch.projection.whole_pixels]
    (x0, x1), (y0, y1) = ends
    short: Bools = (np.abs(x0 - x1) <= _SHORT_PIXELS) & (np.abs(y0 - y1) <= _SHORT_PIXELS)
    pixels = np.zeros(height * width, np.uint32)
    for x, y in ((x0, y0), (x1, y1), ((x0 + x1) >> 1, (y0 + y1) >> 1)):
        place = np.clip(y + 1, 0, height - 1) * width + np.clip(x + 1, 0, width - 1)
        pixels[place * short] = QColor(colour).rgba()
    image = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
    sketch.painter.drawImage(QRectF(0, 0, width - 2, height - 2), image, QRectF(1, 1, width - 2, height - 2))
    return short
