"""Links that are out, thin and grey; and transmissions, in the colour of their channel or slot."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtGui import QColor

from sinrgui.gui.canvas.hairlines import hairlines
from sinrgui.gui.canvas.layer import ColourBar, Key, Layer
from sinrgui.gui.canvas.legend import arrow_key, line_key, symbol_key
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme, blend
from sinrgui.model import Ints, Solution
from sinrgui.model.arrays import groups

_WIDE_LINES = 1_500  # more transmissions in view than this are drawn as hairlines


def delivery(scene: Scene) -> Solution | None:
    """The scene's solution, if it moves packets."""
    return scene.solution if scene.solution is not None and scene.solution.options.moves_packets else None


def drawn_wide(sketch: Sketch, rows: Ints) -> bool:
    return sketch.exact or (sketch.detailed and len(rows) <= _WIDE_LINES)


def visible_rows(sketch: Sketch, scene: Scene) -> Ints:
    """The transmissions that are shown and in view."""
    if scene.solution is None:
        return scene.rows
    sent = scene.solution.transmissions
    return scene.rows[sketch.projection.sees(sent.sender[scene.rows], sent.receiver[scene.rows])]


def by_colour(theme: Theme, scene: Scene, rows: Ints) -> Iterator[tuple[QColor, Ints]]:
    """Transmissions in groups of one colour. Violations come last, in red."""
    colours = [*theme.series(scene.colour_count), QColor(theme.bad)]
    index = theme.series_index(scene.colour_numbers[rows], scene.colour_count)
    index[scene.violated[rows]] = len(colours) - 1
    for part in groups(index):
        colour = colours[index[part[0]]]
        yield blend(colour, theme.paper, 0.6) if scene.faded else colour, rows[part]


class IdleLinksLayer(Layer):
    name, title, z = "idle", "Links that are out", 30
    tip = "Links that do not transmit in what is shown"

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        projection, theme = sketch.projection, sketch.theme
        links = projection.links.compress(~scene.link_shown.take(projection.links))
        ends = scene.instance.senders.take(links), scene.instance.receivers.take(links)
        ground = delivery(scene) is not None  # quiet, under the hops
        colour = blend(theme.paper, theme.muted if scene.solution is None else theme.idle, 0.55 if ground else 1)
        if not sketch.detailed:
            hairlines(sketch, *ends, colour)
        elif not ground and (sketch.exact or len(projection.links) <= 400):
            sketch.arrows(projection.segments(*ends), colour, gap=projection.node_radius)
        else:
            sketch.lines(projection.segments(*ends), colour)

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        if scene.link_shown.all():
            return
        if scene.solution is None:
            yield arrow_key("link", theme.muted)
        elif scene.solution.options.moves_packets:
            yield line_key("link", theme.idle)
        else:
            yield arrow_key(scene.idle_text, theme.idle)


class TransmissionsLayer(Layer):
    name, z = "transmissions", 40

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        if scene.solution is None:
            return
        projection, sent, rows = sketch.projection, scene.solution.transmissions, visible_rows(sketch, scene)
        wide = drawn_wide(sketch, rows)
        for colour, part in by_colour(sketch.theme, scene, rows):
            ends = sent.sender[part], sent.receiver[part]
            if wide:
                sketch.arrows(
                    projection.segments(*ends), colour, 1.2 + projection.node_radius / 4, gap=projection.node_radius
                )
            else:
                hairlines(sketch, *ends, colour)
        self.mark_violations(sketch, scene, rows)

    def mark_violations(self, sketch: Sketch, scene: Scene, rows: Ints) -> None:
        assert scene.solution is not None
        projection, sent, broken = sketch.projection, scene.solution.transmissions, rows[scene.violated[rows]]
        middles = projection.segments(sent.sender[broken], sent.receiver[broken]).mean(axis=1)
        sketch.symbols(
            middles[(np.abs(middles) < 1e5).all(axis=1)], "cross", projection.node_radius + 1.5, sketch.theme.bad
        )

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key | ColourBar]:
        if scene.solution is None or not len(scene.rows):
            return
        word, count = "slot" if scene.by_slot else "channel", scene.colour_count
        if count > len(theme.hues):
            yield ColourBar(word, theme.series(count), "1", f"{count:,}")
        else:
            for number in np.flatnonzero(np.bincount(np.clip(scene.colour_numbers[scene.rows], 0, count + 1))).tolist():
                yield arrow_key(f"{word} {number}", theme.colour_of(number, count), 2.3)
        if scene.violated[scene.rows].any():
            yield symbol_key("violation", "cross", theme.bad, 6)
