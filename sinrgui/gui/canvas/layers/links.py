"""Links that are out, thin and grey; and transmissions, in the colour that the user chose."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtGui import QColor

from sinrgui.gui.canvas.colouring import by_colour, colour_keys
from sinrgui.gui.canvas.hairlines import hairlines
from sinrgui.gui.canvas.layer import ColourBar, Key, Layer
from sinrgui.gui.canvas.layers.switched_off import off_links
from sinrgui.gui.canvas.legend import arrow_key, line_key, symbol_key
from sinrgui.gui.canvas.rate_widths import width_keys, widths
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme, blend, translucent
from sinrgui.model import Bools, Ints, Solution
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


def paint_transmissions(sketch: Sketch, scene: Scene, rows: Ints, lit: Bools | None) -> None:
    assert scene.solution is not None
    projection, sent, radius = sketch.projection, scene.solution.transmissions, sketch.projection.node_radius
    parts = list(by_colour(sketch.theme, scene, rows, lit))
    if not drawn_wide(sketch, rows):
        for colour, part in parts:
            hairlines(sketch, sent.sender[part], sent.receiver[part], colour)
    elif scene.solution.goal.has_rates:
        _paint_rates(sketch, scene, scene.solution, parts)
    elif parts:
        rows, runs = np.concatenate([part for _, part in parts]), [(colour, len(part)) for colour, part in parts]
        sketch.arrow_runs(
            projection.segments(sent.sender[rows], sent.receiver[rows]), runs, 1.2 + radius / 4, gap=radius
        )


def _paint_rates(sketch: Sketch, scene: Scene, solution: Solution, parts: list[tuple[QColor, Ints]]) -> None:
    """The wide ones first, so that a link's slower turns show on its faster ones."""
    sent, pixels, projection = solution.transmissions, widths(solution, solution.mbps), sketch.projection
    strokes = [(colour, part[some]) for colour, part in parts for some in groups((pixels[part] * 100).astype(np.intp))]
    strokes.sort(key=lambda each: (each[0].alpha(), scene.violated[each[1][0]], -pixels[each[1][0]]))
    for colour, part in strokes:
        lines = projection.segments(sent.sender[part], sent.receiver[part])
        sketch.arrows(lines, colour, float(pixels[part[0]]), gap=projection.node_radius)


class IdleLinksLayer(Layer):
    name, title, z = "idle", "Links that are out", 30
    tip = "Links that do not transmit in what is shown"

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        projection, theme = sketch.projection, sketch.theme
        links = projection.links.compress(~scene.link_shown.take(projection.links))
        if (off := off_links(scene.instance)).any():
            links = links.compress(~off.take(links))
        ground = delivery(scene) is not None  # quiet, under the hops
        colour = blend(theme.paper, theme.muted if scene.solution is None else theme.idle, 0.55 if ground else 1)
        parts = [(links, colour)]
        if sketch.spotlight:
            lit = sketch.spotlight.links.take(links)
            parts = [(links[~lit], translucent(colour, 0.55)), (links[lit], QColor(theme.muted))]
        for some, shade in parts:
            ends = scene.instance.senders.take(some), scene.instance.receivers.take(some)
            if not sketch.detailed:
                hairlines(sketch, *ends, shade)
            elif not ground and (sketch.exact or len(projection.links) <= 400):
                sketch.arrows(projection.segments(*ends), shade, gap=projection.node_radius)
            else:
                sketch.lines(projection.segments(*ends), shade)

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        if (scene.link_shown | off_links(scene.instance)).all():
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
        rows = visible_rows(sketch, scene)
        paint_transmissions(sketch, scene, rows, sketch.lit_rows)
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
        yield from colour_keys(theme, scene, scene.rows, partial(arrow_key, width=2.3))
        if scene.solution.goal.has_rates:
            yield from width_keys(scene.solution, theme)
        if scene.violated[scene.rows].any():
            yield symbol_key("violation", "cross", theme.bad, 6)
