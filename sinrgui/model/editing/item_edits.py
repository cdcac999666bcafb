"""Edits that change what is there: names, ends, paths, matrix entries, and the shape of a group of nodes."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np

from sinrgui.model import attributes
from sinrgui.model.arrays import Floats, Ints
from sinrgui.model.editing import edits, wall_edits
from sinrgui.model.errors import InputError
from sinrgui.model.instance import Instance, Packet

AXES = ("Metres to the right", "Metres up the picture", "Height in metres")


def node_named(instance: Instance, name: str) -> int:
    for spelling in (name, name.strip()):
        if spelling in instance.node_index:
            return instance.node_index[spelling]
    raise InputError(f"there is no node {name.strip()!r}")


def rename(instance: Instance, kind: Literal["node", "link", "packet", "wall"], index: int, name: str) -> Instance:
    ids, name = getattr(instance, f"{kind}_ids"), name.strip()
    if not name:
        raise InputError(f"a {kind} needs a name")
    if name == ids[index]:
        return instance
    if name in ids:
        raise InputError(f"there is already a {kind} {name!r}")
    if kind == "wall":
        renamed = dataclasses.replace(instance.walls[index], id=name)
        return instance.replace(walls=(*instance.walls[:index], renamed, *instance.walls[index + 1 :]))
    if kind == "packet":
        return _with_packet(instance, index, dataclasses.replace(instance.packets[index], id=name))
    return instance.replace(**{f"{kind}_ids": (*ids[:index], name, *ids[index + 1 :])})


def coordinate(instance: Instance, axis: int) -> Floats:
    """Of every node. In a flat instance, all have the height 0."""
    positions = instance.positions
    return positions[:, axis] if axis < positions.shape[1] else np.zeros(len(positions))


def set_coordinate(instance: Instance, nodes: Ints, axis: int, metres: float) -> Instance:
    """Axis 2 is the height, which makes a flat instance 3-D."""
    if (coordinate(instance, axis)[nodes] == metres).all():
        return instance
    positions = np.zeros((len(nodes), max(axis + 1, instance.positions.shape[1])))
    positions[:, : instance.positions.shape[1]] = instance.positions[nodes]
    positions[:, axis] = metres
    return edits.move_nodes(instance, nodes, positions)


def set_attribute(instance: Instance, owner: attributes.Owner, indices: Ints, name: str, value: Any) -> Instance:
    """Give some nodes or links a value. None takes theirs away."""
    columns, count = getattr(instance, f"{owner}_attributes"), getattr(instance, f"{owner}_count")
    values = np.array(attributes.filled(columns, name, count, np.nan))
    values[indices] = np.nan if value is None else attributes.OF[owner][name].checked(value)
    changed = instance.replace(**{f"{owner}_attributes": {**columns, name: values}})
    return instance if changed == instance else changed


def set_end(instance: Instance, link: int, end: Literal["senders", "receivers"], node: int) -> Instance:
    ends = getattr(instance, end).copy()
    if ends[link] == node:
        return instance
    ends[link] = node
    changed = instance.replace(**{end: ends})
    if changed.senders[link] == changed.receivers[link]:
        raise InputError("a link needs two different nodes")
    return changed


def set_journey(instance: Instance, index: int, source: int, destination: int, path: Sequence[int]) -> Instance:
    packet = Packet(instance.packets[index].id, source, destination, tuple(path))
    return instance if packet == instance.packets[index] else _with_packet(instance, index, packet)


def _with_packet(instance: Instance, index: int, packet: Packet) -> Instance:
    return instance.replace(packets=(*instance.packets[:index], packet, *instance.packets[index + 1 :]))


def set_entry(instance: Instance, sender: int, receiver: int, value: float | None, *, both_ways: bool) -> Instance:
    """Change a distance in metres or a gain in dB. None is no coupling."""
    name, nothing = ("gains_db", -math.inf) if instance.distances is None else ("distances", math.inf)
    if name == "distances" and value is not None and value < 0:
        raise InputError("a distance cannot be negative")
    cells = ([sender, receiver], [receiver, sender]) if both_ways else ([sender], [receiver])
    entry = nothing if value is None else value
    if (getattr(instance, name)[cells] == entry).all():
        return instance
    matrix = getattr(instance, name).copy()
    matrix[cells] = entry
    matrix.flags.writeable = False
    return instance.replace(**{name: matrix})


def centre(xy: Floats) -> Floats:
    """The mean, which unlike the middle of a bounding box stays put when the points are turned."""
    middle: Floats = (xy / len(xy)).sum(axis=0)
    return middle


def points_of(instance: Instance, nodes: Ints, walls: Ints | Sequence[int] = ()) -> Floats:
    """Where some nodes and the corners of some walls are in the plane."""
    return np.vstack([instance.positions[nodes, :2], wall_edits.corners_of(instance, walls)])


def mapped(instance: Instance, nodes: Ints, walls: Ints | Sequence[int], place: Callable[[Floats], Floats]) -> Instance:
    """Move nodes and the corners of walls to where `place` puts them. Heights stay."""

    def checked(xy: Floats) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            moved = place(xy)
        if not np.isfinite(moved).all():
            raise InputError(f"the {'nodes' if len(nodes) else 'walls'} would lie too far out")
        return moved

    if len(nodes):
        instance = edits.move_nodes(instance, nodes, checked(instance.positions[nodes, :2]))
    return wall_edits.map_corners(instance, walls, checked) if len(walls) else instance


def turned(
    instance: Instance, nodes: Ints, degrees: float = 0.0, factor: float = 1.0, walls: Ints | Sequence[int] = ()
) -> Instance:
    """Rotate nodes and walls anticlockwise and scale them, about their centre."""
    middle = centre(points_of(instance, nodes, walls))
    cos, sin = (round(f(math.radians(degrees)), 15) for f in (math.cos, math.sin))  # so that right angles are exact
    return mapped(
        instance, nodes, walls, lambda xy: middle + (xy - middle) @ np.array([[cos, sin], [-sin, cos]]) * factor
    )


def shifted(instance: Instance, by: Floats) -> Instance:
    """Move everything: nodes, walls and the floor plan."""
    (dx, dy), plan = by.tolist(), instance.background
    moved = edits.move_nodes(instance, np.arange(instance.node_count), instance.positions[:, :2] + by)
    walls = tuple(wall.shifted(dx, dy) for wall in instance.walls)
    return moved.replace(walls=walls, background=plan and plan.replace(x=plan.x + dx, y=plan.y + dy))


def extract(instance: Instance, nodes: Ints, links: Ints, packets: Ints, walls: Ints | None = None) -> Instance:
    """The given items alone, with the nodes that they need."""
    needed = [nodes, instance.senders[links], instance.receivers[links]]
    needed += [np.array([p.source, p.destination, *p.path]) for p in (instance.packets[i] for i in packets)]
    part = edits.delete(
        instance,
        nodes=np.setdiff1d(np.arange(instance.node_count), np.concatenate(needed)),
        links=np.setdiff1d(np.arange(instance.link_count), links),
        packets=np.setdiff1d(np.arange(len(instance.packets)), packets),
    )
    kept = () if walls is None else tuple(instance.walls[at] for at in np.unique(walls))
    return part.replace(title="", description="", walls=kept, background=None)
