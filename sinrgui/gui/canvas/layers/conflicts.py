"""Links that exclude each other in pairs, and the paper's measure W link by link."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtGui import QColor

from sinrgui.analysis.cells import row_name
from sinrgui.analysis.conflicts import CONFLICT_LINKS, conflicts, weights
from sinrgui.analysis.report import MEASURED_LINKS
from sinrgui.gui.canvas.layer import ColourBar, Key
from sinrgui.gui.canvas.layers.computed import ComputedLayer, Same
from sinrgui.gui.canvas.layers.marks import above, encircle, tag
from sinrgui.gui.canvas.legend import line_key
from sinrgui.gui.canvas.projection import Projection, nearest_segment
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.focus import indices_hold
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.step_scene import StepScene
from sinrgui.gui.widgets.theme import Theme, along, translucent
from sinrgui.model import Floats, Instance, Ints, Monitor, Solution
from sinrgui.model.arrays import groups
from sinrgui.model.units import counted, number_text

_SHADES = 12
_MOST_BANDS = 1_200  # more links in view than this get a dot each
_MOST_PAIRS = 8_000
_RAMPS = (("#f3efe6", "#fbd98a", "#f59e6b", "#c45a93"), ("#2a2c33", "#5f5426", "#9a5a2e", "#b8488a"))


@dataclass(frozen=True, eq=False)
class Scores:
    """A number for each link or hop, or NaN. `worst` is the one to be marked, and `pairs` are those to be joined."""

    instance: Instance
    senders: Ints
    receivers: Ints
    values: Floats
    worst: int | None = None
    pairs: Ints | None = None
    hops_of: Solution | None = None

    @property
    def highest(self) -> float:
        return float(np.nan_to_num(self.values).max(initial=0))

    def name(self, index: int) -> str:
        return row_name(self.hops_of, index) if self.hops_of else self.instance.link_ids[index]


class _ScoresLayer(ComputedLayer[Scores]):
    """A band under each link, in the colour of its number."""

    z, most_links = 22, 0
    _projection: Projection | None = None

    def refusal(self, scene: Scene) -> str | None:
        if scene.instance.link_count > self.most_links:
            return f"This compares all pairs, so it is offered for up to {counted(self.most_links, 'link')}."
        return None

    def _scores(self, scene: Scene) -> Scores | None:
        return self.result if self.result and indices_hold(self.result.instance, scene.instance) else None

    def _paint_bands(self, sketch: Sketch, scores: Scores) -> None:
        projection = self._projection = sketch.projection
        seen = np.flatnonzero(projection.sees(scores.senders, scores.receivers) & (scores.values > 0))
        shades = np.rint(scores.values[seen] / (scores.highest or 1) * (_SHADES - 1)).astype(np.intp)
        for part in groups(shades):
            colour = along(_RAMPS[sketch.theme.dark], shades[part[0]] / (_SHADES - 1))
            lines = projection.segments(scores.senders[seen[part]], scores.receivers[seen[part]])
            if sketch.exact or len(seen) <= _MOST_BANDS // 4:
                sketch.lines(lines, colour, 2.4 * projection.node_radius + 1)
            else:
                radius = projection.node_radius + (2.5 if len(seen) <= _MOST_BANDS else 1)
                sketch.symbols(np.clip(lines.mean(axis=1), -1e5, 1e5), "dot", radius, colour)

    def _bar(self, text: str, scores: Scores, theme: Theme) -> ColourBar:
        colours = [along(_RAMPS[theme.dark], i / (_SHADES - 1)) for i in range(_SHADES)]
        return ColourBar(text, colours, "0", number_text(scores.highest))

    def _under(self, scene: Scene, x: float, y: float) -> tuple[str, float] | None:
        """The name and number of the link at a point."""
        scores, projection = self._scores(scene), self._projection
        if scores is None or projection is None or projection.instance is not scene.instance:
            return None
        known = np.flatnonzero(projection.sees(scores.senders, scores.receivers) & ~np.isnan(scores.values))
        known = known[np.argsort(-scores.values[known])]  # of hops that lie on each other, the highest is seen
        lines = projection.segments(scores.senders[known], scores.receivers[known])
        found = nearest_segment(lines, projection.view.point(x, y))
        return None if found is None else (scores.name(int(known[found])), float(scores.values[known[found]]))


class ConflictsLayer(_ScoresLayer):
    name, title, most_links = "conflicts", "Conflicts", CONFLICT_LINKS.most
    tip = "Pairs of links that no powers let share a slot and channel. Select links to see only theirs."
    _pairs_text = ""

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        duplex = scene.solution is not None and scene.solution.duplex
        rated = scene.solution is not None and scene.solution.goal.has_rates
        self.ask(sketch, (Same(scene.instance), duplex, rated), partial(_conflicts, scene.instance, duplex, rated))
        scores = self._scores(scene)
        if scores is None or scores.pairs is None:
            return
        self._paint_bands(sketch, scores)
        pairs, chosen, projection = scores.pairs, self.selection.links, sketch.projection
        total = int(np.nansum(scores.values)) // 2
        if len(chosen):
            pairs = pairs[np.isin(pairs, chosen).any(axis=1)]
        pairs = pairs[projection.sees(scores.senders, scores.receivers)[pairs].any(axis=1)][:_MOST_PAIRS]
        middles = (projection.pixels[scores.senders] + projection.pixels[scores.receivers]) / 2
        few = len(pairs) <= 500
        sketch.lines(middles[pairs], _pair_colour(sketch.theme), 1.3 if few else 1, dashed=few, smooth=few)
        drawn = "" if len(pairs) == total else f"{len(pairs):,} of "
        self._pairs_text = f"cannot send together{' at any rate' * rated} ({drawn}{counted(total, 'pair')})"

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key | ColourBar]:
        if scores := self._scores(scene):
            yield line_key(self._pairs_text, _pair_colour(theme), 1.3, dashed=True)
            if scores.highest:
                yield self._bar("conflicts of a link:", scores, theme)

    def readout(self, scene: Scene, x: float, y: float) -> str:
        found = self._under(scene, x, y)
        return f"{found[0]} has {counted(int(found[1]), 'conflict')}" if found else ""


class MeasureLayer(_ScoresLayer):
    name, title, z, most_links = "measure", "Measure W", 23, MEASURED_LINKS
    tip = "For each link, how much it is in the way of longer ones. The largest, at the bottleneck, is the paper's W."

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        solution = (scene.result if isinstance(scene, StepScene) else scene).solution
        if solution is not None and (solution.options.moves_packets or solution.duplex):
            self.ask(sketch, solution, partial(_weights, solution.instance, solution))
        else:
            self.ask(sketch, Same(scene.instance), partial(_weights, scene.instance, None))
        if scores := self._scores(scene):
            self._paint_bands(sketch, scores)

    def paint_on_top(self, sketch: Sketch, scene: Scene) -> None:
        scores = self._scores(scene)
        if scores and scores.worst is not None:
            line = sketch.projection.segments(scores.senders[[scores.worst]], scores.receivers[[scores.worst]])
            encircle(sketch, line, sketch.theme.ink)
            text = f"bottleneck {scores.name(scores.worst)}: W = {number_text(scores.highest)}"
            tag(sketch, text, above(line[0]), sketch.theme.ink)

    def legend(self, scene: Scene, theme: Theme) -> Iterator[ColourBar]:
        if scores := self._scores(scene):
            yield self._bar("W of a hop:" if scores.hops_of else "W of a link:", scores, theme)

    def readout(self, scene: Scene, x: float, y: float) -> str:
        found = self._under(scene, x, y)
        return f"W of {found[0]} is {number_text(found[1])}" if found else ""


def _pair_colour(theme: Theme) -> QColor:
    return translucent(theme.ink, 0.55)


def _conflicts(instance: Instance, duplex: bool, rated: bool, monitor: Monitor, _: object) -> Scores:
    found = conflicts(instance, duplex=duplex, at_any_rate=rated, monitor=monitor)
    return Scores(instance, instance.senders, instance.receivers, found.counts.astype(float), pairs=found.pairs)


def _weights(instance: Instance, solution: Solution | None, monitor: Monitor, _: object) -> Scores:
    found = weights(instance, solution, monitor)
    if solution is None or not solution.options.moves_packets:
        return Scores(instance, instance.senders, instance.receivers, found.values, found.bottleneck)
    sent = solution.transmissions
    return Scores(instance, sent.sender, sent.receiver, found.values, found.bottleneck, hops_of=solution)
