"""An office floor: rows of rooms on both sides of corridors, with nodes scattered in the rooms."""

import math
from collections.abc import Iterator

import numpy as np

from sinrgui.generators.kind import Context
from sinrgui.generators.plane import node_names
from sinrgui.generators.rules import make_links
from sinrgui.model import Floats, InputError, Instance, Wall
from sinrgui.model.arrays import blocks
from sinrgui.model.building.walls import Point, material_loss_db
from sinrgui.model.editing.edits import add_links

TOPOLOGIES = ("tree", "access-points")
NODES_PER_ROOM = 5
_CORRIDOR, _DOOR, _CLEARANCE = 0.4, 0.15, 0.08  # as parts of a room's side

_Run = tuple[tuple[Point, ...], str]


def office(context: Context, n: int, rooms: int, room_size: float, material: str, topology: str) -> Instance:
    rows = _rows(rooms or math.ceil(n / NODES_PER_ROOM), room_size)
    boxes, radio = np.concatenate(rows), context.base.radio
    walls = [
        Wall(f"W{number}", points, material_loss_db(made_of, radio.chip), made_of)
        for number, (points, made_of) in enumerate(_runs(rows, room_size, material), 1)
    ]
    if topology == "tree":
        floor = Instance(node_names(n), _scattered(context, boxes, n), radio=radio, walls=tuple(walls))
        floor.space.prepare(context.monitor)
        return make_links(floor, "mst", context.monitor)[0]
    if n <= len(boxes):
        raise InputError(f"{len(boxes):,} of the nodes are access points, one to a room, so n must be more than that")
    ids = (*(f"ap{number}" for number in range(1, len(boxes) + 1)), *node_names(n - len(boxes)))
    positions = np.concatenate([boxes.mean(axis=1), _scattered(context, boxes, n - len(boxes))])
    floor = Instance(ids, positions, radio=radio, walls=tuple(walls))
    floor.space.prepare(context.monitor)
    points, stations = np.arange(len(boxes)), np.arange(len(boxes), n)
    heard = (floor.space.gain_db(points, stations[some, None]) for some in blocks(len(stations), len(points)))
    return add_links(floor, np.concatenate([gains_db.argmax(axis=1) for gains_db in heard]), stations)


def _rows(rooms: int, size: float) -> list[Floats]:
    """For each row, from the bottom up, its rooms' lower left and upper right corners. Fewer rooms are wider."""
    count = min(rooms, 2 * max(1, round(math.sqrt(rooms / 8))))
    width, rows = math.ceil(rooms / count) * size, []
    for row, members in enumerate(np.array_split(np.arange(rooms), count)):
        sides, bottom = np.linspace(0, width, len(members) + 1), (row + (row + 1) // 2 * _CORRIDOR) * size
        corners = np.broadcast_arrays(sides[:-1], bottom, sides[1:], bottom + size)
        rows.append(np.column_stack(corners).reshape(-1, 2, 2).round(6))
    return rows


def _runs(rows: list[Floats], size: float, material: str) -> Iterator[_Run]:
    """The outer wall is of concrete, and rooms that stand back to back have brick between them."""
    width, height = rows[-1][-1, 1].tolist()
    yield ((0, 0), (width, 0), (width, height), (0, height), (0, 0)), "concrete"
    for at, row in enumerate(rows):
        (bottom, top), lefts = row[0, :, 1].tolist(), row[:, 0, 0]
        if at and at % 2 == 0:
            yield ((0, bottom), (width, bottom)), "brick"
        for x in lefts[1:].tolist():
            yield ((x, bottom), (x, top)), material
        if len(rows) == 1:
            return  # a single room has no corridor
        front, doors = bottom if at % 2 else top, lefts[:, None] + np.array([_DOOR, 2 * _DOOR]) * size
        for start, stop in np.concatenate([[0], doors.ravel().round(6), [width]]).reshape(-1, 2).tolist():
            yield ((start, front), (stop, front)), material


def _scattered(context: Context, boxes: Floats, count: int) -> Floats:
    """The rooms get equal numbers of nodes, as far as that goes."""
    homes = boxes[np.sort(np.resize(context.random.permutation(len(boxes)), count))]
    places: Floats = context.random.uniform(_CLEARANCE, 1 - _CLEARANCE, (count, 2))
    return homes[:, 0] + places * (homes[:, 1] - homes[:, 0])
