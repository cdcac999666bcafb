"""Edits of walls, which are given by index. `edits.delete` removes them, and `item_edits.extract` copies them."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from sinrgui.model.arrays import Floats
from sinrgui.model.building.walls import USUAL_MATERIAL, Point, Wall, material_loss_db
from sinrgui.model.editing.edits import delete, fresh_ids, without_clashes
from sinrgui.model.errors import InputError
from sinrgui.model.instance import Instance

DOOR_M = 0.9
_WIDEST_DOOR_M, _SAME_M = 2.0, 1e-6


def add_wall(
    instance: Instance, points: ArrayLike, material: str = USUAL_MATERIAL, loss_db: float | None = None
) -> Instance:
    """Append a wall through some corners. Without a loss, it has its material's at the radio's frequency."""
    corners = _without_repeats(np.asarray(points, float).tolist())
    loss_db = material_loss_db(material, instance.radio.chip) if loss_db is None else loss_db
    return add_walls(instance, [Wall(fresh_ids("W", instance.wall_ids, 1)[0], corners, loss_db, material)])


def add_walls(instance: Instance, walls: Sequence[Wall]) -> Instance:
    """Append walls, renaming those whose ids are taken."""
    ids = without_clashes([wall.id for wall in walls], instance.wall_ids)
    added = (dataclasses.replace(wall, id=name) for wall, name in zip(walls, ids, strict=True))
    return instance.replace(walls=(*instance.walls, *added))


def room(corner: Point, opposite: Point) -> tuple[Point, ...]:
    """The corners of a closed rectangle."""
    (left, bottom), (right, top) = corner, opposite
    if left == right or bottom == top:
        return corner, opposite
    return (left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)


def _without_repeats(points: Sequence[Sequence[float]]) -> tuple[Point, ...]:
    corners = [(x, y) for x, y in points]
    return tuple(corner for at, corner in enumerate(corners) if not at or corner != corners[at - 1])


def _with(instance: Instance, changed: Mapping[int, Wall]) -> Instance:
    walls = tuple(changed.get(at, wall) for at, wall in enumerate(instance.walls))
    return instance if walls == instance.walls else instance.replace(walls=walls)


def corners_at(instance: Instance, point: Point) -> list[tuple[int, int]]:
    """Each (wall, corner) that lies on a point. Moving them together keeps a joint closed."""
    return [
        (at, k) for at, wall in enumerate(instance.walls) for k, corner in enumerate(wall.points) if corner == point
    ]


def corners_of(instance: Instance, walls: Iterable[int]) -> Floats:
    """n × 2, with the first corner of a room only once."""
    chosen = (instance.walls[at] for at in walls)
    return np.array([corner for wall in chosen for corner in wall.points[wall.closed :]], float).reshape(-1, 2)


def map_corners(instance: Instance, walls: Iterable[int], place: Callable[[Floats], Floats]) -> Instance:
    """Move each corner of some walls to where `place` puts it. Corners that were one point stay one."""
    chosen = {int(at): instance.walls[at] for at in walls}
    old = list({corner for wall in chosen.values() for corner in wall.points})
    new = dict(zip(old, place(np.array(old, float).reshape(-1, 2)).tolist(), strict=True))
    moved = {
        at: dataclasses.replace(wall, points=tuple(new[each] for each in wall.points)) for at, wall in chosen.items()
    }
    return _with(instance, moved)


def set_corners(instance: Instance, wall: int, points: Sequence[Point]) -> Instance:
    """A wall that is left with fewer than two corners is deleted."""
    corners = _without_repeats(points)
    corners = corners[:2] if len(corners) == 3 and corners[0] == corners[2] else corners  # or it would count twice
    if len(corners) < 2:
        return delete(instance, walls=[wall])
    return _with(instance, {wall: dataclasses.replace(instance.walls[wall], points=corners)})


def add_corner(instance: Instance, wall: int, point: Point) -> Instance:
    """Split the wall's segment that is nearest to a point."""
    points = instance.walls[wall].points
    feet = nearest_points(np.hstack([points[:-1], points[1:]]), point)
    at = int(np.hypot(*(feet - point).T).argmin())
    return set_corners(instance, wall, (*points[: at + 1], tuple(feet[at].tolist()), *points[at + 1 :]))


def remove_corner(instance: Instance, wall: int, point: Point) -> Instance:
    """A room stays closed."""
    old = instance.walls[wall]
    kept = [corner for corner in old.points if corner != point]
    return set_corners(instance, wall, kept + kept[: old.closed])


def nearest_points(ends: Floats, point: ArrayLike) -> Floats:
    """For each row (p.x, p.y, q.x, q.y), the point of that segment that is nearest to another."""
    starts, steps = ends[:, :2], ends[:, 2:] - ends[:, :2]
    with np.errstate(all="ignore"):
        shares = np.nan_to_num(((np.asarray(point) - starts) * steps).sum(axis=1) / (steps * steps).sum(axis=1))
    nearest: Floats = starts + steps * shares.clip(0, 1)[:, None]
    return nearest


def set_material(instance: Instance, walls: Iterable[int], material: str) -> Instance:
    """One of MATERIALS, with its loss at the radio's frequency."""
    loss_db = material_loss_db(material, instance.radio.chip)
    changed = {int(at): dataclasses.replace(instance.walls[at], material=material, loss_db=loss_db) for at in walls}
    return _with(instance, changed)


def set_loss(instance: Instance, walls: Iterable[int], loss_db: float) -> Instance:
    """The material keeps its name."""
    return _with(instance, {int(at): dataclasses.replace(instance.walls[at], loss_db=loss_db) for at in walls})


def _doorway(corners: Sequence[Point], point: Point, width_m: float) -> tuple[int, Point, Point]:
    """The segment that is nearest to a point, and the two posts on it."""
    ends = np.hstack([corners[:-1], corners[1:]])
    feet = nearest_points(ends, point)
    at = int(np.hypot(*(feet - point).T).argmin())
    start, length = np.array(corners[at]), math.dist(corners[at], corners[at + 1])
    low = max(0.0, min(math.dist(start, feet[at]) - width_m / 2, length - width_m))  # near a corner, it keeps its width

    def post(metres: float) -> Point:
        if metres > length or math.isclose(metres, length):
            return corners[at + 1]
        x, y = (start + (corners[at + 1] - start) / length * metres).tolist()
        return x, y

    return at, post(low), post(low + width_m)


def door_posts(wall: Wall, point: Point, width_m: float = DOOR_M) -> tuple[Point, Point]:
    """The ends of the gap that `cut_door` opens."""
    return _doorway(wall.points, point, width_m)[1:]


def cut_door(instance: Instance, wall: int, point: Point, width_m: float = DOOR_M) -> Instance:
    """Open a gap in the wall's segment that is nearest to a point. Of two pieces, the second gets a new id."""
    if not width_m > 0:
        raise InputError("a door must be wider than 0")
    old = instance.walls[wall]
    corners = _without_repeats(old.points)
    if len(corners) < 2:
        return instance
    at, first, second = _doorway(corners, point, width_m)
    before, after = (*corners[: at + 1], first), (second, *corners[at + 1 :])
    return _in_pieces(instance, wall, [after + before] if old.closed else [before, after])


def _in_pieces(instance: Instance, wall: int, pieces: Sequence[Sequence[Point]]) -> Instance:
    """The first piece keeps the wall's id and place in the list."""
    old, kept = instance.walls[wall], [piece for piece in map(_without_repeats, pieces) if len(piece) > 1]
    ids = old.id, *fresh_ids("W", instance.wall_ids, len(kept))
    new = [dataclasses.replace(old, id=name, points=piece) for name, piece in zip(ids, kept, strict=False)]
    return instance.replace(walls=(*instance.walls[:wall], *new[:1], *instance.walls[wall + 1 :], *new[1:]))


def drop_overlaps(instance: Instance, wall: int) -> Instance:
    """Take out what runs along other walls and their doors: the side that two rooms share must count once."""
    old, segments = instance.walls[wall], instance.wall_segments
    others, pieces = segments.ends[segments.wall != wall].reshape(-1, 2, 2), list[list[Point]]()
    for segment in pairwise(_without_repeats(old.points)):
        for start, end in _uncovered(*segment, others):
            if not pieces or pieces[-1][-1] != start:
                pieces.append([start])
            pieces[-1].append(end)
    if len(pieces) > 1 and pieces[-1][-1] == pieces[0][0]:
        pieces[0][:1] = pieces.pop()
    return instance if pieces == [list(old.points)] else _in_pieces(instance, wall, pieces)


def _uncovered(start: Point, end: Point, others: Floats) -> Iterator[tuple[Point, Point]]:
    length = math.dist(start, end)
    seen = (others @ (1, 1j) - complex(*start)) / (complex(*end) - complex(*start)) * length
    in_line = (np.abs(seen.imag) < _SAME_M).all(axis=1)
    spans = (
        sorted(zip(metres, map(tuple, corners), strict=True))
        for metres, corners in zip(seen.real[in_line].tolist(), others[in_line].tolist(), strict=True)
    )
    reached = 0.0
    for (low, first), (high, last) in sorted(spans):
        if low < length - _SAME_M and high > max(reached, low) + _SAME_M:
            if low > reached + (_WIDEST_DOOR_M if reached else _SAME_M):
                yield start, first
            reached, start = high, last
    if reached < length - _SAME_M:
        yield start, end
