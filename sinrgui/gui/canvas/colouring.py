"""The one meaning of a transmission's colour, for the plane, the charts and their legends."""

from collections.abc import Callable, Iterator

import numpy as np
from PySide6.QtGui import QColor

from sinrgui.gui.canvas.layer import ColourBar, Key
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme, blend, ramp_steps, translucent
from sinrgui.model import Bools, Floats, Ints
from sinrgui.model.arrays import groups
from sinrgui.model.units import number_text

_STEPS = 11
_MARGINS_DB = 0.0, 20.0  # fixed, so that two plans compare
_LEAST_POWER_SPAN_DB = 10  # so that nearly equal powers look nearly equal
_FADED = 0.6
_DIMMED, _DIMMED_GREY = 0.3, 0.55  # opacities


def dimmed(colour: QColor | str, theme: Theme) -> QColor:
    """Translucent, so that it also recedes over a map or a floor plan."""
    return translucent(colour, _DIMMED_GREY if QColor(colour).name() == theme.idle else _DIMMED)


def by_colour(theme: Theme, scene: Scene, rows: Ints, lit: Bools | None = None) -> Iterator[tuple[QColor, Ints]]:
    """Transmissions in groups of one colour. Those that are not `lit` come first, dimmed; violations last, in red."""
    if scene.solution is None:
        return
    colours = [*colour_scale(theme, scene), QColor(theme.muted), QColor(theme.bad)]
    index = _places(theme, scene, rows)
    index[scene.violated[rows]] = len(colours) - 1
    if lit is not None:
        index[~lit[rows] & ~scene.violated[rows]] -= len(colours)
    for part in groups(index):
        place = int(index[part[0]])
        colour = blend(colours[place], theme.paper, _FADED) if scene.faded else colours[place]
        yield dimmed(colour, theme) if place < 0 else colour, rows[part]


def node_tints(theme: Theme, scene: Scene, rows: Ints, *ends: Ints) -> tuple[list[QColor], Ints]:
    """Colours, and for each node its place among them, by the first of the transmissions' `ends` that it is.

    A node with none of `rows` gets −1, and one whose transmissions differ in colour gets grey, unless one is violated.
    """
    colours, tints = [QColor(theme.muted)], np.full((len(ends), scene.instance.node_count), -1)
    for colour, part in by_colour(theme, scene, rows):
        for nodes, known in zip(ends, tints, strict=True):
            own = nodes[part]
            known[own] = np.where((known[own] < 0) | scene.violated[part[0]], len(colours), 0)
        colours.append(colour)
    return colours, np.where(tints[0] >= 0, tints[0], tints[-1])


def colour_keys(theme: Theme, scene: Scene, rows: Ints, key: Callable[[str, QColor], Key]) -> Iterator[Key | ColourBar]:
    """What the colours of these transmissions mean. `key` makes the entry of one channel or slot."""
    word, colours = scene.colour_by, colour_scale(theme, scene)
    if word == "margin":
        yield ColourBar(word, colours, number_text(_MARGINS_DB[0]), f"≥ {number_text(_MARGINS_DB[1])} dB")
    elif word == "power":
        low, high = _power_span(scene)
        yield ColourBar(word, colours, number_text(low), f"{number_text(high)} dBm")
    elif (count := _count(scene)) > len(theme.hues):
        yield ColourBar(word, colours, "1", f"{count:,}")
    else:
        for place in np.flatnonzero(np.bincount(_places(theme, scene, rows))).tolist():
            yield key(f"{word} {place + 1}", colours[place])


def colour_scale(theme: Theme, scene: Scene) -> list[QColor]:
    if scene.colour_by in ("channel", "slot"):
        return theme.series(_count(scene))
    ramp = theme.margin_ramp if scene.colour_by == "margin" else theme.ramp
    return list(ramp_steps(ramp, _STEPS))


def _count(scene: Scene) -> int:
    whole = scene.whole_solution
    return 0 if whole is None else whole.slots if scene.colour_by == "slot" else whole.channels


def _places(theme: Theme, scene: Scene, rows: Ints) -> Ints:
    """Where on the scale each transmission is. One past its end stands for a value that is not known yet."""
    assert scene.solution is not None
    sent, verdict = scene.solution.transmissions, scene.solution.verdict
    if scene.colour_by == "power":
        return _steps(sent.power_dbm[rows], *_power_span(scene))
    if scene.colour_by == "margin":
        if verdict is None or len(verdict.margins_db) != len(sent):
            return np.full(len(rows), _STEPS)
        return _steps(verdict.margins_db[rows], *_MARGINS_DB)
    return theme.series_index((sent.slot if scene.colour_by == "slot" else sent.channel)[rows], _count(scene))


def _steps(values: Floats, low: float, high: float) -> Ints:
    steps = np.rint((np.clip(values, low, high) - low) / (high - low) * (_STEPS - 1))
    return np.nan_to_num(steps, nan=_STEPS).astype(np.intp)


def _power_span(scene: Scene) -> tuple[float, float]:
    """The radio's levels if it has any, or else whole decibels around the powers in use."""
    levels_dbm = scene.instance.radio.power_levels_dbm or ()
    if len(set(levels_dbm)) > 1:
        return min(levels_dbm), max(levels_dbm)
    powers_dbm = scene.whole_solution.transmissions.power_dbm if scene.whole_solution else np.empty(0)
    powers_dbm = np.clip(powers_dbm[np.isfinite(powers_dbm)], -1e6, 1e6)
    high = float(np.ceil(powers_dbm.max())) if len(powers_dbm) else 0.0
    return float(np.floor(powers_dbm.min(initial=high - _LEAST_POWER_SPAN_DB))), high
