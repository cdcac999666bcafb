"""An instance as one viewport sees it: what is in view, where, and in how much detail."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF

from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.state.focus import Item, nodes_of
from sinrgui.model import Bools, Floats, Instance, Ints
from sinrgui.model.arrays import blocks

_EDGE = 30  # pixels beyond the view from which a symbol can still reach into it
_DETAILED_LINKS = 2_500
_LANE = 3.0  # links that run both ways keep this far to their right
_REACH = 9  # how near a click must be
_CROWD = 20  # fewer nodes keep their size, however close they are
_SAME_PLACE = 1.5  # pixels within which one node hides another


class Projection:
    """With `heights`, nodes outside that band count as out of view, and so do the links among them."""

    def __init__(
        self, instance: Instance, view: Viewport, symbol_size: float = 1.0, heights: tuple[float, float] | None = None
    ) -> None:
        self.instance, self.view, self.symbol_size, self.heights = instance, view, symbol_size, heights

    def keep_sizes(self, earlier: "Projection") -> None:
        """Symbols and halos do not change their size under the hand of one who drags."""
        self.node_radius = earlier.node_radius
        if "elbow_room" in vars(earlier):
            self.elbow_room = earlier.elbow_room

    @cached_property
    def filtered_out(self) -> Bools:
        positions = self.instance.positions
        if self.heights is None or positions.shape[1] < 3:
            return np.zeros(len(positions), bool)
        return (positions[:, 2] < self.heights[0]) | (positions[:, 2] >= self.heights[1])

    @cached_property
    def pixels(self) -> Floats:
        """Where every node is. A frame of a large network does without it: see `at`."""
        return self.view.to_pixels(self.instance.positions[:, :2])

    def at(self, nodes: Ints) -> Floats:
        if self.instance.node_count <= 4 * _DETAILED_LINKS:
            return self.pixels.take(nodes, axis=0)
        return self.view.to_pixels(self.instance.positions.take(nodes, axis=0)[..., :2])

    @cached_property
    def _sides(self) -> Ints:
        """For each node, a bit for every side of the view that it lies beyond, and one for the filter."""
        x, y = self.whole_pixels
        beyond = (x < -_EDGE, x > self.view.width + _EDGE, y < -_EDGE, y > self.view.height + _EDGE)
        sides = np.zeros(len(x), np.uint8)
        for bit, side in enumerate((*beyond, self.filtered_out)):
            sides |= side.view(np.uint8) << bit
        return sides  # type: ignore[return-value]

    @cached_property
    def whole_pixels(self) -> NDArray[np.int32]:
        """2 × n, and cut off far outside the view. It is made in blocks that stay in cache."""
        view, positions = self.view, self.instance.positions
        whole = np.empty((2, len(positions)), np.int32)
        with np.errstate(over="ignore"):
            for rows in blocks(len(positions), 2):
                for axis, centre, scale, size in (
                    (0, view.x, view.scale, view.width),
                    (1, view.y, -view.scale, view.height),
                ):
                    part = positions[rows, axis] - centre
                    part *= scale
                    part += size / 2
                    whole[axis, rows] = part.clip(-1e6, 1e6, out=part)
        return whole

    @cached_property
    def nodes(self) -> Ints:
        """The nodes in view."""
        return np.flatnonzero(self._sides == 0)

    @property
    def outside(self) -> int:
        """How many nodes lie beyond the view."""
        x, y = self.whole_pixels
        return int(np.count_nonzero((x < 0) | (x > self.view.width) | (y < 0) | (y > self.view.height)))

    @cached_property
    def links(self) -> Ints:
        """The links that may cross the view."""
        return np.flatnonzero(self.sees(self.instance.senders, self.instance.receivers))

    def sees(self, senders: Ints, receivers: Ints) -> Bools:
        """Whether lines between nodes may cross the view. Give the same nodes twice to ask about nodes."""
        seen: Bools = (self._sides.take(senders) & self._sides.take(receivers)) == 0
        return seen

    @property
    def detailed(self) -> bool:
        """Whether so little is in view that antialiasing, widths and arrowheads are quick to draw and can be seen."""
        return len(self.links) <= _DETAILED_LINKS and len(self.nodes) <= 2 * _DETAILED_LINKS

    @cached_property
    def node_radius(self) -> float:
        """Symbols shrink as nodes crowd, be it all over the view or in clusters."""
        spacing = math.sqrt(self.view.width * self.view.height / max(1, len(self.nodes)))
        radius = min(4.5 * self.symbol_size, max(1.5, spacing / 10))
        return round(min(radius, max(2.5, self.elbow_room / 3)) * 2 if radius > 2.5 else radius * 2) / 2

    @cached_property
    def elbow_room(self) -> float:
        """How many pixels a typical node has to its third nearest neighbour. A stack counts once."""
        x, y = self.whole_pixels.take(self.nodes[:: len(self.nodes) // 5_000 + 1], axis=1) + _EDGE
        places = np.sort(x.astype(np.int64) << 20 | y)
        places = places[np.diff(places, prepend=-1) > 0]
        if len(places) < _CROWD:
            return math.inf
        x, y, some = (places >> 20).astype(np.float32), (places & 0xFFFFF).astype(np.float32), len(places) // 32 + 1
        squares = (x[::some, None] - x) ** 2 + (y[::some, None] - y) ** 2
        return math.sqrt(np.sort(np.partition(squares, 3, axis=1)[:, 3])[len(squares) // 2])

    def stacks(self, preferred: Bools | None = None) -> tuple[Ints, Ints]:
        """Of the nodes in view that stand in one place, the highest or a preferred one; and how many they are.

        In three dimensions a place is a pixel, since the nodes of one pole are seldom measured exactly alike.
        """
        nodes, positions = self.nodes, self.instance.positions
        xy = np.ascontiguousarray(positions[nodes, :2])
        if positions.shape[1] > 2:
            xy = np.rint(
                xy * (self.view.scale / _SAME_PLACE)
            )  # not from the view's centre, so that a pan changes nothing
        if np.diff(np.sort(xy[:, 0])).all():
            return nodes, np.ones_like(nodes)
        order = np.lexsort((-self._height(nodes), *(() if preferred is None else (~preferred[nodes],))))
        _, first, counts = np.unique(xy[order].view(complex).ravel(), return_index=True, return_counts=True)
        tops = nodes[order[first]]
        return np.sort(tops), counts[np.argsort(tops)]

    def segments(self, senders: Ints, receivers: Ints) -> Floats:
        """Lines between nodes, as n × 2 × 2 pixels. In detail, one that has a link coming back keeps to its right."""
        lines = self.at(np.column_stack([senders, receivers]))
        if self.detailed and len(self._pairs):
            wanted = receivers * self.instance.node_count + senders
            two_way = self._pairs.take(np.searchsorted(self._pairs, wanted), mode="clip") == wanted
            if not two_way.any():
                return lines
            along = directions(lines[two_way])[0]
            lines[two_way] += (along[:, ::-1] * (-1, 1))[:, None] * min(_LANE, self.node_radius * 0.7)
        return lines

    def link_segments(self, links: Ints) -> Floats:
        return self.segments(self.instance.senders[links], self.instance.receivers[links])

    @cached_property
    def _pairs(self) -> Ints:
        return np.sort(
            self.instance.senders[self.links] * self.instance.node_count + self.instance.receivers[self.links]
        )

    def node_at(self, pixel: QPointF) -> int | None:
        x, y = self.whole_pixels
        nodes = np.flatnonzero((np.abs(x - int(pixel.x())) <= _REACH + 2) & (np.abs(y - int(pixel.y())) <= _REACH + 2))
        nodes = nodes[~self.filtered_out[nodes]]
        if not len(nodes):
            return None
        near = self.at(nodes)
        squares = (near[:, 0] - pixel.x()) ** 2 + (near[:, 1] - pixel.y()) ** 2
        best = int(np.lexsort((-self._height(nodes), squares))[0])
        return int(nodes[best]) if squares[best] <= _REACH**2 else None

    def _height(self, nodes: Ints) -> Floats:
        positions = self.instance.positions
        return positions[nodes, 2] if positions.shape[1] > 2 else np.zeros(len(nodes))

    def pile(self, item: Item) -> list[Item]:
        """All that is drawn in the item's place, from the top down. Upright links come after the nodes of a stack."""
        if item.kind not in ("node", "link") or not self.detailed:  # from afar, everything hides something
            return [item]
        senders, receivers = self.instance.senders[self.links], self.instance.receivers[self.links]
        ends, seen = nodes_of(self.instance, item), np.concatenate([self.nodes, senders, receivers])
        start, end = np.zeros((2, self.instance.node_count), bool)
        for near, place in zip((start, end), self.at(ends[[0, -1]]), strict=True):
            near[seen] = np.abs(self.at(seen) - place).max(axis=1) <= _SAME_PLACE
        nodes = np.flatnonzero(start & ~self.filtered_out) if item.kind == "node" else ends[:0]
        links = np.flatnonzero(start[senders] & end[receivers])
        links = self.links[links[np.argsort(-self._height(senders[links]), kind="stable")]]
        nodes = nodes[np.argsort(-self._height(nodes), kind="stable")]
        return [*(Item("node", node) for node in nodes.tolist()), *(Item("link", link) for link in links.tolist())]

    def link_at(self, pixel: QPointF) -> int | None:
        senders, receivers = self.instance.senders, self.instance.receivers
        close = np.ones(len(senders), bool)
        for values, at in zip(self.whole_pixels, (int(pixel.x()), int(pixel.y())), strict=True):
            side = (values > at + _REACH + 2).view(np.int8) - (values < at - _REACH - 2).view(np.int8)
            close &= side.take(senders) * side.take(receivers) <= 0
        links = np.flatnonzero(close)
        links = links[self.sees(senders[links], receivers[links])]
        found = nearest_segment(self.link_segments(links), pixel)
        return None if found is None else int(links[found])

    def item_at(self, pixel: QPointF) -> Item | None:
        """What a click there means. A node goes first, unless the click is on the middle of a short link."""
        node, link = self.node_at(pixel), self.link_at(pixel)
        if node is not None and (
            link is None or math.dist(self.at(np.array([node]))[0], (pixel.x(), pixel.y())) <= self.node_radius + 2
        ):
            return Item("node", node)
        return None if link is None else Item("link", link)

    def nodes_in(self, area: QRectF) -> Ints:
        x, y = self.pixels.T
        inside = (x >= area.left()) & (x <= area.right()) & (y >= area.top()) & (y <= area.bottom())
        return np.flatnonzero(inside & ~self.filtered_out)


def directions(lines: Floats) -> tuple[Floats, Floats]:
    """The unit vector and the length of each line. A line of no length points nowhere."""
    step = lines[:, 1] - lines[:, 0]
    length = np.hypot(step[:, 0], step[:, 1])
    return step / np.where(length > 0, length, 1)[:, None], length


def nearest_segment(lines: Floats, pixel: QPointF) -> int | None:
    """Which of the lines a click at the pixel hits."""
    if not len(lines):
        return None
    along, length = directions(lines)
    offset = np.array([pixel.x(), pixel.y()]) - lines[:, 0]
    offset -= along * np.clip((offset * along).sum(axis=1), 0, length)[:, None]
    away = np.hypot(offset[:, 0], offset[:, 1])
    return int(away.argmin()) if away.min() <= _REACH - 3 else None


def clipped(lines: Floats, view: Viewport) -> Floats:
    """The lines, with ends that lie very far out pulled in along them. Qt cannot draw to such coordinates."""
    bound = 3 * max(view.width, view.height)
    if not len(lines) or (lines.max() <= bound and lines.min() >= -bound):
        return lines
    lines, centre = lines.copy(), np.array([view.width, view.height]) / 2
    far = np.flatnonzero((np.abs(lines) > bound).any(axis=(1, 2)))
    along, length = directions(lines[far])
    # Measured from the nearer end, since the other may be too far out to subtract from.
    flip = np.abs(lines[far, 0]).max(axis=1) > np.abs(lines[far, 1]).max(axis=1)
    start = np.where(flip[:, None], lines[far, 1], lines[far, 0])
    along[flip] *= -1
    middle = ((centre - start) * along).sum(axis=1)
    spans = np.clip(middle[:, None] + (-bound, bound), 0, length[:, None])
    pulled = np.clip(start[:, None] + spans[:, :, None] * along[:, None], -4 * bound, 4 * bound)
    lines[far] = np.where(flip[:, None, None], pulled[:, ::-1], pulled)
    return lines
