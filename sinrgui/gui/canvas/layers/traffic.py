"""Amounts as widths: the hops of a whole schedule of packets, and the fractional flow that routing drew them from."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from sinrgui.gui.canvas.colouring import by_colour
from sinrgui.gui.canvas.layer import ColourBar, Key, Layer
from sinrgui.gui.canvas.layers.links import TransmissionsLayer, delivery, drawn_wide, visible_rows
from sinrgui.gui.canvas.legend import line_key
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme, blend
from sinrgui.model import Floats, Ints
from sinrgui.model.arrays import groups
from sinrgui.model.units import counted, number_text

if TYPE_CHECKING:
    from sinrgui.solvers.kesselheim.flow import FractionalFlow

_THINNEST, _WIDEST = 1.5, 5.5  # hops, in pixels
_FLOW_THINNEST, _FLOW_WIDEST = 2.0, 16.0


def _by_width(widths: Floats) -> Iterator[tuple[float, Ints]]:
    halves = np.rint(2 * widths).astype(np.intp)
    return ((halves[part[0]] / 2, part) for part in groups(halves))


def _hop_width(loads: Ints, most: int) -> Floats:
    return _THINNEST + min(1.0, (_WIDEST - _THINNEST) / max(1, most - 1)) * (loads - 1)


class TrafficLayer(TransmissionsLayer):
    """Over a whole schedule of packets, each hop is drawn once: as wide as it is busy, coloured as its middle use."""

    def __init__(self, flow: "FlowLayer") -> None:
        self._flow = flow
        self._kept: tuple[tuple[object, ...], Ints, Ints] | None = None

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        if scene.solution is None or not _merges(scene):
            super().paint(sketch, scene)
            return
        projection, sent = sketch.projection, scene.solution.transmissions
        rows, loads = self._hops(scene)
        widths = _hop_width(loads, int(loads.max()))
        if self._flow.on and not self._flow.refusal(scene) and (chosen := self._flow.chosen()):
            # Other packets' hops would hide the flow of the chosen ones.
            sketch.lines(projection.segments(sent.sender[rows], sent.receiver[rows]), sketch.theme.idle)
            rows, widths = scene.rows[np.isin(sent.item[scene.rows], chosen)], np.full(len(sent), _THINNEST + 0.5)
        rows = rows[projection.sees(sent.sender[rows], sent.receiver[rows])]
        wide, lit = drawn_wide(sketch, rows), sketch.lit_rows
        if lit is not None:  # a hop is lit if any transmission over it is
            pairs = sent.sender * scene.instance.node_count + sent.receiver
            lit = np.isin(pairs, pairs[lit])
        for colour, part in by_colour(sketch.theme, scene, rows, lit):
            lines = projection.segments(sent.sender[part], sent.receiver[part])
            if not wide:
                sketch.lines(lines, colour, smooth=False)
                continue
            for width, some in _by_width(widths[part]):
                sketch.arrows(lines[some], colour, width, gap=projection.node_radius)
        self.mark_violations(sketch, scene, visible_rows(sketch, scene))

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key | ColourBar]:
        yield from super().legend(scene, theme)
        if _merges(scene) and (most := int(self._hops(scene)[1].max())) > 1:
            yield line_key("1", theme.muted, _THINNEST)
            yield line_key(counted(most, "packet"), theme.muted, _hop_width(np.array([most]), most)[0])

    def _hops(self, scene: Scene) -> tuple[Ints, Ints]:
        """For each distinct hop its middle transmission, or one that is violated; and at that row, their number."""
        assert scene.solution is not None
        key = scene.solution, scene.channel
        if self._kept is None or self._kept[0] != key:
            sent, rows = scene.solution.transmissions, scene.rows
            pairs = sent.sender[rows] * scene.instance.node_count + sent.receiver[rows]
            order = np.lexsort((sent.slot[rows], scene.violated[rows], pairs))
            starts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
            counts = np.diff(starts, append=len(rows))
            middle, last = rows[order[starts + counts // 2]], rows[order[starts + counts - 1]]
            chosen, loads = np.where(scene.violated[last], last, middle), np.zeros(len(sent), np.intp)
            loads[chosen] = counts
            self._kept = key, chosen, loads
        return self._kept[1:]


def _merges(scene: Scene) -> bool:
    return scene.all_slots and len(scene.rows) > 0 and delivery(scene) is not None


def _relaxation(scene: Scene) -> "FractionalFlow | None":
    if scene.solution is None or not scene.solution.goal.chooses_paths or scene.solution.trace is None:
        return None
    from sinrgui.solvers.kesselheim.multihop import Delivery  # slow to import at the start

    return scene.solution.trace.relaxation if isinstance(scene.solution.trace, Delivery) else None


def _flow_colour(theme: Theme) -> str:
    return blend(theme.paper, theme.muted, 0.28).name()


class FlowLayer(Layer):
    """`chosen` gives the packets whose flow is shown; none means all."""

    name, title, z = "flow", "Fractional flow", 15
    tip = "The flow of the routing LP, from which the paths were drawn. Select a packet to see its own."

    def __init__(self) -> None:
        self.chosen: Callable[[], list[int]] = list
        self._kept: tuple[FractionalFlow, list[int], Floats] | None = None

    def refusal(self, scene: Scene) -> str | None:
        return None if _relaxation(scene) else "Only routing by kesselheim has a fractional flow."

    def amounts(self, scene: Scene) -> Floats:
        """The flow on each link, in packets."""
        relaxation, packets = _relaxation(scene), self.chosen()
        if relaxation is None:
            return np.zeros(0)
        if self._kept is None or self._kept[0] is not relaxation or self._kept[1] != packets:
            flow = np.sum([relaxation.link_flow(p) for p in packets], axis=0) if packets else relaxation.link_flow()
            self._kept = relaxation, packets, flow
        return self._kept[2]

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        amounts = self.amounts(scene)
        links = np.flatnonzero(amounts > 1e-9)
        lines = sketch.projection.link_segments(links)
        widths = np.maximum(_FLOW_THINNEST, _FLOW_WIDEST * amounts[links] / amounts.max(initial=1))
        for width, some in _by_width(widths):
            sketch.lines(lines[some], _flow_colour(sketch.theme), width)

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        packets, most = self.chosen(), float(self.amounts(scene).max(initial=1))
        whose = " of the selection" if packets else ""
        amount = number_text(most)
        key = line_key(
            f"LP flow{whose}: {amount} packet{'' if amount == '1' else 's'}", _flow_colour(theme), _FLOW_WIDEST
        )
        yield Key(key.text, key.draw, key.width + _FLOW_WIDEST)
