"""Names, slots and channels, as far as there is room. A figure's legend owns up to the rest."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from sinrgui.gui.canvas.colouring import by_colour
from sinrgui.gui.canvas.labels import Label, LabelLayout, badge_width, paint_label
from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.layers.links import delivery, visible_rows
from sinrgui.gui.canvas.legend import note_key
from sinrgui.gui.canvas.projection import clipped, directions
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.focus import Item
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.text import shortened
from sinrgui.gui.widgets.theme import Theme
from sinrgui.model import Floats, Ints
from sinrgui.model.units import counted, metres_text

_AREA_PER_NAME = 18  # in squares as high as a line of text
_LEAST_NAMES, _MOST_NAMES = 120, 160  # on a screen
_MOST_BADGED = 3  # transmissions of one link
_FEW = 15
_LEAST = 0.6  # if a smaller share finds room, a scatter of them would only distract
_MOSTLY = 0.9  # if a smaller share of the labels finds room, they are shortened
_WAITING = np.array([(across, down) for across in (-18, -8, 8, 18) for down in (5, 10)])


def _most_names(sketch: Sketch) -> float:
    fitting = max(_LEAST_NAMES, sketch.view.width * sketch.view.height / sketch.metrics.height() ** 2 / _AREA_PER_NAME)
    return 2 * fitting if sketch.exact else min(fitting, _MOST_NAMES)


def _take_network(sketch: Sketch, scene: Scene) -> None:
    """Keep names off nodes and arrows. In a thicket of links, a name may cross one that does not send."""
    projection, room = sketch.projection, sketch.room
    if room.has_network:
        return
    room.has_network = True
    centres, lines = projection.at(projection.nodes), projection.link_segments(projection.links)
    room.take_discs(centres, projection.node_radius)
    room.take_lines(lines, faint=len(lines) > 1.5 * len(centres))
    if scene.solution is not None:
        sent, rows = scene.solution.transmissions, visible_rows(sketch, scene)
        hops = np.unique(sent.sender[rows] * scene.instance.node_count + sent.receiver[rows])
        room.take_lines(sending := projection.segments(*np.divmod(hops, scene.instance.node_count)))
        lines = sending if len(lines) > 1.5 * len(centres) else np.concatenate([lines, sending])
    along, length = directions(lines := clipped(lines, sketch.view))
    room.take_discs((lines[:, 1] - along * (projection.node_radius + 7))[length > 15], 3.5)  # the heads
    if scene.instance.packets:  # they wait below their nodes, to the left and right
        room.take_points((centres[:, None] + _WAITING * projection.symbol_size).reshape(-1, 2))


def _short(sketch: Sketch, name: str, count: int) -> str:
    return shortened(name, sketch.metrics.height() * (10 if count <= 2 * _FEW else 6), sketch.metrics)


def _shortest(ids: list[str]) -> list[str]:
    """As short as they can be cut and still differ."""
    tries = ([shortened(each, room) for each in ids] for room in (6, 8, 10, 12))
    return next((cut for cut in tries if len(set(cut)) == len(set(ids))), ids)


class _NamesLayer(Layer):
    _missing = ""
    _in_figure = False

    def _own_up(self, sketch: Sketch, *missing: tuple[int, str]) -> None:
        parts = [counted(count, noun) for count, noun in missing if count]
        self._missing, self._in_figure = " and ".join(parts), sketch.exact

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        if self._missing and self._in_figure:
            yield note_key(f"no room for {self._missing}")


class NodeNamesLayer(_NamesLayer):
    """A stack has one label, which names its top node or the selected one."""

    name, title, z = "node-names", "Node names", 60
    tip = "Zoom in to see more of them"

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        projection, instance = sketch.projection, scene.instance
        if not sketch.detailed:
            return
        nodes, counts = sketch.stacks
        # Where every link has two nodes of its own, the link's name says enough until there is plenty of room.
        pairs = instance.node_count == 2 * instance.link_count and delivery(scene) is None
        if len(nodes) > 2 * _MOST_NAMES and not (sketch.exact or sketch.spotlight):
            return
        seen = _inside(sketch, projection.at(nodes))
        nodes, counts = nodes[seen], counts[seen]
        self._own_up(sketch, (len(nodes), "node name"))
        if len(nodes) > _most_names(sketch) / (4 if pairs else 1):
            chosen = sketch.spotlight.chosen[nodes] if sketch.spotlight else np.zeros(len(nodes), bool)
            if not 0 < chosen.sum() <= _FEW:
                return
            nodes, counts = nodes[chosen], counts[chosen]
        if sketch.spotlight:
            order = np.lexsort((~sketch.spotlight.nodes[nodes], ~sketch.spotlight.chosen[nodes]))
            nodes, counts = nodes[order], counts[order]
        _take_network(sketch, scene)
        ids, places = [instance.node_ids[node] for node in nodes.tolist()], projection.at(np.column_stack([nodes] * 2))
        urgent = min(_FEW, int(sketch.spotlight.chosen[nodes].sum())) if sketch.spotlight else 0

        def laid_out(names: list[str]) -> LabelLayout:
            labels = [self._label(sketch, *each) for each in zip(nodes.tolist(), counts.tolist(), names, strict=False)]
            return LabelLayout(sketch, labels, places[: len(labels)], 0, urgent)

        layout = laid_out(whole := [_short(sketch, each, len(ids)) for each in ids])
        if (
            layout.near < _MOSTLY * len(ids)
            and (cut := [_short(sketch, each, len(ids)) for each in _shortest(ids)]) != whole
        ):
            layout = laid_out(cut)
        if layout.near < _LEAST * len(ids) and len(ids) > 2 * _FEW:
            layout = laid_out(whole[:urgent])
        layout.paint()
        self._own_up(sketch, (len(ids) - int(layout.placed.sum()), "node name"))

    def _label(self, sketch: Sketch, node: int, stacked: int, text: str) -> Label:
        instance, theme, spotlight = sketch.projection.instance, sketch.theme, sketch.spotlight
        if spotlight and spotlight.chosen[node]:
            if stacked > 1 and spotlight.chosen.sum() == 1:
                pile = [item.number for item in sketch.projection.pile(Item("node", node)) if item.kind == "node"]
                height = f" at {metres_text(instance.positions[node, 2])}" if instance.positions.shape[1] > 2 else ""
                return Label(f"{text}{height}, {pile.index(node) + 1} of {len(pile)}", theme.ink)
            colour = theme.ink
        else:
            colour = theme.idle if spotlight and not spotlight.nodes[node] else theme.muted
        counts = stacked > 1 and (sketch.exact or len(sketch.stacks[0]) <= 2 * _FEW)
        return Label(f"{text} +{stacked - 1:,}" if counts else text, colour)


class LinkNamesLayer(_NamesLayer):
    """Where there is no room for both, the slot and channel go before the name."""

    name, title, z = "link-names", "Link names", 61
    tip = "With the slot and channel, so that colour is not the only sign. Zoom in to see more of them."

    _badged = _terse = False

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        self._badged, packets = False, delivery(scene) is not None
        if packets:
            self._paint_hops(sketch, scene)
            return
        links, what = sketch.projection.links, _badge_words(scene)
        if len(links) > _most_names(sketch):
            sending = int(scene.link_shown[links].sum()) if what and sketch.exact else 0
            self._own_up(sketch, (len(links), "link name"), (sending, f"{what} label"))
            if not (sketch.spotlight and sketch.detailed and 0 < sketch.spotlight.links.sum() <= _FEW):
                return
            links = links[sketch.spotlight.links[links]]
        lit = sketch.spotlight.links if sketch.spotlight else np.zeros(scene.instance.link_count, bool)
        links = links[np.lexsort((~scene.link_shown[links], ~lit[links]))]
        lines = clipped(sketch.projection.link_segments(links), sketch.view)
        seen = _inside(sketch, lines.mean(axis=1))
        links, lines = links[seen], lines[seen]
        _take_network(sketch, scene)
        urgent = int(lit[links].sum()) if lit.sum() <= _FEW else 0
        badges = _badges(sketch, scene, scene.solution.transmissions.item if scene.solution else links[:0])
        labels = [self._label(sketch, scene, link, len(links), badges) for link in links.tolist()]
        if not (sketch.hurried and self._terse):  # in a hurry, what did not fit before is not tried again
            layout = LabelLayout(sketch, labels, lines, 2.5, urgent)
            self._terse = bool(badges) and len(links) > _FEW and layout.near < _MOSTLY * len(links)
        if self._terse:
            labels[urgent:] = [each._replace(text="") for each in labels[urgent:]]
            some = [place for place, label in enumerate(labels) if label.text or label.badge]
            labels = [labels[place] for place in some]
            layout = LabelLayout(sketch, labels, lines := lines[some], 2.5, urgent)
        written = layout.paint()
        if again := [place for place in np.flatnonzero(~layout.placed) if labels[place].text and labels[place].badge]:
            bare = [labels[place]._replace(text="") for place in again]
            written += LabelLayout(sketch, bare, lines[again], 2.5).paint()
        badged = sum(bool(label.badge) for label in written)
        self._badged = badged > 0
        names = len(links) - sum(bool(label.text) for label in written)
        self._own_up(sketch, (names, "link name"), (sum(bool(each.badge) for each in labels) - badged, f"{what} label"))

    def _label(self, sketch: Sketch, scene: Scene, link: int, count: int, badges: dict[int, Label]) -> Label:
        theme, spotlight = sketch.theme, sketch.spotlight
        colour = theme.ink if scene.link_shown[link] else theme.muted
        if spotlight:
            colour = theme.ink if spotlight.links[link] else theme.idle
        label = badges.get(link, Label("", colour))
        return label._replace(text=_short(sketch, scene.instance.link_ids[link], count), colour=colour)

    def _paint_hops(self, sketch: Sketch, scene: Scene) -> None:
        """Hops have no names. A figure cannot be asked, so there they carry what their colour does not tell."""
        assert scene.solution is not None
        what, sent, count = _badge_words(scene), scene.solution.transmissions, scene.instance.node_count
        self._own_up(sketch)
        if not sketch.exact or what in ("", scene.colour_by):
            return
        badges = _badges(sketch, scene, sent.sender * count + sent.receiver)
        self._own_up(sketch, (len(badges), f"{what} label"))
        if 0 < len(badges) <= _most_names(sketch):
            _take_network(sketch, scene)
            lines = clipped(sketch.projection.segments(*np.divmod(np.array(list(badges)), count)), sketch.view)
            layout = LabelLayout(sketch, list(badges.values()), lines, 3.5)
            layout.paint()
            self._badged = bool(layout.placed.any())
            self._own_up(sketch, (int((~layout.placed).sum()), f"{what} label"))

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        if self._badged and (what := _badge_words(scene)):
            sample = "2/1" if "/" in what else "2"
            yield Key(what, partial(_draw_badge, sample), 24 if "/" in what else 14)
        yield from super().legend(scene, theme)


def _inside(sketch: Sketch, pixels: Floats) -> Ints:
    return np.flatnonzero(((pixels >= 0) & (pixels <= (sketch.view.width, sketch.view.height))).all(axis=1))


def _badge_words(scene: Scene) -> str:
    """Which of slot and channel differ among what is shown."""
    whole = scene.whole_solution
    channels = whole is not None and whole.channels > 1 and scene.channel is None
    return "/".join(word for word, differs in (("slot", scene.all_slots), ("channel", channels)) if differs)


def _badges(sketch: Sketch, scene: Scene, owners: Ints) -> dict[int, Label]:
    """For each link or hop that sends in view, when and where. `owners` has that of each transmission."""
    if scene.solution is None or not (what := _badge_words(scene)):
        return {}
    sent, tints = scene.solution.transmissions, dict[int, QColor]()
    uses: dict[int, list[tuple[int, ...]]] = {}
    for colour, rows in by_colour(sketch.theme, scene, visible_rows(sketch, scene), sketch.lit_rows):
        numbers = [getattr(sent, word)[rows].tolist() for word in what.split("/")]
        for owner, *cell in zip(owners[rows].tolist(), *numbers, strict=True):
            uses.setdefault(owner, []).append(tuple(cell))
            tints[owner] = colour if tints.get(owner, colour) == colour else QColor(sketch.theme.muted)
    return {owner: Label("", sketch.theme.ink, _listed(sorted(cells)), tints[owner]) for owner, cells in uses.items()}


def _listed(cells: list[tuple[int, ...]]) -> str:
    shown = cells if len(cells) <= _MOST_BADGED else cells[: _MOST_BADGED - 1]
    text = ", ".join("/".join(map(str, cell)) for cell in shown)
    return text if shown is cells else f"{text} +{len(cells) - len(shown):,}"


def _draw_badge(text: str, sketch: Sketch, at: QPointF) -> None:
    area = QRectF(0, 0, badge_width(sketch, text), sketch.metrics.capHeight() + 4)
    area.moveCenter(at)
    paint_label(sketch, Label("", sketch.theme.ink, text, sketch.theme.muted), area)
