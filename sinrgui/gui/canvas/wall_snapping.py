"""Where a wall's corner goes: onto corners, walls, right angles and the grid. And where a node goes: beside a wall."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.tool import Pointer, ToolSurface
from sinrgui.model import Floats, Ints
from sinrgui.model.arrays import blocks
from sinrgui.model.building.walls import Point
from sinrgui.model.editing.wall_edits import nearest_points

_CORNER_PIXELS, _WALL_PIXELS, _GUIDE_PIXELS = 9, 7, 5
_BESIDE_PIXELS, _MOST_BESIDE_M = 7, 0.25
_MOST_TESTS = 500_000  # of a node against a segment, in one frame of a drag


@dataclass(frozen=True)
class Snap:
    """`guides` are the points that it is in line with."""

    point: Point
    on: Literal["corner", "wall", ""] = ""
    guides: tuple[Point, ...] = ()

    def paint(self, sketch: Sketch) -> None:
        accent, at = sketch.theme.accent, sketch.view.to_pixels(np.array([self.point]))
        for guide in self.guides:
            start = sketch.view.to_pixels(np.array(guide))
            beyond = at[0] + (at[0] - start) * 40 / max(1, math.dist(start, at[0]))
            sketch.lines(np.array([[start, beyond]]), accent, dashed=True)
        if self.on:
            sketch.discs(at, 9, None, accent, 1.5)
        sketch.symbols(at, "square" if self.on == "corner" else "dot", 4.5 if self.on == "corner" else 3, accent)


class _Line(NamedTuple):
    start: complex
    along: complex  # of length 1

    def seen(self, point: complex) -> complex:
        """How far the point is along the line, and to its left."""
        return (point - self.start) / self.along


def _point(place: complex) -> Point:
    return place.real, place.imag


def _line_of(ends: Floats) -> _Line:
    start, end = complex(*ends[:2]), complex(*ends[2:])
    return _Line(start, (end - start) / abs(end - start) if end != start else 1)


def _away(ends: Floats, point: Point) -> Floats:
    away: Floats = np.hypot(*(nearest_points(ends, point) - point).T)
    return away


def nearest_corner(canvas: ToolSurface, corners: Floats, point: Point) -> Point | None:
    away = np.hypot(*(corners - point).T)
    if not len(away) or away.min() * canvas.view.scale > _CORNER_PIXELS:
        return None
    x, y = corners[away.argmin()].tolist()
    return x, y


def snapped(canvas: ToolSurface, pointer: Pointer, point: Point, ends: Floats, anchors: Sequence[Point] = ()) -> Snap:
    """`ends` are the segments to snap to. `anchors` are corners to keep square with; Shift holds to the first."""
    if pointer.free:
        return Snap(canvas.placed(*point))
    place, pixel, held = complex(*point), 1 / canvas.view.scale, []
    if pointer.shift and anchors:
        eighths = round(cmath.phase(place - complex(*anchors[0])) / (math.pi / 4))
        along = cmath.rect(1, eighths * math.pi / 4)
        held = [_Line(complex(*anchors[0]), complex(round(along.real, 15), round(along.imag, 15)))]
        place = held[0].start + held[0].along * held[0].seen(place).real
    elif corner := nearest_corner(canvas, np.vstack([ends.reshape(-1, 2), *anchors]), point):
        return Snap(corner, "corner")
    away = _away(ends, _point(place))
    walls = [_line_of(ends[at]) for at in np.argsort(away)[:2] if away[at] <= _WALL_PIXELS * pixel]
    guides = [line for line in _guides(ends, anchors, pixel) if abs(line.seen(place).imag) <= _GUIDE_PIXELS * pixel]
    lines = [*held, *walls, *sorted(guides, key=lambda line: abs(line.seen(place).imag))]
    if not lines:
        return Snap(canvas.placed(*point))
    used, found = lines[:1], _round_along(canvas, lines[0], place)
    for other in lines[1:]:
        if (crossing := _crossing(lines[0], other)) is not None and abs(crossing - place) <= 2 * _WALL_PIXELS * pixel:
            used, found = [lines[0], other], crossing
            break
    in_line = tuple(_point(line.start) for line in used if line not in walls)
    return Snap(_point(found), "wall" if len(in_line) < len(used) else "", in_line)


def _guides(ends: Floats, anchors: Sequence[Point], pixel: float) -> Iterator[_Line]:
    """Through each anchor: level, upright, and along and across the walls that touch it."""
    for anchor in anchors:
        touching = [_line_of(each).along for each in ends[_away(ends, anchor) < pixel / 2][:4]]
        for along in (1, *touching):
            yield _Line(complex(*anchor), along)
            yield _Line(complex(*anchor), along * 1j)


def _round_along(canvas: ToolSurface, line: _Line, place: complex) -> complex:
    x, y = canvas.placed(*_point(place))
    if not (line.along.real and line.along.imag):
        return complex(x, line.start.imag) if line.along.real else complex(line.start.real, y)
    return line.start + line.along * canvas.placed(line.seen(place).real, 0)[0]


def _crossing(first: _Line, second: _Line) -> complex | None:
    """On a level or upright line it lies exactly."""
    slant = (first.along / second.along).imag
    if abs(slant) < 1e-3:
        return None
    crossing = first.start - first.along * second.seen(first.start).imag / slant
    x = crossing.real if second.along.real else second.start.real
    return complex(x, crossing.imag if second.along.imag else second.start.imag)


def beside_walls(canvas: ToolSurface, point: Point, towards: Point) -> Point:
    """A node's place, moved off any wall that it would touch, to the side where the mouse is: at `towards`.

    A node on a wall is behind it from neither side, and on a slanted wall rounding would decide.
    """
    instance = canvas.editor.document.instance
    if not instance.walls or instance.has_matrix:
        return point
    gap = min(_MOST_BESIDE_M, canvas.view.round_length(1.5 * _BESIDE_PIXELS))
    ends, place = instance.wall_segments.ends, complex(*point)
    for _ in range(8):  # in a corner, one wall may push it to the next
        away = _away(ends, _point(place))
        if away.min() >= 0.9 * gap:
            break
        line = _line_of(ends[away.argmin()])
        side = math.copysign(gap, line.seen(complex(*towards)).imag)
        place += line.along * 1j * (side - line.seen(place).imag)
    digits = 2 - math.floor(math.log10(gap))
    return point if place == complex(*point) else (round(place.real, digits), round(place.imag, digits))


def node_place(canvas: ToolSurface, pointer: Pointer) -> Point:
    """Where a click puts a new node."""
    return beside_walls(canvas, pointer.metres, canvas.view.to_metres(pointer.pixel))


def on_walls(xy: Floats, ends: Floats) -> Ints:
    """The points that lie on a segment, but for rounding."""
    (start, end), on = np.ascontiguousarray(ends).view(complex).T, np.zeros(len(xy), bool)
    for rows in blocks(len(xy), 2 * len(ends)):
        with np.errstate(all="ignore"):
            seen = (np.ascontiguousarray(xy[rows]).view(complex) - start) / (end - start)
        on[rows] = ((np.abs(seen.imag) < 1e-9) & (np.abs(seen.real - 0.5) <= 0.5)).any(axis=1)
    return np.flatnonzero(on)


def off_walls(canvas: ToolSurface, xy: Floats, towards: Floats) -> Floats:
    """Nodes that move as a group keep their places, but for those that land right on a wall."""
    ends = canvas.editor.document.instance.wall_segments.ends
    if not 0 < len(xy) * len(ends) <= _MOST_TESTS:
        return xy
    kept = xy.copy()
    for node in on_walls(xy, ends):
        kept[node] = beside_walls(canvas, tuple(xy[node].tolist()), tuple(towards[node].tolist()))
    return kept
