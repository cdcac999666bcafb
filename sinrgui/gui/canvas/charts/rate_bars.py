"""Each link's average rate as a bar, made of a piece for each slot in which it sends."""

import math
from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QFont

from sinrgui.gui.canvas.charts.axis import Axis, Span, within
from sinrgui.gui.canvas.charts.chart import Chart, clipping, selection_of, write
from sinrgui.gui.canvas.colouring import by_colour
from sinrgui.gui.canvas.layer import ColourBar, Key
from sinrgui.gui.canvas.legend import line_key
from sinrgui.gui.canvas.round_numbers import round_up
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.focus import Item, Selection
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme, blend, translucent
from sinrgui.model import Floats, Ints
from sinrgui.model.units import counted, mbps_text, number_text

_WIDEST_BAR = 44  # pixels


class RateBars(Chart):
    """Link i stands from i to i + 1 along the bottom. Pieces outside the slot and channel that are shown are dimmed."""

    def __init__(self, scene: Scene, size: QSizeF, theme: Theme, font: QFont, across: Span | None = None) -> None:
        super().__init__(scene, size, theme, font)
        solution, line = self.solution, self.metrics.height()
        self._mbps = np.clip(solution.link_mbps, 0, 1e200)
        highest = max(float(self._mbps.max()), 1e-100) if self._mbps.any() else 1.0
        top = 1 if self.low else line + 8  # a low chart has no title
        height = max(1.0, self.bottom - top - line - 4)
        span = 0.0, highest * (1 + line / max(height - line, line))  # room for the figure over the highest bar
        self._ticks = _round_ticks(highest * (1 + 0.4 * line / height), height / (1.3 * line))
        left = max(self.metrics.horizontalAdvance(number_text(tick)) for tick in self._ticks) + 16
        left = max(left, self.metrics.horizontalAdvance("Mb/s") + 16) if self.low else left
        self.area = area = QRectF(left, top, max(1, size.width() - left - 12), height)
        whole = 0.0, float(len(self._mbps))
        self.x = Axis(within(across, whole), area.left(), area.right(), whole, 4 * line)
        self.y = Axis(span, area.bottom(), area.top(), span)
        self._links = np.arange(self.x.cells().start, min(self.x.cells().stop, len(self._mbps)))
        self._width = max(1.0, min(self.x.scale * 0.72, _WIDEST_BAR))

    def keys(self) -> Iterator[Key | ColourBar]:
        yield from super().keys()
        if self.solution.goal.has_shares and self.solution.value:
            text = f"every link gets {'its weight × ' * self.solution.weighted}{mbps_text(self.solution.value)}"
            yield line_key(text, self.theme.ink, 1.2, dashed=True)

    def link_at(self, point: QPointF) -> int | None:
        inside = self.area.left() <= point.x() < self.area.right()
        return min(math.floor(self.x.value(point.x())), len(self._mbps) - 1) if inside else None

    def row_at(self, point: QPointF) -> int | None:
        rows = np.flatnonzero(self.solution.transmissions.item == self.link_at(point))
        rows, boxes = self._pieces(rows)
        return next(
            (int(row) for row, box in zip(rows, boxes, strict=True) if box[1] <= point.y() <= box[1] + box[3]), None
        )

    def paint_data(self, sketch: Sketch) -> None:
        self._paint_scale(sketch)
        sent = self.solution.transmissions
        rows, boxes = self._pieces(np.flatnonzero(np.isin(sent.item, self._links)))
        place, lit = np.empty(len(sent), np.intp), np.zeros(len(sent), bool)
        place[rows], lit[self.scene.rows] = np.arange(len(rows)), True
        boxes[:, 3] -= boxes[:, 3] > 4 if self.solution.goal.has_shares else 0  # a seam between two pieces
        with clipping(sketch, self.area):
            for colour, part in by_colour(self.theme, self.scene, rows, lit):
                sketch.rectangles(boxes[place[part]], colour)
            self._paint_promise(sketch)
        self._paint_names(sketch)

    def paint_focus(self, sketch: Sketch, selection: Selection, hover: Item | None, phase: float | None) -> None:
        instance, area = self.solution.instance, self.area
        for chosen, colour in ((selection_of(hover), self.theme.accent), (selection, self.theme.ink)):
            links = self._links
            at_node = np.isin(instance.senders[links], chosen.nodes) | np.isin(instance.receivers[links], chosen.nodes)
            bands = self._boxes(links[np.isin(links, chosen.links) | at_node], 0.0, self.y.span[1])
            with clipping(sketch, area):
                sketch.rectangles(bands + np.array([-3, 0, 6, 0]), translucent(colour, 0.12))

    def _pieces(self, rows: Ints) -> tuple[Ints, Floats]:
        """All rows of some links, by link and then by slot, with their boxes."""
        solution, sent = self.solution, self.solution.transmissions
        rows = rows[np.lexsort((sent.slot[rows], sent.item[rows]))]
        links = sent.item[rows]
        carried = np.clip(np.nan_to_num(solution.mbps[rows] * solution.airtime[rows]), 0, self.y.span[1])
        below = np.cumsum(carried) - carried
        below -= below[np.searchsorted(links, links)]
        return rows, self._boxes(links, below, below + carried)

    def _boxes(self, links: Ints, low: Floats | float, high: Floats | float) -> Floats:
        top, bottom = (self.y.pixel(np.full(len(links), level, float)) for level in (high, low))
        left = self.x.pixel(links.astype(float) + 0.5) - self._width / 2
        return np.column_stack([left, top, np.full(len(links), self._width), bottom - top])

    def _paint_scale(self, sketch: Sketch) -> None:
        theme, area, goal = self.theme, self.area, self.solution.goal
        title = f"{'Average rate' if goal.has_shares else 'Rate'} (Mb/s) · {mbps_text(self._mbps.sum(), 5)} in all"
        if self.low:
            write(sketch, "Mb/s", area.left() - 6, area.bottom() + 4 + self.metrics.height() / 2, theme.muted, 1)
        else:
            write(sketch, title, area.left(), area.top() - 4 - self.metrics.height() / 2, theme.ink, 0)
        for tick in self._ticks:
            y, colour = self.y.pixel(tick), blend(theme.paper, theme.border, 0.5 if tick else 1)
            sketch.lines(np.array([[[area.left(), y], [area.right(), y]]]), colour, smooth=False)
            write(sketch, number_text(tick), area.left() - 6, y, theme.muted, 1)

    def _paint_promise(self, sketch: Sketch) -> None:
        """What fairness gives every link: one line, or with weights a mark for each."""
        solution, links = self.solution, self._links
        if not solution.goal.has_shares or not solution.value:
            return
        ends = np.array([[self.area.left(), self.area.right()]])
        levels = np.array([float(solution.value)])
        if solution.weighted:
            ends = self.x.pixel(links.astype(float) + 0.5)[:, None] + np.array([-1, 1]) * (self._width / 2 + 3)
            levels = solution.value * solution.instance.weights[links]
        lines = np.stack([ends, np.repeat(self.y.pixel(levels)[:, None], 2, axis=1)], axis=2)
        sketch.lines(lines, self.theme.ink, 1.2, dashed=True)

    def _paint_names(self, sketch: Sketch) -> None:
        """Under each bar its name and over it its figure, as far as they fit."""
        ids, muted, line, area = self.solution.item_ids, self.theme.muted, self.metrics.height(), self.area
        middle, links = area.bottom() + 4 + line / 2, self._links.tolist()
        named = self.x.scale >= min(max(self.metrics.horizontalAdvance(ids[link]) for link in links[:200]) + 3, 40)
        if not named:
            write(sketch, counted(len(ids), "link"), area.center().x(), middle, muted, 0.5)
        figured = self.x.scale >= self.metrics.horizontalAdvance("000.0") + 2
        for link in links if named else ():
            if area.left() <= (x := self.x.pixel(link + 0.5)) <= area.right():
                mbps = float(self._mbps[link])
                write(sketch, ids[link], x, middle, self.theme.ink if mbps else muted, 0.5, self.x.scale - 2)
                if figured and mbps:
                    text = number_text(mbps, 4 if mbps >= 100 else 3)
                    write(sketch, text, x, self.y.pixel(mbps) - line / 2 - 1, muted, 0.5)


def _round_ticks(highest: float, most: float) -> list[float]:
    step = round_up(highest / min(max(most, 1.5), 8))
    return [step * count for count in range(math.floor(highest / step) + 1)]
