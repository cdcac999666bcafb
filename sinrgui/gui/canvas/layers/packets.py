"""Packets: moving along their hops, waiting at nodes and delivered; and the count of these while a slot is shown."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPen

from sinrgui.analysis.cells import share_text
from sinrgui.analysis.itinerary import Itinerary, Moment
from sinrgui.gui.canvas.colouring import by_colour
from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.layers.links import delivery
from sinrgui.gui.canvas.legend import arrow_key
from sinrgui.gui.canvas.sketch import Colour, Sketch, scaled_font
from sinrgui.gui.state.attempt_scene import AttemptScene
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.step_scene import StepScene
from sinrgui.gui.widgets.text import shortened
from sinrgui.gui.widgets.theme import Theme, translucent
from sinrgui.model import Floats, Ints, Packet, Solution
from sinrgui.model.units import counted

_MOST_BADGES = 150  # more are drawn as plain dots
_MOST_NAMED = 20
_DIAMOND = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1]])


def _badges(sketch: Sketch, centres: Floats, texts: list[str], fill: Colour, rim: Colour, ink: Colour) -> None:
    font, painter = scaled_font(sketch.font, 0.85), sketch.painter
    metrics = QFontMetricsF(font)
    height = metrics.capHeight() + 6
    painter.setFont(font)
    painter.setBrush(QColor(fill))
    for (x, y), text in zip(centres.tolist(), texts, strict=True):
        advance = metrics.horizontalAdvance(text)
        width = max(height, advance + 6)
        painter.setPen(QPen(QColor(rim), 1))
        painter.drawRoundedRect(QRectF(x - width / 2, y - height / 2, width, height), 3, 3)
        painter.setPen(QColor(ink))
        painter.drawText(QPointF(x - advance / 2, y + metrics.capHeight() / 2), text)
    painter.setFont(sketch.font)


class _Pile(NamedTuple):
    """How packets at rest look. `side` is where they stand by their node, and `sign` comes before their count."""

    side: tuple[int, int]
    sign: str
    fill: str
    ink: str


def _pile(kind: str, theme: Theme) -> _Pile:
    return {
        "waiting": _Pile((1, 1), "", theme.muted, theme.paper),
        "bound": _Pile((-1, 1), "→", theme.paper, theme.good),
        "delivered": _Pile((-1, 1), "✓", theme.good, theme.paper),
        "unserved": _Pile((1, -1), "!", theme.warning, theme.paper),
    }[kind]


def _paint_piles(sketch: Sketch, centres: Floats, counts: Ints, kind: str) -> None:
    """A single packet that waits, or is expected, is a small diamond. All else is a count."""
    pile = _pile(kind, sketch.theme)
    rim = pile.ink if kind == "bound" else pile.fill
    if len(centres) > _MOST_BADGES:
        sketch.symbols(centres, "ring" if kind == "bound" else "dot", 2, rim)
        return
    alone = (counts == 1) & (kind in ("waiting", "bound"))
    for radius, fill in ((4.8, rim), (3, pile.fill)):
        sketch.polygons(centres[alone, None] + _DIAMOND * radius, fill)
    texts = [f"{pile.sign}{count:,}" for count in counts[~alone].tolist()]
    _badges(sketch, centres[~alone], texts, pile.fill, rim, pile.ink)


def _piles(sketch: Sketch, nodes: Ints, kind: str) -> None:
    """Beside each node, which occurs in `nodes` once for every packet."""
    nodes, counts = np.unique(nodes[sketch.projection.sees(nodes, nodes)], return_counts=True)
    reach = sketch.projection.node_radius + np.where(counts > 1, sketch.metrics.capHeight() * 0.7, 2.5)
    reach = reach / 2 if len(nodes) > _MOST_BADGES else reach
    _paint_piles(sketch, sketch.projection.at(nodes) + reach[:, None] * _pile(kind, sketch.theme).side, counts, kind)


def _pile_key(text: str, kind: str) -> Key:
    def draw(sketch: Sketch, at: QPointF) -> None:
        _paint_piles(sketch, np.array([[at.x(), at.y()]]), np.array([1]), kind)

    return Key(text, draw, 10 if kind in ("waiting", "bound") else 22)


def _diamonds(sketch: Sketch, centres: Floats, colour: Colour) -> None:
    if len(centres) > _MOST_BADGES:
        sketch.symbols(centres, "dot", 3, colour)
        return
    for radius, fill in ((8.5, sketch.theme.paper), (7, sketch.theme.ink), (5, colour)):
        sketch.polygons(centres[:, None] + _DIAMOND * radius, fill)


def _moving_key(colour: Colour, sketch: Sketch, at: QPointF) -> None:
    _diamonds(sketch, np.array([[at.x(), at.y()]]), colour)


class PacketsLayer(Layer):
    """`phase` is how much of the scene's slot is over, from 0 to 1. With None, packets are halfway along their hops."""

    name, title, z, overlay = "packets", "Packets", 70, True
    tip = "Where packets start and where they are bound; in a slot, those that move, wait and have arrived"

    def __init__(self, phase: float | None = None) -> None:
        self.phase = phase
        self._itinerary: Itinerary | None = None
        self._moment: tuple[int, Moment] | None = None
        self._ends: tuple[tuple[Packet, ...], Ints] | None = None

    def refusal(self, scene: Scene) -> str | None:
        if isinstance(scene, AttemptScene):
            return "The simulation shows packets in their queues."
        return None if scene.instance.packets else "There are no packets. Press P to add some."

    def moment(self, scene: Scene) -> Moment | None:
        """Where the packets are, if the scene is one slot of a solution that moves them."""
        solution = delivery(scene)
        if solution is None or scene.slot is None:
            return None
        if self._itinerary is None or self._itinerary.solution is not solution:
            self._itinerary, self._moment = Itinerary(solution), None
        slot = scene.slot + (self.phase is not None and self.phase >= 1)
        if self._moment is None or self._moment[0] != slot:
            self._moment = slot, self._itinerary.during(slot)
        moment = self._moment[1]
        if slot == scene.slot:
            return moment
        waiting = np.append(moment.waiting, solution.transmissions.item[moment.hops])
        return Moment(moment.hops[:0], waiting, moment.delivered, moment.node)

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        solution, moment = delivery(scene), self.moment(scene)
        unserved = np.zeros(len(scene.instance.packets), bool)
        if solution is not None and not isinstance(scene, StepScene):
            unserved[: len(solution.served)] = ~solution.served
        if solution is None or moment is None:
            sources, destinations = self._ends_of(scene.instance.packets)
            _piles(sketch, sources[~unserved], "waiting")
            _piles(sketch, sources[unserved], "unserved")
            _piles(sketch, destinations, "bound")
            return
        stuck = unserved[moment.waiting]
        _piles(sketch, moment.node[moment.waiting[~stuck]], "waiting")
        _piles(sketch, moment.node[moment.waiting[stuck]], "unserved")
        _piles(sketch, moment.node[moment.delivered], "delivered")
        self._paint_moving(sketch, scene, solution, moment.hops)

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        solution = delivery(scene)
        if solution is None or scene.slot is None:
            yield _pile_key("source", "waiting")
            yield _pile_key("destination", "bound")
        else:
            yield Key("moving", partial(_moving_key, theme.muted), 14)
            yield _pile_key("waiting", "waiting")
            yield _pile_key("delivered", "delivered")
        if solution is not None and not solution.served.all() and not isinstance(scene, StepScene):
            yield _pile_key("unserved", "unserved")

    def _ends_of(self, packets: tuple[Packet, ...]) -> Ints:
        if self._ends is None or self._ends[0] is not packets:
            self._ends = packets, np.array([(packet.source, packet.destination) for packet in packets], np.intp).T
        return self._ends[1]

    def _paint_moving(self, sketch: Sketch, scene: Scene, solution: Solution, hops: Ints) -> None:
        sent, phase = solution.transmissions, 0.5 if self.phase is None else self.phase
        share = phase * phase * (3 - 2 * phase)  # it sets off and arrives gently
        hops = hops[sketch.projection.sees(sent.sender[hops], sent.receiver[hops])]
        for colour, part in by_colour(sketch.theme, scene, hops):
            lines = sketch.projection.segments(sent.sender[part], sent.receiver[part])
            places = lines[:, 0] * (1 - share) + lines[:, 1] * share
            near = (np.abs(places) < 1e5).all(axis=1)
            _diamonds(sketch, places[near], colour)
            if len(hops) <= _MOST_NAMED:
                for packet, place in zip(sent.item[part[near]].tolist(), places[near].tolist(), strict=True):
                    name = shortened(solution.item_ids[packet], 100, sketch.metrics)
                    _badges(sketch, np.array([place]) - (0, 16), [name], *(sketch.theme.ink,) * 2, sketch.theme.paper)


class PathsLayer(Layer):
    """The paths of packets that no solution carries. One without a path points straight to its destination."""

    name, z = "paths", 35

    def __init__(self, packets: PacketsLayer) -> None:
        self._packets = packets
        self._kept: tuple[tuple[Packet, ...], Solution | None, Ints, Ints] | None = None

    def refusal(self, scene: Scene) -> str | None:
        return self._packets.refusal(scene) if self._packets.on else "Packets are hidden."

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        projection, theme = sketch.projection, sketch.theme
        hops, requests = (
            projection.segments(*ends[:, projection.sees(ends[0], ends[1])]) for ends in self._pairs(scene)
        )
        if len(hops) + len(requests) > 1_000 and not sketch.exact:
            sketch.lines(np.concatenate([hops, requests]), theme.ink, smooth=False)
        else:
            sketch.arrows(hops, theme.ink, 1.6, gap=projection.node_radius, dashed=True)
            sketch.arrows(requests, theme.muted, gap=projection.node_radius, dashed=True)

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        hops, requests = self._pairs(scene)
        if hops.size:
            yield arrow_key("path, not scheduled", theme.ink, 1.6, dashed=True)
        if requests.size:
            yield arrow_key("no path", theme.muted, dashed=True)

    def _pairs(self, scene: Scene) -> tuple[Ints, Ints]:
        """The distinct hops, and the ends of packets without a path, each as 2 × n nodes."""
        packets, solution = scene.instance.packets, delivery(scene)
        if self._kept is None or self._kept[0] is not packets or self._kept[1] is not solution:
            served = [] if solution is None else solution.served.tolist()
            idle = [packet for i, packet in enumerate(packets) if i >= len(served) or not served[i]]
            hops = {hop for packet in idle for hop in zip(packet.path, packet.path[1:], strict=False)}
            requests = {(packet.source, packet.destination) for packet in idle if not packet.path}
            first, second = (np.array([*pairs], np.intp).reshape(-1, 2).T for pairs in (hops, requests))
            self._kept = packets, solution, first, second
        return self._kept[2:]


class ClockLayer(Layer):
    """A line above the network that names the slot and counts the packets delivered. `right` pixels stay free."""

    name, z, overlay = "clock", 90, True

    def __init__(self, packets: PacketsLayer) -> None:
        self._packets = packets
        self.right = 0

    def lines(self, scene: Scene) -> tuple[str, str, float] | None:
        """Two texts, and how much of the bar below them is filled."""
        solution, moment = scene.solution, self._packets.moment(scene)
        if solution is None or scene.slot is None or solution.goal.one_slot:
            return None
        heading = f"Slot {scene.slot:,} of {solution.slots:,}"
        if solution.goal.has_shares and scene.slot <= len(shares := solution.shares):
            over = min(1.0, sum(shares[: scene.slot]))
            return heading, f"{share_text(shares[scene.slot - 1])} of the time", max(0.0, over)
        if moment is None:
            return heading, counted(len(scene.rows), "link"), scene.slot / max(scene.slot, solution.slots)
        arrived, count = len(moment.delivered), len(moment.node)
        return heading, f"{arrived:,} of {count:,} delivered", arrived / max(1, count)

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        if (lines := self.lines(scene)) is None:
            return
        heading, detail, share = lines
        theme, row = sketch.theme, sketch.metrics.height()
        # Every digit counts as the last slot's or packet's would, so that the width does not twitch.
        most = f"{max(len(scene.instance.packets), scene.solution.slots if scene.solution else 0):,}"
        first, second = (sketch.metrics.horizontalAdvance(re.sub(r"[\d,]+", most, text)) for text in (heading, detail))
        width = first + row + max(second, sketch.metrics.horizontalAdvance(detail), 4 * row)
        left, top = max(8, sketch.view.width - self.right - width - 16), 5
        sketch.box(QRectF(left - 6, top, width + 12, row + 9), 0.85)
        sketch.text(heading, left, top + 2 + row / 2)
        sketch.text(detail, left + first + row, top + 2 + row / 2, theme.muted)
        sketch.painter.fillRect(QRectF(left, top + row + 4, width, 2), translucent(theme.idle, 0.4))
        sketch.painter.fillRect(QRectF(left, top + row + 4, width * share, 2), QColor(theme.ink))
