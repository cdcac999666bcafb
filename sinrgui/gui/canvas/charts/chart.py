"""What all charts share: a legend, the words for a transmission, and the marking of the focus."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from sinrgui.analysis.cells import cell_of, cell_text, row_name, share_text
from sinrgui.gui.canvas.charts.axis import Axis
from sinrgui.gui.canvas.colouring import colour_keys
from sinrgui.gui.canvas.layer import ColourBar, Key, Layer
from sinrgui.gui.canvas.legend import Legend, symbol_key
from sinrgui.gui.canvas.projection import Projection
from sinrgui.gui.canvas.sketch import Colour, Sketch
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.state.focus import Item, Selection
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.text import shortened
from sinrgui.gui.widgets.theme import Theme
from sinrgui.model import Floats, Instance, Solution
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.model.units import db_text, mbps_text, number_text

_NO_NETWORK = Scene(Instance())
_MOST_COMPLAINTS = 2
_LOW_LINES = 7


class _Keys(Layer):
    def __init__(self, keys: Iterable[Key | ColourBar]) -> None:
        self._keys = list(keys)

    def legend(self, scene: Scene, theme: Theme) -> Iterable[Key | ColourBar]:
        return self._keys


class Chart:
    """A picture of a scene that has a solution, laid out for a size. `area` is where the data are drawn."""

    area: QRectF
    x: Axis
    y: Axis

    def __init__(self, scene: Scene, size: QSizeF, theme: Theme, font: QFont) -> None:
        assert scene.solution is not None
        self.scene, self.solution, self.size = scene, scene.solution, size
        self.theme, self.font, self.metrics = theme, font, QFontMetricsF(font)
        self.low = size.height() < _LOW_LINES * self.metrics.height()  # it then leaves the legend to the canvas
        self._legend = Legend([] if self.low else [_Keys(self.keys())], _NO_NETWORK, theme, self.metrics, size.width())
        self.bottom = size.height() - self._legend.height

    def keys(self) -> Iterator[Key | ColourBar]:
        """Colours mean what they mean on the canvas."""
        scene, theme = self.scene, self.theme
        yield from colour_keys(theme, scene, np.arange(len(self.solution.transmissions)), box_key)
        if scene.violated.any() and self.solution.verdict is not None:
            short_db = -self.solution.verdict.margin_db
            worst = f": up to {db_text(short_db)} short" if 0.05 <= short_db < np.inf else ""
            yield symbol_key(f"violation{worst}", "cross", theme.bad, 6)

    def take_over(self, scene: Scene) -> bool:
        """Go on with another scene if `paint` would draw the same for it, and tell whether that is so."""
        return False

    def paint_data(self, sketch: Sketch) -> None:
        raise NotImplementedError

    def paint_focus(self, sketch: Sketch, selection: Selection, hover: Item | None, phase: float | None) -> None:
        """What changes from frame to frame, over a kept picture of the rest."""
        raise NotImplementedError

    def paint(self, sketch: Sketch) -> None:
        self.paint_data(sketch)
        self._legend.paint(sketch)

    def item_of(self, row: int) -> Item:
        kind = self.solution.options.moves_packets
        return Item("packet" if kind else "link", int(self.solution.transmissions.item[row]), row)


def selection_of(item: Item | None) -> Selection:
    if item is None:
        return Selection()
    number = np.array([item.number], np.intp)
    node, link, packet = (number[: int(item.kind == kind)] for kind in ("node", "link", "packet"))
    return Selection(node, link, packet, item.row)


def spaced(shapes: Floats, pixels: float) -> Floats:
    """Of the points or boxes that start in one square of so many pixels, the first."""
    squares = np.rint(shapes[:, :2] / pixels).astype(np.intp)
    return shapes[np.unique(squares[:, 0] * 2**24 + squares[:, 1], return_index=True)[1]]


def box_key(text: str, fill: Colour, rim: Colour | None = None) -> Key:
    return Key(text, lambda sketch, at: sketch.rectangles(np.array([[at.x() - 5, at.y() - 5, 10, 10]]), fill, rim), 10)


@contextmanager
def sketching(painter: QPainter, rect: QRectF, theme: Theme, font: QFont, *, exact: bool = False) -> Iterator[Sketch]:
    """A sketch whose origin is the corner of the rectangle, and which draws nothing outside it."""
    painter.save()
    try:
        painter.setClipRect(rect, Qt.ClipOperation.IntersectClip)
        painter.translate(rect.topLeft())
        view = Viewport(rect.width(), rect.height())
        yield Sketch(painter, Projection(_NO_NETWORK.instance, view), theme, font, exact=exact)
    finally:
        painter.restore()


@contextmanager
def clipping(sketch: Sketch, area: QRectF) -> Iterator[None]:
    sketch.painter.save()
    try:
        sketch.painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        yield
    finally:
        sketch.painter.restore()
        # In SVG, the inner clip would outlive the restore and hide the legend.
        sketch.painter.setClipRect(sketch.painter.clipBoundingRect())


def write(sketch: Sketch, text: str, x: float, middle: float, colour: Colour, anchor: float, room: float = 1e4) -> None:
    """One line that gives way to its room. `anchor` is 0 if it starts at x, 0.5 if x is its middle, 1 if its end."""
    text = shortened(text, room, sketch.metrics)
    sketch.text(text, x - anchor * sketch.metrics.horizontalAdvance(text), middle, colour)


def paint_empty(sketch: Sketch, scene: Scene, *, failed: bool = False) -> None:
    """For a scene with no solution, or no links and packets."""
    drawn = scene.instance.link_count or scene.instance.packets
    advice = "No solution yet. Press Solve." if drawn else "Press L and draw a link to see it here."
    text = f"{scene.awaited}…" if scene.awaited else "Not solved. The Notes tab says why." if failed else advice
    write(sketch, text, sketch.view.width / 2, sketch.view.height / 2, sketch.theme.muted, 0.5)


def has_chart(scene: Scene) -> bool:
    return scene.solution is not None and len(scene.solution.item_ids) > 0


def paint_figure(
    kind: Callable[[Scene, QSizeF, Theme, QFont], Chart],
    painter: QPainter,
    rect: QRectF,
    scene: Scene,
    theme: Theme,
    font: QFont,
) -> None:
    """A whole chart with its legend."""
    with sketching(painter, rect, theme, font, exact=True) as sketch:
        if has_chart(scene):
            kind(scene, rect.size(), theme, font).paint(sketch)
        else:
            paint_empty(sketch, scene)


def paint_callout(sketch: Sketch, lines: list[tuple[str, bool]], near: QPointF) -> None:
    """A card beside the cursor. Each line comes with whether it tells of a violation."""
    theme, row, view = sketch.theme, sketch.metrics.height(), sketch.view
    width = min(view.width * 0.6, max(sketch.metrics.horizontalAdvance(text) for text, _ in lines) + 14)
    height = row * len(lines) + 8
    left = near.x() + 18 if near.x() + 18 + width < view.width else near.x() - 14 - width
    left, top = min(max(left, 1), view.width - width - 1), max(min(near.y() + 12, view.height - height - 1), 1)
    sketch.rectangles(np.array([[left, top, width, height]]), theme.paper, theme.idle)
    for number, (text, bad) in enumerate(lines):
        colour = theme.bad if bad else theme.muted if number else theme.ink
        write(sketch, text, left + 6, top + 4 + (number + 0.5) * row, colour, 0, width - 12)


def described(solution: Solution, row: int) -> list[tuple[str, bool]]:
    """The lines of a callout for a transmission, with the rules that it breaks or makes others break."""
    sent, verdict = solution.transmissions, solution.verdict
    lines = [(f"{row_name(solution, row)} · {cell_text(solution, cell_of(solution, row))}", False)]
    if solution.goal.has_rates:
        share = f" for {share_text(solution.airtime[row])} of the time" if solution.goal.has_shares else ""
        lines.append((f"{mbps_text(solution.mbps[row])}{share}", False))
    if verdict is None:
        return lines
    lines.append((f"{db_text(sent.power_dbm[row], 'dBm')} · SINR {db_text(verdict.sinr_db[row])}", False))
    if sent.reverse_power_dbm is not None and verdict.reverse_sinr_db is not None:
        power, sinr = db_text(sent.reverse_power_dbm[row], "dBm"), db_text(verdict.reverse_sinr_db[row])
        lines.append((f"in reverse {power} · SINR {sinr}", False))
    own = [v.message for v in verdict.violations if v.transmission == row]
    caused = [v.message for v in verdict.violations if v.culprit == row and v.transmission != row]
    return lines + [(message, True) for message in (own + caused)[:_MOST_COMPLAINTS]]


def shortfall_text(solution: Solution, row: int) -> str:
    """The SINR that a transmission lacks, such as "−3.2 dB", or nothing."""
    if solution.verdict is None:
        return ""
    margin_db = float(solution.verdict.margins_db[row]) - solution.budget.nodes.margin_db
    return f"{number_text(margin_db, 2)} dB" if margin_db < -TOLERANCE_DB else ""
